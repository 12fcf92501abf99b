//! Compiled rules. A body is a set of flat goals over numbered slots, with every nested term and every operation a
//! goal of its own, so that a planner may put them in any order and run many of them in either direction.

use std::sync::Arc;

use smallvec::SmallVec;

use crate::ground::{HeadKind, Origin};
use crate::grounder::store::Shape;
use crate::grounder::theory::Template;
use crate::symbol::{Binary, Comparison, Name, Symbol, SymbolTable, Unary, Value};
use crate::syntax::ast::{Directive, Function, Sign, Signature};
use crate::syntax::{SourceFile, Span};

/// A place for a term while a scope is joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grounder) struct Slot(pub u32);

impl Slot {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub(in crate::grounder) type Slots = SmallVec<[Slot; 4]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grounder) enum SlotKind {
    Constant(Symbol),
    /// A variable of the text, with its first occurrence.
    Variable(Span),
    /// It has the value of this slot of the enclosing scope.
    Imported(Slot),
    Temporary,
}

/// What is known of an argument before grounding, for telling which heads can match which body atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grounder) enum Key {
    Any,
    Constant(Symbol),
    Function(Name, u32),
}

impl Key {
    pub fn may_equal(self, other: Self, symbols: &SymbolTable) -> bool {
        match (self, other) {
            (Self::Any, _) | (_, Self::Any) => true,
            (Self::Constant(constant), Self::Function(wanted, arity))
            | (Self::Function(wanted, arity), Self::Constant(constant)) => {
                matches!(symbols.value(constant), Value::Function { name, arguments, .. }
                    if name == wanted && arguments.len() == arity as usize)
            }
            _ => self == other,
        }
    }
}

pub(in crate::grounder) type Keys = SmallVec<[Key; 2]>;

/// When the atoms that match an occurrence are derived, seen from its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grounder) enum Timing {
    Earlier,
    /// In the same fixpoint: they depend positively on the rule.
    Together,
    Later,
}

/// An atom as it stands in a rule, but for its slots.
#[derive(Clone, Debug)]
pub(in crate::grounder) struct Occurrence {
    pub signature: Signature,
    pub keys: Keys,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(in crate::grounder) struct AtomGoal {
    pub occurrence: Occurrence,
    pub sign: Sign,
    /// If not empty, the goal's slots are the leaves of this shape.
    pub shape: Shape,
    /// It must be derivable, but is no part of the ground body.
    pub silent: bool,
    pub timing: Timing,
}

#[derive(Clone, Debug)]
pub(in crate::grounder) enum Op {
    Atom(Box<AtomGoal>),
    /// For these three, the first slot is the result, and the others are the operands.
    Function(Name),
    Unary(Unary),
    Binary(Binary),
    /// The first slot is an integer from the second to the third.
    Range,
    /// The first slot is one of the values that the host gives for the others.
    Call(Name),
    Compare(Comparison),
    Fail,
    /// One of the rule's nested parts. The slots are its guards and then its key. If it `assigns`, it has one guard,
    /// an equality, which it can bind.
    Nested {
        index: usize,
        assigns: bool,
        /// See [`Nested::is_unfinished`]. It is set with the timing of the atoms.
        is_unfinished: bool,
    },
}

#[derive(Clone, Debug)]
pub(in crate::grounder) struct Goal {
    pub op: Op,
    pub slots: Slots,
    pub span: Span,
}

impl Goal {
    pub fn atom(&self) -> Option<&AtomGoal> {
        if let Op::Atom(atom) = &self.op { Some(atom) } else { None }
    }

    pub fn positive_atom(&self) -> Option<&AtomGoal> {
        self.atom().filter(|atom| atom.sign == Sign::Positive)
    }

    /// The slot that it computes from its others, if it has one.
    pub fn result(&self) -> Option<Slot> {
        match self.op {
            Op::Atom(_) | Op::Compare(_) | Op::Fail | Op::Nested { assigns: false, .. } => None,
            _ => Some(self.slots[0]),
        }
    }

    /// Whether it is a positive atom that the rule's own fixpoint derives.
    pub fn is_recursive(&self) -> bool {
        self.positive_atom().is_some_and(|atom| atom.timing == Timing::Together)
    }
}

/// A conjunction of goals.
#[derive(Clone, Debug, Default)]
pub(in crate::grounder) struct Scope {
    pub slots: Vec<SlotKind>,
    pub goals: Vec<Goal>,
    /// What each solution is wanted for: the cells of the head atoms, or a tuple.
    pub outputs: Slots,
}

impl Scope {
    pub fn add_slot(&mut self, kind: SlotKind) -> Slot {
        self.slots.push(kind);
        Slot(self.slots.len() as u32 - 1)
    }

    pub fn constant(&self, slot: Slot) -> Option<Symbol> {
        if let SlotKind::Constant(value) = self.slots[slot.index()] { Some(value) } else { None }
    }

    /// For each slot, whether it has its value before any goal has run.
    pub fn given_slots(&self) -> impl Iterator<Item = bool> {
        self.slots.iter().map(|kind| matches!(kind, SlotKind::Constant(_) | SlotKind::Imported(_)))
    }

    pub fn memory(&self) -> usize {
        let goal = size_of::<Goal>() + size_of::<AtomGoal>();
        size_of::<Element>() + self.slots.capacity() * size_of::<SlotKind>() + self.goals.len() * goal
    }

    /// Each imported slot, after the slot of the enclosing scope whose value it takes.
    pub fn imports(&self) -> impl Iterator<Item = (Slot, Slot)> + '_ {
        self.slots.iter().zip(0..).filter_map(|(kind, own)| match *kind {
            SlotKind::Imported(outer) => Some((outer, Slot(own))),
            _ => None,
        })
    }
}

/// An element of an aggregate, or a conditional literal.
#[derive(Debug)]
pub(in crate::grounder) struct Element {
    pub condition: Scope,
    /// What stands before the colon of a conditional literal, once for each alternative of its pools.
    pub consequences: Vec<Consequence>,
}

/// In a body, its solutions are alternatives. In a head, each derives the atom or, without one, must not hold.
#[derive(Debug)]
pub(in crate::grounder) struct Consequence {
    pub scope: Scope,
    pub atom: Option<Occurrence>,
}

#[derive(Debug)]
pub(in crate::grounder) enum NestedKind {
    Aggregate { sign: Sign, function: Function, guards: SmallVec<[Comparison; 2]> },
    Conjunction,
    Disjunction,
    Theory(Box<TheoryPart>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::grounder) enum TheoryRole {
    Body(Sign),
    Head,
    #[default]
    Directive,
}

/// A theory atom. Its key starts with its name and the leaves of its guard, and each element's outputs with the leaves
/// of its tuple.
#[derive(Debug, Default)]
pub(in crate::grounder) struct TheoryPart {
    pub role: TheoryRole,
    pub guard: Option<(Arc<str>, Template)>,
    /// One for each element.
    pub tuples: Vec<Template>,
    pub is_builtin: bool,
    /// It may stand in one rule's head and in another's body, and so close a cycle that the schedule does not see.
    pub links_rules: bool,
    /// The same in every grounding of a program, and for no other atom.
    pub serial: (usize, usize),
}

/// A part of a rule that has local variables. It is evaluated once for each value of its key.
#[derive(Debug)]
pub(in crate::grounder) struct Nested {
    pub kind: NestedKind,
    pub elements: Vec<Element>,
    /// The slots of the rule that its elements import.
    pub key: Slots,
    pub span: Span,
}

impl Nested {
    pub fn scopes(&self) -> impl Iterator<Item = &Scope> {
        self.elements.iter().flat_map(|element| {
            std::iter::once(&element.condition).chain(element.consequences.iter().map(|consequence| &consequence.scope))
        })
    }

    /// Whether the rule does not depend positively on what it reads.
    pub fn is_negated(&self) -> bool {
        matches!(self.kind, NestedKind::Aggregate { sign: Sign::Not | Sign::NotNot, .. } | NestedKind::Theory(_))
    }

    pub fn theory(&self) -> Option<&TheoryPart> {
        if let NestedKind::Theory(part) = &self.kind { Some(part) } else { None }
    }

    /// Whether some atom in it is derived only with the rule, or after it.
    pub fn is_unfinished(&self) -> bool {
        self.scopes().flat_map(|scope| &scope.goals).filter_map(Goal::atom).any(|atom| atom.timing != Timing::Earlier)
    }
}

/// The rule's outputs are the cells of the atoms named here, and after them a directive's terms.
#[derive(Debug)]
pub(in crate::grounder) enum Head {
    /// A theory atom, or the part of a disjunction that has conditions, is the rule's last nested part.
    Atoms(HeadKind, Vec<Occurrence>),
    Directive(Directive, Option<Occurrence>),
}

pub(in crate::grounder) struct Rule {
    pub head: Head,
    pub body: Scope,
    pub nested: Vec<Nested>,
    /// The grounder made it up, to project anonymous variables away.
    pub auxiliary: bool,
    pub file: Arc<SourceFile>,
    pub span: Span,
    pub origin: Origin,
    /// Those of its part, with their values.
    pub parameters: Option<Arc<[(Name, Symbol)]>>,
}

impl Rule {
    /// The atoms that it derives.
    pub fn heads(&self) -> impl Iterator<Item = &Occurrence> {
        let own = match &self.head {
            Head::Atoms(_, atoms) => &atoms[..],
            Head::Directive(Directive::External, atom) => atom.as_slice(),
            _ => &[],
        };
        let consequences = self.nested.iter().flat_map(|nested| &nested.elements).flat_map(|it| &it.consequences);
        own.iter().chain(consequences.filter_map(|consequence| consequence.atom.as_ref()))
    }

    /// The atoms that it reads, each with whether it depends on it positively.
    pub fn atoms(&self) -> impl Iterator<Item = (&AtomGoal, bool)> {
        // A chain of adapters is slower here, and valgrind takes its optimised code for a read of undefined memory.
        let mut atoms = SmallVec::<[_; 8]>::new();
        self.for_each_goal(|goal, positive| {
            if let Some(atom) = goal.atom() {
                atoms.push((atom, positive && atom.sign == Sign::Positive));
            }
        });
        atoms.into_iter()
    }

    /// Calls `visit` with each goal, and whether it stands outside of negated aggregates.
    fn for_each_goal<'a>(&'a self, mut visit: impl FnMut(&'a Goal, bool)) {
        self.body.goals.iter().for_each(|goal| visit(goal, true));
        for nested in &self.nested {
            nested.scopes().for_each(|scope| scope.goals.iter().for_each(|goal| visit(goal, !nested.is_negated())));
        }
    }

    /// The host functions that it calls, and where.
    pub fn calls(&self) -> impl Iterator<Item = (Name, Span)> {
        let mut calls = Vec::new();
        self.for_each_goal(|goal, _| {
            if let Op::Call(name) = goal.op {
                calls.push((name, goal.span));
            }
        });
        calls.into_iter()
    }

    pub fn set_timing(&mut self, timing_of: impl Fn(&Occurrence) -> Timing) {
        let visit_scope = |scope: &mut Scope| {
            for goal in &mut scope.goals {
                if let Op::Atom(atom) = &mut goal.op {
                    atom.timing = timing_of(&atom.occurrence);
                }
            }
        };
        visit_scope(&mut self.body);
        for element in self.nested.iter_mut().flat_map(|nested| &mut nested.elements) {
            visit_scope(&mut element.condition);
            element.consequences.iter_mut().for_each(|consequence| visit_scope(&mut consequence.scope));
        }
        for goal in &mut self.body.goals {
            if let Op::Nested { index, is_unfinished, .. } = &mut goal.op {
                *is_unfinished = self.nested[*index].is_unfinished();
            }
        }
    }

    pub fn memory(&self) -> usize {
        let scopes = std::iter::once(&self.body).chain(self.nested.iter().flat_map(Nested::scopes));
        size_of::<Self>() + scopes.map(Scope::memory).sum::<usize>()
    }
}

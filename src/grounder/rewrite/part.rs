//! Parts of a rule's body, as sets of its goals, and the hidden atoms that take their place.

use crate::error::Result;
use crate::grounder::compile::{
    AtomGoal, Goal, HIDDEN, Key, Occurrence, Op, Scope, Slot, SlotKind, Slots, Timing, bound_slots,
};
use crate::grounder::context::Context;
use crate::grounder::join::{Estimate, Join, Mode, SolutionSink, Solutions};
use crate::grounder::store::RelationId;
use crate::symbol::Symbol;
use crate::syntax::Span;
use crate::syntax::ast::{Sign, Signature};

pub(super) const MODE: Mode = Mode { settled: false, keep_facts: false };

/// A bit for each goal.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Part(u64);

impl Part {
    pub fn of(goals: impl Iterator<Item = usize>) -> Self {
        Self(goals.fold(0, |bits, goal| bits | 1 << goal))
    }

    pub fn has(self, goal: usize) -> bool {
        self.0 >> goal & 1 == 1
    }

    pub fn goals(self) -> impl Iterator<Item = usize> + Clone {
        (0..(u64::BITS - self.0.leading_zeros()) as usize).filter(move |&goal| self.has(goal))
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub fn is_within(self, other: Self) -> bool {
        self.without(other).0 == 0
    }
}

pub(super) struct Body {
    pub scope: Scope,
    pub all: Part,
    /// The goals that can be joined now, apart from the others.
    pub movable: Part,
    /// For each slot, the goals that have it. A constant has none.
    users: Vec<Part>,
}

impl Body {
    pub fn new(scope: Scope) -> Self {
        let those = |is_wanted: &dyn Fn(&Goal) -> bool| {
            Part::of((0..scope.goals.len()).filter(|&goal| is_wanted(&scope.goals[goal])))
        };
        let movable = those(&|goal| match &goal.op {
            Op::Atom(atom) => atom.timing == Timing::Earlier,
            op => !matches!(op, Op::Call(_) | Op::Nested { .. }),
        });
        let slots = (0..scope.slots.len() as u32).map(Slot);
        let users = slots.map(|slot| those(&|goal| goal.slots.contains(&slot) && scope.constant(slot).is_none()));
        Self { all: those(&|_| true), movable, users: users.collect(), scope }
    }

    pub fn users(&self, slot: Slot) -> Part {
        self.users[slot.index()]
    }

    /// Those that are no constants.
    pub fn slots(&self, part: Part) -> impl Iterator<Item = Slot> {
        (0..self.users.len() as u32).map(Slot).filter(move |&slot| self.users(slot).0 & part.0 != 0)
    }

    /// Whether nothing but the part has the slot.
    pub fn is_private(&self, slot: Slot, part: Part) -> bool {
        self.users(slot).is_within(part) && !self.scope.outputs.contains(&slot)
    }

    /// The slots of `part` that more than `whole` has.
    pub fn interface(&self, part: Part, whole: Part) -> Slots {
        self.slots(part).filter(|&slot| !self.is_private(slot, whole)).collect()
    }

    /// With the goals that compute or read its temporaries, as far as those are `available`.
    pub fn with_temporaries(&self, mut part: Part, available: Part) -> Part {
        loop {
            let is_temporary = |slot: &Slot| self.scope.slots[slot.index()] == SlotKind::Temporary;
            let users = self.slots(part).filter(is_temporary).map(|slot| self.users(slot));
            let wider = users.filter(|users| users.is_within(available)).fold(part, Part::and);
            if std::mem::replace(&mut part, wider) == wider {
                return part;
            }
        }
    }

    /// With as few `available` goals as give its slots and the `wanted` ones their values. Of two atoms, it takes the one
    /// with more of the `welcome` slots.
    pub fn made_safe(&self, mut part: Part, wanted: &[Slot], welcome: &[Slot], available: Part) -> Option<Part> {
        loop {
            let (bound, present): (_, Slots) =
                (bound_slots(&self.scope_of(part, Slots::new())), self.slots(part).collect());
            let is_missing = |slot: &Slot| !bound[slot.index()] && (present.contains(slot) || wanted.contains(slot));
            if !present.iter().chain(wanted).any(is_missing) {
                return Some(part);
            }
            let rank = |&number: &usize| {
                let goal = &self.scope.goals[number];
                let is_new = |slot: &&Slot| !bound[slot.index()] && !is_missing(slot) && !welcome.contains(slot);
                let gives = goal.positive_atom().is_some() || goal.result().is_some_and(|it| is_missing(&it));
                let unwelcome = welcome.iter().filter(|slot| !goal.slots.contains(slot)).count();
                (!gives, goal.atom().is_none(), unwelcome, goal.slots.iter().filter(is_new).count())
            };
            let may_help = |&number: &usize| {
                let goal = &self.scope.goals[number];
                let only_tests = goal.atom().is_some_and(|atom| atom.sign != Sign::Positive)
                    || matches!(goal.op, Op::Compare(comparison) if comparison != crate::symbol::Comparison::Equal);
                !only_tests && goal.slots.iter().any(is_missing)
            };
            part = part.and(Part::of([available.without(part).goals().filter(may_help).min_by_key(rank)?].into_iter()));
        }
    }

    /// With the `available` literals that have no other variables. They only make its join smaller.
    pub fn saturated(&self, mut part: Part, available: Part) -> Part {
        for goal in available.without(part).goals() {
            let literal = self.with_temporaries(Part::of([goal].into_iter()), available.without(part));
            let wider = part.and(literal);
            let is_covered = |slot: Slot| {
                let is_temporary = self.scope.slots[slot.index()] == SlotKind::Temporary;
                self.users(slot).0 & part.0 != 0 || is_temporary && self.is_private(slot, wider)
            };
            if self.slots(literal).all(is_covered) && self.made_safe(wider, &[], &[], Part::default()).is_some() {
                part = wider;
            }
        }
        part
    }

    pub fn scope_of(&self, part: Part, outputs: Slots) -> Scope {
        let goals = part.goals().map(|goal| self.scope.goals[goal].clone()).collect();
        Scope { slots: self.scope.slots.clone(), goals, outputs }
    }

    /// The body with a hidden atom over `slots` in the place of a part.
    pub fn replacing(&self, part: Part, hidden: &Hidden, slots: &[Slot]) -> Scope {
        let mut scope = self.scope_of(self.all.without(part), self.scope.outputs.clone());
        let mut slots = Slots::from_slice(slots);
        if slots.is_empty() {
            slots.push(scope.add_slot(SlotKind::Constant(Hidden::NO_CELL[0])));
        }
        let (keys, span) = (slots.iter().map(|_| Key::Any).collect(), Span::default());
        let occurrence = Occurrence { signature: hidden.signature, keys, span };
        let atom =
            AtomGoal { occurrence, sign: Sign::Positive, shape: Vec::new(), silent: false, timing: Timing::Earlier };
        scope.goals.push(Goal { op: Op::Atom(Box::new(atom)), slots, span });
        scope
    }

    /// About how many different values some slots have together in the solutions of a part.
    pub fn distinct(&self, part: Part, slots: &[Slot], estimate: &Estimate) -> f64 {
        let (mut open, mut seen, mut product) = (Slots::from_slice(slots), Slots::new(), 1.0);
        while let Some(slot) = open.pop() {
            if seen.contains(&slot) {
                continue;
            }
            seen.push(slot);
            let users = part.goals().map(|goal| &self.scope.goals[goal]).filter(|goal| goal.slots.contains(&slot));
            let computes = |goal: &&Goal| goal.result() == Some(slot) && !matches!(goal.op, Op::Range);
            match users.clone().find(computes).filter(|_| users.clone().all(|goal| goal.positive_atom().is_none())) {
                Some(goal) => open.extend_from_slice(&goal.slots[1..]),
                None => product *= estimate.domains[slot.index()],
            }
        }
        product.min(estimate.rows).max(1.0)
    }
}

/// A new predicate that no model shows.
#[derive(Clone, Copy)]
pub(super) struct Hidden {
    pub signature: Signature,
    pub relation: RelationId,
}

impl Hidden {
    /// An atom without arguments would not have a relation of its own.
    const NO_CELL: [Symbol; 1] = [Symbol::INFIMUM];

    pub fn new(arity: usize, context: &mut Context) -> Self {
        let name = context.symbols.name(&format!("{HIDDEN}part{}", context.store.relation_count()));
        let signature = Signature { name, arity: arity.max(1) as u32, negated: false };
        Self { signature, relation: context.store.relation(signature) }
    }

    pub fn cells(values: &[Symbol]) -> &[Symbol] {
        if values.is_empty() { &Self::NO_CELL } else { values }
    }
}

pub(super) fn estimate(scope: &Scope, context: &mut Context) -> Result<Estimate> {
    Join::new(scope, MODE, context).estimate(context)
}

pub(super) fn solve(scope: &Scope, take: SolutionSink, context: &mut Context) -> Result<()> {
    let mut join = Join::new(scope, MODE, context);
    join.prepare(context)?;
    join.drain(None, take, context)
}

/// Whether the scope has so many solutions, with one more for so many `tries`.
pub(super) fn reaches(scope: &Scope, count: u64, tries: u64, context: &mut Context) -> Result<bool> {
    let mut join = Join::new(scope, MODE, context).without_outputs(true);
    join.prepare(context)?;
    let (mut found, start) = (0, context.tries);
    while found + (context.tries - start) / tries < count {
        let add: SolutionSink = &mut |solutions: &Solutions, _: &mut Context| {
            found += solutions.found() as u64;
            Ok(())
        };
        if !join.next_block(add, context)? {
            return Ok(false);
        }
    }
    Ok(true)
}

//! Flattens terms into goals, folding whatever has no variables.

use std::rc::Rc;

use smallvec::SmallVec;

use super::pools::unpool;
use super::{Compiler, Goal, Key, Occurrence, Op, Slot, SlotKind, Slots};
use crate::error::Result;
use crate::grounder::constants::apply;
use crate::grounder::store::{Cells, Shape};
use crate::symbol::{Name, NoValue, Symbol, Value};
use crate::syntax::ast::{Node, NodeKind, Signature, root};
use crate::syntax::{Fault, Span};

/// One alternative of a term.
pub(super) enum Chosen<'t> {
    Whole(&'t [Node]),
    Among(Rc<[Vec<Node>]>, usize),
}

impl std::ops::Deref for Chosen<'_> {
    type Target = [Node];

    fn deref(&self) -> &[Node] {
        match self {
            Self::Whole(term) => term,
            Self::Among(terms, index) => &terms[*index],
        }
    }
}

/// A subterm's value, which needs a slot only once a goal uses it.
#[derive(Clone, Copy)]
enum Operand {
    Constant(Symbol),
    Slot(Slot),
}

/// An atom's nodes without the minus sign of classical negation, and whether it has one.
pub(super) fn strip_sign(atom: &[Node]) -> (&[Node], bool) {
    match root(atom).kind {
        NodeKind::Unary(_) => (&atom[..atom.len() - 1], true),
        _ => (atom, false),
    }
}

impl Compiler<'_, '_> {
    pub(super) fn choose<'t>(&mut self, term: &'t [Node]) -> Result<Chosen<'t>> {
        let terms = match self.unpooled.get(&term.as_ptr()) {
            Some(terms) => terms.clone(),
            None if !term.iter().any(|node| matches!(node.kind, NodeKind::Pool(_))) => return Ok(Chosen::Whole(term)),
            None => {
                let terms: Rc<[Vec<Node>]> = unpool(term, self.limits)?.into();
                self.unpooled.insert(term.as_ptr(), terms.clone());
                terms
            }
        };
        let index = self.choices.choose(terms.len());
        Ok(Chosen::Among(terms, index))
    }

    pub(super) fn term(&mut self, term: &[Node]) -> Result<Slot> {
        let term = self.choose(term)?;
        Ok(self.flatten(&term)?[0])
    }

    /// The slots of a sequence of terms without pools.
    fn flatten(&mut self, nodes: &[Node]) -> Result<Slots> {
        use NodeKind::{Anonymous, Call, Interval, Variable};
        self.limits.tick(nodes.len())?;
        let mut stack = SmallVec::<[Operand; 8]>::new();
        // For each operand, where its slots start among those that are counted.
        let mut starts = SmallVec::<[usize; 8]>::new();
        for &Node { kind, span } in nodes {
            let first = stack.len() - kind.operands();
            let as_constant = |operand: &Operand| if let Operand::Constant(it) = *operand { Some(it) } else { None };
            let result = match kind {
                NodeKind::Variable(name) => Operand::Slot(self.variable(name, span)),
                NodeKind::Anonymous => Operand::Slot(self.frame().scope.add_slot(SlotKind::Variable(span))),
                NodeKind::Symbol(symbol) => Operand::Constant(self.replace_constants(symbol, span)),
                _ => match stack[first..].iter().map(as_constant).collect::<Option<Cells>>() {
                    Some(operands) if !matches!(kind, NodeKind::Interval | NodeKind::Call(..)) => {
                        match apply(kind, &operands, self.symbols) {
                            // Only an instance that the body does not exclude may report it.
                            Err(_) if self.constants.is_some() => {
                                Operand::Slot(self.operation(kind, &stack[first..], span))
                            }
                            value => Operand::Constant(self.value_or_failure(value, span)),
                        }
                    }
                    _ => Operand::Slot(self.operation(kind, &stack[first..], span)),
                },
            };
            if let Some(counted) = &mut self.counted {
                let start = starts.get(first).copied().unwrap_or(counted.len());
                if let (Variable(_) | Anonymous | Interval | Call(..), Operand::Slot(slot)) = (kind, result) {
                    counted.truncate(start);
                    counted.push(slot);
                }
                starts.truncate(first);
                starts.push(start);
            }
            stack.truncate(first);
            stack.push(result);
        }
        Ok(stack.iter().map(|&operand| self.slot_of(operand)).collect())
    }

    fn operation(&mut self, kind: NodeKind, operands: &[Operand], span: Span) -> Slot {
        let op = match kind {
            NodeKind::Function(name, _) => Op::Function(name),
            NodeKind::Call(name, _) => Op::Call(name),
            NodeKind::Unary(operator) => Op::Unary(operator),
            NodeKind::Binary(operator) => Op::Binary(operator),
            _ => Op::Range,
        };
        let result = self.frame().scope.add_slot(SlotKind::Temporary);
        let slots = std::iter::once(result).chain(operands.iter().map(|&operand| self.slot_of(operand))).collect();
        let frame = self.frame();
        frame.definitions.insert(result.0, frame.scope.goals.len());
        self.add_goal(op, slots, span);
        result
    }

    pub(super) fn add_goal(&mut self, op: Op, slots: Slots, span: Span) {
        self.frame().scope.goals.push(Goal { op, slots, span });
    }

    fn slot_of(&mut self, operand: Operand) -> Slot {
        match operand {
            Operand::Constant(value) => self.constant(value),
            Operand::Slot(slot) => slot,
        }
    }

    pub(super) fn constant(&mut self, value: Symbol) -> Slot {
        self.frame().scope.add_slot(SlotKind::Constant(value))
    }

    fn replace_constants(&mut self, symbol: Symbol, span: Span) -> Symbol {
        let value = self.constants.map_or(Ok(symbol), |constants| constants.replace(symbol, self.symbols));
        self.value_or_failure(value, span)
    }

    /// Without a value the scope has no solution, and any number will do to compile the rest.
    fn value_or_failure(&mut self, value: Result<Symbol, NoValue>, span: Span) -> Symbol {
        value.unwrap_or_else(|reason| {
            self.report_no_value(reason, span);
            self.add_goal(Op::Fail, Slots::new(), span);
            self.symbols.integer(1)
        })
    }

    pub(super) fn report_no_value(&mut self, reason: NoValue, span: Span) {
        match reason {
            _ if self.constants.is_none() => {}
            NoValue::Undefined => self.undefined.push(span),
            NoValue::Overflow => self.fault(Fault::overflow(span, "the value of this term")),
        }
    }

    /// The slot of a variable in the innermost scope, which imports it if an enclosing one has it.
    pub(super) fn variable(&mut self, name: Name, span: Span) -> Slot {
        let innermost = self.frames.len() - 1;
        let owner = self.frames.iter().enumerate().rev().find_map(|(depth, frame)| {
            let slot = *frame.variables.get(&name)?;
            let is_imported = matches!(frame.scope.slots[slot.index()], SlotKind::Imported(_));
            (depth == innermost || slot.0 < frame.visible || is_imported).then_some((depth, slot))
        });
        let (depth, mut slot) =
            owner.unwrap_or_else(|| (innermost, self.frame().scope.add_slot(SlotKind::Variable(span))));
        self.frames[depth].variables.insert(name, slot);
        for frame in &mut self.frames[depth + 1..] {
            slot = frame.scope.add_slot(SlotKind::Imported(slot));
            frame.variables.insert(name, slot);
        }
        slot
    }

    /// An atom without pools, and the slots of its cells.
    pub(super) fn atom(&mut self, atom: &[Node]) -> Result<(Occurrence, Slots)> {
        let span = root(atom).span;
        let (atom, minus) = strip_sign(atom);
        let (name, negated, mut slots) = match root(atom).kind {
            NodeKind::Function(name, _) => (name, minus, self.flatten(&atom[..atom.len() - 1])?),
            NodeKind::Symbol(symbol) => {
                let Value::Function { name, arguments, negated } = self.symbols.value(symbol) else {
                    unreachable!("the parser takes only functions as atoms")
                };
                let nodes: Vec<Node> = arguments.iter().map(|&it| Node { kind: NodeKind::Symbol(it), span }).collect();
                (name, negated != minus, self.flatten(&nodes)?)
            }
            _ => unreachable!("the parser takes only functions as atoms"),
        };
        let signature = Signature { name, arity: slots.len() as u32, negated };
        let keys = slots.iter().map(|&slot| self.key(slot)).collect();
        if slots.is_empty() {
            let atom = self.symbols.intern(Value::Function { name, arguments: &[], negated });
            slots.push(self.constant(atom));
        }
        Ok((Occurrence { signature, keys, span }, slots))
    }

    /// The function that builds this slot's value, with its arguments.
    fn function_of(&self, slot: Slot) -> Option<(Name, &[Slot])> {
        let frame = self.frames.last()?;
        let goal = &frame.scope.goals[*frame.definitions.get(&slot.0)?];
        if let Op::Function(name) = goal.op { Some((name, &goal.slots[1..])) } else { None }
    }

    pub(super) fn key(&mut self, slot: Slot) -> Key {
        let constant = self.frame().scope.constant(slot).map(Key::Constant);
        let function = || self.function_of(slot).map(|(name, arguments)| Key::Function(name, arguments.len() as u32));
        constant.or_else(function).unwrap_or(Key::Any)
    }

    /// The shape of these arguments and its leaves, or no shape if they are all leaves.
    pub(super) fn peel(&self, arguments: &[Slot]) -> (Shape, Slots) {
        if arguments.iter().all(|&slot| self.function_of(slot).is_none()) {
            return (Shape::new(), Slots::from_slice(arguments));
        }
        let (mut shape, mut leaves) = (Shape::new(), Slots::new());
        let mut open: Slots = arguments.iter().rev().copied().collect();
        while let Some(slot) = open.pop() {
            let function = self.function_of(slot);
            shape.push(function.map(|(name, arguments)| (name, arguments.len() as u32)));
            match function {
                Some((_, arguments)) => open.extend(arguments.iter().rev().copied()),
                None => leaves.push(slot),
            }
        }
        (shape, leaves)
    }
}

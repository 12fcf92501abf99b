//! Takes the steps with side effects: those that make terms or atoms, warn, fail with an error, call the host or
//! evaluate a nested part. Only the calling thread does, and in the order of the solutions.

use super::run::{Position, gather, put};
use super::step::{Action, Level, Step};
use super::{Join, Subqueries};
use crate::error::Result;
use crate::ground::Lit;
use crate::grounder::compile::{Goal, Op, Slot};
use crate::grounder::context::Context;
use crate::grounder::store::{RelationId, State};
use crate::symbol::{NoValue, Symbol, Unary, Value};
use crate::syntax::ast::Sign;

impl Join<'_> {
    pub(super) fn run_effect(&mut self, nested: &mut impl Subqueries, context: &mut Context) -> Result<()> {
        let (values, lits, cells) = (&mut self.values[..], &mut self.lits[..], &mut self.cells);
        let mut effects = Effects { values, lits, cells, keep_facts: self.mode.keep_facts };
        let (step, holds) = match self.position {
            Position::Enter(at) => {
                let step = &mut self.steps[at as usize];
                let holds = effects.enter(step, nested, context)?;
                (step, holds)
            }
            Position::Advance(Level(level)) => {
                let step = &mut self.steps[level as usize - 1];
                let holds = effects.advance(step, nested, context)?;
                (step, holds)
            }
            Position::Exhausted => return Ok(()),
        };
        self.position = Position::after(step, holds);
        Ok(())
    }
}

struct Effects<'a> {
    values: &'a mut [Symbol],
    lits: &'a mut [Lit],
    cells: &'a mut Vec<Symbol>,
    keep_facts: bool,
}

impl Effects<'_> {
    fn gather(&mut self, slots: &[Slot]) -> &[Symbol] {
        gather(slots, self.values, self.cells)
    }

    fn enter(&mut self, step: &mut Step, nested: &mut impl Subqueries, context: &mut Context) -> Result<bool> {
        let goal = step.goal;
        match &mut step.action {
            &mut Action::Negation { relation, is_open, .. } => self.negation(step, relation, is_open, context),
            &mut (Action::Arithmetic { binds, .. } | Action::Compute { binds }) => self.compute(goal, binds, context),
            &mut Action::Solve(position) => {
                let operand = self.solve(goal, position, context);
                Ok(operand.is_some_and(|operand| put(self.values, goal.slots[position], operand, true)))
            }
            Action::Enumerate { first } => {
                let Some((least, most)) = self.ends(goal, context).filter(|ends| ends.0 <= ends.1) else {
                    return Ok(false);
                };
                *first = least;
                step.cursor.start_on(0..most.abs_diff(least).saturating_add(1));
                self.advance(step, nested, context)
            }
            Action::InRange => {
                let value = context.symbols.as_integer(self.values[goal.slots[0].index()]);
                Ok(self.ends(goal, context).zip(value).is_some_and(|((least, most), it)| (least..=most).contains(&it)))
            }
            Action::Call(values) => {
                context.call(goal, self.gather(&goal.slots[1..]), values)?;
                step.cursor.start_on(0..values.len() as u64);
                self.advance(step, nested, context)
            }
            Action::AmongValues => {
                let mut values = Vec::new();
                context.call(goal, self.gather(&goal.slots[1..]), &mut values)?;
                Ok(values.contains(&self.values[goal.slots[0].index()]))
            }
            &mut Action::Nested(index) => nested.may_hold(index, &goal.slots, self.values, context),
            Action::Assign(_) => {
                step.cursor.start_on(0..u32::MAX.into());
                self.advance(step, nested, context)
            }
            _ => unreachable!("other steps only read"),
        }
    }

    fn advance(&mut self, step: &mut Step, nested: &mut impl Subqueries, context: &mut Context) -> Result<bool> {
        let slots = &step.goal.slots;
        while let Some(number) = step.cursor.next() {
            context.tick(3)?;
            let value = match step.action {
                Action::Enumerate { first } => context.symbols.integer(first.wrapping_add(number as i64)),
                Action::Call(ref values) => values[number as usize],
                Action::Assign(index) => {
                    let Some(value) = nested.value(index, number as u32, self.values, context)? else { break };
                    put(self.values, slots[0], value, true);
                    if !nested.may_hold(index, slots, self.values, context)? {
                        continue;
                    }
                    value
                }
                _ => unreachable!("other generators only read"),
            };
            return Ok(put(self.values, slots[0], value, true));
        }
        Ok(false)
    }

    fn negation(&mut self, step: &mut Step, id: RelationId, is_open: bool, context: &mut Context) -> Result<bool> {
        let is_single = step.goal.atom().is_some_and(|atom| atom.sign == Sign::Not);
        let cells = self.gather(&step.goal.slots);
        let state = match context.store[id].find(cells) {
            None if is_open => Some(context.await_atom(id, cells)?),
            found => found,
        };
        let atom = state.map_or(Lit::FALSE, |state| state.lit(self.keep_facts));
        step.denies_a_fact = is_single && state.is_some_and(State::is_fact);
        let lit = if is_single { !atom } else { context.output.not(!atom)? };
        step.rank.into_iter().for_each(|rank| self.lits[rank as usize] = lit);
        Ok(lit != Lit::FALSE)
    }

    fn compute(&mut self, goal: &Goal, binds: bool, context: &mut Context) -> Result<bool> {
        let operands = self.gather(&goal.slots[1..]);
        let result = match goal.op {
            Op::Unary(operator) => context.symbols.unary(operator, operands[0]),
            Op::Binary(operator) => context.symbols.binary(operands[0], operator, operands[1]),
            Op::Function(name) => {
                Ok(context.symbols.intern(Value::Function { name, arguments: operands, negated: false }))
            }
            _ => Err(NoValue::Undefined),
        };
        match result {
            Ok(value) => Ok(put(self.values, goal.slots[0], value, binds)),
            Err(NoValue::Overflow) => Err(context.overflow(goal, operands)),
            Err(NoValue::Undefined) => {
                context.warn_undefined(goal, operands);
                Ok(false)
            }
        }
    }

    /// An operand that is no integer, or would not fit in one, is just no match.
    fn solve(&mut self, goal: &Goal, position: usize, context: &mut Context) -> Option<Symbol> {
        let result = self.values[goal.slots[0].index()];
        let Op::Binary(operator) = goal.op else { return context.symbols.unary(Unary::Minus, result).ok() };
        let result = context.symbols.as_integer(result)?;
        let other = context.symbols.as_integer(self.values[goal.slots[3 - position].index()])?;
        operator.solve(position == 1, result, other).map(|operand| context.symbols.integer(operand))
    }

    fn ends(&mut self, goal: &Goal, context: &mut Context) -> Option<(i64, i64)> {
        let [least, most] =
            [1, 2].map(|position| context.symbols.as_integer(self.values[goal.slots[position].index()]));
        let ends = least.zip(most);
        if ends.is_none() {
            context.warn_undefined(goal, self.gather(&goal.slots[1..]));
        }
        ends
    }
}

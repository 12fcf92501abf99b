//! Takes the steps with side effects: those that make terms or atoms, warn, fail with an error, call the host or
//! evaluate a nested part. Only the calling thread does, and in the order of the solutions.

use super::run::{Position, gather, put};
use super::step::{Action, Level, Step};
use super::{Join, Subqueries};
use crate::error::Result;
use crate::ground::Lit;
use crate::grounder::compile::{Goal, Op, Slot};
use crate::grounder::context::Context;
use crate::grounder::effect::Effect;
use crate::grounder::store::{RelationId, State};
use crate::symbol::{NoValue, Symbol, Unary, Value};
use crate::syntax::ast::Sign;

impl Join<'_> {
    pub(super) fn run_effect(&mut self, nested: &mut impl Subqueries, context: &mut Context) -> Result<()> {
        let (at, is_entered) = match self.position {
            Position::Enter(at) => (at as usize, true),
            Position::Advance(Level(level)) => (level as usize - 1, false),
            Position::Exhausted => return Ok(()),
        };
        if is_entered && !self.get_ready(at, nested, context)? {
            return Ok(());
        }
        let (values, lits, cells) = (&mut self.values[..], &mut self.lits[..], &mut self.cells);
        let (mut effects, step) =
            (Effects { values, lits, cells, keep_facts: self.mode.keep_facts }, &mut self.steps[at]);
        let outcome = match is_entered {
            true => effects.enter(step, nested, context)?,
            false => Ok(effects.advance(step, nested, context)?),
        };
        match outcome {
            Ok(holds) => self.position = Position::after(step, holds),
            Err(reason) => self.fail_without_value(at, reason, nested, context)?,
        }
        Ok(())
    }

    /// Does what must come before a call or a nested part is entered. Returns false if the join has moved on instead.
    fn get_ready(&mut self, at: usize, nested: &mut impl Subqueries, context: &mut Context) -> Result<bool> {
        match self.steps[at].goal.op {
            Op::Call(_) if !context.effects.masks(Effect::Call) => self.admits((at, Effect::Call), nested, context),
            Op::Nested { index, .. } => match nested.select(index, &self.values, context)? {
                None => Ok(true),
                Some(effect) if !self.admits((at, effect), nested, context)? => Ok(false),
                Some(_) => nested.evaluate_with_effects(index, &self.values, context).map(|()| true),
            },
            _ => Ok(true),
        }
    }

    fn fail_without_value(
        &mut self,
        at: usize,
        reason: NoValue,
        nested: &mut impl Subqueries,
        context: &mut Context,
    ) -> Result<()> {
        let goal = self.steps[at].goal;
        let (effect, is_heard) = match reason {
            NoValue::Undefined => (Effect::Warning, context.may_warn(goal.span)),
            NoValue::Overflow => (Effect::Overflow, context.effects.permits(Effect::Overflow)),
        };
        if is_heard {
            if !self.admits((at, effect), nested, context)? {
                return Ok(());
            }
            let operands = gather(&goal.slots[1..], &self.values, &mut self.cells);
            match reason {
                NoValue::Undefined => context.warn_undefined(goal, operands),
                NoValue::Overflow => return Err(context.overflow(goal, operands)),
            }
        }
        self.position = Position::after(&mut self.steps[at], false);
        Ok(())
    }
}

/// Whether a step holds, unless its operation has no value.
type Outcome = Result<bool, NoValue>;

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

    fn enter(&mut self, step: &mut Step, nested: &mut impl Subqueries, context: &mut Context) -> Result<Outcome> {
        let goal = step.goal;
        Ok(match &mut step.action {
            &mut Action::Negation { relation, is_open, .. } => Ok(self.negation(step, relation, is_open, context)?),
            &mut (Action::Arithmetic { binds, .. } | Action::Compute { binds }) => self.compute(goal, binds, context),
            &mut Action::Solve(position) => {
                let operand = self.solve(goal, position, context);
                Ok(operand.is_some_and(|operand| put(self.values, goal.slots[position], operand, true)))
            }
            Action::Enumerate { first } => match self.ends(goal, context) {
                Ok((least, most)) if least <= most => {
                    *first = least;
                    step.cursor.start_on(0..most.abs_diff(least).saturating_add(1));
                    Ok(self.advance(step, nested, context)?)
                }
                ends => ends.map(|_| false),
            },
            Action::InRange => {
                let value = context.symbols.as_integer(self.values[goal.slots[0].index()]);
                self.ends(goal, context).map(|(least, most)| value.is_some_and(|it| (least..=most).contains(&it)))
            }
            Action::Call(values) => {
                context.call(goal, self.gather(&goal.slots[1..]), values)?;
                step.cursor.start_on(0..values.len() as u64);
                Ok(self.advance(step, nested, context)?)
            }
            Action::AmongValues => {
                let mut values = Vec::new();
                context.call(goal, self.gather(&goal.slots[1..]), &mut values)?;
                Ok(values.contains(&self.values[goal.slots[0].index()]))
            }
            &mut Action::Nested(index) => Ok(nested.may_hold(index, &goal.slots, self.values, context)),
            Action::Assign(_) => {
                step.cursor.start_on(0..u32::MAX.into());
                Ok(self.advance(step, nested, context)?)
            }
            _ => unreachable!("other steps only read"),
        })
    }

    fn advance(&mut self, step: &mut Step, nested: &mut impl Subqueries, context: &mut Context) -> Result<bool> {
        let slots = &step.goal.slots;
        while let Some(number) = step.cursor.next() {
            context.tick(3)?;
            let value = match step.action {
                Action::Enumerate { first } => context.symbols.integer(first.wrapping_add(number as i64)),
                Action::Call(ref values) => values[number as usize],
                Action::Assign(index) => {
                    let Some(value) = nested.value(index, number as u32, context)? else { break };
                    put(self.values, slots[0], value, true);
                    if !nested.may_hold(index, slots, self.values, context) {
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

    fn compute(&mut self, goal: &Goal, binds: bool, context: &mut Context) -> Outcome {
        let operands = self.gather(&goal.slots[1..]);
        let result = match goal.op {
            Op::Unary(operator) => context.symbols.unary(operator, operands[0]),
            Op::Binary(operator) => context.symbols.binary(operands[0], operator, operands[1]),
            Op::Function(name) => {
                Ok(context.symbols.intern(Value::Function { name, arguments: operands, negated: false }))
            }
            _ => Err(NoValue::Undefined),
        };
        result.map(|value| put(self.values, goal.slots[0], value, binds))
    }

    /// An operand that is no integer, or would not fit in one, is just no match.
    fn solve(&mut self, goal: &Goal, position: usize, context: &mut Context) -> Option<Symbol> {
        let result = self.values[goal.slots[0].index()];
        let Op::Binary(operator) = goal.op else { return context.symbols.unary(Unary::Minus, result).ok() };
        let result = context.symbols.as_integer(result)?;
        let other = context.symbols.as_integer(self.values[goal.slots[3 - position].index()])?;
        operator.solve(position == 1, result, other).map(|operand| context.symbols.integer(operand))
    }

    fn ends(&self, goal: &Goal, context: &Context) -> Result<(i64, i64), NoValue> {
        let end = |position: usize| context.symbols.as_integer(self.values[goal.slots[position].index()]);
        end(1).zip(end(2)).ok_or(NoValue::Undefined)
    }
}

//! Runs a plan, one solution at a time.

use super::step::{Action, Level, Scan, Step, Unifier};
use super::{Join, Subqueries};
use crate::error::Result;
use crate::ground::Lit;
use crate::grounder::compile::{Goal, Op, Slot};
use crate::grounder::context::Context;
use crate::grounder::store::{RelationId, State};
use crate::symbol::{Binary, NoValue, Symbol, Unary, Value};
use crate::syntax::ast::Sign;

impl Join<'_> {
    /// Moves to the next solution, if there is one.
    #[inline]
    pub fn next(&mut self, nested: &mut impl Subqueries, context: &mut Context) -> Result<bool> {
        let mut machine =
            Machine { values: &mut self.values, cells: &mut self.cells, keep_facts: self.mode.keep_facts };
        let (mut at, mut back) = (0, self.resume);
        loop {
            while let Some(Level(level)) = back {
                if level == 0 {
                    self.resume = back;
                    return Ok(false);
                }
                at = level as usize;
                let step = &mut self.steps[at - 1];
                back = (!machine.advance(step, nested, context)?).then_some(step.previous);
            }
            let Some(step) = self.steps.get_mut(at) else {
                self.resume = Some(self.relevant_level);
                return Ok(true);
            };
            at += 1;
            back = (!machine.enter(step, nested, context)?).then_some(step.on_failure);
        }
    }
}

struct Machine<'a> {
    values: &'a mut [Symbol],
    cells: &'a mut Vec<Symbol>,
    keep_facts: bool,
}

impl Machine<'_> {
    #[inline]
    fn gather(&mut self, slots: &[Slot]) -> &[Symbol] {
        self.cells.clear();
        self.cells.extend(slots.iter().map(|slot| self.values[slot.index()]));
        self.cells
    }

    #[inline]
    fn unify(&mut self, unifier: &Unifier, cells: &[Symbol]) -> bool {
        unifier.binds.iter().for_each(|&(position, slot)| self.values[slot.index()] = cells[position as usize]);
        unifier.checks.iter().all(|&(position, slot)| self.values[slot.index()] == cells[position as usize])
    }

    #[inline]
    fn note(&self, step: &mut Step, relation: RelationId, row: u32, context: &Context) {
        if step.contributes {
            let state = context.store.state(relation, row);
            (step.lit, step.is_fact) = (state.lit(self.keep_facts), state.is_fact());
        }
    }

    /// Looks for the first solution of a step.
    #[inline]
    fn enter(&mut self, step: &mut Step, nested: &mut impl Subqueries, context: &mut Context) -> Result<bool> {
        let goal = step.goal;
        match &mut step.action {
            Action::Scan(Scan { relation, index, key, .. }) => {
                step.cursor = match *index {
                    Some(index) => context.store[*relation].index(index).find(self.gather(key), &step.window),
                    None => step.window.clone(),
                };
                self.advance(step, nested, context)
            }
            &mut Action::Lookup(relation) => {
                let row = context.store[relation].tuples.find(self.gather(&goal.slots));
                let row = row.filter(|row| step.window.contains(row));
                Ok(row.inspect(|&row| self.note(step, relation, row, context)).is_some())
            }
            &mut Action::Negation { relation, is_open } => self.negation(step, relation, is_open, context),
            &mut Action::Compare(left, comparison, right) => {
                Ok(context.symbols.holds(self.values[left.index()], comparison, self.values[right.index()]))
            }
            &mut Action::Arithmetic { operator, slots: [result, left, right], binds } => {
                match context.symbols.binary(self.values[left.index()], operator, self.values[right.index()]) {
                    Ok(value) => Ok(self.put(result, value, binds)),
                    Err(reason) => self.fail(goal, reason, context),
                }
            }
            &mut Action::Compute { binds } => self.compute(goal, binds, context),
            &mut Action::Solve(position) => {
                let operand = self.solve(goal, position, context);
                Ok(operand.inspect(|&operand| self.values[goal.slots[position].index()] = operand).is_some())
            }
            Action::Unpack(unifier) => {
                Ok(match (context.symbols.value(self.values[goal.slots[0].index()]), &goal.op) {
                    (Value::Function { name, arguments, negated: false }, Op::Function(wanted)) => {
                        name == *wanted && arguments.len() + 1 == goal.slots.len() && self.unify(unifier, arguments)
                    }
                    _ => false,
                })
            }
            Action::Copy { from, to } => {
                self.values[to.index()] = self.values[from.index()];
                Ok(true)
            }
            Action::Enumerate { next, last } => {
                let Some(ends) = self.ends(goal, context).filter(|ends| ends.0 <= ends.1) else { return Ok(false) };
                (*next, *last) = ends;
                self.values[goal.slots[0].index()] = context.symbols.integer(*next);
                Ok(true)
            }
            Action::InRange => {
                let value = context.symbols.as_integer(self.values[goal.slots[0].index()]);
                Ok(self.ends(goal, context).zip(value).is_some_and(|((least, most), it)| (least..=most).contains(&it)))
            }
            Action::Call(values) => {
                context.call(goal, self.gather(&goal.slots[1..]), values)?;
                step.cursor = 0..values.len() as u32;
                self.advance(step, nested, context)
            }
            Action::AmongValues => {
                let mut values = Vec::new();
                context.call(goal, self.gather(&goal.slots[1..]), &mut values)?;
                Ok(values.contains(&self.values[goal.slots[0].index()]))
            }
            &mut Action::Nested(index) => nested.may_hold(index, &goal.slots, self.values, context),
            Action::Assign(_) => {
                step.cursor = 0..u32::MAX;
                self.advance(step, nested, context)
            }
            Action::Fail => Ok(false),
        }
    }

    /// Looks for the next solution of a generator.
    #[inline(always)]
    fn advance(&mut self, step: &mut Step, nested: &mut impl Subqueries, context: &mut Context) -> Result<bool> {
        match &mut step.action {
            Action::Scan(scan) => {
                let (id, start) = (scan.relation, step.cursor.start);
                let relation = &context.store[id];
                let index = scan.index.map(|index| relation.index(index));
                let mut found = None;
                for place in &mut step.cursor {
                    let row = index.map_or(place, |index| index.row_at(place));
                    if self.unify(&scan.unifier, relation.tuples.row(row))
                        && scan.filter.is_none_or(|(left, comparison, right)| {
                            context.symbols.holds(self.values[left.index()], comparison, self.values[right.index()])
                        })
                    {
                        found = Some(row);
                        break;
                    }
                }
                context.tick(2 + (step.cursor.start - start) as usize)?;
                Ok(found.inspect(|&row| self.note(step, id, row, context)).is_some())
            }
            Action::Enumerate { next, last } if *next < *last => {
                *next += 1;
                self.values[step.goal.slots[0].index()] = context.symbols.integer(*next);
                context.tick(3).map(|()| true)
            }
            Action::Call(values) => {
                let value = step.cursor.next().map(|place| values[place as usize]);
                Ok(value.is_some_and(|value| self.put(step.goal.slots[0], value, true)))
            }
            &mut Action::Assign(index) => self.assign(step, index, nested, context),
            _ => Ok(false),
        }
    }

    fn assign(
        &mut self,
        step: &mut Step,
        index: usize,
        nested: &mut impl Subqueries,
        context: &mut Context,
    ) -> Result<bool> {
        for number in &mut step.cursor {
            context.tick(3)?;
            let Some(value) = nested.value(index, number, self.values, context)? else { break };
            self.values[step.goal.slots[0].index()] = value;
            if nested.may_hold(index, &step.goal.slots, self.values, context)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn negation(
        &mut self,
        step: &mut Step,
        relation: RelationId,
        is_open: bool,
        context: &mut Context,
    ) -> Result<bool> {
        let is_single = step.goal.atom().is_some_and(|atom| atom.sign == Sign::Not);
        // A traced rule keeps each `not`, so that it reads as it was written.
        let is_open = is_open || self.keep_facts && is_single && context.trace.is_some();
        let cells = self.gather(&step.goal.slots);
        let state = match context.store[relation].find(cells) {
            None if is_open => Some(context.await_atom(relation, cells)?),
            found => found,
        };
        let atom = state.map_or(Lit::FALSE, |state| state.lit(self.keep_facts));
        step.denies_a_fact = is_single && state.is_some_and(State::is_fact);
        step.lit = if is_single { !atom } else { context.output.not(!atom)? };
        Ok(step.lit != Lit::FALSE)
    }

    #[inline]
    fn put(&mut self, slot: Slot, value: Symbol, binds: bool) -> bool {
        if binds {
            self.values[slot.index()] = value;
        }
        self.values[slot.index()] == value
    }

    fn compute(&mut self, goal: &Goal, binds: bool, context: &mut Context) -> Result<bool> {
        let result = match goal.op {
            Op::Unary(operator) => context.symbols.unary(operator, self.values[goal.slots[1].index()]),
            Op::Function(name) => {
                let arguments = self.gather(&goal.slots[1..]);
                context.tick(arguments.len())?;
                Ok(context.symbols.intern(Value::Function { name, arguments, negated: false }))
            }
            _ => Err(NoValue::Undefined),
        };
        match result {
            Ok(value) => Ok(self.put(goal.slots[0], value, binds)),
            Err(reason) => self.fail(goal, reason, context),
        }
    }

    #[cold]
    fn fail(&mut self, goal: &Goal, reason: NoValue, context: &mut Context) -> Result<bool> {
        let operands = self.gather(&goal.slots[1..]);
        if reason == NoValue::Overflow {
            return Err(context.overflow(goal, operands));
        }
        context.warn_undefined(goal, operands);
        Ok(false)
    }

    /// An operand that is no integer, or would not fit in one, is just no match.
    #[inline]
    fn solve(&mut self, goal: &Goal, position: usize, context: &mut Context) -> Option<Symbol> {
        let result = self.values[goal.slots[0].index()];
        let Op::Binary(operator) = goal.op else { return context.symbols.unary(Unary::Minus, result).ok() };
        let result = context.symbols.as_integer(result)?;
        let other = context.symbols.as_integer(self.values[goal.slots[3 - position].index()])?;
        let operand = match operator {
            Binary::Add => result.checked_sub(other),
            Binary::Subtract if position == 1 => result.checked_add(other),
            Binary::Subtract => other.checked_sub(result),
            _ => result.checked_div(other).filter(|quotient| quotient * other == result),
        };
        operand.map(|operand| context.symbols.integer(operand))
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

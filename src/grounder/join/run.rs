//! Runs a plan as far as that takes only reading, so that any thread can. A step that must make a term or an atom,
//! warn or ask the host pauses the join, for [`super::effects`] to take it.

use super::filter::{LANES, LEAST_CANDIDATES};
use super::step::{Action, Level, Step, Unifier};
use super::{Join, Solutions};
use crate::ground::Lit;
use crate::grounder::compile::{Goal, Op, Slot};
use crate::grounder::store::{State, Store};
use crate::symbol::{Symbol, SymbolTable, Value};

/// What a join does next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// Looks for the first solution of the step with this index; past the last step, it has a solution.
    Enter(u32),
    /// Looks for the next solution of a generator. At [`Level::NONE`], no candidate of any generator can give more.
    Advance(Level),
    /// The first generator has no candidates left.
    Exhausted,
}

impl Position {
    pub const OVER: Self = Self::Advance(Level::NONE);

    /// The position after a step has been tried.
    #[inline]
    pub fn after(step: &mut Step, holds: bool) -> Self {
        if holds {
            step.has_held = true;
            Self::Enter(step.number)
        } else if step.level.0 == step.number && step.previous == Level::NONE {
            Self::Exhausted
        } else {
            Self::Advance(if step.has_held { step.previous } else { step.on_failure })
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pause {
    /// It has all the solutions that were asked for.
    Full,
    /// It has used its ticks.
    OutOfTicks,
    /// The next step has a side effect.
    Effect,
    Done,
}

/// What a run may do.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// The solutions that the block may have. With 0, it stops at the first, which stays in the slots.
    pub solutions: usize,
    pub ticks: usize,
}

impl Join<'_> {
    /// Runs on from its position, and adds what it does to `work`.
    pub(super) fn run(&mut self, store: &Store, symbols: &SymbolTable, allowance: Allowance) -> Pause {
        let (values, lits, cells) = (&mut self.values[..], &mut self.lits[..], &mut self.cells);
        let (outputs, solutions, keep_facts) = (self.outputs, &mut self.solutions, self.mode.keep_facts);
        let mut machine = Machine {
            store,
            symbols,
            values,
            lits,
            cells,
            outputs,
            solutions,
            keep_facts,
            allowance,
            ticks: 0,
            tries: 0,
        };
        let (mut position, steps) = (self.position, &mut self.steps[..]);
        let pause = loop {
            let outcome = match position {
                Position::Exhausted | Position::OVER => break Pause::Done,
                Position::Advance(Level(level)) => {
                    let step = &mut steps[level as usize - 1];
                    machine.advance(step).map(|holds| Position::after(step, holds))
                }
                Position::Enter(at) => match steps.get_mut(at as usize) {
                    Some(step) => machine.enter(step, &mut position).map(|holds| Position::after(step, holds)),
                    None => {
                        position = Position::Advance(self.relevant_level);
                        if allowance.solutions == 0 || !machine.emit() { Err(Pause::Full) } else { Ok(position) }
                    }
                },
            };
            match outcome {
                Ok(next) => position = next,
                Err(pause) => break pause,
            }
        };
        (self.position, self.work) = (position, self.work + machine.ticks);
        self.tries += machine.tries as u64;
        pause
    }
}

struct Machine<'a> {
    store: &'a Store,
    symbols: &'a SymbolTable,
    values: &'a mut [Symbol],
    lits: &'a mut [Lit],
    cells: &'a mut Vec<Symbol>,
    outputs: &'a [Slot],
    solutions: &'a mut Solutions,
    keep_facts: bool,
    allowance: Allowance,
    ticks: usize,
    tries: usize,
}

#[inline]
pub(super) fn gather<'c>(slots: &[Slot], values: &[Symbol], cells: &'c mut Vec<Symbol>) -> &'c [Symbol] {
    cells.clear();
    cells.extend(slots.iter().map(|slot| values[slot.index()]));
    cells
}

#[inline(always)]
pub(super) fn put(values: &mut [Symbol], slot: Slot, value: Symbol, binds: bool) -> bool {
    if binds {
        values[slot.index()] = value;
    }
    values[slot.index()] == value
}

impl Machine<'_> {
    #[inline(always)]
    fn unify(&mut self, unifier: &Unifier, cells: &[Symbol]) -> bool {
        unifier.binds.iter().for_each(|&(position, slot)| self.values[slot.index()] = cells[position as usize]);
        unifier.checks.iter().all(|&(position, slot)| self.values[slot.index()] == cells[position as usize])
    }

    #[inline(always)]
    fn read(&self, slots: &[Slot]) -> impl Iterator<Item = Symbol> + Clone {
        slots.iter().map(|slot| self.values[slot.index()])
    }

    #[inline(always)]
    fn small(&self, slot: Slot) -> Result<i64, Pause> {
        self.values[slot.index()].small_integer().map(i64::from).ok_or(Pause::Effect)
    }

    #[inline(always)]
    fn put_small(&mut self, slot: Slot, value: Option<i64>, binds: bool) -> Result<bool, Pause> {
        Ok(put(self.values, slot, value.and_then(Symbol::of_small_integer).ok_or(Pause::Effect)?, binds))
    }

    /// Adds the present solution to the block. Returns whether there is room for another.
    #[inline(always)]
    fn emit(&mut self) -> bool {
        self.solutions.cells.extend(self.outputs.iter().map(|slot| self.values[slot.index()]));
        self.lits.iter().for_each(|&lit| self.solutions.lits.push(lit));
        self.solutions.len += 1;
        self.ticks += 2;
        self.solutions.len < self.allowance.solutions
    }

    /// Looks for the first solution of a step. A generator that pauses moves `position` to where it goes on.
    #[inline(always)]
    fn enter(&mut self, step: &mut Step, position: &mut Position) -> Result<bool, Pause> {
        let goal = step.goal;
        (step.has_held, self.ticks) = (false, self.ticks + 1);
        match &mut step.action {
            Action::Scan(scan) => {
                let places = match scan.index {
                    Some(index) => self.store[scan.relation].index(index).find(self.read(&scan.key), &step.window),
                    None => step.window.clone(),
                };
                if places.is_empty() {
                    return Ok(false);
                }
                step.cursor.start_on(places.start.into()..places.end.into());
            }
            Action::Enumerate { first } => {
                let (least, most) = (self.small(goal.slots[1])?, self.small(goal.slots[2])?);
                if least > most {
                    return Ok(false);
                }
                *first = least;
                step.cursor.start_on(0..(most - least + 1) as u64);
            }
            _ => return self.test(step),
        }
        // What a filter rejects depends on more than the generator's own inputs.
        (*position, step.has_held) = (Position::Advance(step.level), step.filter.is_some() || step.emits);
        self.advance(step)
    }

    /// Takes a step that has at most one solution.
    #[inline(always)]
    fn test(&mut self, step: &mut Step) -> Result<bool, Pause> {
        let goal = step.goal;
        match step.action {
            Action::Lookup(relation) => {
                let row = self.store[relation].tuples.find_cells(self.read(&goal.slots));
                let Some(row) = row.filter(|row| step.sees(*row)) else { return Ok(false) };
                if let Some(rank) = step.rank {
                    let state = self.store.state(relation, row);
                    (self.lits[rank as usize], step.is_fact) = (state.lit(self.keep_facts), state.is_fact());
                }
                self.ticks += 1;
                Ok(true)
            }
            Action::Negation { relation, is_plain: true, .. } => {
                let relation = &self.store[relation];
                let state = relation.tuples.find_cells(self.read(&goal.slots)).map(|row| relation.state(row));
                let lit = !state.map_or(Lit::FALSE, |state| state.lit(false));
                step.denies_a_fact = state.is_some_and(State::is_fact);
                step.rank.into_iter().for_each(|rank| self.lits[rank as usize] = lit);
                self.ticks += 1;
                Ok(lit != Lit::FALSE)
            }
            Action::Compare(left, comparison, right) => {
                Ok(self.symbols.holds(self.values[left.index()], comparison, self.values[right.index()]))
            }
            Action::CompareArguments(left, comparison, right) => {
                let difference = self.read(left).zip(self.read(right)).find(|(left, right)| left != right);
                let (left, right) = difference.unwrap_or_default();
                Ok(self.symbols.holds(left, comparison, right))
            }
            Action::Arithmetic { operator, slots: [result, left, right], binds } => {
                self.put_small(result, operator.apply(self.small(left)?, self.small(right)?).ok(), binds)
            }
            Action::Compute { binds } => self.compute(goal, binds),
            Action::Solve(position) => {
                let Op::Binary(operator) = goal.op else {
                    return self.put_small(goal.slots[position], Some(-self.small(goal.slots[0])?), true);
                };
                match operator.solve(position == 1, self.small(goal.slots[0])?, self.small(goal.slots[3 - position])?) {
                    None => Ok(false),
                    operand => self.put_small(goal.slots[position], operand, true),
                }
            }
            Action::Unpack(ref unifier) => {
                Ok(match (self.symbols.value(self.values[goal.slots[0].index()]), &goal.op) {
                    (Value::Function { name, arguments, negated: false }, Op::Function(wanted)) => {
                        name == *wanted && arguments.len() + 1 == goal.slots.len() && self.unify(unifier, arguments)
                    }
                    _ => false,
                })
            }
            Action::Copy { from, to } => Ok(put(self.values, to, self.values[from.index()], true)),
            Action::InRange => {
                Ok((self.small(goal.slots[1])?..=self.small(goal.slots[2])?).contains(&self.small(goal.slots[0])?))
            }
            Action::Fail => Ok(false),
            _ => Err(Pause::Effect),
        }
    }

    #[inline]
    fn compute(&mut self, goal: &Goal, binds: bool) -> Result<bool, Pause> {
        match goal.op {
            Op::Unary(operator) => self.put_small(goal.slots[0], operator.apply(self.small(goal.slots[1])?), binds),
            Op::Function(name) => {
                let arguments = gather(&goal.slots[1..], self.values, self.cells);
                self.ticks += arguments.len();
                let value = self.symbols.find(Value::Function { name, arguments, negated: false });
                Ok(put(self.values, goal.slots[0], value.ok_or(Pause::Effect)?, binds))
            }
            _ => Err(Pause::Effect),
        }
    }

    /// Looks for the next solution of a generator. One that `emits` goes through all of them.
    fn advance(&mut self, step: &mut Step) -> Result<bool, Pause> {
        let Step { action, cursor, filter, rank, is_fact, emits, goal, .. } = step;
        let emits = *emits && self.allowance.solutions > 0;
        loop {
            if self.ticks >= self.allowance.ticks {
                return Err(Pause::OutOfTicks);
            }
            let is_empty = cursor.chosen == 0;
            if is_empty && !cursor.refill() {
                return Ok(false);
            }
            let (base, count) = (cursor.base, (cursor.rest.start - cursor.base) as usize);
            let filter = filter.as_mut().filter(|_| is_empty && count as u64 >= LEAST_CANDIDATES);
            self.ticks += if is_empty { 1 + count / 2 } else { 1 };
            self.tries += if is_empty { count } else { 0 };
            match action {
                Action::Scan(scan) => {
                    let relation = &self.store[scan.relation];
                    let rows = scan.index.map(|index| relation.index(index).rows_from(base as u32));
                    let row_of = |lane: usize| rows.map_or(base as u32 + lane as u32, |rows| rows[lane]);
                    if let Some(filter) = filter {
                        cursor.chosen = filter.select(count, self.values, |column, words| {
                            let word = |row| relation.tuples.cell(row, column).bits() as i32;
                            match rows {
                                Some(rows) => words.iter_mut().zip(rows).for_each(|(it, &row)| *it = word(row)),
                                None => relation.tuples.copy_column(base as u32, column, words),
                            }
                        });
                    }
                    while let Some(lane) = cursor.take() {
                        let row = row_of(lane);
                        if !self.unify(&scan.unifier, relation.tuples.row(row))
                            || scan.comparison.is_some_and(|(left, comparison, right)| {
                                !self.symbols.holds(self.values[left.index()], comparison, self.values[right.index()])
                            })
                        {
                            continue;
                        }
                        if let Some(rank) = *rank {
                            let state = self.store.state(scan.relation, row);
                            (self.lits[rank as usize], *is_fact) = (state.lit(self.keep_facts), state.is_fact());
                        }
                        if !emits {
                            return Ok(true);
                        }
                        if !self.emit() {
                            return Err(Pause::Full);
                        }
                    }
                }
                &mut Action::Enumerate { first } => {
                    let start = first.wrapping_add(base as i64);
                    let word = |lane: usize| Symbol::of_small_integer(start.saturating_add(lane as i64));
                    if word(0).and(word(LANES)).is_none() {
                        return Err(Pause::Effect);
                    }
                    if let Some(filter) = filter {
                        cursor.chosen = filter.select(count, self.values, |_, words| {
                            words.iter_mut().zip(start as i32..).for_each(|(word, value)| *word = value << 1 | 1);
                        });
                    }
                    while let Some(value) = cursor.take().and_then(word) {
                        self.values[goal.slots[0].index()] = value;
                        if !emits {
                            return Ok(true);
                        }
                        if !self.emit() {
                            return Err(Pause::Full);
                        }
                    }
                }
                _ => return Err(Pause::Effect),
            }
        }
    }
}

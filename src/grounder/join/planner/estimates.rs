//! Estimates how many solutions each generator would have next, and chooses among them.

use super::Planner;
use crate::error::Result;
use crate::grounder::compile::{Goal, Op};
use crate::grounder::context::Context;
use crate::grounder::join::Input;
use crate::grounder::join::step::Level;
use crate::symbol::Comparison;
use crate::syntax::ast::Sign;

/// Scores that put a generator after all ordinary ones, in this order.
const UNRELATED_TO_NESTED_PARTS: f64 = 1e10;
const CALL_FOR_THE_HEAD: f64 = 1e11;
const VALUES_OF_AN_AGGREGATE: f64 = 1e12;

impl Planner<'_, '_> {
    /// The goal that is to generate next, which is `forced` if that can, and its expected number of solutions.
    pub(super) fn next_generator(&self, forced: Option<usize>, context: &mut Context) -> Result<Option<(usize, f64)>> {
        let (mut best, wanted) = (None::<(f64, usize, f64)>, self.wanted_by_nested_parts());
        for &index in &self.open {
            let goal = &self.scope.goals[index];
            let Some(fanout) = self.fanout(index, context) else { continue };
            if let Op::Call(_) | Op::Nested { .. } = goal.op {
                context.tick(self.open.len())?;
            }
            let is_connected = goal.slots.iter().any(|slot| self.slots[slot.index()].level != Level::NONE);
            let is_wanted = || wanted.as_ref().is_none_or(|wanted| goal.slots.iter().any(|slot| wanted[slot.index()]));
            let score = match fanout {
                _ if forced == Some(index) => -1.0,
                _ if is_connected || fanout <= 1.0 => fanout,
                _ if is_wanted() => 4.0 * fanout,
                _ => 4.0 * fanout + UNRELATED_TO_NESTED_PARTS,
            };
            if best.is_none_or(|best| score < best.0) {
                best = Some((score, index, fanout));
            }
        }
        Ok(best.map(|best| (best.1, best.2)))
    }

    /// If a nested part lacks values: for each slot, whether such a part lacks it, or a goal ties it to one.
    fn wanted_by_nested_parts(&self) -> Option<Vec<bool>> {
        let open = self.open.iter().map(|&goal| &self.scope.goals[goal]);
        let nested = open.clone().filter(|goal| matches!(goal.op, Op::Nested { .. }));
        nested.clone().find(|goal| !self.knows_all(&goal.slots))?;
        let mut wanted = vec![false; self.slots.len()];
        for goal in nested.chain(open.clone()).chain(open.rev()) {
            if matches!(goal.op, Op::Nested { .. }) || goal.slots.iter().any(|slot| wanted[slot.index()]) {
                goal.slots.iter().for_each(|&slot| wanted[slot.index()] = !self.is_known(slot));
            }
        }
        Some(wanted)
    }

    /// How many rows are expected to match one solution of the steps so far.
    pub(super) fn matches(&self, goal: &Goal, input: &Input, context: &mut Context) -> f64 {
        let (size, columns) = (input.window.len() as f64, self.key_columns(goal));
        if columns.is_empty() || !self.estimates {
            return size;
        }
        let asked: f64 = columns.iter().map(|&column| self.slots[goal.slots[column as usize].index()].domain).product();
        size / context.store[input.relation].distinct(&columns).max(asked.min(self.rows))
    }

    /// The expected number of solutions of a goal that can be the next generator.
    fn fanout(&self, index: usize, context: &mut Context) -> Option<f64> {
        let goal = &self.scope.goals[index];
        let can_bind_first = || !self.is_known(goal.slots[0]) && self.knows_all(&goal.slots[1..]);
        match (&goal.op, &self.inputs[index]) {
            (Op::Atom(atom), Some(input)) if atom.sign == Sign::Positive => Some(self.matches(goal, input, context)),
            (Op::Range, _) if can_bind_first() => {
                let [least, most] = [1, 2].map(|position| self.slots[goal.slots[position].index()].example);
                Some(least.zip(most).map_or(100.0, |(least, most)| (most as f64 - least as f64 + 1.0).max(2.0)))
            }

            (Op::Call(_), _) if can_bind_first() => {
                let mut others = self.open.iter().filter(|&&other| other != index).map(|&it| &self.scope.goals[it]);
                let is_read = others.any(|it| !matches!(it.op, Op::Function(_)) && it.slots.contains(&goal.slots[0]));
                Some(if is_read { 2.0 } else { CALL_FOR_THE_HEAD })
            }
            // A sum may have very many values, so it is better tested than enumerated.
            (Op::Nested { assigns: true, .. }, _) if can_bind_first() => {
                Some(if self.is_only_tested(index) { 1.5 } else { VALUES_OF_AN_AGGREGATE })
            }
            _ => None,
        }
    }

    /// Whether the value of an aggregate, or arithmetic on it, is tested, and no atom or equation has it to offer.
    fn is_only_tested(&self, index: usize) -> bool {
        let (mut values, mut is_tested) = (vec![self.scope.goals[index].slots[0]], false);
        for goal in self.open.iter().filter(|&&other| other != index).map(|&other| &self.scope.goals[other]) {
            match goal.op {
                _ if !goal.slots.iter().any(|slot| values.contains(slot)) => {}
                _ if goal.positive_atom().is_some() || goal.result().is_some_and(|it| values.contains(&it)) => {
                    return false;
                }
                Op::Compare(Comparison::Equal) => return false,
                Op::Unary(_) | Op::Binary(_) if !self.is_known(goal.slots[0]) => values.push(goal.slots[0]),
                Op::Unary(_) | Op::Binary(_) | Op::Compare(_) | Op::Atom(_) => is_tested = true,
                _ => {}
            }
        }
        is_tested
    }
}

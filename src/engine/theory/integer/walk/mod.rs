//! Local search for a first solution of constraints that have no conditions. It runs at restarts, and what it finds the
//! solver then decides, so a model is always the solver's.

mod formula;
mod state;

use std::sync::Arc;

use rand::SeedableRng;

use self::formula::Formula;
use self::state::State;
use super::branching::Need;
use super::{Bound, Builder, Constraint, Context, Counter, Priority, Propagation, View};
use crate::engine::Random;
use crate::engine::sat::Lit;
use crate::ground::integers::{IntVar, IntegerProblem};

/// It may work as long as the solver has, up to so many ticks, and beyond those for this part of the solver's.
const EVEN_TICKS: u64 = 2_000_000;
const SHARE_DIVISOR: u64 = 8;
/// The bounds on the ticks of one turn, which cannot be interrupted.
const SHORTEST_TURN: u64 = 20_000;
const LONGEST_TURN: u64 = 400_000;

#[derive(Clone)]
enum Stage {
    Waiting,
    Searching(Box<State>),
    /// The values of a solution, of which those before the place are the solver's too.
    Guiding(Vec<i64>, usize),
    Done,
}

#[derive(Clone)]
struct Walk {
    formula: Arc<Formula>,
    stage: Stage,
}

impl Builder<'_> {
    /// Differences alone need no search for values.
    pub(super) fn add_walk(&mut self, problem: &IntegerProblem) {
        if self.needs.contains(&Need::Value)
            && let Some(formula) = Formula::new(problem, self)
        {
            let id = self.add(Priority::Linear, Box::new(Walk { formula: formula.into(), stage: Stage::Waiting }));
            self.wants_decisions(id);
        }
    }
}

impl Walk {
    fn take_turn(&mut self, context: &mut Context) {
        let spent = if let Stage::Searching(state) = &self.stage { state.ticks } else { 0 };
        let of_solver = context.control.counts().ticks.saturating_sub(spent);
        let allowed = (of_solver.min(EVEN_TICKS) + of_solver / SHARE_DIVISOR).min(spent + LONGEST_TURN);
        if allowed < spent + SHORTEST_TURN {
            return;
        } else if let Stage::Waiting = self.stage {
            // The ticks differ from thread to thread.
            self.stage = Stage::Searching(State::new(self.formula.clone(), Random::seed_from_u64(of_solver)).into());
        }
        if let Stage::Searching(state) = &mut self.stage {
            let is_solved = state.search(allowed);
            context.tick((state.ticks - spent) as usize);
            if is_solved {
                context.count(Counter::WalkSolutions);
                self.stage = Stage::Guiding(std::mem::take(&mut state.values), 0);
            }
        }
    }

    /// The next decision towards the solution, unless that is reached or out of reach.
    fn follow(values: &[i64], place: &mut usize, context: &mut Context) -> Option<Lit> {
        loop {
            let (view, value) = (View::of(IntVar(*place as u32)), *values.get(*place)?);
            let bounds = [Bound::at_least(view, value), Bound::at_most(view, value)];
            match bounds.into_iter().find(|bound| context.lower(bound.view) < bound.value) {
                Some(bound) => return context.trail().is_open(bound).then(|| context.literal(bound)),
                None => *place += 1,
            }
        }
    }
}

impl Constraint for Walk {
    fn propagate(&mut self, _: &mut Context) -> Propagation {
        Ok(())
    }

    fn decide(&mut self, context: &mut Context, fallback: Lit) -> Lit {
        if context.domains.has_solution {
            self.stage = Stage::Done;
        } else if matches!(self.stage, Stage::Waiting | Stage::Searching(_)) && context.assignment().level() <= 1 {
            self.take_turn(context);
        }
        let Stage::Guiding(values, place) = &mut self.stage else { return fallback };
        Self::follow(values, place, context).unwrap_or_else(|| {
            self.stage = Stage::Done;
            fallback
        })
    }

    fn fork(&self) -> Box<dyn Constraint> {
        Box::new(self.clone())
    }

    fn memory(&self) -> usize {
        self.formula.memory() + if let Stage::Searching(state) = &self.stage { state.memory() } else { 0 }
    }
}

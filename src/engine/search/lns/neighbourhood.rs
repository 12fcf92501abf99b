//! Which guesses of a model to release.
//!
//! Most destroy operators follow the constraints that are tight in the model. To change a literal that alone satisfies
//! a clause, another must step in; to add to a full at-most constraint, another must leave. Chains of such steps
//! collect the guesses that stand in each other's way, as the ejection chains of routing and timetabling do.

use rand::Rng;

use super::graph::{Constraint, ConstraintGraph};
use super::pheromone::Pheromone;
use super::region::Region;
use super::solution::Solution;
use crate::engine::Random;
use crate::engine::sat::{Assignment, Lit, Var};

/// A chain starts again from an earlier place with this probability at each step.
const CHAIN_END: f64 = 0.15;
/// A neighbourhood is left smaller than wanted after this many steps for each member.
const STEPS_PER_MEMBER: usize = 40;
/// Or after this much work, which cannot be interrupted.
const MOST_TICKS: u64 = 1_000_000;
/// A chain passes over longer constraints: a step would take long, and lead to a barely related variable.
const MOST_TERMS: usize = 4096;
const MOST_CONSTRAINTS_TRIED: usize = 24;
/// One in so many of a constraint's literals takes part when the best is drawn.
const TOURNAMENT_DIVISOR: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Chains from a literal that costs something, towards cheap alternatives.
    FromCost,
    /// The same from any guess.
    FromAnywhere,
    /// Chains towards the alternatives with the most pheromone.
    ByPheromone,
    /// Guesses that were grounded one after the other.
    Contiguous,
    Uniform,
}

#[derive(Default)]
pub struct Neighbourhood {
    is_free: Vec<bool>,
    free: Vec<Var>,
    /// How many of them would have been kept otherwise.
    released: usize,
    /// Where chains may start.
    starts: Vec<Var>,
    pub ticks: u64,
}

/// What a neighbourhood is drawn from.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub graph: &'a ConstraintGraph,
    pub solution: &'a Solution,
    pub pheromone: &'a Pheromone,
    pub region: &'a Region,
    /// What is open on it is the region.
    pub assignment: Assignment<'a>,
    /// The guessed literals that stay unless they are released.
    pub kept: &'a [Lit],
    /// They include the guesses that are false.
    pub keeps_all: bool,
}

impl Neighbourhood {
    #[inline]
    pub fn is_free(&self, var: Var) -> bool {
        self.is_free[var.index()]
    }

    /// Releases about `size` of the kept literals.
    pub fn draw(&mut self, operator: Operator, size: usize, view: View, random: &mut Random) {
        self.is_free.resize(view.graph.var_count(), false);
        self.free.drain(..).for_each(|var| self.is_free[var.index()] = false);
        self.released = 0;
        self.starts.clear();
        let kept = view.kept;
        if size >= kept.len() {
            return kept.iter().for_each(|lit| self.release(lit.var(), view));
        }
        let first = random.random_range(0..kept.len());
        match operator {
            Operator::Contiguous => {
                self.release_all((first..first + size).map(|index| kept[index % kept.len()]), size, view)
            }
            Operator::Uniform => {
                self.release_all((0..size).map(|_| kept[random.random_range(0..kept.len())]), size, view)
            }
            _ => {
                let costly = (operator == Operator::FromCost).then(|| self.costly_literal(view, random)).flatten();
                self.follow_chains(costly.unwrap_or(kept[first]).var(), operator, size, view, random);
            }
        }
    }

    fn release_all(&mut self, lits: impl Iterator<Item = Lit>, size: usize, view: View) {
        for lit in lits {
            if self.released < size {
                self.release(lit.var(), view);
            }
        }
    }

    /// A true literal, drawn by its weight.
    fn costly_literal(&mut self, view: View, random: &mut Random) -> Option<Lit> {
        self.ticks += view.region.terms.len() as u64 / 8;
        let mut left = random.random_range(0..view.region.cost(view.solution).max(1));
        let mut terms = view.region.terms.iter().filter(|term| view.solution.holds(term.0));
        let drawn = terms.find(|term| {
            left -= term.1;
            left < 0
        });
        drawn.map(|term| term.0)
    }

    fn follow_chains(&mut self, start: Var, operator: Operator, size: usize, view: View, random: &mut Random) {
        self.starts.push(start);
        self.release(start, view);
        let (mut at, mut last_constraint) = (start, u32::MAX);
        for _ in 0..STEPS_PER_MEMBER * size {
            if self.released >= size || self.ticks >= MOST_TICKS {
                break;
            }
            match self.step(at, last_constraint, operator, view, random) {
                Some((next, by)) if !random.random_bool(CHAIN_END) => {
                    self.release(next, view);
                    (at, last_constraint) = (next, by);
                }
                _ => (at, last_constraint) = (self.starts[random.random_range(0..self.starts.len())], u32::MAX),
            }
        }
    }

    /// A variable that may have to change if `at` does, and the constraint that says so.
    fn step(
        &mut self,
        at: Var,
        last_constraint: u32,
        operator: Operator,
        view: View,
        random: &mut Random,
    ) -> Option<(Var, u32)> {
        let (ids, lost) = (view.graph.constraints_of(at), view.solution.lit(at));
        for _ in 0..MOST_CONSTRAINTS_TRIED.min(2 * ids.len()) {
            let id = ids[random.random_range(0..ids.len())];
            let next = match view.graph.constraint(id) {
                _ if id == last_constraint => None,
                Constraint::Clause(lits) if lits.len() > MOST_TERMS => None,
                Constraint::AtMost(terms, _) if terms.len() > MOST_TERMS => None,
                Constraint::Clause(lits) => {
                    self.ticks += 1 + lits.len() as u64 / 8;
                    let breaks = lits.iter().all(|&lit| view.solution.holds(lit) == (lit == lost));
                    breaks.then(|| best_of_some(lits, lost, operator, view, random))
                }
                Constraint::AtMost(terms, capacity) => {
                    self.ticks += 1 + terms.len() as u64 / 8;
                    let loading = || terms.iter().filter(|term| view.solution.holds(term.0));
                    let added = terms.iter().find(|term| term.0 == !lost);
                    let breaks =
                        added.is_some_and(|added| loading().map(|term| term.1).sum::<i64>() > capacity - added.1);
                    let count = if breaks { loading().count() } else { 0 };
                    loading().take(count).nth(random.random_range(0..count.max(1))).map(|term| term.0)
                }
            };
            if let Some(next) = next.filter(|&next| view.assignment.is_open(next)) {
                return Some((next.var(), id));
            }
        }
        None
    }

    /// Frees a variable, and with a true guess those that go with it by implication.
    fn release(&mut self, var: Var, view: View) {
        if !self.mark(var, view) {
            return;
        }
        let lit = view.solution.lit(var);
        if view.keeps_all || view.graph.is_guess(lit) {
            self.released += 1;
            self.starts.push(var);
        }
        if view.graph.is_guess(lit) {
            self.ticks += view.graph.constraints_of(var).len() as u64;
            for &id in view.graph.constraints_of(var) {
                if let Constraint::Clause(&[one, other]) = view.graph.constraint(id)
                    && view.solution.holds(one) != view.solution.holds(other)
                {
                    let partner = if one.var() == var { other.var() } else { one.var() };
                    if view.graph.is_guess(view.solution.lit(partner)) && self.mark(partner, view) {
                        self.starts.push(partner);
                    }
                }
            }
        }
    }

    /// Returns whether `var` is guessed and was not free.
    fn mark(&mut self, var: Var, view: View) -> bool {
        let is_new = view.graph.is_guessed(var)
            && view.assignment.is_open(var.lit(true))
            && !std::mem::replace(&mut self.is_free[var.index()], true);
        self.free.extend(is_new.then_some(var));
        is_new
    }
}

/// The most attractive of a few of the literals that could satisfy a clause in place of `lost`.
fn best_of_some(lits: &[Lit], lost: Lit, operator: Operator, view: View, random: &mut Random) -> Lit {
    let badness = |lit: &Lit| match operator {
        _ if *lit == lost || !view.assignment.is_open(*lit) => f32::INFINITY,
        Operator::ByPheromone => -view.pheromone.of(*lit),
        _ => view.graph.implied_cost(*lit),
    };
    let drawn = (0..2 + lits.len() / TOURNAMENT_DIVISOR).map(|_| lits[random.random_range(0..lits.len())]);
    drawn.min_by(|one, other| badness(one).total_cmp(&badness(other))).unwrap_or(lost)
}

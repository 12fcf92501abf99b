//! Better values for integer variables, without a proof: by large-neighbourhood search that keeps part of an order or of
//! the values, and in a shop by tabu search.
//!
//! Each subproblem is a scope of a cdcl solver, and so is the check of a schedule from the tabu search. So whatever it
//! yields is a stable model.

mod confirmation;
mod graph;
mod neighbourhood;
mod shop;
mod tabu;

use std::slice;
use std::sync::Arc;

use rand::{Rng, SeedableRng};

use self::confirmation::Tabu;
use self::neighbourhood::{Kept, Neighbourhoods, Selection, Solution};
use super::lns::Bandit;
use super::optimise::limit_costs;
use super::scheduler::{self, Clock};
use crate::engine::compile::{AtomMap, Compiled, Incumbent};
use crate::engine::features::{BY_FILTERING, Feature, Honours};
use crate::engine::sat::{Config, Lit, Outcome, Solver, Var};
use crate::engine::theory::integer;
use crate::engine::{Engine, Found, Goal, Random, Request, Step};
use crate::error::Result;
use crate::options::{Options, Technique};
use crate::runtime::Limits;
use crate::statistics::Statistics;

pub(crate) const HONOURS: Honours =
    Honours(&[BY_FILTERING, &[Feature::HeadCycles, Feature::Edges, Feature::Theories, Feature::Integers]]);

const SUBPROBLEM_CONFLICTS: u64 = 100;
/// How often it looks whether a subproblem's conflicts are used up.
const TICKS_PER_CHECK: u64 = 2000;

/// What a subproblem is for.
#[derive(Clone, Copy)]
enum Purpose {
    /// The neighbourhood of this arm of the bandit.
    Neighbourhood(usize),
    /// A model with the orders of the tabu search.
    Confirmation,
    /// The solver's literals in a model of another member.
    Adoption,
}

struct Subproblem {
    purpose: Purpose,
    began_at: u64,
    last_conflict: u64,
    /// The sums of the current solution at the start.
    sums: Vec<i64>,
}

#[derive(Default)]
struct Counts {
    neighbourhoods: u64,
    improvements: u64,
    confirmed: u64,
}

pub struct Reorder {
    atom_map: Arc<AtomMap>,
    solver: Solver,
    /// Each scope fixes it first, so that all of its bounds come after those of level 0.
    in_scope: Lit,
    random: Random,
    /// There are none without an objective.
    neighbourhoods: Option<(Neighbourhoods, Bandit<(Selection, Kept)>)>,
    clock: Clock,
    tabu: Option<Tabu>,
    subproblem: Option<Subproblem>,
    current: Option<Solution>,
    best: Option<Incumbent>,
    optimises: bool,
    counts: Counts,
}

impl Reorder {
    /// There is none if it has no method for the request.
    pub fn new(compiled: &Compiled, request: &Request, options: &Options, limits: &mut Limits) -> Result<Option<Self>> {
        let (atom_map, config, optimises) = (&compiled.atom_map, Config::of(options), request.goal == Goal::Optimise);
        let objective = atom_map.objectives.first().and_then(|first| first.integer).filter(|_| optimises);
        let may_tabu = config.uses(Technique::Tabu) && atom_map.schedule.is_shop && objective.is_some() == optimises;
        let may_keep = config.uses(Technique::Reordering) && optimises && !atom_map.objectives.is_empty();
        if !may_tabu && !may_keep {
            return Ok(None);
        }
        let Some(mut solver) = compiled.settled_under(request, limits)? else { return Ok(None) };
        solver.configure(Config {
            without: config.without.and(Config::SHORT_SEARCHES.without),
            ..Config::SHORT_SEARCHES
        });
        let (mut random, nodes) = (Random::seed_from_u64(options.seed), atom_map.integers.variables.len());
        let graph = may_tabu.then(|| shop::graph(&atom_map.schedule, objective.map(|it| it.view), nodes, &solver));
        let tabu = graph.flatten().map(|graph| Tabu::new(graph, optimises, Random::from_rng(&mut random)));
        limits.check()?;
        let (neighbourhoods, kinds) =
            (Neighbourhoods::new(atom_map, solver.assignment().var_count()), Neighbourhoods::kinds(atom_map));
        let neighbourhoods = (may_keep && !neighbourhoods.candidates.is_empty() && !kinds.is_empty())
            .then(|| (neighbourhoods, Bandit::new(kinds)));
        Ok((tabu.is_some() || neighbourhoods.is_some()).then(|| Self {
            atom_map: atom_map.clone(),
            in_scope: solver.new_var().lit(true),
            solver,
            random,
            neighbourhoods,
            clock: Clock::START,
            tabu,
            subproblem: None,
            current: None,
            best: None,
            optimises,
            counts: Counts::default(),
        }))
    }

    /// Enters a scope in which the `kept` literals hold.
    fn enter(&mut self, purpose: Purpose, kept: Vec<Lit>, conflicts: u64) {
        let began_at = self.solver.counts.ticks;
        self.solver.leave_scope();
        self.solver.enter_scope();
        self.solver.counts.ticks += kept.len() as u64 + 50;
        [self.in_scope].into_iter().chain(kept).for_each(|lit| self.solver.fix(lit));
        let vars: Vec<Var> = (0..self.solver.assignment().var_count() as u32).map(Var).collect();
        self.solver.restrict_decisions(&vars);
        let sums = self.current.as_ref().map_or_else(Vec::new, |current| current.sums.clone());
        let last_conflict = self.solver.counts.conflicts.saturating_add(conflicts);
        self.subproblem = Some(Subproblem { purpose, began_at, last_conflict, sums });
    }

    /// Allows only models that are no worse than `sums` at any priority before one, and at that one better by `gain`.
    fn limit(&mut self, sums: &[i64], priority: usize, gain: i64) {
        for (index, (objective, sum)) in self.atom_map.objectives.iter().zip(sums).enumerate().take(priority + 1) {
            let cost = objective.offset + sum - if index == priority { gain } else { 0 };
            limit_costs(&[cost], slice::from_ref(objective), &mut self.solver);
        }
    }

    fn start_neighbourhood(&mut self) {
        let (Some((neighbourhoods, bandit)), Some(current)) = (&mut self.neighbourhoods, &self.current) else { return };
        let (arm, orders) = (bandit.pull(), &self.atom_map.schedule.orders);
        let ((selection, kept), size) = bandit.draw_parameters(arm, 1.0, &mut self.random);
        neighbourhoods.select(selection, size, current, &self.atom_map, &mut self.random);
        let (lits, bounds) = match kept {
            Kept::Orders => (neighbourhoods.kept_orders(current, orders).collect(), Vec::new()),
            Kept::Values | Kept::UpperBounds => {
                (Vec::new(), neighbourhoods.kept_bounds(current, matches!(kept, Kept::Values)))
            }
        };
        self.solver.counts.ticks +=
            (4 * neighbourhoods.candidates.len() + orders.len() + current.lits.len() / 2) as u64;
        // Most better models lie beyond a plateau, which a search that is not guided crosses.
        let is_sideways = self.random.random_bool(0.5);
        for &lit in &current.lits {
            self.solver.set_phase(if is_sideways && self.random.random_ratio(1, 4) { !lit } else { lit });
        }
        integer::begin(&mut self.solver, false);
        if !is_sideways {
            integer::set_best(&mut self.solver, &current.values);
        }
        let sums = current.sums.clone();
        self.enter(Purpose::Neighbourhood(arm), lits, SUBPROBLEM_CONFLICTS);
        integer::restrict(&mut self.solver, &bounds);
        let priority = self.random.random_range(0..sums.len());
        self.limit(&sums, if is_sideways { sums.len() - 1 } else { priority }, (!is_sideways).into());
    }

    /// Makes the solver's model the current solution, unless that is better. Returns whether it is the best so far.
    fn take_model(&mut self) -> bool {
        let objectives = self.atom_map.objectives.iter().filter(|_| self.optimises);
        let sums: Vec<i64> = objectives.map(|objective| objective.sum_in(&self.solver)).collect();
        let (assignment, values) = (self.solver.assignment(), integer::values(&self.solver));
        let is_best = self.best.as_ref().is_none_or(|best| sums < best.sums);
        if is_best {
            let atoms = self.atom_map.true_atoms(|lit| assignment.is_true(lit));
            self.best = Some(Incumbent { atoms, values: values.clone(), sums: sums.clone(), attachments: None });
        }
        if self.current.as_ref().is_none_or(|current| sums <= current.sums) {
            let vars = (0..assignment.var_count() as u32).map(Var);
            let lits = vars.map(|var| var.lit(assignment.is_true(var.lit(true)))).collect();
            self.current = Some(Solution { values, lits, sums });
        }
        self.solver.counts.ticks += self.solver.assignment().var_count() as u64 / 4;
        is_best
    }

    /// Searches a little in the present subproblem. Returns whether it has a new best model.
    fn search(&mut self, subproblem: Subproblem) -> bool {
        let outcome = self.solver.search(self.solver.counts.ticks + TICKS_PER_CHECK);
        let is_best = outcome == Outcome::Total && self.take_model();
        let is_over = match (&outcome, subproblem.purpose) {
            (Outcome::Exhausted, _) => true,
            (Outcome::Total, Purpose::Neighbourhood(_)) => {
                let sums = self.current.as_ref().map_or_else(Vec::new, |current| current.sums.clone());
                integer::keep_best(&mut self.solver);
                let priority = self.random.random_range(0..sums.len());
                self.limit(&sums, priority, 1);
                // Each model of a long descent costs as much as a conflict.
                self.solver.counts.conflicts += 1;
                false
            }
            (Outcome::Total, _) => true,
            _ => self.solver.counts.conflicts >= subproblem.last_conflict,
        };
        if is_over {
            self.end(&subproblem, outcome == Outcome::Exhausted, is_best);
        } else {
            self.subproblem = Some(subproblem);
        }
        is_best
    }

    fn end(&mut self, subproblem: &Subproblem, is_exhausted: bool, is_best: bool) {
        let ticks = self.solver.counts.ticks - subproblem.began_at;
        match (subproblem.purpose, &mut self.neighbourhoods, &mut self.tabu) {
            (Purpose::Neighbourhood(arm), Some((neighbourhoods, bandit)), _) => {
                let has_improved = self.current.as_ref().is_some_and(|current| current.sums < subproblem.sums);
                bandit.record(arm, ticks, has_improved, is_exhausted, neighbourhoods.candidates.len());
                self.clock.charge(ticks);
                self.counts.neighbourhoods += 1;
                self.counts.improvements += u64::from(has_improved);
                if has_improved {
                    self.tell_tabu();
                }
            }
            (Purpose::Confirmation, _, Some(tabu)) => {
                tabu.record_confirmation(ticks, is_best);
                self.counts.confirmed += u64::from(is_best);
            }
            _ => self.tell_tabu(),
        }
    }
}

impl Engine for Reorder {
    fn work(&mut self, ticks: u64) -> Step {
        let until = self.ticks() + ticks;
        while self.ticks() < until {
            let may_keep = self.neighbourhoods.is_some() && self.current.is_some();
            if let Some(subproblem) = self.subproblem.take() {
                if self.search(subproblem) {
                    return Step::Model;
                }
            } else if self
                .tabu
                .as_ref()
                .is_some_and(|tabu| !may_keep || scheduler::next([&tabu.clock, &self.clock]) == 0)
            {
                self.run_tabu(until - self.ticks());
            } else if may_keep {
                self.start_neighbourhood();
            } else {
                // It waits for a first model, and its turn goes to the others.
                self.solver.counts.ticks += until - self.ticks();
            }
        }
        Step::Paused
    }

    fn found(&self) -> Found {
        let found =
            |best: &Incumbent| Found { atoms: best.atoms.clone(), values: best.values.clone(), ..Found::default() };
        self.best.as_ref().map(found).unwrap_or_default()
    }

    fn ticks(&self) -> u64 {
        self.solver.counts.ticks + self.tabu.as_ref().map_or(0, |tabu| tabu.search.ticks())
    }

    fn incumbent(&self) -> Option<Incumbent> {
        self.best.clone().filter(|_| self.optimises)
    }

    fn improve_on(&mut self, model: &Incumbent) {
        if self.best.as_ref().is_none_or(|best| model.sums < best.sums) {
            self.best = Some(model.clone());
            self.enter(Purpose::Adoption, self.atom_map.lits_in(&model.atoms).collect(), u64::MAX);
            let all = (1..).map(|var| integer::View(2 * var)).zip(&model.values);
            let bounds = all.flat_map(|(view, &value)| {
                [integer::Bound::at_least, integer::Bound::at_most].map(|bound| bound(view, value))
            });
            integer::restrict(&mut self.solver, &bounds.collect::<Vec<_>>());
        }
    }

    fn statistics(&self, into: &mut Statistics) {
        into.add("reorder.neighbourhoods", self.counts.neighbourhoods as f64);
        into.add("reorder.improvements", self.counts.improvements as f64);
        into.add("reorder.tabu_moves", self.tabu.as_ref().map_or(0, |tabu| tabu.search.moves) as f64);
        into.add("reorder.tabu_models", self.counts.confirmed as f64);
    }

    fn memory(&self) -> usize {
        let tabu = self.tabu.as_ref().map_or(0, |tabu| tabu.search.memory());
        self.solver.memory() + tabu + self.neighbourhoods.as_ref().map_or(0, |it| it.0.memory())
    }
}

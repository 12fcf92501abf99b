//! Large-neighbourhood search: keep most guesses of a model, and search the rest exactly for the cheapest other one.
//!
//! Each subproblem is a scope of a cdcl solver, so whatever it finds is a stable model. It proves nothing.

mod annealing;
mod bandit;
mod bound;
mod graph;
mod greedy;
mod neighbourhood;
mod pheromone;
mod region;
mod solution;

use std::sync::Arc;

use self::annealing::Annealing;
pub(super) use self::bandit::Bandit;
use self::bound::Bound;
pub use self::graph::{ConstraintGraph, guessed_atoms, guessed_atoms_from};
pub use self::greedy::Greedy;
use self::neighbourhood::{Neighbourhood, Operator, View};
pub use self::pheromone::Pheromone;
use self::region::Region;
use self::solution::Solution;
use crate::engine::compile::{AtomMap, Compiled, Incumbent};
use crate::engine::features::{Feature, Honours};
use crate::engine::sat::{Config, Lit, Outcome, Solver, Var};
use crate::engine::{Engine, Found, Goal, Random, Step};

pub(crate) const HONOURS: Honours = Honours(&[
    &[Feature::Goal(Goal::Optimise), Feature::LexicographicBound, Feature::Heuristic],
    &[Feature::HeadCycles, Feature::Edges, Feature::Theories],
]);

/// Each with whether it keeps the false guesses too. Otherwise it keeps only what the true ones exclude.
const KINDS: [(Operator, bool); 7] = [
    (Operator::FromCost, false),
    (Operator::FromAnywhere, false),
    (Operator::ByPheromone, false),
    (Operator::Contiguous, false),
    (Operator::Uniform, false),
    (Operator::FromCost, true),
    (Operator::FromAnywhere, true),
];
/// A subproblem may search for so many conflicts,
const SUBPROBLEM_CONFLICTS: u64 = 6;
/// and beyond those for so many times the work that it took to set up.
const SEARCH_PER_SETUP: f64 = 1.0;
/// A region is so many times as large as a neighbourhood,
const REGION_SIZE: f64 = 10.0;
/// and is worked on for so many times the ticks that it took to set up.
const REGION_WORK: u64 = 8;
/// A subproblem with more open terms is skipped: its set-up is one long step, and a few conflicts would not improve it.
const MOST_OPEN_TERMS: usize = 50_000;
const FIRST_BUILD_CONFLICTS: u64 = 200;
const PHEROMONE_KEPT: f32 = 0.97;
const LEAST_PHEROMONE: f32 = 0.01;

/// The search of the innermost scope.
struct Subproblem {
    /// There is none where it builds or completes a model to start from.
    bound: Option<Bound>,
    open: Vec<Var>,
    /// The values of the open variables in the best model so far.
    found: Option<Vec<Lit>>,
    /// It ends once both of these counts are reached.
    last_tick: u64,
    last_conflict: u64,
}

/// The subproblems of one arm in one region, which is the outer scope.
struct Episode {
    arm: usize,
    region: Region,
    last_tick: u64,
    /// The work up to this tick is recorded for the arm.
    recorded: u64,
}

pub struct Lns {
    atom_map: Arc<AtomMap>,
    graph: Arc<ConstraintGraph>,
    solver: Solver,
    random: Random,
    whole: Region,
    episode: Option<Episode>,
    subproblem: Option<Subproblem>,
    /// The current solution, and the best so far.
    current: Solution,
    best: Solution,
    best_sums: Option<Vec<i64>>,
    pheromone: Pheromone,
    neighbourhood: Neighbourhood,
    bandit: Bandit<(Operator, bool)>,
    annealing: Annealing,
    build_conflicts: u64,
}

impl Lns {
    /// Takes a solver that is settled under the root assumptions, and not contradictory.
    pub fn new(compiled: &Compiled, mut solver: Solver, graph: Arc<ConstraintGraph>, random: Random) -> Self {
        solver.configure(Config::SHORT_SEARCHES);
        let vars: Vec<Var> = (0..graph.var_count() as u32).map(Var).collect();
        Self {
            atom_map: compiled.atom_map.clone(),
            pheromone: Pheromone::new(graph.var_count(), LEAST_PHEROMONE),
            whole: Region::new(solver.restrict_decisions(&vars), &graph),
            graph,
            solver,
            random,
            episode: None,
            subproblem: None,
            current: Solution::default(),
            best: Solution::default(),
            best_sums: None,
            neighbourhood: Neighbourhood::default(),
            bandit: Bandit::new(KINDS),
            annealing: Annealing::default(),
            build_conflicts: FIRST_BUILD_CONFLICTS,
        }
    }

    /// The values of the guesses in the best model so far.
    pub fn best_guesses(&self) -> Option<Vec<Lit>> {
        (self.best_sums.is_some() && !self.is_building()).then(|| self.whole.values(&self.best, true))
    }

    /// Forgets its best model, and seeks one near `decisions` for so many `conflicts`.
    pub fn build(&mut self, decisions: Vec<Lit>, conflicts: u64) {
        while self.solver.leave_scope() {}
        self.solver.enter_scope();
        self.solver.restrict_decisions(&self.whole.vars);
        self.solver.set_guiding_path(decisions);
        let last_conflict = self.solver.counts.conflicts.saturating_add(conflicts);
        self.subproblem = Some(Subproblem { bound: None, open: Vec::new(), found: None, last_tick: 0, last_conflict });
        (self.episode, self.best_sums) = (None, None);
    }

    pub fn is_building(&self) -> bool {
        self.subproblem.as_ref().is_some_and(|subproblem| subproblem.bound.is_none())
    }

    /// Works on one subproblem until that ends or its ticks reach `until`. Returns whether it has a new best.
    pub fn improve(&mut self, until: u64) -> bool {
        if self.subproblem.is_none() && self.best_sums.is_none() {
            let decisions = Greedy::new(&self.graph, true).draw(&self.graph, &self.pheromone, &mut self.random);
            self.solver.counts.ticks += 4 * decisions.len() as u64;
            self.build(decisions, self.build_conflicts);
            self.build_conflicts = self.build_conflicts.saturating_add(self.build_conflicts / 2);
        }
        let mut subproblem = self.subproblem.take().unwrap_or_else(|| self.start_subproblem());
        let Some(exhausted) = self.search(&mut subproblem, until) else {
            self.subproblem = Some(subproblem);
            return false;
        };
        self.solver.leave_scope();
        self.end_subproblem(&subproblem, exhausted)
    }

    fn start_episode(&mut self) -> Episode {
        self.solver.leave_scope();
        let started = self.ticks();
        self.pheromone.evaporate(&self.whole.guesses, PHEROMONE_KEPT, LEAST_PHEROMONE);
        if self.annealing.is_over() {
            self.current.clone_from(&self.best);
            let weights = self.whole.terms.iter().filter(|term| self.best.holds(term.0)).map(|term| term.1);
            self.annealing.start_cycle(&mut weights.collect::<Vec<_>>(), self.whole.values(&self.best, false).len());
        }
        let (arm, whole) = (self.bandit.pull(), std::mem::take(&mut self.whole));
        let region = self.narrow(&whole, arm, REGION_SIZE);
        self.whole = whole;
        Episode { arm, region, last_tick: self.ticks() + REGION_WORK * (self.ticks() - started), recorded: started }
    }

    /// Enters a scope in which only a neighbourhood of `outer` is open, `scale` times as large as the arm's.
    fn narrow(&mut self, outer: &Region, arm: usize, scale: f64) -> Region {
        let ((operator, keeps_all), size) = self.bandit.draw_parameters(arm, scale, &mut self.random);
        let (graph, solution, pheromone) = (&*self.graph, &self.current, &self.pheromone);
        let (kept, assignment) = (&outer.values(solution, keeps_all), self.solver.assignment());
        let view = View { graph, solution, pheromone, region: outer, assignment, kept, keeps_all };
        self.neighbourhood.draw(operator, size, view, &mut self.random);
        self.solver.counts.ticks += std::mem::take(&mut self.neighbourhood.ticks) + outer.vars.len() as u64 / 4 + 50;
        self.solver.enter_scope();
        kept.iter().filter(|lit| !self.neighbourhood.is_free(lit.var())).for_each(|&lit| self.solver.fix(lit));
        self.solver.propagate();
        Region::new(self.solver.restrict_decisions(&outer.vars), graph)
    }

    fn start_subproblem(&mut self) -> Subproblem {
        let episode = self
            .episode
            .take()
            .filter(|episode| self.ticks() < episode.last_tick)
            .unwrap_or_else(|| self.start_episode());
        let started = self.ticks();
        let open = self.narrow(&episode.region, episode.arm, 1.0);
        // Another subproblem could do no more than one that has the whole region.
        self.episode = Some(Episode {
            last_tick: if open.vars.len() < episode.region.vars.len() { episode.last_tick } else { 0 },
            ..episode
        });
        let (graph, current, solver) = (&*self.graph, &self.current, &mut self.solver);
        if open.terms.len() > MOST_OPEN_TERMS {
            let bound = Some(Bound::new(Vec::new(), 0, graph, solver));
            return Subproblem { bound, open: Vec::new(), found: None, last_tick: 0, last_conflict: 0 };
        }
        open.vars.iter().for_each(|&var| solver.set_phase(current.lit(var)));
        solver.counts.ticks += (open.terms.len() + open.guesses.len()) as u64;
        solver.set_guiding_path(open.cheapest_first(current, graph, &mut self.random));
        let most = open.cost(current) + self.annealing.allowed_worsening(&mut self.random);
        solver.add_clause(&open.guesses.iter().map(|lit| !current.lit(lit.var())).collect::<Vec<_>>());
        let (bound, counts) = (Some(Bound::new(open.terms, most, graph, solver)), solver.counts);
        let last_tick = counts.ticks + (SEARCH_PER_SETUP * (counts.ticks - started) as f64) as u64;
        Subproblem {
            bound,
            open: open.vars,
            found: None,
            last_tick,
            last_conflict: counts.conflicts + SUBPROBLEM_CONFLICTS,
        }
    }

    /// Once the subproblem is over, returns whether it has searched its whole neighbourhood.
    fn search(&mut self, subproblem: &mut Subproblem, until: u64) -> Option<bool> {
        /// How often it looks whether the subproblem's conflicts are used up.
        const TICKS_PER_CHECK: u64 = 1000;
        // The pauses do not depend on `until`, so neither does the run.
        while self.ticks() < until {
            if self.ticks() >= subproblem.last_tick && self.solver.counts.conflicts >= subproblem.last_conflict {
                return Some(false);
            }
            let pause = self.ticks() + TICKS_PER_CHECK;
            match self.solver.search(pause) {
                Outcome::Exhausted => return Some(true),
                Outcome::Total => {
                    let assignment = self.solver.assignment();
                    subproblem.found =
                        Some(subproblem.open.iter().map(|var| var.lit(assignment.is_true(var.lit(true)))).collect());
                    let Some(bound) = &mut subproblem.bound else {
                        self.current = Solution::new(assignment.lits(), &self.graph);
                        return Some(true);
                    };
                    bound.undercut(&mut self.solver);
                }
                _ => {}
            }
        }
        None
    }

    /// Moves to what the subproblem has found, and returns whether that is the best so far.
    fn end_subproblem(&mut self, subproblem: &Subproblem, exhausted: bool) -> bool {
        let (before, now) = (self.current.cost, self.ticks());
        subproblem.found.iter().for_each(|lits| self.current.change(lits, &self.graph));
        if let Some(episode) = &mut self.episode {
            let (improved, ticks) = (self.current.cost < before, now - std::mem::replace(&mut episode.recorded, now));
            self.bandit.record(episode.arm, ticks, improved, exhausted, self.whole.guesses.len());
            if improved {
                self.pheromone.deposit(episode.region.values(&self.current, false).into_iter(), 1.0, f32::MAX);
            }
        }
        if subproblem.found.is_none() || subproblem.bound.is_some() && self.current.cost > self.best.cost {
            return false;
        }
        self.solver.counts.ticks += self.whole.vars.len() as u64 / 16;
        let sums = self.current.sums(&self.atom_map.objectives);
        let order = self.best_sums.as_ref().map_or(std::cmp::Ordering::Less, |best| sums.cmp(best));
        if order.is_le() {
            self.best.clone_from(&self.current);
            self.best_sums = Some(sums);
        }
        order.is_lt()
    }
}

impl Engine for Lns {
    fn work(&mut self, ticks: u64) -> Step {
        let until = self.ticks() + ticks;
        while self.ticks() < until {
            if self.improve(until) {
                return Step::Model;
            }
        }
        Step::Paused
    }

    fn found(&self) -> Found {
        Found { atoms: self.atom_map.true_atoms(|lit| self.best.holds(lit)), ..Found::default() }
    }

    fn ticks(&self) -> u64 {
        self.solver.counts.ticks
    }

    fn incumbent(&self) -> Option<Incumbent> {
        Some(Incumbent {
            sums: self.best_sums.clone()?,
            atoms: self.found().atoms,
            values: Vec::new(),
            attachments: None,
        })
    }

    fn improve_on(&mut self, model: &Incumbent) {
        if self.best_sums.as_ref().is_none_or(|best| model.sums < *best) {
            self.build(self.atom_map.lits_in(&model.atoms).collect(), u64::MAX);
            self.best_sums = Some(model.sums.clone());
        }
    }

    fn memory(&self) -> usize {
        let tables = self.graph.memory() + self.pheromone.memory() + 16 * self.graph.var_count();
        tables + self.solver.memory()
    }
}

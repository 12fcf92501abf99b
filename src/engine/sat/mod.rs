//! The conflict-driven core: clauses and weight constraints over variables, and a [`Propagator`] for anything else.
//! Each technique has a file; this one has the state, and `search` the loop that ties them together.

mod access;
mod analyze;
mod assignment;
mod clauses;
mod config;
mod constraints;
mod decide;
mod decompose;
mod domain;
mod eliminate;
mod exchange;
mod guiding_path;
mod integrate;
pub mod linear;
mod lit;
mod load;
mod lucky;
mod minimize;
mod order;
mod phases;
mod probe;
mod propagate;
mod propagator;
mod propagators;
mod reduce;
mod restart;
mod root_assumptions;
mod scope;
mod search;
mod short_jumps;
mod table;
mod template;
#[cfg(test)]
mod tests;
mod trail;
mod watches;
mod weights;

pub use self::assignment::Assignment;
pub use self::config::Config;
pub use self::domain::Modifier;
pub use self::lit::{Lit, Var};
pub use self::order::Order;
pub use self::propagator::{Attachments, Check, Control, Propagator};
pub use self::restart::luby;
pub use self::root_assumptions::BASE;
pub use self::search::Outcome;
pub use self::template::{Problem, Template};
use self::trail::Trail;
pub use self::weights::WeightRef;

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub ticks: u64,
    pub decisions: u64,
    pub conflicts: u64,
    pub propagations: u64,
    pub restarts: u64,
    pub reductions: u64,
    pub rephases: u64,
    pub learnt_literals: u64,
    pub short_jumps: u64,
    pub probed: u64,
    pub eliminated: u64,
    pub blocked: u64,
    /// The clauses that weight constraints have turned into.
    pub sum_clauses: u64,
    pub minimality_checks: u64,
    /// The searches for unfounded sets that the core of an earlier one has made needless.
    pub minimality_hits: u64,
    /// Among the edges of `#edge` statements.
    pub cycles: u64,
    pub edges_implied: u64,
    /// Those of lazy constraints that were unit or false.
    pub lazy_instances: u64,
    /// Those of shared sums whose literals their propagator has set.
    pub passed_bounds: u64,
}

/// When the periodic jobs run next: `simplify` and `probe` in ticks, the others in conflicts.
#[derive(Clone, Copy, Default)]
struct Due {
    reduce: u64,
    rephase: u64,
    /// The next look at the weight constraints.
    review: u64,
    simplify: u64,
    probe: u64,
    decompose: bool,
}

#[derive(Clone)]
pub struct Solver {
    trail: Trail,
    watches: watches::Watches,
    clauses: clauses::ClauseArena,
    weights: weights::Weights,
    propagators: propagators::Propagators,
    domain: Option<domain::Domain>,
    analysis: analyze::Analysis,
    order: order::Order,
    phases: phases::Phases,
    randomness: Option<decide::Randomness>,
    restarts: restart::Restarts,
    probing: probe::Probing,
    elimination: eliminate::Elimination,
    guiding_path: guiding_path::GuidingPath,
    lucky: lucky::Lucky,
    exchange: exchange::Exchange,
    scopes: Vec<scope::Scope>,
    pub counts: Counts,
    config: Config,
    due: Due,
    /// The false clause of the last conflict.
    conflict: Vec<Lit>,
    /// How many literals came before its level.
    consistent_len: usize,
    short_jumps: short_jumps::ShortJumps,
    /// No clause before this one is learnt.
    first_learnt: clauses::ClauseRef,
    /// The clause from the last call of `narrow`.
    narrowing: Option<clauses::ClauseRef>,
    /// How many literals were fixed at the last simplification.
    simplified_for: usize,
    /// What this search takes for granted. They make up level 1, so that level 0 stays true for later searches.
    root_assumptions: Vec<Lit>,
    /// The root assumptions that cannot hold together, once they are refuted.
    failed: Vec<Lit>,
    /// Decided next, one to a level.
    assumptions: Vec<Lit>,
    /// The levels up to this one hold flipped decisions, which stand for searched subtrees. No backjump or restart
    /// goes below it (Gebser, Kaufmann, Neumann and Schaub, 2007).
    backtrack_level: u32,
    /// Unit clauses that were learnt while the backtrack level, or the length of the jump, kept them from level 0.
    late_units: Vec<Lit>,
    /// Nothing is left to search under the root assumptions.
    finished: bool,
    /// The constraints have no model, whatever the root assumptions.
    contradictory: bool,
}

impl Solver {
    /// A solver without constraints. The count includes the constant variable 0.
    pub fn new(var_count: usize) -> Self {
        let mut solver = Self {
            trail: Trail::default(),
            watches: Default::default(),
            clauses: Default::default(),
            weights: Default::default(),
            propagators: Default::default(),
            domain: None,
            analysis: Default::default(),
            order: Default::default(),
            phases: Default::default(),
            randomness: None,
            restarts: Default::default(),
            probing: Default::default(),
            elimination: Default::default(),
            guiding_path: Default::default(),
            lucky: Default::default(),
            exchange: Default::default(),
            scopes: Vec::new(),
            counts: Counts::default(),
            config: Config::PLAIN,
            due: Due::default(),
            conflict: Vec::new(),
            consistent_len: 1,
            short_jumps: Default::default(),
            first_learnt: clauses::ClauseRef(0),
            narrowing: None,
            simplified_for: 1,
            assumptions: Vec::new(),
            backtrack_level: 0,
            late_units: Vec::new(),
            finished: false,
            contradictory: false,
            root_assumptions: Vec::new(),
            failed: Vec::new(),
        };
        solver.configure(solver.config);
        solver.grow(var_count.max(1));
        solver.trail.assign(Lit::TRUE, trail::Reason::None);
        solver
    }

    pub fn configure(&mut self, config: Config) {
        let (reduce, probe) = (2 * config.reduce, config.ticks_per_byte * self.clause_bytes() as u64 / 2);
        self.due = Due { reduce, rephase: config.rephase, review: reduce, probe, ..Due::default() };
        self.config = config;
        self.restarts.start_with(0, &config);
    }

    /// Makes it search otherwise than the solvers with other numbers.
    pub fn diversify(&mut self, number: u64) {
        self.restarts.start_with(number as usize + 1, &self.config);
        if number % 4 >= 2 {
            self.config.luby_unit = self.config.luby_unit.div_ceil(8);
        }
    }

    /// How many decision levels the learnt clauses span, on average.
    pub fn mean_glue(&self) -> f64 {
        self.restarts.mean_glue()
    }

    #[inline]
    pub fn assignment(&self) -> Assignment<'_> {
        Assignment(&self.trail)
    }

    /// How many variables had no value before the level of the last conflict.
    pub fn open_at_last_conflict(&self) -> usize {
        self.trail.var_count() - self.consistent_len
    }

    /// Whether `lit` holds in the best model, or else in the longest assignment without a conflict.
    pub fn is_true_at_best(&self, lit: Lit) -> bool {
        match self.assignment().at_root(lit) {
            Lit::TRUE => true,
            Lit::FALSE => false,
            _ => self.phases.best(lit.var()) == lit,
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.finished || self.contradictory
    }

    pub fn clause_bytes(&self) -> usize {
        self.watches.memory() + self.clauses.memory()
    }

    pub fn memory(&self) -> usize {
        let constraints = self.clause_bytes() + self.weights.memory() + self.elimination.memory();
        constraints + self.propagators.memory() + self.trail.memory() + self.order.memory() + self.phases.memory()
    }
}

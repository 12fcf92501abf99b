//! Makes an unsatisfiable core smaller, by trying it without each of its members for a moment. A member that is not
//! needed would let the search spend the core's slack in the wrong place, and learn that again and again.

use rustc_hash::FxHashSet;

use crate::engine::sat::{Lit, Solver};

const TICKS_PER_TRY: u64 = 20_000;
/// After so many tries in a row that have failed, the rest is kept untried.
const MOST_FAILURES: u32 = 20;

pub struct Shrinking {
    kept: Vec<Lit>,
    /// The last one is left out at present.
    untried: Vec<Lit>,
    failures: u32,
    ticks_per_try: u64,
    /// The tick at which the present try has failed.
    pub deadline: u64,
}

impl Shrinking {
    /// The effort is shared among so many `cores` that were found together.
    pub fn new(core: Vec<Lit>, cores: usize) -> Self {
        let ticks_per_try = TICKS_PER_TRY / cores as u64;
        Self { kept: Vec::new(), untried: core, failures: 0, ticks_per_try, deadline: 0 }
    }

    /// Sets the solver to the next try, or returns the core if there is none.
    pub fn next_try(&mut self, solver: &mut Solver) -> Option<Vec<Lit>> {
        let mut core = [&self.kept[..], &self.untried].concat();
        if self.untried.is_empty() || core.len() == 1 || self.failures >= MOST_FAILURES {
            return Some(core);
        }
        core.pop();
        self.deadline = solver.counts.ticks + self.ticks_per_try + 10 * core.len() as u64;
        solver.assume(core);
        None
    }

    pub fn succeed(&mut self, smaller: &[Lit]) {
        let smaller: FxHashSet<Lit> = smaller.iter().copied().collect();
        self.kept.retain(|lit| smaller.contains(lit));
        self.untried.retain(|lit| smaller.contains(lit));
        self.failures = 0;
    }

    pub fn fail(&mut self) {
        self.kept.extend(self.untried.pop());
        self.failures += 1;
    }
}

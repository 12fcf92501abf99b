//! The minimality check for components with head cycles, where unfounded sets are hard to find.
//!
//! For a total assignment, a second search looks for a proper subset of a component's true atoms that still
//! satisfies the reduct. What such a subset leaves out is unfounded, and gives a clause that refutes the assignment.
//! That clause names each rule which the subset violates and whose body is false now. So once there is a subset, the
//! search goes on for one that satisfies many of those rules too: the clause then refutes many more assignments.

mod subsets;

use self::subsets::Subsets;
use crate::engine::sat::Lit;
use crate::engine::sat::{Outcome, Solver, Trail};
use crate::engine::theory::loops::{Loops, Node};

/// How many conflicts a better subset is worth.
const CONFLICTS_TO_IMPROVE: u64 = 100;

pub enum Verdict {
    Paused,
    Minimal,
    /// A clause that follows from the program and is false now.
    Refuted(Vec<Lit>),
}

#[derive(Clone, Copy, Default)]
enum Stage {
    #[default]
    Idle,
    Seeking,
    /// A subset is known to exist. At this conflict count, any will do.
    Improving(u64),
}

#[derive(Default)]
pub struct Minimality {
    /// With the number of nodes that the loops had when it was built.
    subsets: Option<(usize, Box<Subsets>)>,
    stage: Stage,
    pub checks: u64,
}

impl Minimality {
    /// Goes on checking the solver's total assignment, on the solver's ticks. Returns whether it is a stable model.
    /// If it is none, the solver learns why.
    pub fn confirm(&mut self, loops: &Loops, solver: &mut Solver, until: u64) -> bool {
        let mut ticks = solver.counts.ticks;
        let verdict = self.check(loops, solver.trail(), &mut ticks, until);
        solver.counts.ticks = ticks;
        let is_minimal = matches!(verdict, Verdict::Minimal);
        if let Verdict::Refuted(clause) = verdict {
            solver.refute(clause);
        }
        is_minimal
    }

    /// Goes on checking the total assignment `model`, adding its work to `ticks` until that reaches `until`.
    pub fn check(&mut self, loops: &Loops, model: &Trail, ticks: &mut u64, until: u64) -> Verdict {
        if loops.head_cycles.len() == 0 {
            return Verdict::Minimal;
        }
        self.subsets.take_if(|built| built.0 != loops.lits.len());
        let unbuilt = || (loops.lits.len(), Box::new(Subsets::new(loops, model.var_count())));
        let (_, subsets) = self.subsets.get_or_insert_with(unbuilt);
        if !subsets.build(loops, ticks, until) {
            return Verdict::Paused;
        }
        loop {
            let before = subsets.solver.counts.ticks;
            match self.stage {
                Stage::Idle => {
                    subsets.begin(loops, model);
                    (self.stage, self.checks) = (Stage::Seeking, self.checks + 1);
                }
                Stage::Improving(last) if subsets.solver.counts.conflicts >= last => subsets.solver.steer(&[]),
                _ => {}
            }
            let outcome = subsets.solver.search(before.saturating_add(until.saturating_sub(*ticks).max(1)));
            *ticks += subsets.solver.counts.ticks - before;
            match (outcome, self.stage) {
                (Outcome::Exhausted, _) => {
                    self.stage = Stage::Idle;
                    return Verdict::Minimal;
                }
                (Outcome::Total, Stage::Seeking) => {
                    self.stage = Stage::Improving(subsets.solver.counts.conflicts + CONFLICTS_TO_IMPROVE);
                    subsets.wish_for_false_rules(model);
                }
                (Outcome::Total, _) => {
                    self.stage = Stage::Idle;
                    return Verdict::Refuted(refutation(subsets, loops, model));
                }
                _ if *ticks >= until => return Verdict::Paused,
                _ => {}
            }
        }
    }

    /// Forgets a check in progress, because its assignment is gone.
    pub fn abandon(&mut self) {
        self.stage = Stage::Idle;
    }

    pub fn memory(&self) -> usize {
        self.subsets.as_ref().map_or(0, |built| built.1.memory())
    }
}

/// The part of the unfounded set in any one component is unfounded by itself.
fn refutation(subsets: &Subsets, loops: &Loops, model: &Trail) -> Vec<Lit> {
    let is_left_out = |node: Node| subsets.is_left_out(node);
    let component = loops.head_cycles.iter().find(|nodes| nodes.iter().any(|&node| is_left_out(node)));
    let unfounded: Vec<Node> =
        component.unwrap_or_default().iter().copied().filter(|&node| is_left_out(node)).collect();
    let lits = unfounded.iter().map(|node| !loops.lits[node.index()]);
    let mut clause = Vec::from_iter(lits.min_by_key(|lit| model.of(lit.var()).position));
    loops.explain(&unfounded, is_left_out, model, &mut clause);
    clause
}

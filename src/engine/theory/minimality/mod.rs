//! The minimality check for components with head cycles, where unfounded sets are hard to find.
//!
//! For a total assignment, a second search looks for a proper subset of a component's true atoms that still
//! satisfies the reduct. What such a subset leaves out is unfounded, and gives a clause that refutes the assignment.
//! That clause names each rule which the subset violates and whose body is false now. So once there is a subset, the
//! search goes on for one that satisfies many of those rules too: the clause then refutes many more assignments.
//!
//! Partial assignments are not checked: that saves few conflicts, and takes up to half as long again.

mod subsets;

use std::sync::Arc;

use self::subsets::Subsets;
use super::loops::{Loops, Node};
use crate::engine::sat::{Assignment, Check, Control, Lit, Outcome, Propagator};
use crate::runtime::Budget;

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

pub struct Minimality {
    loops: Arc<Loops>,
    /// It is built for the first check.
    subsets: Option<Box<Subsets>>,
    stage: Stage,
    checks: u64,
}

impl Minimality {
    pub fn new(loops: Arc<Loops>) -> Self {
        Self { loops, subsets: None, stage: Stage::Idle, checks: 0 }
    }

    /// Goes on checking the total assignment `model`, until the budget is used up.
    pub fn check_model(&mut self, model: Assignment, budget: &mut Budget) -> Verdict {
        let loops = &*self.loops;
        if loops.head_cycles.len() == 0 {
            return Verdict::Minimal;
        }
        let subsets = self.subsets.get_or_insert_with(|| Box::new(Subsets::new(loops, model.var_count())));
        if !subsets.build(loops, budget) {
            return Verdict::Paused;
        }
        loop {
            let before = subsets.solver.counts.ticks;
            match self.stage {
                Stage::Idle => {
                    subsets.begin(loops, model);
                    (self.stage, self.checks) = (Stage::Seeking, self.checks + 1);
                }
                Stage::Improving(last) if subsets.solver.counts.conflicts >= last => subsets.solver.set_heuristic(&[]),
                _ => {}
            }
            let outcome = subsets.solver.search(before.saturating_add(budget.left().max(1)));
            budget.spent += subsets.solver.counts.ticks - before;
            match (outcome, self.stage) {
                (Outcome::Exhausted, _) => {
                    self.stage = Stage::Idle;
                    return Verdict::Minimal;
                }
                (Outcome::Total, Stage::Seeking) => {
                    self.stage = Stage::Improving(subsets.solver.counts.conflicts + CONFLICTS_TO_IMPROVE);
                    subsets.prefer_false_rules(model);
                }
                (Outcome::Total, _) => {
                    self.stage = Stage::Idle;
                    return Verdict::Refuted(refutation(subsets, loops, model));
                }
                _ if budget.is_used_up() => return Verdict::Paused,
                _ => {}
            }
        }
    }
}

impl Propagator for Minimality {
    fn init(&mut self, control: &mut Control) {
        self.loops.all_lits().for_each(|lit| control.freeze(lit.var()));
    }

    fn undo(&mut self, _: usize) {
        self.stage = Stage::Idle;
    }

    fn check(&mut self, control: &mut Control) -> Check {
        let mut budget = Budget { spent: control.counts().ticks, until: control.until() };
        let verdict = self.check_model(control.assignment(), &mut budget);
        control.counts().ticks = budget.spent;
        control.counts().minimality_checks += std::mem::take(&mut self.checks);
        match verdict {
            Verdict::Paused => return Check::Paused,
            Verdict::Refuted(clause) => control.conflict(&clause),
            Verdict::Minimal => {}
        }
        Check::Done
    }

    fn fork(&self) -> Box<dyn Propagator> {
        Box::new(Self::new(self.loops.clone()))
    }

    fn memory(&self) -> usize {
        self.subsets.as_ref().map_or(0, |subsets| subsets.memory())
    }
}

/// The part of the unfounded set in any one component is unfounded by itself.
fn refutation(subsets: &Subsets, loops: &Loops, model: Assignment) -> Vec<Lit> {
    let is_left_out = |node: Node| subsets.is_left_out(node);
    let component = loops.head_cycles.iter().find(|nodes| nodes.iter().any(|&node| is_left_out(node)));
    let unfounded: Vec<Node> =
        component.unwrap_or_default().iter().copied().filter(|&node| is_left_out(node)).collect();
    let lits = unfounded.iter().map(|node| !loops.lits[node.index()]);
    let mut clause = Vec::from_iter(lits.min_by_key(|lit| model.of(lit.var()).position));
    loops.explain(&unfounded, is_left_out, model, &mut clause);
    clause
}

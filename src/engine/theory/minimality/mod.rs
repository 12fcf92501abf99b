//! The minimality check for components with head cycles, where unfounded sets are hard to find.
//!
//! For a total assignment, a second search looks for a proper subset of a component's true atoms that still
//! satisfies the reduct. What such a subset leaves out is unfounded, and gives a clause that refutes the assignment.
//! That clause names each rule which the subset violates and whose body is false now. So once there is a subset, the
//! search goes on for one that satisfies many of those rules too: the clause then refutes many more assignments.
//!
//! Each large component, and each group of small ones, has a solver of its own. It is asked only if one of its variables
//! has been assigned anew, and no core of an earlier search shows that there is no such subset.
//!
//! Partial assignments are not checked: that saves few conflicts, and takes up to half as long again.

mod cores;
mod groups;
mod subsets;

use std::sync::Arc;

use self::cores::Cores;
use self::groups::Groups;
use self::subsets::Subsets;
use super::loops::{Loops, Node};
use crate::engine::sat::{Assignment, Check, Control, Counts, Lit, Outcome, Propagator, Var};
use crate::options::Technique;
use crate::runtime::Budget;

/// How many conflicts a better subset is worth.
const CONFLICTS_TO_IMPROVE: u64 = 100;
/// A search of so many conflicts is too hard to be slowed down for a core.
const FEW_CONFLICTS: u64 = 1000;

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
    /// Since this conflict count.
    Seeking(u64),
    /// A subset is known to exist. At this conflict count, any will do.
    Improving(u64),
}

/// What is kept of one group from check to check.
struct Checker {
    subsets: Subsets,
    cores: Cores,
    /// Its last search has shown minimality, and soon. The next one probably does too, and then is worth a core.
    was_easily_minimal: bool,
}

pub struct Minimality {
    loops: Arc<Loops>,
    groups: Arc<Groups>,
    /// By group. Each is built for its first search.
    checkers: Vec<Option<Box<Checker>>>,
    /// The groups that have not been accepted with the values that their variables have now. The last is in `stage`.
    pending: Vec<u32>,
    is_pending: Vec<bool>,
    stage: Stage,
    uses_cores: bool,
    has_accepted: bool,
    changes: Vec<Lit>,
    checks: u64,
    hits: u64,
}

impl Minimality {
    pub fn new(loops: Arc<Loops>) -> Self {
        Self::of(Groups::new(&loops).into(), loops)
    }

    fn of(groups: Arc<Groups>, loops: Arc<Loops>) -> Self {
        let count = groups.nodes.len();
        Self {
            loops,
            groups,
            checkers: (0..count).map(|_| None).collect(),
            pending: (0..count as u32).rev().collect(),
            is_pending: vec![true; count],
            stage: Stage::Idle,
            uses_cores: true,
            has_accepted: false,
            changes: Vec::new(),
            checks: 0,
            hits: 0,
        }
    }

    /// The next assignment to check may differ from the last anywhere.
    pub fn start_over(&mut self) {
        self.pending = (0..self.checkers.len() as u32).rev().collect();
        self.is_pending.fill(true);
        self.stage = Stage::Idle;
    }

    /// Goes on checking the total assignment `model`, which has no unfounded loop, until the budget is used up.
    pub fn check_model(&mut self, model: Assignment, budget: &mut Budget) -> Verdict {
        while let Some(&group) = self.pending.last() {
            match self.check_group(group as usize, model, budget) {
                Verdict::Minimal => self.is_pending[group as usize] = false,
                other => return other,
            }
            self.pending.pop();
            if budget.is_used_up() && !self.pending.is_empty() {
                return Verdict::Paused;
            }
        }
        Verdict::Minimal
    }

    fn check_group(&mut self, group: usize, model: Assignment, budget: &mut Budget) -> Verdict {
        let (loops, is_idle) = (&*self.loops, matches!(self.stage, Stage::Idle));
        if is_idle && !self.groups.has_several_true_heads(group, loops, model, &mut budget.spent) {
            return Verdict::Minimal;
        }
        let new = || {
            let subsets = Subsets::new(self.groups.clone(), group);
            Box::new(Checker { subsets, cores: Cores::default(), was_easily_minimal: false })
        };
        let Checker { subsets, cores, was_easily_minimal } = &mut **self.checkers[group].get_or_insert_with(new);
        if !subsets.build(loops, budget) {
            return Verdict::Paused;
        } else if is_idle && cores.cover(model, &mut budget.spent) {
            self.hits += 1;
            return Verdict::Minimal;
        }
        loop {
            let Counts { ticks: before, conflicts, .. } = subsets.solver.counts;
            match self.stage {
                Stage::Idle => {
                    let wants_core = std::mem::take(was_easily_minimal) && self.uses_cores && cores.wants_more();
                    subsets.begin(loops, model, wants_core);
                    (self.stage, self.checks) = (Stage::Seeking(conflicts), self.checks + 1);
                }
                Stage::Improving(last) if conflicts >= last => subsets.solver.set_heuristic(&[]),
                _ => {}
            }
            let outcome = subsets.solver.search(before.saturating_add(budget.left().max(1)));
            budget.spent += subsets.solver.counts.ticks - before;
            let conflicts = subsets.solver.counts.conflicts;
            match (outcome, self.stage) {
                (Outcome::Exhausted, stage) => {
                    *was_easily_minimal = matches!(stage, Stage::Seeking(first) if conflicts - first < FEW_CONFLICTS);
                    if let Some(core) = subsets.core(loops, model) {
                        cores.add(core, self.groups.nodes[group].len());
                    }
                    self.stage = Stage::Idle;
                    return Verdict::Minimal;
                }
                (Outcome::Total, Stage::Seeking(_)) => {
                    self.stage = Stage::Improving(conflicts + CONFLICTS_TO_IMPROVE);
                    subsets.prefer_false_rules(model);
                }
                (Outcome::Total, _) => {
                    self.stage = Stage::Idle;
                    return Verdict::Refuted(refutation(subsets, (&self.groups, group), loops, model));
                }
                _ if budget.is_used_up() => return Verdict::Paused,
                _ => {}
            }
        }
    }
}

impl Propagator for Minimality {
    fn init(&mut self, control: &mut Control) {
        for var in (0..control.assignment().var_count() as u32).map(Var) {
            if !self.groups.readers(var).is_empty() {
                [true, false].into_iter().for_each(|value| control.watch(var.lit(value)));
            }
        }
    }

    fn undo(&mut self, _: usize) {
        self.stage = Stage::Idle;
    }

    fn check(&mut self, control: &mut Control) -> Check {
        control.take_changes(&mut self.changes);
        for &group in self.changes.iter().flat_map(|lit| self.groups.readers(lit.var())) {
            if !std::mem::replace(&mut self.is_pending[group as usize], true) {
                self.pending.push(group);
            }
        }
        self.uses_cores = control.uses(Technique::MinimalityCores);
        let mut budget = Budget { spent: control.counts().ticks, until: control.until() };
        let verdict = self.check_model(control.assignment(), &mut budget);
        control.counts().ticks = budget.spent;
        control.counts().minimality_checks += std::mem::take(&mut self.checks);
        control.counts().minimality_hits += std::mem::take(&mut self.hits);
        match verdict {
            Verdict::Paused => return Check::Paused,
            // An enumeration learns nothing from a conflict among its flipped decisions, and would meet this one again.
            Verdict::Refuted(clause) if self.has_accepted => _ = control.add_clause_now(&clause, true),
            Verdict::Refuted(clause) => control.conflict(&clause),
            Verdict::Minimal => self.has_accepted = true,
        }
        Check::Done
    }

    fn fork(&self) -> Box<dyn Propagator> {
        Box::new(Self::of(self.groups.clone(), self.loops.clone()))
    }

    fn memory(&self) -> usize {
        let of_checker = |it: &Checker| size_of::<Checker>() + it.subsets.memory() + it.cores.memory();
        self.groups.memory() + self.checkers.iter().filter_map(Option::as_deref).map(of_checker).sum::<usize>()
    }
}

/// The part of the unfounded set in any one component is unfounded by itself.
fn refutation(subsets: &Subsets, (groups, group): (&Groups, usize), loops: &Loops, model: Assignment) -> Vec<Lit> {
    let is_left_out = |node: Node| subsets.is_left_out(node);
    let mut components = groups.components(group, loops);
    let component = components.find(|nodes| nodes.iter().any(|&node| is_left_out(node)));
    let unfounded: Vec<Node> =
        component.unwrap_or_default().iter().copied().filter(|&node| is_left_out(node)).collect();
    let lits = unfounded.iter().map(|node| !loops.lits[node.index()]);
    let mut clause = Vec::from_iter(lits.min_by_key(|lit| model.of(lit.var()).position));
    loops.explain(&unfounded, is_left_out, model, &mut clause);
    clause
}

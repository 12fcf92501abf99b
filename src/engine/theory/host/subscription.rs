//! What one propagator on one thread wants to hear of, and what it has heard.

use super::{Assignment, SolverLiteral};

/// When a propagator's `check` is called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CheckMode {
    /// Not at all.
    Never,
    /// At each total assignment.
    #[default]
    Total,
    /// At each fixpoint of propagation.
    Fixpoint,
    /// At each fixpoint, and once more if that is total.
    Both,
}

/// When a propagator's `undo` is called.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UndoMode {
    /// Once for each backjump that takes changes back, with all of them.
    #[default]
    Backjumps,
    /// Once for each level at which `propagate` was called, the highest first.
    Levels,
    /// The same, and also for the levels at which only `check` was called.
    LevelsAndChecks,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Modes {
    pub check: CheckMode,
    pub undo: UndoMode,
    pub decides: bool,
}

/// The calls at one level.
#[derive(Clone, Copy)]
struct Report {
    level: u32,
    /// Where its changes start, among the reported ones and on the trail. They may be of lower levels too.
    first_change: usize,
    first_position: usize,
}

#[derive(Clone, Default)]
pub(super) struct Subscription {
    pub modes: Modes,
    /// By variable, with a bit for each sign.
    watched: Vec<u8>,
    /// The trail before this position was searched for changes.
    seen: usize,
    /// The facts before that position that were not watched then.
    late_facts: Vec<SolverLiteral>,
    reports: Vec<Report>,
    /// The changes that are still true.
    reported: Vec<SolverLiteral>,
    /// How many literals the solver had at the last check of a fixpoint, if it has not backtracked since.
    pub checked_at: Option<usize>,
}

fn bit(literal: SolverLiteral) -> u8 {
    if literal.0 > 0 { 1 } else { 2 }
}

impl Subscription {
    #[inline]
    pub fn is_watched(&self, literal: SolverLiteral) -> bool {
        self.watched.get(literal.variable()).is_some_and(|bits| bits & bit(literal) != 0)
    }

    pub fn set_watch(&mut self, literal: SolverLiteral, is_watched: bool) {
        self.watched.resize(self.watched.len().max(literal.variable() + 1), 0);
        let bits = &mut self.watched[literal.variable()];
        *bits = if is_watched { *bits | bit(literal) } else { *bits & !bit(literal) };
    }

    /// The same between two searches, when even a fact that it has passed over is still reported.
    pub fn set_watch_at_root(&mut self, literal: SolverLiteral, is_watched: bool, assignment: &Assignment) {
        let was_passed = self.seen > 0 && assignment.is_true(literal);
        if is_watched && was_passed && !self.is_watched(literal) {
            self.late_facts.push(literal);
        }
        self.set_watch(literal, is_watched);
    }

    /// Leaves in `changes` the watched literals that are new. Returns where the search for them has started.
    #[inline]
    pub fn take_changes(&mut self, assignment: &Assignment, changes: &mut Vec<SolverLiteral>) -> usize {
        let (trail, first_position) = (assignment.trail(), self.seen);
        changes.clear();
        changes.extend(trail[self.seen..].iter().filter(|&&literal| self.is_watched(literal)));
        self.seen = trail.len();
        if !self.late_facts.is_empty() {
            changes.extend(std::mem::take(&mut self.late_facts).iter().filter(|&&fact| self.is_watched(fact)));
            changes.sort_unstable();
            changes.dedup();
        }
        first_position
    }

    #[inline]
    pub fn note_changes(&mut self, level: u32, first_position: usize, changes: &[SolverLiteral]) {
        if level > 0 {
            self.report(level, first_position);
            self.reported.extend_from_slice(changes);
        }
    }

    pub fn note_check(&mut self, level: u32) {
        if self.modes.undo == UndoMode::LevelsAndChecks && level > 0 {
            self.report(level, self.seen);
        }
    }

    #[inline]
    fn report(&mut self, level: u32, first_position: usize) {
        if self.reports.last().is_none_or(|report| report.level < level) {
            self.reports.push(Report { level, first_change: self.reported.len(), first_position });
        }
    }

    /// The trail has shrunk to `len`, the end of `level`. `undo` gets what was reported above it, if anything was.
    /// Those of the changes that are still true will be reported again.
    #[inline]
    pub fn backtrack(&mut self, level: u32, len: usize, undo: impl FnOnce(&[SolverLiteral])) {
        (self.seen, self.checked_at) = (self.seen.min(len), None);
        let Some(first) = std::iter::from_fn(|| self.reports.pop_if(|report| report.level > level)).last() else {
            return;
        };
        self.seen = self.seen.min(first.first_position);
        undo(&self.reported[first.first_change..]);
        self.reported.truncate(first.first_change);
    }

    /// At level 0, before `assignment` drops the variables beyond `count`.
    pub fn keep_variables(&mut self, count: usize, assignment: &Assignment) {
        self.seen = assignment.trail()[..self.seen].iter().filter(|literal| literal.variable() <= count).count();
        self.watched.truncate(count + 1);
        self.checked_at = None;
    }

    /// The same wishes, for a thread that has heard nothing yet.
    pub fn for_new_thread(&self) -> Self {
        Self { modes: self.modes, watched: self.watched.clone(), ..Self::default() }
    }
}

//! Where each ground rule came from, kept as runs of rules so that it costs next to nothing.

use std::sync::Arc;

use super::RuleId;
use crate::error::Place;
use crate::graph::extend_to;
use crate::runtime::bytes_of;

/// The start of a source rule. The default, with line 0, is a rule that a host built through the API.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    /// From [`super::GroundProgram::add_file`].
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Copy, Debug)]
struct Run {
    first: RuleId,
    origin: Origin,
    /// Each rule of the run stands one line below the one before, as in a ground file.
    advancing: bool,
}

impl Run {
    fn origin_of(&self, rule: RuleId) -> Origin {
        Origin { line: self.origin.line + (rule.0 - self.first.0) * u32::from(self.advancing), ..self.origin }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Origins {
    pub files: Vec<Arc<str>>,
    pub current: Origin,
    runs: Vec<Run>,
}

impl Origins {
    /// Notes that `rule`, the newest one, comes from the current origin.
    #[inline]
    pub fn record(&mut self, rule: RuleId) {
        if let Some(run) = self.runs.last_mut() {
            if rule.0 == run.first.0 + 1 {
                run.advancing = self.current != run.origin;
            }
            if run.origin_of(rule) == self.current {
                return;
            }
        }
        self.runs.push(Run { first: rule, origin: self.current, advancing: false });
    }

    /// Becomes `later`, which has grown from it.
    pub fn catch_up(&mut self, later: &Self) {
        // A run of one rule may have turned out to advance.
        self.runs.pop();
        extend_to(&mut self.runs, &later.runs);
        extend_to(&mut self.files, &later.files);
        self.current = later.current;
    }

    pub fn forget_from(&mut self, rule: RuleId) {
        self.runs.truncate(self.runs.partition_point(|run| run.first < rule));
    }

    pub fn of(&self, rule: RuleId) -> Origin {
        self.runs[self.runs.partition_point(|run| run.first <= rule) - 1].origin_of(rule)
    }

    pub fn place(&self, origin: Origin) -> Option<Place> {
        (origin.line > 0).then(|| Place::new(self.files[origin.file as usize].clone(), origin.line, origin.column, 0))
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.runs)
    }
}

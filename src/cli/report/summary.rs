//! What a run has found out, in the words and the exit status of clingo.

use crate::{ModelKind, SampleMethod, Statistics, Stop, Verdict};

use crate::cli::failure::{CUT_SHORT, EXHAUSTED, HAS_MODEL, OUT_OF_MEMORY};
use crate::cli::inquire::Findings;

/// It speaks of the last call, of which a run with steps has several.
#[derive(Default)]
pub struct Summary {
    /// Repairs too: to the command line each is a model of an optimisation, whose cost is the rules that it drops. They
    /// are counted here, because a statistic is not exact beyond 2^53.
    pub models: u64,
    pub earlier_models: u64,
    pub stop: Option<Stop>,
    pub exhausted: bool,
    pub has_costs: bool,
    pub optimum_proven: bool,
    pub best_costs: Vec<i64>,
    pub lower_bounds: Vec<i64>,
    /// Brave or cautious, and the least and the most terms that they can have.
    pub consequences: Option<(ModelKind, (usize, usize))>,
    /// How many rules the best repair drops, once there was one that drops any.
    pub dropped: Option<usize>,
    pub repairs: bool,
    pub sample_method: Option<SampleMethod>,
    pub findings: Findings,
    pub statistics: Figures,
    /// The seconds of processor time that other processes have spent on the run.
    pub processor_elsewhere: f64,
}

/// A solver's statistics, or those of a search in many processes.
#[derive(Default)]
pub struct Figures(pub Vec<(String, f64)>);

impl Figures {
    pub fn get(&self, key: &str) -> Option<f64> {
        self.iter().find(|entry| entry.0 == key).map(|entry| entry.1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, f64)> {
        self.0.iter().map(|(key, value)| (key.as_str(), *value))
    }
}

impl From<Statistics> for Figures {
    fn from(statistics: Statistics) -> Self {
        Self(statistics.iter().map(|(key, value)| (key.to_owned(), value)).collect())
    }
}

impl Summary {
    pub fn begin_call(&mut self) {
        *self = Self { earlier_models: self.all_models(), repairs: self.repairs, ..Self::default() };
    }

    pub fn all_models(&self) -> u64 {
        self.earlier_models.saturating_add(self.models)
    }

    /// The result in the words of `istop`.
    pub fn finding(&self) -> &'static str {
        match self.status() {
            0 => "UNKNOWN",
            EXHAUSTED => "UNSAT",
            _ => "SAT",
        }
    }

    pub fn figure(&self, key: &str) -> f64 {
        self.statistics.get(key).unwrap_or(0.0)
    }

    /// Whether the optimum was among the models, if there is one to speak of.
    pub fn has_optimum(&self) -> Option<bool> {
        (self.has_costs || self.dropped.is_some_and(|dropped| dropped > 0))
            .then_some(self.optimum_proven || self.exhausted)
    }

    /// Of an optimisation that a limit or a signal has left open: the lower bounds, none of them above the best costs.
    pub fn open_bounds(&self) -> Option<Vec<i64>> {
        let is_stopped = self.stop.is_some_and(|stop| stop != Stop::Exhausted);
        let is_open = is_stopped && !self.exhausted && !self.optimum_proven && !self.lower_bounds.is_empty();
        let upper = self.best_costs.iter().chain(std::iter::repeat(&i64::MAX));
        is_open.then(|| self.lower_bounds.iter().zip(upper).map(|(&lower, &upper)| lower.min(upper)).collect())
    }

    /// How good the best repair is known to be.
    pub fn repair(&self) -> Option<&'static str> {
        self.repairs.then_some(match (self.models, self.dropped) {
            (0, _) if self.exhausted => "impossible",
            (0, _) => "none so far",
            (_, None | Some(0)) => "not needed",
            _ if self.optimum_proven => "minimal",
            _ => "best so far",
        })
    }

    pub fn sampling(&self) -> Option<&'static str> {
        self.sample_method.map(|method| if method == SampleMethod::Uniform { "uniform" } else { "scattered" })
    }

    /// The result and the exit status of a check.
    fn verdict(&self) -> Option<(&'static str, i32)> {
        self.findings.verdict.as_ref().map(|verdict| match verdict {
            Verdict::Stable => ("STABLE", HAS_MODEL),
            Verdict::Optimal => ("OPTIMAL", HAS_MODEL + EXHAUSTED),
            Verdict::Beaten(_) => ("NOT OPTIMAL", HAS_MODEL),
            _ => ("NOT STABLE", EXHAUSTED),
        })
    }

    pub fn result(&self) -> &'static str {
        if let Some((result, _)) = self.verdict() {
            return result;
        }
        match (self.models, self.exhausted) {
            (0, true) => "UNSATISFIABLE",
            (0, false) => "UNKNOWN",
            _ if self.has_optimum() == Some(true) => "OPTIMUM FOUND",
            _ => "SATISFIABLE",
        }
    }

    /// The label under which the report says what cut the run short.
    pub fn interruption(&self) -> Option<&'static str> {
        match self.stop? {
            Stop::Time => Some("TIME LIMIT"),
            Stop::Memory => Some("MEMORY LIMIT"),
            Stop::Cancel | Stop::Callback => Some("INTERRUPTED"),
            _ => None,
        }
    }

    pub fn status(&self) -> i32 {
        if self.stop == Some(Stop::Memory) {
            return OUT_OF_MEMORY;
        }
        let parts =
            [(self.models > 0, HAS_MODEL), (self.exhausted, EXHAUSTED), (self.interruption().is_some(), CUT_SHORT)];
        self.verdict().map_or_else(|| parts.iter().filter(|part| part.0).map(|part| part.1).sum(), |verdict| verdict.1)
    }
}

pub(super) fn yes_or_unknown(proven: bool) -> &'static str {
    if proven { "yes" } else { "unknown" }
}

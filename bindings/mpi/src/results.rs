//! The models that reach the command's report, numbered and summed up as one process would.

use myrmex::cli::report::{Answer, Report, Summary};
use myrmex::{GroundRule, ModelKind};

use crate::job::{Goal, Job};
use crate::messages::{ModelText, Rule};
use crate::progress::Progress;

struct Shown {
    found: ModelText,
    is_optimal: bool,
}

impl Answer for Shown {
    fn kind(&self) -> ModelKind {
        if self.found.dropped.is_empty() { ModelKind::Stable } else { ModelKind::Repair }
    }

    fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    fn costs(&self) -> &[i64] {
        &self.found.costs
    }

    fn consequence_bounds(&self) -> Option<(usize, usize)> {
        None
    }

    fn append_terms(&self, out: &mut String, after_each: &mut dyn FnMut(&mut String, usize)) {
        let mut start = 0;
        for (end, _) in self.found.terms.bytes().enumerate().filter(|byte| byte.1 == 0) {
            let place = out.len();
            out.push_str(&self.found.terms[std::mem::replace(&mut start, end + 1)..end]);
            after_each(out, place);
        }
    }

    fn dropped(&self) -> Vec<GroundRule> {
        let rule = |Rule { text, file, line, column, variables }| GroundRule::new(text, &file, line, column, variables);
        self.found.dropped.iter().cloned().map(rule).collect()
    }

    fn assignment(&self) -> Option<Vec<(String, i64)>> {
        self.found.assignment.clone()
    }
}

pub struct Results<'a> {
    job: &'a Job,
    report: &'a mut Report,
    pub summary: &'a mut Summary,
    /// The models of the present stage, and the most that are wanted of it.
    models: u64,
    wanted: u64,
    is_among_optima: bool,
    /// There was a model beyond those.
    pub has_more: bool,
}

impl<'a> Results<'a> {
    pub fn new(job: &'a Job, report: &'a mut Report, summary: &'a mut Summary) -> Self {
        let wanted = if job.visits_optima { u64::MAX } else { job.wanted };
        Self { job, report, summary, models: 0, wanted, is_among_optima: false, has_more: false }
    }

    pub fn has_enough(&self) -> bool {
        self.models >= self.wanted
    }

    /// As in clingo, the optimal models are numbered apart from those on the way to them.
    pub fn begin_optima(&mut self) {
        (self.models, self.wanted, self.is_among_optima) = (0, self.job.wanted, true);
    }

    pub fn show(&mut self, mut found: ModelText) {
        if self.has_enough() {
            self.has_more = true;
            return;
        }
        self.count_up_to(self.models + 1);
        if self.job.repairs {
            // They are the price of the repair, which one process does not print either.
            found.costs.clear();
            let dropped = found.dropped.len();
            self.summary.dropped = self.summary.dropped.map(|_| dropped).or((dropped > 0).then_some(dropped));
        } else if self.job.goal == Goal::Best {
            self.summary.best_costs.clone_from(&found.costs);
        }
        self.report.witness(self.models, Shown { found, is_optimal: self.is_among_optima });
    }

    /// Notes that the stage has at least so many models.
    pub fn count_up_to(&mut self, models: u64) {
        let added = models.min(self.wanted).saturating_sub(self.models);
        self.models += added;
        self.summary.models = self.summary.models.saturating_add(added);
        self.summary.has_costs |= added > 0 && self.job.has_costs;
    }

    /// Takes the lower bounds of a search of the whole program. Those of a repair are prices, which are not printed.
    pub fn raise_lower_bounds(&mut self, bounds: Vec<i64>) {
        if !self.job.repairs && bounds > self.summary.lower_bounds {
            self.summary.lower_bounds = bounds;
        }
    }

    pub fn conclude(&mut self, goal: Goal, progress: &Progress) {
        let has_all = goal == Goal::Best || progress.counted <= self.wanted && progress.counted < u64::MAX;
        let summary = &mut *self.summary;
        let is_finished = progress.is_finished() && has_all && !self.has_more;
        let has_optimum = goal == Goal::Best && is_finished && self.models > 0;
        summary.optimum_proven = self.is_among_optima || has_optimum;
        summary.exhausted = is_finished && !(has_optimum && self.job.visits_optima);
        if summary.exhausted {
            summary.stop = None;
        }
        summary.statistics.0.push(("models".into(), summary.models as f64));
        summary.statistics.0.extend(self.is_among_optima.then(|| ("models.optimal".into(), self.models as f64)));
    }
}

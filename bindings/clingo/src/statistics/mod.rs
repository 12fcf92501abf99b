//! The statistics under clingo's keys. A figure that myrmex does not count is zero.

mod tree;

use std::sync::Arc;
use std::time::{Duration, Instant};

use myrmex::cli::report::Summary;
use myrmex::cli::usage::processor_time;
use parking_lot::Mutex;

pub use self::tree::View;
use self::tree::{Entry, Tree};
use crate::control::Control;
use crate::error::{Result, answer};
use crate::pointers::Out;
use crate::strings::Name;

const PROGRAM: &str = "atoms atoms_aux disjunctions disjunctions_non_hcf bodies bodies_tr sum_bodies sum_bodies_tr \
    count_bodies count_bodies_tr sccs sccs_non_hcf gammas ufs_nodes rules rules_normal rules_choice rules_minimize \
    rules_acyc rules_heuristic rules_tr rules_tr_normal rules_tr_choice rules_tr_minimize rules_tr_acyc \
    rules_tr_heuristic eqs eqs_atom eqs_body eqs_other";
const GENERATOR: &str =
    "vars vars_eliminated vars_frozen constraints constraints_binary constraints_ternary acyc_edges complexity";
const SOLVER: &str = "choices conflicts conflicts_analyzed restarts restarts_last restarts_blocked";
const EXTRA: &str = "domain_choices models models_level hcc_tests hcc_partial lemmas_deleted distributed \
    distributed_sum_lbd integrated lemmas lits_learnt lemmas_binary lemmas_ternary cpu_time integrated_imps \
    integrated_jumps guiding_paths_lits guiding_paths splits lemmas_conflict lemmas_loop lemmas_other lits_conflict \
    lits_loop lits_other";
const JUMPS: &str = "jumps jumps_bounded levels levels_bounded max max_executed max_bounded";

/// clingo's keys for those of myrmex's figures that grow from call to call, while the grounding or the engine lasts.
const GROWING: [(&str, &str); 7] = [
    ("atoms", "ground.atoms"),
    ("rules", "ground.rules"),
    ("choices", "cdcl.decisions"),
    ("conflicts", "cdcl.conflicts"),
    ("restarts", "cdcl.restarts"),
    ("lits_learnt", "cdcl.learnt_literals"),
    ("hcc_tests", "cdcl.minimality_checks"),
];

/// Figures by the last name of their path in clingo's tree.
#[derive(Default)]
struct Figures(Vec<(&'static str, f64)>);

impl Figures {
    fn get(&self, name: &str) -> f64 {
        self.0.iter().find(|figure| figure.0 == name).map_or(0.0, |figure| figure.1)
    }
}

/// What the tree is made from when the client asks for it.
#[derive(Default)]
struct Record {
    calls: u64,
    /// The client has had a statistics event.
    has_user_figures: bool,
    last: Figures,
    sums: Figures,
    /// The figures of [`GROWING`] as myrmex gave them last.
    totals: [f64; GROWING.len()],
    engine: u64,
    costs: Vec<i64>,
    lower_bounds: Vec<i64>,
    /// By the clock and in processor time.
    step_start: Option<(Instant, Duration)>,
}

pub struct Statistics {
    /// The whole, and the client's own figures for the step and for all steps.
    views: [View; 3],
    record: Mutex<Record>,
}

fn now() -> (Instant, Duration) {
    (Instant::now(), processor_time().unwrap_or_default())
}

impl Default for Statistics {
    fn default() -> Self {
        let tree = Arc::new(Mutex::new(Tree([(); 3].map(|()| Entry::Map(Vec::new())).into())));
        let record = Mutex::new(Record { step_start: Some(now()), ..Record::default() });
        Self { views: [0, 1, 2].map(|root| View { tree: tree.clone(), root }), record }
    }
}

impl Statistics {
    /// The payload of the statistics event.
    pub fn user(&self) -> [&View; 2] {
        self.record.lock().has_user_figures = true;
        [&self.views[1], &self.views[2]]
    }

    /// The client's own figures for all steps, each with its path.
    pub fn user_figures(&self) -> Vec<(String, f64)> {
        self.views[2].tree.lock().figures(self.views[2].root)
    }

    pub fn calls(&self) -> u64 {
        self.record.lock().calls
    }

    /// Takes note of a call that has ended, and of the number of its engine.
    pub fn record(&self, summary: &Summary, engine: u64) {
        let (record, end) = (&mut *self.record.lock(), now());
        let start = record.step_start.replace(end).unwrap_or(end);
        let result = if summary.models > 0 { 1 } else { 2 * u8::from(summary.exhausted) };
        let mut last = vec![
            ("call", record.calls as f64),
            ("result", result.into()),
            ("exhausted", u8::from(summary.exhausted).into()),
            ("total", (end.0 - start.0).as_secs_f64()),
            ("cpu", end.1.saturating_sub(start.1).as_secs_f64()),
            ("solve", summary.figure("time.search")),
            ("enumerated", summary.models as f64),
            ("models", summary.models as f64),
            ("optimal", summary.figure("models.optimal").max(u8::from(summary.optimum_proven).into())),
            ("vars", summary.figure("cdcl.variables")),
            ("vars_eliminated", summary.figure("cdcl.eliminated")),
        ];
        let is_new_engine = std::mem::replace(&mut record.engine, engine) != engine;
        for (&(name, key), total) in GROWING.iter().zip(&mut record.totals) {
            let before = if is_new_engine && key.starts_with("cdcl.") { 0.0 } else { *total };
            *total = summary.figure(key).max(before);
            last.push((name, *total - before));
        }
        record.sums = Figures(last.iter().map(|&(name, value)| (name, record.sums.get(name) + value)).collect());
        record.last = Figures(last);
        record.calls += 1;
        record.costs.clone_from(&summary.best_costs);
        record.lower_bounds.clone_from(&summary.lower_bounds);
    }

    /// Brings the tree up to date, with the keys that clingo has at this level of `--stats`.
    fn renew(&self, level: u32, threads: usize) -> Result<()> {
        let (record, tree) = (&*self.record.lock(), &mut *self.views[0].tree.lock());
        let Record { last, sums, .. } = record;
        let level = if record.calls == 0 { 0 } else { level };
        tree.fill(0, "problem.lp", PROGRAM, sums)?;
        tree.fill(0, "problem.lpStep", PROGRAM, last)?;
        tree.fill(0, "problem.generator", GENERATOR, last)?;
        tree.fill_solving(0, (level, threads), last)?;
        let summary = tree.fill(0, "summary", "call result signal exhausted", last)?;
        let levels = record.costs.len().max(record.lower_bounds.len());
        let cost = |level| record.costs.get(level).map_or(f64::INFINITY, |&cost: &i64| cost as f64);
        tree.fill_array(summary, "costs", &(0..levels).map(cost).collect::<Vec<_>>())?;
        let lower = |level| record.lower_bounds.get(level).map_or(0.0, |&bound: &i64| bound as f64);
        tree.fill_array(summary, "lower", &(0..levels).map(lower).collect::<Vec<_>>())?;
        tree.fill(0, "summary", "concurrency winner", &Figures(vec![("concurrency", threads as f64)]))?;
        tree.fill_times_and_models(summary, last)?;
        if level > 0 {
            let accumulated = tree.add(0, "accu", Entry::Map(Vec::new()))?;
            tree.fill_times_and_models(accumulated, sums)?;
            tree.fill_solving(accumulated, (level, threads), sums)?;
        }
        let members = tree.map(0)?;
        members.retain(|member| ![1, 2].contains(&member.1));
        members.extend(
            [(Name::new("user_step"), 1), (Name::new("user_accu"), 2)].iter().filter(|_| record.has_user_figures),
        );
        Ok(())
    }
}

impl Tree {
    /// Gives the map at `path` the values of these names, and returns its key.
    fn fill(&mut self, root: usize, path: &str, names: &str, figures: &Figures) -> Result<usize> {
        let map = path.split_terminator('.').try_fold(root, |map, name| self.add(map, name, Entry::Map(Vec::new())))?;
        for name in names.split_whitespace() {
            let key = self.add(map, name, Entry::Value(0.0))?;
            *self.value(key)? = figures.get(name);
        }
        Ok(map)
    }

    /// Gives an array this length, and returns its elements.
    fn resize(&mut self, map: usize, name: &str, length: usize, new: impl Fn() -> Entry) -> Result<Vec<usize>> {
        let array = self.add(map, name, Entry::Array(Vec::new()))?;
        self.array(array)?.truncate(length);
        while self.array(array)?.len() < length {
            self.push(array, new())?;
        }
        self.array(array).cloned()
    }

    fn fill_array(&mut self, map: usize, name: &str, values: &[f64]) -> Result<()> {
        let elements = self.resize(map, name, values.len(), || Entry::Value(0.0))?;
        elements.into_iter().zip(values).try_for_each(|(key, &new)| self.value(key).map(|value| *value = new))
    }

    fn fill_times_and_models(&mut self, root: usize, figures: &Figures) -> Result<usize> {
        self.fill(root, "times", "total cpu solve unsat sat", figures)?;
        self.fill(root, "models", "enumerated optimal", figures)
    }

    fn fill_solver(&mut self, map: usize, level: u32, figures: &Figures) -> Result<()> {
        let parts = [("", SOLVER), ("extra", EXTRA), ("extra.jumps", JUMPS)];
        let parts = if level > 0 { &parts[..] } else { &parts[..1] };
        parts.iter().try_for_each(|(path, names)| self.fill(map, path, names, figures).map(drop))
    }

    /// myrmex does not count for each thread.
    fn fill_solving(&mut self, root: usize, (level, threads): (u32, usize), figures: &Figures) -> Result<()> {
        let solving = self.add(root, "solving", Entry::Map(Vec::new()))?;
        let all = self.add(solving, "solvers", Entry::Map(Vec::new()))?;
        self.fill_solver(all, level, figures)?;
        if level > 1 {
            let (each, none) =
                (self.resize(solving, "solver", threads, || Entry::Map(Vec::new()))?, Figures::default());
            each.into_iter()
                .try_for_each(|one| self.fill_solver(one, level, if threads == 1 { figures } else { &none }))?;
        }
        Ok(())
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_statistics<'a>(control: &'a Control, statistics: Out<&'a View>) -> bool {
    answer(statistics, || {
        let configuration = control.configuration.lock();
        control.statistics.renew(configuration.statistics_level(), configuration.threads())?;
        Ok(&control.statistics.views[0])
    })
}

//! clingo's configuration, and the options of myrmex that its values stand for.

pub mod arguments;
mod exports;
pub mod flags;
mod keys;
mod tree;

use myrmex::cli::values::{self, first_word};
use myrmex::{Program, Solver};

use tree::{Entry, Section};

#[derive(Default)]
pub struct Configuration {
    /// The values that were set, as they are read back.
    values: Vec<(Entry, String)>,
    constants: Vec<(String, String)>,
    shown: Vec<String>,
    pub is_single_shot: bool,
    /// A bit for each `clingo_warning_e` that is off.
    silenced: u32,
}

/// The options that a key stands for. There are none for one that only tunes clasp.
fn options(key: &str, value: &str) -> Vec<(&'static str, String)> {
    let (first, rest) = value.split_once(',').unwrap_or((value, "none"));
    let option = |key, value: &str| (key, value.to_owned());
    match key {
        "solve_limit" => values::solve_limit(value).iter().map(|limit| option("solve_limit", limit)).collect(),
        "parallel_mode" => vec![option("threads", first)],
        "enum_mode" => vec![option("enum_mode", values::enum_mode(value))],
        "project" if first == "no" => vec![option("project", "false"), option("project_on", "auto")],
        "project" => vec![option("project", "true"), option("project_on", first)],
        "opt_mode" => vec![option("opt_mode", first), option("opt_bound", rest)],
        "opt_stop" => vec![option("opt_stop", values::unless_off(value, "none"))],
        // Branch and bound is clingo's default, which its users have not chosen over `auto`.
        "opt_strategy" => {
            let uses_cores = values::strategy(first).is_ok_and(|strategy| strategy == "usc");
            vec![option("opt_strategy", if uses_cores { "usc" } else { "auto" })]
        }
        "heuristic" => vec![option("heuristic", if first == "domain" { first } else { "auto" })],
        "sign_def" => vec![option("sign_def", value)],
        "dom_mod" => vec![option("dom_mod", value)],
        "seed" => values::seed(value).iter().map(|seed| option("seed", seed)).collect(),
        "rand_freq" => vec![option("rand_freq", value)],
        _ => Vec::new(),
    }
}

impl Configuration {
    /// Gives a new program the constants and the shown predicates.
    pub fn prepare(&self, program: &mut Program) -> myrmex::Result<()> {
        if let Some(folders) = std::env::var_os("CLINGOPATH") {
            program.set("include_path", &folders.to_string_lossy())?;
        }
        let shown = self.shown.iter().flat_map(|predicates| predicates.split(','));
        shown
            .map(|predicate| format!("#show {predicate}."))
            .try_for_each(|text| program.add_named_text("<cmd>", text))?;
        self.constants.iter().try_for_each(|(name, term)| program.define_constant(name, term))
    }

    /// The solver must be between two searches. It follows the first of clingo's solvers.
    pub fn apply(&self, solver: &mut Solver) -> myrmex::Result<()> {
        let counts =
            |entry: &Entry| !entry.is_of_tester && matches!(entry.section, Section::Solve | Section::Solver(0));
        let values = self.values.iter().filter(|value| counts(&value.0));
        let mut options = values.flat_map(|(entry, value)| options(entry.key().map_or("", |key| key.name()), value));
        options.try_for_each(|(key, value)| solver.set(key, &value))
    }

    /// None asks for one model, or for all of an optimisation or of consequences. 0 asks for all.
    pub fn models(&self) -> Option<u64> {
        self.number("solve.models")
    }

    pub fn threads(&self) -> usize {
        self.number("solve.parallel_mode").unwrap_or(1)
    }

    pub fn statistics_level(&self) -> u32 {
        self.number("stats").unwrap_or(0)
    }

    /// `code` is a `clingo_warning_e`.
    pub fn warns(&self, code: i32) -> bool {
        self.silenced >> code & 1 == 0
    }

    fn number<T: std::str::FromStr>(&self, path: &str) -> Option<T> {
        first_word(self.get(Entry::ROOT.find(path)?)?).parse().ok()
    }

    /// The tester's keys have no value until one of them is set.
    fn get(&self, entry: Entry) -> Option<&str> {
        let set = |entry| self.values.iter().find(|value| value.0 == entry).map(|value| &*value.1);
        let of_first = || match entry.section {
            Section::Solver(_) => set(Entry { section: Section::Solver(0), ..entry }),
            _ => None,
        };
        let default = entry.key().filter(|_| !entry.is_of_tester || self.has_tester()).map(|key| key.default);
        set(entry).or_else(of_first).or(default)
    }

    fn has_tester(&self) -> bool {
        self.values.iter().any(|value| value.0.is_of_tester)
    }

    /// Says whether the value is a valid one, and fails if it is one that myrmex refuses.
    fn set(&mut self, entry: Entry, text: &str) -> Result<bool, String> {
        let Some(key) = entry.key() else { return Ok(false) };
        let value = key.values.spell(text);
        let may_be_file = key.name() == "configuration" && std::path::Path::new(text).is_file();
        if may_be_file || value.as_ref().is_some_and(|value| value != key.default) {
            arguments::check_refusal(&key.name().replace('_', "-"), text)?;
        }
        let Some(value) = value else { return Ok(false) };
        // Only the solver knows its modifiers.
        if key.name() == "dom_mod" && Solver::new(&Program::new()).set("dom_mod", &value).is_err() {
            return Ok(false);
        }
        self.values.retain(|value| value.0 != entry);
        self.values.push((entry, value));
        Ok(true)
    }

    fn solver_count(&self, array: Entry) -> usize {
        let values = self.values.iter().filter(|value| value.0.is_of_tester == array.is_of_tester);
        let highest = values.map(|value| if let Section::Solver(index) = value.0.section { index } else { 0 }).max();
        let least = if array.is_of_tester { 0 } else { self.threads() };
        highest.map_or(0, |index| usize::from(index) + 1).max(least)
    }
}

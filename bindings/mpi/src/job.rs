//! What the flags ask of the ranks, and the options with which each of them searches.

use myrmex::cli::solve::Session;
use myrmex::{Objectives, Solver};

use crate::messages::{Mode, Options};
use crate::stored::Export;

const STOCHASTIC_ENGINES: [&str; 4] = ["aco", "mfc", "samc", "walk"];
/// The longest time limit that there is, some thirty years.
const ENDLESS_SECONDS: &str = "1e9";
/// The engines and strategies that the ranks of a race take in turn, if the user has left the choice. The first half of
/// the ranks stay in the race, so the strongest come first.
const FOR_A_MODEL: &[(&str, &str)] = &[
    ("auto", "auto"),
    ("cdcl", "auto"),
    ("walk", "auto"),
    ("auto", "auto"),
    ("aco", "auto"),
    ("mfc", "auto"),
    ("backdoor", "auto"),
    ("samc", "auto"),
];
const FOR_THE_OPTIMUM: &[(&str, &str)] = &[("auto", "auto"), ("cdcl", "usc"), ("auto", "auto"), ("cdcl", "bb")];

/// What one stage of the job is after.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// One model, or the proof that there is none.
    First,
    /// Ever cheaper models, or smaller repairs.
    Best,
    /// All models, or as many as are wanted.
    All,
}

pub struct Job {
    pub goal: Goal,
    /// After the optimum, a second stage goes over all optimal models.
    pub visits_optima: bool,
    pub repairs: bool,
    pub has_costs: bool,
    /// Of a repair, they are its prices.
    pub objectives: Objectives,
    /// Whether models are printed, and not only counted.
    pub lists: bool,
    /// Whether a model that is found again reads the same. Under projection, another may stand for its class,
    /// and with integers it may have other values.
    repeats_alike: bool,
    /// The most models of the last stage.
    pub wanted: u64,
    /// Whether the engine can finish a cube.
    pub is_complete: bool,
    /// All that decides which models a finished cube stands for, beside the program.
    pub question: String,
    pub program_options: Options,
    has_time_limit: bool,
    options: Options,
    engine: String,
    strategy: String,
    seed: u64,
}

fn is(solver: &Solver, key: &str, value: &str) -> bool {
    solver.get(key).is_ok_and(|set| set == value)
}

/// The flag whose work cannot be divided, if there is one.
pub fn indivisible(Session { program, solver, arguments, .. }: &Session) -> Option<&'static str> {
    let flags = [
        (arguments.explain, "--explain"),
        (arguments.check.is_some(), "--check"),
        (!arguments.why.is_empty(), "--why"),
        (!arguments.query.is_empty(), "--query"),
        (arguments.trace.is_some(), "--trace"),
        (is(solver, "sample", "true"), "--sample"),
        (is(solver, "extra_models", "true"), "--extra-models"),
        (!is(solver, "enum_mode", "models"), "--enum-mode"),
        (!is(solver, "dom_mod", "no"), "--dom-mod"),
        (!is(solver, "solve_limit", "none"), "--solve-limit"),
        (!is(solver, "opt_stop", "none"), "--opt-stop"),
        (program.is_incremental(), "#include <incmode>"),
    ];
    flags.into_iter().find(|flag| flag.0).map(|flag| flag.1)
}

impl Job {
    pub fn new(Session { program, solver, arguments, report, .. }: &Session, export: &Export) -> myrmex::Result<Self> {
        let objectives = export.objectives.clone();
        let repairs = is(solver, "repair", "true");
        let has_costs = !repairs && !is(solver, "opt_mode", "ignore") && objectives.priorities > 0;
        let improves = repairs || has_costs && !is(solver, "opt_mode", "enum");
        let wanted = arguments.models.or((!improves).then_some(1)).filter(|&most| most > 0).unwrap_or(u64::MAX);
        let (visits_optima, lists) = (has_costs && is(solver, "opt_mode", "optN"), !report.shows_no_model());
        let all = if lists { "list" } else { "count" };
        let (goal, mut question) = match (improves, wanted) {
            (true, _) if visits_optima => (Goal::Best, format!("best, {all}")),
            (true, _) => (Goal::Best, "best".into()),
            (false, 1) => (Goal::First, "first".into()),
            (false, _) => (Goal::All, all.into()),
        };
        for key in ["opt_mode", "opt_bound", "project", "project_on", "repair"] {
            question += &format!(", {key}={}", solver.get(key)?);
        }
        let mut program_options = vec![("memory_limit".into(), solver.get("memory_limit")?)];
        // aspif has no place for these. A repair has costs of its own.
        for (key, default) in [("minimize_variable", "none"), ("integer_models", "auto"), ("builtin_integers", "true")]
        {
            let value = program.get(key)?;
            if value != default && !(repairs && key == "minimize_variable") {
                question += &format!(", {key}={value}");
                program_options.push((key.into(), value));
            }
        }
        let options =
            arguments.options(&mut Vec::new()).of_solver.into_iter().map(|(key, value)| (key.into(), value.into()));
        let implied = [("project".into(), solver.get("project")?), ("opt_empty".into(), solver.get("opt_empty")?)];
        let engine = solver.get("engine")?;
        Ok(Self {
            goal,
            visits_optima,
            repairs,
            has_costs,
            objectives,
            lists,
            repeats_alike: !is(solver, "project", "true") && !export.has_theory_atoms(),
            wanted,
            is_complete: !STOCHASTIC_ENGINES.contains(&engine.as_str()),
            question,
            program_options,
            has_time_limit: !is(solver, "time_limit", "none"),
            options: options.chain(implied).collect(),
            engine,
            strategy: solver.get("opt_strategy")?,
            seed: solver.get("seed")?.parse().unwrap_or_default(),
        })
    }

    /// Whether some stage goes over several models.
    pub fn enumerates(&self) -> bool {
        self.goal == Goal::All || self.visits_optima
    }

    /// Whether the program is also tried as it is. These are the engines with which one process does so.
    pub fn has_plain_search(&self) -> bool {
        self.repairs && ["auto", "cdcl"].contains(&&*self.engine)
    }

    /// How a worker searches, and for how many models.
    pub fn mode(&self, goal: Goal) -> (Mode, u64) {
        match goal {
            Goal::First => (Mode::List, 1),
            Goal::Best => (Mode::Improve, u64::MAX),
            Goal::All => (if self.lists { Mode::List } else { Mode::Count }, self.wanted),
        }
    }

    /// Whether a cube can be given up and searched again, without a model being shown twice.
    pub fn can_recall(&self, goal: Goal) -> bool {
        goal != Goal::All || !self.lists || self.repeats_alike
    }

    fn portfolio_member(&self, goal: Goal, rank: usize) -> (&str, &str) {
        let portfolio = if goal == Goal::Best { FOR_THE_OPTIMUM } else { FOR_A_MODEL };
        let (engine, strategy) = portfolio[rank % portfolio.len()];
        let choose = |asked, own| if asked == "auto" { own } else { asked };
        (choose(&*self.engine, engine), choose(&*self.strategy, strategy))
    }

    /// Whether the rank races with an engine that the user has not asked for, and that may refuse the program.
    pub fn has_optional_engine(&self, goal: Goal, rank: usize) -> bool {
        ![&*self.engine, "cdcl"].contains(&self.portfolio_member(goal, rank).0)
    }

    /// `optimum` is known in the stage that goes over the optimal models.
    pub fn options(&self, goal: Goal, rank: usize, races: bool, optimum: Option<&[i64]>) -> Options {
        let (engine, strategy) =
            if races { self.portfolio_member(goal, rank) } else { (&*self.engine, &*self.strategy) };
        let seed = self.seed.wrapping_add(rank as u64).to_string();
        let bound = optimum.map(|costs| costs.iter().map(i64::to_string).collect::<Vec<_>>().join(","));
        let mut own = vec![("engine", engine), ("opt_strategy", strategy), ("seed", &seed)];
        // The grounding has settled what a contradiction means.
        own.push(("contradiction", "reject"));
        // The coordinator keeps the time. A worker's own limit could fail a split just before it looks. But to
        // have a limit at all lifts the default limit on iterations, which only an optional engine is to keep.
        let searches_on = self.has_time_limit && !(races && self.has_optional_engine(goal, rank));
        own.push(("time_limit", if searches_on { ENDLESS_SECONDS } else { "none" }));
        if self.repairs {
            // The program that the ranks have is the optimisation that the repair amounts to.
            own.extend([("repair", "false"), ("opt_mode", "opt"), ("opt_bound", "none")]);
        }
        if goal == Goal::Best {
            own.extend([("opt_mode", "opt"), ("project", "false")]);
        }
        own.extend(bound.iter().flat_map(|bound| [("opt_mode", "enum"), ("opt_bound", bound.as_str())]));
        // An option that went there and back would make a solver forget what it has learnt.
        let asked = self.options.iter().filter(|option| own.iter().all(|it| it.0 != option.0)).cloned();
        asked.chain(own.iter().map(|&(key, value)| (key.into(), value.into()))).collect()
    }
}

//! The one table of options. It feeds the API, the command line and the docs.

mod domain;

use std::path::PathBuf;

use self::domain::*;
pub(crate) use self::domain::{DomMod, Portion, SolveLimit, Technique, Techniques};
use crate::error::{Diagnostic, Result, nearest};

/// The options that a program has, and a solver has not.
pub(crate) const PROGRAM_OPTIONS: [&str; 7] = [
    "include_path",
    "show_preds",
    "keep_facts",
    "builtin_integers",
    "minimize_variable",
    "integer_models",
    "rewriting",
];

/// What the table says about one option.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The name under which it is set.
    pub key: &'static str,
    /// `boolean`, `integer`, `number`, `choice` or `text`.
    pub value_type: &'static str,
    /// The values that it takes: `low..high`, or words with `|` between them.
    pub range: String,
    /// Its value until it is set.
    pub default: &'static str,
    /// What it does.
    pub help: &'static str,
}

macro_rules! options {
    ($($key:literal $field:ident: $type:ty = $default:literal, $domain:expr, $help:literal;)*) => {
        /// The values of all options.
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct Options {
            $(#[doc = $help] pub $field: $type,)*
        }

        impl Default for Options {
            fn default() -> Self {
                Self { $($field: parse($key, $domain, $default).expect("a default lies in its range"),)* }
            }
        }

        impl Options {
            pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
                match key {
                    $($key => self.$field = parse(key, $domain, value)?,)*
                    _ => {
                        let unknown = Diagnostic::error("option", format!("there is no option `{key}`"));
                        return Err(option_error(unknown, nearest(key, [$($key),*])));
                    }
                }
                Ok(())
            }
        }

        /// All options of solvers and programs.
        pub fn option_table() -> Vec<OptionInfo> {
            vec![$(OptionInfo {
                key: $key,
                value_type: Domain::<$type>::value_type(&$domain),
                range: Domain::<$type>::range(&$domain),
                default: $default,
                help: $help,
            }),*]
        }
    };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EngineKind {
    Auto,
    Cdcl,
    Backdoor,
    Aco,
    Mfc,
    Samc,
    Walk,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variant {
    Tuned,
    Paper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EnumMode {
    Models,
    Brave,
    Cautious,
    Minimal,
    Maximal,
    DomRec,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SignDef {
    Asp,
    Positive,
    Negative,
    Random,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OptMode {
    Opt,
    OptN,
    Enum,
    Ignore,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OptEmpty {
    Optimal,
    Enumerate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OptStrategy {
    Auto,
    Bound,
    Core,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProjectOn {
    Auto,
    Show,
    Project,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HeuristicMode {
    Auto,
    Domain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Contradiction {
    Reject,
    AllLiterals,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RepairUnit {
    Instance,
    Source,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CheckOn {
    All,
    Shown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TheoryAtoms {
    Interpreted,
    Free,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum IntegerModels {
    #[default]
    Auto,
    Stable,
    Assignments,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Rewriting {
    #[default]
    Auto,
    None,
    Decomposition,
    Chains,
    Lazy,
    Aggregates,
    Deferred,
    All,
    /// All, but only after a rule's first instances.
    Late,
}

options! {
    "engine" engine: EngineKind = "auto",
        Words(&[
            ("auto", EngineKind::Auto), ("cdcl", EngineKind::Cdcl), ("backdoor", EngineKind::Backdoor),
            ("aco", EngineKind::Aco), ("mfc", EngineKind::Mfc), ("samc", EngineKind::Samc), ("walk", EngineKind::Walk),
        ]),
        "The search method. The stochastic ones, aco, mfc, samc and walk, never prove that no model is left.";
    "seed" seed: u64 = "0", 0..=u64::MAX,
        "The seed of every random choice. On one thread, the same input, options and seed give the same run.";
    "threads" threads: u64 = "1", 1..=1024u64,
        "The most threads to ground and search on. With 1, the library starts none. Beyond 2, it uses no more than there are cores.";
    "time_limit" time_limit: Option<f64> = "none", TimeLimits,
        "Seconds for grounding and search, added up over calls from when the limit was last set. A negative number \
         counts as 0, and one above the range as none.";
    "memory_limit" memory_limit: Option<u64> = "none", Or("none", 1..=1u64 << 40),
        "MiB for grounding and search.";
    "solve_limit" solve_limit: Option<SolveLimit> = "none", Or("none", SolveLimits),
        "Stop each search for models at about so many conflicts or restarts, of which either may be none. Only cdcl \
         works then. The stop reason is that of iterations, and a higher limit lets the search go on.";
    "enum_mode" enum_mode: EnumMode = "models",
        Words(&[
            ("models", EnumMode::Models), ("brave", EnumMode::Brave), ("cautious", EnumMode::Cautious),
            ("minimal", EnumMode::Minimal), ("maximal", EnumMode::Maximal), ("domRec", EnumMode::DomRec),
        ]),
        "Yield stable models; ever better estimates of what some (brave) or all (cautious) of them show; one model for \
         each minimal or maximal set of projected atoms; or those of clingo's domRec. With a query, the default \
         is cautious.";
    "opt_mode" opt_mode: OptMode = "opt",
        Words(&[("opt", OptMode::Opt), ("optN", OptMode::OptN), ("enum", OptMode::Enum), ("ignore", OptMode::Ignore)]),
        "With minimize statements: ever better models (opt), those and then all optimal ones (optN), all models \
         with their costs (enum), or all models without (ignore).";
    "opt_bound" opt_bound: Option<Vec<i64>> = "none", Or("none", Costs),
        "Yield only models that cost at most this, highest priority first.";
    "opt_empty" opt_empty: OptEmpty = "optimal",
        Words(&[("optimal", OptEmpty::Optimal), ("enumerate", OptEmpty::Enumerate)]),
        "If the minimize statements ground to nothing: every model is optimal, so that opt yields one (optimal), or \
         there is no optimisation, as in clingo and on the command line (enumerate).";
    "opt_stop" opt_stop: Option<Vec<i64>> = "none", Or("none", Costs),
        "End an optimisation at the first model that costs at most this. It is exhausted then, but has proven no optimum.";
    "opt_strategy" opt_strategy: OptStrategy = "auto",
        Words(&[("auto", OptStrategy::Auto), ("bb", OptStrategy::Bound), ("usc", OptStrategy::Core)]),
        "How cdcl optimises: by branch and bound (bb), by unsatisfiable cores (usc), or by both in turns (auto).";
    "project" project: bool = "false", Boolean,
        "Yield one model for each set of projected atoms: those of the projection statements, or else the shown ones.";
    "project_on" project_on: ProjectOn = "auto",
        Words(&[("auto", ProjectOn::Auto), ("show", ProjectOn::Show), ("project", ProjectOn::Project)]),
        "What project projects on: the shown terms (show), the atoms of the projection statements (project), or \
         those if there are any (auto).";
    "heuristic" heuristic: HeuristicMode = "auto",
        Words(&[("auto", HeuristicMode::Auto), ("domain", HeuristicMode::Domain)]),
        "With domain, heuristic statements steer cdcl.";
    "dom_mod" dom_mod: Option<DomMod> = "no", DomMods,
        "With heuristic=domain, what applies to atoms without heuristic statements: level, pos, true, neg, false, init \
         or factor, and then to which: all, scc, hcc, disj, opt or show.";
    "sign_def" sign_def: SignDef = "asp",
        Words(&[("asp", SignDef::Asp), ("pos", SignDef::Positive), ("neg", SignDef::Negative), ("rnd", SignDef::Random)]),
        "The value that cdcl tries an atom with: its own choice (asp), first true, first false, or a random one.";
    "rand_freq" rand_freq: f64 = "0", 0.0..=1.0,
        "The share of cdcl's decisions that are on a random variable, with a random value unless sign_def names one.";
    "contradiction" contradiction: Contradiction = "reject",
        Words(&[("reject", Contradiction::Reject), ("all_literals", Contradiction::AllLiterals)]),
        "What an atom together with its classical negation means: no model, or the set of all literals.";
    "include_path" include_path: Option<Vec<PathBuf>> = "none", Or("none", Folders),
        "Of a program: the folders in which #include looks after the working directory and that of its own file.";
    "show_preds" show_preds: Option<String> = "none", Or("none", Signatures),
        "Of a program: predicates that are shown as if #show named them.";
    "keep_facts" keep_facts: bool = "false", Boolean,
        "Of a program: write the ground rules as they were written, with the facts in their bodies.";
    "builtin_integers" builtin_integers: bool = "true", Boolean,
        "Of a program: theory atoms such as &sum and &diff are the built-in ones, unless a #theory defines them.";
    "theory_atoms" theory_atoms: TheoryAtoms = "interpreted",
        Words(&[("interpreted", TheoryAtoms::Interpreted), ("free", TheoryAtoms::Free)]),
        "Whether a search needs a propagator for theory atoms that are not built in, or leaves those in no head free.";
    "minimize_variable" minimize_variable: Option<String> = "none", Or("none", TermText),
        "Of a program: an integer variable whose value is a cost, at priority 0.";
    "integer_models" integer_models: IntegerModels = "auto",
        Words(&[
            ("auto", IntegerModels::Auto), ("stable", IntegerModels::Stable), ("assignments", IntegerModels::Assignments),
        ]),
        "Of a program: one model for each stable model, or for each assignment of it. auto is stable if it has only &diff.";
    "rewriting" rewriting: Rewriting = "auto",
        Words(&[
            ("auto", Rewriting::Auto), ("none", Rewriting::None), ("decomposition", Rewriting::Decomposition),
            ("chains", Rewriting::Chains), ("lazy", Rewriting::Lazy), ("aggregates", Rewriting::Aggregates),
            ("deferred", Rewriting::Deferred), ("all", Rewriting::All), ("late", Rewriting::Late),
        ]),
        "Of a program: whether very large rules are grounded in another way. The values after none force that, for tests.";
    "check" check: bool = "false", Boolean,
        "Pass every model through the independent checker before it is yielded.";
    "variant" variant: Variant = "tuned", Words(&[("tuned", Variant::Tuned), ("paper", Variant::Paper)]),
        "Whether aco, mfc, samc and backdoor work exactly as their papers define them.";
    "iterations" iterations: Option<u64> = "auto", Or("auto", 1..=u64::MAX),
        "The most iterations of aco, mfc, samc and walk. With auto, a finite default applies unless a time limit is set.";
    "callback_every" callback_every: u64 = "1", 1..=u64::MAX,
        "Call the iteration callback only at every so many iterations.";
    "repair" repair: bool = "false", Boolean,
        "Yield stable models of ever larger subprograms, with the rules that were dropped.";
    "repair_unit" repair_unit: RepairUnit = "instance",
        Words(&[("instance", RepairUnit::Instance), ("source", RepairUnit::Source)]),
        "Whether a repair drops single ground rules (instance), or source rules with all their instances (source).";
    "sample" sample: bool = "false", Boolean,
        "Yield stable models that are drawn at random, independently and without end.";
    "sample_budget" sample_budget: u64 = "1000", 0..=u64::MAX,
        "The work that sampling spends on counting models, in steps of about a millisecond.";
    "check_on" check_on: CheckOn = "all", Words(&[("all", CheckOn::All), ("shown", CheckOn::Shown)]),
        "Which atoms count as false if a set that is checked lacks them: all that have a name, or the shown ones.";
    "extra_models" extra_models: bool = "false", Boolean,
        "Have backdoor yield extra-models beside the stable ones.";
    "cdcl.without" cdcl_without: Techniques = "none", TechniqueLists,
        "The techniques that cdcl leaves out, with commas between them. For measuring what each is worth.";
    "cdcl.hurried" cdcl_hurried: bool = "false", Boolean,
        "Have cdcl use its techniques at once and often, and auto its other methods, so that even a small program meets them. For testing.";
    "aco.ants" aco_ants: Option<u64> = "auto", Or("auto", 1..=10_000_000u64),
        "The ants of a colony (NbA). With auto, 100 (400 with variant=paper), and fewer on large programs.";
    "aco.reinforced" aco_reinforced: Portion = "10", Portions(0..=10_000_000),
        "How many of a colony's best paths get pheromone (NbR): a count, or a percentage of the ants.";
    "aco.delta" aco_delta: f64 = "0.9", 0.0..=1.0,
        "The best paths get delta, the next best its square, and so on.";
    "aco.evaporation" aco_evaporation: Option<f64> = "auto", Or("auto", 0.0..=1.0),
        "The factor by which pheromone shrinks after each colony. With auto, 0.6 (0.99 with variant=paper).";
    "aco.patience" aco_patience: Option<u64> = "auto", Or("auto", 0..=u64::MAX),
        "The pheromone starts afresh after so many colonies with no better path; 0 is never. With auto, 20 (0 with \
         variant=paper).";
    "aco.tau_initial" aco_tau_initial: f64 = "1", 1e-6..=1e6,
        "The pheromone on every arc at the start.";
    "aco.tau_min" aco_tau_min: f64 = "0.1", 1e-6..=1e6,
        "Pheromone evaporates only while it is above this.";
    "aco.tau_max" aco_tau_max: f64 = "10", 1e-6..=1e6,
        "Pheromone is reinforced only while it is below this.";
    "aco.eta_known" aco_eta_known: f64 = "0.1", 1e-6..=1e6,
        "The local value (eta) of a rule whose head is derived already. An ordinary rule has 1.";
    "aco.eta_risky" aco_eta_risky: f64 = "0.1", 1e-6..=1e6,
        "The local value of a rule that makes a forbidden rule applicable.";
    "aco.eta_blocking" aco_eta_blocking: f64 = "10", 1e-6..=1e6,
        "The local value of a rule, for each applicable forbidden rule that it blocks.";
    "aco.history" aco_history: u64 = "1024", 64..=1u64 << 20,
        "On programs of more than 1024 rules that an ant can take: how many reinforced paths are remembered.";
    "mfc.k" mfc_k: Option<u64> = "auto", Or("auto", 2..=1u64 << 30),
        "How many rules a proposal of mfc or samc permutes. With auto, so many that one or two of them can fire. \
         Tuned, it holds only for proposals that are not aimed.";
    "mfc.theta" mfc_theta: Option<f64> = "auto", Or("auto", 1e-9..=1.0),
        "An ordering with r inconsistent rules has the weight theta^(r^m). With auto, each chain adapts it (with \
         variant=paper, it falls as programs grow).";
    "mfc.m" mfc_m: f64 = "1", 1.0..=16.0,
        "The exponent m in the weight of an ordering.";
    "samc.t0" samc_t0: f64 = "50000", 1.0..=1e18,
        "The gain of samc is 1 for t0 iterations, and then t0 over the iteration's number.";
    "samc.rho" samc_rho: f64 = "0.2", 1e-9..=1.0,
        "samc aims to visit orderings with one more inconsistent rule rho times as often.";
    "samc.subregions" samc_subregions: u64 = "20", 1..=1_000_000u64,
        "Into how many subregions (S) samc splits the orderings with the same number of inconsistent rules.";
}

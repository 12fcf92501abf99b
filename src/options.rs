//! The one table of options. It feeds the API, the command line and the docs.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::error::{Diagnostic, Error, ErrorKind, Result, nearest};
use crate::symbol::SymbolTable;
use crate::syntax::Parser;

/// The options that a program has, and a solver has not.
pub(crate) const PROGRAM_OPTIONS: [&str; 3] = ["include_path", "show_preds", "keep_facts"];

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

/// A set of values, and how they are written.
trait Domain<T> {
    fn value_type(&self) -> &'static str;
    fn range(&self) -> String;
    fn parse(&self, text: &str) -> Option<T>;
}

impl Domain<u64> for RangeInclusive<u64> {
    fn value_type(&self) -> &'static str {
        "integer"
    }
    fn range(&self) -> String {
        format!("{}..{}", self.start(), self.end())
    }
    fn parse(&self, text: &str) -> Option<u64> {
        text.parse().ok().filter(|value| self.contains(value))
    }
}

impl Domain<f64> for RangeInclusive<f64> {
    fn value_type(&self) -> &'static str {
        "number"
    }
    fn range(&self) -> String {
        format!("{}..{}", self.start(), self.end())
    }
    /// A decimal number, or a fraction such as `100/4650`.
    fn parse(&self, text: &str) -> Option<f64> {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        Some(above.trim().parse::<f64>().ok()? / below.trim().parse::<f64>().ok()?).filter(|value| self.contains(value))
    }
}

/// A part of a whole whose size is known only later.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Portion {
    Count(u64),
    Percent(f64),
}

impl Portion {
    /// A percentage is rounded up, so that only 0% gives none.
    pub fn of(self, whole: u64) -> u64 {
        match self {
            Self::Count(count) => count.min(whole),
            Self::Percent(percent) => (percent * whole as f64 / 100.0).ceil() as u64,
        }
    }
}

/// A count in the given range, or a percentage.
struct Portions(RangeInclusive<u64>);

impl Domain<Portion> for Portions {
    fn value_type(&self) -> &'static str {
        "text"
    }
    fn range(&self) -> String {
        format!("{}|0%..100%", self.0.range())
    }
    fn parse(&self, text: &str) -> Option<Portion> {
        match text.strip_suffix('%') {
            Some(percent) => (0.0..=100.0).parse(percent).map(Portion::Percent),
            None => self.0.parse(text).map(Portion::Count),
        }
    }
}

struct Boolean;

impl Domain<bool> for Boolean {
    fn value_type(&self) -> &'static str {
        "boolean"
    }
    fn range(&self) -> String {
        "true|false".into()
    }
    fn parse(&self, text: &str) -> Option<bool> {
        match text {
            "true" | "yes" | "on" | "1" => Some(true),
            "false" | "no" | "off" | "0" => Some(false),
            _ => None,
        }
    }
}

/// One of a few words, in any case.
struct Words<T: 'static>(&'static [(&'static str, T)]);

impl<T: Copy> Domain<T> for Words<T> {
    fn value_type(&self) -> &'static str {
        "choice"
    }
    fn range(&self) -> String {
        self.0.iter().map(|word| word.0).collect::<Vec<_>>().join("|")
    }
    fn parse(&self, text: &str) -> Option<T> {
        self.0.iter().find(|word| word.0.eq_ignore_ascii_case(text)).map(|word| word.1)
    }
}

/// A value of the inner domain, or a word such as `none` or `auto` that stands for no value.
struct Or<D>(&'static str, D);

impl<T, D: Domain<T>> Domain<Option<T>> for Or<D> {
    fn value_type(&self) -> &'static str {
        self.1.value_type()
    }
    fn range(&self) -> String {
        format!("{}|{}", self.1.range(), self.0)
    }
    fn parse(&self, text: &str) -> Option<Option<T>> {
        if text == self.0 { Some(None) } else { self.1.parse(text).map(Some) }
    }
}

/// The seconds up to a deadline, which may have passed or may never come.
struct TimeLimits;

impl TimeLimits {
    const LONGEST: f64 = 1e9;
}

impl Domain<Option<f64>> for TimeLimits {
    fn value_type(&self) -> &'static str {
        "number"
    }
    fn range(&self) -> String {
        format!("0..{}|none", Self::LONGEST)
    }
    fn parse(&self, text: &str) -> Option<Option<f64>> {
        let seconds = Or("none", f64::NEG_INFINITY..=f64::INFINITY).parse(text)?;
        Some(seconds.map(|seconds| seconds.max(0.0)).filter(|&seconds| seconds <= Self::LONGEST))
    }
}

/// Costs with commas between them, highest priority first.
struct Costs;

impl Domain<Vec<i64>> for Costs {
    fn value_type(&self) -> &'static str {
        "text"
    }
    fn range(&self) -> String {
        "cost,cost,...".into()
    }
    fn parse(&self, text: &str) -> Option<Vec<i64>> {
        text.split(',').map(|cost| cost.trim().parse().ok()).collect()
    }
}

/// The most that one search may take of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SolveLimit {
    pub conflicts: u64,
    pub restarts: u64,
}

/// One count or two, each of which may be `none`.
struct SolveLimits;

impl Domain<SolveLimit> for SolveLimits {
    fn value_type(&self) -> &'static str {
        "text"
    }
    fn range(&self) -> String {
        "conflicts|conflicts,restarts".into()
    }
    fn parse(&self, text: &str) -> Option<SolveLimit> {
        let count = |text: &str| Some(Or("none", 0..=u64::MAX).parse(text.trim())?.unwrap_or(u64::MAX));
        let (conflicts, restarts) = text.split_once(',').unwrap_or((text, "none"));
        Some(SolveLimit { conflicts: count(conflicts)?, restarts: count(restarts)? })
    }
}

/// A default for the domain heuristic, by clingo's numbers: a modifier, and a bit for each kind of atom that it picks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DomMod {
    pub modifier: u8,
    pub picks: u8,
}

impl DomMod {
    pub const LEVEL: u8 = 1;
    pub const POS: u8 = 2;
    pub const TRUE: u8 = 3;
    pub const NEG: u8 = 4;
    pub const FALSE: u8 = 5;
    pub const INIT: u8 = 6;
    pub const ALL: u8 = 0;
    pub const SCC: u8 = 1;
    pub const HCC: u8 = 2;
    pub const DISJ: u8 = 4;
    pub const OPT: u8 = 8;
    pub const SHOW: u8 = 16;
}

struct DomMods;

impl Domain<Option<DomMod>> for DomMods {
    fn value_type(&self) -> &'static str {
        "text"
    }
    fn range(&self) -> String {
        "no|modifier,pick,...".into()
    }
    fn parse(&self, text: &str) -> Option<Option<DomMod>> {
        const MODIFIERS: [&str; 8] = ["no", "level", "pos", "true", "neg", "false", "init", "factor"];
        const PICKS: [&str; 6] = ["all", "scc", "hcc", "disj", "opt", "show"];
        let place = |words: &[&str], text: &str| words.iter().position(|word| word.eq_ignore_ascii_case(text));
        let mut parts = text.split(',').map(str::trim);
        let first = parts.next()?;
        let modifier = place(&MODIFIERS, first).map(|place| place as u64).or((0..=7u64).parse(first))? as u8;
        let pick = |text| place(&PICKS, text).map(|place| 1 << place >> 1).or((0..=31u64).parse(text));
        let picks = parts.try_fold(0, |picks, text| Some(picks | pick(text)? as u8))?;
        Some((modifier > 0).then_some(DomMod { modifier, picks }))
    }
}

/// Folders, written as in the variable `PATH`.
struct Folders;

impl Domain<Vec<PathBuf>> for Folders {
    fn value_type(&self) -> &'static str {
        "text"
    }
    fn range(&self) -> String {
        "folder:folder:...".into()
    }
    fn parse(&self, text: &str) -> Option<Vec<PathBuf>> {
        Some(std::env::split_paths(text).filter(|folder| !folder.as_os_str().is_empty()).collect())
    }
}

/// Signatures such as `p/2`, with commas between them. They stay text, since each grounding has names of its own.
struct Signatures;

impl Domain<String> for Signatures {
    fn value_type(&self) -> &'static str {
        "text"
    }
    fn range(&self) -> String {
        "name/arity,name/arity,...".into()
    }
    fn parse(&self, text: &str) -> Option<String> {
        Parser::new(text, 0, &mut SymbolTable::default()).signatures().ok().map(|_| text.into())
    }
}

/// What `cdcl` can be told to do without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Technique {
    Focused,
    Stable,
    LiteralCount,
    Targets,
    Tiers,
    Shrinking,
    TrailReuse,
    ShortJumps,
    Probing,
    Elimination,
    Decomposition,
    /// One that `cdcl` does not have. Its name stays accepted.
    Absent,
}

const TECHNIQUES: Words<Technique> = Words(&[
    ("focused", Technique::Focused),
    ("stable", Technique::Stable),
    ("roaming", Technique::LiteralCount),
    ("targets", Technique::Targets),
    ("rephasing", Technique::Absent),
    ("tiers", Technique::Tiers),
    ("shrinking", Technique::Shrinking),
    ("trail_reuse", Technique::TrailReuse),
    ("short_jumps", Technique::ShortJumps),
    ("probing", Technique::Probing),
    ("subsumption", Technique::Absent),
    ("elimination", Technique::Elimination),
    ("decomposition", Technique::Decomposition),
]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Techniques(u32);

impl Techniques {
    pub const NONE: Self = Self(0);

    pub const fn of(techniques: &[Technique]) -> Self {
        match techniques {
            [] => Self::NONE,
            [first, rest @ ..] => Self(Self::of(rest).0 | 1 << *first as u32),
        }
    }

    #[inline]
    pub fn contains(self, technique: Technique) -> bool {
        self.0 >> technique as u32 & 1 == 1
    }
}

/// Names of techniques with commas between them, or `none`.
struct TechniqueLists;

impl Domain<Techniques> for TechniqueLists {
    fn value_type(&self) -> &'static str {
        "text"
    }
    fn range(&self) -> String {
        format!("{}|none", TECHNIQUES.range())
    }
    fn parse(&self, text: &str) -> Option<Techniques> {
        let mut names = text.split(',').filter(|_| text != "none");
        names.try_fold(0, |bits, name| Some(bits | 1 << TECHNIQUES.parse(name.trim())? as u32)).map(Techniques)
    }
}

fn parse<T>(key: &str, domain: impl Domain<T>, text: &str) -> Result<T> {
    domain.parse(text.trim()).ok_or_else(|| {
        let range = domain.range();
        let wrong = Diagnostic::error("option", format!("option `{key}` takes {range}, not `{text}`"));
        let guess = nearest(text, range.split('|')).filter(|_| domain.value_type() == "choice");
        option_error(wrong, guess)
    })
}

fn option_error(mut wrong: Diagnostic, guess: Option<&str>) -> Error {
    if let Some(guess) = guess {
        wrong = wrong.with_hint(format!("did you mean `{guess}`?"));
    }
    Error::from_diagnostics(ErrorKind::Option, vec![wrong])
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
        "The share of cdcl's decisions that are on a random variable.";
    "contradiction" contradiction: Contradiction = "reject",
        Words(&[("reject", Contradiction::Reject), ("all_literals", Contradiction::AllLiterals)]),
        "What an atom together with its classical negation means: no model, or the set of all literals.";
    "include_path" include_path: Option<Vec<PathBuf>> = "none", Or("none", Folders),
        "Of a program: the folders in which #include looks after the working directory and that of its own file.";
    "show_preds" show_preds: Option<String> = "none", Or("none", Signatures),
        "Of a program: predicates that are shown as if #show named them.";
    "keep_facts" keep_facts: bool = "false", Boolean,
        "Of a program: write the ground rules as they were written, with the facts in their bodies.";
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

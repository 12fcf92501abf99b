//! The kinds of value that options take, and how they are written.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use crate::error::{Diagnostic, Error, ErrorKind, Result, nearest};
use crate::symbol::SymbolTable;
use crate::syntax::Parser;

/// A set of values, and how they are written.
pub(super) trait Domain<T> {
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
pub(super) struct Portions(pub RangeInclusive<u64>);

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

pub(super) struct Boolean;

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
pub(super) struct Words<T: 'static>(pub &'static [(&'static str, T)]);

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
pub(super) struct Or<D>(pub &'static str, pub D);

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
pub(super) struct TimeLimits;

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
pub(super) struct Costs;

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
pub(super) struct SolveLimits;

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

pub(super) struct DomMods;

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
pub(super) struct Folders;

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
pub(super) struct Signatures;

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

/// One term. It stays text too.
pub(super) struct TermText;

impl Domain<String> for TermText {
    fn value_type(&self) -> &'static str {
        "text"
    }
    fn range(&self) -> String {
        "term".into()
    }
    fn parse(&self, text: &str) -> Option<String> {
        Parser::new(text, 0, &mut SymbolTable::default()).single_value(false).ok().map(|_| text.into())
    }
}

/// What `cdcl` can be told to do without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Technique {
    Focused,
    Stable,
    LiteralCount,
    Targets,
    Rephasing,
    Tiers,
    Shrinking,
    TrailReuse,
    ShortJumps,
    Probing,
    Elimination,
    BlockedClauses,
    Decomposition,
    SharedSums,
    Acyclicity,
    ImpliedEdges,
    MinimalityCores,
    OpenFirst,
    Greedy,
    Bisection,
    ImpliedDifferences,
    OrderPhases,
    Structure,
    DetectablePrecedences,
    EdgeFinding,
    Energy,
    Tabu,
    Reordering,
    PseudoBoolean,
    Cliques,
    Parity,
    Projections,
    LinearRelaxation,
    OddCycles,
    SymmetryBreaking,
    AlmostSymmetries,
    Mutexes,
    /// One that `cdcl` does not have. Its name stays accepted.
    Absent,
}

const TECHNIQUES: Words<Technique> = Words(&[
    ("focused", Technique::Focused),
    ("stable", Technique::Stable),
    ("roaming", Technique::LiteralCount),
    ("targets", Technique::Targets),
    ("rephasing", Technique::Rephasing),
    ("tiers", Technique::Tiers),
    ("shrinking", Technique::Shrinking),
    ("trail_reuse", Technique::TrailReuse),
    ("short_jumps", Technique::ShortJumps),
    ("probing", Technique::Probing),
    ("subsumption", Technique::Absent),
    ("elimination", Technique::Elimination),
    ("blocked_clauses", Technique::BlockedClauses),
    ("decomposition", Technique::Decomposition),
    ("shared_sums", Technique::SharedSums),
    ("acyclicity", Technique::Acyclicity),
    ("implied_edges", Technique::ImpliedEdges),
    ("minimality_cores", Technique::MinimalityCores),
    ("open_first", Technique::OpenFirst),
    ("greedy", Technique::Greedy),
    ("bisection", Technique::Bisection),
    ("implied_differences", Technique::ImpliedDifferences),
    ("order_phases", Technique::OrderPhases),
    ("structure", Technique::Structure),
    ("detectable_precedences", Technique::DetectablePrecedences),
    ("edge_finding", Technique::EdgeFinding),
    ("energy", Technique::Energy),
    ("tabu", Technique::Tabu),
    ("reordering", Technique::Reordering),
    ("pseudo_boolean", Technique::PseudoBoolean),
    ("cliques", Technique::Cliques),
    ("parity", Technique::Parity),
    ("projections", Technique::Projections),
    ("linear_relaxation", Technique::LinearRelaxation),
    ("odd_cycles", Technique::OddCycles),
    ("symmetry_breaking", Technique::SymmetryBreaking),
    ("almost_symmetries", Technique::AlmostSymmetries),
    ("mutexes", Technique::Mutexes),
]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Techniques(u64);

impl Techniques {
    pub const NONE: Self = Self(0);

    pub const fn of(techniques: &[Technique]) -> Self {
        match techniques {
            [] => Self::NONE,
            [first, rest @ ..] => Self(Self::of(rest).0 | 1 << *first as u32),
        }
    }

    pub fn and(self, others: Self) -> Self {
        Self(self.0 | others.0)
    }

    #[inline]
    pub fn contains(self, technique: Technique) -> bool {
        self.0 >> technique as u32 & 1 == 1
    }
}

/// Names of techniques with commas between them, or `none`.
pub(super) struct TechniqueLists;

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

pub(super) fn parse<T>(key: &str, domain: impl Domain<T>, text: &str) -> Result<T> {
    domain.parse(text.trim()).ok_or_else(|| {
        let range = domain.range();
        let wrong = Diagnostic::error("option", format!("option `{key}` takes {range}, not `{text}`"));
        let guess = nearest(text, range.split('|')).filter(|_| domain.value_type() == "choice");
        option_error(wrong, guess)
    })
}

pub(super) fn option_error(mut wrong: Diagnostic, guess: Option<&str>) -> Error {
    if let Some(guess) = guess {
        wrong = wrong.with_hint(format!("did you mean `{guess}`?"));
    }
    Error::from_diagnostics(ErrorKind::Option, vec![wrong])
}

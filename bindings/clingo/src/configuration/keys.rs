//! The keys of clingo's configuration, with their defaults and the values that they take.

use std::ffi::CStr;

/// What a key takes. A value is read back in clingo's spelling.
#[derive(Clone, Copy)]
pub enum Values {
    /// Off or on, which are read back as these two words.
    Switch([&'static str; 2]),
    /// A number without a sign.
    Count,
    Integer,
    /// A number from 0 to 1.
    Share,
    /// One of these words. If a list of numbers and words may follow, then the one that stands for a missing list.
    Word(&'static str, Option<&'static str>),
    /// A list that starts with a number, `no` or one of these words.
    List(&'static str),
    /// `no` or integers.
    Costs,
    Limits,
    Threads,
    Projection,
}

use Values::{Costs, Count, Integer, Limits, List, Projection, Share, Switch, Threads, Word};

pub struct Key {
    pub name: &'static CStr,
    pub default: &'static str,
    pub values: Values,
    pub description: &'static CStr,
}

const fn key(name: &'static CStr, default: &'static str, values: Values, description: &'static CStr) -> Key {
    Key { name, default, values, description }
}

const fn tuning(name: &'static CStr, default: &'static str, values: Values) -> Key {
    key(name, default, values, c"Tunes clasp's search. myrmex keeps the value, and tunes its search itself")
}

const BIT: Values = Switch(["0", "1"]);
const TRUTH: Values = Switch(["false", "true"]);
const NUMBERS: Values = List("");
const SCHEDULE: Values = List("f l x + d");
const SIGN: Values = Word("asp pos neg rnd", None);

/// The tester has the first [`TESTER_KEYS`] of them too.
pub const GENERAL: &[Key] = &[
    tuning(c"configuration", "auto", Word("auto frumpy jumpy tweety handy crafty trendy many", None)),
    tuning(c"share", "auto", List("auto problem learnt all")),
    tuning(c"learn_explicit", "0", BIT),
    tuning(c"sat_prepro", "no", NUMBERS),
    key(c"stats", "0", NUMBERS, c"With 1 or 2, the statistics have more keys"),
    key(c"parse_ext", "false", TRUTH, c"Only false: myrmex reads no extensions of smodels"),
    key(c"parse_maxsat", "false", TRUTH, c"Only false: myrmex reads no DIMACS"),
];
pub const TESTER_KEYS: usize = 4;

pub const SOLVE: &[Key] = &[
    key(c"solve_limit", "umax,umax", Limits, c"Stop each call at about so many conflicts, or restarts"),
    key(c"parallel_mode", "1,compete", Threads, c"The most threads to search on"),
    tuning(c"global_restarts", "no", NUMBERS),
    tuning(c"distribute", "conflict,global,4,4194303", List("all short conflict loop")),
    tuning(c"integrate", "gp,1024,all", List("all unsat gp active")),
    key(
        c"enum_mode",
        "auto",
        Word("auto bt record domRec brave cautious query user", None),
        c"Models, or what some (brave) or all (cautious) of them show",
    ),
    key(c"project", "no", Projection, c"One model for each set of projected atoms: auto, show, project or no"),
    key(c"models", "-1", Integer, c"Stop after so many models; 0 finds all"),
    key(c"opt_mode", "opt", Word("opt enum optN ignore", Some("")), c"opt, optN, enum or ignore, and an upper bound"),
    key(c"opt_stop", "no", Costs, c"End an optimisation at the first model that costs at most this"),
];

pub const ASP: &[Key] = &[
    tuning(c"trans_ext", "dynamic", List("all choice card weight scc integ dynamic")),
    tuning(c"eq", "3", Count),
    tuning(c"backprop", "0", BIT),
    key(c"supp_models", "0", BIT, c"Only 0: myrmex computes stable models"),
    key(c"no_ufs_check", "0", BIT, c"Only 0: myrmex computes stable models"),
    tuning(c"no_gamma", "0", BIT),
    tuning(c"eq_dfs", "0", BIT),
    tuning(c"dlp_old_map", "0", BIT),
];

pub const SOLVER: &[Key] = &[
    key(c"opt_strategy", "bb,lin", List("bb usc"), c"With usc, optimise by unsatisfiable cores alone"),
    tuning(c"opt_usc_shrink", "no", List("lin inv bin rgs exp min")),
    tuning(c"opt_heuristic", "no", List("sign model")),
    tuning(c"restart_on_model", "0", BIT),
    tuning(c"lookahead", "no", List("atom body hybrid")),
    key(
        c"heuristic",
        "vsids,92",
        Word("berkmin vmtf vsids domain unit auto none", Some("0")),
        c"With Domain, heuristic statements steer the search",
    ),
    tuning(c"init_moms", "1", BIT),
    tuning(c"score_res", "auto", List("auto min set multiset")),
    tuning(c"score_other", "all", List("auto loop all")),
    key(c"sign_def", "asp", SIGN, c"The value that an atom is tried with: asp, pos, neg or rnd"),
    tuning(c"sign_fix", "0", BIT),
    tuning(c"berk_huang", "0", BIT),
    tuning(c"vsids_acids", "0", BIT),
    tuning(c"vsids_progress", "no", NUMBERS),
    tuning(c"nant", "0", BIT),
    key(
        c"dom_mod",
        "no",
        List("level pos true neg false init factor"),
        c"With the heuristic Domain, a modifier and the atoms that it applies to",
    ),
    tuning(c"save_progress", "160", Count),
    tuning(c"init_watches", "least", List("rnd first least")),
    tuning(c"update_mode", "propagate", Word("propagate conflict", None)),
    tuning(c"acyc_prop", "1", Count),
    key(c"seed", "1", Count, c"The seed of every random choice"),
    tuning(c"no_lookback", "false", TRUTH),
    tuning(c"forget_on_step", "no", List("varScores signs lemmaScores lemmas")),
    tuning(c"strengthen", "recursive,all,yes", List("local recursive")),
    tuning(c"otfs", "2", Count),
    tuning(c"update_lbd", "less,0", List("less glucose pseudo")),
    tuning(c"update_act", "0", BIT),
    tuning(c"reverse_arcs", "0", Count),
    tuning(c"contraction", "no", NUMBERS),
    tuning(c"loops", "shared", List("common distinct shared")),
    tuning(c"partial_check", "no", NUMBERS),
    tuning(c"sign_def_disj", "asp", SIGN),
    key(c"rand_freq", "0", Share, c"The share of the decisions that are on a random variable"),
    tuning(c"rand_prob", "no", NUMBERS),
    tuning(c"restarts", "l,60", SCHEDULE),
    tuning(c"reset_restarts", "no", List("repeat disable")),
    tuning(c"local_restarts", "1", BIT),
    tuning(c"counter_restarts", "no", NUMBERS),
    tuning(c"block_restarts", "no", NUMBERS),
    tuning(c"shuffle", "no", NUMBERS),
    tuning(c"deletion", "basic,50,activity", List("basic sort ipSort ipHeap")),
    tuning(c"del_grow", "no", NUMBERS),
    tuning(c"del_cfl", "+,2000,100,20", SCHEDULE),
    tuning(c"del_init", "3,10,4294967285", NUMBERS),
    tuning(c"del_estimate", "1", Count),
    tuning(c"del_max", "2000000,0", NUMBERS),
    tuning(c"del_glue", "2,0", NUMBERS),
    tuning(c"del_on_restart", "0", Count),
];

impl Key {
    pub fn name(&self) -> &'static str {
        self.name.to_str().unwrap_or_default()
    }
}

pub fn switch(text: &str) -> Option<bool> {
    match text {
        "1" | "yes" | "on" | "true" => Some(true),
        "0" | "no" | "off" | "false" => Some(false),
        _ => None,
    }
}

fn count(text: &str) -> Option<String> {
    if ["-1", "umax"].contains(&text) { Some("umax".into()) } else { Some(text.parse::<u32>().ok()?.to_string()) }
}

fn word(words: &'static str, text: &str) -> Option<&'static str> {
    words.split_whitespace().find(|word| word.eq_ignore_ascii_case(text))
}

impl Values {
    /// The value as it is read back, if it is one of these.
    pub fn spell(self, text: &str) -> Option<String> {
        let text: String = text.split_whitespace().collect();
        let (first, rest) = text.split_once(',').map_or((&*text, None), |(first, rest)| (first, Some(rest)));
        let followed = |first: &str, rest: &str| if rest.is_empty() { first.into() } else { format!("{first},{rest}") };
        let is_off = switch(&text) == Some(false);
        match self {
            Switch(words) => switch(&text).map(|is_on| words[usize::from(is_on)].into()),
            Count => count(&text),
            Integer if text == "imax" => Some(i64::MAX.to_string()),
            Integer => text.parse::<i64>().ok().map(|number| number.to_string()),
            Share if is_off => Some("0".into()),
            Share => text.parse::<f64>().ok().filter(|share| (0.0..=1.0).contains(share)).map(|it| it.to_string()),
            Word(words, None) => word(words, &text).map(Into::into),
            Word(words, Some(missing)) => {
                let are_numbers = rest.is_none_or(|rest| rest.split(',').all(|item| item.parse::<i64>().is_ok()));
                word(words, first).filter(|_| are_numbers).map(|first| followed(first, rest.unwrap_or(missing)))
            }
            List(_) | Costs if is_off && text != "0" => Some("no".into()),
            List(words) => {
                let number = || (first == "umax" || first.parse::<f64>().is_ok()).then_some(first);
                word(words, first).or_else(number).map(|first| followed(first, rest.unwrap_or_default()))
            }
            Costs => text.split(',').all(|cost| cost.parse::<i64>().is_ok()).then_some(text),
            Limits if is_off && text != "0" => Some("umax,umax".into()),
            Limits => Some(followed(&count(first)?, &count(rest.unwrap_or("umax"))?)),
            Threads => {
                let threads = first.parse::<u8>().ok().filter(|threads| (1..=64).contains(threads))?;
                Some(format!("{threads},{}", word("compete split", rest.unwrap_or("compete"))?))
            }
            Projection => match (myrmex::cli::values::projection(&text).ok()?, text.parse::<u8>()) {
                ("no", _) => Some("no".into()),
                (on, Ok(bits)) => Some(format!("{on},{}", bits >> 1)),
                (on, Err(_)) => Some(followed(on, rest.unwrap_or("0"))),
            },
        }
    }
}

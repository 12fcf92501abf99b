//! The values of flags, in clingo's spellings.

use std::convert::Infallible;
use std::num::ParseIntError;

use crate::WarningCode;

/// For which models something is printed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    All,
    Last,
    None,
}

#[derive(Clone, Copy)]
pub struct Quiet {
    pub terms: Level,
    pub costs: Level,
    /// Which calls get a summary of their own.
    pub calls: Level,
}

pub fn quiet(text: &str) -> Result<Quiet, String> {
    let level = |text| match text {
        "0" => Ok(Level::All),
        "1" => Ok(Level::Last),
        "2" => Ok(Level::None),
        _ => Err("a level is 0, 1 or 2"),
    };
    let levels = text.split(',').map(level).collect::<Result<Vec<_>, _>>()?;
    let calls = *levels.get(2).unwrap_or(&Level::None);
    Ok(Quiet { terms: levels[0], costs: *levels.get(1).unwrap_or(&levels[0]), calls })
}

pub fn warning_switch(text: &str) -> Result<String, String> {
    /// myrmex never warns of these, but clingo's command lines may name them.
    const CLINGO_ONLY: [&str; 2] = ["variable-unbounded", "global-variable"];
    let codes: Vec<_> = WarningCode::ALL.iter().map(|code| code.name()).collect();
    let code = text.strip_prefix("no-").unwrap_or(text);
    let is_known = ["none", "all"].contains(&text) || codes.contains(&code) || CLINGO_ONLY.contains(&code);
    is_known
        .then(|| text.into())
        .ok_or_else(|| format!("it takes none, all, or with or without `no-`: {}", codes.join(", ")))
}

pub fn pair(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("it needs an `=` between the name and the value")?;
    Ok((key.trim().into(), value.into()))
}

/// What stands before the first comma: clingo's values go on with details.
pub fn first_word(text: &str) -> &str {
    text.split_once(',').map_or(text, |parts| parts.0)
}

/// How clingo's unsigned numbers say "as many as there can be".
fn is_maximum(text: &str) -> bool {
    ["-1", "umax"].contains(&text)
}

/// `text`, or `off` in the place of clingo's words for that.
pub fn unless_off<'a>(text: &'a str, off: &'a str) -> &'a str {
    if ["no", "off", "false"].contains(&text) { off } else { text }
}

/// clingo's modes also say how it enumerates.
pub fn enum_mode(text: &str) -> &str {
    match &*text.to_lowercase() {
        "auto" | "bt" | "record" | "user" => "models",
        "query" => "cautious",
        _ => text,
    }
}

/// The value of `-n`. A negative one asks for the default.
#[derive(Clone, Copy)]
pub struct ModelCount(pub Option<u64>);

pub fn model_count(text: &str) -> Result<ModelCount, ParseIntError> {
    Ok(ModelCount(match text {
        "imax" => Some(0),
        _ if text.starts_with('-') => u64::try_from(text.parse::<i64>()?).ok(),
        _ => Some(text.parse()?),
    }))
}

pub fn verbosity(text: &str) -> Result<u32, ParseIntError> {
    if is_maximum(text) { Ok(u32::MAX) } else { text.parse() }
}

pub fn seed(text: &str) -> Result<String, Infallible> {
    Ok(if is_maximum(text) { u32::MAX.to_string() } else { text.into() })
}

/// A time or memory limit, as the value of its option.
pub fn limit(text: &str) -> Result<String, &'static str> {
    match text.parse::<f64>() {
        number if number == Ok(0.0) || is_maximum(text) => Ok("none".into()),
        Ok(..0.0) => Err("a limit is not negative"),
        _ => Ok(text.into()),
    }
}

pub fn solve_limit(text: &str) -> Result<String, Infallible> {
    let counts = text.split(',').map(|count| if is_maximum(count) { "none" } else { unless_off(count, "none") });
    Ok(counts.collect::<Vec<_>>().join(",").replace("none,none", "none"))
}

/// What `--project` projects on, or `no`. The number after it, or in its place, tunes clingo's backtracking.
pub fn projection(text: &str) -> Result<&'static str, &'static str> {
    let is_tuning = |text: &str| text.parse::<u8>().is_ok_and(|bits| bits < 8);
    let on = match text.split_once(',') {
        Some((on, tuning)) if is_tuning(tuning) => on,
        _ if text == "0" => "no",
        _ if is_tuning(text) => "auto",
        _ => unless_off(text, "no"),
    };
    let known = ["auto", "show", "project", "no"].into_iter().find(|word| word.eq_ignore_ascii_case(on));
    known.ok_or("it takes auto, show, project or no")
}

/// Older command lines give the strategy with its tactics as one number.
pub fn strategy(text: &str) -> Result<String, Infallible> {
    Ok(match text.parse::<u8>() {
        Ok(0..4) => "bb".into(),
        Ok(4..20) => "usc".into(),
        _ => text.into(),
    })
}

pub fn separator(text: &str) -> Result<String, Infallible> {
    let unescape = |part: &str| part.replace("\\n", "\n").replace("\\t", "\t").replace("\\v", "\x0b");
    Ok(text.split("\\\\").map(unescape).collect::<Vec<_>>().join("\\"))
}

/// What stands before and after each term of a model.
#[derive(Clone, Default)]
pub struct TermFormat {
    pub before: String,
    pub after: String,
}

pub fn term_format(text: &str) -> Result<TermFormat, &'static str> {
    const RULE: &str = "it needs one `%0` for the term, and `%%` for each other percent sign";
    let (mut before, mut part, mut letters) = (None, String::new(), text.chars());
    while let Some(letter) = letters.next() {
        match (letter == '%').then(|| letters.next()) {
            None | Some(Some('%')) => part.push(letter),
            Some(Some('0' | 's')) if before.is_none() => before = Some(std::mem::take(&mut part)),
            _ => return Err(RULE),
        }
    }
    Ok(TermFormat { before: before.ok_or(RULE)?, after: part })
}

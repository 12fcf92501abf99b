//! The values of `--droppable`.

use std::ops::RangeInclusive;

#[derive(Clone)]
pub struct Mark {
    pub file: String,
    pub lines: RangeInclusive<u32>,
    pub weight: i64,
    pub priority: i64,
}

/// Reads `FILE[:LINE[-LINE]][,WEIGHT[@PRIORITY]]`. What is no number belongs to the file's name.
pub fn parse(text: &str) -> Result<Mark, &'static str> {
    let price = |text: &str| {
        let (weight, priority) = text.split_once('@').unwrap_or((text, "0"));
        Some((weight.parse().ok()?, priority.parse().ok()?))
    };
    let lines = |text: &str| {
        let (first, last) = text.split_once('-').unwrap_or((text, text));
        Some(first.parse().ok()?..=last.parse().ok()?)
    };
    let (rest, (weight, priority)) =
        text.rsplit_once(',').and_then(|(rest, end)| Some((rest, price(end)?))).unwrap_or((text, (1, 0)));
    let (file, lines) =
        rest.rsplit_once(':').and_then(|(file, end)| Some((file, lines(end)?))).unwrap_or((rest, 1..=u32::MAX));
    match file {
        "" => Err("it needs a file's name, or `-` for standard input"),
        _ => Ok(Mark { file: if file == "-" { "<stdin>" } else { file }.into(), lines, weight, priority }),
    }
}

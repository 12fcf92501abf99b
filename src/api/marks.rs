//! How a host says which rules a repair may drop.

use std::ops::RangeInclusive;

use super::Program;
use crate::error::{Error, ErrorKind, Result};
use crate::ground::RuleId;
use crate::grounder::{Price, Source};

fn price(weight: i64, priority: i64) -> Result<Price> {
    if weight < 1 {
        return Err(Error::new(ErrorKind::Argument, format!("dropping a rule must weigh 1 or more, not {weight}")));
    }
    Ok(Price { weight, priority })
}

impl Program {
    /// Lets a repair drop the rules that start on these lines of a file or named text that was added. Once any rule is
    /// marked, only marked rules may go. Their weights are minimised, highest priority first. The latest mark counts.
    pub fn mark_lines(&mut self, file: &str, lines: RangeInclusive<u32>, weight: i64, priority: i64) -> Result<()> {
        let price = price(weight, priority)?;
        let wrong = |message| Err(Error::new(ErrorKind::Argument, message));
        if lines.is_empty() || *lines.start() == 0 {
            return wrong(format!("there are no lines from {} to {}: lines count from 1", lines.start(), lines.end()));
        }
        let has_file = |source: &Source| {
            let backend = source.backend.program();
            let mut places = (0..backend.rule_count() as u32).filter_map(|rule| backend.place(RuleId(rule)));
            source.has_text(file) || places.any(|place| *place.file == *file)
        };
        if !self.snapshot.all_sources().any(has_file) {
            return wrong(format!("the program has no rules from `{file}`: name a file as it was added"));
        }
        self.snapshot.edit(None).source.marks.mark_lines(file, lines, price);
        Ok(())
    }

    /// Like [`Program::mark_lines`], for the last rule of [`Program::add_rule`] or [`Program::add_weight_rule`].
    pub fn mark_last_rule(&mut self, weight: i64, priority: i64) -> Result<()> {
        let (price, backend) =
            (price(weight, priority)?, self.snapshot.content_of(self.group).source.backend.program());
        let is_built = |&rule: &RuleId| !backend.rule(rule).auxiliary && backend.origin(rule).line == 0;
        let last = (0..backend.rule_count() as u32).map(RuleId).rfind(is_built);
        let rule = last.ok_or_else(|| Error::new(ErrorKind::State, "no rule has been built that could be marked"))?;
        self.edit().source.marks.mark_backend(rule, price);
        Ok(())
    }
}

//! The rules that a host allows a repair to drop, and what dropping each one costs.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::ground::{GroundProgram, RuleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Price {
    /// At least 1.
    pub weight: i64,
    pub priority: i64,
}

/// Each mark is a place in [`Marks::prices`]. Single lines are kept apart, as there may be one for every rule.
#[derive(Clone, Default)]
struct FileMarks {
    lines: FxHashMap<u32, usize>,
    stretches: Vec<(RangeInclusive<u32>, usize)>,
}

/// Of several marks on one rule, the latest counts.
#[derive(Clone, Default)]
pub(crate) struct Marks {
    prices: Vec<Price>,
    files: FxHashMap<Box<str>, FileMarks>,
    backend: FxHashMap<RuleId, usize>,
}

impl Marks {
    pub fn is_empty(&self) -> bool {
        self.prices.is_empty()
    }

    pub fn mark_lines(&mut self, file: &str, lines: RangeInclusive<u32>, price: Price) {
        let marks = self.files.entry(file.into()).or_default();
        if lines.start() == lines.end() {
            marks.lines.insert(*lines.start(), self.prices.len());
        } else {
            marks.stretches.push((lines, self.prices.len()));
        }
        self.prices.push(price);
    }

    pub fn mark_backend(&mut self, rule: RuleId, price: Price) {
        self.backend.insert(rule, self.prices.len());
        self.prices.push(price);
    }

    /// Whether the rules that start on this line are marked.
    pub fn covers(&self, file: &str, line: u32) -> bool {
        self.mark_at(file, line).is_some()
    }

    pub fn price_of(&self, program: &GroundProgram, rule: RuleId) -> Option<Price> {
        if self.is_empty() {
            return None;
        }
        let by_place = program.place(rule).and_then(|place| self.mark_at(&place.file, place.line));
        by_place.max(self.backend.get(&rule).copied()).map(|mark| self.prices[mark])
    }

    /// The price of a rule by its place alone.
    pub fn price_at(&self, program: &GroundProgram, rule: RuleId) -> Option<Price> {
        program.place(rule).and_then(|place| self.mark_at(&place.file, place.line)).map(|mark| self.prices[mark])
    }

    /// The marks on lines, for a program in which backend rules have other numbers.
    pub fn without_backend(&self) -> Self {
        Self { backend: FxHashMap::default(), ..self.clone() }
    }

    fn mark_at(&self, file: &str, line: u32) -> Option<usize> {
        let marks = self.files.get(file)?;
        let stretch = marks.stretches.iter().rfind(|stretch| stretch.0.contains(&line));
        stretch.map(|stretch| stretch.1).max(marks.lines.get(&line).copied())
    }
}

//! How rules lie in a program's flat arrays.

use super::{GroundProgram, MOST_ITEMS, add_magnitudes, too_large};
use crate::error::Result;
use crate::ground::{Atom, HeadKind, Lit, Rule, RuleId, Sum};

#[derive(Clone, Copy, Debug)]
pub(super) struct Record {
    head_end: u32,
    body_end: u32,
    /// Two flags, and below them one more than the place of the bound in `weights`, or 0 for a conjunction.
    details: u32,
}

impl Record {
    #[inline]
    fn ends(self) -> (u32, u32) {
        (self.head_end, self.body_end)
    }
}

#[derive(Clone)]
struct Rules<'a> {
    program: &'a GroundProgram,
    records: std::slice::Iter<'a, Record>,
    /// Of the next head and body.
    starts: (u32, u32),
}

impl<'a> Iterator for Rules<'a> {
    type Item = Rule<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Rule<'a>> {
        let &record = self.records.next()?;
        Some(self.program.rule_from(std::mem::replace(&mut self.starts, record.ends()), record))
    }

    fn nth(&mut self, skipped: usize) -> Option<Rule<'a>> {
        if skipped > 0 {
            self.starts = self.records.nth(skipped - 1)?.ends();
        }
        self.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.records.size_hint()
    }
}

impl ExactSizeIterator for Rules<'_> {}

const CHOICE: u32 = 1 << 31;
const AUXILIARY: u32 = 1 << 30;

impl GroundProgram {
    pub fn rule_count(&self) -> usize {
        self.records.len()
    }

    #[inline]
    pub fn rule(&self, id: RuleId) -> Rule<'_> {
        let before = id.0.checked_sub(1).map(|index| self.records[index as usize]);
        self.rule_from(before.map_or((0, 0), Record::ends), self.records[id.0 as usize])
    }

    #[inline(always)]
    fn rule_from(&self, (head_start, body_start): (u32, u32), record: Record) -> Rule<'_> {
        let body = &self.bodies[body_start as usize..record.body_end as usize];
        let weights_start = (record.details & !(CHOICE | AUXILIARY)) as usize;
        Rule {
            kind: if record.details & CHOICE == 0 { HeadKind::Disjunction } else { HeadKind::Choice },
            head: &self.heads[head_start as usize..record.head_end as usize],
            body,
            sum: (weights_start > 0).then(|| Sum {
                bound: self.weights[weights_start - 1],
                weights: &self.weights[weights_start..weights_start + body.len()],
            }),
            auxiliary: record.details & AUXILIARY != 0,
        }
    }

    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule<'_>> + Clone {
        Rules { program: self, records: self.records.iter(), starts: (0, 0) }
    }

    /// The rules whose bodies are sums.
    pub fn weight_rules(&self) -> impl Iterator<Item = Rule<'_>> {
        let records = if self.weights.is_empty() { &[][..] } else { &self.records };
        let sums = records.iter().zip(0..).filter(|(record, _)| record.details & !(CHOICE | AUXILIARY) != 0);
        sums.map(|(_, index)| self.rule(RuleId(index)))
    }

    /// Makes room for so many more rules of a usual size.
    pub fn reserve(&mut self, rules: usize) {
        self.records.reserve(rules);
        self.heads.reserve(rules);
        self.bodies.reserve(2 * rules);
        self.shows.reserve(rules);
    }

    /// Adds a rule from the current origin. It fails, and adds nothing, if the absolute weights overflow together.
    #[inline]
    pub fn add(&mut self, rule: Rule<'_>) -> Result<RuleId> {
        debug_assert!(rule.head.iter().all(|&atom| atom != Atom::FALSE && atom.index() < self.atom_count()));
        debug_assert!(rule.body.iter().all(|lit| lit.atom().index() < self.atom_count()));
        let longest = self.records.len().max(self.heads.len()).max(self.bodies.len()).max(self.weights.len());
        if longest + rule.head.len() + rule.body.len() + 1 >= MOST_ITEMS {
            return Err(too_large());
        }
        let mut details = if rule.is_choice() { CHOICE } else { 0 } | if rule.auxiliary { AUXILIARY } else { 0 };
        if let Some(sum) = rule.sum {
            assert_eq!(sum.weights.len(), rule.body.len(), "a sum has one weight for each literal");
            add_magnitudes(0, sum.weights.iter().copied(), "a weight body")?;
            self.weights.push(sum.bound);
            details |= self.weights.len() as u32;
            self.weights.extend_from_slice(sum.weights);
        }
        // Most are too short to be worth a call that copies memory.
        rule.head.iter().for_each(|&atom| self.heads.push(atom));
        rule.body.iter().for_each(|&lit| self.bodies.push(lit));
        let id = RuleId(self.records.len() as u32);
        self.records.push(Record { head_end: self.heads.len() as u32, body_end: self.bodies.len() as u32, details });
        self.origins.record(id);
        Ok(id)
    }

    /// Removes the rules from number `first` on, and gives them as a program over the same atoms.
    pub(in crate::ground) fn split_off_rules(&mut self, first: usize) -> Result<Self> {
        let mut tail = Self { highest_atom: self.highest_atom, ..Self::default() };
        (first..self.rule_count()).try_for_each(|index| tail.add(self.rule(RuleId(index as u32))).map(drop))?;
        self.records.truncate(first);
        self.heads.truncate(self.heads.len() - tail.heads.len());
        if self.heads.len() < self.indexed_heads.0 {
            self.indexed_heads = Default::default();
        }
        self.bodies.truncate(self.bodies.len() - tail.bodies.len());
        self.weights.truncate(self.weights.len() - tail.weights.len());
        self.origins.forget_from(RuleId(first as u32));
        Ok(tail)
    }

    /// The literals in the bodies of the rules from number `first` on.
    pub fn bodies_from(&mut self, first: usize) -> &mut [Lit] {
        let start = first.checked_sub(1).map_or(0, |before| self.records[before].body_end);
        &mut self.bodies[start as usize..]
    }
}

//! Orders the patterns and tests of a lazy constraint: tests as early as they can, and then the smallest bucket.

use rustc_hash::FxHashSet;

use super::{Indexes, LazyConstraint, Pattern, Table, Test};
use crate::runtime::{Limits, Stop};
use crate::symbol::{Binary, Comparison, Unary};

/// The share of a table's atoms that are taken to be true.
const TRUE_SHARE: f64 = 0.1;
const SAMPLE: usize = 256;

/// What to do with the columns of a row that no index has matched: bind some slots, then compare with others.
#[derive(Default)]
pub(super) struct Unifier {
    pub binds: Vec<(usize, usize)>,
    pub checks: Vec<(usize, usize)>,
}

pub(super) enum Step {
    Scan {
        pattern: usize,
        index: usize,
        key: Vec<usize>,
        unifier: Unifier,
    },
    /// All slots of the pattern are known.
    Lookup {
        pattern: usize,
        index: usize,
    },
    Check(usize),
    /// Computes the slot at this position of the test.
    Solve(usize, usize),
}

pub(crate) struct Plan {
    /// The pattern whose row is given.
    pub(super) trigger: Option<(usize, Unifier)>,
    /// The one pattern whose literal need not be true yet.
    pub(super) open: Option<usize>,
    pub(super) steps: Vec<Step>,
}

struct Planner<'a> {
    constraint: &'a LazyConstraint,
    known: Vec<bool>,
    tests: Vec<usize>,
    steps: Vec<Step>,
}

pub(super) fn is_safe(constraint: &LazyConstraint) -> bool {
    let mut planner = Planner::new(constraint);
    let positive = constraint.patterns.iter().filter(|pattern| !pattern.is_negative);
    positive.for_each(|pattern| drop(planner.unifier(pattern, true)));
    planner.add_tests();
    planner.tests.is_empty() && constraint.patterns.iter().all(|pattern| planner.knows(&pattern.slots))
}

impl Plan {
    pub fn new(
        constraint: &LazyConstraint,
        trigger: Option<usize>,
        open: Option<usize>,
        indexes: &mut Indexes,
        limits: &mut Limits,
    ) -> Result<Self, Stop> {
        let (mut planner, patterns) = (Planner::new(constraint), &constraint.patterns);
        let mut left: Vec<usize> = (0..patterns.len()).filter(|&pattern| Some(pattern) != trigger).collect();
        let trigger = trigger.map(|pattern| (pattern, planner.unifier(&patterns[pattern], true)));
        planner.add_tests();
        while !left.is_empty() {
            let size = |place: usize| planner.expected_rows(&patterns[left[place]], Some(left[place]) == open);
            let sizes = (0..left.len()).map(|place| (size(place), place));
            let pattern = left.remove(sizes.min_by(|one, other| one.0.total_cmp(&other.0)).map_or(0, |best| best.1));
            let Pattern { table, slots, .. } = &patterns[pattern];
            let columns = planner.known_columns(slots);
            let key = columns.iter().map(|&column| slots[column]).collect();
            let index = indexes.on((*table, &constraint.tables[*table]), columns, limits)?;
            let step = match planner.knows(slots) {
                true => Step::Lookup { pattern, index },
                false => Step::Scan { pattern, index, key, unifier: planner.unifier(&patterns[pattern], false) },
            };
            planner.steps.push(step);
            planner.add_tests();
        }
        Ok(Self { trigger, open, steps: planner.steps })
    }

    /// The indexes in which it goes through the true rows.
    pub fn scans_of_true_rows(&self) -> impl Iterator<Item = usize> {
        self.steps.iter().filter_map(|step| match *step {
            Step::Scan { pattern, index, .. } if Some(pattern) != self.open => Some(index),
            _ => None,
        })
    }
}

impl<'a> Planner<'a> {
    fn new(constraint: &'a LazyConstraint) -> Self {
        let known = constraint.slots.iter().map(Option::is_some).collect();
        Self { constraint, known, tests: (0..constraint.tests.len()).collect(), steps: Vec::new() }
    }

    fn knows(&self, slots: &[usize]) -> bool {
        slots.iter().all(|&slot| self.known[slot])
    }

    fn known_columns(&self, slots: &[usize]) -> Vec<usize> {
        (0..slots.len()).filter(|&column| self.known[slots[column]]).collect()
    }

    fn unifier(&mut self, pattern: &Pattern, checks_known: bool) -> Unifier {
        let (mut unifier, before) = (Unifier::default(), self.known.clone());
        for (column, &slot) in pattern.slots.iter().enumerate() {
            if !std::mem::replace(&mut self.known[slot], true) {
                unifier.binds.push((column, slot));
            } else if checks_known || !before[slot] {
                unifier.checks.push((column, slot));
            }
        }
        unifier
    }

    fn expected_rows(&self, pattern: &Pattern, is_open: bool) -> f64 {
        let table = &self.constraint.tables[pattern.table];
        match (self.knows(&pattern.slots), pattern.is_negative) {
            (true, _) => 0.0,
            (false, true) => f64::INFINITY,
            (false, false) => {
                let share = if is_open || table.has_only_facts { 1.0 } else { TRUE_SHARE };
                share * bucket_size(table, &self.known_columns(&pattern.slots))
            }
        }
    }

    /// Adds those that can be checked or solved by now.
    fn add_tests(&mut self) {
        while let Some((place, step)) =
            self.tests.iter().enumerate().find_map(|(place, &test)| Some((place, self.step_for(test)?)))
        {
            let slots = slots_of(&self.constraint.tests[self.tests.remove(place)]);
            slots.iter().for_each(|&slot| self.known[slot] = true);
            self.steps.push(step);
        }
    }

    fn step_for(&self, number: usize) -> Option<Step> {
        let test = &self.constraint.tests[number];
        let slots = slots_of(test);
        let mut unknown = (0..slots.len()).filter(|&position| !self.known[slots[position]]);
        let Some(position) = unknown.next() else { return Some(Step::Check(number)) };
        let is_solvable = match test {
            Test::Compare(pairs, comparison) => pairs.len() == 1 && *comparison == Comparison::Equal,
            Test::Unary(operator, _) => position == 0 || *operator == Unary::Minus,
            Test::Binary(operator, _) => position == 0 || matches!(operator, Binary::Add | Binary::Subtract),
        };
        (is_solvable && unknown.next().is_none()).then_some(Step::Solve(number, position))
    }
}

fn slots_of(test: &Test) -> &[usize] {
    match test {
        Test::Compare(pairs, _) => pairs.as_flattened(),
        Test::Unary(_, slots) => slots,
        Test::Binary(_, slots) => slots,
    }
}

/// About how many rows agree in these columns, by the product of their numbers of values in a sample.
fn bucket_size(table: &Table, columns: &[usize]) -> f64 {
    const PRIME: usize = 1_000_003;
    let count = table.lits.len();
    let values = |&column: &usize| {
        let rows = (0..count.min(SAMPLE)).map(|step| if count <= SAMPLE { step } else { step * PRIME % count });
        rows.map(|row| table.row(row as u32)[column]).collect::<FxHashSet<_>>().len().max(1) as f64
    };
    (count as f64 / columns.iter().map(values).product::<f64>()).max(1.0)
}

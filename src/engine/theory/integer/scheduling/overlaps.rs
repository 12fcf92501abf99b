//! Resources that a program states task by task: the tasks that run when one starts must leave room for it.
//!
//! Each such sum is a *row*. Rows that agree on their weights are taken for one resource. Its capacity is then derived from
//! them, so a wrong guess only gives a resource that says little.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::super::difference::Pairs;
use super::super::{Builder, View};
use super::cumulative::Resource;
use super::distances::Distances;
use super::task::{Quantity, Task};
use crate::engine::sat::Lit;
use crate::ground::{GroundProgram, Rule};
use crate::runtime::{Limits, Stop};

/// Grouping the rows takes quadratic time.
const MOST_ROWS: usize = 2000;

/// A literal holds at least while `task`, if it has this length, runs at the start of `at`.
#[derive(Clone, Copy)]
struct Overlap {
    task: View,
    length: i64,
    at: View,
}

/// The tasks that run at the start of `at` weigh at most `room`.
struct Row {
    at: View,
    room: i64,
    /// The weight and the length of each.
    terms: BTreeMap<View, (i64, i64)>,
}

/// The literal that a rule derives. For a constraint it is the false one.
fn head_of(rule: &Rule, builder: &Builder) -> Option<Lit> {
    match rule.head {
        _ if rule.is_choice() => None,
        [] => Some(Lit::FALSE),
        [atom] => Some(builder.lit(atom.positive())),
        _ => None,
    }
}

/// From the rules whose bodies fail only if `at` starts before the task or after its end.
fn overlaps(program: &GroundProgram, pairs: &Pairs, builder: &Builder) -> FxHashMap<Lit, Vec<Overlap>> {
    let mut found: FxHashMap<Lit, Vec<Overlap>> = FxHashMap::default();
    for rule in program.rules().filter(|rule| rule.sum.is_none() && rule.body.len() >= 2) {
        let mut body = rule.body.iter().map(|&lit| builder.lit(lit)).filter(|&lit| lit != Lit::TRUE);
        let (Some(one), Some(other), None) = (body.next(), body.next(), body.next()) else { continue };
        let Some(head) = head_of(&rule, builder) else { continue };
        for (has_started, has_not_ended) in [(one, other), (other, one)] {
            if let ([later], [ended]) = (pairs.under(!has_started), pairs.under(!has_not_ended))
                && (later.from, later.to) == (ended.to, ended.from)
                && later.offset == 1
                && ended.offset > 0
            {
                found.entry(head).or_default().push(Overlap { task: ended.from, length: ended.offset, at: ended.to });
            }
        }
    }
    found
}

fn row(rule: &Rule, overlaps: &FxHashMap<Lit, Vec<Overlap>>, builder: &Builder) -> Option<Row> {
    let sum = rule.sum.filter(|sum| sum.bound > 0 && sum.weights.iter().all(|&weight| weight >= 0))?;
    head_of(rule, builder).filter(|&head| head == Lit::FALSE)?;
    let terms = rule.weighted_body().map(|(lit, weight)| (builder.lit(lit), weight));
    let terms: Vec<_> = terms
        .filter(|term| term.0 != Lit::FALSE && term.1 > 0)
        .filter_map(|(lit, weight)| Some((overlaps.get(&lit)?, weight)))
        .collect();
    // The overlap of a task of length 1 reads both ways.
    let at = terms
        .first()?
        .0
        .iter()
        .map(|it| it.at)
        .find(|&at| terms.iter().all(|term| term.0.iter().any(|it| it.at == at)))?;
    let terms = terms.iter().filter_map(|(readings, weight)| {
        readings.iter().find(|it| it.at == at).map(|it| (it.task, (*weight, it.length)))
    });
    Some(Row { at, room: sum.bound - 1, terms: terms.collect() })
}

/// Rows that seem to be of one resource.
#[derive(Default)]
struct Group<'a> {
    rows: BTreeMap<View, &'a Row>,
    /// The amount and the length of each task.
    tasks: BTreeMap<View, (i64, i64)>,
}

impl<'a> Group<'a> {
    fn insert(&mut self, row: &'a Row) {
        self.rows.insert(row.at, row);
        self.tasks.extend(&row.terms);
    }

    /// The capacity that a row stands for, once the amount of its own task is known.
    fn capacity_of(&self, row: &Row) -> Option<i64> {
        self.tasks.get(&row.at).map(|task| row.room.saturating_add(task.0))
    }

    /// On how many numbers the row agrees, unless it disagrees on one.
    fn agreement(&self, row: &Row) -> Option<usize> {
        let capacities = self.capacity_of(row).zip(self.rows.values().find_map(|row| self.capacity_of(row)));
        let shared = row.terms.iter().filter_map(|(task, term)| Some(term == self.tasks.get(task)?));
        let mut checks = shared.chain(capacities.map(|(one, other)| one == other));
        checks.try_fold(0, |count, agrees| agrees.then_some(count + 1)).filter(|_| !self.rows.contains_key(&row.at))
    }

    /// The most that runs at the start of a task, and so at any time.
    fn capacity(&self, may_overlap: impl Fn(Overlap) -> bool) -> i128 {
        let at_start = |(&at, &(own, _)): (&View, &(i64, i64))| {
            let others = self
                .tasks
                .iter()
                .filter(|&(&task, &(_, length))| task != at && may_overlap(Overlap { task, length, at }));
            let all: i128 = others.clone().map(|other| i128::from(other.1.0)).sum();
            let by_row = self.rows.get(&at).map(|row| {
                let unlisted = others.filter(|&(task, size)| row.terms.get(task) != Some(size));
                i128::from(row.room) + unlisted.map(|other| i128::from(other.1.0)).sum::<i128>()
            });
            i128::from(own) + by_row.map_or(all, |by_row| by_row.min(all))
        };
        self.tasks.iter().map(at_start).max().unwrap_or(0)
    }
}

pub fn recognise(
    program: &GroundProgram,
    pairs: &Pairs,
    builder: &Builder,
    limits: &mut Limits,
) -> Result<Vec<Resource>, Stop> {
    limits.tick(program.rule_count())?;
    let overlaps = overlaps(program, pairs, builder);
    let rows: Vec<Row> = program.rules().filter_map(|rule| row(&rule, &overlaps, builder)).take(MOST_ROWS).collect();
    if rows.is_empty() {
        return Ok(Vec::new());
    }
    // By the two tasks: up to which length the first never runs at the start of the second.
    let mut excluded = FxHashMap::default();
    for overlap in overlaps.get(&Lit::FALSE).into_iter().flatten() {
        let longest = excluded.entry((overlap.task, overlap.at)).or_insert(0);
        *longest = overlap.length.max(*longest);
    }
    let (mut left, mut resources, mut distances) =
        (rows.iter().collect::<Vec<_>>(), Vec::new(), Distances::new(builder));
    left.sort_by_key(|row| row.terms.len());
    while let Some(seed) = left.pop() {
        let mut group = Group::default();
        group.insert(seed);
        let mut fitting = left.clone();
        loop {
            limits.tick(fitting.len() * group.tasks.len())?;
            fitting.retain(|row| group.agreement(row).is_some());
            let Some(best) =
                fitting.iter().max_by_key(|row| group.agreement(row)).filter(|row| group.agreement(row) > Some(0))
            else {
                break;
            };
            left.retain(|row| !std::ptr::eq(*row, *best));
            group.insert(best);
        }
        group.tasks.keys().for_each(|&start| distances.explore(start));
        let capacity = group.capacity(|Overlap { task, length, at }| {
            let is_excluded = excluded.get(&(task, at)).is_some_and(|&longest| length <= longest);
            !is_excluded && distances.least(task, at) < Some(length) && distances.least(at, task) < Some(1)
        });
        let total: i128 = group.tasks.values().map(|task| i128::from(task.0)).sum();
        if group.rows.len() > 1 && capacity < total && total < i128::from(i64::MAX / 4) {
            let tasks = group.tasks.iter().map(|(&start, &(amount, length))| Task::fixed(start, length, amount));
            resources.push(Resource {
                condition: Lit::TRUE,
                is_recognised: true,
                tasks: tasks.collect(),
                capacity: Quantity::constant(capacity as i64),
            });
        }
    }
    Ok(resources)
}

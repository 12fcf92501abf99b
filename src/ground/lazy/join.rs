//! Runs a plan of a lazy constraint. It recurses on the steps, of which there are few.

use std::ops::ControlFlow;

use super::plan::{Step, Unifier};
use super::{Indexes, LazyConstraint, Plan, Test};
use crate::ground::Lit;

pub(crate) type Flow = ControlFlow<()>;

/// Says which instances are wanted, and gets them.
pub(crate) trait Visitor {
    /// If it keeps count: so many of a bucket's rows are true, and [`Visitor::true_row`] has them.
    fn true_count(&self, _index: usize, _bucket: usize) -> Option<usize> {
        None
    }

    fn true_row(&self, _index: usize, _bucket: usize, _place: usize) -> u32 {
        unreachable!("a visitor that counts true rows has them")
    }

    /// Whether an instance may have the literal, which is that of the plan's open pattern or of another.
    fn admits(&self, lit: Lit, is_open: bool) -> bool;

    fn tick(&mut self, ticks: usize) -> Flow;

    /// Gets the literals of an instance that are no facts.
    fn instance(&mut self, body: &[Lit]) -> Flow;
}

/// The state of a join, which serves one plan after another.
#[derive(Clone)]
pub(crate) struct Join {
    values: Vec<i64>,
    body: Vec<Lit>,
}

struct Run<'a, V> {
    constraint: &'a LazyConstraint,
    indexes: &'a Indexes,
    open: Option<usize>,
    values: &'a mut [i64],
    body: &'a mut Vec<Lit>,
    visitor: &'a mut V,
}

impl Join {
    pub fn new(constraint: &LazyConstraint) -> Self {
        Self { values: constraint.slots.iter().map(|value| value.unwrap_or(0)).collect(), body: Vec::new() }
    }

    /// `row` is that of the plan's trigger.
    pub fn run(
        &mut self,
        constraint: &LazyConstraint,
        (plan, indexes): (&Plan, &Indexes),
        row: Option<u32>,
        visitor: &mut impl Visitor,
    ) -> Flow {
        self.body.clear();
        let (values, body) = (&mut self.values[..], &mut self.body);
        let mut run = Run { constraint, indexes, open: plan.open, values, body, visitor };
        let Some(((pattern, unifier), row)) = plan.trigger.as_ref().zip(row) else { return run.take(&plan.steps) };
        let pattern = &constraint.patterns[*pattern];
        let table = &constraint.tables[pattern.table];
        let lit = table.lits[row as usize];
        match run.unify(unifier, table.row(row)) {
            true => run.take_with(if pattern.is_negative { !lit } else { lit }, &plan.steps),
            false => Flow::Continue(()),
        }
    }
}

impl<V: Visitor> Run<'_, V> {
    #[inline]
    fn unify(&mut self, unifier: &Unifier, cells: &[i64]) -> bool {
        unifier.binds.iter().for_each(|&(column, slot)| self.values[slot] = cells[column]);
        unifier.checks.iter().all(|&(column, slot)| self.values[slot] == cells[column])
    }

    #[inline]
    fn take_with(&mut self, lit: Lit, steps: &[Step]) -> Flow {
        let before = self.body.len();
        self.body.extend((lit != Lit::TRUE).then_some(lit));
        self.take(steps)?;
        self.body.truncate(before);
        Flow::Continue(())
    }

    /// Takes the tests with which `steps` begin. If they hold, it returns the rest.
    #[inline]
    fn after_tests<'s>(&mut self, mut steps: &'s [Step]) -> Option<&'s [Step]> {
        loop {
            match *steps {
                [Step::Check(test), ..] => self.holds(&self.constraint.tests[test]).then_some(())?,
                [Step::Solve(test, position), ..] => self.solve(&self.constraint.tests[test], position)?,
                _ => return Some(steps),
            }
            steps = &steps[1..];
        }
    }

    fn take(&mut self, steps: &[Step]) -> Flow {
        let Self { constraint, indexes, .. } = *self;
        match self.after_tests(steps) {
            Some([]) => self.visitor.instance(self.body),
            Some(&[Step::Lookup { pattern: number, index }, ref rest @ ..]) => {
                let (pattern, index) = (&constraint.patterns[number], &indexes.0[index]);
                let bucket = index.find(pattern.slots.iter().map(|&slot| self.values[slot]));
                let row = bucket.and_then(|bucket| index.rows[bucket].first());
                let atom = row.map_or(Lit::FALSE, |&row| constraint.tables[pattern.table].lits[row as usize]);
                let lit = if pattern.is_negative { !atom } else { atom };
                match lit != Lit::FALSE && self.visitor.admits(lit, Some(number) == self.open) {
                    true => self.take_with(lit, rest),
                    false => Flow::Continue(()),
                }
            }
            Some(&[Step::Scan { pattern, index, ref key, ref unifier }, ref rest @ ..]) => {
                let Some(bucket) = indexes.0[index].find(key.iter().map(|&slot| self.values[slot])) else {
                    return Flow::Continue(());
                };
                let (table, is_open) = (&constraint.tables[indexes.0[index].table], Some(pattern) == self.open);
                let rows = &indexes.0[index].rows[bucket];
                let true_count = if is_open { None } else { self.visitor.true_count(index, bucket) };
                let count = true_count.unwrap_or(rows.len());
                self.visitor.tick(1 + count)?;
                for (place, &row) in rows[..count].iter().enumerate() {
                    let row = if true_count.is_some() { self.visitor.true_row(index, bucket, place) } else { row };
                    let lit = table.lits[row as usize];
                    if (true_count.is_some() || self.visitor.admits(lit, is_open))
                        && self.unify(unifier, table.row(row))
                        && let Some(rest) = self.after_tests(rest)
                    {
                        self.take_with(lit, rest)?;
                    }
                }
                Flow::Continue(())
            }
            _ => Flow::Continue(()),
        }
    }

    #[inline]
    fn holds(&self, test: &Test) -> bool {
        let values = &*self.values;
        match *test {
            Test::Compare(ref pairs, comparison) => {
                let mut orders = pairs.iter().map(|&[left, right]| values[left].cmp(&values[right]));
                comparison.accepts(orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal))
            }
            Test::Unary(operator, [result, operand]) => operator.apply(values[operand]) == Some(values[result]),
            Test::Binary(operator, [result, left, right]) => {
                operator.apply(values[left], values[right]) == Ok(values[result])
            }
        }
    }

    /// Values that a later step would reject may have no result.
    fn solve(&mut self, test: &Test, position: usize) -> Option<()> {
        let values = &mut *self.values;
        match *test {
            Test::Compare(ref pairs, _) => values[pairs[0][position]] = values[pairs[0][1 - position]],
            Test::Unary(operator, slots) => values[slots[position]] = operator.apply(values[slots[1 - position]])?,
            Test::Binary(operator, [result, left, right]) if position == 0 => {
                values[result] = operator.apply(values[left], values[right]).ok()?;
            }
            Test::Binary(operator, slots) => {
                values[slots[position]] =
                    operator.solve(position == 1, values[slots[0]], values[slots[3 - position]])?;
            }
        }
        Some(())
    }
}

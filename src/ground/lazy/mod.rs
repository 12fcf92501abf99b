//! Lazy constraints: integrity constraints with too many instances, kept as a join over tables of atoms.
//!
//! A cell is a number that sorts as its term does, and an integer is itself. So no symbol is needed to run a join.

mod index;
mod join;
mod plan;

use std::borrow::Cow;

pub(crate) use self::index::{Index, Indexes};
pub(crate) use self::join::{Flow, Join, Visitor};
pub(crate) use self::plan::Plan;
use super::{GroundProgram, Lit, Origin, Rule};
use crate::error::{Error, Result};
use crate::runtime::{Limits, bytes_of};
use crate::symbol::{Binary, Comparison, Unary};

/// The atoms of one predicate.
#[derive(Debug)]
pub(crate) struct Table {
    pub width: usize,
    pub cells: Vec<i64>,
    /// For each row. That of a fact is [`Lit::TRUE`].
    pub lits: Vec<Lit>,
    pub has_only_facts: bool,
}

impl Table {
    #[inline]
    pub fn row(&self, row: u32) -> &[i64] {
        &self.cells[row as usize * self.width..][..self.width]
    }
}

/// A literal of the body, with a slot for each column of its table.
#[derive(Debug)]
pub(crate) struct Pattern {
    pub table: usize,
    pub slots: Vec<usize>,
    pub is_negative: bool,
}

/// The grounder has made sure that each operation has a value in every instance.
#[derive(Debug)]
pub(crate) enum Test {
    /// Of two tuples, given as pairs of their members.
    Compare(Vec<[usize; 2]>, Comparison),
    /// The result comes first.
    Unary(Unary, [usize; 2]),
    Binary(Binary, [usize; 3]),
}

#[derive(Debug)]
pub(crate) struct LazyConstraint {
    /// The value of each slot that is a constant.
    pub slots: Vec<Option<i64>>,
    pub tables: Vec<Table>,
    pub patterns: Vec<Pattern>,
    pub tests: Vec<Test>,
    pub origin: Origin,
}

impl LazyConstraint {
    /// Whether its positive patterns and its tests give every slot a value.
    pub fn is_safe(&self) -> bool {
        plan::is_safe(self)
    }

    /// Calls `visit` with the body of each instance whose literals are all wanted.
    pub fn for_each_instance(
        &self,
        is_wanted: impl Fn(Lit) -> bool,
        limits: &mut Limits,
        visit: impl FnMut(&[Lit], &mut Limits) -> Result<()>,
    ) -> Result<()> {
        let mut indexes = Indexes::default();
        let plan = Plan::new(self, None, None, &mut indexes, limits)?;
        let mut listing = Listing { is_wanted, limits, visit, failure: None };
        let _ = Join::new(self).run(self, (&plan, &indexes), None, &mut listing);
        listing.failure.map_or(Ok(()), Err)
    }

    pub fn memory(&self) -> usize {
        self.tables.iter().map(|table| bytes_of(&table.cells) + bytes_of(&table.lits)).sum()
    }
}

struct Listing<'a, 'l, W, V> {
    is_wanted: W,
    limits: &'a mut Limits<'l>,
    visit: V,
    failure: Option<Error>,
}

impl<W, V> Listing<'_, '_, W, V> {
    fn go_on(&mut self, result: Result<()>) -> Flow {
        self.failure = result.err();
        if self.failure.is_some() { Flow::Break(()) } else { Flow::Continue(()) }
    }
}

impl<W: Fn(Lit) -> bool, V: FnMut(&[Lit], &mut Limits) -> Result<()>> Visitor for Listing<'_, '_, W, V> {
    fn admits(&self, lit: Lit, _: bool) -> bool {
        (self.is_wanted)(lit)
    }

    fn tick(&mut self, ticks: usize) -> Flow {
        let ticked = self.limits.tick(ticks);
        self.go_on(ticked.map_err(Error::from))
    }

    fn instance(&mut self, body: &[Lit]) -> Flow {
        let visited = (self.visit)(body, self.limits);
        self.go_on(visited)
    }
}

impl GroundProgram {
    /// The same program with the instances of its lazy constraints as its last rules.
    pub fn completed(&self, limits: &mut Limits) -> Result<Cow<'_, Self>> {
        const RULES_PER_REPORT: usize = 1 << 10;
        if self.lazy.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let mut program = self.clone();
        for constraint in std::mem::take(&mut program.lazy) {
            program.set_origin(constraint.origin);
            constraint.for_each_instance(
                |_| true,
                limits,
                |body, limits| {
                    if program.rule_count().is_multiple_of(RULES_PER_REPORT) {
                        limits.hold(program.memory())?;
                    }
                    program.add(Rule::new(&[], body)).map(drop)
                },
            )?;
        }
        Ok(Cow::Owned(program))
    }
}

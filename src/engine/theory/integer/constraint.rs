//! The interface of a constraint over integers, and what it can do while it runs.

use super::literals::Literals;
use super::statistics::Counters;
use super::{Bound, Cause, Counter, Explanation, Trail, View};
use crate::engine::sat::{Assignment, Control, Lit};
use crate::options::Technique;

/// The number of a constraint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Id(pub(super) u32);

/// The solver has been told of a conflict, and the constraint must return.
pub struct Conflict;

pub type Propagation = Result<(), Conflict>;

pub trait Constraint: Send + Sync {
    /// At the start, and after each event that it watches. With its variables fixed, it fails unless it holds.
    fn propagate(&mut self, context: &mut Context) -> Propagation;

    /// Whether it follows up the bounds that it sets, and need not hear of them.
    fn is_idempotent(&self) -> bool {
        false
    }

    /// Before it is run: a watch with this tag has had an event.
    fn wake(&mut self, _tag: u32) {}

    /// The integer trail has shrunk to so many entries, and no event waits any more.
    fn undo(&mut self, _len: usize) {}

    /// The reason for a cause from [`Context::lazily`]. A `needed` bound may be weaker than the one that was set.
    fn explain(&self, _data: u32, _needed: Option<Bound>, _: &mut Explanation) {
        unreachable!("a constraint that propagates lazily explains");
    }

    /// An open literal to decide, where the solver would take `fallback`.
    fn decide(&mut self, _: &mut Context, fallback: Lit) -> Lit {
        fallback
    }

    /// Its state for a copy of the solver.
    fn fork(&self) -> Box<dyn Constraint>;

    /// The bytes that it holds.
    fn memory(&self) -> usize;
}

impl Clone for Box<dyn Constraint> {
    fn clone(&self) -> Self {
        self.fork()
    }
}

/// What the constraints read and change.
#[derive(Clone)]
pub struct Domains {
    pub trail: Trail,
    pub literals: Literals,
    /// By variable: its value in the best solution, if there has been one.
    pub best: Vec<i64>,
    pub has_solution: bool,
    pub counters: Counters,
}

pub struct Context<'a, 'solver> {
    pub(super) domains: &'a mut Domains,
    pub(super) control: &'a mut Control<'solver>,
    /// The constraint that runs, and whether it has left work undone.
    pub(super) current: Id,
    pub(super) runs_again: bool,
}

impl<'a, 'solver> Context<'a, 'solver> {
    pub(super) fn new(domains: &'a mut Domains, control: &'a mut Control<'solver>) -> Self {
        Self { domains, control, current: Id::default(), runs_again: false }
    }

    #[inline(always)]
    pub fn trail(&self) -> &Trail {
        &self.domains.trail
    }

    #[inline(always)]
    pub fn lower(&self, view: View) -> i64 {
        self.trail().lower(view)
    }

    #[inline(always)]
    pub fn upper(&self, view: View) -> i64 {
        self.trail().upper(view)
    }

    #[inline(always)]
    pub fn is_fixed(&self, view: View) -> bool {
        self.lower(view) == self.upper(view)
    }

    #[inline(always)]
    pub fn assignment(&self) -> Assignment<'_> {
        self.control.assignment()
    }

    #[inline(always)]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.assignment().is_true(lit)
    }

    #[inline(always)]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.assignment().is_false(lit)
    }

    #[inline(always)]
    pub(crate) fn uses(&self, technique: Technique) -> bool {
        self.control.uses(technique)
    }

    /// Whether all that holds follows from the root assumptions and at most one more, such as a bound on the costs.
    pub fn is_before_decisions(&self) -> bool {
        self.assignment().level() <= 2
    }

    /// Its value in the best solution so far.
    pub fn best(&self, view: View) -> Option<i64> {
        self.domains.best.get(view.var()).map(|&value| if view.is_negated() { -value } else { value })
    }

    /// Raises a lower bound, unless it is as high already.
    #[inline(always)]
    pub fn set_lower(&mut self, view: View, value: i64, cause: Cause) -> Propagation {
        if value <= self.lower(view) { Ok(()) } else { self.raise(view, value, cause) }
    }

    #[inline]
    fn raise(&mut self, view: View, value: i64, cause: Cause) -> Propagation {
        let (before, upper) = (self.lower(view), self.upper(view));
        if value > upper {
            self.domains.trail.push(view, upper + 1, cause);
            return self.fail(Cause::Sum { one: view, other: -view, least: 1 });
        }
        let entry = self.domains.trail.push(view, value, cause);
        if self.domains.literals.of(view).is_empty() { Ok(()) } else { self.assign_literals(before, entry) }
    }

    /// Makes the literals true that `entry` has passed on its way from the bound `before`.
    fn assign_literals(&mut self, before: i64, entry: u32) -> Propagation {
        let &super::Entry { view, value, .. } = self.trail().entry(entry as usize);
        let above = self.domains.literals.implying(Bound::at_least(view, before + 1));
        let passed = &above[..above.iter().take_while(|literal| literal.0 <= value).count()];
        let Some((&(_, strongest), weaker)) = passed.split_last() else { return Ok(()) };
        // A reason of its own can be lifted, which pays where the steps between the literals are small.
        if passed.len() as i64 == value - before {
            passed.iter().for_each(|literal| self.control.imply_lazily(literal.1, entry));
        } else {
            self.control.imply_lazily(strongest, entry);
            if !weaker.is_empty() {
                self.control.imply(weaker.iter().rev().map(|literal| literal.1), &[!strongest]);
            }
        }
        if self.control.has_conflict() { Err(Conflict) } else { Ok(()) }
    }

    #[inline]
    pub fn imply(&mut self, lit: Lit, cause: Cause) -> Propagation {
        let value = self.assignment().value(lit);
        if value <= 0 {
            self.control.imply_lazily(lit, self.domains.trail.push_cause(cause));
        }
        if value < 0 {
            self.count(Counter::Conflicts);
            return Err(Conflict);
        }
        Ok(())
    }

    /// Reports that what `cause` lists cannot hold together.
    pub fn fail(&mut self, cause: Cause) -> Propagation {
        self.imply(Lit::FALSE, cause)
    }

    /// A cause that [`Constraint::explain`] spells out.
    pub fn lazily(&self, data: u32) -> Cause {
        Cause::Lazy { constraint: self.current, data }
    }

    /// A cause of true literals and of bounds that hold. It lasts as long as the present level.
    pub fn store(&mut self, lits: &[Lit], bounds: &[Bound]) -> Cause {
        self.tick((lits.len() + bounds.len()) / 4);
        self.domains.trail.store(lits, bounds)
    }

    /// The literal of a bound that has one, is open, or is settled at level 0.
    pub fn literal(&mut self, bound: Bound) -> Lit {
        if bound.value <= self.trail().root_lower(bound.view) {
            return Lit::TRUE;
        } else if bound.value > -self.trail().root_lower(-bound.view) {
            return Lit::FALSE;
        }
        self.domains.literals.find(bound).unwrap_or_else(|| {
            assert!(self.trail().is_open(bound), "a literal is made for an open bound");
            let var = self.control.new_var();
            [true, false].into_iter().for_each(|value| self.control.watch(var.lit(value)));
            self.count(Counter::Literals);
            self.tick(20 + self.domains.literals.of(bound.view).len() / 16);
            self.domains.literals.insert(bound, var)
        })
    }

    #[inline(always)]
    pub fn tick(&mut self, ticks: usize) {
        self.control.counts().ticks += ticks as u64;
    }

    /// Whether the search is to pause. A long loop then calls [`Context::run_again`] and returns.
    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.control.is_due()
    }

    pub fn run_again(&mut self) {
        self.runs_again = true;
    }

    #[inline(always)]
    pub fn count(&mut self, counter: Counter) {
        self.domains.counters.add(counter, 1);
    }
}

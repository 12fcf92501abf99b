//! The integer constraints as one propagator of the solver.

use std::sync::Arc;

use parking_lot::Mutex;

use super::branching::Branching;
use super::constraint::Domains;
use super::demand::Demand;
use super::explain::Workspace;
use super::linear::Rows;
use super::product::Product;
use super::queue::{Job, Queue, Watch};
use super::{Cause, Constraint, Context, Counter, Explanation, Id, Propagation, View, cycles};
use crate::engine::sat::{Assignment, Check, Control, Lit, Propagator};
use crate::graph::Lists;
use crate::runtime::bytes_of;

/// What no search changes.
#[derive(Default)]
pub struct Shared {
    pub rows: Rows,
    pub products: Vec<Product>,
    pub view_watches: Lists<Watch>,
    pub lit_watches: Lists<Watch>,
    pub undoers: Vec<Id>,
    pub deciders: Vec<Id>,
    /// By variable.
    pub wants_literals: Vec<bool>,
    /// How many variables the problem has.
    pub reported: usize,
}

pub struct Integers {
    pub shared: Arc<Shared>,
    pub domains: Domains,
    pub constraints: Vec<Box<dyn Constraint>>,
    pub queue: Queue,
    /// The entries before this one have woken their watches.
    pub woken: usize,
    /// The length of the trail at which it is searched for a cycle.
    pub review_at: usize,
    pub branching: Branching,
    pub demand: Demand,
    /// The solver asks for reasons through a shared reference.
    pub workspace: Mutex<Workspace>,
    pub changes: Vec<Lit>,
}

impl Integers {
    fn run(&mut self, control: &mut Control) -> Propagation {
        let (shared, solver_len) = (&*self.shared, control.assignment().lits().len());
        self.domains.trail.mark(solver_len, control.assignment().level() == 0);
        control.take_changes(&mut self.changes);
        let mut context = Context::new(&mut self.domains, control);
        let workspace = self.workspace.get_mut();
        context.tick(std::mem::take(&mut workspace.ticks));
        self.demand.serve(&mut workspace.lacking, &mut context);
        for &lit in &self.changes {
            if let Some(bound) = context.domains.literals.bound_of(lit) {
                context.set_lower(bound.view, bound.value, Cause::Literal)?;
            }
            self.queue.wake(shared.lit_watches.get(lit.index()), None, &mut self.constraints);
        }
        let mut settled = None;
        loop {
            if context.trail().len() > self.review_at {
                self.review_at = cycles::next_review(context.trail().len(), context.trail().view_count());
                cycles::shortcut(shared, &mut context)?;
                settled = None;
            }
            for index in std::mem::replace(&mut self.woken, context.trail().len())..self.woken {
                let view = context.trail().entry(index).view;
                if context.trail().latest(view) == index {
                    let watches = &shared.view_watches[view.index()];
                    context.count(Counter::Bounds);
                    context.tick(1 + watches.len() / 4);
                    self.queue.wake(watches, settled, &mut self.constraints);
                }
            }
            if context.is_due() {
                context.control.pause();
                return Ok(());
            }
            settled = None;
            match self.queue.pop(context.assignment().lits().len() == solver_len) {
                None => return Ok(()),
                Some(Job::Row(row)) => shared.rows.propagate(row, &mut context)?,
                Some(Job::Constraint(id)) => {
                    context.current = id;
                    self.constraints[id.0 as usize].propagate(&mut context)?;
                    settled = self.constraints[id.0 as usize].is_idempotent().then_some(id);
                    if std::mem::take(&mut context.runs_again) {
                        self.queue.push(id);
                    }
                }
            }
        }
    }
}

impl Propagator for Integers {
    fn init(&mut self, control: &mut Control) {
        let watched = (0..).map(Lit).zip(self.shared.lit_watches.iter()).filter(|entry| !entry.1.is_empty());
        watched.for_each(|entry| control.watch(entry.0));
        self.domains.literals.iter().flat_map(|(lit, _)| [lit, !lit]).for_each(|lit| control.watch(lit));
        control.take_decisions();
    }

    fn propagate(&mut self, control: &mut Control) {
        _ = self.run(control);
    }

    fn explain(&self, lit: Lit, key: u32, assignment: Assignment, clause: &mut Vec<Lit>) {
        let (domains, entry) = (&self.domains, key as usize);
        let needed = domains.literals.bound_of(lit).filter(|_| domains.trail.entry(entry).view != View::ZERO);
        let position = if assignment.is_true(lit) { assignment.of(lit.var()).position } else { u32::MAX };
        let (workspace, wants_literals) = (&mut *self.workspace.lock(), &self.shared.wants_literals);
        let mut explanation = Explanation { domains, assignment, workspace, wants_literals, clause, entry, position };
        // What holds at level 0 needs no reason.
        if assignment.level() > 0 {
            explanation.expand(needed, &self.shared.rows, &self.constraints);
        }
    }

    fn shorten(&mut self, learnt: &mut Vec<Lit>) {
        self.workspace.get_mut().keep_strongest(learnt, &self.domains.literals);
    }

    fn undo(&mut self, len: usize) {
        self.domains.trail.undo(len);
        self.woken = self.domains.trail.len();
        self.review_at = cycles::next_review(self.woken, self.domains.trail.view_count());
        self.queue.clear();
        self.branching.undo(len);
        self.shared.undoers.iter().for_each(|id| self.constraints[id.0 as usize].undo(self.woken));
    }

    fn check(&mut self, control: &mut Control) -> Check {
        self.branching.split(&mut Context::new(&mut self.domains, control));
        Check::Done
    }

    fn decide(&mut self, control: &mut Control, fallback: Lit) -> Option<Lit> {
        let mut context = Context::new(&mut self.domains, control);
        let bound = context.domains.literals.bound_of(fallback);
        let is_refuted = bound.is_some_and(|bound| context.best(bound.view).is_some_and(|best| best < bound.value));
        let mut decision = if is_refuted { !fallback } else { fallback };
        for &id in &self.shared.deciders {
            context.current = id;
            decision = self.constraints[id.0 as usize].decide(&mut context, decision);
        }
        (decision != fallback).then_some(decision)
    }

    fn fork(&self) -> Box<dyn Propagator> {
        Box::new(Self {
            shared: self.shared.clone(),
            domains: self.domains.clone(),
            constraints: self.constraints.clone(),
            queue: self.queue.clone(),
            woken: self.woken,
            review_at: self.review_at,
            branching: self.branching.clone(),
            demand: self.demand.clone(),
            workspace: Mutex::new(Workspace::new(self.domains.trail.view_count())),
            changes: Vec::new(),
        })
    }

    fn memory(&self) -> usize {
        let Shared { rows, view_watches, lit_watches, products, .. } = &*self.shared;
        let shared = rows.memory() + view_watches.memory() + lit_watches.memory() + bytes_of(products);
        let domains = self.domains.trail.memory() + self.domains.literals.memory();
        let constraints: usize = self.constraints.iter().map(|constraint| constraint.memory()).sum();
        shared + domains + constraints + self.queue.memory() + self.branching.memory() + self.demand.memory()
    }
}

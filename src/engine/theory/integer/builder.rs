//! Collects variables, constraints and their watches, and attaches them to a solver as one propagator.

use std::sync::Arc;

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::branching::{Branching, Candidate, Need};
use super::constraint::Domains;
use super::explain::Workspace;
use super::linear::Rows;
use super::literals::Literals;
use super::propagator::{Integers, Shared};
use super::queue::{Queue, Watch};
use super::statistics::Counters;
use super::view::Term;
use super::{Bound, Constraint, Id, Priority, Trail, View, cycles};
use crate::engine::compile::AtomMap;
use crate::engine::sat::{Lit, Solver};
use crate::graph::Lists;
use crate::ground;
use crate::runtime::{Limits, Stop};

/// So many values get a literal of their own, and so many times may constraints use one.
const MOST_VALUES: u64 = 500_000;
const MOST_VALUE_USES: u64 = 4_000_000;

/// If the condition holds, `to` is at least `from + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Difference {
    pub condition: Lit,
    pub from: View,
    pub to: View,
    pub offset: i64,
}

pub struct Builder<'a> {
    pub solver: &'a mut Solver,
    pub atom_map: &'a AtomMap,
    pub differences: Vec<Difference>,
    pub(super) objective: Option<View>,
    pub(super) rows: Rows,
    /// By variable.
    pub(super) needs: Vec<Need>,
    pub(super) value_literals: FxHashMap<(View, i64), Lit>,
    pub(super) sums: FxHashMap<Vec<Term>, View>,
    lowers: Vec<i64>,
    literals: Literals,
    constraints: Vec<Box<dyn Constraint>>,
    priorities: Vec<Priority>,
    view_watches: Vec<(View, Watch)>,
    lit_watches: Vec<(Lit, Watch)>,
    pub(super) shared: Shared,
    /// The values that have got a literal, and their uses.
    spent: (u64, u64),
}

impl<'a> Builder<'a> {
    pub(super) fn new(solver: &'a mut Solver, atom_map: &'a AtomMap) -> Self {
        let mut builder = Self {
            literals: Literals::new(solver.assignment().var_count()),
            solver,
            atom_map,
            differences: Vec::new(),
            objective: None,
            rows: Rows::default(),
            needs: Vec::new(),
            value_literals: FxHashMap::default(),
            sums: FxHashMap::default(),
            lowers: Vec::new(),
            constraints: Vec::new(),
            priorities: Vec::new(),
            view_watches: Vec::new(),
            lit_watches: Vec::new(),
            shared: Shared::default(),
            spent: (0, 0),
        };
        builder.new_var(0, 0);
        builder
    }

    /// Constraints must make it a function of the problem's variables and atoms, or else models would repeat.
    pub fn new_var(&mut self, lower: i64, upper: i64) -> View {
        self.lowers.extend([lower, -upper]);
        self.literals.grow(self.lowers.len());
        self.needs.push(Need::Nothing);
        View(self.lowers.len() as u32 - 2)
    }

    pub fn view_count(&self) -> usize {
        self.lowers.len()
    }

    pub fn lower(&self, view: View) -> i64 {
        self.lowers[view.index()]
    }

    pub fn upper(&self, view: View) -> i64 {
        -self.lower(-view)
    }

    /// Takes values out of a domain. If none were left, there is no model.
    pub fn restrict(&mut self, Bound { view, value }: Bound) {
        if value > self.upper(view) {
            self.solver.add_clause(&[]);
        } else {
            self.lowers[view.index()] = self.lower(view).max(value);
        }
    }

    /// The solver's literal for one of the program, or the constant that it is.
    pub fn lit(&self, lit: ground::Lit) -> Lit {
        self.solver.assignment().at_root(self.atom_map.lit(lit))
    }

    pub fn literal(&mut self, bound: Bound) -> Lit {
        match bound.value {
            value if value <= self.lower(bound.view) => Lit::TRUE,
            value if value > self.upper(bound.view) => Lit::FALSE,
            _ => self.literals.find(bound).unwrap_or_else(|| self.literals.insert(bound, self.solver.new_var())),
        }
    }

    /// Has the search give it a value before each model, and literals where explanations lack them. Without that it
    /// takes its lower bound, which is right for differences alone.
    pub fn must_fix(&mut self, view: View) {
        self.needs[view.var()] = Need::Value;
    }

    pub fn add(&mut self, priority: Priority, constraint: Box<dyn Constraint>) -> Id {
        self.constraints.push(constraint);
        self.priorities.push(priority);
        Id(self.constraints.len() as u32 - 1)
    }

    /// Runs the constraint when the view's lower bound rises.
    pub fn watch(&mut self, view: View, id: Id, tag: Option<u32>) {
        self.view_watches.push((view, Watch::of_constraint(id, tag)));
    }

    /// Runs the constraint when the literal turns true.
    pub fn watch_lit(&mut self, lit: Lit, id: Id, tag: Option<u32>) {
        self.lit_watches.push((lit, Watch::of_constraint(id, tag)));
    }

    /// Has [`Constraint::undo`] called.
    pub fn wants_undo(&mut self, id: Id) {
        self.shared.undoers.push(id);
    }

    /// Has [`Constraint::decide`] called.
    pub fn wants_decisions(&mut self, id: Id) {
        self.shared.deciders.push(id);
    }

    pub(super) fn add_row(&mut self, condition: Lit, terms: &[Term], most: i64) {
        let watch = Watch::of_row(self.rows.push(condition, terms, most));
        self.lit_watches.extend((condition != Lit::TRUE).then_some((condition, watch)));
        self.view_watches.extend(terms.iter().map(|term| (term.1, watch)));
    }

    /// Whether there is room for so many `uses` of literals of values, of which so many are new. It takes that room.
    pub(super) fn afford(&mut self, uses: u64, new_values: u64) -> bool {
        let spent = (self.spent.0 + new_values, self.spent.1 + uses);
        let has_room = spent.0 <= MOST_VALUES && spent.1 <= MOST_VALUE_USES;
        self.spent = if has_room { spent } else { self.spent };
        has_room
    }

    /// By view: whether the objective gains when it is low, by the shortest chain of constraints that bound it.
    fn costly_views(&self) -> Vec<bool> {
        let mut is_costly = vec![false; self.view_count()];
        let Some(objective) = self.objective else { return is_costly };
        let rows = Lists::group(self.view_count(), |add| {
            for row in 0..self.rows.len() as u32 {
                self.rows.get(row).1.iter().for_each(|term| add(term.1.index(), row));
            }
        });
        let supports = Lists::group(self.view_count(), |add| {
            for &Difference { from, to, .. } in &self.differences {
                add(to.index(), from);
                add((-from).index(), -to);
            }
        });
        let (mut is_visited, mut found) = (vec![false; self.rows.len()], std::collections::VecDeque::from([objective]));
        while let Some(view) = found.pop_front() {
            if !is_costly[view.index()] && !is_costly[(-view).index()] && view.positive() != View::ZERO {
                is_costly[view.index()] = true;
                found.extend(&supports[view.index()]);
                for &row in &rows[(-view).index()] {
                    if !std::mem::replace(&mut is_visited[row as usize], true) {
                        found.extend(self.rows.get(row).1.iter().map(|term| term.1));
                    }
                }
            }
        }
        is_costly
    }

    /// The variables that need a value come first, and the objective last.
    fn branching(&self) -> Branching {
        let is_costly = self.costly_views();
        let candidate = |view: View| {
            let view = if is_costly[(-view).index()] { -view } else { view };
            Candidate { view, need: self.needs[view.var()], is_costly: is_costly[view.index()] }
        };
        let mut candidates: Vec<_> = (2..self.view_count() as u32).step_by(2).map(View).map(candidate).collect();
        candidates.sort_by_key(|it| (Some(it.view) == self.objective, it.need != Need::Value));
        Branching::new(candidates.into_iter())
    }

    /// The first `reported` variables after the constant are the problem's.
    pub(super) fn finish(self, reported: usize, limits: &mut Limits) -> Result<(), Stop> {
        let (branching, views) = (self.branching(), self.view_count());
        let Self { solver, literals, view_watches, lit_watches, .. } = self;
        let trail = Trail::new(self.lowers);
        // A domain may have shrunk since its literals were made.
        for (lit, bound) in literals.iter().filter(|literal| !trail.is_open(literal.1)) {
            solver.add_clause(&[if bound.value <= trail.lower(bound.view) { lit } else { !lit }]);
        }
        let lits = lit_watches.iter().map(|watch| watch.0.index() + 1).max().unwrap_or(0);
        let shared = Shared {
            view_watches: Lists::group_within(views, limits, |add| {
                view_watches.iter().for_each(|&(view, watch)| add(view.index(), watch))
            })?,
            lit_watches: Lists::group_within(lits, limits, |add| {
                lit_watches.iter().for_each(|&(lit, watch)| add(lit.index(), watch))
            })?,
            wants_literals: self.needs.iter().map(|&need| need == Need::Value).collect(),
            rows: self.rows,
            reported,
            ..self.shared
        };
        let integers = Integers {
            queue: Queue::new(shared.rows.len(), self.priorities),
            shared: Arc::new(shared),
            woken: trail.len(),
            review_at: cycles::next_review(trail.len(), views),
            domains: Domains { trail, literals, best: Vec::new(), has_solution: false, counters: Counters::ZERO },
            constraints: self.constraints,
            branching,
            demand: Default::default(),
            workspace: Mutex::new(Workspace::new(views)),
            changes: Vec::new(),
        };
        solver.attach("integers", Box::new(integers));
        Ok(())
    }
}

//! Propagates a lazy constraint as its instances would, and makes only those that are unit or false.
//!
//! When a literal of the body turns true, it is joined with those that already are. One other literal may still be open,
//! and there is a plan for each choice of that one.

use std::sync::Arc;

use crate::engine::compile::AtomMap;
use crate::engine::sat::{Control, Lit, Propagator, Solver};
use crate::error::Result;
use crate::graph::Lists;
use crate::ground;
use crate::ground::lazy::{Flow, Index, Indexes, Join, LazyConstraint, Plan, Visitor};
use crate::runtime::{Limits, bytes_of};

/// What never changes.
struct Shared {
    constraint: Arc<LazyConstraint>,
    atoms: Arc<[Lit]>,
    indexes: Indexes,
    /// Those with no trigger, and by twice the table plus one for its atoms being false, those that a row triggers.
    first_plans: Vec<Plan>,
    plans: Vec<Vec<Plan>>,
    /// By literal: the rows that it settles, each with the number of its plans.
    triggers: Lists<(u32, u32)>,
    /// By table: the indexes whose true rows are kept.
    counted: Vec<Vec<usize>>,
}

/// The true rows of each bucket of an index, as a stack in the place that the index has for that bucket.
#[derive(Clone, Default)]
struct TrueRows {
    /// The start and the height of each.
    stacks: Vec<(u32, u32)>,
    rows: Vec<u32>,
}

#[derive(Clone)]
struct Lazy {
    shared: Arc<Shared>,
    join: Join,
    true_rows: Vec<TrueRows>,
    has_begun: bool,
    /// How much of the trail it has taken in.
    head: usize,
    /// Each row among the true ones, with the place of its literal on the trail, and its table.
    entered: Vec<(u32, u32, u32)>,
    reason: Vec<Lit>,
}

#[derive(Clone)]
struct LazyConstraints(Vec<Lazy>);

pub fn attach(
    constraints: &[Arc<LazyConstraint>],
    atom_map: &AtomMap,
    solver: &mut Solver,
    limits: &mut Limits,
) -> Result<()> {
    let atoms: Arc<[Lit]> = atom_map.atoms[..].into();
    let lazy = |constraint| Shared::new(constraint, &atoms, solver.assignment().var_count(), limits).map(Lazy::new);
    let all = constraints.iter().map(lazy).collect::<Result<_>>()?;
    solver.attach("lazy constraints", Box::new(LazyConstraints(all)));
    Ok(())
}

impl Shared {
    fn new(constraint: &Arc<LazyConstraint>, atoms: &Arc<[Lit]>, vars: usize, limits: &mut Limits) -> Result<Self> {
        let LazyConstraint { tables, patterns, .. } = &**constraint;
        let uncertain = || (0..patterns.len()).filter(|&pattern| !tables[patterns[pattern].table].has_only_facts);
        let mut indexes = Indexes::default();
        let mut plans_for = |trigger: Option<usize>| {
            let others: Vec<_> = uncertain().map(Some).filter(|&other| other != trigger).collect();
            let open = if others.is_empty() { vec![None] } else { others };
            let plan = |open| Plan::new(constraint, trigger, open, &mut indexes, limits);
            open.into_iter().map(plan).collect::<Result<Vec<_>, _>>()
        };
        let first_plans = plans_for(None)?;
        let mut plans: Vec<Vec<Plan>> = (0..2 * tables.len()).map(|_| Vec::new()).collect();
        for pattern in uncertain() {
            let kind = 2 * patterns[pattern].table + usize::from(patterns[pattern].is_negative);
            plans[kind].append(&mut plans_for(Some(pattern))?);
        }
        let mut counted = vec![Vec::new(); tables.len()];
        for index in first_plans.iter().chain(plans.iter().flatten()).flat_map(Plan::scans_of_true_rows) {
            let table = indexes.0[index].table;
            if !tables[table].has_only_facts && !counted[table].contains(&index) {
                counted[table].push(index);
            }
        }
        let triggers = Lists::group_within(2 * vars, limits, |add| {
            for kind in (0..plans.len()).filter(|&kind| !plans[kind].is_empty()) {
                for (&atom, row) in tables[kind / 2].lits.iter().zip(0..) {
                    let lit = lit_of(atoms, if kind % 2 == 0 { atom } else { !atom });
                    if lit.var() != Lit::TRUE.var() {
                        add(lit.index(), (kind as u32, row));
                    }
                }
            }
        })?;
        let (constraint, atoms) = (constraint.clone(), atoms.clone());
        Ok(Self { constraint, atoms, indexes, first_plans, plans, triggers, counted })
    }

    /// Calls `change` with the true rows of each index that a row of the table is counted in, and with its bucket.
    #[inline]
    fn for_buckets(&self, table: u32, row: u32, all: &mut [TrueRows], change: impl Fn(&mut TrueRows, usize)) {
        let cells = self.constraint.tables[table as usize].row(row);
        for &index in &self.counted[table as usize] {
            change(&mut all[index], self.indexes.0[index].bucket_of(cells));
        }
    }
}

#[inline]
fn lit_of(atoms: &[Lit], lit: ground::Lit) -> Lit {
    let atom = atoms[lit.atom().index()];
    if lit.is_negative() { !atom } else { atom }
}

impl TrueRows {
    fn of(index: &Index) -> Self {
        let starts = index.rows.iter().scan(0, |end, rows| Some(std::mem::replace(end, *end + rows.len() as u32)));
        Self { stacks: starts.map(|start| (start, 0)).collect(), rows: vec![0; index.rows.items().len()] }
    }

    fn push(&mut self, bucket: usize, row: u32) {
        let (start, height) = &mut self.stacks[bucket];
        self.rows[(*start + *height) as usize] = row;
        *height += 1;
    }
}

impl Lazy {
    fn new(shared: Shared) -> Self {
        let mut true_rows = vec![TrueRows::default(); shared.indexes.0.len()];
        shared.counted.iter().flatten().for_each(|&index| true_rows[index] = TrueRows::of(&shared.indexes.0[index]));
        for (table, number) in shared.constraint.tables.iter().zip(0..) {
            for (_, row) in table.lits.iter().zip(0..).filter(|it| lit_of(&shared.atoms, *it.0) == Lit::TRUE) {
                shared.for_buckets(number, row, &mut true_rows, |rows, bucket| rows.push(bucket, row));
            }
        }
        let (join, (has_begun, head, entered, reason)) = (Join::new(&shared.constraint), Default::default());
        Self { shared: Arc::new(shared), join, true_rows, has_begun, head, entered, reason }
    }
}

struct Propagation<'a, 'c> {
    atoms: &'a [Lit],
    true_rows: &'a [TrueRows],
    reason: &'a mut Vec<Lit>,
    control: &'a mut Control<'c>,
}

impl Visitor for Propagation<'_, '_> {
    #[inline]
    fn true_count(&self, index: usize, bucket: usize) -> Option<usize> {
        self.true_rows[index].stacks.get(bucket).map(|stack| stack.1 as usize)
    }

    #[inline]
    fn true_row(&self, index: usize, bucket: usize, place: usize) -> u32 {
        let TrueRows { stacks, rows } = &self.true_rows[index];
        rows[stacks[bucket].0 as usize + place]
    }

    #[inline]
    fn admits(&self, lit: ground::Lit, is_open: bool) -> bool {
        let (assignment, lit) = (self.control.assignment(), lit_of(self.atoms, lit));
        if is_open { !assignment.is_false(lit) } else { assignment.is_true(lit) }
    }

    #[inline]
    fn tick(&mut self, ticks: usize) -> Flow {
        self.control.counts().ticks += ticks as u64;
        Flow::Continue(())
    }

    fn instance(&mut self, body: &[ground::Lit]) -> Flow {
        let (assignment, mut open) = (self.control.assignment(), None);
        self.reason.clear();
        for lit in body.iter().map(|&lit| lit_of(self.atoms, lit)).filter(|&lit| lit != Lit::TRUE) {
            match assignment.is_true(lit) {
                true if !self.reason.contains(&!lit) => self.reason.push(!lit),
                true => {}
                // An earlier instance of this join has made it false.
                false if assignment.is_false(lit) => return Flow::Continue(()),
                false => open = Some(lit),
            }
        }
        self.control.counts().lazy_instances += 1;
        match open {
            Some(lit) => self.control.imply([!lit], self.reason),
            None => self.control.conflict(self.reason),
        }
        if self.control.has_conflict() { Flow::Break(()) } else { Flow::Continue(()) }
    }
}

impl Propagator for LazyConstraints {
    fn init(&mut self, control: &mut Control) {
        for Lazy { shared, .. } in &self.0 {
            let atoms = shared.constraint.tables.iter().flat_map(|table| &table.lits);
            atoms.for_each(|&atom| control.freeze(lit_of(&shared.atoms, atom).var()));
        }
    }

    fn propagate(&mut self, control: &mut Control) {
        for lazy in &mut self.0 {
            if !control.has_conflict() {
                lazy.propagate(control);
            }
        }
    }

    fn undo(&mut self, len: usize) {
        self.0.iter_mut().for_each(|lazy| lazy.undo(len));
    }

    fn fork(&self) -> Box<dyn Propagator> {
        Box::new(self.clone())
    }

    fn memory(&self) -> usize {
        self.0.iter().map(Lazy::memory).sum()
    }
}

impl Lazy {
    fn propagate(&mut self, control: &mut Control) {
        let (shared, assigned) = (&*self.shared, control.assignment().lits().len());
        let mut run = |plans: &[Plan], row, true_rows: &[TrueRows], control: &mut Control| {
            let mut visitor = Propagation { atoms: &shared.atoms, true_rows, reason: &mut self.reason, control };
            let mut join = |plan| self.join.run(&shared.constraint, (plan, &shared.indexes), row, &mut visitor);
            plans.iter().try_for_each(&mut join).is_continue()
        };
        if !std::mem::replace(&mut self.has_begun, true) && !run(&shared.first_plans, None, &self.true_rows, control) {
            return;
        }
        // Once it has implied something, the clauses go first.
        while self.head < assigned && control.assignment().lits().len() == assigned {
            let (place, lit) = (self.head, control.assignment().lits()[self.head]);
            let triggers = if lit.index() < shared.triggers.len() { &shared.triggers[lit.index()] } else { &[] };
            self.head += 1;
            for &(kind, row) in triggers.iter().filter(|trigger| trigger.0 % 2 == 0) {
                shared.for_buckets(kind / 2, row, &mut self.true_rows, |rows, bucket| rows.push(bucket, row));
                self.entered.push((place as u32, kind / 2, row));
            }
            if !triggers
                .iter()
                .all(|&(kind, row)| run(&shared.plans[kind as usize], Some(row), &self.true_rows, control))
            {
                // The literal may outlast the conflict, and its joins are not finished.
                return self.undo(place);
            } else if !triggers.is_empty() && control.is_due() {
                return control.pause();
            }
        }
    }

    fn undo(&mut self, len: usize) {
        self.head = self.head.min(len);
        while let Some((_, table, row)) = self.entered.pop_if(|entry| entry.0 as usize >= len) {
            self.shared.for_buckets(table, row, &mut self.true_rows, |rows, bucket| rows.stacks[bucket].1 -= 1);
        }
    }

    fn memory(&self) -> usize {
        let true_rows: usize = self.true_rows.iter().map(|it| bytes_of(&it.stacks) + bytes_of(&it.rows)).sum();
        true_rows + bytes_of(&self.entered) + self.shared.indexes.memory() + self.shared.triggers.memory()
    }
}

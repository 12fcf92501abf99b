//! Machines and resources: those that atoms state, and those that a program spells out in differences.
//!
//! What is recognised follows from the program, so its propagators only prune, and remove no model.

mod cliques;
mod cumulative;
mod disjunctions;
mod disjunctive;
mod distances;
mod energy;
mod overlaps;
mod packing;
mod stated;
mod task;

use std::sync::Arc;

use self::cumulative::Resource;
use self::disjunctions::Disjunctions;
use super::difference::Pairs;
use super::{Builder, Difference, View};
use crate::engine::sat::Lit;
use crate::graph::Lists;
use crate::ground::GroundProgram;
use crate::runtime::{Limits, Stop, bytes_of};

/// So many pairs of tasks get literals for their order.
const MOST_PAIRS: usize = 300_000;

/// What searches that change the order of tasks know of a problem.
#[derive(Default)]
pub struct Schedule {
    /// The unconditional differences between two variables, if there are any orders.
    pub precedences: Vec<Difference>,
    /// For each ordered pair of variables, the strongest conditional difference by which the second is greater.
    pub orders: Vec<Difference>,
    /// The starts and lengths of tasks that run one at a time.
    pub machines: Lists<(View, i64)>,
    /// Each order is one between two tasks of a machine, and has a literal of its own.
    pub is_shop: bool,
    pub resources: usize,
}

impl Schedule {
    pub fn memory(&self) -> usize {
        bytes_of(&self.precedences) + bytes_of(&self.orders) + self.machines.memory()
    }
}

/// Whether a clique of this size, with so many `fresh` pairs that no other has, says enough for a propagator.
fn is_worthwhile(size: usize, fresh: usize) -> bool {
    size > 2 && 4 * fresh >= size * (size - 1)
}

/// What is gathered before the machines are formed.
struct Structure {
    disjunctions: Disjunctions,
    resources: Vec<Resource>,
    pairs_left: usize,
}

impl Structure {
    /// Whether there is room for the literals of so many tasks' pairs. It takes that room.
    fn afford(&mut self, tasks: usize) -> bool {
        self.pairs_left.checked_sub(tasks * tasks / 2).map(|left| self.pairs_left = left).is_some()
    }

    /// Two tasks that need more than the capacity together have an order, which is good to decide and to learn about.
    fn separate_large_tasks(&mut self, resource: &Resource, builder: &mut Builder) {
        let capacity = builder.upper(resource.capacity.view) + resource.capacity.offset;
        let sure = resource.tasks.iter().filter(|task| resource.condition == Lit::TRUE && task.is_rigid());
        let mut tasks: Vec<_> = sure.map(|task| (task.amount.offset, (task.start, task.length.offset))).collect();
        tasks.sort_by_key(|task| -task.0);
        if self.afford(tasks.len()) {
            for (index, one) in tasks.iter().enumerate() {
                let others = tasks[index + 1..].iter().take_while(|other| one.0 + other.0 > capacity);
                others.for_each(|other| self.disjunctions.separate([one.1, other.1], builder));
            }
        }
    }
}

/// Adds the program's `&disjoint` and `&cumulative`, and all that it recognises in the builder's differences.
pub(super) fn add(program: &GroundProgram, builder: &mut Builder, limits: &mut Limits) -> Result<Schedule, Stop> {
    let mut structure =
        Structure { disjunctions: Disjunctions::default(), resources: Vec::new(), pairs_left: MOST_PAIRS };
    let pairs = Pairs::new(builder, limits)?;
    if !pairs.is_empty() {
        structure.disjunctions.recognise(&pairs, builder.solver, limits)?;
        structure.resources.extend(overlaps::recognise(program, &pairs, builder, limits)?);
        structure.resources.extend(packing::recognise(&pairs, &structure.disjunctions, builder));
    }
    let known = builder.differences.len();
    for constraint in &program.integers.constraints {
        structure.add_stated(constraint, builder, limits)?;
    }
    let resources = std::mem::take(&mut structure.resources);
    let mut schedule = Schedule { resources: resources.len(), ..Schedule::default() };
    for resource in resources.into_iter().map(Arc::new) {
        limits.tick(resource.tasks.len().pow(2).min(MOST_PAIRS))?;
        structure.separate_large_tasks(&resource, builder);
        cumulative::add(&resource, builder);
        energy::add(&resource, builder);
    }
    for (machine, fresh) in structure.disjunctions.machines(limits)? {
        schedule.machines.push(machine.tasks.iter().map(|task| (task.start, task.length.offset)));
        if is_worthwhile(machine.tasks.len(), fresh) {
            disjunctive::add(machine, builder);
        }
    }
    let pairs = if builder.differences.len() > known { Pairs::new(builder, limits)? } else { pairs };
    pairs.exclude_opposites(builder, limits)?;
    schedule.orders = pairs.groups().map(|arcs| arcs[0]).filter(|arc| arc.offset > 0).collect();
    if !schedule.orders.is_empty() {
        let fixed = builder.differences.iter().filter(|it| it.condition == Lit::TRUE);
        schedule.precedences = limits.collect(fixed.filter_map(Difference::between_variables))?;
        let is_own = |arc: &Difference| structure.disjunctions.contains(arc) && pairs.under(arc.condition).len() == 1;
        schedule.is_shop = schedule.resources == 0 && schedule.orders.iter().all(is_own);
    }
    Ok(schedule)
}

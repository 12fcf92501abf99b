//! `&disjoint` and `&cumulative`.

use super::super::{Builder, Difference, View};
use super::Structure;
use super::cumulative::Resource;
use super::disjunctive::{self, Machine};
use super::task::{Quantity, Task};
use crate::engine::sat::Lit;
use crate::ground::integers::{self, Constraint, Relation};
use crate::runtime::{Limits, Stop};

/// Those that may use something.
fn tasks_of(tasks: &[integers::Task], builder: &Builder) -> Vec<Task> {
    let may_use =
        |task: &&integers::Task| [task.length, task.amount].iter().all(|&var| builder.upper(View::of(var)) > 0);
    let task = |task: &integers::Task| Task {
        presence: builder.lit(task.is_present),
        start: View::of(task.start),
        length: Quantity::of(View::of(task.length), builder),
        amount: Quantity::of(View::of(task.amount), builder),
    };
    tasks.iter().filter(may_use).map(task).filter(|task| task.presence != Lit::FALSE).collect()
}

/// A literal that holds exactly if both tasks take part, and the first ends before the second starts. The caller requires
/// one of the two orders.
fn order(first: &Task, second: &Task, condition: Lit, builder: &mut Builder) -> Lit {
    let lit = builder.solver.new_var().lit(true);
    [condition, first.presence, second.presence]
        .into_iter()
        .for_each(|needed| builder.solver.add_clause(&[!lit, needed]));
    let offset = first.length.least(builder);
    builder.differences.push(Difference { condition: lit, from: first.start, to: second.start, offset });
    if !first.length.is_constant() {
        builder.add_linear(lit, &[(1, first.start), (1, first.length.view), (-1, second.start)], 0);
    }
    lit
}

impl Structure {
    pub(super) fn add_stated(
        &mut self,
        constraint: &Constraint,
        builder: &mut Builder,
        limits: &mut Limits,
    ) -> Result<(), Stop> {
        let (tasks, capacity) = match &constraint.relation {
            Relation::Disjoint(tasks) => (tasks, None),
            Relation::Cumulative(tasks, capacity) => (tasks, Some(Quantity::of(View::of(*capacity), builder))),
            _ => return Ok(()),
        };
        let (condition, tasks) = (builder.lit(constraint.condition), tasks_of(tasks, builder));
        limits.tick(tasks.len().pow(2).min(super::MOST_PAIRS))?;
        if condition == Lit::FALSE {
            return Ok(());
        } else if capacity.is_some() || !self.add_machine(condition, &tasks, builder) {
            let capacity = capacity.unwrap_or(Quantity::constant(1));
            self.resources.push(Resource { condition, is_recognised: false, tasks, capacity });
        }
        Ok(())
    }

    /// Returns whether literals for the orders keep all tasks apart.
    fn add_machine(&mut self, condition: Lit, tasks: &[Task], builder: &mut Builder) -> bool {
        let has_orders = tasks.iter().all(|task| task.length.least(builder) > 0) && self.afford(tasks.len());
        let is_rigid = condition == Lit::TRUE && tasks.iter().all(Task::is_rigid);
        let mut orders = vec![Lit::FALSE; if has_orders && !is_rigid { tasks.len().pow(2) } else { 0 }];
        for (index, one) in tasks.iter().enumerate().filter(|_| has_orders) {
            for (earlier, other) in tasks[..index].iter().enumerate() {
                if is_rigid {
                    self.disjunctions.separate([other, one].map(|task| (task.start, task.length.offset)), builder);
                    continue;
                }
                let lits = [order(one, other, condition, builder), order(other, one, condition, builder)];
                builder.solver.add_clause(&[!condition, !one.presence, !other.presence, lits[0], lits[1]]);
                [orders[index * tasks.len() + earlier], orders[earlier * tasks.len() + index]] = lits;
            }
        }
        // A rigid machine is found again among the cliques, which may be larger.
        if !has_orders || !is_rigid {
            disjunctive::add(Machine { condition, is_recognised: false, tasks: tasks.to_vec(), orders }, builder);
        }
        has_orders
    }
}

//! Pairs of tasks of which one precedes the other, and their cliques as machines.
//!
//! However a program writes the choice, unit propagation refutes that the conditions of both orders are false.

use rustc_hash::FxHashMap;

use super::super::difference::Pairs;
use super::super::{Builder, Difference, View};
use super::cliques;
use super::disjunctive::Machine;
use super::task::Task;
use crate::engine::sat::{Lit, Solver};
use crate::runtime::{Limits, Stop};

/// Probing may take so many ticks at first, and so many more for each pair.
const FIRST_TICKS: u64 = 1_000_000;
const TICKS_PER_PAIR: u64 = 200;

/// By the views of the two tasks: the arc by which the first precedes the second. The opposite one is there too.
#[derive(Default)]
pub struct Disjunctions(FxHashMap<(View, View), Difference>);

/// Takes a solver at the fixpoint of level 0.
fn is_clause(lits: [Lit; 2], solver: &mut Solver) -> bool {
    let is_refuted = lits[0] == !lits[1]
        || lits.iter().any(|&lit| match solver.assignment().value(lit) {
            0 => {
                solver.decide(!lit);
                !solver.propagate()
            }
            value => value > 0,
        });
    solver.backtrack(0, false);
    is_refuted
}

impl Disjunctions {
    pub fn recognise(&mut self, pairs: &Pairs, solver: &mut Solver, limits: &mut Limits) -> Result<(), Stop> {
        if solver.is_exhausted() || !solver.propagate() {
            solver.add_clause(&[]);
            return Ok(());
        }
        let mut last_tick = solver.counts.ticks + FIRST_TICKS;
        for both in pairs.opposites() {
            last_tick += TICKS_PER_PAIR;
            limits.tick(TICKS_PER_PAIR as usize / 4)?;
            let [forward, backward] = both.map(|arcs| arcs.iter().filter(|arc| arc.offset > 0));
            let found = forward.flat_map(|one| backward.clone().map(move |other| [*one, *other])).find(|arcs| {
                let lits = arcs.map(|arc| arc.condition);
                (lits[0] == !lits[1] || solver.counts.ticks < last_tick) && is_clause(lits, solver)
            });
            found.into_iter().for_each(|arcs| self.insert(arcs));
        }
        Ok(())
    }

    /// The two arcs of each pair, in both orders.
    pub fn iter(&self) -> impl Iterator<Item = [Difference; 2]> {
        self.0.values().map(|&arc| [arc, self.0[&(arc.to, arc.from)]])
    }

    pub fn contains(&self, arc: &Difference) -> bool {
        self.0.get(&(arc.from, arc.to)) == Some(arc)
    }

    fn insert(&mut self, arcs: [Difference; 2]) {
        self.0.extend(arcs.map(|arc| ((arc.from, arc.to), arc)));
    }

    /// Notes that two tasks, given by their starts and lengths, cannot overlap. Unless that is known, a new literal says
    /// which is first.
    pub fn separate(&mut self, tasks: [(View, i64); 2], builder: &mut Builder) {
        let ends = [(tasks[0], tasks[1].0), (tasks[1], tasks[0].0)];
        if ends.iter().all(|&((from, length), to)| self.0.get(&(from, to)).is_some_and(|arc| arc.offset >= length)) {
            return;
        }
        let var = builder.solver.new_var();
        let arcs = [0, 1].map(|index| {
            let ((from, offset), to) = ends[index];
            Difference { condition: var.lit(index == 0), from, to, offset }
        });
        builder.differences.extend(arcs);
        if tasks[0].0 != tasks[1].0 {
            self.insert(arcs);
        }
    }

    /// Machines that have all the pairs between them, each with the number of pairs that no earlier one has.
    pub fn machines(&self, limits: &mut Limits) -> Result<Vec<(Machine, usize)>, Stop> {
        let mut lengths = vec![i64::MAX; self.0.keys().map(|ends| ends.0.index() + 1).max().unwrap_or(0)];
        self.0.values().for_each(|arc| lengths[arc.from.index()] = lengths[arc.from.index()].min(arc.offset));
        let edges: Vec<_> = self.0.keys().map(|(from, to)| [from.0, to.0]).filter(|ends| ends[0] < ends[1]).collect();
        let machine = |members: &[u32]| {
            let row = |from: u32| members.iter().map(move |&to| self.0.get(&(View(from), View(to))));
            let length = |from: u32| row(from).flatten().map(|arc| arc.offset).min().unwrap_or(0);
            Machine {
                condition: Lit::TRUE,
                is_recognised: true,
                tasks: members.iter().map(|&start| Task::fixed(View(start), length(start), 1)).collect(),
                orders: members
                    .iter()
                    .flat_map(|&from| row(from))
                    .map(|arc| arc.map_or(Lit::FALSE, |arc| arc.condition))
                    .collect(),
            }
        };
        limits.tick(edges.len())?;
        limits.collect(cliques::cover(&edges, &lengths).into_iter().map(|(members, fresh)| (machine(&members), fresh)))
    }
}

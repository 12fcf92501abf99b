//! Which integer variables a subproblem frees, and what it keeps of the others.

use rand::Rng;
use rand::seq::SliceRandom;

use super::shop::node;
use crate::engine::Random;
use crate::engine::compile::AtomMap;
use crate::engine::sat::Lit;
use crate::engine::theory::integer::{Bound, Difference, View};
use crate::graph::Lists;
use crate::ground::integers::Meaning;

#[derive(Clone, Copy, Debug)]
pub enum Selection {
    Uniform,
    /// Those with neighbouring values: a window in time.
    ByValue,
    /// Those that the program mentions one after the other.
    Contiguous,
    /// Whole machines.
    Machines,
}

#[derive(Clone, Copy, Debug)]
pub enum Kept {
    /// A partial order schedule (Godard, Laborie and Nuijten, 2005), in which all tasks can still shift.
    Orders,
    Values,
    /// No task starts later than it did.
    UpperBounds,
}

/// A model, as the values of the integer variables and of the solver's literals.
#[derive(Clone, Default)]
pub struct Solution {
    pub values: Vec<i64>,
    pub lits: Vec<Lit>,
    pub sums: Vec<i64>,
}

pub fn is_satisfied(arc: &Difference, values: &[i64]) -> bool {
    values.get(node(arc.from)).zip(values.get(node(arc.to))).is_some_and(|(from, to)| from + arc.offset <= *to)
}

pub struct Neighbourhoods {
    /// The user's variables, but for those that are minimised.
    pub candidates: Vec<View>,
    /// By variable.
    is_free: Vec<bool>,
    /// The variables whose order each literal decides, by its own variable.
    ordered: Lists<View>,
}

impl Neighbourhoods {
    pub fn new(atom_map: &AtomMap, solver_vars: usize) -> Self {
        let is_objective = |view: View| {
            atom_map.objectives.iter().any(|it| it.integer.is_some_and(|least| least.view.positive() == view))
        };
        let named = (1..).zip(&atom_map.integers.variables).filter(|it| it.1.meaning == Meaning::Named);
        let candidates = named.map(|(var, _)| View(2 * var)).filter(|&view| !is_objective(view)).collect();
        let orders = &atom_map.schedule.orders;
        let ordered = Lists::group(solver_vars, |add| {
            orders
                .iter()
                .for_each(|arc| [arc.from, arc.to].into_iter().for_each(|view| add(arc.condition.var().index(), view)))
        });
        Self { candidates, is_free: vec![false; atom_map.integers.variables.len() + 1], ordered }
    }

    /// The kinds that suit the problem.
    pub fn kinds(atom_map: &AtomMap) -> Vec<(Selection, Kept)> {
        let (schedule, mut kinds) = (&*atom_map.schedule, Vec::new());
        if !schedule.orders.is_empty() {
            kinds.extend([Selection::ByValue, Selection::Uniform, Selection::Contiguous].map(|it| (it, Kept::Orders)));
            kinds.extend((schedule.machines.len() > 1).then_some((Selection::Machines, Kept::Orders)));
        }
        if schedule.resources > 0 {
            kinds.extend([Selection::ByValue, Selection::Uniform].map(|it| (it, Kept::UpperBounds)));
        } else if schedule.machines.len() == 0 {
            kinds.extend([Selection::Contiguous, Selection::Uniform, Selection::ByValue].map(|it| (it, Kept::Values)));
        }
        kinds
    }

    pub fn select(
        &mut self,
        selection: Selection,
        size: usize,
        solution: &Solution,
        atom_map: &AtomMap,
        random: &mut Random,
    ) {
        let (size, machines) = (size.min(self.candidates.len()), &atom_map.schedule.machines);
        let mut first =
            random.random_range(0..self.candidates.len() + size).saturating_sub(size).min(self.candidates.len() - size);
        match selection {
            Selection::Uniform => self.candidates.shuffle(random),
            Selection::ByValue => self.candidates.sort_unstable_by_key(|&view| solution.values[node(view)]),
            Selection::Contiguous => self.candidates.sort_unstable(),
            Selection::Machines => {
                let mut ranks = vec![u32::MAX; self.is_free.len()];
                for tasks in machines.iter() {
                    let rank: u32 = random.random();
                    for task in tasks {
                        ranks.get_mut(task.0.var()).into_iter().for_each(|own| *own = rank.min(*own));
                    }
                }
                self.candidates.sort_unstable_by_key(|view| ranks[view.var()]);
                first = 0;
            }
        }
        self.is_free.fill(false);
        self.candidates[first..first + size].iter().for_each(|view| self.is_free[view.var()] = true);
    }

    /// The literals of the orders in `solution` that concern no free variable.
    pub fn kept_orders<'a>(&'a self, solution: &'a Solution, orders: &'a [Difference]) -> impl Iterator<Item = Lit> {
        let is_kept = |lit: &Lit| {
            let is_free = |view: &View| self.is_free.get(view.var()) != Some(&false);
            solution.lits[lit.var().index()] == *lit && !self.ordered[lit.var().index()].iter().any(is_free)
        };
        orders.iter().map(|arc| arc.condition).filter(is_kept)
    }

    pub fn kept_bounds(&self, solution: &Solution, keeps_lower: bool) -> Vec<Bound> {
        let kept = self.candidates.iter().filter(|view| !self.is_free[view.var()]);
        let both = kept
            .flat_map(|&view| [Bound::at_most, Bound::at_least].map(|bound| bound(view, solution.values[node(view)])));
        both.filter(|bound| keeps_lower || bound.view.is_negated()).collect()
    }

    pub fn memory(&self) -> usize {
        self.ordered.memory() + 5 * self.is_free.len()
    }
}

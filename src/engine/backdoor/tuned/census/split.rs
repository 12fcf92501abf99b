//! Splits open variables into components that no constraint ties together, and describes each so that equal
//! descriptions mean equal counts.
//!
//! A description starts with the number of words that name its variables: pairs of a place and 32 bits of ranks.
//! Then come the states of those ties that these variables alone do not tell, in the order in which they were met.

use super::ties::{Kind, Ties};
use crate::engine::backdoor::tuned::form::Form;
use crate::engine::lit::Lit;
use crate::engine::sat::Trail;
use crate::graph::Lists;

pub struct Splitter {
    pub ties: Ties,
    /// For each variable and each tie, the last split that has met it.
    var_marks: Vec<u64>,
    tie_marks: Vec<u64>,
    mark: u64,
    queue: Vec<u32>,
    members: Vec<u32>,
    states: Vec<u32>,
    pub visits: u64,
}

/// The ranks of a description's variables, lowest first.
pub fn ranks(description: &[u32]) -> impl Iterator<Item = u32> {
    description[1..][..description[0] as usize].chunks_exact(2).flat_map(|pair| {
        let bits = std::iter::successors(Some(pair[1]), |rest| Some(rest & (rest - 1)).filter(|&rest| rest != 0));
        bits.map(|rest| 32 * pair[0] + rest.trailing_zeros())
    })
}

impl Splitter {
    pub fn new(form: &Form) -> Self {
        let ties = Ties::new(form);
        Self {
            var_marks: vec![0; form.var_count],
            tie_marks: vec![0; ties.kinds.len()],
            mark: 0,
            queue: Vec::new(),
            members: vec![0; form.var_count.div_ceil(32)],
            states: Vec::new(),
            visits: 0,
            ties,
        }
    }

    /// Describes in `parts` the components of the open ones among `ranks`, which rise. Returns how many variables are
    /// free beside them.
    pub fn split(
        &mut self,
        ranks: impl Iterator<Item = u32>,
        form: &Form,
        trail: &Trail,
        parts: &mut Lists<u32>,
    ) -> u32 {
        self.mark += 1;
        let mut free = 0;
        for first in ranks {
            self.visits += 1;
            self.queue.clear();
            self.states.clear();
            self.meet(self.ties.vars[first as usize].lit(true), trail);
            let mut next = 0;
            while let Some(&rank) = self.queue.get(next) {
                next += 1;
                for place in 0..self.ties.by_rank[rank as usize].len() {
                    let tie = self.ties.by_rank[rank as usize][place];
                    if std::mem::replace(&mut self.tie_marks[tie as usize], self.mark) != self.mark {
                        self.follow(tie, form, trail);
                    }
                }
            }
            if self.queue.len() == 1 && self.states.is_empty() {
                free += 1;
            } else if let Some(&last) = self.queue.iter().max() {
                self.describe(first / 32..=last / 32, parts);
            }
        }
        free
    }

    fn describe(&mut self, places: std::ops::RangeInclusive<u32>, parts: &mut Lists<u32>) {
        self.queue.drain(..).for_each(|rank| self.members[rank as usize / 32] |= 1 << (rank % 32));
        for place in places {
            let bits = std::mem::take(&mut self.members[place as usize]);
            if bits != 0 {
                self.queue.extend([place, bits]);
            }
        }
        parts.push([self.queue.len() as u32].iter().chain(&self.queue).chain(&self.states).copied());
    }

    #[inline]
    fn meet(&mut self, lit: Lit, trail: &Trail) {
        let var = lit.var().index();
        if trail.is_open(lit) && std::mem::replace(&mut self.var_marks[var], self.mark) != self.mark {
            self.queue.push(self.ties.ranks[var]);
        }
    }

    /// Notes the tie's state and meets its open variables, unless it holds whatever their values.
    fn follow(&mut self, tie: u32, form: &Form, trail: &Trail) {
        let Self { ties, var_marks, mark, queue, states, visits, .. } = self;
        let lits = &ties.lits[tie as usize];
        *visits += 2 + lits.len() as u64;
        match ties.kinds[tie as usize] {
            Kind::Clause if lits.iter().any(|&lit| trail.is_true(lit)) => return,
            Kind::Clause => states.extend(lits.iter().any(|&lit| trail.is_false(lit)).then_some(tie)),
            Kind::Exclusive | Kind::Implication => {}
            Kind::Sum(number) => {
                let sum = &form.sums[number as usize];
                let (mut slack, mut open) = (sum.capacity, 0i64);
                for &(lit, weight) in &sum.terms {
                    slack -= i64::from(trail.is_true(lit)) * weight;
                    open = open.saturating_add(i64::from(trail.is_open(lit)) * weight);
                }
                if open <= slack && open < i64::MAX {
                    return;
                }
                states.extend([tie, slack as u32, (slack >> 32) as u32]);
            }
            Kind::Loops => {
                let values = |lits: &[Lit]| lits.iter().fold(0, |word, &lit| word << 1 | u32::from(trail.is_true(lit)));
                states.push(tie);
                states.extend(lits.chunks(32).map(values));
            }
        }
        for &lit in lits {
            let var = lit.var().index();
            if trail.is_open(lit) && std::mem::replace(&mut var_marks[var], *mark) != *mark {
                queue.push(ties.ranks[var]);
            }
        }
    }

    pub fn memory(&self) -> usize {
        self.ties.memory() + 2 * size_of_val(&self.var_marks[..]) + size_of_val(&self.tie_marks[..])
    }
}

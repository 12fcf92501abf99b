//! How far apart the unconditional differences keep two variables at least.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::super::{Builder, Difference, View};
use crate::engine::sat::Lit;

/// All explorations together follow at most so many arcs. What they have found by then holds all the same.
const MOST_ARCS: usize = 2_000_000;

pub struct Distances {
    arcs: FxHashMap<View, Vec<(View, i64)>>,
    /// By where the paths start and where they end.
    longest: FxHashMap<View, FxHashMap<View, i64>>,
    arcs_left: usize,
}

impl Distances {
    pub fn new(builder: &Builder) -> Self {
        let mut arcs: FxHashMap<View, Vec<_>> = FxHashMap::default();
        let fixed = builder.differences.iter().filter(|it| it.condition == Lit::TRUE);
        fixed
            .filter_map(Difference::between_variables)
            .for_each(|it| arcs.entry(it.from).or_default().push((it.to, it.offset)));
        Self { arcs, longest: FxHashMap::default(), arcs_left: MOST_ARCS }
    }

    /// Finds the paths from `root`.
    pub fn explore(&mut self, root: View) {
        let Entry::Vacant(entry) = self.longest.entry(root) else { return };
        let (longest, mut queue) = (entry.insert(FxHashMap::default()), VecDeque::from([(root, 0i64)]));
        while let Some((from, length)) = queue.pop_front().filter(|_| self.arcs_left > 0) {
            for &(to, offset) in self.arcs.get(&from).into_iter().flatten() {
                self.arcs_left = self.arcs_left.saturating_sub(1);
                if let Some(length) = length.checked_add(offset).filter(|length| longest.get(&to) < Some(length)) {
                    longest.insert(to, length);
                    queue.push_back((to, length));
                }
            }
        }
    }

    /// The views that `from` has a path to, with its length.
    pub fn from(&self, from: View) -> impl Iterator<Item = (View, i64)> {
        self.longest.get(&from).into_iter().flatten().map(|(&to, &length)| (to, length))
    }

    pub fn least(&self, from: View, to: View) -> Option<i64> {
        self.longest.get(&from)?.get(&to).copied()
    }
}

//! Brings an earlier copy of a program up to date, in the time that the additions take.

use super::{GroundProgram, Objective};
use crate::graph::extend_to;

impl GroundProgram {
    /// Becomes `later`, which has grown from it, in all but the externals.
    pub(in crate::ground) fn catch_up(&mut self, later: &Self) {
        let Self {
            highest_atom,
            records,
            heads,
            indexed_heads: _,
            bodies,
            weights,
            origins,
            objectives,
            shows,
            projection,
            externals: _,
            assumptions,
            heuristics,
            edges,
            lazy,
            chained,
            theory,
            integers,
        } = later;
        self.highest_atom = *highest_atom;
        (self.chained, self.theory, self.integers) = (chained.clone(), theory.clone(), integers.clone());
        extend_to(&mut self.records, records);
        extend_to(&mut self.heads, heads);
        extend_to(&mut self.bodies, bodies);
        extend_to(&mut self.weights, weights);
        extend_to(&mut self.shows, shows);
        extend_to(&mut self.assumptions, assumptions);
        extend_to(&mut self.heuristics, heuristics);
        extend_to(&mut self.edges, edges);
        extend_to(&mut self.lazy, lazy);
        projection.iter().for_each(|atoms| extend_to(self.projection.get_or_insert_default(), atoms));
        self.origins.catch_up(origins);
        for (place, Objective { priority, terms, magnitude }) in objectives.iter().enumerate() {
            if self.objectives.get(place).is_none_or(|own| own.priority != *priority) {
                self.objectives.insert(place, Objective { priority: *priority, ..Objective::default() });
            }
            self.objectives[place].magnitude = *magnitude;
            extend_to(&mut self.objectives[place].terms, terms);
        }
    }
}

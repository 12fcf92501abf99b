//! How many statements of each kind a program has. Programs only grow, so two extents mark off what came between.

use super::{GroundProgram, Lit};

#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Extent {
    pub rules: usize,
    pub shows: usize,
    pub assumptions: usize,
    pub heuristics: usize,
    pub edges: usize,
    pub lazy: usize,
    pub theory_atoms: usize,
    pub projected: Option<usize>,
    /// Each priority with the number of its terms.
    objectives: Vec<(i64, usize)>,
}

impl Extent {
    pub fn of(program: &GroundProgram) -> Self {
        Self {
            rules: program.rule_count(),
            shows: program.shows.len(),
            assumptions: program.assumptions.len(),
            heuristics: program.heuristics.len(),
            edges: program.edges.len(),
            lazy: program.lazy.len(),
            theory_atoms: program.theory.len(),
            projected: program.projection.as_ref().map(Vec::len),
            objectives: program.objectives().iter().map(|it| (it.priority, it.terms.len())).collect(),
        }
    }

    /// The priorities of `program` that have come or grown between `earlier` and this extent, with their new terms.
    pub fn costs_since<'a>(
        &'a self,
        earlier: &'a Self,
        program: &'a GroundProgram,
    ) -> impl Iterator<Item = (i64, &'a [(Lit, i64)])> {
        program.objectives().iter().filter_map(move |objective| {
            let [start, end] = [earlier, self].map(|extent| {
                let place = extent.objectives.binary_search_by(|level| objective.priority.cmp(&level.0));
                place.ok().map(|place| extent.objectives[place].1)
            });
            (start != end).then_some((objective.priority, &objective.terms[start.unwrap_or(0)..end?]))
        })
    }
}

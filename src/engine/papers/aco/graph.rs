//! The rule graph. Its arcs are never stored: two rules are compatible unless one's head stands under the other's
//! `not`, which an ant tracks atom by atom. What is stored is where each atom occurs.

use crate::graph::Lists;
use crate::ground::Atom;
use crate::ground::normal::NormalProgram;
use crate::runtime::{Limits, Stop};

/// A rule as a vertex. Those that an ant can take come first, the forbidden ones after them.
pub(super) type Vertex = u32;

/// For each atom, the vertices in which it occurs in one way.
pub(super) struct Occurrences {
    pub positive: Lists<Vertex>,
    pub negative: Lists<Vertex>,
}

pub(super) struct RuleGraph {
    pub program: NormalProgram,
    /// The number of vertices that an ant can take. It also stands for the vertex `in`.
    pub takeable: Vertex,
    pub in_takeable: Occurrences,
    pub in_forbidden: Occurrences,
    /// For each atom, the vertices that an ant can take to derive it.
    pub deriving: Lists<Vertex>,
}

impl RuleGraph {
    pub fn new(program: &NormalProgram, limits: &mut Limits) -> Result<Self, Stop> {
        let (program, takeable) = program.partitioned(|rule| !rule.is_forbidden(), limits)?;
        let mut occurrences = |vertices: std::ops::Range<Vertex>| {
            let mut group = |part: fn(&NormalProgram, Vertex) -> &[Atom]| {
                Lists::group_within(program.atom_count(), limits, |add| {
                    for vertex in vertices.clone() {
                        part(&program, vertex).iter().for_each(|atom| add(atom.index(), vertex));
                    }
                })
            };
            Ok(Occurrences { positive: group(NormalProgram::positive)?, negative: group(NormalProgram::negative)? })
        };
        let in_takeable = occurrences(0..takeable)?;
        let in_forbidden = occurrences(takeable..program.rule_count() as Vertex)?;
        let deriving = Lists::group_within(program.atom_count(), limits, |add| {
            (0..takeable).for_each(|vertex| add(program.head(vertex).index(), vertex));
        })?;
        Ok(Self { program, takeable, in_takeable, in_forbidden, deriving })
    }

    pub fn memory(&self) -> usize {
        let both = |lists: &Occurrences| lists.positive.memory() + lists.negative.memory();
        self.program.memory() + both(&self.in_takeable) + both(&self.in_forbidden) + self.deriving.memory()
    }
}

//! The rule graph. Its arcs are never stored: two rules are compatible unless one's head stands under the other's
//! `not`, which an ant tracks atom by atom. What is stored is where each atom occurs.

use crate::graph::Lists;
use crate::ground::Atom;
use crate::ground::normal::NormalProgram;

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
    pub fn new(program: &NormalProgram) -> Self {
        let mut order: Vec<u32> = (0..program.rule_count() as u32).collect();
        order.sort_by_cached_key(|&rule| program.rule(rule).is_forbidden());
        let takeable = order.partition_point(|&rule| !program.rule(rule).is_forbidden()) as Vertex;
        let program = program.reordered(&order);
        let occurrences = |vertices: std::ops::Range<Vertex>| {
            let group = |part: fn(&NormalProgram, Vertex) -> &[Atom]| {
                Lists::group(program.atom_count(), |add| {
                    for vertex in vertices.clone() {
                        part(&program, vertex).iter().for_each(|atom| add(atom.index(), vertex));
                    }
                })
            };
            Occurrences { positive: group(NormalProgram::positive), negative: group(NormalProgram::negative) }
        };
        let (in_takeable, in_forbidden) = (occurrences(0..takeable), occurrences(takeable..order.len() as Vertex));
        let deriving = Lists::group(program.atom_count(), |add| {
            (0..takeable).for_each(|vertex| add(program.head(vertex).index(), vertex));
        });
        Self { program, takeable, in_takeable, in_forbidden, deriving }
    }

    pub fn memory(&self) -> usize {
        let both = |lists: &Occurrences| lists.positive.memory() + lists.negative.memory();
        self.program.memory() + both(&self.in_takeable) + both(&self.in_forbidden) + self.deriving.memory()
    }
}

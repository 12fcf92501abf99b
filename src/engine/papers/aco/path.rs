//! One ant's path, with the set `Next`, the local values η and the evaluation all kept up to date as it grows.

use super::graph::{RuleGraph, Vertex};
use super::parameters::Eta;
use crate::ground::Atom;
use crate::ground::normal::NormalRule;
use crate::runtime::{Limits, Stop, bytes_of};

#[derive(Clone, Copy, Default)]
struct VertexState {
    /// Atoms of the positive body that are not derived. The rule is applicable at 0.
    missing: u32,
    /// Atoms of the negative body that no rule on the path has under `not`. At 0 the rule is no choice.
    undecided: u32,
    /// An atom of the negative body is derived, or the rule is on the path.
    closed: bool,
    in_next: bool,
}

#[derive(Clone, Copy, Default)]
struct AtomState {
    derived: bool,
    /// A rule on the path has it under `not`.
    rejected: bool,
    /// The unblocked forbidden rules that it alone keeps from being applicable.
    risks: u32,
    /// The applicable, unblocked forbidden rules that it would block.
    blocks: u32,
}

#[derive(Clone, Default)]
pub(super) struct Path {
    pub vertices: Vec<Vertex>,
    /// The paper's `eval`: how many rules off the path are applicable and not blocked.
    pub evaluation: u32,
    /// The size of `Next`.
    pub next_count: u32,
    /// `Next`, and vertices that have left it since the last [`Path::next`].
    next: Vec<Vertex>,
    /// Vertices whose attraction may have changed, if a sampler follows them.
    pub changed: Option<Vec<Vertex>>,
    pub ticks: u64,
    /// Members of `Next` that every generator with this path must contain.
    inferred: Vec<Vertex>,
    rules: Vec<VertexState>,
    atoms: Vec<AtomState>,
}

impl Path {
    /// The start of every path: `in`, and all that follows from no choice.
    pub fn root(graph: &RuleGraph, limits: &mut Limits) -> Result<Self, Stop> {
        let program = &graph.program;
        let state = |(_, rule): (u32, NormalRule)| VertexState {
            missing: rule.positive.len() as u32,
            undecided: rule.negative.len() as u32,
            ..VertexState::default()
        };
        let rules = limits.collect(program.rules().map(state))?;
        let atoms = limits.collect(std::iter::repeat_n(AtomState::default(), program.atom_count()))?;
        let mut path = Self { rules, atoms, ..Self::default() };
        for (vertex, rule) in program.rules() {
            limits.tick(2)?;
            if vertex >= graph.takeable {
                path.weigh_forbidden(graph, vertex, 1);
            } else if rule.positive.is_empty() {
                path.make_applicable(graph, vertex);
            }
        }
        while let Some(vertex) = path.infer() {
            path.take(graph, vertex);
            limits.tick(1 + std::mem::take(&mut path.ticks) as usize)?;
        }
        path.next();
        Ok(Self { vertices: Vec::new(), ticks: 0, ..path })
    }

    pub fn restart(&mut self, root: &Self) {
        self.vertices.clear();
        self.inferred.clear();
        self.changed.iter_mut().for_each(Vec::clear);
        self.next.clone_from(&root.next);
        self.rules.clone_from(&root.rules);
        self.atoms.clone_from(&root.atoms);
        (self.evaluation, self.next_count) = (root.evaluation, root.next_count);
        self.ticks += 1 + (self.rules.len() + self.atoms.len()) as u64 / 8;
    }

    #[inline]
    pub fn next(&mut self) -> &[Vertex] {
        self.ticks += self.next.len() as u64;
        let (next, rules, mut kept) = (&mut self.next[..], &self.rules[..], 0);
        for index in 0..next.len() {
            next[kept] = next[index];
            kept += usize::from(rules[next[index] as usize].in_next);
        }
        self.next.truncate(kept);
        &self.next
    }

    pub fn is_derived(&self, atom: Atom) -> bool {
        self.atoms[atom.index()].derived
    }

    /// η for a member of `Next`, and 0 for any other vertex.
    #[inline]
    pub fn attraction(&self, graph: &RuleGraph, eta: &Eta, vertex: Vertex) -> f32 {
        match self.atoms[graph.program.head(vertex).index()] {
            _ if !self.rules[vertex as usize].in_next => 0.0,
            AtomState { derived: true, .. } => eta.known,
            AtomState { risks: 1.., .. } => eta.risky,
            AtomState { blocks: 0, .. } => 1.0,
            AtomState { blocks, .. } => blocks as f32 * eta.blocking,
        }
    }

    /// A vertex to which deterministic inference leads.
    #[inline]
    pub fn infer(&mut self) -> Option<Vertex> {
        loop {
            let vertex = self.inferred.pop()?;
            if self.rules[vertex as usize].in_next {
                return Some(vertex);
            }
        }
    }

    /// Moves on to a member of `Next`.
    pub fn take(&mut self, graph: &RuleGraph, vertex: Vertex) {
        self.vertices.push(vertex);
        self.close(vertex);
        for &atom in graph.program.negative(vertex) {
            if !std::mem::replace(&mut self.atoms[atom.index()].rejected, true) {
                self.reject(graph, atom.index());
            }
        }
        let head = graph.program.head(vertex);
        if !std::mem::replace(&mut self.atoms[head.index()].derived, true) {
            self.derive(graph, head);
        }
        self.ticks += 2 + graph.program.negative(vertex).len() as u64;
    }

    fn reject(&mut self, graph: &RuleGraph, atom: usize) {
        let (deriving, negating) = (&graph.deriving[atom], &graph.in_takeable.negative[atom]);
        deriving.iter().for_each(|&vertex| self.leave_next(vertex));
        for &vertex in negating {
            let rule = &mut self.rules[vertex as usize];
            rule.undecided -= 1;
            if rule.undecided == 0 && rule.in_next {
                self.inferred.push(vertex);
            }
        }
        self.ticks += (deriving.len() + negating.len()) as u64;
    }

    fn derive(&mut self, graph: &RuleGraph, atom: Atom) {
        let (takeable, forbidden) = (&graph.in_takeable, &graph.in_forbidden);
        let (blocked, enabled) = (&takeable.negative[atom.index()], &takeable.positive[atom.index()]);
        let (averted, approached) = (&forbidden.negative[atom.index()], &forbidden.positive[atom.index()]);
        self.note_change(graph, atom);
        blocked.iter().for_each(|&vertex| self.close(vertex));
        for &vertex in enabled {
            let rule = &mut self.rules[vertex as usize];
            rule.missing -= 1;
            if rule.missing == 0 && !rule.closed {
                self.make_applicable(graph, vertex);
            }
        }
        // The counts of a derived atom no longer matter, so a risk that it carried need not be taken back.
        for &vertex in approached {
            self.rules[vertex as usize].missing -= 1;
            self.weigh_forbidden(graph, vertex, 1);
        }
        for &vertex in averted {
            self.weigh_forbidden(graph, vertex, -1);
            self.rules[vertex as usize].closed = true;
        }
        self.ticks += (blocked.len() + enabled.len() + averted.len() + approached.len()) as u64;
    }

    /// Adds what a forbidden rule means for η and the evaluation in its present state, or takes it back.
    #[inline]
    fn weigh_forbidden(&mut self, graph: &RuleGraph, vertex: Vertex, sign: i32) {
        match self.rules[vertex as usize] {
            VertexState { closed: true, .. } | VertexState { missing: 2.., .. } => {}
            VertexState { missing: 1, .. } => {
                if let Some(&atom) = graph.program.positive(vertex).iter().find(|&&atom| !self.is_derived(atom)) {
                    self.atoms[atom.index()].risks = self.atoms[atom.index()].risks.wrapping_add_signed(sign);
                    self.note_change(graph, atom);
                }
            }
            _ => {
                self.evaluation = self.evaluation.wrapping_add_signed(sign);
                for &atom in graph.program.negative(vertex) {
                    self.atoms[atom.index()].blocks = self.atoms[atom.index()].blocks.wrapping_add_signed(sign);
                    self.note_change(graph, atom);
                }
                self.ticks += graph.program.negative(vertex).len() as u64;
            }
        }
    }

    #[inline(always)]
    fn make_applicable(&mut self, graph: &RuleGraph, vertex: Vertex) {
        self.evaluation += 1;
        if self.atoms[graph.program.head(vertex).index()].rejected {
            return;
        }
        let rule = &mut self.rules[vertex as usize];
        rule.in_next = true;
        self.next_count += 1;
        if rule.undecided == 0 {
            self.inferred.push(vertex);
        } else {
            self.next.push(vertex);
            self.changed.iter_mut().for_each(|changed| changed.push(vertex));
        }
    }

    #[inline]
    fn close(&mut self, vertex: Vertex) {
        let rule = &mut self.rules[vertex as usize];
        self.evaluation -= u32::from((rule.missing == 0) & !rule.closed);
        rule.closed = true;
        self.leave_next(vertex);
    }

    #[inline]
    fn leave_next(&mut self, vertex: Vertex) {
        let was_in_next = std::mem::take(&mut self.rules[vertex as usize].in_next);
        self.next_count -= u32::from(was_in_next);
        if let Some(changed) = &mut self.changed
            && was_in_next
        {
            changed.push(vertex);
        }
    }

    #[inline]
    fn note_change(&mut self, graph: &RuleGraph, head: Atom) {
        if let Some(changed) = &mut self.changed {
            let deriving = &graph.deriving[head.index()];
            changed.extend(deriving.iter().filter(|&&vertex| self.rules[vertex as usize].in_next));
            self.ticks += deriving.len() as u64;
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.rules) + bytes_of(&self.atoms) + bytes_of(&self.vertices) + bytes_of(&self.next)
    }
}

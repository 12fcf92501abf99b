//! The cyclic part of a program's positive dependencies, over the search's literals.
//!
//! A node is an atom on a cycle, or a body that is treated like one. It is founded if one of its supports is not
//! false and needs only founded nodes, or, for a weight body, if enough of its terms are founded.

use std::ops::Range;

use crate::engine::sat::{Assignment, Lit};
use crate::graph::Lists;
use crate::runtime::{Limits, Stop, bytes_of};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Node(pub u32);

impl Node {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Stands for no support, sum or disjunction.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default)]
pub struct Support {
    /// The rule's body, and that no head atom outside of `disjunction` is true.
    pub lit: Lit,
    /// Where the body's positive atoms of the same component are listed.
    pub needs_start: u32,
    pub needs_end: u32,
    /// The rule's head atoms in this component, if there are several.
    pub disjunction: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct SumTerm {
    pub lit: Lit,
    pub weight: i64,
    /// The literal's atom, if it is positive and in the same component.
    pub node: Option<Node>,
}

#[derive(Clone, Debug)]
pub struct WeightBody {
    pub bound: i64,
    pub terms: Range<usize>,
}

/// Says that `node` may rest on a support, or, if it is a weight body, on a term.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    pub node: Node,
    pub via: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Loops {
    pub lits: Vec<Lit>,
    /// For each node, the number of its weight body.
    pub weight_body_of: Vec<u32>,
    /// The supports of node `n` are those from `support_starts[n]` up to the next node's.
    pub support_starts: Vec<u32>,
    pub supports: Vec<Support>,
    pub needs: Vec<Node>,
    pub weight_bodies: Vec<WeightBody>,
    pub terms: Vec<SumTerm>,
    /// For each node, what may rest on it.
    pub dependents: Lists<Link>,
    /// For each literal, what is lost when it turns true.
    pub watches: Lists<Link>,
    pub disjunctions: Lists<Node>,
    /// The nodes of each component in which a rule has several head atoms.
    pub head_cycles: Lists<Node>,
}

impl Loops {
    #[inline]
    pub fn support_ids(&self, node: Node) -> Range<usize> {
        self.support_starts[node.index()] as usize..self.support_starts[node.index() + 1] as usize
    }

    #[inline]
    pub fn needs(&self, support: &Support) -> &[Node] {
        &self.needs[support.needs_start as usize..support.needs_end as usize]
    }

    #[inline]
    pub fn weight_body(&self, node: Node) -> Option<&WeightBody> {
        self.weight_bodies.get(self.weight_body_of[node.index()] as usize)
    }

    /// The literals whose values decide which nodes are founded.
    pub fn all_lits(&self) -> impl Iterator<Item = Lit> + '_ {
        let of_supports = self.supports.iter().map(|support| support.lit);
        self.lits.iter().copied().chain(of_supports).chain(self.terms.iter().map(|term| term.lit))
    }

    /// The clauses by which each support implies what it needs.
    pub fn need_clauses(&self) -> impl Iterator<Item = [Lit; 2]> + '_ {
        let clauses =
            move |support| self.needs(support).iter().map(move |need| [!support.lit, self.lits[need.index()]]);
        self.supports.iter().flat_map(clauses)
    }

    /// These loops and those of `more`, with the links for a solver of `vars` variables.
    pub fn joined_with(&self, more: Self, vars: usize, limits: &mut Limits) -> Result<Self, Stop> {
        let mut all = if self.lits.is_empty() { more } else { self.clone().append(more) };
        all.dependents = Lists::group_within(all.lits.len(), limits, |add| {
            all.for_each_link(|link, _, needs| needs.iter().for_each(|need| add(need.index(), link)));
        })?;
        all.watches =
            Lists::group_within(2 * vars, limits, |add| all.for_each_link(|link, lit, _| add((!lit).index(), link)))?;
        Ok(all)
    }

    fn append(mut self, more: Self) -> Self {
        let shift = |number: u32, by: usize| if number == NONE { NONE } else { number + by as u32 };
        let (nodes, needs, terms) = (self.lits.len(), self.needs.len(), self.terms.len());
        let node = |node: &Node| Node(shift(node.0, nodes));
        self.lits.extend(more.lits);
        self.weight_body_of.extend(more.weight_body_of.iter().map(|&body| shift(body, self.weight_bodies.len())));
        self.support_starts.extend(more.support_starts[1..].iter().map(|&start| shift(start, self.supports.len())));
        self.supports.extend(more.supports.iter().map(|support| Support {
            lit: support.lit,
            needs_start: shift(support.needs_start, needs),
            needs_end: shift(support.needs_end, needs),
            disjunction: shift(support.disjunction, self.disjunctions.len()),
        }));
        self.needs.extend(more.needs.iter().map(node));
        let body = |body: &WeightBody| WeightBody { terms: body.terms.start + terms..body.terms.end + terms, ..*body };
        self.weight_bodies.extend(more.weight_bodies.iter().map(body));
        self.terms.extend(more.terms.iter().map(|term| SumTerm { node: term.node.as_ref().map(node), ..*term }));
        more.disjunctions.iter().for_each(|heads| _ = self.disjunctions.push(heads.iter().map(node)));
        more.head_cycles.iter().for_each(|members| _ = self.head_cycles.push(members.iter().map(node)));
        self
    }

    /// Visits each support and each term, with its literal and the nodes that it needs.
    fn for_each_link(&self, mut visit: impl FnMut(Link, Lit, &[Node])) {
        for node in (0..self.lits.len() as u32).map(Node) {
            for id in self.support_ids(node) {
                visit(Link { node, via: id as u32 }, self.supports[id].lit, self.needs(&self.supports[id]));
            }
            for id in self.weight_body(node).map_or(0..0, |body| body.terms.clone()) {
                visit(Link { node, via: id as u32 }, self.terms[id].lit, self.terms[id].node.as_slice());
            }
        }
    }

    /// Appends the false literals that keep the unfounded set `members` from being supported from outside.
    pub fn explain(
        &self,
        members: &[Node],
        is_member: impl Fn(Node) -> bool,
        assignment: Assignment,
        causes: &mut Vec<Lit>,
    ) {
        for &node in members {
            if let Some(body) = self.weight_body(node) {
                let outside = self.terms[body.terms.clone()].iter().filter(|term| !term.node.is_some_and(&is_member));
                let mut reachable: i64 =
                    outside.clone().filter(|term| !assignment.is_false(term.lit)).map(|term| term.weight).sum();
                for term in outside.filter(|term| assignment.is_false(term.lit)) {
                    if reachable + term.weight < body.bound { reachable += term.weight } else { causes.push(term.lit) }
                }
            }
            for support in &self.supports[self.support_ids(node)] {
                if self.needs(support).iter().any(|&need| is_member(need)) {
                    continue;
                }
                // Its body is false, or another of its head atoms is true: the earlier of these says more.
                let rivals =
                    self.disjunctions.get(support.disjunction as usize).iter().filter(|&&head| !is_member(head));
                let candidates = rivals.map(|rival| !self.lits[rival.index()]).chain([support.lit]);
                let cause = candidates
                    .filter(|&lit| assignment.is_false(lit))
                    .min_by_key(|lit| assignment.of(lit.var()).position);
                causes.push(cause.expect("an unfounded set has no support from outside"));
            }
        }
    }

    pub fn memory(&self) -> usize {
        let lists = self.dependents.memory() + self.watches.memory() + self.disjunctions.memory();
        lists + 3 * bytes_of(&self.lits) + bytes_of(&self.supports) + bytes_of(&self.needs) + bytes_of(&self.terms)
    }
}

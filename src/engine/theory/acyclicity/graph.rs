//! The edges that may lie on a cycle, those of them that hold, and breadth-first search along the latter.

use crate::engine::sat::Lit;
use crate::graph::{Components, Lists};
use crate::runtime::{Limits, Stop, bytes_of};

/// Directions, which index an edge's `ends`: following it in one leads to that end.
pub const BACKWARD: usize = 0;
pub const FORWARD: usize = 1;

const NONE: u32 = u32::MAX;
/// In place of the edge by which a search has reached its first node.
const START: u32 = NONE - 1;

#[derive(Clone, Copy)]
pub struct Edge {
    /// From, and to.
    pub ends: [u32; 2],
    pub condition: Lit,
}

#[derive(Default)]
pub struct Graph {
    pub edges: Vec<Edge>,
    pub(super) outgoing: Lists<u32>,
    pub(super) of_lit: Lists<u32>,
}

impl Graph {
    /// For a solver of `vars` variables. It leaves out the edges between strongly connected components.
    pub fn new(mut edges: Vec<Edge>, vars: usize, limits: &mut Limits) -> Result<Self, Stop> {
        limits.hold_more(bytes_of(&edges))?;
        edges.retain(|edge| edge.condition != Lit::FALSE);
        let nodes = edges.iter().flat_map(|edge| edge.ends).max().map_or(0, |last| last as usize + 1);
        let components = Components::of_edges(nodes, limits, |add| {
            edges.iter().for_each(|edge| add(edge.ends[BACKWARD] as usize, edge.ends[FORWARD]));
        })?;
        edges.retain(|&Edge { ends: [from, to], .. }| components.of[from as usize] == components.of[to as usize]);
        let mut group = |keys, key: fn(&Edge) -> usize| {
            Lists::group_within(keys, limits, |add| edges.iter().zip(0..).for_each(|(edge, id)| add(key(edge), id)))
        };
        let outgoing = group(nodes, |edge| edge.ends[BACKWARD] as usize)?;
        let of_lit = group(2 * vars, |edge| edge.condition.index())?;
        Ok(Self { edges, outgoing, of_lit })
    }

    pub fn node_count(&self) -> usize {
        self.outgoing.len()
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.edges) + self.outgoing.memory() + self.of_lit.memory()
    }
}

#[derive(Clone, Copy)]
pub(super) struct ActiveEdge {
    pub edge: Edge,
    /// Where its condition stands on the trail.
    pub position: u32,
    /// By direction: the place of the edge before it that leaves the same node.
    earlier: [u32; 2],
}

/// The edges that hold, as a stack in the order of the trail.
#[derive(Clone)]
pub(super) struct Active {
    pub stack: Vec<ActiveEdge>,
    /// By node and direction: the place of the latest edge that leaves it.
    latest: Vec<[u32; 2]>,
}

impl Active {
    pub fn new(nodes: usize) -> Self {
        Self { stack: Vec::new(), latest: vec![[NONE; 2]; nodes] }
    }

    pub fn push(&mut self, edge: Edge, position: u32) {
        let place = self.stack.len() as u32;
        let earlier = [BACKWARD, FORWARD]
            .map(|direction| std::mem::replace(&mut self.latest[edge.ends[1 - direction] as usize][direction], place));
        self.stack.push(ActiveEdge { edge, position, earlier });
    }

    /// Keeps the edges of the trail's first `len` literals.
    pub fn truncate(&mut self, len: usize) {
        while let Some(ActiveEdge { edge, earlier, .. }) = self.stack.pop_if(|last| last.position as usize >= len) {
            for direction in [BACKWARD, FORWARD] {
                self.latest[edge.ends[1 - direction] as usize][direction] = earlier[direction];
            }
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.stack) + bytes_of(&self.latest)
    }
}

/// A breadth-first search that goes one edge at a time, so that two can take turns.
#[derive(Clone)]
pub(super) struct Search {
    direction: usize,
    pub reached: Vec<u32>,
    /// So many of those have been taken up.
    expanded: usize,
    /// The place of the next edge of the last of them.
    next: u32,
    /// For each node that is reached, the place of the edge to it.
    via: Vec<u32>,
}

impl Search {
    pub fn new(direction: usize, nodes: usize) -> Self {
        Self { direction, reached: Vec::new(), expanded: 0, next: NONE, via: vec![NONE; nodes] }
    }

    pub fn start(&mut self, node: u32) {
        self.reached.drain(..).for_each(|node| self.via[node as usize] = NONE);
        self.reached.push(node);
        (self.via[node as usize], self.expanded, self.next) = (START, 0, NONE);
    }

    #[inline]
    pub fn has_reached(&self, node: u32) -> bool {
        self.via[node as usize] != NONE
    }

    /// Follows one more edge, unless `admits` refuses it or the node that it leads to. Returns `false` if none is left.
    #[inline]
    pub fn step(&mut self, active: &Active, admits: impl Fn(&ActiveEdge, u32) -> bool) -> bool {
        while self.next == NONE {
            let Some(&node) = self.reached.get(self.expanded) else { return false };
            (self.next, self.expanded) = (active.latest[node as usize][self.direction], self.expanded + 1);
        }
        let followed = &active.stack[self.next as usize];
        let node = followed.edge.ends[self.direction];
        if !self.has_reached(node) && admits(followed, node) {
            self.via[node as usize] = self.next;
            self.reached.push(node);
        }
        self.next = followed.earlier[self.direction];
        true
    }

    /// Appends the opposites of the conditions along a shortest path to `node`, which it has reached.
    pub fn explain(&self, mut node: u32, active: &Active, reason: &mut Vec<Lit>) {
        while self.via[node as usize] != START {
            let edge = active.stack[self.via[node as usize] as usize].edge;
            reason.push(!edge.condition);
            node = edge.ends[1 - self.direction];
        }
        reason.sort_unstable();
        reason.dedup();
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.reached) + bytes_of(&self.via)
    }
}

//! Finds unfounded sets by source pointers (Simons, Niemelä and Soininen, 2002), and makes their atoms false.
//!
//! Each node that is not false rests on a source, and the sources form no cycle. When one turns false, all that
//! rested on it is lost and looks for another; what finds none is unfounded. Such a node keeps its old source,
//! which is good again by the time that the node is no longer false, so backtracking has nothing to restore.

use std::sync::Arc;

use super::table::Table;
use super::trail::Trail;
use crate::engine::sat::Lit;
use crate::engine::theory::loops::{Link, Loops, NONE, Node, WeightBody};
use crate::runtime::bytes_of;

/// The source of a weight body, which rests on its counted terms.
const BY_WEIGHT: u32 = NONE - 1;

#[derive(Clone, Copy)]
struct NodeState {
    lit: Lit,
    source: u32,
    lost: bool,
    /// It is in the unfounded set that is being collected.
    member: bool,
}

#[derive(Clone)]
pub struct Unfounded {
    loops: Arc<Loops>,
    state: State,
}

#[derive(Clone)]
struct State {
    nodes: Table<NodeState>,
    /// A bit for each literal that has victims. Most have none, and this is far smaller than their lists.
    threatening: Vec<u64>,
    /// For each support, the place of a need that was lost when it was last looked at.
    obstacles: Table<u32>,
    /// For each term, whether its weight body rests on it.
    counted: Vec<bool>,
    /// For each lost weight body, at most the weight that it lacks.
    lacking: Vec<i64>,
    lost: Vec<Node>,
    /// The lost nodes are unfounded, and those before this place are false by now.
    falsified: usize,
    /// The literals before this trail position have been looked at.
    checked: usize,
    started: bool,
    queue: Vec<Node>,
    causes: Vec<Lit>,
}

impl Unfounded {
    pub fn new(loops: Arc<Loops>) -> Self {
        let node = |(&lit, &body): (&Lit, &u32)| NodeState {
            lit,
            source: if body == NONE { NONE } else { BY_WEIGHT },
            lost: false,
            member: false,
        };
        let mut threatening = vec![0; loops.victims.len().div_ceil(64)];
        for (lit, victims) in loops.victims.iter().enumerate() {
            threatening[lit / 64] |= u64::from(!victims.is_empty()) << (lit % 64);
        }
        let state = State {
            threatening,
            nodes: loops.lits.iter().zip(&loops.weight_body_of).map(node).collect::<Vec<_>>().into(),
            obstacles: vec![0; loops.supports.len()].into(),
            counted: vec![false; loops.terms.len()],
            lacking: vec![0; loops.weight_bodies.len()],
            lost: Vec::new(),
            falsified: 0,
            checked: 0,
            started: false,
            queue: Vec::new(),
            causes: Vec::new(),
        };
        Self { loops, state }
    }

    /// At the fixpoint of unit propagation, falsifies one unfounded set if there is any. If that has a true atom,
    /// it fills `conflict` and returns `false`.
    pub fn propagate(&mut self, trail: &mut Trail, conflict: &mut Vec<Lit>, ticks: &mut u64) -> bool {
        let (loops, state) = (&*self.loops, &mut self.state);
        if state.next_unfounded(trail).is_none() {
            state.forget_lost();
            *ticks += state.lose_sources(loops, trail);
            state.find_sources(loops, trail);
        }
        let Some(start) = state.next_unfounded(trail) else { return true };
        state.collect_set(start, loops, trail);
        state.causes.clear();
        loops.explain(&state.queue, |node| state.nodes[node.index()].member, trail, &mut state.causes);
        *ticks += (2 * state.queue.len() + state.causes.len()) as u64;
        state.causes.retain(|lit| trail.of(lit.var()).level > 0);
        state.causes.sort_unstable();
        state.causes.dedup();
        state.queue.iter().for_each(|node| state.nodes[node.index()].member = false);
        let reason = trail.store(&state.causes);
        let lits = || state.queue.iter().map(|node| state.nodes[node.index()].lit);
        let earliest_true = lits().filter(|&lit| trail.is_true(lit)).min_by_key(|lit| trail.of(lit.var()).position);
        // Two nodes may have opposite literals, so a conflict can also arise on the way.
        let violated = earliest_true.or_else(|| {
            lits().find(|&lit| {
                if trail.is_open(lit) {
                    trail.assign(!lit, reason);
                }
                trail.is_true(lit)
            })
        });
        conflict.extend(violated.iter().flat_map(|&lit| state.causes.iter().copied().chain([!lit])));
        violated.is_none()
    }

    pub fn loops(&self) -> &Loops {
        &self.loops
    }

    pub fn backtrack(&mut self, trail_len: usize) {
        self.state.checked = self.state.checked.min(trail_len);
        self.state.forget_lost();
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.state.nodes) + bytes_of(&self.state.obstacles) + bytes_of(&self.state.counted)
    }
}

impl State {
    fn forget_lost(&mut self) {
        self.lost.drain(..).for_each(|node| self.nodes[node.index()].lost = false);
        self.falsified = 0;
    }

    fn next_unfounded(&mut self, trail: &Trail) -> Option<Node> {
        let is_open = |node: &Node| !trail.is_false(self.nodes[node.index()].lit);
        self.falsified += self.lost[self.falsified..].iter().take_while(|node| !is_open(node)).count();
        self.lost.get(self.falsified).copied()
    }

    /// Marks what rested, directly or not, on literals that have turned false. Returns the ticks spent.
    fn lose_sources(&mut self, loops: &Loops, trail: &Trail) -> u64 {
        if !std::mem::replace(&mut self.started, true) {
            (0..self.nodes.len()).for_each(|node| self.lose(Node(node as u32), trail));
        }
        let fresh = &trail.lits()[self.checked..];
        self.checked = trail.lits().len();
        for lit in fresh {
            if self.threatening.get(lit.index() / 64).is_some_and(|bits| bits >> (lit.0 % 64) & 1 == 1) {
                self.break_links(&loops.victims[lit.index()], trail);
            }
        }
        let mut next = 0;
        while let Some(&node) = self.lost.get(next) {
            next += 1;
            self.break_links(&loops.dependents[node.index()], trail);
        }
        (fresh.len() / 2 + 4 * next) as u64
    }

    #[inline(always)]
    fn break_links(&mut self, links: &[Link], trail: &Trail) {
        for link in links {
            let source = self.nodes[link.node.index()].source;
            if source == link.via || source == BY_WEIGHT && self.counted[link.via as usize] {
                self.lose(link.node, trail);
            }
        }
    }

    #[inline(always)]
    fn lose(&mut self, node: Node, trail: &Trail) {
        let state = &mut self.nodes[node.index()];
        if !state.lost && !trail.is_false(state.lit) {
            state.lost = true;
            self.lost.push(node);
        }
    }

    /// Gives sources to all lost nodes that can have one. Breadth first, which keeps the chains of sources short.
    fn find_sources(&mut self, loops: &Loops, trail: &Trail) {
        self.queue.clear();
        for index in 0..self.lost.len() {
            let node = self.lost[index];
            if self.nodes[node.index()].source == BY_WEIGHT {
                self.try_weight_body(node, loops, trail);
                continue;
            }
            for support in loops.support_ids(node) {
                self.obstacles[support] = loops.supports[support].needs_start;
                if self.try_support(node, support, loops, trail) {
                    break;
                }
            }
        }
        let mut next = 0;
        while self.queue.len() < self.lost.len()
            && let Some(&found) = self.queue.get(next)
        {
            next += 1;
            for link in &loops.dependents[found.index()] {
                let state = self.nodes[link.node.index()];
                if !state.lost {
                    continue;
                }
                if state.source != BY_WEIGHT {
                    self.try_support(link.node, link.via as usize, loops, trail);
                    continue;
                }
                let lacking = &mut self.lacking[loops.weight_body_of[link.node.index()] as usize];
                *lacking -= loops.terms[link.via as usize].weight;
                if *lacking <= 0 {
                    self.try_weight_body(link.node, loops, trail);
                }
            }
        }
        self.lost.retain(|node| self.nodes[node.index()].lost);
    }

    #[inline(always)]
    fn try_support(&mut self, node: Node, id: usize, loops: &Loops, trail: &Trail) -> bool {
        let support = &loops.supports[id];
        if trail.is_false(support.lit) {
            return false;
        }
        for place in self.obstacles[id]..support.needs_end {
            if self.nodes[loops.needs[place as usize].index()].lost {
                self.obstacles[id] = place;
                return false;
            }
        }
        self.found(node, id as u32);
        true
    }

    fn try_weight_body(&mut self, node: Node, loops: &Loops, trail: &Trail) {
        let number = loops.weight_body_of[node.index()] as usize;
        let WeightBody { bound, terms } = loops.weight_bodies[number].clone();
        let usable = |id: usize| {
            let term = &loops.terms[id];
            !trail.is_false(term.lit) && !term.node.is_some_and(|need| self.nodes[need.index()].lost)
        };
        self.lacking[number] =
            bound - terms.clone().filter(|&id| usable(id)).map(|id| loops.terms[id].weight).sum::<i64>();
        if self.lacking[number] > 0 {
            return;
        }
        let mut reached = 0;
        for id in terms {
            self.counted[id] = reached < bound && usable(id);
            reached += if self.counted[id] { loops.terms[id].weight } else { 0 };
        }
        self.found(node, BY_WEIGHT);
    }

    #[inline(always)]
    fn found(&mut self, node: Node, source: u32) {
        let state = &mut self.nodes[node.index()];
        (state.source, state.lost) = (source, false);
        self.queue.push(node);
    }

    /// Fills the queue with a small unfounded set around `start`: a small set has a short reason.
    fn collect_set(&mut self, start: Node, loops: &Loops, trail: &Trail) {
        self.queue.clear();
        self.admit(start);
        let mut next = 0;
        while let Some(&node) = self.queue.get(next) {
            next += 1;
            for term in loops.weight_body(node).map_or(&[][..], |body| &loops.terms[body.terms.clone()]) {
                if let Some(need) = term.node.filter(|need| self.nodes[need.index()].lost && !trail.is_false(term.lit))
                {
                    self.admit(need);
                }
            }
            for support in loops.supports[loops.support_ids(node)].iter().filter(|support| !trail.is_false(support.lit))
            {
                let needs = loops.needs(support);
                if !needs.iter().any(|need| self.nodes[need.index()].member) {
                    let lost = needs.iter().find(|need| self.nodes[need.index()].lost);
                    self.admit(*lost.expect("a support that is no source has a lost need"));
                }
            }
        }
    }

    fn admit(&mut self, node: Node) {
        if !std::mem::replace(&mut self.nodes[node.index()].member, true) {
            self.queue.push(node);
        }
    }
}

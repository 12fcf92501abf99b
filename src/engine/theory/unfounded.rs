//! Finds unfounded sets by source pointers (Simons, Niemelä and Soininen, 2002), and makes their atoms false.
//!
//! Each node that is not false rests on a source, and the sources form no cycle. When one turns false, all that
//! rested on it is lost and looks for another; what finds none is unfounded. Such a node keeps its old source,
//! which is good again by the time that the node is no longer false, so backtracking has nothing to restore.

use std::sync::Arc;

use super::loops::{Link, Loops, NONE, Node, WeightBody};
use crate::engine::sat::{Assignment, Control, Lit, Propagator};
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

#[derive(Clone, Default)]
struct State {
    nodes: Vec<NodeState>,
    /// For each support, the place of a need that was lost when it was last looked at.
    blockers: Vec<u32>,
    /// For each term, whether its weight body rests on it.
    counted: Vec<bool>,
    /// For each lost weight body, at most the weight that it lacks.
    lacking: Vec<i64>,
    lost: Vec<Node>,
    /// The lost nodes are unfounded, and those before this place are false by now.
    falsified: usize,
    started: bool,
    queue: Vec<Node>,
    /// The latest changes, and then the reason for the set.
    lits: Vec<Lit>,
}

impl Unfounded {
    pub fn new(loops: Arc<Loops>) -> Self {
        let node = |(&lit, &body): (&Lit, &u32)| NodeState {
            lit,
            source: if body == NONE { NONE } else { BY_WEIGHT },
            lost: false,
            member: false,
        };
        let nodes = loops.lits.iter().zip(&loops.weight_body_of).map(node).collect();
        let state = State {
            nodes,
            blockers: vec![0; loops.supports.len()],
            counted: vec![false; loops.terms.len()],
            lacking: vec![0; loops.weight_bodies.len()],
            ..State::default()
        };
        Self { loops, state }
    }
}

impl Propagator for Unfounded {
    fn init(&mut self, control: &mut Control) {
        self.loops.all_lits().for_each(|lit| control.freeze(lit.var()));
        let watches = self.loops.watches.iter().zip(0..);
        watches.filter(|(links, _)| !links.is_empty()).for_each(|(_, lit)| control.watch(Lit(lit)));
    }

    /// Falsifies one unfounded set, if there is any.
    fn propagate(&mut self, control: &mut Control) {
        let (loops, state) = (&*self.loops, &mut self.state);
        if state.next_unfounded(control.assignment()).is_none() {
            state.forget_lost();
            control.take_changes(&mut state.lits);
            state.lose_sources(loops, control.assignment());
            control.counts().ticks += 4 * state.lost.len() as u64;
            state.find_sources(loops, control.assignment());
        }
        let Some(start) = state.next_unfounded(control.assignment()) else { return };
        state.collect_set(start, loops, control.assignment());
        let State { nodes, queue: members, lits: reason, .. } = state;
        reason.clear();
        loops.explain(members, |node| nodes[node.index()].member, control.assignment(), reason);
        control.counts().ticks += (2 * members.len() + reason.len()) as u64;
        let assignment = control.assignment();
        reason.retain(|lit| assignment.of(lit.var()).level > 0);
        reason.sort_unstable();
        reason.dedup();
        members.iter().for_each(|node| nodes[node.index()].member = false);
        let absent = || members.iter().map(|node| !nodes[node.index()].lit);
        // If atoms of the set are true, the earliest gives the best conflict.
        let violated =
            absent().filter(|&lit| assignment.is_false(lit)).min_by_key(|lit| assignment.of(lit.var()).position);
        control.imply(violated.into_iter().chain(absent()), reason);
    }

    fn undo(&mut self, _: usize) {
        self.state.forget_lost();
    }

    /// Source pointers count on a support being false as soon as one of its needs is.
    fn before_elimination(&mut self, control: &mut Control) {
        self.loops.need_clauses().for_each(|clause| control.add_clause(&clause));
    }

    fn fork(&self) -> Box<dyn Propagator> {
        Box::new(self.clone())
    }

    fn memory(&self) -> usize {
        bytes_of(&self.state.nodes) + bytes_of(&self.state.blockers) + bytes_of(&self.state.counted)
    }
}

impl State {
    fn forget_lost(&mut self) {
        self.lost.drain(..).for_each(|node| self.nodes[node.index()].lost = false);
        self.falsified = 0;
    }

    fn next_unfounded(&mut self, assignment: Assignment) -> Option<Node> {
        let is_open = |node: &Node| !assignment.is_false(self.nodes[node.index()].lit);
        self.falsified += self.lost[self.falsified..].iter().take_while(|node| !is_open(node)).count();
        self.lost.get(self.falsified).copied()
    }

    /// Marks what rested, directly or not, on the opposites of the changes.
    fn lose_sources(&mut self, loops: &Loops, assignment: Assignment) {
        if !std::mem::replace(&mut self.started, true) {
            (0..self.nodes.len()).for_each(|node| self.lose(Node(node as u32), assignment));
        }
        for index in 0..self.lits.len() {
            self.break_links(&loops.watches[self.lits[index].index()], assignment);
        }
        let mut next = 0;
        while let Some(&node) = self.lost.get(next) {
            next += 1;
            self.break_links(&loops.dependents[node.index()], assignment);
        }
    }

    #[inline(always)]
    fn break_links(&mut self, links: &[Link], assignment: Assignment) {
        for link in links {
            let source = self.nodes[link.node.index()].source;
            if source == link.via || source == BY_WEIGHT && self.counted[link.via as usize] {
                self.lose(link.node, assignment);
            }
        }
    }

    #[inline(always)]
    fn lose(&mut self, node: Node, assignment: Assignment) {
        let state = &mut self.nodes[node.index()];
        if !state.lost && !assignment.is_false(state.lit) {
            state.lost = true;
            self.lost.push(node);
        }
    }

    /// Gives sources to all lost nodes that can have one. Breadth first, which keeps the chains of sources short.
    fn find_sources(&mut self, loops: &Loops, assignment: Assignment) {
        self.queue.clear();
        for index in 0..self.lost.len() {
            let node = self.lost[index];
            if self.nodes[node.index()].source == BY_WEIGHT {
                self.try_weight_body(node, loops, assignment);
                continue;
            }
            for support in loops.support_ids(node) {
                self.blockers[support] = loops.supports[support].needs_start;
                if self.try_support(node, support, loops, assignment) {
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
                    self.try_support(link.node, link.via as usize, loops, assignment);
                    continue;
                }
                let lacking = &mut self.lacking[loops.weight_body_of[link.node.index()] as usize];
                *lacking -= loops.terms[link.via as usize].weight;
                if *lacking <= 0 {
                    self.try_weight_body(link.node, loops, assignment);
                }
            }
        }
        self.lost.retain(|node| self.nodes[node.index()].lost);
    }

    #[inline(always)]
    fn try_support(&mut self, node: Node, id: usize, loops: &Loops, assignment: Assignment) -> bool {
        let support = &loops.supports[id];
        if assignment.is_false(support.lit) {
            return false;
        }
        for place in self.blockers[id]..support.needs_end {
            if self.nodes[loops.needs[place as usize].index()].lost {
                self.blockers[id] = place;
                return false;
            }
        }
        self.found(node, id as u32);
        true
    }

    fn try_weight_body(&mut self, node: Node, loops: &Loops, assignment: Assignment) {
        let number = loops.weight_body_of[node.index()] as usize;
        let WeightBody { bound, terms } = loops.weight_bodies[number].clone();
        let usable = |id: usize| {
            let term = &loops.terms[id];
            !assignment.is_false(term.lit) && !term.node.is_some_and(|need| self.nodes[need.index()].lost)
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
    fn collect_set(&mut self, start: Node, loops: &Loops, assignment: Assignment) {
        self.queue.clear();
        self.admit(start);
        let mut next = 0;
        while let Some(&node) = self.queue.get(next) {
            next += 1;
            for term in loops.weight_body(node).map_or(&[][..], |body| &loops.terms[body.terms.clone()]) {
                if let Some(need) =
                    term.node.filter(|need| self.nodes[need.index()].lost && !assignment.is_false(term.lit))
                {
                    self.admit(need);
                }
            }
            for support in
                loops.supports[loops.support_ids(node)].iter().filter(|support| !assignment.is_false(support.lit))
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

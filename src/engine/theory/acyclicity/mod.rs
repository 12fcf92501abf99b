//! Keeps the edges of `#edge` statements free of cycles (Gebser, Janhunen and Rintanen, 2014).
//!
//! The nodes stay in a topological order of the edges that hold. Backtracking leaves it valid, so most new edges agree
//! with it and cost nothing. For one that does not, two searches between its ends take turns. Either one finds a cycle,
//! or the first to finish has its nodes moved past the other end (after Haeupler et al., 2012).
//!
//! An open edge that would close a cycle with a new one turns false. Looking for those takes most of the time, and on an
//! easy problem gains nothing, so it goes only as far as a credit allows, which conflicts and finds raise.

mod graph;
mod order;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use parking_lot::Mutex;

use self::graph::{Active, BACKWARD, FORWARD, Search};
pub use self::graph::{Edge, Graph};
use self::order::Order;
use crate::engine::sat::{Assignment, Control, Lit, Propagator, Solver};
use crate::options::Technique;

const NAME: &str = "acyclicity";
/// The steps of propagation that are granted for each new edge.
const STEPS_PER_EDGE: i64 = 8;
/// A propagation earns so many times the steps among the open edges that it took to its last implication.
const REFUND: i64 = 4;
/// A cycle that has had a part in a conflict earns so many steps, and one for each edge of the graph.
const STEPS_PER_CONFLICT: i64 = 20_000;
/// The credit is at most that of so many conflicts.
const MOST_CONFLICTS: i64 = 32;
/// One edge takes at most about this part of it, so that some is left for those that follow.
const CREDIT_SHARE: i64 = 16;
const STEPS_PER_TICK: u64 = 2;

/// From now on the edges of `graph` form no cycle. It takes the place of any earlier graph.
pub fn forbid_cycles(graph: &Arc<Graph>, solver: &mut Solver) {
    let nodes = graph.node_count();
    let propagator = Acyclicity {
        graph: graph.clone(),
        active: Active::new(nodes),
        order: Order::new(nodes),
        searches: [BACKWARD, FORWARD].map(|direction| Search::new(direction, nodes)),
        explainer: Mutex::new(Explainer { search: Search::new(FORWARD, nodes), steps: 0, reasons: 0 }),
        has_relatives: false,
        seen: 0,
        credit: 0,
        steps: 0,
    };
    solver.attach(NAME, Box::new(propagator));
}

pub fn allow_cycles(solver: &mut Solver) {
    solver.detach(NAME);
}

struct Acyclicity {
    graph: Arc<Graph>,
    active: Active,
    order: Order,
    /// By direction.
    searches: [Search; 2],
    /// They hold ancestors and descendants of an edge that is still active.
    has_relatives: bool,
    /// Reasons are asked for through a shared reference.
    explainer: Mutex<Explainer>,
    /// How much of the trail it has taken in.
    seen: usize,
    credit: i64,
    /// The work that is not yet among the solver's ticks.
    steps: u64,
}

#[derive(Clone)]
struct Explainer {
    search: Search,
    /// Since the last propagation.
    steps: u64,
    reasons: i64,
}

impl Acyclicity {
    /// Makes the order agree with `edge`. If there is a path back instead, it returns the clause against that cycle.
    fn reorder(&mut self, edge: Edge) -> Result<(), Vec<Lit>> {
        let Self { order, active, searches, steps, .. } = self;
        let [from, to] = edge.ends;
        let between = order.rank(to)..=order.rank(from);
        if between.is_empty() {
            return Ok(());
        }
        self.has_relatives = false;
        searches[BACKWARD].start(from);
        searches[FORWARD].start(to);
        let mut direction = FORWARD;
        loop {
            let (search, goal) = (&mut searches[direction], edge.ends[1 - direction]);
            *steps += 1;
            if search.has_reached(goal) {
                let mut clause = vec![!edge.condition];
                search.explain(goal, active, &mut clause);
                return Err(clause);
            } else if !search.step(active, |_, node| between.contains(&order.rank(node))) {
                *steps += 4 * search.reached.len() as u64;
                order.move_beside(goal, direction == FORWARD, &mut search.reached);
                return Ok(());
            }
            direction = 1 - direction;
        }
    }

    /// Falsifies the open edges from the descendants of `edge` to its ancestors, as far as the credit goes.
    fn falsify_closing_edges(&mut self, edge: Edge, control: &mut Control) {
        let most_credit = MOST_CONFLICTS * self.steps_per_conflict();
        let Self { graph, active, searches, credit, .. } = self;
        *credit = most_credit.min(*credit + STEPS_PER_EDGE);
        if *credit < 0 {
            return;
        }
        let (most, mut steps) = (STEPS_PER_EDGE / 4 + *credit / CREDIT_SHARE, 0);
        for (search, end) in searches.iter_mut().zip(edge.ends) {
            search.start(end);
            steps += (0..most).take_while(|_| search.step(active, |_, _| true)).count() as i64;
        }
        let (mut scanned, mut useful) = (0, 0);
        for &node in &searches[FORWARD].reached {
            let outgoing = &graph.outgoing[node as usize];
            scanned += outgoing.len() as i64;
            for &id in outgoing {
                let Edge { ends: [_, to], condition } = graph.edges[id as usize];
                if searches[BACKWARD].has_reached(to) && control.assignment().is_open(condition) {
                    control.imply_lazily(!condition, id);
                    control.counts().edges_implied += 1;
                    useful = scanned;
                }
            }
            if scanned > 2 * most {
                break;
            }
        }
        *credit += REFUND * useful - steps - scanned;
        (self.steps, self.has_relatives) = (self.steps + (steps + scanned) as u64, true);
    }

    fn steps_per_conflict(&self) -> i64 {
        STEPS_PER_CONFLICT + self.graph.edges.len() as i64
    }

    /// Whether the last propagation has shown a path beside `edge`. Then it adds nothing, and leaving it out keeps the
    /// graph of a transitive relation sparse.
    fn is_shortcut(&self, edge: Edge) -> bool {
        self.has_relatives && self.searches.iter().zip(edge.ends).all(|(search, end)| search.has_reached(end))
    }

    /// Takes in the edges of the next literal of the trail, or else reports a conflict.
    fn take_in(&mut self, lit: Lit, control: &mut Control) {
        let first = self.active.stack.len();
        for place in 0..self.graph.of_lit.get(lit.index()).len() {
            let edge = self.graph.edges[self.graph.of_lit[lit.index()][place] as usize];
            if self.is_shortcut(edge) {
                continue;
            } else if let Err(clause) = self.reorder(edge) {
                self.active.truncate(self.seen);
                self.credit += self.steps_per_conflict();
                control.counts().cycles += 1;
                return control.conflict(&clause);
            }
            self.active.push(edge, self.seen as u32);
        }
        self.seen += 1;
        self.steps += 1 + 2 * (self.active.stack.len() - first) as u64;
        if control.uses(Technique::ImpliedEdges) {
            for place in first..self.active.stack.len() {
                self.falsify_closing_edges(self.active.stack[place].edge, control);
            }
        }
    }
}

impl Propagator for Acyclicity {
    fn init(&mut self, control: &mut Control) {
        for &Edge { ends: [from, to], condition } in &self.graph.edges {
            control.freeze(condition.var());
            if from == to {
                control.add_clause(&[!condition]);
            }
        }
    }

    fn propagate(&mut self, control: &mut Control) {
        let (per_conflict, explainer) = (self.steps_per_conflict(), self.explainer.get_mut());
        self.steps += std::mem::take(&mut explainer.steps);
        self.credit += per_conflict * std::mem::take(&mut explainer.reasons);
        let len = control.assignment().lits().len();
        // Unit propagation goes first once something is implied.
        while self.seen < len && control.assignment().lits().len() == len && !control.has_conflict() {
            // Most literals of a large program are the condition of no edge.
            let fresh = &control.assignment().lits()[self.seen..len - 1];
            let idle = fresh.iter().take_while(|lit| self.graph.of_lit.get(lit.index()).is_empty()).count();
            (self.seen, self.steps) = (self.seen + idle, self.steps + idle as u64);
            self.take_in(control.assignment().lits()[self.seen], control);
            control.counts().ticks += self.steps / STEPS_PER_TICK;
            self.steps %= STEPS_PER_TICK;
            if control.is_due() && self.seen < len {
                return control.pause();
            }
        }
    }

    /// The reason is a shortest path back, which lies between the edge's ends in the order.
    fn explain(&self, lit: Lit, edge: u32, assignment: Assignment, reason: &mut Vec<Lit>) {
        let ([from, to], position) = (self.graph.edges[edge as usize].ends, assignment.of(lit.var()).position);
        let (Explainer { search, steps, reasons }, last) = (&mut *self.explainer.lock(), self.order.rank(from));
        search.start(to);
        while !search.has_reached(from) {
            let has_edge =
                search.step(&self.active, |edge, node| edge.position < position && self.order.rank(node) <= last);
            assert!(has_edge, "a path has made the edge false");
            *steps += 1;
        }
        *reasons += 1;
        search.explain(from, &self.active, reason);
    }

    fn undo(&mut self, len: usize) {
        (self.seen, self.has_relatives) = (self.seen.min(len), false);
        self.active.truncate(len);
    }

    fn fork(&self) -> Box<dyn Propagator> {
        Box::new(Self {
            graph: self.graph.clone(),
            active: self.active.clone(),
            order: self.order.clone(),
            searches: self.searches.clone(),
            explainer: Mutex::new(self.explainer.lock().clone()),
            ..*self
        })
    }

    fn memory(&self) -> usize {
        self.active.memory() + self.order.memory() + 3 * self.searches[FORWARD].memory()
    }
}

//! Lex-leader clauses (Crawford, Ginsberg, Luks and Roy, 1996): an assignment must not come after its image under a
//! symmetry, in one order of the literals. Of each set of symmetric solutions, the first remains.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::colouring::{Colouring, Graph};
use super::generators;
use super::permutation::Permutation;
use crate::engine::compile::{Objective, Problem};
use crate::engine::sat::linear::{self, AtMost};
use crate::engine::sat::{Lit, Var};
use crate::engine::search::gates::Gates;
use crate::graph::Lists;
use crate::runtime::{Limits, Meter};

/// Symmetries are sought if one literal in so many looks like another.
const FEW_UNDECIDED: usize = 3;
/// An assignment is compared with its image on so many literals.
const LONGEST_COMPARISON: usize = 100;
/// Longer clauses say little about which variables belong together.
const LONGEST_LINK: usize = 8;

pub(super) struct LexLeader {
    pub clauses: Lists<Lit>,
    /// With the new variables of the clauses.
    pub var_count: usize,
    pub generators: usize,
    /// The symmetries are at least so many.
    pub group_order: f64,
}

/// A problem in which many literals look alike, with its objectives among the constraints.
pub(super) struct Candidate {
    graph: Graph<'static>,
    root: Colouring,
}

impl Candidate {
    /// If it `is_hurried`, any that look alike are enough.
    pub async fn new(mut problem: Problem, objectives: &[Objective], is_hurried: bool, meter: &Meter) -> Option<Self> {
        let mut is_fixed = vec![false; problem.var_count];
        problem.fixed.iter().for_each(|lit| is_fixed[lit.var().index()] = true);
        for (priority, objective) in (0..).zip(objectives) {
            let terms = objective.terms.iter().copied().filter(|term| !is_fixed[term.0.var().index()]).collect();
            // No constraint has a negative capacity, so each of these can only be its own image.
            problem.at_mosts.push(AtMost { terms, capacity: -1 - priority });
        }
        let graph = Graph::of(Cow::Owned(problem), meter).await;
        let root = graph.colouring(meter).await;
        (is_hurried || root.undecided() * FEW_UNDECIDED >= graph.lits.len()).then_some(Self { graph, root })
    }
}

impl LexLeader {
    pub async fn new(Candidate { graph, root }: Candidate, meter: &Meter) -> Self {
        let problem = &*graph.problem;
        let order = order(problem, &graph, &root, meter).await;
        let found = generators::find(problem, &graph, &root, &order, meter).await;
        let (generators, group_order) = (found.permutations.len(), found.order);
        let mut broken = Self { clauses: Lists::default(), var_count: problem.var_count, generators, group_order };
        for map in &found.permutations {
            broken.add(map, &order);
            meter.spend(order.len()).await;
        }
        broken
    }

    fn add(&mut self, map: &Permutation, order: &[Lit]) {
        let (mut is_tied, mut compared) = (Lit::TRUE, Vec::new());
        for (lit, image) in order.iter().filter_map(|&lit| Some((lit, map.of(lit)?))) {
            // The second half of an exchange is tied if the first is.
            if lit == image || compared.contains(&(image, lit)) || compared.contains(&(!image, !lit)) {
                continue;
            }
            self.clauses.push([!is_tied, lit, !image]);
            compared.push((lit, image));
            if image == !lit || compared.len() == LONGEST_COMPARISON {
                break;
            }
            let stays_tied = Var(self.var_count as u32).lit(true);
            self.var_count += 1;
            self.clauses.push([!is_tied, lit, stays_tied]);
            self.clauses.push([!is_tied, !image, stays_tied]);
            is_tied = stays_tied;
        }
    }
}

/// A literal for each variable. Those of one colour stand together, and next comes the colour that shares most clauses
/// with the earlier ones: in a graph colouring, a clique leads. Gates come last, as their inputs decide them.
async fn order(problem: &Problem, graph: &Graph<'_>, root: &Colouring, meter: &Meter) -> Vec<Lit> {
    let mut classes = vec![0; problem.var_count];
    for &lit in graph.lits.iter().filter(|lit| lit.is_positive()) {
        classes[lit.var().index()] = root.cells[&root.colours[lit.index()]].first.var().index();
    }
    let class = |lit: &Lit| classes[lit.var().index()];
    let links = meter.group(problem.var_count, problem.clauses.len(), |index, add| {
        let clause = &problem.clauses[index];
        clause.iter().filter(|_| clause.len() <= LONGEST_LINK).for_each(|lit| add(class(lit), index as u32));
    });
    let links = links.await;
    let (mut shared, mut ranks) = (vec![0u32; problem.var_count], vec![usize::MAX; problem.var_count]);
    let entry = |shared: u32, class: usize| (shared, graph.degrees[class], Reverse(class));
    let mut queue: BinaryHeap<_> = graph.lits.iter().step_by(2).map(|lit| entry(0, class(lit))).collect();
    for rank in 0.. {
        let Some((_, _, Reverse(next))) = queue.pop() else { break };
        if ranks[next] == usize::MAX {
            ranks[next] = rank;
            for &index in &links[next] {
                for other in problem.clauses[index as usize].iter().map(class).filter(|&it| ranks[it] == usize::MAX) {
                    shared[other] += 1;
                    queue.push(entry(shared[other], other));
                }
                meter.spend(4).await;
            }
        }
        meter.spend(4).await;
    }
    let gates = Limits::none(|limits| Gates::find(problem, limits));
    let mut is_gate = vec![false; problem.var_count];
    gates.definitions.iter().filter_map(<[Lit]>::last).for_each(|output| is_gate[output.var().index()] = true);
    // A literal that excludes many others, such as a value of a variable, says most when it is true.
    let mut excluded: Vec<usize> = gates.exclusions.iter().map(<[Lit]>::len).collect();
    for sum in &problem.at_mosts {
        let is_tight = 2 * i128::from(sum.capacity) < linear::total(&sum.terms);
        sum.terms.iter().filter(|_| is_tight).for_each(|term| excluded[term.0.index()] += sum.terms.len());
    }
    let strength = |lit: &Lit| (excluded[lit.index()], root.colours[lit.index()], lit.is_positive());
    let mut order: Vec<Lit> =
        graph.lits.chunks(2).filter_map(|pair| pair.iter().copied().max_by_key(strength)).collect();
    order.sort_by_key(|lit| (is_gate[lit.var().index()], ranks[class(lit)]));
    meter.spend(2 * problem.clauses.len() + 4 * order.len()).await;
    order
}

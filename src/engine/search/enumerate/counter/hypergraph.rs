//! The constraint hypergraph, and an order of branching that keeps the front between settled and
//! open variables narrow: the fewer states the front can have, the more often a component is met again.

use crate::engine::sat::{Lit, Var};
use crate::engine::search::enumerate::formula::Formula;
use crate::engine::theory::loops::{Loops, Node};
use crate::graph::{Components, Lists};

/// How an edge's state under an assignment is told from others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// It is gone once a literal is true.
    Clause,
    /// Propagation leaves it no state but its open variables.
    AtMostOne,
    /// The same, but it ties the first variable alone to each of the others.
    Implication,
    /// By its slack. It is the formula's sum of this number.
    Sum(u32),
    /// By the values of all its literals.
    Loops,
}

/// Its variables are named by their ranks in the order of branching.
pub struct Hypergraph {
    pub kinds: Vec<Kind>,
    pub lits: Lists<Lit>,
    pub ranks: Vec<u32>,
    pub vars: Vec<Var>,
    /// For each rank, the edges that it activates.
    pub by_rank: Lists<u32>,
}

impl Hypergraph {
    pub fn new(formula: &Formula) -> Self {
        let (mut kinds, mut lits) = (Vec::new(), Lists::default());
        for (kind, lists) in [
            (Kind::Clause, &formula.clauses),
            (Kind::Clause, &formula.definitions),
            (Kind::AtMostOne, &formula.at_most_ones),
            (Kind::Implication, &formula.implications),
            (Kind::Loops, &loop_groups(&formula.loops)),
        ] {
            lists.iter().for_each(|own| _ = lits.push(own.iter().copied()));
            kinds.resize(lits.len(), kind);
        }
        for (sum, number) in formula.sums.iter().zip(0..) {
            lits.push(sum.terms.iter().map(|term| term.0));
            kinds.push(Kind::Sum(number));
        }
        let group = |key: &dyn Fn(Var) -> usize| {
            Lists::group(formula.var_count, |add| {
                for ((own, &kind), edge) in lits.iter().zip(&kinds).zip(0..) {
                    let own = if kind == Kind::Implication { &own[..1] } else { own };
                    own.iter().for_each(|lit| add(key(lit.var()), edge));
                }
            })
        };
        let vars = order(formula, &lits, &group(&Var::index));
        let mut ranks = vec![0; formula.var_count];
        vars.iter().zip(0..).for_each(|(var, rank)| ranks[var.index()] = rank);
        let by_rank = group(&|var| ranks[var.index()] as usize);
        Self { kinds, lits, ranks, vars, by_rank }
    }

    pub fn memory(&self) -> usize {
        self.lits.memory() + self.by_rank.memory() + size_of_val(&self.kinds[..]) + 2 * size_of_val(&self.ranks[..])
    }
}

/// For each set of nodes that rest on each other, all literals that have a say in whether they are founded.
fn loop_groups(loops: &Loops) -> Lists<Lit> {
    let nodes = || (0..loops.lits.len() as u32).map(Node);
    let neighbours = Lists::group(loops.lits.len(), |add| {
        for node in nodes() {
            for link in &loops.dependents[node.index()] {
                add(node.index(), link.node.0);
                add(link.node.index(), node.0);
            }
        }
    });
    let components = Components::new(&neighbours);
    Lists::group(components.cyclic.len(), |add| {
        for node in nodes() {
            let supports = loops.supports[loops.support_ids(node)].iter().map(|support| support.lit);
            let terms = loops.weight_body(node).map_or(&[][..], |body| &loops.terms[body.terms.clone()]);
            let lits = supports.chain(terms.iter().map(|term| term.lit)).chain([loops.lits[node.index()]]);
            lits.filter(|lit| lit.var() != Lit::TRUE.var())
                .for_each(|lit| add(components.of[node.index()] as usize, lit));
        }
    })
}

/// Breadth first from a far end (Cuthill and McKee, 1969), a whole clause at a time. The back-door comes first.
fn order(formula: &Formula, lits: &Lists<Lit>, by_var: &Lists<u32>) -> Vec<Var> {
    let sweep = |starts: &mut dyn Iterator<Item = Var>| {
        let (mut is_placed, mut is_followed) = (vec![false; formula.var_count], vec![false; lits.len()]);
        let (mut order, mut next) = (Vec::with_capacity(formula.var_count), 0);
        let mut place = |var: Var, order: &mut Vec<Var>| {
            if !is_placed[var.index()] {
                let clause = by_var[var.index()].first().map_or(&[][..], |&edge| formula.clauses.get(edge as usize));
                let vars = clause.iter().map(|lit| lit.var()).chain([var]);
                order.extend(vars.filter(|var| !std::mem::replace(&mut is_placed[var.index()], true)));
            }
        };
        for start in starts {
            place(start, &mut order);
            while let Some(var) = order.get(next) {
                next += 1;
                for &edge in &by_var[var.index()] {
                    if !std::mem::replace(&mut is_followed[edge as usize], true) {
                        lits[edge as usize].iter().for_each(|lit| place(lit.var(), &mut order));
                    }
                }
            }
        }
        order
    };
    let first = sweep(&mut (0..formula.var_count as u32).map(Var));
    let mut order = sweep(&mut first.into_iter().rev());
    order.sort_by_key(|var| formula.is_defined[var.index()]);
    order
}

//! What is left of a formula under a propagated assignment, over its open variables alone. The smaller it is, the
//! quicker are the lanes, which visit every constraint in every step.

use std::sync::Arc;

use super::bitparallel::stack::FIRST_VAR;
use super::formula::Formula;
use crate::engine::sat::linear::{AtMost, total};
use crate::engine::sat::{Assignment, Lit, Var};
use crate::engine::theory::loops::{Loops, NONE, Node, SumTerm, Support, WeightBody};

/// Between the variables of a formula and those of its residual.
pub struct Renaming {
    /// For each variable of the formula, its literal in the residual: a constant, if it has a value.
    inward: Vec<Lit>,
    /// The open variables of the formula, without aliases.
    open: Vec<Var>,
}

/// The literal that `lit` is another name for, halving the way there.
fn resolve(aliases: &mut [Lit], mut lit: Lit) -> Lit {
    while aliases[lit.var().index()].var() != lit.var() {
        let next = aliases[lit.var().index()];
        aliases[lit.var().index()] = next.through(aliases[next.var().index()]);
        lit = lit.through(aliases[lit.var().index()]);
    }
    lit
}

impl Renaming {
    /// A definition that has one open input left makes its output another name for it.
    pub fn new(formula: &Formula, assignment: Assignment) -> Self {
        let mut aliases: Vec<Lit> = (0..formula.var_count as u32).map(|var| Var(var).lit(true)).collect();
        for (&output, inputs) in formula.definitions.iter().filter_map(<[Lit]>::split_last) {
            let mut open = inputs.iter().filter(|&&lit| assignment.is_open(lit));
            if assignment.is_open(output)
                && let (Some(&input), None) = (open.next(), open.next())
            {
                let (output, value) = (resolve(&mut aliases, output), resolve(&mut aliases, !input));
                if output.var() != value.var() {
                    aliases[output.var().index()] = output.through(value);
                }
            }
        }
        let mut open = Vec::new();
        let rename = |(&alias, var): (&Lit, u32)| match assignment.value(alias) {
            0 if alias.var().0 == var => {
                open.push(Var(var));
                Var((FIRST_VAR + open.len() - 1) as u32).lit(true)
            }
            1 => Lit::TRUE,
            _ => Lit::FALSE,
        };
        let mut inward: Vec<Lit> = aliases.iter().zip(0..).map(rename).collect();
        for var in 0..formula.var_count {
            let name = resolve(&mut aliases, Var(var as u32).lit(true));
            inward[var] = name.through(inward[name.var().index()]);
        }
        Self { inward, open }
    }

    #[inline]
    pub fn inward(&self, lit: Lit) -> Lit {
        lit.through(self.inward[lit.var().index()])
    }

    /// The formula's literal, unless this one's variable is only padding.
    pub fn outward(&self, lit: Lit) -> Option<Lit> {
        Some(self.open.get(lit.var().index().checked_sub(FIRST_VAR)?)?.lit(lit.is_positive()))
    }

    /// Leaves the open ones of `lits` in `open`, renamed, unless one of them is true.
    #[inline]
    fn keep_open(&self, lits: &[Lit], open: &mut Vec<Lit>) -> bool {
        open.clear();
        for &lit in lits {
            match self.inward(lit) {
                Lit::TRUE => return false,
                Lit::FALSE => {}
                lit => open.push(lit),
            }
        }
        true
    }

    pub fn residual(&self, formula: &Formula) -> Formula {
        let loops = Arc::new(self.loops(&formula.loops));
        let mut rest = Formula { var_count: FIRST_VAR + self.open.len(), loops, ..Formula::default() };
        let open = &mut Vec::new();
        for lits in formula.clauses.iter() {
            if self.keep_open(lits, open) {
                // Aliases may repeat a literal, and would make a short clause look looser than it is.
                for place in (1..open.len().min(8)).rev() {
                    if open[..place].contains(&open[place]) {
                        open.remove(place);
                    }
                }
                rest.clauses.push(open.drain(..));
            }
        }
        for lits in formula.definitions.iter() {
            if self.keep_open(lits, open) && !matches!(open[..], [one, other] if one == !other) {
                // With its output settled, it defines nothing any more.
                let is_clause = self.inward(lits[lits.len() - 1]) == Lit::FALSE;
                if is_clause { &mut rest.clauses } else { &mut rest.definitions }.push(open.drain(..));
            }
        }
        for lits in formula.at_most_ones.iter() {
            if self.keep_open(lits, open) && open.len() > 1 {
                rest.at_most_ones.push(open.drain(..));
            }
        }
        for lits in formula.implications.iter().filter(|lits| self.inward(lits[0]) != Lit::FALSE) {
            if self.keep_open(lits, open) && open[1..].iter().any(|&cause| cause != open[0]) {
                rest.implications.push(open[..1].iter().chain(open.iter().filter(|&&cause| cause != open[0])).copied());
            }
        }
        for sum in &formula.sums {
            let (terms, spent) = self.open_terms(sum.terms.iter().copied());
            let capacity = sum.capacity - spent;
            if total(&terms) > i128::from(capacity) {
                rest.add_sum(AtMost { terms, capacity });
            }
        }
        rest
    }

    /// The open terms, renamed, and the weight of the true ones.
    fn open_terms(&self, terms: impl Iterator<Item = (Lit, i64)>) -> (Vec<(Lit, i64)>, i64) {
        let (mut open, mut spent) = (Vec::new(), 0);
        for (lit, weight) in terms {
            match self.inward(lit) {
                Lit::TRUE => spent += weight,
                Lit::FALSE => {}
                lit => open.push((lit, weight)),
            }
        }
        (open, spent)
    }

    /// The loops among the nodes that are neither false nor surely founded, without links.
    fn loops(&self, loops: &Loops) -> Loops {
        let founded = loops.founded(|lit| self.inward(lit) == Lit::TRUE);
        let mut rest = Loops { support_starts: vec![0], ..Loops::default() };
        let mut images = vec![None; loops.lits.len()];
        for (index, &lit) in loops.lits.iter().enumerate() {
            if !founded[index] && self.inward(lit) != Lit::FALSE {
                images[index] = Some(Node(rest.lits.len() as u32));
                rest.lits.push(self.inward(lit));
            }
        }
        let is_possible = |node: &Node| founded[node.index()] || images[node.index()].is_some();
        for node in (0..loops.lits.len() as u32).map(Node).filter(|node| images[node.index()].is_some()) {
            for support in &loops.supports[loops.support_ids(node)] {
                let (lit, needs) = (self.inward(support.lit), loops.needs(support));
                if lit != Lit::FALSE && needs.iter().all(is_possible) {
                    let needs_start = rest.needs.len() as u32;
                    rest.needs.extend(needs.iter().filter_map(|need| images[need.index()]));
                    let needs_end = rest.needs.len() as u32;
                    rest.supports.push(Support { lit, needs_start, needs_end, disjunction: NONE });
                }
            }
            rest.support_starts.push(rest.supports.len() as u32);
            rest.weight_body_of.push(loops.weight_body(node).map_or(NONE, |body| {
                let start = rest.terms.len();
                let terms = loops.terms[body.terms.clone()].iter().filter(|term| term.node.iter().all(is_possible));
                let renamed = terms.map(|term| SumTerm {
                    lit: self.inward(term.lit),
                    weight: term.weight,
                    node: term.node.and_then(|need| images[need.index()]),
                });
                rest.terms.extend(renamed.filter(|term| term.lit != Lit::FALSE));
                rest.weight_bodies.push(WeightBody { bound: body.bound, terms: start..rest.terms.len() });
                rest.weight_bodies.len() as u32 - 1
            }));
        }
        rest
    }
}

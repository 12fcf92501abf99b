//! Cuts a search into cubes by look-ahead, as in cube and conquer (Heule, Kullmann, Wieringa and Biere, 2011).
//!
//! Both values of each candidate atom are propagated, and the atom with the least branching factor splits the cube.
//! The same factor estimates how the work is shared between the two halves. The cube with the largest share is split
//! next, so the cubes come out alike even where one value settles far more than the other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::lns::guessed_atoms;
use crate::engine::Request;
use crate::engine::prepared::Prepared;
use crate::engine::sat::{Lit, Solver};
use crate::error::Result;
use crate::ground::{self, Atom, AtomSet};
use crate::runtime::{Limits, bytes_of};

/// The ticks for trying atoms in the first cube, which ranks them, and in each later one.
const FIRST_LOOK: u64 = 100_000;
const LATER_LOOK: u64 = 10_000;
/// So many atoms are tried whatever that costs, and in the first cube ten times as many.
const LEAST_TRIED: usize = 8;
/// Beyond so many candidates, the first look sees only a few, which should then lie all over the program.
const MOST_IN_ORDER: usize = 2048;
/// Refuted cubes leave room for others, but look-ahead is not to do the whole search.
const LOOKS_PER_CUBE: usize = 4;

/// What a cube adds to the request's assumptions, and its estimated share of the work.
pub(crate) struct Part {
    pub lits: Vec<ground::Lit>,
    pub share: f64,
}

struct Candidate {
    atom: Atom,
    lit: Lit,
    /// The logarithm of its branching factor, when it was last tried.
    growth: f64,
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Leaf {
    lits: Vec<ground::Lit>,
    /// The same for the solver, with the opposites of the values that have failed on the way.
    path: Vec<Lit>,
}

enum Look {
    Refuted,
    /// No candidate is open.
    Settled,
    /// With the share of the half in which the atom is true.
    Branch(Atom, Lit, f64),
}

/// Up to `most` disjoint cubes over `atoms` that hold all models of `request`, the largest first.
pub(crate) fn split(
    prepared: &Prepared,
    request: &Request,
    atoms: &AtomSet,
    most: usize,
    limits: &mut Limits,
) -> Result<Vec<Part>> {
    let compiled = prepared.compiled(limits)?;
    let held = compiled.atom_map.memory() + 3 * compiled.template.memory();
    limits.hold(held)?;
    let Some(solver) = compiled.settled_under(request, limits)? else { return Ok(Vec::new()) };
    let mut guessed = guessed_atoms(prepared.program(), limits)?;
    if guessed.len() > MOST_IN_ORDER {
        guessed.sort_unstable_by_key(|atom| atom.index().reverse_bits());
    }
    let (mut candidates, mut is_taken) = (Vec::new(), vec![false; solver.assignment().var_count()]);
    for atom in guessed.into_iter().filter(|&atom| atoms.contains(atom)).chain(atoms.iter()) {
        limits.tick(1)?;
        let lit = compiled.atom_map.lit(atom.positive());
        if solver.assignment().is_open(lit) && !std::mem::replace(&mut is_taken[lit.var().index()], true) {
            candidates.push(Candidate { atom, lit, growth: f64::INFINITY });
        }
    }
    let held = held + bytes_of(&candidates);
    Lookahead { solver, candidates, has_ranked: false }.grow(most, held, limits)
}

struct Lookahead {
    solver: Solver,
    /// The most promising first.
    candidates: Vec<Candidate>,
    has_ranked: bool,
}

impl Lookahead {
    fn grow(mut self, most: usize, mut held: usize, limits: &mut Limits) -> Result<Vec<Part>> {
        // Positive floats are ordered as their bits are.
        let mut leaves = BinaryHeap::from([(1f64.to_bits(), Leaf::default())]);
        let (mut settled, mut looks) = (Vec::new(), most.saturating_mul(LOOKS_PER_CUBE));
        while looks > 0
            && leaves.len() + settled.len() < most
            && let Some((bits, mut leaf)) = leaves.pop()
        {
            looks -= 1;
            held += 3 * (size_of::<Leaf>() + bytes_of(&leaf.lits) + bytes_of(&leaf.path));
            limits.hold(held)?;
            match self.look(&mut leaf.path, limits)? {
                Look::Refuted => {}
                Look::Settled => settled.push((bits, leaf)),
                Look::Branch(atom, lit, share) => {
                    for (own, lit, share) in [(atom.positive(), lit, share), (atom.negative(), !lit, 1.0 - share)] {
                        let mut half = leaf.clone();
                        half.lits.push(own);
                        half.path.push(lit);
                        leaves.push(((f64::from_bits(bits) * share).max(f64::MIN_POSITIVE).to_bits(), half));
                    }
                }
            }
        }
        settled.extend(leaves);
        settled.sort_by_key(|leaf| Reverse(leaf.0));
        let total: f64 = settled.iter().map(|leaf| f64::from_bits(leaf.0)).sum();
        let part = |(bits, leaf): (u64, Leaf)| Part { lits: leaf.lits, share: f64::from_bits(bits) / total };
        Ok(settled.into_iter().map(part).collect())
    }

    /// Chooses the atom that splits the cube at the end of `path`, which grows by what fails there.
    fn look(&mut self, path: &mut Vec<Lit>, limits: &mut Limits) -> Result<Look> {
        self.solver.backtrack(0, false);
        for &lit in &*path {
            if !self.enter(lit, limits)? {
                return Ok(Look::Refuted);
            }
        }
        let (budget, least) = if self.has_ranked { (LATER_LOOK, LEAST_TRIED) } else { (FIRST_LOOK, 10 * LEAST_TRIED) };
        let (until, mut tried, mut seen) = (self.solver.counts.ticks + budget, Vec::new(), 0);
        while let Some(&Candidate { atom, lit, .. }) = self.candidates.get(seen) {
            limits.tick(1)?;
            if self.solver.assignment().is_open(lit) {
                let has_choice = |tried: &[(f64, Atom, Lit, f64)]| tried.iter().any(|it| self.is_open(it.2));
                if tried.len() >= least && self.solver.counts.ticks >= until && has_choice(&tried) {
                    break;
                }
                match (self.settled_by(lit, limits)?, self.settled_by(!lit, limits)?) {
                    (Some(if_true), Some(if_false)) => {
                        let growth = growth(if_true, if_false);
                        self.candidates[seen].growth = growth;
                        tried.push((growth, atom, lit, (-growth * if_true).exp()));
                    }
                    (if_true, _) => {
                        let forced = if if_true.is_some() { lit } else { !lit };
                        path.push(forced);
                        if !self.enter(forced, limits)? {
                            return Ok(Look::Refuted);
                        }
                    }
                }
            }
            seen += 1;
        }
        self.has_ranked = true;
        self.candidates[..seen].sort_by(|one, other| one.growth.total_cmp(&other.growth));
        let best = tried.into_iter().filter(|it| self.is_open(it.2)).min_by(|one, other| one.0.total_cmp(&other.0));
        Ok(best.map_or(Look::Settled, |(_, atom, lit, share)| Look::Branch(atom, lit, share)))
    }

    fn is_open(&self, lit: Lit) -> bool {
        self.solver.assignment().is_open(lit)
    }

    /// Makes `lit` true, and says whether that stands up to propagation.
    fn enter(&mut self, lit: Lit, limits: &mut Limits) -> Result<bool> {
        if !self.is_open(lit) {
            return Ok(self.solver.assignment().is_true(lit));
        }
        let before = self.solver.counts.ticks;
        self.solver.decide(lit);
        let holds = self.solver.propagate();
        limits.tick((self.solver.counts.ticks - before) as usize)?;
        Ok(holds)
    }

    /// How many variables get a value with `lit`, unless it fails.
    fn settled_by(&mut self, lit: Lit, limits: &mut Limits) -> Result<Option<f64>> {
        let (level, before) = (self.solver.assignment().level(), self.solver.assignment().lits().len());
        let settled = self.enter(lit, limits)?.then(|| (self.solver.assignment().lits().len() - before) as f64);
        self.solver.backtrack(level, false);
        Ok(settled)
    }
}

/// The x with exp(-x a) + exp(-x b) = 1. If every branching settled a and b variables, the tree over n of them would
/// have exp(x n) leaves, and the two terms would be the shares of its halves (Kullmann, 2009).
fn growth(one: f64, other: f64) -> f64 {
    // Newton's method rises to the root of a falling convex function.
    (0..12).fold(2.0 * std::f64::consts::LN_2 / (one + other), |x, _| {
        let (first, second) = ((-x * one).exp(), (-x * other).exp());
        x + (first + second - 1.0) / (one * first + other * second)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shares_of_a_branching_add_up_to_one() {
        for (one, other) in [(1.0, 1.0), (1.0, 2.0), (50.0, 1.0), (1.0, 100_000.0)] {
            let growth: f64 = super::growth(one, other);
            assert!(((-growth * one).exp() + (-growth * other).exp() - 1.0).abs() < 1e-9, "{one} {other}");
        }
        assert!((super::growth(1.0, 2.0).exp() - 1.618_034).abs() < 1e-6);
    }
}

//! Colour refinement: literals keep one colour for as long as the constraints around them look alike.
//!
//! A colour is a hash of all that told its literals apart, and owes nothing to their numbers. So two colourings that
//! began from symmetric choices have the same colours, and the literals of equal colour are each other's images.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::engine::compile::Problem;
use crate::engine::sat::Lit;
use crate::engine::stochastic::mix64;
use crate::runtime::Meter;

/// The literals of one colour.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub size: usize,
    pub first: Lit,
}

#[derive(Clone)]
pub(super) struct Colouring {
    pub colours: Vec<u64>,
    /// Only of the literals that take part.
    pub cells: FxHashMap<u64, Cell>,
}

/// A problem, with what refinement needs to know about it.
pub(super) struct Graph<'a> {
    pub problem: Cow<'a, Problem>,
    /// In how many constraints each variable occurs.
    pub degrees: Vec<u32>,
    /// The literals of the variables that occur.
    pub lits: Vec<Lit>,
}

impl<'a> Graph<'a> {
    pub async fn new(problem: &'a Problem, meter: &Meter) -> Self {
        Self::of(Cow::Borrowed(problem), meter).await
    }

    pub async fn of(problem: Cow<'a, Problem>, meter: &Meter) -> Self {
        let mut degrees = vec![0; problem.var_count];
        for clause in problem.clauses.iter() {
            clause.iter().for_each(|lit| degrees[lit.var().index()] += 1);
            meter.spend(1).await;
        }
        problem.at_mosts.iter().flat_map(|sum| &sum.terms).for_each(|term| degrees[term.0.var().index()] += 1);
        let lits = (0..2 * problem.var_count as u32).map(Lit).filter(|lit| degrees[lit.var().index()] > 0).collect();
        Self { problem, degrees, lits }
    }

    /// The coarsest colouring that refinement leaves as it is.
    pub async fn colouring(&self, meter: &Meter) -> Colouring {
        self.refine(vec![0; 2 * self.problem.var_count], 0, meter).await
    }

    /// What becomes of `colouring` when `lit` gets a colour of its own.
    pub async fn individualise(&self, colouring: &Colouring, lit: Lit, meter: &Meter) -> Colouring {
        let mut colours = colouring.colours.clone();
        colours[lit.index()] = mix64(colours[lit.index()]);
        colours[(!lit).index()] = mix64(!colours[(!lit).index()]);
        self.refine(colours, colouring.cells.len(), meter).await
    }

    async fn refine(&self, mut colours: Vec<u64>, mut cell_count: usize, meter: &Meter) -> Colouring {
        let (mut around, mut cells) = (vec![0u64; colours.len()], FxHashMap::default());
        loop {
            for clause in self.problem.clauses.iter() {
                let colour =
                    mix64(clause.iter().fold(clause.len() as u64, |sum, lit| sum.wrapping_add(colours[lit.index()])));
                clause.iter().for_each(|lit| around[lit.index()] = around[lit.index()].wrapping_add(colour));
                meter.spend(1 + clause.len() / 8).await;
            }
            for sum in &self.problem.at_mosts {
                let terms = sum.terms.iter().map(|&(lit, weight)| mix64(colours[lit.index()] ^ weight as u64));
                let colour = mix64(terms.fold(!sum.capacity as u64, u64::wrapping_add));
                for &(lit, weight) in &sum.terms {
                    around[lit.index()] = around[lit.index()].wrapping_add(mix64(colour ^ weight as u64));
                }
                meter.spend(1 + sum.terms.len() / 2).await;
            }
            cells.clear();
            for pair in self.lits.chunks(2) {
                let seen = [pair[0], pair[1]]
                    .map(|lit| mix64(colours[lit.index()]) ^ std::mem::take(&mut around[lit.index()]));
                for (side, &lit) in pair.iter().enumerate() {
                    colours[lit.index()] = mix64(mix64(seen[side]) ^ seen[1 - side]);
                    cells.entry(colours[lit.index()]).or_insert(Cell { size: 0, first: lit }).size += 1;
                }
                meter.spend(3).await;
            }
            if cells.len() <= cell_count || cells.len() == self.lits.len() {
                return Colouring { colours, cells };
            }
            cell_count = cells.len();
        }
    }
}

impl Colouring {
    /// Equal for colourings that refinement cannot tell apart.
    pub fn invariant(&self) -> u64 {
        self.cells.iter().map(|(colour, cell)| colour.wrapping_mul(cell.size as u64)).fold(0, u64::wrapping_add)
    }

    /// How many literals share their colour with another.
    pub fn undecided(&self) -> usize {
        self.cells.values().map(|cell| cell.size).filter(|&size| size > 1).sum()
    }
}

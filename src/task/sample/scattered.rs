//! Draws where the models are too many to count. A fresh search aims at a random set of atoms: it assumes all of that
//! set's values, gives up those that clash, and tries the ones that it has given up first.
//!
//! So the draws are independent and every model can come, but they are not uniform.

use rand::Rng;
use rand::seq::SliceRandom;
use rustc_hash::FxHashSet;

use crate::engine::{Random, Request};
use crate::error::Result;
use crate::ground::{Atom, AtomSet};
use crate::runtime::Limits;
use crate::task::oracle::Oracle;

/// Assumptions that take more slices than this are given up: they may have made the program hard.
const MOST_SLICES: u32 = 10;
/// After so many failures, each further one also halves the assumptions, so that a draw takes few searches.
const FAILURES_BEFORE_HALVING: u32 = 4;

pub(super) struct RandomTarget {
    request: Request,
    /// The slices that the present assumptions have had, once their search has begun.
    slices: Option<u32>,
    failures: u32,
}

impl RandomTarget {
    pub fn new(oracle: &mut Oracle, request: &Request, random: &mut Random) -> Self {
        oracle.forget(random.random());
        let atoms = (1..oracle.program().atom_count()).map(Atom::from_index);
        let mut hint: Vec<_> =
            atoms.map(|atom| if random.random() { atom.positive() } else { atom.negative() }).collect();
        hint.shuffle(random);
        Self { request: Request { assumptions: hint.clone(), hint, ..request.clone() }, slices: None, failures: 0 }
    }

    /// A model, unless the program has none.
    pub fn search(&mut self, oracle: &mut Oracle, limits: &mut Limits) -> Result<Option<AtomSet>> {
        loop {
            if self.slices.is_none() {
                oracle.begin(&self.request, limits)?;
            }
            let slices = self.slices.get_or_insert(0);
            let assumptions = &mut self.request.assumptions;
            match oracle.step(limits)? {
                Some(Some(model)) => return Ok(Some(model)),
                Some(None) if assumptions.is_empty() => return Ok(None),
                None if assumptions.is_empty() => {}
                None if *slices < MOST_SLICES => *slices += 1,
                ended => {
                    let core: FxHashSet<_> = ended.iter().flat_map(|_| oracle.core(assumptions)).collect();
                    assumptions.retain(|lit| !core.contains(lit));
                    if core.is_empty() || self.failures >= FAILURES_BEFORE_HALVING {
                        assumptions.truncate(assumptions.len() / 2);
                    }
                    (self.slices, self.failures) = (None, self.failures + 1);
                }
            }
        }
    }
}

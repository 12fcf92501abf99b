//! Partial one-to-one maps of literals that commute with negation, and the orbits of a few of them.

use crate::engine::sat::{Lit, Var};
use crate::engine::stochastic::mix64;

/// The image of each variable's positive literal. It is a constant where there is none.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Permutation(pub Vec<Lit>);

fn is_defined(lit: Lit) -> bool {
    lit.var() != Lit::FALSE.var()
}

impl Permutation {
    pub fn identity(var_count: usize) -> Self {
        Self((0..var_count as u32).map(|var| Var(var).lit(true)).collect())
    }

    #[inline]
    pub fn of(&self, lit: Lit) -> Option<Lit> {
        Some(lit.through(self.0[lit.var().index()])).filter(|&image| is_defined(image))
    }

    /// This one, and after it `next`.
    pub fn then(&self, next: &Self) -> Self {
        Self(self.0.iter().map(|&lit| lit.through(next.0[lit.var().index()])).collect())
    }

    /// `exponent` is at least 1.
    pub fn power(&self, exponent: usize) -> Self {
        (0..exponent.ilog2()).rev().fold(self.clone(), |power, bit| {
            let square = power.then(&power);
            if exponent >> bit & 1 == 1 { square.then(self) } else { square }
        })
    }

    /// After how many steps `start` comes back, or has no image.
    pub fn steps_from(&self, start: Lit) -> usize {
        std::iter::successors(Some(start), |&lit| self.of(lit).filter(|&image| image != start)).count()
    }

    /// The most steps that lead from a literal that is no image to one that has none.
    pub fn longest_chain(&self) -> usize {
        let mut is_image = vec![false; self.0.len()];
        self.0.iter().for_each(|lit| is_image[lit.var().index()] = true);
        let starts = (1..self.0.len()).filter(|&var| !is_image[var]);
        starts.map(|var| self.steps_from(Var(var as u32).lit(true))).max().unwrap_or(0)
    }
}

/// The classes of literals that have one value in every assignment that some maps keep.
pub(crate) struct Orbits {
    /// For each variable, the literal of its class. They are numbered from 1, and the constant stays.
    pub images: Vec<Lit>,
    pub count: usize,
    /// Equal for the same classes.
    pub fingerprint: u64,
    /// Equal also where a symmetry takes the one's classes to the other's.
    pub shape: u64,
}

impl Orbits {
    /// There are none if a literal falls in with its negation. No symmetry changes the `colours` of the literals.
    pub(super) fn of(permutations: &[Permutation], colours: &[u64]) -> Option<Self> {
        let var_count = colours.len() / 2;
        let mut inverses = vec![Permutation(vec![Lit::FALSE; var_count]); permutations.len()];
        for (map, inverse) in permutations.iter().zip(&mut inverses) {
            for (var, image) in map.0.iter().enumerate().filter(|(_, image)| is_defined(**image)) {
                inverse.0[image.var().index()] = image.through(Var(var as u32).lit(true));
            }
        }
        let mut orbits = Self { images: vec![Lit::FALSE; var_count], count: 0, fingerprint: 0, shape: 0 };
        let mut pending = Vec::new();
        for first in (1..var_count as u32).map(Var) {
            if is_defined(orbits.images[first.index()]) {
                continue;
            }
            orbits.count += 1;
            let (class, mut sides) = (Var(orbits.count as u32).lit(true), [0u64; 2]);
            orbits.images[first.index()] = class;
            pending.push(first.lit(true));
            while let Some(lit) = pending.pop() {
                sides = [sides[0].wrapping_add(colours[lit.index()]), sides[1].wrapping_add(colours[(!lit).index()])];
                for next in permutations.iter().chain(&inverses).filter_map(|map| map.of(lit)) {
                    let (known, image) = (&mut orbits.images[next.var().index()], next.through(class));
                    if !is_defined(*known) {
                        *known = image;
                        pending.push(next);
                    } else if *known != image {
                        return None;
                    }
                }
            }
            orbits.shape = orbits.shape.wrapping_add(mix64(sides[0]).wrapping_add(mix64(sides[1])));
        }
        let placed = orbits.images.iter().enumerate().map(|(var, lit)| mix64((var as u64) << 32 | u64::from(lit.0)));
        orbits.fingerprint = placed.fold(0, u64::wrapping_add);
        Some(orbits)
    }
}

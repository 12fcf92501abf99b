//! Turns cdcl's total assignments into models, each by what it changes in the one before. Successive trails of an
//! enumeration mostly differ only at their ends.

use crate::engine::compile::AtomMap;
use crate::engine::sat::{Assignment, Lit};
use crate::graph::Lists;
use crate::ground::{Atom, AtomSet};
use crate::runtime::bytes_of;

/// Trails are compared in pieces of so many literals, without a branch.
const PIECE: usize = 64;

pub struct ModelBuilder {
    by_lit: Lists<Atom>,
    trail: Vec<Lit>,
    model: AtomSet,
}

impl ModelBuilder {
    pub fn new(atom_map: &AtomMap, vars: usize) -> Self {
        let by_lit = Lists::group(2 * vars, |add| {
            atom_map.atoms.iter().enumerate().for_each(|(atom, lit)| add(lit.index(), Atom::from_index(atom)));
        });
        Self { by_lit, trail: Vec::new(), model: AtomSet::new(atom_map.atoms.len()) }
    }

    pub fn model(&mut self, atom_map: &AtomMap, assignment: Assignment) -> AtomSet {
        let trail = assignment.lits();
        let is_same =
            |(old, new): &(&[Lit], &[Lit])| old.iter().zip(*new).fold(0, |bits, (old, new)| bits | old.0 ^ new.0) == 0;
        let kept = PIECE * self.trail.chunks_exact(PIECE).zip(trail.chunks_exact(PIECE)).take_while(is_same).count();
        self.trail.truncate(kept);
        self.trail.extend_from_slice(&trail[kept..]);
        // Setting single bits is a few times as slow as reading all atoms in a row.
        if 4 * (trail.len() - kept) > atom_map.atoms.len() {
            self.model = atom_map.true_atoms(|lit| assignment.is_true(lit));
            return self.model.clone();
        }
        for &lit in &trail[kept..] {
            self.by_lit.get(lit.index()).iter().for_each(|&atom| self.model.set(atom, true));
            self.by_lit.get((!lit).index()).iter().for_each(|&atom| self.model.set(atom, false));
        }
        self.model.clone()
    }

    pub fn memory(&self) -> usize {
        self.by_lit.memory() + bytes_of(&self.trail)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::engine::Random;
    use crate::engine::sat::{Solver, Var};

    #[test]
    fn a_model_is_the_same_however_much_of_the_trail_has_changed() {
        const VARS: u32 = 300;
        let (mut random, mut atom_map) = (Random::seed_from_u64(0), AtomMap::default());
        atom_map.atoms = (0..500).map(|_| Lit(random.random_range(0..2 * VARS))).collect();
        let (mut solver, mut builder) = (Solver::new(VARS as usize), ModelBuilder::new(&atom_map, VARS as usize));
        for kept in (0..VARS).rev().chain(0..VARS) {
            solver.backtrack(kept, false);
            (solver.assignment().level() + 1..VARS).for_each(|var| solver.decide(Var(var).lit(random.random())));
            let wanted = atom_map.true_atoms(|lit| solver.assignment().is_true(lit));
            assert!(builder.model(&atom_map, solver.assignment()).iter().eq(wanted.iter()), "{kept}");
        }
    }
}

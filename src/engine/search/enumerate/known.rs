//! The few models that the host has had already, and which of them agree with an assignment.

use crate::engine::compile::AtomMap;
use crate::engine::sat::Lit;
use crate::ground::{Atom, AtomSet};

/// A set of known models, with a bit for each.
pub type Agreeing = u64;

#[derive(Default)]
pub struct KnownModels {
    /// For each literal, the models in which it is false. A variable that is no atom follows from those that are.
    refuted: Vec<Agreeing>,
    all: Agreeing,
}

impl KnownModels {
    pub fn new(models: &[AtomSet], atom_map: &AtomMap, var_count: usize) -> Self {
        assert!(models.len() <= Agreeing::BITS as usize, "only a few models are known");
        let mut refuted = vec![0; 2 * var_count];
        for (index, &lit) in atom_map.atoms.iter().enumerate() {
            if refuted[lit.index()] | refuted[(!lit).index()] == 0 {
                for (place, model) in models.iter().enumerate() {
                    let false_one = if model.contains(Atom::from_index(index)) { !lit } else { lit };
                    refuted[false_one.index()] |= 1 << place;
                }
            }
        }
        Self { refuted, all: (0..models.len()).fold(0, |all, place| all | 1 << place) }
    }

    pub fn len(&self) -> u32 {
        self.all.count_ones()
    }

    pub fn agreeing(&self, lits: &[Lit]) -> Agreeing {
        let narrow = |left: Agreeing, lit: &Lit| (left != 0).then(|| left & !self.refuted[lit.index()]);
        lits.iter().rev().try_fold(self.all, narrow).unwrap_or(0)
    }

    pub fn refuted_by(&self, lit: Lit) -> Agreeing {
        self.refuted[lit.index()]
    }

    /// Notes more literals of the first model.
    pub fn complete_first(&mut self, lits: &[Lit]) {
        lits.iter().for_each(|&lit| self.refuted[(!lit).index()] |= 1);
    }

    /// Whether `lit` is known to hold in the first model.
    pub fn guides_to(&self, lit: Lit) -> bool {
        self.refuted_by(!lit) & 1 == 1
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.refuted[..])
    }
}

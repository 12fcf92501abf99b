//! Classes of literals that have the same value in every model. The constants are two of them.

use crate::engine::sat::{Lit, Var};
use crate::runtime::{Limits, Stop};

pub struct Equivalences {
    /// For each variable, an equivalent literal of a variable that is no higher.
    parents: Vec<Lit>,
    pub merges: usize,
    /// A literal was found equal to its negation.
    pub contradictory: bool,
}

impl Equivalences {
    pub fn new(vars: usize) -> Self {
        Self { parents: (0..vars as u32).map(|var| Var(var).lit(true)).collect(), merges: 0, contradictory: false }
    }

    pub fn var_count(&self) -> usize {
        self.parents.len()
    }

    pub fn fresh(&mut self) -> Lit {
        assert!(self.parents.len() < 1 << 31, "a program has fewer than 2^31 atoms and bodies");
        self.parents.push(Var(self.parents.len() as u32).lit(true));
        self.parents[self.parents.len() - 1]
    }

    /// Whether each of `lits` stands for its class.
    #[inline]
    pub fn are_own(&self, lits: &[Lit]) -> bool {
        lits.iter().all(|lit| self.parents[lit.var().index()].var() == lit.var())
    }

    /// The literal that stands for the class of `lit`: the one with the lowest variable.
    #[inline]
    pub fn find(&mut self, mut lit: Lit) -> Lit {
        loop {
            let parent = self.parents[lit.var().index()];
            if parent.var() == lit.var() {
                return lit;
            }
            let grandparent = parent.through(self.parents[parent.var().index()]);
            self.parents[lit.var().index()] = grandparent;
            lit = lit.through(grandparent);
        }
    }

    pub fn equate(&mut self, one: Lit, other: Lit) {
        let (one, other) = (self.find(one), self.find(other));
        let (low, high) = (one.min(other), one.max(other));
        if low.var() == high.var() {
            self.contradictory |= low != high;
        } else {
            self.parents[high.var().index()] = high.through(low);
            self.merges += 1;
        }
    }

    /// For each variable, the literal that `image_of_class` gives for the lowest variable of its class.
    pub fn images(&self, mut image_of_class: impl FnMut(Var) -> Lit, limits: &mut Limits) -> Result<Vec<Lit>, Stop> {
        let mut images = Vec::<Lit>::with_capacity(self.parents.len());
        for (index, parent) in self.parents.iter().enumerate() {
            limits.tick(1)?;
            let is_lowest = parent.var().index() == index;
            images.push(if is_lowest {
                image_of_class(parent.var())
            } else {
                parent.through(images[parent.var().index()])
            });
        }
        Ok(images)
    }
}

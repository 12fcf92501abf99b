//! Classes of literals that have the same value in every model. The constants are two of them.

use crate::engine::sat::{Lit, Var};
use crate::graph::Components;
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

    /// Whether `lit` stands for its class.
    #[inline]
    pub fn is_own(&self, lit: Lit) -> bool {
        self.parents[lit.var().index()].var() == lit.var()
    }

    #[inline]
    pub fn are_own(&self, lits: &[Lit]) -> bool {
        lits.iter().all(|&lit| self.is_own(lit))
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

    #[inline]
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

    /// Literals that imply each other through the `binaries` are equivalent.
    pub fn merge_implication_cycles(
        &mut self,
        binaries: impl Iterator<Item = [Lit; 2]> + Clone,
        limits: &mut Limits,
    ) -> Result<(), Stop> {
        const BOTH_SIGNS: u8 = 3;
        // Only a variable that occurs with both signs can lie on a cycle, and most bodies do not.
        limits.hold_more(self.var_count() * (1 + 2 * size_of::<u32>()))?;
        let mut signs = vec![0u8; self.var_count()];
        limits.each(binaries.clone(), |[one, other]| {
            signs[one.var().index()] |= 1 << (one.0 & 1);
            signs[other.var().index()] |= 1 << (other.0 & 1);
        })?;
        let (mut vars, mut places) = (Vec::new(), vec![0u32; self.var_count()]);
        limits.each((0..signs.len()).filter(|&var| signs[var] == BOTH_SIGNS), |var| {
            places[var] = vars.len() as u32;
            vars.push(var as u32);
        })?;
        let node = |lit: Lit| 2 * places[lit.var().index()] + (lit.0 & 1);
        let components = Components::of_edges(2 * vars.len(), limits, |add| {
            binaries.clone().for_each(|[one, other]| {
                if signs[one.var().index()] & signs[other.var().index()] == BOTH_SIGNS {
                    add(node(!one) as usize, node(other));
                    add(node(!other) as usize, node(one));
                }
            });
        })?;
        let mut firsts = vec![None; components.cyclic.len()];
        limits.each((0..2 * vars.len()).filter(|&node| components.is_cyclic(node)), |node| {
            let lit = Lit(2 * vars[node / 2] + node as u32 % 2);
            self.equate(lit, *firsts[components.of[node] as usize].get_or_insert(lit));
        })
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

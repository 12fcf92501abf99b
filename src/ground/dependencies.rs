//! The graph in which each head atom depends on the positive atoms of its rule's body.

use super::{Atom, GroundProgram, Lit};
use crate::graph::Components;
use crate::runtime::{Limits, Stop};

impl GroundProgram {
    /// The components of the positive dependencies; the first nodes are the atoms. A negative literal with a
    /// negative weight counts as positive, because its opposite may take its place.
    pub fn positive_components(&self, limits: &mut Limits) -> Result<Components, Stop> {
        let is_positive = |&(lit, weight): &(Lit, i64)| !lit.is_negative() || weight < 0;
        let rules =
            self.rules().map(|rule| (rule.head, rule.weighted_body().filter(is_positive).map(|it| it.0.atom())));
        components(self.atom_count(), rules, limits)
    }
}

/// The components for `rules`, each given as its head and the atoms on which that depends.
pub(super) fn components<'a>(
    atoms: usize,
    rules: impl Iterator<Item = (&'a [Atom], impl Iterator<Item = Atom>)> + Clone,
    limits: &mut Limits,
) -> Result<Components, Stop> {
    // A rule with several head atoms gets a node, so that its edges are not heads times body atoms.
    let mut hubs = 0;
    limits.each(rules.clone(), |(head, _)| hubs += usize::from(head.len() > 1))?;
    Components::of_edges(atoms + hubs, limits, |add| {
        let mut next_hub = atoms;
        for (head, needs) in rules.clone() {
            let from = match head {
                [] => continue,
                [atom] => atom.index(),
                several => {
                    several.iter().for_each(|atom| add(atom.index(), next_hub as u32));
                    next_hub += 1;
                    next_hub - 1
                }
            };
            needs.for_each(|atom| add(from, atom.index() as u32));
        }
    })
}

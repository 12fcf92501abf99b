//! The graph in which each head atom depends on the positive atoms of its rule's body.

use super::GroundProgram;
use crate::graph::{Components, Lists};
use crate::limits::{Limits, Stop};

impl GroundProgram {
    /// The components of the positive dependencies; the first nodes are the atoms. A negative literal with a
    /// negative weight counts as positive, because its opposite may take its place.
    pub fn positive_components(&self) -> Components {
        Components::new(&Lists::group(self.dependency_nodes(), |add| self.dependencies(add)))
    }

    /// The same under the limits, to whose report it adds the components.
    pub fn positive_components_within(&self, limits: &mut Limits) -> Result<Components, Stop> {
        Components::of_edges(self.dependency_nodes(), limits, |add| self.dependencies(add))
    }

    /// A rule with several head atoms gets a node, so that its edges are not heads times body atoms.
    fn dependency_nodes(&self) -> usize {
        self.atom_count() + self.rules().filter(|rule| rule.head.len() > 1).count()
    }

    fn dependencies(&self, add: &mut dyn FnMut(usize, u32)) {
        let mut next_hub = self.atom_count();
        for rule in self.rules() {
            let from = match rule.head {
                [] => continue,
                [atom] => atom.index(),
                atoms => {
                    atoms.iter().for_each(|atom| add(atom.index(), next_hub as u32));
                    next_hub += 1;
                    next_hub - 1
                }
            };
            for (lit, _) in rule.weighted_body().filter(|&(lit, weight)| !lit.is_negative() || weight < 0) {
                add(from, lit.atom().index() as u32);
            }
        }
    }
}

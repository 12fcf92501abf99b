//! Gives a faithful grounding the externals of the simplified one.
//!
//! An atom is external if it is declared and no rule is left for it. The simplified grounding drops rules that can
//! never apply, as clingo does, and declarations whose conditions cannot hold. A faithful one keeps both, and so would
//! have other externals, and other models.

use std::sync::Arc;

use super::Grounding;
use crate::error::Result;
use crate::ground::{Atom, AtomSet, ExternalValue, Origin, Rule};
use crate::runtime::Limits;
use crate::symbol::{Importer, Symbol};

impl Grounding {
    /// The atom whose value the host sets for an external. It is another one if the external has idle rules.
    pub fn input_of(&self, external: Atom) -> Atom {
        self.incremental.inputs.get(&external).copied().unwrap_or(external)
    }

    pub(super) fn adopt_externals(&mut self, mut simplified: Self, limits: &mut Limits) -> Result<()> {
        let (own, theirs) = (self.program.open_externals(), simplified.program.open_externals());
        let declared = self.declared_externals(limits)?;
        let mut importer = Importer::new(&self.symbols, self.history.shared);
        let program = Arc::make_mut(&mut self.program);
        program.set_origin(Origin::default());
        for (atom, name) in declared {
            limits.tick(20)?;
            let name = importer.symbol(name, &mut simplified.symbols);
            let twin = simplified.literal(simplified.symbols.value(name)).atom();
            let wanted = theirs.binary_search_by_key(&twin, |it| it.0).map(|place| theirs[place].1);
            match (own.binary_search_by_key(&atom, |it| it.0), wanted) {
                (Ok(_), Ok(value)) => program.externals.insert(atom, value),
                (Ok(_), Err(_)) => program.externals.remove(&atom),
                (Err(_), Ok(value)) => {
                    let input = program.new_atom()?;
                    program.add(Rule::new(&[atom], &[input.positive()]).auxiliary())?;
                    program.externals.remove(&atom);
                    program.externals.insert(input, value);
                    self.incremental.inputs.insert(atom, input);
                    let redeclared = self.incremental.redeclared.get(&atom).map(|&step| (input, step));
                    self.incremental.redeclared.extend(redeclared);
                }
                (Err(_), Err(_)) => {}
            }
        }
        Ok(())
    }

    /// The named atoms that are declared external and not released, each with its name.
    fn declared_externals(&mut self, limits: &mut Limits) -> Result<Vec<(Atom, Symbol)>> {
        let (mut is_declared, mut found) = (AtomSet::new(self.program.atom_count()), Vec::new());
        for (&atom, &value) in self.program.externals.iter() {
            is_declared.set(atom, value != ExternalValue::Release);
        }
        for relation in self.store.predicates().map(|id| &self.store[id]) {
            for row in 0..relation.len() {
                limits.tick(1)?;
                if let Some(atom) = relation.state(row).atom().filter(|&atom| is_declared.contains(atom)) {
                    found.push((atom, relation.symbol(relation.tuples.row(row), &mut self.symbols)));
                }
            }
        }
        Ok(found)
    }
}

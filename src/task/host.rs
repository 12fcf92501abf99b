//! What the host adds to one search: propagators and nogoods.

use std::sync::Arc;

use super::Task;
use super::relax::restricted;
use super::repair::Repair;
use crate::engine::{Found, Prepared};
use crate::error::Result;
use crate::ground::Lit;

impl Task {
    /// The program that a repair searches, for the host's propagators to be added to.
    pub fn repair_program_mut(&mut self) -> Option<&mut Arc<Prepared>> {
        self.repair.as_mut().map(Repair::prepared_mut)
    }

    /// Once this fails, all that the task has said since the last call is void.
    pub fn check_hosts(&self) -> Result<()> {
        let searched = self.settled.as_deref().or(self.repair.as_ref().map(Repair::prepared));
        searched.map_or(Ok(()), Prepared::check_hosts)
    }

    /// The atoms that stand for the propagators' minimize terms are unknown to the grounding.
    pub(super) fn without_cost_atoms(&self, found: Found) -> Found {
        match self.settled.as_ref().and_then(|settled| settled.without_hosts()) {
            Some(plain) if plain.program().atom_count() < self.program.atom_count() => {
                Found { atoms: restricted(&found.atoms, plain.program()), ..found }
            }
            _ => found,
        }
    }

    /// From now on only models that do not satisfy all of `nogood` are wanted.
    pub fn add_nogood(&mut self, nogood: &[Lit]) {
        let clause: Vec<Lit> = nogood.iter().map(|&lit| !lit).collect();
        self.hinted = None;
        self.engine.iter_mut().for_each(|engine| engine.add_clause(&clause));
        self.request.clauses.push(clause);
    }
}

//! Grounding in steps, and a solver's way to catch up with its program.

use std::sync::Arc;

use super::term::{self, Expected, Node};
use super::{Program, Solver};
use crate::error::{Error, ErrorKind, Result};
use crate::grounder::parse_term;
use crate::symbol::{Symbol, SymbolTable};

impl Program {
    /// Takes a step: grounds some `#program` parts now, together. Each is the text of a term, such as `step(3)`.
    /// Whatever was added outside of parts and groups since the last step is grounded with them.
    ///
    /// What a step has grounded is never grounded again: its rules do not see atoms of later steps, and naming a part
    /// again with the same arguments only grounds text that was added to it since. A rule for an atom of an earlier
    /// step is an error, unless the atom is a fact or still external.
    pub fn ground(&mut self, parts: &[&str]) -> Result<()> {
        self.step(|symbols| parts.iter().map(|part| parse_term(part, symbols)).collect())
    }

    /// Like [`Program::ground`], for structured terms whose nodes follow each other.
    pub fn ground_from_nodes(&mut self, parts: &[Node<'_>]) -> Result<()> {
        term::validate(parts, Expected::Terms)?;
        self.step(|symbols| Ok(term::intern(symbols, parts.iter().copied())))
    }

    fn step(&mut self, parts: impl FnOnce(&mut SymbolTable) -> Result<Vec<Symbol>>) -> Result<()> {
        // Holding on to it would force a copy.
        let was_settled = self.settled.take_if(|settled| Arc::ptr_eq(settled, &self.snapshot.content)).is_some();
        let stepped = self.supervisor.run(self.snapshot.memory(), |limits, warn| {
            let source = &mut self.snapshot.edit(None).source;
            let parts = parts(&mut source.symbols)?;
            source.push_step(&parts, warn)?;
            self.snapshot
                .take_step(&self.functions, limits, warn)
                .inspect_err(|_| self.snapshot.edit(None).source.pop_step())
        });
        if stepped.is_ok() || was_settled {
            self.settled = Some(self.snapshot.content.clone());
        }
        stepped
    }

    /// Takes back all that was added outside of groups since the last step, or since the start if there was none. That
    /// is the way on after a step has failed because of it.
    pub fn revert(&mut self) {
        let settled = self.settled.clone().unwrap_or_default();
        if !Arc::ptr_eq(&settled, &self.snapshot.content) {
            self.snapshot.go_back_to(settled);
        }
    }

    /// Whether its text has `#include <incmode>.`, and so asks to be solved one step after another. That statement
    /// adds `#external query(t).` to the part `check(t)`; taking the steps is up to the host.
    pub fn is_incremental(&self) -> bool {
        self.snapshot.content.source.is_incremental
    }

    /// Whether it has a query of ASP-Core-2, such as `path(a,X)?`. Its models then show only the atoms that match, and
    /// its solvers default to `enum_mode=cautious`: the last model is the answer.
    pub(crate) fn has_query(&self) -> bool {
        self.snapshot.has_query()
    }

    /// The text of a constant's value, if `#const` or [`Program::define_constant`] has given it one.
    pub fn constant(&self, name: &str) -> Result<Option<String>> {
        self.snapshot.constant(name, &self.functions)
    }
}

impl Solver {
    /// Lets the next step grow `program` in place, so that it needs no spares. Until it is updated the solver has no
    /// program, and until the step is taken the program cannot be reverted.
    #[cfg(feature = "cli")]
    pub(crate) fn let_go_of(&mut self, program: &mut Program) {
        self.end_search();
        self.driver.let_go_of(&mut program.snapshot);
        program.settled = None;
    }

    /// Lets the solver see the program that it was made from as that is now: from here on it has the models that a new
    /// solver would have. It keeps its options, assumptions and externals, and what it has learnt wherever that holds.
    pub fn update(&mut self, program: &Program) -> Result<()> {
        if !Arc::ptr_eq(&self.driver.register, &program.register) {
            return Err(Error::new(
                ErrorKind::Argument,
                "a solver can only update to the program that it was made from",
            ));
        }
        self.end_search();
        self.driver.update(program);
        Ok(())
    }
}

//! From a program's text and given rules to one ground program.

mod constants;

pub(crate) use constants::parse_term;

use std::path::Path;
use std::sync::Arc;

use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::{Given, GroundProgram, Lit, Naming, Show};
use crate::limits::Limits;
use crate::statistics::Statistics;
use crate::symbol::{Symbol, SymbolTable};

/// Receives warnings.
pub(crate) type Warn<'a> = &'a mut dyn FnMut(Diagnostic);

/// Everything that was added to a program. A failed call leaves it meaning what it did before.
#[derive(Clone, Default)]
pub(crate) struct Source {
    pub symbols: SymbolTable,
    pub given: Given,
}

/// Which of a source's groundings is wanted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    /// Keep the rules as written: no fact is taken out of a body, and no rule is left out because of one.
    pub faithful: bool,
    /// An atom and its classical negation together imply every literal, instead of being forbidden.
    pub contradiction_implies_all: bool,
}

impl Source {
    /// Parses and checks text in any supported encoding. `path` is where it came from, if from a file.
    pub fn add_text(
        &mut self,
        _name: &str,
        _path: Option<&Path>,
        _bytes: Vec<u8>,
        _limits: &mut Limits,
        _warn: Warn,
    ) -> Result<()> {
        Err(Error::new(ErrorKind::Unsupported, "this build reads no text"))
    }

    /// Adds facts, each a function symbol with a name.
    pub fn add_facts(&mut self, _facts: &[Symbol]) -> Result<()> {
        Err(Error::new(ErrorKind::Unsupported, "this build reads no text"))
    }

    /// Defines a constant as `-c name=value` does: it overrides `#const`.
    pub fn define_constant(&mut self, _name: &str, _value: &str) -> Result<()> {
        Err(Error::new(ErrorKind::Unsupported, "this build reads no text"))
    }

    pub fn ground(&self, _settings: Settings, _limits: &mut Limits, _warn: Warn) -> Result<Grounding> {
        let mut program = self.given.program().clone();
        for &(atom, term, _) in self.given.names().iter().filter(|name| name.2 == Naming::Host) {
            Arc::make_mut(&mut program).shows.push(Show { term, condition: atom.positive() });
        }
        Ok(Grounding { symbols: self.symbols.clone(), program, given: self.given.clone() })
    }
}

/// A ground program with the names of its atoms. The given atoms keep their numbers, and symbols their meaning.
pub(crate) struct Grounding {
    pub symbols: SymbolTable,
    pub program: Arc<GroundProgram>,
    given: Given,
}

impl Grounding {
    /// The literal behind the atom `name`: [`Lit::TRUE`] may stand for a fact, and [`Lit::FALSE`] for an unknown atom.
    pub fn literal(&self, name: Symbol) -> Lit {
        self.given.find(name).map_or(Lit::FALSE, |atom| atom.positive())
    }

    /// Calls `visit` with every named atom and its literal. It may first have to intern their symbols in `symbols`,
    /// a clone of this grounding's table.
    pub fn for_each_atom(&self, _symbols: &mut SymbolTable, visit: &mut dyn FnMut(Symbol, Lit)) {
        self.given.names().iter().for_each(|&(atom, name, _)| visit(name, atom.positive()));
    }

    /// Adds its figures; among them, under `ground.rules_from.<file>:<line>`, the source rules that made the most.
    pub fn statistics(&self, into: &mut Statistics) {
        into.add("ground.atoms", (self.program.atom_count() - 1) as f64);
        into.add("ground.rules", self.program.rule_count() as f64);
    }

    pub fn memory(&self) -> usize {
        self.symbols.memory() + self.program.memory()
    }
}

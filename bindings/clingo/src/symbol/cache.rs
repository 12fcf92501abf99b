//! The symbols of a grounding's atoms and shown terms, each made once.

use myrmex::multishot::{Grounder, Position, TermId};
use rustc_hash::FxHashMap;

use super::Symbol;
use crate::error::{Error, Result};

#[derive(Default)]
pub struct SymbolCache {
    /// By table and row. No atom is `#inf`, which stands for those that were not yet asked for.
    atoms: Vec<Vec<Symbol>>,
    terms: FxHashMap<TermId, Symbol>,
}

impl SymbolCache {
    #[inline]
    pub fn of_atom(&mut self, grounder: &Grounder, position: Position) -> Result<Symbol> {
        match self.atoms.get(position.table as usize).and_then(|table| table.get(position.row as usize)) {
            Some(&symbol) if symbol != Symbol::INFIMUM => Ok(symbol),
            _ => self.make(grounder, position),
        }
    }

    fn make(&mut self, grounder: &Grounder, position: Position) -> Result<Symbol> {
        let atom = grounder.atom_at(position).ok_or_else(|| Error::logic("the iterator stands at no atom"))?;
        let (symbol, table, row) =
            (Symbol::from_nodes(&mut atom.nodes())?, position.table as usize, position.row as usize);
        self.atoms.resize_with(self.atoms.len().max(table + 1), Vec::new);
        let table = &mut self.atoms[table];
        table.resize(table.len().max(row + 1), Symbol::INFIMUM);
        table[row] = symbol;
        Ok(symbol)
    }

    pub fn of_term(&mut self, grounder: &Grounder, term: TermId) -> Result<Symbol> {
        if let Some(&symbol) = self.terms.get(&term) {
            return Ok(symbol);
        }
        Symbol::from_nodes(&mut grounder.nodes(term)).inspect(|&symbol| _ = self.terms.insert(term, symbol))
    }

    /// For those whose atoms have moved.
    pub fn forget_tables(&mut self, tables: &[u32]) {
        for &table in tables {
            self.atoms.get_mut(table as usize).into_iter().for_each(Vec::clear);
        }
    }
}

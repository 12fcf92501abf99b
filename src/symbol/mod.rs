//! Ground terms, interned in a table that a program owns. Equal terms are equal [`Symbol`]s.

mod arithmetic;
mod import;
mod lookup;
mod names;
mod order;
mod print;
mod size;
mod table;

pub(crate) use arithmetic::{Binary, Comparison, NoValue, Unary};
pub(crate) use import::{Importer, Table, TableSize};
pub(crate) use lookup::{NumberTable, SymbolMap, SymbolSet, narrow};
pub(crate) use names::Name;
pub(crate) use print::{LONGEST_EXCERPT, is_identifier, quoted};
pub(crate) use size::{Size, Sizes};
pub(crate) use table::{Symbol, SymbolTable, Value};

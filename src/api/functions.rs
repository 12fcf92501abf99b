//! The host's functions, which `@name(arguments)` calls while a program is grounded.

use std::fmt;
use std::sync::Arc;

use super::Program;
use super::term::{self, Expected, Node, nodes_of};
use crate::error::{Error, ErrorKind, FunctionError, Result};
use crate::grounder::Function;
use crate::symbol::{Importer, Symbol, SymbolTable, TableSize};

/// One call of a host function.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Call<'a> {
    /// The name after the `@`.
    pub name: &'a str,
    /// The nodes of the arguments, one after another.
    pub arguments: &'a [Node<'a>],
    /// How many terms those are.
    pub argument_count: usize,
}

/// The values of a call. The rule gets an instance for each, and none without any.
#[derive(Default)]
pub struct Values {
    pub(super) symbols: SymbolTable,
    pub(super) terms: Vec<Symbol>,
}

impl Values {
    /// Any number of terms, whose nodes follow each other.
    pub fn of(nodes: &[Node<'_>]) -> Result<Self> {
        let mut values = Self::default();
        values.add(nodes).map(|()| values)
    }

    /// Adds more of them.
    pub fn add(&mut self, nodes: &[Node<'_>]) -> Result<()> {
        term::validate(nodes, Expected::Terms)?;
        self.symbols.check_room()?;
        self.terms.append(&mut term::intern(&mut self.symbols, nodes.iter().copied()));
        Ok(())
    }
}

impl fmt::Debug for Values {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.terms.iter().map(|&term| self.symbols.to_text(term))).finish()
    }
}

impl Program {
    /// Defines the function `@name`, or without a name all that have no definition of their own. Clones and solvers
    /// take the functions along.
    ///
    /// It runs on the thread of whichever call grounds. Within one grounding it is called once for the same arguments.
    pub fn define_function(
        &mut self,
        name: Option<&str>,
        function: impl Fn(&Call<'_>) -> Result<Values, FunctionError> + Send + Sync + 'static,
    ) -> Result<()> {
        self.replace_function(name, Some(host_function(function)))
    }

    /// Removes such a definition.
    pub fn remove_function(&mut self, name: Option<&str>) -> Result<()> {
        self.replace_function(name, None)
    }

    pub(super) fn replace_function(&mut self, name: Option<&str>, function: Option<Function>) -> Result<()> {
        checked_name(name)?;
        self.snapshot.forget_calls();
        Arc::make_mut(&mut self.functions).define(name, function);
        Ok(())
    }
}

pub(crate) fn checked_name(name: Option<&str>) -> Result<Option<&str>> {
    let Some(name) = name.filter(|name| !term::is_identifier(name)) else { return Ok(name) };
    let message = format!("`{name}` cannot name a function: a name starts with a lowercase letter, without the `@`");
    Err(Error::new(ErrorKind::Argument, message))
}

/// The host's function as the grounder calls it.
pub(super) fn host_function(
    function: impl Fn(&Call<'_>) -> Result<Values, FunctionError> + Send + Sync + 'static,
) -> Function {
    Arc::new(move |name, arguments, _, symbols| {
        let nodes: Vec<Node> = arguments.iter().flat_map(|&argument| nodes_of(symbols, argument)).collect();
        let call = Call { name: symbols.text(name), arguments: &nodes, argument_count: arguments.len() };
        let values = function(&call).map_err(|cause| cause.to_string())?;
        let mut importer = Importer::new(&values.symbols, TableSize::default());
        Ok(values.terms.iter().map(|&term| importer.symbol(term, symbols)).collect())
    })
}

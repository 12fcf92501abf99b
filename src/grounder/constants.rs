//! The constants of `#const` and `-c`, and the values of terms without variables.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::functions::{Host, size_of_arguments};
use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Components, Lists};
use crate::symbol::{Name, NoValue, Sizes, Symbol, SymbolTable, Unary, Value};
use crate::syntax::ast::{Node, NodeKind, Term, root};
use crate::syntax::{Fault, Parser, SourceFile, Span};

/// Evaluates the text of one ground term, such as `f(1+2,"a")`.
pub(crate) fn parse_term(text: &str, symbols: &mut SymbolTable) -> Result<Symbol> {
    symbols.check_room()?;
    let value = Parser::new(text, 0, symbols).single_value(false).and_then(|term| {
        Constants::default().evaluate(&term, symbols, None)?.ok_or_else(|| {
            Fault::new(ErrorKind::Semantic, "undefined-operation", root(&term).span, "this term has no value")
        })
    });
    value.map_err(|fault| SourceFile::new("<term>", text).error(fault))
}

/// Of two definitions of a name, the one of the higher rank counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Rank {
    Default,
    Override,
    Host,
}

#[derive(Clone)]
pub(super) struct Definition {
    pub name: Name,
    pub value: Term,
    pub rank: Rank,
    pub file: Arc<SourceFile>,
    pub span: Span,
}

impl Definition {
    pub fn has_call(&self) -> bool {
        self.value.iter().any(|node| matches!(node.kind, NodeKind::Call(..)))
    }

    pub fn error(&self, code: &'static str, message: String, hint: String) -> Error {
        self.file.error(Fault::new(ErrorKind::Semantic, code, self.span, message).hint(hint))
    }
}

/// The values of the constants. A constant whose definition is an undefined operation has none.
#[derive(Clone, Default)]
pub(super) struct Constants {
    values: FxHashMap<Name, Option<Symbol>>,
}

impl Constants {
    pub fn resolve(definitions: &[Definition], symbols: &mut SymbolTable, host: Option<Host>) -> Result<Self> {
        let mut in_force: FxHashMap<Name, usize> = FxHashMap::default();
        for (index, definition) in definitions.iter().enumerate() {
            let best = in_force.entry(definition.name).or_insert(index);
            if definition.rank >= definitions[*best].rank {
                *best = index;
            }
        }
        let mut uses = Lists::default();
        for (index, definition) in definitions.iter().enumerate() {
            let names = names_in(&definition.value, symbols);
            // As in `-c n=n`, a definition's own name is not replaced within it.
            let used = names.iter().filter_map(|name| in_force.get(name)).filter(|&&other| other != index);
            uses.push(used.map(|&other| other as u32));
        }
        let components = Components::new(&uses);
        let mut order: Vec<usize> = in_force.into_values().collect();
        order.sort_unstable_by_key(|&index| (components.of[index], index));
        let mut constants = Self::default();
        for index in order {
            let definition = &definitions[index];
            if components.is_cyclic(index) {
                let message = format!("the constant `{}` is defined through itself", symbols.text(definition.name));
                return Err(definition.error(
                    "cyclic-constant",
                    message,
                    "give one constant of the cycle a value".into(),
                ));
            }
            let value =
                constants.evaluate(&definition.value, symbols, host).map_err(|fault| definition.file.error(fault))?;
            constants.values.insert(definition.name, value);
        }
        Ok(constants)
    }

    /// The constants within an instance of a part. As in clingo, a constant hides a parameter of the same name.
    pub fn with_parameters(&self, parameters: Option<&[(Name, Symbol)]>) -> Cow<'_, Self> {
        let mut constants = Cow::Borrowed(self);
        for &(name, value) in parameters.unwrap_or_default() {
            constants.to_mut().values.entry(name).or_insert(Some(value));
        }
        constants
    }

    pub fn get(&self, name: Name) -> Option<Symbol> {
        *self.values.get(&name)?
    }

    /// Without a host, a call has no value.
    pub fn evaluate(
        &self,
        term: &[Node],
        symbols: &mut SymbolTable,
        host: Option<Host>,
    ) -> Result<Option<Symbol>, Fault> {
        let mut stack: smallvec::SmallVec<[Symbol; 8]> = smallvec::SmallVec::new();
        for node in term {
            let first = stack.len() - node.kind.operands();
            let value = match (node.kind, host) {
                (NodeKind::Symbol(symbol), _) => self.replace(symbol, symbols),
                (NodeKind::Call(name, _), Some(host)) => {
                    call((name, &stack[first..], node.span), symbols, host)?.ok_or(NoValue::Undefined)
                }
                (kind, _) => apply(kind, &stack[first..], symbols),
            };
            stack.truncate(first);
            match value {
                Ok(value) => stack.push(value),
                Err(NoValue::Undefined) => return Ok(None),
                Err(NoValue::Overflow) => return Err(Fault::overflow(node.span, "the value of this term")),
            }
        }
        Ok(stack.pop())
    }

    /// The term with the values of its constants in their places.
    #[inline]
    pub fn replace(&self, symbol: Symbol, symbols: &mut SymbolTable) -> Result<Symbol, NoValue> {
        if self.values.is_empty() || symbol.small_integer().is_some() {
            return Ok(symbol);
        }
        self.replace_within(symbol, symbols)
    }

    /// Likewise for an atom, whose own name is never replaced.
    pub fn replace_in_atom(&self, atom: Symbol, symbols: &mut SymbolTable) -> Result<Symbol, NoValue> {
        if self.values.is_empty() {
            return Ok(atom);
        }
        match symbols.value(atom) {
            Value::Function { arguments, .. } if arguments.iter().all(|it| it.small_integer().is_some()) => Ok(atom),
            _ => self.replace(atom, symbols),
        }
    }

    fn replace_within(&self, symbol: Symbol, symbols: &mut SymbolTable) -> Result<Symbol, NoValue> {
        let mut done: smallvec::SmallVec<[Symbol; 16]> = smallvec::SmallVec::new();
        // Each open term, with the place in `done` of its first argument.
        let mut open: smallvec::SmallVec<[(Symbol, usize); 8]> = smallvec::smallvec![(symbol, 0)];
        while let Some(&(term, first)) = open.last() {
            let value = match symbols.value(term) {
                Value::Function { name, arguments: [], negated } => match self.values.get(&name) {
                    None => term,
                    Some(None) => return Err(NoValue::Undefined),
                    Some(&Some(value)) if negated => symbols.unary(Unary::Minus, value)?,
                    Some(&Some(value)) => value,
                },
                Value::Function { name, arguments, negated } => match arguments.get(done.len() - first) {
                    Some(&next) => {
                        open.push((next, done.len()));
                        continue;
                    }
                    None if arguments == &done[first..] => term,
                    None => symbols.intern(Value::Function { name, arguments: &done[first..], negated }),
                },
                _ => term,
            };
            open.pop();
            done.truncate(first);
            done.push(value);
        }
        Ok(done[0])
    }
}

/// The value of a function or an operator on ground operands.
pub(super) fn apply(kind: NodeKind, operands: &[Symbol], symbols: &mut SymbolTable) -> Result<Symbol, NoValue> {
    match kind {
        NodeKind::Function(name, _) => {
            Ok(symbols.intern(Value::Function { name, arguments: operands, negated: false }))
        }
        NodeKind::Unary(operator) => symbols.unary(operator, operands[0]),
        NodeKind::Binary(operator) => symbols.binary(operands[0], operator, operands[1]),
        _ => Err(NoValue::Undefined),
    }
}

/// The value of a call in the definition of a constant, if it has one.
fn call(
    call: (Name, &[Symbol], Span),
    symbols: &mut SymbolTable,
    (functions, record): Host,
) -> Result<Option<Symbol>, Fault> {
    let ((name, arguments, span), mut values) = (call, Vec::new());
    let too_large = |error: Error| Fault::new(error.kind(), "overflow", span, &error.diagnostics()[0].message);
    size_of_arguments(arguments, symbols, &mut Sizes::default()).map_err(too_large)?;
    record.call(functions, call, None, symbols, &mut values)?;
    if values.len() > 1 {
        let message = format!("`@{}` gives {} values, and a constant has one", symbols.text(name), values.len());
        return Err(Fault::new(ErrorKind::Function, "function-failed", span, message).hint("call it in a rule instead"));
    }
    Ok(values.pop())
}

fn names_in(term: &[Node], symbols: &SymbolTable) -> Vec<Name> {
    let as_symbol = |node: &Node| if let NodeKind::Symbol(symbol) = node.kind { Some(symbol) } else { None };
    let (mut open, mut names): (Vec<Symbol>, _) = (term.iter().filter_map(as_symbol).collect(), Vec::new());
    while let Some(symbol) = open.pop() {
        match symbols.value(symbol) {
            Value::Function { name, arguments: [], .. } => names.push(name),
            Value::Function { arguments, .. } => open.extend(arguments),
            _ => {}
        }
    }
    names
}

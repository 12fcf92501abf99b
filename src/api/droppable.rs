//! The rules that an exported repair may drop. aspif has no place for them, so each travels as a shown term, after all
//! the others: `_myrmex_dropped(Selector, Rule, File, Line, Column, Name, Value, ...)`.

use super::GroundRule;
use super::term::{self, Node, nodes_of};
use crate::ground::Atom;
use crate::symbol::{Symbol, SymbolTable};

const NAME: &str = "_myrmex_dropped";

/// The number of the selector keeps two rules apart that read the same.
pub(super) fn term_of(rule: &GroundRule, selector: Atom, symbols: &mut SymbolTable) -> Symbol {
    let (file, line, column) = rule.place.as_ref().map_or(("", 0, 0), |place| (&place.file, place.line, place.column));
    let fixed = [
        Node::function(NAME, 5 + 2 * rule.variables.len()),
        Node::Integer(selector.index() as i64),
        Node::String(&rule.text),
        Node::String(file),
        Node::Integer(line.into()),
        Node::Integer(column.into()),
    ];
    let variables = rule.variables.iter().flat_map(|(name, value)| [Node::String(name), Node::String(value)]);
    term::intern(symbols, fixed.into_iter().chain(variables))[0]
}

/// The rule that a shown term stands for, if it stands for one.
pub(super) fn rule_of(term: Symbol, symbols: &SymbolTable) -> Option<GroundRule> {
    use Node::{Function, Integer, String};
    let mut nodes = nodes_of(symbols, term);
    nodes.next().filter(|first| matches!(first, Function { name: NAME, .. }))?;
    let nodes: Vec<_> = nodes.collect();
    let [Integer(_), String(text), String(file), Integer(line), Integer(column), ref rest @ ..] = nodes[..] else {
        return None;
    };
    let (line, column) = (line.try_into().ok()?, column.try_into().ok()?);
    let variable = |pair: &[Node]| match *pair {
        [String(name), String(value)] => Some((name.into(), value.into())),
        _ => None,
    };
    let variables = rest.chunks(2).map(variable).collect::<Option<_>>()?;
    Some(GroundRule::new(text.into(), file, line, column, variables))
}

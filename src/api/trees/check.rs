//! Sees that a host's tree is a statement of the language, so that its text can mean nothing else.

use super::Dialect;
use super::forest::{Forest, TreeId, Value};
use super::shapes::{Kind, Role, Sort, Spelling};
use super::terms::TermReader;
use crate::api::Node;
use crate::api::term::{Expected, is_identifier, validate};
use crate::error::Result;
use crate::ground::theory::is_operator_byte;
use crate::grounder::shortened;

pub(super) fn check_statement<'a>(reader: &TermReader<'a>, statement: Value<'a>, dialect: Dialect) -> Result<()> {
    let forest = &reader.forest;
    for id in forest.ids() {
        let (kind, attributes) = forest.get(id);
        for (&value, &(attribute, sort)) in attributes.iter().zip(kind.attributes()) {
            let (values, each) = match sort {
                Sort::Trees(_) | Sort::Texts(_) => (forest.items(value), "each of "),
                _ => (std::slice::from_ref(&value), ""),
            };
            if let Some((wrong, why)) =
                values.iter().find_map(|&value| Some((value, objection(forest, value, sort, dialect)?)))
            {
                let id = if let Value::Tree(subtree) = wrong { subtree } else { id };
                return Err(reader.fault(id, &format!("{each}the `{attribute}` of `{}` must be {why}", kind.name())));
            }
        }
        if let Some(message) = own_objection(forest, id, dialect) {
            return Err(reader.fault(id, message));
        }
    }
    match (statement, objection(forest, statement, Sort::Tree(Role::Statement), dialect)) {
        (Value::Tree(id), Some(why)) => Err(reader.fault(id, &format!("what is added must be {why}"))),
        _ => Ok(()),
    }
}

/// What the value should have been, and what it is.
fn objection<'a>(forest: &Forest<'a>, value: Value<'a>, sort: Sort, dialect: Dialect) -> Option<String> {
    match (sort, value) {
        (Sort::Tree(role) | Sort::Trees(role) | Sort::Optional(role), Value::Tree(id)) if !fits(forest, id, role) => {
            Some(format!("{}, but it is `{}`", describe(role), forest.get(id).0.name()))
        }
        (Sort::Text(spelling) | Sort::Texts(spelling), Value::Text(text)) => {
            let wanted = match spelling {
                Spelling::Any => return None,
                Spelling::NameOrEmpty if text.is_empty() => return None,
                Spelling::Name | Spelling::NameOrEmpty if is_name(text, dialect) => return None,
                Spelling::Operator => (!is_operator(text)).then_some("an operator"),
                _ => (!is_name(text, Dialect::Myrmex)).then_some("a name that starts with a lowercase letter"),
            };
            wanted.map(|wanted| format!("{wanted}, but it is {:?}", shortened(text)))
        }
        (Sort::Number, Value::Number(number)) => {
            u32::try_from(number).is_err().then(|| format!("from 0 to {}, but it is {number}", u32::MAX))
        }
        (Sort::Symbol, Value::Symbol(nodes))
            if dialect == Dialect::Myrmex || nodes.iter().any(|node| matches!(node, Node::Verbatim(_))) =>
        {
            let error = validate(nodes, Expected::OneTerm).err()?;
            Some(format!("a term, but its {}", error.diagnostics()[0].message))
        }
        _ => None,
    }
}

/// What the table of shapes cannot say.
fn own_objection(forest: &Forest, id: TreeId, dialect: Dialect) -> Option<&'static str> {
    let has_no_operator = |&element| forest.tree(element).is_some_and(|(_, parts)| forest.items(parts[0]).is_empty());
    Some(match forest.get(id) {
        (Kind::Variable, [_, Value::Text("")]) => "a `variable` must have a name",
        (Kind::Function, [_, Value::Text(""), _, external]) if external.is_true() => {
            "an external `function` must have a name"
        }
        (Kind::Comparison, &[_, guards]) if forest.items(guards).is_empty() => "a `comparison` must have a guard",
        (Kind::TheoryFunction, &[_, Value::Text(name), arguments])
            if !(is_name(name, dialect) || is_operator(name) && matches!(forest.items(arguments).len(), 1 | 2)) =>
        {
            "a `theory_function` must have a name, or be an operator with one or two arguments"
        }
        (Kind::TheoryUnparsedTerm, &[_, elements])
            if forest.items(elements).split_first().is_none_or(|(_, rest)| rest.iter().any(has_no_operator)) =>
        {
            "a `theory_unparsed_term` must have an element, and each after the first an operator"
        }
        (Kind::Script, [_, _, code]) if code.text().contains("#end") => "the code of a `script` cannot hold `#end`",
        _ => return None,
    })
}

fn fits(forest: &Forest, id: TreeId, role: Role) -> bool {
    use Kind::*;
    let (kind, attributes) = forest.get(id);
    let is_simple = || {
        kind == Literal && matches!(forest.tree(attributes[2]), Some((BooleanConstant | SymbolicAtom | Comparison, _)))
    };
    match role {
        Role::Exactly(wanted) => kind == wanted,
        Role::Term => {
            matches!(kind, Variable | SymbolicTerm | UnaryOperation | BinaryOperation | Interval | Function | Pool)
        }
        Role::Predicate => names_an_atom(forest, Value::Tree(id)),
        Role::TheoryTerm => {
            matches!(kind, Variable | SymbolicTerm | TheorySequence | TheoryFunction | TheoryUnparsedTerm)
        }
        Role::Atom => {
            matches!(kind, BooleanConstant | SymbolicAtom | Comparison | Aggregate | BodyAggregate | TheoryAtom)
        }
        Role::SimpleLiteral => is_simple(),
        Role::BodyLiteral => matches!(kind, Literal | ConditionalLiteral),
        Role::Head => is_simple() || matches!(kind, Disjunction | Aggregate | HeadAggregate | TheoryAtom),
        Role::Statement => kind.is_statement(),
    }
}

fn describe(role: Role) -> String {
    String::from(match role {
        Role::Exactly(kind) => return format!("`{}`", kind.name()),
        Role::Term => "a term",
        Role::Predicate => "a function with a name, or its negation, or a pool of such",
        Role::TheoryTerm => "a theory term",
        Role::Atom => {
            "`symbolic_atom`, `comparison`, `boolean_constant`, `aggregate`, `body_aggregate` or `theory_atom`"
        }
        Role::SimpleLiteral => "the `literal` of a `symbolic_atom`, a `comparison` or a `boolean_constant`",
        Role::BodyLiteral => "`literal` or `conditional_literal`",
        Role::Head => "`disjunction`, `aggregate`, `head_aggregate`, `theory_atom`, or a `literal` of none of those",
        Role::Statement => "a statement",
    })
}

fn names_an_atom<'a>(forest: &Forest<'a>, term: Value<'a>) -> bool {
    let (mut next, mut waiting) = (Some(term), Vec::new());
    while let Some(term) = next {
        match forest.tree(forest.unsigned(term).0) {
            Some((Kind::Function, [_, name, _, external])) if !name.text().is_empty() && !external.is_true() => {}
            Some((Kind::SymbolicTerm, [_, symbol])) if matches!(symbol.root(), Some(Node::Function { name, .. }) if !name.is_empty()) =>
                {}
            Some((Kind::Pool, &[_, alternatives])) => waiting.extend_from_slice(forest.items(alternatives)),
            _ => return false,
        }
        next = waiting.pop();
    }
    true
}

fn is_name(text: &str, dialect: Dialect) -> bool {
    if dialect == Dialect::Clingo { !text.is_empty() } else { is_identifier(text) && text != "not" }
}

/// Whether the parser would read it as one operator.
pub(super) fn is_operator(text: &str) -> bool {
    text == "not" || text.bytes().all(is_operator_byte) && !matches!(text, "" | "." | ":" | ";" | ":-")
}

/// Whether an atom has a pool that no text can say, such as one of `p(1)` and `q(2)`.
pub(super) fn pools_predicates(forest: &Forest) -> bool {
    forest.ids().any(|id| match forest.get(id) {
        (Kind::SymbolicAtom, &[term]) | (Kind::TheoryAtom, &[_, term, ..]) => {
            matches!(forest.tree(forest.unsigned(term).0), Some((Kind::Pool, &[_, all])) if !forest.pools_arguments(all))
        }
        _ => false,
    })
}

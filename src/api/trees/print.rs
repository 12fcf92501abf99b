//! Trees as text. For a tree that is to be added, it also notes which text stands for which place.

use std::fmt::Write;

use super::Dialect;
use super::check::is_operator;
use super::forest::{Forest, TreeId, Value};
use super::shapes::Kind;
use crate::api::Node;
use crate::api::term::intern;
use crate::symbol::SymbolTable;
use crate::syntax::{Location, Span, escaped_name, escaped_variable};

/// What is yet to be written.
#[derive(Clone, Copy)]
enum Piece<'a> {
    Value(Value<'a>),
    /// Of a function, a constant, a predicate or a part.
    Name(Value<'a>),
    /// A list, with what stands before it unless it is empty, and what stands between its items.
    List(&'static str, Value<'a>, &'static str),
    /// The end of the tree with this place among the locations.
    End(usize),
}

impl<'a> From<Value<'a>> for Piece<'a> {
    fn from(value: Value<'a>) -> Self {
        Self::Value(value)
    }
}

impl<'a> From<&'a str> for Piece<'a> {
    fn from(text: &'a str) -> Self {
        Self::Value(Value::Text(text))
    }
}

macro_rules! put {
    ($printer:expr, $($piece:expr),+) => {
        $printer.pieces.extend([$(Piece::from($piece)),+])
    };
}

pub(super) struct Printer<'a> {
    pub text: String,
    /// It is kept only for trees that are to be added.
    pub locations: Option<Vec<(Span, Location<&'a str>)>>,
    dialect: Dialect,
    /// The next one is the last, except while a tree puts its own.
    pieces: Vec<Piece<'a>>,
    symbols: Option<SymbolTable>,
}

impl<'a> Printer<'a> {
    pub fn new(dialect: Dialect) -> Self {
        Self { text: String::new(), locations: None, dialect, pieces: Vec::with_capacity(32), symbols: None }
    }

    pub fn print(&mut self, forest: &Forest<'a>, tree: Value<'a>) {
        self.pieces.push(tree.into());
        while let Some(piece) = self.pieces.pop() {
            let before = self.pieces.len();
            match piece {
                Piece::Value(Value::Tree(id)) => {
                    let end = self.locations.as_mut().zip(forest.place(Value::Tree(id))).map(|(locations, place)| {
                        locations.push((Span { start: self.text.len() as u32, end: 0 }, place));
                        Piece::End(locations.len() - 1)
                    });
                    self.tree(forest, id);
                    self.pieces.extend(end);
                }
                Piece::Value(Value::Number(number)) => drop(write!(self.text, "{number}")),
                Piece::Value(Value::Leaf(node)) => self.symbol(&[node]),
                Piece::Value(Value::Symbol(nodes)) => self.symbol(nodes),
                Piece::Value(value) => self.text.push_str(value.text()),
                Piece::Name(name) => self.name(name.text()),
                Piece::List(opener, list, separator) => {
                    for (index, &item) in forest.items(list).iter().enumerate() {
                        put!(self, if index == 0 { opener } else { separator }, item);
                    }
                }
                Piece::End(index) => {
                    self.locations.iter_mut().for_each(|locations| locations[index].0.end = self.text.len() as u32);
                }
            }
            self.pieces[before..].reverse();
        }
    }

    fn symbol(&mut self, nodes: &[Node<'a>]) {
        match nodes {
            [Node::Integer(number)] => drop(write!(self.text, "{number}")),
            [Node::Function { name, negated: false, .. }] if !name.is_empty() => self.name(name),
            _ => {
                let spelling = |node: &Node<'a>| match *node {
                    Node::Function { name, .. } if self.is_for_parser() => escaped_name(name),
                    other => other.text().into(),
                };
                let (texts, symbols) =
                    (Vec::from_iter(nodes.iter().map(spelling)), self.symbols.get_or_insert_default());
                let symbol = intern(symbols, nodes.iter().zip(&texts).map(|(node, text)| node.with_text(text)))[0];
                symbols.print(symbol, &mut self.text);
            }
        }
    }

    fn name(&mut self, name: &str) {
        self.text.push_str(&if self.is_for_parser() { escaped_name(name) } else { name.into() });
    }

    fn is_for_parser(&self) -> bool {
        self.locations.is_some()
    }

    /// clingo's own text loses the meaning of a few trees.
    fn is_exact(&self) -> bool {
        self.dialect == Dialect::Myrmex
    }

    fn tree(&mut self, forest: &Forest<'a>, id: TreeId) {
        use Piece::List;
        let is_empty = |list| forest.items(list).is_empty();
        match forest.get(id) {
            (Kind::Variable, [_, name]) if self.is_for_parser() => self.text.push_str(&escaped_variable(name.text())),
            (Kind::Id, &[_, name]) => put!(self, Piece::Name(name)),
            (Kind::Variable | Kind::SymbolicTerm | Kind::Comment, &[_, value, ..])
            | (Kind::BooleanConstant, &[value]) => {
                put!(self, value);
            }
            (Kind::UnaryOperation, &[_, operator, argument]) => {
                put!(self, operator, argument, if operator.text() == "|" { "|" } else { "" });
            }
            (Kind::BinaryOperation, &[_, operator, left, right]) => put!(self, "(", left, operator, right, ")"),
            (Kind::Interval, &[_, left, right]) => put!(self, "(", left, "..", right, ")"),
            (Kind::Function, _) => self.functions(forest, &[Value::Tree(id)]),
            (Kind::Pool, &[_, alternatives]) => match forest.items(alternatives) {
                [] => put!(self, if self.is_exact() { "(1..0)" } else { "(1/0)()" }),
                &[only] => put!(self, only),
                all if forest.pools_arguments(alternatives) => self.functions(forest, all),
                _ => put!(self, List("(", alternatives, ";"), ")"),
            },
            (Kind::SymbolicAtom, &[term]) => self.atom(forest, term),
            (Kind::Comparison, &[term, guards]) => put!(self, term, List("", guards, "")),
            (Kind::Guard, &[comparison, term]) => put!(self, " ", comparison, " ", term),
            (Kind::Literal, &[_, sign, atom]) => put!(self, sign, atom),
            (Kind::ConditionalLiteral, &[_, literal, condition]) => put!(self, literal, List(": ", condition, ", ")),
            (Kind::Disjunction, &[_, elements]) if self.is_exact() && is_empty(elements) => put!(self, "#false"),
            (Kind::Disjunction, &[_, elements]) => put!(self, List("", elements, "; ")),
            (Kind::Aggregate, &[_, left, elements, right]) => {
                self.aggregate(forest, [left, Value::None, elements, right])
            }
            (Kind::BodyAggregate | Kind::HeadAggregate, &[_, left, function, elements, right]) => {
                self.aggregate(forest, [left, function, elements, right]);
            }
            (kind @ (Kind::BodyAggregateElement | Kind::TheoryAtomElement), &[terms, condition]) => {
                // Without a space, the colon and the next `;` would be one theory operator.
                let alone = if kind == Kind::TheoryAtomElement { ": " } else { ":" };
                let colon = if self.is_exact() && is_empty(terms) && is_empty(condition) { alone } else { "" };
                put!(self, List("", terms, ","), List(": ", condition, ", "), colon);
            }
            (Kind::HeadAggregateElement, &[terms, condition]) => put!(self, List("", terms, ","), ": ", condition),
            (kind, attributes) if kind.is_statement() => self.statement(forest, kind, attributes),
            (kind, attributes) => self.theory(forest, kind, attributes),
        }
    }

    /// A function, or several that differ only in their arguments.
    fn functions(&mut self, forest: &Forest<'a>, functions: &[Value<'a>]) {
        for (index, &function) in functions.iter().enumerate() {
            let Some((_, &[_, name, arguments, external])) = forest.tree(function) else { continue };
            let (count, is_tuple) = (forest.items(arguments).len(), name.text().is_empty());
            if index == 0 {
                put!(self, if external.is_true() { "@" } else { "" }, Piece::Name(name));
            }
            if count == 0 && functions.len() == 1 && !is_tuple {
                return;
            }
            let comma = if is_tuple && count == 1 { "," } else { "" };
            put!(self, if index == 0 { "(" } else { ";" }, Piece::List("", arguments, ","), comma);
        }
        put!(self, ")");
    }

    /// An atom can be written with one minus sign at most.
    fn atom(&mut self, forest: &Forest<'a>, term: Value<'a>) {
        let (unsigned, is_negated) = forest.unsigned(term);
        match forest.tree(unsigned) {
            _ if !self.is_exact() => put!(self, term),
            Some((
                Kind::SymbolicTerm,
                &[_, Value::Symbol(&[Node::Function { name, arity, negated: true }, ref rest @ ..])],
            )) if is_negated => {
                self.symbol(&[&[Node::function(name, arity)], rest].concat());
            }
            _ => put!(self, if is_negated { "-" } else { "" }, unsigned),
        }
    }

    fn aggregate(&mut self, forest: &Forest<'a>, [left, function, elements, right]: [Value<'a>; 4]) {
        match forest.tree(left) {
            Some((Kind::Guard, &[comparison, term])) => put!(self, term, " ", comparison, " "),
            _ => put!(self, left),
        }
        let brace = if function == Value::None { "{" } else { " {" };
        put!(self, function, brace, Piece::List(" ", elements, "; "), " }", right);
    }

    fn body(&mut self, forest: &Forest<'a>, mut separator: &'static str, body: Value<'a>) {
        for &literal in forest.items(body) {
            put!(self, separator, literal);
            separator = match forest.tree(literal) {
                _ if !self.is_exact() => "; ",
                Some((Kind::ConditionalLiteral, &[.., condition])) => {
                    put!(self, if forest.items(condition).is_empty() { ":" } else { "" });
                    "; "
                }
                _ => ", ",
            };
        }
        put!(self, ".");
    }

    fn statement(&mut self, forest: &Forest<'a>, kind: Kind, attributes: &[Value<'a>]) {
        let sign = |positive: Value| if positive.is_true() { "" } else { "-" };
        match (kind, &attributes[1..]) {
            (Kind::Rule, &[head, body]) if self.is_exact() && is_false(forest, head) => {
                put!(self, ":-");
                self.body(forest, " ", body);
            }
            (Kind::Rule, &[head, body]) => {
                put!(self, head);
                self.body(forest, " :- ", body);
            }
            (Kind::Definition, &[name, value, is_default]) => {
                put!(
                    self,
                    "#const ",
                    Piece::Name(name),
                    " = ",
                    value,
                    if is_default.is_true() { "." } else { ". [override]" }
                );
            }
            (Kind::ShowSignature, [Value::Text(""), ..]) => put!(self, "#show."),
            (Kind::ShowSignature, &[name, arity, positive]) => {
                put!(self, "#show ", sign(positive), Piece::Name(name), "/", arity, ".")
            }
            (Kind::ProjectSignature, &[name, arity, positive]) => {
                put!(self, "#project ", sign(positive), Piece::Name(name), "/", arity, ".");
            }
            (Kind::Defined, &[name, arity, positive]) => {
                put!(self, "#defined ", sign(positive), Piece::Name(name), "/", arity, ".")
            }
            (Kind::ShowTerm | Kind::ProjectAtom, &[term, body]) => {
                put!(self, if kind == Kind::ShowTerm { "#show " } else { "#project " }, term);
                self.body(forest, " : ", body);
            }
            (Kind::Minimize, &[weight, priority, terms, body]) => {
                put!(self, ":~ ");
                self.body(forest, "", body);
                put!(self, " [", weight, "@", priority, Piece::List(",", terms, ","), "]");
            }
            (Kind::Script, &[language, code]) => put!(self, "#script (", language, ")", code, "#end."),
            (Kind::Program, &[name, parameters]) => {
                let end = if forest.items(parameters).is_empty() { "." } else { ")." };
                put!(self, "#program ", Piece::Name(name), Piece::List("(", parameters, ", "), end);
            }
            (Kind::External, &[atom, body, value]) => {
                put!(self, "#external ", atom);
                self.body(forest, " : ", body);
                put!(self, " [", value, "]");
            }
            (Kind::Edge, &[from, to, body]) => {
                put!(self, "#edge (", from, ",", to, ")");
                self.body(forest, " : ", body);
            }
            (Kind::Heuristic, &[atom, body, bias, priority, modifier]) => {
                put!(self, "#heuristic ", atom);
                self.body(forest, " : ", body);
                put!(self, " [", bias, "@", priority, ",", modifier, "]");
            }
            (Kind::TheoryDefinition, &[name, terms, atoms]) => {
                put!(self, "#theory ", name, " {");
                for (index, &definition) in forest.items(terms).iter().chain(forest.items(atoms)).enumerate() {
                    put!(self, if index == 0 { "\n  " } else { ";\n  " });
                    match forest.tree(definition) {
                        Some((Kind::TheoryTermDefinition, &[_, name, operators])) => {
                            put!(self, name, " {\n    ", Piece::List("", operators, ";\n    "), "\n  }");
                        }
                        _ => put!(self, definition),
                    }
                }
                put!(self, "\n}.");
            }
            (Kind::Incremental, []) => put!(self, "#include <incmode>."),
            (Kind::Query, &[atom]) => put!(self, atom, "?"),
            _ => unreachable!("the table of shapes has no other statement"),
        }
    }

    fn theory(&mut self, forest: &Forest<'a>, kind: Kind, attributes: &[Value<'a>]) {
        use Piece::List;
        match (kind, attributes) {
            (Kind::TheorySequence, &[_, brackets, terms]) => {
                let (opener, closer) = brackets.text().split_at(1);
                let comma = if opener == "(" && forest.items(terms).len() == 1 { "," } else { "" };
                put!(self, opener, List("", terms, ","), comma, closer);
            }
            (Kind::TheoryFunction, &[_, name, arguments]) => {
                match (forest.items(arguments), self.is_exact() && is_operator(name.text())) {
                    (&[only], true) => put!(self, "(", name, " ", only, ")"),
                    (&[left, right], true) => put!(self, "(", left, " ", name, " ", right, ")"),
                    ([], _) => put!(self, Piece::Name(name)),
                    _ => put!(self, Piece::Name(name), List("(", arguments, ","), ")"),
                }
            }
            (Kind::TheoryUnparsedTermElement, &[operators, term]) => {
                put!(self, List("", operators, " "), if forest.items(operators).is_empty() { "" } else { " " }, term);
            }
            (Kind::TheoryUnparsedTerm, &[_, elements]) => match forest.items(elements) {
                &[only] if forest.tree(only).is_some_and(|(_, parts)| forest.items(parts[0]).is_empty()) => {
                    put!(self, only)
                }
                _ => put!(self, "(", List("", elements, " "), ")"),
            },
            (Kind::TheoryGuard, &[operator, term]) => put!(self, operator, " ", term),
            (Kind::TheoryAtom, &[_, term, elements, guard]) => {
                put!(
                    self,
                    "&",
                    term,
                    " {",
                    List(" ", elements, "; "),
                    if guard == Value::None { " }" } else { " } " },
                    guard
                );
            }
            (Kind::TheoryOperatorDefinition, &[_, name, priority, operator_type]) => {
                put!(self, name, " : ", priority, ", ", operator_type);
            }
            (Kind::TheoryTermDefinition, &[_, name, operators]) => {
                let separator = if self.is_exact() { ";\n  " } else { ";\n" };
                put!(self, name, " {\n  ", List("", operators, separator), "\n}");
            }
            (Kind::TheoryGuardDefinition, &[operators, term]) => {
                put!(self, "{", List(" ", operators, ", "), " }, ", term)
            }
            (Kind::TheoryAtomDefinition, &[_, atom_type, name, arity, term, guard]) => {
                put!(
                    self,
                    "&",
                    Piece::Name(name),
                    "/",
                    arity,
                    ": ",
                    term,
                    ", ",
                    guard,
                    if guard == Value::None { "" } else { ", " }
                );
                put!(self, atom_type);
            }
            _ => unreachable!("the table of shapes has no other kind"),
        }
    }
}

/// Whether a head is that of a constraint.
fn is_false<'a>(forest: &Forest<'a>, head: Value<'a>) -> bool {
    let Some((Kind::Literal, &[_, sign, atom])) = forest.tree(head) else { return false };
    sign.text().is_empty() && forest.tree(atom) == Some((Kind::BooleanConstant, &[Value::flag(false)]))
}

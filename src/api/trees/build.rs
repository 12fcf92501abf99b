//! Builds the trees of a statement from the parser's marks. Their places are clingo's.

use smallvec::SmallVec;

use super::Dialect;
use super::forest::{Forest, Value};
use super::positions::Positions;
use super::shapes::{BINARY, COMMENT_TYPES, COMPARISONS, FUNCTIONS, Kind, SIGNS, UNARY};
use crate::api::Node;
use crate::api::term::nodes_of;
use crate::symbol::{Comparison, Name, SymbolTable, Unary};
use crate::syntax::ast::{Declaration, Directive, Head, NodeKind, Statement};
use crate::syntax::{Mark, SourceFile, Span, token_after};

/// A construct that waits for the one around it.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    pub mark: Mark,
    /// With the parentheses around it.
    pub span: Span,
    pub value: Value<'a>,
}

pub(super) type Parts<'a> = SmallVec<[Part<'a>; 4]>;

pub(super) struct Builder<'a> {
    pub forest: Forest<'a>,
    /// Each with the offset before which comments come earlier than it.
    pub statements: SmallVec<[(u32, Value<'a>); 1]>,
    pub file: &'a SourceFile,
    positions: &'a Positions,
    symbols: &'a SymbolTable,
    dialect: Dialect,
    parts: SmallVec<[Part<'a>; 8]>,
    is_constant: bool,
    /// Where the first element of `#minimize` starts.
    first_cost: Option<u32>,
}

impl<'a> Builder<'a> {
    pub fn new(file: &'a SourceFile, positions: &'a Positions, symbols: &'a SymbolTable, dialect: Dialect) -> Self {
        let (forest, statements, parts) = (Forest::new(), SmallVec::new(), SmallVec::new());
        Self { forest, statements, file, positions, symbols, dialect, parts, is_constant: false, first_cost: None }
    }

    pub fn place(&self, span: Span) -> Value<'a> {
        Value::Place(self.positions.location(self.file, span))
    }

    pub fn text(&self, span: Span) -> Value<'a> {
        Value::Text(span.of(&self.file.text))
    }

    pub fn name(&self, name: Name) -> Value<'a> {
        Value::Text(self.symbols.text(name))
    }

    pub fn list(&mut self, parts: &[Part<'a>]) -> Value<'a> {
        self.forest.add_list(parts.iter().map(|part| part.value))
    }

    pub fn comment(&mut self, span: Span) -> Value<'a> {
        let comment_type = &COMMENT_TYPES[usize::from(span.of(&self.file.text).starts_with("%*"))];
        self.forest.add(Kind::Comment, &[self.place(span), self.text(span), Value::Word(comment_type)])
    }

    pub fn base(&mut self) -> Value<'a> {
        self.forest.add(Kind::Program, &[self.place(Span::default()), Value::Text("base"), Value::EMPTY_LIST])
    }

    /// Adds the trees of the statement at `span` to `statements`.
    pub fn statement(&mut self, statement: &Statement, span: Span, marks: &[(Mark, Span)]) {
        self.is_constant = matches!(statement, Statement::Constant { .. });
        marks.iter().for_each(|&(mark, span)| self.reduce(mark, span));
        let (parts, place) = (std::mem::take(&mut self.parts), self.place(span));
        let tree = match *statement {
            Statement::Rule(ref rule) => match rule.head {
                Head::Directive { kind, .. } => self.directive(kind, span, &parts),
                _ => {
                    let head = if parts.len() > 1 { parts[0].value } else { self.boolean(place, false) };
                    self.forest.add(Kind::Rule, &[place, head, parts[parts.len() - 1].value])
                }
            },
            // The elements of `#minimize` are there already, and have left one part.
            Statement::Rules(_) => {
                for pair in parts.chunks_exact(2) {
                    let edge = [place, pair[0].value, pair[1].value, parts[parts.len() - 1].value];
                    self.statements.push((span.end, self.forest.add(Kind::Edge, &edge)));
                }
                return;
            }
            Statement::Declare(declaration, signature, _) => {
                let kind = match declaration {
                    Declaration::Show => Kind::ShowSignature,
                    Declaration::Project => Kind::ProjectSignature,
                    Declaration::Defined => Kind::Defined,
                };
                let (arity, positive) = (Value::Number(signature.arity.into()), Value::flag(!signature.negated));
                self.forest.add(kind, &[place, self.name(signature.name), arity, positive])
            }
            Statement::ShowNothing => {
                self.forest.add(Kind::ShowSignature, &[place, Value::Text(""), Value::Number(0), Value::flag(true)])
            }
            Statement::Constant { name, overrides, .. } => {
                self.forest.add(Kind::Definition, &[place, self.name(name), parts[0].value, Value::flag(!overrides)])
            }
            Statement::Program { name, .. } => {
                let parameters = self.list(&parts);
                self.forest.add(Kind::Program, &[place, self.name(name), parameters])
            }
            Statement::Theory(_) => self.theory_definition(place, &parts),
            Statement::Script(script) => {
                self.forest.add(Kind::Script, &[place, self.text(script.language), self.text(script.code)])
            }
            Statement::Incremental(_) if self.dialect == Dialect::Myrmex => {
                self.forest.add(Kind::Incremental, &[place])
            }
            Statement::Incremental(_) | Statement::Include(..) => return,
        };
        self.statements.push((span.end, tree));
    }

    fn directive(&mut self, kind: Directive, span: Span, parts: &[Part<'a>]) -> Value<'a> {
        let (place, first) = (self.place(span), parts[0]);
        match kind {
            Directive::Minimize => {
                let ([weight, priority], terms) = (self.weight(parts[1], parts[1].span), self.list(&parts[2..]));
                self.forest.add(Kind::Minimize, &[place, weight, priority, terms, first.value])
            }
            Directive::Show => self.forest.add(Kind::ShowTerm, &[place, first.value, parts[1].value]),
            Directive::External => {
                let default = || [place, Value::Leaf(Node::function("false", 0))];
                let value = parts.get(2).map_or_else(|| self.forest.add(Kind::SymbolicTerm, &default()), |it| it.value);
                let atom = self.atom(first);
                self.forest.add(Kind::External, &[place, atom, parts[1].value, value])
            }
            Directive::Project => {
                let atom = self.atom(first);
                self.forest.add(Kind::ProjectAtom, &[place, atom, parts[1].value])
            }
            Directive::Heuristic => {
                let (atom, [bias, priority]) = (self.atom(first), self.weight(parts[2], span));
                self.forest.add(Kind::Heuristic, &[place, atom, parts[1].value, bias, priority, parts[3].value])
            }
            Directive::Query => {
                let atom = self.forest.tree(first.value).map_or(Value::None, |(_, literal)| literal[2]);
                self.forest.add(Kind::Query, &[place, atom])
            }
            Directive::Edge => unreachable!("edges come as several rules"),
        }
    }

    /// Replaces the parts of a construct with the whole.
    fn reduce(&mut self, mark: Mark, span: Span) {
        let count = match mark {
            Mark::Term(kind) => kind.operands(),
            Mark::Alternative { terms: count, .. } | Mark::Brackets { alternatives: count, .. } => count as usize,
            _ => self.parts.iter().rev().take_while(|part| part.span.start >= span.start).count(),
        };
        let parts: Parts = self.parts.drain(self.parts.len() - count..).collect();
        let value = match mark {
            Mark::Term(kind) => self.term(kind, span, &parts),
            Mark::Alternative { .. } | Mark::List | Mark::Weight => self.list(&parts),
            Mark::Brackets { name, is_call, .. } => self.brackets(name, is_call, span, &parts),
            Mark::Name => self.forest.add(Kind::Id, &[self.place(span), self.text(span)]),
            Mark::Sign(_) | Mark::Comparison(_) | Mark::Boolean(_) => Value::None,
            Mark::Literal => self.literal(span, &parts),
            Mark::Conditional => self.conditional(span, &parts),
            Mark::Disjunction if parts.len() == 1 => parts[0].value,
            Mark::Disjunction => {
                let elements = parts.chunk_by(|_, next| matches!(next.mark, Mark::List));
                let elements: Vec<_> = elements.map(|element| self.conditional(element[0].span, element)).collect();
                let elements = self.forest.add_list(elements);
                self.forest.add(Kind::Disjunction, &[self.place(span), elements])
            }
            Mark::Element { has_tuple, in_head } => self.element(has_tuple, in_head, &parts),
            Mark::Aggregate { function, in_head } => {
                let function = function.map(|function| Value::Word(&FUNCTIONS[function as usize]));
                self.aggregate(function, in_head, span, &parts)
            }
            Mark::Theory(mark) => self.theory(mark, span, &parts),
            Mark::Cost { maximize } => return self.cost(maximize, span, &parts),
        };
        self.parts.push(Part { mark, span, value });
    }

    fn term(&mut self, kind: NodeKind, span: Span, operands: &[Part<'a>]) -> Value<'a> {
        let (place, operand) = (self.place(span), |index: usize| operands[index].value);
        let leaf = match kind {
            NodeKind::Symbol(symbol) => nodes_of(self.symbols, symbol).next().expect("a term has a node"),
            NodeKind::Function(name, _) => Node::function(self.symbols.text(name), 0),
            NodeKind::Variable(_) | NodeKind::Anonymous => {
                return self.forest.add(Kind::Variable, &[place, self.text(span)]);
            }
            NodeKind::Call(name, _) => {
                return self
                    .forest
                    .add(Kind::Function, &[place, self.name(name), Value::EMPTY_LIST, Value::flag(true)]);
            }
            NodeKind::Unary(operator) => {
                let operator = Value::word(UNARY, if operator == Unary::Minus { "-" } else { "~" });
                return self.forest.add(Kind::UnaryOperation, &[place, operator, operand(0)]);
            }
            NodeKind::Binary(_) => {
                let operator =
                    Value::word(BINARY, token_after(&self.file.text, operands[0].span.end).of(&self.file.text));
                return self.forest.add(Kind::BinaryOperation, &[place, operator, operand(0), operand(1)]);
            }
            NodeKind::Interval => return self.forest.add(Kind::Interval, &[place, operand(0), operand(1)]),
            NodeKind::Pool(_) => unreachable!("a pool has brackets"),
        };
        self.forest.add(Kind::SymbolicTerm, &[place, Value::Leaf(leaf)])
    }

    fn brackets(&mut self, name: Option<Name>, is_call: bool, span: Span, alternatives: &[Part<'a>]) -> Value<'a> {
        let place = self.place(span);
        let terms = alternatives.iter().map(|alternative| match (alternative.mark, name) {
            (Mark::Alternative { is_single: false, .. }, Some(name)) => {
                let place = if name == Name::EMPTY && !self.is_constant { self.place(alternative.span) } else { place };
                self.forest.add(Kind::Function, &[place, self.name(name), alternative.value, Value::flag(is_call)])
            }
            _ => self.forest.items(alternative.value)[0],
        });
        let term = match SmallVec::<[_; 1]>::from_iter(terms) {
            terms if terms.len() == 1 => terms[0],
            terms => {
                let terms = self.forest.add_list(terms);
                self.forest.add(Kind::Pool, &[place, terms])
            }
        };
        if name.is_some() {
            term
        } else {
            self.forest.add(Kind::UnaryOperation, &[place, Value::word(UNARY, "|"), term])
        }
    }

    /// A term as the name of an atom: a constant is a function, and all its outer trees have the place of the whole.
    pub fn predicate(&mut self, Part { value, span, .. }: Part<'a>) -> Value<'a> {
        let (place, (unsigned, is_negated)) = (self.place(span), self.forest.unsigned(value));
        let term = match self.forest.tree(unsigned) {
            Some((Kind::SymbolicTerm, &[_, Value::Leaf(constant)])) => {
                let function = [place, Value::Text(constant.text()), Value::EMPTY_LIST, Value::flag(false)];
                self.forest.add(Kind::Function, &function)
            }
            Some((Kind::Pool, &[_, alternatives])) => {
                for index in 0..self.forest.items(alternatives).len() {
                    self.forest.set_place(self.forest.items(alternatives)[index], place);
                }
                unsigned
            }
            _ => unsigned,
        };
        self.forest.set_place(term, place);
        if is_negated { self.forest.add(Kind::UnaryOperation, &[place, Value::word(UNARY, "-"), term]) } else { term }
    }

    fn atom(&mut self, term: Part<'a>) -> Value<'a> {
        let term = self.predicate(term);
        self.forest.add(Kind::SymbolicAtom, &[term])
    }

    fn boolean(&mut self, place: Value<'a>, value: bool) -> Value<'a> {
        let atom = self.forest.add(Kind::BooleanConstant, &[Value::flag(value)]);
        self.forest.add(Kind::Literal, &[place, Value::Word(&SIGNS[0]), atom])
    }

    fn literal(&mut self, mut span: Span, parts: &[Part<'a>]) -> Value<'a> {
        let (sign, rest) = if let Mark::Sign(sign) = parts[0].mark { (sign as usize, &parts[1..]) } else { (0, parts) };
        let atom = match rest[0].mark {
            Mark::Boolean(value) => return self.boolean(self.place(span), value),
            Mark::Term(_) | Mark::Brackets { .. } if rest.len() == 1 => self.atom(rest[0]),
            Mark::Term(_) | Mark::Brackets { .. } => {
                let guards: SmallVec<[_; 2]> =
                    rest[1..].chunks(2).filter_map(guard).map(|guard| self.guard(Some(guard))).collect();
                let guards = self.forest.add_list(guards);
                self.forest.add(Kind::Comparison, &[rest[0].value, guards])
            }
            mark => {
                // There, a negated aggregate or theory atom starts after its first `not`, with which it ends.
                if self.dialect == Dialect::Clingo && sign > 0 {
                    span = Span { start: rest[0].span.start, end: parts[0].span.start + "not".len() as u32 };
                    if matches!(mark, Mark::Aggregate { .. }) {
                        self.forest.set_place(rest[0].value, self.place(span));
                    }
                }
                rest[0].value
            }
        };
        self.forest.add(Kind::Literal, &[self.place(span), Value::Word(&SIGNS[sign]), atom])
    }

    /// From a literal and perhaps a condition.
    fn conditional(&mut self, span: Span, parts: &[Part<'a>]) -> Value<'a> {
        self.forest.add(Kind::ConditionalLiteral, &[self.place(span), parts[0].value, with_condition(parts).1])
    }

    fn element(&mut self, has_tuple: bool, in_head: bool, parts: &[Part<'a>]) -> Value<'a> {
        let (before, condition) = with_condition(parts);
        if has_tuple && !in_head {
            let terms = self.list(before);
            return self.forest.add(Kind::BodyAggregateElement, &[terms, condition]);
        }
        let (terms, rest) = parts.split_at(before.len() - 1);
        let conditional = self.conditional(rest[0].span, rest);
        if !has_tuple {
            return conditional;
        }
        let terms = self.list(terms);
        self.forest.add(Kind::HeadAggregateElement, &[terms, conditional])
    }

    fn aggregate(&mut self, function: Option<Value<'a>>, in_head: bool, span: Span, parts: &[Part<'a>]) -> Value<'a> {
        let middle = parts.iter().position(|part| matches!(part.mark, Mark::List)).expect("an aggregate has braces");
        let (left, right) = match (guard(&parts[..middle]), guard(&parts[middle + 1..])) {
            (None, Some((comparison, term))) => (Some((comparison.mirrored(), term)), None),
            guards => guards,
        };
        let (place, left, elements, right) =
            (self.place(span), self.guard(left), parts[middle].value, self.guard(right));
        match function {
            None => self.forest.add(Kind::Aggregate, &[place, left, elements, right]),
            Some(function) => {
                let kind = if in_head { Kind::HeadAggregate } else { Kind::BodyAggregate };
                self.forest.add(kind, &[place, left, function, elements, right])
            }
        }
    }

    fn guard(&mut self, guard: Option<(Comparison, Value<'a>)>) -> Value<'a> {
        let Some((comparison, term)) = guard else { return Value::None };
        let text = match comparison {
            Comparison::Less => "<",
            Comparison::LessOrEqual => "<=",
            Comparison::Greater => ">",
            Comparison::GreaterOrEqual => ">=",
            Comparison::Equal => "=",
            Comparison::Unequal => "!=",
        };
        self.forest.add(Kind::Guard, &[Value::word(COMPARISONS, text), term])
    }

    /// The weight and the priority, which has the place `implied` if it is left out.
    fn weight(&mut self, part: Part<'a>, implied: Span) -> [Value<'a>; 2] {
        match *self.forest.items(part.value) {
            [weight, priority] => [weight, priority],
            ref terms => {
                [terms[0], self.forest.add(Kind::SymbolicTerm, &[self.place(implied), Value::Leaf(Node::Integer(0))])]
            }
        }
    }

    fn cost(&mut self, maximize: bool, span: Span, parts: &[Part<'a>]) {
        let (before, body) = with_condition(parts);
        let ([mut weight, priority], terms) = (self.weight(parts[0], parts[0].span), self.list(&before[1..]));
        if maximize {
            weight =
                self.forest.add(Kind::UnaryOperation, &[self.place(parts[0].span), Value::word(UNARY, "-"), weight]);
        }
        let start =
            if self.dialect == Dialect::Clingo { *self.first_cost.get_or_insert(span.start) } else { span.start };
        let tree =
            self.forest.add(Kind::Minimize, &[self.place(Span { start, ..span }), weight, priority, terms, body]);
        self.statements.push((token_after(&self.file.text, span.end).start, tree));
    }
}

/// The parts before a condition, and that, which may be left out.
pub(super) fn with_condition<'p, 'a>(parts: &'p [Part<'a>]) -> (&'p [Part<'a>], Value<'a>) {
    match parts {
        [before @ .., Part { mark: Mark::List, value, .. }] => (before, *value),
        _ => (parts, Value::EMPTY_LIST),
    }
}

/// From a term and a comparison in either order, or from a term alone.
fn guard<'a>(parts: &[Part<'a>]) -> Option<(Comparison, Value<'a>)> {
    match *parts {
        [Part { mark: Mark::Comparison(comparison), .. }, term]
        | [term, Part { mark: Mark::Comparison(comparison), .. }] => Some((comparison, term.value)),
        [term] => Some((Comparison::LessOrEqual, term.value)),
        _ => None,
    }
}

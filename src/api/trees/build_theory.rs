//! Builds the trees of theory atoms and of `#theory` from the parser's marks.

use super::build::{Builder, Part, with_condition};
use super::forest::Value;
use super::shapes::{ATOM_TYPES, Kind, OPERATOR_TYPES, SEQUENCES};
use crate::api::Node;
use crate::ground::theory::Brackets;
use crate::syntax::{Mark, Span, TheoryMark};

impl<'a> Builder<'a> {
    pub fn theory(&mut self, mark: TheoryMark, span: Span, parts: &[Part<'a>]) -> Value<'a> {
        let (place, part) = (self.place(span), |index: usize| parts.get(index).map_or(Value::None, |part| part.value));
        let is_word = |part: &Part| matches!(part.value, Value::Text(_));
        match mark {
            TheoryMark::Word => self.text(span),
            TheoryMark::Constant => {
                self.forest.add(Kind::SymbolicTerm, &[place, Value::Leaf(Node::function(part(0).text(), 0))])
            }
            TheoryMark::Parentheses => {
                if matches!(parts[0].mark, Mark::Theory(TheoryMark::Unparsed)) {
                    self.forest.set_place(part(0), place);
                }
                part(0)
            }
            TheoryMark::Brackets(_) if parts.first().is_some_and(is_word) => {
                let arguments = self.list(&parts[1..]);
                self.forest.add(Kind::TheoryFunction, &[place, part(0), arguments])
            }
            TheoryMark::Brackets(brackets) => {
                let brackets = match brackets {
                    Brackets::Tuple => "()",
                    Brackets::Set => "{}",
                    Brackets::List => "[]",
                };
                let terms = self.list(parts);
                self.forest.add(Kind::TheorySequence, &[place, Value::word(SEQUENCES, brackets), terms])
            }
            TheoryMark::Unparsed => {
                let elements = parts.split_inclusive(|part| !is_word(part)).filter_map(<[_]>::split_last);
                let elements = Vec::from_iter(elements.map(|(term, operators)| {
                    let operators = self.list(operators);
                    self.forest.add(Kind::TheoryUnparsedTermElement, &[operators, term.value])
                }));
                let elements = self.forest.add_list(elements);
                self.forest.add(Kind::TheoryUnparsedTerm, &[place, elements])
            }
            TheoryMark::Element => {
                let (terms, condition) = with_condition(parts);
                let terms = self.list(terms);
                self.forest.add(Kind::TheoryAtomElement, &[terms, condition])
            }
            TheoryMark::Atom => {
                let (name, elements) =
                    (self.predicate(parts[0]), parts.get(1).map_or(Value::EMPTY_LIST, |it| it.value));
                let guard =
                    parts.get(3).map_or(Value::None, |_| self.forest.add(Kind::TheoryGuard, &[part(2), part(3)]));
                self.forest.add(Kind::TheoryAtom, &[self.place(parts[0].span), name, elements, guard])
            }
            TheoryMark::OperatorDefinition(priority, kind) => {
                let priority = Value::Number(priority.try_into().unwrap_or(i64::MAX));
                let kind = Value::Word(&OPERATOR_TYPES[kind as usize]);
                self.forest.add(Kind::TheoryOperatorDefinition, &[place, part(0), priority, kind])
            }
            TheoryMark::TermDefinition => self.forest.add(Kind::TheoryTermDefinition, &[place, part(0), part(1)]),
            TheoryMark::AtomDefinition(name, arity, placement) => {
                let guard = match parts {
                    [_, operators @ .., term] => {
                        let operators = self.list(operators);
                        self.forest.add(Kind::TheoryGuardDefinition, &[operators, term.value])
                    }
                    _ => Value::None,
                };
                let (placement, arity) = (Value::Word(&ATOM_TYPES[placement as usize]), Value::Number(arity.into()));
                self.forest.add(Kind::TheoryAtomDefinition, &[place, placement, self.name(name), arity, part(0), guard])
            }
        }
    }

    /// From its name and the list of all its definitions.
    pub fn theory_definition(&mut self, place: Value<'a>, parts: &[Part<'a>]) -> Value<'a> {
        let all = self.forest.items(parts[1].value).iter();
        let (terms, atoms): (Vec<_>, Vec<_>) = all.partition(|&&it| self.forest.is(it, Kind::TheoryTermDefinition));
        let (terms, atoms) = (self.forest.add_list(terms), self.forest.add_list(atoms));
        self.forest.add(Kind::TheoryDefinition, &[place, parts[0].value, terms, atoms])
    }
}

//! Rules that hold nothing but ground atoms. They come by the million, so they are kept flat and never compiled.

use crate::ground::{HeadKind, Origin};
use crate::runtime::bytes_of;
use crate::symbol::{Symbol, SymbolSet};
use crate::syntax::ast::{self, BodyItem, Function, Head, Literal, NodeKind, Sign};

/// The rules for whose atoms memory is read at once.
pub(super) const READ_AHEAD: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct PlainLiteral {
    pub atom: Symbol,
    pub is_negative: bool,
}

#[derive(Clone, Copy)]
pub(super) struct PlainRule<'a> {
    pub kind: HeadKind,
    pub head: &'a [PlainLiteral],
    pub body: &'a [PlainLiteral],
    /// Where it starts in its text.
    pub offset: u32,
    pub origin: Origin,
}

impl PlainRule<'_> {
    pub fn is_fact(&self) -> bool {
        self.kind == HeadKind::Disjunction && self.head.len() == 1 && self.body.is_empty()
    }
}

#[derive(Clone, Copy)]
struct Record {
    kind: HeadKind,
    head_end: u32,
    body_end: u32,
    offset: u32,
    origin: Origin,
}

/// The atoms of some plain rules. Going through them in this form is far quicker than by the rules.
#[derive(Default)]
pub(super) struct PlainAtoms {
    pub heads: SymbolSet,
    pub all: SymbolSet,
}

impl PlainAtoms {
    pub fn add(&mut self, rule: PlainRule<'_>) {
        rule.head.iter().for_each(|literal| self.heads.insert(literal.atom));
        rule.head.iter().chain(rule.body).for_each(|literal| self.all.insert(literal.atom));
    }
}

#[derive(Clone, Default)]
pub(super) struct PlainRules {
    records: Vec<Record>,
    literals: Vec<PlainLiteral>,
}

impl PlainRules {
    pub fn len(&self) -> usize {
        self.records.len()
    }

    pub fn get(&self, index: usize) -> PlainRule<'_> {
        let Record { kind, head_end, body_end, offset, origin } = self.records[index];
        let start = index.checked_sub(1).map_or(0, |before| self.records[before].body_end);
        let (head, body) = self.literals[start as usize..body_end as usize].split_at((head_end - start) as usize);
        PlainRule { kind, head, body, offset, origin }
    }

    pub fn iter(&self) -> impl Iterator<Item = PlainRule<'_>> + Clone {
        (0..self.len()).map(|index| self.get(index))
    }

    pub fn atoms_mut(&mut self) -> impl Iterator<Item = &mut Symbol> {
        self.literals.iter_mut().map(|literal| &mut literal.atom)
    }

    pub fn push(&mut self, rule: PlainRule<'_>) {
        let [head, body] = [rule.head, rule.body].map(|literals| literals.iter().copied().map(Some));
        self.try_push(rule.kind, head, body, rule.offset, rule.origin);
    }

    /// Takes a rule of the text, if it is plain.
    pub fn accept(&mut self, rule: &ast::Rule, origin: Origin) -> bool {
        let (kind, elements) = match &rule.head {
            Head::Disjunction(elements) => (HeadKind::Disjunction, elements),
            Head::Aggregate(it)
                if it.guards.is_empty() && it.function == Function::Count && !it.elements.is_empty() =>
            {
                (HeadKind::Choice, &it.elements)
            }
            _ => return false,
        };
        let head = elements.iter().map(|element| {
            plain(&element.literal)
                .filter(|it| !it.is_negative && element.condition.is_none() && element.tuple.is_none())
        });
        let body =
            rule.body.iter().map(|item| if let BodyItem::Literal(literal) = item { plain(literal) } else { None });
        self.try_push(kind, head, body, rule.span.start, origin)
    }

    fn try_push(
        &mut self,
        kind: HeadKind,
        head: impl ExactSizeIterator<Item = Option<PlainLiteral>>,
        body: impl Iterator<Item = Option<PlainLiteral>>,
        offset: u32,
        origin: Origin,
    ) -> bool {
        let start = self.literals.len();
        let head_end = (start + head.len()) as u32;
        if head.chain(body).try_for_each(|literal| literal.map(|literal| self.literals.push(literal))).is_none() {
            self.literals.truncate(start);
            return false;
        }
        self.records.push(Record { kind, head_end, body_end: self.literals.len() as u32, offset, origin });
        true
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.records) + bytes_of(&self.literals)
    }
}

fn plain(literal: &Literal) -> Option<PlainLiteral> {
    let Literal::Atom(sign @ (Sign::Positive | Sign::Not), term) = literal else { return None };
    match term[..] {
        [ast::Node { kind: NodeKind::Symbol(atom), .. }] => {
            Some(PlainLiteral { atom, is_negative: *sign == Sign::Not })
        }
        _ => None,
    }
}

//! The memory that the syntax tree of a rule takes.

use super::ast::{Aggregate, BodyItem, Element, Head, Literal, Node, Rule, Term};

/// What an allocator adds to each block.
const OVERHEAD: usize = 16;

/// The bytes of a list with all that its items own.
fn list<T>(items: &Vec<T>, owned: impl Fn(&T) -> usize) -> usize {
    // The spare room of a long list is never touched, and takes no memory.
    let room = items.capacity().min(items.len() + 64);
    if room == 0 { 0 } else { OVERHEAD + room * size_of::<T>() + items.iter().map(owned).sum::<usize>() }
}

fn term(term: &Term) -> usize {
    if term.spilled() { OVERHEAD + term.capacity() * size_of::<Node>() } else { 0 }
}

fn literal(literal: &Literal) -> usize {
    match literal {
        Literal::Atom(_, atom) => term(atom),
        Literal::Chain(_, first, rest) => term(first) + list(rest, |guard| term(&guard.1)),
        Literal::Boolean(_) => 0,
    }
}

fn element(element: &Element) -> usize {
    let tuple = element.tuple.as_ref().map_or(0, |tuple| list(tuple, term));
    tuple + literal(&element.literal) + element.condition.as_ref().map_or(0, |condition| list(condition, literal))
}

fn aggregate(aggregate: &Aggregate) -> usize {
    let parts = list(&aggregate.elements, element) + list(&aggregate.guards, |guard| term(&guard.1));
    OVERHEAD + size_of::<Aggregate>() + parts
}

impl Rule {
    pub fn memory(&self) -> usize {
        let head = match &self.head {
            Head::Disjunction(elements) => list(elements, element),
            Head::Aggregate(it) => aggregate(it),
            Head::Directive { atom, terms, .. } => atom.as_ref().map_or(0, term) + list(terms, term),
        };
        let body = list(&self.body, |item| match item {
            BodyItem::Literal(it) => literal(it),
            BodyItem::Conditional(it) => OVERHEAD + size_of::<Element>() + element(it),
            BodyItem::Aggregate(_, it) => aggregate(it),
        });
        size_of::<Self>() + head + body
    }
}

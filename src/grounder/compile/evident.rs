//! Tells from its syntax alone that a rule is safe, as most are. Such a rule need not be compiled when it is read,
//! which saves a tenth of the time from the text of a small program to its model. Any doubt leaves it to the compiler.

use smallvec::SmallVec;

use crate::symbol::{Comparison, Name};
use crate::syntax::ast::{Aggregate, BodyItem, Element, Head, Literal, Node, NodeKind, Rule, Sign};
use crate::syntax::theory_ast::{TheoryAtom, leaves};

/// Looking a variable up takes a step for each, so a rule with more is left to the compiler.
const MOST_VARIABLES: usize = 16;

/// The variables that are known to get their values.
#[derive(Clone, Default)]
struct Bound(SmallVec<[Name; MOST_VARIABLES]>);

pub(in crate::grounder) fn is_evidently_safe(rule: &Rule) -> bool {
    let mut bound = Bound::default();
    bound.take_from(rule.body.iter().filter_map(|item| if let BodyItem::Literal(it) = item { Some(it) } else { None }));
    let has_safe_head = match &rule.head {
        Head::Disjunction(elements) => elements.iter().all(|element| bound.covers_element(element)),
        Head::Aggregate(aggregate) => bound.covers_aggregate(aggregate),
        Head::Theory(atom) => bound.covers_theory_atom(atom),
        Head::Directive { atom, terms, .. } => atom.iter().chain(terms).all(|term| bound.covers(term)),
    };
    has_safe_head
        && rule.body.iter().all(|item| match item {
            BodyItem::Literal(literal) => bound.covers_condition(literal),
            BodyItem::Conditional(element) => bound.covers_element(element),
            BodyItem::Aggregate(_, aggregate) => bound.covers_aggregate(aggregate),
            BodyItem::Theory(_, atom) => bound.covers_theory_atom(atom),
        })
}

/// Whether matching an atom gives a value to all variables in it.
fn is_pattern(atom: &[Node]) -> bool {
    use NodeKind::{Anonymous, Function, Symbol, Variable};
    atom.iter().all(|node| matches!(node.kind, Symbol(_) | Variable(_) | Anonymous | Function(..)))
}

impl Bound {
    fn add(&mut self, term: &[Node]) {
        for node in term {
            if let NodeKind::Variable(name) = node.kind
                && self.0.len() < MOST_VARIABLES
                && !self.0.contains(&name)
            {
                self.0.push(name);
            }
        }
    }

    /// Adds what positive atoms bind, and then equations such as `X = 1..N` in their order.
    fn take_from<'a>(&mut self, literals: impl Iterator<Item = &'a Literal> + Clone) {
        for literal in literals.clone() {
            match literal {
                Literal::Atom(Sign::Positive, atom) if is_pattern(atom) => self.add(atom),
                _ => {}
            }
        }
        for literal in literals {
            if let Literal::Chain(Sign::Positive, left, links) = literal
                && let ([_], [(Comparison::Equal, right)]) = (&left[..], &links[..])
                && self.covers(right)
            {
                self.add(left);
            }
        }
    }

    fn knows(&self, node: &Node) -> bool {
        match node.kind {
            NodeKind::Variable(name) => self.0.contains(&name),
            // Multiplying pools out may pass a limit, of which the host is to hear when it adds the text.
            NodeKind::Pool(_) => false,
            _ => true,
        }
    }

    fn covers(&self, term: &[Node]) -> bool {
        term.iter().all(|node| node.kind != NodeKind::Anonymous && self.knows(node))
    }

    fn covers_literal(&self, literal: &Literal) -> bool {
        match literal {
            Literal::Atom(_, atom) => self.covers(atom),
            Literal::Chain(_, first, links) => self.covers(first) && links.iter().all(|link| self.covers(&link.1)),
            Literal::Boolean(_) => true,
        }
    }

    /// In a body or a condition, a pattern may have `_`.
    fn covers_condition(&self, literal: &Literal) -> bool {
        match literal {
            Literal::Atom(_, atom) if is_pattern(atom) => atom.iter().all(|node| self.knows(node)),
            _ => self.covers_literal(literal),
        }
    }

    fn covers_element(&self, element: &Element) -> bool {
        let (mut local, condition) = (self.clone(), element.condition.as_deref().unwrap_or_default());
        local.take_from(condition.iter());
        local.covers_literal(&element.literal)
            && element.tuple.iter().flatten().all(|term| local.covers(term))
            && condition.iter().all(|literal| local.covers_condition(literal))
    }

    fn covers_theory_atom(&self, atom: &TheoryAtom) -> bool {
        let mut guard = atom.guard.iter().flat_map(|guard| leaves(&guard.1));
        self.covers(&atom.name)
            && guard.all(|leaf| self.covers(leaf))
            && atom.elements.iter().all(|element| {
                let mut local = self.clone();
                local.take_from(element.condition.iter());
                element.terms.iter().flat_map(|term| leaves(term)).all(|leaf| local.covers(leaf))
                    && element.condition.iter().all(|literal| local.covers_condition(literal))
            })
    }

    fn covers_aggregate(&self, aggregate: &Aggregate) -> bool {
        aggregate.guards.iter().all(|guard| self.covers(&guard.1))
            && aggregate.elements.iter().all(|element| self.covers_element(element))
    }
}

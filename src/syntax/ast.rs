//! The syntax tree. Terms are flat, in postfix order, so that nothing recurses on their depth.

use smallvec::SmallVec;

use super::Span;
use super::theory_ast::{TheoryAtom, TheoryDefinition};
use crate::symbol::{Binary, Comparison, Name, Symbol, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeKind {
    /// A whole subterm without variables or operations. `#const` may still replace the constants in it.
    Symbol(Symbol),
    Variable(Name),
    Anonymous,
    Function(Name, u32),
    /// `@name(...)`, whose values the host gives.
    Call(Name, u32),
    Unary(Unary),
    Binary(Binary),
    Interval,
    /// A choice among this many subterms.
    Pool(u32),
}

impl NodeKind {
    pub fn operands(self) -> usize {
        match self {
            Self::Symbol(_) | Self::Variable(_) | Self::Anonymous => 0,
            Self::Unary(_) => 1,
            Self::Binary(_) | Self::Interval => 2,
            Self::Function(_, count) | Self::Call(_, count) | Self::Pool(count) => count as usize,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub kind: NodeKind,
    /// Of the whole subterm that ends with this node.
    pub span: Span,
}

pub(crate) type Term = SmallVec<[Node; 1]>;

/// The outermost node of a term.
pub(crate) fn root(term: &[Node]) -> Node {
    term[term.len() - 1]
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Positive,
    Not,
    NotNot,
}

impl Sign {
    /// The sign with one more `not` before it.
    pub fn negated(self) -> Self {
        if self == Self::Not { Self::NotNot } else { Self::Not }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Literal {
    Atom(Sign, Term),
    /// A first term, and a chain of comparisons that goes on from it.
    Chain(Sign, Term, Vec<Guard>),
    Boolean(bool),
}

/// A comparison with its right side.
pub(crate) type Guard = (Comparison, Term);

/// `terms : literal : condition`, of which each kind of aggregate, and a conditional literal, has some parts.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    /// With none, the literal itself is what counts.
    pub tuple: Option<Vec<Term>>,
    pub literal: Literal,
    pub condition: Option<Vec<Literal>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
}

#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub function: Function,
    pub elements: Vec<Element>,
    /// The aggregate is the left side of each.
    pub guards: Vec<Guard>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum BodyItem {
    Literal(Literal),
    Conditional(Box<Element>),
    Aggregate(Sign, Box<Aggregate>),
    Theory(Sign, Box<TheoryAtom>),
}

/// The statements that have a body but are not rules, each with the terms that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Directive {
    /// The weight, the priority and the rest of the tuple.
    Minimize,
    /// The term.
    Show,
    /// The truth value.
    External,
    Project,
    /// The value, the priority and the modifier.
    Heuristic,
    /// The two nodes.
    Edge,
    /// ASP-Core-2's `atom?`.
    Query,
}

impl Directive {
    /// Whether its body is a condition in the ground program, and does not just give it its instances.
    pub fn has_condition(self) -> bool {
        !matches!(self, Self::External | Self::Project)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Head {
    Disjunction(Vec<Element>),
    Aggregate(Box<Aggregate>),
    Theory(Box<TheoryAtom>),
    Directive { kind: Directive, atom: Option<Term>, terms: Vec<Term> },
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub head: Head,
    pub body: Vec<BodyItem>,
    pub span: Span,
}

type Visit<'a> = &'a mut dyn FnMut(&mut Term);

impl Rule {
    pub fn for_each_term(&mut self, visit: Visit) {
        match &mut self.head {
            Head::Disjunction(elements) => elements.iter_mut().for_each(|element| element.for_each_term(visit)),
            Head::Aggregate(aggregate) => aggregate.for_each_term(visit),
            Head::Theory(atom) => atom.for_each_term(visit),
            Head::Directive { atom, terms, .. } => atom.iter_mut().chain(terms).for_each(&mut *visit),
        }
        for item in &mut self.body {
            match item {
                BodyItem::Literal(literal) => literal.for_each_term(visit),
                BodyItem::Conditional(element) => element.for_each_term(visit),
                BodyItem::Aggregate(_, aggregate) => aggregate.for_each_term(visit),
                BodyItem::Theory(_, atom) => atom.for_each_term(visit),
            }
        }
    }
}

impl Aggregate {
    fn for_each_term(&mut self, visit: Visit) {
        self.elements.iter_mut().for_each(|element| element.for_each_term(visit));
        self.guards.iter_mut().for_each(|guard| visit(&mut guard.1));
    }
}

impl Element {
    fn for_each_term(&mut self, visit: Visit) {
        self.tuple.iter_mut().flatten().for_each(&mut *visit);
        self.literal.for_each_term(visit);
        self.condition.iter_mut().flatten().for_each(|literal| literal.for_each_term(visit));
    }
}

impl Literal {
    pub(super) fn for_each_term(&mut self, visit: Visit) {
        match self {
            Self::Atom(_, atom) => visit(atom),
            Self::Chain(_, first, rest) => {
                visit(first);
                rest.iter_mut().for_each(|guard| visit(&mut guard.1));
            }
            Self::Boolean(_) => {}
        }
    }
}

/// What names a predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub name: Name,
    pub arity: u32,
    pub negated: bool,
}

/// A statement about the predicate with a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Declaration {
    Show,
    Project,
    Defined,
}

/// `#script (language) code #end.`
#[derive(Clone, Copy, Debug)]
pub(crate) struct Script {
    pub language: Span,
    pub code: Span,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Rule(Rule),
    /// The elements of `#minimize`, or the pairs of `#edge`.
    Rules(Vec<Rule>),
    Declare(Declaration, Signature, Span),
    /// `#show.`
    ShowNothing,
    Constant {
        name: Name,
        value: Term,
        overrides: bool,
        span: Span,
    },
    Theory(Box<TheoryDefinition>),
    Include(String, Span),
    Script(Script),
    /// `#include <incmode>.`
    Incremental(Span),
    Program {
        name: Name,
        parameters: Vec<Name>,
        span: Span,
    },
}

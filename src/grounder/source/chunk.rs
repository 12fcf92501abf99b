//! A stretch of one text that belongs to one part, as it was read. Copies of a program share it.

use std::sync::Arc;

use crate::error::Result;
use crate::ground::Origin;
use crate::grounder::constants::Definition;
use crate::grounder::plain::PlainRules;
use crate::grounder::store::split_atom;
use crate::runtime::Limits;
use crate::symbol::{Importer, Name, Symbol, SymbolTable, TableSize};
use crate::syntax::ast::{self, Declaration, Directive, Head, Literal, NodeKind, Sign, Signature, root};
use crate::syntax::{SourceFile, Span, predicate_at};

/// What `#program` names.
#[derive(Clone)]
pub(in crate::grounder) struct Part {
    pub name: Name,
    pub parameters: Vec<Name>,
}

/// It ends with its file, or at an `#include` or a `#program`.
#[derive(Clone)]
pub(in crate::grounder) struct Chunk {
    pub file: Arc<SourceFile>,
    /// With none, it is of `base`.
    pub part: Option<Part>,
    /// The files of their origins are not yet set.
    pub rules: Vec<(ast::Rule, Origin)>,
    pub plain: PlainRules,
    /// They hold for the whole program, whichever part they stand in.
    pub declarations: Vec<(Declaration, Signature, Span)>,
    /// It has a `#show` that hides the atoms that are not named.
    pub hides_atoms: bool,
    pub has_query: bool,
    /// It has a minimize statement or a weak constraint.
    pub has_objective: bool,
    /// Its terms lie within this much of its source's table.
    pub symbols: TableSize,
}

pub(super) fn predicate_of(atom: Symbol, symbols: &SymbolTable) -> Option<&str> {
    split_atom(symbols.value(atom)).map(|atom| symbols.text(atom.0.name))
}

impl Chunk {
    pub fn new(file: Arc<SourceFile>, part: Option<Part>) -> Self {
        let (rules, plain, declarations, symbols) = Default::default();
        Self {
            file,
            part,
            rules,
            plain,
            declarations,
            hides_atoms: false,
            has_query: false,
            has_objective: false,
            symbols,
        }
    }

    /// The names of the predicates that it may derive, with repeats.
    pub fn head_names<'a>(&'a self, symbols: &'a SymbolTable) -> impl Iterator<Item = &'a str> {
        let written = self.rules.iter().flat_map(|(rule, _)| {
            let (elements, external) = match &rule.head {
                Head::Disjunction(elements) => (&elements[..], None),
                Head::Aggregate(aggregate) => (&aggregate.elements[..], None),
                Head::Theory(_) => (&[][..], None),
                Head::Directive { kind, atom, .. } => (&[][..], atom.as_ref().filter(|_| *kind == Directive::External)),
            };
            let atoms = elements.iter().filter_map(|element| match &element.literal {
                Literal::Atom(Sign::Positive, atom) => Some(atom),
                _ => None,
            });
            atoms.chain(external).filter_map(|atom| predicate_at(&self.file.text, root(atom).span))
        });
        let plain = self.plain.iter().flat_map(|rule| rule.head);
        written.chain(plain.filter_map(|literal| predicate_of(literal.atom, symbols)))
    }

    /// The same chunk with its terms in another table.
    pub fn imported(
        self: &Arc<Self>,
        importer: &mut Importer,
        into: &mut SymbolTable,
        limits: &mut Limits,
    ) -> Result<Arc<Self>> {
        if importer.shares(self.symbols) {
            return Ok(self.clone());
        }
        let mut chunk = Self::clone(self);
        for name in chunk.part.iter_mut().flat_map(|part| &mut part.parameters) {
            *name = importer.name(*name, into);
        }
        for (_, signature, _) in &mut chunk.declarations {
            signature.name = importer.name(signature.name, into);
        }
        for atom in chunk.plain.atoms_mut() {
            limits.tick(4)?;
            *atom = importer.symbol(*atom, into);
        }
        for (rule, _) in &mut chunk.rules {
            limits.tick((rule.span.end - rule.span.start) as usize)?;
            rule.for_each_term(&mut |term| import_term(term, importer, into));
        }
        Ok(Arc::new(chunk))
    }
}

pub(in crate::grounder) fn import_definitions(
    definitions: &[Definition],
    importer: &mut Importer,
    into: &mut SymbolTable,
) -> Vec<Definition> {
    let mut definitions = definitions.to_vec();
    for definition in &mut definitions {
        definition.name = importer.name(definition.name, into);
        import_term(&mut definition.value, importer, into);
    }
    definitions
}

fn import_term(term: &mut ast::Term, importer: &mut Importer, into: &mut SymbolTable) {
    for node in term {
        match &mut node.kind {
            NodeKind::Symbol(symbol) => *symbol = importer.symbol(*symbol, into),
            NodeKind::Variable(name) | NodeKind::Function(name, _) | NodeKind::Call(name, _) => {
                *name = importer.name(*name, into);
            }
            _ => {}
        }
    }
}

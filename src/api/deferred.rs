//! The atoms that have a large sum's value as an argument, and no literal: when a search can do without those, and how
//! a model works them out.

use std::sync::Arc;

use super::attached::Attached;
use super::driver::Driver;
use super::model::Vocabulary;
use super::term::{self, Node, nodes_of, nodes_of_value};
use super::{Literal, Model, Signature};
use crate::error::Result;
use crate::grounder::DeferredAtom;
use crate::options::EnumMode;
use crate::symbol::{Symbol, SymbolTable};
use crate::task::Computed;

impl Vocabulary {
    pub fn defers(&self, signature: Signature<'_>) -> bool {
        let grounding = &self.ground.grounding;
        grounding.deferred_signatures().any(|it| signature.find_in(&grounding.symbols) == Some(it))
    }

    pub fn defers_atom(&self, root: Node<'_>) -> bool {
        matches!(root, Node::Function { name, arity, negated } if self.defers(Signature { name, arity, negated }))
    }

    /// Whether the literal's atom is of a predicate that lacks literals.
    pub fn defers_literal(&self, literal: Literal) -> Result<bool> {
        let name = if self.ground.grounding.has_deferred() { self.register.term(literal)? } else { None };
        Ok(name.is_some_and(|name| name.nodes().next().is_some_and(|root| self.defers_atom(root))))
    }
}

impl Driver {
    /// The grounding for a search, with deferred atoms unless that needs their literals.
    pub fn vocabulary_to_search(&mut self) -> Result<Arc<Vocabulary>> {
        let is_repair = self.search.configuration.options.repair;
        let vocabulary = self.deferring_vocabulary(is_repair)?;
        if !vocabulary.ground.grounding.has_deferred() {
            return Ok(vocabulary);
        }
        let options = &self.search.configuration.options;
        let mut needs_literals = !self.hosts.is_empty()
            || self.query.cube.is_some()
            || (options.project || options.enum_mode != EnumMode::Models || options.dom_mod.is_some())
                && vocabulary.ground.grounding.shows_deferred();
        for literal in self.query.literals().chain(self.search.nogoods.iter().flat_map(|it| it.named()).copied()) {
            needs_literals |= vocabulary.defers_literal(literal)?;
        }
        if needs_literals { self.vocabulary(is_repair) } else { Ok(vocabulary) }
    }
}

impl Model {
    /// There is none if its grounding defers nothing, and for consequences.
    fn computed(&self) -> Option<&Computed> {
        let has_any = self.vocabulary.ground.grounding.has_deferred() && self.answer.estimate.is_none();
        has_any.then(|| &**self.answer.computed.get_or_init(|| Arc::new(self.compute())))
    }

    fn compute(&self) -> Computed {
        let (ground, mut computed) = (&*self.vocabulary.ground, Computed::default());
        let (Computed { symbols, atoms, listed, shown }, own) = (&mut computed, &ground.grounding.symbols);
        for signature in Signature::sorted(ground.grounding.deferred_signatures(), own) {
            for term in
                ground.predicate(signature).ok().flatten().iter().flat_map(|it| it.select(|lit| self.holds(lit)))
            {
                listed.extend(term::intern(symbols, nodes_of_value(own, term)));
            }
        }
        sort(listed, symbols);
        let with_literals = listed.len();
        for DeferredAtom { signature, arguments, column, value, is_atom, is_shown } in
            ground.grounding.deferred_in(&self.answer.found.atoms)
        {
            let [before, after] = [&arguments[..column], &arguments[column + 1..]]
                .map(|arguments| arguments.iter().flat_map(|&argument| nodes_of(own, argument)));
            let root = Node::function(own.text(signature.name), arguments.len());
            let term =
                term::intern(symbols, [root].into_iter().chain(before).chain([Node::Integer(value)]).chain(after))[0];
            atoms.extend(is_atom.then_some(term));
            shown.extend(is_shown.then_some(term));
            listed.push(term);
        }
        let has_literal =
            |term: &Symbol| listed[..with_literals].binary_search_by(|&it| symbols.compare(it, *term)).is_ok();
        shown.retain(|term| !has_literal(term) || !self.shows_by_literal(nodes_of(symbols, *term)));
        [atoms, listed, shown].into_iter().for_each(|list| sort(list, symbols));
        computed
    }

    fn shows_by_literal<'n>(&self, nodes: impl Iterator<Item = Node<'n>>) -> bool {
        let grounding = &self.vocabulary.ground.grounding;
        let is_shown =
            |term: Symbol| grounding.program.shows.iter().any(|it| it.term == term && self.holds(it.condition));
        term::find(&grounding.symbols, nodes).is_some_and(|terms| is_shown(terms[0]))
    }

    /// Whether it has the atom with these nodes as a deferred one.
    pub(super) fn has_deferred<'n>(&self, nodes: impl Iterator<Item = Node<'n>>) -> bool {
        self.computed().is_some_and(|Computed { symbols, atoms, .. }| {
            term::find(symbols, nodes)
                .is_some_and(|atom| atoms.binary_search_by(|&it| symbols.compare(it, atom[0])).is_ok())
        })
    }

    /// The shown terms that no literal stands for.
    pub(super) fn deferred_terms(&self) -> impl Iterator<Item = Attached<'_>> {
        let computed = self.vocabulary.ground.grounding.shows_deferred().then(|| self.computed()).flatten();
        computed.into_iter().flat_map(|it| it.shown.iter().map(|&symbol| Attached { symbols: &it.symbols, symbol }))
    }

    /// All its atoms and shown terms of the deferred predicates, in their order.
    pub(super) fn deferred_atoms(&self) -> Vec<Attached<'_>> {
        let Some(computed) = self.computed() else { return Vec::new() };
        computed.listed.iter().map(|&symbol| Attached { symbols: &computed.symbols, symbol }).collect()
    }
}

fn sort(terms: &mut Vec<Symbol>, symbols: &SymbolTable) {
    terms.sort_unstable_by(|&one, &other| symbols.compare(one, other));
    terms.dedup();
}

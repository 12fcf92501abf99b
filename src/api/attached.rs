//! The terms that propagators attach to a model.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::term::{self, nodes_of};
use super::{Model, Node, Signature, Values};
use crate::engine::host::Control;
use crate::error::Result;
use crate::symbol::{Symbol, SymbolTable, Value};

impl Control<'_, '_> {
    /// While the assignment is total: has its model show these terms too, whose nodes follow each other.
    pub fn attach(&mut self, terms: &[Node<'_>]) -> Result<()> {
        self.attach_item(Values::of(terms).map(|values| Arc::new(values) as _))
    }
}

/// One of them.
#[derive(Clone, Copy)]
pub(super) struct Attached<'a> {
    pub symbols: &'a SymbolTable,
    pub symbol: Symbol,
}

impl<'a> Attached<'a> {
    pub fn nodes(self) -> impl Iterator<Item = Node<'a>> {
        nodes_of(self.symbols, self.symbol)
    }

    pub fn signature(self) -> Option<Signature<'a>> {
        let Value::Function { name, arguments, negated } = self.symbols.value(self.symbol) else { return None };
        Some(Signature { name: self.symbols.text(name), arity: arguments.len(), negated })
    }
}

impl Model {
    /// The thread whose propagators have accepted it, counted from 0.
    pub fn thread(&self) -> usize {
        self.answer.found.attachments.as_ref().map_or(0, |attachments| attachments.thread)
    }

    /// Its attached terms, each once. Consequences have none.
    pub(super) fn attached(&self) -> Vec<Attached<'_>> {
        let Some(attachments) = self.answer.found.attachments.as_ref().filter(|_| self.answer.estimate.is_none())
        else {
            return Vec::new();
        };
        let lists = attachments.items.iter().filter_map(|item| item.downcast_ref::<Values>());
        let all =
            lists.flat_map(|Values { symbols, terms }| terms.iter().map(move |&symbol| Attached { symbols, symbol }));
        let mut seen = FxHashSet::<Vec<Node>>::default();
        all.filter(|it| seen.insert(it.nodes().collect())).collect()
    }

    /// Those of them that the program does not show too, which are the `shown` statements.
    pub(super) fn attached_beside(&self, shown: impl Iterator<Item = usize>) -> Vec<Attached<'_>> {
        let (mut attached, ground) = (self.attached(), &self.vocabulary.ground);
        if !attached.is_empty() {
            let shown: FxHashSet<Symbol> = shown.map(|show| ground.program().shows[show].term).collect();
            let own = |it: &Attached| term::find(&ground.grounding.symbols, it.nodes());
            attached.retain(|it| own(it).is_none_or(|symbols| !shown.contains(&symbols[0])));
        }
        attached
    }
}

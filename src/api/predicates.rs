//! The atoms and shown terms of each predicate of a grounding, indexed when a model is first asked for them.

use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;

use super::Signature;
use super::snapshot::Ground;
use crate::error::Result;
use crate::ground::Lit;
use crate::symbol::{Sizes, Symbol, Value};
use crate::syntax::ast;

#[derive(Default)]
pub(super) struct Predicates(OnceCell<FxHashMap<ast::Signature, OnceCell<Predicate>>>);

pub(super) struct Predicate {
    signature: ast::Signature,
    /// Those of one term after another, in the order of terms.
    arguments: Vec<Symbol>,
    /// The number of a term with a literal under which it holds, sorted. Show statements can give a term several.
    conditions: Vec<(usize, Lit)>,
}

impl Predicate {
    fn new(ground: &Ground, signature: ast::Signature) -> Result<Self> {
        let (symbols, arity) = (&ground.grounding.symbols, signature.arity as usize);
        let (mut all, mut lits) = (Vec::new(), Vec::new());
        ground.for_each_term(Some(signature), &mut |_, arguments, lit| {
            all.extend_from_slice(arguments);
            lits.push(lit);
        });
        let mut sizes = Sizes::default();
        all.iter().try_for_each(|&argument| sizes.admit(argument, symbols, "listed").map(drop))?;
        let row = |index: usize| &all[index * arity..][..arity];
        let mut order: Vec<usize> = (0..lits.len()).collect();
        order.sort_unstable_by(|&one, &other| symbols.compare_each(row(one), row(other)));
        let (mut arguments, mut conditions) = (Vec::new(), Vec::new());
        for (number, alike) in order.chunk_by(|&one, &other| row(one) == row(other)).enumerate() {
            arguments.extend_from_slice(row(alike[0]));
            conditions.extend(alike.iter().map(|&index| (number, lits[index])));
        }
        conditions.dedup();
        Ok(Self { signature, arguments, conditions })
    }

    /// Whether each term has a condition that passes the test.
    pub fn has_for_each(&self, test: impl Fn(Lit) -> bool) -> bool {
        self.conditions.chunk_by(|one, other| one.0 == other.0).all(|term| term.iter().any(|it| test(it.1)))
    }

    /// The terms that hold, each once.
    pub fn select(&self, holds: impl Fn(Lit) -> bool) -> impl Iterator<Item = Value<'_>> {
        let (ast::Signature { name, arity, negated }, mut last) = (self.signature, None);
        let is_new = move |&&(number, lit): &&(usize, Lit)| holds(lit) && last.replace(number) != Some(number);
        self.conditions.iter().filter(is_new).map(move |&(number, _)| Value::Function {
            name,
            arguments: &self.arguments[number * arity as usize..][..arity as usize],
            negated,
        })
    }
}

impl Ground {
    fn predicates(&self) -> &FxHashMap<ast::Signature, OnceCell<Predicate>> {
        self.predicates.0.get_or_init(|| {
            let mut all = FxHashMap::default();
            self.for_each_term(None, &mut |signature, _, _| _ = all.entry(signature).or_default());
            all.extend(self.grounding.deferred_signatures().map(|signature| (signature, OnceCell::new())));
            all
        })
    }

    pub fn signatures(&self) -> Vec<Signature<'_>> {
        Signature::sorted(self.predicates().keys().copied(), &self.grounding.symbols)
    }

    pub fn mentions(&self, signature: Signature<'_>) -> bool {
        let is_known = |signature| self.predicates().contains_key(&signature) || self.grounding.has_relation(signature);
        signature.find_in(&self.grounding.symbols).is_some_and(is_known)
    }

    /// There is none if the grounding has no such atom or shown term.
    pub fn predicate(&self, wanted: Signature<'_>) -> Result<Option<&Predicate>> {
        let known = wanted.find_in(&self.grounding.symbols).and_then(|it| self.predicates().get_key_value(&it));
        known.map(|(&signature, cell)| cell.get_or_try_init(|| Predicate::new(self, signature))).transpose()
    }

    /// Visits the derivable atoms, and the shown functions and tuples.
    fn for_each_term(&self, wanted: Option<ast::Signature>, visit: &mut dyn FnMut(ast::Signature, &[Symbol], Lit)) {
        self.grounding.for_each_derivable(wanted, visit);
        for show in self.shown.divide(&self.grounding).0 {
            if let Value::Function { name, arguments, negated } = self.grounding.symbols.value(show.term) {
                let signature = ast::Signature { name, arity: arguments.len() as u32, negated };
                if wanted.is_none_or(|wanted| wanted == signature) {
                    visit(signature, arguments, show.condition);
                }
            }
        }
    }
}

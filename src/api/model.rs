//! What a solver yields: a set of atoms, from which text and terms are made only when they are asked for.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::attached::Attached;
use super::literals::{Literal, Register, literal_of};
use super::rules::GroundRule;
use super::snapshot::{Ground, Snapshot};
use super::term::{self, Expected, Node, nodes_of_value};
use super::{OwnedTerm, Signature, droppable};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{Atom, GroundProgram, Lit};
use crate::runtime::{Limits, LocalRef};
use crate::symbol::{Importer, Symbol, TableSize, Value};
use crate::task::Answer;

/// What all models of one search need in order to speak of names.
pub(super) struct Vocabulary {
    pub snapshot: Arc<Snapshot>,
    pub register: Arc<Register>,
    pub ground: Arc<Ground>,
    /// The ground program, for each query's task to hold.
    pub program: LocalRef<GroundProgram>,
}

impl Vocabulary {
    pub fn new(snapshot: Arc<Snapshot>, register: Arc<Register>, ground: Arc<Ground>) -> Self {
        Self { snapshot, register, program: LocalRef::new(ground.program()), ground }
    }

    /// The grounding's literal for the atom of a host's literal.
    pub fn atom(&self, literal: Literal) -> Result<Lit> {
        match self.snapshot.content.atoms.get(&literal.number()) {
            Some(&atom) if atom.index() < self.ground.grounding.backend_atoms() => Ok(atom.positive()),
            _ => self.register.look_up(literal, &self.ground.grounding),
        }
    }
}

/// What a [`Model`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ModelKind {
    /// A stable model of the program.
    Stable,
    /// What some of the stable models so far show.
    Brave,
    /// What all of the stable models so far show.
    Cautious,
    /// A stable model of the program without [`Model::dropped`].
    Repair,
    /// An extra-model of the back-door method, which is not stable.
    Extra,
    /// An engine's best attempt so far, which need not be stable.
    Candidate,
}

/// A model, which outlives its solver and its program. It displays as its shown terms with a space between them.
#[derive(Clone)]
pub struct Model {
    pub(super) vocabulary: Arc<Vocabulary>,
    pub(super) answer: Box<Answer>,
    pub(super) candidate: bool,
}

impl Model {
    /// Whether it is a stable model, or what else.
    pub fn kind(&self) -> ModelKind {
        match &self.answer.estimate {
            _ if self.candidate => ModelKind::Candidate,
            Some(estimate) if estimate.brave => ModelKind::Brave,
            Some(_) => ModelKind::Cautious,
            None if self.answer.found.extra => ModelKind::Extra,
            None if self.answer.found.dropped.is_empty() && self.droppable().next().is_none() => ModelKind::Stable,
            None => ModelKind::Repair,
        }
    }

    /// Whether the literal holds, shown or not. It may be younger than the model. Consequences know only the atoms
    /// that are shown or projected on; there `!atom` holds if the atom is not among them.
    pub fn contains(&self, literal: Literal) -> Result<bool> {
        let holds = match self.vocabulary.defers_literal(literal)? {
            true => self.contains_deferred(&Vec::from_iter(
                self.vocabulary.register.term(literal)?.iter().flat_map(OwnedTerm::nodes),
            )),
            false => self.value_of(self.vocabulary.atom(literal)?),
        };
        Ok(holds? != literal.is_negative())
    }

    /// Like [`Model::contains`], for an atom as a structured term. It leaves no literal behind in the program.
    pub fn contains_from_nodes(&self, nodes: &[Node<'_>]) -> Result<bool> {
        term::validate(nodes, Expected::OneAtom)?;
        if self.vocabulary.defers_atom(nodes[0]) {
            return self.contains_deferred(nodes);
        }
        self.value_of(literal_of(nodes.iter().copied(), &self.vocabulary.ground.grounding))
    }

    fn contains_deferred(&self, nodes: &[Node<'_>]) -> Result<bool> {
        let lit = literal_of(nodes.iter().copied(), &self.vocabulary.ground.grounding);
        match self.answer.estimate {
            Some(_) => Err(not_covered("this atom is not one")),
            None => Ok(self.holds(lit) || self.has_deferred(nodes.iter().copied())),
        }
    }

    pub(super) fn value_of(&self, atom: Lit) -> Result<bool> {
        match &self.answer.estimate {
            Some(estimate) if !estimate.covers(atom) => Err(not_covered("this atom is not one")),
            _ => Ok(self.holds(atom)),
        }
    }

    /// The true atoms of one predicate, shown or not, and the shown terms of that name and arity. Each comes once, in
    /// the order of terms; those that propagators have attached follow. Consequences know only predicates that are shown or projected on.
    pub fn atoms<'a>(&'a self, signature: Signature<'_>) -> Result<impl Iterator<Item = Term<'a>> + use<'a>> {
        let ground = &*self.vocabulary.ground;
        let predicate = ground.predicate(signature)?;
        let is_deferred = self.vocabulary.defers(signature);
        if let (Some(estimate), Some(predicate)) = (&self.answer.estimate, predicate)
            && (is_deferred || !predicate.has_for_each(|lit| estimate.covers(lit)))
        {
            return Err(not_covered(&format!("`{}/{}` has others", signature.name, signature.arity)));
        }
        let predicate = predicate.filter(|_| !is_deferred);
        let own = move || predicate.into_iter().flat_map(|predicate| predicate.select(|lit| self.holds(lit)));
        let mut attached = if is_deferred { self.deferred_atoms() } else { self.attached() };
        attached.retain(|it| it.signature() == Some(signature));
        if !attached.is_empty() {
            let own: FxHashSet<Vec<Node>> =
                own().map(|atom| nodes_of_value(&ground.grounding.symbols, atom).collect()).collect();
            attached.retain(|it| !own.contains(&it.nodes().collect::<Vec<_>>()));
        }
        Ok(own().map(Form::Atom).chain(attached.into_iter().map(Form::Attached)).map(move |form| Term { ground, form }))
    }

    /// The predicates for which models of its grounding can have [`Model::atoms`], sorted.
    pub fn signatures(&self) -> Vec<Signature<'_>> {
        let mut signatures = self.vocabulary.ground.signatures();
        signatures.extend(self.attached().into_iter().filter_map(Attached::signature));
        signatures.sort_unstable();
        signatures.dedup();
        signatures
    }

    /// Whether its program speaks of the predicate at all, which tells an empty one from a misspelt one.
    pub fn mentions(&self, signature: Signature<'_>) -> bool {
        self.vocabulary.ground.mentions(signature) || self.attached().iter().any(|it| it.signature() == Some(signature))
    }

    /// A generous bound on what it holds of its own, with its handle.
    pub(super) fn most_bytes(&self) -> usize {
        let found = &self.answer.found;
        4096 + self.vocabulary.program.atom_count() + 16 * found.dropped.len() + 24 * found.values.len()
    }

    #[inline]
    pub(super) fn holds(&self, lit: Lit) -> bool {
        self.answer.estimate.as_ref().map_or_else(|| self.answer.found.atoms.satisfies(lit), |set| set.contains(lit))
    }

    /// Its values for the atoms of another grounding, as far as its own has atoms of the same names.
    pub(super) fn values_in(&self, other: &Vocabulary, limits: &mut Limits) -> Result<Vec<Lit>> {
        let (own, atoms) = (&self.vocabulary.ground, &self.answer.found.atoms);
        let names = (!Arc::ptr_eq(own, &other.ground)).then(|| other.ground.names_within(limits)).transpose()?;
        let mut names = names.map(|(symbols, names)| (Importer::new(symbols, TableSize::default()), names));
        let mut values = Vec::new();
        for atom in (1..other.ground.program().atom_count()).map(Atom::from_index) {
            limits.tick(10)?;
            let there = names.as_mut().map_or(atom.positive(), |(importer, names)| {
                names.name(atom).map_or(Lit::FALSE, |name| own.grounding.literal_named(name, importer))
            });
            if there != Lit::FALSE {
                values.push(if atoms.satisfies(there) { atom.positive() } else { atom.negative() });
            }
        }
        Ok(values)
    }

    /// The shown terms, each once, and then those that propagators have attached.
    pub fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        let ground = &*self.vocabulary.ground;
        let shown = move || ground.shown.select(&ground.grounding, |lit| self.holds(lit));
        let attached = if self.answer.found.attachments.is_some() { self.attached_beside(shown()) } else { Vec::new() };
        let others = self.deferred_terms().chain(attached);
        shown().map(Form::Shown).chain(others.map(Form::Attached)).map(move |form| Term { ground, form })
    }

    /// The costs, highest priority first. There are none without minimize statements, or if they are ignored. If they
    /// ground to nothing, an optimisation has the one cost 0, at priority 0.
    pub fn costs(&self) -> &[i64] {
        &self.answer.costs
    }

    /// The cost at one priority, which is 0 if the program has no costs there.
    pub fn cost(&self, priority: i64) -> i64 {
        let program = &self.vocabulary.program;
        let level = program.objectives().iter().position(|objective| objective.priority == priority);
        // A search that ignores the costs has not added them up.
        let cost_at = |level| {
            self.costs()
                .get(level)
                .copied()
                .unwrap_or_else(|| program.costs_with(&self.answer.found.atoms, &self.answer.found.values)[level])
        };
        level.map_or(0, cost_at)
    }

    /// The priority of each of the costs.
    pub fn priorities(&self) -> impl Iterator<Item = i64> {
        let objectives = self.vocabulary.program.objectives();
        objectives.iter().map(|objective| objective.priority).chain([0]).take(self.costs().len())
    }

    /// Whether it was proven, when the model was found, that none is better. With `opt_mode=optN`, every optimal
    /// model comes exactly once with this mark.
    pub fn is_optimal(&self) -> bool {
        self.answer.optimal
    }

    /// The least and the most terms that the final consequences can have, as far as this estimate tells. For other
    /// models both are the number of shown terms.
    pub fn consequence_bounds(&self) -> (usize, usize) {
        let (ground, size) = (&self.vocabulary.ground, self.terms().count());
        let count = |holds: &dyn Fn(Lit) -> bool| ground.shown.select(&ground.grounding, holds).count();
        match self.answer.estimate.as_ref().filter(|estimate| !estimate.is_final) {
            Some(estimate) if estimate.brave => (size, count(&|lit| lit != Lit::FALSE && estimate.covers(lit))),
            Some(_) => (count(&|lit| lit == Lit::TRUE), size),
            None => (size, size),
        }
    }

    /// The ground rules that must go for this to be a stable model, or with `repair_unit=source` the source rules.
    pub fn dropped(&self) -> impl ExactSizeIterator<Item = GroundRule> {
        let (ground, as_source) = (&self.vocabulary.ground, self.answer.drops_sources);
        let (mut rules, mut seen) = (self.answer.found.dropped.clone(), FxHashSet::default());
        if as_source {
            rules.retain(|&rule| ground.grounding.trace.instance(rule).is_none_or(|it| seen.insert(it.source())));
        }
        let own = rules.into_iter().map(|rule| if as_source { ground.source_rule(rule) } else { ground.rule(rule) });
        own.chain(self.droppable()).collect::<Vec<_>>().into_iter()
    }

    /// The rules that it drops, if its program is an exported repair.
    fn droppable(&self) -> impl Iterator<Item = GroundRule> {
        let Ground { grounding, shown, .. } = &*self.vocabulary.ground;
        let shows = shown.divide(grounding).1.iter().filter(|show| self.holds(show.condition));
        shows.filter_map(|show| droppable::rule_of(show.term, &grounding.symbols))
    }
}

fn not_covered(cause: &str) -> Error {
    Error::new(ErrorKind::Argument, format!("consequences are computed for shown or projected atoms only, and {cause}"))
}

impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for term in self.terms() {
            term.append_to(&mut text);
            text.push(' ');
        }
        text.pop();
        out.write_str(&text)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?} {{{self}}}", self.kind())
    }
}

/// A term of a model. It displays in the form that the parser reads.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    ground: &'a Ground,
    form: Form<'a>,
}

#[derive(Clone, Copy)]
enum Form<'a> {
    /// The number of its show statement.
    Shown(usize),
    Atom(Value<'a>),
    Attached(Attached<'a>),
}

impl<'a> Term<'a> {
    pub(super) fn of(ground: &'a Ground, symbol: Symbol) -> Self {
        Self { ground, form: Form::Atom(ground.grounding.symbols.value(symbol)) }
    }

    /// Its structure, in prefix order.
    #[inline]
    pub fn nodes(self) -> impl Iterator<Item = Node<'a>> {
        let symbols = &self.ground.grounding.symbols;
        let (symbols, value) = match self.form {
            Form::Shown(show) => (symbols, symbols.value(self.ground.program().shows[show].term)),
            Form::Atom(atom) => (symbols, atom),
            Form::Attached(Attached { symbols, symbol }) => (symbols, symbols.value(symbol)),
        };
        nodes_of_value(symbols, value)
    }

    /// A copy that does not keep the model's grounding alive.
    pub fn detached(self) -> OwnedTerm {
        OwnedTerm::copy_of(self.nodes())
    }

    /// Appends its text, which is quicker than formatting it.
    #[inline]
    pub fn append_to(self, text: &mut String) {
        match self.form {
            Form::Shown(show) => self.ground.shown.print(&self.ground.grounding, show, text),
            Form::Atom(_) | Form::Attached(_) => text.push_str(&self.detached().to_string()),
        }
    }
}

impl fmt::Display for Term<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.append_to(&mut text);
        out.pad(&text)
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

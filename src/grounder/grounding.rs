//! The result of grounding: the ground program, and the way from the names of atoms to its literals.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::compile::HIDDEN;
use super::pass::IncrementalState;
use super::revision::History;
use super::store::{Relation, State, Store, split_atom};
use super::theory::Grammars;
use super::trace::Trace;
use super::{IntegerNames, Settings, Source};
use crate::error::{Diagnostic, Result};
use crate::ground::{Atom, BackendRules, GroundProgram, Lit};
use crate::runtime::Limits;
use crate::statistics::Statistics;
use crate::symbol::{Importer, Symbol, SymbolTable, Value};
use crate::syntax::ast::Signature;

/// A ground program with the names of its atoms.
#[derive(Clone)]
pub(crate) struct Grounding {
    pub symbols: SymbolTable,
    pub program: Arc<GroundProgram>,
    pub trace: Trace,
    /// There are none without integer constraints, or before the last pass.
    pub integers: Option<Arc<IntegerNames>>,
    /// Whether an atom that rules mention, but cannot derive, can be looked up, to ask what blocks it.
    pub(super) finds_awaited: bool,
    /// The backend rules, if they are all there is. Otherwise the store has taken their names in.
    pub(super) backend: Option<BackendRules>,
    pub(super) store: Store,
    pub(super) incremental: IncrementalState,
    pub(super) history: History,
    /// The figures of the profile, once they have been asked for.
    pub(super) profile: OnceCell<Statistics>,
}

impl Grounding {
    pub(super) fn empty(source: &Source, settings: Settings) -> Self {
        let (program, integers, backend, store, incremental, history, profile) = Default::default();
        let trace = if settings.traced { Trace::new(source.marks.without_backend()) } else { Trace::default() };
        let (symbols, finds_awaited) = (source.symbols.clone(), settings.traced);
        Self { symbols, program, trace, integers, finds_awaited, backend, store, incremental, history, profile }
    }

    pub(super) fn of_backend(source: &Source, has_builtin: bool) -> Result<Self> {
        if !source.definitions.is_empty() {
            source.check_constants()?;
        }
        let mut program = source.backend.program().clone();
        if !program.theory.is_empty() {
            let grammars = Grammars { theories: &source.theories, count: source.theories.len(), has_builtin };
            grammars.mark_builtin(Arc::make_mut(&mut program), 0);
        }
        Ok(Self {
            incremental: IncrementalState { backend_atoms: program.atom_count(), ..IncrementalState::default() },
            program,
            trace: Trace::new(source.marks.clone()),
            backend: Some(source.backend.clone()),
            ..Self::empty(source, Settings::default())
        })
    }

    pub fn is_traced(&self) -> bool {
        self.finds_awaited
    }

    /// The program's own backend atoms below this number have it here too.
    pub fn backend_atoms(&self) -> usize {
        self.incremental.backend_atoms
    }

    /// The host's atoms without names, by the numbers that it knows them by. Those that [`Self::backend_atoms`] covers
    /// may be missing.
    pub fn fresh_atoms(&self) -> &rustc_hash::FxHashMap<u32, Atom> {
        &self.incremental.fresh
    }

    /// Whether a step after the first `steps` has declared an external of an earlier one again.
    pub fn redeclares(&self, atom: Atom, steps: usize) -> bool {
        self.incremental.redeclared.get(&atom).is_some_and(|step| (steps..self.incremental.steps).contains(step))
    }

    /// Whether it was made from text with a minimize statement, which may have grounded to nothing.
    pub fn has_written_objective(&self) -> bool {
        self.incremental.has_objective
    }

    /// The warnings about what no step has.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.incremental.open.warnings
    }

    /// Whether rules that no step has call host functions.
    pub fn has_open_calls(&self) -> bool {
        self.incremental.open.has_calls
    }

    /// The literal behind an atom: [`Lit::TRUE`] may stand for a fact, and [`Lit::FALSE`] for an unknown atom.
    pub fn literal(&self, atom: Value<'_>) -> Lit {
        let backend = || self.backend.as_ref()?.find(self.symbols.find(atom)?).map(|atom| atom.positive());
        self.derived(atom).map(|state| state.lit(true)).or_else(backend).unwrap_or(Lit::FALSE)
    }

    /// Likewise for an atom of the importer's table.
    pub fn literal_named(&self, atom: Symbol, importer: &mut Importer) -> Lit {
        importer.find_function(atom, &self.symbols, |atom| self.literal(atom)).unwrap_or(Lit::FALSE)
    }

    /// Whether a rule speaks of this predicate with arguments, even if it has no atoms.
    pub fn has_relation(&self, signature: Signature) -> bool {
        signature.arity > 0 && self.store.find_relation(signature).is_some()
    }

    pub(super) fn derived(&self, atom: Value<'_>) -> Option<State> {
        let (signature, arguments) = split_atom(atom)?;
        let relation = &self.store[self.store.find_relation(signature)?];
        let find = |cells: &[Symbol]| {
            relation.find(cells).or_else(|| self.finds_awaited.then(|| relation.find_awaited(cells))?)
        };
        if arguments.is_empty() { find(&[self.symbols.find(atom)?]) } else { find(arguments) }
    }

    /// Calls `visit` with every named atom and its literal. It may first have to intern their symbols in `symbols`,
    /// a clone of this grounding's table.
    pub fn for_each_atom(
        &self,
        symbols: &mut SymbolTable,
        limits: &mut Limits,
        visit: &mut dyn FnMut(Symbol, Lit),
    ) -> Result<()> {
        for relation in self.store.predicates().map(|id| &self.store[id]) {
            let derived = (0..relation.len()).map(|row| (relation.tuples.row(row), relation.state(row)));
            let awaited = (0..relation.awaited.len())
                .map(|row| (relation.awaited.row(row), relation.awaited_states[row as usize]));
            for (cells, state) in derived.chain(awaited.filter(|atom| relation.find(atom.0).is_none())) {
                limits.tick(4)?;
                symbols.make_room(1 << 12, limits)?;
                if !is_hidden(relation, cells, symbols) {
                    visit(relation.symbol(cells, symbols), state.lit(true));
                }
            }
        }
        self.backend_names().try_for_each(|(name, atom)| limits.tick(1).map(|()| visit(name, atom.positive())))?;
        Ok(())
    }

    fn backend_names(&self) -> impl Iterator<Item = (Symbol, Atom)> {
        self.backend.iter().flat_map(BackendRules::names).map(|&(atom, name, _)| (name, atom))
    }

    /// Calls `visit` with the signature, the arguments and the literal of each atom that rules may derive: of all
    /// predicates, or of the `wanted` one.
    pub fn for_each_derivable(&self, wanted: Option<Signature>, visit: &mut dyn FnMut(Signature, &[Symbol], Lit)) {
        let is_wanted = |signature: Signature| {
            wanted.is_none_or(|wanted| wanted == signature) && !self.symbols.text(signature.name).starts_with(HIDDEN)
        };
        for relation in
            self.store.predicates().map(|id| &self.store[id]).filter(|it| it.signature.is_none_or(is_wanted))
        {
            for (row, cells) in (0..relation.len()).map(|row| (row, relation.tuples.row(row))) {
                if let Some(signature) = relation.signature_of(cells, &self.symbols).filter(|&it| is_wanted(it)) {
                    visit(signature, &cells[..signature.arity as usize], relation.state(row).lit(true));
                }
            }
        }
        for (name, atom) in self.backend_names() {
            if let Some((signature, cells)) = split_atom(self.symbols.value(name)).filter(|it| is_wanted(it.0)) {
                visit(signature, cells, atom.positive());
            }
        }
    }

    /// Adds its figures, with its profile by source line.
    pub fn statistics(&self, into: &mut Statistics) {
        into.add("ground.atoms", (self.program.atom_count() - 1) as f64);
        into.add("ground.rules", self.program.rule_count() as f64);
        let IncrementalState { shared_joins, repeated_steps, .. } = self.incremental;
        let seldom = [("ground.parallel_joins", shared_joins), ("ground.repeated_steps", repeated_steps)];
        seldom.into_iter().filter(|entry| entry.1 > 0).for_each(|(key, count)| into.add(key, count as f64));
        into.append(self.profile.get_or_init(|| self.incremental.profile.statistics()));
    }

    pub fn memory(&self) -> usize {
        let incremental = self.incremental.open.mentions.memory() + self.incremental.directives.memory();
        let incremental = incremental + self.incremental.deferred.memory();
        let integers = self.integers.as_deref().map_or(0, IntegerNames::memory);
        self.symbols.memory()
            + self.program.memory()
            + self.store.memory()
            + self.trace.memory()
            + incremental
            + integers
    }
}

/// Whether the grounder made this atom up.
pub(super) fn is_hidden(relation: &Relation, cells: &[Symbol], symbols: &SymbolTable) -> bool {
    relation.signature_of(cells, symbols).is_none_or(|signature| symbols.text(signature.name).starts_with(HIDDEN))
}

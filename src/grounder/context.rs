//! What every part of a running grounding works on, and the ways to derive atoms and to report work and trouble.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::compile::{Goal, Op};
use super::effect::{Effect, EffectMask};
use super::evaluate::locate;
use super::functions::{Host, size_of_arguments};
use super::grounding::is_hidden;
use super::profile::Stopwatch;
use super::rewrite::deferred::Deferred;
use super::store::{Relation, RelationId, State, Store};
use super::theory::Alignment;
use super::trace::Trace;
use super::translate::Output;
use super::warnings::{Warnings, shortened, undefined_operation};
use crate::error::{Diagnostic, Error, ErrorKind, Result, WarningCode};
use crate::ground::theory::TermId;
use crate::ground::{Atom, ExternalValue, HeadKind, Lit, Rule, Show};
use crate::options::Rewriting;
use crate::runtime::{Limits, ThreadPool};
use crate::symbol::{Sizes, Symbol, SymbolTable, Unary};
use crate::syntax::ast::Signature;
use crate::syntax::{Fault, SourceFile, Span};

const TICKS_PER_REPORT: usize = 4096;
const ROWS_PER_REPORT: u32 = 1024;
/// Row numbers, and the places of rows in indexes, then fit in 32 bits.
const MOST_ROWS: u32 = 1 << 29;
/// One thread takes all solutions, which more than these cannot help with.
const MOST_THREADS: usize = 16;

pub(super) struct Context<'a, 'l> {
    pub symbols: SymbolTable,
    pub store: Store,
    pub output: Output,
    pub limits: &'a mut Limits<'l>,
    pub warnings: Warnings<'a>,
    pub effects: EffectMask,
    pub faithful: bool,
    pub rewriting: Rewriting,
    /// No guard could switch a lazy constraint off, so a pass with groups has none.
    pub allows_lazy: bool,
    /// The predicates of which no atom may hold.
    pub forbidden: FxHashSet<Signature>,
    pub deferred: Deferred,
    pub numbers_facts: bool,
    pub trace: Option<Trace>,
    pub host: Host<'a>,
    /// The backend atoms are numbered below this, and those of earlier steps below that.
    pub backend_atoms: usize,
    pub settled_atoms: usize,
    /// An external below this number takes the value of a new declaration.
    pub redeclarable_atoms: usize,
    /// In a faithful grounding, the atoms of earlier steps that have got rules, each with the one in its place.
    pub successors: Vec<(Atom, Atom)>,
    /// The atoms that the rule at hand has made facts after they had been given a number.
    pub proven: FxHashSet<Atom>,
    /// The theory terms that the pass has made of symbols.
    pub theory_terms: FxHashMap<Symbol, TermId>,
    pub alignment: Alignment,
    pub sizes: Sizes,
    pub thread_pool: Option<ThreadPool>,
    pub shared_joins: usize,
    /// The file of the rule at hand.
    pub file: Arc<SourceFile>,
    /// The bytes held outside of the symbols, the store and the output: to the end, and for the present component.
    pub held: usize,
    pub held_for_now: usize,
    /// The ticks that the limits have been told of, and those since.
    pub reported: usize,
    pub unreported: usize,
    /// The candidates that all joins have gone through.
    pub tries: u64,
    pub stopwatch: Stopwatch,
    /// The work left until the memory is next added up, which takes a step for each relation.
    pub until_memory_check: usize,
}

/// The head of a ground rule: atoms by their relations and their cells one after another, and atoms by number.
#[derive(Clone, Copy)]
pub(super) struct GroundHead<'a> {
    pub kind: HeadKind,
    pub relations: &'a [RelationId],
    pub cells: &'a [Symbol],
    pub atoms: &'a [Atom],
}

impl Context<'_, '_> {
    #[inline]
    pub fn tick(&mut self, ticks: usize) -> Result<()> {
        self.unreported += ticks;
        if self.unreported < TICKS_PER_REPORT { Ok(()) } else { self.report() }
    }

    #[cold]
    fn report(&mut self) -> Result<()> {
        let work = std::mem::take(&mut self.unreported);
        self.reported += work;
        self.limits.tick(work)?;
        self.until_memory_check = self.until_memory_check.saturating_sub(work);
        if self.until_memory_check == 0 {
            self.check_memory()?;
        }
        self.symbols.make_room(TICKS_PER_REPORT, self.limits)?;
        Ok(self.output.make_room(TICKS_PER_REPORT, self.limits)?)
    }

    #[inline]
    pub fn lap(&mut self) -> Duration {
        self.stopwatch.lap(self.reported + self.unreported)
    }

    fn memory(&self) -> usize {
        self.symbols.peak_memory(TICKS_PER_REPORT)
            + self.store.memory()
            + self.output.memory()
            + self.trace.as_ref().map_or(0, Trace::memory)
            + self.sizes.memory()
            + self.theory_terms.capacity() * size_of::<(Symbol, TermId)>()
            + self.deferred.memory()
            + self.held
            + self.held_for_now
    }

    /// Adds up the memory now.
    pub fn check_memory(&mut self) -> Result<()> {
        self.until_memory_check = self.store.relation_count() * if self.limits.memory.is_some() { 1 } else { 16 };
        Ok(self.limits.hold(self.memory())?)
    }

    /// The threads that joins share. They are started on first need, and end with the pass.
    pub fn thread_pool(&mut self) -> ThreadPool {
        let threads = self.limits.threads.min(MOST_THREADS) as u64;
        let start = || ThreadPool::new(threads).or_else(|_| ThreadPool::new(1)).expect("one thread needs no starting");
        self.thread_pool.get_or_insert_with(start).clone()
    }

    /// The number of rows of a relation, after bringing it up to date if it is a view.
    pub fn rows(&mut self, relation: RelationId) -> Result<u32> {
        while let taken @ 1.. = self.store.update_view(relation, ROWS_PER_REPORT, &self.symbols, self.limits)? {
            self.tick(3 * taken as usize)?;
        }
        Ok(self.store[relation].len())
    }

    pub fn update_index(&mut self, relation: RelationId, index: u32) -> Result<()> {
        while let taken @ 1.. = self.store.update_index(relation, index, ROWS_PER_REPORT, self.limits)? {
            self.tick(3 * taken as usize)?;
        }
        Ok(())
    }

    /// The state of an atom that no rule has derived yet, with a number that it keeps.
    pub fn await_atom(&mut self, relation: RelationId, cells: &[Symbol]) -> Result<State> {
        let relation = &mut self.store[relation];
        let (row, is_new) = relation.awaited.insert(cells, self.limits)?;
        relation.awaited_states.extend(is_new.then(State::default));
        let state = &mut relation.awaited_states[row as usize];
        // What an earlier step has waited for in vain stays false for its rules.
        if state.atom().is_none_or(|atom| atom.index() < self.settled_atoms) {
            *state = State::default().with_atom(self.output.program.new_atom()?);
        }
        Ok(*state)
    }

    /// Makes an atom derivable, and a fact if `is_fact`. It has a number then, unless it is a fact that needs none.
    #[inline]
    pub fn derive(&mut self, id: RelationId, cells: &[Symbol], is_fact: bool) -> Result<State> {
        let relation = &mut self.store[id];
        let (row, is_new) = relation.tuples.insert(cells, self.limits)?;
        check_size(relation)?;
        let is_settled = |state: &State| state.atom().is_some_and(|atom| atom.index() < self.settled_atoms);
        let mut state = match is_new {
            true => relation.find_awaited(cells).filter(|state| !is_settled(state)).unwrap_or_default(),
            false => relation.state(row),
        };
        if state.is_fact() {
            return Ok(state);
        }
        if is_settled(&state) {
            state = self.derive_again(id, cells, state)?;
        }
        match state.atom() {
            None if self.faithful || !is_fact => state = state.with_atom(self.output.program.new_atom()?),
            None if self.numbers_facts && !is_hidden(&self.store[id], cells, &self.symbols) => {
                state = state.with_atom(self.output.program.define(&[])?);
            }
            // Earlier rules have used its number.
            Some(atom) if is_fact && !self.faithful => {
                self.output.program.add(Rule::new(&[atom], &[]))?;
                self.proven.insert(atom);
            }
            _ => {}
        }
        if is_fact {
            state = state.as_fact();
        }
        self.store[id].set_state(row, state, self.limits)?;
        Ok(state)
    }

    /// Derives facts of a simplified grounding.
    pub fn derive_facts<'c>(&mut self, id: RelationId, mut facts: impl Iterator<Item = &'c [Symbol]>) -> Result<()> {
        let relation = &mut self.store[id];
        if !relation.is_plain() || self.numbers_facts {
            return facts.try_for_each(|cells| self.derive(id, cells, true).map(drop));
        }
        facts.try_for_each(|cells| relation.tuples.insert(cells, self.limits).map(drop))?;
        check_size(relation)
    }

    /// Whether an earlier step has said all about an atom.
    pub fn is_closed(&self, atom: Atom) -> bool {
        let is_external = || self.output.program.externals.get(&atom).is_some_and(|&it| it != ExternalValue::Release);
        atom.index() < self.settled_atoms && !is_external()
    }

    /// Only the simplified grounding refuses a rule for an atom of an earlier step. Where that one takes the atom for
    /// a fact or for false, a faithful one may not, and goes on with a new atom that follows from the old.
    #[cold]
    fn derive_again(&mut self, id: RelationId, cells: &[Symbol], state: State) -> Result<State> {
        let Some(atom) = state.atom().filter(|&atom| self.is_closed(atom)) else { return Ok(state) };
        if !self.faithful {
            let name = self.store[id].symbol(cells, &mut self.symbols);
            return Err(self.redefinition(&format!("`{}`", shortened(&self.symbols.excerpt(name)))));
        }
        let successor = self.output.program.new_atom()?;
        self.successors.push((atom, successor));
        Ok(State::default().with_atom(successor))
    }

    /// The pass gives it its place.
    pub fn redefinition(&self, atom: &str) -> Error {
        let diagnostic = Diagnostic::error(
            "redefinition",
            format!("{atom} belongs to an earlier step, and cannot get another rule"),
        )
        .with_hint("give the atom the step as an argument, or declare it `#external` until the step that defines it");
        Error::from_diagnostics(ErrorKind::Semantic, vec![diagnostic])
    }

    /// The state of an atom that is declared external. That is no rule, so it may be one of an earlier step.
    pub fn declare(&mut self, id: RelationId, cells: &[Symbol]) -> Result<State> {
        self.store[id].find(cells).map_or_else(|| self.derive(id, cells, false), Ok)
    }

    /// Replaces `values` with those of a host function. While calls are withheld, only those made before have any.
    pub fn call(&mut self, goal: &Goal, arguments: &[Symbol], values: &mut Vec<Symbol>) -> Result<()> {
        let (Op::Call(name), (functions, record)) = (&goal.op, self.host) else { return Ok(()) };
        if self.effects.masks(Effect::Call) {
            if !record.recall((*name, arguments), &mut self.symbols, values) {
                self.effects.withhold(Effect::Call);
            }
            return self.tick(30 + 4 * values.len());
        }
        self.admit_arguments(arguments).map_err(|error| locate(error, &self.file, goal.span))?;
        let call =
            || record.call(functions, (*name, arguments, goal.span), Some(&self.file), &mut self.symbols, values);
        let called = crate::runtime::aside(self.limits.monitor, call);
        if !matches!(called, Ok(0)) {
            self.stopwatch.expire();
        }
        let gained = called.map_err(|fault| self.file.error(fault))?;
        self.held += gained;
        if gained > 0 {
            // Nobody knows how long the host has taken.
            self.limits.check()?;
        }
        self.tick(30 + 4 * values.len())
    }

    /// A host function gets its arguments written out.
    fn admit_arguments(&mut self, arguments: &[Symbol]) -> Result<()> {
        let size = size_of_arguments(arguments, &self.symbols, &mut self.sizes)?;
        if size.is_long() {
            let held = self.limits.held.get();
            self.limits.hold_more(size.as_nodes())?;
            self.limits.hold(held)?;
        }
        Ok(())
    }

    /// Shows a term, unless no host could hold its text.
    pub fn show(&mut self, term: Symbol, condition: Lit) -> Result<()> {
        self.admit_shown(term).map(|()| self.output.program.shows.push(Show { term, condition }))
    }

    pub fn admit_shown(&mut self, term: Symbol) -> Result<()> {
        if let bytes @ 1.. = self.sizes.admit_text(term, &self.symbols, "shown")? {
            // Models keep the text of all shown terms, once they are printed often.
            self.held += bytes;
            self.limits.hold_more(bytes)?;
        }
        Ok(())
    }

    /// Each atom of a head, with its cells.
    pub fn split<'c>(&self, head: GroundHead<'c>) -> SmallVec<[(RelationId, &'c [Symbol]); 4]> {
        let mut rest = head.cells;
        let take = |&relation: &RelationId| {
            let cells;
            (cells, rest) = rest.split_at(self.store[relation].tuples.width());
            (relation, cells)
        };
        head.relations.iter().map(take).collect()
    }

    /// Whether a fact satisfies this head, so that the rule can be left out.
    pub fn is_satisfied(&self, head: GroundHead<'_>) -> bool {
        let is_fact =
            |&(relation, cells): &(RelationId, &[Symbol])| self.store[relation].find(cells).is_some_and(State::is_fact);
        !self.faithful && head.kind == HeadKind::Disjunction && self.split(head).iter().any(is_fact)
    }

    /// Derives the atoms of a head and adds the rule, unless facts make it needless. `is_certain` says that the body
    /// holds in every model.
    #[inline]
    pub fn add_rule(&mut self, head: GroundHead<'_>, body: &[Lit], is_certain: bool, auxiliary: bool) -> Result<()> {
        let rule = Rule { kind: head.kind, head: &[], body, sum: None, auxiliary };
        match (head.relations, head.atoms) {
            (&[relation], []) => {
                let state = self.derive(relation, head.cells, is_certain && head.kind == HeadKind::Disjunction)?;
                if let Some(atom) = state.atom().filter(|_| self.faithful || !state.is_fact()) {
                    self.output.program.add(Rule { head: &[atom], ..rule })?;
                }
                Ok(())
            }
            ([], []) => self.output.program.add(rule).map(drop),
            _ => self.add_wide_rule(head, rule, is_certain),
        }
    }

    fn add_wide_rule(&mut self, head: GroundHead<'_>, rule: Rule<'_>, is_certain: bool) -> Result<()> {
        if self.is_satisfied(head) {
            return Ok(());
        }
        let parts = self.split(head);
        let is_one_atom = head.atoms.is_empty() && parts.iter().all(|part| *part == parts[0]);
        let mut atoms = SmallVec::<[Atom; 8]>::from_slice(head.atoms);
        for (relation, cells) in parts {
            let state =
                self.derive(relation, cells, is_certain && is_one_atom && head.kind == HeadKind::Disjunction)?;
            atoms.extend(state.atom().filter(|_| self.faithful || !state.is_fact()));
        }
        atoms.sort_unstable();
        atoms.dedup();
        if !atoms.is_empty() {
            self.output.program.add(Rule { head: &atoms, ..rule })?;
        }
        Ok(())
    }

    /// Whether a warning at this place of the rule at hand would be heard.
    pub fn may_warn(&mut self, span: Span) -> bool {
        self.warnings.is_new(&self.file, span) && self.effects.permits(Effect::Warning)
    }

    #[cold]
    pub fn warn_undefined(&mut self, goal: &Goal, operands: &[Symbol]) {
        self.warnings.add(&self.file, goal.span, || undefined_operation(&describe(goal, operands, &self.symbols)));
    }

    /// Warns that a tuple or a statement is ignored, because `term` is not what `wanted` says.
    #[cold]
    pub fn warn_ignored(&mut self, span: Span, term: Symbol, wanted: &str) {
        if !self.may_warn(span) {
            return;
        }
        self.warnings.add(&self.file, span, || {
            let message = format!("`{}` is not {wanted}", shortened(&self.symbols.excerpt(term)));
            Diagnostic::warning(WarningCode::OperationUndefined, message)
                .with_hint("instances with such a term are ignored")
        });
    }

    #[cold]
    pub fn overflow(&self, goal: &Goal, operands: &[Symbol]) -> Error {
        self.file.error(Fault::overflow(goal.span, &format!("`{}`", describe(goal, operands, &self.symbols))))
    }
}

#[inline]
fn check_size(relation: &Relation) -> Result<()> {
    if relation.len() <= MOST_ROWS {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Overflow, "a predicate may have up to 2^29 atoms"))
}

fn describe(goal: &Goal, operands: &[Symbol], symbols: &SymbolTable) -> String {
    let operand = |position: usize| match symbols.excerpt(operands[position]) {
        text if text.starts_with('-') => format!("({text})"),
        text => text,
    };
    match goal.op {
        Op::Unary(Unary::Minus) => format!("-{}", operand(0)),
        Op::Unary(Unary::Complement) => format!("~{}", operand(0)),
        Op::Unary(Unary::Absolute) => format!("|{}|", operand(0)),
        Op::Binary(operator) => format!("{}{}{}", operand(0), operator.text(), operand(1)),
        _ => format!("{}..{}", operand(0), operand(1)),
    }
}

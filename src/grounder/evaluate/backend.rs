//! Takes backend rules and statements into a grounding, where they meet the text's atoms by name.
//!
//! If all of them come first, the ground program starts as their copy, and every atom keeps its number. Those of later
//! steps and of groups are renamed one by one.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::{Error, Result};
use crate::ground::theory::{TheoryAtom, TheoryCopier};
use crate::ground::{Atom, AtomSet, Edge, ExternalValue, Heuristic, Label, Lit, Naming, Origin, Rule, RuleId, Show};
use crate::grounder::Source;
use crate::grounder::context::Context;
use crate::grounder::pass::{IncrementalState, Portion};
use crate::grounder::store::State;
use crate::symbol::{Importer, Symbol};

/// Whether a backend rule makes its head a fact, which it does not if a repair may drop it.
fn is_fact(source: &Source, id: RuleId, context: &Context) -> bool {
    let (program, rule) = (source.backend.program(), source.backend.program().rule(id));
    rule.as_fact().is_some()
        && context.trace.as_ref().is_none_or(|trace| {
            trace.marks.price_at(program, id).is_none() && source.marks.price_of(program, id).is_none()
        })
}

/// A named atom is derivable if a backend rule has it in its head, or if it is external.
pub(super) fn start_from_backend(
    source: &Source,
    incremental: &mut IncrementalState,
    context: &mut Context,
) -> Result<()> {
    let (backend, program) = (&source.backend, source.backend.program());
    context.output.program.clone_from(program);
    if program.rule_count() == 0 {
        // For a small program, growing from nothing would be a good part of the work.
        context.output.program.reserve(64);
    }
    incremental.backend_atoms = program.atom_count();
    incremental.fresh.extend(backend.fresh_atoms());
    incremental.directives.adopt_nodes(backend);
    if let Some(trace) = &mut context.trace {
        trace.marks.clone_from(&source.marks);
    }
    if backend.names().is_empty() {
        return Ok(());
    }
    let [mut derivable, mut facts] = [(); 2].map(|()| AtomSet::new(program.atom_count()));
    for (rule, id) in program.rules().zip((0..).map(RuleId)) {
        context.tick(1 + rule.head.len())?;
        rule.head.iter().for_each(|&atom| derivable.set(atom, true));
        incremental.open.hidden_cycles |= !rule.head.is_empty() && !rule.body.is_empty();
        if is_fact(source, id, context) {
            facts.set(rule.head[0], true);
        }
    }
    program.externals.unreleased().for_each(|(atom, _)| derivable.set(atom, true));
    for &(atom, name, naming) in backend.names() {
        context.tick(4)?;
        let (id, cells) = context.store.place_of(name, &context.symbols);
        let relation = &mut context.store[id];
        let state = State::default().with_atom(atom).settled_by_file(naming == Naming::File);
        if derivable.contains(atom) {
            let (row, _) = relation.tuples.insert(&cells, context.limits)?;
            relation.set_state(row, if facts.contains(atom) { state.as_fact() } else { state }, context.limits)?;
        } else {
            relation.awaited.insert(&cells, context.limits)?;
            relation.awaited_states.push(state);
        }
    }
    Ok(())
}

/// The names that backend statements derive, and those that they speak of at all.
#[derive(Default)]
pub(super) struct BackendMentions {
    pub heads: Vec<Symbol>,
    pub atoms: Vec<Symbol>,
    /// They derive an atom without a name that an earlier pass of the same step has met.
    pub reopens: bool,
}

pub(super) struct Copier<'a, 'c, 'l> {
    source: &'a Source,
    importer: Importer<'a>,
    /// The atoms of this pass are numbered from here.
    first_atom: usize,
    /// The unnamed atoms of files and of conditions, which no other addition can speak of.
    atoms: FxHashMap<Atom, Atom>,
    incremental: &'a mut IncrementalState,
    mentioned: &'a mut BackendMentions,
    context: &'a mut Context<'c, 'l>,
}

impl<'a, 'c, 'l> Copier<'a, 'c, 'l> {
    pub fn new(
        portion: &Portion<'a>,
        first_atom: usize,
        (incremental, mentioned): (&'a mut IncrementalState, &'a mut BackendMentions),
        context: &'a mut Context<'c, 'l>,
    ) -> Self {
        let (source, importer) = (portion.source, portion.importer());
        Self { source, importer, first_atom, atoms: FxHashMap::default(), incremental, mentioned, context }
    }

    fn unnamed(&mut self, atom: Atom, label: Label) -> Result<Atom> {
        let known =
            if let Label::Fresh(number) = label { self.incremental.fresh.get(&number) } else { self.atoms.get(&atom) };
        if let Some(&known) = known {
            return Ok(known);
        }
        let new = self.context.output.program.new_atom()?;
        match label {
            Label::Fresh(number) => self.incremental.fresh.insert(number, new),
            _ => self.atoms.insert(atom, new),
        };
        Ok(new)
    }

    fn name(&mut self, name: Symbol) -> Symbol {
        let name = self.importer.symbol(name, &mut self.context.symbols);
        self.mentioned.atoms.push(name);
        name
    }

    fn lit(&mut self, lit: Lit) -> Result<Lit> {
        self.context.tick(4)?;
        let atom = match self.source.backend.label(lit.atom()) {
            _ if lit.atom() == Atom::FALSE => Lit::FALSE,
            Label::Named(name, _) => {
                let name = self.name(name);
                let (relation, cells) = self.context.store.place_of(name, &self.context.symbols);
                let known = self.context.store[relation].find(&cells);
                known.map_or_else(|| self.context.await_atom(relation, &cells), Ok)?.lit(true)
            }
            label => self.unnamed(lit.atom(), label)?.positive(),
        };
        Ok(if lit.is_negative() { !atom } else { atom })
    }

    /// The atom for a head, unless it is a fact that needs no rule.
    fn head(&mut self, atom: Atom, is_fact: bool) -> Result<Option<Atom>> {
        let label = self.source.backend.label(atom);
        let Label::Named(name, naming) = label else {
            let atom = self.unnamed(atom, label)?;
            if self.context.is_closed(atom) {
                return Err(self.context.redefinition("an atom without a name"));
            }
            self.mentioned.reopens |= (self.context.settled_atoms..self.first_atom).contains(&atom.index());
            return Ok(Some(atom));
        };
        let (name, context) = (self.name(name), &mut *self.context);
        self.mentioned.heads.push(name);
        let (id, cells) = context.store.place_of(name, &context.symbols);
        let row = context.store[id].len();
        let state = context.derive(id, &cells, is_fact)?;
        if naming == Naming::File && row < context.store[id].len() {
            context.store[id].set_state(row, state.settled_by_file(true), context.limits)?;
        }
        Ok(state.atom().filter(|_| context.faithful || !state.is_fact()))
    }

    pub fn copy(mut self, Portion { from, to, .. }: &Portion) -> Result<()> {
        let (backend, program) = (&self.source.backend, &**self.source.backend.program());
        let mut files = FxHashMap::<Arc<str>, u32>::default();
        for id in (from.backend.rules..to.backend.rules).map(|index| RuleId(index as u32)) {
            let origin = self.origin(program.origin(id), &mut files);
            self.context.output.program.set_origin(origin);
            self.rule(id).map_err(|error| match (error.diagnostics(), program.place(id)) {
                ([diagnostic], Some(place)) if diagnostic.code == "redefinition" => {
                    Error::from_diagnostics(error.kind(), vec![diagnostic.clone().at(place)])
                }
                _ => error,
            })?;
        }
        self.context.output.program.set_origin(Origin::default());
        backend.externals()[from.externals..to.externals].iter().try_for_each(|it| self.external(it.0, it.1))?;
        let (from, to) = (&from.backend, &to.backend);
        self.theory_atoms(from.theory_atoms..to.theory_atoms, &mut files)?;
        for (priority, terms) in to.costs_since(from, program) {
            let terms = terms.iter().map(|&(lit, weight)| Ok((self.lit(lit)?, weight))).collect::<Result<Vec<_>>>()?;
            self.context.output.program.minimize(priority, &terms)?;
        }
        for show in &program.shows[from.shows..to.shows] {
            let (condition, term) =
                (self.lit(show.condition)?, self.importer.symbol(show.term, &mut self.context.symbols));
            self.context.output.program.shows.push(Show { term, condition });
        }
        if let (Some(atoms), Some(end)) = (&program.projection, to.projected.filter(|_| from.projected != to.projected))
        {
            let lits = atoms[from.projected.unwrap_or(0)..end].iter().map(|atom| self.lit(atom.positive()));
            let atoms = lits.collect::<Result<Vec<_>>>()?.into_iter().map(Lit::atom).filter(|&it| it != Atom::FALSE);
            self.context.output.program.projection.get_or_insert_default().extend(atoms);
        }
        for &assumed in &program.assumptions[from.assumptions..to.assumptions] {
            let assumed = self.lit(assumed)?;
            self.context.output.program.assumptions.push(assumed);
        }
        for heuristic in &program.heuristics[from.heuristics..to.heuristics] {
            let (atom, condition) = (self.lit(heuristic.atom.positive())?.atom(), self.lit(heuristic.condition)?);
            let renamed = (atom != Atom::FALSE).then_some(Heuristic { atom, condition, ..*heuristic });
            self.context.output.program.heuristics.extend(renamed);
        }
        self.edges(&program.edges[from.edges..to.edges])
    }

    /// `files` has the numbers that names have got in the grounding.
    fn origin(&mut self, origin: Origin, files: &mut FxHashMap<Arc<str>, u32>) -> Origin {
        let output = &mut self.context.output.program;
        let number = |name: Arc<str>| *files.entry(name.clone()).or_insert_with(|| output.add_file(name));
        Origin {
            file: self.source.backend.program().place_at(origin).map(|place| place.file).map_or(0, number),
            ..origin
        }
    }

    fn theory_atoms(&mut self, places: Range<usize>, files: &mut FxHashMap<Arc<str>, u32>) -> Result<()> {
        let theory = &self.source.backend.program().theory;
        let mut copier = TheoryCopier::new(theory);
        for old in places.map(|index| theory.atom(index)) {
            let renamed = copier.literals(old).map(|lit| self.lit(lit)).collect::<Result<Vec<_>>>()?;
            let (lit, origin) =
                (old.atom.map(|atom| self.lit(atom.positive())).transpose()?, self.origin(old.origin, files));
            let program = &mut self.context.output.program;
            // A fact has no number of its own.
            let atom =
                lit.map(|lit| if lit == Lit::TRUE { program.define(&[]) } else { Ok(lit.atom()) }).transpose()?;
            copier.add(TheoryAtom { atom, origin, ..old }, &renamed, program)?;
            self.context.tick(16)?;
        }
        Ok(())
    }

    fn rule(&mut self, id: RuleId) -> Result<()> {
        let (program, is_fact) = (self.source.backend.program(), is_fact(self.source, id, self.context));
        let rule = program.rule(id);
        let mut head = SmallVec::<[Atom; 4]>::new();
        for &atom in rule.head {
            head.extend(self.head(atom, is_fact)?);
        }
        self.incremental.open.hidden_cycles |= !rule.head.is_empty() && !rule.body.is_empty();
        if !rule.is_choice() && head.len() < rule.head.len() {
            return Ok(());
        }
        let body = rule.body.iter().map(|&lit| self.lit(lit)).collect::<Result<SmallVec<[Lit; 8]>>>()?;
        let copy = self.context.output.program.add(Rule { head: &head, body: &body, ..rule })?;
        if let (Some(trace), Some(price)) = (&mut self.context.trace, self.source.marks.price_of(program, id)) {
            trace.marks.mark_backend(copy, price);
        }
        Ok(())
    }

    fn external(&mut self, atom: Atom, value: ExternalValue) -> Result<()> {
        let is_new = matches!(self.source.backend.label(atom), Label::Named(name, _) if {
            let name = self.name(name);
            self.context.store.find_atom(name, &self.context.symbols).is_none()
        });
        let atom = match is_new {
            true => self.head(atom, false)?,
            false => Some(self.lit(atom.positive())?.atom()).filter(|&atom| atom != Atom::FALSE),
        };
        if let Some(atom) = atom.filter(|&atom| !self.context.is_closed(atom)) {
            self.context.output.program.set_external(atom, value);
        }
        Ok(())
    }

    fn edges(&mut self, edges: &[Edge]) -> Result<()> {
        if edges.is_empty() {
            return Ok(());
        }
        let of_host: FxHashMap<u32, i64> = self.source.backend.host_nodes().map(|(host, own)| (own, host)).collect();
        let mut of_files = FxHashMap::default();
        for edge in edges {
            let [from, to] = [edge.from, edge.to].map(|node| match of_host.get(&node) {
                Some(&host) => self.incremental.directives.host_node(host),
                None => *of_files.entry(node).or_insert_with(|| self.incremental.directives.new_node()),
            });
            let condition = self.lit(edge.condition)?;
            self.context.output.program.edges.push(Edge { from, to, condition });
        }
        Ok(())
    }
}

//! What is said of whole predicates once all atoms are known: classical negation, `#show p/n` and `#project p/n`.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::ground::{Atom, Lit, Origin, Rule};
use crate::grounder::context::Context;
use crate::grounder::grounding::is_hidden;
use crate::grounder::store::{Cells, RelationId, State};
use crate::symbol::{Symbol, Unary, Value};
use crate::syntax::ast::{Declaration, Signature};

/// The atoms whose terms are looked for at once.
const READ_AHEAD: u32 = 128;

#[derive(Clone, Default)]
pub(in crate::grounder) struct Declarations {
    shown: FxHashSet<Signature>,
    pub(super) projected: FxHashSet<Signature>,
    /// Declared by `#defined`, or already warned of.
    pub defined: FxHashSet<Signature>,
    hides_atoms: bool,
    /// A query has taken the place of all that was shown.
    shows_no_atoms: bool,
    /// What is shown or projected on has changed for the atoms that were published.
    has_changed: bool,
    /// The places of the show statements that were made for atoms.
    atom_shows: Vec<Range<usize>>,
    has_negated_atoms: bool,
}

impl Declarations {
    pub fn is_shown(&self, signature: Signature) -> bool {
        !self.shows_no_atoms && (!self.hides_atoms || self.shown.contains(&signature))
    }

    /// The places of the show statements that were made for atoms, in their order.
    pub fn atom_shows(&self) -> &[Range<usize>] {
        &self.atom_shows
    }

    pub(super) fn hide(&mut self, hides_atoms: bool) {
        self.has_changed |= hides_atoms && !std::mem::replace(&mut self.hides_atoms, true);
    }

    pub(super) fn show_no_atoms(&mut self) {
        self.shows_no_atoms = true;
        self.atom_shows.clear();
    }

    pub(super) fn add(&mut self, declaration: Declaration, signature: Signature) {
        match declaration {
            Declaration::Show => self.has_changed |= self.shown.insert(signature),
            Declaration::Project => self.has_changed |= self.projected.insert(signature),
            Declaration::Defined => drop(self.defined.insert(signature)),
        }
    }

    /// Says all that holds of the atoms that have come since the last time.
    pub(super) fn publish(&mut self, implies_all: bool, context: &mut Context) -> Result<()> {
        relate_complements(implies_all, &mut self.has_negated_atoms, context)?;
        let relations: Vec<RelationId> = context.store.predicates().collect();
        if std::mem::take(&mut self.has_changed) {
            self.atom_shows.drain(..).rev().for_each(|range| drop(context.output.program.shows.drain(range)));
            relations.iter().for_each(|&id| context.store[id].published = 0);
        }
        self.show_and_project(context)?;
        for id in relations {
            context.store[id].published = context.store[id].len();
        }
        Ok(())
    }

    fn show_and_project(&mut self, context: &mut Context) -> Result<()> {
        let show = |id: RelationId, cells: &[Symbol], state: State, context: &mut Context| {
            if !state.is_settled_by_file() {
                let term = context.store[id].symbol(cells, &mut context.symbols);
                context.show(term, state.lit(context.faithful))?;
            }
            Ok(())
        };
        let start = context.output.program.shows.len();
        for_each_row(context, |signature| self.is_shown(signature), show)?;
        self.atom_shows.extend(Some(start..context.output.program.shows.len()).filter(|range| !range.is_empty()));
        if self.projected.is_empty() {
            return Ok(());
        }
        let project = |_, _: &[Symbol], state: State, context: &mut Context| {
            context.output.program.projection.get_or_insert_default().extend(state.atom());
            Ok(())
        };
        for_each_row(context, |signature| self.projected.contains(&signature), project)
    }
}

/// The classical negation of the atom with these cells.
fn complement(id: RelationId, cells: &[Symbol], context: &mut Context) -> (RelationId, Cells) {
    match context.store[id].signature {
        Some(signature) => {
            (context.store.relation(Signature { negated: !signature.negated, ..signature }), cells.into())
        }
        None => (id, context.symbols.unary(Unary::Minus, cells[0]).into_iter().collect()),
    }
}

/// Calls `visit` with each derivable atom whose signature is wanted, and that is not yet published.
fn for_each_row(
    context: &mut Context,
    wanted: impl Fn(Signature) -> bool,
    mut visit: impl FnMut(RelationId, &[Symbol], State, &mut Context) -> Result<()>,
) -> Result<()> {
    let relations: Vec<RelationId> = context.store.predicates().collect();
    for id in relations {
        let (signature, rows) = (context.store[id].signature, context.store[id].published..context.store[id].len());
        if rows.is_empty()
            || signature.is_some_and(|it| !wanted(it) || is_hidden(&context.store[id], &[], &context.symbols))
        {
            continue;
        }
        for row in rows.clone() {
            let relation = &context.store[id];
            if let Some(Signature { name, negated, .. }) = signature.filter(|_| row % READ_AHEAD == 0) {
                let next = (row..rows.end).take(READ_AHEAD as usize).map(|row| relation.tuples.row(row));
                let next = next.take_while(|_| context.symbols.is_large().0);
                context.symbols.prefetch(next.map(|arguments| Value::Function { name, arguments, negated }));
            }
            let (cells, state) = (Cells::from_slice(relation.tuples.row(row)), relation.state(row));
            let is_wanted = || relation.signature_of(&cells, &context.symbols).is_some_and(&wanted);
            if signature.is_some() || is_wanted() && !is_hidden(relation, &cells, &context.symbols) {
                visit(id, &cells, state, context)?;
            }
            context.tick(4)?;
        }
    }
    Ok(())
}

/// Forbids each atom together with its classical negation, or with `implies_all` lets the two imply every literal.
fn relate_complements(implies_all: bool, has_negated_atoms: &mut bool, context: &mut Context) -> Result<()> {
    context.output.program.set_origin(Origin::default());
    let mut contradiction: Option<Atom> = None;
    let had_negated_atoms = *has_negated_atoms;
    let mut relate = |id, cells: &[Symbol], state: State, is_negated: bool, context: &mut Context| {
        *has_negated_atoms |= is_negated;
        let (other, cells) = complement(id, cells, context);
        let other = &mut context.store[other];
        other.tuples.number(context.limits)?;
        // Of two new atoms, the negated one speaks for both.
        let row = other.tuples.find(&cells).filter(|&row| is_negated || row < other.published);
        let Some(other) = row.map(|row| other.state(row)) else { return Ok(()) };
        if state.is_settled_by_file() && other.is_settled_by_file() {
            return Ok(());
        }
        if implies_all && contradiction.is_none() {
            contradiction = Some(context.output.program.new_atom()?);
        }
        let both = [other, state].map(|state| state.lit(context.faithful));
        let body: Vec<Lit> = both.into_iter().filter(|&lit| lit != Lit::TRUE).collect();
        context.output.program.add(Rule::new(contradiction.as_slice(), &body).auxiliary()).map(drop)
    };
    for_each_row(context, |it| it.negated, |id, cells, state, context| relate(id, cells, state, true, context))?;
    if had_negated_atoms {
        for_each_row(context, |it| !it.negated, |id, cells, state, context| relate(id, cells, state, false, context))?;
    }
    contradiction.map_or(Ok(()), |contradiction| derive_everything(contradiction, context))
}

fn derive_everything(contradiction: Atom, context: &mut Context) -> Result<()> {
    for id in context.store.predicates().collect::<Vec<_>>() {
        for row in 0..context.store[id].awaited.len() {
            context.derive(id, &Cells::from_slice(context.store[id].awaited.row(row)), false)?;
            context.tick(4)?;
        }
    }
    let derive_complement = |id, cells: &[Symbol], _, context: &mut Context| {
        let (other, cells) = complement(id, cells, context);
        context.derive(other, &cells, false).map(drop)
    };
    for_each_row(context, |_| true, derive_complement)?;
    for id in context.store.predicates().collect::<Vec<_>>() {
        for row in 0..context.store[id].len() {
            let head = context.store[id].state(row).atom();
            context.output.program.add(Rule::new(head.as_slice(), &[contradiction.positive()]).auxiliary())?;
            context.tick(4)?;
        }
    }
    Ok(())
}

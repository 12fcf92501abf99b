//! What is said of whole predicates once all atoms are known: classical negation, `#show p/n` and `#project p/n`.

use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::ground::{Atom, Lit, Origin, Rule, Show};
use crate::grounder::Source;
use crate::grounder::context::Context;
use crate::grounder::grounding::is_hidden;
use crate::grounder::store::{Cells, RelationId, State};
use crate::symbol::{Symbol, Unary};
use crate::syntax::ast::{Declaration, Signature};

/// The classical negation of the atom with these cells.
fn complement(id: RelationId, cells: &[Symbol], context: &mut Context) -> (RelationId, Cells) {
    match context.store[id].signature {
        Some(signature) => {
            (context.store.relation(Signature { negated: !signature.negated, ..signature }), cells.into())
        }
        None => (id, context.symbols.unary(Unary::Minus, cells[0]).into_iter().collect()),
    }
}

/// Calls `visit` with each derivable atom whose signature is wanted.
fn for_each_row(
    context: &mut Context,
    wanted: impl Fn(Signature) -> bool,
    mut visit: impl FnMut(RelationId, &[Symbol], State, &mut Context) -> Result<()>,
) -> Result<()> {
    let relations: Vec<RelationId> = context.store.predicates().collect();
    for id in relations {
        let (signature, rows) = (context.store[id].signature, context.store[id].len());
        if signature.is_some_and(|it| !wanted(it) || is_hidden(&context.store[id], &[], &context.symbols)) {
            continue;
        }
        for row in 0..rows {
            let relation = &context.store[id];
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
pub(super) fn relate_complements(implies_all: bool, context: &mut Context) -> Result<()> {
    context.output.program.set_origin(Origin::default());
    let mut contradiction: Option<Atom> = None;
    let relate = |id, cells: &[Symbol], state: State, context: &mut Context| {
        let (other, cells) = complement(id, cells, context);
        let Some(other) = context.store[other].find(&cells) else { return Ok(()) };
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
    for_each_row(context, |signature| signature.negated, relate)?;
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

pub(super) fn show_and_project(source: &Source, context: &mut Context) -> Result<()> {
    let [shown, projected] = [Declaration::Show, Declaration::Project].map(|wanted| {
        let declarations = source.chunks.iter().flat_map(|chunk| &chunk.declarations);
        declarations.filter(|it| it.0 == wanted).map(|it| it.1).collect::<FxHashSet<Signature>>()
    });
    let shows_all = !source.chunks.iter().any(|chunk| chunk.hides_atoms);
    let show = |id: RelationId, cells: &[Symbol], state: State, context: &mut Context| {
        if !state.is_settled_by_file() {
            let term = context.store[id].symbol(cells, &mut context.symbols);
            context.output.program.shows.push(Show { term, condition: state.lit(context.faithful) });
        }
        Ok(())
    };
    for_each_row(context, |signature| shows_all || shown.contains(&signature), show)?;
    if projected.is_empty() {
        return Ok(());
    }
    let project = |_, _: &[Symbol], state: State, context: &mut Context| {
        context.output.program.projection.get_or_insert_default().extend(state.atom());
        Ok(())
    };
    for_each_row(context, |signature| projected.contains(&signature), project)
}

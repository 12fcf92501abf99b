//! Deferred atoms: where an argument is the value of a large sum, one hidden atom stands for the atoms of all values.
//!
//! It has the number of the sum in the place of that argument. Rules that only compare, add or minimise the value take
//! the sum itself (see [`super::reading`]), and a model works its own atom out. For any other use the atoms are
//! expanded: each value gets its atom after all, which follows from the hidden one.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::part::Hidden;
use super::sampling::{Bounds, SumValues};
use crate::error::Result;
use crate::ground::{AtomSet, HeadKind, Lit, Origin, Show};
use crate::grounder::Grounding;
use crate::grounder::compile::{Goal, HIDDEN, Scope};
use crate::grounder::context::{Context, GroundHead};
use crate::grounder::store::{Cells, RelationId, split_atom};
use crate::grounder::translate::Linear;
use crate::symbol::{Comparison, Symbol, SymbolTable, Value};
use crate::syntax::ast::{Sign, Signature};

/// The atoms of a predicate, or the shown terms of one name and arity, that have a sum in one column.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::grounder) struct Family {
    pub signature: Signature,
    pub column: usize,
    pub is_term: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub family: Family,
    pub hidden: Hidden,
    origin: Origin,
}

#[derive(Clone, Default)]
pub(in crate::grounder) struct Deferred {
    entries: Vec<Entry>,
    sums: Vec<Arc<Linear>>,
    numbers: FxHashMap<Arc<Linear>, usize>,
    bytes: usize,
    /// The predicates that need an atom for each value, if the pass at hand defers anything.
    pub barred: Option<FxHashSet<Signature>>,
    /// How the pass at hand takes assigned sums.
    pub values: SumValues,
    /// A rule with a head has taken a sum as a whole.
    pub is_used: bool,
    /// So it must be [confirmed](super::sampling) that the right statements exist.
    pub is_unconfirmed: bool,
    pub bounds: Bounds,
}

impl Deferred {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether a positive literal of the scope reads one.
    pub fn is_in(&self, scope: &Scope) -> bool {
        let mut atoms = scope.goals.iter().filter_map(Goal::positive_atom);
        atoms.any(|atom| self.of(atom.occurrence.signature).next().is_some())
    }

    pub(super) fn of(&self, signature: Signature) -> impl Iterator<Item = Entry> {
        self.entries.iter().copied().filter(move |it| it.family.signature == signature && !it.family.is_term)
    }

    /// The one whose number is in a cell of a hidden atom.
    pub fn sum(&self, cell: Symbol) -> &Arc<Linear> {
        &self.sums[cell.small_integer().expect("sums are fewer than atoms") as usize]
    }

    /// Only the rules of a pass read the predicates that it has made up.
    pub fn end_pass(&mut self, symbols: &SymbolTable) {
        self.entries.retain(|entry| !symbols.text(entry.family.signature.name).starts_with(HIDDEN));
        (self.numbers, self.barred, self.values) = Default::default();
    }

    pub fn memory(&self) -> usize {
        self.bytes
    }
}

/// Adds the rule for an atom or a term that has `sum` in the family's column of `cells`.
pub(in crate::grounder) fn add(
    family: Family,
    (cells, sum): (&mut [Symbol], Arc<Linear>),
    body: &[Lit],
    context: &mut Context,
) -> Result<()> {
    let known = context.deferred.entries.iter().find(|entry| entry.family == family).map(|entry| entry.hidden);
    let hidden = known.unwrap_or_else(|| {
        let (hidden, origin) = (Hidden::new(cells.len(), context), context.output.program.current_origin());
        context.deferred.entries.push(Entry { family, hidden, origin });
        hidden
    });
    context.tick(sum.terms.len())?;
    let Deferred { sums, numbers, bytes, .. } = &mut context.deferred;
    let number = *numbers.entry(sum).or_insert_with_key(|sum| {
        *bytes += 2 * size_of::<Linear>() + size_of_val(&sum.terms[..]);
        sums.push(sum.clone());
        sums.len() - 1
    });
    cells[family.column] = context.symbols.integer(number as i64);
    derive(hidden.relation, cells, body, true, context)
}

pub(super) fn derive(
    id: RelationId,
    cells: &[Symbol],
    body: &[Lit],
    auxiliary: bool,
    context: &mut Context,
) -> Result<()> {
    let head = GroundHead { kind: HeadKind::Disjunction, relations: &[id], cells, atoms: &[] };
    context.add_rule(head, body, body.is_empty(), auxiliary)
}

/// Calls `visit` with each value that a sum can have, or `only` with one, and a body for `condition` and that value.
pub(in crate::grounder) fn for_each_value(
    (sum, condition): (&Linear, &[Lit]),
    only: Option<Symbol>,
    context: &mut Context,
    mut visit: impl FnMut(Symbol, &[Lit], &mut Context) -> Result<()>,
) -> Result<()> {
    let (mut aggregate, mut body, held) = (sum.as_aggregate(context)?, Vec::new(), context.held_for_now);
    for number in 0.. {
        let next = if only.is_some() { only.filter(|_| number == 0) } else { aggregate.value(number, context)? };
        let Some(value) = next else { break };
        condition.clone_into(&mut body);
        aggregate.translate(&[(Comparison::Equal, value)], &mut body, context)?;
        body.retain(|&lit| lit != Lit::TRUE);
        if !body.contains(&Lit::FALSE) {
            visit(value, &body, context)?;
        }
    }
    context.held_for_now = held;
    Ok(())
}

/// Makes the atoms of all values, after which the entry is gone, or `only` those of one. Returns the shown terms, with
/// their conditions.
fn expand(Entry { family, hidden, origin }: Entry, only: Option<Symbol>, context: &mut Context) -> Result<Vec<Show>> {
    let mut shows = Vec::new();
    let (outer, Signature { name, .. }) = (context.output.program.current_origin(), family.signature);
    context.output.program.set_origin(origin);
    context.deferred.entries.retain(|entry| only.is_some() || entry.family != family);
    for row in 0..context.store[hidden.relation].len() {
        let relation = &context.store[hidden.relation];
        let (mut cells, condition) = (Cells::from_slice(relation.tuples.row(row)), relation.state(row).lit(false));
        let sum = context.deferred.sum(cells[family.column]).clone();
        for_each_value((&sum, &[condition]), only, context, |value, body, context| {
            cells[family.column] = value;
            if family.is_term {
                let term = context.symbols.intern(Value::Function { name, arguments: &cells, negated: false });
                return context.output.all(body).map(|condition| shows.push(Show { term, condition }));
            }
            derive(context.store.relation(family.signature), &cells, body, false, context)
        })?;
    }
    context.output.program.set_origin(outer);
    Ok(shows)
}

pub(in crate::grounder) fn expand_all(context: &mut Context) -> Result<Vec<Show>> {
    let shows = context.deferred.entries.clone().into_iter().map(|entry| expand(entry, None, context));
    Ok(shows.collect::<Result<Vec<_>>>()?.concat())
}

/// Makes the atoms that a scope reads, but for its positive literals if it `takes_sums`.
pub(in crate::grounder) fn expand_for(scope: &Scope, takes_sums: bool, context: &mut Context) -> Result<()> {
    for goal in &scope.goals {
        let Some(atom) = goal.atom().filter(|atom| !takes_sums || atom.sign != Sign::Positive) else { continue };
        for entry in context.deferred.of(atom.occurrence.signature).collect::<Vec<_>>() {
            let only = atom.shape.is_empty().then(|| scope.constant(goal.slots[entry.family.column]));
            expand(entry, only.flatten(), context)?;
        }
    }
    Ok(())
}

/// Likewise for a ground atom.
pub(in crate::grounder) fn expand_atom(atom: Symbol, context: &mut Context) -> Result<()> {
    let Some((signature, cells)) = split_atom(context.symbols.value(atom)) else { return Ok(()) };
    let wanted: Vec<_> = context.deferred.of(signature).map(|entry| (entry, cells[entry.family.column])).collect();
    wanted.into_iter().try_for_each(|(entry, value)| expand(entry, Some(value), context).map(drop))
}

/// A deferred atom or shown term that holds in a model.
pub(crate) struct DeferredAtom<'a> {
    pub signature: Signature,
    /// The one in `column` gives way to `value`.
    pub arguments: &'a [Symbol],
    pub column: usize,
    pub value: i64,
    pub is_atom: bool,
    pub is_shown: bool,
}

impl Grounding {
    /// Whether some atoms or shown terms have no literals, until [`crate::grounder::Sources::expanded`] makes them.
    pub fn has_deferred(&self) -> bool {
        !self.incremental.deferred.is_empty()
    }

    pub fn deferred_signatures(&self) -> impl Iterator<Item = Signature> {
        self.incremental.deferred.entries.iter().map(|entry| entry.family.signature)
    }

    pub fn shows_deferred(&self) -> bool {
        self.incremental.deferred.entries.iter().any(|entry| self.shows(entry.family))
    }

    fn shows(&self, family: Family) -> bool {
        family.is_term || self.incremental.declarations.is_shown(family.signature)
    }

    /// One may come twice, or have a literal too.
    pub fn deferred_in<'a>(&'a self, model: &'a AtomSet) -> impl Iterator<Item = DeferredAtom<'a>> {
        let deferred = &self.incremental.deferred;
        deferred.entries.iter().flat_map(move |&Entry { family, hidden, .. }| {
            let (relation, Family { signature, column, is_term }) = (&self.store[hidden.relation], family);
            let rows = (0..relation.len()).filter(move |&row| model.satisfies(relation.state(row).lit(false)));
            rows.map(|row| relation.tuples.row(row)).map(move |arguments| {
                let value = deferred.sum(arguments[column]).value_in(model);
                DeferredAtom { signature, arguments, column, value, is_atom: !is_term, is_shown: self.shows(family) }
            })
        })
    }
}

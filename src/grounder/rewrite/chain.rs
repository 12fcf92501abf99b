//! Replaces a part and a comparison `X < Y` by "the part holds for some X below Y", where only those two have `X`.
//!
//! The part's solutions are sorted by `X`, for each value of the key that it shares with the rest. Each prefix is then an
//! atom that follows from the one before, so the size is linear. `!=` takes a prefix and a suffix.

use std::cmp::Ordering;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::part::{self, Body, Hidden, Part};
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::{Lit, Rule};
use crate::grounder::compile::{Op, Scope, Slot, Slots};
use crate::grounder::context::Context;
use crate::grounder::store::{Cells, State, Tuples};
use crate::symbol::{Comparison, Symbol};

/// A prefix has a rule for the one before, and one for each solution that it adds.
const RULES_PER_SOLUTION: f64 = 2.0;

pub(super) struct Chain {
    part: Part,
    /// The goal that compares, and that comparison with the part's own slot on the left.
    pub goal: Part,
    comparison: (Slot, Comparison, Slot),
    /// The slots of the part that the rest has too. Those that `demand` has come first, and so many are they.
    key: Slots,
    shared: usize,
    /// Goals of the rest that give the right side its values.
    demand: Part,
}

/// The solutions of the part that have one key: the value of the left side, and the number of the body.
type Group = Vec<(Symbol, u32)>;

impl Chain {
    pub fn candidates(body: &Body) -> Vec<Self> {
        let comparisons = body.scope.goals.iter().enumerate().filter_map(|(number, goal)| match goal.op {
            Op::Compare(comparison) if comparison != Comparison::Equal => Some((number, comparison, &goal.slots)),
            _ => None,
        });
        let both_ways = comparisons.flat_map(|(number, comparison, slots)| {
            [(number, (slots[0], comparison, slots[1])), (number, (slots[1], comparison.mirrored(), slots[0]))]
        });
        both_ways
            .filter_map(|(number, comparison)| Self::new(body, Part::of([number].into_iter()), comparison))
            .collect()
    }

    fn new(body: &Body, goal: Part, comparison @ (own, _, other): (Slot, Comparison, Slot)) -> Option<Self> {
        if [own, other].iter().any(|&slot| body.scope.constant(slot).is_some()) || !body.is_private(own, body.movable) {
            return None;
        }
        let available = body.movable.without(body.users(other));
        let part = body.made_safe(body.users(own).without(goal), &[own], &[], available)?;
        let part = Some(body.saturated(part, available)).filter(|part| part.is_within(available))?;
        let mut key = body.interface(part, part.and(goal));
        let demand = body.made_safe(Part::default(), &[other], &key, body.movable.without(part.and(goal)))?;
        let is_shared = |slot: &Slot| body.slots(demand).any(|it| it == *slot);
        key.sort_by_key(|slot| !is_shared(slot));
        Some(Self { part, goal, comparison, shared: key.partition_point(is_shared), key, demand })
    }

    pub fn scope_of_part(&self, body: &Body) -> Scope {
        body.scope_of(self.part, self.key.iter().copied().chain([self.comparison.0]).collect())
    }

    pub fn scope_of_demand(&self, body: &Body) -> Scope {
        let mut scope =
            body.scope_of(self.demand, self.key[..self.shared].iter().copied().chain([self.comparison.2]).collect());
        for goal in &mut scope.goals {
            if let Op::Atom(atom) = &mut goal.op {
                atom.silent = true;
            }
        }
        scope
    }

    /// The size of the chains and of their hidden atoms, and by what factor the instances of the rest fall.
    pub fn estimate(&self, body: &Body, context: &mut Context) -> Result<(f64, f64)> {
        let (own, demand) = (part::estimate(&self.scope_of_part(body), context)?, self.scope_of_demand(body));
        let asked = body.distinct(self.demand, &demand.outputs, &part::estimate(&demand, context)?);
        let groups = body.distinct(self.part, &self.key, &own);
        let atoms = asked * groups / body.distinct(self.part, &self.key[..self.shared], &own);
        let (sides, share) = if self.comparison.1 == Comparison::Unequal { (2.0, 1.0) } else { (1.0, 0.5) };
        Ok((sides * (RULES_PER_SOLUTION * own.rows + atoms), share * own.rows.max(1.0) / groups))
    }

    /// The search hears of the order of a chain that `is_first` in its rule, and so is over the rule's own atoms.
    pub fn apply(&self, body: &Body, is_first: bool, context: &mut Context) -> Result<Scope> {
        let (asked, (keys, groups, bodies)) = (self.asked(body, context)?, self.groups(body, context)?);
        let (hidden, mut cells) = (Hidden::new(self.key.len() + 1, context), Cells::new());
        for (mut group, number) in groups.into_iter().zip(0..) {
            let key = &keys.row(number)[..self.key.len()];
            let Some(values) = asked.get(&key[..self.shared]) else { continue };
            context.tick(8 * (group.len() + values.len()))?;
            group.sort_by(|one, other| context.symbols.compare(one.0, other.0));
            let sorted = group.iter().flat_map(|solution| &bodies[solution.1 as usize]).copied();
            if is_first && sorted.clone().next().is_some() {
                Arc::make_mut(&mut context.output.program.chained).push(sorted);
            }
            let lits = self.literals(&group, values, &bodies, context)?;
            for (&value, lit) in values.iter().zip(lits).filter(|pair| pair.1 != Lit::FALSE) {
                cells.clear();
                cells.extend(key.iter().copied().chain([value]));
                let state =
                    if lit == Lit::TRUE { State::default().as_fact() } else { State::default().with_atom(lit.atom()) };
                let relation = &mut context.store[hidden.relation];
                let (row, _) = relation.tuples.insert(&cells, context.limits)?;
                relation.set_state(row, state, context.limits)?;
            }
        }
        let slots: Slots = self.key.iter().copied().chain([self.comparison.2]).collect();
        Ok(body.replacing(self.part.and(self.goal), &hidden, &slots))
    }

    /// The sorted values that the right side can have, for each value of the shared slots.
    fn asked(&self, body: &Body, context: &mut Context) -> Result<FxHashMap<Cells, Vec<Symbol>>> {
        let (mut seen, mut asked) = (Tuples::new(self.shared + 1), FxHashMap::<Cells, Vec<Symbol>>::default());
        part::solve(
            &self.scope_of_demand(body),
            &mut |solutions, context| {
                for cells in solutions.all_outputs() {
                    if seen.insert(cells, context.limits)?.1 {
                        asked.entry(cells[..self.shared].into()).or_default().push(cells[self.shared]);
                    }
                }
                Ok(())
            },
            context,
        )?;
        context.held_for_now += 2 * seen.memory();
        for values in asked.values_mut() {
            context.tick(8 * values.len())?;
            values.sort_unstable_by(|&one, &other| context.symbols.compare(one, other));
        }
        Ok(asked)
    }

    /// The keys in the order of their finding, the group of each, and the bodies.
    fn groups(&self, body: &Body, context: &mut Context) -> Result<(Tuples, Vec<Group>, Lists<Lit>)> {
        let (mut keys, mut groups) = (Tuples::new(self.key.len().max(1)), Vec::<Group>::new());
        let (mut bodies, mut lits) = (Lists::default(), Vec::new());
        part::solve(
            &self.scope_of_part(body),
            &mut |solutions, context| {
                for (solution, cells) in solutions.all_outputs().enumerate() {
                    let (number, is_new) = keys.insert(Hidden::cells(&cells[..self.key.len()]), context.limits)?;
                    groups.extend(is_new.then(Group::new));
                    solutions.literals(solution, &mut lits);
                    groups[number as usize].push((cells[self.key.len()], bodies.len() as u32));
                    bodies.push(lits.iter().copied());
                    context.held_for_now += 2 * size_of::<(Symbol, u32)>() + size_of_val(&lits[..]);
                }
                Ok(())
            },
            context,
        )?;
        Ok((keys, groups, bodies))
    }

    /// For each of the sorted `values`: an atom, or a constant, for some solution of the group comparing so with it.
    fn literals(
        &self,
        group: &Group,
        values: &[Symbol],
        bodies: &Lists<Lit>,
        context: &mut Context,
    ) -> Result<Vec<Lit>> {
        let comparison = self.comparison.1;
        let mut side = |order: Ordering| {
            if !comparison.accepts(order) {
                return Ok(vec![Lit::FALSE; values.len()]);
            }
            let takes_equal = comparison.accepts(Ordering::Equal);
            match order {
                Ordering::Less => prefixes(group.iter(), values.iter(), (order, takes_equal), bodies, context),
                _ => prefixes(group.iter().rev(), values.iter().rev(), (order, takes_equal), bodies, context)
                    .map(|lits| lits.into_iter().rev().collect()),
            }
        };
        let (below, above) = (side(Ordering::Less)?, side(Ordering::Greater)?);
        below.into_iter().zip(above).map(|(below, above)| any_of(below, [&[above][..]].into_iter(), context)).collect()
    }
}

/// For each value, whether one of the solutions holds that come before it in this order, or with it.
fn prefixes<'a>(
    solutions: impl Iterator<Item = &'a (Symbol, u32)>,
    values: impl Iterator<Item = &'a Symbol>,
    (before, takes_equal): (Ordering, bool),
    bodies: &Lists<Lit>,
    context: &mut Context,
) -> Result<Vec<Lit>> {
    let (mut solutions, mut so_far, mut added) = (solutions.peekable(), Lit::FALSE, Vec::new());
    let mut prefix = |&value: &Symbol| {
        let is_in = |solution: &&(Symbol, u32)| match context.symbols.compare(solution.0, value) {
            Ordering::Equal => takes_equal,
            order => order == before,
        };
        added.clear();
        added.extend(std::iter::from_fn(|| solutions.next_if(is_in)).map(|solution| &bodies[solution.1 as usize]));
        so_far = any_of(so_far, added.iter().copied(), context)?;
        Ok(so_far)
    };
    values.map(&mut prefix).collect()
}

/// An atom or a constant that holds if `first`, which is one too, or one of the bodies does.
fn any_of<'a>(first: Lit, bodies: impl Iterator<Item = &'a [Lit]> + Clone, context: &mut Context) -> Result<Lit> {
    let bodies = bodies.filter(|body| *body != [Lit::FALSE]);
    if first == Lit::TRUE || bodies.clone().any(|body| body.is_empty() || body == [Lit::TRUE]) {
        return Ok(Lit::TRUE);
    }
    let mut rest = bodies.clone();
    match (rest.next(), rest.next()) {
        (None, _) => return Ok(first),
        (Some(&[only]), None) if first == Lit::FALSE && !only.is_negative() => return Ok(only),
        _ => {}
    }
    let program = &mut context.output.program;
    let atom = program.new_atom()?;
    if first != Lit::FALSE {
        program.add(Rule::new(&[atom], &[first]).auxiliary())?;
    }
    for body in bodies {
        program.add(Rule::new(&[atom], body).auxiliary())?;
    }
    context.tick(4).map(|()| atom.positive())
}

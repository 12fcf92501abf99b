//! Reads a rule so that a variable holds a whole sum, and not one of its values after another.
//!
//! The sums come from assigned aggregates and from [deferred](super::deferred) atoms. The goals that need their values
//! leave the join, and are evaluated for each of its solutions: arithmetic gives another sum, and a comparison a bound.

use std::borrow::Cow;
use std::sync::Arc;

use super::deferred::{Entry, Family};
use super::part;
use crate::error::Result;
use crate::ground::{HeadKind, Lit};
use crate::grounder::compile::{Goal, Head, Nested, NestedKind, Op, Rule, Scope, Slot, SlotKind, Slots, bound_slots};
use crate::grounder::context::Context;
use crate::grounder::effect::Effect;
use crate::grounder::join::Join;
use crate::grounder::translate::Linear;
use crate::symbol::{Binary, Comparison, Name, Symbol, Unary};
use crate::syntax::ast::{Directive, Function, Signature};

/// A rule is read once for each way to take its atoms as deferred or not and to sign its absolute values, and at most so
/// often.
const MOST_READINGS: usize = 32;
/// With more instances for each sum, asking for one value after another costs more than having an atom for each.
const MOST_LOOKUPS: f64 = 16.0;

type Written<'a> = (&'a Scope, Option<&'a Head>);

#[derive(Clone)]
pub(in crate::grounder) enum Amount {
    Term(Symbol),
    Sum(Arc<Linear>),
}

/// What becomes of a sum among the outputs.
#[derive(Clone, Copy)]
pub(in crate::grounder) enum Target {
    /// There is none.
    None,
    Deferred(Family),
    Weight,
}

#[derive(Clone)]
pub(in crate::grounder) struct Reading {
    pub scope: Scope,
    /// The slots that get a sum: that of this nested part, or else the one whose number the join has put there.
    pub sources: Vec<(Slot, Option<usize>)>,
    /// The slots that the join gives the terms of.
    given: Slots,
    /// The goals that have left the join, in an order in which each has its operands.
    steps: Vec<Goal>,
    /// The absolute values among those, by their places, whose operands it takes to be negative.
    negative: Vec<usize>,
    /// Those of the rule, or the arguments of a shown term.
    pub outputs: Slots,
    pub target: Target,
}

/// The goals that assign a sum over undecided atoms to a variable which nothing else binds.
pub(in crate::grounder) fn assigned_sums(rule: &Rule, parts: &[&Nested], context: &mut Context) -> Vec<usize> {
    let mut is_wanted = |&number: &usize| {
        let Goal { op: Op::Nested { index, assigns: true, .. }, slots, .. } = &rule.body.goals[number] else {
            return false;
        };
        let nested = parts[*index];
        let mut atoms = nested.scopes().flat_map(|scope| &scope.goals).filter_map(Goal::atom);
        !matches!(nested.kind, NestedKind::Aggregate { function: Function::Min | Function::Max, .. })
            && atoms.any(|atom| context.store.has_undecided(atom.occurrence.signature))
            && {
                let mut rest = rule.body.clone();
                rest.goals.remove(number);
                !bound_slots(&rest)[slots[0].index()]
            }
    };
    (0..rule.body.goals.len()).filter(&mut is_wanted).collect()
}

/// The readings that together have all solutions of a body, unless it needs values one by one. They take the sums of
/// deferred atoms and those of the `assigned` goals. The condition of an aggregate's element has no head.
pub(in crate::grounder) fn readings(
    rule @ (body, _): Written,
    assigned: &[usize],
    context: &mut Context,
) -> Result<Option<Vec<Reading>>> {
    let mut choices: Vec<Vec<(usize, Entry)>> = vec![Vec::new()];
    for (number, goal) in body.goals.iter().enumerate() {
        let Some(atom) = goal.positive_atom() else { continue };
        let entries: Vec<_> = context.deferred.of(atom.occurrence.signature).collect();
        if entries.is_empty() {
            continue;
        }
        let own = context.store.relation(atom.occurrence.signature);
        let ways = (context.store[own].len() > 0).then_some(None).into_iter().chain(entries.into_iter().map(Some));
        let extended = |way: Option<Entry>| {
            choices.iter().map(move |choice| choice.iter().copied().chain(way.map(|it| (number, it))).collect())
        };
        choices = ways.flat_map(extended).collect();
        if !atom.shape.is_empty() || choices.len() > MOST_READINGS {
            return Ok(None);
        }
    }
    let mut all = Vec::new();
    for choice in &choices {
        let Some(reading) = Reading::new(rule, choice, assigned, context)? else { return Ok(None) };
        let (first, steps) = (all.len(), reading.steps.clone());
        all.push(reading);
        for place in (0..steps.len()).filter(|&place| matches!(steps[place].op, Op::Unary(Unary::Absolute))) {
            let unsigned = all.len();
            all.extend_from_within(first..);
            all[unsigned..].iter_mut().for_each(|reading| reading.negative.push(place));
            if all.len() > MOST_READINGS {
                return Ok(None);
            }
        }
    }
    Ok(Some(all))
}

impl Reading {
    fn new(
        (body, head): Written,
        atoms: &[(usize, Entry)],
        assigned: &[usize],
        context: &mut Context,
    ) -> Result<Option<Self>> {
        let (mut scope, mut sources, mut open) = (body.clone(), Vec::new(), Vec::new());
        let (of_atoms, of_parts) = (atoms.iter().map(|it| (it.0, Some(it.1))), assigned.iter().map(|&it| (it, None)));
        for (number, entry) in of_atoms.chain(of_parts) {
            let own = scope.add_slot(SlotKind::Temporary);
            let Goal { op, slots, span } = &mut scope.goals[number];
            let (written, part) = match (op, entry) {
                (Op::Atom(atom), Some(entry)) => {
                    atom.occurrence.signature = entry.hidden.signature;
                    (std::mem::replace(&mut slots[entry.family.column], own), None)
                }
                (Op::Nested { index, assigns, .. }, _) => {
                    *assigns = false;
                    (slots.remove(0), Some(*index))
                }
                _ => unreachable!("only atoms and aggregates give sums"),
            };
            sources.push((own, part));
            open.push(Goal { op: Op::Compare(Comparison::Equal), slots: [own, written][..].into(), span: *span });
        }
        let mut is_given = bound_slots(&scope);
        open.extend(scope.goals.extract_if(.., |goal| goal.slots.iter().any(|slot| !is_given[slot.index()])));
        let wanted = open.iter().flat_map(|goal| &goal.slots).chain(&body.outputs);
        scope.outputs = wanted.copied().filter(|slot| is_given[slot.index()]).collect();
        sources.iter().for_each(|source| is_given[source.0.index()] = false);
        let given = scope.outputs.iter().copied().filter(|slot| is_given[slot.index()]).collect();
        let (steps, outputs) = (Vec::new(), body.outputs.clone());
        let mut reading = Self { scope, sources, given, steps, negative: Vec::new(), outputs, target: Target::None };
        if reading.find_target(head, &mut open, context).and_then(|()| reading.order(open)).is_none() {
            return Ok(None);
        }
        let sums = atoms.iter().map(|it| f64::from(context.store[it.1.hidden.relation].len())).reduce(f64::max);
        if let Some(sums) = sums.filter(|_| reading.steps.iter().any(|step| reading.is_lookup(step)))
            && part::estimate(&reading.scope, context)?.rows > MOST_LOOKUPS * sums
        {
            return Ok(None);
        }
        Ok(Some(reading))
    }

    pub fn start(&self, context: &mut Context) -> Result<Join<'_>> {
        let mut join = Join::new(&self.scope, part::MODE, context);
        join.prepare(context).map(|()| join)
    }

    fn is_sum(&self, slot: Slot) -> bool {
        !self.given.contains(&slot)
    }

    /// Whether it asks if a sum equals a term that changes from one instance to the next.
    fn is_lookup(&self, step: &Goal) -> bool {
        let sides = if let Op::Compare(Comparison::Equal) = step.op { &step.slots[..] } else { &step.slots[..1] };
        !matches!(step.op, Op::Compare(comparison) if comparison != Comparison::Equal)
            && sides.iter().any(|&slot| !self.is_sum(slot) && self.scope.constant(slot).is_none())
    }

    /// It fails if the head cannot take a sum.
    fn find_target(&mut self, head: Option<&Head>, open: &mut Vec<Goal>, context: &Context) -> Option<()> {
        let mut term = None;
        if let Some(Head::Directive(Directive::Show, _)) = head
            && self.is_sum(self.outputs[0])
        {
            let users: Vec<_> = open.extract_if(.., |goal| goal.slots.contains(&self.outputs[0])).collect();
            let [Goal { op: Op::Function(name), slots, .. }] = &users[..] else { return None };
            (slots[0] == self.outputs[0] && *name != Name::EMPTY).then_some(())?;
            self.outputs = slots[1..].into();
            term = Some(Signature { name: *name, arity: self.outputs.len() as u32, negated: false });
        }
        let columns: Vec<_> = (0..self.outputs.len()).filter(|&column| self.is_sum(self.outputs[column])).collect();
        self.target = match (head, &columns[..], term) {
            (_, &[column], Some(signature)) => Target::Deferred(Family { signature, column, is_term: true }),
            (None | Some(Head::Atoms(..) | Head::Directive(Directive::Minimize | Directive::Show, _)), [], None) => {
                Target::None
            }
            (None | Some(Head::Directive(Directive::Minimize, _)), [0], _) => Target::Weight,
            (Some(Head::Atoms(HeadKind::Disjunction, atoms)), &[column], _) if !context.output.may_recur => {
                let signature = atoms.first()?.signature;
                let has_complement = context.store.find_relation(Signature { negated: true, ..signature }).is_some();
                (!has_complement && !context.deferred.barred.as_ref()?.contains(&signature)).then_some(())?;
                Target::Deferred(Family { signature, column, is_term: false })
            }
            _ => return None,
        };
        Some(())
    }

    /// It fails if a goal is not linear, or would have to run backwards.
    fn order(&mut self, mut open: Vec<Goal>) -> Option<()> {
        let mut known: Slots = self.sources.iter().map(|source| source.0).chain(self.given.clone()).collect();
        while !open.is_empty() {
            let is_ready = |goal: &Goal| match (&goal.op, &goal.slots[..]) {
                (Op::Compare(Comparison::Equal), sides) => sides.iter().any(|slot| known.contains(slot)),
                (Op::Compare(_), sides) => sides.iter().all(|slot| known.contains(slot)),
                (Op::Binary(Binary::Multiply), &[_, left, right]) if self.is_sum(left) && self.is_sum(right) => false,
                (
                    Op::Unary(Unary::Minus | Unary::Absolute)
                    | Op::Binary(Binary::Add | Binary::Subtract | Binary::Multiply),
                    slots,
                ) => slots[1..].iter().all(|slot| known.contains(slot)),
                _ => false,
            };
            let step = open.remove(open.iter().position(is_ready)?);
            known.extend_from_slice(&step.slots);
            self.steps.push(step);
        }
        self.outputs.iter().all(|slot| known.contains(slot)).then_some(())
    }

    /// For a solution of the join, in which the sources have these `sums`: adds the bounds to `body`, and gives the
    /// outputs, unless the instance cannot hold.
    pub fn evaluate(
        &self,
        (terms, sums): (&[Symbol], Vec<Arc<Linear>>),
        body: &mut Vec<Lit>,
        context: &mut Context,
    ) -> Result<Option<Vec<Amount>>> {
        let mut amounts = vec![None; terms.len()];
        self.given.iter().for_each(|slot| amounts[slot.index()] = Some(Amount::Term(terms[slot.index()])));
        for (source, sum) in self.sources.iter().zip(sums) {
            amounts[source.0.index()] = Some(Amount::of(sum, context));
        }
        for (place, step) in self.steps.iter().enumerate() {
            let amount = |position: usize| amounts[step.slots[position].index()].clone();
            let is_negative = self.negative.contains(&place);
            if let (Op::Unary(Unary::Absolute), Some(operand)) = (&step.op, amount(1)) {
                let sign = if is_negative { Comparison::Less } else { Comparison::GreaterOrEqual };
                compare(step, (operand, sign, Amount::Term(context.symbols.integer(0))), body, context)?;
                if body.contains(&Lit::FALSE) {
                    return Ok(None);
                }
            }
            let (comparison, left, right) = match step.op {
                Op::Compare(comparison) => (comparison, amount(0), amount(1)),
                _ => match compute(
                    step,
                    &Vec::from_iter((1..step.slots.len()).filter_map(amount)),
                    is_negative,
                    context,
                )? {
                    None => return Ok(None),
                    result => (Comparison::Equal, amount(0), result),
                },
            };
            match (left, right) {
                (Some(left), Some(right)) => compare(step, (left, comparison, right), body, context)?,
                (None, right) => amounts[step.slots[0].index()] = right,
                (left, None) => amounts[step.slots[1].index()] = left,
            }
            if body.contains(&Lit::FALSE) {
                return Ok(None);
            }
        }
        body.retain(|&lit| lit != Lit::TRUE);
        Ok(self.outputs.iter().map(|slot| amounts[slot.index()].clone()).collect())
    }
}

impl Amount {
    fn of(sum: Arc<Linear>, context: &mut Context) -> Self {
        if sum.terms.is_empty() { Self::Term(context.symbols.integer(sum.constant)) } else { Self::Sum(sum) }
    }

    /// One of its values.
    pub fn example(&self, context: &mut Context) -> Symbol {
        match self {
            Self::Term(term) => *term,
            Self::Sum(sum) => context.symbols.integer(sum.constant),
        }
    }

    pub fn as_linear(&self, context: &Context) -> Option<Cow<'_, Linear>> {
        Some(match self {
            Self::Term(term) => Cow::Owned(Linear { constant: context.symbols.as_integer(*term)?, terms: Vec::new() }),
            Self::Sum(sum) => Cow::Borrowed(sum),
        })
    }
}

/// There is no result if an operand is no integer. An absolute value is told whether its operand `is_negative`.
fn compute(step: &Goal, operands: &[Amount], is_negative: bool, context: &mut Context) -> Result<Option<Amount>> {
    let examples: Vec<_> = operands.iter().map(|operand| operand.example(context)).collect();
    let Some(sums) = operands.iter().map(|operand| operand.as_linear(context)).collect::<Option<Vec<_>>>() else {
        if context.may_warn(step.span) {
            context.warn_undefined(step, &examples);
        }
        return Ok(None);
    };
    context.tick(sums.iter().map(|sum| 4 * sum.terms.len()).sum())?;
    let result = match (&step.op, &sums[..]) {
        (Op::Binary(Binary::Add), [left, right]) => Linear::combined(&[(1, left), (1, right)]),
        (Op::Binary(Binary::Subtract), [left, right]) => Linear::combined(&[(1, left), (-1, right)]),
        (_, [factor, sum] | [sum, factor]) if factor.terms.is_empty() => Linear::combined(&[(factor.constant, sum)]),
        (Op::Unary(Unary::Absolute), _) if !is_negative => Linear::combined(&[(1, &sums[0])]),
        _ => Linear::combined(&[(-1, &sums[0])]),
    };
    if result.is_none() && context.effects.permits(Effect::Overflow) {
        return Err(context.overflow(step, &examples));
    }
    Ok(result.map(|result| Amount::of(Arc::new(result), context)))
}

fn compare(step: &Goal, sides: (Amount, Comparison, Amount), body: &mut Vec<Lit>, context: &mut Context) -> Result<()> {
    let (sum, guard) = match sides {
        (Amount::Term(left), comparison, Amount::Term(right)) => {
            body.extend((!context.symbols.holds(left, comparison, right)).then_some(Lit::FALSE));
            return Ok(());
        }
        (Amount::Sum(sum), comparison, Amount::Term(term)) => (sum, (comparison, term)),
        (Amount::Term(term), comparison, Amount::Sum(sum)) => (sum, (comparison.mirrored(), term)),
        (left, comparison, right) => {
            let subtraction = Goal { op: Op::Binary(Binary::Subtract), ..step.clone() };
            let Some(difference) = compute(&subtraction, &[left, right], false, context)? else {
                body.push(Lit::FALSE);
                return Ok(());
            };
            return compare(step, (difference, comparison, Amount::Term(context.symbols.integer(0))), body, context);
        }
    };
    context.symbols.as_integer(guard.1).into_iter().for_each(|bound| context.deferred.bounds.note(bound));
    sum.as_aggregate(context)?.translate(&[guard], body, context)
}

//! Aggregates over [deferred](super::deferred) atoms. The tuples of all keys go into a hidden relation, without any
//! sum, and an aggregate over that takes the written one's place.
//!
//! A sum as a weight of `#sum` becomes its own weights. The `#max` or `#min` of sums becomes a sum of bits.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::conditions::with_key_as_variables;
use super::deferred::derive;
use super::part::{Body, Hidden, Part};
use super::reading::{Amount, readings};
use crate::error::Result;
use crate::ground::{Lit, Rule};
use crate::grounder::compile::{Element, Nested, NestedKind, Scope, SlotKind, Slots};
use crate::grounder::context::Context;
use crate::grounder::effect::Effect;
use crate::grounder::store::Cells;
use crate::grounder::translate::Linear;
use crate::symbol::Comparison;
use crate::syntax::ast::Function;

struct Tuple {
    key: Cells,
    weight: Amount,
    /// The same for tuples that have one key and differ only in their weights.
    number: usize,
    condition: Lit,
}

/// The aggregate to evaluate in its place, unless it needs the values one by one.
pub(in crate::grounder) fn without_deferred(nested: &Nested, context: &mut Context) -> Result<Option<Nested>> {
    let NestedKind::Aggregate { sign, mut function, ref guards } = nested.kind else { return Ok(None) };
    // The rule's body may exclude a key that has an undefined operation.
    let outer = context.effects.mask(&Effect::ALL);
    let found = tuples_of(nested, context);
    let withheld = context.effects.restore(outer);
    let (Some(mut tuples), None) = (found?, withheld) else { return Ok(None) };
    if tuples.iter().any(|tuple| matches!(tuple.weight, Amount::Sum(_))) {
        let plain = match function {
            Function::Sum => addends(tuples, context)?,
            Function::Max if nested.key.is_empty() => bits(&tuples, 1, context)?,
            Function::Min if nested.key.is_empty() => bits(&tuples, -1, context)?,
            _ => None,
        };
        let Some(plain) = plain else { return Ok(None) };
        (tuples, function) = (plain, Function::Sum);
    }
    let hidden = Hidden::new(nested.key.len() + 2, context);
    for Tuple { mut key, weight, number, condition } in tuples {
        key.extend([weight.example(context), context.symbols.integer(number as i64)]);
        derive(hidden.relation, &key, &Vec::from_iter((condition != Lit::TRUE).then_some(condition)), true, context)?;
        context.tick(10)?;
    }
    let mut scope = Scope::default();
    let kinds = nested.key.iter().map(|&outer| SlotKind::Imported(outer)).chain([SlotKind::Temporary; 2]);
    let slots: Slots = kinds.map(|kind| scope.add_slot(kind)).collect();
    scope.outputs = slots[nested.key.len()..].into();
    let condition = Body::new(scope).replacing(Part::default(), &hidden, &slots);
    let kind = NestedKind::Aggregate { sign, function, guards: guards.clone() };
    let elements = vec![Element { condition, consequences: Vec::new() }];
    Ok(Some(Nested { kind, elements, key: nested.key.clone(), span: nested.span }))
}

fn tuples_of(nested: &Nested, context: &mut Context) -> Result<Option<Vec<Tuple>>> {
    let (mut tuples, mut numbers, mut lits) = (Vec::new(), FxHashMap::default(), Vec::new());
    for Element { condition, .. } in &nested.elements {
        let own = |outer| condition.imports().find(|import| import.0 == outer).map(|import| import.1);
        let key = nested.key.iter().copied().map(own).collect::<Option<Slots>>();
        let scope =
            key.filter(|_| !condition.outputs.is_empty()).and_then(|key| with_key_as_variables(condition, &key));
        let Some(scope) = scope else { return Ok(None) };
        let Some(readings) = readings((&scope, None), &[], context)? else { return Ok(None) };
        for reading in &readings {
            let mut join = reading.start(context)?;
            while join.next(&mut (), context)? {
                lits.clear();
                join.literals(&mut lits);
                let sums = reading.sources.iter().map(|it| context.deferred.sum(join.values[it.0.index()]).clone());
                let Some(outputs) = reading.evaluate((&join.values, sums.collect()), &mut lits, context)? else {
                    continue;
                };
                let cells: Cells = outputs[1..].iter().map(|output| output.example(context)).collect();
                let (key, next) = (cells[cells.len() - nested.key.len()..].into(), numbers.len());
                let (number, condition) = (*numbers.entry(cells).or_insert(next), context.output.all(&lits)?);
                tuples.push(Tuple { key, weight: outputs[0].clone(), number, condition });
                context.held_for_now += 4 * size_of::<Tuple>();
            }
        }
    }
    Ok(Some(tuples))
}

/// A tuple for each weight of each sum. It fails if a sum's tuple could equal another, which then would count once.
fn addends(mut tuples: Vec<Tuple>, context: &mut Context) -> Result<Option<Vec<Tuple>>> {
    tuples.sort_by_key(|tuple| tuple.number);
    let (mut plain, mut next) = (Vec::new(), tuples.len());
    for alike in tuples.chunk_by(|one, other| one.number == other.number) {
        let sum_of = |tuple: &Tuple| if let Amount::Sum(sum) = &tuple.weight { Some(sum.clone()) } else { None };
        let Some(sum) = alike.iter().find_map(sum_of) else {
            plain.extend(alike.iter().map(|it| Tuple { key: it.key.clone(), weight: it.weight.clone(), ..*it }));
            continue;
        };
        if alike.iter().any(|tuple| sum_of(tuple).as_ref() != Some(&sum)) {
            return Ok(None);
        }
        let counts = context.output.any(&Vec::from_iter(alike.iter().map(|tuple| tuple.condition)))?;
        for &(lit, weight) in [(Lit::TRUE, sum.constant)].iter().chain(&sum.terms) {
            let (weight, condition) =
                (Amount::Term(context.symbols.integer(weight)), context.output.all(&[counts, lit])?);
            plain.push(Tuple { key: alike[0].key.clone(), weight, number: next, condition });
            next += 1;
            context.tick(10)?;
        }
    }
    Ok(Some(plain))
}

/// Tuples that add up to the greatest weight, or with a negative `sign` to the least. From the highest on, a bit holds if
/// some weight reaches it together with the higher ones. It fails unless that weight is sure to be an integer.
fn bits(tuples: &[Tuple], sign: i64, context: &mut Context) -> Result<Option<Vec<Tuple>>> {
    let signed = |it: &Tuple| Some((Linear::combined(&[(sign, &*it.weight.as_linear(context)?)])?, it.condition));
    let Some(sums) = tuples.iter().map(signed).collect::<Option<Vec<_>>>() else { return Ok(None) };
    let Some(least) = sums.iter().filter(|it| it.1 == Lit::TRUE).map(|it| it.0.range().0).max() else {
        return Ok(None);
    };
    let most = sums.iter().map(|it| it.0.range().1).fold(least, i64::max);
    // Should the result need an atom for each value, the bits must not have far more than the sums.
    let mut sizes = sums.iter().map(|it| it.0.size_of_values());
    if least.unsigned_abs().max(most.unsigned_abs()) > 1 << 50 || sizes.all(|size| size < (most - least) as f64) {
        return Ok(None);
    }
    let mut result = Linear { constant: least, terms: Vec::new() };
    let passes = |result: &Linear, by: i64, context: &mut Context| {
        let mut lits = Vec::new();
        for (sum, condition) in sums.iter().filter(|it| it.0.range().1 >= least + by) {
            let (gap, mut body) = (Linear::combined(&[(1, sum), (-1, result)]), vec![*condition]);
            let mut gap = gap.ok_or_else(Linear::overflow)?.as_aggregate(context)?;
            gap.translate(&[(Comparison::GreaterOrEqual, context.symbols.integer(by))], &mut body, context)?;
            lits.push(context.output.all(&body)?);
        }
        context.output.any(&lits)
    };
    for bit in (0..i64::BITS - (most - least).leading_zeros()).rev() {
        let lit = passes(&result, 1 << bit, context)?;
        result.terms.extend((lit != Lit::FALSE).then_some((lit, 1 << bit)));
    }
    // It follows from the bits, but lets a bound on all of them reach the sums at once.
    let exceeds = passes(&result, 1, context)?;
    if exceeds != Lit::FALSE {
        context.output.program.add(Rule::new(&[], &[exceeds]).auxiliary())?;
    }
    let weight = Amount::Sum(Arc::new(Linear::combined(&[(sign, &result)]).ok_or_else(Linear::overflow)?));
    addends(vec![Tuple { key: Cells::new(), weight, number: 0, condition: Lit::TRUE }], context)
}

//! Leaves a constraint unground, as a join over copies of its relations.
//!
//! That takes atoms, comparisons, and arithmetic that is sure to have a value, so that no warning or overflow is lost.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Result;
use crate::ground::lazy::{LazyConstraint, Pattern, Table, Test};
use crate::ground::{Lit, Origin};
use crate::grounder::compile::{Goal, Op, Scope, Slot, SlotKind, Slots, Timing};
use crate::grounder::context::Context;
use crate::grounder::store::RelationId;
use crate::symbol::{Binary, Symbol, Unary};
use crate::syntax::Span;
use crate::syntax::ast::Sign;

/// Integers stay within this, and other terms are coded from twice as much on.
const MOST_INTEGER: i64 = 1 << 60;
const MOST_IN_A_RANGE: i64 = 1 << 20;
/// The plans grow with the square of this.
const MOST_PATTERNS: usize = 12;

/// The least and the greatest value of a slot that has only integers.
type Extent = Option<(i128, i128)>;

/// Returns what is left to ground, which is nothing, unless the constraint cannot be lazy.
pub(super) fn add(scope: &Scope, origin: Origin, context: &mut Context) -> Result<Option<Scope>> {
    let Some(constraint) = translate(scope, origin, context)?.filter(|it| it.is_safe() && has_values(it)) else {
        return Ok(None);
    };
    context.output.program.lazy.push(Arc::new(constraint));
    context.check_memory()?;
    let goals = vec![Goal { op: Op::Fail, slots: Slots::new(), span: Span::default() }];
    Ok(Some(Scope { goals, ..scope.clone() }))
}

fn translate(scope: &Scope, origin: Origin, context: &mut Context) -> Result<Option<LazyConstraint>> {
    let (mut relations, mut patterns) = (Vec::new(), Vec::new());
    for goal in &scope.goals {
        let Some(atom) = goal.atom() else { continue };
        if atom.timing != Timing::Earlier {
            return Ok(None);
        }
        let relation = context.store.view(atom.occurrence.signature, &atom.shape);
        context.rows(relation)?;
        relations.extend((!relations.contains(&relation)).then_some(relation));
        let table = relations.iter().position(|&known| known == relation).unwrap_or_default();
        patterns.push(Pattern { table, slots: numbers(&goal.slots), is_negative: atom.sign == Sign::Not });
    }
    let Some(codes) = codes(scope, &relations, context)? else { return Ok(None) };
    let code = |symbol| context.symbols.as_integer(symbol).unwrap_or_else(|| codes[&symbol]);
    let slots: Vec<_> = (0..scope.slots.len() as u32).map(|slot| scope.constant(Slot(slot)).map(code)).collect();
    let table = |&id: &RelationId| {
        let (tuples, rows) = (&context.store[id].tuples, 0..context.store[id].len());
        let cells = rows.clone().flat_map(|row| tuples.row(row)).map(|&cell| code(cell)).collect();
        let lits = rows.map(|row| context.store.state(id, row).lit(false)).collect();
        Table { width: tuples.width(), cells, lits, has_only_facts: context.store.has_only_facts(id) }
    };
    let (mut tables, mut tests): (Vec<_>, _) = (relations.iter().map(table).collect(), Vec::new());
    for goal in &scope.goals {
        match (&goal.op, &numbers(&goal.slots)[..]) {
            (Op::Atom(_), _) => {}
            (Op::Function(_), _) if is_only_compared(goal.slots[0], scope) => {}
            (&Op::Compare(comparison), _) => match compared(goal, scope) {
                Some(pairs) => tests.push(Test::Compare(pairs, comparison)),
                None => return Ok(None),
            },
            (&Op::Unary(operator), &[result, operand]) => tests.push(Test::Unary(operator, [result, operand])),
            (&Op::Binary(operator), &[result, left, right]) => {
                tests.push(Test::Binary(operator, [result, left, right]))
            }
            (Op::Range, &[slot, least, most]) => {
                let is_small = |&(least, most): &(i64, i64)| {
                    least.abs().max(most.abs()) <= MOST_INTEGER && most - least < MOST_IN_A_RANGE
                };
                let Some((least, most)) = slots[least].zip(slots[most]).filter(is_small) else { return Ok(None) };
                let cells: Vec<i64> = (least..=most).collect();
                patterns.push(Pattern { table: tables.len(), slots: vec![slot], is_negative: false });
                tables.push(Table { width: 1, lits: vec![Lit::TRUE; cells.len()], cells, has_only_facts: true });
            }
            _ => return Ok(None),
        }
    }
    Ok((patterns.len() <= MOST_PATTERNS).then_some(LazyConstraint { slots, tables, patterns, tests, origin }))
}

fn numbers(slots: &[Slot]) -> Vec<usize> {
    slots.iter().map(|slot| slot.index()).collect()
}

/// The numbers for the terms that are no integers, unless an integer is too large.
fn codes(scope: &Scope, relations: &[RelationId], context: &mut Context) -> Result<Option<FxHashMap<Symbol, i64>>> {
    context.tick(relations.iter().map(|&id| 4 * context.store[id].len() as usize).sum())?;
    let tuples = relations.iter().map(|&id| &context.store[id].tuples);
    let cells = tuples.flat_map(|tuples| (0..tuples.len()).flat_map(|row| tuples.row(row))).copied();
    let mut others = FxHashSet::default();
    for symbol in cells.chain((0..scope.slots.len() as u32).filter_map(|slot| scope.constant(Slot(slot)))) {
        match context.symbols.as_integer(symbol) {
            Some(integer) if integer.unsigned_abs() > MOST_INTEGER as u64 => return Ok(None),
            Some(_) => {}
            None => drop(others.insert(symbol)),
        }
    }
    let mut others = Vec::from_iter(others);
    others.sort_unstable_by(|&one, &other| context.symbols.compare(one, other));
    let code = |(symbol, code): (Symbol, i64)| (symbol, if symbol == Symbol::INFIMUM { -code } else { code });
    Ok(Some(others.into_iter().zip(2 * MOST_INTEGER..).map(code).collect()))
}

fn function_of(slot: Slot, scope: &Scope) -> Option<&Goal> {
    scope.goals.iter().find(|goal| matches!(goal.op, Op::Function(_)) && goal.slots[0] == slot)
}

fn is_only_compared(slot: Slot, scope: &Scope) -> bool {
    let users: Vec<_> = scope.goals.iter().filter(|goal| goal.slots.contains(&slot)).collect();
    let is_compared = users.iter().any(|goal| matches!(goal.op, Op::Compare(_)));
    scope.slots[slot.index()] == SlotKind::Temporary && users.len() == 2 && is_compared
}

/// The two sides of a comparison, or the arguments of two functions of one name and arity.
fn compared(goal: &Goal, scope: &Scope) -> Option<Vec<[usize; 2]>> {
    let pairs = |left: &[Slot], right: &[Slot]| {
        left.iter().zip(right).map(|(one, other)| [one.index(), other.index()]).collect()
    };
    match (function_of(goal.slots[0], scope), function_of(goal.slots[1], scope)) {
        (None, None) => Some(pairs(&goal.slots[..1], &goal.slots[1..])),
        (
            Some(Goal { op: Op::Function(one), slots: left, .. }),
            Some(Goal { op: Op::Function(other), slots: right, .. }),
        ) if one == other && left.len() == right.len() => Some(pairs(&left[1..], &right[1..])),
        _ => None,
    }
}

/// Whether each operation has a value that fits, by the extents of the columns.
fn has_values(constraint: &LazyConstraint) -> bool {
    let fitting =
        |(least, most): (i128, i128)| (least.abs().max(most.abs()) <= MOST_INTEGER.into()).then_some((least, most));
    let constant = |value: &Option<i64>| fitting(((*value)?.into(), (*value)?.into()));
    let mut extents: Vec<Extent> = constraint.slots.iter().map(constant).collect();
    for pattern in constraint.patterns.iter().filter(|pattern| !pattern.is_negative) {
        let table = &constraint.tables[pattern.table];
        for (column, &slot) in pattern.slots.iter().enumerate() {
            let values = table.cells.iter().skip(column).step_by(table.width).map(|&value| i128::from(value));
            // An instance that a table excludes has no effect, so one column of integers is enough.
            extents[slot] = extents[slot].or(fitting((values.clone().min().unwrap_or(1), values.max().unwrap_or(1))));
        }
    }
    let mut open: Vec<_> = constraint.tests.iter().filter(|test| !matches!(test, Test::Compare(..))).collect();
    while let Some((place, (slot, extent))) =
        open.iter().enumerate().find_map(|(place, test)| Some((place, result_of(test, &extents)?)))
    {
        let Some(extent) = fitting(extent) else { return false };
        extents[slot] = extents[slot].or(Some(extent));
        open.remove(place);
    }
    open.is_empty()
}

/// The slot and the extent of an operation's result, if it is known to have one.
fn result_of(test: &Test, extents: &[Extent]) -> Option<(usize, (i128, i128))> {
    let around_zero = |(least, most): (i128, i128)| (-least.abs().max(most.abs()) - 1, least.abs().max(most.abs()) + 1);
    Some(match *test {
        Test::Unary(Unary::Minus, [result, operand]) => (result, extents[operand].map(|it| (-it.1, -it.0))?),
        Test::Unary(_, [result, operand]) => (result, around_zero(extents[operand]?)),
        Test::Binary(operator, [result, left, right]) => match (operator, extents[left]?, extents[right]?) {
            (Binary::Add, left, right) => (result, (left.0 + right.0, left.1 + right.1)),
            (Binary::Subtract, left, right) => (result, (left.0 - right.1, left.1 - right.0)),
            (Binary::Multiply, left, right) => (result, around_zero((0, around_zero(left).1 * around_zero(right).1))),
            (Binary::Divide | Binary::Remainder, left, right) if right.0 > 0 || right.1 < 0 => {
                (result, around_zero(left))
            }
            _ => return None,
        },
        Test::Compare(..) => return None,
    })
}

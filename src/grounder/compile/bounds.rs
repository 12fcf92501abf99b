//! The constant bounds that linear inequalities put on variables, so that `0 < X < Y < 9` needs no other domain.

use smallvec::SmallVec;

use super::{Op, Scope, Slot};
use crate::symbol::{Binary, Comparison, SymbolTable, Unary, Value};

/// Contradictory inequalities can tighten each other for ever; any round's bounds are right.
const MOST_IDLE_ROUNDS: usize = 64;

#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    least: Option<i64>,
    most: Option<i64>,
}

impl Bounds {
    pub fn both(self) -> Option<(i64, i64)> {
        self.least.zip(self.most)
    }

    pub fn is_half_open(self) -> bool {
        self.least.is_some() != self.most.is_some()
    }
}

/// The sum of the slots times their factors is at least `least`.
struct Inequality {
    terms: SmallVec<[(Slot, i128); 3]>,
    least: i128,
}

/// The bounds of each slot, given those of the enclosing scope. With `lenient`, a constant counts as some integer.
pub(super) fn infer(scope: &Scope, outer: &[Bounds], symbols: &SymbolTable, lenient: bool) -> Vec<Bounds> {
    let integer = |slot: Slot| match symbols.value(scope.constant(slot)?) {
        Value::Integer(value) => Some(value),
        Value::Function { arguments: [], .. } if lenient => Some(1),
        _ => None,
    };
    let exactly = |slot| Bounds { least: integer(Slot(slot)), most: integer(Slot(slot)) };
    let mut bounds: Vec<Bounds> = (0..scope.slots.len() as u32).map(exactly).collect();
    scope.imports().for_each(|(from, own)| bounds[own.index()] = outer[from.index()]);
    let inequalities = inequalities(scope, integer);
    let mut idle_rounds = 0;
    while idle_rounds < MOST_IDLE_ROUNDS {
        let (mut tightened, mut opened) = (false, false);
        for inequality in inequalities.iter().chain(inequalities.iter().rev()) {
            for &(slot, factor) in &inequality.terms {
                let Some(limit) = inequality.limit(slot, factor, &bounds) else { continue };
                let side = if factor > 0 { &mut bounds[slot.index()].least } else { &mut bounds[slot.index()].most };
                if side.is_none_or(|known| if factor > 0 { limit > known } else { limit < known }) {
                    opened |= side.replace(limit).is_none();
                    tightened = true;
                }
            }
        }
        if !tightened {
            break;
        }
        idle_rounds += usize::from(!opened);
    }
    bounds
}

impl Inequality {
    /// The least value of `slot` if its factor is positive, else its greatest.
    fn limit(&self, slot: Slot, factor: i128, bounds: &[Bounds]) -> Option<i64> {
        let mut rest = self.least;
        for &(other, factor) in self.terms.iter().filter(|term| term.0 != slot) {
            let Bounds { least, most } = bounds[other.index()];
            rest = rest.checked_sub(factor.checked_mul(if factor > 0 { most } else { least }?.into())?)?;
        }
        let floor = rest.checked_neg()?.div_euclid(factor.abs());
        (if factor > 0 { -floor } else { floor }).try_into().ok()
    }
}

fn inequalities(scope: &Scope, integer: impl Fn(Slot) -> Option<i64>) -> Vec<Inequality> {
    let mut found = Vec::new();
    let mut add = |terms: &[(Slot, i128)], comparison: Comparison| {
        let mut merged = SmallVec::<[(Slot, i128); 3]>::new();
        for &(slot, factor) in terms {
            match merged.iter_mut().find(|term| term.0 == slot) {
                Some(term) => term.1 += factor,
                None => merged.push((slot, factor)),
            }
        }
        merged.retain(|term| term.1 != 0);
        let sides: &[(i128, i128)] = match comparison {
            Comparison::Greater => &[(1, 1)],
            Comparison::GreaterOrEqual => &[(1, 0)],
            Comparison::Less => &[(-1, 1)],
            Comparison::LessOrEqual => &[(-1, 0)],
            Comparison::Equal => &[(1, 0), (-1, 0)],
            Comparison::Unequal => &[],
        };
        for &(sign, least) in sides {
            found.push(Inequality {
                terms: merged.iter().map(|&(slot, factor)| (slot, sign * factor)).collect(),
                least,
            });
        }
    };
    for goal in &scope.goals {
        match (&goal.op, &goal.slots[..]) {
            (&Op::Compare(comparison), &[left, right]) => add(&[(left, 1), (right, -1)], comparison),
            (Op::Range, &[value, least, most]) => {
                add(&[(value, 1), (least, -1)], Comparison::GreaterOrEqual);
                add(&[(value, 1), (most, -1)], Comparison::LessOrEqual);
            }
            (Op::Unary(Unary::Minus), &[result, operand]) => add(&[(result, 1), (operand, 1)], Comparison::Equal),
            (Op::Binary(operator @ (Binary::Add | Binary::Subtract)), &[result, left, right]) => {
                let sign = if *operator == Binary::Add { 1 } else { -1 };
                add(&[(result, -1), (left, 1), (right, sign)], Comparison::Equal);
            }
            (Op::Binary(Binary::Multiply), &[result, left, right]) => {
                let scaled =
                    integer(left).map(|factor| (right, factor)).or(integer(right).map(|factor| (left, factor)));
                if let Some((operand, factor)) = scaled {
                    add(&[(result, -1), (operand, factor.into())], Comparison::Equal);
                }
            }
            _ => {}
        }
    }
    found
}

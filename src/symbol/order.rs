//! clingo's total order of terms.

use std::cmp::Ordering;

use super::{Symbol, SymbolTable, Value};

impl SymbolTable {
    /// The order of two lists of arguments that are equally long.
    pub fn compare_each(&self, left: &[Symbol], right: &[Symbol]) -> Ordering {
        let mut orders = left.iter().zip(right).map(|(&left, &right)| self.compare(left, right));
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    /// `#inf`, integers, constants, strings, compound terms, `#sup`. Functions go by sign, arity, name and arguments.
    pub fn compare(&self, mut left: Symbol, mut right: Symbol) -> Ordering {
        // Equal terms are equal symbols, so the first arguments that differ decide, and no stack is needed.
        while left != right {
            match (self.value(left), self.value(right)) {
                (Value::Integer(left), Value::Integer(right)) => return left.cmp(&right),
                (Value::String(left), Value::String(right)) | (Value::Verbatim(left), Value::Verbatim(right)) => {
                    return self.text(left).cmp(self.text(right));
                }
                (
                    Value::Function { name, arguments, negated },
                    Value::Function { name: other_name, arguments: others, negated: other_negated },
                ) if arguments.is_empty() == others.is_empty() => {
                    let names = || self.text(name).cmp(self.text(other_name));
                    let signatures = (negated, arguments.len()).cmp(&(other_negated, others.len()));
                    let signatures = if name == other_name { signatures } else { signatures.then_with(names) };
                    match arguments.iter().zip(others).find(|(one, other)| one != other) {
                        Some((&one, &other)) if signatures.is_eq() => (left, right) = (one, other),
                        _ => return signatures,
                    }
                }
                (left, right) => return rank(left).cmp(&rank(right)),
            }
        }
        Ordering::Equal
    }
}

fn rank(value: Value<'_>) -> u8 {
    match value {
        Value::Infimum => 0,
        Value::Integer(_) => 1,
        Value::Function { arguments: [], .. } => 2,
        Value::String(_) => 3,
        Value::Function { .. } => 4,
        Value::Verbatim(_) => 5,
        Value::Supremum => 6,
    }
}

//! The operators on terms: clingo's arithmetic, on 64 bits and with overflow reported.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Symbol, SymbolTable, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Minus,
    Complement,
    Absolute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    And,
    Or,
    Xor,
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoValue {
    /// A division by zero, or an operand that is not an integer.
    Undefined,
    Overflow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Unequal,
}

impl Comparison {
    #[inline]
    pub fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
        }
    }

    /// The comparison that holds when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterOrEqual,
            Self::LessOrEqual => Self::Greater,
            Self::Greater => Self::LessOrEqual,
            Self::GreaterOrEqual => Self::Less,
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
        }
    }

    /// The comparison with its two sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
            Self::Equal | Self::Unequal => self,
        }
    }
}

impl Unary {
    /// It has no value only by an overflow.
    #[inline]
    pub fn apply(self, operand: i64) -> Option<i64> {
        match self {
            Self::Minus => operand.checked_neg(),
            Self::Absolute => operand.checked_abs(),
            Self::Complement => Some(!operand),
        }
    }
}

impl Binary {
    #[inline]
    pub fn apply(self, left: i64, right: i64) -> Result<i64, NoValue> {
        let result = match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide | Self::Remainder if right == 0 => return Err(NoValue::Undefined),
            Self::Divide => left.checked_div(right),
            Self::Remainder => Some(left.wrapping_rem(right)),
            Self::Power if right < 0 && left == 0 => return Err(NoValue::Undefined),
            Self::Power if right < 0 => Some(0),
            // Only 0, 1 and -1 survive an exponent above 64, and for them only its parity matters.
            Self::Power => left.checked_pow(right.min(64 + right % 2) as u32),
            Self::And => Some(left & right),
            Self::Or => Some(left | right),
            Self::Xor => Some(left ^ right),
        };
        result.ok_or(NoValue::Overflow)
    }

    /// The left or the right operand of a sum, a difference or a product, from the result and the other operand.
    #[inline]
    pub fn solve(self, is_left: bool, result: i64, other: i64) -> Option<i64> {
        match self {
            Self::Add => result.checked_sub(other),
            Self::Subtract if is_left => result.checked_add(other),
            Self::Subtract => other.checked_sub(result),
            _ => result.checked_div(other).filter(|quotient| quotient * other == result),
        }
    }

    pub fn text(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "\\",
            Self::Power => "**",
            Self::And => "&",
            Self::Or => "?",
            Self::Xor => "^",
        }
    }
}

impl SymbolTable {
    #[inline]
    pub fn integer(&mut self, value: i64) -> Symbol {
        Symbol::of_small_integer(value).unwrap_or_else(|| self.intern(Value::Integer(value)))
    }

    #[inline]
    pub fn as_integer(&self, symbol: Symbol) -> Option<i64> {
        match symbol.small_integer() {
            Some(small) => Some(small.into()),
            None => match self.value(symbol) {
                Value::Integer(value) => Some(value),
                _ => None,
            },
        }
    }

    #[inline]
    pub fn holds(&self, left: Symbol, comparison: Comparison, right: Symbol) -> bool {
        match (comparison, left.small_integer(), right.small_integer()) {
            (Comparison::Equal, ..) => left == right,
            (Comparison::Unequal, ..) => left != right,
            (_, Some(left), Some(right)) => comparison.accepts(left.cmp(&right)),
            _ => comparison.accepts(self.compare(left, right)),
        }
    }

    pub fn unary(&mut self, operator: Unary, operand: Symbol) -> Result<Symbol, NoValue> {
        let result = match (operator, self.value(operand)) {
            (Unary::Minus, Value::Function { name, arguments, negated }) => {
                let arguments = SmallVec::<[Symbol; 8]>::from_slice(arguments);
                return Ok(self.intern(Value::Function { name, arguments: &arguments, negated: !negated }));
            }
            (_, Value::Integer(value)) => operator.apply(value),
            _ => return Err(NoValue::Undefined),
        };
        result.map(|value| self.integer(value)).ok_or(NoValue::Overflow)
    }

    #[inline]
    pub fn binary(&mut self, left: Symbol, operator: Binary, right: Symbol) -> Result<Symbol, NoValue> {
        match (self.as_integer(left), self.as_integer(right)) {
            (Some(left), Some(right)) => operator.apply(left, right).map(|value| self.integer(value)),
            _ => Err(NoValue::Undefined),
        }
    }
}

//! The product of two variables, by bounds.

use super::{Bound, Builder, Constraint, Context, Counter, Priority, Propagation, View};
use crate::engine::sat::Lit;

/// One run passes over at most so many values that are no divisors.
const MOST_STEPS: usize = 10_000;

#[derive(Clone, Copy)]
pub struct Product {
    left: View,
    right: View,
    result: View,
}

/// The least and the greatest product of two ranges.
pub fn range(left: (i64, i64), right: (i64, i64)) -> (i64, i64) {
    let corners = [left.0 * right.0, left.0 * right.1, left.1 * right.0, left.1 * right.1];
    corners.into_iter().fold((i64::MAX, i64::MIN), |(least, most), corner| (least.min(corner), most.max(corner)))
}

impl Builder<'_> {
    pub(super) fn add_product(&mut self, left: View, right: View, result: View) {
        let product = Product { left, right, result };
        self.shared.products.push(product);
        let id = self.add(Priority::Linear, Box::new(product));
        for view in [left, right, result] {
            self.watch(view, id, None);
            self.watch(-view, id, None);
            self.must_fix(view);
        }
    }

    /// The result is `view` if `lit` holds, and else 0.
    pub(super) fn add_conditional(&mut self, lit: Lit, view: View, result: View) {
        for (view, result) in [(view, result), (-view, -result)] {
            let always = |holds: bool, lit: Lit| if holds { Lit::TRUE } else { lit };
            self.add_linear(always(self.lower(view) >= 0, lit), &[(1, result), (-1, view)], 0);
            self.add_linear(always(self.upper(view) <= 0, !lit), &[(1, result)], 0);
        }
    }
}

fn conclude(bound: Bound, because: &[Bound], context: &mut Context) -> Propagation {
    if bound.value <= context.lower(bound.view) {
        return Ok(());
    }
    context.count(Counter::Product);
    let cause = context.store(&[], because);
    context.set_lower(bound.view, bound.value, cause)
}

fn lower_of(view: View, context: &Context) -> Bound {
    Bound::at_least(view, context.lower(view))
}

fn divide_up(dividend: i64, divisor: i64) -> i64 {
    -(-dividend).div_euclid(divisor)
}

impl Product {
    /// The factors are not negative.
    fn multiply(self, context: &mut Context) -> Propagation {
        let Self { left, right, result } = self;
        let because = [lower_of(left, context), lower_of(right, context)];
        conclude(Bound::at_least(result, context.lower(left) * context.lower(right)), &because, context)?;
        let signs = [left, right].map(|view| Bound::at_least(view, 0));
        let because = [lower_of(-left, context), lower_of(-right, context), signs[0], signs[1]];
        conclude(Bound::at_most(result, context.upper(left) * context.upper(right)), &because, context)
    }

    /// A factor may have either sign.
    fn multiply_ranges(self, context: &mut Context) -> Propagation {
        let Self { left, right, result } = self;
        let because = [left, -left, right, -right].map(|view| lower_of(view, context));
        let [left, right] = [left, right].map(|view| (context.lower(view), context.upper(view)));
        let (least, most) = range(left, right);
        conclude(Bound::at_least(result, least), &because, context)?;
        conclude(Bound::at_most(result, most), &because, context)
    }

    /// Bounds the left factor from below. The right one is not negative.
    fn divide(self, context: &mut Context) -> Propagation {
        let Self { left, right, result } = self;
        let (least, sign) = (lower_of(result, context), Bound::at_least(right, 0));
        if least.value > 0 && context.upper(right) > 0 {
            let quotient = divide_up(least.value, context.upper(right));
            conclude(Bound::at_least(left, quotient), &[least, sign, lower_of(-right, context)], context)
        } else if least.value <= 0 && context.lower(right) > 0 {
            let quotient = divide_up(least.value, context.lower(right));
            conclude(Bound::at_least(left, quotient), &[least, lower_of(right, context)], context)
        } else {
            Ok(())
        }
    }

    /// Moves a positive left factor past the values of which no multiple is within the result's bounds. The two factors
    /// would else push each other there, with an entry of the trail for each value.
    fn seek_divisor(self, context: &mut Context) -> Propagation {
        let because = [self.left, self.result, -self.result].map(|view| lower_of(view, context));
        let (mut left, least, most, mut steps) = (because[0].value, because[1].value, -because[2].value, 0);
        while steps < MOST_STEPS && least > 0 && (1..=most).contains(&left) && most / left * left < least {
            (left, steps) = (divide_up(least, most / left), steps + 1);
        }
        context.tick(steps);
        conclude(Bound::at_least(self.left, left), &because, context)
    }

    /// Both factors are `view`, or both its negation.
    fn take_root(view: View, result: View, context: &mut Context) -> Propagation {
        conclude(Bound::at_least(result, 0), &[], context)?;
        let most = context.upper(result).isqrt();
        conclude(Bound::at_most(view, most), &[lower_of(-result, context)], context)?;
        if context.lower(result) > 0 {
            let below = (context.lower(result) - 1).isqrt();
            if context.lower(view) >= -below {
                let because = [lower_of(result, context), Bound::at_least(view, -below)];
                return conclude(Bound::at_least(view, below + 1), &because, context);
            }
        }
        Ok(())
    }

    /// Its forms by swapping and negating factors, as the two factors and the result.
    pub fn forms(self) -> impl Iterator<Item = [View; 3]> {
        let both_signs = |it: Self| [it, it.with_left_negated()];
        let signed = both_signs(self).into_iter().flat_map(move |it| both_signs(it.swapped()));
        signed.flat_map(|it| [it, it.swapped()]).map(|it| [it.left, it.right, it.result])
    }

    fn with_left_negated(self) -> Self {
        Self { left: -self.left, result: -self.result, ..self }
    }

    fn swapped(self) -> Self {
        Self { left: self.right, right: self.left, ..self }
    }
}

impl Constraint for Product {
    fn propagate(&mut self, context: &mut Context) -> Propagation {
        context.tick(6);
        let upright = |it: Self| if context.upper(it.left) <= 0 { it.with_left_negated() } else { it };
        let product = upright(upright(*self).swapped());
        if context.lower(product.left) >= 0 && context.lower(product.right) >= 0 {
            product.multiply(context)?;
        } else {
            product.multiply_ranges(context)?;
        }
        if self.left == self.right {
            Self::take_root(self.left, self.result, context)?;
            return Self::take_root(-self.left, self.result, context);
        }
        for product in [product, product.swapped()] {
            product.seek_divisor(context)?;
            if context.lower(product.right) >= 0 {
                product.divide(context)?;
                product.with_left_negated().divide(context)?;
            }
        }
        Ok(())
    }

    fn fork(&self) -> Box<dyn Constraint> {
        Box::new(*self)
    }

    fn memory(&self) -> usize {
        size_of::<Self>()
    }
}

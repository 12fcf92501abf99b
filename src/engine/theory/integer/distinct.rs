//! Values that must differ. Over small domains each value gets a literal, of which at most one member may have its
//! own true. Hall intervals reason on the bounds, whatever the domains.

use super::sums::negated;
use super::view::Term;
use super::{Bound, Builder, View};
use crate::engine::sat::Lit;
use crate::engine::sat::linear::AtMost;
use crate::runtime::{Limits, Stop};

/// The largest domain that gets a literal for each value: in a constraint of many members, and in one of two.
const MOST_VALUES: u64 = 2048;
const MOST_VALUES_OF_PAIR: u64 = 128;
/// Up to so many members with wider domains are also told apart in pairs.
const MOST_PAIRWISE: usize = 16;

/// The value `view + offset`, if it is present.
#[derive(Clone, Copy)]
pub struct Member {
    pub is_present: Lit,
    pub view: View,
    pub offset: i64,
}

impl Builder<'_> {
    pub(super) fn add_distinct(&mut self, condition: Lit, members: &[Member], limits: &mut Limits) -> Result<(), Stop> {
        members.iter().for_each(|member| self.must_fix(member.view));
        let is_encoded = self.try_encoding(condition, members, MOST_VALUES, limits)?;
        if !is_encoded || members.len() > 2 {
            self.add_hall_intervals(condition, members, is_encoded);
        }
        if is_encoded {
            return Ok(());
        }
        // Bounds would refute two members that other constraints make equal only value by value.
        let mut sorted = members.to_vec();
        sorted.sort_unstable_by_key(|member| (member.view, member.offset));
        let is_same = |one: &Member, other: &Member| (one.view, one.offset) == (other.view, other.offset);
        for group in sorted.chunk_by(|one, other| members.len() <= MOST_PAIRWISE || is_same(one, other)) {
            for (one, other) in (0..group.len()).flat_map(|last| group[..last].iter().map(move |it| (it, group[last])))
            {
                limits.tick(8)?;
                let are_present = self.conjunction(one.is_present, other.is_present);
                let applies = self.conjunction(condition, are_present);
                let (terms, constant) = self.normalise([(1, one.view), (-1, other.view)]);
                self.add_unequal(applies, &terms, other.offset - one.offset - constant, limits)?;
            }
        }
        Ok(())
    }

    /// If `condition` holds, the `terms` do not add up to `value`.
    pub(super) fn add_unequal(
        &mut self,
        condition: Lit,
        terms: &[Term],
        value: i64,
        limits: &mut Limits,
    ) -> Result<(), Stop> {
        match *terms {
            [] if value == 0 => {
                self.solver.add_clause(&[!condition]);
                return Ok(());
            }
            [] => return Ok(()),
            [(coefficient, view)] if value % coefficient == 0 => {
                let is_equal = self.value_literal(view, value / coefficient);
                self.solver.add_clause(&[!condition, !is_equal]);
                return Ok(());
            }
            [(1, one), (1, other)] => {
                let members = [(one, 0), (-other, value)];
                let members = members.map(|(view, offset)| Member { is_present: Lit::TRUE, view, offset });
                if self.try_encoding(condition, &members, MOST_VALUES_OF_PAIR, limits)? {
                    return Ok(());
                }
            }
            _ => {}
        }
        let is_below = self.reify(terms, value - 1);
        let is_above = if condition == Lit::TRUE {
            self.add_linear(!is_below, &negated(terms), -value - 1);
            !is_below
        } else {
            !self.reify(terms, value)
        };
        self.solver.add_clause(&[!condition, is_below, is_above]);
        Ok(())
    }

    /// States the constraint over the literals of the values, unless those are too many.
    fn try_encoding(
        &mut self,
        condition: Lit,
        members: &[Member],
        most: u64,
        limits: &mut Limits,
    ) -> Result<bool, Stop> {
        let sizes = members.iter().map(|member| self.upper(member.view).abs_diff(self.lower(member.view)) + 1);
        if sizes.clone().any(|size| size > most) {
            return Ok(false);
        }
        let unencoded = sizes.clone().zip(members).filter(|(_, member)| !self.has_values(member.view));
        let (uses, new_values) = (sizes.sum(), unencoded.map(|entry| entry.0).sum());
        if !self.afford(uses, new_values) {
            return Ok(false);
        }
        let mut takers = Vec::new();
        for &Member { is_present, view, offset } in members {
            self.must_fix(view);
            for value in self.lower(view)..=self.upper(view) {
                limits.tick(8)?;
                let is_equal = self.value_literal(view, value);
                takers.push((value + offset, self.conjunction(is_present, is_equal)));
            }
            limits.hold(self.solver.memory())?;
        }
        takers.retain(|taker| !self.solver.assignment().is_false(taker.1));
        takers.sort_unstable();
        let by_value = || takers.chunk_by(|one, other| one.0 == other.0);
        let is_permutation = by_value().count() <= members.len() && members.iter().all(|it| it.is_present == Lit::TRUE);
        for group in by_value() {
            limits.tick(group.len())?;
            self.solver.add_at_most(AtMost::given(condition, group.iter().map(|taker| (taker.1, 1)), 1));
            if is_permutation {
                self.solver.add_clause(&group.iter().map(|taker| taker.1).chain([!condition]).collect::<Vec<_>>());
            }
        }
        Ok(true)
    }

    /// The literal by which `view` is `value`.
    fn value_literal(&mut self, view: View, value: i64) -> Lit {
        let (view, value) = if view.is_negated() { (-view, -value) } else { (view, value) };
        if let Some(&lit) = self.value_literals.get(&(view, value)) {
            return lit;
        }
        let [reaches, exceeds] = [value, value + 1].map(|value| self.literal(Bound::at_least(view, value)));
        let lit = self.conjunction(reaches, !exceeds);
        self.value_literals.insert((view, value), lit);
        lit
    }

    fn has_values(&self, view: View) -> bool {
        self.value_literals.contains_key(&(view.positive(), self.lower(view.positive())))
    }

    fn conjunction(&mut self, one: Lit, other: Lit) -> Lit {
        match [one, other].map(|lit| self.solver.assignment().at_root(lit)) {
            [Lit::FALSE, _] | [_, Lit::FALSE] => Lit::FALSE,
            [Lit::TRUE, lit] | [lit, Lit::TRUE] => lit,
            _ => {
                let both = self.solver.new_var().lit(true);
                self.solver.add_clause(&[!both, one]);
                self.solver.add_clause(&[!both, other]);
                self.solver.add_clause(&[both, !one, !other]);
                both
            }
        }
    }
}

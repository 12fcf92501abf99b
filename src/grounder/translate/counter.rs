//! One circuit that all values of an assigned aggregate share, in place of two bounds for each.
//!
//! It has negation inside, so it serves only aggregates outside of positive recursion.

use std::collections::VecDeque;

use super::Output;
use super::threshold::Addend;
use crate::error::Result;
use crate::ground::Lit;
use crate::ground::normal::sorter;
use crate::runtime::Limits;

pub(super) enum Counter {
    /// The literal at index `i` holds if the value is at least the one after the `i`th. For `#min` they run downwards.
    Unary(Vec<Lit>),
    /// The bits of a sum, lowest first, less its least value.
    Binary(Vec<Lit>),
}

impl Counter {
    /// For a count, a sorting network, which propagates as well as the bounds would. Or else adders.
    pub fn of_sum(addends: &[Addend], output: &mut Output, limits: &mut Limits) -> Result<Self> {
        let mut terms = Vec::with_capacity(addends.len());
        for addend in addends.iter().filter(|addend| addend.weight != 0) {
            terms.push((
                if addend.weight < 0 { output.not(addend.lit)? } else { addend.lit },
                addend.weight.unsigned_abs(),
            ));
        }
        if terms.iter().any(|term| term.1 != 1) {
            return add(&terms, output, limits).map(Self::Binary);
        }
        let mut compare = |one, other| {
            limits.tick(20)?;
            output.make_room(2, limits)?;
            Ok([output.any(&[one, other])?, output.all(&[one, other])?])
        };
        sorter::sort(&terms.iter().map(|term| term.0).collect::<Vec<_>>(), &mut compare).map(Self::Unary)
    }

    /// `members` has those of each value but the worst, from the worse to the better.
    pub fn of_extreme(members: Vec<Vec<Lit>>, output: &mut Output, limits: &mut Limits) -> Result<Self> {
        let mut reached = vec![Lit::FALSE];
        for mut lits in members.into_iter().rev() {
            limits.tick(4 * lits.len())?;
            lits.extend(reached.last());
            reached.push(output.any_within(&lits, limits)?);
        }
        Ok(Self::Unary(reached.into_iter().skip(1).rev().collect()))
    }

    /// Two literals for the value with this place among the values, and this far from the first.
    pub fn equals(&self, place: usize, distance: u128, output: &mut Output) -> Result<[Lit; 2]> {
        match self {
            Self::Unary(reached) => {
                let passes = output.not(reached.get(place).copied().unwrap_or(Lit::FALSE))?;
                Ok([place.checked_sub(1).map_or(Lit::TRUE, |below| reached[below]), passes])
            }
            Self::Binary(bits) => {
                // Values share each half with many others.
                let mut half = |places: std::ops::Range<usize>| {
                    let lit = |at: usize| if distance >> at & 1 == 1 { Ok(bits[at]) } else { output.not(bits[at]) };
                    let lits = places.map(lit).collect::<Result<super::Lits>>()?;
                    output.all(&lits)
                };
                Ok([half(0..bits.len() / 2)?, half(bits.len() / 2..bits.len())?])
            }
        }
    }
}

/// Adds up the literals that have each bit, three at a time, and carries to the next (Eén and Sörensson, 2006).
fn add(terms: &[(Lit, u128)], output: &mut Output, limits: &mut Limits) -> Result<Vec<Lit>> {
    let width = u128::BITS - terms.iter().map(|term| term.1).sum::<u128>().leading_zeros();
    let (mut bits, mut carries) = (Vec::new(), VecDeque::new());
    for bit in 0..width {
        let mut column = std::mem::take(&mut carries);
        column.extend(terms.iter().filter(|term| term.1 >> bit & 1 == 1).map(|term| term.0));
        while column.len() > 1 {
            limits.tick(60)?;
            output.make_room(8, limits)?;
            let [a, b, c] = [(); 3].map(|()| column.pop_front().unwrap_or(Lit::FALSE));
            let [not_a, not_b, not_c] = [output.not(a)?, output.not(b)?, output.not(c)?];
            column
                .push_back(any_of(&[&[a, b, c], &[a, not_b, not_c], &[not_a, b, not_c], &[not_a, not_b, c]], output)?);
            carries.push_back(any_of(&[&[a, b], &[a, c], &[b, c]], output)?);
        }
        bits.push(column.pop_front().unwrap_or(Lit::FALSE));
    }
    Ok(bits)
}

fn any_of(conjunctions: &[&[Lit]], output: &mut Output) -> Result<Lit> {
    let possible = conjunctions.iter().filter(|lits| !lits.contains(&Lit::FALSE));
    let lists: Vec<super::Lits> =
        possible.map(|lits| lits.iter().copied().filter(|&it| it != Lit::TRUE).collect()).collect();
    output.any_of(lists.iter().map(|lits| &lits[..]), false)
}

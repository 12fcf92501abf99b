//! Linear constraints under a condition, as rows that all searches share. They keep no state.

use super::view::Term;
use super::{Bound, Cause, Context, Counter, Explanation, Propagation};
use crate::engine::sat::Lit;
use crate::graph::Lists;
use crate::runtime::bytes_of;

/// If its condition holds, a row's terms add up to at most its bound. It has each variable once.
#[derive(Default)]
pub struct Rows {
    terms: Lists<Term>,
    heads: Vec<(Lit, i64)>,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.heads.len()
    }

    pub fn push(&mut self, condition: Lit, terms: &[Term], most: i64) -> u32 {
        self.heads.push((condition, most));
        self.terms.push(terms.iter().copied()) as u32
    }

    /// The condition, the terms and the bound.
    #[inline(always)]
    pub fn get(&self, row: u32) -> (Lit, &[Term], i64) {
        let (condition, most) = self.heads[row as usize];
        (condition, &self.terms[row as usize], most)
    }

    #[inline]
    pub fn propagate(&self, row: u32, context: &mut Context) -> Propagation {
        let (condition, terms, most) = self.get(row);
        let value = context.assignment().value(condition);
        if value < 0 {
            return Ok(());
        }
        context.tick(1 + terms.len() / 4);
        let (mut slack, mut widest) = (most, 0);
        for &(coefficient, view) in terms {
            slack -= coefficient * context.lower(view);
            widest = widest.max(coefficient * (context.upper(view) - context.lower(view)));
        }
        if slack < 0 {
            context.count(Counter::Linear);
            return context.imply(!condition, Cause::Row(row));
        } else if value == 0 || widest <= slack {
            return Ok(());
        }
        for &(coefficient, view) in terms {
            let lower = context.lower(view);
            if coefficient * (context.upper(view) - lower) > slack {
                context.count(Counter::Linear);
                let room = if coefficient == 1 { slack } else { slack / coefficient };
                context.set_lower(-view, -(lower + room), Cause::Row(row))?;
            }
        }
        Ok(())
    }

    /// Without a bound, it explains why the condition is false.
    pub fn explain(&self, row: u32, needed: Option<Bound>, explanation: &mut Explanation) {
        let (condition, terms, most) = self.get(row);
        let Some(needed) = needed else { return explanation.sum(terms.iter().copied(), most + 1) };
        let Bound { view, value } = !needed;
        let coefficient = terms.iter().find(|term| term.1 == view).expect("a row bounds its own terms").0;
        explanation.lit(condition);
        explanation.sum(terms.iter().copied().filter(|term| term.1 != view), most + 1 - coefficient * value);
    }

    pub fn memory(&self) -> usize {
        self.terms.memory() + bytes_of(&self.heads)
    }
}

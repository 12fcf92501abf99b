//! The tuples of minimize statements whose weight is a whole sum.
//!
//! Equal tuples count once. So the costs move to the sum's own literals only where no other tuple has the same priority
//! and terms. Otherwise each value gets its tuple.

use std::sync::Arc;

use super::locate;
use crate::error::Result;
use crate::ground::Lit;
use crate::grounder::compile::Rule;
use crate::grounder::context::Context;
use crate::grounder::store::Tuples;
use crate::grounder::translate::Linear;
use crate::symbol::Symbol;

pub(super) struct SumCost<'r> {
    pub rule: &'r Rule,
    /// Its weight is left out, as `#inf`.
    pub cells: Vec<Symbol>,
    pub sum: Arc<Linear>,
    pub condition: Vec<Lit>,
}

#[derive(Default)]
pub(super) struct SumCosts<'r>(Vec<SumCost<'r>>);

impl<'r> SumCosts<'r> {
    pub fn add(
        &mut self,
        rule: &'r Rule,
        (cells, sum): (&[Symbol], Arc<Linear>),
        condition: &[Lit],
        context: &mut Context,
    ) -> Result<()> {
        context.held += 2 * size_of::<SumCost>() + size_of_val(&sum.terms[..]);
        let cells = [Symbol::INFIMUM].iter().chain(&cells[1..]).copied().collect();
        self.0.push(SumCost { rule, cells, sum, condition: condition.to_vec() });
        context.tick(10)
    }

    /// States the costs of those that can equal no other tuple, nor one of `others`, and returns the rest.
    pub fn state(self, others: &Tuples, context: &mut Context) -> Result<Vec<SumCost<'r>>> {
        if self.0.is_empty() {
            return Ok(Vec::new());
        }
        let (mut keys, mut groups) = (Tuples::new(others.width()), Vec::<(bool, Vec<SumCost>)>::new());
        for cost in self.0 {
            let (number, is_new) = keys.insert_padded(&mut cost.cells.clone(), context.limits)?;
            groups.extend(is_new.then(|| (true, Vec::new())));
            let (is_alone, group) = &mut groups[number as usize];
            *is_alone &= group.first().is_none_or(|first| first.sum == cost.sum);
            group.push(cost);
        }
        context.limits.each(0..others.len(), |row| {
            let key = [Symbol::INFIMUM].iter().chain(&others.row(row)[1..]).copied();
            keys.find_cells(key).into_iter().for_each(|number| groups[number as usize].0 = false);
        })?;
        for (_, group) in groups.iter().filter(|group| group.0) {
            state_directly(group, context).map_err(|error| locate(error, &group[0].rule.file, group[0].rule.span))?;
        }
        Ok(groups.into_iter().filter(|group| !group.0).flat_map(|group| group.1).collect())
    }
}

/// They differ only in their conditions.
fn state_directly(alike: &[SumCost], context: &mut Context) -> Result<()> {
    let SumCost { rule, cells, sum, .. } = &alike[0];
    context.output.program.set_origin(rule.origin);
    let condition = context.output.any_of(alike.iter().map(|cost| &cost.condition[..]), false)?;
    let mut terms = Vec::from_iter((sum.constant != 0).then_some((condition, sum.constant)));
    for &(lit, weight) in &sum.terms {
        context.tick(4)?;
        terms.push((context.output.all(&[condition, lit])?, weight));
    }
    context.output.program.minimize(context.symbols.as_integer(cells[1]).unwrap_or(0), &terms)
}

//! Projects variables away early, as in bucket elimination: the goals that have a variable become a rule of their own.

use super::part::{self, Body, Hidden, Part};
use crate::error::Result;
use crate::ground::HeadKind;
use crate::grounder::compile::{Scope, Slots};
use crate::grounder::context::{Context, GroundHead};

#[derive(PartialEq)]
pub(super) struct Decomposition {
    part: Part,
    /// The slots that the rest needs.
    interface: Slots,
}

impl Decomposition {
    pub fn candidates(body: &Body) -> Vec<Self> {
        let mut candidates = Vec::new();
        for slot in body.slots(body.all).filter(|&slot| body.is_private(slot, body.movable)) {
            let part = body.with_temporaries(body.users(slot), body.movable);
            let Some(part) = body.made_safe(part, &[], &[], body.movable) else { continue };
            let part = body.saturated(part, body.movable);
            let candidate = Self { part, interface: body.interface(part, part) };
            if part != body.all && !candidates.contains(&candidate) {
                candidates.push(candidate);
            }
        }
        candidates
    }

    pub fn scope_of_part(&self, body: &Body) -> Scope {
        body.scope_of(self.part, self.interface.clone())
    }

    /// The instances of the new rule, and by what factor those of the rest fall.
    pub fn estimate(&self, body: &Body, context: &mut Context) -> Result<(f64, f64)> {
        let estimate = part::estimate(&self.scope_of_part(body), context)?;
        Ok((estimate.rows, estimate.rows.max(1.0) / body.distinct(self.part, &self.interface, &estimate)))
    }

    pub fn apply(&self, body: &Body, context: &mut Context) -> Result<Scope> {
        let (hidden, mut lits) = (Hidden::new(self.interface.len(), context), Vec::new());
        part::solve(
            &self.scope_of_part(body),
            &mut |solutions, context| {
                solutions.all_outputs().enumerate().try_for_each(|(solution, values)| {
                    solutions.literals(solution, &mut lits);
                    let (relations, cells) = (&[hidden.relation], Hidden::cells(values));
                    let head = GroundHead { kind: HeadKind::Disjunction, relations, cells, atoms: &[] };
                    context.add_rule(head, &lits, lits.is_empty(), true)
                })
            },
            context,
        )?;
        Ok(body.replacing(self.part, &hidden, &self.interface))
    }
}

//! Choice and disjunctive heads as normal rules. A choice pairs each atom with one for its absence; a disjunction
//! is shifted, which keeps the stable models unless two of its atoms lie on one positive cycle.

use rustc_hash::FxHashMap;

use super::NormalProgram;
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::{Atom, GroundProgram, Lit, Rule, RuleId};
use crate::runtime::Limits;

/// Shifting is quadratic, so longer disjunctions go through auxiliary atoms.
const LONGEST_PLAIN_SHIFT: usize = 8;
/// A longer body that several head atoms share gets an atom of its own.
const LONGEST_COPIED_BODY: usize = 2;

pub(super) fn refuse_head_cycles(program: &GroundProgram, limits: &mut Limits) -> Result<()> {
    let is_disjunctive = |rule: &Rule| !rule.is_choice() && rule.head.len() > 1;
    if !program.rules().any(|rule| is_disjunctive(&rule)) {
        return Ok(());
    }
    let components = program.positive_components(limits)?;
    for (rule, index) in program.rules().zip(0..).filter(|(rule, _)| is_disjunctive(rule)) {
        limits.tick(10 + rule.head.len())?;
        let mut places: Vec<_> = rule.head.iter().map(|&atom| (components.of[atom.index()], atom)).collect();
        places.sort_unstable();
        if places.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1) {
            let cause = if rule.auxiliary { "this recursive aggregate makes" } else { "this disjunction has" };
            let message = format!("{cause} a head cycle, which only the engines auto, cdcl and walk can take");
            let mut refusal = Diagnostic::error("head-cycle", message).with_hint("set the option `engine` to `auto`");
            refusal.place = program.place(RuleId(index));
            return Err(Error::from_diagnostics(ErrorKind::Unsupported, vec![refusal]));
        }
    }
    Ok(())
}

#[derive(Default)]
pub(super) struct Heads {
    absences: FxHashMap<Atom, Atom>,
}

impl Heads {
    /// Adds the rules for the head of `rule` over a conjunctive `body`.
    pub fn translate(
        &mut self,
        rule: &Rule,
        body: &[Lit],
        droppable: Option<RuleId>,
        normal: &mut NormalProgram,
    ) -> Result<()> {
        if !rule.is_choice() && rule.head.len() <= 1 {
            return normal.add(rule.head.first().copied().unwrap_or(Atom::FALSE), body, droppable);
        }
        let shared = rule.head.len() > 1 && body.len() > LONGEST_COPIED_BODY;
        let body = if shared { &[normal.define([body])?.positive()] } else { body };
        if rule.is_choice() {
            rule.head.iter().try_for_each(|&atom| self.choose(atom, body, normal))
        } else {
            shift(rule.head, body, droppable, normal)
        }
    }

    pub fn choose(&mut self, atom: Atom, body: &[Lit], normal: &mut NormalProgram) -> Result<()> {
        let absent = match self.absences.get(&atom) {
            Some(&absent) => absent,
            None => *self.absences.entry(atom).or_insert(normal.define([[atom.negative()]])?),
        };
        normal.add(atom, &[body, &[absent.negative()]].concat(), None)
    }
}

fn shift(head: &[Atom], body: &[Lit], droppable: Option<RuleId>, normal: &mut NormalProgram) -> Result<()> {
    let mut head = head.to_vec();
    head.sort_unstable();
    head.dedup();
    if head.len() <= LONGEST_PLAIN_SHIFT {
        return head.iter().try_for_each(|&atom| {
            let others = head.iter().filter(|&&other| other != atom).map(|other| other.negative());
            normal.add(atom, &body.iter().copied().chain(others).collect::<Vec<_>>(), droppable)
        });
    }
    let earlier = any_before(head.iter().copied(), normal)?;
    let later = any_before(head.iter().rev().copied(), normal)?;
    for ((&atom, earlier), later) in head.iter().zip(earlier).zip(later.into_iter().rev()) {
        normal.add(atom, &[body, &[earlier.negative(), later.negative()]].concat(), droppable)?;
    }
    Ok(())
}

/// For each atom, one that holds when any before it does.
fn any_before(atoms: impl ExactSizeIterator<Item = Atom>, normal: &mut NormalProgram) -> Result<Vec<Atom>> {
    let mut any = vec![Atom::FALSE];
    let all_but_last = atoms.len() - 1;
    for (index, atom) in atoms.take(all_but_last).enumerate() {
        any.push(normal.define([[any[index].positive()], [atom.positive()]])?);
    }
    Ok(any)
}

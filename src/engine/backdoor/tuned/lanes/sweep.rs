//! Propagation in all lanes at once: one pass over every constraint, with no queue and no watches.

use super::mask::Mask;
use super::slack::Slack;
use super::{Rows, Status};
use crate::engine::backdoor::tuned::form::Form;
use crate::engine::linear::AtMost;
use crate::engine::lit::Lit;

/// Clauses come last, so that if `is_layered`, a lane in which they force nothing has reached its fixpoint.
#[inline(always)]
pub fn sweep(form: &Form, is_layered: bool, rows: &mut Rows, digits: &mut [Mask], dead: Mask) -> Status {
    let mut status = Status { dead, changed: Mask::NONE };
    for lits in form.exclusives.iter() {
        exclude(lits, rows, &mut status);
    }
    for lits in form.implications.iter() {
        imply(lits[0], &lits[1..], rows, &mut status);
    }
    for sum in &form.sums {
        limit(sum, rows, digits, &mut status);
    }
    if is_layered {
        status.changed = Mask::NONE;
    }
    for clauses in [&form.definitions, &form.demands] {
        for lits in clauses.iter() {
            demand(lits, rows, &mut status);
        }
    }
    status
}

/// Whether nothing that a constraint other than a clause forces can make such a constraint force more.
pub fn is_layered(form: &Form) -> bool {
    let mut is_cause = vec![false; 2 * form.var_count];
    let causes = || {
        let listed = form.exclusives.iter().chain(form.implications.iter().map(|lits| &lits[1..])).flatten();
        listed.chain(form.sums.iter().flat_map(|sum| &sum.terms).map(|term| &term.0))
    };
    causes().for_each(|lit| is_cause[lit.index()] = true);
    causes().all(|&lit| !is_cause[(!lit).index()])
}

#[inline(always)]
fn exclude(lits: &[Lit], rows: &mut Rows, status: &mut Status) {
    let mut one = Mask::NONE;
    for &lit in lits {
        status.dead |= one & rows[lit];
        one |= rows[lit];
    }
    for &lit in lits {
        status.force(rows, !lit, one & !rows[lit]);
    }
}

#[inline(always)]
fn imply(effect: Lit, causes: &[Lit], rows: &mut Rows, status: &mut Status) {
    let mut caused = Mask::NONE;
    for &cause in causes {
        caused |= rows[cause];
    }
    status.dead |= caused & rows[!effect];
    status.force(rows, effect, caused);
}

#[inline(always)]
fn limit(sum: &AtMost, rows: &mut Rows, digits: &mut [Mask], status: &mut Status) {
    let mut slack = Slack::new(sum.capacity, digits);
    for &(lit, weight) in &sum.terms {
        slack.subtract(weight, rows[lit]);
    }
    status.dead |= slack.overdrawn;
    let (mut compared, mut too_heavy) = (0, Mask::NONE);
    for &(lit, weight) in &sum.terms {
        if weight != compared {
            (compared, too_heavy) = (weight, slack.is_below(weight) & !status.dead);
            if !too_heavy.any() {
                break;
            }
        }
        status.force(rows, !lit, too_heavy & !rows[lit]);
    }
}

#[inline(always)]
fn demand(lits: &[Lit], rows: &mut Rows, status: &mut Status) {
    let (mut one, mut enough) = (Mask::NONE, status.dead);
    for &lit in lits {
        enough |= rows[lit] | one & !rows[!lit];
        one |= !rows[!lit];
    }
    status.dead |= !one;
    let unit = one & !enough;
    if unit.any() {
        status.changed |= unit;
        for &lit in lits {
            let forced = unit & !rows[!lit];
            rows[lit] |= forced;
        }
    }
}

//! Propagation in all lanes at once: one pass over every constraint, with no queue and no watches.

use super::mask::Mask;
use super::slack::Slack;
use super::{Kernel, Rows, Status};
use crate::engine::sat::Lit;
use crate::engine::sat::linear::AtMost;
use crate::engine::search::enumerate::formula::Formula;

/// Clauses come last, so that in a layered kernel a lane in which they force nothing has reached its fixpoint.
/// Definitions are visited from the inputs to the outputs if `forwards`, and else the other way.
#[inline(always)]
pub fn sweep<M: Mask>(
    kernel: &Kernel,
    forwards: bool,
    rows: &mut Rows<M>,
    digits: &mut [M],
    taken: &mut [M],
    dead: M,
) -> Status<M> {
    let formula = &kernel.formula;
    let mut status = Status { dead, changed: M::NONE };
    exclude(kernel, rows, taken, &mut status);
    for lits in formula.implications.iter() {
        imply(lits[0], &lits[1..], rows, &mut status);
    }
    for sum in &formula.sums {
        limit(sum, rows, digits, &mut status);
    }
    if kernel.is_layered {
        status.changed = M::NONE;
    }
    for step in 0..formula.definitions.len() {
        let lits = &formula.definitions[if forwards { step } else { formula.definitions.len() - 1 - step }];
        if let [inputs @ .., output] = lits {
            define(*output, inputs, rows, &mut status);
        }
    }
    for lits in formula.clauses.iter() {
        propagate_clause(lits, rows, &mut status);
    }
    status
}

/// Whether nothing that a constraint other than a clause forces can make such a constraint force more.
pub fn is_layered(formula: &Formula) -> bool {
    let mut is_cause = vec![false; 2 * formula.var_count];
    let causes = || {
        let listed = formula.at_most_ones.iter().chain(formula.implications.iter().map(|lits| &lits[1..])).flatten();
        listed.chain(formula.sums.iter().flat_map(|sum| &sum.terms).map(|term| &term.0))
    };
    causes().for_each(|lit| is_cause[lit.index()] = true);
    causes().all(|&lit| !is_cause[(!lit).index()])
}

/// Notes for each group the lanes in which it is `taken`, and then writes each literal once, as writes cost the most.
#[inline(always)]
fn exclude<M: Mask>(kernel: &Kernel, rows: &mut Rows<M>, taken: &mut [M], status: &mut Status<M>) {
    for (lits, taken) in kernel.formula.at_most_ones.iter().zip(&mut *taken) {
        let (mut one, mut two) = (M::NONE, M::NONE);
        for &lit in lits {
            two |= one & rows[lit];
            one |= rows[lit];
        }
        status.dead |= two;
        *taken = one;
    }
    for (groups, &lit) in kernel.groups.iter().zip(&kernel.members) {
        let mut excluded = M::NONE;
        for &group in groups {
            excluded |= taken[group as usize];
        }
        status.force(rows, !lit, excluded & !rows[lit]);
    }
}

#[inline(always)]
fn imply<M: Mask>(effect: Lit, causes: &[Lit], rows: &mut Rows<M>, status: &mut Status<M>) {
    let mut caused = M::NONE;
    for &cause in causes {
        caused |= rows[cause];
    }
    status.dead |= caused & rows[!effect];
    status.force(rows, effect, caused);
}

#[inline(always)]
fn limit<M: Mask>(sum: &AtMost, rows: &mut Rows<M>, digits: &mut [M], status: &mut Status<M>) {
    let mut slack = Slack::new(sum.capacity, digits);
    for &(lit, weight) in &sum.terms {
        slack.subtract(weight, rows[lit]);
    }
    status.dead |= slack.overdrawn;
    let (mut compared, mut too_heavy) = (0, M::NONE);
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

/// `output` holds exactly when none of `inputs` does.
#[inline(always)]
fn define<M: Mask>(output: Lit, inputs: &[Lit], rows: &mut Rows<M>, status: &mut Status<M>) {
    let (mut some, mut one, mut two) = (M::NONE, M::NONE, M::NONE);
    for &lit in inputs {
        some |= rows[lit];
        two |= one & !rows[!lit];
        one |= !rows[!lit];
    }
    let (holds, fails) = (rows[output], rows[!output]);
    status.dead |= holds & some | fails & !one;
    status.force(rows, output, !one);
    status.force(rows, !output, some);
    let (none, unit) = (holds & one, fails & one & !two & !some);
    status.changed |= none | unit;
    if inputs.len() <= 2 || ((none | unit) & !status.dead).any() {
        for &lit in inputs {
            let is_false = rows[!lit];
            rows[lit] |= unit & !is_false;
            rows[!lit] = is_false | none;
        }
    }
}

#[inline(always)]
fn propagate_clause<M: Mask>(lits: &[Lit], rows: &mut Rows<M>, status: &mut Status<M>) {
    let (mut one, mut enough) = (M::NONE, status.dead);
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

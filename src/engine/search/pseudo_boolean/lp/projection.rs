//! A quick look for a proof that the inequalities have no fractional solution, before the simplex method is set up.
//!
//! A point is projected on each violated inequality in turn (Agmon, Motzkin and Schoenberg, 1954). If there is no
//! solution it runs in circles, so its steps cancel: their lengths are the multipliers of Farkas's lemma.

use super::{add_multiples, heaviest};
use crate::engine::sat::Lit;
use crate::engine::search::pseudo_boolean::inequality::{Combination, Inequalities};
use crate::runtime::Meter;

const FIRST_PASSES: usize = 4;
/// It ends once the squares of a pass's steps add up to less than this.
const CONVERGED: f64 = 1e-5;

/// Whether the `rows` add up to a contradiction, in exact integers. It doubles its passes up to `most_passes`.
pub async fn refutes(rows: &Inequalities, var_count: usize, most_passes: usize, meter: &Meter) -> bool {
    let (mut values, mut sum) = (vec![0.5f64; 2 * var_count], Combination::new(var_count));
    let mut passes = FIRST_PASSES;
    while passes <= most_passes {
        let mut multipliers = vec![0.0; rows.len()];
        for _ in 0..passes {
            let mut moved = 0.0;
            for (row, multiplier) in rows.iter().zip(&mut multipliers) {
                let terms = || row.terms.iter().map(|term| (term.lit, f64::from(term.weight)));
                let lack = row.degree as f64 - terms().map(|(lit, weight)| weight * values[lit.index()]).sum::<f64>();
                if lack > 0.0 {
                    let is_free = |lit: Lit| values[lit.index()] < 1.0;
                    let norm: f64 = terms().filter(|term| is_free(term.0)).map(|term| term.1 * term.1).sum();
                    let step = lack / norm.max(1.0);
                    for (lit, weight) in terms() {
                        values[lit.index()] = (values[lit.index()] + step * weight).min(1.0);
                        values[(!lit).index()] = 1.0 - values[lit.index()];
                    }
                    *multiplier += step * f64::from(heaviest(row.terms));
                    moved += step * lack;
                }
                meter.spend(1 + row.terms.len() / if lack > 0.0 { 2 } else { 6 }).await;
            }
            if moved < CONVERGED {
                return false;
            }
        }
        let used: Vec<_> = rows.iter().zip(multipliers).filter(|entry| entry.1 > 0.0).collect();
        meter.spend(used.iter().map(|entry| entry.0.terms.len()).sum()).await;
        if add_multiples(&used, &mut sum).is_some() && sum.slack(|_| false) < 0 {
            return true;
        }
        passes *= 2;
    }
    false
}

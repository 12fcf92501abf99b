//! Gaussian elimination modulo 2 on the equations among the inequalities. It refutes what holds over the fractions but
//! needs half of an odd number, such as an even colouring of an odd number of edges.

use rustc_hash::FxHashMap;

use super::inequality::{Inequalities, Inequality, Term};
use crate::engine::sat::{Lit, Var};
use crate::engine::stochastic::mix64;
use crate::runtime::Meter;

/// Elimination may write so many variables for each one of the equations.
const EFFORT: usize = 200;

/// The inequalities whose reverse is there too.
async fn equations<'a>(rows: &'a Inequalities, meter: &Meter) -> Vec<Inequality<'a>> {
    let (mut seen, mut equations) = (FxHashMap::default(), Vec::new());
    for row in rows.iter() {
        let hash = |sign: u32| {
            let terms = row.terms.iter().map(|term| mix64(u64::from(term.lit.0 ^ sign) << 32 | u64::from(term.weight)));
            terms.fold(0, u64::wrapping_add)
        };
        match seen.get(&hash(1)) {
            Some(&other) if is_reverse(row, other) => equations.push(row),
            _ => _ = seen.insert(hash(0), row),
        }
        meter.spend(2 + row.terms.len() / 2).await;
    }
    equations
}

fn is_reverse(one: Inequality, other: Inequality) -> bool {
    let mut negated: Vec<Term> = other.terms.iter().map(|&term| Term { lit: !term.lit, ..term }).collect();
    let mut own = one.terms.to_vec();
    negated.sort_unstable();
    own.sort_unstable();
    own == negated && one.degree + other.degree == own.iter().map(|term| i64::from(term.weight)).sum::<i64>()
}

/// Sorts the variables of a sum modulo 2, and drops those that come twice.
fn cancel(vars: &mut Vec<Var>) {
    vars.sort();
    *vars = vars.chunk_by(Var::eq).filter(|equal| equal.len() % 2 == 1).map(|equal| equal[0]).collect();
}

/// Whether some equations add up to an even number being odd.
pub async fn refutes(rows: &Inequalities, meter: &Meter) -> bool {
    let equations = equations(rows, meter).await;
    let mut effort = EFFORT * equations.iter().map(|row| row.terms.len()).sum::<usize>();
    // Sums that are even, by their last variable. The constant's variable stands for 1.
    let (mut pivots, one) = (FxHashMap::<Var, Vec<Var>>::default(), Lit::TRUE.var());
    for row in equations {
        let odd = || row.terms.iter().map(|term| (term.lit, term.weight)).filter(|term| term.1 % 2 == 1);
        let constant = row.degree as usize + odd().filter(|term| !term.0.is_positive()).count();
        let mut sum: Vec<Var> = odd().map(|term| term.0.var()).chain((constant % 2 == 1).then_some(one)).collect();
        cancel(&mut sum);
        while let Some(pivot) = sum.last().and_then(|last| pivots.get(last)) {
            sum.extend(pivot);
            let Some(left) = effort.checked_sub(sum.len()) else { return false };
            effort = left;
            meter.spend(4 + sum.len() / 2).await;
            cancel(&mut sum);
        }
        match sum.last() {
            Some(&last) if last == one => return true,
            Some(&last) => _ = pivots.insert(last, sum),
            None => {}
        }
    }
    false
}

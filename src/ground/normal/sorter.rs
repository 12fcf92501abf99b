//! A sum as a chain of sorting networks, one for each bit of the weights, with carries between them.
//!
//! This is the polynomial watchdog of Bailleux, Boufkhad and Roussel (2009) over Batcher's odd-even merge. With `b`
//! bits set in all weights together, it has on the order of `b log² b` gates.

use super::circuit::{Circuit, Signal};
use crate::error::Result;
use crate::ground::Lit;
use crate::runtime::Limits;

/// The signal that `terms`, whose weights are positive, reach the positive `bound`.
pub(super) fn build(terms: &[(Lit, i64)], bound: i64, circuit: &mut Circuit, limits: &mut Limits) -> Result<Signal> {
    let top_bit = terms.iter().map(|term| term.1.ilog2()).max().unwrap_or(0);
    // A constant term lifts the bound to a multiple of the top bit, so that one output of the last sorter decides.
    let lifted = (bound as u64).next_multiple_of(1 << top_bit);
    let constant = (Lit::TRUE, (lifted - bound as u64) as i64);
    let compare = &mut |left, right| {
        limits.tick(12)?;
        limits.hold(circuit.memory())?;
        Ok([circuit.gate(left, right, Signal::TRUE), circuit.gate(Signal::FALSE, left, right)])
    };
    let mut sorted = Vec::new();
    for bit in 0..=top_bit {
        let with_bit = terms.iter().chain([&constant]).filter(|term| term.1 >> bit & 1 == 1);
        let own = sort(&with_bit.map(|term| Signal::Input(term.0)).collect::<Vec<_>>(), compare)?;
        sorted = merge(&own, &every_other(&sorted, 1), compare)?;
    }
    Ok(sorted.get((lifted >> top_bit) as usize - 1).copied().unwrap_or(Signal::FALSE))
}

fn every_other<S: Copy>(signals: &[S], first: usize) -> Vec<S> {
    signals.iter().skip(first).step_by(2).copied().collect()
}

/// Gives the disjunction and the conjunction of two signals.
type Compare<'a, S> = &'a mut dyn FnMut(S, S) -> Result<[S; 2]>;

/// In a sorted list, the signal at index `i` holds when more than `i` inputs do.
pub(crate) fn sort<S: Copy>(signals: &[S], compare: Compare<S>) -> Result<Vec<S>> {
    if signals.len() <= 1 {
        return Ok(signals.to_vec());
    }
    let (left, right) = signals.split_at(signals.len() / 2);
    merge(&sort(left, compare)?, &sort(right, compare)?, compare)
}

fn merge<S: Copy>(left: &[S], right: &[S], compare: Compare<S>) -> Result<Vec<S>> {
    match (left, right) {
        ([], only) | (only, []) => return Ok(only.to_vec()),
        (&[left], &[right]) => return compare(left, right).map(Vec::from),
        _ => {}
    }
    let even = merge(&every_other(left, 0), &every_other(right, 0), compare)?;
    let odd = merge(&every_other(left, 1), &every_other(right, 1), compare)?;
    let mut merged = vec![even[0]];
    for index in 0..odd.len().max(even.len() - 1) {
        match (odd.get(index), even.get(index + 1)) {
            (Some(&odd), Some(&even)) => merged.extend(compare(odd, even)?),
            (odd, even) => merged.extend(odd.or(even)),
        }
    }
    Ok(merged)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::ground::normal::NormalProgram;
    use crate::ground::normal::diagram::Diagram;
    use crate::ground::{Atom, AtomSet};

    /// Whether the rules derive `output` from the atoms whose bits are set in `inputs`.
    fn derives(normal: &NormalProgram, inputs: usize, output: Lit) -> bool {
        let mut model = AtomSet::new(normal.atom_count());
        (1..10).filter(|bit| inputs >> bit & 1 == 1).for_each(|bit| model.set(Atom::from_index(bit), true));
        loop {
            let before = model.clone();
            for (_, rule) in normal.rules().filter(|(_, rule)| rule.body().all(|lit| before.satisfies(lit))) {
                model.set(rule.head, true);
            }
            if model == before {
                return model.satisfies(output);
            }
        }
    }

    #[test]
    fn sorters_and_diagrams_hold_exactly_when_the_sum_does() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let limits = &mut Limits::default();
        for round in 0..150 {
            let heaviest = [1, 6, 40, i64::MAX / 9][round % 4];
            let mut weigh = |index| (Atom::from_index(index).positive(), random.random_range(1..=heaviest));
            let terms: Vec<_> = (1..=1 + round % 9).map(&mut weigh).collect();
            let bound = random.random_range(1..=terms.iter().map(|term| term.1).sum());
            let mut circuit = Circuit::default();
            let sorter = build(&terms, bound, &mut circuit, limits).unwrap();
            let diagram = Diagram::new(&terms).build(&terms, bound, 1000, &mut circuit, limits).unwrap().unwrap();
            let mut normal = NormalProgram::new(10, 10);
            let outputs = [sorter, diagram].map(|signal| circuit.write(signal, &mut normal, limits).unwrap());
            for inputs in (0..8).map(|_| random.random_range(0..1024usize)) {
                let sum: i64 =
                    terms.iter().filter(|term| inputs >> term.0.atom().index() & 1 == 1).map(|term| term.1).sum();
                assert_eq!(outputs.map(|lit| derives(&normal, inputs, lit)), [sum >= bound; 2], "{terms:?} >= {bound}");
            }
        }
    }
}

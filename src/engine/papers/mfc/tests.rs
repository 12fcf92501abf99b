//! The incremental evaluation against forward chaining as the paper defines it.

use std::collections::{BTreeMap, BTreeSet};

use super::evaluation::Violations;
use super::ordering::Ordering;
use super::*;
use crate::ground::Atom;
use crate::ground::normal::NormalProgram;
use crate::runtime::Budget;

/// The derived atoms and the inconsistent rules of an ordering, each stage computed from nothing.
fn by_definition(analysis: &Analysis, position: &[u32]) -> (BTreeSet<Atom>, Vec<u32>) {
    let program = &analysis.program;
    let close = |mut atoms: BTreeSet<Atom>| {
        let horn = || program.rules().skip(analysis.ordered as usize).map(|(_, rule)| rule);
        while let Some(rule) =
            horn().find(|rule| !atoms.contains(&rule.head) && rule.positive.iter().all(|atom| atoms.contains(atom)))
        {
            atoms.insert(rule.head);
        }
        atoms
    };
    let mut order: Vec<u32> = (0..analysis.ordered).collect();
    order.sort_by_key(|&rule| position[rule as usize]);
    let (mut derived, mut rejected) = (close(BTreeSet::new()), BTreeSet::from([Atom::FALSE]));
    loop {
        let is_pending = |&&rule: &&u32| {
            program.positive(rule).iter().all(|atom| derived.contains(atom))
                && !program.negative(rule).iter().chain([&program.head(rule)]).any(|atom| derived.contains(atom))
        };
        let pending: Vec<u32> = order.iter().filter(is_pending).copied().collect();
        let applied = pending.iter().find_map(|&rule| {
            let closure = close(derived.iter().copied().chain([program.head(rule)]).collect());
            let clashes = program.negative(rule).iter().chain(&rejected).any(|atom| closure.contains(atom));
            (!clashes).then_some((rule, closure))
        });
        let Some((rule, closure)) = applied else { return (derived, pending) };
        rejected.extend(program.negative(rule));
        derived = closure;
    }
}

#[test]
fn the_papers_example_chains_to_its_model() {
    let analysis = Analysis::new(&NormalProgram::spelt("a bc caD dbC ecF fcE"), false, &mut Limits::default()).unwrap();
    let position = [0, 1, 2, 3];
    let (mut evaluation, mut chaining) =
        (evaluation::Evaluation::new(&analysis, &position), chaining::Chaining::new(&analysis));
    assert!(chaining.advance(&analysis, &position, &evaluation.model, Budget::default().grant(u64::MAX)));
    evaluation.apply(&analysis, &chaining.changes, &position);
    assert_eq!(evaluation.model.iter().map(Atom::index).collect::<Vec<_>>(), [1, 2, 3, 5]);
    assert_eq!((analysis.ordered, evaluation.violations), (4, Violations::default()));
}

#[test]
fn every_accepted_ordering_has_the_atoms_and_faults_of_the_definition() {
    let mut changes = 0;
    for seed in 0..2000 {
        let program = NormalProgram::random(6 + seed as usize % 12, &mut stream(seed, 0));
        let mut analysis = Analysis::new(&program, seed % 5 == 0, &mut Limits::default()).unwrap();
        analysis.causes = (seed % 7 < 3).then(|| Causes::new(&analysis, &mut Limits::default()).unwrap());
        let options = Options { mfc_k: Some(2 + seed % 4), mfc_theta: Some(0.4), ..Options::default() };
        let kind = if seed % 3 == 0 { EngineKind::Samc } else { EngineKind::Mfc };
        let parameters = Parameters::new(&options, kind, seed % 5 == 0, &analysis);
        let mut chain = Chain::new(&analysis, &parameters, stream(seed, 1), &mut Limits::default()).unwrap();
        for _ in 0..30 {
            let before = chain.evaluation.model.clone();
            chain.quota = 1;
            while chain.quota > 0 {
                // So few ticks that a proposal is often interrupted.
                chain.run(&analysis, &parameters, 10, usize::MAX);
            }
            let (atoms, inconsistent) = by_definition(&analysis, chain.ranks());
            let violations = Violations {
                count: inconsistent.len() as u32,
                undroppable: inconsistent.iter().filter(|&&rule| analysis.program.droppable(rule).is_none()).count()
                    as u32,
                positions: inconsistent.iter().map(|&rule| u64::from(chain.ordering.position[rule as usize])).sum(),
            };
            assert_eq!((chain.evaluation.model.iter().collect(), chain.violations), (atoms, violations), "seed {seed}");
            changes += usize::from(before != chain.evaluation.model);
        }
    }
    assert!(changes > 2000, "{changes}");
}

#[test]
fn a_proposal_is_a_uniform_permutation_of_a_uniform_subset() {
    let (mut random, mut counts) = (stream(0, 0), BTreeMap::new());
    let mut ordering = Ordering::random(4, &mut random);
    let start = ordering.position.clone();
    for _ in 0..24_000 {
        ordering.propose(3, &mut random);
        *counts.entry(ordering.position.clone()).or_insert(0.0) += 1.0;
        ordering.undo();
    }
    // The identity comes from all 4 subsets, each swap from 2, and each cycle of three from 1.
    assert_eq!(counts.len(), 1 + 6 + 8);
    for (position, count) in counts {
        let moved = position.iter().zip(&start).filter(|(now, before)| now != before).count();
        assert!(
            (count / [4000.0, 0.0, 2000.0, 1000.0_f64][moved] - 1.0).abs() < 0.1,
            "{position:?} came {count} times"
        );
    }
}

/// Half of the orderings have no inconsistent rule, and the others two.
#[test]
fn metropolis_visits_orderings_in_proportion_to_theta_to_the_r_to_the_m() {
    let analysis = Analysis::new(&NormalProgram::spelt("aB bA caC daD"), false, &mut Limits::default()).unwrap();
    let options = Options { mfc_theta: Some(0.7), mfc_m: 2.0, ..Options::default() };
    let parameters = Parameters::new(&options, EngineKind::Mfc, false, &analysis);
    let (mut chain, mut visits) =
        (Chain::new(&analysis, &parameters, stream(0, 0), &mut Limits::default()).unwrap(), [0.0; 3]);
    for _ in 0..40_000 {
        chain.quota = 1;
        chain.run(&analysis, &parameters, u64::MAX, usize::MAX);
        visits[chain.violations.count as usize] += 1.0;
    }
    assert!((visits[2] / visits[0] / 0.7_f64.powi(4) - 1.0).abs() < 0.1, "{visits:?}");
}

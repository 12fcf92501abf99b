//! A hurried portfolio against `cdcl` alone. Its models go through the checker too.

use rand::{Rng, SeedableRng};

use super::*;
use crate::check::find_flaw;
use crate::engine::Random;
use crate::engine::samples::{add_layer, distinct, lits, models};
use crate::ground::{Atom, Rule};

fn all_models(program: &GroundProgram, assumptions: &[Lit]) -> Vec<AtomSet> {
    let (limits, request) =
        (&mut Limits::default(), Request { assumptions: assumptions.to_vec(), ..Request::default() });
    let mut cdcl = Cdcl::new(&Compiled::new(program, limits).unwrap(), &request, &Options::default(), limits).unwrap();
    models(&mut cdcl)
}

/// Three colours for a random graph, with costs for some equal neighbours. It has symmetries and no loops.
fn add_colouring(program: &mut GroundProgram, nodes: usize, random: &mut Random) {
    let nodes: Vec<[Atom; 3]> = (0..nodes).map(|_| [(); 3].map(|()| program.new_atom().unwrap())).collect();
    for (place, node) in nodes.iter().enumerate() {
        program.add(Rule::new(node, &[])).unwrap();
        for other in &nodes[..place] {
            let (is_edge, weight) = (random.random_bool(0.55), random.random_range(1..5));
            for both in node.iter().zip(other).map(|(one, other)| [one.positive(), other.positive()]) {
                if is_edge {
                    program.add(Rule::new(&[], &both)).unwrap();
                } else {
                    let alike = program.conjunction(&both).unwrap();
                    program.minimize(0, &[(alike, weight)]).unwrap();
                }
            }
        }
    }
}

#[test]
fn the_members_together_answer_like_cdcl_alone() {
    let (mut by_kind, mut ticks_once_grown, mut refuted) = ([0; Kind::ALL.len()], [0; Kind::ALL.len()], 0);
    for seed in 0..264 {
        let (mut program, mut random) = (GroundProgram::default(), Random::seed_from_u64(seed));
        let (add, sizes): (fn(&mut _, _, &mut _), _) =
            if seed < 240 { (add_layer, [21, 6]) } else { (add_colouring, [6, 2]) };
        add(&mut program, sizes[0], &mut random);
        let options = Options { seed, threads: 1 + seed % 3, cdcl_hurried: true, ..Options::default() };
        let limits = &mut Limits::default();
        let compiled = Compiled::new(&program, limits).unwrap();
        let mut portfolio =
            Portfolio::new(&Arc::new(program.clone()), &compiled, &Request::default(), &options, limits).unwrap();
        for round in 0..6 {
            if round == 4 {
                add(&mut program, sizes[1], &mut random);
                portfolio.totals.ticks = Default::default();
            }
            let assumptions = lits(&program, random.random_range(0..4), &mut random);
            let mut expected = all_models(&program, &assumptions);
            let cost_bound = expected.first().filter(|_| round / 2 == 1).map(|model| program.costs(model));
            expected.retain(|model| cost_bound.as_ref().is_none_or(|bound| program.costs(model) <= *bound));
            let goal = [Goal::Enumerate, Goal::Optimise][round % 2];
            let request = Request { goal, assumptions, cost_bound, ..Request::default() };
            assert!(portfolio.renew(&program, &request, &options, limits).unwrap());
            let found = models(&mut portfolio);
            assert!(found.iter().take(20).all(|model| find_flaw(&program, model, &[], limits).unwrap().is_none()));
            if goal == Goal::Optimise {
                let costs: Vec<_> = found.iter().map(|model| program.costs(model)).collect();
                assert!(costs.is_sorted_by(|earlier, later| earlier > later), "seed {seed}");
                assert!(distinct(&found).is_subset(&distinct(&expected)), "seed {seed}");
                assert_eq!(
                    costs.last(),
                    expected.iter().map(|model| program.costs(model)).min().as_ref(),
                    "seed {seed}"
                );
            } else {
                assert_eq!(distinct(&found), distinct(&expected), "seed {seed}");
            }
            if let Some(failed) = portfolio.failed_assumptions().filter(|_| found.is_empty()) {
                assert!(all_models(&program, &failed).is_empty(), "seed {seed}");
                refuted += 1;
            }
        }
        by_kind.iter_mut().zip(portfolio.totals.models).for_each(|(sum, count)| *sum += count);
        ticks_once_grown.iter_mut().zip(portfolio.totals.ticks).for_each(|(sum, ticks)| *sum += ticks);
    }
    // These programs have no integers.
    let has_all =
        |figures: &[u64]| Kind::ALL.iter().zip(figures).all(|(&kind, &it)| (it > 0) == (kind != Kind::Reorder));
    assert!(has_all(&ticks_once_grown), "{ticks_once_grown:?}");
    assert!(has_all(&by_kind) && refuted > 50, "{by_kind:?} {refuted}");
}

#[test]
fn the_only_model_is_kept_if_the_primary_ends_an_iteration_while_a_helper_finds_it() {
    let mut program = GroundProgram::default();
    let atom = program.new_atom().unwrap();
    program.add(Rule::new(&[atom], &[])).unwrap();
    let (limits, options) = (&mut Limits::default(), Options { threads: 2, ..Options::default() });
    let compiled = Compiled::new(&program, limits).unwrap();
    let mut portfolio = Portfolio::new(&Arc::new(program), &compiled, &Request::default(), &options, limits).unwrap();
    portfolio.prepare(limits).unwrap();
    for _ in 0..2 {
        portfolio
            .helpers
            .iter_mut()
            .filter(|member| member.kind == Kind::Cdcl)
            .for_each(|helper| _ = helper.run(|engine| engine.work(1000)));
        portfolio.primary.step = Step::Iteration;
        portfolio.collect_results();
    }
    assert_eq!(portfolio.work(1000), Step::Model);
}

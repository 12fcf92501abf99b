//! Counting arguments and symmetries in `auto`, on problems that `cdcl` alone would never finish.

use myrmex::{BestStatus, Outcome, Program, Solver, Target};
use rand::{Rng, SeedableRng};

use crate::common::checked_solver;
use crate::program;

const PIGEONS: &str = include_str!("../../benches/encodings/pairwise_pigeons.lp");

fn solver(text: &str, size: u32, options: &[(&str, &str)]) -> Solver {
    let program: Program = program(&format!("#const n = {size}. {text}"));
    checked_solver(&program, &[&[("time_limit", "100")], options].concat()).unwrap()
}

#[test]
fn each_technique_refutes_its_kind_of_problem() {
    let even = include_str!("../../benches/encodings/even.lp");
    let two_counts = even[..even.rfind(":- at").unwrap()].to_owned()
        + ":- at(N,_), B = #count { E : at(N,E), black(E) }, W = #count { E : at(N,E), not black(E) }, B != W.";
    for (text, size, without, statistic) in [
        (PIGEONS, 20, "symmetry_breaking", "pb.projection_refutations"),
        (PIGEONS, 20, "symmetry_breaking,projections,linear_relaxation", "pb.conflicts"),
        (PIGEONS, 14, "pseudo_boolean", "symmetry.generators"),
        (even, 11, "none", "pb.parity_refutations"),
        (&two_counts, 11, "none", "pb.parity_refutations"),
        (include_str!("../../benches/encodings/torus_cover.lp"), 31, "none", "pb.cuts"),
    ] {
        let mut solver = solver(text, size, &[("cdcl.without", without)]);
        assert!(solver.next_model().unwrap().is_none());
        assert_eq!(solver.outcome(), Outcome::Unsatisfiable, "{statistic}");
        assert!(solver.statistics().get(statistic) > Some(0.0), "{statistic}");
    }
}

#[test]
fn a_proof_at_one_priority_lets_all_go_on_to_the_next() {
    let text = format!("{} :~ on(I). [I@-1,I]", include_str!("../../benches/encodings/cheapest.lp"));
    let mut items: Vec<(i64, i64)> = (1..=60).map(|item| (1000 + item * item * 7919 % 4001, item)).collect();
    items.sort_unstable();
    let least = items[..20].iter().fold([0, 0], |sums, item| [sums[0] + item.0, sums[1] + item.1]);
    for threads in ["1", "2"] {
        let mut solver = solver(&text, 60, &[("threads", threads)]);
        let best = solver.best(&Target::default()).unwrap();
        assert_eq!((best.status, best.model.unwrap().costs()), (BestStatus::Optimal, &least[..]));
        assert!(solver.statistics().get("pb.pivots") > Some(0.0));
    }
}

#[test]
fn a_refutation_under_assumptions_leaves_later_searches_their_models() {
    let text = program(
        &format!("#const n = 16. {PIGEONS} #show.").replace("not in(P,_).", "not in(P,_), not away(P). { away(1) }."),
    );
    let away = text.atom("away(1)").unwrap();
    let mut solver = checked_solver(&text, &[("time_limit", "100")]).unwrap();
    for (assumption, models) in [(!away, 0), (away, 50), (!away, 0)] {
        solver.assume(&[assumption]).unwrap();
        assert_eq!(solver.count(50).unwrap(), models);
        assert_eq!(solver.outcome() == Outcome::Unsatisfiable, models == 0);
    }
    assert!(solver.statistics().get("pb.cliques") > Some(0.0));
}

#[test]
fn the_walk_finds_symmetric_models_that_keep_the_side_constraints() {
    const SIZE: u32 = 18;
    let runs = (1..SIZE).flat_map(|step| (0..SIZE.saturating_sub(3 * step)).map(move |first| (first, step)));
    let runs: Vec<u32> = runs.map(|(first, step)| (0..4).map(|index| 1 << (first + index * step)).sum()).collect();
    let all: Vec<u32> = (0..1 << SIZE).filter(|set| runs.iter().all(|&run| ![0, run].contains(&(set & run)))).collect();
    let plain = "{ red(0..n-1) }. run(S,G) :- S = 0..n-1, G = 1..(n-1-S)/3.
        :- run(S,G), red(S+I*G) : I = 0..3. :- run(S,G), not red(S+I*G) : I = 0..3. #show. #show X : red(X).";
    let mut symmetric = 0.0;
    for seed in 0..12 {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let (red, other) = (random.random_range(0..SIZE / 3), random.random_range(SIZE / 3..SIZE / 3 * 2));
        let text = format!("{plain} :- not red({red}). :- red({other}).");
        let mut solver = solver(&text, SIZE, &[("engine", "walk"), ("cdcl.hurried", "true"), ("iterations", "8")]);
        while let Some(model) = solver.next_model().unwrap() {
            let set: u32 = model.terms().map(|term| 1 << term.to_string().parse::<u32>().unwrap()).sum();
            assert!(all.binary_search(&set).is_ok() && set >> red & 1 == 1 && set >> other & 1 == 0, "seed {seed}");
        }
        assert_eq!(solver.statistics().get("walk.almost_symmetries"), Some(1.0), "seed {seed}");
        symmetric += solver.statistics().get("walk.symmetric_models").unwrap();
    }
    assert!(symmetric > 0.0);
}

#[test]
fn a_walk_that_is_far_from_a_model_keeps_its_turns_for_the_quotients() {
    let text = concat!(
        include_str!("../../benches/encodings/progressions.lp"),
        include_str!("../../benches/encodings/pinned.lp")
    );
    let mut solver = solver(text, 400, &[]);
    assert!(solver.next_model().unwrap().is_some());
    let [walk, cdcl, symmetric] = ["auto.ticks.walk", "auto.ticks.cdcl", "walk.symmetric_models"]
        .map(|key| solver.statistics().get(key).unwrap());
    assert!(symmetric > 0.0 && cdcl < 12.0 * walk, "{cdcl} {walk}");
}

//! The member alone against brute force, and against `cdcl` where there are loops.

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};

use super::*;
use crate::engine::Random;
use crate::engine::samples::{add_layer, check_member, lits, models, request_by_brute_force, request_for};
use crate::engine::search::cdcl::Cdcl;
use crate::ground::{self, Atom, GroundProgram, Rule};

/// Sums, equations, pairwise exclusions and covers over a few atoms. Weights have up to `bits` bits.
fn counting_program(bits: u32, random: &mut Random) -> GroundProgram {
    let mut program = GroundProgram::default();
    let mut atoms: Vec<Atom> = (0..11).map(|_| program.new_atom().unwrap()).collect();
    program.add(Rule::choice(&atoms, &[])).unwrap();
    let weight = |random: &mut Random| (random.random_range(1..5) << (bits - 3)) + random.random_range(0..2);
    let (favourite, has_degrees) = (random.random_range(0..5), random.random_ratio(1, 20));
    // Ten of the atoms are the edges among five nodes, whose degrees must add up to an even number.
    for node in (0..5).filter(|_| has_degrees) {
        let edges = (0..5).flat_map(|high| (0..high).map(move |low| [low, high])).zip(&atoms);
        let own: Vec<Atom> = edges.filter(|edge| edge.0.contains(&node)).map(|edge| *edge.1).collect();
        let degree = random.random_range(1..4);
        for (lit, bound) in [(Atom::positive as fn(_) -> _, degree + 1), (Atom::negative, 5 - degree)] {
            let body: Vec<ground::Lit> = own.iter().copied().map(lit).collect();
            program.add(Rule::new(&[], &body).with_sum(bound, &[1; 4])).unwrap();
        }
    }
    for _ in 0..if has_degrees { 0 } else { random.random_range(2..9) } {
        let count = random.random_range(3..9);
        let chosen: Vec<ground::Lit> =
            atoms.partial_shuffle(random, count).0.iter().map(|atom| atom.positive()).collect();
        let negated: Vec<_> = chosen.iter().map(|lit| lit.atom().negative()).collect();
        let mut forbid = |body: &[ground::Lit], bound: i64, weights: &[i64]| {
            program.add(Rule::new(&[], body).with_sum(bound, &weights[..body.len()])).unwrap();
        };
        match if random.random() { favourite } else { random.random_range(0..5) } {
            0 => (1..4.min(count))
                .for_each(|one| chosen[..one].iter().for_each(|&other| forbid(&[chosen[one], other], 2, &[1; 2]))),
            1 => (0..count).for_each(|index| forbid(&[negated[index], negated[(index + 1) % count]], 2, &[1; 2])),
            2 => {
                let weights: Vec<i64> = chosen.iter().map(|_| random.random_range(1..3)).collect();
                let total: i64 = weights.iter().sum();
                forbid(&chosen, total / 2 + 1, &weights);
                forbid(&negated, total - total / 2 + 1, &weights);
            }
            _ => {
                let body: Vec<_> = chosen
                    .iter()
                    .zip(&negated)
                    .map(|(&one, &other)| if random.random() { one } else { other })
                    .collect();
                let weights: Vec<i64> = body.iter().map(|_| weight(random)).collect();
                forbid(&body, weights.iter().sum::<i64>() / 8 * random.random_range(4..7) + 2, &weights);
            }
        }
    }
    for priority in 0..random.random_range(0..4) {
        let terms: Vec<_> = lits(&program, 7, random).into_iter().map(|lit| (lit, weight(random))).collect();
        program.minimize(priority, &terms).unwrap();
    }
    program
}

fn member(program: &GroundProgram, request: &Request, seed: u64) -> PseudoBoolean {
    let without =
        [&[][..], &[Technique::Parity, Technique::Projections], &[Technique::LinearRelaxation, Technique::Projections]];
    let cdcl_without = crate::options::Techniques::of(without[seed as usize % 3]);
    let options = Options { seed, cdcl_hurried: true, cdcl_without, ..Options::default() };
    PseudoBoolean::new(&Compiled::new(program, &mut Limits::default()).unwrap(), request, &options)
}

#[test]
fn it_answers_like_brute_force_with_weights_of_any_size() {
    let mut statistics = Statistics::default();
    for seed in 0..1500 {
        let random = &mut Random::seed_from_u64(seed);
        let program = counting_program([3, 3, 8, 30, 58][seed as usize % 5], random);
        let (request, wanted) = request_by_brute_force(&program, random);
        let mut search = member(&program, &request, seed);
        assert!(check_member(&mut search, &program, request.goal, &wanted, seed));
        search.statistics(&mut statistics);
    }
    assert!(statistics.iter().count() == 7 && statistics.iter().all(|(_, count)| count > 0.0), "{statistics:?}");
}

#[test]
fn it_learns_the_loops_that_its_solutions_violate() {
    let mut statistics = Statistics::default();
    for seed in 0..90 {
        let (mut program, random) = (GroundProgram::default(), &mut Random::seed_from_u64(seed));
        add_layer(&mut program, 18, random);
        let limits = &mut Limits::default();
        let compiled = Compiled::new(&program, limits).unwrap();
        let all = models(&mut Cdcl::new(&compiled, &Request::default(), &Options::default(), limits).unwrap());
        let (request, wanted) = request_for(&program, all, random);
        let mut search = member(&program, &request, seed);
        assert!(check_member(&mut search, &program, request.goal, &wanted, seed));
        search.statistics(&mut statistics);
    }
    assert!(statistics.get("pb.conflicts") > Some(500.0), "{statistics:?}");
}

//! The propagator against the translation to loops, and each model against the checker.

use std::sync::Arc;

use rand::{Rng, SeedableRng};

use crate::check::find_flaw;
use crate::engine::samples::{Models, distinct, lits, models};
use crate::engine::{Engine, Goal, Prepared, Random, Request, start};
use crate::ground::{Atom, AtomSet, Edge, GroundProgram, Rule, acyclicity};
use crate::options::{EngineKind, Options, Technique, Techniques};
use crate::runtime::Limits;
use crate::statistics::Statistics;

/// Few constraints, so that the edges have work to do.
fn add_choices(program: &mut GroundProgram, random: &mut Random) {
    let atoms: Vec<Atom> = (0..10).map(|_| program.new_atom().unwrap()).collect();
    program.add(Rule::choice(&atoms, &[])).unwrap();
    for _ in 0..12 {
        program.add(Rule::new(&[], &lits(program, 3, random))).unwrap();
    }
    let terms: Vec<_> = lits(program, 10, random).into_iter().map(|lit| (lit, random.random_range(1..9))).collect();
    program.minimize(0, &terms).unwrap();
}

fn add_edges(program: &mut GroundProgram, nodes: u32, random: &mut Random) {
    for condition in lits(program, nodes as usize, random) {
        let from = random.random_range(0..nodes);
        let to = (from + random.random_range(1..5) * u32::from(random.random_bool(0.98))) % nodes;
        program.edges.push(Edge { from, to, condition });
    }
}

fn engine(program: &GroundProgram, request: &Request, options: &Options) -> Box<dyn Engine> {
    start(&Prepared::new(Arc::new(program.clone())), request, options, &mut Limits::default()).unwrap()
}

/// The models of the program in which rules have taken the place of the edges.
fn by_rules(program: &GroundProgram) -> Vec<AtomSet> {
    let rules = acyclicity::eliminate(program, &mut Limits::default()).unwrap();
    let plain = Options { engine: EngineKind::Cdcl, ..Options::default() };
    let atoms: Vec<Atom> = (0..program.atom_count()).map(Atom::from_index).collect();
    let own = |model: &AtomSet| AtomSet::from_members(&atoms, |&atom| model.contains(atom));
    models(&mut *engine(&rules, &Request::default(), &plain)).iter().map(own).collect()
}

fn checked(program: &GroundProgram, found: &[AtomSet]) -> Models {
    for model in found.iter().rev().take(5) {
        assert!(find_flaw(program, model, &[], &mut Limits::default()).unwrap().is_none());
    }
    distinct(found)
}

#[test]
fn models_and_optima_are_those_of_the_translation_also_after_more_edges() {
    let (mut statistics, mut satisfiable, mut renewed) = (Statistics::default(), 0, 0);
    for seed in 0..150 {
        let (mut program, mut random) = (GroundProgram::default(), Random::seed_from_u64(seed));
        add_choices(&mut program, &mut random);
        (0..2).for_each(|_| add_edges(&mut program, 12, &mut random));
        let without: &[_] =
            [&[][..], &[Technique::ImpliedEdges], &[], &[Technique::Acyclicity], &[]][seed as usize % 5];
        let options = Options {
            engine: if seed % 2 == 0 { EngineKind::Auto } else { EngineKind::Cdcl },
            cdcl_hurried: seed % 3 > 0,
            cdcl_without: Techniques::of(without),
            ..Options::default()
        };
        let mut search = engine(&program, &Request::default(), &options);
        assert_eq!(checked(&program, &models(&mut *search)), distinct(&by_rules(&program)), "seed {seed}");

        add_edges(&mut program, 12, &mut random);
        let (expected, request) = (by_rules(&program), Request { goal: Goal::Optimise, ..Request::default() });
        if search.renew(&program, &request, &options, &mut Limits::default()).unwrap() {
            renewed += 1;
        } else {
            search = engine(&program, &request, &options);
        }
        let found = models(&mut *search);
        assert!(checked(&program, &found).is_subset(&distinct(&expected)), "seed {seed}");
        let optimum = expected.iter().map(|model| program.costs(model)).min();
        assert_eq!(found.last().map(|model| program.costs(model)), optimum, "seed {seed}");
        satisfiable += usize::from(optimum.is_some());
        search.statistics(&mut statistics);
    }
    let [cycles, implied] = ["cdcl.cycles", "cdcl.edges_implied"].map(|key| statistics.get(key).unwrap());
    assert!(cycles > 100.0 && implied > 100.0, "{cycles} {implied}");
    assert!(satisfiable > 37 && renewed >= 120, "{satisfiable} {renewed}");
}

#[test]
fn every_engine_that_counts_finds_the_543_acyclic_graphs_on_four_nodes() {
    let mut program = GroundProgram::default();
    for (from, to) in (0..4).flat_map(|from| (0..4).map(move |to| (from, to))) {
        let atom = program.new_atom().unwrap();
        program.add(Rule::choice(&[atom], &[])).unwrap();
        program.edges.push(Edge { from, to, condition: atom.positive() });
    }
    for (kind, worker) in [
        (EngineKind::Cdcl, "cdcl.edges_implied"),
        (EngineKind::Auto, "auto.models.backdoor"),
        (EngineKind::Backdoor, "backdoor.ticks"),
    ] {
        let mut search = engine(&program, &Request::default(), &Options { engine: kind, ..Options::default() });
        assert_eq!(checked(&program, &models(&mut *search)).len(), 543);
        let mut statistics = Statistics::default();
        search.statistics(&mut statistics);
        assert!(statistics.get(worker) > Some(0.0), "{worker}");
    }
}

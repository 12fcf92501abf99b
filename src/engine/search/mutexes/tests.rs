//! Mutexes against the models of `cdcl` alone.

use rand::{Rng, SeedableRng};

use super::*;
use crate::engine::compile::Compiled;
use crate::engine::samples::{add_layer, models};
use crate::engine::search::cdcl::Cdcl;
use crate::engine::{Random, Request};
use crate::ground::{Atom, GroundProgram, Rule};
use crate::options::Options;
use crate::runtime::Cancel;

/// A robot on a ring of `places`. `is_kept` may drop each constraint, so that there can be several robots or none.
fn ring(places: usize, steps: usize, mut is_kept: impl FnMut() -> bool) -> (GroundProgram, Vec<Vec<Atom>>) {
    let mut program = GroundProgram::default();
    let row = |program: &mut GroundProgram| (0..places).map(|_| program.new_atom().unwrap()).collect::<Vec<_>>();
    let mut at = vec![row(&mut program)];
    program.add(Rule::new(&at[0][..1], &[])).unwrap();
    let mut crashed = program.new_atom().unwrap();
    for step in 0..steps {
        let (goes, next) = (row(&mut program), row(&mut program));
        // It takes two robots to crash.
        let had_crashed = std::mem::replace(&mut crashed, program.new_atom().unwrap());
        program.add(Rule::new(&[crashed], &[goes[0].positive(), goes[2].positive()])).unwrap();
        program.add(Rule::new(&[crashed], &[had_crashed.positive(), goes[1].negative()])).unwrap();
        program.add(Rule::choice(&goes, &[])).unwrap();
        for place in 0..places {
            let (was, goes) = (at[step][place], goes[place]);
            program.add(Rule::new(&[next[(place + 1) % places]], &[goes.positive()])).unwrap();
            program.add(Rule::new(&[next[place]], &[was.positive(), goes.negative()])).unwrap();
            if is_kept() {
                program.add(Rule::new(&[], &[goes.positive(), was.negative()])).unwrap();
            }
        }
        at.push(next);
    }
    (program, at)
}

fn mutexes(program: &GroundProgram, is_hurried: bool) -> (Compiled, Mutexes) {
    let limits = &mut Limits::default();
    let compiled = Compiled::new(program, limits).unwrap();
    let mut layers = find_layers(program, &compiled.atom_map, is_hurried, limits).unwrap();
    let mut search = MutexSearch::new(compiled.template.clone(), &mut layers, 0, limits).unwrap();
    search.run(limits).unwrap();
    (compiled, search.found)
}

#[test]
fn a_robot_is_found_to_be_in_one_place_at_each_step() {
    // The places of one step take more than one word of lanes.
    let (program, at) = ring(70, 75, || true);
    let (compiled, found) = mutexes(&program, false);
    for row in &at[70..] {
        let mut lits: Vec<_> = row.iter().map(|atom| compiled.atom_map.lit(atom.positive())).collect();
        lits.sort_unstable();
        assert!(found.groups.iter().any(|group| lits.iter().all(|lit| group.contains(lit))));
    }
}

#[test]
fn a_search_that_is_stopped_in_every_layer_finds_the_same() {
    let (program, limits) = (ring(20, 25, || true).0, &mut Limits::default());
    let (compiled, whole) = mutexes(&program, false);
    let mut layers = find_layers(&program, &compiled.atom_map, false, limits).unwrap();
    let mut search = MutexSearch::new(compiled.template.clone(), &mut layers, 0, limits).unwrap();
    let cancel = Cancel::default();
    cancel.cancel();
    while let left @ 1.. = search.layers.len() {
        // Each try gets further before it looks at the flag.
        for ticks in (1..).map(|tries| 20 * tries * tries) {
            let mut limits = Limits { cancel: Some(&cancel), ..Limits::default() };
            limits.budget.grant(ticks);
            assert!(search.run(&mut limits).is_err() || search.layers.is_empty());
            if search.layers.len() < left {
                break;
            }
        }
    }
    assert!(whole.count() > 1000);
    assert_eq!((search.found.groups.items(), search.found.impossible), (whole.groups.items(), whole.impossible));
}

#[test]
fn no_model_breaks_a_mutex() {
    let (mut pairs, mut impossible) = (0, 0);
    for seed in 0..600 {
        let (mut program, mut random) = (GroundProgram::default(), Random::seed_from_u64(seed));
        if seed % 3 == 0 {
            program = ring(4, 5, || random.random_bool(0.9)).0;
        } else {
            (0..4).for_each(|_| add_layer(&mut program, 3, &mut random));
        }
        let (compiled, found) = mutexes(&program, true);
        let mut cdcl = Cdcl::new(&compiled, &Request::default(), &Options::default(), &mut Limits::default()).unwrap();
        for model in models(&mut cdcl) {
            let lits: Vec<Lit> = compiled.atom_map.lits_in(&model).collect();
            let is_true = |lit: &&Lit| lits.contains(lit);
            assert!(found.groups.iter().all(|group| group.iter().filter(is_true).count() <= 1), "seed {seed}");
            assert_eq!(found.impossible.iter().find(is_true), None, "seed {seed}");
        }
        (pairs, impossible) = (pairs + found.count(), impossible + found.impossible.len());
    }
    assert!(pairs > 1000 && impossible > 0, "{pairs} {impossible}");
}

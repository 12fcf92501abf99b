//! Search spaces against brute force, and the kept scores against counting from nothing.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::state::State;
use super::*;
use crate::engine::Random;
use crate::engine::sat::linear::AtMost;
use crate::engine::sat::{Lit, Var};
use crate::ground::Rule;

const VARS: u32 = 11;

/// Variables 1 to 6 make two groups, and the last two are gates.
fn random_problem(random: &mut Random) -> Problem {
    let mut problem = Problem { var_count: VARS as usize + 1, ..Problem::default() };
    let mut draw = |below: u32, count: usize| -> Vec<Lit> {
        let vars: Vec<Var> = (1..below).map(Var).collect();
        let count = random.random_range(2..=count);
        let mut drawn: Vec<Lit> = Vec::new();
        while drawn.len() < count {
            let var = *vars.choose(random).unwrap();
            drawn.extend(drawn.iter().all(|lit| lit.var() != var).then(|| var.lit(random.random())));
        }
        drawn
    };
    for members in [[2, 4, 6], [8, 11, 12]].map(|lits| lits.map(Lit)) {
        problem.clauses.push(members);
        (0..3).for_each(|index| _ = problem.clauses.push([!members[index], !members[(index + 1) % 3]]));
    }
    for output in [Var(VARS - 1).lit(false), Var(VARS).lit(true)] {
        let inputs = draw(output.var().0, 3);
        inputs.iter().for_each(|&input| _ = problem.clauses.push([!output, input]));
        problem.clauses.push(inputs.iter().map(|&input| !input).chain([output]));
    }
    (0..8).for_each(|_| _ = problem.clauses.push(draw(VARS + 1, 4)));
    problem.at_mosts = vec![AtMost { terms: draw(VARS - 1, 6).into_iter().map(|lit| (lit, 1)).collect(), capacity: 2 }];
    problem
}

fn space_of(problem: &Problem) -> SearchSpace {
    let job = Job::new(|meter| async move {
        let same = Substitution::fixing(&[Lit::TRUE], problem.var_count);
        SearchSpace::new(rewrite(problem, &same, &meter).await.unwrap(), same, &[], &meter).await
    });
    job.finish(&mut Limits::default()).unwrap()
}

/// The violated clauses, and by how much the sums are over.
fn faults(clauses: &crate::graph::Lists<Lit>, at_mosts: &[AtMost], values: &[bool]) -> i64 {
    let excess =
        |sum: &AtMost| (sum.terms.iter().filter(|term| holds(values, term.0)).count() as i64 - sum.capacity).max(0);
    let violated = clauses.iter().filter(|clause| !clause.iter().any(|&lit| holds(values, lit)));
    violated.count() as i64 + at_mosts.iter().map(excess).sum::<i64>()
}

#[test]
fn a_search_space_has_the_solutions_of_its_problem() {
    let (mut gates, mut shares_clause) = (0, 0);
    for seed in 0..100 {
        let problem = random_problem(&mut stream(seed, 0));
        let space = space_of(&problem);
        let all = || (0..1 << VARS).map(|bits| (0..=VARS).map(|var| (2 * bits) >> var & 1 == 1).collect::<Vec<_>>());
        let chooses = |values: &[bool]| {
            space.groups.members.iter().all(|lits| lits.iter().filter(|&&lit| holds(values, lit)).count() == 1)
        };
        let solutions = all().filter(|values| chooses(values) && faults(&space.clauses, &space.at_mosts, values) == 0);
        let lifted: BTreeSet<_> = solutions.map(|values| space.lift(&values)).collect();
        let expected = all().filter(|values| faults(&problem.clauses, &problem.at_mosts, values) == 0).collect();
        assert_eq!(lifted, expected, "seed {seed}");
        gates += space.gates.len();
        shares_clause += space.shares_clause.iter().filter(|&&shares_clause| shares_clause).count();
    }
    assert!(gates > 100 && shares_clause > 20, "{gates} {shares_clause}");
}

#[test]
fn a_move_changes_the_faults_by_its_score() {
    for seed in 0..300 {
        let mut random = stream(seed, 0);
        let space = Arc::new(space_of(&random_problem(&mut random)));
        let (shared, mut own) = (space.clone(), random.clone());
        let job = Job::new(|meter| async move { State::new(shared, &[], &mut own, &meter).await });
        let mut state = job.finish(&mut Limits::default()).unwrap();
        let count = |state: &State| faults(&space.clauses, &space.at_mosts, &state.values);
        for _ in 0..50 {
            let (before, step) = (count(&state), state.random_move(&mut random).unwrap());
            let score = state.break_score(step) - state.make_score(step);
            state.make(step);
            assert_eq!(score, (count(&state) - before) as f64, "seed {seed}");
            assert_eq!(state.violated().is_empty(), count(&state) == 0, "seed {seed}");
        }
    }
}

#[test]
fn a_long_chain_of_gates_is_not_promising() {
    let chain = |links: usize| {
        let mut program = GroundProgram::default();
        let atoms: Vec<_> = (0..60).map(|_| program.new_atom().unwrap()).collect();
        program.add(Rule::choice(&atoms[..30], &[])).unwrap();
        for index in 30..60 {
            let earlier = atoms[if index % links == 0 { index - 30 } else { index - 1 }];
            program.add(Rule::new(&[atoms[index]], &[earlier.negative(), atoms[(index + 1) % 30].positive()])).unwrap();
        }
        let limits = &mut Limits::default();
        is_promising(&Compiled::new(&program, limits).unwrap(), limits).unwrap()
    };
    assert_eq!([2, 30].map(chain), [true, false]);
}

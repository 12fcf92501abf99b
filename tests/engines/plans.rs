//! Mutexes in `auto`, on plans whose shortest length a breadth-first search knows.

use std::collections::BTreeSet;

use myrmex::{BestStatus, Outcome, Program, Solver, Target};

use crate::common::checked_solver;
use crate::program;

const CRATES: &str = include_str!("../../benches/encodings/crates.lp");

/// The fewest steps in which `count` crates reach their goals in a yard of `size` by `size`.
fn shortest(size: i32, count: i32) -> usize {
    let goal: BTreeSet<_> = (1..=count).map(|y| (size, y)).collect();
    let mut states = BTreeSet::from([((1, 1), (1..=count).map(|y| (2, y + 1)).collect::<BTreeSet<_>>())]);
    let is_inside = |(x, y): (i32, i32)| (1..=size).contains(&x) && (1..=size).contains(&y);
    let mut steps = 0;
    while !states.iter().any(|state| state.1 == goal) {
        for ((x, y), crates) in states.clone() {
            for (dx, dy) in [(1, 0), (-1, 0), (0, 1), (0, -1)] {
                let (robot, beyond, mut crates) = ((x + dx, y + dy), (x + 2 * dx, y + 2 * dy), crates.clone());
                if is_inside(robot) && (!crates.remove(&robot) || is_inside(beyond) && crates.insert(beyond)) {
                    states.insert((robot, crates));
                }
            }
        }
        steps += 1;
    }
    steps
}

fn yard(size: i32, count: i32, steps: usize, more: &str) -> Program {
    program(&format!(
        "#const n = {size}. [override] #const k = {count}. [override] #const h = {steps}. [override] {CRATES} {more}"
    ))
}

fn figure(solver: &Solver, key: &str) -> f64 {
    solver.statistics().get(key).unwrap_or(0.0)
}

#[test]
fn mutexes_spare_most_conflicts_of_a_refutation() {
    let too_short = yard(5, 2, shortest(5, 2) - 1, "");
    let [with, without] = ["none", "mutexes"].map(|without| {
        let mut solver = checked_solver(&too_short, &[("cdcl.without", without)]).unwrap();
        assert!(solver.next_model().unwrap().is_none());
        assert_eq!(solver.outcome(), Outcome::Unsatisfiable);
        assert_eq!(figure(&solver, "mutexes.pairs") > 0.0, without == "none");
        figure(&solver, "cdcl.conflicts")
    });
    assert!(3.0 * with < without, "{with} {without}");
}

#[test]
fn mutexes_lose_no_plan() {
    let program = yard(4, 2, shortest(4, 2) + 1, "");
    let expected = checked_solver(&program, &[("engine", "cdcl")]).unwrap().count(u64::MAX).unwrap();
    for threads in ["1", "2"] {
        let mut solver = checked_solver(&program, &[("cdcl.hurried", "true"), ("threads", threads)]).unwrap();
        assert_eq!(solver.count(u64::MAX).unwrap(), expected);
        assert!(expected > 1 && figure(&solver, "mutexes.pairs") > 0.0);
    }
}

#[test]
fn an_optimisation_finds_them_once_for_all_its_requests() {
    let steps = shortest(4, 2);
    let program = yard(4, 2, steps + 2, ":~ go(_,_,T). [1,T]");
    let mut solver = checked_solver(&program, &[("cdcl.hurried", "true")]).unwrap();
    let found = [(); 2].map(|()| {
        solver.restart();
        let best = solver.best(&Target::default()).unwrap();
        assert_eq!((best.status, best.model.unwrap().costs()), (BestStatus::Optimal, &[steps as i64][..]));
        figure(&solver, "mutexes.pairs")
    });
    assert!(found[0] > 0.0 && found[1] == found[0], "{found:?}");
}

#[test]
fn later_steps_get_mutexes_too() {
    let (start, rules) = CRATES.split_at(CRATES.find("{ go").unwrap());
    let rules = rules[..rules.find(":- goal").unwrap()].replace("step(T), ", "").replace(" :- step(T)", "");
    let (start, rules) = (start.replace("n = 5", "n = 4").replace("k = 3", "k = 2"), rules.replace('T', "t"));
    let mut program =
        program(&format!("{start} #program step(t). {rules} {{ last(t) }}. :- last(t), goal(C), not crate(C,t)."));
    program.ground(&["base"]).unwrap();
    let (mut solver, steps, mut found) =
        (checked_solver(&program, &[("cdcl.hurried", "true")]).unwrap(), shortest(4, 2), BTreeSet::new());
    for step in 1..=steps {
        program.ground(&[&format!("step({step})")]).unwrap();
        solver.update(&program).unwrap();
        solver.assume(&[program.atom(&format!("last({step})")).unwrap()]).unwrap();
        assert_eq!(solver.next_model().unwrap().is_some(), step == steps);
        found.insert(figure(&solver, "mutexes.pairs") as u64);
    }
    assert!(found.len() > steps / 2 && solver.engines_started() == 1, "{found:?}");
}

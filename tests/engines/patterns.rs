//! Each technique for a pattern of modelling gives the answers that are known, and does less work than its absence.

use std::collections::BTreeSet;

use myrmex::Solver;

use crate::{program, solve, words};

fn figure(solver: &Solver, key: &str) -> f64 {
    solver.statistics().get(key).unwrap_or_else(|| panic!("no figure `{key}`"))
}

#[test]
fn edges_that_would_close_a_cycle_spare_the_conflicts() {
    let text = "1 { e(X,Y); e(Y,X) } 1 :- X = 1..20, Y = 1..20, X < Y. #edge (X,Y) : e(X,Y).";
    let conflicts = |without| {
        let options = [("engine", "cdcl"), ("sign_def", "rnd"), ("cdcl.without", without)];
        let mut solver = crate::checked_solver(&program(text), &options).unwrap();
        assert_eq!(solver.next_model().unwrap().unwrap().terms().count(), 20 * 19 / 2);
        figure(&solver, "cdcl.conflicts")
    };
    assert!(10.0 * conflicts("none") < conflicts("implied_edges"));
}

#[test]
fn only_the_head_cycles_that_have_changed_are_checked_again() {
    // The first 200 components never change, and the others make 2^6 models.
    let text = "a(X); b(X) :- X = 1..200. a(X) :- b(X). b(X) :- a(X). { s(1..6) }. c(X); d(X) :- s(X). c(X) :- d(X). d(X) :- c(X).";
    let (solver, models) = solve(text, &[("engine", "cdcl"), ("cdcl.without", "minimality_cores")]);
    assert_eq!(models.iter().map(words).collect::<BTreeSet<_>>().len(), 64);
    assert!((13.0..=13.0 + 64.0).contains(&figure(&solver, "cdcl.minimality_checks")));
}

#[test]
fn cores_answer_the_checks_of_a_saturation() {
    const EDGES: [(u32, u32); 10] = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3), (5, 6), (6, 1), (0, 4)];
    let facts: String = EDGES.iter().enumerate().map(|(id, (from, to))| format!("edge({id},{from},{to}).")).collect();
    // The subgraphs that two colours do not suffice for.
    let rules = "{ in(E) } :- edge(E,_,_). c(X,0); c(X,1) :- X = 0..6. bad :- in(E), edge(E,X,Y), c(X,C), c(Y,C).
        c(0..6,0..1) :- bad. :- not bad. #show. #show E : in(E).";
    let members = |subgraph: u32| (0..EDGES.len()).filter(move |id| subgraph >> id & 1 == 1);
    let is_bipartite = |subgraph| {
        (0..1 << 7).any(|side: u32| members(subgraph).all(|id| (side >> EDGES[id].0 ^ side >> EDGES[id].1) & 1 == 1))
    };
    let as_words = |subgraph| members(subgraph).map(|id| id.to_string()).collect::<Vec<_>>().join(" ");
    let wanted: BTreeSet<String> = (0..1 << EDGES.len()).filter(|&it| !is_bipartite(it)).map(as_words).collect();
    let [with, without] = ["none", "minimality_cores"].map(|without| {
        let (solver, models) = solve(&format!("{facts} {rules}"), &[("cdcl.without", without)]);
        assert_eq!((models.len(), models.iter().map(words).collect()), (wanted.len(), wanted.clone()));
        ["cdcl.minimality_checks", "cdcl.minimality_hits"].map(|key| figure(&solver, key))
    });
    assert!(2.0 * with[0] < without[0] && with[1] > 100.0 && without[1] == 0.0, "{with:?} {without:?}");
}

#[test]
fn a_few_models_show_all_brave_consequences_of_a_path() {
    let text = "1 { p(X,1..4) } 1 :- X = 1..50. :- p(X,C), p(X+1,C). :- p(1,1).";
    let [with, without] = ["none", "open_first"].map(|without| {
        let (_, models) = solve(text, &[("enum_mode", "brave"), ("cdcl.without", without)]);
        assert_eq!(models.last().unwrap().terms().count(), 4 * 50 - 1);
        models.len()
    });
    assert!(with <= 6 && without > 20, "{with} {without}");
}

#[test]
fn later_steps_start_with_a_greedy_model() {
    let text = "#program step(t). 1 { a(1..3,t) } 1. :- a(X,t), a(X,t-1). :~ a(3,t). [1,t]";
    let [with, without] = ["none", "greedy"].map(|without| {
        let mut program = program(text);
        let mut solver = crate::checked_solver(&program, &[("cdcl.without", without)]).unwrap();
        let mut models = 0;
        for step in 1..=30 {
            program.ground(&[&format!("step({step})")]).unwrap();
            solver.update(&program).unwrap();
            models += std::iter::from_fn(|| solver.next_model().unwrap()).count();
            assert!(solver.is_optimum_proven() && solver.best_costs() == [0]);
        }
        models
    });
    assert!(with <= 32 && without > 100, "{with} {without}");
}

#[test]
fn a_long_chain_is_counted_in_halves() {
    let figures = |length: u64, without| {
        let mut solver = Solver::new(&program(&format!(
            "{{ p(1..{length}) }}. :- p(X), not p(X+1), X < {length}.
            {{ q(1..3) }}. r(X) :- p(X). r(X) :- r(X+1), X > 0, q(1)."
        )));
        solver.set("cdcl.without", without).unwrap();
        assert_eq!(solver.count(u64::MAX).unwrap(), 8 * (length + 1));
        ["backdoor.bisecting_variables", "backdoor.ticks"].map(|key| figure(&solver, key))
    };
    // Going along the chain just once would take 32 million ticks.
    let [variables, ticks] = figures(8000, "none");
    assert!(variables > 500.0 && ticks < 16e6, "{variables} {ticks}");
    assert_eq!(figures(300, "bisection")[0], 0.0);
}

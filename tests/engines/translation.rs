//! The translation to normal rules on what random programs are too small to have: long heads and huge sums.

use myrmex::{HeadKind, Literal, Program};

use crate::common::checked_solver;
use crate::trials::paper_solver;
use crate::{STOCHASTIC, program, solve};

fn normal_rules(program: &Program) -> f64 {
    let mut solver = paper_solver(program, "engine=mfc iterations=1");
    solver.next_model().unwrap();
    solver.statistics().get("normal.rules").unwrap()
}

fn fresh_atoms(program: &Program, count: usize) -> Vec<Literal> {
    (0..count).map(|_| program.fresh_atom().unwrap()).collect()
}

#[test]
fn a_head_cycle_is_refused_with_its_place_and_the_engines_that_take_it() {
    for engine in STOCHASTIC.into_iter().chain(["backdoor"]) {
        let mut solver = checked_solver(&program("a :- b. b :- a.\na; b."), &[("engine", engine)]).unwrap();
        let error = solver.next_model().err().unwrap();
        assert_eq!(error.diagnostics()[0].place.as_ref().map(|place| place.line), Some(2));
        assert!(error.to_string().contains("head cycle, which only the engines auto, cdcl and walk"), "{error}");
    }
}

#[test]
fn a_long_disjunction_has_a_model_for_each_atom() {
    let mut program = Program::new();
    let atoms = fresh_atoms(&program, 40);
    program.add_rule(HeadKind::Disjunction, &atoms, &[]).unwrap();
    assert_eq!(checked_solver(&program, &[("engine", "backdoor")]).unwrap().count(u64::MAX).unwrap(), 40);
}

#[test]
fn a_sum_that_defeats_decision_diagrams_stays_polynomial() {
    let mut program = Program::new();
    let atoms = fresh_atoms(&program, 60);
    let weights = std::iter::successors(Some(7u64), |seed| Some(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) + 1));
    let terms: Vec<_> = atoms.iter().copied().zip(weights.map(|bits| (bits >> 24) as i64 + 1)).collect();
    let half = terms.iter().map(|term| term.1).sum::<i64>() / 2;
    program.add_rule(HeadKind::Choice, &atoms, &[]).unwrap();
    program.add_weight_rule(HeadKind::Disjunction, &[], half, &terms).unwrap();
    assert!(normal_rules(&program) < 60.0 * 40.0 * 25.0);
    let mut solver = checked_solver(&program, &[("engine", "aco"), ("aco.ants", "30"), ("iterations", "1")]).unwrap();
    assert!(solver.count(u64::MAX).unwrap() > 0);
}

#[test]
fn a_recursive_sum_does_not_support_itself() {
    let text = "{ s }. p(1) :- s. p(2) :- s. p(X) :- X = 1..6, #sum { Y : p(Y) } >= 3.";
    let (_, models) = solve(text, &[("engine", "backdoor")]);
    assert_eq!(crate::common::sorted(models.iter().map(|model| model.terms().count())), [0, 7]);
}

#[test]
fn the_papers_programs_keep_their_rules() {
    use crate::programs::{col_board, ham_lad, ham_sim, waerden};
    let programs = [ham_sim(5), ham_lad(10), col_board(7), waerden(35, 4), waerden(180, 6)];
    assert_eq!(programs.each_ref().map(normal_rules), [203.0, 134.0, 399.0, 444.0, 6660.0]);
}

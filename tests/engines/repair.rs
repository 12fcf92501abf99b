//! Repairs by mfc and samc: stable models of subprograms, which drop only constraints and rules with `not`.

use myrmex::{ErrorKind, Outcome};

use crate::common::{Shape, Statement, checked_solver, for_random_programs, require_equal};
use crate::{program, run, solve, words};

#[test]
fn each_repair_is_stable_without_the_rules_that_it_violates_and_drops_fewer() {
    for_random_programs(Shape::ALL_RULES, 500, |ground| {
        let built = ground.build()?;
        let Some((_, repairs)) = run(&built.program, &[("repair", "true"), ("engine", "mfc"), ("iterations", "5000")])?
        else {
            return Ok(());
        };
        require_equal("falling", repairs.is_sorted_by(|one, next| one.dropped().len() > next.dropped().len()), true)?;
        // Without all that may go, a program is positive, and so there is a repair.
        let last = repairs.last().ok_or("no repair")?;
        require_equal("nothing dropped", last.dropped().len() == 0, !ground.stable_models().is_empty())?;
        let model = built.atoms_in(last);
        let holds = |lit: i32| (model >> lit.abs() & 1 == 1) == (lit > 0);
        let mut rest = ground.clone();
        rest.statements.retain(|statement| {
            let Statement::Rule { is_choice: false, head, body, bound } = statement else { return true };
            let weight: i64 = body.iter().filter(|term| holds(term.0)).map(|term| term.1).sum();
            let must_stay = !head.is_empty() && body.iter().all(|term| term.0 > 0 && term.1 >= 0);
            must_stay || weight < bound.unwrap_or(body.len() as i64) || head.iter().any(|&atom| holds(atom))
        });
        require_equal("dropped", last.dropped().len(), ground.statements.len() - rest.statements.len())?;
        require_equal("stable", rest.stable_models().contains(&model), true)
    });
}

fn last_repair(text: &str, engine: &str) -> (String, Vec<u32>) {
    let (solver, repairs) = solve(text, &[("repair", "true"), ("engine", engine)]);
    assert_eq!((solver.outcome(), solver.is_optimum_proven()), (Outcome::Unknown, false));
    let last = repairs.last().unwrap();
    (words(last), last.dropped().map(|rule| rule.place.unwrap().line).collect())
}

#[test]
fn facts_and_positive_rules_stay_and_dropped_rules_have_their_lines() {
    for engine in ["mfc", "samc"] {
        assert_eq!(last_repair("a.\nb :- a.\n:- b.", engine), ("a b".into(), vec![3]));
        assert_eq!(last_repair("a; b.\n:- a.\n:- b.\n:- b, not a.", engine), ("a".into(), vec![2]));
        assert_eq!(last_repair("a.\np :- 2 { a; not p; not q }, not r.\nq.", engine), ("a q".into(), vec![2]));
        assert_eq!(last_repair("a.\np :- #count { 1 : not p; 2 : a } >= 2.", engine), ("a".into(), vec![2]));
    }
}

/// Dropping the first rule alone would do, but no ordering makes it inconsistent.
#[test]
fn the_fewest_inconsistent_rules_are_only_an_upper_bound() {
    assert_eq!(last_repair("a :- not b.\nf1 :- a, not f1.\nf2 :- a, not f2.", "mfc"), ("a".into(), vec![2, 3]));
}

#[test]
fn an_engine_that_cannot_do_the_task_names_those_that_can() {
    for engine in ["cdcl", "aco", "mfc"] {
        let mut solver = checked_solver(&program("a."), &[("extra_models", "true"), ("engine", engine)]).unwrap();
        let error = solver.next_model().err().unwrap();
        assert!(error.kind() == ErrorKind::Option && error.to_string().contains("backdoor"), "{error}");
    }
}

//! What a propagator can add, and the tasks that honour or refuse it.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use myrmex::{
    Assignment, CheckMode, ClauseKind, ConflictKind, Control, ErrorKind, Implication, Node, Propagator, Setup, Solver,
    SolverLiteral, Stop, UndoMode, Verdict,
};

use super::rules::literals;
use super::{Outcome, answers, checker, drain, not_both, program_of, solver_with, sorted, text_of, xs};

fn adding(set_up: impl FnMut(&mut Setup<'_>, &[SolverLiteral]) -> Outcome + Send) -> impl Propagator {
    checker(set_up, |_, _| Ok(()))
}

#[test]
fn weight_constraints_agree_with_sums() {
    let sum = "#sum { 2,a: x(2); -3,b: x(3); 4,c: not x(4); 1,d: x(2); 2,e: not x(3) }";
    for bound in [-4, -1, 0, 3, 6, 9, 10] {
        let (forwards, backwards) = (format!(":- x(1), {sum} < {bound}."), format!(":- not x(1), {sum} >= {bound}."));
        for (relation, rules) in [
            (Implication::Implies, &forwards),
            (Implication::ImpliedBy, &backwards),
            (Implication::Equivalent, &format!("{forwards} {backwards}")),
        ] {
            let mut solver = Solver::new(&program_of("{ x(1..4) }."));
            solver.add_propagator(adding(move |setup, x| {
                let terms = [(x[1], 2), (x[2], -3), (!x[3], 4), (x[1], 1), (!x[2], 2)];
                Ok(setup.add_weight_constraint(x[0], relation, &terms, bound).map(drop)?)
            }));
            let expected = answers(&mut Solver::new(&program_of(&format!("{{ x(1..4) }}. {rules}"))));
            assert_eq!(answers(&mut solver), expected, "{rules}");
        }
    }
}

/// It charges 5 at priority 2 unless one of `x(1)` and `x(2)` holds, and 1 at priority 0 for each of them.
fn costs() -> impl Propagator {
    adding(|setup, x| {
        let neither = setup.add_literal()?;
        setup.add_weight_constraint(!neither, Implication::Equivalent, &[(x[0], 1), (x[1], 1)], 1)?;
        setup.add_minimize(neither, 5, 2)?;
        Ok(x[..2].iter().try_for_each(|&literal| setup.add_minimize(literal, 1, 0))?)
    })
}

#[test]
fn minimize_terms_join_the_programs() {
    for (text, priorities, optima) in [("", [2, 0], &["x(1)", "x(2)"][..]), (":~ x(1). [3]", [2, 0], &["x(2)"])] {
        let program = program_of(&format!("{{ x(1..2) }}. {text}"));
        let mut solver = solver_with(&program, &[("opt_mode", "optN"), ("check", "true")]);
        solver.add_propagator(costs());
        let mut models = drain(&mut solver);
        models.retain(|model| model.is_optimal());
        assert_eq!(sorted(models.iter().map(text_of)), optima);
        assert_eq!((models[0].costs(), models[0].cost(0)), (&[0, 1][..], 1));
        assert_eq!(Vec::from_iter(models[0].priorities()), priorities);
        assert_eq!(solver.holds_in_some(literals(&program, &[1])[0]).unwrap(), Some(text.is_empty()));
        let Some(Verdict::Beaten(better)) = solver.check(&[]).unwrap() else { panic!("the empty set costs 5") };
        assert_eq!(better.cost(2), 0);
    }
}

#[test]
fn a_literal_without_a_definition_multiplies_models_but_not_projections() {
    for (project, count) in [("false", 16), ("true", 4)] {
        let mut solver = solver_with(&program_of("{ x(1..2) }."), &[("project", project)]);
        let mut is_made = false;
        solver.add_propagator(checker(
            |setup, _| Ok(setup.add_literal().map(drop)?),
            move |control, _| {
                if !std::mem::replace(&mut is_made, true) {
                    control.add_literal()?;
                }
                Ok(())
            },
        ));
        assert_eq!(solver.count(u64::MAX).unwrap(), count);
    }
}

#[test]
fn attached_terms_come_once_with_the_shown_ones() {
    let mut solver = Solver::new(&program_of("{ x(1) }. a."));
    solver.add_propagator(checker(
        |_, _| Ok(()),
        |control, x| {
            let value = Node::Integer(control.assignment().is_true(x[0]).into());
            control.attach(&[Node::function("x", 1), value, Node::function("a", 0), Node::String("s")])?;
            Ok(control.attach(&[Node::String("s")])?)
        },
    ));
    assert_eq!(answers(&mut solver), ["\"s\" a x(0)", "\"s\" a x(1)"]);
}

#[test]
fn a_propagator_interprets_theory_atoms() {
    let theory = "#theory t { term { }; &never/0: term, any }. { x(1..3) }. &never { } :- x(1), x(3).";
    let mut solver = Solver::new(&program_of(theory));
    assert_eq!(solver.next_model().unwrap_err().kind(), ErrorKind::Semantic);
    solver.add_propagator(adding(|setup, _| {
        for atom in setup.grounding().theory_atoms().iter() {
            let literal = setup.ground_literal(atom.literal().unwrap())?;
            setup.add_clause(&[!literal])?;
        }
        Ok(())
    }));
    assert_eq!(solver.count(u64::MAX).unwrap(), 6);
}

#[test]
fn explanations_repairs_and_checks_honour_a_propagator() {
    let program = program_of("{ x(1..3) }.\n:- not x(1).\n:- not x(3).\n:- not x(2).");
    let mut solver = Solver::new(&program);
    solver.add_propagator(not_both());
    assert_eq!(answers(&mut solver), [""; 0]);
    let conflict = solver.explain().unwrap().unwrap();
    assert_eq!(Vec::from_iter(conflict.rules.iter().map(|rule| rule.place.as_ref().unwrap().line)), [2, 4]);
    assert_eq!(solver.outcome(), myrmex::Outcome::Unsatisfiable);
    let Some(Verdict::Violated(rule)) = solver.check(&literals(&program, &[1, 2, 3])).unwrap() else { panic!() };
    assert_eq!(rule.text, "% the propagators");
    let Some(Verdict::Violated(rule)) = solver.check(&literals(&program, &[1, 3])).unwrap() else { panic!() };
    assert_eq!(rule.place.unwrap().line, 4);
    solver.restart();
    solver.set("repair", "true").unwrap();
    let repair = drain(&mut solver).pop().unwrap();
    assert!(["x(1) x(3)", "x(2) x(3)"].contains(&&*text_of(&repair)) && repair.dropped().len() == 1);

    let mut solver = Solver::new(&program_of("{ x(1) }."));
    solver.add_propagator(adding(|setup, _| Ok(setup.add_clause(&[]).map(drop)?)));
    let conflict = solver.explain().unwrap().unwrap();
    assert_eq!((conflict.kind, &*conflict.rules[0].text), (ConflictKind::Constraints, "% the propagators"));
}

#[test]
fn a_question_ends_the_search_that_is_under_way() {
    let program = program_of("{ x(1..3) }. both :- x(1), x(2).");
    let (mut solver, mut cursor) = (Solver::new(&program), myrmex::Cursor::default());
    solver.add_propagator(not_both());
    solver.hint(&literals(&program, &[1, 2])).unwrap();
    solver.next_model_from(&mut cursor).unwrap().unwrap();
    assert_eq!(solver.holds_in_some(solver.atom("both").unwrap()).unwrap(), Some(false));
    assert_eq!(solver.next_model_from(&mut cursor).unwrap_err().kind(), ErrorKind::State);
    assert_eq!(solver.count(u64::MAX).unwrap(), 6);
    solver.clear_propagators();
    assert_eq!(solver.count(u64::MAX).unwrap(), 8);
}

#[test]
fn what_would_ignore_a_propagator_refuses() {
    let program = program_of("{ x(1..2) }.");
    let engines = ["backdoor", "walk", "aco", "mfc", "samc"].map(|engine| ("engine", engine));
    for (key, value) in engines.into_iter().chain([("sample", "true"), ("extra_models", "true")]) {
        let mut solver = solver_with(&program, &[(key, value)]);
        solver.add_propagator(not_both());
        let refusal = solver.next_model().unwrap_err();
        assert!(refusal.kind() == ErrorKind::Option && refusal.to_string().contains(key), "{refusal}");
    }
    let mut solver = Solver::new(&program);
    solver.add_propagator(not_both());
    assert_eq!(solver.split(&[], 2).unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(solver.export(Vec::new()).unwrap_err().kind(), ErrorKind::Unsupported);
    solver.keep_propagator_state(true);
    assert_eq!(solver.explain().unwrap_err().kind(), ErrorKind::Unsupported);
}

/// It decides the atoms true in their order, and writes down its calls.
struct Diary {
    mode: UndoMode,
    xs: Vec<SolverLiteral>,
    calls: Arc<Mutex<Vec<String>>>,
}

impl Diary {
    fn note(&self, name: &str, assignment: &Assignment, changes: &[SolverLiteral]) -> Outcome {
        let numbers = changes.iter().map(|change| 1 + self.xs.iter().position(|x| x == change).unwrap());
        self.calls.lock().unwrap().push(format!("{name} {:?} at {}", sorted(numbers), assignment.level()));
        Ok(())
    }
}

impl Propagator for Diary {
    fn set_up(&mut self, setup: &mut Setup<'_>) -> Outcome {
        self.xs = xs(setup)?;
        setup.set_undo_mode(self.mode);
        setup.take_decisions();
        Ok([0, 1, 2].iter().try_for_each(|&place| setup.watch(self.xs[place]))?)
    }

    fn propagate(&mut self, control: &mut Control<'_, '_>, changes: &[SolverLiteral]) -> Outcome {
        self.note("propagate", control.assignment(), changes)
    }

    fn undo(&mut self, assignment: &Assignment, changes: &[SolverLiteral]) -> Outcome {
        self.note("undo", assignment, changes)
    }

    fn decide(&mut self, assignment: &Assignment, _: SolverLiteral) -> Outcome<Option<SolverLiteral>> {
        Ok(self.xs.iter().copied().find(|&x| assignment.value(x).is_none()))
    }
}

#[test]
fn undo_comes_late_and_as_its_mode_says() {
    for (mode, undone) in [
        (UndoMode::Backjumps, &["undo [2, 3] at 0"][..]),
        (UndoMode::Levels, &["undo [3] at 3", "undo [2] at 2"]),
        (UndoMode::LevelsAndChecks, &["undo [] at 4", "undo [3] at 3", "undo [2] at 2"]),
    ] {
        let (mut solver, calls) = (Solver::new(&program_of("x(1). { x(2..4) }.")), Arc::<Mutex<_>>::default());
        solver.keep_propagator_state(true);
        solver.add_propagator(Diary { mode, xs: Vec::new(), calls: calls.clone() });
        // The fact is reported in the first search alone.
        for first in [0, 1] {
            assert_eq!(text_of(&solver.next_model().unwrap().unwrap()), "x(1) x(2) x(3) x(4)");
            let told = ["propagate [1] at 0", "propagate [2] at 2", "propagate [3] at 3"];
            assert_eq!(std::mem::take(&mut *calls.lock().unwrap()), told[first..]);
            solver.unwind_propagators().unwrap();
            assert_eq!(std::mem::take(&mut *calls.lock().unwrap()), undone);
        }
    }
}

#[test]
fn with_kept_state_only_a_clause_about_the_search_ends_with_it() {
    let (mut solver, searches) = (Solver::new(&program_of("{ x(1..3) }.")), Arc::new(AtomicUsize::new(0)));
    let counted = searches.clone();
    solver.keep_propagator_state(true);
    solver.add_propagator(checker(
        move |setup, _| {
            counted.fetch_add(1, Relaxed);
            setup.set_check_mode(CheckMode::Fixpoint);
            Ok(())
        },
        move |control, x| {
            if searches.load(Relaxed) == 1 && control.assignment().level() == 0 {
                control.add_clause(&[x[0], !SolverLiteral::SEARCH], ClauseKind::Kept)?;
                control.add_clause(&[x[1], x[2]], ClauseKind::Kept)?;
                assert_eq!(control.assignment().value(x[0]), None);
            }
            Ok(())
        },
    ));
    for count in [3, 6] {
        assert_eq!(solver.count(u64::MAX).unwrap(), count);
        solver.restart();
    }
}

#[test]
fn a_cancel_stops_a_slow_propagator_after_a_few_calls() {
    let (mut solver, calls) = (Solver::new(&program_of("{ x(1..30) }.")), Arc::new(AtomicUsize::new(0)));
    let (cancel, counted) = (solver.canceller(), calls.clone());
    solver.add_propagator(checker(
        |_, _| Ok(()),
        move |control, _| {
            counted.fetch_add(1, Relaxed);
            cancel.cancel();
            std::thread::sleep(Duration::from_millis(1));
            let trail = control.assignment().trail().to_vec();
            Ok(control.imply(&[SolverLiteral::FALSE], &trail).map(drop)?)
        },
    ));
    assert!(solver.next_model().unwrap().is_none());
    assert_eq!(solver.stop_reason(), Some(Stop::Cancel));
    assert!(calls.load(Relaxed) <= 8, "{calls:?}");
}

#[test]
fn every_level_of_an_enumeration_starts_with_its_decision() {
    for text in ["{ x(1..3) }.", "x(1).", "#external x(1). [true] { x(2) }."] {
        let mut solver = Solver::new(&program_of(text));
        solver.add_propagator(checker(
            |setup, _| {
                setup.set_check_mode(CheckMode::Both);
                Ok(())
            },
            |control, _| {
                let assignment = control.assignment();
                assert!((0..=assignment.level()).all(|level| !assignment.level_range(level).unwrap().is_empty()));
                Ok(())
            },
        ));
        assert!(solver.count(u64::MAX).unwrap() > 0);
    }
}

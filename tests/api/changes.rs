//! Steps, groups and updates, where the models alone do not tell. Random sequences of them are in `differential/`.

use std::sync::Arc;

use myrmex::{ErrorKind, ExternalValue, HeadKind, Program, Solver, Stop};
use parking_lot::Mutex;

use crate::{answers, drain, program_of, solver_with, sorted, text_of};

const PIGEONS: &str = "{ hard }. 1 { in(P,1..6) } 1 :- P = 1..7, hard. :- in(P,H), in(Q,H), P < Q. #show.";

fn add_group(program: &mut Program, tag: &str, text: &str) {
    program.use_group(Some(tag));
    program.add_text(text).unwrap();
    program.use_group(None);
}

fn updated(solver: &mut Solver, program: &Program) -> Vec<String> {
    solver.update(program).unwrap();
    sorted(drain(solver).iter().map(text_of))
}

#[test]
fn a_step_is_not_grounded_again_but_without_steps_all_is_read_at_once() {
    let mut whole = program_of("p(1). q(X) :- p(X). r :- not p(2).");
    let (mut stepped, mut solver) = (whole.clone(), Solver::new(&whole));
    assert_eq!(updated(&mut solver, &whole), ["p(1) q(1) r"]);
    stepped.ground(&["base"]).unwrap();
    [&mut whole, &mut stepped].into_iter().for_each(|program| program.add_text("p(2).").unwrap());
    assert_eq!(updated(&mut solver, &whole), ["p(1) p(2) q(1) q(2)"]);
    for variant in ["tuned", "paper"] {
        assert_eq!(answers(&stepped, &[("variant", variant)]), ["p(1) p(2) q(1) r"]);
    }
}

#[test]
fn all_kinds_of_grounding_agree_on_an_atom_that_only_simplifying_shows_to_be_new() {
    let mut program = program_of("c :- not d. a :- not c. b :- a.");
    program.ground(&[]).unwrap();
    program.add_text("x :- a. a :- x. a :- c. c :- x.").unwrap();
    program.ground(&[]).unwrap();
    for variant in ["tuned", "paper"] {
        assert_eq!(answers(&program, &[("variant", variant), ("check", "true")]), ["a c x"]);
    }
}

#[test]
fn what_was_learnt_outlasts_steps_additions_and_retractions() {
    let mut program = program_of(&format!("{PIGEONS} #program step(t). {{ p(t) }}."));
    let mut solver = solver_with(&program, &[("engine", "cdcl")]);
    solver.assume(&[program.atom("hard").unwrap()]).unwrap();
    let changes: [fn(&mut Program); 7] = [
        |_| {},
        |program| program.add_text("{ more }. :- more, in(1,1).").unwrap(),
        |program| add_group(program, "one", "odd :- not odd, in(2,2)."),
        |program| program.retract_group("one").unwrap(),
        |program| add_group(program, "two", ":- in(3,3)."),
        |program| program.ground(&["step(1)"]).unwrap(),
        |program| program.ground(&["step(2)"]).unwrap(),
    ];
    let ticks = changes.map(|change| {
        change(&mut program);
        assert!(updated(&mut solver, &program).is_empty());
        solver.statistics().get("cdcl.ticks").unwrap()
    });
    // A new engine would count from 0, and one that had forgotten would search as long again.
    assert!(ticks.is_sorted() && ticks[6] < 1.1 * ticks[0], "{ticks:?}");
}

#[test]
fn many_rounds_of_groups_leave_a_solver_as_small_as_a_few() {
    for round_text in [":- p(N). seen(nameN) :- p(1).", "banned(N). banned(nameN)."] {
        let mut program = program_of("{ p(0..49) }. :- p(X), p(X+1). :- p(X), banned(X). #defined banned/1.");
        let mut solver = Solver::new(&program);
        let sizes: Vec<f64> = (0..1000)
            .map(|round| {
                add_group(&mut program, "round", &round_text.replace('N', &round.to_string()));
                solver.update(&program).unwrap();
                assert_eq!(solver.count(1), Ok(1));
                program.retract_group("round").unwrap();
                solver.statistics().get("memory.bytes").unwrap()
            })
            .collect();
        let most = |sizes: &[f64]| sizes.iter().copied().fold(0.0, f64::max);
        assert!(most(&sizes[900..]) <= 1.05 * most(&sizes[..20]), "{:?} {:?}", &sizes[..20], &sizes[980..]);
    }
}

#[test]
fn a_step_that_fails_or_is_stopped_leaves_all_as_it_was() {
    let mut program =
        program_of("{ a }. #program again. a. #program endless. n(0). n(X+1) :- n(X). #program fine(t). b(t) :- a.");
    program.ground(&[]).unwrap();
    let mut solver = Solver::new(&program);
    assert_eq!(program.ground(&["fine(1)", "again"]).unwrap_err().diagnostics()[0].code, "redefinition");
    program.set("memory_limit", "2").unwrap();
    assert_eq!(program.ground(&["fine(1)", "endless"]).unwrap_err().kind(), ErrorKind::Stopped(Stop::Memory));
    assert_eq!(updated(&mut solver, &program), ["", "a"]);
    program.ground(&["fine(1)", "fine(1)"]).unwrap();
    add_group(&mut program, "wrong", "a.");
    solver.update(&program).unwrap();
    assert_eq!(solver.next_model().unwrap_err().kind(), ErrorKind::Semantic);
    program.retract_group("wrong").unwrap();
    assert_eq!(updated(&mut solver, &program), ["", "a b(1)"]);
}

#[test]
fn built_rules_over_atoms_without_names_go_through_steps_and_groups() {
    let mut program = Program::new();
    let ([x, y], a) = ([(); 2].map(|()| program.fresh_atom().unwrap()), program.atom("a").unwrap());
    program.add_rule(HeadKind::Choice, &[x], &[]).unwrap();
    program.add_external(y, ExternalValue::False).unwrap();
    program.ground(&[]).unwrap();
    program.add_rule(HeadKind::Disjunction, &[x], &[]).unwrap();
    assert_eq!(program.ground(&[]).unwrap_err().diagnostics()[0].code, "redefinition");
    program.revert();
    program.add_rule(HeadKind::Disjunction, &[a], &[y]).unwrap();
    program.use_group(Some("link"));
    program.add_weight_rule(HeadKind::Disjunction, &[y], 2, &[(x, 2)]).unwrap();
    let mut solver = solver_with(&program, &[("check", "true")]);
    solver.assume(&[x]).unwrap();
    let model = solver.next_model().unwrap().unwrap();
    assert_eq!([x, y, a].map(|atom| model.contains(atom)), [Ok(true), Ok(true), Ok(true)]);
    assert_eq!(solver.why(&model, a).unwrap().unwrap().reasons.len(), 3);
    program.retract_group("link").unwrap();
    assert_eq!(updated(&mut solver, &program), [""]);
}

#[test]
fn diagnosis_names_the_rules_of_parts_and_groups() {
    let mut program = program_of(
        "p(0).\n#program step(t).\np(t) :- p(t-1).\n:- #count { X : p(X), X <= t } > 2, not slack.\n#defined slack/0.",
    );
    (1..=2).for_each(|step| program.ground(&[&format!("step({step})")]).unwrap());
    let conflict = Solver::new(&program).explain().unwrap().unwrap();
    assert_eq!(conflict.rules[0].to_string(), ":- #count { X : p(X), X <= 2 } > 2, not slack.  % <text>:4, t=2");

    let mut program = program_of("a. :- a, b.");
    program.use_group(Some("wish"));
    program.add_rule(HeadKind::Disjunction, &[program.atom("b").unwrap()], &[]).unwrap();
    program.mark_last_rule(1, 0).unwrap();
    let repair = drain(&mut solver_with(&program, &[("repair", "true")])).pop().unwrap();
    assert_eq!(repair.dropped().map(|rule| rule.text).collect::<Vec<_>>(), ["b."]);
}

#[test]
fn each_warning_is_heard_once_and_a_mistyped_part_gives_one() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let mut program = program_of("a :- missing. #show later/1. #program step(t). later(t) :- absent(t).");
    let (of_program, of_solver) = (heard.clone(), heard.clone());
    program.on_warning(move |warning| of_program.lock().push(warning.hint.clone().unwrap()));
    let mut solver = Solver::new(&program);
    solver.on_warning(move |warning, _| of_solver.lock().push(warning.hint.clone().unwrap()));
    for parts in [&["base"][..], &["step(1)"], &["step(2)", "stepp(3)"]] {
        program.ground(parts).unwrap();
        updated(&mut solver, &program);
    }
    for text in [":- unheard.", ":- a."] {
        program.add_text(text).unwrap();
        updated(&mut solver, &program);
    }
    let heard = heard.lock();
    let topics = ["missing/0", "absent/1", "step/1", "unheard/0"];
    assert!(heard.len() == 4 && heard.iter().zip(topics).all(|(hint, topic)| hint.contains(topic)), "{heard:?}");
}

#[test]
fn what_is_written_has_no_trace_of_groups() {
    let text = |program: &Program| {
        let mut bytes = Vec::new();
        program.write_text(&mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    };
    let mut program = program_of("{ p(1..60) }.");
    for (tag, rule) in [("gone", ":- p(1)."), ("kept", ":- p(2).")] {
        add_group(&mut program, tag, rule);
        text(&program);
    }
    program.retract_group("gone").unwrap();
    assert_eq!(text(&program), text(&program_of("{ p(1..60) }. :- p(2).")));
}

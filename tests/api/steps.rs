//! Many small steps under one solver, and what it keeps of them.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use myrmex::{ErrorKind, ExternalValue, HeadKind, Model, Node, Program, Solver, Values};

use crate::{answers, drain, program_of, solver_with, sorted, text_of};

const STEPS: i64 = 24;
const TEXT: &str = "large(1..10000,a,b,c,d,e,f,g). at(0).
    #show at/1. #show call/2. #show fact/1. #show text/1. #show built/1. #show now/1.
    #program step(t).
    1 { at(t); off(t) } 1. :- off(t), at(t-1). call(t,@next()) :- at(t). #external now(t). [true]
    #program wrong. at(1) :- off(2).";

/// Its function counts its calls.
fn large_program() -> Program {
    let (mut program, calls) = (program_of(TEXT), Arc::new(AtomicI64::new(1)));
    let next = move |_: &myrmex::Call| Ok(Values::of(&[Node::Integer(calls.fetch_add(1, Ordering::Relaxed))])?);
    program.define_function(Some("next"), next).unwrap();
    program.ground(&["base"]).unwrap();
    program
}

/// Makes additions of many kinds.
fn prepare_step(program: &mut Program, step: i64) {
    let atom = |name: &str, step| program.atom(&format!("{name}({step})")).unwrap();
    let (built, at, now) = (atom("built", step), atom("at", step - 1), atom("now", step - 1));
    program.add_facts(&[Node::function("fact", 1), Node::Integer(step)]).unwrap();
    program.add_text(&format!("text(name{step}).")).unwrap();
    program.add_weight_rule(HeadKind::Disjunction, &[built], 2, &[(at, 2), (!at, 1)]).unwrap();
    program.add_minimize(step % 3, &[(built, 1)]).unwrap();
    program.add_show(&[Node::Integer(step)], &[built, at]).unwrap();
    if step > 1 {
        program.add_external(now, ExternalValue::Release).unwrap();
    }
}

fn wanted(steps: i64) -> String {
    let own = |it| format!("{it} at({it}) call({it},{it}) fact({it}) text(name{it}) built({it})");
    let all = (1..=steps).map(own).fold(format!("at(0) now({steps})"), |all, own| format!("{all} {own}"));
    sorted(all.split(' ').map(String::from)).join(" ")
}

fn only_model(solver: &mut Solver, program: &Program) -> Model {
    solver.update(program).unwrap();
    let [model] = <[Model; 1]>::try_from(drain(solver)).unwrap();
    model
}

fn aspif(program: &Program) -> Vec<u8> {
    let mut out = Vec::new();
    program.write_aspif(&mut out).unwrap();
    out
}

#[test]
fn steps_that_are_repeated_in_place_of_a_copy_give_the_same_program() {
    let (mut program, mut unshared) = (large_program(), large_program());
    let (mut solver, mut last) = (solver_with(&program, &[("check", "true")]), None);
    for step in 1..=STEPS {
        for program in [&mut program, &mut unshared] {
            prepare_step(program, step);
            program.ground(&[&format!("step({step})")]).unwrap();
        }
        // Now and then the spare is two steps behind.
        if step % 5 != 3 {
            let model = only_model(&mut solver, &program);
            assert_eq!((text_of(&model), model.costs().iter().sum()), (wanted(step), step));
            let earlier = last.replace((model, step));
            assert!(earlier.is_none_or(|(model, step)| text_of(&model) == wanted(step)));
        }
    }
    assert!(solver.statistics().get("ground.repeated_steps") >= Some((STEPS - 3) as f64));
    assert_eq!(solver.engines_started(), 1);
    assert_eq!(aspif(&program), aspif(&unshared));
    assert_eq!(answers(&program, &[("variant", "paper")]), [wanted(STEPS)]);
}

#[test]
fn whatever_comes_between_steps_each_solver_keeps_its_program() {
    let mut program = large_program();
    let (mut solver, mut left_behind) = (Solver::new(&program), Vec::new());
    for step in 1..=STEPS {
        match step {
            4 => assert_eq!(program.ground(&["wrong"]).unwrap_err().kind(), ErrorKind::Semantic),
            7 => {
                program.add_text("text(reverted).").unwrap();
                assert!(text_of(&only_model(&mut solver, &program)).contains("reverted"));
                program.add_text("text(too).").unwrap();
                program.revert();
            }
            10 => {
                program.add_text("{ open }. :- open.").unwrap();
                assert_eq!(text_of(&only_model(&mut solver, &program)), wanted(step - 1));
            }
            13 => left_behind.push((Solver::new(&program), step - 1)),
            16 => {
                let mut copy = program.clone();
                copy.add_text("text(copied).").unwrap();
                copy.ground(&[]).unwrap();
                assert!(answers(&copy, &[])[0].contains("copied"));
            }
            19 => {
                program.use_group(Some("passing"));
                program.add_text(":- at(1).").unwrap();
                program.use_group(None);
                solver.update(&program).unwrap();
                assert!(drain(&mut solver).is_empty());
                program.retract_group("passing").unwrap();
            }
            _ => {}
        }
        prepare_step(&mut program, step);
        program.ground(&[&format!("step({step})")]).unwrap();
        assert_eq!(text_of(&only_model(&mut solver, &program)), wanted(step));
        if step == 18 {
            assert!(solver.statistics().get("ground.repeated_steps") > Some(4.0));
        }
    }
    for (mut solver, steps) in left_behind {
        assert_eq!(Vec::from_iter(drain(&mut solver).iter().map(text_of)), [wanted(steps)]);
    }
}

#[test]
fn an_engine_is_kept_unless_the_rule_for_an_external_closes_a_cycle() {
    for (last, engines) in [("e :- q.", 2), ("e :- p.", 2), ("e :- not q, off.", 1), ("e :- off.", 1)] {
        let mut program = program_of("{ off }. :- off.");
        let mut solver = solver_with(&program, &[("check", "true")]);
        for text in ["", "#external old. q :- old.", "#external e. p :- e.", "old :- p.", last] {
            program.add_text(text).unwrap();
            program.ground(&[]).unwrap();
            assert_eq!(text_of(&only_model(&mut solver, &program)), "", "{last}");
        }
        assert_eq!(solver.engines_started(), engines, "{last}");
    }
}

#[test]
fn the_value_of_a_solver_outlasts_a_release_that_is_reverted() {
    let mut program = program_of("#external e.");
    program.ground(&[]).unwrap();
    let (mut solver, external) = (Solver::new(&program), program.atom("e").unwrap());
    solver.set_external(external, ExternalValue::True).unwrap();
    program.add_external(external, ExternalValue::Release).unwrap();
    assert_eq!(text_of(&only_model(&mut solver, &program)), "");
    program.revert();
    assert_eq!(text_of(&only_model(&mut solver, &program)), "e");
}

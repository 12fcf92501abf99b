//! Host functions, in every place where a term can stand.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};

use myrmex::{ErrorKind, Node, Program, Solver, Stop, Values};

use crate::{answers, program_of};

/// `@each(...)` gives its arguments, and `@tenth(N)` refuses what it cannot divide.
fn with_functions(text: &str) -> Program {
    let mut program = program_of(text);
    program.define_function(Some("each"), |call| Ok(Values::of(call.arguments)?)).unwrap();
    let tenth = |call: &myrmex::Call| match call.arguments {
        &[Node::Integer(number)] if number % 10 == 0 => Ok(Values::of(&[Node::Integer(number / 10)])?),
        _ => Err("it is no multiple of ten".into()),
    };
    program.define_function(Some("tenth"), tenth).unwrap();
    program
}

#[test]
fn a_call_stands_for_each_of_its_values() {
    for (text, wanted) in [
        ("p(@each(1,f(\"ü\",-a),(),#sup,1)).", "p(#sup) p(()) p(1) p(f(\"ü\",-a))"),
        ("p(@each). q(@each()). r.", "r"),
        ("p(@each(1..2;5)+@each(10,20)*2). #show. #show X : p(X), X > 41.", "42 45"),
        ("d(1..3). p(X) :- d(X), X = @each(2,3,4), not d(@each(X+1)). #show p/1.", "p(3)"),
        ("p(S) :- S = #sum { @each(1,2,4) }.", "p(7)"),
        ("d(1;2). a :- d(X) : X = @each(1,2). b :- d(X) : X = @each(2,3). #show a/0. #show b/0.", "a"),
        ("2 { p(@each(1,2)) } 2.", "p(1) p(2)"),
        ("n(1000). n(@tenth(X)) :- n(X), X > 1.", "n(1) n(10) n(100) n(1000)"),
        ("n(7;20). even(20). p(@tenth(X)) :- n(X), even(X). #show p/1.", "p(2)"),
        ("d(1,2). a :- d(@each(1),_). b :- not d(@each(3),_). #show a/0. #show b/0.", "a b"),
    ] {
        for variant in ["tuned", "paper"] {
            assert_eq!(answers(&with_functions(text), &[("variant", variant)]), [wanted], "{text}");
        }
    }
}

#[test]
fn errors_have_the_place_of_the_call() {
    let failure = Solver::new(&with_functions("n(7).\np(@tenth(X)) :- n(X).")).next_model().unwrap_err();
    assert_eq!(failure.kind(), ErrorKind::Function);
    assert_eq!(failure.to_string(), "<text>:2:3: error: `@tenth(7)` has failed: it is no multiple of ten");
    for (text, code) in [("p(X) :- q(@each(X)).", "unsafe-variable"), ("#const n = @each(X).", "not-ground")] {
        assert_eq!(Program::new().add_text(text).unwrap_err().diagnostics()[0].code, code);
    }
    assert_eq!(Program::new().add_text("@each(1).").unwrap_err().kind(), ErrorKind::Syntax);
}

#[test]
fn a_step_keeps_the_values_that_it_was_given() {
    let (mut program, clock) = (program_of("#program step(t). at(t,@now)."), Arc::new(AtomicI64::new(10)));
    let read = clock.clone();
    program
        .define_function(None, move |_| Ok(Values::of(&[Node::Integer(read.fetch_add(1, Ordering::Relaxed))])?))
        .unwrap();
    ["step(1)", "step(2)"].into_iter().for_each(|part| program.ground(&[part]).unwrap());
    program.remove_function(None).unwrap();
    for variant in ["tuned", "paper"] {
        assert_eq!(answers(&program, &[("variant", variant)]), ["at(1,10) at(2,11)"]);
    }
    assert_eq!((clock.load(Ordering::Relaxed), Arc::strong_count(&clock)), (12, 1));
}

#[test]
fn a_new_definition_counts_for_new_solvers_and_a_cancel_is_seen_after_each_call() {
    let mut program = with_functions("p(@each(1..1000)). #show. #show X : p(X), X > 999.");
    assert_eq!(answers(&program, &[]), ["1000"]);
    let (cancel, calls) = (program.canceller(), Arc::new(AtomicI64::new(0)));
    let counter = calls.clone();
    let constant = move |_: &myrmex::Call| {
        cancel.cancel();
        counter.fetch_add(1, Ordering::Relaxed);
        Ok(Values::of(&[Node::Integer(2000)])?)
    };
    program.define_function(Some("each"), constant).unwrap();
    assert_eq!(
        (program.inspect().unwrap_err().kind(), calls.load(Ordering::Relaxed)),
        (ErrorKind::Stopped(Stop::Cancel), 1)
    );
    assert_eq!(answers(&program, &[]), ["2000"]);
}

#[test]
fn a_constant_may_be_the_value_of_a_call() {
    let mut program = with_functions("#const k = 30. #const n = @tenth(k)+1. #const no = @each. p(n). q(no). r(f(m)).");
    program.define_constant("m", "@each(n)").unwrap();
    for variant in ["tuned", "paper"] {
        assert_eq!(answers(&program, &[("variant", variant)]), ["p(4) r(f(4))"]);
    }
    assert_eq!(program.constant("n").unwrap().as_deref(), Some("4"));
    program.define_function(Some("tenth"), |_| Ok(Values::of(&[Node::Integer(6)])?)).unwrap();
    assert_eq!(answers(&program, &[]), ["p(7) r(f(7))"]);
    for (value, message) in [
        ("@each(1,2)", "`@each` gives 2 values, and a constant has one"),
        ("@tenth(7)", "`@tenth(7)` has failed: it is no multiple of ten"),
        ("@other", "the function `@other` is not defined"),
    ] {
        let failure = Solver::new(&with_functions(&format!("#const n = {value}. p(n)."))).next_model().unwrap_err();
        assert!(failure.to_string().starts_with(&format!("<text>:1:12: error: {message}")), "{failure}");
    }
}

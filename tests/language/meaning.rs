//! The models of programs, against clingo's and, where we differ on purpose, against the definition.

use myrmex::{ErrorKind, ExternalValue, HeadKind, Program, Solver};

use crate::{error, models, models_of, program_of, summary};

/// The programs of `answers.txt` with their models.
fn recorded() -> Vec<(&'static str, &'static str)> {
    let lines: Vec<&str> = include_str!("answers.txt").lines().collect();
    lines.windows(2).filter_map(|pair| Some((pair[0], pair[1].strip_prefix("  => ")?))).collect()
}

#[test]
fn programs_have_the_models_that_clingo_finds() {
    assert!(recorded().len() > 70);
    for (text, wanted) in recorded() {
        assert_eq!(models(text), wanted, "{text}");
    }
}

#[test]
fn the_ground_program_as_text_has_the_same_models() {
    for (text, wanted) in recorded() {
        let mut ground = Vec::new();
        program_of(text).unwrap().write_text(&mut ground).unwrap();
        assert_eq!(models(&ground), wanted, "{text}");
    }
}

/// That option takes the faithful grounding, and changes nothing where there is no classical negation.
#[test]
fn the_faithful_grounding_has_the_same_models() {
    for (text, wanted) in recorded().into_iter().filter(|case| !case.0.contains("{a;-a}")) {
        let found = models_of(&program_of(text).unwrap(), &[("contradiction", "all_literals")]);
        assert_eq!(found.unwrap(), wanted, "{text}");
    }
}

#[test]
fn an_external_with_idle_rules_can_be_set_in_every_grounding() {
    let mut program = program_of("#external f. f :- underivable. g :- f. #program next. h :- f.").unwrap();
    program.ground(&[]).unwrap();
    program.ground(&["next"]).unwrap();
    let [f, h] = ["f", "h"].map(|name| program.atom(name).unwrap());
    for (key, setting) in [("repair", "false"), ("repair", "true"), ("contradiction", "all_literals")] {
        for (value, holds) in [(ExternalValue::True, true), (ExternalValue::False, false)] {
            let mut solver = Solver::new(&program);
            solver.set(key, setting).unwrap();
            solver.set_external(f, value).unwrap();
            assert_eq!(solver.next_model().unwrap().unwrap().contains(h).unwrap(), holds, "{key}={setting}");
        }
    }
}

#[test]
fn integers_have_64_bits() {
    assert_eq!(models("p(2147483647+1)."), "{p(2147483648)}");
    assert_eq!(models("p(0x80000000). q(-9223372036854775808)."), "{p(2147483648) q(-9223372036854775808)}");
    assert_eq!(models("p(X) :- X = 9223372036854775806..9223372036854775807, X\\2 = 1."), "{p(9223372036854775807)}");
    assert_eq!(
        models("p(2**40). q(X) :- p(X+1). r((-1)**9000000001). #show q/1. #show r/1."),
        "{q(1099511627775) r(-1)}"
    );
    assert_eq!(models("{a}. s(S) :- S = #sum{ 2**40 : a; 1 }."), "{a s(1099511627777)} {s(1)}");
}

#[test]
fn an_overflow_is_an_error_with_its_place() {
    for (text, line, column) in [
        ("p(9223372036854775808).", 1, 3),
        ("p(1).\nq(9223372036854775807+X) :- p(X).", 2, 3),
        ("p(2**63).", 1, 3),
        ("p(2). p(X*X) :- p(X).", 1, 9),
        ("p(-9223372036854775808/-1).", 1, 3),
        ("#const n = 2**62.\np(n+n).", 2, 3),
        ("p(1..2).\nq :- 0 < #sum{ 2**62,X : p(X) }.", 2, 10),
        ("{p(1..2)}.\n#minimize{ 2**62,X : p(X) }.", 2, 1),
    ] {
        let error = error(text);
        assert_eq!(
            (error.kind(), summary(&error.diagnostics()[0])),
            (ErrorKind::Overflow, ("overflow", line, column)),
            "{text}"
        );
    }
    assert_eq!(models("p(1;2**62). q(X*X) :- p(X), X < 9. #show q/1."), "{q(1)}");
}

#[test]
fn the_definition_holds_where_clingo_departs_from_it() {
    assert_eq!(models("{ q(0); q(3) : q(I) } = 2."), "{q(0) q(3)}");
    assert_eq!(models("1 > #sum+{ 1 : a; -1 : b }."), "{b} {}");
    assert_eq!(models("d(1). { r(I) : d(I) } :- #max{ I&I : f(I) = f(0) } < 0."), "{d(1)}");
    let text = "#external x. [free] {q}. {q} :- v. v :- #sum{ 1 : q; -1 : x } != 0.";
    assert_eq!(models(text), "{q v} {q x} {v x} {}");
    assert_eq!(models("d(1;3). 2 >= I : d(I)."), "{d(1) d(3)}");
}

#[test]
fn a_constant_from_the_host_overrides_the_text() {
    let mut program = program_of("#const n = 1. [override] #const m = n+1. p(n,m).").unwrap();
    program.define_constant("n", "4").unwrap();
    program.define_constant("n", "2*3").unwrap();
    assert_eq!(models_of(&program, &[]).unwrap(), "{p(6,7)}");
    assert_eq!(program.define_constant("N", "1").unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(program.define_constant("n", "1..2").unwrap_err().kind(), ErrorKind::Syntax);
}

#[test]
fn text_and_built_rules_see_each_other() {
    let mut program = Program::new();
    let [one, two, seen, open] = ["p(1)", "p(2)", "seen(1)", "open"].map(|name| program.atom(name).unwrap());
    program.add_rule(HeadKind::Choice, &[one], &[]).unwrap();
    program.add_rule(HeadKind::Disjunction, &[two], &[seen]).unwrap();
    program.add_external(open, ExternalValue::True).unwrap();
    program.add_text("seen(X) :- p(X), open. #show seen/1.").unwrap();
    assert_eq!(models_of(&program, &[]).unwrap(), "{seen(1) seen(2)} {}");
}

#[test]
fn recursion_may_run_through_built_rules() {
    let mut program = program_of("a :- not not b.").unwrap();
    let [a, b] = ["a", "b"].map(|name| program.atom(name).unwrap());
    program.add_rule(HeadKind::Disjunction, &[b], &[a]).unwrap();
    assert_eq!(models_of(&program, &[]).unwrap(), "{a b} {}");
}

#[test]
fn a_model_knows_facts_that_are_not_shown() {
    let program = program_of("p(1..3). q(X+1) :- p(X). #show.").unwrap();
    let model = Solver::new(&program).next_model().unwrap().unwrap();
    let holds = |name| model.contains(program.atom(name).unwrap()).unwrap();
    assert_eq!([holds("q(4)"), holds("q(1)"), holds("r")], [true, false, false]);
}

#[test]
fn statistics_name_the_rules_that_made_the_most() {
    let mut solver = Solver::new(&program_of("{p(1..4)}.\n:- p(X), p(Y), X < Y.").unwrap());
    solver.next_model().unwrap();
    let made = |line: u32| solver.statistics().get(&format!("ground.rules_from.test.lp:{line}"));
    assert_eq!([made(1), made(2)], [Some(1.0), Some(6.0)]);
}

#[test]
fn the_profile_names_a_rule_that_yields_nothing_on_any_number_of_threads() {
    let text = "d(1..400).\n:- d(X), d(Y), X*Y = -1.\ne(X/2) :- d(X), d(Y), X+Y = 401.
        f(X) :- d(X), X > 398, #count { Y : d(Y), Y*Y < X } > 1.";
    for threads in ["1", "2"] {
        let mut solver = Solver::new(&program_of(text).unwrap());
        solver.set("threads", threads).unwrap();
        solver.next_model().unwrap();
        let figure = |name: &str, line: u32| solver.statistics().get(&format!("ground.{name}_from.test.lp:{line}"));
        assert_eq!([1, 2, 4].map(|line| figure("tries", line)), [400.0, 160_400.0, 1200.0].map(Some));
        assert_eq!([1, 2, 3, 4].map(|line| figure("instances", line)), [400.0, 0.0, 400.0, 2.0].map(Some));
        assert!(figure("time", 2) > Some(0.0) && figure("time", 2) <= solver.statistics().get("time.ground"));
        assert_eq!(figure("rules", 2), None);
    }
}

#[test]
fn a_grounding_that_is_stopped_has_a_profile() {
    let mut program = program_of("p(0).\np(X+1) :- p(X), @tick(X) = X.").unwrap();
    let (cancel, registered) = std::sync::mpsc::sync_channel::<myrmex::Cancel>(1);
    let registered = std::sync::Mutex::new(registered);
    let tick = move |call: &myrmex::Call| {
        if call.arguments == [myrmex::Node::Integer(50)] {
            registered.lock().unwrap().recv().unwrap().cancel();
        }
        Ok(myrmex::Values::of(call.arguments)?)
    };
    program.define_function(Some("tick"), tick).unwrap();
    let mut solver = Solver::new(&program);
    cancel.send(solver.canceller()).unwrap();
    assert!(solver.next_model().unwrap().is_none());
    assert_eq!(solver.statistics().get("ground.instances_from.test.lp:2"), Some(50.0));
}

#[test]
fn an_arity_may_have_any_radix_and_a_comment_may_follow_a_minus() {
    for (text, wanted) in [
        ("a. p(1). #show p/0x1.", "{p(1)}"),
        ("a. p(1). #showp/1.", "{p(1)}"),
        ("a. -p(1,2). #show -p/0b10. #project a/0o0. #defined q/0xA.", "{-p(1,2)}"),
        ("-% a comment\na.", "{-a}"),
        ("-%* a *%b(1;2). c :- not -%\nb(3). #external -\u{200B}d. [true]", "{-b(1) -b(2) -d c}"),
    ] {
        assert_eq!(models(text), wanted, "{text}");
    }
    assert_eq!(error("#show p/4294967296.").diagnostics()[0].code, "overflow");
}

#[test]
fn constants_are_checked_in_a_program_without_rules() {
    assert_eq!(error("#const low = high.\n#const high = low.").diagnostics()[0].code, "cyclic-constant");
    assert_eq!(error("#const big = 2**70.").diagnostics()[0].code, "overflow");
    assert_eq!(models("#const low = high. #const high = 1."), "{}");
}

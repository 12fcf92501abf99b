//! Assumptions, externals and hints, on every engine and in every task.

use myrmex::{ExternalValue, Outcome, Program, Solver, Stop, Verdict};

use crate::{drain, program_of, solver_with, sorted, text_of};

const RULES: &str = "{ a; b; c }. :- a, b. #external e. #external f. [true] d :- e, c. :- d, a. fact.
    #show a/0. #show b/0. #show d/0. #show f/0.";

fn assume(solver: &mut Solver, program: &Program, texts: &[&str]) {
    let literal = |text: &&str| {
        text.strip_prefix("not ").map_or_else(|| program.atom(text).unwrap(), |it| !program.atom(it).unwrap())
    };
    solver.assume(&texts.iter().map(literal).collect::<Vec<_>>()).unwrap();
}

/// A solver under `c`, with `e` true and `f` false. Its models show `d` and `b d`.
fn asked(program: &Program, options: &[(&str, &str)]) -> Solver {
    let mut solver = solver_with(program, &[&[("check", "true")], options].concat());
    assume(&mut solver, program, &["c", "fact", "not unknown"]);
    solver.set_external(program.atom("e").unwrap(), ExternalValue::True).unwrap();
    solver.set_external(program.atom("f").unwrap(), ExternalValue::Release).unwrap();
    solver.set_external(program.atom("f").unwrap(), ExternalValue::True).unwrap();
    solver
}

#[test]
fn every_engine_obeys_assumptions_and_externals() {
    let program = program_of(RULES);
    let engines = myrmex::option_table().iter().find(|option| option.key == "engine").unwrap().range.clone();
    for (engine, variant) in engines.split('|').flat_map(|engine| [(engine, "tuned"), (engine, "paper")]) {
        let mut solver = asked(&program, &[("engine", engine), ("variant", variant), ("iterations", "3000")]);
        let found = sorted(drain(&mut solver).iter().map(text_of));
        let is_complete = solver.stop_reason() == Some(Stop::Exhausted);
        assert!(found == ["b d", "d"] || !is_complete && (found == ["d"] || found == ["b d"]), "{engine}: {found:?}");
        for (clash, failed) in [
            (&["not b", "a", "c"][..], &["a", "c"][..]),
            (&["c", "unknown"], &["unknown"]),
            (&["c", "not fact"], &["not fact"]),
        ] {
            assume(&mut solver, &program, clash);
            assert!(drain(&mut solver).is_empty(), "{engine}");
            if solver.outcome() == Outcome::Unsatisfiable {
                let atoms: Vec<_> = solver
                    .failed_assumptions()
                    .unwrap()
                    .into_iter()
                    .map(|it| if it.is_negative() { !it } else { it })
                    .collect();
                let wanted: Vec<_> =
                    failed.iter().map(|text| program.atom(text.trim_start_matches("not ")).unwrap()).collect();
                assert_eq!(atoms, wanted, "{engine} {variant} {clash:?}");
            } else {
                assert!(!is_complete, "{engine}");
            }
        }
    }
}

#[test]
fn every_task_obeys_them() {
    let program = program_of(RULES);
    let atom = |text| program.atom(text).unwrap();
    let last = |options| text_of(drain(&mut asked(&program, options)).last().unwrap());
    assert_eq!([last(&[("enum_mode", "brave")]), last(&[("enum_mode", "cautious")])], ["b d", "d"]);
    let mut sampler = asked(&program, &[("sample", "true")]);
    let mut samples = sorted((0..40).map(|_| text_of(&sampler.next_model().unwrap().unwrap())));
    samples.dedup();
    assert_eq!(samples, ["b d", "d"]);

    let mut solver = asked(&program, &[("check_on", "shown")]);
    assert_eq!([solver.holds_in_some(atom("a")), solver.holds_in_every(atom("d"))], [Ok(Some(false)), Ok(Some(true))]);
    assert!(matches!(solver.check(&[atom("d")]), Ok(Some(Verdict::Stable))));
    let verdict = solver.check(&[atom("d"), atom("f")]);
    assert!(matches!(verdict, Ok(Some(Verdict::Violated(rule))) if rule.text.contains("#external f")));
    let model = solver.next_model().unwrap().unwrap();
    assert!(solver.why(&model, atom("d")).unwrap().unwrap().to_string().contains("e is a true external"));
    for (clash, culprits) in
        [(&["a", "c"][..], &[":- d, a.", ":- not a.", ":- not c."][..]), (&["unknown"], &[":- not unknown."])]
    {
        assume(&mut solver, &program, clash);
        assert_eq!(sorted(solver.explain().unwrap().unwrap().rules.into_iter().map(|rule| rule.text)), culprits);
    }
    let mut repairer = asked(&program, &[("repair", "true")]);
    assume(&mut repairer, &program, &["a", "c"]);
    let dropped: Vec<_> = drain(&mut repairer).last().unwrap().dropped().map(|rule| rule.text).collect();
    assert_eq!(dropped, [":- d, a."]);
}

#[test]
fn a_solver_keeps_what_earlier_queries_have_taught_it() {
    let program = program_of("{ hard }. 1 { in(P,1..6) } 1 :- P = 1..7, hard. :- in(P,H), in(Q,H), P < Q.");
    let mut solver = solver_with(&program, &[("engine", "cdcl")]);
    let [first, both] = [(); 2].map(|()| {
        assume(&mut solver, &program, &["hard"]);
        assert_eq!(solver.count(1), Ok(0));
        solver.statistics().get("cdcl.conflicts").unwrap()
    });
    assert!(first > 100.0 && both <= first + 1.0 && both >= first, "{first} {both}");
}

#[test]
fn a_hinted_model_comes_first_and_only_once() {
    let text = "1 { pick(G,1..3) } 1 :- G = 1..3. :- pick(1,X), pick(2,X). :~ pick(G,X). [|G-X|,G]";
    let (program, other) = (program_of(text), program_of(&format!("{{ extra }}. {text}")));
    let all = drain(&mut solver_with(&program, &[("opt_mode", "enum")]));
    let foreign = drain(&mut solver_with(&other, &[("opt_mode", "enum")]));
    for (engine, hint) in ["auto", "backdoor", "aco"]
        .into_iter()
        .flat_map(|it| all.iter().chain(&foreign[..3]).map(move |hint| (it, hint)))
    {
        for mode in ["enum", "opt"] {
            let mut solver = solver_with(&program, &[("engine", engine), ("opt_mode", mode), ("iterations", "2")]);
            solver.hint_model(hint);
            let found = drain(&mut solver);
            assert_eq!(text_of(&found[0]), text_of(hint).replace("extra ", ""));
            assert!(found[1..].iter().all(|model| text_of(model) != text_of(&found[0])));
            if mode == "opt" {
                assert!(found.is_sorted_by(|one, next| one.costs() > next.costs()));
                assert!(engine == "aco" || solver.best_costs() == [0] && solver.lower_bounds() == [0]);
            } else if engine != "aco" {
                assert_eq!(sorted(found.iter().map(text_of)), sorted(all.iter().map(text_of)));
            }
        }
    }
}

#[test]
fn bounds_close_in_on_the_optimum_over_many_stops() {
    let text = "{ in(P,1..5) } 1 :- P = 1..8. :- in(P,H), in(Q,H), P < Q.
        :~ P = 1..8, not in(P,_). [P@1,P] :~ in(P,P). [-1,P]";
    let mut solver = solver_with(&program_of(text), &[("opt_strategy", "usc")]);
    solver.on_iteration(|iteration, search| {
        assert_eq!(
            (iteration.lower_bounds(), iteration.upper_bounds()),
            (&search.lower_bounds()[..], search.best_costs())
        );
        false
    });
    let mut lower = Vec::new();
    while !solver.is_exhausted() {
        solver.next_model().unwrap();
        lower.push(solver.lower_bounds());
    }
    assert!(lower.is_sorted() && lower.last().unwrap() == &[6, -2] && solver.best_costs() == [6, -2], "{lower:?}");
}

#[test]
fn assumptions_outlast_a_refused_list_and_an_update() {
    let mut program = program_of("{ a; b }.");
    let mut solver = Solver::new(&program);
    assume(&mut solver, &program, &["a", "not c"]);
    let foreign = Program::new().atom("b").unwrap();
    assert!(solver.assume(&[program.atom("b").unwrap(), foreign]).is_err());
    assert_eq!(sorted(drain(&mut solver).iter().map(text_of)), ["a", "a b"]);
    program.add_text("c :- b.").unwrap();
    solver.update(&program).unwrap();
    assert_eq!(sorted(drain(&mut solver).iter().map(text_of)), ["a"]);
}

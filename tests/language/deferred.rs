//! Atoms that have a large sum's value as an argument, and no literal. Each test compares with an atom for each value.

use myrmex::{AtomState, ErrorKind, Format, Model, Program, Signature, Solver};

use crate::models_of;
use crate::rewriting::{read, treatment, with};

const LOADS: &str = "w(1,3;2,5;3,9). 1 { on(J,a;J,b) } 1 :- w(J,_).
    load(M,L) :- M = (a;b), L = #sum { W,J : on(J,M), w(J,W) }.
    :- load(a,A), load(b,B), A > B + 9.";

/// With deferred atoms, and without.
fn both(more: &str) -> [Program; 2] {
    let programs = ["deferred", "none"].map(|rewriting| with(rewriting, &format!("{LOADS} {more}")));
    assert!(treatment(&programs[0]).1.contains(&"deferred:2".to_owned()), "{more}");
    programs
}

fn models(solver: &mut Solver) -> Vec<Model> {
    std::iter::from_fn(|| solver.next_model().unwrap()).collect()
}

fn loads(model: &Model) -> String {
    model.atoms(Signature::new("load", 2)).unwrap().map(|atom| atom.to_string()).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_least_of_a_vast_total_is_proven_and_shown() {
    let text = "1 { use(P,1..3) } 1 :- P = 1..60. total(T) :- T = #sum { 1000000007*(P*M*M\\211)+P*M,P : use(P,M) }.
        #minimize { T : total(T) }. #show total/1.";
    let price = |part: i64, make: i64| 1_000_000_007 * (part * make * make % 211) + part * make;
    let least: i64 = (1..=60).map(|part| (1..=3).map(|make| price(part, make)).min().unwrap()).sum();
    let best = Solver::new(&with("auto", text)).best(&Default::default()).unwrap().model.unwrap();
    assert_eq!((best.to_string(), best.costs(), best.is_optimal()), (format!("total({least})"), &[least][..], true));
}

#[test]
fn the_greatest_of_large_loads_is_minimised() {
    let text = "w(J,1000+J*J*J*37\\997) :- J = 1..16. 1 { on(J,1..2) } 1 :- w(J,_).
        load(M,L) :- M = 1..2, L = #sum { W,J : on(J,M), w(J,W) }.
        span(S) :- S = #max { L : load(M,L) }. #minimize { S : span(S), S > 0 }. #show span/1.";
    let load =
        |set: u32| (1..=16).filter(|job| set >> (job - 1) & 1 == 1).map(|it| 1000 + it * it * it * 37 % 997).sum();
    let least: i64 = (0..1 << 16).map(|set: u32| i64::max(load(set), load(!set))).min().unwrap();
    let program = with("auto", text);
    assert!(treatment(&program).0 < 200.0);
    let best = Solver::new(&program).best(&Default::default()).unwrap().model.unwrap();
    assert_eq!((best.to_string(), best.is_optimal()), (format!("span({least})"), true));
}

#[test]
fn every_task_has_the_same_models() {
    let tasks: [&[_]; 5] = [
        &[("opt_mode", "enum")],
        &[("opt_mode", "ignore"), ("enum_mode", "maximal")],
        &[("opt_mode", "ignore"), ("project", "true"), ("project_on", "show")],
        &[("opt_mode", "ignore"), ("engine", "backdoor")],
        &[("opt_mode", "ignore"), ("check", "true")],
    ];
    for more in [
        "",
        "#show load/2.",
        "#show. #show twice(2*L) : load(_,L).",
        "load(a,J) :- on(J,b), J > 2. #show load/2. #show load(b,9) : on(1,a).",
        "odd(M) :- load(M,L), L\\2 = 1. :- not load(a,3), not load(a,8), not load(b,8).",
        "gap(A-B) :- load(a,A), load(b,B). :~ gap(G). [G]",
        "gap(|A-B|) :- load(a,A), load(b,B). :~ gap(G). [G] far :- load(a,A), |A-8| > 3, ||A-5|-4| != 4.",
        "all(T) :- T = #sum { 2*L,M : load(M,L); 1 : on(1,a) }. full(N) :- N = #count { M : load(M,L), L > 7 }.",
        "most(S) :- S = #max { L : load(M,L); 10 : on(1,a) }. least(S) :- S = #min { L : load(M,L) }.",
    ] {
        for options in tasks {
            let [deferred, plain] = both(more).map(|program| models_of(&program, options).unwrap());
            assert_eq!(deferred, plain, "{more} {options:?}");
        }
    }
}

#[test]
fn equal_tuples_count_once() {
    let text = "{ a; b }. x(T) :- T = #sum { 2 : a }. y(T) :- T = #sum { 2 : b }. :- not a. :- not b.";
    for (costs, least) in
        [(":~ x(T). [T] :~ y(T). [T]", 2), (":~ x(T). [T] :~ a. [2]", 2), (":~ x(T). [T,x] :~ y(T). [T]", 4)]
    {
        let best = Solver::new(&with("deferred", &format!("{text} {costs}"))).best(&Default::default()).unwrap();
        assert_eq!(best.model.unwrap().costs(), [least], "{costs}");
    }
}

#[test]
fn a_modifier_for_shown_terms_reaches_the_deferred_ones() {
    let program = with("deferred", "{ p(1..3) }. t(T) :- T = #sum { X : p(X) }. #show. #show high(T) : t(T), T > 5.");
    let mut solver = Solver::new(&program);
    solver.set("heuristic", "domain").and_then(|()| solver.set("dom_mod", "true,show")).unwrap();
    assert_eq!(solver.next_model().unwrap().unwrap().to_string(), "high(6)");
}

#[test]
fn a_model_has_its_hidden_atoms() {
    let [deferred, plain] = both("#show on/2.").map(|program| {
        let (asked, mut solver) = (program.atom("load(a,8)").unwrap(), Solver::new(&program));
        let describe = |model: &Model| {
            assert!(model.signatures().contains(&Signature::new("load", 2)));
            let is_derived = solver.why(model, asked).unwrap().map(|derivation| format!("{derivation:?}"));
            (loads(model), model.contains(asked).unwrap(), model.contains(!asked).unwrap(), is_derived)
        };
        let mut found: Vec<_> = models(&mut Solver::new(&program)).iter().map(describe).collect();
        found.sort();
        found
    });
    assert_eq!(
        deferred.iter().filter(|model| model.1).map(|model| &model.0).collect::<Vec<_>>(),
        ["load(a,8) load(b,9)"]
    );
    assert_eq!(deferred, plain);
}

#[test]
fn a_query_may_name_a_value() {
    let start = || {
        let [program, _] = both("#show on/2.");
        (program.atom("load(a,8)").unwrap(), Solver::new(&program), program)
    };
    let (eight, mut solver, _) = start();
    assert_eq!(solver.count(u64::MAX).unwrap(), 6);
    solver.assume(&[eight]).unwrap();
    assert_eq!(Vec::from_iter(models(&mut solver).iter().map(loads)), ["load(a,8) load(b,9)"]);

    let (eight, mut solver, _) = start();
    solver.project(Some(&[eight])).and_then(|()| solver.set("project", "true")).unwrap();
    assert_eq!(solver.count(u64::MAX).unwrap(), 2);

    let (eight, mut solver, _) = start();
    solver.add_nogood(&[eight]).unwrap();
    assert_eq!(solver.count(u64::MAX).unwrap(), 5);

    let (eight, mut solver, program) = start();
    solver.next_model().unwrap().unwrap();
    assert_eq!(solver.add_nogood(&[eight]).unwrap_err().kind(), ErrorKind::Unsupported);
    let grounding = program.inspect().unwrap();
    assert_eq!(grounding.state(eight).unwrap(), AtomState::Open);
    solver.restart();
    let number = grounding.ground_literal(eight).unwrap().unwrap();
    assert_eq!(models(&mut solver).iter().filter(|model| model.satisfies(number).unwrap()).count(), 1);

    let (eight, mut solver, _) = start();
    solver.set("enum_mode", "brave").unwrap();
    assert_eq!(models(&mut solver).pop().unwrap().contains(eight).unwrap_err().kind(), ErrorKind::Argument);
}

#[test]
fn written_programs_have_an_atom_for_each_value() {
    let [deferred, plain] = both("");
    for format in [Format::Text, Format::Aspif] {
        let mut written = Vec::new();
        deferred.write(format, &mut written).unwrap();
        assert_eq!(models_of(&read(&written), &[]).unwrap(), models_of(&plain, &[]).unwrap());
    }
    let mut exported = Vec::new();
    Solver::new(&deferred).export(&mut exported).unwrap();
    assert_eq!(models_of(&read(&exported), &[]).unwrap(), models_of(&plain, &[]).unwrap());
}

#[test]
fn additions_groups_and_steps_see_the_values() {
    let [deferred, plain] = both("#program step. :- load(b,L), L < 6.").map(|mut program| {
        let (mut solver, mut counts) = (Solver::new(&program), Vec::new());
        let mut count = |program: &Program| {
            counts.push(solver.update(program).and_then(|()| solver.count(u64::MAX)).unwrap());
        };
        count(&program);
        program.use_group(Some("light"));
        program.add_text(":- load(a,L), L > 5.").unwrap();
        count(&program);
        program.retract_group("light").unwrap();
        count(&program);
        program.use_group(None);
        program.add_text(":- load(a,3).").unwrap();
        count(&program);
        program.ground(&[]).and_then(|()| program.ground(&["step"])).unwrap();
        count(&program);
        counts
    });
    assert_eq!((deferred, plain), (vec![6, 3, 6, 5, 4], vec![6, 3, 6, 5, 4]));
}

#[test]
fn a_statement_exists_only_if_a_value_gives_it_an_instance() {
    let text = "{ p(1..4) }. t(T) :- T = #sum { 10*X,X : p(X) }. :~ p(X). [1@1,X] #show p/1.";
    for (more, priorities, is_deferred) in [
        (":~ t(15). [1@2]", 1, false),
        (":~ t(20). [1@2]", 2, true),
        (":~ t(T), T > 11, T < 19. [1@2]", 1, false),
        (":~ t(T), T > 11, T < 29. [1@2]", 2, true),
        ("low(T) :- t(T), T < 15. high :- low(T), T > 25. :~ high. [1@2]", 1, false),
        ("low(T) :- t(T), T < 15. :~ low(T), T\\7 = 6. [1@2]", 1, false),
        (":~ t(A), t(B), A < B. [1@2]", 2, false),
        (":~ t(T), T > 100. [1@2]", 1, true),
        ("odd :- t(15). #project odd/0.", 1, false),
    ] {
        let [deferred, plain] = ["deferred", "none"].map(|rewriting| with(rewriting, &format!("{text} {more}")));
        assert_eq!(treatment(&deferred).1.contains(&"deferred:1".to_owned()), is_deferred, "{more}");
        assert_eq!(Solver::new(&deferred).next_model().unwrap().unwrap().costs().len(), priorities, "{more}");
        let options = [("opt_mode", "ignore"), ("project", "true")];
        assert_eq!(models_of(&deferred, &options).unwrap(), models_of(&plain, &options).unwrap(), "{more}");
    }
}

#[test]
fn a_later_priority_is_confirmed_too() {
    let mut program =
        with("deferred", "{ p(1..4) }. odd :- T = #sum { 10*X,X : p(X) }, T > 11, T < 19. :~ p(X). [1@1,X]");
    assert_eq!(Solver::new(&program).next_model().unwrap().unwrap().costs().len(), 1);
    program.add_text(":~ odd. [1@2]").unwrap();
    assert_eq!(Solver::new(&program).next_model().unwrap().unwrap().costs().len(), 1);
}

#[test]
fn an_absolute_value_needs_no_atoms() {
    let text = "w(J,1000+J*J*J*37\\997) :- J = 1..12. 1 { on(J,1..2) } 1 :- w(J,_).
        load(M,L) :- M = 1..2, L = #sum { W,J : on(J,M), w(J,W) }. :- load(1,A), load(2,B), |A-B| > 50.";
    let gap =
        |set: u32| (1..=12).map(|job: i32| (1000 + job.pow(3) * 37 % 997) * ((set >> job & 1) as i32 * 2 - 1)).sum();
    let balanced = (0..1 << 12).filter(|set| i32::abs(gap(set << 1)) <= 50).count();
    let program = with("deferred", text);
    assert!(treatment(&program).0 < 100.0 && balanced > 0);
    assert_eq!(Solver::new(&program).count(u64::MAX).unwrap(), balanced as u64);
}

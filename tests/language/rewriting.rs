//! Rules with too many instances. `tests/differential/run.py --rewriting` forces each technique on random programs.

use myrmex::{ErrorKind, Format, Program, Solver, Stop};

use crate::{models_of, program_of};

const TOURNAMENT: &str = "1 { arc(X,Y); arc(Y,X) } 1 :- X = 1..4, Y = X+1..4.
    :- arc(X,Y), arc(Y,Z), arc(Z,X), X < Y, X < Z.";

pub fn with(rewriting: &str, text: &str) -> Program {
    let mut program = program_of(text).unwrap();
    program.set("rewriting", rewriting).unwrap();
    program
}

pub fn read(bytes: &[u8]) -> Program {
    let mut program = Program::new();
    program.add_reader("written", bytes).map(|()| program).unwrap()
}

/// After the first model: the ground rules, and what was done to which line.
pub fn treatment(program: &Program) -> (f64, Vec<String>) {
    let mut solver = Solver::new(program);
    solver.set("check", "true").unwrap();
    assert!(solver.next_model().unwrap().is_some());
    let statistics = solver.statistics();
    let is_listed = |key: &&str| {
        ["decompositions", "chains", "lazy", "counters", "deferred"]
            .iter()
            .any(|it| key.contains(&format!("{it}_from")))
    };
    let keys = statistics.iter().map(|entry| entry.0).filter(is_listed);
    (
        statistics.get("ground.rules").unwrap(),
        keys.map(|key| key.replace("_from.test.lp", "").replace("ground.", "")).collect(),
    )
}

#[test]
fn each_kind_of_large_rule_gets_its_technique_unasked() {
    for (text, technique) in [
        ("{ p(1..56,1..56) }. { q(1..56,1..56) }.\n:- p(A,B), q(B,C), p(C,D), q(D,D).", "decompositions:2"),
        ("{ in(1..150,1..40) }.\n:- in(T,C), in(U,D), T < U, C > D.", "chains:2"),
        ("e(1..56,1..56). 1 { cut(X,Y) : e(X,Y) } 1.\nkept(X,Y) :- e(X,Y), cut(U,V), (X,Y) != (U,V).", "chains:2"),
        ("{ p(1..3000) }.\nleast(M) :- M = #min { X : p(X) }.", "counters:2"),
        ("{ p(1..2001) }.\nsize(N) :- N = #count { X : p(X) }. :- size(N), N > 300.", "deferred:2"),
        ("{ p(1..2001) }.\nsize(N) :- N = #count { X : p(X) }. :- size(N), N/2 > 150.", "counters:2"),
        ("{ p(1..110) }.\nall(T) :- T = #sum { X*X\\997,X : p(X) }. :- all(T), T < 9000.", "deferred:2"),
        ("{ p(1..110) }.\nall(T) :- T = #sum { X*X\\997,X : p(X) }. :- all(T), |T| < 9000.", "deferred:2"),
        ("{ p(1..110) }.\nall(T) :- T = #sum { X*X\\997,X : p(X) }. :- all(T), T/2 < 4500.", "counters:2"),
        ("{ p(1..40,1..200) }.\nleast(K,M) :- K = 1..40, M = #min { X : p(K,X) }.", "counters:2"),
        ("{ in(1..150,1..40) }.\n:- #count { T : in(T,C), in(U,D), T < U, C > D } > 3.", "chains:2"),
        (
            "e(1..56,1..56). 1 { cut(X,Y) : e(X,Y) } 1. r(1).\nr(Y) :- r(X), e(X,Y), cut(U,V), (X,Y) != (U,V).",
            "chains:2",
        ),
        ("{ a(1..170,1..170) }.\nbad(X) :- a(X,Y), a(Y,Z), a(Z,X). :- bad(X).", "lazy:2"),
        ("{ a(1..240,1..240) }.\n:- a(X,Y), a(Y,Z), a(Z,X).", "lazy:2"),
    ] {
        let (rules, techniques) = treatment(&program_of(text).unwrap());
        assert!(rules < 400_000.0 && techniques.contains(&technique.to_owned()), "{text}: {rules}, {techniques:?}");
    }
    assert!(treatment(&program_of(TOURNAMENT).unwrap()).1.is_empty());
    assert!(treatment(&with("none", "{ p(1..600) }. least(M) :- M = #min { X : p(X) }.")).1.is_empty());
}

#[test]
fn a_forced_chain_takes_no_part_that_is_far_larger_than_its_rule() {
    let text = "{ x(1..7,1..7,1..9) }. p(1,1,2,2,3,3,4,4).
        ok(A,B,C,D,E,F,G,H) :- p(A,B,C,D,E,F,G,H), x(A,B,W), x(C,D,X), x(E,F,Y), x(G,H,Z), W+X+Y+Z = 10, W != X, Y != Z.";
    assert!(treatment(&with("chains", text)).0 < 400_000.0);
}

#[test]
fn things_in_order_find_their_places_at_once() {
    for order in ["C > D", "C < D"] {
        let text = format!(
            "1 {{ in(T,1..30) }} 1 :- T = 1..120. :- C = 1..30, #count {{ T : in(T,C) }} > 4.
            :- in(T,C), in(U,D), T < U, {order}."
        );
        let mut solver = Solver::new(&program_of(text).unwrap());
        solver.set("solve_limit", "400").unwrap();
        assert!(solver.next_model().unwrap().is_some(), "{order}");
    }
}

#[test]
fn a_minimised_total_is_proven_and_still_shown() {
    let text = "1 { use(P,1..3) } 1 :- P = 1..12. total(T) :- T = #sum { 100+P*M*M\\211,P : use(P,M) }.
        #minimize { T : total(T) }. #show total/1.";
    let least: i64 = (1..=12).map(|part| (1..=3).map(|make| 100 + part * make * make % 211).min().unwrap()).sum();
    let best = Solver::new(&with("aggregates", text)).best(&Default::default()).unwrap().model.unwrap();
    assert_eq!((best.to_string(), best.costs(), best.is_optimal()), (format!("total({least})"), &[least][..], true));
}

#[test]
fn what_reads_rules_gets_the_instances_of_a_lazy_constraint() {
    let (lazy, orders) = (with("lazy", TOURNAMENT), models_of(&with("none", TOURNAMENT), &[]).unwrap());
    assert_eq!((orders.matches('{').count(), treatment(&lazy).1), (24, vec!["lazy:2".to_owned()]));
    assert_eq!(models_of(&lazy, &[("engine", "backdoor")]).unwrap(), orders);
    for format in [Format::Text, Format::Aspif] {
        let mut written = Vec::new();
        lazy.write(format, &mut written).unwrap();
        assert_eq!(models_of(&read(&written), &[]).unwrap(), orders);
    }
    let mut exported = Vec::new();
    Solver::new(&lazy).export(&mut exported).unwrap();
    assert_eq!(models_of(&read(&exported), &[]).unwrap(), orders);
    let observed = |program: &Program| {
        let mut count = 0;
        let grounding = program.inspect().unwrap();
        grounding
            .observe(None, |_| {
                count += 1;
                Ok(())
            })
            .unwrap();
        count
    };
    assert_eq!(observed(&lazy), observed(&with("none", TOURNAMENT)));
    for option in [("sample", "true"), ("engine", "walk")] {
        let mut solver = Solver::new(&lazy);
        [option, ("check", "true")].iter().for_each(|(key, value)| solver.set(key, value).unwrap());
        assert!((0..20).all(|_| solver.next_model().unwrap().is_some()));
    }
}

#[test]
fn steps_and_groups_keep_their_constraints() {
    let mut program = with("all", "{ p(1..4) }. #program step(t). :- p(X), p(Y), X < Y, Y - X = t.");
    program.ground(&[]).unwrap();
    let mut solver = Solver::new(&program);
    let mut count = |program: &Program| solver.update(program).and_then(|()| solver.count(u64::MAX)).unwrap();
    assert_eq!(count(&program), 16);
    program.ground(&["step(1)"]).unwrap();
    assert_eq!(count(&program), 8);
    program.use_group(Some("few"));
    program.add_text(":- p(X), p(Y), X < Y.").unwrap();
    assert_eq!(count(&program), 5);
    program.retract_group("few").unwrap();
    assert_eq!(count(&program), 8);
}

#[test]
fn a_conflict_has_the_rule_as_it_is_written() {
    let program = with("all", "{ p(1..3) }. :- not p(1). :- not p(3).\n:- p(X), p(Y), X < Y.");
    let conflict = Solver::new(&program).explain().unwrap().unwrap();
    assert_eq!(conflict.rules.last().unwrap().text, ":- p(1), p(3).");
}

#[test]
fn a_limit_names_the_rule_at_fault() {
    let mut program = program_of("{ p(1..2000) }.\nq(X,Y,Z) :- p(X), p(Y), p(Z).").unwrap();
    let (sender, warnings) = std::sync::mpsc::channel();
    program.on_warning(move |warning| sender.send(warning.to_string()).unwrap());
    program.set("memory_limit", "16").unwrap();
    let error = program.ground(&[]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Stopped(Stop::Memory));
    let warning = warnings.try_recv().unwrap();
    let blamed = error.diagnostics().last().unwrap();
    assert_eq!((blamed.code, blamed.place.as_ref().unwrap().line), ("large-rule", 2));
    assert!(error.to_string().ends_with("of an estimated 8.0e9"), "{error}");
    assert!(warning.starts_with("test.lp:2:1") && warning.ends_with("of an estimated 8.0e9"), "{warning}");
}

//! No error, warning or host call comes from an instance that the body excludes, in any grounding.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use myrmex::{Node, Result, Solver, Values};

use crate::{models, program_of, warnings};

/// The simplified, the faithful and the traced one.
const GROUNDINGS: [(&str, &str); 3] = [("variant", "tuned"), ("variant", "paper"), ("repair", "true")];

/// Of the numbers `n(X)`, each lets those pass that are `good(X)`.
const FILTERS: [&str; 10] = [
    "good(X)",
    "not bad(X)",
    "not bad(X,_)",
    "#count { Y : good(Y), Y = X } > 0",
    "not 1 { bad(X) }",
    "N = #count { Y : bad(X,Y) }; N < 1",
    "#false : bad(X)",
    "pair(X,Z); #sum { 1 : good(Z) } = 1",
    "pair(X,Z); not bad(Z)",
    "Z = X..X+1; good(Y) : pair(Y,Z), Y = X; Z < X+1",
];

/// A head and more of the body, with `T` for a term over `X`.
const USES: [(&str, &str); 9] = [
    ("r(T)", "#true"),
    ("r(X)", "T > 1"),
    ("r(X,W)", "W = 1..T"),
    ("r(X)", "not bad(T)"),
    ("r(X,S)", "S = #sum { T; 1 }"),
    ("r(X)", "#count { W : n(W) } < T"),
    ("r(X)", "n(T) : good(_)"),
    ("1 { r(T) } 1", "#true"),
    ("r(T) : good(_)", "#true"),
];

#[derive(Debug, Default, PartialEq)]
struct Observed {
    shown: BTreeSet<String>,
    warnings: usize,
    /// The arguments of `@f`, which is the identity.
    calls: BTreeSet<i64>,
}

fn observe(text: &str, (key, value): (&str, &str)) -> Result<Observed> {
    let (mut program, observed) = (program_of(text)?, Arc::new(Mutex::new(Observed::default())));
    let (called, warned) = (observed.clone(), observed.clone());
    program.define_function(Some("f"), move |call| {
        let &[Node::Integer(argument)] = call.arguments else { return Err("it takes an integer".into()) };
        called.lock().unwrap().calls.insert(argument);
        Ok(Values::of(call.arguments)?)
    })?;
    let mut solver = Solver::new(&program);
    solver.set(key, value)?;
    solver.on_warning(move |_, _| warned.lock().unwrap().warnings += 1);
    let shown = solver.next_model()?.iter().flat_map(|model| model.terms()).map(|term| term.to_string()).collect();
    Ok(Observed { shown, ..std::mem::take(&mut observed.lock().unwrap()) })
}

fn text_of(good: &str, bad: &str, rule: &str) -> String {
    let facts = format!("good({good}). bad({bad}). bad(({bad}),(1;2)). n({good};{bad}). pair(X,X) :- n(X).");
    format!("{facts} {rule} #show. #show r(X) : r(X). #show r(X,Y) : r(X,Y). #defined r/1. #defined r/2.")
}

/// Each use of `term` behind each filter, which stands first and last in turns.
fn rules(term: &str) -> impl Iterator<Item = (String, String)> {
    let pairs = USES.into_iter().flat_map(|usage| FILTERS.map(|filter| (usage, filter)));
    pairs.zip([true, false, false].into_iter().cycle()).map(move |(((head, body), filter), is_first)| {
        let (head, body) = (head.replace('T', term), body.replace('T', term));
        let filtered = if is_first { format!("{filter}; n(X); {body}") } else { format!("{body}; n(X); {filter}") };
        (format!("{head} :- {filtered}."), format!("{head} :- good(X); {body}."))
    })
}

#[test]
fn an_excluded_instance_has_no_effect() {
    for (rule, plain) in ["(6/X)", "(2**X)", "@f(X)"].into_iter().flat_map(rules) {
        let wanted = observe(&text_of("1..3", "0;70", &plain), GROUNDINGS[0]).unwrap();
        assert!(wanted.warnings == 0 && wanted.calls.iter().all(|argument| (1..=3).contains(argument)), "{plain}");
        for grounding in GROUNDINGS {
            let found = observe(&text_of("1..3", "0;70", &rule), grounding);
            assert_eq!(found.as_ref().ok(), Some(&wanted), "{rule} {grounding:?} {found:?}");
        }
    }
}

#[test]
fn an_instance_that_is_not_excluded_has_its_effect() {
    for (((undefined, _), (overflowing, _)), grounding) in
        rules("(6/X)").zip(rules("(2**X)")).zip(GROUNDINGS.into_iter().cycle())
    {
        assert_eq!(observe(&text_of("0..3", "70", &undefined), grounding).unwrap().warnings, 1, "{undefined}");
        let error = observe(&text_of("1;70", "0;71", &overflowing), grounding).unwrap_err();
        assert!(error.to_string().contains("`2**70` does not fit"), "{overflowing} {error}");
    }
}

#[test]
fn effects_wait_for_one_another_and_for_constants() {
    for (text, shown, warnings, calls) in [
        ("level(0..70). r(2**L) :- level(L), #count { K : level(K), K < L } < 3.", "r(1) r(2) r(4)", 0, &[][..]),
        ("n(0..3). r(6/X) :- n(X), #count { Y : n(Y), Y < X } > 0.", "r(2) r(3) r(6)", 0, &[]),
        ("n(0..3). r(@f(X)) :- n(X), #count { Y : n(Y), Y < X } >= 3.", "r(3)", 0, &[3]),
        ("#const k = 70. r(2**k) :- k < 60. r(6/(k-70)) :- #count { 1 } > 1. r(1).", "r(1)", 0, &[]),
        ("n(1;70). r(X) :- n(X), 2**X > 0, 6/(X-70) < 1.", "r(1)", 1, &[]),
        ("n(0;1). r(@f(X)) :- n(X), 6/X > 0.", "r(1)", 1, &[1]),
        ("n(1;70). r(X) :- n(X), 2**X > 0, @f(X) < 9.", "r(1)", 0, &[1, 70]),
        ("n(0;1). r((1/X,2/X)) :- n(X).", "r((1,2))", 1, &[]),
        ("n(1;70). r(X) :- n(X), #sum { 2**X } > 0, #sum { a; X } < 9.", "r(1)", 1, &[]),
        ("n(1;62). r(X) :- n(X), #sum { 2**X,(a;b) } > 0, #count { Y : Y = 1..X } < 9.", "r(1)", 0, &[]),
        (
            "n(0;1). z(0). r(1). r(2) :- #count { @f(X) : n(X), not z(X), r(X+(0;1)) } > 0. r(X) :- r(X), n(X).",
            "r(1) r(2)",
            0,
            &[1],
        ),
        ("last(@f(2)). r(0). r(T+1) :- r(T), not last(T).", "r(0) r(1) r(2)", 0, &[2]),
    ] {
        for grounding in GROUNDINGS {
            let found = observe(&format!("{text} #show r/1."), grounding).unwrap();
            let (shown, calls) = (shown.split(' ').map(Into::into).collect(), calls.iter().copied().collect());
            assert_eq!(found, Observed { shown, warnings, calls }, "{text} {grounding:?}");
        }
    }
}

#[test]
fn an_overflow_is_not_lost_behind_an_excluded_instance() {
    for text in [
        "n(70). m(1..9). r(2**X) :- n(X), m(Y), #count { Z : m(Z), Z < Y } > 7.",
        "n(70). m(1..9). r(Y) :- n(X), 2**X > 0, m(Y), not m(Y+1).",
        "n(70). r(2**X,3**X) :- n(X).",
        "r :- 2**70 > 5.",
        "r(X) :- 0 < X < 2**70.",
        "r(1). r(2**(X*70)) :- r(X), #count { Y : r(Y) } > 0.",
    ] {
        for grounding in GROUNDINGS {
            assert_eq!(observe(text, grounding).unwrap_err().diagnostics()[0].code, "overflow", "{text}");
        }
    }
    assert_eq!((models("r(X) :- 0 < X < 1/0."), warnings("r(X) :- 0 < X < 1/0.").len()), ("{}".into(), 1));
}

/// The faithful grounding takes no atom for a fact that rests on `not`. A repair may drop such a rule, and then needs
/// the values of the instances that it has excluded.
#[test]
fn only_a_repair_looks_behind_a_rule_that_it_may_drop() {
    let text = "n(0;1). z(0). ok(X) :- n(X), not z(X). no(X) :- n(X), not ok(X). r(6/X) :- ok(X).
        r(@f(X)) :- n(X), not no(X). #show r/1.";
    for (grounding, calls) in GROUNDINGS.into_iter().zip([&[1][..], &[1], &[0, 1]]) {
        let found = observe(text, grounding).unwrap();
        assert_eq!((found.warnings, Vec::from_iter(found.calls)), (0, calls.into()), "{grounding:?}");
    }
}

#[test]
fn a_derivation_and_a_check_need_no_excluded_instance() {
    let text = "n(1;70). small(1). big(X) :- n(X), not small(X). r(2**X) :- n(X), not big(X).";
    let program = program_of(text).unwrap();
    let atoms = ["r(2)", "n(1)", "n(70)", "small(1)", "big(70)"].map(|atom| program.atom(atom).unwrap());
    let mut solver = Solver::new(&program);
    let model = solver.next_model().unwrap().unwrap();
    assert_eq!(solver.why(&model, atoms[0]).unwrap().unwrap().reasons[0].atom, "r(2)");
    assert!(matches!(solver.check(&atoms).unwrap().unwrap(), myrmex::Verdict::Stable));
}

/// Tested last, each would take 300 times 200 tries.
#[test]
fn an_aggregate_or_a_condition_filters_as_soon_as_its_variables_allow() {
    for filter in [
        "#count { P : crew(J,P) } >= 2",
        "not #count { P : crew(J,P) } < 2; T != J-7",
        "N = #count { P : crew(J,P) }; N*2 >= 4",
        "kind(K); #count { P : crew(J,P), K < 2 } >= 2",
        "crew(J,P) : crew(7,P)",
    ] {
        let text = format!("job(1..300). kind(1..2). crew(7,(a;b)).\nslot(at(J,T)) :- T = 1..200; job(J); {filter}.");
        let mut solver = Solver::new(&program_of(text).unwrap());
        solver.next_model().unwrap();
        let figure = |name: &str| solver.statistics().get(&format!("ground.{name}_from.test.lp:2")).unwrap();
        assert!(figure("instances") == 200.0 && figure("tries") < 3000.0, "{filter}: {}", figure("tries"));
    }
}

//! Integer constraints: what random programs do not reach. `tests/differential/integers.py` has the rest.

use myrmex::{ErrorKind, ExternalValue, Model, Node, Program, Solver, Stop, Target, Verdict};

use crate::{drain, program_of, solver_with, sorted};

fn values(model: &Model) -> String {
    model.assignment().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(" ")
}

fn assignments(solver: &mut Solver) -> Vec<String> {
    solver.set("check", "true").unwrap();
    sorted(drain(solver).iter().map(values))
}

fn of_text(text: &str) -> Vec<String> {
    assignments(&mut Solver::new(&program_of(text)))
}

fn best(text: &str) -> String {
    values(&solver_with(&program_of(text), &[("check", "true")]).best(&Target::default()).unwrap().model.unwrap())
}

#[test]
fn names_are_terms_with_their_arithmetic_done() {
    let text = r#"&dom { 1 } = f(1+2,-a,(b,"c d")). &sum { f(3,-a,(b,"c d")); 1 } = "e". &sum { -"e" } = (g,)."#;
    assert_eq!(of_text(text), [r#""e"=2 (g,)=-2 f(3,-a,(b,"c d"))=1"#]);
}

#[test]
fn elements_are_a_multiset_and_heads_are_apart_from_bodies() {
    assert_eq!(of_text("p(1..2). &dom { 0..9 } = x. &sum { x; x : p(X) } = 9."), ["x=3"]);
    let program = program_of("{ a }. &dom { 0..1 } = x. &sum { x } > 0 :- a. b :- &sum { x } > 0.");
    assert_eq!(crate::answers(&program, &[]), ["", "a b", "b"]);
}

#[test]
fn differences_alone_have_the_least_assignment_of_what_applies() {
    assert_eq!(of_text("&diff { x - 0 } <= -3. &diff { y - w } <= -2."), ["w=2 x=-3 y=0"]);
    assert_eq!(of_text("{ a }. &diff { x - y } <= -3 :- a."), ["", "x=0 y=3"]);
    assert_eq!(of_text("&diff { x - 0 } <= -3. &diff { y - x } <= 5."), ["x=-3 y=-3"]);
}

#[test]
fn an_option_says_which_assignments_are_models() {
    let mut program = program_of("&diff { 0 - x } <= 0. &diff { x - 0 } <= 2.");
    program.set("integer_models", "assignments").unwrap();
    assert_eq!(assignments(&mut Solver::new(&program)), ["x=0", "x=1", "x=2"]);
    let mut program = program_of("{ a }. &dom { 1..50 } = x.");
    program.set("integer_models", "stable").unwrap();
    assert_eq!(Solver::new(&program).count(u64::MAX).unwrap(), 2);
}

#[test]
fn show_selects_variables_and_all_can_be_asked_for() {
    let text = "{ a }. &dom { 1 } = f(X) :- X = 1..2. &dom { 2 } = x. &dom { 3 } = y. &show { f/1; x : a; nothing }.";
    assert_eq!(of_text(text), ["f(1)=1 f(2)=1", "x=2 f(1)=1 f(2)=1"]);
    let model = Solver::new(&program_of(text)).next_model().unwrap().unwrap();
    let value = |name| model.value(&[Node::function(name, 0)]).unwrap();
    assert_eq!((value("y"), value("nothing"), value("a")), (Some(3), None, None));
}

#[test]
fn values_have_64_bits_without_a_domain_too() {
    assert_eq!(
        of_text("&diff { 0 - x } <= -5000000000. &diff { x - y } <= -5000000000."),
        ["x=5000000000 y=10000000000"]
    );
    assert_eq!(of_text("&sum { 1000000 * x } = y. &sum { 1000 * y } = z. &dom { 999999 } = x.").len(), 1);
    assert_eq!(
        best("&dom { 0..1000000 } = x. { a }. &sum { 1000000 * x } = y :- a. :- not a. &maximize { y }."),
        "x=1000000 y=1000000000000"
    );
    assert_eq!(
        best("&dom { 0..1000000000 } = x. &nsum { x * x } <= 10000000000000000. &maximize { x }."),
        "x=100000000"
    );
    assert_eq!(of_text("&sum { x } < y. &sum { y } < x."), [""; 0]);
}

#[test]
fn a_wrong_atom_is_an_error_with_its_place() {
    for (atom, kind, cause) in [
        ("&sum { x * y } = 1", ErrorKind::Semantic, "not linear"),
        ("&nsum { x / 2 } = 1", ErrorKind::Semantic, "take only numbers"),
        ("&distinct { x * y; z }", ErrorKind::Semantic, "not linear"),
        ("&sum { x; 1 / 0 } = 1", ErrorKind::Semantic, "divides by zero"),
        ("&sum { x, y } = 1", ErrorKind::Semantic, "is one term"),
        ("&sum { [x] } = 1", ErrorKind::Semantic, "neither a number"),
        ("&sum { x }", ErrorKind::Semantic, "needs a comparison"),
        ("&diff { 2 * x - y } <= 1", ErrorKind::Semantic, "difference of two"),
        ("&diff { x + y } <= 1", ErrorKind::Semantic, "difference of two"),
        ("&diff { x - 0 } <= \"1.5\"", ErrorKind::Semantic, "only integers"),
        ("&dom { 1..y } = x", ErrorKind::Semantic, "nor a range"),
        ("&dom { 1..2 }", ErrorKind::Semantic, "needs `=`"),
        ("&disjoint { x }", ErrorKind::Semantic, "is not `start@length`"),
        ("&cumulative { x@1 } <= 2", ErrorKind::Semantic, "is not `start@length@amount`"),
        ("&cumulative { x@1@(-1) } <= 2", ErrorKind::Semantic, "negative amount"),
        ("&show { x + 1 }", ErrorKind::Semantic, "neither a variable"),
        ("&sum { 2 ** 64 } = x", ErrorKind::Overflow, "64-bit"),
        ("&sum { 9223372036854775807 * x; x } = 1", ErrorKind::Overflow, "64-bit"),
        ("&dom { 0..9223372036854775807 } = x", ErrorKind::Overflow, "can overflow"),
        ("&nsum { x * x * x } > 0", ErrorKind::Overflow, "can overflow"),
        ("&minimize { 5000000000 * x }", ErrorKind::Overflow, "can overflow"),
    ] {
        let error = Solver::new(&program_of(&format!("a.\n{atom}."))).next_model().unwrap_err();
        let line = error.diagnostics()[0].place.as_ref().map(|place| place.line);
        assert!(error.kind() == kind && error.to_string().contains(cause) && line == Some(2), "{atom}: {error}");
    }
}

#[test]
fn deep_terms_need_no_stack() {
    let text = format!("&dom {{ 0..9 }} = x. &nsum {{ x * x{} }} = 100004.", " + 1".repeat(100_000));
    assert_eq!(of_text(&text), ["x=2"]);
}

#[test]
fn steps_groups_and_assumptions_change_the_values() {
    let mut program = program_of(
        "&dom { 0..3 } = x(0). #external tight. &sum { x(0) } < 1 :- tight.
         #program step(t). &sum { x(t-1); 1 } = x(t).",
    );
    program.ground(&[]).unwrap();
    let mut solver = Solver::new(&program);
    assert_eq!(assignments(&mut solver).len(), 4);
    program.ground(&["step(1)"]).unwrap();
    program.add_text("&sum { x(1) * x(0) } > 0.").unwrap();
    assert_eq!(program.ground(&[]).unwrap_err().kind(), ErrorKind::Semantic);
    program.revert();
    program.use_group(Some("late"));
    program.add_text("&sum { x(1) } > 3.").unwrap();
    program.use_group(None);
    solver.update(&program).unwrap();
    assert_eq!(assignments(&mut solver), ["x(0)=3 x(1)=4"]);
    program.retract_group("late").unwrap();
    solver.update(&program).unwrap();
    assert_eq!(assignments(&mut solver).len(), 4);
    solver.set_external(program.atom("tight").unwrap(), ExternalValue::True).unwrap();
    assert_eq!(assignments(&mut solver), ["x(0)=0 x(1)=1"]);
}

#[test]
fn a_core_has_the_assumptions_that_the_integers_refute() {
    let program = program_of("{ a; b; c }. &dom { 0..9 } = x. &sum { x } > 5 :- a. &sum { x } < 3 :- c.");
    let (mut solver, atoms) = (Solver::new(&program), ["a", "b", "c"].map(|name| program.atom(name).unwrap()));
    solver.assume(&atoms).unwrap();
    assert!(solver.next_model().unwrap().is_none());
    assert_eq!(solver.failed_assumptions().unwrap(), [atoms[0], atoms[2]]);
    solver.assume(&atoms[..2]).unwrap();
    assert_eq!(assignments(&mut solver), ["x=6", "x=7", "x=8", "x=9"]);
}

#[test]
fn diagnosis_names_the_lines_of_constraints() {
    let program = program_of("&dom { 1..9 } = x.\n&nsum { x * x * x } <= y.\n&dom { -5..0 } = y.\n&sum { y } < 99.");
    let conflict = Solver::new(&program).explain().unwrap().unwrap();
    assert_eq!(conflict.rules.iter().map(|rule| rule.place.as_ref().unwrap().line).collect::<Vec<_>>(), [1, 2, 3]);

    // No square is 3 more than twice another, which only a search of all values shows.
    let program = program_of("&dom { 1..9 } = x. &dom { 1..9 } = y. &nsum { x * x } = 2 * y * y + 3.");
    let conflict = Solver::new(&program).explain().unwrap().unwrap();
    assert!(!conflict.is_minimal && conflict.rules.iter().any(|rule| rule.text.contains("&dom")));

    let program =
        program_of("{ a; b }. &dom { 0..9 } = x. &minimize { x }.\n&sum { x } > 4 :- a.\n&sum { x } < 0 :- b.");
    let check = |atom| Solver::new(&program).check(&[program.atom(atom).unwrap()]).unwrap().unwrap();
    assert!(matches!(check("a"), Verdict::Beaten(model) if model.costs()[0] < 5 && values(&model).starts_with("x=")));
    assert!(matches!(check("b"), Verdict::Violated(rule) if rule.text.contains("&")));
}

#[test]
fn what_cannot_honour_integers_refuses() {
    let mut program = program_of("{ a }. &dom { 1..2 } = x.");
    for option in [("sample", "true"), ("engine", "walk"), ("engine", "aco"), ("engine", "mfc"), ("engine", "backdoor")]
    {
        let error = solver_with(&program, &[option]).next_model().unwrap_err();
        assert!(error.to_string().contains("integer constraints"), "{error}");
    }
    program.set("minimize_variable", "y").unwrap();
    assert!(Solver::new(&program).next_model().unwrap_err().to_string().contains("names `y`"));
    assert_eq!(Program::new().set("minimize_variable", "f(").unwrap_err().kind(), ErrorKind::Option);
}

#[test]
fn a_cancel_stops_a_search_over_integers() {
    let text = "&dom { 1..1000000000 } = x(I) :- I = 1..2. &nsum { x(1) * x(1) } = 2 * x(2) * x(2).";
    let (mut solver, mut polls) = (Solver::new(&program_of(text)), 0);
    solver.on_poll(move |_| {
        polls += 1;
        polls < 5
    });
    assert!(solver.next_model().unwrap().is_none());
    assert_eq!(solver.stop_reason(), Some(Stop::Callback));
}

/// Without its `&dom`, a variable's bound moves in very many steps, which an explanation must not walk again and again.
#[test]
fn a_conflict_among_products_is_explained() {
    let text = "&dom { 1..6 } = y. &dom { -1..0 } = x. { a; b; c }.
        &disjoint { x@0; 1@1; x@y : not c; x@3 } :- c.
        :- not &nsum { x*y; y; (y-3)*(y*x) : b, c } = -2.
        &sum { -2*x : c } != y :- not b.
        &distinct { -1; x; x : b } :- not b.
        :- &sum { y : b; y } >= y, c.
        &sum { y : not c; -3*x : b; -y-y } != x :- not a, b.
        &diff { x - y } <= -2 :- not a.";
    let conflict = Solver::new(&program_of(text)).explain().unwrap().unwrap();
    assert!(conflict.rules.iter().any(|rule| rule.text.contains("&nsum")), "{conflict:?}");
}

//! Deep terms and long rules on a small stack, and groundings that only a limit ends.

use myrmex::{ErrorKind, Node, Program, Solver, Stop};

use crate::{error, models, models_of, program_of, warnings};

const DEPTH: usize = 100_000;

fn on_a_small_stack(text: String, wanted: &'static str) {
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(move || models(text));
    assert_eq!(thread.unwrap().join().unwrap(), wanted);
}

fn nested(innermost: &str) -> String {
    format!("{}{innermost}{}", "f(".repeat(DEPTH), ")".repeat(DEPTH))
}

#[test]
fn terms_may_be_deep() {
    let (ground, pattern, anonymous) = (nested("n"), nested("X"), nested("_"));
    on_a_small_stack(format!("#const n = 7. p({ground}). q(X) :- p({pattern}). #show q/1."), "{q(7)}");
    on_a_small_stack(format!("p({ground}). q(X) :- p(Y), Y = {pattern}, p({anonymous}). #show q/1."), "{q(n)}");
    on_a_small_stack(format!("p({}). q :- p(X), p(Y), X < Y. #show q/0.", nested("1;2")), "{q}");
    on_a_small_stack(format!("p(X) :- 0 = {}X{}.", "(".repeat(DEPTH), "+1)".repeat(DEPTH)), "{p(-100000)}");
    let derived = format!("p(0,n). p(N+1,f(X)) :- p(N,X), N < {DEPTH}. q(N) :- p(N,{ground}). #show q/1.");
    on_a_small_stack(derived, "{q(100000)}");
}

#[test]
fn pools_may_be_deep_and_intervals_and_calls_are_refused_at_their_limit() {
    let deep = |open: &str, innermost: &str, close: &str, depth: usize| {
        format!("p({}{innermost}{}).", open.repeat(depth), close.repeat(depth))
    };
    on_a_small_stack(deep("(a;", "b", ")", DEPTH), "{p(a) p(b)}");
    on_a_small_stack(deep("(", "b", ";a)", DEPTH), "{p(a) p(b)}");
    on_a_small_stack(deep("f(a,", "(1;2)", ")", DEPTH) + "#show. #show N : N = #count{ X : p(X) }.", "{2}");
    on_a_small_stack(deep("(1..", "1", ")", 1000), "{p(1)}");
    assert_eq!(models("p(((1;2);f(3;(4;5));((6;7)))). #show. #show X : p(X)."), "{1 2 6 7 f(3) f(4) f(5)}");
    for open in ["(1..", "@id(", "f(a;", "f(1..1,"] {
        for depth in [1001, DEPTH] {
            let error = error(deep(open, "1", ")", depth));
            assert!(error.kind() == ErrorKind::Overflow && error.to_string().contains("up to 1000"), "{open}");
        }
    }
}

#[test]
fn the_nodes_of_edges_count_as_memory() {
    for (edge, fits) in [("(1,0)", true), ("(X,-X)", false)] {
        let mut program = program_of(format!("{{ p(1..2) }}. #edge {edge} : X = 1..200000, p(X\\2+1).")).unwrap();
        // The edges alone take 2.3 MiB.
        program.set("memory_limit", "4").unwrap();
        let stop = program.inspect().err().map(|error| error.kind());
        assert_eq!(stop, (!fits).then_some(ErrorKind::Stopped(Stop::Memory)), "{edge}");
    }
}

#[test]
fn deep_terms_are_printed_copied_and_found() {
    let work = || {
        let mut program = program_of(format!("p(0,n). p(N+1,f(X)) :- p(N,X), N < {DEPTH}. #show q/1.")).unwrap();
        program.add_text(&format!("q(X) :- p({DEPTH},X).")).unwrap();
        let (copy, wanted) = (program.clone(), format!("q({})", nested("n")));
        let model = Solver::new(&copy).next_model().unwrap().unwrap();
        let term = model.terms().next().unwrap();
        assert!(term.to_string() == wanted);
        let nodes: Vec<Node> = term.nodes().collect();
        assert_eq!(nodes.len(), DEPTH + 2);
        assert!(model.contains(copy.atom_from_nodes(&nodes).unwrap()).unwrap());
        assert!(model.contains(copy.atom(&wanted).unwrap()).unwrap());
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_term_of_exponential_size_can_be_used_but_not_shown() {
    let text = "p(0,n). p(N+1,f(X,X)) :- p(N,X), N < 100.";
    assert_eq!(models(format!("{text} q :- p(99,X), p(100,Y), X < Y. #show q/0.")), "{q}");
    assert_eq!(warnings(format!("{text} q(X+1) :- p(100,X). #show.")).len(), 1);
    assert_eq!(error(text).kind(), ErrorKind::Overflow);
}

#[test]
fn a_text_that_passes_the_memory_limit_leaves_room_for_another() {
    let mut program = program_of("p(old,1).").unwrap();
    program.set("memory_limit", "2").unwrap();
    let text: String = (0..50_000).map(|number| format!("p(c{number},{number}).")).collect();
    assert_eq!(program.add_text(&text).unwrap_err().kind(), ErrorKind::Stopped(Stop::Memory));
    let text: String = (0..3000).map(|number| format!("p(c{number},1).")).collect();
    program.add_text(&(text + "p(old,1). n(N) :- N = #count{ X : p(X,_) }. #show n/1.")).unwrap();
    assert_eq!(models_of(&program, &[]).unwrap(), "{n(3001)}");
}

#[test]
fn rules_may_be_long() {
    let listing = |count: usize, separator: &str, item: fn(usize) -> String| {
        (0..count).map(item).collect::<Vec<_>>().join(separator)
    };
    let lookups = listing(20_000, ", ", |number| format!("p(X+{number})"));
    on_a_small_stack(format!("p(0..19999). q(X) :- X = 0..1, {lookups}. #show q/1."), "{q(0)}");
    let path = listing(500, ", ", |number| format!("e(X{number},X{})", number + 1));
    on_a_small_stack(format!("e(X,X+1) :- X = 1..500. q(X0) :- {path}. #show q/1."), "{q(1)}");
    let extreme = "{on}. p(1..9000) :- on. q(1) :- #max{ X : p(X) } > 2. q(2) :- #min{ X : p(X) } > 8999. #show q/1.";
    on_a_small_stack(extreme.into(), "{q(1)} {q(2)}");
    let pool = listing(20_000, ";", |number| number.to_string());
    on_a_small_stack(format!("p({pool}). q(N) :- N = #count{{ X : p(X) }}. #show q/1."), "{q(20000)}");
}

/// One round for each rule would take billions of steps.
#[test]
fn a_long_chain_of_ground_rules_is_followed_in_one_pass() {
    let chain: String = (0..DEPTH).rev().map(|number| format!("p({}) :- p({number}).\n", number + 1)).collect();
    on_a_small_stack(chain + "p(0). q(N) :- N = #count{ X : p(X) }. #show q/1.", "{q(100001)}");
}

#[test]
fn a_program_may_come_in_many_pieces() {
    let mut program = Program::new();
    (0..5000).for_each(|number| program.add_text(&format!("p({number}). q(X) :- p(X), X = {number}.")).unwrap());
    program.add_text("n(N) :- N = #count{ X : q(X) }. #show n/1.").unwrap();
    assert_eq!(models_of(&program, &[]).unwrap(), "{n(5000)}");
}

#[test]
fn endless_groundings_stop_at_a_limit() {
    let pools = format!("p({}).", ["(1;2)"; 60].join(","));
    for text in [
        "p(0). p(X+1) :- p(X).",
        "p(a). p(f(X)) :- p(X).",
        "p(1..1000000000000).",
        "{p}. a :- 5 < #count{ X : X = 1..1000000000000, p }.",
        "{p(1..60)}. s(S/2) :- S = #sum{ 3**(X/2)+X : p(X) }.",
        "{p}. #minimize{ X : X = 1..1000000000000, p }.",
        "{p}. q(X) : X = 1..1000000000000, p.",
        "{p}. q :- X > 0 : X = -1000000000000..0, p.",
        "{p(1..3000)}. q(X,Y,Z,W) :- p(X), p(Y), p(Z), p(W).",
    ] {
        for (key, value, stop) in [("memory_limit", "4", Stop::Memory), ("time_limit", "0.02", Stop::Time)] {
            for threads in ["1", "3"] {
                let mut solver = Solver::new(&program_of(text).unwrap());
                solver.set(key, value).unwrap();
                solver.set("threads", threads).unwrap();
                assert!(solver.next_model().unwrap().is_none());
                assert_eq!(solver.stop_reason(), Some(stop), "{text}");
            }
        }
    }
    let mut program = Program::new();
    program.set("memory_limit", "4").unwrap();
    assert_eq!(program.add_text(&pools).unwrap_err().kind(), ErrorKind::Stopped(Stop::Memory));
}

#[test]
fn a_long_recursion_through_ground_aggregates_reaches_its_end() {
    let steps = (0..3000).map(|step| format!("p({step}) :- 1 {{ p({}); q({step}) }}.\n", step + 1));
    assert_eq!(models(steps.collect::<String>() + "{ p(3000) }. #show. #show end : p(0)."), "{end} {}");
}

//! The examples of the lecture on the language (Gomez Alvarez, after Schaub), with the models that it gives.

use myrmex::Solver;

use crate::{models, models_of, program_of};

fn with_all_literals(text: &str) -> String {
    models_of(&program_of(text).unwrap(), &[("contradiction", "all_literals")]).unwrap()
}

#[test]
fn conditional_literals_expand_by_their_context() {
    let rule = "p(1..3). q(2). r(X) : p(X), not q(X) :- r(X) : p(X), not q(X); 1 { r(X) : p(X), not q(X) }.";
    let instance = "r(1); r(3) :- r(1), r(3), 1 { r(1); r(3) }.";
    for context in ["", "{r(1..3)}.", "r(1) :- r(3). r(3) :- r(1). {r(1)}."] {
        assert_eq!(models(format!("{rule} {context} #show r/1.")), models(format!("{instance} {context}")));
    }
}

#[test]
fn price_matters_more_than_capacity() {
    let text = "1 { hd(1..4) } 1.
        #maximize { 250@1:hd(1); 500@1:hd(2); 750@1:hd(3); 1000@1:hd(4) }.
        #minimize { 30@2:hd(1); 40@2:hd(2); 60@2:hd(3); 80@2:hd(4) }.";
    let mut solver = Solver::new(&program_of(text).unwrap());
    let best = std::iter::from_fn(|| solver.next_model().unwrap()).last().unwrap();
    assert_eq!((best.to_string().as_str(), best.costs()), ("hd(1)", &[30, -250][..]));
}

#[test]
fn a_contradiction_rules_a_model_out() {
    let text = "a :- not b. b :- not a. c :- b. -c :- b.";
    assert_eq!([models(text), with_all_literals(text)], ["{a}"; 2]);
}

#[test]
fn train_spotting() {
    for (text, consistent, all_literals) in [
        ("cross :- not train.", "{cross}", "{cross}"),
        ("cross :- -train.", "{}", "{}"),
        ("cross :- -train. -train.", "{-train cross}", "{-train cross}"),
        ("cross :- -train. -train. -cross.", "none", "{-cross -train cross train}"),
        ("cross :- -train. -train :- not train.", "{-train cross}", "{-train cross}"),
        ("cross :- -train. -train :- not train. -cross.", "none", "none"),
    ] {
        assert_eq!([models(text), with_all_literals(text)], [consistent, all_literals], "{text}");
    }
}

#[test]
fn disjunctive_programs() {
    for (text, wanted) in [
        ("a. b; c :- a.", "{a b} {a c}"),
        ("a; b; c.", "{a} {b} {c}"),
        ("a; b; c. :- a.", "{b} {c}"),
        ("a; b; c. :- a. b :- c. c :- b.", "{b c}"),
        ("a; b :- c. b :- not a, not c. a; c :- not b.", "{a} {b}"),
        ("a(1,2). b(X); c(Y) :- a(X,Y), not c(Y).", "{a(1,2) b(1)}"),
    ] {
        assert_eq!(models(text), wanted, "{text}");
    }
}

#[test]
fn graph_colouring_reloaded() {
    let graph = "node(1..6).
        edge(1,(2;3;4)). edge(2,(4;5;6)). edge(3,(1;4;5)). edge(4,(1;2)). edge(5,(3;4;6)). edge(6,(2;3;5)).
        :- edge(X,Y), color(X,C), color(Y,C). #show color/2.";
    let listed = models(format!("{graph} color(X,r); color(X,b); color(X,g) :- node(X)."));
    let conditional = models(format!("{graph} col(r). col(b). col(g). color(X,C) : col(C) :- node(X)."));
    assert_eq!(listed.matches('{').count(), 6);
    assert!(listed.contains("{color(1,b) color(2,g) color(3,g) color(4,r) color(5,b) color(6,r)}"));
    assert_eq!(conditional, listed);
}

//! The flags that say which models come first, or come at all: minimal ones, the domain heuristic, random decisions.

use std::collections::BTreeSet;

use crate::run;

const COVERS: &str = "{ g(1..3) }. :- not g(1), not g(2). :- not g(2), not g(3).";

/// The printed models, sorted within and among themselves.
fn models(flags: &str, program: &str) -> Vec<String> {
    let run = run(&format!("--outf=2 {flags}"), program);
    assert_eq!(run.errors, "", "{flags}");
    let text = |witness: &serde_json::Value| {
        let terms: BTreeSet<_> = witness["Value"].as_array().unwrap().iter().filter_map(|term| term.as_str()).collect();
        Vec::from_iter(terms).join(" ")
    };
    let mut models: Vec<_> = run.witnesses().iter().map(text).collect();
    models.sort();
    models
}

#[test]
fn dom_mod_makes_the_first_model_maximal() {
    let program = "{ g(1..4) }. :- g(2). :- g(1), not g(4).";
    for flags in ["--heuristic=Domain --dom-mod=true,show", "--heu=domain,92 --dom=3,16"] {
        assert_eq!(models(flags, program), ["g(1) g(3) g(4)"]);
    }
    assert!(run("--dom-mod=true,show", program).errors.contains("has no effect"));
}

#[test]
fn only_minimal_or_maximal_models_come() {
    for flags in
        ["--heuristic=Domain --enum-mode=domRec --dom-mod=false,show", "--heu=Domain -edomrec --dom=5,16", "-e minimal"]
    {
        assert_eq!(models(&format!("0 {flags}"), COVERS), ["g(1) g(3)", "g(2)"]);
        assert_eq!(run(&format!("0 -q --outf=2 {flags}"), COVERS).json()["Models"]["Number"], 2);
    }
    assert_eq!(models("0 -e maximal", COVERS), ["g(1) g(2) g(3)"]);
}

#[test]
fn under_costs_the_number_counts_minimal_ones_of_the_optimal_models() {
    let program = format!("{COVERS} {{ x(1..5) }}. #show g/1. :~ not x(X), X = 1..5. [1,X]");
    assert_eq!(models("2 -e minimal --quiet=1", &program), ["g(1) g(3)", "g(2)"]);
}

#[test]
fn random_decisions_vary_with_the_seed_and_repeat_under_one() {
    let draw = |seed| models(&format!("--sign-def=rnd --rand-freq=1 --seed={seed}"), "{ lamp(1..12) }.");
    assert_eq!((1..=8).map(draw).collect::<BTreeSet<_>>().len(), 8);
    assert_eq!(draw(3), draw(3));
    let of_pairs = |seed| models(&format!("--rand-freq=1 --seed={seed}"), "on(X); off(X) :- X = 1..20.");
    assert_eq!((1..=8).map(of_pairs).collect::<BTreeSet<_>>().len(), 8);
    assert_eq!(models("--sign-def=pos --rand-freq=1", "{ a; b; c; d }."), ["a b c d"]);
    assert_eq!(models("--sign-def=pos --no-rand-freq", "{ a; b }."), ["a b"]);
    assert_eq!(models("--sign-def=neg --rand-freq=no", "{ a; b }."), [""]);
}

#[test]
fn dom_mod_picks_nothing_from_an_ignored_objective() {
    let program = "{ a; b; c }. :- not a, not b. #minimize { 1,a : a; 1,b : b }. #show c/0.";
    let flags = "0 --heuristic=Domain -e domRec --opt-mode=ignore --dom-mod=true,opt";
    let alone = run(&format!("{flags} --outf=2"), program);
    assert!(alone.witnesses().len() == 6 && alone.errors.contains("no domain atoms"), "{}", alone.out);
    assert_eq!(models(&format!("{flags},show"), program), ["c"]);
}

//! What the ground program looks like, where models alone cannot tell.

use super::{Input, Settings, Source, Sources};
use crate::ground::{Lit, RuleId};
use crate::runtime::Limits;

/// The rules, each after its line, with `_` for an atom without a name and `*` after an auxiliary rule.
fn rules(text: &str, faithful: bool) -> Vec<String> {
    let (mut source, limits) = (Source::default(), &mut Limits::default());
    let (access, functions, calls, unfinished_profile) = &Default::default();
    let input = Input {
        name: "test",
        path: None,
        access,
        include_path: &[],
        is_for_group: false,
        observe: &|_| {},
        run_scripts: &|_| Ok(()),
    };
    source.add_text(input, text.as_bytes(), limits, &mut |_| {}).unwrap();
    let sources = Sources {
        main: &source,
        groups: Vec::new(),
        functions,
        calls,
        options: &Default::default(),
        unfinished_profile,
        is_stepping: false,
    };
    let grounding = sources.ground(Settings { faithful, ..Settings::default() }, limits, &mut |_| {}).unwrap();
    let (mut symbols, mut names) = (grounding.symbols.clone(), Vec::new());
    grounding.for_each_atom(&mut symbols, limits, &mut |name, lit| names.push((lit, name))).unwrap();
    let text = |lit: Lit| {
        let name = names.iter().find(|name| name.0 == lit.atom().positive()).map(|name| symbols.to_text(name.1));
        format!("{}{}", if lit.is_negative() { "not " } else { "" }, name.unwrap_or("_".into()))
    };
    let program = &grounding.program;
    let describe = |id: RuleId| {
        let rule = program.rule(id);
        let head: Vec<String> = rule.head.iter().map(|atom| text(atom.positive())).collect();
        let body: Vec<String> = rule.body.iter().copied().map(text).collect();
        let star = if rule.auxiliary { "*" } else { "" };
        format!("{}: {} :- {}.{star}", program.origin(id).line, head.join(";"), body.join(", "))
    };
    (0..program.rule_count() as u32).map(RuleId).map(describe).collect()
}

#[test]
fn a_faithful_grounding_keeps_ground_rules_as_written() {
    let text = "b :- not a, c.\na.\n:- never, a.\nc :- a, not d.";
    assert_eq!(rules(text, true), ["1: b :- not a, c.", "2: a :- .", "3:  :- never, a.", "4: c :- a, not d."]);
    assert_eq!(rules(text, false), [""; 0]);
}

#[test]
fn a_faithful_grounding_keeps_facts_and_negation_in_instances() {
    let text = "p(1..2).\nq(X) :- not r(X), p(X), not p(X+1).\n:- q(X).";
    let instances = ["2: q(1) :- not r(1), p(1), not p(2).", "2: q(2) :- not r(2), p(2), not p(3).", "3:  :- q(2)."];
    assert_eq!(rules(text, true)[2..], instances);
    assert_eq!(rules(text, false), ["3:  :- ."]);
}

#[test]
fn a_negated_fact_ends_a_faithful_recursion() {
    let instances = ["2: p(1) :- p(0), not last(0).", "2: p(2) :- p(1), not last(1)."];
    assert_eq!(rules("p(0). last(1).\np(T+1) :- p(T), not last(T).", true)[2..], instances);
}

#[test]
fn equal_aggregates_share_their_atom() {
    let text = "{a;b;c}.\nx :- 2 {a;b;c}.\ny :- 2 #count{ 1:a; 2:b; 3:c }.";
    assert_eq!(rules(text, false), ["1: a;b;c :- .", "2: _ :- a, b, c.*", "2: x :- _.", "3: y :- _."]);
}

#[test]
fn instances_share_the_translation_of_a_recursive_sum() {
    let size = |instances: u32| {
        rules(&format!("{{p(0)}}. p(X) :- X = 1..{instances}, #sum {{ 1 : p(1); -1 : p(2); 1,0 : p(0) }} >= 1."), false)
            .len()
    };
    assert_eq!(size(12) - size(2), 10);
}

#[test]
fn variables_that_do_not_matter_give_no_copies() {
    assert_eq!(rules("{a}. d(1..9).\nb :- a, d(X), d(Y), X < Y.", false), ["1: a :- .", "2: b :- a."]);
}

//! Derivations have no cycles, and each step holds by the rule that it names.

use myrmex::{Derivation, ErrorKind, ReasonKind, Solver};

use crate::common::ground::{Lit, shown_in};
use crate::common::{Ground, Set, Shape, Statement, Verdict, for_random_programs, require_equal, sorted};
use crate::{body_holds, holds, number, program, solver, statement_of, with_lines};

/// Fails on a cycle: no path is longer than the tree has nodes.
fn verify(ground: &Ground, model: Set, tree: &Derivation, index: usize, depth: usize) -> Verdict {
    use ReasonKind::*;
    require_equal("no cycle", depth < tree.reasons.len(), true)?;
    let reason = &tree.reasons[index];
    reason.children.iter().try_for_each(|&child| verify(ground, model, tree, child, depth + 1))?;
    let atoms: Vec<Lit> = reason.atom.split(' ').map(number).collect();
    let is_true = !matches!(reason.kind, False | Blocked | Unfounded | NotChosen);
    require_equal("values", atoms.iter().all(|&atom| holds(model, atom) == is_true), true)?;
    if reason.kind == Together {
        return require_equal("group", tree.reasons[reason.children[0]].kind, Minimality);
    }
    let Some(rule) = &reason.rule else {
        return require_equal("needs none", is_true, matches!(reason.kind, True | Minimality));
    };
    let Statement::Rule { is_choice, head, body, bound } = &ground.statements[statement_of(rule)] else {
        return Err("no rule".into());
    };
    require_equal("in the head", atoms.iter().all(|atom| head.contains(atom)), true)?;
    let child = |lit: Lit| reason.children.iter().map(|&it| &tree.reasons[it]).find(|it| number(&it.atom) == lit.abs());
    let weight_of = |counts: &dyn Fn(Lit, i64) -> bool| {
        body.iter().filter(|term| counts(term.0, term.1)).map(|term| term.1).sum::<i64>()
    };
    let bound_value = bound.unwrap_or(body.len() as i64);
    match reason.kind {
        Blocked | Unfounded => {
            // Whatever the literals are that it does not name.
            let most = weight_of(&|lit, weight| if child(lit).is_some() { holds(model, lit) } else { weight > 0 });
            require_equal("blocked", most < bound_value, true)
        }
        NotChosen => require_equal("applies", body_holds(body, *bound, |lit| holds(model, lit)), true),
        _ => {
            let is_proven = |lit: Lit| child(lit).is_some_and(|it| holds(model, lit) && (lit < 0 || it.kind != True));
            let may_hold = |lit: Lit| child(lit).is_none() || holds(model, lit);
            let least = weight_of(&|lit, weight| if weight > 0 { is_proven(lit) } else { may_hold(lit) });
            let is_alone = *is_choice || head.iter().all(|atom| !holds(model, *atom) || atoms.contains(atom));
            require_equal("derives", (least >= bound_value, is_alone), (true, true))
        }
    }
}

#[test]
fn every_step_holds() {
    let without_head_cycles = Shape { disjunctions: false, negative_weights: false, ..Shape::ALL_RULES };
    for shape in [without_head_cycles, Shape::ALL_RULES] {
        for_random_programs(Shape { most_atoms: 7, ..shape }, 500, |ground| {
            let program = with_lines(ground);
            let mut solver = Solver::new(&program);
            let Some(model) = solver.next_model()? else { return Ok(()) };
            for atom in 1..=ground.atoms {
                let tree = solver.why(&model, program.atom(&format!("a({atom})"))?)?.ok_or("no answer")?;
                verify(ground, shown_in(&model), &tree, 0, 0)?;
                let by_minimality = tree.reasons.iter().any(|reason| reason.kind == ReasonKind::Minimality);
                require_equal("by minimality", by_minimality && !shape.disjunctions, false)?;
                if !holds(shown_in(&model), atom) {
                    let has_it = |it: &usize| matches!(&ground.statements[*it], Statement::Rule { head, .. } if head.contains(&atom));
                    let named =
                        tree.reasons[0].children.iter().flat_map(|&it| &tree.reasons[it].rule).map(statement_of);
                    require_equal("rules", sorted(named), (0..ground.statements.len()).filter(has_it).collect())?;
                }
            }
            Ok(())
        });
    }
}

fn why(text: &str, atom: &str) -> String {
    let program = program(text);
    let mut solver = Solver::new(&program);
    let model = solver.next_model().unwrap().unwrap();
    let tree = solver.why(&model, program.atom(atom).unwrap()).unwrap().unwrap().to_string();
    tree.lines().map(|line| line.split("  % ").next().unwrap()).collect::<Vec<_>>().join("|")
}

#[test]
fn trees_speak_of_the_rules_as_written() {
    for (text, atom, wanted) in [
        (
            "d(1). p(X) :- d(X), not q(X).",
            "p(1)",
            "p(1) is derived: p(1) :- d(1), not q(1).|  d(1) is a fact: d(1).|  q(1) is false",
        ),
        ("a;b. a:-b. b:-a.", "a", "a holds with others|  a b hold together by minimality: a; b."),
        (
            "{a;b}. :- not a. :- b. c :- 1 {a;b} 1.",
            "c",
            "c is derived: c :- 1 {a;b} 1.|  a is chosen: {a; b}.|  b is false",
        ),
        (
            "d(1). q(1). p(X) :- d(X), not q(X).",
            "p(1)",
            "p(1) is false|  blocked: p(1) :- d(1), not q(1).|    q(1) is a fact: q(1).",
        ),
        ("a :- b. b :- a.", "a", "a is false|  unfounded: a :- b.|    b is false"),
        (
            "d(1). 1 { p(X) : d(X); z } 1 :- 1 { d(_) }. :- z.",
            "p(1)",
            "p(1) is chosen: {p(1)} :- 1 { d(_) }.|  d(1) is a fact: d(1).",
        ),
        ("a.", "z", "z is false: no rule can derive it"),
        ("#external e. [true]\np :- e.", "p", "p is derived: p :- e.|  e is a true external"),
        ("{c}. :- not c. a : c.", "a", "a is derived: a : c.|  c is chosen: {c}."),
    ] {
        assert_eq!(why(text, atom), wanted, "{text}");
    }
}

#[test]
fn a_long_chain_and_shared_subtrees_stay_linear() {
    let chain = why("p(0). p(X+1) :- p(X), X < 100000.", "p(100000)");
    assert!(chain.len() < 200 * 100_000 && chain.ends_with("[100000] p(0) is a fact: p(0)."));
    let ladder = why("p(0,0..1). p(X+1,S) :- p(X,0), p(X,1), S = 0..1, X < 100.", "p(100,0)");
    assert_eq!(ladder.split('|').count(), 1 + 2 + 4 * 99);
}

#[test]
fn a_repair_has_derivations_and_a_foreign_model_has_none() {
    let program = program("a :- not b.\nf1 :- a, not f1.\nf2 :- a, not f2.");
    let mut repairing = Solver::new(&program);
    repairing.set("repair", "true").unwrap();
    let repair = std::iter::from_fn(|| repairing.next_model().unwrap()).last().unwrap();
    let a = program.atom("a").unwrap();
    assert_eq!(repairing.why(&repair, a).unwrap().unwrap().reasons[1].kind, ReasonKind::Dropped);
    assert_eq!(solver("a.", &[]).why(&repair, a).unwrap_err().kind(), ErrorKind::Argument);
}

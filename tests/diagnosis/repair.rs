//! Repairs are stable models of what is left, and the last is as cheap as any.

use myrmex::{ErrorKind, HeadKind, Model, Outcome, Program};

use crate::common::ground::shown_in;
use crate::common::{Ground, Shape, Verdict, all_models, checked_solver, for_random_programs, require_equal};
use crate::{is_constraint, is_violated, line, negates, program, solver, statement_of, with_lines, without, words};

const SMALL: Shape = Shape { most_atoms: 6, ..Shape::ALL_RULES };

/// A stable model stays one when rules that it satisfies are added, so each set of atoms has one repair to try.
fn cheapest(ground: &Ground, price: impl Fn(usize) -> Option<i64>) -> Option<i64> {
    let price_of = |set| {
        let is_dropped = |index: usize| is_violated(&ground.statements[index], set);
        let total = (0..ground.statements.len()).filter(|&index| is_dropped(index)).map(&price).sum::<Option<i64>>()?;
        without(ground, is_dropped).stable_models().contains(&set).then_some(total)
    };
    (0..2 << ground.atoms).step_by(2).filter_map(price_of).min()
}

fn agrees(ground: &Ground, program: &Program, price: impl Fn(usize) -> Option<i64>) -> Verdict {
    let mut prices = Vec::new();
    for repair in all_models(program, &[("repair", "true")])? {
        let dropped: Vec<usize> = repair.dropped().map(|rule| statement_of(&rule)).collect();
        let rest = without(ground, |index| dropped.contains(&index));
        require_equal("stable", rest.stable_models().contains(&shown_in(&repair)), true)?;
        prices.push(dropped.into_iter().map(&price).sum::<Option<i64>>().ok_or("a rule went that must stay")?);
    }
    require_equal("falling", prices.is_sorted_by(|one, next| one > next), true)?;
    require_equal("price", prices.last().copied(), cheapest(ground, price))
}

#[test]
fn the_last_repair_drops_the_fewest_rules() {
    for_random_programs(SMALL, 600, |ground| {
        let may_go = |index: usize| is_constraint(&ground.statements[index]) || negates(&ground.statements[index]);
        agrees(ground, &with_lines(ground), |index| may_go(index).then_some(1))
    });
}

#[test]
fn marked_rules_go_by_priority_and_weight() {
    for_random_programs(SMALL, 400, |ground| {
        let mark = |index: usize| (index % 4 != 3).then_some((1 + index as i64 % 3, index as i64 % 2));
        let mut program = with_lines(ground);
        for (index, (weight, priority)) in (0..ground.statements.len()).filter_map(|it| Some((it, mark(it)?))) {
            program.mark_lines("ground", index as u32 + 2..=index as u32 + 2, weight, priority)?;
        }
        agrees(ground, &program, |index| mark(index).map(|(weight, priority)| weight << (20 * priority)))
    });
}

fn dropped(program: &Program, options: &[(&str, &str)]) -> Option<Vec<String>> {
    let repairs = all_models(program, &[&[("repair", "true")], options].concat()).unwrap();
    repairs.last().map(|last| last.dropped().map(|rule| format!("{} {}", line(&rule), rule.text)).collect())
}

#[test]
fn no_simplification_hides_a_rule_and_each_reads_as_written() {
    for (text, wanted) in [
        ("a :- not b.\nf1 :- a, not f1.\nf2 :- a, not f2.", "1 a :- not b."),
        ("p(1..2). q(2).\n:- p(X), q(X).", "2 :- p(2), q(2)."),
        ("d(1).\np(X+1) :- d(X), not q(X).\n:- p(2). :- p(2), d(1).", "2 p(2) :- d(1), not q(1)."),
        ("d(1).\np :- #count { X : d(X), not q(X) } > 0.\n-p.", "2 p :- #count { X : d(X), not q(X) } > 0."),
        ("d(1). p(X) :- d(X), not q.\nr :- #count { X : p(X) } > 0. -r.", "1 p(1) :- d(1), not q."),
        ("d(1). p(X) :- d(X), not q.\nr :- e(X) : p(X).\n:- not r. :- not r.", "1 p(1) :- d(1), not q."),
        ("d(1). p(X) :- d(X), not q.\ns(N) :- N = #count { X : p(X) }. -s(1).", "1 p(1) :- d(1), not q."),
        ("q :- not z.\np(X) :- X = 1..1, not q.\n:- not p(1). :- not p(1).", "1 q :- not z."),
        ("d(7).\n2 { p(X,Y) : d(Y) } :- % two\n d(X).", "2 :- not 2 { p(7,Y) : d(Y) }, d(7)."),
        ("q. #sum { 1,a : a : q; 2 : b } = 9.", "1 :- not #sum { 1,a : a , q; 2 : b } = 9."),
        ("d(1). e(1,2).\n:- d(X), not not e(X,_), not f(X,_).", "2 :- d(1), not not e(1,_), not f(1,_)."),
        ("p(1..3).\n:- #count { X : p(X) } = 2..4.", "2 :- #count { X : p(X) } = 3."),
        (":- X = 1..3, X > 2.", "1 :- 3 = 3, 3 > 2."),
    ] {
        assert_eq!(dropped(&program(text), &[]), Some(vec![wanted.into()]), "{text}");
    }
}

#[test]
fn waerden_35_4_loses_one_rule_and_34_none() {
    let text = |size| {
        format!(
            "n(1..{size}). part(X,P) :- n(X), P = 0..1, not part(X,1-P).
             :- part(X,P), part(X+D,P), part(X+2*D,P), part(X+3*D,P), n(D)."
        )
    };
    for engine in ["auto", "backdoor"] {
        let count = |size| dropped(&program(&text(size)), &[("engine", engine)]).unwrap().len();
        assert_eq!([35, 34].map(count), [1, 0], "{engine}");
    }
}

#[test]
fn the_solver_says_what_is_proven() {
    let ending = |text, engine| {
        let mut solver = solver(text, &[("repair", "true"), ("engine", engine), ("iterations", "300")]);
        let last = std::iter::from_fn(|| solver.next_model().unwrap()).last();
        (last.map(|model| model.dropped().len()), solver.is_optimum_proven(), solver.outcome())
    };
    assert_eq!(ending("p. -p.", "auto"), (None, false, Outcome::Unsatisfiable));
    assert_eq!(ending("{ p }. :- not p.", "auto"), (Some(0), true, Outcome::Satisfiable));
    for engine in ["auto", "cdcl", "backdoor"] {
        assert_eq!(ending("p. :- p.", engine), (Some(1), true, Outcome::Unsatisfiable), "{engine}");
    }
    for engine in ["aco", "mfc", "samc"] {
        assert_eq!(ending("p. :- p.", engine), (Some(1), false, Outcome::Unknown), "{engine}");
    }
}

#[test]
fn a_whole_source_rule_counts_once() {
    let program = program("d(1..3). { a }.\n:- d(X), a.\n:- not a. :- not a.");
    assert_eq!(dropped(&program, &[]).unwrap(), ["3 :- not a.", "3 :- not a."]);
    assert_eq!(dropped(&program, &[("repair_unit", "source")]).unwrap(), ["2 :- d(X), a."]);
}

#[test]
fn built_rules_and_facts_can_be_marked() {
    let mut program = program(":- #count { X : p(X) } > 1.");
    assert_eq!(program.mark_last_rule(1, 0).unwrap_err().kind(), ErrorKind::State);
    for (atom, weight) in [("p(1)", 2), ("p(2)", 5), ("p(3)", 3)] {
        program.add_rule(HeadKind::Disjunction, &[program.atom(atom).unwrap()], &[]).unwrap();
        program.mark_last_rule(weight, 0).unwrap();
    }
    assert_eq!(dropped(&program, &[]).unwrap(), ["0 p(1).", "0 p(3)."]);
    let mut solver =
        checked_solver(&program, &[("repair", "true"), ("engine", "mfc"), ("iterations", "5000")]).unwrap();
    let last: Option<Model> = std::iter::from_fn(|| solver.next_model().unwrap()).last();
    assert_eq!(words(&last.unwrap()), "p(2)");
    for (file, first, weight) in [("<text>", 1, 0), ("<text>", 0, 1), ("<text>", 9, 1), ("other.lp", 1, 1)] {
        assert_eq!(program.mark_lines(file, first..=2, weight, 0).unwrap_err().kind(), ErrorKind::Argument);
    }
}

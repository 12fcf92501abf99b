//! A conflict has no model, and has one without any of its rules.

use myrmex::{ConflictKind, Solver};

use crate::common::{Ground, Shape, Statement, for_random_programs, require_equal};
use crate::{is_constraint, line, negates, program, solver, statement_of, with_lines, without};

/// Whether there is a model without the constraints outside `set`, and without some of the `optional` rules outside it.
fn has_model(ground: &Ground, set: &[usize], optional: fn(&Statement) -> bool) -> bool {
    let rest = |model| {
        without(ground, |index| {
            let statement = &ground.statements[index];
            !set.contains(&index)
                && (is_constraint(statement) || optional(statement) && crate::is_violated(statement, model))
        })
    };
    (0..2 << ground.atoms).step_by(2).any(|model| rest(model).stable_models().contains(&model))
}

#[test]
fn conflicts_are_minimal() {
    for shape in [Shape::NORMAL, Shape::ALL_RULES] {
        for_random_programs(Shape { most_atoms: 5, ..shape }, 500, |ground| {
            let conflict = Solver::new(&with_lines(ground)).explain()?.ok_or("no answer")?;
            let kind = match (ground.stable_models().is_empty(), has_model(ground, &[], |_| false)) {
                (false, _) => ConflictKind::None,
                (true, true) => ConflictKind::Constraints,
                (true, false) => ConflictKind::OddLoop,
            };
            require_equal("kind", (conflict.kind, conflict.is_minimal), (kind, true))?;
            let set: Vec<usize> = conflict.rules.iter().map(statement_of).collect();
            let optional = if kind == ConflictKind::OddLoop { negates } else { |_: &Statement| false };
            require_equal("a model with all", has_model(ground, &set, optional), kind == ConflictKind::None)?;
            (0..set.len()).try_for_each(|left_out| {
                let rest = [&set[..left_out], &set[left_out + 1..]].concat();
                require_equal("a model without one", has_model(ground, &rest, optional), true)
            })
        });
    }
}

fn explained(solver: &mut Solver) -> (ConflictKind, String) {
    let conflict = solver.explain().unwrap().unwrap();
    (
        conflict.kind,
        conflict.rules.iter().map(|rule| format!("{} {}", line(rule), rule.text)).collect::<Vec<_>>().join(" "),
    )
}

#[test]
fn what_is_blamed_if_no_constraint_is_at_fault() {
    use ConflictKind::{Contradiction, OddLoop};
    for (text, kind, wanted) in [
        ("p :- not z. q. -r.\n-p :- q.\n:- q.", Contradiction, "2 :- p, -p."),
        ("c :- e. e :- c.\na : c.", OddLoop, "2 a : c."),
        ("#edge (1,2). #edge (2,1).", Contradiction, "0 % the edges have no cycle"),
        (
            "x :- not y. :- x.\na :- not b.\nb :- c.\nc :- not d.\nd :- not a.",
            OddLoop,
            "2 a :- not b. 4 c :- not d. 5 d :- not a.",
        ),
        (
            "a :- not b. b :- not a.\nf :- not f, not a.\ng :- not g, not b.",
            OddLoop,
            "2 f :- not f, not a. 3 g :- not g, not b.",
        ),
    ] {
        assert_eq!(explained(&mut solver(text, &[])), (kind, wanted.into()), "{text}");
    }
}

#[test]
fn assumptions_take_part() {
    let mut program = program("{ a; b; c }.\n:- a, not b.");
    let [a, b, c] = ["a", "b", "c"].map(|atom| program.atom(atom).unwrap());
    program.add_assumptions(&[c, a, !b]).unwrap();
    assert_eq!(explained(&mut Solver::new(&program)).1, "2 :- a, not b. 0 :- not a. 0 :- b.");
}

#[test]
fn three_of_ten_thousand_constraints_come_with_their_variables() {
    let text = "{ p(1..10000) }.\n:- p(X), p(Y), Y = X+1, X < 9999.\n:- not p(X), X = (70;71).";
    let conflict = Solver::new(&program(text)).explain().unwrap().unwrap();
    let rules: Vec<String> = conflict.rules.iter().map(ToString::to_string).collect();
    let wanted = [
        ":- p(70), p(71).  % <text>:2, X=70, Y=71",
        ":- not p(70).  % <text>:3, X=70",
        ":- not p(71).  % <text>:3, X=71",
    ];
    assert_eq!(rules, wanted);
}

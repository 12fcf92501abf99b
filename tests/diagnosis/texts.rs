//! Random programs of the whole language, a rule to a line. The oracle is the plain search of each subset of the lines,
//! whose grounding simplifies all it can.

use myrmex::{ConflictKind, Solver, Verdict};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{all_models, sorted};
use crate::{line, program, words};

const HEADS: [&str; 12] = [
    "",
    "",
    "",
    "P(X)",
    "P(X)",
    "P(X)",
    "P(1)",
    "-P(X)",
    "P(X); P(3-X)",
    "P(Y) : P(Y), d(Y)",
    "{ P(X) }",
    "{ P(1..2) }",
];
const BODIES: [&str; 13] = [
    "P(X)",
    "P(_)",
    "X = 1",
    "not P(X)",
    "not P(X)",
    "not P(_)",
    "not not P(X)",
    "not 1 { P(1..2) }",
    "#count { Y : P(Y) } >= X",
    "#sum { Y : d(Y), not P(Y) } > 1",
    "#sum { Y : P(Y); -1,Y : P(Y) } != 1",
    "P(Y) : d(Y)",
    "P(Y) : P(Y)",
];

fn for_random_lines(count: u64, property: impl Fn(&[String])) {
    for seed in 0..std::env::var("MYRMEX_PROGRAMS").map_or(count, |text| text.parse().unwrap()) {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        let rule = |_| {
            let length = random.random_range(0..3);
            let body: String = (0..length).map(|_| format!("; {}", BODIES.choose(random).unwrap())).collect();
            let rule = format!("{} :- d(X){body}.", HEADS.choose(random).unwrap());
            rule.chars()
                .map(|letter| if letter == 'P' { *['p', 'q', 'r'].choose(random).unwrap() } else { letter })
                .collect()
        };
        property(&(0..3 + seed % 3).map(rule).collect::<Vec<String>>());
    }
}

fn text(lines: &[String], is_kept: impl Fn(usize) -> bool) -> String {
    let kept = lines.iter().enumerate().map(|(index, line)| if is_kept(index) { line.as_str() } else { "" });
    kept.chain(["d(1..2)."]).collect::<Vec<_>>().join("\n")
}

fn has_open_condition(line: &str) -> bool {
    line.match_indices("(Y) : ").any(|(at, _)| !line[at..].starts_with("(Y) : d"))
}

fn answers(text: &str) -> Vec<String> {
    sorted(all_models(&program(text), &[]).unwrap().iter().map(words))
}

#[test]
fn marked_source_rules_are_dropped_at_the_least_price() {
    for_random_lines(200, |lines| {
        let whole = text(lines, |_| true);
        let mut marked = program(&whole);
        (1..=lines.len() as u32).for_each(|line| marked.mark_lines("<text>", line..=line, 1 << (line - 1), 0).unwrap());
        let last = all_models(&marked, &[("repair", "true"), ("repair_unit", "source")]).unwrap().pop().unwrap();
        let rest = |dropped: usize| answers(&text(lines, |index| dropped >> index & 1 == 0));
        let dropped: usize = last.dropped().map(|rule| 1 << (line(&rule) - 1)).sum();
        assert_eq!((0..).find(|&dropped| !rest(dropped).is_empty()), Some(dropped), "{whole}");
        assert!(rest(dropped).contains(&words(&last)), "{whole}");
    });
}

#[test]
fn no_rule_with_not_is_hidden_from_a_repair() {
    for_random_lines(200, |lines| {
        // These count as `not` only where facts do not decide them.
        if lines.iter().any(|line| line.contains("!=") || has_open_condition(line)) {
            return;
        }
        let whole = text(lines, |_| true);
        let may_go = |index: usize| lines[index].starts_with(" :-") || lines[index].contains("not");
        let repairs = |&dropped: &usize| {
            (0..lines.len()).all(|index| dropped >> index & 1 == 0 || may_go(index))
                && !answers(&text(lines, |index| dropped >> index & 1 == 0)).is_empty()
        };
        let fewest = (0..1 << lines.len()).filter(repairs).map(|dropped| dropped.count_ones() as usize).min();
        let last = all_models(&program(&whole), &[("repair", "true"), ("repair_unit", "source")]).unwrap().pop();
        assert_eq!(last.map(|model| model.dropped().len()), fewest, "{whole}");
    });
}

#[test]
fn the_text_of_a_conflict_is_itself_a_minimal_conflict() {
    for_random_lines(300, |lines| {
        // A head whose conditions all fail is a constraint too.
        if lines.iter().any(|line| line[1..].starts_with("(Y)")) {
            return;
        }
        let (whole, rules) = (text(lines, |_| true), text(lines, |index| !lines[index].starts_with(" :-")));
        let conflict = Solver::new(&program(&whole)).explain().unwrap().unwrap();
        assert_eq!(conflict.kind == ConflictKind::None, !answers(&whole).is_empty(), "{whole}");
        assert_eq!(
            matches!(conflict.kind, ConflictKind::None | ConflictKind::Constraints),
            !answers(&rules).is_empty()
        );
        assert_eq!(conflict.kind == ConflictKind::None, conflict.rules.is_empty(), "{whole}");
        for left_out in (0..=conflict.rules.len()).filter(|_| conflict.kind == ConflictKind::Constraints) {
            let kept = conflict.rules.iter().enumerate().filter(|it| it.0 != left_out).map(|it| it.1.text.as_str());
            let text = rules.clone() + &kept.collect::<String>();
            assert_eq!(answers(&text).is_empty(), left_out == conflict.rules.len(), "{whole}\n\n{text}");
        }
    });
}

#[test]
fn checks_and_derivations_see_through_auxiliary_atoms() {
    for_random_lines(200, |lines| {
        let whole = text(lines, |_| true);
        let (program, answers) = (program(&whole), answers(&whole));
        let mut solver = Solver::new(&program);
        let names = ["p(1)", "p(2)", "q(1)", "q(2)", "r(1)", "r(2)"];
        let subset = |set: usize| {
            names
                .iter()
                .zip(0..)
                .filter(|it| set >> it.1 & 1 == 1)
                .fold("d(1) d(2)".to_owned(), |all, it| all + " " + it.0)
        };
        for set in (0..64).step_by(3).map(subset).chain(answers.iter().cloned()) {
            let atoms: Vec<_> = set.split(' ').map(|atom| program.atom(atom).unwrap()).collect();
            let verdict = solver.check(&atoms).unwrap().unwrap();
            assert_eq!(matches!(verdict, Verdict::Stable), answers.contains(&set), "{whole}\n{set}");
            let said = format!("{verdict:?}");
            assert!(!said.contains("_aux") && said != "Unfounded([])", "{whole}\n{set}\n{said}");
        }
        let Some(model) = solver.next_model().unwrap() else { return };
        for name in names {
            let tree = solver.why(&model, program.atom(name).unwrap()).unwrap().unwrap();
            let said = tree.to_string();
            assert_eq!(said.starts_with(&format!("{name} is false")), !words(&model).split(' ').any(|it| it == name));
            assert!(!said.contains("_aux") && tree.reasons.iter().all(|it| !it.atom.is_empty()), "{whole}\n{said}");
        }
    });
}

//! Joins that are large enough for grids, filters and blocks, against loops that compute the same.

use std::collections::BTreeSet;

use crate::{error, models, warnings};

fn model_of(pairs: impl IntoIterator<Item = (i64, i64)>) -> String {
    let atoms: BTreeSet<String> = pairs.into_iter().map(|(left, right)| format!("q({left},{right})")).collect();
    format!("{{{}}}", Vec::from_iter(atoms).join(" "))
}

#[test]
fn arithmetic_tests_keep_the_right_pairs() {
    type Test = fn(i64, i64) -> bool;
    let tests: [(&str, Test); 10] = [
        ("(X\\3,Y) < (Y\\4,X), X/9 = Y/9", |x, y| (x % 3, y) < (y % 4, x) && x / 9 == y / 9),
        ("f(X,1) >= f(Y,1), (X,Y) != (Y,X+2)", |x, y| x >= y),
        ("X < Y, Y-X = |X\\7 - Y\\5|", |x, y| x < y && y - x == (x % 7 - y % 5).abs()),
        ("X*Y \\ 11 = 3", |x, y| x * y % 11 == 3),
        ("X != Y, X/(X-Y) > 4", |x, y| x != y && x / (x - y) > 4),
        ("(X+Y) & 6 = 2, X >= Y", |x, y| (x + y) & 6 == 2 && x >= y),
        ("-X <= ~Y, X+Y != 2*X-3", |x, y| -x <= !y && x + y != 2 * x - 3),
        ("Z = X^Y, Z < 4, d(X+Z-Z)", |x, y| x ^ y < 4),
        ("X*X - Y*Y = X+Y", |x, y| x * x - y * y == x + y),
        ("|X| + |Y| > 2**31 - 20", |x, y| x.abs() + y.abs() > (1 << 31) - 20),
    ];
    // The last two ranges leave the integers that need no table.
    for least in [-40, 30_000, (1 << 30) - 50, -(1 << 30) - 20] {
        let (most, range) = (least + 79, least..least + 80);
        for (test, holds) in tests {
            let pairs = range.clone().flat_map(|x| range.clone().map(move |y| (x, y)));
            let wanted = model_of(pairs.filter(|&(x, y)| holds(x, y)));
            for domain in ["d(X), d(Y)".into(), format!("d(X), Y = {least}..{most}")] {
                let text = format!("d({least}..{most}). q(X,Y) :- {domain}, {test}. #show q/2.");
                assert!(models(&text) == wanted, "{text}");
            }
        }
    }
}

#[test]
fn one_odd_term_among_many_integers_is_not_lost() {
    assert_eq!(models("d(1..99;a;100..199). q(X) :- d(X), X != 5, X > 198. #show q/1."), "{q(199) q(a)}");
    assert_eq!(warnings("d(1..99;a;100..199). q(X) :- d(X), X*2 < 0.").len(), 1);
    assert_eq!(warnings("d(-99..99). q(X) :- d(X), 1000/X > 5000.").len(), 1);
    assert_eq!(error("d(1..99). q(X) :- d(X), X**X < 0.").diagnostics()[0].code, "overflow");
}

#[test]
fn a_closure_is_complete_whether_or_not_its_atoms_are_facts() {
    const NODES: i64 = 60;
    let mut pairs: BTreeSet<(i64, i64)> = (0..NODES).flat_map(|x| [(x, x * x % NODES), (x, (x + 6) % NODES)]).collect();
    for middle in 0..NODES {
        let ends = (0..NODES).flat_map(|from| (0..NODES).map(move |to| (from, to)));
        let found: Vec<_> =
            ends.filter(|it| pairs.contains(&(it.0, middle)) && pairs.contains(&(middle, it.1))).collect();
        pairs.extend(found);
    }
    let edges = format!("e(X,X*X\\{NODES}; X,(X+6)\\{NODES}) :- X = 0..{}. q(X,Y) :- e(X,Y). #show q/2.", NODES - 1);
    for rules in [
        "q(X,Z) :- q(X,Y), e(Y,Z).",
        "q(X,Z) :- q(X,Y), q(Y,Z).",
        "q(X,Z) :- e(X,Y), e(Z,_), q(Y,Z).",
        "{on}. :- not on. q(X,Z) :- q(X,Y), e(Y,Z), Y < 50. q(X,Z) :- q(X,Y), e(Y,Z), on.",
    ] {
        assert!(models(format!("{edges} {rules}")) == model_of(pairs.iter().copied()), "{rules}");
    }
}

#[test]
fn many_rules_of_one_predicate_each_get_their_own_atoms() {
    const RULES: i64 = 100;
    type Atom = fn(i64) -> String;
    let atoms: [Atom; 4] = [
        |place| format!("h(f{place}(X))"),
        |place| format!("h(g(a,f{place}(X)))"),
        |place| format!("h({place},X)"),
        |place| format!("h(f{}(X),{})", place / 2, place % 2),
    ];
    for (atom, stride) in atoms.into_iter().flat_map(|atom| [(atom, 1), (atom, 37), (atom, RULES - 1)]) {
        // A ring of rules in some order, along which a value rises in each of three laps.
        let rule = |place: i64| {
            let head = if place + 1 == RULES { atom(0).replace('X', "X+1") } else { atom(place + 1) };
            format!("{head} :- {0}, X < 3. q({place},X) :- {0}.", atom(place))
        };
        let rules: String = (0..RULES).map(|index| rule(index * stride % RULES)).collect();
        let wanted = (0..RULES).flat_map(|place| (0..3).map(move |lap| (place, lap))).chain([(0, 3)]);
        assert_eq!(models(format!("{} :- X = 0. {rules} #show q/2.", atom(0))), model_of(wanted), "{}", atom(0));
    }
}

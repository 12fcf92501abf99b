//! Every question obeys the limits, and what is resumable loses nothing by a stop.

use myrmex::{Solver, Stop};

use crate::{program, solver, words};

const PIGEONS: &str = concat!("1 { in(P,1..12) } 1 :- P = 1..13.\n", include_str!("../common/one_to_a_hole.lp"));

#[test]
fn time_and_cancel_stop_each_question() {
    let program = program(&format!("{{ a }}. :- a. {PIGEONS}"));
    let (mut solver, atom) = (Solver::new(&program), program.atom("a").unwrap());
    let questions: [&dyn Fn(&mut Solver) -> bool; 3] = [
        &|solver| solver.holds_in_every(atom).unwrap().is_some(),
        &|solver| solver.next_model().unwrap().is_some(),
        &|solver| solver.explain().unwrap().is_some(),
    ];
    solver.set("sample", "true").unwrap();
    for ask in questions {
        solver.set("time_limit", "0.05").unwrap();
        assert_eq!((ask(&mut solver), solver.stop_reason()), (false, Some(Stop::Time)));
    }
    solver.set("time_limit", "none").unwrap();
    solver.canceller().cancel();
    assert_eq!((solver.check(&[]).unwrap().is_some(), solver.stop_reason()), (false, Some(Stop::Cancel)));
}

#[test]
fn memory_stops_an_explanation() {
    let mut solver = solver("{ p(1..300) }. :- p(X), p(Y), X < Y.", &[("memory_limit", "3")]);
    assert_eq!((solver.explain().unwrap(), solver.stop_reason()), (None, Some(Stop::Memory)));
    solver.set("memory_limit", "none").unwrap();
    assert!(solver.explain().unwrap().is_some());
}

/// Stops each call, and each a poll later than the one before, so that work which starts over gets done at last.
fn interrupt(solver: &mut Solver) {
    let (mut allowed, mut polls) = (0, 0);
    solver.on_poll(move |_| {
        polls += 1;
        if polls > allowed {
            (allowed, polls) = (allowed + 1, 0);
        }
        polls > 0
    });
}

#[test]
fn a_stopped_explanation_gives_the_set_so_far() {
    // To see that `:- a.` is needed, one must put thirteen pigeons into twelve holes.
    let mut solver = solver(
        "{ a }. :- a. :- not a. { in(1..13,1..12) }. placed(P) :- in(P,_).
         f :- a, P = 1..13, not placed(P), not f.
         f :- in(P,H), in(Q,H), P < Q, in(H,(P+Q)/3), not f. f :- in(P,H), in(Q,H), P < Q, not in(H,(P+Q)/3), not f.",
        &[],
    );
    interrupt(&mut solver);
    let conflict = std::iter::repeat_with(|| solver.explain().unwrap()).flatten().next().unwrap();
    assert_eq!((conflict.rules.len(), conflict.is_minimal, solver.stop_reason()), (2, false, Some(Stop::Callback)));
}

#[test]
fn a_stopped_explanation_goes_on() {
    let mut solver = solver("{ p(0..299) }. :- not p(0). :- p(X), not p(X+1).", &[]);
    interrupt(&mut solver);
    let last = std::iter::repeat_with(|| solver.explain().unwrap()).flatten().find(|conflict| conflict.is_minimal);
    assert_eq!(last.unwrap().rules.len(), 301);
}

#[test]
fn a_repair_comes_while_the_program_itself_is_undecided() {
    let mut solver = solver(PIGEONS, &[("repair", "true")]);
    let best = std::iter::from_fn(|| solver.next_model().unwrap()).find(|repair| repair.dropped().len() == 1);
    assert!(best.is_some() && !solver.is_optimum_proven());
}

#[test]
fn stops_do_not_change_the_samples() {
    let make =
        || solver("{ a(1..15); b(1..50) }. s :- a(_). t :- b(_).", &[("sample", "true"), ("sample_budget", "50")]);
    let draws = |mut solver: Solver| {
        std::iter::repeat_with(|| solver.next_model().unwrap())
            .flatten()
            .take(30)
            .map(|it| words(&it))
            .collect::<Vec<_>>()
    };
    let mut interrupted = make();
    interrupt(&mut interrupted);
    assert_eq!(draws(interrupted), draws(make()));
}

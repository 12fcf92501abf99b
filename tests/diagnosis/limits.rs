//! Every question obeys the limits, and what is resumable loses nothing by a stop.

use myrmex::{Solver, Stop};

use crate::{program, solver, words};

const PIGEONS: &str = "1 { in(P,1..12) } 1 :- P = 1..13. :- in(P,H), in(Q,H), P < Q.";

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

/// Stops each call at its second poll, once the program is prepared.
fn interrupt(solver: &mut Solver) {
    let mut polls = 0;
    solver.on_poll(move |_| {
        polls += 1;
        polls % 2 == 1
    });
}

#[test]
fn a_stopped_explanation_gives_the_set_so_far_and_goes_on() {
    let mut solver = solver("{ p(0..999) }. :- not p(0). :- p(X), not p(X+1).", &[]);
    let mut conflict = None;
    for attempt in 1.. {
        solver.set("time_limit", &(0.002 * f64::from(attempt)).to_string()).unwrap();
        conflict = solver.explain().unwrap();
        if conflict.is_some() {
            break;
        }
    }
    assert!(
        conflict.is_some_and(|it| it.rules.len() == 1001 && !it.is_minimal) && solver.stop_reason() == Some(Stop::Time)
    );
    solver.set("time_limit", "none").unwrap();
    interrupt(&mut solver);
    let last = std::iter::repeat_with(|| solver.explain().unwrap().unwrap()).find(|conflict| conflict.is_minimal);
    assert_eq!(last.unwrap().rules.len(), 1001);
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

//! Grounding on several threads gives the same bytes as on one.

use std::thread;

use myrmex::{Program, Solver, Stop, Values};

use crate::program_of;

/// Each has a join that is long enough to be shared.
const PROGRAMS: [&str; 10] = [
    "{ q(1..22,1..22) }. :- q(R,C), q(S,D), R < S, S-R = |C-D|. :- q(R,C), q(S,D), R+C < S+D-20.",
    "e(X,(X*X+1)\\450; X,(7*X+3)\\450; X,(X+1)\\450) :- X = 0..449. p(X,Y) :- e(X,Y). p(X,Z) :- p(X,Y), e(Y,Z).
     #show. #show (X,Y) : p(X,Y), X\\50 = 0.",
    // Atoms become facts while rules about them are made.
    "{ p(1..300) }. p(1). d(1..300). p(Y) :- p(X), d(Y), X <= Y, (X+Y)\\3 > 0.",
    // New terms, large integers and undefined operations stop the other threads.
    "d(0..400). { p(f(X,Y\\9)) } :- d(X), d(Y), X*Y\\13 = 0. q(X*Y*7000, 9/(X-Y)) :- d(X), d(Y), (X+Y)\\17 = 0.",
    "{ p(1..250) }. #minimize { X*Y\\40@X\\3,X\\50,Y : p(X), p(Y), X != Y }. #show (X+Y) : p(X), p(Y).",
    "{ p(1..260) }. a :- 9 < #sum { (X+Y)\\70,Y\\40 : p(X), p(Y) }. n(N) :- N = #count { X,Y : X = 1..600, Y = X..600 }.",
    // The first solution ends the join.
    "d(1..700). some :- d(X), d(Y), X*Y > 400000.",
    // The first generator has few candidates, and each has many solutions.
    "{ a(1..3); b(1..150) }. :- a(X), b(Y), b(Z), X != Y.",
    "d(1..300). r(X) :- d(X), X\\7 = 0. { s(X,Y) } :- d(X), d(Y), not r(X+Y), X < Y. t(X) ; u(Y) :- s(X,Y).",
    "{ p(X,Y) } :- X = 1..230, Y = 1..230. q(X,Y) :- p(X,Y), not q(Y,X). #external e(X,Y) : p(X,Y), X < 9.",
];

fn aspif(mut program: Program, threads: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    program.set("threads", threads).unwrap();
    program.write_aspif(&mut bytes).map(|()| bytes).unwrap()
}

/// The solver grounds, and its program then has that grounding.
fn shared_joins(program: &Program, threads: &str) -> Option<f64> {
    let mut solver = Solver::new(program);
    solver.set("threads", threads).unwrap();
    solver.on_poll(|search| search.statistics().get("ground.rules").is_none());
    solver.next_model().unwrap();
    solver.statistics().get("ground.parallel_joins")
}

#[test]
fn the_ground_program_does_not_depend_on_the_threads() {
    for text in PROGRAMS {
        let program = program_of(text).unwrap();
        assert_eq!(shared_joins(&program, "1"), None);
        let alone = aspif(program, "1");
        let program = program_of(text).unwrap();
        assert!(shared_joins(&program, "2").is_some(), "{text}");
        assert!(aspif(program, "2") == alone, "{text}");
        assert!(aspif(program_of(text).unwrap(), "5") == alone, "{text}");
    }
}

#[test]
fn the_host_is_only_called_on_its_own_thread() {
    let mut program = program_of("d(1..400). p(@same(X+Y)) :- d(X), d(Y). q(1/(X-Y)) :- d(X), d(Y).").unwrap();
    let own = thread::current().id();
    let same = move |call: &myrmex::Call| {
        if thread::current().id() == own { Ok(Values::of(call.arguments)?) } else { Err("another thread".into()) }
    };
    program.define_function(Some("same"), same).unwrap();
    let (mut solver, (warn, warned)) = (Solver::new(&program), std::sync::mpsc::channel());
    solver.set("threads", "4").unwrap();
    solver.on_poll(move |_| thread::current().id() == own);
    solver.on_warning(move |_, _| warn.send(thread::current().id()).unwrap());
    assert_eq!(solver.next_model().unwrap().unwrap().terms().count(), 400 + 799 + 3);
    assert_eq!(Vec::from_iter(warned.try_iter()), [own]);
    assert!(solver.statistics().get("ground.parallel_joins").is_some());
}

#[test]
fn a_cancel_stops_a_shared_join_that_finds_nothing() {
    let program = program_of("d(1..9000). :- d(X), d(Y), d(Z), X*Y+Z < 0.").unwrap();
    let (mut solver, mut polls) = (Solver::new(&program), 0);
    let cancel = solver.canceller();
    solver.set("threads", "3").unwrap();
    solver.on_poll(move |_| {
        polls += 1;
        if polls == 10 {
            cancel.cancel();
        }
        true
    });
    assert!(solver.next_model().unwrap().is_none());
    assert_eq!(solver.stop_reason(), Some(Stop::Cancel));
}

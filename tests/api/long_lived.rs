//! What a long-lived host meets: literals of other programs, nested iterations, warnings, and memory that it keeps.

use std::sync::Arc;

use myrmex::{Cursor, ErrorKind, HeadKind, Program, Solver, Target};
use parking_lot::Mutex;

use crate::{drain, program_of};

#[test]
fn a_literal_of_another_program_is_refused() {
    let base = program_of("{ tea; coffee; milk }.");
    let milk = base.atom("milk").unwrap();
    let (mut own, sibling) = (base.clone(), base.clone());
    own.atom("coffee").unwrap();
    let mut solver = Solver::new(&own);
    let model = solver.next_model().unwrap().unwrap();
    let dead = base.clone().atom("tea");
    for foreign in [base.atom("tea"), sibling.fresh_atom(), program_of("").atom("tea"), dead].map(Result::unwrap) {
        let refusals = [
            solver.assume(&[milk, foreign]).err(),
            solver.hint(&[!foreign]).err(),
            solver.holds_in_some(foreign).err(),
            solver.term_of(foreign).err(),
            model.contains(foreign).err(),
            own.add_rule(HeadKind::Choice, &[foreign], &[]).err(),
        ];
        assert_eq!(refusals.map(|error| error.map(|error| error.kind())), [Some(ErrorKind::Argument); 6]);
    }
    solver.assume(&[milk]).unwrap();
    assert_eq!(solver.count(9).unwrap(), 4);
}

#[test]
fn an_iteration_notices_an_inner_query() {
    let program = program_of("{ a; b; c }.");
    let a = program.atom("a").unwrap();
    let changes: [&dyn Fn(&mut Solver); 4] = [
        &|solver| solver.assume(&[!a]).unwrap(),
        &|solver| solver.hint(&[a]).unwrap(),
        &|solver| solver.update(&program).unwrap(),
        &|solver| solver.restart(),
    ];
    for (change, models) in changes.into_iter().zip([4, 8, 8, 8]) {
        let (mut solver, mut cursor) = (Solver::new(&program), Cursor::default());
        solver.next_model_from(&mut cursor).unwrap().unwrap();
        change(&mut solver);
        assert_eq!(std::iter::from_fn(|| solver.next_model_from(&mut cursor).unwrap()).count(), models);
        change(&mut solver);
        solver.holds_in_some(a).unwrap();
        assert_eq!(solver.next_model_from(&mut cursor).unwrap_err().kind(), ErrorKind::State);
    }
    let disturbances: [&dyn Fn(&mut Solver); 5] = [
        &|solver| drop((solver.assume(&[a, !a]), solver.next_model(), solver.assume(&[]))),
        &|solver| drop(solver.next_model()),
        &|solver| drop(solver.next_model_from(&mut Cursor::default())),
        &|solver| drop(solver.count(1)),
        &|solver| drop(solver.best(&Target::default())),
    ];
    for disturb in disturbances {
        let (mut solver, mut cursor) = (Solver::new(&program), Cursor::default());
        solver.next_model_from(&mut cursor).unwrap().unwrap();
        disturb(&mut solver);
        assert_eq!(solver.next_model_from(&mut cursor).unwrap_err().kind(), ErrorKind::State);
        assert!(solver.next_model_from(&mut Cursor::default()).unwrap().is_some());
    }

    let (mut solver, mut cursor, mut count) = (Solver::new(&program), Cursor::default(), 0);
    while let Some(model) = solver.next_model_from(&mut cursor).unwrap() {
        assert_eq!(solver.holds_in_some(!a).unwrap(), Some(true));
        solver.why(&model, a).unwrap().unwrap();
        solver.set("time_limit", "600").unwrap();
        count += 1;
    }
    assert_eq!(count, 8);
}

fn listen(program: &mut Program) -> Arc<Mutex<Vec<String>>> {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let shared = heard.clone();
    program.on_warning(move |warning| shared.lock().push(warning.message.clone()));
    heard
}

#[test]
fn a_solver_without_a_listener_warns_its_program_once() {
    let mut program = program_of("a :- missing.");
    let (mut early, mut late) = (Solver::new(&program), Solver::new(&program));
    let heard = listen(&mut program);
    let mut own = Solver::new(&program);
    own.on_warning(|_, _| {});
    drain(&mut own);
    assert_eq!(heard.lock().len(), 0);
    drain(&mut early);
    drain(&mut Solver::new(&program));
    assert!(matches!(&heard.lock()[..], [only] if only.contains("missing")));

    let heard = listen(&mut program);
    drop(program);
    drain(&mut late);
    assert!(heard.lock().is_empty() && Arc::strong_count(&heard) == 1);
}

#[test]
fn an_assumption_on_an_atom_without_a_rule_warns() {
    let mut program = program_of("fact. { colour(red) }. #external input.");
    let heard = listen(&mut program);
    program.add_assumptions(&[program.atom("fact").unwrap(), !program.atom("fakt").unwrap()]).unwrap();
    let mut solver = Solver::new(&program);
    let [fact, red, input, gren, typo] =
        ["fact", "colour(red)", "input", "colour(gren)", "color(red)"].map(|text| solver.atom(text).unwrap());
    for assumptions in [&[fact, red, !input][..], &[!fact], &[gren], &[gren, red]] {
        solver.assume(assumptions).unwrap();
        drain(&mut solver);
    }
    solver.assume(&[!typo]).unwrap();
    solver.holds_in_some(red).unwrap();
    let expected = [
        "no rule derives `fakt`, so the assumption on it always holds",
        "no rule derives `colour(gren)`, so the assumption on it always fails",
        "no rule derives `color(red)`, so the assumption on it always holds",
    ];
    assert_eq!(*heard.lock(), expected);
}

#[test]
fn a_model_says_what_it_keeps_in_memory() {
    let programs = [10, 5000].map(|size| program_of(&format!("{{ p(1..{size}) }}. ok. #show ok/0.")));
    let models = programs.each_ref().map(|program| Solver::new(program).next_model().unwrap().unwrap());
    let [small, large] = models.each_ref().map(|model| model.footprint());
    assert!(
        large.shared > small.shared + 5000 * 20 && large.own < 5000 && small.key != large.key,
        "{small:?} {large:?}"
    );
    let program = &programs[1];
    let sharers = [program.footprint(), Solver::new(program).footprint(), program.inspect().unwrap().footprint()];
    assert_eq!(sharers.map(|it| (it.key, it.shared)), [(large.key, large.shared); 3]);
}

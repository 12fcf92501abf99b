//! The boundary: a literal that was made up, or a reason that is none, panics before it can index anything.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::linear::AtMost;
use super::*;
use crate::graph::Lists;
use crate::ground::HeuristicKind;
use crate::runtime::Limits;

const FORGED: Lit = Lit(1 << 20);
const A: Lit = Lit(2);
const B: Lit = Lit(4);
const UNFROZEN: Lit = Lit(6);

fn assert_panics(message: &str, work: impl FnOnce(&mut Solver)) {
    let panic = catch_unwind(AssertUnwindSafe(|| work(&mut Solver::new(4)))).expect_err(message);
    assert_eq!(panic.downcast_ref::<&str>(), Some(&message));
}

#[test]
fn every_way_in_refuses_a_forged_literal() {
    let ways: [fn(&mut Solver); 18] = [
        |solver| solver.add_clause(&[A, FORGED]),
        |solver| solver.add_clause_during_search(&[A, FORGED]),
        |solver| solver.narrow(&[A, FORGED]),
        |solver| solver.add_at_most(AtMost { terms: vec![(FORGED, 1)], capacity: 0 }),
        |solver| _ = solver.add_adjustable(AtMost { terms: vec![(FORGED, 1)], capacity: 0 }),
        |solver| solver.begin(vec![FORGED]),
        |solver| solver.assume(vec![FORGED]),
        |solver| solver.decide(FORGED),
        |solver| solver.fix(FORGED),
        |solver| solver.replay(vec![FORGED]),
        |solver| solver.set_phase(FORGED),
        |solver| solver.set_guiding_path(vec![FORGED]),
        |solver| _ = solver.restrict_decisions(&[FORGED.var()]),
        |solver| _ = solver.is_true_at_best(FORGED),
        |solver| _ = solver.assignment().is_true(FORGED),
        |solver| _ = solver.assignment().of(FORGED.var()),
        |solver| {
            solver.set_heuristic(&[Modifier {
                lit: FORGED,
                kind: HeuristicKind::Init,
                value: 1,
                priority: 0,
                condition: A,
            }])
        },
        |solver| {
            solver.receive(&Lists::group(1, |add| add(0, FORGED)));
            solver.add_received();
        },
    ];
    ways.into_iter().for_each(|way| assert_panics("a literal belongs to its solver", way));
}

/// Acts once `A` is true, and explains everything by `B`.
#[derive(Clone)]
struct Faulty(fn(&mut Control));

impl Propagator for Faulty {
    fn init(&mut self, control: &mut Control) {
        [A, B].into_iter().for_each(|lit| control.watch(lit));
    }

    fn propagate(&mut self, control: &mut Control) {
        if control.assignment().is_true(A) {
            self.0(control);
        }
    }

    fn explain(&self, _: Lit, _: u32, _: Assignment, reason: &mut Vec<Lit>) {
        reason.push(B);
    }

    fn fork(&self) -> Box<dyn Propagator> {
        Box::new(self.clone())
    }
}

#[test]
fn a_faulty_propagator_is_caught() {
    let faults = [
        ("a literal belongs to its solver", Faulty(|control| control.watch(FORGED))),
        ("a literal belongs to its solver", Faulty(|control| control.conflict(&[FORGED]))),
        ("a propagator mentions only frozen variables", Faulty(|control| control.imply([FORGED], &[!A]))),
        ("a propagator mentions only frozen variables", Faulty(|control| control.add_clause(&[UNFROZEN]))),
        ("a reason or conflict is false", Faulty(|control| control.imply([B], &[A]))),
        ("a reason was false before its literal was implied", Faulty(|control| control.imply_lazily(!A, 0))),
    ];
    for (message, faulty) in faults {
        assert_panics(message, |solver| {
            solver.attach("faulty", Box::new(faulty));
            solver.decide(A);
            solver.propagate();
        });
    }
}

#[test]
fn a_variable_that_overflows_its_literal_indexes_nothing() {
    assert_eq!(Solver::new(4).restrict_decisions(&[Var(1 << 31 | 1)]), [Var(1)]);
}

#[test]
fn a_unit_that_came_above_level_0_outlasts_a_scope() {
    let mut solver = Solver::new(4);
    solver.decide(A);
    solver.add_clause_during_search(&[B]);
    assert!(solver.propagate());
    solver.backtrack(0, false);
    solver.enter_scope();
    solver.add_clause(&[A]);
    solver.leave_scope();
    Limits::none(|limits| solver.settle(limits));
    assert_eq!([A, B].map(|lit| solver.assignment().value(lit)), [0, 1]);
}

#[test]
fn the_clause_of_a_dropped_conflict_has_no_part_in_the_next() {
    let (mut solver, lit) = (Solver::new(40), |var| Var(var).lit(true));
    solver.add_at_root(&mut (35..40).map(|var| !lit(var)).collect(), clauses::Marks::default().refreshed(5));
    solver.add_clause(&[!lit(34), lit(38)]);
    solver.add_clause(&[!lit(34), lit(39)]);
    solver.add_clause(&[A, B]);
    solver.add_clause(&[A, !B]);
    (10..34).chain(35..38).chain([34]).for_each(|var| solver.decide(lit(var)));
    assert!(!solver.propagate());
    solver.backtrack(0, false);
    assert_eq!(solver.search(u64::MAX), Outcome::Total);
    assert_eq!(solver.counts.conflicts, 1);
}

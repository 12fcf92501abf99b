//! A propagator that fails, panics, lies or makes up literals gets an error, and its solver stays sound.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use myrmex::{
    Assignment, ClauseKind, Control, ErrorKind, GroundLiteral, Implication, Node, Propagator, Setup, Solver,
    SolverLiteral,
};

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::rules::{TASKS, engine_of, literals, seeds};
use super::script::Script;
use super::{Outcome, problems, program_of, solver_with, xs};

/// Each fault, and what the error says.
const FAULTS: [(&str, &str); 24] = [
    ("set_up fails", "`set_up`: on purpose"),
    ("set_up panics", "`set_up`: it has panicked"),
    ("watches 0", "0 is no solver literal"),
    ("watches on no thread", "there is no thread 9"),
    ("maps no atom", "9999 is not a ground literal"),
    ("constrains the search", "2 stands for the search"),
    ("overflows", "pass 64 bits"),
    ("propagate fails", "`propagate`: on purpose"),
    ("propagate panics", "`propagate`: it has panicked"),
    ("makes up a clause", "-2147483648 is no solver literal"),
    ("makes up an implication", "9999 is no solver literal"),
    ("lies", "which is not true"),
    ("attaches early", "only to a total assignment"),
    ("undo fails", "`undo`: on purpose"),
    ("undo panics", "`undo`: it has panicked"),
    ("check fails", "`check`: on purpose"),
    ("attaches no term", "the nodes end inside a term"),
    ("decide fails", "`decide`: on purpose"),
    ("makes up a decision", "9999 is no solver literal"),
    ("explain fails", "`explain`: on purpose"),
    ("explain panics", "`explain`: it has panicked"),
    ("makes up a reason", "9999 is no solver literal"),
    ("explains by the opposite", "was not true before it"),
    ("explains by itself", "was not true before it"),
];

/// At most one of the atoms holds, for lazy reasons, unless it commits its fault. It overlooks every refusal.
#[derive(Clone)]
struct Faulty {
    fault: &'static str,
    is_armed: Arc<AtomicBool>,
    xs: Vec<SolverLiteral>,
}

impl Faulty {
    fn fault(&self, callback: &str) -> Outcome<&'static str> {
        let fault = if self.is_armed.load(Relaxed) { self.fault } else { "" };
        match fault.strip_prefix(callback) {
            Some(" fails") => Err("on purpose".into()),
            Some(" panics") => std::panic::resume_unwind(Box::new("on purpose")),
            _ => Ok(fault),
        }
    }
}

impl Propagator for Faulty {
    fn set_up(&mut self, setup: &mut Setup<'_>) -> Outcome {
        self.xs = xs(setup)?;
        self.xs.iter().try_for_each(|&x| setup.watch(x))?;
        setup.take_decisions();
        let heavy = [(self.xs[0], i64::MIN)];
        match self.fault("set_up")? {
            "watches 0" => drop(setup.watch(SolverLiteral(0))),
            "watches on no thread" => drop(setup.set_watch(self.xs[0], Some(9), true)),
            "maps no atom" => drop(setup.ground_literal(GroundLiteral::new(9999).unwrap())),
            "constrains the search" => drop(setup.add_clause(&[SolverLiteral::SEARCH])),
            "overflows" => drop(setup.add_weight_constraint(self.xs[1], Implication::Implies, &heavy, 0)),
            _ => {}
        }
        Ok(())
    }

    fn propagate(&mut self, control: &mut Control<'_, '_>, changes: &[SolverLiteral]) -> Outcome {
        match self.fault("propagate")? {
            "makes up a clause" => drop(control.add_clause(&[SolverLiteral(i32::MIN)], ClauseKind::Kept)),
            "makes up an implication" => drop(control.imply_lazily(SolverLiteral(9999))),
            "lies" => drop(control.imply(&[!self.xs[0]], &[!changes[0]])),
            "attaches early" => drop(control.attach(&[Node::Integer(1)])),
            _ => {}
        }
        for &other in self.xs.iter().filter(|&&other| other != changes[0]) {
            control.imply_lazily(!other)?;
        }
        Ok(())
    }

    fn undo(&mut self, _: &Assignment, _: &[SolverLiteral]) -> Outcome {
        self.fault("undo").map(drop)
    }

    fn check(&mut self, control: &mut Control<'_, '_>) -> Outcome {
        if self.fault("check")? == "attaches no term" {
            drop(control.attach(&[Node::function("f", 1)]));
        }
        Ok(())
    }

    fn decide(&mut self, assignment: &Assignment, _: SolverLiteral) -> Outcome<Option<SolverLiteral>> {
        let first_open = self.xs.iter().copied().find(|&x| assignment.value(x).is_none());
        Ok(if self.fault("decide")? == "makes up a decision" { Some(SolverLiteral(9999)) } else { first_open })
    }

    fn explain(&mut self, assignment: &Assignment, literal: SolverLiteral, reason: &mut Vec<SolverLiteral>) -> Outcome {
        let cause = *self.xs.iter().find(|&&x| x != !literal && assignment.is_true(x)).unwrap();
        reason.push(match self.fault("explain")? {
            "makes up a reason" => SolverLiteral(9999),
            "explains by the opposite" => !cause,
            "explains by itself" => literal,
            _ => cause,
        });
        Ok(())
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn for_thread(&mut self, _: usize) -> Outcome<Box<dyn Propagator>> {
        Ok(Box::new(self.clone()))
    }
}

/// With the propagator it has the models `x(2)` and `x(3)`, and `x(1)` leads to a conflict.
const PROGRAM: &str = "{ x(1..4) }. :- not x(2), not x(3). { y }. :~ x(2). [1]";

fn count(solver: &mut Solver) -> myrmex::Result<u64> {
    solver.count(u64::MAX)
}

#[test]
fn each_fault_is_an_error_and_the_next_search_is_right() {
    let program = program_of(PROGRAM);
    for (fault, message) in FAULTS {
        for (threads, hurried) in [("1", "false"), ("2", "true")] {
            let mut solver =
                solver_with(&program, &[("opt_mode", "enum"), ("threads", threads), ("cdcl.hurried", hurried)]);
            let is_armed = Arc::new(AtomicBool::new(true));
            solver.add_propagator(Faulty { fault, is_armed: is_armed.clone(), xs: Vec::new() });
            let error = count(&mut solver).expect_err(fault);
            assert!(error.kind() == ErrorKind::Function && error.to_string().contains(message), "{fault}: {error}");
            assert!(!solver.is_exhausted() && solver.outcome() == myrmex::Outcome::Unknown, "{fault}");
            is_armed.store(false, Relaxed);
            assert_eq!(count(&mut solver).unwrap(), 4, "{fault}");
        }
    }
}

#[test]
fn a_failure_is_never_taken_for_a_proof() {
    let program = program_of(PROGRAM);
    let mut solver = Solver::new(&program);
    let is_armed = Arc::new(AtomicBool::new(true));
    solver.add_propagator(Faulty { fault: "check fails", is_armed: is_armed.clone(), xs: Vec::new() });
    let y = solver.atom("y").unwrap();
    assert_eq!(solver.best(&Default::default()).unwrap_err().kind(), ErrorKind::Function);
    assert_eq!(solver.explain().unwrap_err().kind(), ErrorKind::Function);
    assert_eq!(solver.holds_in_some(y).unwrap_err().kind(), ErrorKind::Function);
    assert_eq!(solver.check(&[solver.atom("x(3)").unwrap()]).unwrap_err().kind(), ErrorKind::Function);
    is_armed.store(false, Relaxed);
    assert_eq!(solver.explain().unwrap().unwrap().kind, myrmex::ConflictKind::None);
    assert_eq!(solver.best(&Default::default()).unwrap().model.unwrap().costs(), [0]);
}

/// The fuzzer's propagator. Each model passes the checker.
#[test]
fn random_calls_give_stable_models_or_an_error() {
    let (mut models, mut refusals) = (0, 0);
    for seed in seeds() {
        let random = &mut Random::seed_from_u64(seed);
        let program = program_of(&problems::program(random));
        for task in TASKS {
            let mut solver = solver_with(&program, &[task, &engine_of(seed)].concat());
            solver.keep_propagator_state(random.random());
            for _ in 0..random.random_range(1..3) {
                solver.add_propagator(Script((0..random.random_range(0..3000)).map(|_| random.random()).collect()));
            }
            for _ in 0..30 {
                match solver.next_model() {
                    Ok(Some(_)) if random.random_bool(0.8) => models += 1,
                    Ok(Some(_)) => solver.add_nogood(&literals(&program, &problems::clause(3, random))).unwrap(),
                    Ok(None) => solver.assume(&literals(&program, &problems::clause(1, random))).unwrap(),
                    Err(error) => {
                        let is_refusal = error.kind() == ErrorKind::Function && !error.to_string().contains("panicked");
                        assert!(is_refusal, "seed {seed}, {task:?}: {error}");
                        refusals += 1;
                    }
                }
            }
        }
    }
    assert!(models > 1000 && refusals > 100, "{models} {refusals}");
}

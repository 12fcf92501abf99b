//! A host's propagators and nogoods, through the Rust API.

mod faults;
mod features;
mod nogoods;
mod problems;
mod revealer;
mod rules;
#[path = "../../fuzz/src/script.rs"]
mod script;

use myrmex::{Control, FunctionError, Model, Program, Propagator, Setup, Solver, SolverLiteral};

type Outcome<T = ()> = Result<T, FunctionError>;

fn program_of(text: &str) -> Program {
    let mut program = Program::new();
    program.add_text(text).unwrap();
    program
}

fn solver_with(program: &Program, options: &[(&str, &str)]) -> Solver {
    let mut solver = Solver::new(program);
    options.iter().for_each(|(key, value)| solver.set(key, value).unwrap());
    solver
}

fn drain(solver: &mut Solver) -> Vec<Model> {
    std::iter::from_fn(|| solver.next_model().unwrap()).collect()
}

fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.sort();
    items
}

fn text_of(model: &Model) -> String {
    sorted(model.terms().map(|term| term.to_string())).join(" ")
}

fn answers(solver: &mut Solver) -> Vec<String> {
    sorted(drain(solver).iter().map(text_of))
}

/// The solver literals of the atoms `x(1)`, `x(2)` and so on.
fn xs(setup: &mut Setup<'_>) -> Outcome<Vec<SolverLiteral>> {
    let atoms = setup.grounding().atoms(myrmex::Signature::new("x", 1))?;
    Ok(atoms.iter().map(|atom| setup.literal(atom.literal)).collect::<Result<_, _>>()?)
}

/// A propagator of a set-up and a check, which both get the literals of [`xs`].
struct Checker<S, C> {
    set_up: S,
    check: C,
    xs: Vec<SolverLiteral>,
}

fn checker(
    set_up: impl FnMut(&mut Setup<'_>, &[SolverLiteral]) -> Outcome + Send,
    check: impl FnMut(&mut Control<'_, '_>, &[SolverLiteral]) -> Outcome + Send,
) -> impl Propagator {
    Checker { set_up, check, xs: Vec::new() }
}

impl<S, C> Propagator for Checker<S, C>
where
    S: FnMut(&mut Setup<'_>, &[SolverLiteral]) -> Outcome + Send,
    C: FnMut(&mut Control<'_, '_>, &[SolverLiteral]) -> Outcome + Send,
{
    fn set_up(&mut self, setup: &mut Setup<'_>) -> Outcome {
        self.xs = xs(setup)?;
        (self.set_up)(setup, &self.xs)
    }

    fn check(&mut self, control: &mut Control<'_, '_>) -> Outcome {
        (self.check)(control, &self.xs)
    }
}

/// It rejects `x(1)` together with `x(2)`.
fn not_both() -> impl Propagator {
    checker(
        |_, _| Ok(()),
        |control, xs| {
            if xs[..2].iter().all(|&x| control.assignment().is_true(x)) {
                control.imply(&[SolverLiteral::FALSE], &xs[..2])?;
            }
            Ok(())
        },
    )
}

//! A client's propagator, as one of myrmex's.

mod assignment;
mod control;
mod init;

use std::sync::Arc;

use myrmex::{Assignment, FunctionError, Propagator, Setup, SolverLiteral, UndoMode};
use parking_lot::Mutex;

use self::control::PropagateControl;
use self::init::Init;
use crate::control::Control;
use crate::error::{called, guard};
use crate::pointers::Data;

type Changes = *const SolverLiteral;

/// A `clingo_propagator_t`.
#[derive(Clone, Copy)]
#[repr(C)]
struct Callbacks {
    init: Option<extern "C" fn(&mut Init, Data) -> bool>,
    propagate: Option<extern "C" fn(&mut PropagateControl, Changes, usize, Data) -> bool>,
    undo: Option<extern "C" fn(&PropagateControl, Changes, usize, Data)>,
    check: Option<extern "C" fn(&mut PropagateControl, Data) -> bool>,
    decide: Option<extern "C" fn(thread: u32, &Assignment, fallback: i32, Data, decision: &mut i32) -> bool>,
}

/// The client keeps the state of each thread itself, so all threads have the same.
#[derive(Clone)]
struct Client {
    /// Its solver owns the propagator.
    control: &'static Control,
    callbacks: Callbacks,
    data: Data,
    /// It is there if the client wants one call at a time.
    turn: Option<Arc<Mutex<()>>>,
    is_new: bool,
}

impl Client {
    #[inline]
    fn call(&self, callback: impl FnOnce() -> bool) -> Result<(), FunctionError> {
        let _turn = self.turn.as_ref().map(|turn| turn.lock());
        self.control.propagator_failure.pass(called(callback()))
    }
}

impl Propagator for Client {
    fn set_up(&mut self, setup: &mut Setup<'_>) -> Result<(), FunctionError> {
        if std::mem::take(&mut self.is_new) {
            setup.set_undo_mode(UndoMode::Levels);
        }
        if self.callbacks.decide.is_some() {
            setup.take_decisions();
        }
        self.call(|| self.callbacks.init.is_none_or(|init| init(&mut Init { setup, control: self.control }, self.data)))
    }

    fn propagate(&mut self, control: &mut myrmex::Control, changes: &[SolverLiteral]) -> Result<(), FunctionError> {
        let control = &mut PropagateControl::Acting(control);
        self.call(|| {
            self.callbacks.propagate.is_none_or(|call| call(control, changes.as_ptr(), changes.len(), self.data))
        })
    }

    fn undo(&mut self, assignment: &Assignment, changes: &[SolverLiteral]) -> Result<(), FunctionError> {
        let control = &PropagateControl::Undoing(assignment);
        self.call(|| {
            self.callbacks.undo.inspect(|undo| undo(control, changes.as_ptr(), changes.len(), self.data));
            true
        })
    }

    fn check(&mut self, control: &mut myrmex::Control) -> Result<(), FunctionError> {
        self.call(|| self.callbacks.check.is_none_or(|check| check(&mut PropagateControl::Acting(control), self.data)))
    }

    fn decide(
        &mut self,
        assignment: &Assignment,
        fallback: SolverLiteral,
    ) -> Result<Option<SolverLiteral>, FunctionError> {
        let (thread, mut decision) = (assignment.thread() as u32, 0);
        self.call(|| {
            self.callbacks.decide.is_none_or(|call| call(thread, assignment, fallback.0, self.data, &mut decision))
        })?;
        Ok((decision != 0).then_some(SolverLiteral(decision)))
    }

    fn is_parallel(&self) -> bool {
        true
    }

    fn for_thread(&mut self, _: usize) -> Result<Box<dyn Propagator>, FunctionError> {
        Ok(Box::new(self.clone()))
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_register_propagator(
    control: &'static Control,
    &callbacks: &Callbacks,
    data: Data,
    is_sequential: bool,
) -> bool {
    guard(|| {
        control.leave_call()?;
        let client = Client { control, callbacks, data, turn: is_sequential.then(Arc::default), is_new: true };
        control.idle_solver()?.add_propagator(client);
        control.has_propagators.set(true);
        Ok(())
    })
}

//! What a host implements to take part in the search.

use super::{Assignment, Control, FunctionError, Setup, SolverLiteral};

/// A constraint that the host keeps in place of rules. A stable model counts only if every propagator accepts it.
///
/// Its methods run inside the calls that search, and on their thread unless it [`Propagator::is_parallel`]. An error
/// or a panic ends the search, and makes that call fail with [`crate::ErrorKind::Function`].
pub trait Propagator: Send {
    /// Before each search: maps the atoms that it needs to solver literals, and watches some. All that it knew of an
    /// earlier search is void.
    fn set_up(&mut self, setup: &mut Setup<'_>) -> Result<(), FunctionError>;

    /// Watched literals have turned true.
    fn propagate(&mut self, _: &mut Control<'_, '_>, _changes: &[SolverLiteral]) -> Result<(), FunctionError> {
        Ok(())
    }

    /// Changes are taken back; those of level 0 never are. It comes only when the search goes on, so at a model the
    /// propagator is still in the state of that model.
    fn undo(&mut self, _: &Assignment, _changes: &[SolverLiteral]) -> Result<(), FunctionError> {
        Ok(())
    }

    /// At a total assignment, or as [`Setup::set_check_mode`] says. Unless it causes a conflict or adds a literal, it
    /// accepts the assignment.
    fn check(&mut self, _: &mut Control<'_, '_>) -> Result<(), FunctionError> {
        Ok(())
    }

    /// After [`Setup::take_decisions`]: the literal to decide next. `None` asks the next propagator, and a literal
    /// that is not open leaves it at `fallback`, the solver's own choice.
    fn decide(&mut self, _: &Assignment, _fallback: SolverLiteral) -> Result<Option<SolverLiteral>, FunctionError> {
        Ok(None)
    }

    /// Appends the reason for a literal from [`Control::imply_lazily`]: literals that were true before it.
    fn explain(
        &mut self,
        _: &Assignment,
        _literal: SolverLiteral,
        _reason: &mut Vec<SolverLiteral>,
    ) -> Result<(), FunctionError> {
        Err("it implies lazily, but does not explain".into())
    }

    /// Whether it has a state for each thread. Unless every propagator has, the search uses one thread.
    fn is_parallel(&self) -> bool {
        false
    }

    /// After each set-up: its state for one of the threads from 1 on. It is itself that of thread 0.
    fn for_thread(&mut self, _thread: usize) -> Result<Box<dyn Propagator>, FunctionError> {
        Err("it is parallel, but has no state for another thread".into())
    }
}

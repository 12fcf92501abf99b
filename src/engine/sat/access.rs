//! A solver's propagator by its type, for the methods that work with more of it than its literals.

use std::any::Any;

use super::{Control, Propagator, Solver};

impl Solver {
    pub fn propagator<T: Propagator>(&self) -> Option<&T> {
        self.propagators.slots.iter().find_map(|slot| (slot.propagator.as_deref()? as &dyn Any).downcast_ref())
    }

    pub fn propagator_mut<T: Propagator>(&mut self) -> Option<&mut T> {
        self.propagators
            .slots
            .iter_mut()
            .find_map(|slot| (slot.propagator.as_deref_mut()? as &mut dyn Any).downcast_mut())
    }

    /// Returns to level 0, and lets the propagator work there. Without a result it is absent or has met a conflict.
    pub fn with_propagator<T: Propagator, R>(&mut self, work: impl FnOnce(&mut T, &mut Control) -> R) -> Option<R> {
        let is_wanted = |it: &dyn Propagator| (it as &dyn Any).is::<T>();
        let owner = self.propagators.slots.iter().position(|slot| slot.propagator.as_deref().is_some_and(is_wanted))?;
        self.return_to_root();
        let result =
            self.call(owner, u64::MAX, |it, control| Some(work((it as &mut dyn Any).downcast_mut()?, control)));
        self.contradictory |= result.is_none();
        result?
    }
}

//! The propagators: what a stable model must satisfy beside the completion.

pub mod acyclicity;
mod founded;
pub mod host;
pub mod integer;
pub mod lazy;
pub mod loops;
pub mod minimality;
pub mod shared_sum;
#[cfg(test)]
mod tests;
mod unfounded;

use std::sync::Arc;

use self::loops::Loops;
use self::minimality::Minimality;
use self::unfounded::Unfounded;
use super::compile::AtomMap;
use super::sat::{Propagator, Solver};

/// A constraint on a program's atoms that its rules do not state.
pub trait Theory: Send + Sync {
    /// It tells the theories of one program apart.
    fn name(&self) -> &'static str;

    /// The propagator that every search of the program starts with a fork of.
    fn propagator(&self, atom_map: &AtomMap) -> Box<dyn Propagator>;
}

/// From now on no atom of `loops` may be true without support from outside its loops.
pub fn forbid_unfounded_sets(loops: &Arc<Loops>, solver: &mut Solver) {
    solver.attach("unfounded sets", Box::new(Unfounded::new(loops.clone())));
    if loops.head_cycles.len() > 0 {
        solver.attach("minimality", Box::new(Minimality::new(loops.clone())));
    }
}

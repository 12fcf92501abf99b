//! The propagators: what a stable model must satisfy beside the completion.

mod founded;
pub mod loops;
pub mod minimality;
mod unfounded;

use std::sync::Arc;

use self::loops::Loops;
use self::minimality::Minimality;
use self::unfounded::Unfounded;
use super::sat::Solver;

/// From now on no atom of `loops` may be true without support from outside its loops.
pub fn forbid_unfounded_sets(loops: &Arc<Loops>, solver: &mut Solver) {
    solver.attach("unfounded sets", Box::new(Unfounded::new(loops.clone())));
    if loops.head_cycles.len() > 0 {
        solver.attach("minimality", Box::new(Minimality::new(loops.clone())));
    }
}

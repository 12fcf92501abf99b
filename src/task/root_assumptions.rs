//! What one solver takes for granted beside its program: its assumptions, and its own values of external atoms.
//!
//! Every engine reads assumptions from its request. Only some read external values there, and the others get a copy of
//! the program that has them.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::engine::{Prepared, Request};
use crate::ground::{Atom, ExternalValue, GroundProgram, Lit};
use crate::options::{EngineKind, Options};

#[derive(Clone, Default)]
pub(crate) struct RootAssumptions {
    pub assumptions: Vec<Lit>,
    /// Only for atoms that are external in the program. None is released.
    pub externals: BTreeMap<Atom, ExternalValue>,
    /// Its own projection, which restricts no model.
    pub projection: Option<Vec<Lit>>,
}

/// Whether the engine of these options takes external values from its request, and can go on to another request.
pub(crate) fn serves_many_requests(options: &Options) -> bool {
    matches!(options.engine, EngineKind::Auto | EngineKind::Cdcl) && !options.extra_models
}

impl RootAssumptions {
    pub fn is_empty(&self) -> bool {
        self.assumptions.is_empty() && self.externals.is_empty()
    }

    /// The request for all models under them.
    pub fn request(&self) -> Request {
        Request { assumptions: self.assumptions.clone(), externals: self.externals.clone(), ..Request::default() }
    }

    /// Makes them part of a program.
    pub fn impose(&self, program: &mut GroundProgram) {
        program.assumptions.extend(&self.assumptions);
        program.externals.extend(&self.externals);
    }

    /// The program with them as its own. It is a copy, unless there are none.
    pub fn imposed_on(&self, prepared: &Arc<Prepared>) -> Arc<Prepared> {
        if self.is_empty() {
            return prepared.clone();
        }
        let mut program = GroundProgram::clone(prepared.program());
        self.impose(&mut program);
        Arc::new(Prepared::new(Arc::new(program)))
    }
}

//! Chooses and builds an engine. It is the only module that knows them all.

use std::sync::Arc;

use super::{Engine, Request, cdcl};
use crate::error::Result;
use crate::ground::GroundProgram;
use crate::limits::Limits;
use crate::options::{Options, Variant};

/// A ground program with what engines have prepared from it, for all solvers to share.
pub(crate) struct Prepared {
    program: Arc<GroundProgram>,
    cdcl: cdcl::Shared,
}

impl Prepared {
    pub fn new(program: Arc<GroundProgram>) -> Self {
        Self { program, cdcl: cdcl::Shared::default() }
    }

    pub fn program(&self) -> &Arc<GroundProgram> {
        &self.program
    }
}

/// Whether the options need the grounding that is faithful to the rules as written.
pub(crate) fn needs_faithful_grounding(options: &Options) -> bool {
    options.repair || options.extra_models || options.variant == Variant::Paper
}

/// The engine that the options name, ready to work on `request`.
pub(crate) fn start(
    prepared: &Prepared,
    request: &Request,
    options: &Options,
    limits: &mut Limits,
) -> Result<Box<dyn Engine>> {
    cdcl::start(&prepared.cdcl, &prepared.program, request, options, limits)
}

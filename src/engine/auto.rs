//! Chooses and builds an engine. It is the only module that knows them all.

use std::sync::Arc;

use super::{Engine, Request, aco, backdoor, cdcl, mfc};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::GroundProgram;
use crate::ground::normal::{self, NormalProgram};
use crate::limits::Limits;
use crate::once::SharedOnce;
use crate::options::{EngineKind, Options, Variant};

/// A ground program with what engines have prepared from it, for all solvers to share.
pub(crate) struct Prepared {
    program: Arc<GroundProgram>,
    cdcl: cdcl::Shared,
    normal: SharedOnce<Arc<NormalProgram>>,
}

impl Prepared {
    pub fn new(program: Arc<GroundProgram>) -> Self {
        Self { program, cdcl: cdcl::Shared::default(), normal: SharedOnce::default() }
    }

    pub fn program(&self) -> &Arc<GroundProgram> {
        &self.program
    }

    fn normal(&self, limits: &mut Limits) -> Result<&Arc<NormalProgram>> {
        self.normal.get_or_compute(limits, |limits| normal::translate(&self.program, limits).map(Arc::new))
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
    let program = &prepared.program;
    match choose(options)? {
        EngineKind::Auto | EngineKind::Cdcl => cdcl::start(&prepared.cdcl, program, request, options, limits),
        EngineKind::Backdoor => backdoor::start(program, prepared.normal(limits)?, request, options, limits),
        EngineKind::Aco => aco::start(program, prepared.normal(limits)?, request, options, limits),
        kind @ (EngineKind::Mfc | EngineKind::Samc) => {
            mfc::start(kind, program, prepared.normal(limits)?, request, options, limits)
        }
    }
}

/// Only one engine has extra-models.
fn choose(options: &Options) -> Result<EngineKind> {
    match (options.engine, options.extra_models) {
        (engine, false) => Ok(engine),
        (EngineKind::Auto | EngineKind::Backdoor, true) => Ok(EngineKind::Backdoor),
        (_, true) => {
            let message = "this engine has no extra-models: set the option `engine` to backdoor or auto";
            Err(Error::new(ErrorKind::Option, message))
        }
    }
}

//! Chooses and builds an engine. It is the only module that knows them all.

use std::sync::Arc;

use super::{Engine, Goal, Request, aco, backdoor, cdcl, mfc};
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
    match choose(request, options)? {
        EngineKind::Auto | EngineKind::Cdcl => cdcl::start(&prepared.cdcl, program, request, options, limits),
        EngineKind::Backdoor => backdoor::start(program, prepared.normal(limits)?, request, options, limits),
        EngineKind::Aco => aco::start(program, prepared.normal(limits)?, request, options, limits),
        kind @ (EngineKind::Mfc | EngineKind::Samc) => {
            mfc::start(kind, program, prepared.normal(limits)?, request, options, limits)
        }
    }
}

/// Repairs and extra-models each need one of a few engines.
fn choose(request: &Request, options: &Options) -> Result<EngineKind> {
    let refuse = |message| Err(Error::new(ErrorKind::Option, message));
    match (options.engine, request.goal == Goal::Repair, options.extra_models) {
        (EngineKind::Auto, true, _) => Ok(EngineKind::Mfc),
        (EngineKind::Auto | EngineKind::Backdoor, _, true) => Ok(EngineKind::Backdoor),
        (_, _, true) => refuse("this engine has no extra-models: set the option `engine` to backdoor or auto"),
        (EngineKind::Cdcl | EngineKind::Backdoor | EngineKind::Aco, true, _) => {
            refuse("this engine cannot repair a program: set the option `engine` to mfc, samc or auto")
        }
        (engine, ..) => Ok(engine),
    }
}

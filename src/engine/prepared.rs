//! A ground program with what engines have prepared from it, for all solvers to share.

use std::sync::Arc;

use super::compile::Compiled;
use crate::error::Result;
use crate::ground::GroundProgram;
use crate::ground::normal::{self, NormalProgram};
use crate::runtime::Limits;
use crate::runtime::SharedOnce;

pub(crate) struct Prepared {
    program: Arc<GroundProgram>,
    compiled: SharedOnce<Compiled>,
    normal: SharedOnce<Arc<NormalProgram>>,
}

impl Prepared {
    pub fn new(program: Arc<GroundProgram>) -> Self {
        Self { program, compiled: SharedOnce::default(), normal: SharedOnce::default() }
    }

    pub fn program(&self) -> &Arc<GroundProgram> {
        &self.program
    }

    pub(super) fn compiled(&self, limits: &mut Limits) -> Result<&Compiled> {
        self.compiled.get_or_compute(limits, |limits| Compiled::new(&self.program, limits))
    }

    /// The compiled form for one of the papers' engines, which take no head cycles.
    pub(super) fn without_head_cycles(&self, limits: &mut Limits) -> Result<&Compiled> {
        let compiled = self.compiled(limits)?;
        if compiled.atom_map.loops.head_cycles.len() > 0 {
            // The translation refuses them, and knows their place.
            self.normal(limits)?;
        }
        Ok(compiled)
    }

    pub(super) fn normal(&self, limits: &mut Limits) -> Result<&Arc<NormalProgram>> {
        self.normal.get_or_compute(limits, |limits| normal::translate(&self.program, limits).map(Arc::new))
    }
}

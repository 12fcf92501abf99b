//! A complete search that answers one request after another about one program, under a call's limits.

use std::sync::Arc;

use super::{RootAssumptions, SLICE};
use crate::engine::{self, Engine, Goal, Prepared, Request, Step};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{AtomSet, GroundProgram, Lit};
use crate::options::{EngineKind, Options};
use crate::runtime::Limits;

/// A call that a limit stops loses nothing: the next goes on with the same request.
pub(crate) struct Oracle {
    prepared: Arc<Prepared>,
    options: Options,
    engine: Option<Box<dyn Engine>>,
    root_assumptions: RootAssumptions,
    /// Of the integer variables in the last model.
    pub values: Vec<i64>,
}

impl Oracle {
    pub fn new(prepared: Arc<Prepared>, options: &Options) -> Self {
        // On one thread, a second search meets the models in the order of the first.
        let options = Options {
            engine: EngineKind::Cdcl,
            threads: 1,
            extra_models: false,
            callback_every: u64::MAX,
            ..options.clone()
        };
        Self { prepared, options, engine: None, root_assumptions: RootAssumptions::default(), values: Vec::new() }
    }

    /// Has it add `root_assumptions` to every request.
    pub fn under(self, root_assumptions: &RootAssumptions) -> Self {
        Self { root_assumptions: root_assumptions.clone(), ..self }
    }

    pub fn of(program: GroundProgram, options: &Options) -> Self {
        Self::new(Arc::new(Prepared::new(Arc::new(program))), options)
    }

    pub fn program(&self) -> &Arc<GroundProgram> {
        self.prepared.program()
    }

    pub fn prepared(&self) -> &Prepared {
        &self.prepared
    }

    /// Before its first request: the program, for the host's propagators to be added to.
    pub fn prepared_mut(&mut self) -> &mut Arc<Prepared> {
        &mut self.prepared
    }

    /// Forgets all that was learnt, so that the next search depends on its request and this seed alone.
    pub fn forget(&mut self, seed: u64) {
        (self.engine, self.options.seed) = (None, seed);
    }

    pub fn begin(&mut self, request: &Request, limits: &mut Limits) -> Result<()> {
        limits.check()?;
        let mut request = std::borrow::Cow::Borrowed(request);
        if !self.root_assumptions.is_empty() {
            request.to_mut().assumptions.extend(&self.root_assumptions.assumptions);
            request.to_mut().externals.extend(&self.root_assumptions.externals);
        }
        let request = &*request;
        if let Some(mut engine) = self.engine.take()
            && engine.renew(self.prepared.program(), request, &self.options, limits)?
        {
            self.engine = Some(engine);
        } else {
            self.engine = Some(engine::start(&self.prepared, request, &self.options, limits)?);
        }
        Ok(())
    }

    fn engine(&mut self, limits: &mut Limits) -> Result<&mut Box<dyn Engine>> {
        limits.check()?;
        limits.hold(self.memory())?;
        let not_begun = || Error::new(ErrorKind::Internal, "a search goes on that has not begun");
        let engine = self.engine.as_mut().ok_or_else(not_begun)?;
        if engine.wants_preparing() {
            engine.prepare(limits)?;
        }
        Ok(engine)
    }

    /// One slice of work. Its result is a model, or that none is left, unless it is still open.
    pub fn step(&mut self, limits: &mut Limits) -> Result<Option<Option<AtomSet>>> {
        let engine = self.engine(limits)?;
        let step = engine.work(SLICE);
        let found = (step == Step::Model).then(|| engine.found());
        self.prepared.check_hosts()?;
        Ok(match (found, step) {
            (Some(found), _) => {
                self.values = found.values;
                Some(Some(found.atoms))
            }
            (None, Step::Exhausted) => Some(None),
            _ => None,
        })
    }

    /// One slice of passing over up to `most` models. Returns whether none is left.
    pub fn count(&mut self, most: u64, count: &mut u64, limits: &mut Limits) -> Result<bool> {
        Ok(self.engine(limits)?.count(SLICE, most, count) == Step::Exhausted)
    }

    pub fn next(&mut self, limits: &mut Limits) -> Result<Option<AtomSet>> {
        loop {
            if let Some(result) = self.step(limits)? {
                return Ok(result);
            }
        }
    }

    /// The costs of the last model.
    pub fn costs(&self, model: &AtomSet) -> Vec<i64> {
        self.program().costs_with(model, &self.values)
    }

    /// With [`Goal::Narrow`], after a model: see [`Engine::require_any`].
    pub fn require_any(&mut self, lits: &[Lit]) {
        self.engine.iter_mut().for_each(|engine| engine.require_any(lits));
    }

    pub fn solve(&mut self, request: &Request, limits: &mut Limits) -> Result<Option<AtomSet>> {
        self.begin(request, limits)?;
        self.next(limits)
    }

    /// One of the cheapest models.
    pub fn optimum(&mut self, request: Request, limits: &mut Limits) -> Result<Option<AtomSet>> {
        let mut best = self.solve(&Request { goal: Goal::Optimise, ..request }, limits)?;
        while let Some(better) = self.next(limits)? {
            best = Some(better);
        }
        Ok(best)
    }

    /// After a search without a model: some of `assumed`, the request's assumptions, that cannot hold together.
    pub fn core(&self, assumed: &[Lit]) -> Vec<Lit> {
        self.engine.as_ref().and_then(|engine| engine.failed_assumptions()).unwrap_or_else(|| assumed.to_vec())
    }

    pub fn memory(&self) -> usize {
        self.engine.as_ref().map_or(0, |engine| engine.memory())
    }
}

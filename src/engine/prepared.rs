//! A ground program with what engines have prepared from it, for all solvers to share.

use std::sync::Arc;

use super::compile::{Compiled, SumSharing};
use super::features::Feature;
use super::theory::Theory;
use super::theory::host::Failure;
use crate::error::Result;
use crate::ground::GroundProgram;
use crate::ground::normal::{self, NormalProgram};
use crate::runtime::{Limits, SharedOnce};

pub(crate) struct Prepared {
    program: Arc<GroundProgram>,
    theories: Vec<Box<dyn Theory>>,
    /// If it has a host's propagators, and so serves one search: the program without them, and their failure.
    hosts: Option<(Arc<Prepared>, Arc<Failure>)>,
    /// By [`SumSharing`]. Only options for testing and measuring ask for another than the first.
    compiled: [SharedOnce<Compiled>; 3],
    normal: SharedOnce<Arc<NormalProgram>>,
    completed: SharedOnce<Arc<Prepared>>,
}

impl Prepared {
    pub fn new(program: Arc<GroundProgram>) -> Self {
        let (theories, hosts, compiled, normal, completed) = Default::default();
        Self { program, theories, hosts, compiled, normal, completed }
    }

    /// `program` is its own, or that with the propagators' costs.
    pub(super) fn with_hosts(
        self: &Arc<Self>,
        program: Arc<GroundProgram>,
        compiled: Compiled,
        failure: Arc<Failure>,
    ) -> Self {
        let compiled = [compiled.into(), SharedOnce::default(), SharedOnce::default()];
        Self { hosts: Some((self.clone(), failure)), compiled, ..Self::new(program) }
    }

    /// What it was made from, if it has a host's propagators.
    pub fn without_hosts(&self) -> Option<&Arc<Self>> {
        self.hosts.as_ref().map(|hosts| &hosts.0)
    }

    /// The bytes of its program, unless that is the one that it was made from.
    pub fn own_program_memory(&self) -> usize {
        let is_shared = self.without_hosts().is_some_and(|plain| Arc::ptr_eq(&plain.program, &self.program));
        if is_shared { 0 } else { self.program.memory() }
    }

    /// Once this fails, what its engines say is void.
    pub fn check_hosts(&self) -> Result<()> {
        self.hosts.iter().try_for_each(|hosts| hosts.1.check())
    }

    #[cfg(test)]
    pub(super) fn with_theory(mut self, theory: Box<dyn Theory>) -> Self {
        self.theories.push(theory);
        self
    }

    pub fn program(&self) -> &Arc<GroundProgram> {
        &self.program
    }

    /// Those that are known without compiling it.
    pub(super) fn features(&self) -> impl Iterator<Item = Feature> + use<> {
        Feature::among([
            (Feature::Integers, !self.program.integers.is_empty()),
            (Feature::Hosts, self.hosts.is_some()),
            (Feature::Theories, !self.theories.is_empty()),
        ])
    }

    /// The atom's value, if it has been compiled to a constant.
    pub fn settled_value(&self, atom: crate::ground::Atom) -> Option<bool> {
        self.compiled.iter().find_map(SharedOnce::get)?.atom_map.settled_value(atom)
    }

    /// The bytes of what has been prepared so far.
    pub fn memory(&self) -> usize {
        let compiled = self.compiled.iter().filter_map(SharedOnce::get);
        let compiled: usize = compiled.map(|it| it.atom_map.memory() + it.template.memory()).sum();
        let completed = self.completed.get().map_or(0, |it| it.program.memory() + it.memory());
        compiled + completed + self.normal.get().map_or(0, |normal| normal.memory())
    }

    /// If it has lazy constraints: the same with their instances, for the methods that read only rules.
    pub fn completed(&self, limits: &mut Limits) -> Result<Option<&Arc<Self>>> {
        let complete =
            |limits: &mut Limits| Ok(Arc::new(Self::new(self.program.completed(limits)?.into_owned().into())));
        let is_lazy = !self.program.lazy.is_empty() && self.hosts.is_none();
        is_lazy.then(|| self.completed.get_or_compute(limits, complete)).transpose()
    }

    pub(super) fn compiled(&self, limits: &mut Limits) -> Result<&Compiled> {
        self.compiled_with(SumSharing::default(), limits)
    }

    pub(super) fn compiled_with(&self, sharing: SumSharing, limits: &mut Limits) -> Result<&Compiled> {
        // A host's propagators have been set up on the variables as they are.
        let sharing = if self.hosts.is_some() { SumSharing::default() } else { sharing };
        let compile = |limits: &mut Limits| Compiled::with_theories(&self.program, &self.theories, sharing, limits);
        self.compiled[sharing as usize].get_or_compute(limits, compile)
    }

    /// The compiled form for one of the papers' engines, which take no head cycles.
    pub(super) fn without_head_cycles(&self, sharing: SumSharing, limits: &mut Limits) -> Result<&Compiled> {
        let compiled = self.compiled_with(sharing, limits)?;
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

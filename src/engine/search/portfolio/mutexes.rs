//! When mutexes are sought: once the primary has worked about as long as that takes, and again as the program grows.

use super::{Portfolio, unless_out_of_memory};
use crate::engine::search::mutexes::{self, Layer, MutexSearch, find_layers};
use crate::engine::{Engine, Goal};
use crate::error::Result;
use crate::ground::GroundProgram;
use crate::options::Technique;
use crate::runtime::Limits;
use crate::statistics::Statistics;

/// A small program waits as long as one of this size.
const LEAST_BYTES: usize = 100_000;

#[derive(Default)]
enum Stage {
    #[default]
    Idle,
    /// With the number of atoms that had been looked at before.
    Layered(Vec<Layer>, usize),
    Searching(Box<MutexSearch>),
}

#[derive(Default)]
pub struct MutexState {
    stage: Stage,
    /// At the last look: the program's atoms, and the primary's ticks plus those of that search.
    atoms: usize,
    looked_at: u64,
    /// The looks since the last that found any. Each doubles the wait.
    failures: u32,
    found: usize,
    ticks: u64,
}

impl MutexState {
    pub fn statistics(&self, into: &mut Statistics) {
        if self.ticks > 0 {
            into.add("mutexes.pairs", self.found as f64);
            into.add("mutexes.ticks", self.ticks as f64);
        }
    }

    pub fn memory(&self) -> usize {
        match &self.stage {
            Stage::Idle => 0,
            Stage::Layered(layers, _) => layers.iter().map(Layer::memory).sum(),
            Stage::Searching(search) => search.memory(),
        }
    }
}

impl Portfolio {
    /// It comes before the first round of elimination, which would have to be undone.
    fn is_look_due(&self) -> bool {
        let (primary, state) = (&self.primary.engine, &self.mutexes);
        let wait = || (primary.clause_bytes().max(LEAST_BYTES) as u64) << state.failures.min(20);
        primary.atom_map().atoms.len() > state.atoms
            && (self.factory.options.cdcl_hurried || primary.ticks() >= state.looked_at + wait())
            && matches!(state.stage, Stage::Idle)
            && self.may_add_mutexes()
    }

    /// An enumeration that has begun takes no constraints.
    fn may_add_mutexes(&self) -> bool {
        (!self.state.has_model || self.factory.request.goal == Goal::Optimise)
            && !self.factory.options.cdcl_without.contains(Technique::Mutexes)
            && self.factory.may_use(mutexes::HONOURS, &self.primary.engine)
    }

    pub(super) fn wants_mutexes(&self) -> bool {
        match self.mutexes.stage {
            Stage::Idle => self.factory.program().is_some() && self.is_look_due(),
            _ => self.may_add_mutexes(),
        }
    }

    /// A program that has grown is at hand only when a request begins.
    pub(super) fn find_layers_if_due(&mut self, program: &GroundProgram, limits: &mut Limits) -> Result<()> {
        if !self.is_look_due() {
            return Ok(());
        }
        let (atom_map, is_hurried) = (self.primary.engine.atom_map(), self.factory.options.cdcl_hurried);
        let layers = limits.beside(self.memory(), |limits| Ok(find_layers(program, atom_map, is_hurried, limits)?));
        let (layers, state) = (unless_out_of_memory(layers)?.unwrap_or_default(), &mut self.mutexes);
        let first_new_atom = std::mem::replace(&mut state.atoms, atom_map.atoms.len());
        (state.looked_at, state.failures) = (self.primary.engine.ticks(), state.failures + 1);
        if layers.iter().any(|layer| layer.newest_atom >= first_new_atom) {
            state.stage = Stage::Layered(layers, first_new_atom);
        }
        Ok(())
    }

    pub(super) fn add_mutexes(&mut self, limits: &mut Limits) -> Result<()> {
        if let Some(program) = self.factory.program().cloned() {
            self.find_layers_if_due(&program, limits)?;
        }
        let held = self.memory() - self.mutexes.memory();
        // What was proved before the memory ran out holds all the same.
        unless_out_of_memory(limits.beside(held, |limits| self.search_mutexes(limits)))?;
        let state = &mut self.mutexes;
        let Stage::Searching(search) = std::mem::take(&mut state.stage) else { return Ok(()) };
        (state.ticks, state.looked_at) = (state.ticks + search.ticks(), state.looked_at + search.ticks());
        if let count @ 1.. = search.found.count() {
            (state.found, state.failures) = (state.found + count, 0);
            self.primary.engine.add_mutexes(&search.found);
            self.helpers.iter_mut().for_each(|member| member.engine.add_mutexes(&search.found));
        }
        Ok(())
    }

    fn search_mutexes(&mut self, limits: &mut Limits) -> Result<()> {
        if let Stage::Layered(layers, first_new_atom) = &mut self.mutexes.stage {
            let template = self.factory.compiled(&self.primary.engine, limits)?.template;
            self.mutexes.stage = Stage::Searching(MutexSearch::new(template, layers, *first_new_atom, limits)?.into());
        }
        if let Stage::Searching(search) = &mut self.mutexes.stage {
            search.run(limits)?;
        }
        Ok(())
    }
}

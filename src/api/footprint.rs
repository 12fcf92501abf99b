//! What each object keeps in memory, for hosts whose garbage collector cannot see that.

use std::sync::Arc;

use super::literals::Register;
use super::snapshot::Snapshot;
use super::{Grounding, Model, Program, Solver};

/// An estimate of the bytes that an object keeps alive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Footprint {
    /// They go with the object.
    pub own: usize,
    /// The program with its groundings, which go with the last object that has the same key.
    pub shared: usize,
    /// Two live objects have the same key exactly when they share those bytes. It is 0 if nothing is shared.
    pub key: u64,
}

impl Footprint {
    fn new(own: usize, snapshot: &Arc<Snapshot>, register: &Register) -> Self {
        Self { own, shared: snapshot.total_memory() + register.memory(), key: Arc::as_ptr(snapshot).addr() as u64 }
    }
}

impl Program {
    /// What it keeps in memory.
    pub fn footprint(&self) -> Footprint {
        Footprint::new(size_of::<Self>(), &self.snapshot, &self.register)
    }
}

impl Solver {
    /// What it keeps in memory.
    pub fn footprint(&self) -> Footprint {
        let driver = &self.driver;
        Footprint::new(size_of::<Self>() + driver.search.own_memory(), &driver.snapshot, &driver.register)
    }
}

impl Model {
    /// What it keeps in memory. It answers for hidden atoms too, and so keeps its program and its grounding.
    pub fn footprint(&self) -> Footprint {
        let (answer, vocabulary) = (&*self.answer, &self.vocabulary);
        let bits = vocabulary.program.atom_count() * if answer.estimate.is_some() { 3 } else { 1 };
        let own = size_of_val(answer) + bits / 8 + size_of_val(&answer.found.dropped[..]);
        let own = own + size_of_val(&answer.found.values[..]) + answer.least.get().map_or(0, |it| size_of_val(&it[..]));
        Footprint::new(own, &vocabulary.snapshot, &vocabulary.register)
    }
}

impl Grounding {
    /// What it keeps in memory.
    pub fn footprint(&self) -> Footprint {
        let vocabulary = &self.vocabulary;
        let own = size_of::<Self>() + vocabulary.program.atom_count() / 4;
        Footprint::new(own, &vocabulary.snapshot, &vocabulary.register)
    }
}

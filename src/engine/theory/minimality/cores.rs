//! What earlier checks of a group have needed to show that it is minimal. Each core is a list of literals, and the group
//! is minimal in every model that has them all.

use crate::engine::sat::{Assignment, Lit};

const MOST_CORES: usize = 256;
/// All cores together have at most so many literals for each node of the group.
const LITS_PER_NODE: usize = 256;
/// A search that is to give a core is slower. So many are tried, and so many more for each hit.
const FIRST_CORES: u64 = 16;
const CORES_PER_HIT: u64 = 2;

#[derive(Default)]
pub struct Cores {
    /// The one that was used last comes first.
    cores: Vec<Vec<Lit>>,
    lits: usize,
    added: u64,
    hits: u64,
}

impl Cores {
    /// Whether `model` has a whole core. Adds the work to `ticks`.
    pub fn cover(&mut self, model: Assignment, ticks: &mut u64) -> bool {
        let mut holds = |core: &Vec<Lit>| {
            let missing = core.iter().position(|&lit| !model.is_true(lit));
            *ticks += 1 + missing.unwrap_or(core.len()) as u64 / 8;
            missing.is_none()
        };
        let Some(place) = self.cores.iter().position(&mut holds) else { return false };
        self.cores[..=place].rotate_right(1);
        self.hits += 1;
        true
    }

    pub fn wants_more(&self) -> bool {
        self.added < FIRST_CORES + CORES_PER_HIT * self.hits
    }

    /// For a group of so many `nodes`.
    pub fn add(&mut self, core: Vec<Lit>, nodes: usize) {
        (self.lits, self.added) = (self.lits + core.len(), self.added + 1);
        self.cores.insert(0, core);
        while self.cores.len() > MOST_CORES || self.lits > LITS_PER_NODE * nodes {
            self.lits -= self.cores.pop().map_or(0, |core| core.len());
        }
    }

    pub fn memory(&self) -> usize {
        self.lits * size_of::<Lit>() + self.cores.len() * size_of::<Vec<Lit>>()
    }
}

//! What a job has achieved for good: the cubes that are left, the count of the finished ones, and the best model. It
//! changes by events alone, so a journal of those events brings it back.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::messages::{ModelText, Part};

/// Cubes are numbered in the order of their making.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CubeId(pub u64);

/// The cube without literals.
pub const WHOLE: CubeId = CubeId(0);

#[derive(Debug, PartialEq)]
pub enum Event<'a> {
    /// A run of the job begins. The models of unfinished cubes will come again.
    Start,
    /// A piece of the ground program. It replaces all from `offset` on.
    Program {
        offset: usize,
        text: Cow<'a, str>,
    },
    /// The pieces so far have so many bytes, and are what the inputs with this digest have given.
    Inputs {
        digest: String,
        bytes: usize,
        priorities: usize,
        least_price: Option<Vec<i64>>,
    },
    Split {
        cube: CubeId,
        parts: Vec<Part>,
    },
    Model {
        cube: CubeId,
        found: Cow<'a, ModelText>,
    },
    /// A cube is searched through. In an optimisation, it has nothing cheaper than the best model.
    Done {
        cube: CubeId,
        count: u64,
        seconds: f64,
    },
    /// The first model of a search for one, or the best so far.
    Best {
        found: Cow<'a, ModelText>,
    },
    /// The best model is optimal, and the search begins anew for all that are as cheap.
    Optimum,
}

pub struct Cube {
    pub literals: Vec<i32>,
    /// Its estimated part of the whole search.
    pub share: f64,
    /// Splitting has left it as it was.
    pub is_least: bool,
}

pub struct Progress {
    /// Those that are neither split nor done.
    pub cubes: BTreeMap<CubeId, Cube>,
    /// The sum of their shares.
    pub share_left: f64,
    pub next_id: CubeId,
    /// The models of the finished cubes.
    pub counted: u64,
    pub best: Option<ModelText>,
    pub is_among_optima: bool,
}

impl Default for Progress {
    fn default() -> Self {
        let cubes = BTreeMap::from([(WHOLE, Cube { literals: Vec::new(), share: 1.0, is_least: false })]);
        Self { cubes, share_left: 1.0, next_id: CubeId(1), counted: 0, best: None, is_among_optima: false }
    }
}

impl Progress {
    pub fn is_finished(&self) -> bool {
        self.cubes.is_empty()
    }

    /// Whether the event can follow. One of a cube cannot once a race has settled the whole.
    pub fn admits(&self, event: &Event) -> bool {
        match event {
            Event::Done { cube: WHOLE, .. } => !self.is_finished(),
            Event::Split { cube, .. } | Event::Model { cube, .. } | Event::Done { cube, .. } => {
                self.cubes.contains_key(cube)
            }
            Event::Optimum => self.is_finished() && self.best.is_some() && !self.is_among_optima,
            Event::Start | Event::Program { .. } | Event::Inputs { .. } | Event::Best { .. } => true,
        }
    }

    /// Takes an event that it admits.
    pub fn apply(&mut self, event: &Event) {
        match event {
            Event::Start | Event::Program { .. } | Event::Inputs { .. } | Event::Model { .. } => {}
            Event::Split { cube, parts } => {
                let Some(parent) = self.remove(*cube) else { return };
                for Part { added, share } in parts {
                    let (literals, share) = ([&parent.literals[..], added].concat(), parent.share * share);
                    self.cubes.insert(self.next_id, Cube { literals, share, is_least: added.is_empty() });
                    self.share_left += share;
                    self.next_id.0 += 1;
                }
            }
            &Event::Done { cube: WHOLE, count, .. } => {
                (self.cubes, self.share_left, self.counted) = ([].into(), 0.0, count)
            }
            &Event::Done { cube, count, .. } => {
                self.remove(cube);
                self.counted = self.counted.saturating_add(count);
            }
            Event::Best { found } => self.best = Some(found.as_ref().clone()),
            Event::Optimum => *self = Self { best: self.best.take(), is_among_optima: true, ..Self::default() },
        }
    }

    fn remove(&mut self, id: CubeId) -> Option<Cube> {
        self.cubes.remove(&id).inspect(|cube| self.share_left = (self.share_left - cube.share).max(0.0))
    }
}

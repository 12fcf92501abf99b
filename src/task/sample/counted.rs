//! Exactly uniform draws from models whose number is known. Places in the order of enumeration are drawn, a batch at
//! a time, and one pass over the models fetches them. If all models fit in a batch, they are simply kept.

use rand::Rng;

use crate::engine::{Random, Request};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::AtomSet;
use crate::runtime::Limits;
use crate::task::oracle::Oracle;

pub(super) struct Counted {
    count: u64,
    batch: usize,
    drawn: Vec<AtomSet>,
    /// The places that the running pass has yet to fetch, highest first, each with its slot among the drawn ones.
    wanted: Vec<(u64, usize)>,
    /// How many models the pass has left behind.
    passed: u64,
}

impl Counted {
    pub fn new(count: u64, batch: usize) -> Self {
        Self { count, batch, drawn: Vec::new(), wanted: Vec::new(), passed: 0 }
    }

    pub fn draw(
        &mut self,
        oracle: &mut Oracle,
        request: &Request,
        random: &mut Random,
        limits: &mut Limits,
    ) -> Result<AtomSet> {
        let keeps_all = self.count <= self.batch as u64;
        if self.drawn.is_empty() {
            oracle.begin(request, limits)?;
            let places: Vec<u64> = match keeps_all {
                true => (0..self.count).collect(),
                false => (0..self.batch).map(|_| random.random_range(0..self.count)).collect(),
            };
            (self.drawn, self.passed) = (vec![AtomSet::default(); places.len()], 0);
            self.wanted = places.into_iter().zip(0..).collect();
            self.wanted.sort_unstable_by(|one, other| other.cmp(one));
        }
        while let Some(&(place, _)) = self.wanted.last() {
            if self.passed < place && !oracle.count(place - self.passed, &mut self.passed, limits)? {
                continue;
            }
            let lost = || Error::new(ErrorKind::Internal, "a second search has found fewer models than the first");
            let model = oracle.next(limits)?.ok_or_else(lost)?;
            self.passed += 1;
            while let Some((_, slot)) = self.wanted.pop_if(|wanted| wanted.0 == place) {
                self.drawn[slot].clone_from(&model);
            }
            if self.wanted.is_empty() {
                oracle.forget(0);
            }
        }
        Ok(match keeps_all {
            true => self.drawn[random.random_range(0..self.count) as usize].clone(),
            false => self.drawn.pop().unwrap_or_default(),
        })
    }

    /// The models that it holds.
    pub fn held(&self) -> usize {
        self.drawn.len()
    }
}

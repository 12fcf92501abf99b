//! Lucky phases, as in CaDiCaL: descents along given literals, each of which is given up at its first conflict.

use super::{Lit, Solver};

#[derive(Clone, Default)]
pub(super) struct Lucky {
    /// The last goes first.
    paths: Vec<Vec<Lit>>,
    is_running: bool,
}

impl Solver {
    /// Each gets its turn at a restart that is free to choose, until one has come to its end.
    pub fn try_lucky_phases(&mut self, paths: Vec<Vec<Lit>>) {
        paths.iter().for_each(|path| self.admit_all(path));
        self.lucky.paths = paths.into_iter().rev().filter(|path| !path.is_empty()).collect();
    }

    /// After a restart.
    pub(super) fn start_lucky_phases(&mut self) {
        let is_told = self.domain.is_some() || self.randomness.is_some() || !self.propagators.deciders.is_empty();
        let is_free = !is_told && self.backtrack_level == 0 && self.scopes.is_empty();
        if let Some(mut path) = self.lucky.paths.pop_if(|_| is_free) {
            self.backtrack(self.backtrack_level(), true);
            path.retain(|lit| !self.is_eliminated(lit.var()));
            self.guiding_path.replace(path);
            self.restarts.postpone();
            self.lucky.is_running = true;
        }
    }

    /// At a conflict or a model. Returns whether a descent was on its way, and so has failed.
    #[inline]
    pub(super) fn end_lucky_phases(&mut self) -> bool {
        if !std::mem::take(&mut self.lucky.is_running) {
            return false;
        }
        let has_failed = self.guiding_path.take().iter().any(|&lit| self.trail.is_open(lit));
        self.lucky.paths.retain(|_| has_failed);
        has_failed
    }
}

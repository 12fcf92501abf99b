//! When to restart. The search takes turns in modes (Oh, 2015), as none is best for all programs.

use super::{Config, Counts};
use crate::options::Technique;

/// The literal-count mode restarts so many times as often as the stable one.
const LITERAL_COUNT_RESTARTS: u64 = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Mode {
    /// Restarts as soon as its clauses get worse, which suits refutations.
    #[default]
    Focused,
    /// Restarts seldom, and builds on its longest assignment, which suits finding models.
    Stable,
    /// Remembers no assignment, and takes the values that satisfy most learnt clauses. That suits plans, of which an
    /// early mistake spoils all the rest.
    LiteralCount,
}

const ROTATION: [(Mode, Technique); 4] = [
    (Mode::LiteralCount, Technique::LiteralCount),
    (Mode::Focused, Technique::Focused),
    (Mode::Stable, Technique::Stable),
    (Mode::LiteralCount, Technique::LiteralCount),
];

/// An exponential moving average, which is a plain average until it has seen enough.
#[derive(Clone, Copy, Default)]
struct Average {
    value: f64,
    samples: f64,
}

impl Average {
    fn add(&mut self, sample: f64, window: f64) {
        self.samples = (self.samples + 1.0).min(window);
        self.value += (sample - self.value) / self.samples;
    }
}

#[derive(Clone, Default)]
pub struct Restarts {
    pub mode: Mode,
    /// Where the mode stands in the rotation.
    place: usize,
    recent_glue: Average,
    lasting_glue: Average,
    conflicts_since: u64,
    turn_restarts: u64,
    switches: u64,
    /// The ticks that the first turn took, of which later turns are multiples.
    first_turn: u64,
    turn_end: u64,
}

impl Restarts {
    /// Takes the first mode in use from this place of the rotation on, or else the focused one.
    pub fn start_with(&mut self, place: usize, config: &Config) {
        let mut places = (place..place + ROTATION.len()).map(|place| place % ROTATION.len());
        self.place = places.find(|&place| config.uses(ROTATION[place].1)).unwrap_or(1);
        self.mode = ROTATION[self.place].0;
    }

    pub fn note_conflict(&mut self, glue: usize) {
        self.conflicts_since += 1;
        if self.mode != Mode::Stable {
            self.recent_glue.add(glue as f64, 33.0);
            self.lasting_glue.add(glue as f64, 1e4);
        }
    }

    #[inline]
    pub fn is_due(&self, config: &Config) -> bool {
        match self.mode {
            Mode::Stable => self.conflicts_since >= config.luby_unit * luby(self.turn_restarts + 1),
            Mode::LiteralCount => {
                self.conflicts_since >= config.luby_unit.div_ceil(LITERAL_COUNT_RESTARTS) * luby(self.turn_restarts + 1)
            }
            Mode::Focused => {
                let is_worse = self.recent_glue.value > 1.1 * self.lasting_glue.value;
                self.conflicts_since >= if is_worse { config.fewest_before_restart } else { 4 * config.luby_unit }
            }
        }
    }

    /// Notes a restart, and returns whether the mode changed with it.
    pub fn restart(&mut self, counts: &Counts, config: &Config) -> bool {
        self.conflicts_since = 0;
        self.turn_restarts += 1;
        if self.switches == 0 && counts.conflicts >= config.first_turn {
            self.first_turn = counts.ticks;
        } else if self.switches == 0 || counts.ticks < self.turn_end {
            return false;
        }
        self.switches += 1;
        self.start_with(self.place + 1, config);
        self.turn_restarts = 0;
        self.turn_end = counts.ticks + self.first_turn * (self.switches / 3 + 1).pow(2);
        true
    }

    pub fn postpone(&mut self) {
        self.conflicts_since = 0;
    }

    pub fn mean_glue(&self) -> f64 {
        self.lasting_glue.value
    }

    pub fn activity_decay(&self) -> f64 {
        if self.mode == Mode::Stable { 0.95 } else { 0.92 }
    }
}

/// The sequence 1 1 2 1 1 2 4 ... of Luby, Sinclair and Zuckerman, counted from 1.
pub fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

#[cfg(test)]
mod tests {
    #[test]
    fn luby_sequence() {
        let start: Vec<u64> = (1..=15).map(super::luby).collect();
        assert_eq!(start, [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}

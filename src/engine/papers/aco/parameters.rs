//! The constants of the ant colony, taken from the options.

use crate::options::{Options, Variant};

/// With `aco.ants=auto`, a colony has as many ants as read about this many literals, within bounds.
const LITERALS_PER_COLONY: u64 = 4_000_000;
const FEWEST_AUTOMATIC_ANTS: u64 = 20;

struct Defaults {
    most_ants: u64,
    evaporation: f64,
    patience: u64,
}

const PAPER: Defaults = Defaults { most_ants: 400, evaporation: 0.99, patience: 0 };
/// Quick evaporation keeps the literals apart, but soon settles on one path, hence the fresh starts.
const TUNED: Defaults = Defaults { most_ants: 100, evaporation: 0.6, patience: 20 };

/// The local values η of the paper's Definition 5. An ordinary rule has 1.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Eta {
    pub known: f32,
    pub risky: f32,
    pub blocking: f32,
}

/// How pheromone starts, grows and evaporates.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Tau {
    pub initial: f32,
    pub min: f32,
    pub max: f32,
    pub evaporation: f32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Parameters {
    pub ants: u64,
    pub reinforced: usize,
    pub delta: f32,
    pub history: usize,
    pub patience: u64,
    pub eta: Eta,
    pub tau: Tau,
}

impl Parameters {
    pub fn new(options: &Options, program_size: usize) -> Self {
        let defaults = if options.variant == Variant::Paper { PAPER } else { TUNED };
        let automatic =
            (LITERALS_PER_COLONY / (program_size as u64 + 1)).clamp(FEWEST_AUTOMATIC_ANTS, defaults.most_ants);
        let ants = options.aco_ants.unwrap_or(automatic);
        Self {
            ants,
            reinforced: options.aco_reinforced.of(ants) as usize,
            delta: options.aco_delta as f32,
            history: options.aco_history as usize,
            patience: options.aco_patience.unwrap_or(defaults.patience),
            eta: Eta {
                known: options.aco_eta_known as f32,
                risky: options.aco_eta_risky as f32,
                blocking: options.aco_eta_blocking as f32,
            },
            tau: Tau {
                initial: options.aco_tau_initial as f32,
                min: options.aco_tau_min as f32,
                max: options.aco_tau_max as f32,
                evaporation: options.aco_evaporation.unwrap_or(defaults.evaporation) as f32,
            },
        }
    }
}

//! The constants of the chains, taken from the options, with defaults that follow the program.

use super::analysis::Analysis;
use crate::options::{EngineKind, Options};

/// With `mfc.k=auto`, a proposal moves this many rules that can fire, on average. The paper's best k do about that.
const FIREABLE_MOVES: f64 = 1.6;
const AUTOMATIC_K: (usize, usize) = (3, 1000);
/// With `mfc.theta=auto`, θ is one of these over N, as in the paper's best runs, within [`AUTOMATIC_THETA`].
const METROPOLIS_THETA_TIMES_N: f64 = 80.0;
const SAMC_THETA_TIMES_N: f64 = 1.0;
const AUTOMATIC_THETA: (f64, f64) = (1e-4, 0.2);

#[derive(Clone, Copy, PartialEq)]
pub(super) struct SamcParameters {
    pub t0: f64,
    pub rho: f64,
    pub subregions: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Parameters {
    pub k: usize,
    pub log_theta: f64,
    /// The host has left θ open, so a tuned chain finds its own.
    pub adapts: bool,
    m: f64,
    /// With none, the chain is Metropolis's.
    pub samc: Option<SamcParameters>,
    pub repair: bool,
}

impl Parameters {
    pub fn new(options: &Options, engine: EngineKind, repair: bool, analysis: &Analysis) -> Self {
        let (rules, fireable) = (f64::from(analysis.ordered), analysis.fireable.max(1) as f64);
        let automatic_k = ((FIREABLE_MOVES * rules / fireable).round() as usize).clamp(AUTOMATIC_K.0, AUTOMATIC_K.1);
        let samc = SamcParameters { t0: options.samc_t0, rho: options.samc_rho, subregions: options.samc_subregions };
        let samc = (engine == EngineKind::Samc).then_some(samc);
        let theta_times_n = if samc.is_some() { SAMC_THETA_TIMES_N } else { METROPOLIS_THETA_TIMES_N };
        let automatic_theta = (theta_times_n / rules).clamp(AUTOMATIC_THETA.0, AUTOMATIC_THETA.1);
        Self {
            k: options.mfc_k.map_or(automatic_k, |k| k as usize).min(analysis.ordered as usize),
            log_theta: options.mfc_theta.unwrap_or(automatic_theta).ln(),
            adapts: options.mfc_theta.is_none(),
            m: options.mfc_m,
            samc,
            repair,
        }
    }

    /// The exponent in the weight θ^(r^m).
    #[inline]
    pub fn energy(&self, r: u64) -> f64 {
        if self.m == 1.0 { r as f64 } else { (r as f64).powf(self.m) }
    }
}

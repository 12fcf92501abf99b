//! The adaptive θ of the tuned chains, after Hoos's adaptive noise (2002): it rises while a chain makes no progress,
//! and falls whenever the chain does. All figures are logarithms of θ.

const FIRST: f64 = -4.0;
const COLDEST: f64 = -9.0;
const HOTTEST: f64 = -0.3;
const WARMING: f64 = 0.2;
const COOLING: f64 = 0.3;
/// It waits for so many proposals, and one more for every so many rules that can fire.
const LEAST_PATIENCE: u64 = 20;
const RULES_PER_PROPOSAL: u64 = 4;

pub(super) struct Temperature {
    pub log_theta: f64,
    /// The level at the last change, and the proposals since.
    level: u64,
    waited: u64,
    patience: u64,
}

impl Temperature {
    /// `fireable` is the number of rules that can fire.
    pub fn new(fireable: usize) -> Self {
        let patience = LEAST_PATIENCE + fireable as u64 / RULES_PER_PROPOSAL;
        Self { log_theta: FIRST, level: u64::MAX, waited: 0, patience }
    }

    /// Takes in the level after a proposal.
    pub fn note(&mut self, level: u64) {
        self.waited += 1;
        let change = if level < self.level {
            -COOLING
        } else if self.waited > self.patience {
            WARMING
        } else {
            return;
        };
        (self.log_theta, self.level, self.waited) = ((self.log_theta + change).clamp(COLDEST, HOTTEST), level, 0);
    }
}

//! Stochastic approximation Monte Carlo: learns a penalty for each subregion of the orderings, so that the chain
//! visits them all in the desired proportion and cannot stay trapped in one.

use rustc_hash::FxHashMap;

use super::evaluation::Violations;
use super::parameters::SamcParameters;

/// The paper's ξ. Each iteration adds its gain to one subregion and takes the gain times the desired share from
/// every one, so ξ is the gain of a subregion's own visits less its share of all gain.
pub(super) struct Bias {
    pub parameters: SamcParameters,
    rules: u64,
    /// The desired share of a subregion without inconsistent rules.
    first_share: f64,
    visits: FxHashMap<u64, f64>,
    total_gain: f64,
    time: f64,
}

impl Bias {
    pub fn new(parameters: SamcParameters, rules: u32) -> Self {
        let (rho, levels) = (parameters.rho, f64::from(rules) + 1.0);
        let level_sum = if rho == 1.0 { levels } else { (1.0 - rho.powf(levels)) / (1.0 - rho) };
        let first_share = 1.0 / (level_sum * parameters.subregions as f64);
        Self { parameters, rules: rules.into(), first_share, visits: FxHashMap::default(), total_gain: 0.0, time: 0.0 }
    }

    /// The paper's J: the `level`, split by where in their possible range the positions of the faults lie.
    pub fn subregion(&self, level: u64, violations: Violations) -> u64 {
        let (r, splits) = (u64::from(violations.count), self.parameters.subregions);
        let above_least = violations.positions - r * r.saturating_sub(1) / 2;
        level * splits + above_least / (r * (self.rules - r) / splits + 1)
    }

    pub fn penalty(&self, subregion: u64) -> f64 {
        let level = i32::try_from(subregion / self.parameters.subregions).unwrap_or(i32::MAX);
        let share = self.first_share * self.parameters.rho.powi(level);
        self.visits.get(&subregion).copied().unwrap_or(0.0) - self.total_gain * share
    }

    pub fn visit(&mut self, subregion: u64) {
        self.time += 1.0;
        let gain = self.parameters.t0 / self.time.max(self.parameters.t0);
        *self.visits.entry(subregion).or_default() += gain;
        self.total_gain += gain;
    }

    pub fn memory(&self) -> usize {
        self.visits.capacity() * size_of::<(u64, f64)>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subregions_split_each_level_from_its_least_to_its_greatest_index() {
        let bias = Bias::new(SamcParameters { t0: 2.0, rho: 0.5, subregions: 4 }, 100);
        let subregion = |positions| bias.subregion(3, Violations { count: 3, undroppable: 0, positions });
        assert_eq!([3, 100, 200, 97 + 98 + 99].map(subregion), [12, 13, 14, 15]);
    }

    #[test]
    fn the_lazy_penalties_follow_the_update_rule() {
        let mut bias = Bias::new(SamcParameters { t0: 2.0, rho: 0.5, subregions: 2 }, 2);
        let shares = [4.0, 4.0, 2.0, 2.0, 1.0, 1.0].map(|weight| weight / 14.0);
        let mut expected = [0.0; 6];
        for (visited, gain) in [(3, 1.0), (0, 1.0), (3, 2.0 / 3.0), (5, 0.5)] {
            bias.visit(visited as u64);
            for (region, xi) in expected.iter_mut().enumerate() {
                *xi += gain * (f64::from(u8::from(region == visited)) - shares[region]);
                assert!((bias.penalty(region as u64) - *xi).abs() < 1e-12);
            }
        }
    }
}

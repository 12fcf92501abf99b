//! A random order of decisions that builds a good model from nothing: cheap guesses with much pheromone come first.

use rand::Rng;

use super::landscape::Landscape;
use super::pheromone::Pheromone;
use crate::engine::Random;
use crate::engine::sat::Lit;

/// A literal of this part of the mean price is an eighth as attractive as a free one.
const PRICE_UNIT: f32 = 0.1;

/// For each guess the local values η of taking it, and of leaving it.
pub struct Greedy(Vec<[f32; 2]>);

impl Greedy {
    /// Unless it `minds_costs`, all models are alike to it.
    pub fn new(landscape: &Landscape, minds_costs: bool) -> Self {
        let lits = landscape.guesses.iter().flat_map(|&lit| [lit, !lit]);
        let prices = lits.map(|lit| f64::from(landscape.price(lit))).filter(|&price| price > 0.0);
        let mean = prices.clone().sum::<f64>() / prices.count().max(1) as f64;
        let unit = if minds_costs && mean > 0.0 { PRICE_UNIT * mean as f32 } else { f32::INFINITY };
        let eta = |price: f32| (1.0 + price / unit).powi(-3).max(1e-12);
        // To leave one of many alternatives settles little, so the more a guess excludes, the less that is tried.
        let leaving = |lit: Lit| eta(landscape.weight(!lit) as f32) / (1.0 + landscape.reach(lit) as f32).powi(2);
        Self(landscape.guesses.iter().map(|&lit| [eta(landscape.price(lit)), leaving(lit)]).collect())
    }

    /// A value for each guess. Each next literal is drawn from the rest in proportion to its pheromone times its η.
    pub fn draw(&self, landscape: &Landscape, pheromone: &Pheromone, random: &mut Random) -> Vec<Lit> {
        // Exponential waiting times, sorted, are such a drawing (Efraimidis and Spirakis, 2006).
        let timed = |(&lit, [taking, leaving]): (&Lit, &[f32; 2])| {
            let (taking, leaving) = (taking * pheromone.of(lit), leaving * pheromone.of(!lit));
            let value = if random.random::<f32>() * (taking + leaving) < taking { lit } else { !lit };
            let time = -(1.0 - random.random::<f32>()).ln() / (taking + leaving);
            u64::from(time.abs().to_bits()) << 32 | u64::from(value.0)
        };
        let mut order: Vec<u64> = landscape.guesses.iter().zip(&self.0).map(timed).collect();
        order.sort_unstable();
        order.into_iter().map(|entry| Lit(entry as u32)).collect()
    }
}

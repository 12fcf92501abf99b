//! A random order of decisions that builds a good model from nothing: cheap guesses with much pheromone come first.

use rand::Rng;

use super::graph::ConstraintGraph;
use super::pheromone::Pheromone;
use crate::engine::Random;
use crate::engine::sat::Lit;

/// A literal of this part of the mean implied cost is an eighth as attractive as a free one.
const COST_UNIT: f32 = 0.1;

/// For each guess the local values η of taking it, and of leaving it.
pub struct Greedy(Vec<[f32; 2]>);

impl Greedy {
    /// Unless it `uses_costs`, all models are alike to it.
    pub fn new(graph: &ConstraintGraph, uses_costs: bool) -> Self {
        let lits = graph.guesses.iter().flat_map(|&lit| [lit, !lit]);
        let implied_costs =
            lits.map(|lit| f64::from(graph.implied_cost(lit))).filter(|&implied_cost| implied_cost > 0.0);
        let mean = implied_costs.clone().sum::<f64>() / implied_costs.count().max(1) as f64;
        let unit = if uses_costs && mean > 0.0 { COST_UNIT * mean as f32 } else { f32::INFINITY };
        let eta = |implied_cost: f32| (1.0 + implied_cost / unit).powi(-3).max(1e-12);
        // To leave one of many alternatives settles little, so the more a guess excludes, the less that is tried.
        let leaving = |lit: Lit| eta(graph.weight(!lit) as f32) / (1.0 + graph.fan_out(lit) as f32).powi(2);
        Self(graph.guesses.iter().map(|&lit| [eta(graph.implied_cost(lit)), leaving(lit)]).collect())
    }

    /// A value for each guess. Each next literal is drawn from the rest in proportion to its pheromone times its η.
    pub fn draw(&self, graph: &ConstraintGraph, pheromone: &Pheromone, random: &mut Random) -> Vec<Lit> {
        // Exponential waiting times, sorted, are such a drawing (Efraimidis and Spirakis, 2006).
        let timed = |(&lit, [taking, leaving]): (&Lit, &[f32; 2])| {
            let (taking, leaving) = (taking * pheromone.of(lit), leaving * pheromone.of(!lit));
            let value = if random.random::<f32>() * (taking + leaving) < taking { lit } else { !lit };
            let time = -(1.0 - random.random::<f32>()).ln() / (taking + leaving);
            u64::from(time.abs().to_bits()) << 32 | u64::from(value.0)
        };
        let mut order: Vec<u64> = graph.guesses.iter().zip(&self.0).map(timed).collect();
        order.sort_unstable();
        order.into_iter().map(|entry| Lit(entry as u32)).collect()
    }
}

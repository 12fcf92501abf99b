//! An ant's walk: each step goes to a member of `Next`, drawn in proportion to pheromone times η.

use std::borrow::Cow;

use rand::Rng;

use super::colony::Construction;
use super::graph::{RuleGraph, Vertex};
use super::parameters::Parameters;
use super::path::Path;
use super::pheromone::Pheromone;
use super::sum_tree::SumTree;
use crate::engine::Random;
use crate::engine::stochastic::stream;
use crate::runtime::{Limits, Stop};

/// In graphs up to this size it is quicker to look through `Next` at each step than to keep a tree of η.
const MOST_VERTICES_WITHOUT_TREE: Vertex = 512;

pub(super) struct Environment {
    pub graph: RuleGraph,
    pub parameters: Parameters,
    pub pheromone: Pheromone,
    pub root: Path,
    /// η at the root, in a large graph.
    root_tree: Option<SumTree>,
}

impl Environment {
    pub fn new(graph: RuleGraph, parameters: Parameters, limits: &mut Limits) -> Result<Self, Stop> {
        let (pheromone, root) = (Pheromone::new(graph.takeable, &parameters.tau), Path::root(&graph, limits)?);
        let mut environment = Self { graph, parameters, pheromone, root, root_tree: None };
        environment.retune(parameters);
        Ok(environment)
    }

    pub fn retune(&mut self, parameters: Parameters) {
        self.parameters = parameters;
        let attractions = (0..self.graph.takeable).map(|to| self.root.attraction(&self.graph, &parameters.eta, to));
        self.root_tree = (self.graph.takeable > MOST_VERTICES_WITHOUT_TREE).then(|| SumTree::new(attractions));
    }

    pub fn memory(&self) -> usize {
        self.graph.memory() + self.pheromone.memory() + self.ant_memory()
    }

    pub fn ant_memory(&self) -> usize {
        self.root.memory() + self.root_tree.as_ref().map_or(0, SumTree::memory)
    }
}

pub(super) struct Ant {
    pub path: Path,
    random: Random,
    pub tree: SumTree,
    /// The members of `Next`, each with the sum of the attractivities up to it.
    wheel: Vec<(Vertex, f32)>,
}

impl Ant {
    pub fn new(environment: &Environment) -> Self {
        let mut path = Path::default();
        path.changed = environment.root_tree.as_ref().map(|_| Vec::new());
        Self { path, random: stream(0, 0), tree: SumTree::default(), wheel: Vec::new() }
    }

    pub fn choose(&mut self, environment: &Environment) -> Vertex {
        let from = self.path.vertices.last().copied().unwrap_or(environment.graph.takeable);
        self.choose_by_rejection(environment, from).unwrap_or_else(|| self.choose_by_wheel(environment, from))
    }

    /// Draws by η alone, and accepts in proportion to the pheromone. It gives up once the wheel would be as quick.
    fn choose_by_rejection(&mut self, environment: &Environment, from: Vertex) -> Option<Vertex> {
        const TICKS_PER_DESCENT: u64 = 8;
        let Environment { graph, parameters, pheromone, .. } = environment;
        let mut changed = self.path.changed.take()?;
        self.path.ticks += TICKS_PER_DESCENT * changed.len() as u64;
        changed.drain(..).for_each(|to| self.tree.set(to, self.path.attraction(graph, &parameters.eta, to)));
        self.path.changed = Some(changed);
        (0..self.path.next_count / 2).find_map(|_| {
            let to = self.tree.find(self.random.random());
            self.path.ticks += TICKS_PER_DESCENT;
            let tau = pheromone.on(from, to, &parameters.tau, &mut self.path.ticks);
            (self.random.random::<f32>() * pheromone.ceiling() < tau).then_some(to)
        })
    }

    fn choose_by_wheel(&mut self, environment: &Environment, from: Vertex) -> Vertex {
        let Environment { graph, parameters, pheromone, .. } = environment;
        self.wheel.clear();
        self.wheel.extend(self.path.next().iter().map(|&to| (to, 0.0)));
        let (mut total, mut ticks) = (0.0, 0);
        for (to, sum) in &mut self.wheel {
            let eta = self.path.attraction(graph, &parameters.eta, *to);
            total += pheromone.on(from, *to, &parameters.tau, &mut ticks) * eta;
            *sum = total;
        }
        self.path.ticks += ticks;
        let mark = self.random.random::<f32>() * total;
        self.wheel[self.wheel.partition_point(|entry| entry.1 <= mark).min(self.wheel.len() - 1)].0
    }
}

impl Construction for Ant {
    type Environment = Environment;
    type Step = Vertex;

    fn ticks(&self) -> u64 {
        self.path.ticks
    }

    fn start(&mut self, environment: &Environment, random: Random) {
        self.random = random;
        self.path.restart(&environment.root);
        environment.root_tree.iter().for_each(|root| self.tree.copy_from(root));
    }

    fn walk(&mut self, environment: &Environment, until: u64) -> bool {
        while self.path.next_count > 0 {
            if self.path.ticks >= until {
                return false;
            }
            let vertex = self.path.infer().unwrap_or_else(|| self.choose(environment));
            self.path.take(&environment.graph, vertex);
        }
        true
    }

    fn result(&self, _: &Environment) -> (u32, u64, Cow<'_, [Vertex]>) {
        (self.path.evaluation, self.path.evaluation.into(), Cow::Borrowed(&self.path.vertices))
    }
}

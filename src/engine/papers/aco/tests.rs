//! An ant's incremental state against the paper's definitions, evaluated afresh at every step.

use std::collections::BTreeSet;

use super::colony::Construction;
use super::*;
use crate::engine::stochastic::stream;
use crate::ground::Atom;
use crate::ground::normal::{NormalProgram, NormalRule};

fn environment(program: &NormalProgram) -> Environment {
    let limits = &mut Limits::default();
    Environment::new(RuleGraph::new(program, limits).unwrap(), Parameters::new(&Options::default(), 0), limits).unwrap()
}

/// A path as a plain list of rules.
struct Definition<'a> {
    program: &'a NormalProgram,
    path: Vec<Vertex>,
    heads: BTreeSet<Atom>,
}

impl Definition<'_> {
    fn take(&mut self, vertex: Vertex) {
        self.path.push(vertex);
        self.heads.insert(self.program.head(vertex));
    }

    fn is_generating(&self, rule: &NormalRule) -> bool {
        rule.positive.iter().all(|atom| self.heads.contains(atom)) && !self.is_blocked(rule)
    }

    fn is_blocked(&self, rule: &NormalRule) -> bool {
        rule.negative.iter().any(|atom| self.heads.contains(atom))
    }

    fn off_path(&self) -> impl Iterator<Item = (Vertex, NormalRule<'_>)> {
        self.program.rules().filter(|(vertex, _)| !self.path.contains(vertex))
    }

    fn is_rejected(&self, atom: &Atom) -> bool {
        self.path.iter().any(|&vertex| self.program.negative(vertex).contains(atom))
    }

    fn next(&self) -> Vec<Vertex> {
        let fits =
            |rule: &NormalRule| !rule.is_forbidden() && self.is_generating(rule) && !self.is_rejected(&rule.head);
        self.off_path().filter(|(_, rule)| fits(rule)).map(|(vertex, _)| vertex).collect()
    }

    fn inferred(&self) -> Vec<Vertex> {
        let is_forced = |&vertex: &Vertex| self.program.negative(vertex).iter().all(|atom| self.is_rejected(atom));
        self.next().into_iter().filter(is_forced).collect()
    }

    fn eta(&self, vertex: Vertex) -> f32 {
        let head = self.program.head(vertex);
        let forbidden =
            || self.off_path().map(|(_, rule)| rule).filter(|rule| rule.is_forbidden() && !self.is_blocked(rule));
        let lacks_only_head =
            |rule: NormalRule| rule.positive.iter().filter(|atom| !self.heads.contains(atom)).eq([&head]);
        match forbidden().filter(|rule| self.is_generating(rule) && rule.negative.contains(&head)).count() {
            _ if self.heads.contains(&head) || forbidden().any(lacks_only_head) => 0.1,
            0 => 1.0,
            blocked => 10.0 * blocked as f32,
        }
    }
}

#[test]
fn next_eta_inference_and_evaluation_follow_the_definitions() {
    let mut choices = 0;
    for seed in 0..1500 {
        let environment = environment(&NormalProgram::random(12, &mut stream(seed, 0)));
        let (graph, mut ant) = (&environment.graph, Ant::new(&environment));
        let mut plain = Definition { program: &graph.program, path: Vec::new(), heads: BTreeSet::new() };
        while let Some(&vertex) = plain.inferred().first() {
            plain.take(vertex);
        }
        ant.start(&environment, stream(seed, 1));
        while !plain.next().is_empty() {
            let (next, inferred) = (plain.next(), plain.inferred());
            for vertex in 0..graph.takeable {
                let wanted = if next.contains(&vertex) { plain.eta(vertex) } else { 0.0 };
                assert_eq!(ant.path.attraction(graph, &environment.parameters.eta, vertex), wanted, "seed {seed}");
            }
            let vertex = ant.path.infer().unwrap_or_else(|| ant.choose(&environment));
            assert!(if inferred.is_empty() { &next } else { &inferred }.contains(&vertex), "seed {seed}");
            choices += usize::from(inferred.is_empty());
            ant.path.take(graph, vertex);
            plain.take(vertex);
        }
        let evaluation = plain.off_path().filter(|(_, rule)| plain.is_generating(rule)).count();
        assert_eq!((ant.path.next_count, ant.path.evaluation as usize), (0, evaluation), "seed {seed}");
    }
    assert!(choices > 1500);
}

#[test]
fn the_path_of_the_papers_example_generates_its_model() {
    let environment = environment(&NormalProgram::spelt("aF bC ca fb daB edF dD"));
    let mut ant = Ant::new(&environment);
    ant.start(&environment, stream(0, 0));
    assert_eq!(ant.path.next(), [0, 1]);
    [0, 4, 2, 5].into_iter().for_each(|vertex| ant.path.take(&environment.graph, vertex));
    assert_eq!((ant.path.next_count, ant.path.evaluation), (0, 0));
}

/// The second size is beyond both the matrix of pheromone and the plain look through `Next`.
#[test]
fn a_step_is_drawn_in_proportion_to_pheromone_times_eta() {
    const DRAWS: usize = 3000;
    for copies in [10, 400] {
        let rules = [["aB", "bA", "cD"].repeat(copies).join(" "), "zAZ".into()].join(" ");
        let mut environment = environment(&NormalProgram::spelt(&rules));
        let second_rules: Vec<Vertex> = (0..environment.graph.takeable).filter(|vertex| vertex % 3 == 1).collect();
        environment.pheromone.reinforce(&second_rules, 4.0, &environment.parameters);
        let (mut ant, mut counts) = (Ant::new(&environment), [0.0; 3]);
        ant.start(&environment, stream(0, 0));
        (0..DRAWS).for_each(|_| counts[ant.choose(&environment) as usize % 3] += 1.0 / DRAWS as f64);
        for (count, weight) in counts.into_iter().zip([10.0, 5.0, 1.0]) {
            assert!((count - weight / 16.0_f64).abs() < 0.025, "{counts:?}");
        }
    }
}

#[test]
fn the_tree_of_a_large_graph_follows_next() {
    for seed in 0..5 {
        let environment = environment(&NormalProgram::random(900, &mut stream(seed, 0)));
        let mut ant = Ant::new(&environment);
        assert!(ant.path.changed.is_some());
        ant.start(&environment, stream(seed, 1));
        while ant.path.next_count > 0 {
            let vertex = ant.path.infer().unwrap_or_else(|| {
                let vertex = ant.choose(&environment);
                let attraction = |to| ant.path.attraction(&environment.graph, &environment.parameters.eta, to);
                assert!(ant.tree == sum_tree::SumTree::new((0..environment.graph.takeable).map(attraction)));
                vertex
            });
            ant.path.take(&environment.graph, vertex);
        }
    }
}

//! Integer problems that are built by hand, and what the engines make of them.

mod random;
mod wide;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::engine::{self, Engine, Found, Prepared, Request, Step};
use crate::ground::integers::{Constraint, IntVar, IntegerProblem, Linear, Meaning, Relation, Variable};
use crate::ground::{GroundProgram, Lit};
use crate::options::Options;
use crate::runtime::Limits;
use crate::statistics::Statistics;

fn linear(terms: &[(i64, IntVar)], constant: i64) -> Linear {
    let mut merged = BTreeMap::new();
    terms.iter().for_each(|&(coefficient, var)| *merged.entry(var).or_insert(0) += coefficient);
    Linear {
        terms: merged.into_iter().filter(|term| term.1 != 0).map(|(var, factor)| (factor, var)).collect(),
        constant,
    }
}

fn problem(program: &mut GroundProgram) -> &mut IntegerProblem {
    Arc::make_mut(&mut program.integers)
}

fn define(program: &mut GroundProgram, meaning: Meaning, lower: i64, upper: i64) -> IntVar {
    problem(program).variables.push(Variable { meaning, lower, upper });
    IntVar(program.integers.variables.len() as u32 - 1)
}

fn require(program: &mut GroundProgram, condition: Lit, relation: Relation) {
    problem(program).constraints.push(Constraint { condition, relation, origin: Default::default() });
}

/// If the condition holds, the terms add up to at least `least` and at most `most`.
fn require_sum(program: &mut GroundProgram, condition: Lit, terms: &[(i64, IntVar)], least: Option<i64>, most: i64) {
    require(program, condition, Relation::AtMostZero(linear(terms, -most)));
    let negated: Vec<_> = terms.iter().map(|term| (-term.0, term.1)).collect();
    least.into_iter().for_each(|least| require(program, condition, Relation::AtMostZero(linear(&negated, least))));
}

fn minimise(program: &mut GroundProgram, sum: Linear) {
    problem(program).objective = Some(sum);
    program.minimize(0, &[]).unwrap();
}

fn start(program: &GroundProgram, request: &Request, options: &Options) -> Box<dyn Engine> {
    engine::start(&Prepared::new(Arc::new(program.clone())), request, options, &mut Limits::default()).unwrap()
}

fn next(engine: &mut dyn Engine) -> Option<Found> {
    loop {
        if engine.wants_preparing() {
            engine.prepare(&mut Limits::default()).unwrap();
        }
        assert!(engine.ticks() < 100_000_000, "the search does not end");
        match engine.work(300) {
            Step::Model => return Some(engine.found()),
            Step::Exhausted => return None,
            _ => {}
        }
    }
}

fn all(engine: &mut dyn Engine) -> Vec<Found> {
    std::iter::from_fn(|| next(engine)).collect()
}

fn figure(engine: &dyn Engine, key: &str) -> f64 {
    let mut statistics = Statistics::default();
    engine.statistics(&mut statistics);
    statistics.get(key).unwrap()
}

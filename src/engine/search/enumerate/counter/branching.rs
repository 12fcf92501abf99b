//! Counts by branching, multiplying the counts of independent components, and remembering them (Bayardo and
//! Pehoushek, 2000; Sang, Bacchus, Beame, Kautz and Pitassi, 2004). Counts stop at 2^128 - 1, which no host can use up.

use super::cache::Cache;
use super::split::{Splitter, ranks};
use crate::engine::sat::Lit;
use crate::engine::search::enumerate::cube_generator::CubeGenerator;
use crate::engine::search::enumerate::formula::Formula;
use crate::engine::search::enumerate::shared::Shared;
use crate::graph::Lists;

/// About so many visits to a literal take the time of a tick.
const VISITS_PER_TICK: u64 = 5;

/// One value of the variable on which a component branches, or the root.
struct Branch {
    /// The other value, while it is still to come.
    other: Option<Lit>,
    /// The count under the value before.
    earlier: u128,
    /// The components that are left under this one, and the product of the counts of the first `done` of them.
    parts: Lists<u32>,
    done: usize,
    product: u128,
}

pub struct Branching {
    /// It only propagates: a learnt clause would tie components together.
    cubes: CubeGenerator,
    splitter: Splitter,
    pub cache: Cache,
    /// Each is a branch of the first component that the one before has not done.
    path: Vec<Branch>,
    path_bytes: usize,
    pub branches: u64,
}

impl Branching {
    pub fn new(formula: &Formula, shared: &Shared, cache_room: usize) -> Self {
        let mut cubes = CubeGenerator::new(shared);
        cubes.begin(shared.root_assumptions.clone());
        let (splitter, cache) = (Splitter::new(formula), Cache::new(cache_room));
        let mut branching = Self { cubes, splitter, cache, path: Vec::new(), path_bytes: 0, branches: 0 };
        let (mut parts, mut product) = (Lists::default(), 0);
        if !branching.cubes.is_done() && branching.cubes.solver.propagate() {
            product = power_of_two(branching.splitter.split(
                0..formula.var_count as u32,
                formula,
                branching.cubes.assignment(),
                &mut parts,
            ));
        }
        branching.push(Branch { other: None, earlier: 0, parts, done: 0, product });
        branching
    }

    pub fn ticks(&self) -> u64 {
        self.cubes.ticks() + self.splitter.visits / VISITS_PER_TICK + 20 * self.branches
    }

    /// About how many models it has accounted for.
    pub fn progress(&self) -> f64 {
        self.path
            .iter()
            .rev()
            .fold(0.0, |below: f64, branch| branch.earlier as f64 + branch.product as f64 * below.max(1.0))
    }

    /// Works until its ticks reach `until`, or it has the total.
    pub fn work(&mut self, formula: &Formula, until: u64) -> Option<u128> {
        while self.ticks() < until {
            let top = self.path.last_mut()?;
            if top.product != 0 && top.done < top.parts.len() {
                let part = &top.parts[top.done];
                self.splitter.visits += part.len() as u64;
                if let Some(count) = self.cache.get(part) {
                    top.multiply(count);
                } else {
                    let lit = self.splitter.graph.vars[ranks(part).next()? as usize].lit(true);
                    self.branch(formula, lit, Some(!lit), 0);
                }
                continue;
            }
            let Branch { other, earlier, product, parts, .. } = self.path.pop()?;
            self.path_bytes -= parts.memory();
            let count = earlier.saturating_add(product);
            let Some(parent) = self.path.last_mut() else { return Some(count) };
            self.cubes.solver.backtrack(self.cubes.assignment().level() - 1, false);
            if let Some(lit) = other {
                self.branch(formula, lit, None, count);
            } else {
                self.cache.insert(&parent.parts[parent.done], count);
                parent.multiply(count);
            }
        }
        None
    }

    fn branch(&mut self, formula: &Formula, lit: Lit, other: Option<Lit>, earlier: u128) {
        self.branches += 1;
        self.cubes.solver.decide(lit);
        let (mut parts, mut product) = (Lists::default(), 0);
        if let Some(parent) = self.path.last()
            && self.cubes.solver.propagate()
        {
            let vars = ranks(&parent.parts[parent.done]);
            product = power_of_two(self.splitter.split(vars, formula, self.cubes.assignment(), &mut parts));
        }
        self.push(Branch { other, earlier, parts, done: 0, product });
    }

    fn push(&mut self, branch: Branch) {
        self.path_bytes += branch.parts.memory();
        self.path.push(branch);
    }

    /// The bytes that it holds beside the cache.
    pub fn memory(&self) -> usize {
        self.cubes.memory() + self.splitter.memory() + self.path_bytes + size_of_val(&self.path[..])
    }
}

impl Branch {
    fn multiply(&mut self, count: u128) {
        self.product = self.product.saturating_mul(count);
        self.done += 1;
    }
}

fn power_of_two(exponent: u32) -> u128 {
    1u128.checked_shl(exponent).unwrap_or(u128::MAX)
}

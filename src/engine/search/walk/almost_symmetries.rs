//! Almost symmetries: those of a program without its side constraints, which are the few constraints and assumptions,
//! such as `:- not red(17).`, that are unlike the others. Compiling spreads their effect, so the program is compiled
//! again without them.
//!
//! Only the orbits come from that program. Its quotients are taken of the whole, side constraints and all.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::orbit_generator::BaseProblem;
use super::rewrite::{Substitution, rewrite};
use super::under_root_assumptions;
use crate::engine::Request;
use crate::engine::compile::Compiled;
use crate::engine::sat::{Lit, Var};
use crate::engine::search::lns::guessed_atoms;
use crate::engine::search::symmetry::Orbits;
use crate::error::Result;
use crate::ground::{GroundProgram, Rule};
use crate::runtime::{Job, Limits};

/// More constraints of one shape than these are taken for a part of the problem.
const MOST_SIDE_CONSTRAINTS: usize = 8;

/// Where side constraints are looked for. After a step there is no program at hand, and only assumptions count.
pub(super) struct Source {
    pub program: Option<Arc<GroundProgram>>,
    pub compiled: Compiled,
    pub request: Request,
}

pub(super) struct AlmostSymmetries {
    pub base: Arc<BaseProblem>,
    /// For each atom: its literal here, and in the whole problem.
    atoms: Vec<(Lit, Lit)>,
    whole_var_count: usize,
}

/// There is none if it has no side constraints.
fn without_side_constraints(program: &GroundProgram, limits: &mut Limits) -> Result<Option<GroundProgram>> {
    let mut is_guessed = vec![false; program.atom_count()];
    guessed_atoms(program, limits)?.iter().for_each(|atom| is_guessed[atom.index()] = true);
    let shape = |rule: Rule| {
        let guessed = rule.body.iter().filter(|lit| is_guessed[lit.atom().index()]).count();
        (rule.head.is_empty() && rule.sum.is_none() && guessed > 0).then_some((rule.body.len(), guessed))
    };
    let mut counts = FxHashMap::<_, usize>::default();
    limits.each(program.rules().filter_map(shape), |shape| *counts.entry(shape).or_default() += 1)?;
    if counts.values().all(|&count| count > MOST_SIDE_CONSTRAINTS) {
        return Ok(None);
    }
    limits.hold_more(program.memory())?;
    let mut rest = program.without_rules();
    for rule in program.rules().filter(|&rule| shape(rule).is_none_or(|shape| counts[&shape] > MOST_SIDE_CONSTRAINTS)) {
        limits.tick(1 + rule.body.len())?;
        rest.add(rule)?;
    }
    Ok(Some(rest))
}

impl AlmostSymmetries {
    /// There is none without side constraints. `whole` is the problem of `source`.
    pub fn new(source: &Source, whole: &BaseProblem, limits: &mut Limits) -> Result<Option<Self>> {
        let mut request = source.request.clone();
        if request.assumptions.len() <= MOST_SIDE_CONSTRAINTS {
            request.assumptions.clear();
        }
        let rest =
            source.program.as_ref().map(|program| without_side_constraints(program, limits)).transpose()?.flatten();
        let compiled = match rest {
            Some(rest) => limits.beside(rest.memory(), |limits| Compiled::new(&rest, limits))?,
            None if request.assumptions == source.request.assumptions => return Ok(None),
            None => source.compiled.clone(),
        };
        let problem = under_root_assumptions(&compiled, &request, limits)?;
        let base = Job::new(|meter| async move {
            let substitution = Substitution::fixing(&problem.fixed, problem.var_count);
            BaseProblem::of(&rewrite(&problem, &substitution, &meter).await?, &substitution)
        });
        let Some(base) = base.finish(limits)? else { return Ok(None) };
        let pairs = compiled.atom_map.atoms.iter().zip(&source.compiled.atom_map.atoms);
        let atoms = pairs.map(|(&own, &other)| (base.substitution.of(own), whole.substitution.of(other))).collect();
        Ok(Some(Self { base, atoms, whole_var_count: whole.problem.var_count }))
    }

    /// The quotient of the whole problem by these `orbits`, unless side constraints give one of them both values.
    pub fn transfer(&self, orbits: &Orbits) -> Option<Substitution> {
        let is_constant = |lit: Lit| lit.var() == Lit::TRUE.var();
        let class = |own: Lit| own.through(orbits.images[own.var().index()]);
        // What stands for each class, and for each variable of the whole.
        let (mut classes, mut images) = (vec![None; orbits.count + 1], vec![None; self.whole_var_count]);
        (classes[0], images[0]) = (Some(Lit::FALSE), Some(Lit::FALSE));
        for &(own, whole) in self.atoms.iter().filter(|pair| is_constant(pair.1)) {
            let value = class(own).through(whole);
            if *classes[class(own).var().index()].get_or_insert(value) != value {
                return None;
            }
        }
        let mut var_count = 1;
        let mut fresh = || {
            var_count += 1;
            Var(var_count - 1).lit(true)
        };
        for &(own, whole) in &self.atoms {
            images[whole.var().index()].get_or_insert_with(|| {
                whole.through(class(own).through(*classes[class(own).var().index()].get_or_insert_with(&mut fresh)))
            });
        }
        let images = images.into_iter().map(|image| image.unwrap_or_else(&mut fresh)).collect();
        Some(Substitution { images, var_count: var_count as usize })
    }

    pub fn memory(&self) -> usize {
        self.base.memory() + size_of_val(&self.atoms[..])
    }
}

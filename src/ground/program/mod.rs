//! The ground program: its rules in flat arrays, and the statements beside them.

mod catch_up;
mod heads;
mod rules;

use std::sync::Arc;

use self::rules::Record;
use super::externals::Externals;
use super::integers::{IntegerProblem, Linear};
use super::lazy::LazyConstraint;
use super::origin::Origins;
use super::theory::TheoryData;
use super::{Atom, AtomSet, Extent, Lit, Origin, Rule, RuleId};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::graph::Lists;
use crate::runtime::bytes_of;
use crate::symbol::Symbol;

/// Atoms, rules, head atoms, body literals and weights each stay below this, which leaves room for flags in a word.
const MOST_ITEMS: usize = (1 << 30) - 1;

/// The truth value of an external atom. An atom that stands in a rule's head is not external.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExternalValue {
    /// It may be true or false.
    Free,
    /// It is true.
    True,
    /// It is false.
    False,
    /// It is no longer external, and so false for good.
    Release,
}

/// What a heuristic statement changes, as in clingo's `#heuristic`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeuristicKind {
    /// Atoms of a higher level are decided first.
    Level,
    /// A positive value decides the atom true, a negative one false.
    Sign,
    /// Multiplies what the atom gains from a conflict.
    Factor,
    /// Adds to the atom's first score.
    Init,
    /// `Level`, with a positive sign.
    True,
    /// `Level`, with a negative sign.
    False,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Heuristic {
    pub atom: Atom,
    pub kind: HeuristicKind,
    pub value: i64,
    pub priority: u64,
    pub condition: Lit,
}

/// An edge of a graph that must have no cycle among the edges whose conditions hold. Nodes are numbered densely.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub condition: Lit,
}

/// A term that a model shows when the condition holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Show {
    pub term: Symbol,
    pub condition: Lit,
}

/// The sum to minimise at one priority. A literal may come more than once, and a weight may be negative.
#[derive(Clone, Debug, Default)]
pub(crate) struct Objective {
    pub priority: i64,
    pub terms: Vec<(Lit, i64)>,
    /// The sum of the absolute weights. It fits in 64 bits, so no cost can overflow.
    magnitude: i64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct GroundProgram {
    highest_atom: u32,
    records: Vec<Record>,
    heads: Vec<Atom>,
    /// The atoms among so many first `heads`.
    indexed_heads: (usize, AtomSet),
    bodies: Vec<Lit>,
    /// For each sum, its bound and then its weights.
    weights: Vec<i64>,
    origins: Origins,
    objectives: Vec<Objective>,
    pub shows: Vec<Show>,
    /// The atoms of the projection statements, if there is any.
    pub projection: Option<Vec<Atom>>,
    pub externals: Externals,
    pub assumptions: Vec<Lit>,
    pub heuristics: Vec<Heuristic>,
    pub edges: Vec<Edge>,
    /// Constraints whose instances are not among the rules.
    pub lazy: Vec<Arc<LazyConstraint>>,
    /// The literals that the grounder has put into chains: for each key, in the order of the term that is compared.
    pub chained: Arc<Lists<Lit>>,
    pub theory: Arc<TheoryData>,
    /// What its built-in theory atoms mean.
    pub integers: Arc<IntegerProblem>,
}

impl GroundProgram {
    /// The number of atoms, [`Atom::FALSE`] included.
    pub fn atom_count(&self) -> usize {
        self.highest_atom as usize + 1
    }

    pub fn new_atom(&mut self) -> Result<Atom> {
        if self.atom_count() >= MOST_ITEMS {
            return Err(too_large());
        }
        self.highest_atom += 1;
        Ok(Atom::from_index(self.highest_atom as usize))
    }

    /// The number of atoms, rules and their literals.
    pub fn size(&self) -> usize {
        self.atom_count() + self.records.len() + self.heads.len() + self.bodies.len()
    }

    /// One literal that holds exactly when all of `lits` do, with an auxiliary atom and rule if there are several.
    pub fn conjunction(&mut self, lits: &[Lit]) -> Result<Lit> {
        match lits {
            [] => Ok(Lit::TRUE),
            [lit] => Ok(*lit),
            _ => self.define(lits).map(Atom::positive),
        }
    }

    /// `not lit` as a body literal: `not not a` needs an auxiliary atom.
    pub fn negation(&mut self, lit: Lit) -> Result<Lit> {
        if lit.is_negative() && lit != Lit::TRUE { self.define(&[lit]).map(Atom::negative) } else { Ok(!lit) }
    }

    /// A new atom with this body as its one rule.
    pub fn define(&mut self, body: &[Lit]) -> Result<Atom> {
        let atom = self.new_atom()?;
        self.add(Rule::new(&[atom], body).auxiliary())?;
        Ok(atom)
    }

    /// The objectives, highest priority first.
    pub fn objectives(&self) -> &[Objective] {
        &self.objectives
    }

    /// Adds to the sum of a priority. It fails, and adds nothing, if a cost could then overflow.
    pub fn minimize(&mut self, priority: i64, terms: &[(Lit, i64)]) -> Result<()> {
        let place = self.objectives.binary_search_by(|objective| priority.cmp(&objective.priority));
        let before = place.map_or(0, |index| self.objectives[index].magnitude);
        let magnitude = add_magnitudes(before, terms.iter().map(|term| term.1), "a priority level")?;
        let index = place.unwrap_or_else(|index| {
            self.objectives.insert(index, Objective { priority, ..Objective::default() });
            index
        });
        self.objectives[index].magnitude = magnitude;
        self.objectives[index].terms.extend_from_slice(terms);
        Ok(())
    }

    pub fn remove_objectives(&mut self) {
        self.objectives.clear();
    }

    /// Takes out the terms that each priority has got since `earlier`. The priorities stay.
    pub fn take_costs_since(&mut self, earlier: &Extent) -> Vec<(i64, Vec<(Lit, i64)>)> {
        let now = Extent::of(self);
        let taken: Vec<_> =
            now.costs_since(earlier, self).map(|(priority, terms)| (priority, terms.to_vec())).collect();
        for (objective, (_, terms)) in self.objectives.iter_mut().filter_map(|objective| {
            taken.iter().find(|level| level.0 == objective.priority).map(|level| (objective, level))
        }) {
            objective.terms.truncate(objective.terms.len() - terms.len());
            objective.magnitude -= terms.iter().map(|term| term.1.abs()).sum::<i64>();
        }
        taken
    }

    /// The costs of a model, highest priority first.
    pub fn costs(&self, model: &AtomSet) -> Vec<i64> {
        let cost = |terms: &[(Lit, i64)]| terms.iter().filter(|term| model.satisfies(term.0)).map(|term| term.1).sum();
        self.objectives.iter().map(|objective| cost(&objective.terms)).collect()
    }

    /// The same with the integer objective, for a model with these `values` of the integer variables.
    pub fn costs_with(&self, model: &AtomSet, values: &[i64]) -> Vec<i64> {
        let mut costs = self.costs(model);
        self.integer_objective().into_iter().for_each(|(level, sum)| costs[level] += sum.value(values));
        costs
    }

    /// The least and the greatest cost that each priority could have.
    pub fn cost_ranges(&self) -> Vec<(i64, i64)> {
        let add = |(least, most): (i64, i64), one: i64, other: i64| {
            (least.saturating_add(one.min(other)), most.saturating_add(one.max(other)))
        };
        let range = |objective: &Objective| objective.terms.iter().fold((0, 0), |range, term| add(range, 0, term.1));
        let mut ranges: Vec<_> = self.objectives.iter().map(range).collect();
        if let Some((level, sum)) = self.integer_objective() {
            let terms = sum.terms.iter().map(|&(factor, var)| (factor, &self.integers.variables[var.index()]));
            let start = add(ranges[level], sum.constant, sum.constant);
            ranges[level] = terms.fold(start, |range, (factor, it)| add(range, factor * it.lower, factor * it.upper));
        }
        ranges
    }

    /// With its place among the objectives.
    pub fn integer_objective(&self) -> Option<(usize, &Linear)> {
        let sum = self.integers.objective.as_ref()?;
        Some((self.objectives.iter().position(|objective| objective.priority == 0)?, sum))
    }

    /// Declares an atom external, or changes its value. A release is final.
    pub fn set_external(&mut self, atom: Atom, value: ExternalValue) {
        if self.externals.get(&atom) != Some(&ExternalValue::Release) {
            self.externals.insert(atom, value);
        }
    }

    /// Registers a file's name, and returns its number for an [`Origin`].
    pub fn add_file(&mut self, name: Arc<str>) -> u32 {
        self.origins.files.push(name);
        self.origins.files.len() as u32 - 1
    }

    /// Sets where the rules that are added from now on come from.
    #[inline]
    pub fn set_origin(&mut self, origin: Origin) {
        self.origins.current = origin;
    }

    pub fn current_origin(&self) -> Origin {
        self.origins.current
    }

    pub fn origin(&self, rule: RuleId) -> Origin {
        self.origins.of(rule)
    }

    /// The place of the source rule behind `rule`, unless a host built it.
    pub fn place(&self, rule: RuleId) -> Option<Place> {
        self.place_at(self.origin(rule))
    }

    pub fn place_at(&self, origin: Origin) -> Option<Place> {
        self.origins.place(origin)
    }

    /// The same atoms, files and statements, without the rules: the start of a translation.
    pub fn without_rules(&self) -> Self {
        let mut origins = Origins::default();
        origins.files.clone_from(&self.origins.files);
        Self {
            highest_atom: self.highest_atom,
            origins,
            objectives: self.objectives.clone(),
            shows: self.shows.clone(),
            projection: self.projection.clone(),
            externals: self.externals.clone(),
            assumptions: self.assumptions.clone(),
            heuristics: self.heuristics.clone(),
            edges: self.edges.clone(),
            lazy: self.lazy.clone(),
            chained: self.chained.clone(),
            theory: self.theory.clone(),
            integers: self.integers.clone(),
            ..Self::default()
        }
    }

    /// The same atoms and rules, with the other statements of a program that has some of those atoms.
    pub fn with_statements_of(&self, other: &Self) -> Self {
        Self {
            highest_atom: self.highest_atom,
            records: self.records.clone(),
            heads: self.heads.clone(),
            bodies: self.bodies.clone(),
            weights: self.weights.clone(),
            origins: self.origins.clone(),
            ..other.without_rules()
        }
    }

    pub fn memory(&self) -> usize {
        let rules = bytes_of(&self.records) + bytes_of(&self.heads) + bytes_of(&self.bodies) + bytes_of(&self.weights);
        let objectives: usize = self.objectives.iter().map(|objective| bytes_of(&objective.terms)).sum();
        let statements =
            bytes_of(&self.shows) + bytes_of(&self.heuristics) + bytes_of(&self.edges) + self.theory.memory();
        let statements = statements + self.integers.memory() + self.lazy.iter().map(|it| it.memory()).sum::<usize>();
        let statements = statements + self.chained.memory();
        rules + objectives + statements + self.origins.memory() + self.externals.len() * 3 * size_of::<u64>()
    }
}

fn add_magnitudes(start: i64, mut weights: impl Iterator<Item = i64>, owner: &str) -> Result<i64> {
    weights.try_fold(start, |total, weight| total.checked_add(weight.checked_abs()?)).ok_or_else(|| {
        Error::new(ErrorKind::Overflow, format!("the weights of {owner} add up to more than 64 bits hold"))
    })
}

#[cold]
fn too_large() -> Error {
    Error::new(ErrorKind::Overflow, "the ground program is too large: it may have 2^30 atoms, rules and literals")
}

//! What all workers of one enumeration read.

use std::sync::OnceLock;

use super::formula::Formula;
use super::known::KnownModels;
use crate::engine::Request;
use crate::engine::compile::Compiled;
use crate::engine::sat::linear::AtMost;
use crate::engine::sat::{Lit, Modifier};
use crate::graph::Lists;
use crate::runtime::Limits;

/// The formula is made in one piece, between two looks at the limits, so a program of more bytes has none.
const MOST_BYTES: usize = 12 << 20;
const LARGEST_STACK: usize = 16 << 20;

fn bytes(compiled: &Compiled) -> usize {
    compiled.template.memory() + compiled.atom_map.loops.memory()
}

/// Whether the enumerator is expected to be at least as fast as cdcl, which it is if the program can have a formula.
pub fn is_promising(compiled: &Compiled) -> bool {
    is_small_enough(bytes(compiled))
}

/// Whether constraints of so many bytes are few enough to have a formula.
pub fn is_small_enough(bytes: usize) -> bool {
    bytes <= MOST_BYTES
}

pub struct Shared {
    pub compiled: Compiled,
    pub root_assumptions: Vec<Lit>,
    /// The most that a model may cost.
    pub bound: Option<AtMost>,
    pub known: KnownModels,
    /// What cdcl decides first.
    pub activities: Vec<Modifier>,
    /// Those that have come during the search. The formula lacks them, so cdcl alone goes on.
    pub clauses: Lists<Lit>,
    /// The bytes that each worker's stack may take.
    pub stack_room: usize,
    /// About the ticks that it takes to make a residual formula, if there is a formula.
    setup_ticks: Option<u64>,
    /// Made on first need, which a short enumeration of a large program never has.
    formula: OnceLock<Option<Formula>>,
}

impl Shared {
    pub fn new(compiled: &Compiled, request: &Request, stack_room: usize) -> Self {
        let atom_map = &compiled.atom_map;
        let bound = request.cost_bound.iter().flatten().zip(&atom_map.objectives).next().map(|(&most, objective)| {
            AtMost::given(Lit::TRUE, objective.terms.iter().copied(), i128::from(most) - i128::from(objective.offset))
        });
        Self {
            compiled: compiled.clone(),
            root_assumptions: atom_map.root_assumptions(request).into_iter().map(|lit| atom_map.lit(lit)).collect(),
            bound,
            known: KnownModels::default(),
            activities: Vec::new(),
            clauses: Lists::default(),
            stack_room: stack_room.min(LARGEST_STACK),
            setup_ticks: is_promising(compiled).then(|| 200 + bytes(compiled) as u64 / 64),
            formula: OnceLock::new(),
        }
    }

    pub fn has_clauses(&self) -> bool {
        self.clauses.len() > 0
    }

    pub fn setup_ticks(&self) -> u64 {
        self.setup_ticks.unwrap_or(u64::MAX / 2)
    }

    /// The credit that it takes to leave cdcl now.
    pub fn ticks_to_start(&self) -> u64 {
        if self.formula.get().is_some() { self.setup_ticks() } else { self.setup_ticks().saturating_mul(16) }
    }

    pub fn formula(&self) -> Option<&Formula> {
        let make = || {
            self.setup_ticks?;
            let mut problem = self.compiled.template.problem(&mut Limits::default()).ok()?;
            if let Some(bound) = self.bound.clone() {
                let rest = bound.simplify(|lit| lit, |clause| _ = problem.clauses.push(clause.iter().copied()));
                problem.at_mosts.extend(rest);
            }
            Some(Formula::new(problem, self.compiled.atom_map.loops.clone()))
        };
        self.formula.get_or_init(make).as_ref()
    }

    pub fn memory(&self) -> usize {
        let formula = self.formula.get().and_then(Option::as_ref).map_or(0, Formula::memory);
        self.compiled.atom_map.memory() + self.compiled.template.memory() + self.known.memory() + formula
    }
}

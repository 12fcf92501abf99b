//! What all workers of one enumeration read.

use std::sync::OnceLock;

use super::form::Form;
use super::known::Known;
use crate::engine::Request;
use crate::engine::compile::Compiled;
use crate::engine::linear::AtMost;
use crate::engine::lit::Lit;
use crate::runtime::Limits;

/// The form is made in one piece, between two looks at the limits, so a program of more bytes has none.
const MOST_BYTES: usize = 12 << 20;
const LARGEST_POOL: usize = 16 << 20;

/// About the ticks that it takes to make a residue of the program, unless it is too large to have a form.
pub fn outlay(compiled: &Compiled) -> Option<u64> {
    let bytes = compiled.template.memory() + compiled.image.loops.memory();
    takes(bytes).then_some(200 + bytes as u64 / 64)
}

/// Whether constraints of so many bytes are few enough to have a form.
pub fn takes(bytes: usize) -> bool {
    bytes <= MOST_BYTES
}

pub struct Setting {
    pub compiled: Compiled,
    pub root_assumptions: Vec<Lit>,
    /// The most that a model may cost.
    pub bound: Option<AtMost>,
    pub known: Known,
    /// The bytes that each worker's pool may take.
    pub pool_room: usize,
    outlay: Option<u64>,
    /// Made on first need, which a short enumeration of a large program never has.
    form: OnceLock<Option<Form>>,
}

impl Setting {
    pub fn new(compiled: &Compiled, request: &Request, pool_room: usize) -> Self {
        let image = &compiled.image;
        let bound = request.cost_bound.iter().flatten().zip(&image.objectives).next().map(|(&most, objective)| {
            AtMost::given(Lit::TRUE, objective.terms.iter().copied(), i128::from(most) - i128::from(objective.offset))
        });
        Self {
            compiled: compiled.clone(),
            root_assumptions: image.root_assumptions(request).into_iter().map(|lit| image.lit(lit)).collect(),
            bound,
            known: Known::default(),
            pool_room: pool_room.min(LARGEST_POOL),
            outlay: outlay(compiled),
            form: OnceLock::new(),
        }
    }

    pub fn outlay(&self) -> u64 {
        self.outlay.unwrap_or(u64::MAX / 2)
    }

    /// The credit that it takes to leave the core now.
    pub fn stake(&self) -> u64 {
        if self.form.get().is_some() { self.outlay() } else { self.outlay().saturating_mul(16) }
    }

    pub fn form(&self) -> Option<&Form> {
        let make = || {
            self.outlay?;
            let mut problem = self.compiled.template.problem(&mut Limits::default()).ok()?;
            if let Some(bound) = self.bound.clone() {
                let rest = bound.simplify(|lit| lit, |clause| _ = problem.clauses.push(clause.iter().copied()));
                problem.at_mosts.extend(rest);
            }
            Some(Form::new(problem, self.compiled.image.loops.clone()))
        };
        self.form.get_or_init(make).as_ref()
    }

    pub fn memory(&self) -> usize {
        let form = self.form.get().and_then(Option::as_ref).map_or(0, Form::memory);
        self.compiled.image.memory() + self.compiled.template.memory() + self.known.memory() + form
    }
}

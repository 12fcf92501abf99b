//! Draws stable models at random. The program is split into independent [`parts`], each part's models are counted as
//! far as the budget goes, and a draw takes one model of each part: [`counted`] if it can, or else [`scattered`].

mod counted;
mod parts;
mod scattered;

use std::sync::Arc;

use rand::SeedableRng;

use self::counted::Counted;
use self::scattered::RandomTarget;
use super::oracle::Oracle;
use super::plan::Plan;
use super::{Answer, Task};
use crate::engine::{Found, Goal, Prepared, Random, Request};
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::{Atom, AtomSet};
use crate::options::{OptMode, Options};
use crate::runtime::Limits;

/// The slices of counting that each part gets, even when others have used the budget up.
const LEAST_SLICES: u64 = 20;
/// What the models that wait to be drawn may take together, and how many of them a part keeps.
const DRAWN_BYTES: usize = 16 << 20;
const BATCHES: (usize, usize) = (16, 1 << 14);

/// How a solver draws its samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleMethod {
    /// The models were counted, and each is exactly as likely as any other.
    Uniform,
    /// They were too many to count. The draws are independent and every model can come, but not equally often.
    Scattered,
}

enum Source {
    /// The models and the slices so far, once the search has begun.
    Counting(Option<(u64, u64)>),
    Counted(Counted),
    Scattered(Option<RandomTarget>),
}

struct Part {
    oracle: Oracle,
    request: Request,
    copies: Lists<Atom>,
    source: Source,
}

impl Part {
    fn model_bytes(&self) -> usize {
        size_of::<AtomSet>() + self.oracle.program().atom_count().div_ceil(8).max(32)
    }
}

/// A draw that a limit stops loses nothing, and the draws do not depend on where they were stopped.
pub(crate) struct Sampler {
    whole: Oracle,
    options: Options,
    request: Request,
    /// While the optimum is sought, to draw among the optimal models: whether that search has begun.
    optimising: Option<bool>,
    parts: Option<Vec<Part>>,
    batch: usize,
    random: Random,
    /// The draw so far, and the part and the copy that come next.
    model: AtomSet,
    next: (usize, usize),
}

impl Sampler {
    pub(super) fn new(prepared: &Arc<Prepared>, plan: &Plan, options: &Options) -> Self {
        Self {
            whole: Oracle::new(prepared.clone(), options),
            options: options.clone(),
            request: plan.request(Goal::Enumerate, plan.cost_bound.clone(), Request::default()),
            optimising: (plan.has_costs && options.opt_mode == OptMode::OptN).then_some(false),
            parts: None,
            batch: 0,
            random: Random::seed_from_u64(options.seed),
            model: AtomSet::new(prepared.program().atom_count()),
            next: (0, 0),
        }
    }

    fn bound_by_optimum(&mut self, limits: &mut Limits) -> Result<()> {
        if self.optimising == Some(false) {
            let cost_bound = self.request.cost_bound.clone();
            self.whole.begin(&Request { goal: Goal::Optimise, cost_bound, ..Request::default() }, limits)?;
            self.optimising = Some(true);
        }
        while self.optimising.is_some() {
            match self.whole.next(limits)? {
                Some(better) => self.request.cost_bound = Some(self.whole.program().costs(&better)),
                None => self.optimising = None,
            }
        }
        self.whole.forget(0);
        Ok(())
    }

    fn split(&self, limits: &mut Limits) -> Result<Vec<Part>> {
        let (program, source) = (self.whole.program(), Source::Counting(None));
        if self.request.cost_bound.is_some() {
            // A bound on the costs ties all parts together.
            let oracle = Oracle::new(Arc::new(Prepared::new(program.clone())), &self.options);
            let mut copies = Lists::default();
            copies.push((0..program.atom_count()).map(Atom::from_index));
            return Ok(vec![Part { oracle, request: self.request.clone(), copies, source }]);
        }
        let prepare = |parts::Part { program, projection, copies }| Part {
            oracle: Oracle::of(program, &self.options),
            request: Request { projection, ..Request::default() },
            copies,
            source: Source::Counting(None),
        };
        let parts = parts::split(program, self.request.projection.as_deref(), limits)?;
        Ok(limits.collect(parts.into_iter().map(prepare))?)
    }

    /// The next draw, unless there is no model.
    pub fn draw(&mut self, limits: &mut Limits) -> Result<Option<AtomSet>> {
        if self.parts.is_none() {
            self.bound_by_optimum(limits)?;
            let parts = self.split(limits)?;
            let bytes: usize = parts.iter().map(Part::model_bytes).sum();
            let room = limits.memory.map_or(DRAWN_BYTES, |left| DRAWN_BYTES.min(left / 4));
            (self.batch, self.parts) = ((room / bytes.max(1)).clamp(BATCHES.0, BATCHES.1), Some(parts));
        }
        let (parts, random) = (self.parts.as_deref_mut().unwrap_or_default(), &mut self.random);
        while let Some(Part { oracle, request, copies, source }) = parts.get_mut(self.next.0) {
            if self.next.1 == copies.len() {
                self.next = (self.next.0 + 1, 0);
                continue;
            }
            let atoms = &copies[self.next.1];
            limits.tick(atoms.len())?;
            let drawn = match source {
                Source::Counting(progress @ None) => {
                    oracle.begin(request, limits)?;
                    *progress = Some((0, 0));
                    continue;
                }
                Source::Counting(Some((count, slices))) => {
                    let budget = &mut self.options.sample_budget;
                    if *budget == 0 && *slices >= LEAST_SLICES {
                        *source = Source::Scattered(None);
                    } else if !oracle.count(u64::MAX, count, limits)? {
                        (*budget, *slices) = (budget.saturating_sub(1), *slices + 1);
                    } else if *count == 0 {
                        return Ok(None);
                    } else {
                        *source = Source::Counted(Counted::new(*count, self.batch));
                    }
                    continue;
                }
                Source::Counted(counted) => counted.draw(oracle, request, random, limits)?,
                Source::Scattered(target) => {
                    let found = target
                        .get_or_insert_with(|| RandomTarget::new(oracle, request, random))
                        .search(oracle, limits)?;
                    let Some(found) = found else { return Ok(None) };
                    *target = None;
                    oracle.forget(0);
                    found
                }
            };
            drawn.iter().for_each(|atom| self.model.set(atoms[atom.index()], true));
            self.next.1 += 1;
        }
        self.next = (0, 0);
        Ok(Some(std::mem::replace(&mut self.model, AtomSet::new(self.whole.program().atom_count()))))
    }

    /// It is settled with the first draw.
    pub fn method(&self) -> SampleMethod {
        let is_counted = |part: &Part| matches!(part.source, Source::Counted(_));
        if self.parts.iter().flatten().all(is_counted) { SampleMethod::Uniform } else { SampleMethod::Scattered }
    }

    pub fn memory(&self) -> usize {
        let of_part = |part: &Part| {
            let models = if let Source::Counted(counted) = &part.source { counted.held() } else { 0 };
            parts::PART_BYTES + part.oracle.program().memory() + part.copies.memory() + models * part.model_bytes()
        };
        self.parts.iter().flatten().map(of_part).sum()
    }
}

impl Task {
    /// Takes the sampler back, with what it has drawn.
    pub fn take_draw(&mut self, sampler: Box<Sampler>, drawn: Result<Option<AtomSet>>) -> Result<Option<Box<Answer>>> {
        let sampler = self.sampler.insert(sampler);
        self.has_begun = true;
        let Some(atoms) = drawn? else {
            self.exhausted = true;
            return Ok(None);
        };
        self.sample_method.get_or_insert_with(|| sampler.method());
        self.counts.stable += 1;
        Ok(Some(self.answer(Found { atoms, ..Found::default() })))
    }

    pub fn sample_method(&self) -> Option<SampleMethod> {
        self.sample_method
    }
}

//! A conflict-driven search with the symmetries broken. It loses models, so it serves only for a first model, a
//! refutation or an optimum, and gives no clause to other searches.

use super::lex_leader::{Candidate, LexLeader};
use crate::engine::compile::{Compiled, Incumbent};
use crate::engine::features::{BY_FILTERING, Feature, Honours};
use crate::engine::sat::Template;
use crate::engine::search::cdcl::Cdcl;
use crate::engine::search::late_setup::LateSetup;
use crate::engine::{Engine, Found, Goal, Request, Step};
use crate::error::Result;
use crate::options::Options;
use crate::runtime::{Budget, Job, Limits};
use crate::statistics::Statistics;

pub(crate) const HONOURS: Honours = Honours(&[BY_FILTERING, &[Feature::Nogoods]]);

/// Symmetries are not sought in more bytes of constraints.
const MOST_BYTES: usize = 8 << 20;
/// What finding them takes for each variable.
const BYTES_PER_VAR: usize = 400;
/// Fewer symmetries than these do not pay for a second search.
const LEAST_GROUP_ORDER: f64 = 6.0;
/// Its share beside cdcl until it knows that many literals look alike, which takes a few passes over the constraints,
/// and afterwards.
const FIRST_SHARE: f64 = 0.05;
const DETECTING_SHARE: f64 = 0.25;
/// The longer a search takes, the likelier it ends in a proof, which is shorter without the symmetries. So its share
/// grows by one in so many ticks.
const TICKS_PER_SHARE: f64 = 5e6;
const MOST_SHARE: f64 = 7.0;

enum Phase {
    Unprepared { is_due: bool },
    Colouring(Job<'static, Option<Candidate>>),
    Detecting(Job<'static, LexLeader>),
    Detected(LexLeader),
    Searching(Box<Cdcl>),
    GivenUp,
}

pub(crate) struct SymmetryBreaking {
    setup: LateSetup,
    phase: Phase,
    /// Before the search.
    ticks: u64,
    generators: usize,
}

impl SymmetryBreaking {
    /// Loops are not among what its symmetries are known to keep.
    pub fn suits(has_loops: bool, bytes: usize) -> bool {
        !has_loops && bytes <= MOST_BYTES
    }

    pub fn new(compiled: &Compiled, request: &Request, options: &Options) -> Self {
        let setup = LateSetup::new(compiled, request, options, BYTES_PER_VAR);
        Self { setup, phase: Phase::Unprepared { is_due: false }, ticks: 0, generators: 0 }
    }

    fn begin_detection(&mut self, limits: &mut Limits) -> Result<Phase> {
        let problem = self.setup.restrict(&mut self.ticks, limits)?;
        let (objectives, is_hurried) = (self.setup.objectives().to_vec(), self.setup.options.cdcl_hurried);
        let detect = |meter| async move { Candidate::new(problem, &objectives, is_hurried, &meter).await };
        Ok(Phase::Colouring(Job::new(detect)))
    }

    fn begin_search(&self, broken: &LexLeader, limits: &mut Limits) -> Result<Phase> {
        let mut solver = self.setup.compiled.template.solver(limits)?;
        solver.grow_within(broken.var_count, limits)?;
        limits.each(broken.clauses.iter(), |clause| solver.add_clause(clause))?;
        solver.settle(limits)?;
        let compiled = Compiled { template: Template::new(solver, limits)?.into(), ..self.setup.compiled.clone() };
        let goal = if self.setup.request.goal == Goal::Optimise { Goal::Optimise } else { Goal::Enumerate };
        let request = Request { goal, externals: self.setup.request.externals.clone(), ..Request::default() };
        Ok(Phase::Searching(Box::new(Cdcl::new(&compiled, &request, &self.setup.options, limits)?)))
    }

    fn search(&self) -> Option<&Cdcl> {
        if let Phase::Searching(search) = &self.phase { Some(search) } else { None }
    }
}

impl Engine for SymmetryBreaking {
    fn work(&mut self, ticks: u64) -> Step {
        let mut budget = Budget { spent: 0, until: ticks };
        match &mut self.phase {
            Phase::Unprepared { is_due } => *is_due = true,
            Phase::Colouring(job) => {
                if let Some(candidate) = job.run(&mut budget) {
                    let detect = |candidate| Job::new(|meter| async move { LexLeader::new(candidate, &meter).await });
                    self.phase = candidate.map(detect).map_or(Phase::GivenUp, Phase::Detecting);
                }
            }
            Phase::Detecting(job) => {
                if let Some(broken) = job.run(&mut budget) {
                    let least = if self.setup.options.cdcl_hurried { 2.0 } else { LEAST_GROUP_ORDER };
                    self.phase = if broken.group_order >= least { Phase::Detected(broken) } else { Phase::GivenUp };
                }
            }
            Phase::Detected(_) => {}
            Phase::Searching(search) => return search.work(ticks),
            Phase::GivenUp => return Step::OutOfIterations,
        }
        self.ticks += budget.spent;
        Step::Paused
    }

    fn found(&self) -> Found {
        self.search().map(Cdcl::found).unwrap_or_default()
    }

    fn wants_preparing(&self) -> bool {
        matches!(self.phase, Phase::Unprepared { is_due: true } | Phase::Detected(_))
    }

    fn prepare(&mut self, limits: &mut Limits) -> Result<()> {
        self.phase = match &self.phase {
            Phase::Detected(broken) => {
                self.generators = broken.generators;
                self.begin_search(broken, limits)?
            }
            _ => self.begin_detection(limits)?,
        };
        Ok(())
    }

    fn lower_bounds(&self) -> Vec<i64> {
        self.search().map(Cdcl::lower_bounds).unwrap_or_default()
    }

    fn statistics(&self, into: &mut Statistics) {
        if let Some(search) = self.search() {
            into.add("symmetry.generators", self.generators as f64);
            search.statistics(into);
        }
    }

    fn memory(&self) -> usize {
        match &self.phase {
            Phase::Unprepared { .. } | Phase::GivenUp => 0,
            Phase::Colouring(_) | Phase::Detecting(_) | Phase::Detected(_) => self.setup.bytes(),
            Phase::Searching(search) => search.memory(),
        }
    }

    fn ticks(&self) -> u64 {
        self.ticks + self.search().map_or(0, Cdcl::ticks)
    }

    fn incumbent(&self) -> Option<Incumbent> {
        self.search()?.incumbent()
    }

    fn improve_on(&mut self, model: &Incumbent) {
        if let Phase::Searching(search) = &mut self.phase {
            search.improve_on(model);
        }
    }

    fn proven(&self) -> (usize, i64) {
        self.search().map_or((0, 0), Cdcl::proven)
    }

    fn skip_to_priority(&mut self, priority: usize) {
        if let Phase::Searching(search) = &mut self.phase {
            search.skip_to_priority(priority);
        }
    }

    fn share(&self) -> f64 {
        match self.phase {
            _ if self.setup.options.cdcl_hurried => 1.0,
            Phase::Unprepared { .. } | Phase::Colouring(_) | Phase::GivenUp => FIRST_SHARE,
            Phase::Detecting(_) | Phase::Detected(_) => DETECTING_SHARE,
            Phase::Searching(_) => (1.0 + self.ticks() as f64 / TICKS_PER_SHARE).min(MOST_SHARE),
        }
    }
}

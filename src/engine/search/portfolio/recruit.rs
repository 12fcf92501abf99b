//! Which methods join the lead, by the task and the program's shape.

use std::sync::Arc;

use super::member::{Kind, Member};
use crate::engine::compile::Compiled;
use crate::engine::search::cdcl::Cdcl;
use crate::engine::search::enumerate::Enumerator;
use crate::engine::search::lns::{Landscape, Lns, guessed_atoms};
use crate::engine::search::{enumerate, walk};
use crate::engine::stochastic::{scramble, stream};
use crate::engine::{Goal, Request};
use crate::error::Result;
use crate::ground::{Atom, AtomSet, GroundProgram};
use crate::options::{EngineKind, HeuristicMode, OptStrategy, Options};
use crate::runtime::Limits;

/// Where the atoms that a search of neighbourhoods guesses come from.
enum Guesses {
    Program(Arc<GroundProgram>),
    /// The lead has taken up additions. Keeping the program would force the next step to copy it.
    Listed(Vec<Atom>),
}

/// What other methods are set up from.
pub struct Supplies {
    /// After the lead has taken up additions, there is none until one is needed and copied from its solver.
    compiled: Option<Compiled>,
    guesses: Guesses,
    pub request: Request,
    pub options: Options,
}

impl Supplies {
    pub fn new(program: &Arc<GroundProgram>, compiled: &Compiled, request: &Request, options: &Options) -> Self {
        let (compiled, guesses) = (Some(compiled.clone()), Guesses::Program(program.clone()));
        Self { compiled, guesses, request: request.clone(), options: options.clone() }
    }

    pub fn renew(
        &mut self,
        lead: &Cdcl,
        program: &GroundProgram,
        request: &Request,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<()> {
        self.compiled.take_if(|compiled| !lead.has_atom_map(&compiled.atom_map));
        if self.compiled.is_none() || matches!(self.guesses, Guesses::Listed(_)) {
            let optimises = request.goal == Goal::Optimise;
            self.guesses = Guesses::Listed(if optimises { guessed_atoms(program, limits)? } else { Vec::new() });
        }
        self.request.clone_from(request);
        self.options.clone_from(options);
        Ok(())
    }

    fn compiled(&mut self, lead: &Cdcl, limits: &mut Limits) -> Result<Compiled> {
        let compiled = self.compiled.take().map_or_else(|| lead.fork(limits), Ok)?;
        Ok(self.compiled.insert(compiled).clone())
    }

    /// The members that join the lead on its way to a first model, or to better ones.
    pub fn recruit(
        &mut self,
        lead: &mut Member<Cdcl>,
        has_model: bool,
        limits: &mut Limits,
    ) -> Result<Vec<Box<Member>>> {
        let mut recruits: Vec<Box<Member>> = Vec::new();
        let improves =
            self.mixes() && self.request.goal == Goal::Optimise && self.options.opt_strategy == OptStrategy::Auto;
        let may_walk = self.mixes()
            && !has_model
            && self.request.cost_bound.is_none()
            && !self.is_steered()
            && (self.compiled.is_some() || walk::takes(lead.method.solver_memory()));
        if !improves && !may_walk && self.options.threads == 1 {
            return Ok(recruits);
        }
        let compiled = self.compiled(&lead.method, limits)?;
        let held = |recruits: &[Box<Member>]| recruits.iter().map(|member| member.method.memory()).sum();
        if improves && let Some(lns) = self.lns(&compiled, limits)? {
            recruits.push(Box::new(Member::new(Kind::Neighbourhoods, lns, lead.clock)));
        }
        if may_walk && limits.beside(held(&recruits), |limits| walk::suits(&compiled, limits))? {
            let (request, options) =
                (Request { goal: Goal::Enumerate, projection: None, ..self.request.clone() }, self.quiet_options());
            let walk =
                limits.beside(held(&recruits), |limits| walk::start(None, &compiled, &request, &options, limits))?;
            recruits.push(Box::new(Member::new(Kind::Walk, walk, lead.clock)));
        }
        for number in 1..self.options.threads {
            limits.check()?;
            let options = Options { seed: scramble(self.options.seed ^ number), ..self.quiet_options() };
            let mut spare =
                limits.beside(held(&recruits), |limits| Cdcl::new(&compiled, &self.request, &options, limits))?;
            spare.solver().vary(number);
            spare.solver().share_clauses(compiled.template.var_count());
            recruits.push(Box::new(Member::new(Kind::Cdcl, spare, lead.clock)));
        }
        if self.options.threads > 1 {
            lead.method.solver().share_clauses(compiled.template.var_count());
        }
        Ok(recruits)
    }

    /// The engine `cdcl` on several threads takes only its own kind.
    fn mixes(&self) -> bool {
        self.options.engine != EngineKind::Cdcl
    }

    fn is_steered(&self) -> bool {
        self.options.heuristic == HeuristicMode::Domain
    }

    fn quiet_options(&self) -> Options {
        Options { callback_every: u64::MAX, iterations: Some(u64::MAX), threads: 1, ..self.options.clone() }
    }

    fn lns(&self, compiled: &Compiled, limits: &mut Limits) -> Result<Option<Lns>> {
        let landscape = match &self.guesses {
            Guesses::Program(program) => Landscape::new(compiled, &guessed_atoms(program, limits)?, limits)?,
            Guesses::Listed(guessed) => Landscape::new(compiled, guessed, limits)?,
        };
        limits.check()?;
        limits.hold(landscape.memory())?;
        let random = stream(self.options.seed, 0);
        let solver = compiled.settled_under(&self.request, limits)?;
        limits.hold_more(compiled.atom_map.bytes_to_bound_costs())?;
        Ok(solver.map(|solver| Lns::new(compiled, solver, landscape.into(), random)))
    }

    /// Whether `backdoor` may enumerate faster than the lead.
    pub fn may_have_successor(&self, lead: &Cdcl) -> bool {
        let may_suit = || self.request.projection.is_none() && enumerate::takes(lead.solver_memory());
        self.mixes()
            && self.request.goal == Goal::Enumerate
            && !self.is_steered()
            && self.compiled.as_ref().map_or_else(may_suit, |compiled| enumerate::suits(compiled, &self.request))
    }

    /// The engine that enumerates all models but the `known` ones.
    pub fn successor(&mut self, lead: &Cdcl, known: Vec<AtomSet>, limits: &mut Limits) -> Result<Option<Enumerator>> {
        let (compiled, request) = (self.compiled(lead, limits)?, Request { known, ..self.request.clone() });
        let options = Options { threads: self.options.threads, ..self.quiet_options() };
        enumerate::suits(&compiled, &request)
            .then(|| Enumerator::new(&compiled, &request, &options, limits))
            .transpose()
    }
}

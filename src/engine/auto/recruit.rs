//! Which methods join the lead, by the task and the program's shape.

use std::sync::Arc;

use super::member::{Kind, Member};
use crate::engine::cdcl::Cdcl;
use crate::engine::compile::Compiled;
use crate::engine::improve::{Improver, Landscape, guessed_atoms};
use crate::engine::stochastic::{scramble, stream};
use crate::engine::{Engine, Goal, Request, backdoor, walk};
use crate::error::Result;
use crate::ground::{Atom, AtomSet, GroundProgram};
use crate::limits::Limits;
use crate::options::{HeuristicMode, OptStrategy, Options};

/// What other methods are set up from.
enum Source {
    Original(Arc<GroundProgram>, Compiled),
    /// The lead has taken up additions, so only copies of its solver know the program. With the atoms that it guesses.
    Grown(Vec<Atom>),
}

pub struct Supplies {
    source: Source,
    pub request: Request,
    pub options: Options,
}

impl Supplies {
    pub fn new(program: &Arc<GroundProgram>, compiled: &Compiled, request: &Request, options: &Options) -> Self {
        let source = Source::Original(program.clone(), compiled.clone());
        Self { source, request: request.clone(), options: options.clone() }
    }

    pub fn renew(
        &mut self,
        lead: &Cdcl,
        program: &GroundProgram,
        request: &Request,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<()> {
        if !matches!(&self.source, Source::Original(_, compiled) if lead.has_image(&compiled.image)) {
            let optimises = request.goal == Goal::Optimise;
            self.source = Source::Grown(if optimises { guessed_atoms(program, limits)? } else { Vec::new() });
        }
        self.request.clone_from(request);
        self.options.clone_from(options);
        Ok(())
    }

    /// The members that join the lead on its way to a first model, or to better ones.
    pub fn recruit(&self, lead: &mut Member<Cdcl>, has_model: bool, limits: &mut Limits) -> Result<Vec<Box<Member>>> {
        let mut recruits: Vec<Box<Member>> = Vec::new();
        let improves = self.request.goal == Goal::Optimise && self.options.opt_strategy == OptStrategy::Auto;
        let compiled = match &self.source {
            Source::Original(_, compiled) => compiled.clone(),
            Source::Grown(_) if improves || self.options.threads > 1 => lead.method.fork(limits)?,
            Source::Grown(_) => return Ok(recruits),
        };
        if improves && let Some(improver) = self.improver(&compiled, limits)? {
            recruits.push(Box::new(Member::new(Kind::Neighbourhoods, improver, lead.clock)));
        }
        if let Source::Original(program, _) = &self.source
            && !has_model
            && self.request.cost_bound.is_none()
            && self.options.heuristic != HeuristicMode::Domain
            && walk::suits(&compiled)
        {
            let request = Request { goal: Goal::Enumerate, projection: None, ..self.request.clone() };
            let walk = walk::start(program, &compiled, &request, &self.quiet_options(), limits)?;
            recruits.push(Box::new(Member::new(Kind::Walk, walk, lead.clock)));
        }
        for number in 1..self.options.threads {
            limits.hold(recruits.iter().map(|member| member.method.memory()).sum())?;
            let options = Options { seed: scramble(self.options.seed ^ number), ..self.quiet_options() };
            let mut spare = Cdcl::new(&compiled, &self.request, &options, limits)?;
            spare.solver().vary(number);
            spare.solver().share_clauses(compiled.template.var_count());
            lead.method.solver().share_clauses(compiled.template.var_count());
            recruits.push(Box::new(Member::new(Kind::Cdcl, spare, lead.clock)));
        }
        Ok(recruits)
    }

    fn quiet_options(&self) -> Options {
        Options { callback_every: u64::MAX, iterations: Some(u64::MAX), threads: 1, ..self.options.clone() }
    }

    fn improver(&self, compiled: &Compiled, limits: &mut Limits) -> Result<Option<Improver>> {
        let landscape = match &self.source {
            Source::Original(program, _) => Landscape::new(compiled, &guessed_atoms(program, limits)?, limits)?,
            Source::Grown(guessed) => Landscape::new(compiled, guessed, limits)?,
        };
        limits.hold(landscape.memory() + 3 * compiled.template.memory())?;
        let random = stream(self.options.seed, 0);
        Ok(compiled
            .settled_under(&self.request)
            .map(|solver| Improver::new(compiled, solver, landscape.into(), random)))
    }

    /// Whether `backdoor` would enumerate faster than the lead.
    pub fn has_successor(&self) -> bool {
        let is_steered = self.options.heuristic == HeuristicMode::Domain;
        !is_steered && matches!(&self.source, Source::Original(_, compiled) if backdoor::suits(compiled, &self.request))
    }

    /// The engine that enumerates all models but the `known` ones.
    pub fn successor(&self, known: Vec<AtomSet>, limits: &mut Limits) -> Result<Option<Box<dyn Engine>>> {
        let Source::Original(_, compiled) = &self.source else { return Ok(None) };
        let options = Options { threads: self.options.threads, ..self.quiet_options() };
        backdoor::start_tuned(compiled, &Request { known, ..self.request.clone() }, &options, limits).map(Some)
    }
}

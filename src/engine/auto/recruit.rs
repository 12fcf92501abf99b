//! Which methods join the lead, by the task and the program's shape.

use std::sync::Arc;

use super::member::{Kind, Member};
use crate::engine::Request;
use crate::engine::cdcl::Cdcl;
use crate::engine::compile::Compiled;
use crate::engine::improve::{Improver, Landscape, guessed_atoms};
use crate::engine::stochastic::{scramble, stream};
use crate::error::Result;
use crate::ground::{Atom, GroundProgram};
use crate::limits::Limits;
use crate::options::{OptStrategy, Options};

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
            let optimises = request.goal == crate::engine::Goal::Optimise;
            self.source = Source::Grown(if optimises { guessed_atoms(program, limits)? } else { Vec::new() });
        }
        self.request.clone_from(request);
        self.options.clone_from(options);
        Ok(())
    }

    /// The members to add: for a first model, or once the lead `has_model`, for better ones. There are `spares` of
    /// further conflict-driven searches already.
    pub fn recruit(
        &self,
        lead: &mut Member<Cdcl>,
        has_model: bool,
        spares: u64,
        limits: &mut Limits,
    ) -> Result<Vec<Box<Member>>> {
        let mut recruits: Vec<Box<Member>> = Vec::new();
        let improves = has_model && self.options.opt_strategy == OptStrategy::Auto;
        let compiled = match &self.source {
            Source::Original(_, compiled) => compiled.clone(),
            Source::Grown(_) if improves || self.options.threads > 1 => lead.method.fork(limits)?,
            Source::Grown(_) => return Ok(recruits),
        };
        if improves {
            recruits.push(Box::new(Member::new(Kind::Neighbourhoods, self.improver(&compiled, limits)?, lead.clock)));
        }
        for number in spares + 1..self.options.threads {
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

    fn improver(&self, compiled: &Compiled, limits: &mut Limits) -> Result<Improver> {
        let landscape = match &self.source {
            Source::Original(program, _) => Landscape::new(compiled, &guessed_atoms(program, limits)?, limits)?,
            Source::Grown(guessed) => Landscape::new(compiled, guessed, limits)?,
        };
        limits.hold(landscape.memory() + 3 * compiled.template.memory())?;
        let premises: Vec<_> =
            compiled.image.premises(&self.request).iter().map(|&lit| compiled.image.lit(lit)).collect();
        Ok(Improver::new(compiled, landscape.into(), &premises, stream(self.options.seed, 0)))
    }
}

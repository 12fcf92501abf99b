//! Which methods join the primary, by the task and the program's shape.

use std::sync::Arc;

use super::member::{Kind, Member};
use crate::engine::compile::Compiled;
use crate::engine::features::Honours;
use crate::engine::search::cdcl::Cdcl;
use crate::engine::search::enumerate::Enumerator;
use crate::engine::search::lns::{ConstraintGraph, Lns, guessed_atoms, guessed_atoms_from};
use crate::engine::search::pseudo_boolean::{self, PseudoBoolean};
use crate::engine::search::reorder::Reorder;
use crate::engine::search::scheduler::Clock;
use crate::engine::search::symmetry::breaking::{self, SymmetryBreaking};
use crate::engine::search::{enumerate, lns, reorder, walk};
use crate::engine::stochastic::{mix64, stream};
use crate::engine::{Engine, Goal, Request};
use crate::error::Result;
use crate::ground::{Atom, AtomSet, GroundProgram};
use crate::options::{EngineKind, OptStrategy, Options, Technique};
use crate::runtime::{Limits, ThreadPool};

/// Local search and the enumerator read edges as positive loops. With more of them they are far slower than the primary.
const MOST_EDGES_AS_LOOPS: usize = 4096;

/// Where the atoms that a search of neighbourhoods guesses come from.
enum Guesses {
    Program(Arc<GroundProgram>),
    /// The primary has taken up additions. Keeping the program would force the next step to copy it.
    /// These are the guesses of so many of its first rules.
    Listed(Vec<Atom>, usize),
}

/// What other methods are set up from.
pub struct Factory {
    /// After the primary has taken up additions, there is none until one is needed and copied from its solver.
    compiled: Option<Compiled>,
    guesses: Guesses,
    pub request: Request,
    pub options: Options,
}

impl Factory {
    pub fn new(program: &Arc<GroundProgram>, compiled: &Compiled, request: &Request, options: &Options) -> Self {
        let (compiled, guesses) = (Some(compiled.clone()), Guesses::Program(program.clone()));
        Self { compiled, guesses, request: request.clone(), options: options.clone() }
    }

    pub fn renew(
        &mut self,
        primary: &Cdcl,
        program: &GroundProgram,
        request: &Request,
        options: &Options,
        limits: &mut Limits,
    ) -> Result<()> {
        self.compiled.take_if(|compiled| !Arc::ptr_eq(primary.atom_map(), &compiled.atom_map));
        if self.compiled.is_none() && matches!(self.guesses, Guesses::Program(_)) {
            self.guesses = Guesses::Listed(Vec::new(), 0);
        }
        if let (Guesses::Listed(guessed, rules), Goal::Optimise) = (&mut self.guesses, request.goal) {
            guessed.extend(guessed_atoms_from(*rules, program, limits)?);
            *rules = program.rule_count();
        }
        self.request.clone_from(request);
        self.options.clone_from(options);
        Ok(())
    }

    /// Until it grows.
    pub fn program(&self) -> Option<&Arc<GroundProgram>> {
        if let Guesses::Program(program) = &self.guesses { Some(program) } else { None }
    }

    pub fn compiled(&mut self, primary: &Cdcl, limits: &mut Limits) -> Result<Compiled> {
        let compiled = self.compiled.take().map_or_else(|| primary.fork(limits), Ok)?;
        Ok(self.compiled.insert(compiled).clone())
    }

    /// The members that join the primary on its way to a first model, or to better ones.
    pub fn helpers(
        &mut self,
        primary: &mut Member<Cdcl>,
        has_model: bool,
        limits: &mut Limits,
    ) -> Result<Vec<Box<Member>>> {
        let mut helpers: Vec<Box<Member>> = Vec::new();
        let improves = self.may_use(lns::HONOURS, &primary.engine) && self.options.opt_strategy == OptStrategy::Auto;
        let may_walk = self.may_use(walk::HONOURS, &primary.engine)
            && !has_model
            && primary.engine.atom_map().edge_count() <= MOST_EDGES_AS_LOOPS
            && self.request.cost_bound.is_none()
            && (self.compiled.is_some() || walk::is_small_enough(primary.engine.solver_memory()));
        let may_reorder = !primary.engine.atom_map().integers.is_empty()
            && self.may_use(reorder::HONOURS, &primary.engine)
            && self.options.opt_strategy == OptStrategy::Auto
            && (self.request.goal == Goal::Optimise || self.request.cost_bound.is_none());
        let (may_count, may_break) = (self.may_count(&primary.engine), self.may_break_symmetries(&primary.engine));
        if !improves && !may_walk && !may_reorder && !may_count && !may_break && self.options.threads == 1 {
            return Ok(helpers);
        }
        let compiled = self.compiled(&primary.engine, limits)?;
        let held = |helpers: &[Box<Member>]| helpers.iter().map(|member| member.engine.memory()).sum();
        if improves && let Some(lns) = self.lns(&compiled, limits)? {
            helpers.push(Box::new(Member::new(Kind::Lns, lns, primary.clock)));
        }
        let searches = if may_reorder { ThreadPool::usable(self.options.threads).div_ceil(2) } else { 0 };
        for number in 0..searches as u64 {
            let options = Options { seed: mix64(self.options.seed ^ number), ..self.quiet_options() };
            let search =
                limits.beside(held(&helpers), |limits| Reorder::new(&compiled, &self.request, &options, limits))?;
            helpers.extend(search.map(|search| Box::new(Member::new(Kind::Reorder, search, primary.clock)) as _));
        }
        let is_hurried = self.options.cdcl_hurried;
        if may_walk
            && let compiled = limits.beside(held(&helpers), |limits| compiled.with_edges_as_loops(limits))?
            && (is_hurried || limits.beside(held(&helpers), |limits| walk::is_promising(&compiled, limits))?)
        {
            let (request, options) =
                (Request { goal: Goal::Enumerate, projection: None, ..self.request.clone() }, self.quiet_options());
            let walk =
                limits.beside(held(&helpers), |limits| walk::start(None, &compiled, &request, &options, limits))?;
            let walk = if let Guesses::Program(program) = &self.guesses {
                walk.with_side_constraints_of(program)
            } else {
                walk
            };
            helpers.push(Box::new(Member::new(Kind::Walk, walk, primary.clock)));
        }
        if may_count {
            let search = PseudoBoolean::new(&compiled, &self.request, &self.quiet_options());
            helpers.push(self.late_member(Kind::PseudoBoolean, search, primary));
        }
        if may_break {
            let search = SymmetryBreaking::new(&compiled, &self.request, &self.quiet_options());
            // When hurried it goes first, or others would end every small search before it.
            helpers.insert(0, self.late_member(Kind::Symmetry, search, primary));
        }
        for number in 1..ThreadPool::usable(self.options.threads) as u64 {
            limits.check()?;
            let options = Options { seed: mix64(self.options.seed ^ number), ..self.quiet_options() };
            let mut helper =
                limits.beside(held(&helpers), |limits| Cdcl::new(&compiled, &self.request, &options, limits))?;
            helper.solver().diversify(number);
            helper.solver().set_thread(number as usize);
            helper.solver().share_clauses(compiled.common_vars);
            helpers.push(Box::new(Member::new(Kind::Cdcl, helper, primary.clock)));
        }
        if self.options.threads > 1 {
            primary.engine.solver().share_clauses(compiled.common_vars);
        }
        Ok(helpers)
    }

    /// Whether a method beside cdcl may join. The engine `cdcl` on several threads takes only its own kind.
    pub fn may_use(&self, method: Honours, primary: &Cdcl) -> bool {
        self.options.engine != EngineKind::Cdcl && method.serves(primary.atom_map(), &self.request, &self.options)
    }

    fn may_count(&self, primary: &Cdcl) -> bool {
        self.may_use(pseudo_boolean::HONOURS, primary)
            && !self.options.cdcl_without.contains(Technique::PseudoBoolean)
            && self.constraint_bytes(primary) <= pseudo_boolean::MOST_BYTES
    }

    fn may_break_symmetries(&self, primary: &Cdcl) -> bool {
        self.may_use(breaking::HONOURS, primary)
            && !self.options.cdcl_without.contains(Technique::SymmetryBreaking)
            && SymmetryBreaking::suits(!primary.atom_map().loops.lits.is_empty(), self.constraint_bytes(primary))
    }

    fn constraint_bytes(&self, primary: &Cdcl) -> usize {
        self.compiled.as_ref().map_or_else(|| primary.solver_memory(), |compiled| compiled.template.memory())
    }

    /// A member that sets itself up in its first turn, for which it waits as if it had had one.
    fn late_member(&self, kind: Kind, engine: impl Engine + 'static, primary: &Member<Cdcl>) -> Box<Member> {
        let mut member = Member::new(kind, engine, primary.clock);
        member.clock.share = member.engine.share();
        member.clock.charge(if self.options.cdcl_hurried { 0 } else { primary.ticks });
        Box::new(member)
    }

    pub fn quiet_options(&self) -> Options {
        Options { callback_every: u64::MAX, iterations: Some(u64::MAX), threads: 1, ..self.options.clone() }
    }

    fn lns(&self, compiled: &Compiled, limits: &mut Limits) -> Result<Option<Lns>> {
        let graph = match &self.guesses {
            Guesses::Program(program) => ConstraintGraph::new(compiled, &guessed_atoms(program, limits)?, limits)?,
            Guesses::Listed(guessed, _) => ConstraintGraph::new(compiled, guessed, limits)?,
        };
        limits.check()?;
        limits.hold(graph.memory())?;
        let random = stream(self.options.seed, 0);
        let solver = compiled.settled_under(&self.request, limits)?;
        limits.hold_more(compiled.atom_map.bytes_to_bound_costs())?;
        Ok(solver.map(|solver| Lns::new(compiled, solver, graph.into(), random)))
    }

    /// Whether the enumerator may enumerate faster than the primary.
    pub fn may_hand_off(&self, primary: &Cdcl) -> bool {
        let is_small = || enumerate::is_small_enough(primary.solver_memory());
        self.may_use(enumerate::HONOURS, primary)
            && primary.atom_map().edge_count() <= MOST_EDGES_AS_LOOPS
            && self.compiled.as_ref().map_or_else(is_small, enumerate::is_promising)
    }

    /// The engine that enumerates all models but the `known` ones.
    pub fn enumerator(
        &mut self,
        primary: &Cdcl,
        known: Vec<AtomSet>,
        limits: &mut Limits,
    ) -> Result<Option<Box<Member>>> {
        let (compiled, request) = (self.compiled(primary, limits)?, Request { known, ..self.request.clone() });
        let options = Options { threads: self.options.threads, ..self.quiet_options() };
        let compiled = compiled.with_edges_as_loops(limits)?;
        if !enumerate::is_promising(&compiled) {
            return Ok(None);
        }
        let enumerator = Enumerator::new(&compiled, &request, &options, limits)?;
        Ok(Some(Box::new(Member::new(Kind::Enumerator, enumerator, Clock::START))))
    }
}

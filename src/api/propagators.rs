//! A solver's propagators, and their set-up for each call that searches.

use std::sync::Arc;

use super::driver::Driver;
use super::model::Vocabulary;
use super::{GroundLiteral, GroundRule, Grounding, Literal, Solver};
use crate::engine::Prepared;
use crate::engine::host::{Hosts, Occasion, Propagator, Setup, SolverLiteral};
use crate::error::{Error, ErrorKind, Result};
use crate::options::{OptMode, Options};
use crate::runtime::{LocalRef, ThreadPool};
use crate::task::serves_many_requests;

impl<'a> Setup<'a> {
    /// The atoms and theory atoms of the program that will be searched. Explanations, checks and repairs have
    /// groundings of their own, with other ground literals.
    pub fn grounding(&self) -> &'a Grounding {
        self.grounding.downcast_ref().expect("the driver passes a grounding")
    }

    /// The solver literal for one of the program. Equivalent ones may share it, and a fixed one gives a constant.
    pub fn literal(&mut self, literal: Literal) -> Result<SolverLiteral> {
        self.map(self.grounding().vocabulary.atom(literal).map(|atom| literal.with_sign(atom)))
    }

    /// The same for a literal of the grounding, such as that of a theory atom.
    pub fn ground_literal(&mut self, literal: GroundLiteral) -> Result<SolverLiteral> {
        self.map(literal.lit(self.grounding().vocabulary.ground.program()))
    }
}

impl Solver {
    /// Adds a propagator behind the others, and ends the present search. Propagators need the engine `auto` or `cdcl`.
    ///
    /// [`Solver::explain`], [`Solver::check`] and the questions about single literals set them up anew, so these end
    /// a search that is under way. Sampling, splitting and exporting are refused.
    pub fn add_propagator(&mut self, propagator: impl Propagator + 'static) {
        self.restart();
        self.driver.hosts.add(Box::new(propagator));
    }

    /// Drops all propagators, and ends the present search.
    pub fn clear_propagators(&mut self) {
        self.restart();
        let keeps_state = std::mem::take(&mut self.driver.hosts).keeps_state;
        (self.driver.hosts.keeps_state, self.driver.search.most_threads) = (keeps_state, None);
    }

    /// Makes each set-up go on from the one before, as in clingo. Solver literals, watches, kept clauses, all that a
    /// set-up has added, and level 0 then stay; what has a literal from a search ends with that search.
    ///
    /// The program may only grow meanwhile, by steps that keep its ground literals. Calls that need another grounding,
    /// such as [`Solver::explain`], are refused.
    pub fn keep_propagator_state(&mut self, keeps: bool) {
        self.driver.hosts.keeps_state = keeps;
    }

    /// Makes the calls of `set_up` now, unless the search has begun. If it is stopped, the search makes them.
    pub fn set_up_propagators(&mut self) -> Result<()> {
        self.inquire(|driver| if driver.search.job.is_none() { driver.ground() } else { Ok(()) }).map(drop)
    }

    /// Ends the present search, and makes the calls of `undo` that would otherwise wait for the next.
    pub fn unwind_propagators(&mut self) -> Result<()> {
        self.end_search();
        self.driver.hosts.unwind()
    }
}

impl Driver {
    /// Fails if the search for models would have to ignore the propagators.
    pub fn admit_hosts(&self) -> Result<()> {
        let refusal = match &self.search.configuration.options {
            _ if self.hosts.is_empty() => return Ok(()),
            Options { sample: true, .. } => "`sample` cannot honour propagators",
            Options { extra_models: true, .. } => "`extra_models` cannot honour propagators",
            options if serves_many_requests(options) => return Ok(()),
            _ => "this engine has no propagators of the host: set the option `engine` to cdcl or auto",
        };
        Err(Error::new(ErrorKind::Option, refusal))
    }

    pub fn refuse_hosts(&self, deed: &str) -> Result<()> {
        let refusal = || Error::new(ErrorKind::Unsupported, format!("a search with propagators cannot be {deed}"));
        if self.hosts.is_empty() { Ok(()) } else { Err(refusal()) }
    }

    /// The program with the propagators, if there are any, and the vocabulary that has its costs. A repair searches
    /// another program.
    pub fn set_up_search(&mut self, vocabulary: Arc<Vocabulary>) -> Result<(Option<Arc<Prepared>>, Arc<Vocabulary>)> {
        let options = &self.search.configuration.options;
        if self.hosts.is_empty() || options.repair {
            return Ok((None, vocabulary));
        }
        let mut prepared = vocabulary.ground.prepared.clone();
        self.set_up(&vocabulary, &mut prepared, options.threads)?;
        let vocabulary = vocabulary.with_costs_of(&prepared);
        Ok((Some(prepared), vocabulary))
    }

    /// The program of `vocabulary` for a question beside the search.
    pub fn prepare_question(&mut self, vocabulary: &Arc<Vocabulary>) -> Result<Arc<Prepared>> {
        let mut prepared = vocabulary.ground.prepared.clone();
        self.set_up_question(vocabulary, &mut prepared).map(|()| prepared)
    }

    /// Adds the propagators to the program of a question beside the search, which they cannot serve at the same time.
    pub fn set_up_question(&mut self, vocabulary: &Arc<Vocabulary>, prepared: &mut Arc<Prepared>) -> Result<()> {
        if !self.hosts.is_empty() && self.search.job.is_some() && !self.search.is_exhausted() {
            self.search.end();
            self.search.position += u64::from(std::mem::take(&mut self.search.was_dropped));
        }
        self.set_up(vocabulary, prepared, 1)
    }

    /// Replaces `prepared`, a program over the atoms of `vocabulary`, with one that has the propagators, if there are any.
    pub fn set_up(&mut self, vocabulary: &Arc<Vocabulary>, prepared: &mut Arc<Prepared>, threads: u64) -> Result<()> {
        if self.hosts.is_empty() {
            return Ok(());
        } else if self.hosts.keeps_state && vocabulary.ground.grounding.is_traced() {
            let message = "propagators that keep their state cannot serve a repair, an explanation or a check";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let threads = if self.hosts.is_serial() { 1 } else { ThreadPool::usable(threads) };
        (self.search.explainer, self.search.most_threads) = (None, Some(threads as u64));
        let (start, mut hosts): (_, Hosts) = (std::time::Instant::now(), std::mem::take(&mut self.hosts));
        let hosted = self.work_on(vocabulary, |options, limits| {
            let is_original = Arc::ptr_eq(prepared, &vocabulary.ground.prepared);
            let has_costs = is_original && options.opt_mode != OptMode::Ignore && !options.repair;
            let grounding = &Grounding::new(vocabulary.clone(), limits)?;
            hosts.set_up(&Occasion { prepared, grounding, threads, has_costs }, limits)
        });
        self.hosts = hosts;
        self.search.clock.preparing += start.elapsed();
        hosted.map(|hosted| *prepared = hosted)
    }

    /// What the call of an exhausted search ends with, once the propagators are back at level 0.
    pub fn exhausted(&mut self) -> Error {
        let unwound = if self.search.explainer.is_none() { self.hosts.unwind() } else { Ok(()) };
        unwound.err().unwrap_or_else(|| crate::Stop::Exhausted.into())
    }
}

impl GroundRule {
    /// What is blamed where no rule is at fault.
    pub(super) fn propagators() -> Self {
        Self::unplaced("% the propagators".into())
    }
}

impl Vocabulary {
    /// The same with the program of `prepared`, to which the propagators may have added costs.
    pub fn with_costs_of(self: Arc<Self>, prepared: &Prepared) -> Arc<Self> {
        if Arc::ptr_eq(prepared.program(), self.ground.program()) {
            return self;
        }
        let plain = Self::new(self.snapshot.clone(), self.register.clone(), self.ground.clone());
        Arc::new(Self { program: LocalRef::new(prepared.program()), ..plain })
    }
}

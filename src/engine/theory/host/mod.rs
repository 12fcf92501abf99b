//! The host's propagators: their set-up before each search, and the one propagator that calls them during it.

mod additions;
mod assignment;
mod control;
mod interface;
mod link;
mod mirror;
mod setup;
mod subscription;
mod thread;

use std::any::Any;
use std::sync::atomic::AtomicU64;
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use self::additions::Additions;
pub use self::additions::Implication;
pub use self::assignment::{Assignment, SolverLiteral};
pub use self::control::{ClauseKind, Control};
pub use self::interface::Propagator;
use self::link::Link;
use self::mirror::Mirror;
pub use self::setup::Setup;
use self::subscription::Subscription;
pub use self::subscription::{CheckMode, UndoMode};
use self::thread::{Refusal, State, Thread, guarded};
use crate::engine::Prepared;
use crate::engine::compile::Compiled;
use crate::engine::sat::Solver;
use crate::error::{Diagnostic, Error, ErrorKind, FunctionError, Result};
use crate::runtime::Limits;

/// Twice as many still fit a literal.
const MOST_VARIABLES: usize = 1 << 30;

fn too_many_variables() -> Error {
    Error::new(ErrorKind::Overflow, "a search has 2^30 variables")
}

/// The first failure of a propagator during one search. The solvers then act as if no model were left.
#[derive(Default)]
pub struct Failure(OnceLock<Error>);

impl Failure {
    #[inline]
    fn has_happened(&self) -> bool {
        self.0.get().is_some()
    }

    /// Takes the result of the callback `name` of the propagator at `place`.
    #[inline]
    fn note<T>(&self, place: usize, name: &str, result: Result<T, String>) -> Option<T> {
        result.map_err(|cause| self.0.get_or_init(|| failure_of(place, name, &cause))).ok()
    }

    pub fn check(&self) -> Result<()> {
        self.0.get().cloned().map_or(Ok(()), Err)
    }
}

#[cold]
fn failure_of(place: usize, name: &str, cause: &str) -> Error {
    let message = format!("propagator {} has failed in `{name}`: {cause}", place + 1);
    Error::from_diagnostics(ErrorKind::Function, vec![Diagnostic::error("propagator", message)])
}

/// What the links of one search share.
struct Session {
    threads: Vec<Arc<Mutex<Thread>>>,
    failure: Arc<Failure>,
    /// How many links there have been.
    links: AtomicU64,
}

/// What a set-up is for.
pub struct Occasion<'a> {
    pub prepared: &'a Arc<Prepared>,
    /// For [`Setup::grounding`].
    pub grounding: &'a dyn Any,
    pub threads: usize,
    /// Whether the propagators' minimize terms count.
    pub has_costs: bool,
}

/// The propagators of one solver.
#[derive(Default)]
pub struct Hosts {
    /// The first has the propagators that the host has added. There is none without any.
    threads: Vec<Arc<Mutex<Thread>>>,
    additions: Additions,
    /// A set-up goes on from the one before.
    pub keeps_state: bool,
    is_serial: bool,
}

impl Hosts {
    pub fn is_empty(&self) -> bool {
        self.threads.is_empty()
    }

    /// Whether a propagator must be called on the caller's thread alone.
    pub fn is_serial(&self) -> bool {
        self.is_serial
    }

    pub fn add(&mut self, propagator: Box<dyn Propagator>) {
        self.is_serial |= !propagator.is_parallel();
        if self.is_empty() {
            self.threads.push(Arc::new(Mutex::new(Thread { propagators: Vec::new(), state: State::new() })));
        }
        self.threads[0].lock().propagators.push(propagator);
    }

    /// Drops the minimize terms that earlier set-ups have added.
    pub fn remove_costs(&mut self) {
        self.additions.cost_terms.clear();
    }

    /// Takes every thread back to level 0, which tells the propagators.
    pub fn unwind(&mut self) -> Result<()> {
        let failure = Failure::default();
        for mut thread in self.threads.iter().map(|thread| thread.lock()) {
            thread.backtrack(0, &failure);
            thread.state.owner = None;
        }
        failure.check()
    }

    /// The program with the propagators, for one search. No engine from an earlier set-up may work after it.
    pub fn set_up(&mut self, occasion: &Occasion, limits: &mut Limits) -> Result<Arc<Prepared>> {
        let compiled = occasion.prepared.compiled(limits)?;
        let mut solver = compiled.template.solver(limits)?;
        self.unwind()?;
        let mut states = self.take_states(occasion.threads);
        let mirror = self.call_set_ups(occasion, (compiled, &mut solver), &mut states, limits);
        let decides = states[0].subscriptions.iter().any(|subscription| subscription.modes.decides);
        self.threads.iter().zip(states).for_each(|(thread, state)| thread.lock().state = state);
        let mut mirror = mirror?;
        self.make_states_of_threads()?;

        let (program, cost_lits) = match occasion.has_costs && !self.additions.cost_terms.is_empty() {
            true => self.additions.with_costs(occasion.prepared.program(), &mirror).map(|it| (it.0.into(), it.1))?,
            false => (occasion.prepared.program().clone(), Vec::new()),
        };
        solver.settle(limits)?;
        mirror.common_vars = solver.assignment().var_count();
        let failure = Arc::<Failure>::default();
        let session = Session { threads: self.threads.clone(), failure: failure.clone(), links: 0.into() };
        solver.attach("host", Box::new(Link::new(session.into(), mirror, decides)));
        let compiled = compiled.with_hosts(&program, &cost_lits, solver, limits)?;
        self.report_facts(&compiled, limits)?;
        failure.check()?;
        Ok(Arc::new(occasion.prepared.with_hosts(program, compiled, failure)))
    }

    /// Makes so many `threads`, and takes out their states as a set-up starts from them.
    fn take_states(&mut self, threads: usize) -> Vec<State> {
        let take = |thread: &Arc<Mutex<Thread>>| std::mem::replace(&mut thread.lock().state, State::new());
        let mut states: Vec<State> = self.threads.iter().take(threads).map(take).collect();
        if !self.keeps_state {
            (states, self.additions) = (vec![State::new()], Additions::default());
        }
        let count = self.threads[0].lock().propagators.len();
        for state in &mut states {
            state.end_search();
            state.subscriptions.resize_with(count, Subscription::default);
        }
        for thread in states.len()..threads {
            let subscriptions = states[0].subscriptions.iter().map(Subscription::for_new_thread).collect();
            states.push(State { subscriptions, ..states[0].clone() });
            states[thread].assignment.thread = thread;
        }
        let idle = || Arc::new(Mutex::new(Thread { propagators: Vec::new(), state: State::new() }));
        self.threads.truncate(1);
        self.threads.resize_with(threads, idle);
        states
    }

    fn call_set_ups(
        &mut self,
        occasion: &Occasion,
        (compiled, solver): (&Compiled, &mut Solver),
        states: &mut [State],
        limits: &mut Limits,
    ) -> Result<Mirror> {
        let mut mirror = self.additions.restore(states[0].assignment.trail(), &compiled.atom_map, solver, limits)?;
        for (place, propagator) in self.threads[0].lock().propagators.iter_mut().enumerate() {
            let mut setup = Setup {
                grounding: occasion.grounding,
                atom_map: &compiled.atom_map,
                solver,
                mirror: &mut mirror,
                additions: &mut self.additions,
                keeps_state: self.keeps_state,
                states,
                place,
                refusal: Refusal::default(),
            };
            setup.update();
            let result = guarded(|| propagator.set_up(&mut setup));
            setup.refusal.over(result).map_err(|cause| failure_of(place, "set_up", &cause))?;
        }
        Ok(mirror)
    }

    fn make_states_of_threads(&mut self) -> Result<()> {
        let mut first = self.threads[0].lock();
        for (number, thread) in self.threads.iter().enumerate().skip(1) {
            for (place, propagator) in first.propagators.iter_mut().enumerate() {
                let made = guarded(|| propagator.for_thread(number));
                thread.lock().propagators.push(made.map_err(|cause| failure_of(place, "for_thread", &cause))?);
            }
        }
        Ok(())
    }

    /// Lets each thread's propagators work at level 0, in a solver that has no request yet.
    fn report_facts(&self, compiled: &Compiled, limits: &mut Limits) -> Result<()> {
        for (number, thread) in self.threads.iter().enumerate() {
            let mut solver = compiled.template.solver(limits)?;
            solver.set_thread(number);
            solver.propagate_at_root(limits)?;
            let state = &mut thread.lock().state;
            if solver.is_exhausted() {
                state.deferred.push([!SolverLiteral::SEARCH]);
            }
            state.start();
        }
        Ok(())
    }
}

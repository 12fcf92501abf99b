//! The control object: a program that grows, and its solver.
//!
//! Callbacks may call back into it, also from the thread of an asynchronous search. So every function takes it as
//! shared, and each part has a lock of its own. The handles of its atoms, its backend and its model are the control too.

mod exports;
mod ground;
mod read;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use myrmex::multishot::Grounder;
use myrmex::{Program, Solver};
use parking_lot::{Mutex, MutexGuard, RwLock, RwLockReadGuard};

pub use self::exports::set_external;
pub use self::ground::{Collect, collect};
pub use self::read::is_aspif;
use crate::application::Printer;
use crate::configuration::Configuration;
use crate::error::{Error, Relay, Result};
use crate::logger::Logger;
use crate::observer::Observers;
use crate::scripts;
use crate::solve::{Call, Interruption, Models};
use crate::statement::Statement;
use crate::statistics::Statistics;
use crate::theory_atoms::TheoryState;

pub struct Control {
    pub logger: Arc<Logger>,
    pub configuration: Mutex<Configuration>,
    pub statistics: Statistics,
    /// Only the control of `clingo_main` has one.
    pub printer: OnceLock<Arc<Printer>>,
    /// All that was read.
    program: RwLock<Program>,
    /// What was wrong with that, where clingo finds it only when it grounds.
    deferred: Mutex<Option<myrmex::Error>>,
    grounder: RwLock<Grounder>,
    pub solver: Mutex<Solver>,
    pub interruption: Interruption,
    pub has_propagators: Flag,
    pub propagator_failure: Relay,
    pub observers: Observers,
    pub theory: Mutex<TheoryState>,
    pub models: Mutex<Models>,
    /// The last solve call, until the next step begins.
    pub call: Mutex<Option<Arc<Call>>>,
    /// What the backend has assumed for the next solve call.
    pub assumed: Mutex<Vec<i32>>,
    /// Constraints that a search has left for the next step.
    pub kept_nogoods: Mutex<Vec<Vec<i32>>>,
    pub cleans_up: Flag,
    /// Clauses that are added during a search end with it.
    pub has_enumeration_assumption: Flag,
    has_aspif: Flag,
    is_in_step: Flag,
    /// A callback is running that must not change the grounding, or not even read it.
    is_busy: Flag,
    is_grounding: Flag,
}

#[derive(Default)]
pub struct Flag(AtomicBool);

impl Flag {
    #[inline]
    pub fn get(&self) -> bool {
        self.0.load(Ordering::SeqCst)
    }

    pub fn set(&self, value: bool) {
        self.0.store(value, Ordering::SeqCst);
    }

    /// Has it set during `work`.
    pub fn during<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let before = self.0.swap(true, Ordering::SeqCst);
        let result = crate::error::catch(work);
        self.set(before);
        result
    }
}

impl Control {
    pub fn new(configuration: Configuration, logger: Logger) -> Result<Box<Self>> {
        let (logger, mut program) = (Arc::new(logger), Program::new());
        let mut solver = Solver::new(&program);
        solver.set("theory_atoms", "free")?;
        solver.set("opt_empty", "enumerate")?;
        solver.keep_propagator_state(true);
        let listener = logger.clone();
        program.on_warning(move |warning| listener.warn(warning));
        scripts::install(&mut program);
        let listener = logger.clone();
        solver.on_warning(move |warning, _| listener.warn(warning));
        // Only a constant that the client asks for is evaluated without the functions of a call of `ground`.
        program.define_function(None, |&call| Ok(myrmex::Values::of(&ground::evaluate(call, None, None, None)?)?))?;
        logger.select(|code| configuration.warns(code));
        configuration.prepare(&mut program).map_err(|error| logger.fail(error, "parsing failed"))?;
        Ok(Box::new(Self {
            logger,
            configuration: Mutex::new(configuration),
            statistics: Statistics::default(),
            printer: OnceLock::new(),
            program: RwLock::new(program),
            deferred: Mutex::default(),
            grounder: RwLock::default(),
            interruption: Interruption::new(solver.canceller()),
            has_propagators: Flag::default(),
            propagator_failure: Relay::default(),
            solver: Mutex::new(solver),
            observers: Observers::default(),
            theory: Mutex::default(),
            models: Mutex::default(),
            call: Mutex::default(),
            assumed: Mutex::default(),
            kept_nogoods: Mutex::default(),
            cleans_up: Flag(true.into()),
            has_enumeration_assumption: Flag(true.into()),
            has_aspif: Flag::default(),
            is_in_step: Flag::default(),
            is_busy: Flag::default(),
            is_grounding: Flag::default(),
        }))
    }

    pub fn program(&self) -> Result<RwLockReadGuard<'_, Program>> {
        self.program.try_read_recursive().ok_or_else(|| Error::runtime("the program is being read"))
    }

    #[inline]
    pub fn grounder(&self) -> Result<RwLockReadGuard<'_, Grounder>> {
        if self.is_grounding.get() {
            return Err(Error::runtime("atoms cannot be read from a callback of the grounder"));
        }
        Ok(self.grounder.read_recursive())
    }

    pub fn idle_solver(&self) -> Result<MutexGuard<'_, Solver>> {
        self.solver.try_lock().ok_or_else(|| Error::runtime("this cannot be done while the search is running"))
    }

    /// Reads the grounding with work that calls the client.
    pub fn lend<T>(&self, work: impl FnOnce(&Grounder) -> Result<T>) -> Result<T> {
        let grounder = self.grounder()?;
        self.is_busy.during(|| work(&grounder))
    }

    /// Works on the grounder outside of any step. The work must not call the client.
    #[inline]
    pub fn with_grounder<T>(&self, work: impl FnOnce(&mut Grounder) -> T) -> Result<T> {
        if self.is_busy.get() {
            return Err(Error::runtime("the program cannot be changed from this callback"));
        }
        Ok(work(&mut self.grounder.write()))
    }

    /// Likewise within a step.
    #[inline]
    pub fn change<T>(&self, work: impl FnOnce(&mut Grounder) -> myrmex::Result<T>) -> Result<T> {
        self.begin_step()?;
        Ok(self.with_grounder(work)??)
    }

    /// Begins a step, unless one is open.
    #[inline]
    pub fn begin_step(&self) -> Result<()> {
        if self.is_in_step.get() { Ok(()) } else { self.begin_next_step(self.cleans_up.get()) }
    }

    /// Likewise for a solve call. It leaves the atoms as they are, since a client may solve once for each of them.
    pub fn begin_step_to_solve(&self) -> Result<()> {
        if self.is_in_step.get() { Ok(()) } else { self.begin_next_step(false) }
    }

    fn begin_next_step(&self, cleans_up: bool) -> Result<()> {
        self.leave_call()?;
        if cleans_up {
            self.clean_up()?;
        }
        self.is_in_step.set(true);
        self.observers.begin_step()?;
        let nogoods = std::mem::take(&mut *self.kept_nogoods.lock());
        nogoods.iter().try_for_each(|body| self.apply(Statement::Rule { is_choice: false, head: &[], body }))
    }

    /// Tells the observers that the step is over, if one is open.
    pub fn end_open_step(&self) -> Result<()> {
        if self.is_in_step.get() { self.observers.end_step(self) } else { Ok(()) }
    }

    pub fn end_step(&self) {
        self.is_in_step.set(false);
    }

    /// Ends a search that is still under way, without a word to the client.
    pub fn stop_search(&self) {
        let call = self.call.lock().take();
        call.iter().for_each(|call| call.stop_quietly());
    }

    /// Ends the last solve call, and drops its model.
    pub fn leave_call(&self) -> Result<()> {
        let call = self.call.lock().clone();
        call.map_or(Ok(()), |call| call.abandon())?;
        *self.call.lock() = None;
        self.models.lock().clear();
        Ok(())
    }

    pub fn clean_up(&self) -> Result<()> {
        self.leave_call()?;
        let moved = self.with_grounder(Grounder::clean_up)??;
        self.models.lock().symbols.forget_tables(&moved);
        self.theory.lock().forget_names();
        Ok(())
    }
}

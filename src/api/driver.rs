//! The loop behind a solver. It grounds, starts engines and steps the task, and between two steps it looks at the
//! limits and calls the host.

use std::cell::RefCell;
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use super::listener::Listener;
use super::literals::Register;
use super::model::Vocabulary;
use super::query::Query;
use super::search::Job;
use super::snapshot::{Ground, Snapshot};
use super::{Iteration, Model, Program, Search};
use crate::check::{self, find_flaw};
use crate::engine::host::Hosts;
use crate::engine::{self, Prepared, Request};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::grounder::{Functions, Settings, Warn};
use crate::options::Options;
use crate::runtime::{Cancel, Limits, MemoryMonitor, Stop};
use crate::task::{Event, Sampler, Task};

/// Asking an engine for its size may take a walk over its lists.
const MEMORY_PERIOD: Duration = Duration::from_millis(5);
/// Without a memory limit, only the system can run out, which is asked after so many steps at the earliest.
const STEPS_PER_LOOK: u32 = 16;

type IterationCallback = Box<dyn FnMut(&Iteration, &mut Search) -> bool + Send>;
type PollCallback = Box<dyn FnMut(&mut Search) -> bool + Send>;
type WarningCallback = Box<dyn FnMut(&Diagnostic, &mut Search) + Send>;

pub(super) struct Driver {
    pub search: Search,
    pub cancel: Cancel,
    pub on_poll: Option<PollCallback>,
    pub on_warning: Option<WarningCallback>,
    /// The program's, for want of `on_warning`.
    listener: Weak<Listener>,
    on_iteration: Option<IterationCallback>,
    pub snapshot: Arc<Snapshot>,
    functions: Arc<Functions>,
    pub register: Arc<Register>,
    pub query: Query,
    pub hosts: Hosts,
    /// The latest that was asked for. Keeping it spares each query the counters that all solvers share.
    vocabulary: Option<(Settings, Arc<Vocabulary>)>,
    iteration: Iteration,
    /// The groundings of one program have the same warnings, which the host hears once.
    has_warned: bool,
    /// Those of the program before the last update.
    warned_of: Vec<Diagnostic>,
    next_poll: Option<Instant>,
    next_memory_check: Option<Instant>,
    monitor: MemoryMonitor,
    steps: u32,
    /// The system had room for a search of up to so many bytes.
    granted: usize,
}

impl Driver {
    pub fn new(program: &Program) -> Self {
        let mut search = Search::default();
        search.configuration.follow_query(program.has_query());
        Self {
            search,
            cancel: Cancel::default(),
            on_poll: None,
            on_warning: None,
            listener: Arc::downgrade(&program.supervisor.listener),
            on_iteration: None,
            snapshot: program.snapshot.clone(),
            functions: program.functions.clone(),
            register: program.register.clone(),
            query: Query::default(),
            hosts: Hosts::default(),
            vocabulary: None,
            iteration: Iteration::default(),
            has_warned: false,
            warned_of: Vec::new(),
            next_poll: None,
            next_memory_check: None,
            monitor: MemoryMonitor::new(None, 0),
            steps: 0,
            granted: 0,
        }
    }

    pub fn update(&mut self, program: &Program) {
        if Arc::ptr_eq(&self.snapshot, &program.snapshot) {
            return;
        }
        self.drop_vocabulary();
        (self.snapshot, self.functions, self.has_warned) = (program.snapshot.clone(), program.functions.clone(), false);
        self.search.configuration.follow_query(program.has_query());
        self.query.forget_lookups();
    }

    fn drop_vocabulary(&mut self) {
        if let Some((_, vocabulary)) = self.vocabulary.take() {
            self.warned_of = vocabulary.ground.grounding.warnings().to_vec();
        }
    }

    /// Gives up all that it shares with the program of `snapshot`, but keeps its engine for the next update.
    #[cfg(feature = "cli")]
    pub fn let_go_of(&mut self, snapshot: &mut Arc<Snapshot>) {
        self.drop_vocabulary();
        self.adopt(Arc::default());
        let Some((engine, vocabulary)) = self.search.cached_engine.take() else { return };
        let (known, origin) = (Arc::downgrade(&vocabulary.ground.grounding), Ground::placeholder());
        drop(vocabulary);
        if snapshot.descend_from(&known, &origin.grounding) {
            let vocabulary = Vocabulary::new(self.snapshot.clone(), self.register.clone(), origin);
            self.search.cached_engine = Some((engine, Arc::new(vocabulary)));
        }
    }

    /// Takes a snapshot that is no program's.
    pub fn adopt(&mut self, snapshot: Arc<Snapshot>) {
        (self.snapshot, self.vocabulary) = (snapshot, None);
        self.query.forget_lookups();
    }

    pub fn observe(&mut self, callback: Option<IterationCallback>) {
        self.search.changed |= self.search.observed != callback.is_some();
        self.search.observed = callback.is_some();
        self.on_iteration = callback;
    }

    pub fn next_model(&mut self) -> Result<Model> {
        loop {
            if let Some(model) = self.step()? {
                return Ok(model);
            }
        }
    }

    /// Does the next small piece of the search for a model.
    #[inline]
    pub fn step(&mut self) -> Result<Option<Model>> {
        Ok(self.advance(Task::step)?.inspect(|model| self.monitor.note_result(model.most_bytes())))
    }

    pub fn count(&mut self, most: u64, count: &mut u64) -> Result<Result<(), Stop>> {
        self.call(|driver| {
            while *count < most {
                let builds = driver.search.configuration.options.check;
                match driver.advance(|task| if builds { task.step() } else { task.count(most - *count, count) }) {
                    Ok(model) => *count += u64::from(model.is_some()),
                    Err(error) if *count == most && error.kind() == ErrorKind::Stopped(Stop::Exhausted) => {}
                    Err(error) => return Err(error),
                }
            }
            Ok(())
        })
    }

    /// Runs the clock for one call of the host. A stop is no error of a solver.
    pub fn call<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<Result<T, Stop>> {
        self.search.clock.start = Some(Instant::now());
        self.search.position += u64::from(std::mem::take(&mut self.search.was_dropped));
        let result = work(self);
        self.monitor.pause(result.is_ok());
        let clock = &mut self.search.clock;
        (clock.earlier_calls, clock.start) = (clock.total(), None);
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(error) => match error.kind() {
                ErrorKind::Stopped(stop) => Ok(Err(stop)),
                _ => Err(error),
            },
        }
    }

    /// Does the next small piece of work.
    fn advance(&mut self, step: impl FnOnce(&mut Task) -> Event) -> Result<Option<Model>> {
        if self.search.is_exhausted() {
            return Err(self.exhausted());
        }
        self.supervise(None, |limits, _| Ok(limits.check()?))?;
        self.check_memory()?;
        if let Some(model) = self.search.unchecked.take() {
            return self.deliver(model);
        }
        let retuned = std::mem::take(&mut self.search.changed).then(|| self.search.engine_options());
        let Some(Job { vocabulary, task, .. }) = &mut self.search.job else { return self.ground().map(|()| None) };
        retuned.iter().for_each(|options| task.retune(options));
        let event = step(task);
        if let Err(failure) = task.check_hosts() {
            self.search.end();
            return Err(failure);
        }
        match event {
            Event::Paused => Ok(None),
            Event::Answer(answer) => {
                let model = Model { vocabulary: vocabulary.clone(), answer, candidate: false };
                self.deliver(model)
            }
            Event::Iteration => self.report_iteration().map(|()| None),
            Event::NeedsEngine(request, other) => {
                let vocabulary = vocabulary.clone();
                self.start_engine(&vocabulary.ground, other.as_deref(), &request).map(|()| None)
            }
            Event::NeedsPreparing => self.prepare_engine().map(|()| None),
            Event::NeedsDraw(sampler) => self.draw(sampler),
            Event::Exhausted => Err(self.exhausted()),
            Event::OutOfIterations => Err(Stop::Iterations.into()),
        }
    }

    /// Does `work` under the limits and the poll callback, with `memory` bytes to use.
    fn supervise<T>(&mut self, memory: Option<usize>, work: impl FnOnce(&mut Limits, Warn) -> Result<T>) -> Result<T> {
        // A poll callback may move the deadline, so with one the clock is read after each call of it instead.
        let deadline = self.search.deadline().filter(|_| self.on_poll.is_none() || self.search.is_out_of_time());
        self.monitor.limit = self.search.configuration.most_bytes();
        let threads = self.search.configuration.options.threads as usize;
        let search = &RefCell::new(&mut self.search);
        let mut poll = self.on_poll.as_mut().map(|poll| {
            move || {
                let goes_on = poll(&mut search.borrow_mut());
                match search.borrow().is_out_of_time() {
                    true => Err(Stop::Time),
                    false => goes_on.then_some(()).ok_or(Stop::Callback),
                }
            }
        });
        let mut warn = |warning| {
            self.monitor.aside(|| match &mut self.on_warning {
                Some(warn) => warn(&warning, &mut search.borrow_mut()),
                None => self.listener.upgrade().iter().for_each(|listener| listener.pass_on(&warning)),
            })
        };
        let mut limits = Limits {
            cancel: Some(&self.cancel),
            deadline,
            memory,
            monitor: Some(&self.monitor),
            poll: poll.as_mut().map(|poll| poll as &mut dyn FnMut() -> _),
            next_poll: self.next_poll,
            threads,
            ..Limits::default()
        };
        let result = work(&mut limits, &mut warn);
        // A callback that asked to stop is asked again at once, before the next call does any work.
        self.next_poll = limits.next_poll.filter(|_| result.is_ok());
        result
    }

    pub fn warn(&mut self, warning: Diagnostic) -> Result<()> {
        self.supervise(None, |_, warn| {
            warn(warning);
            Ok(())
        })
    }

    fn held(&self) -> usize {
        self.monitor.note_held(self.search.memory().max(self.snapshot.memory()))
    }

    fn memory_left(&self) -> Option<usize> {
        self.search.configuration.memory_left(|| self.held())
    }

    fn check_memory(&mut self) -> Result<(), Stop> {
        self.steps = self.steps.wrapping_add(1);
        let is_limited = self.search.configuration.options.memory_limit.is_some();
        if is_limited || self.steps.is_multiple_of(STEPS_PER_LOOK) {
            let now = Instant::now();
            if self.search.changed || self.next_memory_check.is_none_or(|due| now >= due) {
                if self.memory_left() == Some(0) {
                    return Err(Stop::Memory);
                }
                let room = Limits { granted: self.granted.into(), ..Limits::default() };
                room.hold(self.search.job.as_ref().map_or(0, |job| job.task.memory()))?;
                self.granted = room.granted.get();
                self.next_memory_check = Some(now + MEMORY_PERIOD);
            }
        }
        Ok(())
    }

    /// The grounding that the options need, or the traced one.
    pub fn vocabulary(&mut self, traced: bool) -> Result<Arc<Vocabulary>> {
        self.vocabulary_of(self.settings(traced), false)
    }

    /// Likewise, but it may have deferred atoms.
    pub fn deferring_vocabulary(&mut self, traced: bool) -> Result<Arc<Vocabulary>> {
        self.vocabulary_of(self.settings(traced), true)
    }

    fn settings(&self, traced: bool) -> Settings {
        let configuration = &self.search.configuration;
        configuration.grounding(engine::needs_faithful_grounding(&configuration.options), traced)
    }

    /// The traced grounding for a question about one model, which may be a repair.
    pub fn traced_vocabulary(&mut self, is_for_repair: bool) -> Result<Arc<Vocabulary>> {
        let configuration = &self.search.configuration;
        let drops_rules = is_for_repair || configuration.options.repair;
        self.vocabulary_of(Settings { drops_rules, ..configuration.grounding(true, true) }, false)
    }

    fn vocabulary_of(&mut self, settings: Settings, may_defer: bool) -> Result<Arc<Vocabulary>> {
        if let Some((_, known)) = self.vocabulary.as_ref().filter(|known| known.0 == settings)
            && (!known.ground.grounding.has_deferred() || may_defer && !self.snapshot.is_expanded())
        {
            return Ok(known.clone());
        }
        let (start, snapshot) = (Instant::now(), self.snapshot.clone());
        let (functions, has_warned, warned_of) = (self.functions.clone(), self.has_warned, self.warned_of.clone());
        let ground = self.supervise(self.memory_left(), |limits, warn| {
            let mut warn =
                |warning| if has_warned || warned_of.contains(&warning) { drop(warning) } else { warn(warning) };
            let ground = if may_defer { Snapshot::ground_deferring } else { Snapshot::ground };
            ground(&snapshot, settings, &functions, limits, &mut warn)
        });
        let by_callback = ground.as_ref().err().filter(|error| error.kind() == ErrorKind::Stopped(Stop::Callback));
        self.search.large_rules = by_callback.map_or_else(Vec::new, Error::large_rules);
        self.search.clock.grounding += start.elapsed();
        self.has_warned |= ground.is_ok();
        self.search.unfinished_profile = ground.is_err().then(|| snapshot.unfinished_profile.lock().clone());
        let vocabulary = Arc::new(Vocabulary::new(snapshot, self.register.clone(), ground?));
        self.review_program_assumptions(&vocabulary)?;
        Ok(self.vocabulary.insert((settings, vocabulary)).1.clone())
    }

    /// Does `work` on a grounding, under the limits.
    pub fn work_on<T>(
        &mut self,
        vocabulary: &Vocabulary,
        work: impl FnOnce(&Options, &mut Limits) -> Result<T>,
    ) -> Result<T> {
        let (configuration, grounding) = (&self.search.configuration, || self.snapshot.memory_with(&vocabulary.ground));
        let searching = || self.search.job.as_ref().map_or(0, |job| job.task.memory());
        let memory = configuration.memory_left(|| self.monitor.note_held(grounding() + searching()));
        let options = configuration.options.clone();
        self.supervise(memory, |limits, _| limits.check().map_err(Error::from).and_then(|()| work(&options, limits)))
    }

    pub fn ground(&mut self) -> Result<()> {
        self.admit_hosts()?;
        let vocabulary = self.vocabulary_to_search()?;
        let root_assumptions = self.root_assumptions_in_cube(&vocabulary)?;
        let (hosted, vocabulary) = self.set_up_search(vocabulary)?;
        let Ground { grounding, prepared, .. } = &*vocabulary.ground;
        let (prepared, query) = (hosted.as_ref().unwrap_or(prepared), std::mem::take(&mut self.query));
        let task = self.work_on(&vocabulary, |options, limits| {
            let hint = query.hint(&vocabulary, limits)?;
            Task::new(grounding, (vocabulary.program.clone(), prepared), (&root_assumptions, hint), options, limits)
        });
        self.query = query;
        let mut task = task?;
        if !self.hosts.is_empty()
            && let Some(relaxed) = task.repair_program_mut()
        {
            self.set_up(&vocabulary, relaxed, self.search.configuration.options.threads)?;
        }
        let warning = task.warning.take();
        self.search.job = Some(Job { task, vocabulary, root_assumptions, checked_against: None });
        self.search.pass_nogoods_on()?;
        self.search.pass_bound_on()?;
        warning.map_or(Ok(()), |warning| self.warn(warning))
    }

    fn draw(&mut self, mut sampler: Box<Sampler>) -> Result<Option<Model>> {
        let memory =
            self.search.configuration.memory_left(|| self.monitor.note_held(self.search.memory() + sampler.memory()));
        let drawn = self.supervise(memory, |limits, _| sampler.draw(limits));
        let Some(Job { vocabulary, task, .. }) = &mut self.search.job else { return Ok(None) };
        let Some(answer) = task.take_draw(sampler, drawn)? else { return Ok(None) };
        let model = Model { vocabulary: vocabulary.clone(), answer, candidate: false };
        self.deliver(model)
    }

    /// Gives the task an engine for the grounding, or for an `other` program. If it can, that is the last search's.
    fn start_engine(&mut self, ground: &Ground, other: Option<&Prepared>, request: &Request) -> Result<()> {
        let (start, options) = (Instant::now(), self.search.engine_options());
        let cached_engine =
            self.search.cached_engine.take().filter(|cached_engine| {
                other.is_none() && ground.grounding.continues(&cached_engine.1.ground.grounding)
            });
        let mut is_new = false;
        let engine = self.supervise(self.memory_left(), |limits, _| {
            if let Some((mut engine, _)) = cached_engine
                && engine.renew(ground.program(), request, &options, limits)?
            {
                return Ok(engine);
            }
            is_new = true;
            engine::start(other.unwrap_or(&ground.prepared), request, &options, limits)
        });
        self.search.engines_started += u64::from(is_new);
        self.search.clock.preparing += start.elapsed();
        if let Some(job) = &mut self.search.job {
            job.task.install(engine?);
        }
        self.next_memory_check = None;
        Ok(())
    }

    fn prepare_engine(&mut self) -> Result<()> {
        let (start, memory) = (Instant::now(), self.memory_left());
        // The callbacks may read the task meanwhile, so the engine leaves it for this long.
        let Some(mut engine) = self.search.job.as_mut().and_then(|job| job.task.lend_engine()) else { return Ok(()) };
        let prepared = self.supervise(memory, |limits, _| engine.prepare(limits));
        if let Some(job) = &mut self.search.job {
            job.task.install(engine);
        }
        self.search.clock.preparing += start.elapsed();
        self.next_memory_check = None;
        prepared
    }

    fn report_iteration(&mut self) -> Result<()> {
        let engine = self.search.job.as_ref().and_then(|job| job.task.engine());
        let (Some(callback), Some(engine)) = (&mut self.on_iteration, engine) else { return Ok(()) };
        self.iteration.progress.details.clear();
        self.iteration.progress.member_scores.clear();
        engine.progress(&mut self.iteration.progress);
        self.iteration.seconds = self.search.clock.total().as_secs_f64();
        self.iteration.lower_bounds = self.search.lower_bounds();
        self.search.best_costs().clone_into(&mut self.iteration.upper_bounds);
        if self.monitor.aside(|| callback(&self.iteration, &mut self.search)) {
            Ok(())
        } else {
            Err(Stop::Callback.into())
        }
    }

    fn deliver(&mut self, model: Model) -> Result<Option<Model>> {
        let model = self.checked(model)?;
        self.search.note_delivered(&model);
        Ok(Some(model))
    }

    /// Passes the model through the checker, if the host asked for that.
    fn checked(&mut self, model: Model) -> Result<Model> {
        let found = &model.answer.found;
        if !self.search.configuration.options.check || found.extra {
            return Ok(model);
        }
        let Some(Job { root_assumptions, checked_against, .. }) = &mut self.search.job else { return Ok(model) };
        let against =
            checked_against.get_or_insert_with(|| root_assumptions.imposed_on(&model.vocabulary.ground.prepared));
        let program = &against.program().clone();
        let flaw = |limits: &mut Limits, _: Warn| match find_flaw(program, &found.atoms, &found.dropped, limits)? {
            Some(flaw) => Ok(Some(flaw.to_string())),
            None => check::integers::find_flaw(&program.integers, &found.atoms, &found.values, limits)
                .map(|flaw| flaw.map(|flaw| flaw.to_string())),
        };
        match self.supervise(self.memory_left(), flaw) {
            Ok(None) => Ok(model),
            Ok(Some(flaw)) => Err(Error::new(ErrorKind::Internal, format!("the engine's model is not stable: {flaw}"))),
            Err(error) => {
                self.search.unchecked = Some(model);
                Err(error)
            }
        }
    }
}

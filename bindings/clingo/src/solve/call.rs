//! One solve call. Its search runs on the thread that waits for it, or on a thread of its own.

use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use super::search::{Ending, Notify, SATISFIABLE, Search};
use crate::control::{Control, Flag};
use crate::error::{Error, Result, catch};
use crate::pointers::Data;

/// The client's callbacks run on it, so it is as large as that of a main thread.
const STACK_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// The search is to go on, and no thread has taken it up.
    Due,
    Searching,
    /// A model is yielded.
    AtModel,
    /// The last events are being sent.
    Finishing,
    Done,
}

struct State {
    phase: Phase,
    /// It is here while no thread works on it.
    search: Option<Box<Search>>,
    /// The thread that does.
    worker: Option<thread::ThreadId>,
    /// The client has neither resumed nor waited yet. A loop over models starts with `resume`, which must not skip one
    /// that the thread has found by then.
    is_new: bool,
    ending: Ending,
    /// It is reported once.
    failure: Option<Error>,
}

pub struct Call {
    /// It ends the call before it is freed.
    control: &'static Control,
    yields: bool,
    is_async: bool,
    /// The client may have freed its callback's data.
    is_quiet: Flag,
    state: Mutex<State>,
    changed: Condvar,
    thread: Mutex<Option<JoinHandle<()>>>,
}

impl Call {
    /// Unless the call yields or is asynchronous, it is done on return.
    pub fn start(
        control: &'static Control,
        (is_async, yields): (bool, bool),
        assumptions: &[i32],
        notify: Option<(Notify, Data)>,
    ) -> Result<Arc<Self>> {
        let search = Some(Box::new(Search::begin(control, assumptions, notify, yields)?));
        let (worker, ending, failure) = Default::default();
        let state = Mutex::new(State { phase: Phase::Due, search, worker, is_new: true, ending, failure });
        let (is_quiet, changed, thread) = Default::default();
        let call = Arc::new(Self { control, yields, is_async, is_quiet, state, changed, thread });
        *control.call.lock() = Some(call.clone());
        if is_async {
            let (own, builder) = (call.clone(), thread::Builder::new().stack_size(STACK_BYTES));
            let started = builder.spawn(move || own.serve()).map_err(|cause| {
                call.is_quiet.set(true);
                control.interruption.request();
                call.work(&mut call.state.lock());
                Error::runtime(format!("cannot start the thread of the search: {cause}"))
            });
            *call.thread.lock() = Some(started?);
        } else if !yields {
            call.result()?;
        }
        Ok(call)
    }

    fn serve(&self) {
        let mut state = self.state.lock();
        while state.phase != Phase::Done {
            if state.phase == Phase::Due { self.work(&mut state) } else { self.changed.wait(&mut state) }
        }
    }

    /// Takes a search that is due to its next yielded model, or to its end.
    fn work(&self, state: &mut MutexGuard<State>) {
        let Some(mut search) = state.search.take() else { return };
        (state.phase, state.worker) = (Phase::Searching, Some(thread::current().id()));
        let run = || loop {
            let has_model = search.advance(self.control, &self.is_quiet)?;
            if !has_model || self.yields {
                return Ok(has_model);
            }
        };
        match MutexGuard::unlocked(state, || catch(run)) {
            Ok(true) => (state.phase, state.search) = (Phase::AtModel, Some(search)),
            ended => {
                state.phase = Phase::Finishing;
                let finished = MutexGuard::unlocked(state, || catch(|| search.finish(self.control, &self.is_quiet)));
                let failure = ended.err().or(finished.as_ref().err().cloned());
                // As in clingo, only the text of an error comes over from another thread.
                state.failure = failure.map(|it| if self.is_async { Error::runtime(it.to_string()) } else { it });
                (state.phase, state.ending) = (Phase::Done, finished.unwrap_or_default());
                self.control.interruption.clear();
            }
        }
        state.worker = None;
        self.changed.notify_all();
    }

    fn lock_outside(&self) -> Result<MutexGuard<'_, State>> {
        let state = self.state.lock();
        if state.worker.is_some_and(|worker| worker == thread::current().id()) {
            return Err(Error::runtime("a callback of a solve call cannot wait for that call, or change its program"));
        }
        Ok(state)
    }

    /// Waits for a model or the end. Returns whether one has come before the deadline.
    fn settle(&self, state: &mut MutexGuard<State>, deadline: Option<Instant>) -> bool {
        while !matches!(state.phase, Phase::AtModel | Phase::Done) {
            match deadline {
                Some(deadline) if Instant::now() >= deadline => return false,
                _ if state.phase == Phase::Due && !self.is_async => self.work(state),
                Some(deadline) => _ = self.changed.wait_until(state, deadline),
                None => self.changed.wait(state),
            }
        }
        state.is_new = false;
        true
    }

    fn settled(&self) -> Result<MutexGuard<'_, State>> {
        let mut state = self.lock_outside()?;
        self.settle(&mut state, None);
        state.failure.take().map_or(Ok(state), Err)
    }

    /// A negative time has no end.
    pub fn wait(&self, seconds: f64) -> bool {
        let deadline = Duration::try_from_secs_f64(seconds).ok().and_then(|time| Instant::now().checked_add(time));
        self.lock_outside().is_ok_and(|mut state| self.settle(&mut state, deadline))
    }

    pub fn result(&self) -> Result<u32> {
        self.settled().map(|state| if state.phase == Phase::Done { state.ending.result } else { SATISFIABLE })
    }

    /// The control, if it has the next model.
    pub fn model(&self) -> Result<Option<&'static Control>> {
        self.settled().map(|state| (state.phase == Phase::AtModel).then_some(self.control))
    }

    /// Likewise for the last model of a search that has ended.
    pub fn last_model(&self) -> Result<Option<&'static Control>> {
        self.settled().map(|state| (state.ending.result & SATISFIABLE != 0).then_some(self.control))
    }

    pub fn core<T>(&self, read: impl FnOnce(&[i32]) -> Result<T>) -> Result<T> {
        read(&self.settled()?.ending.core)
    }

    pub fn resume(&self) {
        let mut state = self.state.lock();
        if !std::mem::take(&mut state.is_new) && state.phase == Phase::AtModel {
            state.phase = Phase::Due;
            self.changed.notify_all();
        }
    }

    /// Ends the search, and waits for that. One of its own callbacks only asks for it.
    pub fn cancel(&self) -> Result<()> {
        let mut state = self.state.lock();
        while state.phase != Phase::Done {
            self.control.interruption.request();
            if state.worker == Some(thread::current().id()) {
                return Ok(());
            }
            if state.phase == Phase::AtModel {
                state.phase = Phase::Due;
                self.changed.notify_all();
            }
            self.settle(&mut state, None);
        }
        let failure = state.failure.take();
        drop(state);
        self.thread.lock().take().map(JoinHandle::join);
        failure.map_or(Ok(()), Err)
    }

    pub fn stop_quietly(&self) {
        self.is_quiet.set(true);
        drop(self.cancel());
    }

    /// Makes way for the next step. A client need not close a handle that it has stopped reading.
    pub fn abandon(&self) -> Result<()> {
        let mut state = self.lock_outside()?;
        match state.phase {
            Phase::Searching => return Err(Error::runtime("the program cannot be changed while a search is running")),
            Phase::Finishing => _ = self.settle(&mut state, None),
            _ => {}
        }
        if state.phase != Phase::Done {
            drop(state);
            self.stop_quietly();
        }
        Ok(())
    }
}

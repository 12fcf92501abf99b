//! A program, with its own limits and callbacks for reading and for grounding on demand.

use std::fmt;
use std::sync::Arc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::configuration::Configuration;
use super::listener::Listener;
use super::literals::Register;
use super::scripts::ScriptHandlers;
use super::snapshot::{Content, GroupId, Snapshot};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::grounder::{FileAccess, Functions, GroundingOptions, Warn};
use crate::options::PROGRAM_OPTIONS;
use crate::runtime::{Cancel, Limits, MemoryMonitor, Stop};

/// The options of solvers that mean something without a search.
const OPTIONS: [&str; 4] = ["time_limit", "memory_limit", "contradiction", "threads"];

/// A logic program: text, ground files and statements that the host builds, all over the same atoms.
///
/// A call that fails leaves it as it was. A clone is cheap, shares the groundings until one of the two is changed, and
/// has the same options and functions, but no callbacks and a cancel of its own.
#[derive(Default)]
pub struct Program {
    pub(super) snapshot: Arc<Snapshot>,
    pub(super) register: Arc<Register>,
    pub(super) supervisor: Supervisor,
    /// Its own content right after the last step.
    pub(super) settled: Option<Arc<Content>>,
    /// Where additions go.
    pub(super) group: Option<GroupId>,
    /// They are apart from the snapshot, so that no model keeps the host's state alive.
    pub(super) functions: Arc<Functions>,
    pub(super) script_handlers: ScriptHandlers,
    pub(super) access: FileAccess,
    pub(super) on_input: Option<InputCallback>,
}

type InputCallback = Box<dyn Fn(&[u8]) + Send + Sync>;

#[derive(Default)]
pub(super) struct Supervisor {
    pub configuration: Configuration,
    cancel: Cancel,
    spent: Mutex<Duration>,
    poll: Option<Box<dyn Fn() -> bool + Send + Sync>>,
    pub listener: Arc<Listener>,
}

impl Supervisor {
    /// Does `work` under the limits, beside the bytes that are `held` already.
    pub fn run<T>(&self, held: usize, work: impl FnOnce(&mut Limits, Warn) -> Result<T>) -> Result<T> {
        let start = Instant::now();
        let mut poll = self.poll.as_deref().map(|poll| move || poll().then_some(()).ok_or(Stop::Callback));
        let monitor = MemoryMonitor::new(self.configuration.most_bytes(), held);
        let mut limits = Limits {
            monitor: Some(&monitor),
            cancel: Some(&self.cancel),
            deadline: self.configuration.deadline(start, *self.spent.lock()),
            memory: self.configuration.memory_left(|| held),
            poll: poll.as_mut().map(|poll| poll as &mut dyn FnMut() -> _),
            threads: self.configuration.options.threads as usize,
            ..Limits::default()
        };
        let mut warn = |warning| monitor.aside(|| self.listener.tell(&warning));
        let result = limits.check().map_err(Error::from).and_then(|()| work(&mut limits, &mut warn));
        *self.spent.lock() += start.elapsed();
        result
    }
}

impl Program {
    /// The empty program.
    pub fn new() -> Self {
        Self::default()
    }

    /// Its memory limit.
    pub(crate) fn most_bytes(&self) -> Option<usize> {
        self.supervisor.configuration.most_bytes()
    }

    /// What additions go to.
    pub(super) fn edit(&mut self) -> &mut Content {
        self.snapshot.edit(self.group)
    }

    /// Sets `time_limit`, `memory_limit`, `contradiction` or `threads` for this program's own reading, steps and
    /// writing; its solvers have their own. Those whose help starts "Of a program" are for programs alone.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        self.get(key)?;
        self.supervisor.configuration.set(key, value)?;
        if key == "time_limit" {
            *self.supervisor.spent.get_mut() = Duration::ZERO;
        }
        if GroundingOptions::KEYS.contains(&key) {
            self.snapshot.set_options(GroundingOptions::of(&self.supervisor.configuration.options));
        }
        Ok(())
    }

    /// The value of an option.
    pub fn get(&self, key: &str) -> Result<String> {
        let value = self.supervisor.configuration.get(key)?;
        if !OPTIONS.contains(&key) && !PROGRAM_OPTIONS.contains(&key) {
            let keys = [&OPTIONS[..], &PROGRAM_OPTIONS].concat();
            let message = format!("`{key}` is an option of solvers; a program has only {}", keys.join(", "));
            return Err(Error::new(ErrorKind::Option, message));
        }
        Ok(value)
    }

    /// The flag that stops this program's reading and writing, from any thread.
    pub fn canceller(&self) -> Cancel {
        self.supervisor.cancel.clone()
    }

    /// Has `callback` called every few milliseconds of reading and writing. It returns `false` to stop.
    pub fn on_poll(&mut self, callback: impl Fn() -> bool + Send + Sync + 'static) {
        self.supervisor.poll = Some(Box::new(callback));
    }

    /// Removes the poll callback.
    pub fn clear_on_poll(&mut self) {
        self.supervisor.poll = None;
    }

    /// Has `callback` called with each warning from reading and writing. While the program lives, it also gets the
    /// warnings of its solvers that have no such callback, each once, on their threads.
    pub fn on_warning(&mut self, callback: impl Fn(&Diagnostic) + Send + Sync + 'static) {
        self.supervisor.listener.set(Some(Arc::new(callback)));
    }

    /// Removes the warning callback.
    pub fn clear_on_warning(&mut self) {
        self.supervisor.listener.set(None);
    }
}

impl Clone for Program {
    fn clone(&self) -> Self {
        Self {
            snapshot: self.snapshot.clone(),
            register: Arc::new(self.register.fork()),
            supervisor: Supervisor { configuration: self.supervisor.configuration.clone(), ..Supervisor::default() },
            settled: self.settled.clone(),
            group: None,
            on_input: None,
            script_handlers: ScriptHandlers::default(),
            functions: self.functions.clone(),
            access: self.access.clone(),
        }
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Program").finish_non_exhaustive()
    }
}

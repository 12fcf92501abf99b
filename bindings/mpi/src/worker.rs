//! The thread that searches, of which every rank has one, the first too. It takes requests and sends replies through
//! channels, and knows nothing of MPI. While it searches, the solver's poll callback does both.

use std::mem::ManuallyDrop;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::time::{Duration, Instant};

use myrmex::cli::usage;
use myrmex::{Error, ErrorKind, Program, Result, Search, Solver, Stop};
use parking_lot::Mutex;

use crate::inbox::Inbox;
use crate::messages::{Mode, ModelText, Part, RankError, Reply, Request};

/// A worker waits once so many replies lie unread.
const MOST_UNREAD: usize = 4;
/// Listed models are sent when they have this much text, or have waited this long.
const BATCH_BYTES: usize = 1 << 16;
const BATCH_PERIOD: Duration = Duration::from_millis(50);
/// A count that has no limit to reach only feeds the progress line.
const PROGRESS_PERIOD: Duration = Duration::from_secs(2);
/// A statistic is exact up to here.
const MOST_EXACT: f64 = (1u64 << 53) as f64;

/// Starts a worker on a ground program.
pub fn spawn(aspif: Vec<u8>) -> (Sender<Request>, Receiver<Reply>) {
    let ((to_worker, requests), (reply, from_worker)) = (channel(), sync_channel(MOST_UNREAD));
    let connection =
        Arc::new(Mutex::new(Connection { requests: Inbox::new(requests), reply, bound: None, batch: None }));
    std::thread::spawn(move || {
        let error = match catch_unwind(AssertUnwindSafe(|| Worker::new(aspif, &connection)?.serve())) {
            Ok(ended) => ended.err().filter(|error| !is_recall(error)).map(RankError::from),
            Err(_) => Some(RankError::Internal("a fault in myrmex-mpi".into())),
        };
        let mut connection = connection.lock();
        if let Some(error) = error {
            connection.send(Reply::Fatal { error });
            while !matches!(connection.requests.wait(), Request::Quit) {}
        }
        connection.send(Reply::Exited { processor_seconds: usage::processor_time().unwrap_or_default().as_secs_f64() });
    });
    (to_worker, from_worker)
}

/// Whether it is the poll callback that has ended a call.
fn is_recall(error: &Error) -> bool {
    error.kind() == ErrorKind::Stopped(Stop::Callback)
}

struct Worker<'a> {
    /// It lasts as long as the process, which the system clears up sooner than dropping would.
    solver: ManuallyDrop<Solver>,
    connection: &'a Mutex<Connection>,
}

/// What the worker shares with its solver's poll callback.
struct Connection {
    requests: Inbox,
    reply: SyncSender<Reply>,
    bound: Option<Vec<i64>>,
    /// There is one during a search.
    batch: Option<Batch>,
}

/// What a search has found.
struct Batch {
    mode: Mode,
    period: Duration,
    count: u64,
    unsent: Vec<ModelText>,
    unsent_bytes: usize,
    last_sent: Instant,
}

impl<'a> Worker<'a> {
    fn new(aspif: Vec<u8>, connection: &'a Arc<Mutex<Connection>>) -> Result<Self> {
        let Request::Read { options } = connection.lock().requests.wait() else {
            return Err(Stop::Callback.into());
        };
        let (mut program, reading, searching) = (Program::new(), connection.clone(), connection.clone());
        options.iter().try_for_each(|(key, value)| program.set(key, value))?;
        program.on_poll(move || !reading.lock().requests.has_quit());
        program.add_reader("<ground>", &aspif[..])?;
        let mut solver = ManuallyDrop::new(Solver::new(&program));
        solver.on_poll(move |search| searching.lock().poll(search));
        Ok(Self { solver, connection })
    }

    fn serve(mut self) -> Result<()> {
        loop {
            let request = self.connection.lock().requests.wait();
            let last_reply = match request {
                Request::Quit => return Ok(()),
                Request::Search { cube, mode, most } => self.search(&cube, mode, most),
                Request::Split { cube, most } => self.split(&cube, most),
                Request::Configure { options } => {
                    self.solver.set_cube(&[])?;
                    options.iter().try_for_each(|(key, value)| self.solver.set(key, value))?;
                    continue;
                }
                Request::Bound { costs } => {
                    self.connection.lock().bound = Some(costs);
                    continue;
                }
                Request::Read { .. } | Request::Recall => continue,
            };
            self.connection.lock().send(last_reply.unwrap_or_else(|error| Reply::Failed { error: error.into() }));
        }
    }

    fn split(&mut self, cube: &[i32], most: usize) -> Result<Reply> {
        let part = |part: myrmex::Cube| Part { added: part.literals[cube.len()..].to_vec(), share: part.share };
        match self.solver.split(cube, most) {
            Err(error) if is_recall(&error) => Ok(Reply::Ended {
                count: 0,
                is_exhausted: false,
                seconds: 0.0,
                iterations: 0.0,
                lower_bounds: Vec::new(),
            }),
            parts => Ok(Reply::Parts { parts: parts?.into_iter().map(part).collect() }),
        }
    }

    fn search(&mut self, cube: &[i32], mode: Mode, most: u64) -> Result<Reply> {
        let start = Instant::now();
        let period = if mode == Mode::Count && most == u64::MAX { PROGRESS_PERIOD } else { BATCH_PERIOD };
        let batch = Batch { mode, period, count: 0, unsent: Vec::new(), unsent_bytes: 0, last_sent: start };
        self.connection.lock().batch = Some(batch);
        let searched = self.find_models(cube, mode, most);
        let last = self.connection.lock().batch.take();
        if let Some(mut last) = last.filter(|last| !last.unsent.is_empty()) {
            self.connection.lock().send(last.take_reply());
        }
        let (count, is_exhausted) = match searched {
            Err(error) if is_recall(&error) => (0, false),
            searched => (searched?, self.solver.is_exhausted()),
        };
        let iterations = self.solver.statistics().get("iterations").unwrap_or_default();
        let (seconds, lower_bounds) = (start.elapsed().as_secs_f64(), self.solver.lower_bounds());
        Ok(Reply::Ended { count, is_exhausted, seconds, iterations, lower_bounds })
    }

    /// Says how many there were.
    fn find_models(&mut self, cube: &[i32], mode: Mode, most: u64) -> Result<u64> {
        self.solver.set_cube(cube)?;
        if let (Mode::Improve, Some(bound)) = (mode, &self.connection.lock().bound) {
            self.solver.tighten(bound)?;
        }
        let mut count = if mode == Mode::Count { self.solver.count(most)? } else { 0 };
        while mode != Mode::Count && count < most {
            let Some(model) = self.solver.next_model()? else { break };
            count += 1;
            self.connection.lock().add_model(ModelText::from(&model));
        }
        if self.solver.stop_reason() == Some(Stop::Memory) { Err(Stop::Memory.into()) } else { Ok(count) }
    }
}

impl Connection {
    fn send(&self, reply: Reply) {
        // Nobody listens only while the process ends.
        let _ = self.reply.send(reply);
    }

    /// Sends what is due, takes the requests that have come, and says whether the present task goes on.
    fn poll(&mut self, search: &mut Search) -> bool {
        if let Some(reply) = self.batch.as_mut().and_then(|batch| batch.reply_if_due(search)) {
            self.send(reply);
        }
        let improves = self.batch.as_ref().is_some_and(|batch| batch.mode == Mode::Improve);
        std::iter::from_fn(|| self.requests.take()).all(|request| match request {
            Request::Bound { costs } => {
                let costs = self.bound.insert(costs);
                !improves || search.tighten(costs).is_ok()
            }
            _ => false,
        })
    }

    fn add_model(&mut self, found: ModelText) {
        let Some(batch) = &mut self.batch else { return };
        batch.count += 1;
        batch.unsent_bytes += size_of::<ModelText>() + found.terms.len();
        batch.unsent_bytes += found.assignment.as_deref().map_or(0, size_of_val);
        batch.unsent.push(found);
        if batch.mode == Mode::Improve || batch.unsent_bytes >= BATCH_BYTES {
            let reply = batch.take_reply();
            self.send(reply);
        }
    }
}

impl Batch {
    fn reply_if_due(&mut self, search: &Search) -> Option<Reply> {
        if self.last_sent.elapsed() < self.period {
            return None;
        }
        let counted = (self.mode == Mode::Count).then(|| search.statistics().get("models")).flatten();
        let counted = counted.unwrap_or_default().min(MOST_EXACT) as u64;
        let has_more = counted > self.count || !self.unsent.is_empty();
        (self.count, self.last_sent) = (self.count.max(counted), Instant::now());
        has_more.then(|| self.take_reply())
    }

    fn take_reply(&mut self) -> Reply {
        (self.unsent_bytes, self.last_sent) = (0, Instant::now());
        Reply::Models { count: self.count, models: std::mem::take(&mut self.unsent) }
    }
}

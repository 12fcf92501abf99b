//! The thread that searches, of which every rank has one, the first too. It takes orders and sends news through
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
use crate::messages::{Fault, Found, Mode, News, Order, Part};

/// A worker waits once so much news lies unread.
const MOST_UNREAD: usize = 4;
/// Listed models are sent when they have this much text, or have waited this long.
const BATCH_BYTES: usize = 1 << 16;
const BATCH_PERIOD: Duration = Duration::from_millis(50);
/// A count that has no limit to reach only feeds the progress line.
const PROGRESS_PERIOD: Duration = Duration::from_secs(2);
/// A statistic is exact up to here.
const MOST_EXACT: f64 = (1u64 << 53) as f64;

/// Starts a worker on a ground program.
pub fn spawn(aspif: Vec<u8>) -> (Sender<Order>, Receiver<News>) {
    let ((to_worker, orders), (news, from_worker)) = (channel(), sync_channel(MOST_UNREAD));
    let link = Arc::new(Mutex::new(Link { orders: Inbox::new(orders), news, bound: None, harvest: None }));
    std::thread::spawn(move || {
        let fault = match catch_unwind(AssertUnwindSafe(|| Worker::new(aspif, &link)?.serve())) {
            Ok(ended) => ended.err().filter(|error| !is_recall(error)).map(Fault::from),
            Err(_) => Some(Fault::Internal("a fault in myrmex-mpi".into())),
        };
        let mut link = link.lock();
        if let Some(fault) = fault {
            link.send(News::Broken { fault });
            while !matches!(link.orders.wait(), Order::Quit) {}
        }
        link.send(News::Farewell { processor_seconds: usage::processor_time().unwrap_or_default().as_secs_f64() });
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
    link: &'a Mutex<Link>,
}

/// What the worker shares with its solver's poll callback.
struct Link {
    orders: Inbox,
    news: SyncSender<News>,
    bound: Option<Vec<i64>>,
    /// There is one during a search.
    harvest: Option<Harvest>,
}

/// What a search has found.
struct Harvest {
    mode: Mode,
    period: Duration,
    count: u64,
    unsent: Vec<Found>,
    unsent_bytes: usize,
    last_sent: Instant,
}

impl<'a> Worker<'a> {
    fn new(aspif: Vec<u8>, link: &'a Arc<Mutex<Link>>) -> Result<Self> {
        let Order::Read { memory_limit } = link.lock().orders.wait() else { return Err(Stop::Callback.into()) };
        let (mut program, reading, searching) = (Program::new(), link.clone(), link.clone());
        program.set("memory_limit", &memory_limit)?;
        program.on_poll(move || !reading.lock().orders.has_quit());
        program.add_reader("<ground>", &aspif[..])?;
        let mut solver = ManuallyDrop::new(Solver::new(&program));
        solver.on_poll(move |search| searching.lock().poll(search));
        Ok(Self { solver, link })
    }

    fn serve(mut self) -> Result<()> {
        loop {
            let order = self.link.lock().orders.wait();
            let last_news = match order {
                Order::Quit => return Ok(()),
                Order::Search { cube, mode, most } => self.search(&cube, mode, most),
                Order::Split { cube, most } => self.split(&cube, most),
                Order::Configure { options } => {
                    self.solver.set_cube(&[])?;
                    options.iter().try_for_each(|(key, value)| self.solver.set(key, value))?;
                    continue;
                }
                Order::Bound { costs } => {
                    self.link.lock().bound = Some(costs);
                    continue;
                }
                Order::Read { .. } | Order::Recall => continue,
            };
            self.link.lock().send(last_news.unwrap_or_else(|error| News::Failed { fault: error.into() }));
        }
    }

    fn split(&mut self, cube: &[i32], most: usize) -> Result<News> {
        let part = |part: myrmex::Cube| Part { added: part.literals[cube.len()..].to_vec(), share: part.share };
        match self.solver.split(cube, most) {
            Err(error) if is_recall(&error) => {
                Ok(News::Ended { count: 0, is_exhausted: false, seconds: 0.0, iterations: 0.0 })
            }
            parts => Ok(News::Parts { parts: parts?.into_iter().map(part).collect() }),
        }
    }

    fn search(&mut self, cube: &[i32], mode: Mode, most: u64) -> Result<News> {
        let start = Instant::now();
        let period = if mode == Mode::Count && most == u64::MAX { PROGRESS_PERIOD } else { BATCH_PERIOD };
        let harvest = Harvest { mode, period, count: 0, unsent: Vec::new(), unsent_bytes: 0, last_sent: start };
        self.link.lock().harvest = Some(harvest);
        let searched = self.find_models(cube, mode, most);
        let last = self.link.lock().harvest.take();
        if let Some(mut last) = last.filter(|last| !last.unsent.is_empty()) {
            self.link.lock().send(last.take_news());
        }
        let (count, is_exhausted) = match searched {
            Err(error) if is_recall(&error) => (0, false),
            searched => (searched?, self.solver.is_exhausted()),
        };
        let iterations = self.solver.statistics().get("iterations").unwrap_or_default();
        Ok(News::Ended { count, is_exhausted, seconds: start.elapsed().as_secs_f64(), iterations })
    }

    /// Says how many there were.
    fn find_models(&mut self, cube: &[i32], mode: Mode, most: u64) -> Result<u64> {
        self.solver.set_cube(cube)?;
        if let (Mode::Improve, Some(bound)) = (mode, &self.link.lock().bound) {
            self.solver.tighten(bound)?;
        }
        let mut count = if mode == Mode::Count { self.solver.count(most)? } else { 0 };
        while mode != Mode::Count && count < most {
            let Some(model) = self.solver.next_model()? else { break };
            count += 1;
            self.link.lock().gather(Found::from(&model));
        }
        if self.solver.stop_reason() == Some(Stop::Memory) { Err(Stop::Memory.into()) } else { Ok(count) }
    }
}

impl Link {
    fn send(&self, news: News) {
        // Nobody listens only while the process ends.
        let _ = self.news.send(news);
    }

    /// Sends what is due, takes the orders that have come, and says whether the present duty goes on.
    fn poll(&mut self, search: &mut Search) -> bool {
        if let Some(news) = self.harvest.as_mut().and_then(|harvest| harvest.news_if_due(search)) {
            self.send(news);
        }
        let improves = self.harvest.as_ref().is_some_and(|harvest| harvest.mode == Mode::Improve);
        std::iter::from_fn(|| self.orders.take()).all(|order| match order {
            Order::Bound { costs } => {
                let costs = self.bound.insert(costs);
                !improves || search.tighten(costs).is_ok()
            }
            _ => false,
        })
    }

    fn gather(&mut self, found: Found) {
        let Some(harvest) = &mut self.harvest else { return };
        harvest.count += 1;
        harvest.unsent_bytes += size_of::<Found>() + found.terms.len();
        harvest.unsent.push(found);
        if harvest.mode == Mode::Improve || harvest.unsent_bytes >= BATCH_BYTES {
            let news = harvest.take_news();
            self.send(news);
        }
    }
}

impl Harvest {
    fn news_if_due(&mut self, search: &Search) -> Option<News> {
        if self.last_sent.elapsed() < self.period {
            return None;
        }
        let counted = (self.mode == Mode::Count).then(|| search.statistics().get("models")).flatten();
        let counted = counted.unwrap_or_default().min(MOST_EXACT) as u64;
        let has_news = counted > self.count || !self.unsent.is_empty();
        (self.count, self.last_sent) = (self.count.max(counted), Instant::now());
        has_news.then(|| self.take_news())
    }

    fn take_news(&mut self) -> News {
        (self.unsent_bytes, self.last_sent) = (0, Instant::now());
        News::Models { count: self.count, models: std::mem::take(&mut self.unsent) }
    }
}

//! The thread that searches, of which every rank has one, the first too. It takes orders and sends news through
//! channels, and knows nothing of MPI. While it searches, the solver's poll callback does both.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, SyncSender, channel, sync_channel};
use std::time::{Duration, Instant};

use myrmex::cli::usage;

use crate::inbox::Inbox;
use crate::library::{ERROR_CANCELLED, ERROR_INTERNAL, Solver};
use crate::messages::{Fault, Found, Mode, News, Order};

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
    std::thread::spawn(move || {
        let orders = Inbox::new(orders);
        let serve = || {
            let Order::Read { memory_limit } = orders.wait() else { return Ok(()) };
            let solver = match Solver::of_aspif(&aspif, &memory_limit, &|| !orders.has_quit()) {
                Err(Fault { status: ERROR_CANCELLED, .. }) => return Ok(()),
                read => read?,
            };
            drop(aspif);
            Worker { solver, orders: &orders, news: &news, bound: RefCell::default() }.serve()
        };
        let crashed = || Err(Fault { status: ERROR_INTERNAL, message: "a fault in myrmex-mpi".into() });
        if let Err(fault) = catch_unwind(AssertUnwindSafe(serve)).unwrap_or_else(|_| crashed()) {
            let _ = news.send(News::Broken { fault });
            while !matches!(orders.wait(), Order::Quit) {}
        }
        news.send(News::Farewell { processor_seconds: usage::processor_time().unwrap_or_default().as_secs_f64() }).ok()
    });
    (to_worker, from_worker)
}

struct Worker<'a> {
    solver: Solver,
    orders: &'a Inbox,
    news: &'a SyncSender<News>,
    bound: RefCell<Option<Vec<i64>>>,
}

/// What a search has found.
struct Harvest {
    count: u64,
    unsent: Vec<Found>,
    unsent_bytes: usize,
    last_sent: Instant,
}

impl Worker<'_> {
    fn serve(&self) -> Result<(), Fault> {
        loop {
            let last_news = match self.orders.wait() {
                Order::Quit => return Ok(()),
                Order::Search { cube, mode, most } => self.search(&cube, mode, most),
                Order::Split { cube, most } => self.split(&cube, most),
                Order::Configure { options } => {
                    self.solver.set_cube(&[])?;
                    options.iter().try_for_each(|(key, value)| self.solver.set(key, value))?;
                    continue;
                }
                other => {
                    self.heed(other, false);
                    continue;
                }
            };
            self.send(last_news.unwrap_or_else(|fault| News::Failed { fault }));
        }
    }

    fn send(&self, news: News) {
        // Nobody listens only while the process ends.
        let _ = self.news.send(news);
    }

    /// Takes an order that may come at any time, and says whether the present duty goes on.
    fn heed(&self, order: Order, improves: bool) -> bool {
        let Order::Bound { costs } = order else { return false };
        let is_taken = !improves || self.solver.tighten(&costs).is_ok();
        self.bound.replace(Some(costs));
        is_taken
    }

    fn heed_all(&self, improves: bool) -> bool {
        std::iter::from_fn(|| self.orders.take()).all(|order| self.heed(order, improves))
    }

    fn split(&self, cube: &[i32], most: u64) -> Result<News, Fault> {
        match self.solver.polled(&|| self.heed_all(false), || self.solver.split(cube, most as usize)) {
            Err(Fault { status: ERROR_CANCELLED, .. }) => {
                Ok(News::Ended { count: 0, is_exhausted: false, seconds: 0.0, iterations: 0.0 })
            }
            split => split.map(|parts| News::Parts { parts }),
        }
    }

    fn search(&self, cube: &[i32], mode: Mode, most: u64) -> Result<News, Fault> {
        let start = Instant::now();
        let harvest = RefCell::new(Harvest { count: 0, unsent: Vec::new(), unsent_bytes: 0, last_sent: start });
        let poll = || {
            self.report_if_due(&mut harvest.borrow_mut(), mode, most);
            self.heed_all(mode == Mode::Improve)
        };
        let searched = self.solver.polled(&poll, || {
            self.solver.set_cube(cube)?;
            if let (Mode::Improve, Some(bound)) = (mode, &*self.bound.borrow()) {
                self.solver.tighten(bound)?;
            }
            if mode == Mode::Count {
                let count = self.solver.count(most)?;
                harvest.borrow_mut().count = count;
            }
            while mode != Mode::Count && harvest.borrow().count < most {
                let Some(found) = self.solver.next()? else { break };
                self.gather(&mut harvest.borrow_mut(), found, mode);
            }
            self.solver.is_exhausted()
        });
        let mut harvest = harvest.into_inner();
        if !harvest.unsent.is_empty() {
            self.report(&mut harvest);
        }
        let is_exhausted = match searched {
            Err(Fault { status: ERROR_CANCELLED, .. }) => false,
            searched => searched?,
        };
        let (seconds, iterations) = (start.elapsed().as_secs_f64(), self.solver.statistic(c"iterations"));
        Ok(News::Ended { count: harvest.count, is_exhausted, seconds, iterations })
    }

    fn gather(&self, harvest: &mut Harvest, found: Found, mode: Mode) {
        harvest.count += 1;
        harvest.unsent_bytes += size_of::<Found>() + found.terms.len();
        harvest.unsent.push(found);
        if mode == Mode::Improve || harvest.unsent_bytes >= BATCH_BYTES {
            self.report(harvest);
        }
    }

    fn report_if_due(&self, harvest: &mut Harvest, mode: Mode, most: u64) {
        let period = if mode == Mode::Count && most == u64::MAX { PROGRESS_PERIOD } else { BATCH_PERIOD };
        if harvest.last_sent.elapsed() >= period {
            let counted = if mode == Mode::Count { self.solver.statistic(c"models").min(MOST_EXACT) as u64 } else { 0 };
            if counted > harvest.count || !harvest.unsent.is_empty() {
                harvest.count = harvest.count.max(counted);
                self.report(harvest);
            }
            harvest.last_sent = Instant::now();
        }
    }

    fn report(&self, harvest: &mut Harvest) {
        self.send(News::Models { count: harvest.count, models: std::mem::take(&mut harvest.unsent) });
        (harvest.unsent_bytes, harvest.last_sent) = (0, Instant::now());
    }
}

//! All workers as the first rank sees them: its own behind channels, and the others behind MPI.

use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use myrmex::cli::signals;

use crate::messages::{News, Options, Order, decode, encode};
use crate::worker;
use crate::world::{FIRST, World};

/// How long the coordinator sleeps between two looks for messages: at first, and once cubes have proved to be long.
const SHORTEST_NAP: Duration = Duration::from_micros(400);
const LONGEST_NAP: Duration = Duration::from_millis(2);
/// When a rank is lost, mpirun sends the others SIGTERM, and a second later SIGKILL.
const LOST_AFTER: Duration = Duration::from_millis(700);

pub struct Team {
    world: World,
    own: Option<(Sender<Order>, Receiver<News>)>,
    /// What each rank was last told.
    options: Vec<Options>,
    last_news: Instant,
    own_goes_first: bool,
    has_lost_a_rank: bool,
}

impl Team {
    pub fn new(world: World) -> Self {
        let (options, last_news) = (Vec::new(), Instant::now());
        Self { world, own: None, options, last_news, own_goes_first: false, has_lost_a_rank: false }
    }

    pub fn size(&self) -> usize {
        self.world.size
    }

    /// Gives every rank the program, and says whether that was done before `may_go_on` said no. If so,
    /// [`Team::dismiss`] must follow.
    pub fn start(&mut self, mut aspif: Vec<u8>, memory_limit: &str, may_go_on: impl Fn() -> bool) -> bool {
        if !self.world.broadcast(&mut aspif, may_go_on) {
            return false;
        }
        (self.own, self.options) = (Some(worker::spawn(aspif)), vec![Options::new(); self.size()]);
        self.send_all(&Order::Read { memory_limit: memory_limit.into() });
        true
    }

    pub fn send(&mut self, rank: usize, order: Order) {
        match &self.own {
            Some((orders, _)) if rank == FIRST => _ = orders.send(order),
            _ => self.world.send(rank, encode(&order)),
        }
    }

    pub fn send_all(&mut self, order: &Order) {
        (0..self.size()).for_each(|rank| self.send(rank, order.clone()));
    }

    pub fn configure(&mut self, rank: usize, options: Options) {
        if self.options[rank] != options {
            self.options[rank].clone_from(&options);
            self.send(rank, Order::Configure { options });
        }
    }

    /// The next news and its rank, unless a short sleep brings none.
    pub fn receive(&mut self) -> Option<(usize, News)> {
        let (own, world) = (&self.own.as_ref()?.1, &mut self.world);
        self.own_goes_first = !self.own_goes_first;
        let quiet = if world.size > 1 { self.last_news.elapsed() / 64 } else { LONGEST_NAP };
        let news = (self.own_goes_first.then(|| own.try_recv().ok()).flatten().map(|news| (FIRST, news)))
            .or_else(|| world.receive().map(|(rank, bytes)| (rank, decode(&bytes))))
            .or_else(|| {
                world.unsent();
                own.recv_timeout(quiet.clamp(SHORTEST_NAP, LONGEST_NAP)).ok().map(|news| (FIRST, news))
            });
        news.inspect(|_| self.last_news = Instant::now())
    }

    /// Ends all workers, and gives their last news to `hear`. It fails with a rank that is silent after a signal.
    pub fn dismiss(&mut self, mut hear: impl FnMut(usize, News)) -> Result<(), usize> {
        self.send_all(&Order::Quit);
        // When each rank was last heard, until it has left.
        let (mut heard, mut remaining, mut signalled) = (vec![Some(Instant::now()); self.size()], self.size(), None);
        while remaining > 0 {
            if let Some((rank, news)) = self.receive() {
                heard[rank] = (!matches!(news, News::Farewell { .. })).then(Instant::now);
                remaining -= usize::from(heard[rank].is_none());
                hear(rank, news);
            } else if signals::was_caught()
                && signalled.get_or_insert_with(Instant::now).elapsed() > LOST_AFTER
                && let Some(rank) =
                    (FIRST + 1..self.size()).find(|&rank| heard[rank].is_some_and(|last| last.elapsed() > LOST_AFTER))
            {
                self.has_lost_a_rank = true;
                return Err(rank);
            }
        }
        Ok(())
    }

    /// Lets the ranks go that never had a program, and leaves MPI, unless that would wait for a lost rank.
    pub fn finish(mut self) {
        if self.own.is_none() {
            self.world.call_off_broadcast();
        }
        if !self.has_lost_a_rank {
            self.world.finish();
        }
    }
}

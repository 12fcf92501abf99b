//! All workers as the first rank sees them: its own behind channels, and the others behind MPI.

use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use myrmex::cli::signals;

use crate::messages::{Options, Reply, Request, decode, encode};
use crate::worker;
use crate::world::{ROOT, World};

/// How long the coordinator sleeps between two looks for messages: at first, and once cubes have proved to be long.
const SHORTEST_SLEEP: Duration = Duration::from_micros(400);
const LONGEST_SLEEP: Duration = Duration::from_millis(2);
/// When a rank is lost, mpirun sends the others SIGTERM, and a second later SIGKILL.
const LOST_AFTER: Duration = Duration::from_millis(700);

pub struct WorkerPool {
    world: World,
    own: Option<(Sender<Request>, Receiver<Reply>)>,
    /// What each rank was last told.
    options: Vec<Options>,
    last_reply: Instant,
    own_goes_first: bool,
    has_lost_a_rank: bool,
}

impl WorkerPool {
    pub fn new(world: World) -> Self {
        let (options, last_reply) = (Vec::new(), Instant::now());
        Self { world, own: None, options, last_reply, own_goes_first: false, has_lost_a_rank: false }
    }

    pub fn size(&self) -> usize {
        self.world.size
    }

    /// Gives every rank the program, and says whether that was done before `may_go_on` said no. If so,
    /// [`WorkerPool::shut_down`] must follow.
    pub fn start(&mut self, mut aspif: Vec<u8>, options: &Options, may_go_on: impl Fn() -> bool) -> bool {
        if !self.world.broadcast(&mut aspif, may_go_on) {
            return false;
        }
        (self.own, self.options) = (Some(worker::spawn(aspif)), vec![Options::new(); self.size()]);
        self.send_all(&Request::Read { options: options.clone() });
        true
    }

    pub fn send(&mut self, rank: usize, request: Request) {
        match &self.own {
            Some((requests, _)) if rank == ROOT => _ = requests.send(request),
            _ => self.world.send(rank, encode(&request)),
        }
    }

    pub fn send_all(&mut self, request: &Request) {
        (0..self.size()).for_each(|rank| self.send(rank, request.clone()));
    }

    pub fn configure(&mut self, rank: usize, options: Options) {
        if self.options[rank] != options {
            self.options[rank].clone_from(&options);
            self.send(rank, Request::Configure { options });
        }
    }

    /// The next reply and its rank, unless a short sleep brings none.
    pub fn receive(&mut self) -> Option<(usize, Reply)> {
        let (own, world) = (&self.own.as_ref()?.1, &mut self.world);
        self.own_goes_first = !self.own_goes_first;
        let quiet = if world.size > 1 { self.last_reply.elapsed() / 64 } else { LONGEST_SLEEP };
        let reply = (self.own_goes_first.then(|| own.try_recv().ok()).flatten().map(|reply| (ROOT, reply)))
            .or_else(|| world.receive().map(|(rank, bytes)| (rank, decode(&bytes))))
            .or_else(|| {
                world.unsent();
                own.recv_timeout(quiet.clamp(SHORTEST_SLEEP, LONGEST_SLEEP)).ok().map(|reply| (ROOT, reply))
            });
        reply.inspect(|_| self.last_reply = Instant::now())
    }

    /// Ends all workers, and passes their last replies on. It fails with a rank that is silent after a signal.
    pub fn shut_down(&mut self, mut handle_reply: impl FnMut(usize, Reply)) -> Result<(), usize> {
        self.send_all(&Request::Quit);
        // When each rank was last heard, until it has left.
        let (mut heard, mut remaining, mut signalled) = (vec![Some(Instant::now()); self.size()], self.size(), None);
        while remaining > 0 {
            if let Some((rank, reply)) = self.receive() {
                heard[rank] = (!matches!(reply, Reply::Exited { .. })).then(Instant::now);
                remaining -= usize::from(heard[rank].is_none());
                handle_reply(rank, reply);
            } else if signals::was_caught()
                && signalled.get_or_insert_with(Instant::now).elapsed() > LOST_AFTER
                && let Some(rank) =
                    (ROOT + 1..self.size()).find(|&rank| heard[rank].is_some_and(|last| last.elapsed() > LOST_AFTER))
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
            self.world.cancel_broadcast();
        }
        if !self.has_lost_a_rank {
            self.world.finish();
        }
    }
}

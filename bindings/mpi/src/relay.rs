//! The main thread of every rank but the first: it passes messages between MPI and the rank's worker.

use std::thread::sleep;
use std::time::{Duration, Instant};

use myrmex::cli::signals;

use crate::messages::{Reply, Request, decode, encode};
use crate::worker;
use crate::world::{ROOT, World, backoff};

/// With so many messages on their way, the worker has to wait for the coordinator.
const MOST_UNSENT: usize = 4;
/// How often a rank says that it is not lost, while its worker is slow to quit.
const HEARTBEAT_PERIOD: Duration = Duration::from_millis(100);

pub fn serve(world: &mut World) {
    // A signal goes to all ranks, and it is the first that ends the job, with the best result so far.
    signals::catch(Instant::now());
    let Some(aspif) = world.await_broadcast() else { return };
    let (requests, from_worker) = worker::spawn(aspif);
    let (mut last_sent, mut has_told_of_signal, mut is_quitting) = (Instant::now(), false, false);
    loop {
        while let Some((_, bytes)) = world.receive() {
            let request = decode(&bytes);
            is_quitting |= matches!(request, Request::Quit);
            let _ = requests.send(request);
        }
        if signals::was_caught() && !std::mem::replace(&mut has_told_of_signal, true) {
            world.send(ROOT, encode(&Reply::Interrupted));
        }
        if world.unsent() >= MOST_UNSENT {
            sleep(backoff(last_sent));
        } else if let Ok(reply) = from_worker.recv_timeout(backoff(last_sent)) {
            world.send(ROOT, encode(&reply));
            last_sent = Instant::now();
            if matches!(reply, Reply::Exited { .. }) {
                return;
            }
        } else if is_quitting && last_sent.elapsed() >= HEARTBEAT_PERIOD {
            world.send(ROOT, encode(&Reply::Heartbeat));
            last_sent = Instant::now();
        }
    }
}

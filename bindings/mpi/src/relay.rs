//! The main thread of every rank but the first: it passes messages between MPI and the rank's worker.

use std::thread::sleep;
use std::time::{Duration, Instant};

use myrmex::cli::signals;

use crate::messages::{News, Order, decode, encode};
use crate::worker;
use crate::world::{FIRST, World, nap};

/// With so many messages on their way, the worker has to wait for the coordinator.
const MOST_UNSENT: usize = 4;
/// How often a rank says that it is not lost, while its worker is slow to quit.
const LEAVING_PERIOD: Duration = Duration::from_millis(100);

pub fn serve(world: &mut World) {
    // A signal goes to all ranks, and it is the first that ends the job, with the best result so far.
    signals::catch(Instant::now());
    let Some(aspif) = world.await_broadcast() else { return };
    let (orders, from_worker) = worker::spawn(aspif);
    let (mut last_sent, mut has_told_of_signal, mut is_leaving) = (Instant::now(), false, false);
    loop {
        while let Some((_, bytes)) = world.receive() {
            let order = decode(&bytes);
            is_leaving |= matches!(order, Order::Quit);
            let _ = orders.send(order);
        }
        if signals::was_caught() && !std::mem::replace(&mut has_told_of_signal, true) {
            world.send(FIRST, encode(&News::Interrupted));
        }
        if world.unsent() >= MOST_UNSENT {
            sleep(nap(last_sent));
        } else if let Ok(news) = from_worker.recv_timeout(nap(last_sent)) {
            world.send(FIRST, encode(&news));
            last_sent = Instant::now();
            if matches!(news, News::Farewell { .. }) {
                return;
            }
        } else if is_leaving && last_sent.elapsed() >= LEAVING_PERIOD {
            world.send(FIRST, encode(&News::Leaving));
            last_sent = Instant::now();
        }
    }
}

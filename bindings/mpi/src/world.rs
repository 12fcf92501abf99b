//! The ranks of the job, and messages of bytes among them. The blocking calls of Open MPI spin on their core, so every
//! wait that can be long asks whether it is over, and sleeps in between.

use std::collections::HashMap;
use std::ffi::{c_int, c_void};
use std::rc::Rc;
use std::thread::sleep;
use std::time::{Duration, Instant};

unsafe extern "C" {
    fn transport_start(rank: *mut c_int, size: *mut c_int) -> bool;
    fn transport_finish();
    fn transport_send(to: c_int, bytes: *const u8, length: c_int) -> *mut c_void;
    fn transport_receive(from: c_int, bytes: *mut u8, length: c_int) -> *mut c_void;
    fn transport_announce(number: *mut u64) -> *mut c_void;
    fn transport_is_done(request: *mut c_void) -> bool;
    fn transport_probe(from: *mut c_int, length: *mut c_int) -> bool;
    fn transport_broadcast(bytes: *mut u8, length: c_int);
}

const SHORTEST_SLEEP: Duration = Duration::from_micros(40);
const LONGEST_SLEEP: Duration = Duration::from_millis(2);
/// MPI counts bytes in 32 bits, so all goes in pieces of up to this size. A broadcast can be stopped after each.
const PIECE_BYTES: usize = 1 << 24;

/// How long to sleep while waiting for an answer to what happened `since`.
pub fn backoff(since: Instant) -> Duration {
    (since.elapsed() / 8).clamp(SHORTEST_SLEEP, LONGEST_SLEEP)
}

/// The rank that reads, coordinates and prints.
pub const ROOT: usize = 0;

/// There is one for each process, and its raw pointers keep it on the thread that started MPI.
pub struct World {
    pub rank: usize,
    pub size: usize,
    /// The sends that are not done, with the bytes that MPI still reads.
    sending: Vec<(*mut c_void, Rc<Vec<u8>>)>,
    /// The messages of which some pieces have arrived, by their sender.
    arriving: HashMap<c_int, Vec<u8>>,
}

// SAFETY, for all calls below: each buffer outlives its request, and a request is not used after it is done.
impl World {
    /// There is none if this MPI allows no second thread.
    pub fn start() -> Option<Self> {
        let (mut rank, mut size) = (0, 0);
        let has_threads = unsafe { transport_start(&raw mut rank, &raw mut size) };
        has_threads.then(|| Self {
            rank: rank as usize,
            size: size as usize,
            sending: Vec::new(),
            arriving: HashMap::new(),
        })
    }

    /// Waits for all ranks.
    pub fn finish(mut self) {
        wait_until(|| self.unsent() == 0);
        unsafe { transport_finish() }
    }

    /// Gives the first rank's bytes, of which there must be some, to the others. It fails once `may_go_on` says no, and
    /// the others then wait on.
    pub fn broadcast(&mut self, bytes: &mut [u8], may_go_on: impl Fn() -> bool) -> bool {
        let mut left = bytes.len();
        for piece in bytes.chunks_mut(PIECE_BYTES).take_while(|_| may_go_on()) {
            self.announce(left);
            unsafe { transport_broadcast(piece.as_mut_ptr(), piece.len() as c_int) }
            left -= piece.len();
        }
        left == 0
    }

    /// Tells the ranks that wait for a broadcast, or for its rest, that none will come.
    pub fn cancel_broadcast(&mut self) {
        self.announce(0);
    }

    /// The bytes of the first rank, unless it calls them off.
    pub fn await_broadcast(&mut self) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        loop {
            let left = Some(self.announce(0)).filter(|&left| left > 0)?;
            let (start, length) = (bytes.len(), left.min(PIECE_BYTES));
            bytes.reserve_exact(left);
            bytes.resize(start + length, 0);
            unsafe { transport_broadcast(bytes[start..].as_mut_ptr(), length as c_int) }
            if length == left {
                return Some(bytes);
            }
        }
    }

    /// All ranks call it, and get the number of the first: how many bytes are yet to come.
    fn announce(&mut self, left: usize) -> usize {
        let mut left = left as u64;
        let request = unsafe { transport_announce(&raw mut left) };
        wait_until(|| unsafe { transport_is_done(request) });
        left as usize
    }

    /// Comes back at once. Messages to one rank arrive in their order.
    pub fn send(&mut self, to: usize, bytes: Vec<u8>) {
        let bytes = Rc::new(bytes);
        // Only the last piece is not full, so it may be empty.
        for start in (0..=bytes.len()).step_by(PIECE_BYTES) {
            let piece = &bytes[start..bytes.len().min(start + PIECE_BYTES)];
            let request = unsafe { transport_send(to as c_int, piece.as_ptr(), piece.len() as c_int) };
            self.sending.push((request, bytes.clone()));
        }
    }

    /// Moves the sends on, and says how many are left.
    pub fn unsent(&mut self) -> usize {
        self.sending.retain(|&(request, _)| !unsafe { transport_is_done(request) });
        self.sending.len()
    }

    /// A message that has arrived, and its sender.
    pub fn receive(&mut self) -> Option<(usize, Vec<u8>)> {
        let (mut from, mut length) = (0, 0);
        while unsafe { transport_probe(&raw mut from, &raw mut length) } {
            let mut bytes = self.arriving.remove(&from).unwrap_or_default();
            let start = bytes.len();
            bytes.resize(start + length as usize, 0);
            let request = unsafe { transport_receive(from, bytes[start..].as_mut_ptr(), length) };
            wait_until(|| unsafe { transport_is_done(request) });
            if (length as usize) < PIECE_BYTES {
                return Some((from as usize, bytes));
            }
            self.arriving.insert(from, bytes);
        }
        None
    }
}

fn wait_until(mut is_over: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_over() {
        sleep(backoff(start));
    }
}

//! Times the gaps between a host's chances to stop a call. It reads the calling thread's processor time, so that a
//! busy machine does not count.

use std::backtrace::Backtrace;
use std::sync::Arc;
use std::time::Duration;

fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call only writes to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}

struct Gap {
    length: Duration,
    ends: [Arc<Backtrace>; 2],
}

pub struct Watch {
    end: Duration,
    last: (Duration, Arc<Backtrace>),
    /// The longest first.
    gaps: Vec<Gap>,
}

impl Watch {
    const KEPT: usize = 12;

    pub fn new(budget: Duration) -> Self {
        let now = thread_time();
        Self { end: now + budget, last: (now, Backtrace::disabled().into()), gaps: Vec::new() }
    }

    /// Ends a gap, and says whether some of the budget is left.
    pub fn poll(&mut self) -> bool {
        let (now, place) = (thread_time(), Arc::new(Backtrace::capture()));
        let length = now - self.last.0;
        let gap = Gap { length, ends: [self.last.1.clone(), place.clone()] };
        self.gaps.insert(self.gaps.partition_point(|other| other.length > length), gap);
        self.gaps.truncate(Self::KEPT);
        self.last = (thread_time(), place);
        now < self.end
    }

    pub fn longest(&self) -> Duration {
        self.gaps.first().map_or(Duration::ZERO, |gap| gap.length)
    }

    /// Where the gaps above `least` start and end, if `RUST_BACKTRACE` is set.
    pub fn places(&self, least: Duration) -> Vec<String> {
        let place = |trace: &Arc<Backtrace>| {
            let text = trace.to_string();
            let own = text.lines().filter_map(|line| line.split_once("./src/")?.1.rsplit_once(':')).map(|it| it.0);
            let is_plumbing = |file: &&str| ["limits", "api/driver", "once"].iter().any(|it| file.starts_with(it));
            own.filter(|file| !is_plumbing(file)).take(3).collect::<Vec<_>>().join(" < ")
        };
        let mut gaps: Vec<_> = Vec::new();
        for gap in self.gaps.iter().filter(|gap| gap.length > least) {
            let ends = gap.ends.each_ref().map(place);
            if gaps.iter().all(|(_, known)| *known != ends) {
                gaps.push((gap.length.as_millis(), ends));
            }
        }
        gaps.iter().map(|(length, [from, to])| format!("{length} ms from [{from}] to [{to}]")).collect()
    }
}

//! Beside a repair, the search for a model of the program as it is. The ranks have only the program with selectors, in
//! which such a model is far harder to find or to refute. So a thread of the first rank tries, as one process does.

use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use myrmex::cli::watch::Watch;
use myrmex::{Cancel, Solver};

use crate::messages::ModelText;

/// Before the ranks begin, so that an easy program gets no repairs that it does not need.
const HEAD_START: Duration = Duration::from_secs(1);

pub enum Verdict {
    NeedsNoRepair(ModelText),
    NeedsRepair,
}

/// It may end without a verdict, as at a limit. The ranks find the same answer without it.
pub struct PlainSearch {
    thread: Option<JoinHandle<Option<Verdict>>>,
    head_start_ends: Instant,
    cancel: Cancel,
}

impl PlainSearch {
    /// Takes the solver that has exported the repair, whose prices have so many priorities.
    pub fn start(mut solver: Solver, priorities: usize, watch: Arc<Watch>) -> myrmex::Result<Self> {
        // It has to ground again, without selectors.
        let grounding = Duration::from_secs_f64(solver.statistics().get("time.ground").unwrap_or_default());
        let head_start_ends = Instant::now() + grounding + HEAD_START;
        // The memory limit holds for the whole rank, and the job can do without the plain search.
        solver.on_poll(move |_| !watch.exceeds_memory(0.75));
        solver.set("repair", "false")?;
        solver.set("opt_mode", "ignore")?;
        let cancel = solver.canceller();
        let thread = std::thread::spawn(move || match solver.next_model().ok()? {
            Some(model) => {
                Some(Verdict::NeedsNoRepair(ModelText { costs: vec![0; priorities], ..ModelText::from(&model) }))
            }
            None => solver.is_exhausted().then_some(Verdict::NeedsRepair),
        });
        Ok(Self { thread: Some(thread), head_start_ends, cancel })
    }

    pub fn has_head_start(&self) -> bool {
        Instant::now() < self.head_start_ends && self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }

    /// It is given once.
    pub fn take_verdict(&mut self) -> Option<Verdict> {
        self.thread.take_if(|thread| thread.is_finished())?.join().ok()?
    }
}

impl Drop for PlainSearch {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}

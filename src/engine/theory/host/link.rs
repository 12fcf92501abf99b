//! The propagator through which a solver calls those of the host.
//!
//! Solvers are copied, and a host's state cannot be. So each copy has a link to the one state of its thread. A link
//! that finds the state following another solver takes it back to level 0, gives its own solver the variables and
//! clauses that it lacks, and reports its trail anew. That other solver must not go on from above level 0, where the
//! host may still owe it reasons.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::control::Control;
use super::mirror::Mirror;
use super::subscription::CheckMode;
use super::thread::{Origin, Refusal, State, Thread, guarded, unknown};
use super::{Failure, FunctionError, Propagator, Session, SolverLiteral};
use crate::engine::sat::{self, Attachments, Check, Lit};

const TICKS_PER_CALL: u64 = 20;
/// Ticks do not tell how long a host takes. So the clock is read after so many calls, and the search pauses so often.
const CALLS_PER_LOOK: u32 = 8;
const PAUSE_PERIOD: Duration = Duration::from_millis(2);

pub(super) struct Link {
    session: Arc<Session>,
    thread: usize,
    caller: Caller,
}

/// The part of a link that changes while it holds its thread.
#[derive(Clone)]
struct Caller {
    id: u64,
    mirror: Mirror,
    /// The least length of the solver's trail since the host was last called, if it has backtracked.
    shrunk_to: Option<usize>,
    decides: bool,
    calls: u32,
    paused_at: Instant,
    changes: Vec<SolverLiteral>,
    buffer: Vec<Lit>,
}

impl Link {
    pub fn new(session: Arc<Session>, mirror: Mirror, decides: bool) -> Self {
        let (id, paused_at) = (session.links.fetch_add(1, Ordering::Relaxed), Instant::now());
        let (changes, buffer) = Default::default();
        let caller = Caller { id, mirror, shrunk_to: None, decides, calls: 0, paused_at, changes, buffer };
        Self { session, thread: 0, caller }
    }

    /// Brings the thread up to date, and does `work` on it unless there is a conflict.
    #[inline]
    fn enter<T>(
        &mut self,
        control: &mut sat::Control,
        work: impl FnOnce(&mut Caller, &mut Thread, &mut sat::Control, &Failure) -> Option<T>,
    ) -> Option<T> {
        let (thread, failure) = (&mut *self.session.threads[self.thread].lock(), &*self.session.failure);
        let is_ready = !failure.has_happened() && self.caller.catch_up(thread, control, failure);
        let result = if is_ready { work(&mut self.caller, thread, control, failure) } else { None };
        if failure.has_happened() {
            // It ends the search, whose owner then finds the failure.
            control.conflict(&[]);
        }
        result
    }
}

impl Caller {
    #[inline]
    fn catch_up(&mut self, thread: &mut Thread, control: &mut sat::Control, failure: &Failure) -> bool {
        let shrunk_to = self.shrunk_to.take();
        if thread.state.owner != Some(self.id) {
            thread.backtrack(0, failure);
            if !self.take_over(&mut thread.state, control) {
                return false;
            }
        } else if let Some(len) = shrunk_to {
            thread.backtrack(self.mirror.backtrack(len), failure);
        }
        self.mirror.update(&mut thread.state, control);
        !failure.has_happened()
    }

    /// Returns `false` on a conflict.
    #[cold]
    fn take_over(&mut self, state: &mut State, control: &mut sat::Control) -> bool {
        let mirror = &mut self.mirror;
        state.owner = None;
        mirror.rewind();
        for variable in mirror.variable_count() + 1..=state.assignment.variable_count() {
            let origin = state.origin(variable);
            let var = if let Some(Origin::Common(var)) = origin { var } else { control.new_var() };
            control.freeze(var);
            mirror.bind(var.lit(true));
            if origin == Some(Origin::Private) {
                control.add_clause_now(&[var.lit(false)], false);
            }
        }
        let first = std::mem::replace(&mut mirror.clause_count, state.kept.len());
        for clause in state.assignment.trail().chunks(1).chain(state.kept.iter().skip(first)) {
            self.buffer.clear();
            self.buffer.extend(clause.iter().map(|&literal| mirror.lit(literal)));
            control.add_clause_now(&self.buffer, false);
        }
        state.owner = control.propagate_units().then_some(self.id);
        state.subscriptions.iter_mut().for_each(|subscription| subscription.checked_at = None);
        state.owner.is_some()
    }

    #[inline]
    fn charge(&mut self, control: &mut sat::Control) {
        control.counts().ticks += TICKS_PER_CALL;
        self.calls = self.calls.wrapping_add(1);
        if self.calls.is_multiple_of(CALLS_PER_LOOK) {
            let now = Instant::now();
            if now >= self.paused_at + PAUSE_PERIOD {
                self.paused_at = now;
                control.interrupt();
            }
        }
    }

    /// Calls one propagator with a control. There is no result after a failure, a conflict or an implication.
    #[inline]
    fn call(
        &mut self,
        (thread, solver, failure): (&mut Thread, &mut sat::Control, &Failure),
        (place, name): (usize, &str),
        callback: impl FnOnce(&mut dyn Propagator, &mut Control, &[SolverLiteral]) -> Result<(), FunctionError>,
    ) -> Option<()> {
        self.charge(solver);
        let len = solver.assignment().lits().len();
        let (mirror, state, buffer) = (&mut self.mirror, &mut thread.state, &mut self.buffer);
        let mut control = Control { solver, mirror, state, place, buffer, refusal: Refusal::default() };
        let result = guarded(|| callback(&mut *thread.propagators[place], &mut control, &self.changes));
        failure.note(place, name, control.refusal.over(result))?;
        (!solver.has_conflict() && solver.assignment().lits().len() == len).then_some(())
    }

    #[inline]
    fn propagate(&mut self, thread: &mut Thread, control: &mut sat::Control, failure: &Failure) -> Option<()> {
        for place in 0..thread.propagators.len() {
            let state = &mut thread.state;
            let first_position = state.subscriptions[place].take_changes(&state.assignment, &mut self.changes);
            if !self.changes.is_empty() {
                self.mirror.settle_level(state, control.assignment().level());
                state.subscriptions[place].note_changes(state.assignment.level(), first_position, &self.changes);
                self.call((thread, control, failure), (place, "propagate"), |it, control, changes| {
                    it.propagate(control, changes)
                })?;
            }
            let (subscription, len) = (&mut thread.state.subscriptions[place], control.assignment().lits().len());
            if matches!(subscription.modes.check, CheckMode::Fixpoint | CheckMode::Both)
                && subscription.checked_at.replace(len) != Some(len)
            {
                self.check(place, thread, control, failure)?;
            }
        }
        Some(())
    }

    fn check(
        &mut self,
        place: usize,
        thread: &mut Thread,
        control: &mut sat::Control,
        failure: &Failure,
    ) -> Option<()> {
        self.mirror.settle_level(&mut thread.state, control.assignment().level());
        thread.state.subscriptions[place].note_check(thread.state.assignment.level());
        self.call((thread, control, failure), (place, "check"), |it, control, _| it.check(control))
    }
}

impl sat::Propagator for Link {
    fn init(&mut self, control: &mut sat::Control) {
        self.caller.mirror.vars().for_each(|var| control.freeze(var));
        if self.caller.decides {
            control.take_decisions();
        }
    }

    fn propagate(&mut self, control: &mut sat::Control) {
        // A host may have come to reject the last model.
        if !control.is_replaying() {
            let len = control.assignment().lits().len();
            self.enter(control, |caller, thread, control, failure| {
                // What a takeover implies goes to the propagators before this one first.
                (control.assignment().lits().len() == len).then(|| caller.propagate(thread, control, failure))
            });
        }
    }

    fn explain(&self, lit: Lit, key: u32, solver: sat::Assignment, reason: &mut Vec<Lit>) {
        let (Thread { propagators, state }, mirror) =
            (&mut *self.session.threads[self.thread].lock(), &self.caller.mirror);
        let (place, contradicted) = (key as usize, state.contradicted.take());
        let Some(literal) = contradicted.or(mirror.literal(lit)).filter(|_| !self.session.failure.has_happened())
        else {
            return;
        };
        let mut given = Vec::new();
        let explained = guarded(|| propagators[place].explain(&state.assignment, literal, &mut given));
        let position = |lit: Lit| solver.of(lit.var()).position;
        let end = if solver.is_true(lit) { position(lit) } else { u32::MAX };
        let negation = |&cause: &SolverLiteral| match state.assignment.contains(cause).then(|| mirror.lit(cause)) {
            Some(lit) if solver.is_true(lit) && position(lit) < end => Ok(!lit),
            Some(_) => Err(format!("the reason for {} has {}, which was not true before it", literal.0, cause.0)),
            None => Err(unknown(cause, &state.assignment).diagnostics()[0].message.clone()),
        };
        let checked = explained.and_then(|()| given.iter().map(negation).collect());
        *reason = self.session.failure.note(place, "explain", checked).unwrap_or_default();
    }

    fn undo(&mut self, len: usize) {
        self.caller.shrunk_to = Some(self.caller.shrunk_to.map_or(len, |least| least.min(len)));
    }

    fn check(&mut self, control: &mut sat::Control) -> Check {
        self.enter(control, |caller, thread, control, failure| {
            for place in 0..thread.propagators.len() {
                let mode = thread.state.subscriptions[place].modes.check;
                if matches!(mode, CheckMode::Total | CheckMode::Both) && control.assignment().is_total() {
                    caller.check(place, thread, control, failure)?;
                }
            }
            Some(())
        });
        Check::Done
    }

    fn decide(&mut self, control: &mut sat::Control, fallback: Lit) -> Option<Lit> {
        self.enter(control, |caller, Thread { propagators, state }, control, failure| {
            let fallback = caller.mirror.decision(fallback, state, control);
            let assignment = &state.assignment;
            for (place, propagator) in propagators.iter_mut().enumerate() {
                if !state.subscriptions[place].modes.decides {
                    continue;
                }
                caller.charge(control);
                let mut refusal = Refusal::default();
                let wanted = guarded(|| {
                    let wanted = propagator.decide(assignment, fallback)?;
                    wanted.iter().try_for_each(|&literal| refusal.admit(literal, assignment))?;
                    Ok(wanted)
                });
                if let Some(literal) = failure.note(place, "decide", refusal.over(wanted))? {
                    return assignment.value(literal).is_none().then(|| caller.mirror.lit(literal));
                }
            }
            None
        })
    }

    fn set_thread(&mut self, thread: usize) {
        self.thread = thread;
    }

    fn attachments(&self) -> Option<Arc<Attachments>> {
        let (thread, items) = (self.thread, self.session.threads[self.thread].lock().state.attached.clone());
        (thread > 0 || !items.is_empty()).then(|| Arc::new(Attachments { thread, items }))
    }

    fn fork(&self) -> Box<dyn sat::Propagator> {
        let caller = Caller { id: self.session.links.fetch_add(1, Ordering::Relaxed), ..self.caller.clone() };
        Box::new(Self { session: self.session.clone(), thread: self.thread, caller })
    }

    fn memory(&self) -> usize {
        let thread = self.session.threads[self.thread].lock();
        self.caller.mirror.memory() + thread.state.assignment.memory() + thread.state.kept.memory()
    }
}

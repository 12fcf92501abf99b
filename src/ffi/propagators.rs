//! The host's propagators, and the loan through which a callback reaches the search that has called it.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::arguments::{User, literals, start_of, truth};
use super::boundary::Failure;
use super::functions::myrmex_release_callback;
use super::program_statements::myrmex_literal;
use super::solver::{myrmex_solver, with_solver};
use super::status::myrmex_status;
use crate::{Assignment, CheckMode, Control, FunctionError, Propagator, Setup, SolverLiteral};

/// A variable of the search, counted from 1, or negated its opposite. Only propagators meet these. 1 is always true,
/// and 2 throughout a search.
pub type myrmex_solver_literal = i32;

/// What a propagator acts through. The handle is good during its callback, on that callback's thread. A call on it that
/// is refused makes the search fail, whatever the callback returns.
pub struct myrmex_control {
    access: Access,
    /// The address of its solver's handle, and its own.
    solver: usize,
    handle: usize,
    outer: *const myrmex_control,
    view: Cell<myrmex_assignment>,
    pub(super) answer: RefCell<Vec<SolverLiteral>>,
    pub(super) failure: Cell<Option<Box<str>>>,
}

/// What a callback was given. The lifetimes are in truth those of that callback.
#[derive(Clone, Copy)]
pub(super) enum Access {
    SetUp(*mut Setup<'static>),
    Search(*mut Control<'static, 'static>),
    Question(*const Assignment),
    Undo(*const Assignment),
}

/// The assignment of one thread, valid during a callback. Each call on the control renews it, and may move its arrays.
/// Level 0 has what always holds, and is never undone.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct myrmex_assignment {
    /// The size of this struct in the linked library. Later versions add fields at its end.
    pub size: usize,
    /// By variable, from 1 to `variable_count`: 1 if true, -1 if false, 0 if open.
    pub values: *const i8,
    /// By variable: the level of one that is not open.
    pub levels: *const u32,
    pub variable_count: usize,
    /// The true literals, in the order of their assignment.
    pub trail: *const myrmex_solver_literal,
    pub trail_count: usize,
    /// Where each level from 0 to `level` starts on the trail. A level's first literal is its decision, but a
    /// level may be empty, and the last then starts at `trail_count`.
    pub level_starts: *const u32,
    /// For a propagator without `undo`, which so saves a callback: the changes taken back since its last one, in the
    /// order in which it got them.
    pub undone: *const myrmex_solver_literal,
    pub undone_count: usize,
    pub level: u32,
    /// Counted from 0.
    pub thread: u32,
    pub thread_count: u32,
    /// Every variable has a value.
    pub is_total: bool,
}

/// One of a propagator's callbacks; myrmex_propagator says what the `literals` are. Returning false ends the search, and
/// makes the call that searches fail with MYRMEX_ERROR_FUNCTION. The solver is busy meanwhile.
pub type myrmex_propagator_callback = Option<
    unsafe extern "C" fn(
        control: *mut myrmex_control,
        assignment: *const myrmex_assignment,
        literals: *const myrmex_solver_literal,
        count: usize,
        user: *mut c_void,
    ) -> bool,
>;

/// A constraint that the host keeps in place of rules. Any callback may be null.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct myrmex_propagator {
    /// sizeof(myrmex_propagator)
    pub size: usize,
    /// Before each search: maps atoms to solver literals, and watches some. All from an earlier search is void.
    pub set_up: myrmex_propagator_callback,
    /// The literals are watched ones that have turned true.
    pub propagate: myrmex_propagator_callback,
    /// The literals are changes that a backjump has taken back. It comes only when the search goes on, so at a model
    /// the propagator is still in the state of that model.
    pub undo: myrmex_propagator_callback,
    /// At a total assignment, which it accepts unless it causes a conflict or adds a literal.
    pub check: myrmex_propagator_callback,
    /// The literal is the solver's next decision. myrmex_control_answer() replaces it.
    pub decide: myrmex_propagator_callback,
    /// The literal was implied lazily. myrmex_control_answer() gives its reason.
    pub explain: myrmex_propagator_callback,
    pub release: myrmex_release_callback,
    /// `check` also runs at each fixpoint of propagation.
    pub checks_fixpoints: MaybeUninit<bool>,
    /// The host keeps a state for each thread of the assignment, and callbacks for different ones may run at once, on
    /// the library's threads. Unless every propagator says so, the search uses the calling thread alone.
    pub is_parallel: MaybeUninit<bool>,
}

thread_local! {
    /// A callback may run another solver, so controls form a chain through this thread's stack.
    static INNERMOST: Cell<*const myrmex_control> = const { Cell::new(std::ptr::null()) };
    static SERIAL: Cell<usize> = const { Cell::new(0) };
}

/// A number that no other control has had. Each thread draws them in blocks.
#[inline]
fn new_handle() -> usize {
    const BLOCK: usize = 1 << 16;
    /// Odd, so that no two serial numbers give one handle.
    const SCATTER: usize = 0xd6e8_feb8_6659_fd93_u64 as usize;
    static NEXT_BLOCK: AtomicUsize = AtomicUsize::new(0);
    let last = SERIAL.get();
    let serial = 1 + if last.is_multiple_of(BLOCK) { NEXT_BLOCK.fetch_add(BLOCK, Ordering::Relaxed) } else { last };
    SERIAL.set(serial);
    serial.wrapping_mul(SCATTER)
}

impl Drop for myrmex_control {
    fn drop(&mut self) {
        INNERMOST.set(self.outer);
    }
}

impl myrmex_control {
    /// Those of the callbacks that this thread is in. Each must be let go before the calling function returns.
    #[inline]
    pub(super) unsafe fn running<'a>() -> impl Iterator<Item = &'a Self> {
        std::iter::successors(INNERMOST.get().as_ref(), |control| control.outer.as_ref())
    }

    #[inline]
    pub(super) fn has_handle(&self, handle: *const Self) -> bool {
        self.handle == handle.addr()
    }

    pub(super) fn access(&self) -> Access {
        self.access
    }

    /// Keeps the first cause.
    #[cold]
    pub(super) fn fail(&self, cause: &str) {
        self.failure.set(self.failure.take().or_else(|| Some(cause.into())));
    }

    #[inline]
    pub(super) unsafe fn renew_view(&self) {
        let old = self.view.get();
        self.view.set(view_of(self.access, (old.undone, old.undone_count), old.thread_count));
    }
}

/// A propagator that frees its solver must not go on as if nothing had happened.
pub(super) fn note_freed(solver: *const myrmex_solver) {
    // SAFETY: the controls are let go at once.
    let own = unsafe { myrmex_control::running() }.filter(|control| control.solver == solver.addr());
    own.for_each(|control| control.fail("it has freed its solver"));
}

#[inline]
unsafe fn view_of(access: Access, undone: (*const i32, usize), thread_count: u32) -> myrmex_assignment {
    let assignment = match access {
        Access::SetUp(setup) => (*setup).assignment(),
        Access::Search(control) => (*control).assignment(),
        Access::Question(assignment) | Access::Undo(assignment) => &*assignment,
    };
    let (values, levels, level_starts) = assignment.tables();
    myrmex_assignment {
        size: size_of::<myrmex_assignment>(),
        values: values.as_ptr(),
        levels: levels.as_ptr(),
        variable_count: assignment.variable_count(),
        trail: assignment.trail().as_ptr().cast(),
        trail_count: assignment.trail().len(),
        level_starts: level_starts.as_ptr(),
        undone: undone.0,
        undone_count: undone.1,
        level: assignment.level(),
        thread: assignment.thread() as u32,
        thread_count,
        is_total: assignment.is_total(),
    }
}

/// What the threads of one propagator share.
struct Registration {
    callbacks: myrmex_propagator,
    solver: usize,
    user: User,
}

impl Drop for Registration {
    fn drop(&mut self) {
        // SAFETY: the host has promised a function that takes its own pointer.
        self.callbacks.release.iter().for_each(|release| unsafe { release(self.user.get()) });
    }
}

#[derive(Clone)]
struct HostPropagator {
    registration: Arc<Registration>,
    thread_count: u32,
    undone: Vec<SolverLiteral>,
    /// That of the last callback.
    answer: Vec<SolverLiteral>,
}

type Outcome<T = ()> = Result<T, FunctionError>;

impl HostPropagator {
    fn callbacks(&self) -> &myrmex_propagator {
        &self.registration.callbacks
    }

    #[inline]
    fn call(&mut self, callback: myrmex_propagator_callback, access: Access, literals: &[SolverLiteral]) -> Outcome {
        self.answer.clear();
        let Some(callback) = callback else {
            self.undone.clear();
            return Ok(());
        };
        // SAFETY: `access` points to what this call has borrowed, and the control leaves the chain when it is dropped.
        let (has_succeeded, failure) = unsafe {
            let undone = (start_of(&self.undone).cast(), self.undone.len());
            let control = myrmex_control {
                access,
                solver: self.registration.solver,
                handle: new_handle(),
                outer: INNERMOST.get(),
                view: view_of(access, undone, self.thread_count).into(),
                answer: std::mem::take(&mut self.answer).into(),
                failure: None.into(),
            };
            INNERMOST.set(&raw const control);
            let (handle, user) = (std::ptr::without_provenance_mut(control.handle), self.registration.user.get());
            let has_succeeded =
                callback(handle, control.view.as_ptr(), start_of(literals).cast(), literals.len(), user);
            self.answer = control.answer.take();
            (has_succeeded, control.failure.take())
        };
        self.undone.clear();
        match failure {
            None if has_succeeded => Ok(()),
            cause => Err(cause.as_deref().unwrap_or("it has returned false").into()),
        }
    }
}

impl Propagator for HostPropagator {
    fn set_up(&mut self, setup: &mut Setup<'_>) -> Outcome {
        let callbacks = *self.callbacks();
        // SAFETY: the host has filled the struct.
        setup.set_check_mode(match (callbacks.check, unsafe { truth(&callbacks.checks_fixpoints) }) {
            (None, _) => CheckMode::Never,
            (Some(_), false) => CheckMode::Total,
            (Some(_), true) => CheckMode::Both,
        });
        if callbacks.decide.is_some() {
            setup.take_decisions();
        }
        (self.thread_count, self.undone) = (setup.threads() as u32, Vec::new());
        self.call(callbacks.set_up, Access::SetUp(std::ptr::from_mut(setup).cast()), &[])
    }

    fn propagate(&mut self, control: &mut Control<'_, '_>, changes: &[SolverLiteral]) -> Outcome {
        self.call(self.callbacks().propagate, Access::Search(std::ptr::from_mut(control).cast()), changes)
    }

    fn undo(&mut self, assignment: &Assignment, changes: &[SolverLiteral]) -> Outcome {
        if self.callbacks().undo.is_some() {
            return self.call(self.callbacks().undo, Access::Undo(assignment), changes);
        }
        // A second backjump takes back older changes.
        self.undone.splice(..0, changes.iter().copied());
        Ok(())
    }

    fn check(&mut self, control: &mut Control<'_, '_>) -> Outcome {
        self.call(self.callbacks().check, Access::Search(std::ptr::from_mut(control).cast()), &[])
    }

    fn decide(&mut self, assignment: &Assignment, fallback: SolverLiteral) -> Outcome<Option<SolverLiteral>> {
        self.call(self.callbacks().decide, Access::Question(assignment), &[fallback])?;
        match self.answer[..] {
            [] | [_] => Ok(self.answer.pop()),
            _ => Err(format!("a decision is one literal, not {}", self.answer.len()).into()),
        }
    }

    fn explain(&mut self, assignment: &Assignment, literal: SolverLiteral, reason: &mut Vec<SolverLiteral>) -> Outcome {
        let explain = self.callbacks().explain.ok_or("it implies lazily, but does not explain")?;
        self.call(Some(explain), Access::Question(assignment), &[literal]).map(|()| reason.append(&mut self.answer))
    }

    fn is_parallel(&self) -> bool {
        // SAFETY: the host has filled the struct.
        unsafe { truth(&self.callbacks().is_parallel) }
    }

    fn for_thread(&mut self, _: usize) -> Outcome<Box<dyn Propagator>> {
        Ok(Box::new(self.clone()))
    }
}

/// Adds a propagator behind the others, or with null removes them all. Either ends the present search. The struct is
/// copied. `user` must stay good until `release` is called: exactly once, unless this call fails.
///
/// Propagators need the engine "auto" or "cdcl". Explanations, checks and questions about literals set them up anew,
/// and so end a search that is under way. Sampling, splitting and exporting are refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_add_propagator(
    solver: *mut myrmex_solver,
    propagator: *const myrmex_propagator,
    user: *mut c_void,
) -> myrmex_status {
    let handle = solver.addr();
    with_solver(solver, |solver| {
        if propagator.is_null() {
            solver.clear_propagators();
            return Ok(());
        }
        let (size, least) = (propagator.cast::<usize>().read_unaligned(), size_of::<myrmex_propagator>());
        if size < least {
            return Err(Failure::argument(format!("a propagator has the size {size}, but it must be {least}")));
        }
        let registration = Registration { callbacks: propagator.read_unaligned(), solver: handle, user: User(user) };
        let (undone, answer) = Default::default();
        solver.add_propagator(HostPropagator { registration: registration.into(), thread_count: 1, undone, answer });
        Ok(())
    })
}

/// From now on the search wants no model in which all these literals hold. It goes on from where it is, so no model
/// comes twice, and an optimisation still seeks one that is cheaper than its best. The nogood holds for the present
/// search, or else for the next, and ends with it. It needs the engine "auto" or "cdcl", without "repair" or "sample".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_add_nogood(
    solver: *mut myrmex_solver,
    nogood: *const myrmex_literal,
    count: usize,
) -> myrmex_status {
    with_solver(solver, |solver| Ok(solver.add_nogood(literals(nogood, count, "nogood")?)?))
}

//! The C API, through which every rank searches, behind a safe face. `include/myrmex.h` describes its functions.

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use crate::messages::{Fault, Found, Part, Rule};

type Handle = *mut c_void;
type Status = c_int;
type Text = *const c_char;
type Poll = Option<extern "C" fn(Handle) -> bool>;

pub const ERROR_MEMORY_LIMIT: Status = 12;
pub const ERROR_CANCELLED: Status = 13;
pub const ERROR_INTERNAL: Status = 14;
const STOP_MEMORY: c_int = 3;

/// The start of a `myrmex_diagnostic`.
#[repr(C)]
struct RawDiagnostic {
    size: usize,
    severity: c_int,
    place: [u32; 3],
    file: Text,
    code: Text,
    message: Text,
    hint: Text,
}

#[repr(C)]
struct RawRule {
    text: Text,
    file: Text,
    line: u32,
    column: u32,
    variable_count: usize,
    variables: *const Text,
    values: *const Text,
}

unsafe extern "C" {
    fn myrmex_last_diagnostic(index: usize, diagnostic: *mut *const RawDiagnostic) -> Status;
    fn myrmex_program_new(program: *mut Handle) -> Status;
    fn myrmex_program_set(program: Handle, key: Text, value: Text) -> Status;
    fn myrmex_program_on_poll(program: Handle, poll: Poll, user: Handle) -> Status;
    fn myrmex_program_add_bytes(program: Handle, name: Text, bytes: *const u8, length: usize) -> Status;
    fn myrmex_program_free(program: Handle) -> Status;
    fn myrmex_solver_new(program: Handle, solver: *mut Handle) -> Status;
    fn myrmex_solver_set(solver: Handle, key: Text, value: Text) -> Status;
    fn myrmex_solver_on_poll(solver: Handle, poll: Poll, user: Handle) -> Status;
    fn myrmex_solver_split(solver: Handle, cube: *const i32, count: usize, most: usize, cubes: *mut Handle) -> Status;
    fn myrmex_solver_set_cube(solver: Handle, cube: *const i32, count: usize) -> Status;
    fn myrmex_solver_tighten(solver: Handle, costs: *const i64, count: usize) -> Status;
    fn myrmex_solver_next(solver: Handle, model: *mut Handle) -> Status;
    fn myrmex_solver_count(solver: Handle, most: u64, count: *mut u64) -> Status;
    fn myrmex_solver_is_exhausted(solver: Handle, exhausted: *mut bool) -> Status;
    fn myrmex_solver_stop_reason(solver: Handle, reason: *mut c_int) -> Status;
    fn myrmex_solver_statistic(solver: Handle, key: Text, value: *mut f64) -> Status;
    fn myrmex_cubes_count(cubes: Handle, count: *mut usize) -> Status;
    fn myrmex_cubes_at(cubes: Handle, at: usize, lits: *mut *const i32, count: *mut usize, share: *mut f64) -> Status;
    fn myrmex_cubes_free(cubes: Handle) -> Status;
    fn myrmex_model_terms(model: Handle, terms: *mut *const Text, count: *mut usize) -> Status;
    fn myrmex_model_costs(model: Handle, costs: *mut *const i64, count: *mut usize) -> Status;
    fn myrmex_model_dropped(model: Handle, rules: *mut *const RawRule, count: *mut usize) -> Status;
    fn myrmex_model_free(model: Handle) -> Status;
}

// SAFETY, for all calls below: the library checks handles, the other pointers lead to live values of the declared
// types, and what a handle lends is copied before that handle is freed.

fn check(status: Status) -> Result<(), Fault> {
    if status == 0 {
        return Ok(());
    }
    let mut last = null();
    unsafe { myrmex_last_diagnostic(0, &raw mut last) };
    // Its place would be one in the aspif, which the user never sees.
    let message = unsafe { last.as_ref().map(|last| [text(last.message), text(last.hint)].join("; ")) };
    Err(Fault { status, message: message.unwrap_or_default().trim_end_matches("; ").into() })
}

fn output<T>(mut value: T, call: impl FnOnce(*mut T) -> Status) -> Result<T, Fault> {
    check(call(&raw mut value)).map(|()| value)
}

unsafe fn text<'a>(start: Text) -> &'a str {
    unsafe { CStr::from_ptr(start) }.to_str().unwrap_or_default()
}

unsafe fn slice<'a, T>(items: *const T, count: usize) -> &'a [T] {
    if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(items, count) } }
}

unsafe fn array<'a, T>(call: impl FnOnce(*mut *const T, *mut usize) -> Status) -> Result<&'a [T], Fault> {
    let (mut items, mut count) = (null(), 0);
    check(call(&raw mut items, &raw mut count)).map(|()| unsafe { slice(items, count) })
}

/// The texts come from the command line, which has no NUL.
fn c_string(text: &str) -> CString {
    CString::new(text).unwrap_or_default()
}

/// Does `work`, during which the library calls `poll` every few milliseconds, and stops if that says so.
fn polled<T>(
    handle: Handle,
    on_poll: unsafe extern "C" fn(Handle, Poll, Handle) -> Status,
    mut poll: &dyn Fn() -> bool,
    work: impl FnOnce() -> Result<T, Fault>,
) -> Result<T, Fault> {
    extern "C" fn call(user: Handle) -> bool {
        unsafe { (*user.cast::<&dyn Fn() -> bool>())() }
    }
    check(unsafe { on_poll(handle, Some(call), (&raw mut poll).cast()) })?;
    let result = work();
    let removed = check(unsafe { on_poll(handle, None, null_mut()) });
    result.and_then(|result| removed.map(|()| result))
}

/// A handle with the function that frees it.
struct Owned(Handle, unsafe extern "C" fn(Handle) -> Status);

impl Drop for Owned {
    fn drop(&mut self) {
        unsafe { self.1(self.0) };
    }
}

/// It lasts as long as the process, which the system clears up sooner than freeing would.
pub struct Solver(Handle);

impl Solver {
    pub fn of_aspif(aspif: &[u8], memory_limit: &str, poll: &dyn Fn() -> bool) -> Result<Self, Fault> {
        let program = Owned(output(null_mut(), |out| unsafe { myrmex_program_new(out) })?, myrmex_program_free);
        check(unsafe { myrmex_program_set(program.0, c"memory_limit".as_ptr(), c_string(memory_limit).as_ptr()) })?;
        polled(program.0, myrmex_program_on_poll, poll, || {
            check(unsafe { myrmex_program_add_bytes(program.0, c"<ground>".as_ptr(), aspif.as_ptr(), aspif.len()) })
        })?;
        output(null_mut(), |out| unsafe { myrmex_solver_new(program.0, out) }).map(Self)
    }

    pub fn set(&self, key: &str, value: &str) -> Result<(), Fault> {
        check(unsafe { myrmex_solver_set(self.0, c_string(key).as_ptr(), c_string(value).as_ptr()) })
    }

    pub fn polled<T>(&self, poll: &dyn Fn() -> bool, work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
        polled(self.0, myrmex_solver_on_poll, poll, work)
    }

    pub fn split(&self, cube: &[i32], most: usize) -> Result<Vec<Part>, Fault> {
        let split = |out| unsafe { myrmex_solver_split(self.0, cube.as_ptr(), cube.len(), most, out) };
        let cubes = Owned(output(null_mut(), split)?, myrmex_cubes_free);
        let part = |index| {
            let mut share = 0.0;
            let all = unsafe { array(|items, count| myrmex_cubes_at(cubes.0, index, items, count, &raw mut share)) }?;
            Ok(Part { added: all[cube.len()..].to_vec(), share })
        };
        (0..output(0, |out| unsafe { myrmex_cubes_count(cubes.0, out) })?).map(part).collect()
    }

    pub fn set_cube(&self, cube: &[i32]) -> Result<(), Fault> {
        check(unsafe { myrmex_solver_set_cube(self.0, cube.as_ptr(), cube.len()) })
    }

    pub fn tighten(&self, costs: &[i64]) -> Result<(), Fault> {
        check(unsafe { myrmex_solver_tighten(self.0, costs.as_ptr(), costs.len()) })
    }

    pub fn next(&self) -> Result<Option<Found>, Fault> {
        let model = Owned(output(null_mut(), |out| unsafe { myrmex_solver_next(self.0, out) })?, myrmex_model_free);
        (!model.0.is_null()).then(|| unsafe { describe(model.0) }).transpose()
    }

    pub fn count(&self, most: u64) -> Result<u64, Fault> {
        output(0, |out| unsafe { myrmex_solver_count(self.0, most, out) })
    }

    /// How a search has ended: whether it is exhausted. Running out of memory is a fault.
    pub fn is_exhausted(&self) -> Result<bool, Fault> {
        if output(0, |out| unsafe { myrmex_solver_stop_reason(self.0, out) })? == STOP_MEMORY {
            return Err(Fault { status: ERROR_MEMORY_LIMIT, message: String::new() });
        }
        output(false, |out| unsafe { myrmex_solver_is_exhausted(self.0, out) })
    }

    /// It is 0 if the search has no such figure.
    pub fn statistic(&self, key: &CStr) -> f64 {
        output(0.0, |out| unsafe { myrmex_solver_statistic(self.0, key.as_ptr(), out) }).unwrap_or(0.0)
    }
}

unsafe fn describe(model: Handle) -> Result<Found, Fault> {
    unsafe {
        let shown = array(|items, count| myrmex_model_terms(model, items, count))?;
        let mut terms = Vec::with_capacity(16 * shown.len());
        shown.iter().for_each(|&term| terms.extend_from_slice(CStr::from_ptr(term).to_bytes_with_nul()));
        let rule = |raw: &RawRule| {
            let pairs = slice(raw.variables, raw.variable_count).iter().zip(slice(raw.values, raw.variable_count));
            let variables = pairs.map(|(&name, &value)| (text(name).into(), text(value).into())).collect();
            Rule {
                text: text(raw.text).into(),
                file: text(raw.file).into(),
                line: raw.line,
                column: raw.column,
                variables,
            }
        };
        Ok(Found {
            terms: String::from_utf8(terms).unwrap_or_default(),
            costs: array(|items, count| myrmex_model_costs(model, items, count))?.to_vec(),
            dropped: array(|items, count| myrmex_model_dropped(model, items, count))?.iter().map(rule).collect(),
        })
    }
}

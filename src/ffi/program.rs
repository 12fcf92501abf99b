//! Program handles: their life, their limits and their callbacks.

use std::ffi::{c_char, c_void};
use std::sync::RwLock;

use super::arguments::{Out, User, string};
use super::boundary::{Fallible, boundary, entered};
use super::diagnostics::{myrmex_warning_callback, warner};
use super::handles::{self, Held, Object};
use super::options::ValuesRead;
use super::status::myrmex_status;
use crate::{Cancel, Footprint, Program};

/// A logic program: text, ground files and statements that the host builds, all over the same atoms.
///
/// Calls that take it as const may run on several threads at once. Any other call needs it alone, or gives
/// MYRMEX_ERROR_BUSY; but cancelling and freeing work at any time.
pub struct myrmex_program {
    program: RwLock<Program>,
    cancel: Cancel,
    values: ValuesRead,
}

impl Object for myrmex_program {
    const NAME: &'static str = "program";
}

impl Held for myrmex_program {
    fn footprint(&self) -> Fallible<Footprint> {
        Ok(entered(self.program.try_read(), "program")?.footprint())
    }
}

/// Called every few milliseconds of work, so that a host can see its own signals. It returns false to stop.
pub type myrmex_poll_callback = Option<unsafe extern "C" fn(user: *mut c_void) -> bool>;

pub(super) fn reading<T>(handle: *const myrmex_program, read: impl FnOnce(&Program) -> Fallible<T>) -> Fallible<T> {
    let object = handles::get(handle)?;
    read(&*entered(object.program.try_read(), "program")?)
}

/// The whole of a C function that changes a program.
pub(super) fn changing(handle: *const myrmex_program, change: impl FnOnce(&mut Program) -> Fallible) -> myrmex_status {
    boundary(|| {
        let object = handles::get(handle)?;
        change(&mut *entered(object.program.try_write(), "program")?)
    })
}

fn register(program: Program) -> Fallible<*mut myrmex_program> {
    let cancel = program.canceller();
    handles::insert(myrmex_program { program: RwLock::new(program), cancel, values: ValuesRead::default() })
}

/// Makes an empty program.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_new(program: *mut *mut myrmex_program) -> myrmex_status {
    boundary(|| Out::new(program, "program")?.set(register(Program::new())?))
}

/// Makes a copy, cheaply: nothing is parsed or grounded again. It has the program's options, functions, groups and
/// literals so far, but no callbacks. Later changes and literals of one do not reach the other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_copy(
    program: *const myrmex_program,
    copy: *mut *mut myrmex_program,
) -> myrmex_status {
    boundary(|| reading(program, |program| Out::new(copy, "copy")?.set(register(program.clone())?)))
}

/// Frees a program. Its copies, solvers and models live on. A call that is running on it is cancelled.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_program_free(program: *mut myrmex_program) -> myrmex_status {
    boundary(|| handles::remove(program).map(|object| object.iter().for_each(|object| object.cancel.cancel())))
}

/// Sets "time_limit", "memory_limit", "contradiction" or "threads" for the program's own reading, steps and writing.
/// Its solvers have their own options. Those whose help starts "Of a program" are for programs alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_set(
    program: *mut myrmex_program,
    key: *const c_char,
    value: *const c_char,
) -> myrmex_status {
    changing(program, |program| Ok(program.set(string(key, "key")?, string(value, "value")?)?))
}

/// Reads one of those options back. The text is valid until the option changes or the program is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_get(
    program: *const myrmex_program,
    key: *const c_char,
    value: *mut *const c_char,
) -> myrmex_status {
    boundary(|| {
        let (object, key) = (handles::get(program)?, string(key, "key")?);
        let text = reading(program, |program| Ok(program.get(key)?))?;
        Out::new(value, "value")?.set(object.values.keep(key, text))
    })
}

/// Stops the program's reading and writing, from any thread: the running call, and later ones until the cancel is
/// cleared. Its solvers are not affected.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_program_cancel(program: *mut myrmex_program) -> myrmex_status {
    boundary(|| handles::get(program).map(|object| object.cancel.cancel()))
}

/// Lets the program read and write again after a cancel.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_program_clear_cancel(program: *mut myrmex_program) -> myrmex_status {
    boundary(|| handles::clear_cancel(program, |object| &object.cancel))
}

/// Sets the poll callback for the program's reading and writing. Null removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_on_poll(
    program: *mut myrmex_program,
    callback: myrmex_poll_callback,
    user: *mut c_void,
) -> myrmex_status {
    let user = User(user);
    changing(program, |program| {
        match callback {
            Some(callback) => program.on_poll(move || callback(user.get())),
            None => program.clear_on_poll(),
        }
        Ok(())
    })
}

/// Sets the callback for warnings from the program's reading and writing. Null removes it. It also gets the warnings of
/// the program's solvers that have no such callback, each once, on the threads of their calls. That ends when it is
/// replaced or the program is freed; keep `user` alive until the solvers' calls that are running then have returned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_on_warning(
    program: *mut myrmex_program,
    callback: myrmex_warning_callback,
    user: *mut c_void,
) -> myrmex_status {
    changing(program, |program| {
        match warner(callback, User(user)) {
            Some(warn) => program.on_warning(warn),
            None => program.clear_on_warning(),
        }
        Ok(())
    })
}

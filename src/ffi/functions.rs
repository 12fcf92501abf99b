//! The host's functions, and the handle through which one of them answers.

use std::ffi::{c_char, c_void};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::arguments::{User, c_string, optional_string, start_of, string};
use super::boundary::boundary;
use super::handles::{self, Object};
use super::nodes::{myrmex_node, read_nodes};
use super::program::{changing, myrmex_program};
use super::status::myrmex_status;
use crate::{Call, FunctionError, Values};

/// One call of a host function. The handle ends when the callback returns.
#[derive(Default)]
pub struct myrmex_call {
    values: Mutex<Values>,
    failure: Mutex<Option<String>>,
}

impl Object for myrmex_call {
    const NAME: &'static str = "call";
}

/// Evaluates `@name(arguments)`: gives any number of terms to myrmex_call_add_results(), and returns true. The
/// `argument_count` terms lie in `arguments` one after another, and are valid during the call. Returning false makes
/// the call that grounds fail with MYRMEX_ERROR_FUNCTION.
///
/// It runs on the thread of whichever call grounds: a step, a write or an inspection of the program, or a search of one
/// of its solvers. For copies that may be several threads at once. The object that grounds is busy meanwhile. Within
/// one grounding it is called once for the same arguments, in no stated order.
pub type myrmex_function_callback = Option<
    unsafe extern "C" fn(
        call: *mut myrmex_call,
        name: *const c_char,
        arguments: *const myrmex_node,
        node_count: usize,
        argument_count: usize,
        user: *mut c_void,
    ) -> bool,
>;

/// Says that the library has let go of `user`. It runs inside the call that frees or changes the last holder.
pub type myrmex_release_callback = Option<unsafe extern "C" fn(user: *mut c_void)>;

struct HostFunction {
    callback: myrmex_function_callback,
    /// It is set once the program has taken the function.
    release: OnceLock<myrmex_release_callback>,
    user: User,
}

impl HostFunction {
    unsafe fn call(&self, call: &Call<'_>) -> Result<Values, FunctionError> {
        let (name, nodes): (_, Vec<_>) =
            (c_string(call.name), call.arguments.iter().copied().map(myrmex_node::from).collect());
        let handle = handles::insert(myrmex_call::default()).map_err(|failure| failure.error)?;
        let has_succeeded = self.callback.is_some_and(|callback| {
            callback(handle, name.as_ptr(), start_of(&nodes), nodes.len(), call.argument_count, self.user.get())
        });
        let answer = handles::remove(handle).map_err(|failure| failure.error)?.unwrap_or_default();
        let failure = answer.failure.lock().take().or_else(|| (!has_succeeded).then(|| "the host has refused".into()));
        failure.map_or_else(|| Ok(std::mem::take(&mut *answer.values.lock())), |message| Err(message.into()))
    }
}

impl Drop for HostFunction {
    fn drop(&mut self) {
        if let Some(Some(release)) = self.release.get() {
            // SAFETY: the host has promised a function that takes its own pointer.
            unsafe { release(self.user.get()) };
        }
    }
}

/// Defines the function `@name`, or with a null name all that have no definition of their own. It replaces an earlier
/// definition, and a null callback removes that. Copies and solvers take the functions along, so `user` must stay good
/// until `release`, which may be null, is called: exactly once, unless this call fails or `callback` is null. Models
/// and groundings do not hold functions. Grounding a rule with an undefined function gives MYRMEX_ERROR_SEMANTIC.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_define_function(
    program: *mut myrmex_program,
    name: *const c_char,
    callback: myrmex_function_callback,
    release: myrmex_release_callback,
    user: *mut c_void,
) -> myrmex_status {
    changing(program, |program| {
        let name = optional_string(name, "name")?;
        if callback.is_none() {
            return Ok(program.remove_function(name)?);
        }
        let function = Arc::new(HostFunction { callback, release: OnceLock::new(), user: User(user) });
        let taken = function.clone();
        program.define_function(name, move |call| taken.call(call))?;
        function.release.get_or_init(|| release);
        Ok(())
    })
}

/// Adds any number of terms, whose nodes follow each other, to the values of the call. The rule gets an instance for
/// each value, and none without any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_call_add_results(
    call: *mut myrmex_call,
    nodes: *const myrmex_node,
    node_count: usize,
) -> myrmex_status {
    boundary(|| Ok(handles::get(call)?.values.lock().add(&read_nodes(nodes, node_count)?)?))
}

/// Makes the call fail with this message, whatever the callback returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_call_fail(call: *mut myrmex_call, message: *const c_char) -> myrmex_status {
    boundary(|| {
        let (object, message) = (handles::get(call)?, string(message, "message")?);
        *object.failure.lock() = Some(message.into());
        Ok(())
    })
}

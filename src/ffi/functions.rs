//! The host's functions and script handlers, and the handle through which one of them answers.

use std::ffi::{CStr, c_char, c_void};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;

use super::arguments::{User, c_string, null, optional_string, start_of, string};
use super::boundary::{Failure, boundary};
use super::handles::{self, Held, Object};
use super::nodes::{myrmex_node, read_nodes};
use super::program::{changing, myrmex_program};
use super::status::myrmex_status;
use crate::api::checked_name;
use crate::{Call, Error, ErrorKind, FunctionError, Script, Values};

const REFUSED: &str = "the host has refused";

/// One call of a host function or of a script handler. The handle ends when the callback returns.
#[derive(Default)]
pub struct myrmex_call {
    values: Mutex<Values>,
    failure: Mutex<Option<String>>,
    /// Only a script has any.
    definitions: Option<Mutex<Vec<Definition>>>,
}

/// A function with its name.
type Definition = (Option<String>, HostFunction);

impl Object for myrmex_call {
    const NAME: &'static str = "call";
}

impl Held for myrmex_call {}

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
        let answer = myrmex_call::default().answered(|handle| {
            self.callback.is_some_and(|callback| {
                callback(handle, name.as_ptr(), start_of(&nodes), nodes.len(), call.argument_count, self.user.get())
            })
        })?;
        Ok(std::mem::take(&mut *answer.values.lock()))
    }
}

impl myrmex_call {
    /// Has a handle while `callback` runs, which returns whether it has succeeded.
    fn answered(self, callback: impl FnOnce(*mut Self) -> bool) -> Result<Arc<Self>, FunctionError> {
        let handle = handles::insert(self).map_err(|failure| failure.error)?;
        let has_succeeded = callback(handle);
        let answer = handles::remove(handle).map_err(|failure| failure.error)?.unwrap_or_default();
        let failure = answer.failure.lock().take().or_else(|| (!has_succeeded).then(|| REFUSED.into()));
        failure.map_or(Ok(answer), |message| Err(message.into()))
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
/// each value, and none without any. If the nodes are refused, the call fails, whatever the callback returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_call_add_results(
    call: *mut myrmex_call,
    nodes: *const myrmex_node,
    node_count: usize,
) -> myrmex_status {
    boundary(|| {
        let object = handles::get(call)?;
        let added = read_nodes(nodes, node_count).and_then(|nodes| Ok(object.values.lock().add(&nodes)?));
        // A callback that overlooks the status would lose instances of the rule without a word.
        added.inspect_err(|refusal| {
            object.failure.lock().get_or_insert_with(|| format!("its results were refused: {}", cause_of(refusal)));
        })
    })
}

/// Makes the call fail with this message, whatever the callback returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_call_fail(call: *mut myrmex_call, message: *const c_char) -> myrmex_status {
    boundary(|| {
        let object = handles::get(call)?;
        let readable = (!message.is_null()).then(|| CStr::from_ptr(message).to_string_lossy());
        *object.failure.lock() = Some(readable.as_deref().unwrap_or(REFUSED).into());
        string(message, "message").map(drop)
    })
}

/// Runs the code of `#script (language) code #end.`, which starts on that line of that file. It may give functions to
/// myrmex_call_define_function(), and returns true. Returning false makes the call that adds the text fail with
/// MYRMEX_ERROR_FUNCTION, and then nothing is added or defined.
///
/// Scripts run in order within that call, once all of the text has been found correct. The program is busy meanwhile.
pub type myrmex_script_callback = Option<
    unsafe extern "C" fn(
        call: *mut myrmex_call,
        language: *const c_char,
        code: *const c_char,
        file: *const c_char,
        line: u32,
        user: *mut c_void,
    ) -> bool,
>;

/// Sets the handler for scripts in a language, or with a null language for all that have none of their own. A null
/// callback removes it. A script without a handler gives MYRMEX_ERROR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_on_script(
    program: *mut myrmex_program,
    language: *const c_char,
    callback: myrmex_script_callback,
    user: *mut c_void,
) -> myrmex_status {
    let user = User(user);
    changing(program, |program| {
        let language = optional_string(language, "language")?;
        match callback {
            Some(_) => program.on_script(language, move |script| run_script(script, callback, user)),
            None => program.clear_on_script(language),
        }
        Ok(())
    })
}

unsafe fn run_script(script: &mut Script, callback: myrmex_script_callback, user: User) -> Result<(), FunctionError> {
    let [language, code, file] = [script.language, script.code, &script.place.file].map(c_string);
    let call = myrmex_call { definitions: Some(Mutex::default()), ..myrmex_call::default() };
    let answer = call.answered(|handle| {
        callback.is_some_and(|callback| {
            callback(handle, language.as_ptr(), code.as_ptr(), file.as_ptr(), script.place.line, user.get())
        })
    })?;
    for (name, function) in answer.definitions.iter().flat_map(|definitions| std::mem::take(&mut *definitions.lock())) {
        script.define_function(name.as_deref(), move |call| function.call(call))?;
    }
    Ok(())
}

/// For the call of a script: does as myrmex_program_define_function() does, once all scripts of the text have succeeded.
/// If one fails, `release` is called then. `callback` cannot be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_call_define_function(
    call: *mut myrmex_call,
    name: *const c_char,
    callback: myrmex_function_callback,
    release: myrmex_release_callback,
    user: *mut c_void,
) -> myrmex_status {
    boundary(|| {
        let (object, name) = (handles::get(call)?, checked_name(optional_string(name, "name")?)?);
        let Some(definitions) = &object.definitions else {
            return Err(Error::new(ErrorKind::State, "only a script can define functions through its call").into());
        };
        callback.ok_or_else(|| null("callback"))?;
        let function = HostFunction { callback, release: release.into(), user: User(user) };
        definitions.lock().push((name.map(String::from), function));
        Ok(())
    })
}

fn cause_of(refusal: &Failure) -> &str {
    refusal.error.diagnostics().first().map_or(REFUSED, |diagnostic| &diagnostic.message)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Node;

    unsafe extern "C" fn careless(
        call: *mut myrmex_call,
        _: *const c_char,
        _: *const myrmex_node,
        _: usize,
        count: usize,
        _: *mut c_void,
    ) -> bool {
        let status = match count {
            0 => myrmex_call_add_results(call, &Node::function("Upper", 0).into(), 1),
            _ => myrmex_call_fail(call, c"no caf\xe9".as_ptr()),
        };
        status != myrmex_status::MYRMEX_OK
    }

    #[test]
    fn a_refused_answer_fails_the_call_with_its_cause() {
        let function =
            HostFunction { callback: Some(careless), release: OnceLock::new(), user: User(std::ptr::null_mut()) };
        for (arguments, cause) in [(&[][..], "the name \"Upper\""), (&[Node::Integer(1)], "no caf\u{fffd}")] {
            // SAFETY: the callback takes no pointer of its own.
            let failure = unsafe { function.call(&Call { name: "f", arguments, argument_count: arguments.len() }) };
            assert!(failure.unwrap_err().to_string().contains(cause), "{cause}");
        }
    }
}

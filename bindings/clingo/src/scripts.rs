//! The interpreters of `#script`, which the client registers for the whole process.

use std::cell::Cell;
use std::ffi::{CStr, c_char};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use myrmex::{Program, Script};
use parking_lot::RwLock;

use crate::control::{Collect, Control, collect};
use crate::error::{Error, Result, called, guard};
use crate::location::Location;
use crate::pointers::{Data, Text, c_string};
use crate::strings::Name;
use crate::symbol::Symbol;

type Call = extern "C" fn(&Location, *const c_char, *const Symbol, usize, Collect, &mut Vec<Symbol>, Data) -> bool;

/// A `clingo_script_t` without its last member, the version.
#[derive(Clone, Copy)]
#[repr(C)]
struct Callbacks {
    execute: Option<extern "C" fn(&Location, code: *const c_char, Data) -> bool>,
    call: Option<Call>,
    callable: Option<extern "C" fn(name: *const c_char, result: &mut bool, Data) -> bool>,
    main: Option<extern "C" fn(&Control, Data) -> bool>,
    free: Option<extern "C" fn(Data)>,
}

#[repr(C)]
struct Description<'a>(Callbacks, Text<'a>);

struct Interpreter {
    language: Name,
    version: Option<Name>,
    callbacks: Callbacks,
    data: Data,
    /// It is asked for functions only after it has run a script.
    has_run: AtomicBool,
}

static INTERPRETERS: RwLock<Vec<&Interpreter>> = RwLock::new(Vec::new());

thread_local! {
    /// What a script has failed with, on its way through myrmex.
    static FAILURE: Cell<Option<Error>> = const { Cell::new(None) };
}

/// The lock is free while the client runs, which may register another.
fn interpreters() -> impl Iterator<Item = &'static Interpreter> {
    (0..).map_while(|index| INTERPRETERS.read().get(index).copied())
}

pub fn install(program: &mut Program) {
    program.on_script(None, |script| {
        execute(script).inspect_err(|error| FAILURE.set(Some(error.clone()))).map_err(Into::into)
    });
}

/// The error of the script that has just made reading fail, if one has.
pub fn take_failure() -> Option<Error> {
    FAILURE.take()
}

fn execute(script: &Script) -> Result<()> {
    let (place, (line, column), language) = (&script.place, script.end, Name::new(script.language));
    let location = Location { end_line: line as usize, end_column: column as usize, ..place.into() };
    let mut fitting = interpreters().filter(|interpreter| interpreter.language == language).peekable();
    if fitting.peek().is_none() {
        let end = match (line == place.line, column == place.column) {
            (true, true) => String::new(),
            (true, false) => format!("-{column}"),
            (false, _) => format!("-{line}:{column}"),
        };
        return Err(Error::runtime(format!("{place}{end}: error: {} support not available\n", script.language)));
    }
    fitting.try_for_each(|Interpreter { callbacks, data, has_run, .. }| {
        has_run.store(true, Ordering::Relaxed);
        called(callbacks.execute.is_none_or(|execute| execute(&location, c_string(script.code).as_ptr(), *data)))
    })
}

fn owner_of(function: &CStr) -> Result<Option<&'static Interpreter>> {
    for interpreter in interpreters().filter(|interpreter| interpreter.has_run.load(Ordering::Relaxed)) {
        let (callable, mut has_it) = (interpreter.callbacks.callable, false);
        called(callable.is_none_or(|callable| callable(function.as_ptr(), &mut has_it, interpreter.data)))?;
        if has_it {
            return Ok(Some(interpreter));
        }
    }
    Ok(None)
}

/// The values of `@name`, if a script defines it.
pub fn call(location: &Location, name: &str, arguments: &[Symbol]) -> Result<Option<Vec<Symbol>>> {
    let (name, mut values) = (c_string(name), Vec::new());
    let Some(&Interpreter { callbacks: Callbacks { call: Some(call), .. }, data, .. }) = owner_of(&name)? else {
        return Ok(None);
    };
    called(call(location, name.as_ptr(), arguments.as_ptr(), arguments.len(), collect, &mut values, data))?;
    Ok(Some(values))
}

/// Runs the `main` of a script, and says whether there is one.
pub fn run_main(control: &Control) -> Result<bool> {
    let Some(owner) = owner_of(c"main")? else { return Ok(false) };
    called(owner.callbacks.main.is_none_or(|main| main(control, owner.data))).map(|()| true)
}

extern "C" fn free_all() {
    for interpreter in std::mem::take(&mut *INTERPRETERS.write()) {
        interpreter.callbacks.free.inspect(|free| free(interpreter.data));
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_register_script(
    language: Text,
    &Description(callbacks, version): &Description,
    data: Data,
) -> bool {
    static FREES_AT_EXIT: Once = Once::new();
    guard(|| {
        let (language, version) = (Name::of_c_str(language.c_str()?), version.c_str().ok().map(Name::of_c_str));
        let interpreter = Interpreter { language, version, callbacks, data, has_run: false.into() };
        INTERPRETERS.write().push(Box::leak(Box::new(interpreter)));
        // SAFETY: it only notes a function.
        FREES_AT_EXIT.call_once(|| _ = unsafe { libc::atexit(free_all) });
        Ok(())
    })
}

pub fn are_registered() -> bool {
    interpreters().next().is_some()
}

pub fn version(language: &str) -> Option<Name> {
    interpreters().find(|interpreter| interpreter.language.bytes() == language.as_bytes())?.version
}

/// For the name `myrmex` it gives myrmex's version, by which a client can tell this library from clingo's.
#[unsafe(no_mangle)]
extern "C" fn clingo_script_version(language: Text) -> *const c_char {
    let find = |language| if language == "myrmex" { Some(Name::new(myrmex::VERSION)) } else { version(language) };
    language.get().ok().and_then(find).map_or(std::ptr::null(), Name::as_ptr)
}

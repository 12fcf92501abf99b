//! The functions of a control, but for solving and for those of its parts.

use std::ffi::c_void;

use myrmex::{ExternalValue, Program};

use super::Control;
use super::ground::GroundCallback;
use crate::configuration::Configuration;
use crate::error::{Error, Result, answer, guard};
use crate::logger::{Logger, LoggerCallback};
use crate::pointers::{Array, Data, Length, Out, Text};
use crate::statement::{Statement, external_value};
use crate::strings::Name;
use crate::symbol::Symbol;

#[repr(C)]
struct Part<'a> {
    name: Text<'a>,
    arguments: Array<'a, Symbol>,
    size: Length,
}

fn texts<'a>(texts: &[Text<'a>]) -> Result<Vec<&'a str>> {
    texts.iter().map(|text| text.get()).collect()
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_new(
    arguments: Array<Text>,
    size: Length,
    logger: LoggerCallback,
    data: Data,
    limit: u32,
    control: Out<Box<Control>>,
) -> bool {
    answer(control, || {
        let configuration = Configuration::from_arguments(&texts(arguments.get(size))?).map_err(Error::runtime)?;
        Control::new(configuration, Logger::new(logger, data, limit))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_free(control: *mut Control) {
    // SAFETY: it is null or from `clingo_control_new`. A search that still borrows it ends before it is owned again.
    unsafe {
        if let Some(shared) = control.as_ref() {
            shared.stop_search();
            drop(Box::from_raw(control));
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_load(control: &Control, path: Text) -> bool {
    guard(|| control.load(path.get()?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_load_aspif(control: &Control, paths: Array<Text>, size: Length) -> bool {
    guard(|| control.load_aspif(&texts(paths.get(size))?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_add(
    control: &Control,
    part: Text,
    parameters: Array<Text>,
    size: Length,
    text: Text,
) -> bool {
    guard(|| {
        let (part, parameters, text) = (part.get()?, texts(parameters.get(size))?, text.c_str()?.to_bytes());
        if super::is_aspif(text) {
            return control.add_aspif("<block>", text);
        }
        control.read(|program: &mut Program| program.add_text_to_part("<block>", part, &parameters, text))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_ground(
    control: &Control,
    parts: Array<Part>,
    size: Length,
    callback: Option<GroundCallback>,
    data: Data,
) -> bool {
    guard(|| {
        let term = |it: &Part| Ok(Symbol::function(Name::of_c_str(it.name.c_str()?), it.arguments.get(it.size), true));
        let parts = parts.get(size).iter().map(term).collect::<Result<Vec<_>>>()?;
        control.ground(&parts, callback.map(|callback| (callback, data)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_cleanup(control: &Control) -> bool {
    guard(|| control.clean_up())
}

pub fn set_external(control: &Control, literal: i32, value: ExternalValue) -> Result<()> {
    control.begin_step()?;
    let value = match value {
        ExternalValue::True if literal < 0 => ExternalValue::False,
        ExternalValue::False if literal < 0 => ExternalValue::True,
        value => value,
    };
    // Python passes 0 for a symbol that is no atom.
    if literal == 0 { Ok(()) } else { control.apply(Statement::External { atom: literal.saturating_abs(), value }) }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_assign_external(control: &Control, literal: i32, value: i32) -> bool {
    guard(|| set_external(control, literal, external_value(value)?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_release_external(control: &Control, literal: i32) -> bool {
    guard(|| set_external(control, literal, ExternalValue::Release))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_remove_minimize(control: &Control) -> bool {
    guard(|| {
        control.begin_step()?;
        let solver = &mut *control.idle_solver()?;
        control.change(|grounder| grounder.remove_minimize(solver))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_update_project(control: &Control, atoms: Array<i32>, size: Length, appends: bool) -> bool {
    guard(|| {
        let atoms: Vec<i32> = atoms.get(size).iter().copied().filter(|&atom| atom != 0).collect();
        control.change(|grounder| grounder.project(&[], appends))?;
        control.apply(Statement::Project(&atoms))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_is_conflicting(control: &Control) -> bool {
    control.grounder().is_ok_and(|grounder| grounder.is_conflicting())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_interrupt(control: &Control) {
    control.interruption.request();
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_clasp_facade(_: &Control, facade: Out<*mut c_void>) -> bool {
    answer(facade, || Err(Error::runtime("this library solves with myrmex, so there is no object of clasp's to give")))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_set_enable_enumeration_assumption(control: &Control, enable: bool) -> bool {
    control.has_enumeration_assumption.set(enable);
    true
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_get_enable_enumeration_assumption(control: &Control) -> bool {
    control.has_enumeration_assumption.get()
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_set_enable_cleanup(control: &Control, enable: bool) -> bool {
    control.cleans_up.set(enable);
    true
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_get_enable_cleanup(control: &Control) -> bool {
    control.cleans_up.get()
}

/// A constant without a definition stands for itself.
#[unsafe(no_mangle)]
extern "C" fn clingo_control_get_const(control: &Control, name: Text, symbol: Out<Symbol>) -> bool {
    answer(symbol, || {
        let name = name.get()?;
        Ok(control.constant(name)?.unwrap_or_else(|| Symbol::function(Name::new(name), &[], true)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_has_const(control: &Control, name: Text, exists: Out<bool>) -> bool {
    answer(exists, || Ok(control.constant(name.get()?)?.is_some()))
}

//! The functions that walk, read and set the configuration.

use std::ffi::{c_char, c_uint};

use parking_lot::Mutex;

use super::Configuration;
use super::tree::Entry;
use crate::control::Control;
use crate::error::{Error, Result, answer, guard};
use crate::pointers::{Buffer, Length, Out, Text};

type Handle = Mutex<Configuration>;

const VALUE: c_uint = 1;
const ARRAY: c_uint = 2;
const MAP: c_uint = 4;

fn invalid_key() -> Error {
    Error::runtime("invalid key")
}

fn entry(key: u32) -> Result<Entry> {
    Entry::from_number(key).ok_or_else(invalid_key)
}

fn value(configuration: &Handle, key: u32) -> Result<String> {
    let entry = Some(entry(key)?).filter(|entry| entry.key.is_some());
    let entry = entry.ok_or_else(|| Error::runtime("could not get option value"))?;
    Ok(configuration.lock().get(entry).unwrap_or_default().into())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_configuration<'a>(control: &'a Control, configuration: Out<&'a Handle>) -> bool {
    answer(configuration, || Ok(&control.configuration))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_root(_: &Handle, key: Out<u32>) -> bool {
    answer(key, || Ok(Entry::ROOT.number()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_type(_: &Handle, key: u32, types: Out<c_uint>) -> bool {
    answer(types, || {
        let entry = entry(key)?;
        Ok(if entry.is_array() { ARRAY | MAP } else { entry.key.map_or(MAP, |_| VALUE) })
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_description(_: &Handle, key: u32, description: Out<*const c_char>) -> bool {
    answer(description, || Ok(entry(key)?.description().as_ptr()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_array_size(configuration: &Handle, key: u32, size: Out<usize>) -> bool {
    answer(size, || {
        let array = Some(entry(key)?).filter(|entry| entry.is_array()).ok_or_else(|| Error::runtime("not an array"))?;
        Ok(configuration.lock().solver_count(array))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_array_at(_: &Handle, key: u32, index: usize, element: Out<u32>) -> bool {
    answer(element, || entry(key)?.element(index).map(Entry::number).ok_or_else(invalid_key))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_map_size(_: &Handle, key: u32, size: Out<usize>) -> bool {
    answer(size, || Ok(entry(key)?.children().count()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_map_has_subkey(_: &Handle, key: u32, path: Text, has: Out<bool>) -> bool {
    answer(has, || Ok(entry(key)?.find(path.get()?).is_some()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_map_subkey_name(
    _: &Handle,
    key: u32,
    index: usize,
    name: Out<*const c_char>,
) -> bool {
    answer(name, || entry(key)?.children().nth(index).map(|child| child.0.as_ptr()).ok_or_else(invalid_key))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_map_at(_: &Handle, key: u32, path: Text, child: Out<u32>) -> bool {
    answer(child, || entry(key)?.find(path.get()?).map(Entry::number).ok_or_else(invalid_key))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_value_is_assigned(configuration: &Handle, key: u32, assigned: Out<bool>) -> bool {
    answer(assigned, || Ok(!value(configuration, key)?.is_empty()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_value_get_size(configuration: &Handle, key: u32, size: Out<usize>) -> bool {
    answer(size, || Ok(value(configuration, key)?.len() + 1))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_value_get(configuration: &Handle, key: u32, text: Buffer<u8>, size: Length) -> bool {
    guard(|| text.fill_text(size, value(configuration, key)?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_configuration_value_set(configuration: &Handle, key: u32, text: Text) -> bool {
    guard(|| {
        let is_valid = configuration.lock().set(entry(key)?, text.get()?).map_err(Error::runtime)?;
        is_valid.then_some(()).ok_or_else(|| Error::runtime("could not set option value"))
    })
}

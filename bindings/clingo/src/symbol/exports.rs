//! The functions that make and read symbols.

use std::ffi::c_char;

use myrmex::{ErrorKind, OwnedTerm};

use super::{Symbol, Value};
use crate::error::{Error, Result, answer, guard};
use crate::logger::{self, LoggerCallback};
use crate::pointers::{Array, Buffer, Data, Length, Out, Text};
use crate::strings::Name;

/// clingo's word for a question that does not fit the symbol's type.
fn unexpected() -> Error {
    Error::runtime("unexpected")
}

fn function(symbol: Symbol) -> Result<(Name, &'static [Symbol], bool)> {
    let Value::Function { name, arguments, positive } = symbol.value() else { return Err(unexpected()) };
    Ok((name, arguments, positive))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_create_number(number: i32, symbol: Out<Symbol>) {
    symbol.set(Symbol::number(number));
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_create_supremum(symbol: Out<Symbol>) {
    symbol.set(Symbol::SUPREMUM);
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_create_infimum(symbol: Out<Symbol>) {
    symbol.set(Symbol::INFIMUM);
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_create_string(text: Text, symbol: Out<Symbol>) -> bool {
    answer(symbol, || Ok(Symbol::string(Name::of_c_str(text.c_str()?))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_create_id(name: Text, positive: bool, symbol: Out<Symbol>) -> bool {
    answer(symbol, || Ok(Symbol::function(Name::of_c_str(name.c_str()?), &[], positive)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_create_function(
    name: Text,
    arguments: Array<Symbol>,
    size: Length,
    positive: bool,
    symbol: Out<Symbol>,
) -> bool {
    answer(symbol, || Ok(Symbol::function(Name::of_c_str(name.c_str()?), arguments.get(size), positive)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_number(symbol: Symbol, number: Out<i32>) -> bool {
    answer(number, || if let Value::Number(number) = symbol.value() { Ok(number) } else { Err(unexpected()) })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_name(symbol: Symbol, name: Out<*const c_char>) -> bool {
    answer(name, || Ok(function(symbol)?.0.as_ptr()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_string(symbol: Symbol, text: Out<*const c_char>) -> bool {
    answer(text, || if let Value::String(text) = symbol.value() { Ok(text.as_ptr()) } else { Err(unexpected()) })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_is_positive(symbol: Symbol, positive: Out<bool>) -> bool {
    answer(positive, || Ok(function(symbol)?.2))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_is_negative(symbol: Symbol, negative: Out<bool>) -> bool {
    answer(negative, || Ok(!function(symbol)?.2))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_arguments(symbol: Symbol, arguments: Out<*const Symbol>, size: Out<usize>) -> bool {
    guard(|| arguments.lend(size, function(symbol)?.1))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_type(symbol: Symbol) -> i32 {
    match symbol.value() {
        Value::Infimum => 0,
        Value::Number(_) => 1,
        Value::String(_) => 4,
        Value::Function { .. } => 5,
        Value::Supremum => 7,
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_to_string_size(symbol: Symbol, size: Out<usize>) -> bool {
    answer(size, || Ok(symbol.to_bytes().len() + 1))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_to_string(symbol: Symbol, text: Buffer<u8>, size: Length) -> bool {
    guard(|| text.fill_text(size, symbol.to_bytes()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_is_equal_to(one: Symbol, other: Symbol) -> bool {
    one == other
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_is_less_than(one: Symbol, other: Symbol) -> bool {
    one < other
}

#[unsafe(no_mangle)]
extern "C" fn clingo_symbol_hash(symbol: Symbol) -> usize {
    symbol.stable_hash() as usize
}

/// As in clingo, the cause of a failure is in the error, and the logger hears nothing.
#[unsafe(no_mangle)]
extern "C" fn clingo_parse_term(text: Text, _: LoggerCallback, _: Data, _limit: u32, symbol: Out<Symbol>) -> bool {
    answer(symbol, || {
        let term = text.get()?.parse::<OwnedTerm>().map_err(|error| match error.kind() {
            ErrorKind::Semantic if error.diagnostics()[0].code == "undefined-operation" => {
                Error::runtime("parsing failed")
            }
            kind => Error::runtime(logger::message(&error.diagnostics()[0], kind).replacen("<term>", "<string>", 1)),
        })?;
        Symbol::from_nodes(&mut term.nodes())
    })
}

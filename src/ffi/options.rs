//! The table of options, and the values that a host has read back.

use std::ffi::c_char;

use once_cell::sync::Lazy;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::arguments::{Kept, Out};
use super::boundary::{Failure, boundary};
use super::status::myrmex_status;
use crate::{OptionInfo, option_table};

/// What myrmex_solver_set() takes under one key.
#[repr(C)]
pub struct myrmex_option {
    /// The size of this struct in the linked library. Later versions add fields at its end.
    pub size: usize,
    pub key: *const c_char,
    /// "boolean", "integer", "number", "choice" or "text".
    pub value_type: *const c_char,
    /// "low..high", or words with "|" between them.
    pub range: *const c_char,
    pub default_value: *const c_char,
    pub help: *const c_char,
}

/// Constant once it is made.
static TABLE: Lazy<Kept<Vec<myrmex_option>>> = Lazy::new(|| {
    Kept::new(|strings| {
        let describe = |option: OptionInfo| myrmex_option {
            size: size_of::<myrmex_option>(),
            key: strings.keep(option.key),
            value_type: strings.keep(option.value_type),
            range: strings.keep(option.range),
            default_value: strings.keep(option.default),
            help: strings.keep(option.help),
        };
        option_table().into_iter().map(describe).collect()
    })
});

/// For each key, the value that the host was last given.
#[derive(Default)]
pub(super) struct ValuesRead(Mutex<FxHashMap<String, Kept<(String, *const c_char)>>>);

impl ValuesRead {
    /// The text stays where it is for as long as the key has this value.
    pub fn keep(&self, key: &str, value: String) -> *const c_char {
        let mut values = self.0.lock();
        if values.get(key).is_none_or(|kept| kept.value.0 != value) {
            values.insert(key.into(), Kept::new(|strings| (value.clone(), strings.keep(value))));
        }
        values[key].value.1
    }
}

/// How many options a solver has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_option_count(count: *mut usize) -> myrmex_status {
    boundary(|| Out::new(count, "count")?.set(option_table().len()))
}

/// One of them, counted from 0. It is valid for as long as the library is loaded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_option_at(index: usize, option: *mut *const myrmex_option) -> myrmex_status {
    boundary(|| {
        let missing = || Failure::argument(format!("there are {} options, and none at {index}", TABLE.value.len()));
        Out::new(option, "option")?.set(TABLE.value.get(index).ok_or_else(missing)?)
    })
}

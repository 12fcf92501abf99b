//! Turns the host's pointers and enumerators into checked Rust values, and keeps text alive for the host.

use std::ffi::{CStr, CString, c_char, c_void};
use std::mem::MaybeUninit;

use super::boundary::{Failure, Fallible};
use super::program_statements::myrmex_literal;
use crate::Literal;

/// A place for a result. It is checked before the work, so that no result is lost, and written after it.
pub(super) struct Out<T>(*mut T);

impl<T> Out<T> {
    pub unsafe fn new(place: *mut T, name: &str) -> Fallible<Self> {
        if place.is_null() { Err(null(name)) } else { Ok(Self(place)) }
    }

    pub fn set(self, value: T) -> Fallible {
        // SAFETY: `new` was promised a pointer that may be written.
        unsafe { self.0.write_unaligned(value) };
        Ok(())
    }
}

/// The places for an array's start and its length.
pub(super) struct OutArray<T>(Out<*const T>, Out<usize>);

impl<T> OutArray<T> {
    pub unsafe fn new(items: *mut *const T, name: &str, count: *mut usize) -> Fallible<Self> {
        Ok(Self(Out::new(items, name)?, Out::new(count, "count")?))
    }

    pub fn set(self, items: &[T]) -> Fallible {
        self.0.set(start_of(items))?;
        self.1.set(items.len())
    }
}

/// An empty slice starts at a made-up address, which a host should not see.
pub(super) fn start_of<T>(items: &[T]) -> *const T {
    if items.is_empty() { std::ptr::null() } else { items.as_ptr() }
}

pub(super) fn null(name: &str) -> Failure {
    Failure::argument(format!("the argument `{name}` is null"))
}

pub(super) unsafe fn array<'a, T>(items: *const T, count: usize, name: &str) -> Fallible<&'a [T]> {
    match count {
        0 => Ok(&[]),
        _ if items.is_null() => Err(null(name)),
        _ if !items.is_aligned() => Err(Failure::argument(format!("the array `{name}` is not aligned"))),
        _ if count > isize::MAX as usize / size_of::<T>() => {
            Err(Failure::argument(format!("the array `{name}` cannot have {count} items")))
        }
        _ => Ok(std::slice::from_raw_parts(items, count)),
    }
}

pub(super) unsafe fn bytes<'a>(start: *const c_char, length: usize, name: &str) -> Fallible<&'a [u8]> {
    array(start.cast(), length, name)
}

pub(super) unsafe fn literals<'a>(items: *const myrmex_literal, count: usize, name: &str) -> Fallible<&'a [Literal]> {
    array(items.cast(), count, name)
}

pub(super) unsafe fn string<'a>(text: *const c_char, name: &str) -> Fallible<&'a str> {
    if text.is_null() {
        return Err(null(name));
    }
    utf8(CStr::from_ptr(text).to_bytes(), name)
}

pub(super) unsafe fn optional_string<'a>(text: *const c_char, name: &str) -> Fallible<Option<&'a str>> {
    (!text.is_null()).then(|| string(text, name)).transpose()
}

/// A host that fills raw memory may write any byte for true.
pub(super) unsafe fn truth(value: &MaybeUninit<bool>) -> bool {
    value.as_ptr().cast::<u8>().read() != 0
}

pub(super) fn utf8<'a>(bytes: &'a [u8], name: &str) -> Fallible<&'a str> {
    str::from_utf8(bytes).map_err(|cause| Failure::argument(format!("`{name}` is not UTF-8: {cause}")))
}

/// What an enumerator of the host means. C lets any integer through, so it comes as `MaybeUninit` and is compared as
/// a number. Every enum of the API has the size of an `int`.
pub(super) unsafe fn meaning<E, T: Copy>(value: &MaybeUninit<E>, name: &str, meanings: &[(E, T)]) -> Fallible<T> {
    const { assert!(size_of::<E>() == size_of::<i32>()) };
    let number = |value: *const E| value.cast::<i32>().read();
    let known = meanings.iter().find(|meaning| number(&meaning.0) == number(value.as_ptr()));
    let unknown = || Failure::argument(format!("{} is not a value that `{name}` takes", number(value.as_ptr())));
    known.map(|meaning| meaning.1).ok_or_else(unknown)
}

/// Text for the host. A NUL inside it, which would cut it short, becomes U+FFFD.
pub(super) fn c_string(text: impl Into<String>) -> CString {
    let text = text.into();
    CString::new(if text.contains('\0') { text.replace('\0', "\u{fffd}") } else { text }).unwrap_or_default()
}

/// A value for the host, with the strings that it points to.
pub(super) struct Kept<T> {
    pub value: T,
    strings: Strings,
}

// SAFETY: the pointers in `value` lead to constants or to the strings beside it, and nothing writes through them.
unsafe impl<T> Send for Kept<T> {}
unsafe impl<T> Sync for Kept<T> {}

impl<T> Kept<T> {
    pub fn new(make: impl FnOnce(&mut Strings) -> T) -> Self {
        let mut strings = Strings::default();
        Self { value: make(&mut strings), strings }
    }

    pub fn string_bytes(&self) -> usize {
        self.strings.0.iter().map(|bytes| size_of_val(bytes) + bytes.len()).sum()
    }
}

#[derive(Default)]
pub(super) struct Strings(Vec<Vec<u8>>, Vec<Vec<*const c_char>>);

impl Strings {
    pub fn keep(&mut self, text: impl Into<String>) -> *const c_char {
        self.keep_bytes(c_string(text).into_bytes_with_nul())
    }

    pub fn keep_each<'a>(&mut self, texts: impl Iterator<Item = &'a String>) -> *const *const c_char {
        let texts: Vec<_> = texts.map(|text| self.keep(text)).collect();
        let start = start_of(&texts);
        self.1.push(texts);
        start
    }

    pub fn keep_bytes(&mut self, bytes: Vec<u8>) -> *const c_char {
        let start = bytes.as_ptr().cast();
        self.0.push(bytes);
        start
    }
}

/// The pointer that the host wants back in its callback.
#[derive(Clone, Copy)]
pub(super) struct User(pub *mut c_void);

// SAFETY: the library only hands it back, on the thread that called in.
unsafe impl Send for User {}
unsafe impl Sync for User {}

impl User {
    /// A closure that calls this captures the whole struct, and not just its pointer.
    pub fn get(self) -> *mut c_void {
        self.0
    }
}

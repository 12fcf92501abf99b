//! The pointers that clients pass. Only C makes values of these types, and the header says what they must point to.

use std::ffi::{CStr, CString, c_char, c_void};
use std::marker::PhantomData;

use crate::error::{Error, Result};

/// Where a result goes. With null, it goes nowhere.
#[repr(transparent)]
pub struct Out<T>(*mut T);

impl<T> Out<T> {
    #[inline]
    pub fn set(self, value: T) {
        if !self.0.is_null() {
            // SAFETY: the client has room for one value there.
            unsafe { self.0.write(value) }
        }
    }
}

impl<T> Out<*const T> {
    /// Points the client to values that outlive the call. It ends a function, and so has its type of result.
    pub fn lend(self, length: Out<usize>, values: &[T]) -> Result<()> {
        self.set(values.as_ptr());
        length.set(values.len());
        Ok(())
    }
}

/// The client's array, whose length is the next argument.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Array<'a, T>(*const T, PhantomData<&'a T>);

impl<'a, T> Array<'a, T> {
    #[inline]
    pub fn get(self, length: Length) -> &'a [T] {
        // SAFETY: the client has so many values there.
        if self.0.is_null() { &[] } else { unsafe { std::slice::from_raw_parts(self.0, length.0) } }
    }
}

/// The length of the array or buffer before it.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Length(usize);

/// The client's room for results, whose length is the next argument.
#[repr(transparent)]
pub struct Buffer<T>(*mut T);

impl<T: Copy> Buffer<T> {
    pub fn fill(self, length: Length, values: &[T]) -> Result<()> {
        if length.0 < values.len() || self.0.is_null() && !values.is_empty() {
            return Err(Error::logic("not enough space"));
        }
        if !values.is_empty() {
            // SAFETY: the client has room for at least so many.
            unsafe { self.0.copy_from_nonoverlapping(values.as_ptr(), values.len()) }
        }
        Ok(())
    }
}

impl Buffer<u8> {
    /// Writes a text with the zero that ends it.
    pub fn fill_text(self, length: Length, text: impl Into<Vec<u8>>) -> Result<()> {
        let mut bytes = text.into();
        bytes.push(0);
        self.fill(length, &bytes)
    }
}

/// A string that ends with a zero.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text<'a>(*const c_char, PhantomData<&'a CStr>);

impl<'a> Text<'a> {
    pub fn c_str(self) -> Result<&'a CStr> {
        // SAFETY: it is null or a string.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) }).ok_or_else(|| Error::logic("a string is null"))
    }

    pub fn get(self) -> Result<&'a str> {
        utf8(self.c_str()?)
    }
}

pub fn utf8(text: &CStr) -> Result<&str> {
    text.to_str().map_err(|_| Error::runtime(format!("this text is not UTF-8: {text:?}")))
}

/// The text up to its first zero, which is all that C would read.
pub fn c_string(text: &str) -> CString {
    CString::new(text.split('\0').next().unwrap_or_default()).unwrap_or_default()
}

/// What the client wants passed to its callbacks.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Data(pub *mut c_void);

// SAFETY: it is only handed back, and clingo too calls back on any thread.
unsafe impl Send for Data {}
// SAFETY: likewise.
unsafe impl Sync for Data {}

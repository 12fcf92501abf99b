//! Strings that live as long as the process. Equal ones have the same address.

use std::ffi::{CStr, c_char};
use std::hash::BuildHasher;

use hashbrown::HashTable;
use parking_lot::Mutex;
use rustc_hash::FxBuildHasher;

use crate::error::{Result, answer};
use crate::pointers::{Out, Text, c_string, utf8};

struct Entry {
    text: &'static CStr,
    /// It does not depend on addresses, so that a client's sets of symbols have the same order in every run.
    hash: u64,
}

#[derive(Clone, Copy)]
pub struct Name(&'static Entry);

static TABLE: Mutex<HashTable<Name>> = Mutex::new(HashTable::new());

impl Name {
    pub fn new(text: &str) -> Self {
        let text = text.split('\0').next().unwrap_or_default();
        Self::intern(text.as_bytes(), || c_string(text).into())
    }

    pub fn of_c_str(text: &CStr) -> Self {
        Self::intern(text.to_bytes(), || text.into())
    }

    fn intern(bytes: &[u8], copy: impl FnOnce() -> Box<CStr>) -> Self {
        let hash = FxBuildHasher.hash_one(bytes);
        let make = || Self(Box::leak(Box::new(Entry { text: Box::leak(copy()), hash })));
        *TABLE.lock().entry(hash, |name| name.bytes() == bytes, |name| name.0.hash).or_insert_with(make).get()
    }

    pub fn bytes(self) -> &'static [u8] {
        self.0.text.to_bytes()
    }

    pub fn text(self) -> Result<&'static str> {
        utf8(self.0.text)
    }

    pub fn as_ptr(self) -> *const c_char {
        self.0.text.as_ptr()
    }

    pub fn hash(self) -> u64 {
        self.0.hash
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

#[unsafe(no_mangle)]
extern "C" fn clingo_add_string(text: Text, result: Out<*const c_char>) -> bool {
    answer(result, || Ok(Name::of_c_str(text.c_str()?).as_ptr()))
}

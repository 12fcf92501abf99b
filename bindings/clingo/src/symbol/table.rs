//! The one table of the strings and functions that are symbols. Its records are never freed or changed, so reading one
//! takes no lock.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use parking_lot::Mutex;
use rustc_hash::FxBuildHasher;

use super::Symbol;
use crate::strings::Name;

/// Records and arguments are cut from blocks of so many.
const BLOCK: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    String,
    Function,
    NegatedFunction,
}

#[derive(Clone, Copy)]
#[repr(align(8))]
pub struct Record {
    pub name: Name,
    pub arguments: &'static [Symbol],
    pub hash: u32,
    pub kind: Kind,
}

struct Table {
    index: HashTable<&'static Record>,
    records: &'static mut [Record],
    arguments: &'static mut [Symbol],
}

static TABLE: Mutex<Table> = Mutex::new(Table { index: HashTable::new(), records: &mut [], arguments: &mut [] });

pub fn intern(kind: Kind, name: Name, arguments: &[Symbol]) -> &'static Record {
    let mix = |hash: u64, argument: &Symbol| FxBuildHasher.hash_one((hash, argument.stable_hash()));
    let hash = arguments.iter().fold(name.hash() ^ kind as u64, mix);
    let hash = (hash ^ hash >> 32) as u32;
    let is_it = |it: &&Record| it.hash == hash && it.kind == kind && it.name == name && it.arguments == arguments;
    let table = &mut *TABLE.lock();
    let make = || {
        let arguments = keep(&mut table.arguments, arguments);
        &keep(&mut table.records, &[Record { name, arguments, hash, kind }])[0]
    };
    table.index.entry(spread(hash), is_it, |it| spread(it.hash)).or_insert_with(make).get()
}

/// The index reads both ends of a hash.
pub fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

fn keep<T: Copy>(room: &mut &'static mut [T], values: &[T]) -> &'static [T] {
    if room.len() < values.len() {
        *room = vec![values[0]; values.len().max(BLOCK)].leak();
    }
    let kept;
    (kept, *room) = std::mem::take(room).split_at_mut(values.len());
    kept.copy_from_slice(values);
    kept
}

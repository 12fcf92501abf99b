//! A tree of figures, and the functions by which the client reads it and adds its own.

use std::ffi::{c_char, c_int};
use std::sync::Arc;

use parking_lot::Mutex;

use crate::error::{Error, Result, answer, guard};
use crate::pointers::{Out, Text};
use crate::strings::Name;

pub enum Entry {
    Value(f64),
    Array(Vec<usize>),
    Map(Vec<(Name, usize)>),
}

/// A key is a place in this list, so it stays valid.
pub struct Tree(pub Vec<Entry>);

/// A `clingo_statistics_t`.
pub struct View {
    pub tree: Arc<Mutex<Tree>>,
    pub root: usize,
}

fn other_type() -> Error {
    Error::logic("type error")
}

fn out_of_range() -> Error {
    Error::logic("the index is out of range")
}

impl Entry {
    /// By its `clingo_statistics_type_e`.
    fn new(kind: c_int) -> Result<Self> {
        match kind {
            1 => Ok(Self::Value(0.0)),
            2 => Ok(Self::Array(Vec::new())),
            3 => Ok(Self::Map(Vec::new())),
            _ => Err(other_type()),
        }
    }

    fn kind(&self) -> c_int {
        match self {
            Self::Value(_) => 1,
            Self::Array(_) => 2,
            Self::Map(_) => 3,
        }
    }
}

impl Tree {
    fn entry(&mut self, key: usize) -> Result<&mut Entry> {
        self.0.get_mut(key).ok_or_else(|| Error::logic("invalid key"))
    }

    pub fn value(&mut self, key: usize) -> Result<&mut f64> {
        if let Entry::Value(value) = self.entry(key)? { Ok(value) } else { Err(other_type()) }
    }

    pub fn array(&mut self, key: usize) -> Result<&mut Vec<usize>> {
        if let Entry::Array(elements) = self.entry(key)? { Ok(elements) } else { Err(other_type()) }
    }

    pub fn map(&mut self, key: usize) -> Result<&mut Vec<(Name, usize)>> {
        if let Entry::Map(members) = self.entry(key)? { Ok(members) } else { Err(other_type()) }
    }

    fn member(&mut self, map: usize, name: &str) -> Result<Option<usize>> {
        Ok(self.map(map)?.iter().find(|member| member.0.bytes() == name.as_bytes()).map(|member| member.1))
    }

    /// Periods stand between the steps of a path, unless a member has the whole as its name.
    fn find(&mut self, map: usize, path: &str) -> Result<Option<usize>> {
        Ok(self.member(map, path)?.or_else(|| {
            path.split('.').try_fold(map, |key, step| match self.array(key) {
                Ok(elements) => elements.get(step.parse::<usize>().ok()?).copied(),
                Err(_) => self.member(key, step).ok()?,
            })
        }))
    }

    pub fn push(&mut self, array: usize, new: Entry) -> Result<usize> {
        let key = self.0.len();
        self.array(array)?.push(key);
        self.0.push(new);
        Ok(key)
    }

    /// A member that is there already stays as it is.
    pub fn add(&mut self, map: usize, name: &str, new: Entry) -> Result<usize> {
        if let Some(key) = self.member(map, name)? {
            return if self.0[key].kind() == new.kind() { Ok(key) } else { Err(other_type()) };
        }
        let key = self.0.len();
        self.map(map)?.push((Name::new(name), key));
        self.0.push(new);
        Ok(key)
    }

    /// The values below `key`, each with its path.
    pub fn figures(&self, key: usize) -> Vec<(String, f64)> {
        let (mut figures, mut waiting) = (Vec::new(), vec![(String::new(), key)]);
        while let Some((path, key)) = waiting.pop() {
            match &self.0[key] {
                Entry::Value(value) => figures.push((path.trim_start_matches('.').to_owned(), *value)),
                Entry::Array(elements) => {
                    waiting.extend(elements.iter().enumerate().rev().map(|(at, &key)| (format!("{path}.{at}"), key)));
                }
                Entry::Map(members) => waiting.extend(
                    members
                        .iter()
                        .rev()
                        .map(|(name, key)| (format!("{path}.{}", String::from_utf8_lossy(name.bytes())), *key)),
                ),
            }
        }
        figures
    }
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_root(view: &View, key: Out<usize>) -> bool {
    answer(key, || Ok(view.root))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_type(view: &View, key: usize, kind: Out<c_int>) -> bool {
    answer(kind, || Ok(view.tree.lock().entry(key)?.kind()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_array_size(view: &View, key: usize, size: Out<usize>) -> bool {
    answer(size, || Ok(view.tree.lock().array(key)?.len()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_array_at(view: &View, key: usize, index: usize, element: Out<usize>) -> bool {
    answer(element, || view.tree.lock().array(key)?.get(index).copied().ok_or_else(out_of_range))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_array_push(view: &View, key: usize, kind: c_int, element: Out<usize>) -> bool {
    answer(element, || view.tree.lock().push(key, Entry::new(kind)?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_map_size(view: &View, key: usize, size: Out<usize>) -> bool {
    answer(size, || Ok(view.tree.lock().map(key)?.len()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_map_has_subkey(view: &View, key: usize, path: Text, has: Out<bool>) -> bool {
    answer(has, || Ok(view.tree.lock().find(key, path.get()?)?.is_some()))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_map_subkey_name(
    view: &View,
    key: usize,
    index: usize,
    name: Out<*const c_char>,
) -> bool {
    answer(name, || view.tree.lock().map(key)?.get(index).map(|member| member.0.as_ptr()).ok_or_else(out_of_range))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_map_at(view: &View, key: usize, path: Text, member: Out<usize>) -> bool {
    answer(member, || {
        let path = path.get()?;
        view.tree.lock().find(key, path)?.ok_or_else(|| Error::logic(format!("the statistics have no key '{path}'")))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_map_add_subkey(
    view: &View,
    key: usize,
    name: Text,
    kind: c_int,
    member: Out<usize>,
) -> bool {
    answer(member, || view.tree.lock().add(key, name.get()?, Entry::new(kind)?))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_value_get(view: &View, key: usize, value: Out<f64>) -> bool {
    answer(value, || view.tree.lock().value(key).copied())
}

#[unsafe(no_mangle)]
extern "C" fn clingo_statistics_value_set(view: &View, key: usize, new: f64) -> bool {
    guard(|| view.tree.lock().value(key).map(|value| *value = new))
}

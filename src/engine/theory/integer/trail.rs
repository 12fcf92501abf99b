//! The integer trail: the bounds that hold, in which order they came, and why.

use std::cell::Cell;

use super::{Bound, Id, View};
use crate::engine::sat::Lit;
use crate::runtime::bytes_of;

/// Why a bound or a literal holds. The literals in it are true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The bound's literal was assigned, or the bound is the domain's.
    Literal,
    /// For a bound: if `lit` holds, the view is at least `from + offset`.
    Edge { from: View, lit: Lit, offset: i64 },
    /// For a literal or a failure: `one + other` is at least `least`.
    Sum { one: View, other: View, least: i64 },
    /// This row of the linear constraints.
    Row(u32),
    /// The constraint explains it when asked.
    Lazy { constraint: Id, data: u32 },
    /// Stretches of the trail's own stores.
    Stored { lits: (u32, u32), bounds: (u32, u32) },
}

/// A new lower bound. An entry of [`View::ZERO`] with the value 0 only keeps the cause of a literal.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub value: i64,
    pub view: View,
    /// The entry of the view's bound before.
    pub previous: u32,
    pub cause: Cause,
}

/// The trail's lengths before it took in so many literals of the solver's trail.
#[derive(Clone, Copy)]
struct Mark {
    solver_len: u32,
    entries: u32,
    lits: u32,
    bounds: u32,
}

#[derive(Clone, Default)]
pub struct Trail {
    /// By view: its lower bound, the entry of that, and its lower bound at level 0.
    lowers: Vec<i64>,
    latest: Vec<u32>,
    root_lowers: Vec<i64>,
    /// It starts with the domains, one entry for each view.
    entries: Vec<Entry>,
    /// The entries before this one are of level 0.
    root_len: usize,
    is_at_root: bool,
    stored_lits: Vec<Lit>,
    stored_bounds: Vec<Bound>,
    marks: Vec<Mark>,
}

impl Trail {
    pub(super) fn new(lowers: Vec<i64>) -> Self {
        let latest: Vec<u32> = (0..lowers.len() as u32).collect();
        let entry = |(&value, &index)| Entry { value, view: View(index), previous: index, cause: Cause::Literal };
        let entries = lowers.iter().zip(&latest).map(entry).collect();
        Self { root_len: lowers.len(), root_lowers: lowers.clone(), lowers, latest, entries, ..Self::default() }
    }

    pub fn view_count(&self) -> usize {
        self.lowers.len()
    }

    #[inline(always)]
    pub fn lower(&self, view: View) -> i64 {
        self.lowers[view.index()]
    }

    #[inline(always)]
    pub fn upper(&self, view: View) -> i64 {
        -self.lower(-view)
    }

    #[inline(always)]
    pub fn root_lower(&self, view: View) -> i64 {
        self.root_lowers[view.index()]
    }

    /// Whether neither it nor its negation holds.
    pub fn is_open(&self, bound: Bound) -> bool {
        self.lower(bound.view) < bound.value && bound.value <= self.upper(bound.view)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn entry(&self, index: usize) -> &Entry {
        &self.entries[index]
    }

    /// The entry of the view's present bound.
    #[inline(always)]
    pub fn latest(&self, view: View) -> usize {
        self.latest[view.index()] as usize
    }

    /// The entry of the bound that the view had when the trail had `len` entries. It goes on from the `stop` of the last
    /// walk over this view, if that is on the way: an explanation would otherwise be quadratic in a bound's steps.
    #[inline(always)]
    pub fn latest_before(&self, view: View, len: usize, stop: &Cell<u32>) -> usize {
        let mut index = self.latest(view);
        if index < len {
            return index;
        }
        let stopped = stop.get() as usize;
        if (len..index).contains(&stopped) && self.entries[stopped].view == view {
            index = stopped;
        }
        while index >= len {
            stop.set(index as u32);
            index = self.entries[index].previous as usize;
        }
        index
    }

    /// The first entry that gives a bound which holds at the entry `index`, but not at level 0.
    #[inline(always)]
    pub(super) fn earliest(&self, bound: Bound, mut index: usize) -> usize {
        loop {
            let previous = self.entries[index].previous as usize;
            if self.entries[previous].value < bound.value {
                return index;
            }
            index = previous;
        }
    }

    #[inline(always)]
    pub(super) fn is_of_root(&self, index: usize) -> bool {
        index < self.root_len
    }

    /// What comes from now on rests on the first `solver_len` literals of the solver's trail.
    #[inline]
    pub(super) fn mark(&mut self, solver_len: usize, is_at_root: bool) {
        self.is_at_root = is_at_root;
        if self.marks.last().is_none_or(|mark| (mark.solver_len as usize) < solver_len) {
            self.marks.push(Mark {
                solver_len: solver_len as u32,
                entries: self.entries.len() as u32,
                lits: self.stored_lits.len() as u32,
                bounds: self.stored_bounds.len() as u32,
            });
        }
    }

    /// Returns the new entry.
    #[inline(always)]
    pub(super) fn push(&mut self, view: View, value: i64, cause: Cause) -> u32 {
        let index = u32::try_from(self.entries.len()).expect("the integer trail has fewer than 2^32 entries");
        let previous = std::mem::replace(&mut self.latest[view.index()], index);
        self.lowers[view.index()] = value;
        self.entries.push(Entry { value, view, previous, cause });
        if self.is_at_root {
            (self.root_lowers[view.index()], self.root_len) = (value, self.entries.len());
        }
        index
    }

    /// An entry that changes no bound, for the cause of a literal.
    #[inline(always)]
    pub(super) fn push_cause(&mut self, cause: Cause) -> u32 {
        self.entries.push(Entry { value: 0, view: View::ZERO, previous: self.latest[0], cause });
        self.entries.len() as u32 - 1
    }

    pub(super) fn store(&mut self, lits: &[Lit], bounds: &[Bound]) -> Cause {
        let starts = (self.stored_lits.len() as u32, self.stored_bounds.len() as u32);
        if !self.is_at_root {
            self.stored_lits.extend_from_slice(lits);
            self.stored_bounds.extend_from_slice(bounds);
        }
        let ends = (self.stored_lits.len() as u32, self.stored_bounds.len() as u32);
        Cause::Stored { lits: (starts.0, ends.0), bounds: (starts.1, ends.1) }
    }

    pub(super) fn stored(&self, lits: (u32, u32), bounds: (u32, u32)) -> (&[Lit], &[Bound]) {
        (&self.stored_lits[lits.0 as usize..lits.1 as usize], &self.stored_bounds[bounds.0 as usize..bounds.1 as usize])
    }

    /// Takes back all that rests on more than `solver_len` literals.
    pub(super) fn undo(&mut self, solver_len: usize) {
        let popped = std::iter::from_fn(|| self.marks.pop_if(|mark| mark.solver_len as usize > solver_len));
        let Some(mark) = popped.last() else { return };
        let len = mark.entries as usize;
        for index in (len..self.entries.len()).rev() {
            let Entry { view, previous, .. } = self.entries[index];
            self.latest[view.index()] = previous;
            self.lowers[view.index()] = self.entries[previous as usize].value;
            // Leaving a scope takes back a part of level 0.
            if index < self.root_len {
                self.root_lowers[view.index()] = self.lowers[view.index()];
            }
        }
        self.root_len = self.root_len.min(len);
        self.entries.truncate(len);
        self.stored_lits.truncate(mark.lits as usize);
        self.stored_bounds.truncate(mark.bounds as usize);
    }

    pub(super) fn memory(&self) -> usize {
        let stores = bytes_of(&self.stored_lits) + bytes_of(&self.stored_bounds) + bytes_of(&self.marks);
        2 * bytes_of(&self.lowers) + bytes_of(&self.latest) + self.entries.capacity() * size_of::<Entry>() + stores
    }
}

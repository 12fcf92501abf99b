//! The order of decisions: a heap of variables by activity (VSIDS), below the ranks of heuristic statements.
//!
//! Variables that no conflict has touched wait in a set of bits instead, by their numbers. On a large and easy program
//! they are nearly all, and the heap would take most of the time.

use super::Var;
use super::table::Table;
use crate::runtime::bytes_of;

/// The places of a variable that is not in the heap now, and of one that has never been.
const ABSENT: u32 = u32::MAX;
const UNTOUCHED: u32 = ABSENT - 1;
const RESCALE_ABOVE: f64 = 1e150;

#[derive(Clone, Copy)]
struct Entry {
    score: f64,
    rank: i32,
    var: Var,
}

impl Entry {
    #[inline(always)]
    fn key(self) -> i128 {
        // Scores are not negative, so their bits are in their order.
        i128::from(self.rank) << 64 | i128::from(self.score.to_bits())
    }
}

#[derive(Clone)]
pub struct Order {
    heap: Table<Entry>,
    entries: Table<Entry>,
    places: Table<u32>,
    untouched: Table<u64>,
    /// The words of `untouched` before this one are empty.
    first_word: usize,
    increment: f64,
}

impl Default for Order {
    fn default() -> Self {
        let (heap, entries, places, untouched) = Default::default();
        Self { heap, entries, places, untouched, first_word: 0, increment: 1.0 }
    }
}

impl Order {
    /// Adds variables. Until conflicts tell them apart, the earlier ones go first.
    pub fn grow(&mut self, vars: usize) {
        let old = self.entries.len();
        let entry = |index: usize| Entry { score: 1e-3 / (index + 1) as f64, rank: 0, var: Var(index as u32) };
        self.entries.extend((old..vars).map(entry));
        self.places.resize(vars, UNTOUCHED);
        self.untouched.resize(vars.div_ceil(64), 0);
        (old..vars).for_each(|index| self.insert(Var(index as u32)));
    }

    #[inline(always)]
    pub fn insert(&mut self, var: Var) {
        match self.places[var.index()] {
            UNTOUCHED => {
                self.untouched[var.index() / 64] |= 1 << (var.0 % 64);
                self.first_word = self.first_word.min(var.index() / 64);
            }
            ABSENT => {
                let entry = self.entries[var.index()];
                self.heap.push(entry);
                self.sift_up(self.heap.len() - 1, entry);
            }
            _ => {}
        }
    }

    /// Lets only `vars` wait for their decisions.
    pub fn refill(&mut self, vars: &[Var]) {
        self.heap.drain(..).for_each(|entry| self.places[entry.var.index()] = ABSENT);
        self.untouched.fill(0);
        vars.iter().for_each(|&var| self.insert(var));
    }

    /// The best variable that `is_open`. It goes on waiting; better ones that are not open do not.
    #[inline]
    pub fn best(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        match self.best_in_heap(&is_open) {
            Some(top) if top.rank >= 0 => Some(top.var),
            top => self.first_untouched(&is_open).or(top.map(|top| top.var)),
        }
    }

    #[inline]
    fn best_in_heap(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Entry> {
        loop {
            let top = *self.heap.first()?;
            if is_open(top.var) {
                return Some(top);
            }
            self.places[top.var.index()] = ABSENT;
            let last = self.heap.pop()?;
            if !self.heap.is_empty() {
                self.sift_down(0, last);
            }
        }
    }

    fn first_untouched(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        loop {
            let word = self.untouched.get_mut(self.first_word)?;
            while *word != 0 {
                let var = Var(64 * self.first_word as u32 + word.trailing_zeros());
                if is_open(var) {
                    return Some(var);
                }
                *word &= *word - 1;
            }
            self.first_word += 1;
        }
    }

    /// Moves a variable from the set of bits to the heap, for good.
    #[cold]
    fn touch(&mut self, var: Var) {
        self.places[var.index()] = ABSENT;
        let (word, bit) = (&mut self.untouched[var.index() / 64], 1 << (var.0 % 64));
        if std::mem::replace(word, *word & !bit) & bit != 0 {
            self.insert(var);
        }
    }

    pub fn precedes(&self, one: Var, other: Var) -> bool {
        self.entries[one.index()].key() > self.entries[other.index()].key()
    }

    /// Raises a variable's activity by `factor` times what a conflict is worth now.
    #[inline]
    pub fn bump(&mut self, var: Var, factor: f64) {
        let entry = &mut self.entries[var.index()];
        entry.score += self.increment * factor;
        let (entry, place) = (*entry, self.places[var.index()]);
        match place {
            ABSENT => {}
            UNTOUCHED => self.touch(var),
            _ => self.sift_up(place as usize, entry),
        }
    }

    /// Makes past conflicts count for `decay` of what they did.
    pub fn decay(&mut self, decay: f64) {
        self.increment /= decay;
        if self.increment > RESCALE_ABOVE {
            self.entries.iter_mut().chain(self.heap.iter_mut()).for_each(|entry| entry.score /= RESCALE_ABOVE);
            self.increment /= RESCALE_ABOVE;
        }
    }

    pub fn rank(&self, var: Var) -> i32 {
        self.entries[var.index()].rank
    }

    pub fn set_rank(&mut self, var: Var, rank: i32) {
        self.entries[var.index()].rank = rank;
        let entry = self.entries[var.index()];
        if self.places[var.index()] == UNTOUCHED {
            self.touch(var);
        } else if self.places[var.index()] != ABSENT {
            self.sift_up(self.places[var.index()] as usize, entry);
            self.sift_down(self.places[var.index()] as usize, entry);
        }
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, entry: Entry) {
        while place > 0 && self.heap[(place - 1) / 2].key() < entry.key() {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, entry);
    }

    fn sift_down(&mut self, mut place: usize, entry: Entry) {
        let len = self.heap.len();
        while 2 * place + 1 < len {
            let left = 2 * place + 1;
            let child = left + usize::from(left + 1 < len && self.heap[left + 1].key() > self.heap[left].key());
            if self.heap[child].key() <= entry.key() {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, entry);
    }

    #[inline(always)]
    fn put(&mut self, place: usize, entry: Entry) {
        self.heap[place] = entry;
        self.places[entry.var.index()] = place as u32;
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.entries) + bytes_of(&self.heap) + bytes_of(&self.places)
    }
}

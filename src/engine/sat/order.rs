//! The order of decisions: a heap of variables by activity (VSIDS), below the ranks of heuristic statements.

use super::table::Table;
use crate::engine::lit::Var;
use crate::limits::bytes_of;

const ABSENT: u32 = u32::MAX;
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
    increment: f64,
}

impl Default for Order {
    fn default() -> Self {
        Self { heap: Table::default(), entries: Table::default(), places: Table::default(), increment: 1.0 }
    }
}

impl Order {
    /// Adds variables. Until conflicts tell them apart, the earlier ones go first.
    pub fn grow(&mut self, vars: usize) {
        for index in self.entries.len()..vars {
            self.entries.push(Entry { score: 1e-3 / (index + 1) as f64, rank: 0, var: Var(index as u32) });
            self.places.push(ABSENT);
            self.insert(Var(index as u32));
        }
    }

    #[inline(always)]
    pub fn insert(&mut self, var: Var) {
        if self.places[var.index()] == ABSENT {
            let entry = self.entries[var.index()];
            self.heap.push(entry);
            self.sift_up(self.heap.len() - 1, entry);
        }
    }

    /// Empties the heap, and puts `vars` in.
    pub fn refill(&mut self, vars: &[Var]) {
        self.heap.drain(..).for_each(|entry| self.places[entry.var.index()] = ABSENT);
        vars.iter().for_each(|&var| self.insert(var));
    }

    /// The best variable that `is_open`. It stays in the heap; better ones that are not open leave it.
    #[inline]
    pub fn best(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Var> {
        loop {
            let top = self.heap.first()?.var;
            if is_open(top) {
                return Some(top);
            }
            self.places[top.index()] = ABSENT;
            let last = self.heap.pop()?;
            if !self.heap.is_empty() {
                self.sift_down(0, last);
            }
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
        if place != ABSENT {
            self.sift_up(place as usize, entry);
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

    pub fn set_rank(&mut self, var: Var, rank: i32) {
        self.entries[var.index()].rank = rank;
        let entry = self.entries[var.index()];
        if self.places[var.index()] != ABSENT {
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
        2 * bytes_of(&self.entries) + bytes_of(&self.places)
    }
}

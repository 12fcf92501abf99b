//! Picks the next choice: the open variable of the back-door that had the most part in recent conflicts.

use super::assignment::Assignment;
use crate::ground::{Atom, Lit};
use crate::limits::bytes_of;

const DECAY: f64 = 0.95;
const RESCALE_ABOVE: f64 = 1e100;
const ABSENT: u32 = u32::MAX;

pub(super) struct Branching {
    /// For each variable of the back-door, the value to try. At first that assumes the `not`, as in the paper.
    preferred: Vec<Option<Lit>>,
    /// The variables whose preferred value never changes.
    insisted: Vec<bool>,
    activity: Vec<f64>,
    increment: f64,
    /// A binary heap by activity that holds all open variables of the back-door, and their places in it.
    heap: Vec<u32>,
    places: Vec<u32>,
}

impl Branching {
    pub fn new(variables: usize, backdoor: impl Iterator<Item = Lit>) -> Self {
        let (preferred, activity, places) = (vec![None; variables], vec![0.0; variables], vec![ABSENT; variables]);
        let mut branching =
            Self { preferred, insisted: vec![false; variables], activity, increment: 1.0, heap: Vec::new(), places };
        for lit in backdoor {
            branching.preferred[lit.atom().index()].get_or_insert(lit);
            branching.enter(lit.atom().index());
        }
        branching
    }

    /// Makes `lit` the value that is always tried first, if its variable is in the back-door.
    pub fn insist_on(&mut self, lit: Lit) {
        if let Some(preferred) = &mut self.preferred[lit.atom().index()] {
            (*preferred, self.insisted[lit.atom().index()]) = (lit, true);
        }
    }

    pub fn next(&mut self, assignment: &Assignment) -> Option<Lit> {
        while let Some(&top) = self.heap.first() {
            if assignment.is_open(Atom::from_index(top as usize).positive()) {
                return self.preferred[top as usize];
            }
            self.heap.swap_remove(0);
            self.places[top as usize] = ABSENT;
            self.sink_top();
        }
        None
    }

    /// The literal is about to lose its value, which is the one to try next time.
    #[inline]
    pub fn release(&mut self, lit: Lit) {
        if let Some(preferred) = &mut self.preferred[lit.atom().index()] {
            if !self.insisted[lit.atom().index()] {
                *preferred = lit;
            }
            self.enter(lit.atom().index());
        }
    }

    #[inline]
    pub fn bump(&mut self, lit: Lit) {
        let variable = lit.atom().index();
        self.activity[variable] += self.increment;
        if self.places[variable] != ABSENT {
            self.lift(self.places[variable] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > RESCALE_ABOVE {
            self.activity.iter_mut().for_each(|activity| *activity /= RESCALE_ABOVE);
            self.increment /= RESCALE_ABOVE;
        }
    }

    fn enter(&mut self, variable: usize) {
        if self.places[variable] == ABSENT {
            self.heap.push(variable as u32);
            self.lift(self.heap.len() - 1);
        }
    }

    /// Ties go to the earlier variable, which keeps to the order of the program.
    fn precedes(&self, left: u32, right: u32) -> bool {
        (self.activity[left as usize], right) > (self.activity[right as usize], left)
    }

    fn put(&mut self, place: usize, variable: u32) {
        self.heap[place] = variable;
        self.places[variable as usize] = place as u32;
    }

    fn lift(&mut self, mut place: usize) {
        let variable = self.heap[place];
        while place > 0 && self.precedes(variable, self.heap[(place - 1) / 2]) {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }

    fn sink_top(&mut self) {
        let Some(&variable) = self.heap.first() else { return };
        let mut place = 0;
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let takes_right = self.heap.get(2 * place + 2).is_some_and(|&right| self.precedes(right, left));
            let child = 2 * place + 1 + usize::from(takes_right);
            if !self.precedes(self.heap[child], variable) {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, variable);
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.preferred) + bytes_of(&self.activity) + 2 * bytes_of(&self.places)
    }
}

//! The inequalities of a search, and their propagation: clauses by two watched literals, the others by counters.

use std::cmp::Reverse;

use super::trail::Trail;
use crate::engine::sat::Lit;
use crate::engine::search::pseudo_boolean::inequality::{Combination, Inequality, Term};
use crate::runtime::bytes_of;

#[derive(Clone, Copy)]
pub struct Header {
    start: u32,
    len: u32,
    degree: i64,
    /// Of a learnt one: how much, and how lately, it had a part in conflicts.
    pub activity: f32,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    blocker: Lit,
}

#[derive(Clone, Copy)]
struct Occurrence {
    constraint: u32,
    weight: u32,
}

#[derive(Default)]
pub struct Constraints {
    pub headers: Vec<Header>,
    /// The heaviest first, or of a clause the watched ones.
    terms: Vec<Term>,
    /// Each constraint's slack less its largest weight. It can imply something only if that is negative.
    margins: Vec<i64>,
    watches: Vec<Vec<Watch>>,
    occurrences: Vec<Vec<Occurrence>>,
    pub ticks: u64,
}

impl Constraints {
    pub fn new(var_count: usize) -> Self {
        Self {
            watches: vec![Vec::new(); 2 * var_count],
            occurrences: vec![Vec::new(); 2 * var_count],
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.headers.len()
    }

    /// The terms of the constraints from `first` on.
    pub fn terms_from(&self, first: usize) -> usize {
        self.headers.get(first).map_or(0, |header| self.terms.len() - header.start as usize)
    }

    #[inline]
    pub fn get(&self, index: u32) -> Inequality<'_> {
        let Header { start, len, degree, .. } = self.headers[index as usize];
        Inequality { terms: &self.terms[start as usize..][..len as usize], degree }
    }

    /// Adds one that is shrunk and has a positive degree. Returns its index if it is violated.
    pub fn add(&mut self, combination: &Combination, activity: f32, trail: &mut Trail) -> Option<u32> {
        let start = self.terms.len();
        self.terms.extend(combination.stored_terms());
        self.terms[start..].sort_unstable_by_key(|term| Reverse(term.weight));
        let degree = combination.stored_degree();
        self.headers.push(Header { start: start as u32, len: combination.len() as u32, degree, activity });
        self.margins.push(0);
        self.attach(self.len() as u32 - 1, trail)
    }

    fn attach(&mut self, index: u32, trail: &mut Trail) -> Option<u32> {
        let Header { start, len, degree, .. } = self.headers[index as usize];
        let terms = &mut self.terms[start as usize..][..len as usize];
        self.ticks += 2 + u64::from(len);
        if degree == 1 && len >= 2 {
            let age = |term: &Term| if trail.is_false(term.lit) { trail.of(term.lit).position } else { u32::MAX };
            terms.select_nth_unstable_by_key(1, |term| Reverse(age(term)));
            let (first, second) = (terms[0].lit, terms[1].lit);
            self.watches[first.index()].push(Watch { clause: index, blocker: second });
            self.watches[second.index()].push(Watch { clause: index, blocker: first });
            if trail.is_false(second) && trail.is_open(first) {
                trail.assign(first, index);
            }
            return trail.is_false(first).then_some(index);
        }
        let mut margin = -degree - terms.first().map_or(0, |term| i64::from(term.weight));
        for &Term { lit, weight } in terms.iter() {
            self.occurrences[lit.index()].push(Occurrence { constraint: index, weight });
            if !trail.is_false(lit) || trail.of(lit).position as usize >= trail.propagated {
                margin += i64::from(weight);
            }
        }
        self.margins[index as usize] = margin;
        self.imply(index, trail)
    }

    /// Makes true the literals that weigh more than the slack. Returns the index if there is no slack.
    fn imply(&mut self, index: u32, trail: &mut Trail) -> Option<u32> {
        let terms = self.get(index).terms;
        let slack = self.margins[index as usize] + terms.first().map_or(0, |term| i64::from(term.weight));
        if slack < 0 {
            return Some(index);
        }
        let mut read = 0;
        for term in terms.iter().take_while(|term| i64::from(term.weight) > slack) {
            read += 1;
            if trail.is_open(term.lit) {
                trail.assign(term.lit, index);
            }
        }
        self.ticks += 2 + read / 4;
        None
    }

    /// Propagates the next literal of the trail. Returns a constraint that is violated.
    pub fn propagate_next(&mut self, trail: &mut Trail) -> Option<u32> {
        let (falsified, mut conflict) = (!trail.lits[trail.propagated], None);
        trail.propagated += 1;
        let occurrences = std::mem::take(&mut self.occurrences[falsified.index()]);
        self.ticks += 3 + occurrences.len() as u64 / 3;
        for &Occurrence { constraint, weight } in &occurrences {
            let margin = &mut self.margins[constraint as usize];
            *margin -= i64::from(weight);
            if *margin < 0 && conflict.is_none() {
                conflict = self.imply(constraint, trail);
            }
        }
        self.occurrences[falsified.index()] = occurrences;
        conflict.or_else(|| self.visit_clauses(falsified, trail))
    }

    fn visit_clauses(&mut self, falsified: Lit, trail: &mut Trail) -> Option<u32> {
        let (mut watches, mut conflict) = (std::mem::take(&mut self.watches[falsified.index()]), None);
        self.ticks += watches.len() as u64 / 4;
        watches.retain_mut(|watch| {
            if conflict.is_some() || trail.is_true(watch.blocker) {
                return true;
            }
            let Header { start, len, .. } = self.headers[watch.clause as usize];
            let terms = &mut self.terms[start as usize..][..len as usize];
            self.ticks += 2 + u64::from(len) / 16;
            if terms[0].lit == falsified {
                terms.swap(0, 1);
            }
            watch.blocker = terms[0].lit;
            if trail.is_true(watch.blocker) {
                return true;
            } else if let Some(place) = (2..terms.len()).find(|&place| !trail.is_false(terms[place].lit)) {
                terms.swap(1, place);
                self.watches[terms[1].lit.index()].push(*watch);
                return false;
            } else if trail.is_false(watch.blocker) {
                conflict = Some(watch.clause);
            } else {
                trail.assign(watch.blocker, watch.clause);
            }
            true
        });
        self.watches[falsified.index()] = watches;
        conflict
    }

    /// Takes back the propagation of `lit`.
    #[inline]
    pub fn undo(&mut self, lit: Lit) {
        let occurrences = &self.occurrences[(!lit).index()];
        self.ticks += 2 + occurrences.len() as u64 / 4;
        occurrences.iter().for_each(|it| self.margins[it.constraint as usize] += i64::from(it.weight));
    }

    /// At level 0: drops the constraints from `first` on that are not to be kept. Returns one that is violated.
    pub fn retain_from(&mut self, first: usize, keep: impl Fn(&Header) -> bool, trail: &mut Trail) -> Option<u32> {
        self.ticks += (self.watches.len() + self.terms.len() / 4) as u64;
        self.watches.iter_mut().for_each(|list| list.retain(|watch| (watch.clause as usize) < first));
        self.occurrences.iter_mut().for_each(|list| list.retain(|it| (it.constraint as usize) < first));
        let mut end = self.terms.len() - self.terms_from(first);
        for header in self.headers.split_off(first).into_iter().filter(keep) {
            self.terms.copy_within(header.start as usize..(header.start + header.len) as usize, end);
            self.headers.push(Header { start: end as u32, ..header });
            end += header.len as usize;
        }
        self.terms.truncate(end);
        self.margins.truncate(self.len());
        (first..self.len()).filter_map(|index| self.attach(index as u32, trail)).last()
    }

    pub fn memory(&self) -> usize {
        let lists = bytes_of(&self.watches) + bytes_of(&self.occurrences) + 2 * bytes_of(&self.terms);
        lists + bytes_of(&self.terms) + bytes_of(&self.headers) + bytes_of(&self.margins)
    }
}

//! Makes false the atoms on positive cycles that no rule can derive any more from outside the cycle.
//!
//! Each such atom points to a source rule whose body is not false and whose atoms on the cycle have sources
//! themselves. Only an atom that loses its source needs any work.

use super::assignment::Assignment;
use super::completion::Completion;
use crate::graph::{Components, Lists};
use crate::ground::Lit;
use crate::ground::normal::NormalProgram;
use crate::limits::bytes_of;

#[derive(Clone, Copy)]
struct Support {
    head: u32,
    body: Lit,
    /// Its premises on the head's cycle that have no source.
    sourceless: u32,
}

pub(super) struct Sources {
    /// The literal of each atom.
    atoms: Vec<Lit>,
    supports: Vec<Support>,
    /// For each support, its premises on the head's cycle.
    premises: Lists<u32>,
    by_head: Lists<u32>,
    by_premise: Lists<u32>,
    by_body: Lists<u32>,
    source: Vec<Option<u32>>,
    /// Every atom without a source is here, or else parked.
    orphans: Vec<u32>,
    /// False atoms without a source, each with the level at which that was seen.
    parked: Vec<(u32, usize)>,
    is_queued: Vec<bool>,
    in_set: Vec<bool>,
    pending: Vec<u32>,
    /// How much of the trail has been looked at.
    seen: usize,
}

impl Sources {
    /// None for a program without positive cycles.
    pub fn new(program: &NormalProgram, components: &Components, completion: &Completion) -> Option<Self> {
        let count = program.atom_count();
        let orphans: Vec<u32> = (0..count as u32).filter(|&atom| components.is_cyclic(atom as usize)).collect();
        orphans.first()?;
        let (mut supports, mut premises) = (Vec::new(), Lists::default());
        for (index, rule) in program.rules().filter(|(_, rule)| components.is_cyclic(rule.head.index())) {
            let on_cycle = |atom: &u32| components.of[*atom as usize] == components.of[rule.head.index()];
            let key = premises.push(rule.positive.iter().map(|atom| atom.index() as u32).filter(on_cycle));
            let (head, body) = (rule.head.index() as u32, completion.bodies[index as usize]);
            supports.push(Support { head, body, sourceless: premises[key].len() as u32 });
        }
        let numbered = || supports.iter().zip(0u32..);
        Some(Self {
            by_head: Lists::group(count, |add| numbered().for_each(|(rule, at)| add(rule.head as usize, at))),
            by_body: Lists::group(2 * completion.variables, |add| {
                numbered().for_each(|(rule, at)| add(rule.body.index(), at))
            }),
            by_premise: Lists::group(count, |add| {
                numbered().for_each(|(_, at)| premises[at as usize].iter().for_each(|&atom| add(atom as usize, at)));
            }),
            atoms: completion.atoms.clone(),
            supports,
            premises,
            source: vec![None; count],
            orphans,
            parked: Vec::new(),
            is_queued: (0..count).map(|atom| components.is_cyclic(atom)).collect(),
            in_set: vec![false; count],
            pending: Vec::new(),
            seen: 0,
        })
    }

    /// Makes one unfounded set false, if there is any. Says whether there was no conflict, and else fills `conflict`.
    /// The clauses must have nothing left to propagate.
    pub fn propagate(&mut self, assignment: &mut Assignment, conflict: &mut Vec<Lit>, ticks: &mut u64) -> bool {
        for place in std::mem::replace(&mut self.seen, assignment.trail.len())..assignment.trail.len() {
            for &support in &self.by_body[(!assignment.trail[place]).index()] {
                let head = self.supports[support as usize].head;
                if self.source[head as usize].take_if(|source| *source == support).is_some() {
                    self.pending.push(head);
                }
            }
        }
        self.spread_loss(ticks);
        while let Some(&atom) = self.orphans.last() {
            if self.source[atom as usize].is_some() {
                self.is_queued[atom as usize] = false;
            } else if assignment.is_false(self.atoms[atom as usize]) {
                self.parked.push((atom, assignment.level()));
            } else if let Some(set) = self.unfounded_set_around(atom, assignment, ticks) {
                return self.falsify(&set, assignment, conflict);
            } else {
                continue;
            }
            self.orphans.pop();
        }
        true
    }

    /// Takes the source from all that rests on the pending atoms.
    fn spread_loss(&mut self, ticks: &mut u64) {
        while let Some(atom) = self.pending.pop() {
            if !std::mem::replace(&mut self.is_queued[atom as usize], true) {
                self.orphans.push(atom);
            }
            *ticks += 1 + self.by_premise[atom as usize].len() as u64;
            for &index in &self.by_premise[atom as usize] {
                let support = &mut self.supports[index as usize];
                support.sourceless += 1;
                if self.source[support.head as usize].take_if(|source| *source == index).is_some() {
                    self.pending.push(support.head);
                }
            }
        }
    }

    /// Gives `atom` a source, and all that can then have one.
    fn spread_gain(&mut self, atom: u32, source: u32, assignment: &Assignment, ticks: &mut u64) {
        self.source[atom as usize] = Some(source);
        self.pending.push(atom);
        while let Some(atom) = self.pending.pop() {
            *ticks += 1 + self.by_premise[atom as usize].len() as u64;
            for &index in &self.by_premise[atom as usize] {
                let support = &mut self.supports[index as usize];
                support.sourceless -= 1;
                let source = &mut self.source[support.head as usize];
                if support.sourceless == 0 && source.is_none() && !assignment.is_false(support.body) {
                    *source = Some(index);
                    self.pending.push(support.head);
                }
            }
        }
    }

    /// Looks for sources for `first` and all that it could rest on, and returns those that are left without.
    fn unfounded_set_around(&mut self, first: u32, assignment: &Assignment, ticks: &mut u64) -> Option<Vec<u32>> {
        let is_live = |support: &Support| !assignment.is_false(support.body);
        let (mut set, mut next) = (smallvec::SmallVec::<[u32; 16]>::from_elem(first, 1), 0);
        self.in_set[first as usize] = true;
        while self.source[first as usize].is_none()
            && let Some(&atom) = set.get(next)
        {
            next += 1;
            let rules = &self.by_head[atom as usize];
            *ticks += 1 + rules.len() as u64;
            let live = || rules.iter().copied().filter(|&index| is_live(&self.supports[index as usize]));
            if self.source[atom as usize].is_some() {
                continue;
            }
            if let Some(source) = live().find(|&index| self.supports[index as usize].sourceless == 0) {
                self.spread_gain(atom, source, assignment, ticks);
                continue;
            }
            for &premise in live().flat_map(|index| &self.premises[index as usize]) {
                if self.source[premise as usize].is_none()
                    && !std::mem::replace(&mut self.in_set[premise as usize], true)
                {
                    set.push(premise);
                }
            }
        }
        set.iter().for_each(|&atom| self.in_set[atom as usize] = false);
        let sourceless = set.into_iter().filter(|&atom| self.source[atom as usize].is_none());
        self.source[first as usize].is_none().then(|| sourceless.collect())
    }

    /// The reason is that every rule that enters the set from outside has a false body.
    fn falsify(&mut self, set: &[u32], assignment: &mut Assignment, conflict: &mut Vec<Lit>) -> bool {
        set.iter().for_each(|&atom| self.in_set[atom as usize] = true);
        let rules = set.iter().flat_map(|&atom| &self.by_head[atom as usize]);
        let entering =
            rules.filter(|&&index| !self.premises[index as usize].iter().any(|&atom| self.in_set[atom as usize]));
        conflict.clear();
        conflict.extend(entering.map(|&index| self.supports[index as usize].body));
        set.iter().for_each(|&atom| self.in_set[atom as usize] = false);
        let lits = set.iter().map(|&atom| !self.atoms[atom as usize]);
        assignment.force_all(lits, conflict)
    }

    /// Follows the assignment after it has gone back.
    pub fn undo(&mut self, assignment: &Assignment) {
        self.seen = self.seen.min(assignment.trail.len());
        while let Some((atom, _)) = self.parked.pop_if(|parked| parked.1 > assignment.level()) {
            self.orphans.push(atom);
        }
    }

    pub fn memory(&self) -> usize {
        let lists = [&self.premises, &self.by_head, &self.by_premise, &self.by_body].map(Lists::memory);
        lists.iter().sum::<usize>() + bytes_of(&self.atoms) + bytes_of(&self.supports) + 2 * bytes_of(&self.source)
    }
}

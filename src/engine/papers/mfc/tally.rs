//! The derived atoms and the count of inconsistent rules, kept up to date as atoms of the core change.
//!
//! When chaining has ended, a rule is inconsistent exactly if the derived atoms violate it, so only the rules of a
//! changed atom need a look. The Horn rules downstream follow by deleting and rederiving.

use super::plan::Plan;
use super::suspects::Suspects;
use crate::ground::{Atom, AtomSet};
use crate::runtime::bytes_of;

/// What is known of the inconsistent rules of an ordering.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Faults {
    /// The paper's r(σ).
    pub count: u32,
    /// How many of them no repair may drop.
    pub undroppable: u32,
    /// The sum of their positions, counted from 0.
    pub positions: u64,
}

pub(super) struct Tally {
    pub model: AtomSet,
    pub faults: Faults,
    /// For each rule, how many atoms keep it from being violated or, downstream, from deriving its head.
    obstacles: Vec<u32>,
    /// For each atom, the downstream rules that derive it.
    support: Vec<u32>,
    /// The atoms that have flipped since the last [`Tally::conclude`].
    flipped: Vec<Atom>,
    accepted_faults: Faults,
    weakened: Vec<Atom>,
    supported: Vec<Atom>,
    /// Only a tuned chain has them.
    pub suspects: Option<Suspects>,
}

impl Tally {
    /// The tally of the base alone.
    pub fn new(plan: &Plan, position: &[u32]) -> Self {
        let mut tally = Self {
            model: plan.base.clone(),
            faults: Faults::default(),
            obstacles: plan.missing.clone(),
            support: vec![0; plan.program.atom_count()],
            flipped: Vec::new(),
            accepted_faults: Faults::default(),
            weakened: Vec::new(),
            supported: Vec::new(),
            suspects: plan.causes.as_ref().map(|_| Suspects::new(plan.ordered)),
        };
        let violated = (0..plan.ordered).filter(|&rule| plan.missing[rule as usize] == 0);
        violated.for_each(|rule| tally.cross(plan, rule, true, position));
        tally
    }

    #[inline]
    pub fn note_move(&mut self, rule: u32, from: u32, to: u32) {
        if self.obstacles[rule as usize] == 0 {
            self.faults.positions = self.faults.positions + u64::from(to) - u64::from(from);
        }
    }

    pub fn has_changed(&self) -> bool {
        !self.flipped.is_empty()
    }

    /// Flips atoms of the core, and whatever follows downstream. Returns the ticks used.
    pub fn apply(&mut self, plan: &Plan, changes: &[Atom], position: &[u32]) -> u64 {
        let mut ticks = 0;
        let mut flip = |tally: &mut Self, atom| {
            tally.flipped.push(atom);
            ticks += tally.flip(plan, atom, position);
        };
        changes.iter().for_each(|&atom| flip(self, atom));
        while let Some(atom) = self.weakened.pop() {
            // On a cycle, the support that is left may rest on the atom itself.
            if self.model.contains(atom) && (self.support[atom.index()] == 0 || plan.cyclic.contains(atom)) {
                flip(self, atom);
                self.supported.push(atom);
            }
        }
        while let Some(atom) = self.supported.pop() {
            if !self.model.contains(atom) && self.support[atom.index()] > 0 {
                flip(self, atom);
            }
        }
        ticks
    }

    /// Keeps all changes since the last call, or takes them back.
    pub fn conclude(&mut self, plan: &Plan, accepted: bool, position: &[u32]) {
        if accepted {
            self.flipped.clear();
            self.accepted_faults = self.faults;
            return;
        }
        while let Some(atom) = self.flipped.pop() {
            self.flip(plan, atom, position);
        }
        self.weakened.clear();
        self.supported.clear();
        self.faults = self.accepted_faults;
    }

    fn flip(&mut self, plan: &Plan, atom: Atom, position: &[u32]) -> u64 {
        let (needing, satisfying) = (&plan.needing[atom.index()], &plan.satisfying[atom.index()]);
        let holds = !self.model.contains(atom);
        self.model.set(atom, holds);
        let (hindered, freed) = if holds { (satisfying, needing) } else { (needing, satisfying) };
        for &rule in hindered {
            self.obstacles[rule as usize] += 1;
            if self.obstacles[rule as usize] == 1 {
                self.cross(plan, rule, false, position);
            }
        }
        for &rule in freed {
            self.obstacles[rule as usize] -= 1;
            if self.obstacles[rule as usize] == 0 {
                self.cross(plan, rule, true, position);
            }
        }
        1 + (needing.len() + satisfying.len()) as u64
    }

    /// The rule has lost its last obstacle, or met its first.
    fn cross(&mut self, plan: &Plan, rule: u32, is_free: bool, position: &[u32]) {
        let sign = if is_free { 1 } else { -1 };
        if rule < plan.ordered {
            let Faults { count, undroppable, positions } = &mut self.faults;
            *count = count.wrapping_add_signed(sign);
            *undroppable = undroppable.wrapping_add_signed(sign * i32::from(plan.program.droppable(rule).is_none()));
            *positions = positions.wrapping_add_signed(i64::from(sign) * i64::from(position[rule as usize]));
            if let Some(suspects) = &mut self.suspects {
                suspects.note(rule, is_free);
            }
        } else {
            let head = plan.program.head(rule);
            self.support[head.index()] = self.support[head.index()].wrapping_add_signed(sign);
            if is_free { &mut self.supported } else { &mut self.weakened }.push(head);
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.obstacles) + bytes_of(&self.support) + self.suspects.as_ref().map_or(0, Suspects::memory)
    }
}

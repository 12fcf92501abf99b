//! The derived atoms and the count of inconsistent rules, kept up to date as atoms of the core change.
//!
//! When chaining has ended, a rule is inconsistent exactly if the derived atoms violate it, so only the rules of a
//! changed atom need a look. The Horn rules downstream follow by deleting and rederiving.

use super::analysis::Analysis;
use super::rule_weights::RuleWeights;
use crate::ground::{Atom, AtomSet};
use crate::runtime::bytes_of;

/// What is known of the inconsistent rules of an ordering.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Violations {
    /// The paper's r(σ).
    pub count: u32,
    /// How many of them no repair may drop.
    pub undroppable: u32,
    /// The sum of their positions, counted from 0.
    pub positions: u64,
}

pub(super) struct Evaluation {
    pub model: AtomSet,
    pub violations: Violations,
    /// For each rule, how many atoms keep it from being violated or, downstream, from deriving its head.
    blockers: Vec<u32>,
    /// For each atom, the downstream rules that derive it.
    support: Vec<u32>,
    /// The atoms that have flipped since the last [`Evaluation::conclude`].
    flipped: Vec<Atom>,
    accepted_violations: Violations,
    weakened: Vec<Atom>,
    supported: Vec<Atom>,
    /// Only a tuned chain has them.
    pub weights: Option<RuleWeights>,
}

impl Evaluation {
    /// The evaluation of the base alone.
    pub fn new(analysis: &Analysis, position: &[u32]) -> Self {
        let mut evaluation = Self {
            model: analysis.base.clone(),
            violations: Violations::default(),
            blockers: analysis.missing.clone(),
            support: vec![0; analysis.program.atom_count()],
            flipped: Vec::new(),
            accepted_violations: Violations::default(),
            weakened: Vec::new(),
            supported: Vec::new(),
            weights: analysis.causes.as_ref().map(|_| RuleWeights::new(analysis.ordered)),
        };
        let violated = (0..analysis.ordered).filter(|&rule| analysis.missing[rule as usize] == 0);
        violated.for_each(|rule| evaluation.cross(analysis, rule, true, position));
        evaluation
    }

    #[inline]
    pub fn note_move(&mut self, rule: u32, from: u32, to: u32) {
        if self.blockers[rule as usize] == 0 {
            self.violations.positions = self.violations.positions + u64::from(to) - u64::from(from);
        }
    }

    pub fn has_changed(&self) -> bool {
        !self.flipped.is_empty()
    }

    /// Flips atoms of the core, and whatever follows downstream. Returns the ticks used.
    pub fn apply(&mut self, analysis: &Analysis, changes: &[Atom], position: &[u32]) -> u64 {
        let mut ticks = 0;
        let mut flip = |evaluation: &mut Self, atom| {
            evaluation.flipped.push(atom);
            ticks += evaluation.flip(analysis, atom, position);
        };
        changes.iter().for_each(|&atom| flip(self, atom));
        while let Some(atom) = self.weakened.pop() {
            // On a cycle, the support that is left may rest on the atom itself.
            if self.model.contains(atom) && (self.support[atom.index()] == 0 || analysis.cyclic.contains(atom)) {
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
    pub fn conclude(&mut self, analysis: &Analysis, accepted: bool, position: &[u32]) {
        if accepted {
            self.flipped.clear();
            self.accepted_violations = self.violations;
            return;
        }
        while let Some(atom) = self.flipped.pop() {
            self.flip(analysis, atom, position);
        }
        self.weakened.clear();
        self.supported.clear();
        self.violations = self.accepted_violations;
    }

    fn flip(&mut self, analysis: &Analysis, atom: Atom, position: &[u32]) -> u64 {
        let (needing, satisfying) = (&analysis.needing[atom.index()], &analysis.satisfying[atom.index()]);
        let holds = !self.model.contains(atom);
        self.model.set(atom, holds);
        let (blocked, freed) = if holds { (satisfying, needing) } else { (needing, satisfying) };
        for &rule in blocked {
            self.blockers[rule as usize] += 1;
            if self.blockers[rule as usize] == 1 {
                self.cross(analysis, rule, false, position);
            }
        }
        for &rule in freed {
            self.blockers[rule as usize] -= 1;
            if self.blockers[rule as usize] == 0 {
                self.cross(analysis, rule, true, position);
            }
        }
        1 + (needing.len() + satisfying.len()) as u64
    }

    /// The rule has lost its last blocker, or met its first.
    fn cross(&mut self, analysis: &Analysis, rule: u32, is_free: bool, position: &[u32]) {
        let sign = if is_free { 1 } else { -1 };
        if rule < analysis.ordered {
            let Violations { count, undroppable, positions } = &mut self.violations;
            *count = count.wrapping_add_signed(sign);
            *undroppable =
                undroppable.wrapping_add_signed(sign * i32::from(analysis.program.droppable(rule).is_none()));
            *positions = positions.wrapping_add_signed(i64::from(sign) * i64::from(position[rule as usize]));
            if let Some(weights) = &mut self.weights {
                weights.note(rule, is_free);
            }
        } else {
            let head = analysis.program.head(rule);
            self.support[head.index()] = self.support[head.index()].wrapping_add_signed(sign);
            if is_free { &mut self.supported } else { &mut self.weakened }.push(head);
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.blockers) + bytes_of(&self.support) + self.weights.as_ref().map_or(0, RuleWeights::memory)
    }
}

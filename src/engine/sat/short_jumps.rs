//! Going back one level in place of a long backjump (Nadel and Ryvchin, 2018), since rebuilding a long trail for each of
//! a few conflicts would take quadratic time.
//!
//! The literal that the learnt clause implies then stands above its true level. A later jump drops it, although its
//! reason stays false, so it is implied again from here.

use smallvec::SmallVec;

use super::{Lit, Solver};
use crate::options::Technique;

#[derive(Clone)]
struct LateImplication {
    lit: Lit,
    reason: SmallVec<[Lit; 4]>,
    true_level: u32,
    level: u32,
}

#[derive(Clone, Default)]
pub struct ShortJumps {
    /// By their levels. Other ways of backtracking leave some whose reasons are no longer false.
    late: Vec<LateImplication>,
    /// How many decisions there had been at the last conflict, and how many conflicts since the last of those.
    decisions: u64,
    conflicts_in_a_row: u32,
}

impl ShortJumps {
    /// At level 0, where variables may be eliminated.
    pub fn forget(&mut self) {
        self.late.clear();
    }
}

impl Solver {
    /// Backtracks so that `learnt` implies its first literal, which is left to the caller.
    pub(super) fn backjump(&mut self, learnt: &[Lit]) {
        let true_level = learnt.get(1).map_or(0, |lit| self.trail.of(lit.var()).level).max(self.backtrack_level);
        let level = self.level_to_jump_to(learnt[0], true_level);
        self.backtrack(level, true);
        let late = &mut self.short_jumps.late;
        for dropped in late.split_off(late.partition_point(|late| late.level <= level)) {
            self.counts.ticks += 1;
            let is_implied = dropped.reason.iter().all(|&lit| self.trail.is_false(lit));
            if is_implied && self.trail.is_open(dropped.lit) && dropped.lit.var() != learnt[0].var() {
                let reason = self.trail.store(&dropped.reason);
                self.trail.assign(dropped.lit, reason);
                late.extend((dropped.true_level < level).then_some(LateImplication { level, ..dropped }));
            }
        }
        if true_level < level {
            let reason = if learnt.len() == 1 { &[Lit::FALSE] } else { &learnt[1..] };
            late.push(LateImplication { lit: learnt[0], reason: reason.into(), true_level, level });
        }
    }

    fn level_to_jump_to(&mut self, implied: Lit, true_level: u32) -> u32 {
        let (jumps, level) = (&mut self.short_jumps, self.trail.level());
        let is_repeated = std::mem::replace(&mut jumps.decisions, self.counts.decisions) == self.counts.decisions;
        jumps.conflicts_in_a_row = if is_repeated { jumps.conflicts_in_a_row.saturating_add(1) } else { 1 };
        let mut of_level = jumps.late.iter().rev().take_while(|late| late.level >= level);
        if let Some(cause) = of_level.find(|late| late.lit == !implied && late.true_level < level) {
            // No decision above both true levels has a part in the conflict.
            return true_level.max(cause.true_level);
        }
        // Each further conflict without a decision makes it likelier that the fault does lie far back.
        let is_far = level - true_level > self.config.longest_jump.saturating_mul(jumps.conflicts_in_a_row);
        let steps_back = is_far && self.scopes.is_empty() && self.config.uses(Technique::ShortJumps);
        self.counts.short_jumps += u64::from(steps_back);
        if steps_back { level - 1 } else { true_level }
    }
}

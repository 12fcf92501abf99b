//! Heuristic statements: while its condition holds, each sets a variable's rank, sign or gain from conflicts.
//! Of several for the same setting, the one of the highest priority counts.

use super::lit::LitSet;
use super::order::Order;
use super::trail::Trail;
use super::{Lit, Var};
use crate::graph::Lists;
use crate::ground::HeuristicKind;

/// A heuristic statement over the search's literals.
#[derive(Clone, Copy, Debug)]
pub struct Modifier {
    pub lit: Lit,
    pub kind: HeuristicKind,
    pub value: i64,
    pub priority: u64,
    pub condition: Lit,
}

const RANK: u8 = 0;
const SIGN: u8 = 1;
const FACTOR: u8 = 2;

#[derive(Clone, Copy, Default)]
struct Setting {
    value: i32,
    priority: u32,
}

#[derive(Clone, Copy, Default)]
struct Change {
    var: Var,
    slot: u8,
    setting: Setting,
}

#[derive(Clone)]
pub struct Domain {
    /// The changes that each literal brings about.
    changes: Lists<Change>,
    /// Those that bring any about. Unlike the lists, the set stays in the cache.
    conditions: LitSet,
    /// For each variable, the place of its settings. The first are for all that no statement is about.
    places: Vec<u32>,
    settings: Vec<[Setting; 3]>,
    /// The changes that restore earlier settings, each with the trail position that it belongs to.
    undo: Vec<(usize, Change)>,
    seen: usize,
}

impl Domain {
    pub fn new(modifiers: &[Modifier], vars: usize, order: &mut Order) -> Self {
        let changes = Lists::group(2 * vars, |add| {
            for modifier in modifiers {
                let value = modifier.value.clamp(i32::MIN.into(), i32::MAX.into()) as i32;
                let priority = modifier.priority.min(u32::MAX.into()) as u32;
                let mut change = |slot, value| {
                    let setting = Setting { value, priority };
                    add(modifier.condition.index(), Change { var: modifier.lit.var(), slot, setting });
                };
                let sign = if modifier.lit.is_positive() { 1 } else { -1 };
                match modifier.kind {
                    HeuristicKind::Level => change(RANK, value),
                    HeuristicKind::Sign => change(SIGN, sign * value.signum()),
                    HeuristicKind::Factor => change(FACTOR, value),
                    HeuristicKind::Init => {}
                    HeuristicKind::True | HeuristicKind::False => {
                        change(RANK, value);
                        change(SIGN, if modifier.kind == HeuristicKind::True { sign } else { -sign });
                    }
                }
            }
        });
        let is_start = |modifier: &&Modifier| modifier.kind == HeuristicKind::Init && modifier.condition == Lit::TRUE;
        modifiers.iter().filter(is_start).for_each(|start| order.bump(start.lit.var(), start.value.max(0) as f64));
        let neutral = [0, 0, 1].map(|value| Setting { value, priority: 0 });
        let (mut conditions, mut places, mut settings) = (LitSet::default(), vec![0; vars], vec![neutral]);
        for modifier in modifiers {
            conditions.insert(modifier.condition);
            if places[modifier.lit.var().index()] == 0 {
                places[modifier.lit.var().index()] = settings.len() as u32;
                settings.push(neutral);
            }
        }
        Self { changes, conditions, places, settings, undo: Vec::new(), seen: 0 }
    }

    fn setting(&self, var: Var, slot: u8) -> Setting {
        self.settings[self.places.get(var.index()).map_or(0, |&place| place as usize)][usize::from(slot)]
    }

    /// Applies the statements whose conditions have turned true.
    pub fn update(&mut self, trail: &Trail, order: &mut Order) {
        for (position, lit) in trail.lits().iter().enumerate().skip(self.seen) {
            if !self.conditions.contains(*lit) {
                continue;
            }
            for index in 0..self.changes[lit.index()].len() {
                let change = self.changes[lit.index()][index];
                let setting = self.setting(change.var, change.slot);
                if change.setting.priority >= setting.priority {
                    self.undo.push((position, Change { setting, ..change }));
                    self.apply(change, order);
                }
            }
        }
        self.seen = trail.lits().len();
    }

    pub fn backtrack(&mut self, trail_len: usize, order: &mut Order) {
        self.seen = self.seen.min(trail_len);
        while let Some((_, change)) = self.undo.pop_if(|entry| entry.0 >= trail_len) {
            self.apply(change, order);
        }
    }

    fn apply(&mut self, change: Change, order: &mut Order) {
        self.settings[self.places[change.var.index()] as usize][usize::from(change.slot)] = change.setting;
        if change.slot == RANK {
            order.set_rank(change.var, change.setting.value);
        }
    }

    pub fn sign(&self, var: Var) -> Option<Lit> {
        let sign = self.setting(var, SIGN).value;
        (sign != 0).then(|| var.lit(sign > 0))
    }

    pub fn factor(&self, var: Var) -> f64 {
        self.setting(var, FACTOR).value.max(0).into()
    }
}

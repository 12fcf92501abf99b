//! Which value a decided variable gets: its last one, or the one it had in the longest assignment without a
//! conflict (Biere and Fleury, 2020).

use super::restart::Mode;
use super::table::Table;
use super::{Lit, Var};

/// The values of the longest run of literals seen since the last reset.
#[derive(Clone, Default)]
struct Longest {
    values: Table<Option<bool>>,
    len: usize,
}

impl Longest {
    fn offer(&mut self, lits: &[Lit]) {
        if lits.len() > self.len {
            self.len = lits.len();
            lits.iter().for_each(|lit| self.values[lit.var().index()] = Some(lit.is_positive()));
        }
    }
}

#[derive(Clone, Default)]
pub struct Phases {
    /// By how many the positive literal outnumbers the negative one in learnt clauses.
    balance: Table<i32>,
    /// False, unless the request prefers the opposite.
    original: Table<bool>,
    saved: Table<bool>,
    target: Longest,
    best: Longest,
    /// The best values are those of a model, near which better ones are sought.
    is_solution_phase: bool,
}

impl Phases {
    pub fn grow(&mut self, vars: usize) {
        self.balance.resize(vars, 0);
        self.original.resize(vars, false);
        self.saved.resize(vars, false);
        self.target.values.resize(vars, None);
        self.best.values.resize(vars, None);
    }

    pub fn set_original(&mut self, lit: Lit) {
        self.original[lit.var().index()] = lit.is_positive();
        self.set_phase(lit);
    }

    pub fn set_phase(&mut self, lit: Lit) {
        self.target.values[lit.var().index()] = None;
        self.save(lit);
    }

    #[inline(always)]
    pub fn save(&mut self, lit: Lit) {
        self.saved[lit.var().index()] = lit.is_positive();
    }

    #[inline]
    pub fn pick(&self, var: Var, mode: Mode) -> Lit {
        let (saved, balance) = (self.saved[var.index()], self.balance[var.index()]);
        var.lit(match mode {
            Mode::Stable => self.target.values[var.index()].unwrap_or(saved),
            Mode::LiteralCount if balance != 0 => balance > 0,
            _ => saved,
        })
    }

    pub fn count_signs(&mut self, learnt: &[Lit]) {
        for lit in learnt {
            let balance = &mut self.balance[lit.var().index()];
            *balance = balance.saturating_add(if lit.is_positive() { 1 } else { -1 });
        }
    }

    pub fn best(&self, var: Var) -> Lit {
        var.lit(self.best.values[var.index()].unwrap_or(self.saved[var.index()]))
    }

    /// Notes an assignment that propagates without a conflict.
    pub fn offer(&mut self, lits: &[Lit]) {
        self.target.offer(lits);
        if !self.is_solution_phase {
            self.best.offer(lits);
        }
    }

    pub fn set_solution_phase(&mut self, model: &[Lit]) {
        (self.best.len, self.target.len, self.is_solution_phase) = (0, 0, true);
        self.best.offer(model);
        self.target.offer(model);
    }

    pub fn clear_solution_phase(&mut self) {
        if std::mem::take(&mut self.is_solution_phase) {
            (self.best.len, self.target.len) = (0, 0);
        }
    }

    /// Forgets the longest assignment, unless that is a model to stay near.
    pub fn reset_target(&mut self) {
        if !self.is_solution_phase {
            self.target.values.fill(None);
            self.target.len = 0;
        }
    }

    /// Forgets all values, but for a model to stay near. Any one kind that stayed would lead the others back to it.
    pub fn reset(&mut self) {
        self.balance.fill(0);
        self.reset_target();
        if !self.is_solution_phase {
            self.saved.copy_from_slice(&self.original);
        }
    }

    pub fn memory(&self) -> usize {
        8 * self.saved.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reset_brings_back_the_original_values_in_every_mode() {
        let (mut phases, original) = (Phases::default(), [Var(0).lit(true), Var(1).lit(false)]);
        let picks = |phases: &Phases| {
            [Mode::Focused, Mode::Stable, Mode::LiteralCount]
                .map(|mode| original.map(|lit| phases.pick(lit.var(), mode)))
        };
        phases.grow(2);
        phases.set_original(original[0]);
        let opposite = original.map(|lit| !lit);
        opposite.iter().for_each(|&lit| phases.save(lit));
        phases.offer(&opposite);
        phases.count_signs(&opposite);
        assert_eq!(picks(&phases), [opposite; 3]);
        phases.reset();
        assert_eq!(picks(&phases), [original; 3]);
    }
}

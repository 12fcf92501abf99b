//! Keeps a thread's assignment equal to the trail of one solver.
//!
//! The solver's level 0 has more than holds for good, so it is the host's level 1. Root assumptions and flipped
//! decisions get a level each, so that every literal follows from the decisions. A level of the solver without a
//! literal is left out, unless the host is called there.

use super::SolverLiteral;
use super::thread::{Origin, State};
use crate::engine::sat::{self, Lit, Var};
use crate::runtime::bytes_of;

/// Where one of the host's levels starts in the solver.
#[derive(Clone, Copy)]
struct Start {
    position: usize,
    level: u32,
}

#[derive(Clone)]
pub(super) struct Mirror {
    /// The solver's literal for each of the host's variables.
    lits: Vec<Lit>,
    /// The host's literal for each of the solver's variables, or 0.
    numbers: Vec<i32>,
    /// The variables before this one mean the same in all solvers of the search.
    pub common_vars: usize,
    /// The solver's trail is copied up to this position.
    copied: usize,
    /// From the host's level 1 on.
    starts: Vec<Start>,
    /// How many of the thread's kept clauses the solver has.
    pub clause_count: usize,
}

impl Mirror {
    pub fn new() -> Self {
        let (lits, numbers) = (vec![Lit::FALSE, Lit::TRUE, Lit::TRUE], vec![SolverLiteral::FALSE.0]);
        Self { lits, numbers, common_vars: 0, copied: 0, starts: Vec::new(), clause_count: 0 }
    }

    /// The host's variables up to this one have a literal in the solver.
    pub fn variable_count(&self) -> usize {
        self.lits.len() - 1
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.lits.iter().map(|lit| lit.var())
    }

    #[inline]
    pub fn lit(&self, literal: SolverLiteral) -> Lit {
        Lit(self.lits[literal.variable()].0 ^ u32::from(literal.0 < 0))
    }

    #[inline]
    pub fn literal(&self, lit: Lit) -> Option<SolverLiteral> {
        let number = *self.numbers.get(lit.var().index()).filter(|&&number| number != 0)?;
        Some(SolverLiteral(if lit.is_positive() { number } else { -number }))
    }

    /// Makes the host's next variable stand for `lit`, whose variable has no number yet.
    pub fn bind(&mut self, lit: Lit) {
        let number = self.lits.len() as i32;
        self.lits.push(lit);
        self.numbers.resize(self.numbers.len().max(lit.var().index() + 1), 0);
        self.numbers[lit.var().index()] = if lit.is_positive() { number } else { -number };
    }

    /// The host's literal for a decision, which gets a number if it has none.
    #[inline]
    pub fn decision(&mut self, lit: Lit, state: &mut State, control: &mut sat::Control) -> SolverLiteral {
        self.literal(lit).unwrap_or_else(|| {
            let var = lit.var();
            control.freeze(var);
            self.bind(var.lit(true));
            let is_common = var.index() < self.common_vars;
            let literal = state.add_variable(if is_common { Origin::Common(var) } else { Origin::Private });
            if lit.is_positive() { literal } else { !literal }
        })
    }

    /// The solver's trail has shrunk to `len`. Returns the last of the host's levels that is still whole.
    pub fn backtrack(&mut self, len: usize) -> u32 {
        while let Some(start) = self.starts.pop_if(|start| self.copied > len || start.position >= len) {
            self.copied = start.position;
        }
        self.starts.len() as u32
    }

    /// For an assignment that is at level 0.
    pub fn rewind(&mut self) {
        self.starts.clear();
        self.copied = 0;
    }

    /// Copies a solver that is at level 0, and has only what holds for good.
    pub fn copy_facts(&mut self, solver: sat::Assignment, state: &mut State) {
        let fresh = &solver.lits()[std::mem::replace(&mut self.copied, solver.lits().len())..];
        fresh.iter().filter_map(|&lit| self.literal(lit)).for_each(|literal| state.assignment.assign(literal));
    }

    /// Copies what the solver has assigned since the last call.
    #[inline]
    pub fn update(&mut self, state: &mut State, control: &mut sat::Control) {
        state.assignment.has_conflict = control.has_conflict();
        if !state.has_started {
            return self.copy_facts(control.assignment(), state);
        } else if self.starts.is_empty() {
            self.open_level(0, state);
            state.assignment.assign(SolverLiteral::SEARCH);
        }
        let (last, present) = (self.starts.len() - 1, control.assignment().level());
        self.starts[last].level = self.starts[last].level.min(present);
        for level in self.starts[last].level..=present {
            let end = control.assignment().end_of(level);
            while self.copied < end {
                let (lit, start) = (control.assignment().lits()[self.copied], self.starts[self.starts.len() - 1]);
                if start.level < level || level > 0 && control.assignment().is_decided(lit.var()) {
                    if start.level < level || start.position < self.copied {
                        self.open_level(level, state);
                    }
                    self.decision(lit, state, control);
                }
                if let Some(literal) = self.literal(lit) {
                    state.assignment.assign(literal);
                }
                self.copied += 1;
            }
        }
        state.assignment.is_total = control.assignment().is_total();
    }

    /// Before a callback that may imply something: its level must not rise meanwhile, even if the solver's is empty.
    #[inline]
    pub fn settle_level(&mut self, state: &mut State, level: u32) {
        match &mut self.starts[..] {
            // Both levels may be undone together, as no reason is asked for at the solver's level 0.
            [first] if level == sat::BASE => first.level = level,
            [.., last] if last.level < level => self.open_level(level, state),
            _ => {}
        }
    }

    fn open_level(&mut self, level: u32, state: &mut State) {
        self.starts.push(Start { position: self.copied, level });
        state.assignment.open_level();
        if level <= sat::BASE {
            state.assignment.root_level = state.assignment.level();
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.lits) + bytes_of(&self.numbers) + bytes_of(&self.starts)
    }
}

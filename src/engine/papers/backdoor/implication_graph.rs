//! Traces each conflict and each negative clause back to the choices that had a part in it.
//!
//! A `not` variable can be missing from an extension only if assuming it is inconsistent there, so a choice that had
//! a part in nothing needs no second branch. Each variable is traced once while it has its value.

use crate::ground::Lit;
use crate::ground::normal::NormalProgram;
use crate::runtime::bytes_of;

/// Why a variable has its value.
#[derive(Clone, Copy)]
pub(super) enum Cause {
    /// It was chosen, or follows from what is missing, which makes nothing inconsistent.
    None,
    /// All other variables of this rule's clause.
    Rule(u32),
    /// It excludes its opposite, which holds.
    Opposite,
}

pub(super) struct ImplicationGraph {
    causes: Vec<Cause>,
    is_involved: Vec<bool>,
    pending: Vec<Lit>,
}

impl ImplicationGraph {
    pub fn new(variables: usize) -> Self {
        Self { causes: vec![Cause::None; variables], is_involved: vec![false; variables], pending: Vec::new() }
    }

    /// The variable has just got a value.
    pub fn record(&mut self, variable: Lit, cause: Cause) {
        self.causes[variable.index()] = cause;
        self.is_involved[variable.index()] = false;
    }

    pub fn is_involved(&self, variable: Lit) -> bool {
        self.is_involved[variable.index()]
    }

    /// Marks the variable's value, and all behind `cause`, which may ask for the other value.
    pub fn trace(&mut self, program: &NormalProgram, variable: Lit, cause: Cause) {
        self.pending.push(variable);
        self.follow(program, variable, cause);
        while let Some(variable) = self.pending.pop() {
            if !std::mem::replace(&mut self.is_involved[variable.index()], true) {
                self.follow(program, variable, self.causes[variable.index()]);
            }
        }
    }

    fn follow(&mut self, program: &NormalProgram, variable: Lit, cause: Cause) {
        match cause {
            Cause::None => {}
            Cause::Rule(rule) => self.pending.extend(program.rule(rule).body().chain([program.head(rule).positive()])),
            Cause::Opposite => self.pending.push(!variable),
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.causes) + bytes_of(&self.is_involved)
    }
}

//! The Horn form of a normal program, and unit resolution on it.
//!
//! Each literal is a variable of its own, so a rule is a Horn clause and a constraint a negative one. That an atom
//! and its `not` exclude each other is an inference rule, not a clause.

use std::sync::Arc;

use super::implication_graph::{Cause, ImplicationGraph};
use crate::graph::Lists;
use crate::ground::normal::NormalProgram;
use crate::ground::{Atom, Lit};
use crate::runtime::{Limits, Stop, bytes_of};

pub(super) struct HornForm {
    pub program: Arc<NormalProgram>,
    /// The strong back-door: the atoms that occur under `not`.
    pub backdoor: Vec<Atom>,
    pub by_literal: Lists<u32>,
    by_head: Lists<u32>,
    /// For each rule, the atom that it can derive without a conflict: its head, unless it blocks itself.
    supported: Vec<Atom>,
}

impl HornForm {
    pub fn new(program: &Arc<NormalProgram>, limits: &mut Limits) -> Result<Self, Stop> {
        let (by_literal, by_head) = (program.rules_by_literal(limits)?, program.rules_by_head(limits)?);
        let atoms = (0..program.atom_count()).map(Atom::from_index);
        let backdoor = atoms.filter(|atom| !by_literal[atom.negative().index()].is_empty()).collect();
        let supported = program.rules().map(|(_, rule)| if rule.is_forbidden() { Atom::FALSE } else { rule.head });
        Ok(Self { program: program.clone(), backdoor, by_literal, by_head, supported: limits.collect(supported)? })
    }

    /// For each rule, the length of its body.
    pub fn body_lengths(&self) -> impl Iterator<Item = u32> {
        self.program.rules().map(|(_, rule)| (rule.positive.len() + rule.negative.len()) as u32)
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.backdoor) + self.by_literal.memory() + self.by_head.memory() + bytes_of(&self.supported)
    }
}

#[derive(Clone, Copy)]
struct Clause {
    /// Variables of the body that are not known to be true.
    open: u32,
    /// Variables of the body that are false.
    satisfied: u32,
}

pub(super) struct Resolution {
    values: Vec<Option<bool>>,
    /// The assigned variables, of which the first `resolved` have been counted in their clauses.
    pub trail: Vec<Lit>,
    resolved: usize,
    clauses: Vec<Clause>,
    /// For each atom, the unsatisfied clauses that could derive it.
    support: Vec<u32>,
    /// Kept when all extensions are wanted. Otherwise the discriminant cuts: of an atom and its `not`, one must hold.
    graph: Option<ImplicationGraph>,
    in_conflict: bool,
    /// How many conflicts and negative clauses over the back-door have come up.
    pub obstacles: u64,
    pub ticks: u64,
}

impl Resolution {
    pub fn new(form: &HornForm, only_stable: bool, limits: &mut Limits) -> Result<Self, Stop> {
        let program = &form.program;
        let mut resolution = Self {
            values: vec![None; 2 * program.atom_count()],
            trail: Vec::new(),
            resolved: 0,
            clauses: limits.collect(form.body_lengths().map(|open| Clause { open, satisfied: 0 }))?,
            support: vec![0; program.atom_count()],
            graph: (!only_stable).then(|| ImplicationGraph::new(2 * program.atom_count())),
            in_conflict: false,
            obstacles: 0,
            ticks: 0,
        };
        limits.each(&form.supported, |atom| resolution.support[atom.index()] += 1)?;
        for atom in (0..program.atom_count()).map(Atom::from_index) {
            if atom == Atom::FALSE || resolution.support[atom.index()] == 0 {
                resolution.assign(atom.positive(), false);
            }
        }
        limits.each(0..program.rule_count() as u32, |rule| resolution.inspect(form, rule))?;
        Ok(resolution)
    }

    #[inline]
    pub fn value(&self, variable: Lit) -> Option<bool> {
        self.values[variable.index()]
    }

    #[inline]
    pub fn assign(&mut self, variable: Lit, value: bool) {
        match self.value(variable) {
            Some(known) => self.in_conflict |= known != value,
            None => {
                self.values[variable.index()] = Some(value);
                self.trail.push(variable);
                self.graph.iter_mut().for_each(|graph| graph.record(variable, Cause::None));
            }
        }
    }

    /// Resolves until nothing follows or `deadline` is reached, and says whether there was no conflict.
    pub fn propagate(&mut self, form: &HornForm, deadline: u64) -> bool {
        while !self.in_conflict
            && self.ticks < deadline
            && let Some(&variable) = self.trail.get(self.resolved)
        {
            self.resolved += 1;
            self.ticks += 2 + form.by_literal[variable.index()].len() as u64;
            if self.value(variable) == Some(true) {
                self.resolve_true(form, variable)
            } else {
                self.resolve_false(form, variable)
            }
        }
        !self.in_conflict
    }

    pub fn is_resolved(&self) -> bool {
        self.resolved == self.trail.len()
    }

    fn resolve_true(&mut self, form: &HornForm, variable: Lit) {
        self.infer(form, !variable, false, Cause::Opposite);
        for &rule in &form.by_literal[variable.index()] {
            self.clauses[rule as usize].open -= 1;
            self.inspect(form, rule);
        }
    }

    fn resolve_false(&mut self, form: &HornForm, variable: Lit) {
        if self.graph.is_none() {
            self.assign(!variable, true);
        }
        for &rule in &form.by_literal[variable.index()] {
            self.clauses[rule as usize].satisfied += 1;
            if self.clauses[rule as usize].satisfied == 1 {
                let head = form.supported[rule as usize];
                self.support[head.index()] -= 1;
                // The rule of pure literals. It may only make an ordinary atom false.
                if self.support[head.index()] == 0 {
                    self.assign(head.positive(), false);
                }
            }
        }
        if !variable.is_negative() {
            form.by_head[variable.atom().index()].iter().for_each(|&rule| self.inspect(form, rule));
            self.ticks += form.by_head[variable.atom().index()].len() as u64;
        }
    }

    /// Applies the clause if it is a unit.
    #[inline]
    fn inspect(&mut self, form: &HornForm, rule: u32) {
        let Clause { open: open @ 0..=1, satisfied: 0 } = self.clauses[rule as usize] else { return };
        let head = form.program.head(rule).positive();
        if open == 0 {
            self.infer(form, head, true, Cause::Rule(rule));
        } else if self.value(head) == Some(false)
            && let Some(last) = form.program.rule(rule).body().find(|&lit| self.value(lit) != Some(true))
        {
            self.infer(form, last, false, Cause::Rule(rule));
        }
    }

    #[inline]
    fn infer(&mut self, form: &HornForm, variable: Lit, value: bool, cause: Cause) {
        let known = self.value(variable);
        if known == Some(value) {
            return;
        }
        self.assign(variable, value);
        let in_backdoor = variable.is_negative() && !form.by_literal[variable.index()].is_empty();
        let is_obstacle = known.is_some() || in_backdoor;
        self.obstacles += u64::from(is_obstacle);
        if let Some(graph) = &mut self.graph {
            if known.is_none() {
                graph.record(variable, cause);
            }
            if is_obstacle {
                graph.trace(&form.program, variable, cause);
            }
        }
    }

    /// Whether leaving out a chosen variable can give an extension. If the first branch met no conflict and no
    /// negative clause, it assumed all that was left, and no smaller set is maximal.
    pub fn needs_second_branch(&self, variable: Lit, obstacles_before: u64) -> bool {
        obstacles_before < self.obstacles && self.graph.as_ref().is_none_or(|graph| graph.is_involved(variable))
    }

    /// Takes back all but the first `kept` variables of the trail, which were resolved without a conflict.
    pub fn undo(&mut self, form: &HornForm, kept: usize) {
        for &variable in &self.trail[kept..self.resolved.max(kept)] {
            let rules = &form.by_literal[variable.index()];
            if self.values[variable.index()] == Some(true) {
                rules.iter().for_each(|&rule| self.clauses[rule as usize].open += 1);
                continue;
            }
            for &rule in rules {
                self.clauses[rule as usize].satisfied -= 1;
                self.support[form.supported[rule as usize].index()] +=
                    u32::from(self.clauses[rule as usize].satisfied == 0);
            }
        }
        self.trail.drain(kept..).for_each(|variable| self.values[variable.index()] = None);
        (self.resolved, self.in_conflict) = (kept, false);
    }

    pub fn memory(&self) -> usize {
        self.graph.as_ref().map_or(0, ImplicationGraph::memory)
            + bytes_of(&self.values)
            + bytes_of(&self.trail)
            + bytes_of(&self.clauses)
            + bytes_of(&self.support)
    }
}

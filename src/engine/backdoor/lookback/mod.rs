//! The search of `variant=tuned`. It chooses on the back-door alone, as the paper does, and adds what the paper leaves
//! to future work: watched literals, learning and restarts. It also infers from support and from unfounded sets.
//!
//! Models are enumerated by flipping choices, so nothing is stored for them, and the learnt clauses are held to a
//! size that is linear in the program.

mod analysis;
mod assignment;
mod branching;
mod clauses;
mod completion;
mod demands;
mod unfounded;

use std::sync::Arc;

use analysis::Analysis;
use assignment::{Assignment, Reason};
use branching::Branching;
use clauses::Clauses;
use completion::{Completion, rename};
use demands::Demands;
use unfounded::Sources;

use super::bound::CostBound;
use super::{Event, Search};
use crate::engine::{Found, Goal, Request};
use crate::error::Result;
use crate::ground::normal::NormalProgram;
use crate::ground::{GroundProgram, Lit};
use crate::limits::{Limits, bytes_of};

const CONFLICTS_PER_RESTART_UNIT: u64 = 100;
/// The learnt clauses start with this much room, and get a little more each time that half are forgotten.
const FIRST_LEARNT_CLAUSES: usize = 1000;
const MORE_LEARNT_CLAUSES: usize = 100;
/// Where models abound, many learnt clauses cost more than they save, so each model takes some room away.
const LEARNT_CLAUSES_PER_MODEL: usize = 20;
const LEAST_LEARNT_CLAUSES: usize = 200;
/// Together they never have more literals than this, and a few for each literal of the program.
const FREE_LEARNT_LITERALS: usize = 500_000;
const LEARNT_LITERALS_PER_LITERAL: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Searching,
    AtModel,
    Exhausted,
}

pub(super) struct Lookback {
    program: Arc<NormalProgram>,
    /// The literal that stands for each atom.
    atoms: Vec<Lit>,
    assignment: Assignment,
    clauses: Clauses,
    sources: Option<Sources>,
    demands: Demands,
    branching: Branching,
    analysis: Analysis,
    conflict: Vec<Lit>,
    /// The levels, in rising order, whose choice is a second branch. Jumping back over one would repeat models.
    flipped: Vec<usize>,
    state: State,
    optimising: bool,
    room_for_clauses: usize,
    /// Knuth's pair that yields the Luby sequence, and the conflicts left until the next restart.
    luby: (u64, u64),
    until_restart: u64,
}

impl Lookback {
    pub fn new(
        source: &GroundProgram,
        program: &Arc<NormalProgram>,
        request: &Request,
        limits: &mut Limits,
    ) -> Result<Self> {
        let components = program.positive_components();
        let completion = Completion::new(program, &components, limits)?;
        let sources = Sources::new(program, &components, &completion);
        let Completion { variables, atoms, clauses, units, .. } = completion;
        let (mut assignment, mut state) = (Assignment::new(variables), State::Searching);
        for lit in units.into_iter().chain(request.assumptions.iter().map(|&lit| rename(&atoms, lit))) {
            if assignment.is_open(lit) {
                assignment.set(lit, Reason::None);
            } else if assignment.is_false(lit) {
                state = State::Exhausted;
            }
        }
        let mut backdoor: Vec<_> = program.rules().flat_map(|(_, rule)| rule.negative).collect();
        backdoor.sort_unstable();
        let bound = CostBound::new(source, request.cost_bound.clone(), 2 * variables, |lit| rename(&atoms, lit));
        let mut branching = Branching::new(variables, backdoor.into_iter().map(|atom| !atoms[atom.index()]));
        if request.goal == Goal::Optimise {
            // Going by the last values alone, each model would save one cost, and soon none.
            for &(lit, weight) in source.objectives().iter().rev().flat_map(|objective| &objective.terms) {
                branching.insist_on(rename(&atoms, if weight > 0 { !lit } else { lit }));
            }
        }
        Ok(Self {
            branching,
            program: program.clone(),
            atoms,
            assignment,
            clauses,
            sources,
            optimising: request.goal == Goal::Optimise,
            demands: Demands::new(bound),
            analysis: Analysis::new(variables),
            conflict: Vec::new(),
            flipped: Vec::new(),
            state,
            room_for_clauses: FIRST_LEARNT_CLAUSES,
            luby: (1, 1),
            until_restart: CONFLICTS_PER_RESTART_UNIT,
        })
    }

    /// One round of all inference. Says whether there was no conflict.
    fn propagate(&mut self, deadline: u64) -> bool {
        let Self { assignment, clauses, conflict, .. } = self;
        if !clauses.propagate(assignment, conflict, deadline) {
            return false;
        }
        if clauses.propagated == assignment.trail.len()
            && !self.demands.propagate(assignment, conflict, &mut clauses.ticks)
        {
            return false;
        }
        let sources = self.sources.as_mut().filter(|_| clauses.propagated == assignment.trail.len());
        sources.is_none_or(|sources| sources.propagate(assignment, conflict, &mut clauses.ticks))
    }

    /// The lowest level that the search may jump back to.
    fn floor(&self) -> usize {
        self.flipped.last().copied().unwrap_or(0)
    }

    fn undo(&mut self, level: usize) {
        let Some(first_undone) = self.assignment.levels.get(level) else { return };
        let length = first_undone.trail_start;
        self.assignment.trail[length..].iter().for_each(|&lit| self.branching.release(lit));
        self.demands.undo(&self.assignment, length);
        self.assignment.undo(level);
        self.clauses.propagated = self.clauses.propagated.min(length);
        self.sources.iter_mut().for_each(|sources| sources.undo(&self.assignment));
    }

    /// No further model lies under the choices up to `level`, so the last first branch among them is flipped.
    fn flip(&mut self, mut level: usize) {
        while let Some(flipped) = self.flipped.pop_if(|flipped| *flipped >= level) {
            level -= usize::from(flipped == level);
        }
        if level == 0 {
            self.state = State::Exhausted;
            return;
        }
        let choice = self.assignment.trail[self.assignment.levels[level - 1].trail_start];
        self.undo(level - 1);
        self.assignment.choose(!choice);
        self.flipped.push(level);
    }

    fn resolve_conflict(&mut self) {
        let level = self.conflict.iter().map(|&lit| self.assignment.level_of(lit)).max().unwrap_or(0);
        if level <= self.floor() {
            return self.flip(level);
        }
        self.undo(level);
        let levels = self.analysis.run(&self.conflict, &self.assignment, &mut self.clauses, &mut self.branching);
        self.branching.decay();
        let asserting = self.analysis.clause.get(1).map_or(0, |&lit| self.assignment.level_of(lit));
        self.undo(asserting.max(self.floor()));
        let (clause, conflicts) = (&self.analysis.clause, self.analysis.conflicts);
        let reason = match clause[..] {
            [_] => Reason::Binary(Lit::FALSE),
            _ => self.clauses.add_learnt(clause, levels, conflicts),
        };
        self.assignment.set(clause[0], reason);
        self.until_restart = self.until_restart.saturating_sub(1);
        let (learnt, literals) = self.clauses.learnt();
        let most_literals = FREE_LEARNT_LITERALS + LEARNT_LITERALS_PER_LITERAL * self.program.size();
        if learnt > self.room_for_clauses || literals > most_literals {
            self.clauses.forget(&mut self.assignment, conflicts);
            self.room_for_clauses += MORE_LEARNT_CLAUSES;
        }
    }

    fn restart(&mut self) {
        let (count, length) = self.luby;
        self.luby = if count & count.wrapping_neg() == length { (count + 1, 1) } else { (count, 2 * length) };
        self.until_restart = CONFLICTS_PER_RESTART_UNIT * self.luby.1;
        self.undo(self.floor());
    }

    /// A model that no longer meets the demands is left through a conflict, which keeps the search free to restart.
    fn leave_model(&mut self) {
        self.state = State::Searching;
        if self.optimising {
            self.demands.bound.demand_less_than(self.demands.bound.costs().to_vec());
        }
        if self.demands.propagate(&mut self.assignment, &mut self.conflict, &mut self.clauses.ticks) {
            self.room_for_clauses = LEAST_LEARNT_CLAUSES.max(self.room_for_clauses - LEARNT_CLAUSES_PER_MODEL);
            self.flip(self.assignment.level());
        }
    }
}

impl Search for Lookback {
    fn advance(&mut self, deadline: u64) -> Event {
        if self.state == State::AtModel {
            self.leave_model();
        }
        while self.state == State::Searching {
            if self.clauses.ticks >= deadline {
                return Event::Paused;
            }
            if !self.propagate(deadline) {
                self.resolve_conflict();
            } else if self.clauses.propagated < self.assignment.trail.len() {
                continue;
            } else if self.until_restart == 0 {
                self.restart();
            } else if self.assignment.unassigned() > 0
                && let Some(choice) = self.branching.next(&self.assignment)
            {
                self.assignment.choose(choice);
                return Event::Choice;
            } else {
                debug_assert_eq!(self.assignment.unassigned(), 0, "the back-door settles every atom");
                self.state = State::AtModel;
                return Event::Model;
            }
        }
        Event::Exhausted
    }

    fn found(&self) -> Found {
        let atoms = self.program.source_model(|atom| self.assignment.is_true(self.atoms[atom.index()]));
        Found { atoms, ..Found::default() }
    }

    fn is_exhausted(&self) -> bool {
        self.state == State::Exhausted || (self.state == State::AtModel && self.flipped.len() == self.depth())
    }

    fn require_any(&mut self, lits: &[Lit]) {
        let mut lits: Vec<Lit> = lits.iter().map(|&lit| rename(&self.atoms, lit)).collect();
        lits.sort_unstable();
        lits.dedup();
        self.demands.any_of = Some(lits);
    }

    fn ticks(&self) -> u64 {
        self.clauses.ticks
    }

    fn depth(&self) -> usize {
        self.assignment.level()
    }

    fn unassigned(&self) -> usize {
        self.assignment.unassigned()
    }

    fn memory(&self) -> usize {
        let search = self.assignment.memory() + self.clauses.memory() + self.branching.memory();
        search + bytes_of(&self.atoms) + self.demands.bound.memory() + self.sources.as_ref().map_or(0, Sources::memory)
    }
}

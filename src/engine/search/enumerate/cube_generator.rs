//! The top of the search tree, held in a cdcl solver: a path of decisions, each of which is flipped once all below
//! it is searched. Its owner may branch in it, which learns nothing, or let cdcl search for the next model.

use super::model_builder::ModelBuilder;
use super::shared::Shared;
use crate::engine::compile::AtomMap;
use crate::engine::sat::{Assignment, Lit, Outcome, Solver};
use crate::ground::AtomSet;
use crate::runtime::Limits;

pub struct CubeGenerator {
    pub solver: Solver,
    /// The other branches of the levels up to this one are not its to search. Level 1 has the cube.
    root: u32,
    state: State,
    /// It is made for the first model that is built.
    builder: Option<Box<ModelBuilder>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Nothing below the present node is searched yet.
    AtNode,
    /// cdcl is at work.
    Searching,
    Done,
}

impl CubeGenerator {
    /// It has nothing to search until it begins.
    pub fn new(shared: &Shared) -> Self {
        let mut solver = Limits::none(|limits| shared.compiled.template.solver(limits));
        shared.bound.iter().for_each(|bound| solver.add_at_most(bound.clone()));
        shared.clauses.iter().for_each(|clause| solver.add_clause(clause));
        solver.set_heuristic(&shared.activities);
        Self { solver, root: 1, state: State::Done, builder: None }
    }

    /// Drops its search, and starts on the models in which all of `cube` hold.
    pub fn begin(&mut self, cube: Vec<Lit>) {
        self.solver.begin(cube);
        self.root = 1;
        while self.assignment().level() == 0 && !self.solver.is_exhausted() {
            self.solver.search(self.ticks() + 1);
            self.solver.assume(Vec::new());
        }
        self.state = if self.solver.is_exhausted() { State::Done } else { State::AtNode };
    }

    pub fn assignment(&self) -> Assignment<'_> {
        self.solver.assignment()
    }

    pub fn ticks(&self) -> u64 {
        self.solver.counts.ticks
    }

    pub fn open(&self) -> usize {
        self.assignment().var_count() - self.assignment().lits().len()
    }

    pub fn is_done(&self) -> bool {
        self.state == State::Done
    }

    pub fn can_branch(&self) -> bool {
        self.state == State::AtNode
    }

    /// Notes that all below the present node is searched, and goes to the next.
    pub fn close(&mut self) {
        let level = self.assignment().level();
        if self.is_done() || level <= self.root {
            self.state = State::Done;
        } else {
            self.solver.flip(level);
            self.state = State::AtNode;
        }
    }

    /// Goes down to the model that has `lits` and back, so that cdcl tries its values first. Returns them all.
    pub fn set_phases(&mut self, lits: impl Iterator<Item = Lit>) -> Vec<Lit> {
        if self.is_done() {
            return Vec::new();
        }
        let level = self.assignment().level();
        let mut is_consistent = self.solver.propagate();
        for lit in lits {
            if is_consistent && self.assignment().is_open(lit) {
                self.solver.decide(lit);
                is_consistent = self.solver.propagate();
            }
        }
        assert!(is_consistent, "a part of a model propagates without a conflict");
        let model = self.assignment().lits().to_vec();
        self.solver.backtrack(level, true);
        model.iter().for_each(|&lit| self.solver.set_phase(lit));
        model
    }

    /// Tries both values of the `chosen` variables for about `ticks`, and rules out those that fail at once. Returns
    /// whether the present node, which is propagated, has stood up to that.
    pub fn probe(&mut self, chosen: &[bool], ticks: u64) -> bool {
        let (level, until) = (self.assignment().level(), self.ticks() + ticks);
        for lit in (0..2 * chosen.len() as u32).map(Lit).filter(|lit| chosen[lit.var().index()]) {
            if self.ticks() < until && self.assignment().is_open(lit) {
                self.solver.decide(lit);
                if self.solver.propagate() {
                    self.solver.backtrack(level, false);
                } else {
                    self.solver.flip(level + 1);
                    if !self.solver.propagate() {
                        return false;
                    }
                }
            }
        }
        true
    }

    /// Goes up for as long as `may_undo` agrees to the literals of a level. Returns those undone, and whether each was
    /// a decision. Unless there are none, the node that it comes to is partly searched, and must be closed next.
    pub fn backtrack_while(&mut self, mut may_undo: impl FnMut(&[Lit]) -> bool) -> Vec<(Lit, bool)> {
        let assignment = self.solver.assignment();
        let lits_of = |level: u32| &assignment.lits()[assignment.end_of(level - 1)..assignment.end_of(level)];
        let kept =
            (self.root + 1..=assignment.level()).rev().find(|&level| !may_undo(lits_of(level))).unwrap_or(self.root);
        let marked = |level| lits_of(level).iter().enumerate().map(|(place, &lit)| (lit, place == 0));
        let path = (kept + 1..=assignment.level()).flat_map(marked).collect();
        self.solver.backtrack(kept, true);
        path
    }

    /// Lets cdcl search for about `ticks`, and says whether the assignment is a model now, which is to be closed.
    pub fn search(&mut self, ticks: u64) -> bool {
        let outcome = self.solver.search(self.ticks().saturating_add(ticks));
        let is_done = self.solver.is_exhausted() || self.solver.backtrack_level() < self.root;
        self.state = if is_done { State::Done } else { State::Searching };
        outcome == Outcome::Total && !is_done
    }

    /// The model that it stands at.
    pub fn model(&mut self, atom_map: &AtomMap) -> AtomSet {
        let assignment = self.solver.assignment();
        let builder = self.builder.get_or_insert_with(|| Box::new(ModelBuilder::new(atom_map, assignment.var_count())));
        builder.model(atom_map, assignment)
    }

    /// The literals that the assignment has up to `level`, beside those that hold in all models.
    pub fn cube(&self, level: u32) -> Vec<Lit> {
        let assignment = self.assignment();
        assignment.lits()[assignment.end_of(0)..assignment.end_of(level)].to_vec()
    }

    /// Gives up the other branch of its first decision, if cdcl can no longer take that decision back.
    pub fn split_off(&mut self) -> Option<Vec<Lit>> {
        if self.is_done() || self.root >= self.solver.backtrack_level().min(self.assignment().level()) {
            return None;
        }
        let mut cube = self.cube(self.root);
        self.root += 1;
        cube.push(!self.assignment().decision(self.root));
        Some(cube)
    }

    pub fn memory(&self) -> usize {
        self.solver.memory() + self.builder.as_deref().map_or(0, ModelBuilder::memory)
    }
}

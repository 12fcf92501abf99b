//! The completion as gates and constraints, simplified as they are added.
//!
//! Constants are folded, a gate with one input is that input, and gates with the same inputs are the same gate.
//! What a late discovery changes in earlier gates is caught by adding those again. All of it is classical
//! reasoning that keeps the models one to one, so it is sound for every task and blind to loops.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::FxHasher;

use super::equivalences::Equivalences;
use crate::engine::sat::linear::{self, AtMost, Term};
use crate::engine::sat::{Lit, Solver, Var};
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::{PartIndex, PartKey};
use crate::runtime::{Limits, Stop, bytes_of};

const MOST_PASSES: usize = 12;
const GONE: Lit = Lit::TRUE;
/// The gates between two calls of [`Circuit::make_room`], about.
pub const GATES_AT_ONCE: usize = 4096;
/// What a term of a sum takes in a solver, with its watch.
const BYTES_PER_LOADED_TERM: usize = 32;

struct Threshold {
    output: Lit,
    terms: Vec<Term>,
    bound: i64,
    /// The same for a sum and its opposite.
    hash: u64,
}

impl Threshold {
    /// The output of `self` as a literal for `other`, if the two sums are equal or opposite.
    fn output_for(&self, other: &Self) -> Option<Lit> {
        let opposites = other.terms.iter().map(|&(lit, weight)| (!lit, weight));
        let is_opposite = || {
            self.terms.iter().copied().eq(opposites)
                && i128::from(self.bound) + i128::from(other.bound) == linear::total(&self.terms) + 1
        };
        if self.bound == other.bound && self.terms == other.terms {
            return Some(self.output);
        }
        is_opposite().then_some(!self.output)
    }
}

#[derive(Default)]
struct Parts {
    /// Each is its output, and then its inputs in order. Here and among the clauses, one that starts with [`GONE`] has
    /// been added again.
    conjunctions: Lists<Lit>,
    thresholds: Vec<Threshold>,
    binaries: Vec<[Lit; 2]>,
    clauses: Lists<Lit>,
    at_mosts: Vec<AtMost>,
    /// The terms of the thresholds and of those constraints.
    terms: usize,
}

pub struct Circuit {
    classes: Equivalences,
    parts: Parts,
    by_inputs: PartIndex,
    by_terms: HashTable<u32>,
    inputs: Vec<Lit>,
}

impl Circuit {
    pub fn new(vars: usize) -> Self {
        Self {
            classes: Equivalences::new(vars),
            parts: Parts::default(),
            by_inputs: PartIndex::default(),
            by_terms: HashTable::new(),
            inputs: Vec::new(),
        }
    }

    /// A large table would otherwise double in one long step.
    pub fn make_room(&mut self, limits: &mut Limits) -> Result<(), Stop> {
        self.by_inputs.make_room(2 * GATES_AT_ONCE, limits)
    }

    pub fn fresh(&mut self) -> Lit {
        self.classes.fresh()
    }

    #[inline]
    pub fn fix(&mut self, lit: Lit) {
        self.classes.equate(lit, Lit::TRUE);
    }

    #[inline]
    pub fn is_false(&mut self, lit: Lit) -> bool {
        self.classes.find(lit) == Lit::FALSE
    }

    /// A literal that holds exactly when all `inputs` do: `output`, if that is given.
    pub fn all(&mut self, inputs: impl IntoIterator<Item = Lit>, output: Option<Lit>) -> Lit {
        let output = output.map(|lit| self.classes.find(lit));
        let known = self.known_conjunction(inputs);
        match (known, output) {
            (Some(known), _) => return self.settle(known, output),
            (None, Some(Lit::TRUE)) => self.inputs.iter().for_each(|&input| self.classes.equate(input, Lit::TRUE)),
            (None, Some(Lit::FALSE)) => match self.inputs[..] {
                [one, other] => self.parts.binaries.push([!one, !other]),
                _ => _ = self.parts.clauses.push(self.inputs.iter().map(|&input| !input)),
            },
            (None, _) => {
                let output = output.unwrap_or_else(|| self.classes.fresh());
                let gate = self.parts.conjunctions.push([output].into_iter().chain(self.inputs.iter().copied()));
                self.by_inputs.insert(key(&self.inputs), gate);
                return output;
            }
        }
        output.unwrap_or_default()
    }

    /// Leaves the simplified inputs in `self.inputs`, and returns a literal for their conjunction if one exists.
    #[inline]
    fn known_conjunction(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Option<Lit> {
        self.inputs.clear();
        for lit in inputs {
            let lit = self.classes.find(lit);
            if lit != Lit::TRUE {
                self.inputs.push(lit);
            }
        }
        if !self.inputs.is_sorted_by(|one, other| one < other) {
            self.inputs.sort_unstable();
            self.inputs.dedup();
        }
        match self.inputs[..] {
            [] => Some(Lit::TRUE),
            [only] | [only @ Lit::FALSE, ..] => Some(only),
            _ if self.inputs.windows(2).any(|pair| pair[0] == !pair[1]) => Some(Lit::FALSE),
            _ => {
                let gates = &self.parts.conjunctions;
                let same = |gate: usize| gates[gate][0] != GONE && gates[gate][1..] == self.inputs;
                self.by_inputs.find(key(&self.inputs), same).map(|gate| gates[gate][0])
            }
        }
    }

    fn settle(&mut self, known: Lit, output: Option<Lit>) -> Lit {
        output.inspect(|&output| self.classes.equate(output, known));
        known
    }

    pub fn any(&mut self, inputs: impl IntoIterator<Item = Lit>, output: Option<Lit>) -> Lit {
        !self.all(inputs.into_iter().map(|input| !input), output.map(|lit| !lit))
    }

    pub fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.any(lits, Some(Lit::TRUE));
    }

    /// A literal that holds exactly when the sum of `terms`, whose weights are not negative, reaches `bound`.
    pub fn threshold(&mut self, terms: Vec<Term>, bound: i64, output: Option<Lit>) -> Lit {
        let (mut terms, constant) = linear::merge_narrow(terms, |lit| self.classes.find(lit));
        let bound = bound.saturating_sub(constant);
        if bound <= 0 {
            return self.settle(Lit::TRUE, output);
        }
        terms.iter_mut().for_each(|term| term.1 = term.1.min(bound));
        let spare = linear::total(&terms) - i128::from(bound);
        let lightest = terms.iter().map(|term| term.1).min().unwrap_or(0);
        if spare < 0 {
            return self.settle(Lit::FALSE, output);
        } else if lightest == bound {
            return self.any(terms.iter().map(|term| term.0), output);
        } else if spare < i128::from(lightest) {
            return self.all(terms.iter().map(|term| term.0), output);
        }
        let mut hasher = FxHasher::default();
        terms.iter().for_each(|&(lit, weight)| (lit.var(), weight).hash(&mut hasher));
        (spare + 1).min(bound.into()).hash(&mut hasher);
        self.add_threshold(Threshold { output: GONE, terms, bound, hash: hasher.finish() }, output)
    }

    /// Takes a gate whose terms are simplified, and whose output is yet to be set.
    fn add_threshold(&mut self, gate: Threshold, output: Option<Lit>) -> Lit {
        let gates = &self.parts.thresholds;
        let known = self.by_terms.iter_hash(gate.hash).find_map(|&known| gates[known as usize].output_for(&gate));
        if let Some(known) = known {
            return self.settle(known, output);
        }
        let output = output.unwrap_or_else(|| self.classes.fresh());
        let output = self.classes.find(output);
        if output.var() == Lit::TRUE.var() {
            AtMost::defining(output, &gate.terms, gate.bound.into()).into_iter().for_each(|half| self.at_most(half));
        } else {
            self.parts.terms += gate.terms.len();
            let (hash, gates) = (gate.hash, &mut self.parts.thresholds);
            gates.push(Threshold { output, ..gate });
            self.by_terms.insert_unique(hash, gates.len() as u32 - 1, |&gate| gates[gate as usize].hash);
        }
        output
    }

    pub fn at_most(&mut self, mut constraint: AtMost) {
        constraint.terms.iter_mut().for_each(|term| term.0 = self.classes.find(term.0));
        let rest = constraint.simplify(|lit| lit, |clause| self.clause(clause.iter().copied()));
        self.parts.terms += rest.as_ref().map_or(0, |rest| rest.terms.len());
        self.parts.at_mosts.extend(rest);
    }

    /// Adds again what has changed, for as long as that finds enough.
    pub fn simplify(&mut self, limits: &mut Limits) -> Result<()> {
        let (mut known, mut searched_cycles) = (0, false);
        for pass in 0..MOST_PASSES {
            let size = self.parts.conjunctions.len() + self.parts.binaries.len() + self.parts.clauses.len();
            let is_little = |classes: &Equivalences| classes.merges - known <= size / 2000;
            if is_little(&self.classes) && !std::mem::replace(&mut searched_cycles, true) {
                limits.hold(self.memory())?;
                self.classes.merge_implication_cycles(self.parts.all_binaries(), limits)?;
            }
            if is_little(&self.classes) || self.classes.contradictory {
                break;
            }
            known = self.classes.merges;
            self.add_again(pass == 0, limits)?;
        }
        Ok(())
    }

    fn add_again(&mut self, is_first_pass: bool, limits: &mut Limits) -> Result<()> {
        let mut lits = Vec::new();
        for gate in 0..self.parts.conjunctions.len() {
            if gate % GATES_AT_ONCE == 0 {
                limits.hold(self.memory())?;
                self.make_room(limits)?;
            }
            let own = &mut self.parts.conjunctions[gate];
            limits.tick(own.len())?;
            if own[0] == GONE {
                continue;
            }
            // An output that has joined another class changes nothing, unless that is a constant.
            let output = self.classes.find(own[0]);
            if output.var() != Lit::TRUE.var() && self.classes.are_own(&own[1..]) {
                own[0] = output;
            } else {
                own[0] = GONE;
                own[1..].clone_into(&mut lits);
                self.all(lits.iter().copied(), Some(output));
            }
        }
        self.add_sums_again(limits)?;
        // A clause that came before the gate of its negation has yet to make that false.
        let is_stale = |circuit: &mut Self, clause: &[Lit]| {
            !circuit.classes.are_own(clause)
                || is_first_pass && circuit.known_conjunction(clause.iter().map(|&lit| !lit)).is_some()
        };
        let mut binaries = std::mem::take(&mut self.parts.binaries);
        let mut kept = 0;
        for index in 0..binaries.len() {
            limits.tick(1)?;
            if is_stale(self, &binaries[index]) {
                self.clause(binaries[index]);
            } else {
                (binaries[kept], kept) = (binaries[index], kept + 1);
            }
        }
        binaries.splice(kept.., self.parts.binaries.drain(..));
        self.parts.binaries = binaries;
        for clause in 0..self.parts.clauses.len() {
            self.parts.clauses[clause].clone_into(&mut lits);
            limits.tick(lits.len())?;
            if lits[0] != GONE && is_stale(self, &lits) {
                self.parts.clauses[clause][0] = GONE;
                self.clause(lits.iter().copied());
            }
        }
        Ok(())
    }

    fn add_sums_again(&mut self, limits: &mut Limits) -> Result<()> {
        self.by_terms.clear();
        self.parts.terms = 0;
        let at_mosts = std::mem::take(&mut self.parts.at_mosts);
        let is_changed = |circuit: &Self, terms: &[Term]| !terms.iter().all(|term| circuit.classes.is_own(term.0));
        for gate in std::mem::take(&mut self.parts.thresholds) {
            limits.tick(gate.terms.len())?;
            let output = Some(gate.output);
            match is_changed(self, &gate.terms) {
                true => self.threshold(gate.terms, gate.bound, output),
                false => self.add_threshold(gate, output),
            };
        }
        for constraint in at_mosts {
            limits.tick(constraint.terms.len())?;
            if is_changed(self, &constraint.terms) {
                self.at_most(constraint);
            } else {
                self.parts.terms += constraint.terms.len();
                self.parts.at_mosts.push(constraint);
            }
        }
        Ok(())
    }

    /// Adds the constraints to `solver`, in which the first variables are the `known` literals. Returns the solver's
    /// literal for each variable.
    pub fn load_into(mut self, solver: &mut Solver, known: &[Lit], limits: &mut Limits) -> Result<Vec<Lit>> {
        self.by_inputs = PartIndex::default();
        let old_vars = solver.assignment().var_count();
        let mut vars = old_vars;
        let image_of_class = |var: Var| {
            known.get(var.index()).copied().unwrap_or_else(|| {
                vars += 1;
                Var(vars as u32 - 1).lit(true)
            })
        };
        let images = self.classes.images(image_of_class, limits)?;
        limits.hold(self.memory() + bytes_of(&images))?;
        let image = |lit: Lit| lit.through(images[lit.var().index()]);
        solver.grow_within(vars, limits)?;
        limits.hold_more(self.memory())?;
        for (&one, &other) in known.iter().zip(&images) {
            solver.add_clause(&[!one, other]);
            solver.add_clause(&[one, !other]);
        }
        let binaries = self.parts.all_binaries().map(|[one, other]| [image(one), image(other)]);
        let longer = self.parts.longer_clauses().map(|clause| clause.map(image));
        solver.add_clauses(binaries, longer, limits)?;
        let Parts { thresholds, at_mosts, .. } = std::mem::take(&mut self.parts);
        let halves = thresholds.iter().flat_map(|gate| AtMost::defining(gate.output, &gate.terms, gate.bound.into()));
        for mut constraint in halves.chain(at_mosts) {
            limits.tick(4 * constraint.terms.len())?;
            limits.hold_more(constraint.terms.len() * BYTES_PER_LOADED_TERM)?;
            constraint.terms.iter_mut().for_each(|term| term.0 = image(term.0));
            solver.add_at_most(constraint);
        }
        if self.classes.contradictory {
            solver.add_clause(&[]);
        }
        Ok(images)
    }

    pub fn memory(&self) -> usize {
        let Parts { conjunctions, thresholds, binaries, clauses, at_mosts, terms } = &self.parts;
        let sums = bytes_of(thresholds) + bytes_of(at_mosts) + terms * size_of::<Term>();
        let tables = self.by_inputs.memory() + self.classes.var_count() * size_of::<Lit>();
        conjunctions.memory() + bytes_of(binaries) + clauses.memory() + sums + tables
    }
}

/// The inputs are sorted.
#[inline]
fn key(inputs: &[Lit]) -> PartKey {
    PartKey::new(inputs.last().map(|lit| lit.var().0), inputs)
}

fn present(lists: &Lists<Lit>) -> impl Iterator<Item = &[Lit]> + Clone {
    lists.iter().filter(|lits| lits[0] != GONE)
}

impl Parts {
    fn all_binaries(&self) -> impl Iterator<Item = [Lit; 2]> + Clone {
        let of_gates = present(&self.conjunctions).flat_map(|gate| gate[1..].iter().map(|&input| [!gate[0], input]));
        of_gates.chain(self.binaries.iter().copied())
    }

    fn longer_clauses(&self) -> impl Iterator<Item = impl Iterator<Item = Lit>> + Clone {
        let gates = present(&self.conjunctions).map(|gate| gate.split_at(1));
        let all = gates.chain(present(&self.clauses).map(|clause| (clause, &[][..])));
        all.map(|(as_they_are, negated)| as_they_are.iter().copied().chain(negated.iter().map(|&lit| !lit)))
    }
}

//! From a ground program to the form that is searched.

mod circuit;
mod completion;
mod cycles;
mod edges;
mod equivalences;
mod growth;
mod open_atoms;
mod problem;
mod shared_sums;

use std::sync::Arc;

use self::open_atoms::OpenAtoms;
pub use self::problem::Compiled;
pub use self::shared_sums::SumSharing;
use super::Request;
use super::features::Feature;
pub use super::sat::Problem;
use super::sat::{Attachments, Modifier, Solver};
use crate::engine::sat::Lit;
use crate::engine::sat::linear::{self, Term};
use crate::engine::theory::acyclicity::Graph;
use crate::engine::theory::integer::{self, Bound, Schedule};
use crate::engine::theory::loops::Loops;
use crate::engine::theory::shared_sum::{PassedBounds, SharedSum};
use crate::engine::theory::{self};
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::integers::IntegerProblem;
use crate::ground::{self, Atom, AtomSet, ExternalValue, GroundProgram, negative_weights};
use crate::runtime::{Limits, bytes_of};

/// The sum of one priority: a constant, and positive weights on distinct variables.
#[derive(Clone)]
pub struct Objective {
    pub terms: Vec<Term>,
    pub offset: i64,
    /// In place of terms: an integer variable with its least value, from which the sum counts.
    pub integer: Option<Bound>,
}

impl Objective {
    /// Without the offset.
    pub fn sum(&self, is_true: impl Fn(Lit) -> bool) -> i64 {
        self.terms.iter().filter(|term| is_true(term.0)).map(|term| term.1).sum()
    }

    /// The same at a total assignment, for an integer variable too.
    pub fn sum_in(&self, solver: &Solver) -> i64 {
        let of_integer = self.integer.map_or(0, |least| integer::lower(solver, least.view) - least.value);
        of_integer + self.sum(|lit| solver.assignment().is_true(lit))
    }
}

/// The best model of an optimisation so far, as the methods pass it among them.
#[derive(Clone)]
pub struct Incumbent {
    pub atoms: AtomSet,
    /// Of the integer variables.
    pub values: Vec<i64>,
    pub attachments: Option<Arc<Attachments>>,
    /// What it costs at each priority, without the objectives' offsets.
    pub sums: Vec<i64>,
}

/// How a program looks inside a solver.
#[derive(Clone, Default)]
pub struct AtomMap {
    /// The literal of each atom: a constant, if its value is settled.
    pub atoms: Vec<Lit>,
    /// Once the program has grown.
    open: Option<OpenAtoms>,
    pub loops: Arc<Loops>,
    sum_sharing: SumSharing,
    /// Each with its opposite.
    pub shared_sums: Vec<Arc<SharedSum>>,
    /// That of the acyclicity propagator, if the solver has one.
    graph: Option<Arc<Graph>>,
    has_edges_as_loops: bool,
    /// The solver has a propagator that constrains it, beside those for the loops and the edges.
    pub has_theory: bool,
    pub has_hosts: bool,
    chained: Arc<Lists<ground::Lit>>,
    pub integers: Arc<IntegerProblem>,
    pub schedule: Arc<Schedule>,
    pub objectives: Vec<Objective>,
    pub modifiers: Vec<Modifier>,
    /// Sorted. The constraints leave them free, so that each search can give them its own values.
    pub externals: Vec<(Atom, ExternalValue)>,
    /// The program's externals that are not released, in force or not.
    declared: Vec<(Atom, ExternalValue)>,
    extent: growth::Extent,
    /// The numbers of atoms and of rules before each growth.
    earlier_sizes: Vec<(usize, usize)>,
}

impl AtomMap {
    /// The atom map of `program` in a new solver, which is propagated and simplified.
    pub fn new(program: &GroundProgram, sum_sharing: SumSharing, limits: &mut Limits) -> Result<(Self, Solver)> {
        let (mut atom_map, mut solver) = (Self { sum_sharing, ..Self::default() }, Solver::new(1));
        let externals = program.open_externals();
        let free: Vec<Atom> = externals.iter().map(|external| external.0).collect();
        atom_map.atoms = atom_map.load(program, &free, &[Lit::FALSE], &mut solver, limits)?;
        solver.propagate_at_root(limits)?;
        atom_map.describe(program, externals, &solver);
        if !program.edges.is_empty() {
            atom_map.load_edges(program, &mut solver, limits)?;
        }
        solver.settle(limits)?;
        if !program.lazy.is_empty() {
            theory::lazy::attach(&program.lazy, &atom_map, &mut solver, limits)?;
            solver.settle(limits)?;
            atom_map.has_theory = true;
        }
        if !program.integers.is_empty() {
            atom_map.integers = program.integers.clone();
            integer::attach(program, &mut atom_map, &mut solver, limits)?;
            solver.settle(limits)?;
        }
        Ok((atom_map, solver))
    }

    /// Adds the rules of `program`, whose first atoms are the `known` literals, and returns each atom's literal.
    fn load(
        &mut self,
        program: &GroundProgram,
        free: &[Atom],
        known: &[Lit],
        solver: &mut Solver,
        limits: &mut Limits,
    ) -> Result<Vec<Lit>> {
        let plain = negative_weights::eliminate(program, limits)?;
        let mut cycles = cycles::Cycles::new(&plain, limits)?;
        let sums = shared_sums::SharedSums::new(&plain, self.sum_sharing, limits)?;
        let (mut circuit, mut sums) = completion::complete(&plain, free, sums, &mut cycles, limits)?;
        let mut images = limits.beside(cycles.memory(), |limits| {
            circuit.simplify(limits)?;
            circuit.load_into(solver, known, limits)
        })?;
        limits.hold(cycles.memory() + solver.memory())?;
        let vars = solver.assignment().var_count();
        let image = |lit: Lit| lit.through(images[lit.var().index()]);
        if !sums.is_empty() {
            sums.iter_mut().for_each(|sum| sum.rename(image));
            self.shared_sums.extend(sums.into_iter().map(Arc::new));
            solver.attach("shared sums", Box::new(PassedBounds::new(self.shared_sums.clone())));
        }
        let loops = cycles.into_loops(image, limits)?;
        if !loops.lits.is_empty() {
            self.loops = Arc::new(self.loops.joined_with(loops, vars, limits)?);
            theory::forbid_unfounded_sets(&self.loops, solver);
        }
        images.truncate(program.atom_count());
        images.shrink_to_fit();
        Ok(images)
    }

    /// Takes over what `program` has beside its rules, which are loaded.
    fn describe(&mut self, program: &GroundProgram, externals: Vec<(Atom, ExternalValue)>, solver: &Solver) {
        match &mut self.open {
            Some(open) => open.settle(&mut self.atoms, solver),
            None => self.atoms.iter_mut().for_each(|lit| *lit = solver.assignment().at_root(*lit)),
        }
        let objective = |objective: &ground::Objective| {
            let terms = objective.terms.iter().map(|&(lit, weight)| (self.lit(lit), weight)).collect();
            let (terms, offset) = linear::merge_narrow(terms, |lit| lit);
            Objective { terms, offset, integer: None }
        };
        self.objectives = program.objectives().iter().map(objective).collect();
        self.modifiers = program.heuristics.iter().map(|statement| self.modifier(statement)).collect();
        self.chained = program.chained.clone();
        self.declared = program.externals.unreleased().collect();
        (self.externals, self.extent) = (externals, growth::Extent::of(program));
    }

    /// The literals of the chains, upwards and downwards. Where things must take places in their order, one of the two
    /// is a first fit and meets no conflict, while a search that begins elsewhere is left with a pigeonhole problem.
    pub fn first_fits(&self) -> Vec<Vec<Lit>> {
        let upwards = self.chained.iter().flatten().map(|&lit| self.lit(lit));
        let downwards = self.chained.iter().flat_map(|chain| chain.iter().rev()).map(|&lit| self.lit(lit));
        vec![upwards.collect(), downwards.collect()]
    }

    pub fn features(&self) -> impl Iterator<Item = Feature> + use<> {
        Feature::among([
            (Feature::Integers, !self.integers.is_empty()),
            (Feature::HeadCycles, self.loops.head_cycles.len() > 0),
            (Feature::Edges, self.graph.is_some()),
            (Feature::Theories, self.has_theory),
            (Feature::Hosts, self.has_hosts),
        ])
    }

    pub fn modifier(
        &self,
        &ground::Heuristic { atom, kind, value, priority, condition }: &ground::Heuristic,
    ) -> Modifier {
        Modifier { lit: self.lit(atom.positive()), kind, value, priority, condition: self.lit(condition) }
    }

    /// The solver's literal for one of the program.
    pub fn lit(&self, lit: ground::Lit) -> Lit {
        lit_of(lit).through(self.atoms[lit.atom().index()])
    }

    /// The atom's value, if it is a constant.
    pub fn settled_value(&self, atom: Atom) -> Option<bool> {
        let lit = *self.atoms.get(atom.index())?;
        (lit.var() == Lit::TRUE.var()).then_some(lit == Lit::TRUE)
    }

    /// What a search takes for granted: the request's assumptions, and the values of the externals.
    pub fn root_assumptions(&self, request: &Request) -> Vec<ground::Lit> {
        let value = |&(atom, value): &(Atom, ExternalValue)| match request.externals.get(&atom).unwrap_or(&value) {
            ExternalValue::Free => None,
            ExternalValue::True => Some(atom.positive()),
            ExternalValue::False | ExternalValue::Release => Some(atom.negative()),
        };
        request.assumptions.iter().copied().chain(self.externals.iter().filter_map(value)).collect()
    }

    /// The program's atoms that hold, if the literals that `is_true` do.
    pub fn true_atoms(&self, is_true: impl Fn(Lit) -> bool) -> AtomSet {
        let by_open = self.open.as_ref().and_then(|open| open.true_atoms(&self.atoms, &is_true));
        by_open.unwrap_or_else(|| AtomSet::from_members(&self.atoms, |&lit| is_true(lit)))
    }

    /// The literals by which exactly `atoms` hold, those of the true atoms first.
    pub fn lits_in<'a>(&'a self, atoms: &'a AtomSet) -> impl Iterator<Item = Lit> + 'a {
        let absent = (0..self.atoms.len()).map(Atom::from_index).filter(|&atom| !atoms.contains(atom));
        let lits = atoms.iter().map(Atom::positive).chain(absent.map(Atom::negative)).map(|lit| self.lit(lit));
        lits.filter(|lit| lit.var() != Lit::TRUE.var())
    }

    /// About what a search takes in the one slice in which it first bounds the costs.
    pub fn bytes_to_bound_costs(&self) -> usize {
        const BYTES_PER_TERM: usize = 240;
        BYTES_PER_TERM * self.objectives.iter().map(|objective| objective.terms.len()).max().unwrap_or(0)
    }

    pub fn memory(&self) -> usize {
        let graph = self.graph.as_deref().map_or(0, Graph::memory);
        bytes_of(&self.atoms)
            + self.open.as_ref().map_or(0, OpenAtoms::memory)
            + graph
            + self.loops.memory()
            + self.schedule.memory()
    }
}

/// The circuit's literal for one of the program: its first variables are the atoms.
fn lit_of(lit: ground::Lit) -> Lit {
    Lit(lit.index() as u32)
}

//! Lets a search do without rules. A selector is a new atom that is freely chosen, and switches some rules off.

use std::sync::Arc;

use crate::error::Result;
use crate::ground::integers::IntegerProblem;
use crate::ground::normal::atoms_that_hide_negation;
use crate::ground::{Atom, AtomSet, GroundProgram, Lit, Rule, RuleId};
use crate::grounder::Grounding;
use crate::runtime::Limits;

const RULES_PER_REPORT: u32 = 256;

/// Why a rule can take a program's models away. No other rule can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum RuleKind {
    /// Also a rule whose head is an integer constraint.
    Constraint,
    /// The constraint that an atom and its classical negation imply.
    Contradiction,
    /// `not`, or an aggregate or a condition that is not monotone.
    Negation,
}

pub(super) struct RuleKinds<'a> {
    grounding: &'a Grounding,
    hiding: AtomSet,
    /// The auxiliary atoms that stand in a head for an atom with a condition.
    conditional: AtomSet,
    /// Those that stand for integer constraints.
    constraining: AtomSet,
}

impl<'a> RuleKinds<'a> {
    pub fn new(grounding: &'a Grounding, limits: &mut Limits) -> Result<Self> {
        let program = &grounding.program;
        let mut conditional = AtomSet::new(program.atom_count());
        for (rule, id) in program.rules().zip((0..).map(RuleId)) {
            limits.tick(1)?;
            if let ([], [chosen, ..], true) = (rule.head, rule.body, rule.auxiliary) {
                conditional.set(chosen.atom(), program.origin(id).line > 0);
            }
        }
        let mut constraining = AtomSet::new(program.atom_count());
        limits.each(&program.integers.constraints, |constraint| constraining.set(constraint.condition.atom(), true))?;
        Ok(Self { grounding, hiding: atoms_that_hide_negation(program, limits)?, conditional, constraining })
    }

    pub fn of(&self, id: RuleId) -> Option<RuleKind> {
        let (program, trace) = (&self.grounding.program, &self.grounding.trace);
        let rule = program.rule(id);
        let negates = |(lit, weight): (Lit, i64)| lit.is_negative() || weight < 0 || self.hiding.contains(lit.atom());
        match (rule.head, rule.auxiliary) {
            _ if rule.is_choice() => None,
            ([], false) => Some(RuleKind::Constraint),
            // Every other auxiliary constraint comes from a source rule.
            ([], true) => (program.origin(id).line == 0).then_some(RuleKind::Contradiction),
            (_, true) => None,
            (&[atom], false) if self.constraining.contains(atom) => Some(RuleKind::Constraint),
            (head, false) if head.iter().any(|&atom| self.conditional.contains(atom)) => Some(RuleKind::Negation),
            (_, false) => (rule.weighted_body().any(negates) || trace.instance(id).is_some_and(|it| it.negates()))
                .then_some(RuleKind::Negation),
        }
    }
}

/// A copy of the program, without objectives and shows, in which `selector_of` gives rules their selectors. It is asked
/// for each rule in turn, and may make new atoms of the copy with [`new_selector`].
pub(super) fn relax(
    program: &GroundProgram,
    limits: &mut Limits,
    mut selector_of: impl FnMut(RuleId, &mut GroundProgram) -> Result<Option<Atom>>,
) -> Result<GroundProgram> {
    let mut relaxed = GroundProgram::default();
    (1..program.atom_count()).try_for_each(|_| relaxed.new_atom().map(drop))?;
    relaxed.externals.clone_from(&program.externals);
    relaxed.assumptions.clone_from(&program.assumptions);
    relaxed.heuristics.clone_from(&program.heuristics);
    relaxed.edges.clone_from(&program.edges);
    relaxed.integers = match program.integers.objective {
        Some(_) => Arc::new(IntegerProblem { objective: None, ..IntegerProblem::clone(&program.integers) }),
        None => program.integers.clone(),
    };
    for (rule, id) in program.rules().zip((0..).map(RuleId)) {
        limits.tick(2 + rule.head.len() + rule.body.len())?;
        if id.0.is_multiple_of(RULES_PER_REPORT) {
            limits.hold(relaxed.memory())?;
        }
        match selector_of(id, &mut relaxed)? {
            Some(selector) => relaxed.add_under(rule, selector.negative())?,
            None => drop(relaxed.add(rule)?),
        }
    }
    Ok(relaxed)
}

pub(super) fn new_selector(relaxed: &mut GroundProgram) -> Result<Atom> {
    let selector = relaxed.new_atom()?;
    relaxed.add(Rule::choice(&[selector], &[]).auxiliary()).map(|_| selector)
}

/// A model of a relaxed program, without the atoms that `program` does not have.
pub(super) fn restricted(model: &AtomSet, program: &GroundProgram) -> AtomSet {
    let mut atoms = AtomSet::new(program.atom_count());
    model.iter().take_while(|atom| atom.index() < program.atom_count()).for_each(|atom| atoms.set(atom, true));
    atoms
}

//! Checks of a set of atoms, and questions about one literal.

use std::sync::Arc;

use super::model::Vocabulary;
use super::snapshot::Ground;
use super::{GroundRule, Literal, Model, Solver};
use crate::check::Flaw;
use crate::engine::Prepared;
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{Atom, AtomSet, Lit};
use crate::options::{CheckOn, Options};
use crate::runtime::Limits;
use crate::task::verdict::{Judgement, are_possible, judge};
use crate::task::{Answer, Oracle, RootAssumptions};

/// What [`Solver::check`] finds.
#[derive(Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// The set is a stable model, and there are no costs to compare.
    Stable,
    /// It is a stable model, and none is cheaper.
    Optimal,
    /// It is a stable model, but this one is cheaper.
    Beaten(Model),
    /// It violates this rule, assumption or value of an external atom, or a propagator rejects it.
    Violated(GroundRule),
    /// Nothing derives these atoms but they themselves.
    Unfounded(Vec<String>),
}

impl Solver {
    /// Whether these atoms are a stable model, and an optimal one. All other atoms with a name count as false, or with
    /// `check_on=shown` all other shown ones; the rest is filled in. The search stays where it is. There is no answer
    /// if the call is stopped, and [`Solver::stop_reason`] says why.
    pub fn check(&mut self, atoms: &[Literal]) -> Result<Option<Verdict>> {
        if atoms.iter().any(|atom| atom.is_negative()) {
            return Err(Error::new(ErrorKind::Argument, "a set to check has atoms, and no negative literals"));
        }
        self.inquire(|driver| {
            let traced = driver.traced_vocabulary(false)?;
            let root_assumptions = driver.root_assumptions(&traced)?;
            let prepared = driver.prepare_question(&traced)?;
            let traced = traced.with_costs_of(&prepared);
            let judged = driver.work_on(&traced, |options, limits| {
                judge_set(&traced, (&prepared, &root_assumptions), atoms, options, limits)
            })?;
            Ok(judged.map_or_else(Verdict::Unfounded, |(judgement, members)| {
                describe(judgement, &members, &traced, |lit| driver.query.describe(lit, &root_assumptions, &traced))
            }))
        })
    }

    /// Whether the literal holds in some stable model: in an optimal one, unless `opt_mode` is `enum` or `ignore`. The
    /// search stays where it is. There is no answer if the call is stopped, and [`Solver::stop_reason`] says why.
    pub fn holds_in_some(&mut self, literal: Literal) -> Result<Option<bool>> {
        Ok(self.holds_in_some_each(&[literal])?.map(|answers| answers[0]))
    }

    /// Like [`Solver::holds_in_some`], for many literals in one search. A literal holds in every model exactly when its
    /// negation holds in none.
    pub fn holds_in_some_each(&mut self, literals: &[Literal]) -> Result<Option<Vec<bool>>> {
        self.inquire(|driver| {
            let vocabulary = driver.vocabulary(false)?;
            let lit = |&literal: &Literal| Ok(literal.with_sign(vocabulary.atom(literal)?));
            let (lits, ground) = (literals.iter().map(lit).collect::<Result<Vec<_>>>()?, &vocabulary.ground);
            let root_assumptions = driver.root_assumptions(&vocabulary)?;
            let prepared = driver.prepare_question(&vocabulary)?;
            driver.work_on(&vocabulary, |options, limits| {
                let mut oracle = Oracle::new(prepared, options).under(&root_assumptions);
                are_possible(&ground.grounding, &mut oracle, &lits, options, limits)
            })
        })
    }

    /// Like [`Solver::holds_in_some`], for every model. If there is none, every literal does.
    pub fn holds_in_every(&mut self, literal: Literal) -> Result<Option<bool>> {
        Ok(self.holds_in_some(!literal)?.map(|has_exception| !has_exception))
    }
}

/// The judgement and the set, or else the names of its atoms that the program does not know.
fn judge_set(
    traced: &Vocabulary,
    searched: (&Arc<Prepared>, &RootAssumptions),
    atoms: &[Literal],
    options: &Options,
    limits: &mut Limits,
) -> Result<Result<(Judgement, AtomSet), Vec<String>>> {
    let (ground, program) = (&*traced.ground, traced.ground.program());
    let (mut members, mut unknown) = (AtomSet::new(program.atom_count()), Vec::new());
    for &literal in atoms {
        limits.tick(10)?;
        match traced.atom(literal)? {
            Lit::FALSE => unknown.push(traced.register.text(literal)?.unwrap_or_default()),
            lit => members.set(lit.atom(), true),
        }
    }
    if !unknown.is_empty() {
        return Ok(Err(unknown));
    }
    let is_fixed = fixed_atoms(ground, options.check_on, &members);
    let fixed: Vec<Lit> =
        is_fixed.iter().map(|atom| if members.contains(atom) { atom.positive() } else { atom.negative() }).collect();
    Ok(Ok((judge(&ground.grounding, searched, &fixed, options, limits)?, members)))
}

fn describe(
    judgement: Judgement,
    members: &AtomSet,
    traced: &Arc<Vocabulary>,
    assumption: impl Fn(Lit) -> GroundRule,
) -> Verdict {
    let ground = &*traced.ground;
    match judgement {
        Judgement::Stable => Verdict::Stable,
        Judgement::Optimal => Verdict::Optimal,
        Judgement::Beaten(found, costs) => {
            let answer = Box::new(Answer { found, costs, ..Answer::default() });
            Verdict::Beaten(Model { vocabulary: traced.clone(), answer, candidate: false })
        }
        Judgement::Flawed(Flaw::ViolatedRule(rule)) => Verdict::Violated(ground.blame(&[rule]).remove(0)),
        Judgement::Flawed(Flaw::FailedAssumption(lit)) => Verdict::Violated(assumption(lit)),
        Judgement::Rejected => Verdict::Violated(GroundRule::propagators()),
        Judgement::Flawed(Flaw::ViolatedLazy(_)) => unreachable!("a traced grounding is complete"),
        Judgement::Flawed(Flaw::Cycle(_)) => Verdict::Violated(Ground::acyclicity()),
        Judgement::Flawed(Flaw::FailedExternal(atom)) => {
            let text = format!("#external {}. [{}]", ground.lit_text(atom.positive()), !members.contains(atom));
            Verdict::Violated(GroundRule { head: Vec::from_iter(ground.term(atom)), ..GroundRule::unplaced(text) })
        }
        Judgement::Flawed(Flaw::Unfounded(atoms)) => {
            let spoken_of = atoms.into_iter().filter(|&atom| ground.is_named(atom) || members.contains(atom));
            Verdict::Unfounded(spoken_of.map(|atom| ground.lit_text(atom.positive())).collect())
        }
    }
}

/// The members, and the atoms that are false for not being members.
fn fixed_atoms(ground: &Ground, check_on: CheckOn, members: &AtomSet) -> AtomSet {
    let (mut fixed, program, names) = (members.clone(), ground.program(), &ground.names().1);
    let mut fix = |atom| fixed.set(atom, true);
    match check_on {
        CheckOn::All => (1..program.atom_count()).map(Atom::from_index).filter(|&it| ground.is_named(it)).for_each(fix),
        CheckOn::Shown => {
            let of_atoms = program.shows.iter().filter(|show| names.name(show.condition.atom()) == Some(show.term));
            of_atoms.for_each(|show| fix(show.condition.atom()));
        }
    }
    fixed
}

//! Why an atom is in a model, or is not.

use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::Vocabulary;
use super::term::nodes_of;
use super::{GroundRule, Literal, Model, ModelKind, OwnedTerm, Solver};
use crate::engine::{Found, Request};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{Atom, ExternalValue, Lit};
use crate::options::Options;
use crate::runtime::Limits;
use crate::symbol::{Importer, TableSize};
use crate::task::Oracle;
use crate::task::why::{Node, ReasonKind, derive};

/// Deeper lines show their depth as a number, so that the text of a long chain stays linear in size.
const DEEPEST_INDENT: usize = 30;

/// One node of a [`Derivation`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reason {
    /// What it says.
    pub kind: ReasonKind,
    /// The atom that it is about. For [`ReasonKind::Minimality`], several with spaces between them.
    pub atom: String,
    /// The same as terms. An atom without a name is the empty tuple.
    pub atoms: Vec<OwnedTerm>,
    /// The rule that it is about.
    pub rule: Option<GroundRule>,
    /// Places in [`Derivation::reasons`]. A subtree that several nodes share is there once.
    pub children: Vec<usize>,
}

/// A tree whose equal subtrees are stored once. It displays as indented text, a line for each node.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Derivation {
    /// The first is the root.
    pub reasons: Vec<Reason>,
}

impl Solver {
    /// Why the literal's atom is true or false in a stable model or a repair of this solver's program. The search
    /// stays where it is. There is no answer if the call is stopped, and [`Solver::stop_reason`] says why.
    pub fn why(&mut self, model: &Model, literal: Literal) -> Result<Option<Derivation>> {
        let wrong = |message| Err(Error::new(ErrorKind::Argument, message));
        if !matches!(model.kind(), ModelKind::Stable | ModelKind::Repair) {
            return wrong("only stable models and repairs have derivations");
        }
        self.inquire(|driver| {
            let traced = driver.traced_vocabulary(model.kind() == ModelKind::Repair)?;
            if !Arc::ptr_eq(&traced.snapshot, &model.vocabulary.snapshot) {
                return Err(foreign_model());
            }
            driver.work_on(&traced, |options, limits| {
                let atom = traced.atom(literal)?.atom();
                if atom == Atom::FALSE {
                    let atom = traced.register.text(literal)?.unwrap_or_default();
                    let atoms = vec![traced.register.term(literal)?.unwrap_or_else(OwnedTerm::empty_tuple)];
                    let root = Reason { kind: ReasonKind::False, atom, atoms, rule: None, children: Vec::new() };
                    return Ok(Derivation { reasons: vec![root] });
                }
                let found = carry_over(model, &traced, options, limits)?;
                let grounding = &traced.ground.grounding;
                let (backend, fresh): (_, FxHashSet<_>) =
                    (grounding.backend_atoms(), grounding.fresh_atoms().values().collect());
                let is_visible =
                    |atom: Atom| atom.index() < backend || traced.ground.is_named(atom) || fresh.contains(&atom);
                let nodes = derive(traced.ground.program(), &found, atom, &is_visible, limits)?;
                let reasons = nodes.into_iter().map(|node| describe(node, &traced, limits)).collect::<Result<_>>()?;
                Ok(Derivation { reasons })
            })
        })
    }
}

fn foreign_model() -> Error {
    Error::new(ErrorKind::Argument, "the model is not one of this solver's program, under this solver's options")
}

/// The same model over the atoms of the traced grounding, whose own atoms a search fills in.
fn carry_over(model: &Model, traced: &Vocabulary, options: &Options, limits: &mut Limits) -> Result<Found> {
    let (found, own) = (&model.answer.found, &model.vocabulary.ground);
    if Arc::ptr_eq(own, &traced.ground) {
        return Ok(found.clone());
    }
    let backend = traced.ground.grounding.backend_atoms().min(own.grounding.backend_atoms());
    let fresh: FxHashMap<_, _> =
        traced.ground.grounding.fresh_atoms().iter().map(|(number, atom)| (atom, number)).collect();
    let of_theory = traced.ground.grounding.theory_atoms_in(&own.grounding, limits)?;
    let (symbols, names) = traced.ground.names();
    let mut importer = Importer::new(symbols, TableSize::default());
    // The model has the values that its own search gave the externals.
    let externals = traced.ground.program().externals.keys().map(|&atom| (atom, ExternalValue::Free)).collect();
    let mut request = Request { externals, ..Request::default() };
    for atom in (1..traced.ground.program().atom_count()).map(Atom::from_index) {
        limits.tick(10)?;
        let there: Lit = match names.name(atom) {
            _ if atom.index() < backend => atom.positive(),
            Some(name) if model.has_deferred(nodes_of(symbols, name)) => Lit::TRUE,
            Some(name) => own.grounding.literal_named(name, &mut importer),
            None => match fresh
                .get(&atom)
                .and_then(|number| own.grounding.fresh_atoms().get(number))
                .or(of_theory.get(&atom))
            {
                Some(atom) => atom.positive(),
                None => continue,
            },
        };
        request.assumptions.push(if found.atoms.satisfies(there) { atom.positive() } else { atom.negative() });
    }
    let atoms = Oracle::new(traced.ground.prepared.clone(), options).solve(&request, limits)?;
    Ok(Found { atoms: atoms.ok_or_else(foreign_model)?, ..Found::default() })
}

fn describe(Node { kind, atoms, rule, children }: Node, traced: &Vocabulary, limits: &mut Limits) -> Result<Reason> {
    let ground = &traced.ground;
    let atom = atoms.iter().map(|atom| ground.lit_text(atom.positive())).collect::<Vec<_>>().join(" ");
    // Facts alone may have decided an aggregate, which leaves the ground rule without a body.
    let has_body = rule.and_then(|rule| ground.grounding.trace.instance(rule)).is_some_and(|it| !it.is_flat());
    let kind = if kind == ReasonKind::Fact && has_body { ReasonKind::Derived } else { kind };
    let rule = rule.map(|rule| ground.rule(rule));
    limits.tick(20 + atom.len() + rule.as_ref().map_or(0, |rule| rule.text.len()))?;
    let atoms = atoms.iter().map(|&atom| ground.term(atom).unwrap_or_else(OwnedTerm::empty_tuple)).collect();
    Ok(Reason { kind, atom, atoms, rule, children })
}

impl Reason {
    fn write_line(&self, is_root: bool, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let atom = &self.atom;
        match self.kind {
            ReasonKind::Fact => write!(out, "{atom} is a fact"),
            ReasonKind::Derived => write!(out, "{atom} is derived"),
            ReasonKind::Chosen => write!(out, "{atom} is chosen"),
            ReasonKind::External => write!(out, "{atom} is a true external"),
            ReasonKind::Together => write!(out, "{atom} holds with others"),
            ReasonKind::Minimality => write!(out, "{atom} hold together by minimality"),
            ReasonKind::True => write!(out, "{atom} is true"),
            ReasonKind::False if is_root && self.children.is_empty() => {
                write!(out, "{atom} is false: no rule can derive it")
            }
            ReasonKind::False => write!(out, "{atom} is false"),
            ReasonKind::Blocked => write!(out, "blocked"),
            ReasonKind::Unfounded => write!(out, "unfounded"),
            ReasonKind::NotChosen => write!(out, "not chosen"),
            ReasonKind::Dropped => write!(out, "dropped"),
        }?;
        self.rule.iter().try_for_each(|rule| write!(out, ": {rule}"))
    }
}

impl fmt::Display for Derivation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut open, mut is_written) = (vec![(0, 0usize)], vec![false; self.reasons.len()]);
        while let Some((index, depth)) = open.pop() {
            let Some(reason) = self.reasons.get(index) else { continue };
            write!(out, "{:1$}", "", 2 * depth.min(DEEPEST_INDENT))?;
            if depth > DEEPEST_INDENT {
                write!(out, "[{depth}] ")?;
            }
            if std::mem::replace(&mut is_written[index], true) && !reason.children.is_empty() {
                writeln!(out, "{}: see above", reason.atom)?;
                continue;
            }
            reason.write_line(depth == 0, out)?;
            writeln!(out)?;
            open.extend(reason.children.iter().rev().map(|&child| (child, depth + 1)));
        }
        Ok(())
    }
}

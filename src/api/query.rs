//! What a host asks of one search after another: assumptions, values of external atoms, and a hint. They are kept as
//! the host's literals, which outlast every grounding.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use rustc_hash::{FxHashMap, FxHashSet};

use super::model::Vocabulary;
use super::snapshot::Ground;
use super::{GroundRule, Literal, Model, Solver};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::{Atom, ExternalValue, Lit};
use crate::runtime::Limits;
use crate::task::{Oracle, Outcome, RootAssumptions};

enum Hint {
    Literals(Vec<Literal>),
    Model(Model),
}

#[derive(Default)]
pub(super) struct Query {
    assumptions: Vec<Literal>,
    /// Each with the number of steps that the program had when it was set.
    externals: BTreeMap<Literal, (ExternalValue, usize)>,
    hint: Option<Hint>,
    /// Unlike the rest, it speaks of the atoms of one grounding.
    pub cube: Option<(Weak<Ground>, Vec<Lit>)>,
    /// What the latest grounding has for the atoms that were asked about, as a lookup by name is slow beside a query.
    known: Option<(Arc<Vocabulary>, FxHashMap<usize, Lit>)>,
}

impl Query {
    /// Lets go of the grounding.
    pub fn forget_lookups(&mut self) {
        self.known = None;
    }

    fn lookups<'a>(
        known: &'a mut Option<(Arc<Vocabulary>, FxHashMap<usize, Lit>)>,
        vocabulary: &'a Arc<Vocabulary>,
    ) -> impl FnMut(Literal) -> Result<Lit> {
        known.take_if(|known| !Arc::ptr_eq(&known.0, vocabulary));
        let lits = &mut known.get_or_insert_with(|| (vocabulary.clone(), FxHashMap::default())).1;
        move |literal| {
            let atom = match lits.get(&literal.index()) {
                Some(&atom) => atom,
                None => *lits.entry(literal.index()).insert_entry(vocabulary.atom(literal)?).get(),
            };
            Ok(literal.with_sign(atom))
        }
    }

    /// The assumptions stay in their order, one for each of the host's.
    pub fn root_assumptions(&mut self, vocabulary: &Arc<Vocabulary>) -> Result<RootAssumptions> {
        if self.assumptions.is_empty() && self.externals.is_empty() {
            return Ok(RootAssumptions::default());
        }
        let mut lit = Self::lookups(&mut self.known, vocabulary);
        let assumptions = self.assumptions.iter().map(|&literal| lit(literal)).collect::<Result<_>>()?;
        let mut externals = BTreeMap::new();
        for (&literal, &(value, steps)) in &self.externals {
            // A later step may have given it rules, or another value.
            let holds =
                |atom: &Atom| value == ExternalValue::Release || !vocabulary.ground.grounding.redeclares(*atom, steps);
            if let Some(atom) = vocabulary.ground.external(lit(literal)?).filter(holds) {
                externals.insert(atom, if value == ExternalValue::Release { ExternalValue::False } else { value });
            }
        }
        Ok(RootAssumptions { assumptions, externals })
    }

    /// The root assumptions of a search for models. The cube's literals follow the host's assumptions.
    pub fn root_assumptions_in_cube(&mut self, vocabulary: &Arc<Vocabulary>) -> Result<RootAssumptions> {
        let mut root_assumptions = self.root_assumptions(vocabulary)?;
        if let Some((ground, lits)) = &self.cube {
            if ground.as_ptr() != Arc::as_ptr(&vocabulary.ground) {
                let stale = Diagnostic::error("state", "the cube was set for another grounding");
                let hint = "after an update or a change of the options, split again, or set the empty cube";
                return Err(Error::from_diagnostics(ErrorKind::State, vec![stale.with_hint(hint)]));
            }
            root_assumptions.assumptions.extend(lits);
        }
        Ok(root_assumptions)
    }

    pub fn hint(&self, vocabulary: &Vocabulary, limits: &mut Limits) -> Result<Vec<Lit>> {
        let mut lits = match &self.hint {
            None => Vec::new(),
            Some(Hint::Model(model)) => model.values_in(vocabulary, limits)?,
            Some(Hint::Literals(literals)) => {
                literals.iter().map(|&it| Ok(it.with_sign(vocabulary.atom(it)?))).collect::<Result<_>>()?
            }
        };
        lits.retain(|lit| lit.atom() != Atom::FALSE);
        Ok(lits)
    }

    /// An assumption as the constraint that it amounts to. Only the host's has a name for an atom that no rule has.
    pub fn describe(&self, lit: Lit, root_assumptions: &RootAssumptions, vocabulary: &Vocabulary) -> GroundRule {
        let own = root_assumptions.assumptions.iter().position(|&it| it == lit).map(|place| self.assumptions[place]);
        match own.and_then(|literal| Some((literal, vocabulary.register.text(literal).ok()??))) {
            Some((literal, atom)) if literal.is_negative() => GroundRule::unplaced(format!(":- {atom}.")),
            Some((_, atom)) => GroundRule::unplaced(format!(":- not {atom}.")),
            None => vocabulary.ground.assumption(lit),
        }
    }
}

impl Solver {
    /// Replaces the assumptions: literals that every model must satisfy. They hold for every engine and every kind of
    /// search. Like each change of the query, it ends the present search, and the next one begins with what was learnt.
    pub fn assume(&mut self, literals: &[Literal]) -> Result<()> {
        self.driver.register.validate(literals.iter().copied())?;
        literals.clone_into(&mut self.driver.query.assumptions);
        self.end_search();
        Ok(())
    }

    /// Once the outcome is [`Outcome::Unsatisfiable`]: some of the assumptions, in their order, that cannot hold
    /// together. The set need not be minimal. It may take a search; if that is stopped, all assumptions are given.
    pub fn failed_assumptions(&mut self) -> Result<Vec<Literal>> {
        let job = self.driver.search.job.as_ref().filter(|job| job.task.outcome() == Outcome::Unsatisfiable);
        let Some(job) = job else {
            let message = "assumptions have failed only once a search has proven that there is no model";
            return Err(Error::new(ErrorKind::State, message));
        };
        let (vocabulary, root_assumptions) = (job.vocabulary.clone(), job.root_assumptions.clone());
        let assumed = &root_assumptions.assumptions;
        let core = match job.task.core() {
            _ if assumed.is_empty() => Vec::new(),
            Ok(core) => core,
            Err(request) => {
                let searched = self.driver.call(|driver| {
                    driver.work_on(&vocabulary, |options, limits| {
                        let mut oracle =
                            Oracle::new(vocabulary.ground.prepared.clone(), options).under(&root_assumptions);
                        oracle.solve(&request, limits).map(|_| oracle.core(assumed))
                    })
                });
                searched?.unwrap_or_else(|_| assumed.clone())
            }
        };
        let mut core: FxHashSet<Lit> = core.into_iter().collect();
        let pairs = self.driver.query.assumptions.iter().zip(assumed);
        Ok(pairs.filter(|pair| core.remove(pair.1)).map(|pair| *pair.0).collect())
    }

    /// Gives an external atom a value for this solver alone. A release is final, and later values are ignored.
    ///
    /// An atom that is not external is an error. To know that, it grounds if nobody has yet, and fails with
    /// [`ErrorKind::Stopped`] if that is stopped.
    pub fn set_external(&mut self, atom: Literal, value: ExternalValue) -> Result<()> {
        self.driver.register.validate([atom])?;
        atom.require_atom()?;
        let vocabulary = self.driver.call(|driver| driver.vocabulary(false))??;
        let query = &mut self.driver.query;
        let lit = Query::lookups(&mut query.known, &vocabulary)(atom)?;
        if vocabulary.ground.external(lit).is_none() && !vocabulary.ground.is_released(lit) {
            let name = vocabulary.register.text(atom)?.unwrap_or_else(|| format!("literal {}", atom.0));
            let hint = "declare it with `#external`, give it no rule, and update the solver if that was done later";
            let diagnostic = Diagnostic::error("not-external", format!("`{name}` is not an external atom"));
            return Err(Error::from_diagnostics(ErrorKind::Argument, vec![diagnostic.with_hint(hint)]));
        }
        let setting = (value, self.driver.snapshot.content.source.step_count());
        let present = query.externals.entry(atom).or_insert(setting);
        if present.0 != ExternalValue::Release {
            *present = setting;
        }
        self.end_search();
        Ok(())
    }

    /// Replaces the hint: literals to try first. It never changes which models there are. If it describes a model,
    /// that one comes first, and an optimisation goes on from its costs.
    pub fn hint(&mut self, literals: &[Literal]) -> Result<()> {
        self.driver.register.validate(literals.iter().copied())?;
        self.driver.query.hint = Some(Hint::Literals(literals.to_vec()));
        self.end_search();
        Ok(())
    }

    /// Like [`Solver::hint`], with all atoms of a model. It may be one of any program: atoms are matched by name.
    pub fn hint_model(&mut self, model: &Model) {
        self.driver.query.hint = Some(Hint::Model(model.clone()));
        self.end_search();
    }
}

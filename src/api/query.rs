//! What a host asks of one search after another: assumptions, values of external atoms, a hint and a projection.
//! They are kept as the host's literals, which outlast every grounding.

use std::collections::BTreeMap;
use std::sync::{Arc, Weak};

use rustc_hash::FxHashSet;

use super::driver::Driver;
use super::literal_cache::{CachedLiteral, LiteralCache};
use super::literals::Register;
use super::model::Vocabulary;
use super::snapshot::Ground;
use super::{AtomState, GroundRule, Grounding, Literal, Model, Node, OwnedTerm, Solver};
use crate::error::{Diagnostic, Error, ErrorKind, Result, WarningCode};
use crate::ground::{Atom, ExternalValue, Lit};
use crate::runtime::Limits;
use crate::task::{Oracle, Outcome, RootAssumptions};

enum Hint {
    Literals(Vec<CachedLiteral>),
    Model(Model),
}

#[derive(Default)]
pub(super) struct Query {
    assumptions: Vec<CachedLiteral>,
    /// Each with the number of steps that the program had when it was set.
    externals: BTreeMap<Literal, (CachedLiteral, ExternalValue, usize)>,
    hint: Option<Hint>,
    projection: Option<Vec<CachedLiteral>>,
    /// Unlike the rest, it speaks of the atoms of one grounding.
    pub cube: Option<(Weak<Ground>, Vec<Lit>)>,
    /// What a multi-shot grounder asks, in place of the assumptions, the externals and the projection.
    pub fixed: Option<RootAssumptions>,
    cache: LiteralCache,
    /// The assumed atoms without a rule that the host was warned of.
    undefined: FxHashSet<u32>,
}

impl Query {
    /// Lets go of the grounding.
    pub fn forget_lookups(&mut self) {
        self.cache.forget_lookups();
    }

    /// Those of the assumptions and of the projection.
    pub fn literals(&self) -> impl Iterator<Item = Literal> {
        self.assumptions.iter().chain(self.projection.iter().flatten()).map(|it| it.literal)
    }

    /// The assumptions stay in their order, one for each of the host's.
    fn root_assumptions(&mut self, vocabulary: &Arc<Vocabulary>) -> Result<RootAssumptions> {
        if self.assumptions.is_empty() && self.externals.is_empty() && self.projection.is_none() {
            return Ok(RootAssumptions::default());
        }
        let mut lit = self.cache.lookups(vocabulary);
        let assumptions = self.assumptions.iter().map(|&literal| lit(literal)).collect::<Result<_>>()?;
        let (ground, mut externals, mut released) = (&vocabulary.ground, Vec::new(), Vec::new());
        for &(literal, value, steps) in self.externals.values() {
            let own = if value == ExternalValue::Release { ExternalValue::False } else { value };
            let lit = lit(literal)?;
            // A later step may have given it rules, or another value.
            let holds = |atom: Atom| value == ExternalValue::Release || !ground.grounding.redeclares(atom, steps);
            match ground.external(lit) {
                Some((atom, stated)) => externals.extend((own != stated && holds(atom)).then_some((atom, own))),
                None if ground.grounding.ends_with_step() && ground.is_released(lit) => released.push(literal.literal),
                None => {}
            }
        }
        // A host may set one in each step, and no later search need look at those.
        released.iter().for_each(|literal| _ = self.externals.remove(literal));
        let externals = externals.into_iter().collect();
        let projection =
            self.projection.as_ref().map(|literals| literals.iter().map(|&it| lit(it)).collect()).transpose()?;
        Ok(RootAssumptions { assumptions, externals, projection })
    }

    pub fn hint(&self, vocabulary: &Vocabulary, limits: &mut Limits) -> Result<Vec<Lit>> {
        let mut lits = match &self.hint {
            None => Vec::new(),
            Some(Hint::Model(model)) => model.values_in(vocabulary, limits)?,
            Some(Hint::Literals(literals)) => literals
                .iter()
                .map(|it| Ok(it.literal.with_sign(vocabulary.atom(it.literal)?)))
                .collect::<Result<_>>()?,
        };
        lits.retain(|lit| lit.atom() != Atom::FALSE);
        Ok(lits)
    }

    /// An assumption as the constraint that it amounts to. Only the host's has a name for an atom that no rule has.
    pub fn describe(&self, lit: Lit, root_assumptions: &RootAssumptions, vocabulary: &Vocabulary) -> GroundRule {
        let own =
            root_assumptions.assumptions.iter().position(|&it| it == lit).map(|place| self.assumptions[place].literal);
        match own.and_then(|literal| Some((literal, vocabulary.register.term(literal).ok()??))) {
            Some((literal, atom)) if literal.is_negative() => {
                GroundRule::constraint(&atom.to_string(), Some(atom), false)
            }
            Some((_, atom)) => GroundRule::constraint(&format!("not {atom}"), Some(atom), true),
            None => vocabulary.ground.assumption(lit),
        }
    }
}

impl Driver {
    fn validate(&mut self, literals: &[Literal]) -> Result<Vec<CachedLiteral>> {
        literals.iter().map(|&literal| self.query.cache.validate(&self.register, literal)).collect()
    }

    pub fn root_assumptions(&mut self, vocabulary: &Arc<Vocabulary>) -> Result<RootAssumptions> {
        self.require_interpretation(&vocabulary.program)?;
        if let Some(fixed) = &self.query.fixed {
            return Ok(fixed.clone());
        }
        let root_assumptions = self.query.root_assumptions(vocabulary)?;
        for (place, &lit) in root_assumptions.assumptions.iter().enumerate() {
            let literal = self.query.assumptions[place].literal;
            if lit == literal.with_sign(Lit::FALSE) {
                self.warn_of_undefined(literal)?;
            }
        }
        Ok(root_assumptions)
    }

    /// Looks at the assumptions that the host has added to the program itself.
    pub fn review_program_assumptions(&mut self, vocabulary: &Arc<Vocabulary>) -> Result<()> {
        let mut assumed = vocabulary.snapshot.contents().flat_map(|content| &content.assumed).peekable();
        if assumed.peek().is_none() {
            return Ok(());
        }
        let grounding = Grounding::new(vocabulary.clone(), &mut Limits::default())?;
        assumed.try_for_each(|&literal| match grounding.state(literal)? {
            AtomState::Absent => self.warn_of_undefined(literal),
            _ => Ok(()),
        })
    }

    /// An assumption on an atom without a rule is mostly a slip of the pen.
    fn warn_of_undefined(&mut self, literal: Literal) -> Result<()> {
        if !self.query.undefined.insert(literal.number()) {
            return Ok(());
        }
        let (name, effect) = (self.register.label(literal)?, if literal.is_negative() { "holds" } else { "fails" });
        let message = format!("no rule derives `{name}`, so the assumption on it always {effect}");
        let hint = "check its name and its arguments; an input needs a choice rule or `#external`";
        self.warn(Diagnostic::warning(WarningCode::AssumptionUndefined, message).with_hint(hint))
    }

    /// The root assumptions of a search for models. The cube's literals follow the host's assumptions.
    pub fn root_assumptions_in_cube(&mut self, vocabulary: &Arc<Vocabulary>) -> Result<RootAssumptions> {
        let mut root_assumptions = self.root_assumptions(vocabulary)?;
        if let Some((ground, lits)) = &self.query.cube {
            if ground.as_ptr() != Arc::as_ptr(&vocabulary.ground) {
                let stale = Diagnostic::error("state", "the cube was set for another grounding");
                let hint = "after an update or a change of the options, split again, or set the empty cube";
                return Err(Error::from_diagnostics(ErrorKind::State, vec![stale.with_hint(hint)]));
            }
            root_assumptions.assumptions.extend(lits);
        }
        Ok(root_assumptions)
    }
}

impl Solver {
    /// [`crate::Program::atom`] of its program, even if that is gone.
    pub fn atom(&self, text: &str) -> Result<Literal> {
        self.driver.register.atom(text)
    }

    /// Like [`Solver::atom`], for a structured term.
    pub fn atom_from_nodes(&self, nodes: &[Node<'_>]) -> Result<Literal> {
        self.driver.register.atom_from_nodes(nodes)
    }

    /// [`crate::Program::term_of`] of its program, even if that is gone.
    pub fn term_of(&self, literal: Literal) -> Result<Option<OwnedTerm>> {
        self.driver.register.term(literal)
    }

    pub(crate) fn register(&self) -> Arc<Register> {
        self.driver.register.clone()
    }

    /// Replaces the assumptions: literals that every model must satisfy. They hold for every engine and every kind of
    /// search. Like each change of the query, it ends the present search, and the next one begins with what was learnt.
    pub fn assume(&mut self, literals: &[Literal]) -> Result<()> {
        let query = &mut self.driver.query;
        query.cache.replace(&mut query.assumptions, &self.driver.register, literals)?;
        self.end_search();
        Ok(())
    }

    /// Once the outcome is [`Outcome::Unsatisfiable`]: some of the assumptions, in their order, that cannot hold
    /// together. The set need not be minimal. It may take a search; if that is stopped, all assumptions are given.
    pub fn failed_assumptions(&mut self) -> Result<Vec<Literal>> {
        let mut core: FxHashSet<Lit> = self.core()?.into_iter().collect();
        let assumed = self.driver.search.job.iter().flat_map(|job| &job.root_assumptions.assumptions);
        let pairs = self.driver.query.assumptions.iter().zip(assumed);
        Ok(pairs.filter(|pair| core.remove(pair.1)).map(|pair| pair.0.literal).collect())
    }

    /// Those as literals of the grounding, perhaps with values of externals.
    pub(super) fn core(&mut self) -> Result<Vec<Lit>> {
        let job = self.driver.search.job.as_ref().filter(|job| job.task.outcome() == Outcome::Unsatisfiable);
        let Some(job) = job else {
            let message = "assumptions have failed only once a search has proven that there is no model";
            return Err(Error::new(ErrorKind::State, message));
        };
        let (vocabulary, root_assumptions) = (job.vocabulary.clone(), job.root_assumptions.clone());
        let assumed = &root_assumptions.assumptions;
        let request = match job.task.core() {
            Ok(core) => return Ok(core),
            Err(_) if assumed.is_empty() => return Ok(Vec::new()),
            Err(request) => request,
        };
        let searched = self.driver.call(|driver| {
            let prepared = driver.prepare_question(&vocabulary)?;
            driver.work_on(&vocabulary, |options, limits| {
                let mut oracle = Oracle::new(prepared, options).under(&root_assumptions);
                oracle.solve(&request, limits).map(|_| oracle.core(assumed))
            })
        });
        Ok(searched?.unwrap_or_else(|_| assumed.clone()))
    }

    /// Gives an external atom a value for this solver alone. A release is final, and later values are ignored.
    ///
    /// An atom that is not external is an error. To know that, it grounds if nobody has yet, and fails with
    /// [`ErrorKind::Stopped`] if that is stopped.
    pub fn set_external(&mut self, atom: Literal, value: ExternalValue) -> Result<()> {
        let cached = self.driver.query.cache.validate(&self.driver.register, atom)?;
        atom.require_atom()?;
        let vocabulary = self.driver.call(|driver| driver.deferring_vocabulary(false))??;
        let query = &mut self.driver.query;
        let lit = query.cache.lookups(&vocabulary)(cached)?;
        if vocabulary.ground.external(lit).is_none() && !vocabulary.ground.is_released(lit) {
            let name = vocabulary.register.label(atom)?;
            let hint = "declare it with `#external`, give it no rule, and update the solver if that was done later";
            let diagnostic = Diagnostic::error("not-external", format!("`{name}` is not an external atom"));
            return Err(Error::from_diagnostics(ErrorKind::Argument, vec![diagnostic.with_hint(hint)]));
        }
        let setting = (cached, value, self.driver.snapshot.content.source.step_count());
        let present = query.externals.entry(atom).or_insert(setting);
        if present.1 != ExternalValue::Release {
            *present = setting;
        }
        self.end_search();
        Ok(())
    }

    /// Gives this solver its own projection, in place of the program's, or with `None` takes it back. The option
    /// `project` and consequences speak of its atoms, and minimal and maximal models of its literals.
    pub fn project(&mut self, literals: Option<&[Literal]>) -> Result<()> {
        self.driver.query.projection = literals.map(|literals| self.driver.validate(literals)).transpose()?;
        self.end_search();
        Ok(())
    }

    /// Replaces the hint: literals to try first. It never changes which models there are. If it describes a model,
    /// that one comes first, and an optimisation goes on from its costs.
    pub fn hint(&mut self, literals: &[Literal]) -> Result<()> {
        self.driver.query.hint = Some(Hint::Literals(self.driver.validate(literals)?));
        self.end_search();
        Ok(())
    }

    /// Like [`Solver::hint`], with all atoms of a model. It may be one of any program: atoms are matched by name.
    pub fn hint_model(&mut self, model: &Model) {
        self.driver.query.hint = Some(Hint::Model(model.clone()));
        self.end_search();
    }
}

//! Nogoods that a host adds between two models.

use super::model::Vocabulary;
use super::search::Search;
use super::{GroundLiteral, Literal, Solver};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::Lit;
use crate::options::Options;
use crate::task::serves_many_requests;

pub(super) enum Nogood {
    Named(Vec<Literal>),
    Ground(Vec<GroundLiteral>),
}

impl Nogood {
    pub fn named(&self) -> &[Literal] {
        if let Self::Named(literals) = self { literals } else { &[] }
    }

    fn lits(&self, vocabulary: &Vocabulary) -> Result<Vec<Lit>> {
        for &literal in self.named() {
            if vocabulary.defers_literal(literal)? {
                let message = format!(
                    "this search has no literal for `{}`, a value of a large sum",
                    vocabulary.register.label(literal)?
                );
                let hint = "add the nogood before the search begins, or inspect the program first";
                let refusal = Diagnostic::error("unsupported", message).with_hint(hint);
                return Err(Error::from_diagnostics(ErrorKind::Unsupported, vec![refusal]));
            }
        }
        match self {
            Self::Named(literals) => literals.iter().map(|&it| Ok(it.with_sign(vocabulary.atom(it)?))).collect(),
            Self::Ground(literals) => literals.iter().map(|it| it.lit(vocabulary.ground.program())).collect(),
        }
    }
}

fn admit(options: &Options) -> Result<()> {
    let refusal = match options {
        Options { sample: true, .. } => "`sample` takes no nogoods: add constraints to the program",
        Options { repair: true, .. } => "`repair` takes no nogoods: add constraints to the program",
        Options { extra_models: true, .. } => "`extra_models` takes no nogoods",
        _ if !serves_many_requests(options) => "this engine has no nogoods: set the option `engine` to cdcl or auto",
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Option, refusal))
}

impl Search {
    fn add_nogood(&mut self, nogood: Nogood) -> Result<()> {
        admit(&self.configuration.options)?;
        if let Some(job) = &mut self.job {
            job.task.add_nogood(&nogood.lits(&job.vocabulary)?);
        }
        self.nogoods.push(nogood);
        Ok(())
    }

    /// Whether a nogood that came after its best model excludes that.
    pub(super) fn has_excluded_best(&self) -> bool {
        self.best.as_ref().is_some_and(|best| {
            let holds = |lits: Vec<Lit>| lits.iter().all(|&lit| best.answer.found.atoms.satisfies(lit));
            self.nogoods.iter().any(|nogood| nogood.lits(&best.vocabulary).is_ok_and(holds))
        })
    }

    /// Ends the search, and has the next begin with its nogoods.
    pub(super) fn begin_again(&mut self) {
        let nogoods = std::mem::take(&mut self.nogoods);
        self.end();
        self.nogoods = nogoods;
    }

    /// Gives a new task the nogoods that have waited for it. If one is refused, the task goes, and they too.
    pub(super) fn pass_nogoods_on(&mut self) -> Result<()> {
        let Some(job) = self.job.as_mut().filter(|_| !self.nogoods.is_empty()) else { return Ok(()) };
        let add = |nogood: &Nogood| nogood.lits(&job.vocabulary).map(|lits| job.task.add_nogood(&lits));
        let added = admit(&self.configuration.options).and_then(|()| self.nogoods.iter().try_for_each(add));
        added.inspect_err(|_| (self.job, self.nogoods) = (None, Vec::new()))
    }
}

impl Solver {
    /// From now on the search wants no model in which all of `literals` hold. It goes on from where it is, so no model
    /// comes twice, and an optimisation still seeks one that is cheaper than its best. [`Solver::best`] gives the best
    /// model that the nogoods leave.
    ///
    /// The nogood holds for the present search, or else for the next, and ends with it. It needs the engine `auto` or
    /// `cdcl`, and neither `repair` nor `sample`.
    ///
    /// ```
    /// # use myrmex::{Literal, Program, Solver};
    /// # let mut program = Program::new();
    /// # program.add_text("1 { a; b } 1. { c }.")?;
    /// # let (items, mut found) = ([program.atom("a")?, program.atom("b")?], Vec::new());
    /// let mut solver = Solver::new(&program);
    /// while let Some(model) = solver.next_model()? {
    ///     let picked: Vec<Literal> = items.iter().copied().filter(|&item| model.contains(item) == Ok(true)).collect();
    ///     solver.add_nogood(&picked)?;
    ///     found.push(picked);
    /// }
    /// # assert_eq!(found.len(), 2);
    /// # Ok::<(), myrmex::Error>(())
    /// ```
    pub fn add_nogood(&mut self, literals: &[Literal]) -> Result<()> {
        self.driver.register.validate(literals.iter().copied())?;
        self.driver.search.add_nogood(Nogood::Named(literals.to_vec()))
    }

    /// The same for literals of its grounding.
    pub fn add_ground_nogood(&mut self, literals: &[GroundLiteral]) -> Result<()> {
        self.driver.search.add_nogood(Nogood::Ground(literals.to_vec()))
    }
}

//! From the built-in theory atoms of a grounding to its integer problem.
//!
//! [`terms`] reads theory terms as sums, [`atoms`] makes constraints of those, and [`bounds`] gives each variable a range
//! in which nothing overflows. A later step can change every bound, so all of it is done anew for each grounding.

mod atoms;
mod bounds;
mod names;
mod terms;

use std::sync::Arc;

use self::atoms::Translation;
pub(crate) use self::names::IntegerNames;
use super::{Grounding, GroundingOptions, parse_term};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::integers::{IntegerProblem, Multiplicity};
use crate::options::IntegerModels;
use crate::runtime::Limits;

fn malformed(message: impl Into<String>) -> Error {
    Error::from_diagnostics(ErrorKind::Semantic, vec![Diagnostic::error("integer-constraint", message)])
}

impl Grounding {
    /// Whether [`Self::read_integers`] has anything to do.
    pub(super) fn lacks_integers(&self, options: &GroundingOptions) -> bool {
        self.integers.is_none()
            && (options.minimize_variable.is_some() || self.program.theory.atoms().any(|atom| atom.is_builtin))
    }

    /// Refuses a malformed atom among those from number `first` on, while its step can still be taken back.
    pub(super) fn check_integers(&mut self, first: usize, limits: &mut Limits) -> Result<()> {
        Translation::of(&self.program, first, &mut self.symbols, limits).map(drop)
    }

    /// With `drops_rules` a fact may be dropped, so that it bounds no variable.
    pub(super) fn read_integers(
        &mut self,
        options: &GroundingOptions,
        drops_rules: bool,
        limits: &mut Limits,
    ) -> Result<()> {
        let minimized = options.minimize_variable.as_deref().map(|text| parse_term(text, &mut self.symbols));
        let mut translation = Translation::of(&self.program, 0, &mut self.symbols, limits)?;
        if let Some(name) = minimized.transpose()? {
            translation.minimize_variable(name)?;
        }
        let multiplicity = match options.integer_models {
            IntegerModels::Auto if translation.has_only_diff => Multiplicity::Once,
            IntegerModels::Stable => Multiplicity::Once,
            IntegerModels::Auto | IntegerModels::Assignments => Multiplicity::EachAssignment,
        };
        let takes_least = multiplicity == Multiplicity::Once && translation.has_only_diff;
        let Translation { sums, constraints, objective, shows, .. } = translation;
        let (variables, origins, named) = sums.finish();
        let (objective, objective_origin) = objective.unzip();
        let mut problem = IntegerProblem { variables, constraints, objective, multiplicity };
        let origins = bounds::Origins { variables: &origins, objective: objective_origin.unwrap_or_default() };
        let fitted = bounds::fit(&mut problem, (&self.program, &origins), drops_rules, limits)?;
        let names = IntegerNames::new(named, shows, takes_least && problem.has_only_named(), &self.symbols);
        fitted.map_err(|overflow| overflow.explain(&self.program, &names, &self.symbols))?;
        let program = Arc::make_mut(&mut self.program);
        if problem.objective.is_some() {
            program.minimize(0, &[])?;
        }
        (program.integers, self.integers) = (Arc::new(problem), Some(Arc::new(names)));
        Ok(())
    }
}

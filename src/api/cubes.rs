//! What a host needs to spread one search over many processes: the search as aspif, and cubes that divide it.

use std::io::Write;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::driver::Driver;
use super::model::Vocabulary;
use super::{Solver, droppable};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{Atom, Lit, Show, format};
use crate::options::{Options, RepairUnit};
use crate::runtime::Limits;
use crate::task::{Export, least_price};

/// A part of a search: the models in which some literals hold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cube {
    /// Literals of the aspif that [`Solver::export`] writes: an atom's number, or its negative for `not`. They reach
    /// atoms without a name too, and mean the same to every solver of a program that is only that aspif.
    pub literals: Vec<i32>,
    /// An estimate of its part of the work in the cube that was split. The shares add up to 1.
    pub share: f64,
}

/// What the minimize statements of an export amount to.
#[doc(hidden)]
#[derive(Clone)]
pub struct Objectives {
    pub priorities: usize,
    /// Of a repair: no set of dropped rules is cheaper, except the empty one.
    pub least_price: Option<Vec<i64>>,
}

fn lits_of(cube: &[i32], vocabulary: &Vocabulary) -> Result<Vec<Lit>> {
    let atoms = vocabulary.ground.program().atom_count() - 1;
    let lit = |&number: &i32| match number.unsigned_abs() as usize {
        index if index == 0 || index > atoms => {
            let message = format!("a cube has the literal {number}, but the ground program has atoms 1 to {atoms}");
            Err(Error::new(ErrorKind::Argument, message))
        }
        index if number < 0 => Ok(Atom::from_index(index).negative()),
        index => Ok(Atom::from_index(index).positive()),
    };
    cube.iter().map(lit).collect()
}

fn number_of(lit: Lit) -> i32 {
    let number = lit.atom().index() as i32;
    if lit.is_negative() { -number } else { number }
}

impl Driver {
    fn searched_vocabulary(&mut self) -> Result<Arc<Vocabulary>> {
        self.vocabulary(self.search.configuration.options.repair)
    }

    fn with_export<T>(
        &mut self,
        work: impl FnOnce(&Export, &Vocabulary, &Options, &mut Limits) -> Result<T>,
    ) -> Result<T> {
        self.refuse_hosts("split or exported")?;
        let vocabulary = self.searched_vocabulary()?;
        let (ground, root_assumptions) = (&vocabulary.ground, self.root_assumptions(&vocabulary)?);
        self.work_on(&vocabulary, |options, limits| {
            let export = Export::new(&ground.grounding, &ground.prepared, root_assumptions, options, limits)?;
            work(&export, &vocabulary, options, limits)
        })
    }
}

impl Solver {
    /// Splits `cube`, or with an empty one the whole search, into at most `most` cubes, the largest first. Each starts
    /// with `cube`, and every model in `cube` is in exactly one of them. With the option `project`, so is every
    /// projected model. There are none if it turns out that `cube` has no model, and fewer than `most` if it is small.
    ///
    /// The search stays where it is. A limit or a cancel makes it fail with [`ErrorKind::Stopped`].
    pub fn split(&mut self, cube: &[i32], most: usize) -> Result<Vec<Cube>> {
        if most == 0 {
            return Err(Error::new(ErrorKind::Argument, "a search cannot be split into 0 cubes"));
        }
        let parts = self.driver.call(|driver| {
            driver.with_export(|export, vocabulary, options, limits| {
                export.split(&vocabulary.ground.grounding, &lits_of(cube, vocabulary)?, most, options, limits)
            })
        })??;
        let literals = |lits: Vec<Lit>| cube.iter().copied().chain(lits.into_iter().map(number_of)).collect();
        Ok(parts.into_iter().map(|part| Cube { literals: literals(part.lits), share: part.share }).collect())
    }

    /// Confines [`Solver::next_model`] and [`Solver::count`] to a cube, beside the assumptions. The empty cube is the
    /// whole search. Like [`Solver::assume`], it ends the present search, and the next begins with what was learnt.
    ///
    /// A cube belongs to one grounding. If an update or an option leads to another, searches fail with
    /// [`ErrorKind::State`] until a cube is set again. It grounds if nobody has yet, and fails with
    /// [`ErrorKind::Stopped`] if that is stopped.
    pub fn set_cube(&mut self, cube: &[i32]) -> Result<()> {
        self.driver.query.cube = match cube {
            [] => None,
            _ => {
                let vocabulary = self.driver.call(Driver::searched_vocabulary)??;
                Some((Arc::downgrade(&vocabulary.ground), lits_of(cube, &vocabulary)?))
            }
        };
        self.end_search();
        Ok(())
    }

    /// Writes what this solver searches as aspif: the grounding that its options need, with its assumptions and its
    /// values of external atoms, but not its cube. A program that is only this aspif has the same models, shown terms,
    /// costs, projection and cubes, once it has the same `minimize_variable` and `integer_models`.
    ///
    /// With the option `repair` it writes an optimisation, to be solved without that option. Its models are the
    /// repairs, with their dropped rules, and their costs are the prices.
    ///
    /// A limit or a cancel makes it fail with [`ErrorKind::Stopped`].
    pub fn export(&mut self, out: impl Write) -> Result<()> {
        self.export_with_objectives(out).map(drop)
    }

    /// The same for `myrmex-mpi`, whose coordinator never reads the aspif.
    #[doc(hidden)]
    pub fn export_with_objectives(&mut self, mut out: impl Write) -> Result<Objectives> {
        Ok(self.driver.call(|driver| {
            driver.with_export(|export, Vocabulary { ground, .. }, options, limits| {
                let mut program = export.program(ground.program(), limits)?;
                let (mut symbols, mut seen) = (ground.grounding.symbols.clone(), FxHashSet::default());
                for &(id, selector) in export.selectors.iter().filter(|selector| seen.insert(selector.1)) {
                    limits.tick(200)?;
                    limits.hold(program.memory() + symbols.memory())?;
                    let is_source = options.repair_unit == RepairUnit::Source;
                    let rule = if is_source { ground.source_rule(id) } else { ground.rule(id) };
                    let term = droppable::term_of(&rule, selector, &mut symbols);
                    program.shows.push(Show { term, condition: selector.positive() });
                }
                format::write_aspif(&program, &symbols, &mut out, limits)?;
                let least_price = least_price(&program).filter(|_| options.repair);
                Ok(Objectives { priorities: program.objectives().len(), least_price })
            })
        })??)
    }

    /// See [`crate::Search::tighten`].
    pub fn tighten(&mut self, costs: &[i64]) -> Result<()> {
        self.driver.search.tighten(costs)
    }
}

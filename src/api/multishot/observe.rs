//! What the passes of a multi-shot grounding have added, and the whole of it as a file.

use std::collections::BTreeMap;
use std::io::Write;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Grounder, TermId};
use crate::api::observer::statements_since;
use crate::api::snapshot::{Ground, Snapshot};
use crate::api::{Format, FunctionError, GroundLiteral, Program, Statement};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{Atom, Extent, ExternalValue, Lit, Show};

/// How far a grounding had come at some moment.
pub struct Checkpoint {
    extent: Extent,
    externals: BTreeMap<Atom, ExternalValue>,
}

/// A shown atom or term.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Output {
    /// What is shown.
    pub term: TermId,
    /// With none, it is shown in every model.
    pub condition: Option<GroundLiteral>,
    /// It is an atom, and not the term of a show statement.
    pub is_atom: bool,
}

impl Grounder {
    /// From now on each fact gets a number and a rule, and [`Grounder::take_outputs`] gives what is newly shown.
    pub fn begin_observing(&mut self) {
        self.observed_shows.get_or_insert_with(|| self.grounding.program.shows.clone());
    }

    /// The present moment.
    pub fn checkpoint(&self) -> Checkpoint {
        let program = &self.grounding.program;
        Checkpoint { extent: Extent::of(program), externals: BTreeMap::clone(&program.externals) }
    }

    /// Passes `observer` the statements, but for show statements, that have come since a checkpoint. Between the two
    /// there may only be calls of [`Grounder::ground`] and [`Grounder::update`].
    pub fn observe(
        &self,
        since: &Checkpoint,
        mut observer: impl FnMut(Statement<'_>) -> Result<(), FunctionError>,
    ) -> Result<()> {
        let program = &self.grounding.program;
        let visit = &mut |statement: Statement<'_>| {
            observer(statement).map_err(|cause| Error::new(ErrorKind::Function, cause.to_string()))
        };
        statements_since(program, &since.extent, visit)?;
        let theory = (since.extent.theory_atoms..program.theory.len()).filter_map(|id| program.theory.atom(id).atom);
        let free: FxHashSet<Atom> = theory.collect();
        let changed = program.externals.iter().filter(|&(atom, value)| since.externals.get(atom) != Some(value));
        changed.filter(|external| !free.contains(external.0)).try_for_each(|(atom, &value)| {
            visit(Statement::External { atom: GroundLiteral::of_open(atom.positive()), value })
        })
    }

    /// What is shown now, and was not at the last call.
    pub fn take_outputs(&mut self) -> Vec<Output> {
        let (grounding, Some(known)) = (&self.grounding, &mut self.observed_shows) else { return Vec::new() };
        let (shows, key) = (&grounding.program.shows, |show: &Show| (show.term, show.condition));
        let same = known.iter().zip(shows).take_while(|(one, other)| one == other).count();
        let moved: FxHashSet<_> = known.drain(same..).map(|show| key(&show)).collect();
        known.extend(&shows[same..]);
        let is_new = |(show, _): &(&Show, usize)| show.condition != Lit::FALSE && !moved.contains(&key(show));
        let output = |(show, place): (&Show, usize)| Output {
            term: TermId(show.term),
            condition: GroundLiteral::of(show.condition),
            is_atom: grounding.shows_atom(place),
        };
        shows[same..].iter().zip(same..).filter(is_new).map(output).collect()
    }

    /// Writes all that was grounded as one program, with the externals' present values.
    pub fn write(&self, format: Format, out: impl Write) -> Result<()> {
        let mut grounding = self.grounding.clone();
        if !self.values.is_empty() {
            Arc::make_mut(&mut Arc::make_mut(&mut grounding).program).externals.extend(&self.values);
        }
        Program { snapshot: Snapshot::of_ground(&Arc::new(Ground::new(grounding))), ..Program::new() }
            .write(format, out)
    }
}

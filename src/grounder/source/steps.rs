//! The steps that a host has taken. Each is recorded, so that any kind of grounding can take them again.

use std::sync::Arc;

use super::Source;
use crate::error::{Diagnostic, Error, ErrorKind, Result, WarningCode, nearest};
use crate::ground;
use crate::grounder::Warn;
use crate::grounder::functions::Record;
use crate::grounder::store::split_atom;
use crate::symbol::Symbol;

/// How much of each kind a source has.
#[derive(Clone, Default, PartialEq, Eq)]
pub(in crate::grounder) struct Extent {
    pub chunks: usize,
    pub facts: usize,
    pub definitions: usize,
    pub theories: usize,
    pub externals: usize,
    pub backend: ground::Extent,
}

pub(in crate::grounder) struct Step {
    /// It takes all of `base` between the last step's end and this.
    pub end: Extent,
    /// The chunks of other parts, by their places, each with the term that gives its arguments.
    pub instances: Vec<(usize, Symbol)>,
    pub calls: Record,
    /// Each of those terms with the chunks that were grounded for it before.
    earlier: Vec<(Symbol, usize)>,
}

impl Step {
    /// The terms that it has named, as far as they are parts.
    pub(super) fn parts(&self) -> impl Iterator<Item = Symbol> {
        self.earlier.iter().map(|part| part.0)
    }
}

impl Source {
    pub(in crate::grounder) fn extent(&self) -> Extent {
        Extent {
            chunks: self.chunks.len(),
            facts: self.facts.len(),
            definitions: self.definitions.len(),
            theories: self.theories.len(),
            externals: self.backend.externals().len(),
            backend: ground::Extent::of(self.backend.program()),
        }
    }

    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// Records a step with the parts that these terms name, such as `step(3)`.
    pub fn push_step(&mut self, parts: &[Symbol], warn: Warn) -> Result<()> {
        let signature = |part| split_atom(self.symbols.value(part)).map(|atom| atom.0).filter(|it| !it.negated);
        let signatures = parts.iter().map(|&part| {
            let wrong = || format!("`{}` cannot name a part: write `base` or `step(3)`", self.symbols.excerpt(part));
            signature(part).ok_or_else(|| Error::new(ErrorKind::Argument, wrong()))
        });
        let (signatures, mut instances, mut earlier) =
            (signatures.collect::<Result<Vec<_>>>()?, Vec::new(), Vec::new());
        for (&part, wanted) in parts.iter().zip(signatures) {
            let (name, arity) = (self.symbols.text(wanted.name), wanted.arity as usize);
            let own = self.parts.iter().copied().filter(|&chunk| {
                self.chunks[chunk]
                    .part
                    .as_ref()
                    .is_some_and(|it| (it.name, it.parameters.len()) == (wanted.name, arity))
            });
            if own.clone().next().is_some() {
                let done = self.grounded.insert(part, self.chunks.len()).unwrap_or(0);
                instances.extend(own.filter(|&chunk| chunk >= done).map(|chunk| (chunk, part)));
                earlier.push((part, done));
            } else if (name, arity) != ("base", 0) {
                warn(self.unknown_part(&format!("{name}/{arity}")));
            }
        }
        self.steps.push(Arc::new(Step { end: self.extent(), instances, calls: Record::default(), earlier }));
        Ok(())
    }

    /// Takes the last step back.
    pub fn pop_step(&mut self) {
        self.grounded.extend(self.steps.pop().iter().flat_map(|step| step.earlier.iter().rev().copied()));
    }

    fn unknown_part(&self, wanted: &str) -> Diagnostic {
        let parts = self.parts.iter().filter_map(|&chunk| self.chunks[chunk].part.as_ref());
        let known = parts.map(|part| format!("{}/{}", self.symbols.text(part.name), part.parameters.len()));
        let known: Vec<String> = known.chain(["base/0".into()]).collect();
        Diagnostic::warning(
            WarningCode::PartUndefined,
            format!("no text has a part `{wanted}`, so nothing is grounded for it"),
        )
        .with_hint(format!("did you mean `{}`?", nearest(wanted, known.iter().map(String::as_str)).unwrap_or("")))
    }
}

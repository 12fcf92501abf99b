//! A program at one moment, with its groundings. Copies and solvers share it until one of them is changed.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use rustc_hash::FxHashMap;

use super::shown::Shown;
use crate::engine::auto::Prepared;
use crate::error::{Diagnostic, Result};
use crate::ground::format::RuleNames;
use crate::ground::{Atom, ExternalValue, GroundProgram, Lit};
use crate::grounder::{Grounding, Settings, Source, Warn};
use crate::limits::Limits;
use crate::once::SharedOnce;
use crate::symbol::{Symbol, SymbolTable};

#[derive(Clone, Default)]
pub(super) struct Content {
    pub source: Source,
    /// For each of the host's literals its given atom, or [`Atom::FALSE`] until a statement has used it.
    pub atoms: Vec<Atom>,
    /// The numbers of the host's nodes among those of the given edges.
    pub nodes: FxHashMap<i64, u32>,
    /// How many of the given edges were looked at, and how many nodes they have.
    pub edges_seen: (usize, u32),
}

#[derive(Default)]
pub(super) struct Snapshot {
    pub content: Content,
    /// One for each value of [`Settings`].
    groundings: [SharedOnce<Arc<Ground>>; 6],
}

impl Clone for Snapshot {
    /// Only a snapshot that is about to change is cloned, so the groundings stay behind.
    fn clone(&self) -> Self {
        Self { content: self.content.clone(), groundings: Default::default() }
    }
}

impl Snapshot {
    pub fn edit(self: &mut Arc<Self>) -> &mut Content {
        let snapshot = Arc::make_mut(self);
        snapshot.groundings = Default::default();
        &mut snapshot.content
    }

    pub fn memory(&self) -> usize {
        self.content.source.memory()
    }

    /// The bytes that the snapshot and one of its groundings hold together.
    pub fn memory_with(&self, ground: &Ground) -> usize {
        let given = self.content.source.given.program();
        let shared = if Arc::ptr_eq(given, ground.program()) { given.memory() } else { 0 };
        self.memory() + ground.grounding.memory() - shared
    }

    /// Grounds on first need. Every caller gets the warnings, whoever did the work.
    pub fn ground(&self, settings: Settings, limits: &mut Limits, warn: Warn) -> Result<Arc<Ground>> {
        let slot = (usize::from(settings.faithful) + usize::from(settings.traced)) * 2
            + usize::from(settings.contradiction_implies_all);
        let mut warned = false;
        let ground = self.groundings[slot].get_or_compute(limits, |limits| {
            warned = true;
            let mut warnings = Vec::new();
            let grounding = self.content.source.ground(settings, limits, &mut |warning| {
                warnings.push(warning.clone());
                warn(warning);
            })?;
            let prepared = Arc::new(Prepared::new(grounding.program.clone()));
            let (shown, names, externals) = Default::default();
            Ok(Arc::new(Ground { grounding, prepared, shown, warnings, names, externals }))
        })?;
        if !warned {
            ground.warnings.iter().cloned().for_each(warn);
        }
        Ok(ground.clone())
    }
}

/// A grounding with all that is derived from it on demand.
pub(super) struct Ground {
    pub grounding: Grounding,
    pub prepared: Arc<Prepared>,
    pub shown: Shown,
    warnings: Vec<Diagnostic>,
    names: OnceCell<(SymbolTable, RuleNames)>,
    externals: OnceCell<Vec<(Atom, ExternalValue)>>,
}

impl Ground {
    pub fn program(&self) -> &Arc<GroundProgram> {
        self.prepared.program()
    }

    /// The literal's atom, if it is external.
    pub fn external(&self, lit: Lit) -> Option<Atom> {
        let externals = self.externals.get_or_init(|| self.program().open_externals());
        externals.binary_search_by_key(&lit.atom(), |external| external.0).ok().map(|_| lit.atom())
    }

    pub fn is_released(&self, lit: Lit) -> bool {
        self.program().externals.get(&lit.atom()) == Some(&ExternalValue::Release)
    }

    /// Every named atom with its literal, and the table that holds the names.
    pub fn named_atoms(&self) -> (SymbolTable, Vec<(Symbol, Lit)>) {
        let (mut symbols, mut named) = (self.grounding.symbols.clone(), Vec::new());
        self.grounding.for_each_atom(&mut symbols, &mut |name, lit| named.push((name, lit)));
        (symbols, named)
    }

    /// What the atoms are called, and the table that holds those names.
    pub fn names(&self) -> &(SymbolTable, RuleNames) {
        self.names.get_or_init(|| {
            let (symbols, named) = self.named_atoms();
            let names = RuleNames::new(self.program(), &symbols, &named);
            (symbols, names)
        })
    }
}

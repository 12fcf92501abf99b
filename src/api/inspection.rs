//! A look at the atoms that grounding has found.

use std::fmt;
use std::sync::Arc;

use once_cell::sync::OnceCell;
use parking_lot::Mutex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::model::Vocabulary;
use super::term::{self, Expected, Node, nodes_of};
use super::{Literal, Program, Solver};
use crate::error::Result;
use crate::ground::{Atom, AtomSet, Lit};
use crate::runtime::Limits;
use crate::symbol::{Size, Sizes, Symbol, SymbolTable};
use crate::syntax::ast;

/// What grounding has found out about an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtomState {
    /// No rule can derive it, so it is false.
    Absent,
    /// It is true in every model, by grounding alone.
    Fact,
    /// Its value is the host's to give.
    External,
    /// It has rules, and is left to the search.
    Open,
}

/// What names a predicate, as in `-p/2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signature<'a> {
    /// The name of its atoms.
    pub name: &'a str,
    /// The number of their arguments.
    pub arity: usize,
    /// They stand under classical negation.
    pub negated: bool,
}

impl<'a> Signature<'a> {
    /// That of a predicate that is not negated.
    pub fn new(name: &'a str, arity: usize) -> Self {
        Self { name, arity, negated: false }
    }

    pub(super) fn sorted(all: impl IntoIterator<Item = ast::Signature>, symbols: &'a SymbolTable) -> Vec<Self> {
        let named =
            |ast::Signature { name, arity, negated }| Self { name: symbols.text(name), arity: arity as usize, negated };
        let mut signatures: Vec<_> = all.into_iter().map(named).collect();
        signatures.sort_unstable();
        signatures
    }

    pub(super) fn find_in(self, symbols: &SymbolTable) -> Option<ast::Signature> {
        let (name, arity) = (symbols.find_name(self.name)?, self.arity.try_into().ok()?);
        Some(ast::Signature { name, arity, negated: self.negated })
    }
}

/// An atom of a [`Grounding`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GroundAtom<'a> {
    /// Its literal in the program.
    pub literal: Literal,
    /// What is known of it.
    pub state: AtomState,
    /// It as the parser reads it.
    pub text: String,
    /// Its structure, in prefix order.
    pub nodes: Vec<Node<'a>>,
}

/// The atoms of a program at one moment.
pub struct Grounding {
    pub(super) vocabulary: Arc<Vocabulary>,
    /// The atoms that have rules, and those that have one without a condition.
    defined: AtomSet,
    facts: AtomSet,
    sizes: Mutex<Sizes>,
    /// The host's literals for the atoms that it has made.
    pub(super) fresh_atoms: OnceCell<FxHashMap<Atom, Literal>>,
    /// What the program's memory limit has left.
    room: Option<usize>,
}

impl Program {
    /// The program's grounding. It grounds if nobody has yet, under the program's own limits.
    pub fn inspect(&self) -> Result<Grounding> {
        self.supervisor.run(self.snapshot.memory(), |limits, warn| {
            let settings = self.supervisor.configuration.grounding(false, false);
            let ground = self.snapshot.ground(settings, &self.functions, limits, warn)?;
            Grounding::new(Arc::new(Vocabulary::new(self.snapshot.clone(), self.register.clone(), ground)), limits)
        })
    }
}

impl Solver {
    /// The grounding of the program as this solver sees it. It grounds if nobody has yet, under the solver's limits.
    /// There is none if that is stopped, and [`Solver::stop_reason`] says why.
    pub fn inspect(&mut self) -> Result<Option<Grounding>> {
        self.inquire(|driver| {
            let vocabulary = driver.vocabulary(false)?;
            driver.work_on(&vocabulary, |_, limits| Grounding::new(vocabulary.clone(), limits))
        })
    }
}

impl Grounding {
    pub(super) fn new(vocabulary: Arc<Vocabulary>, limits: &mut Limits) -> Result<Self> {
        let [mut defined, mut facts] = [(); 2].map(|()| AtomSet::new(vocabulary.program.atom_count()));
        for rule in vocabulary.program.rules() {
            limits.tick(1 + rule.head.len())?;
            rule.head.iter().for_each(|&atom| defined.set(atom, true));
            rule.as_fact().into_iter().for_each(|atom| facts.set(atom, true));
        }
        Ok(Self {
            vocabulary,
            defined,
            facts,
            sizes: Mutex::default(),
            fresh_atoms: OnceCell::new(),
            room: limits.memory,
        })
    }

    /// Another view of the same atoms, which outlives this one.
    pub(crate) fn duplicate(&self) -> Self {
        let (vocabulary, defined, facts) = (self.vocabulary.clone(), self.defined.clone(), self.facts.clone());
        Self { vocabulary, defined, facts, sizes: Mutex::default(), fresh_atoms: OnceCell::new(), room: self.room }
    }

    fn state_of(&self, lit: Lit) -> AtomState {
        match lit {
            _ if lit == Lit::TRUE || self.facts.contains(lit.atom()) => AtomState::Fact,
            _ if self.defined.contains(lit.atom()) => AtomState::Open,
            _ if self.vocabulary.ground.external(lit).is_some() => AtomState::External,
            _ => AtomState::Absent,
        }
    }

    /// The predicates that have atoms, shown or not, sorted by name, arity and sign.
    pub fn signatures(&self) -> Vec<Signature<'_>> {
        let (grounding, mut found) = (&self.vocabulary.ground.grounding, FxHashSet::default());
        grounding.for_each_derivable(None, &mut |signature, _, lit| {
            found.extend((self.state_of(lit) != AtomState::Absent).then_some(signature));
        });
        Signature::sorted(found, &grounding.symbols)
    }

    /// The atoms of one predicate that are not absent, in the order of terms. It fails if they are too large to be
    /// written out, as terms with shared subterms can be.
    pub fn atoms(&self, signature: Signature<'_>) -> Result<Vec<GroundAtom<'_>>> {
        let Vocabulary { register, ground, .. } = &*self.vocabulary;
        let symbols = &ground.grounding.symbols;
        let Some(wanted) = signature.find_in(symbols) else { return Ok(Vec::new()) };
        let mut found: Vec<(Vec<Symbol>, AtomState)> = Vec::new();
        ground.grounding.for_each_derivable(Some(wanted), &mut |_, arguments, lit| {
            found.extend(Some((arguments.to_vec(), self.state_of(lit))).filter(|it| it.1 != AtomState::Absent));
        });
        self.admit(found.iter().map(|atom| &atom.0[..]))?;
        found.sort_unstable_by(|one, other| symbols.compare_each(&one.0, &other.0));
        let describe = |(arguments, state): (Vec<Symbol>, AtomState)| {
            let Signature { arity, negated, .. } = signature;
            let mut nodes = vec![Node::Function { name: symbols.text(wanted.name), arity, negated }];
            nodes.extend(arguments.iter().flat_map(|&argument| nodes_of(symbols, argument)));
            let literal = register.named(|symbols| Ok(term::intern(symbols, nodes.iter().copied())[0]))?;
            Ok(GroundAtom { literal, state, text: register.text(literal)?.unwrap_or_default(), nodes })
        };
        found.into_iter().map(describe).collect()
    }

    fn admit<'a>(&self, atoms: impl Iterator<Item = &'a [Symbol]>) -> Result<()> {
        let (symbols, mut sizes) = (&self.vocabulary.ground.grounding.symbols, self.sizes.lock());
        let mut bytes = 0usize;
        for arguments in atoms {
            let mut measured = arguments.iter().map(|&argument| sizes.admit(argument, symbols, "listed"));
            let size = measured.try_fold(Size::default(), |sum, size| size.map(|size| sum + size))?;
            bytes = bytes.saturating_add(if size.is_long() { size.as_nodes() } else { 0 });
        }
        Ok(self.limits().hold(bytes)?)
    }

    pub(super) fn limits(&self) -> Limits<'static> {
        Limits { memory: self.room, ..Limits::default() }
    }

    /// The state of the literal's atom. The literal may be younger than the grounding.
    pub fn state(&self, literal: Literal) -> Result<AtomState> {
        Ok(self.state_of(self.vocabulary.atom(literal)?))
    }

    /// Like [`Grounding::state`], for a structured term. Unlike a literal, it leaves nothing behind in the program.
    pub fn state_from_nodes(&self, nodes: &[Node<'_>]) -> Result<AtomState> {
        term::validate(nodes, Expected::OneAtom)?;
        Ok(self.state_of(super::literals::literal_of(nodes.iter().copied(), &self.vocabulary.ground.grounding)))
    }
}

impl fmt::Debug for Grounding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Grounding").finish_non_exhaustive()
    }
}

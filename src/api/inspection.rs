//! A look at the atoms that grounding has found.

use std::fmt;

use parking_lot::Mutex;
use rustc_hash::FxHashSet;

use super::model::Vocabulary;
use super::term::{self, Expected, Node, nodes_of};
use super::{Literal, Program};
use crate::error::Result;
use crate::ground::{AtomSet, Lit};
use crate::runtime::Limits;
use crate::symbol::{Size, Sizes, Symbol};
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
    vocabulary: Vocabulary,
    /// The atoms that have rules, and those that have one without a condition.
    defined: AtomSet,
    facts: AtomSet,
    sizes: Mutex<Sizes>,
    /// What the program's memory limit has left.
    room: Option<usize>,
}

impl Program {
    /// The program's grounding. It grounds if nobody has yet, under the program's own limits.
    pub fn inspect(&self) -> Result<Grounding> {
        self.supervisor.run(self.snapshot.memory(), |limits, warn| {
            let settings = self.supervisor.configuration.grounding(false, false);
            let ground = self.snapshot.ground(settings, &self.functions, limits, warn)?;
            let [mut defined, mut facts] = [(); 2].map(|()| AtomSet::new(ground.program().atom_count()));
            for rule in ground.program().rules() {
                limits.tick(1 + rule.head.len())?;
                rule.head.iter().for_each(|&atom| defined.set(atom, true));
                rule.as_fact().into_iter().for_each(|atom| facts.set(atom, true));
            }
            let vocabulary = Vocabulary::new(self.snapshot.clone(), self.register.clone(), ground);
            Ok(Grounding { vocabulary, defined, facts, sizes: Mutex::default(), room: limits.memory })
        })
    }
}

impl Grounding {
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
        let named = |ast::Signature { name, arity, negated }| Signature {
            name: grounding.symbols.text(name),
            arity: arity as usize,
            negated,
        };
        let mut signatures: Vec<_> = found.into_iter().map(named).collect();
        signatures.sort_unstable();
        signatures
    }

    /// The atoms of one predicate that are not absent, in the order of terms. It fails if they are too large to be
    /// written out, as terms with shared subterms can be.
    pub fn atoms(&self, Signature { name, arity, negated }: Signature<'_>) -> Result<Vec<GroundAtom<'_>>> {
        let Vocabulary { register, ground, .. } = &self.vocabulary;
        let symbols = &ground.grounding.symbols;
        let (Some(name), Ok(count)) = (symbols.find_name(name), u32::try_from(arity)) else { return Ok(Vec::new()) };
        let mut found: Vec<(Vec<Symbol>, AtomState)> = Vec::new();
        let wanted = ast::Signature { name, arity: count, negated };
        ground.grounding.for_each_derivable(Some(wanted), &mut |_, arguments, lit| {
            found.extend(Some((arguments.to_vec(), self.state_of(lit))).filter(|it| it.1 != AtomState::Absent));
        });
        self.admit(found.iter().map(|atom| &atom.0[..]))?;
        found.sort_unstable_by(|one, other| {
            let mut orders = one.0.iter().zip(&other.0).map(|(&left, &right)| symbols.compare(left, right));
            orders.find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
        });
        let describe = |(arguments, state): (Vec<Symbol>, AtomState)| {
            let mut nodes = vec![Node::Function { name: symbols.text(name), arity, negated }];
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
        Ok(Limits { memory: self.room, ..Limits::default() }.hold(bytes)?)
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

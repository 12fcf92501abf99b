//! A program of normal rules and constraints, which remembers the rules of its source that a repair may drop.

use std::borrow::Cow;

use crate::error::{Error, ErrorKind, Result};
use crate::graph::{Components, Lists};
use crate::ground::{Atom, AtomSet, Lit, RuleId, dependencies};
use crate::runtime::{Limits, Stop, bytes_of};

/// Atoms, and rules and literals together, stay below this, so that an engine can number them all in 31 bits.
const MOST_ITEMS: usize = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NormalRule<'a> {
    /// [`Atom::FALSE`] for a constraint.
    pub head: Atom,
    /// Sorted, without repeats, as is `negative`.
    pub positive: &'a [Atom],
    pub negative: &'a [Atom],
    /// The rule of the source that this one stands for, if a repair may drop it: a constraint or a rule with `not`.
    pub droppable: Option<RuleId>,
}

impl<'a> NormalRule<'a> {
    pub fn is_constraint(&self) -> bool {
        self.head == Atom::FALSE
    }

    /// Whether it can never be applied, because it is a constraint or its head stands under `not` in its body.
    pub fn is_forbidden(&self) -> bool {
        self.is_constraint() || self.negative.contains(&self.head)
    }

    pub fn body(&self) -> impl Iterator<Item = Lit> + use<'a> {
        self.positive.iter().map(|atom| atom.positive()).chain(self.negative.iter().map(|atom| atom.negative()))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct NormalProgram {
    source_atoms: usize,
    atom_count: usize,
    size: usize,
    heads: Vec<Atom>,
    /// The positive and then the negative body of each rule.
    bodies: Lists<Atom>,
    droppable: Vec<Option<RuleId>>,
}

impl NormalProgram {
    pub(super) fn new(source_atoms: usize, atom_count: usize) -> Self {
        Self { source_atoms, atom_count, size: 0, heads: Vec::new(), bodies: Lists::default(), droppable: Vec::new() }
    }

    pub(super) fn new_atom(&mut self) -> Result<Atom> {
        self.atom_count += 1;
        self.check_size()?;
        Ok(Atom::from_index(self.atom_count - 1))
    }

    /// Adds a rule, unless its body holds [`Lit::FALSE`].
    pub(super) fn add(&mut self, head: Atom, body: &[Lit], droppable: Option<RuleId>) -> Result<()> {
        if body.contains(&Lit::FALSE) {
            return Ok(());
        }
        self.size += 1 + body.len();
        self.check_size()?;
        let mut body: smallvec::SmallVec<[Lit; 16]> = body.iter().copied().filter(|&lit| lit != Lit::TRUE).collect();
        body.sort_unstable();
        body.dedup();
        for negative in [false, true] {
            self.bodies.push(body.iter().filter(|lit| lit.is_negative() == negative).map(|lit| lit.atom()));
        }
        self.heads.push(head);
        self.droppable.push(droppable);
        Ok(())
    }

    /// A new atom that holds when one of the bodies does.
    pub(super) fn define<B: AsRef<[Lit]>>(&mut self, bodies: impl IntoIterator<Item = B>) -> Result<Atom> {
        let atom = self.new_atom()?;
        bodies.into_iter().try_for_each(|body| self.add(atom, body.as_ref(), None))?;
        Ok(atom)
    }

    pub(super) fn require(&mut self, lits: &[Lit]) -> Result<()> {
        lits.iter().try_for_each(|&lit| self.add(Atom::FALSE, &[!lit], None))
    }

    fn check_size(&self) -> Result<()> {
        if self.atom_count + self.size < MOST_ITEMS {
            return Ok(());
        }
        Err(Error::new(ErrorKind::Overflow, "the program is too large as normal rules; the engine cdcl needs none"))
    }

    /// The program with a constraint for each literal that must hold.
    pub fn assuming(&self, lits: &[Lit]) -> Result<Cow<'_, Self>> {
        let mut program = Cow::Borrowed(self);
        if !lits.is_empty() {
            program.to_mut().require(lits)?;
        }
        Ok(program)
    }

    /// The same program with the rules that come `first` before the others, and how many those are.
    pub fn partitioned(&self, first: impl Fn(NormalRule) -> bool, limits: &mut Limits) -> Result<(Self, u32), Stop> {
        limits.hold_more(self.memory())?;
        let (mut program, mut count) = (Self { size: self.size, ..Self::new(self.source_atoms, self.atom_count) }, 0);
        for wanted in [true, false] {
            count = program.rule_count() as u32;
            limits.each(self.rules(), |(_, rule)| {
                if first(rule) == wanted {
                    program.heads.push(rule.head);
                    program.bodies.push(rule.positive.iter().copied());
                    program.bodies.push(rule.negative.iter().copied());
                    program.droppable.push(rule.droppable);
                }
            })?;
        }
        Ok((program, count))
    }

    /// The number of atoms, [`Atom::FALSE`] and the auxiliary ones included.
    pub fn atom_count(&self) -> usize {
        self.atom_count
    }

    pub fn rule_count(&self) -> usize {
        self.heads.len()
    }

    /// The number of heads and body literals.
    pub fn size(&self) -> usize {
        self.size
    }

    #[inline]
    pub fn head(&self, rule: u32) -> Atom {
        self.heads[rule as usize]
    }

    #[inline]
    pub fn positive(&self, rule: u32) -> &[Atom] {
        &self.bodies[2 * rule as usize]
    }

    #[inline]
    pub fn negative(&self, rule: u32) -> &[Atom] {
        &self.bodies[2 * rule as usize + 1]
    }

    #[inline]
    pub fn droppable(&self, rule: u32) -> Option<RuleId> {
        self.droppable[rule as usize]
    }

    #[inline]
    pub fn rule(&self, rule: u32) -> NormalRule<'_> {
        let (positive, negative) = (self.positive(rule), self.negative(rule));
        NormalRule { head: self.head(rule), positive, negative, droppable: self.droppable(rule) }
    }

    /// The rules with their numbers.
    pub fn rules(&self) -> impl Iterator<Item = (u32, NormalRule<'_>)> + Clone {
        (0..self.heads.len() as u32).map(|index| (index, self.rule(index)))
    }

    /// For each literal, by its index, the rules that have it in their bodies.
    pub fn rules_by_literal(&self, limits: &mut Limits) -> Result<Lists<u32>, Stop> {
        Lists::group_within(2 * self.atom_count, limits, |add| {
            self.rules().for_each(|(index, rule)| rule.body().for_each(|lit| add(lit.index(), index)));
        })
    }

    /// For each atom, the rules that have it as their head.
    pub fn rules_by_head(&self, limits: &mut Limits) -> Result<Lists<u32>, Stop> {
        Lists::group_within(self.atom_count, limits, |add| {
            self.heads.iter().zip(0..).for_each(|(head, rule)| add(head.index(), rule));
        })
    }

    /// The components of the graph that leads from each head to the atoms of its positive body.
    pub fn positive_components(&self, limits: &mut Limits) -> Result<Components, Stop> {
        let rules = self.heads.chunks(1).zip(0..).map(|(head, rule)| (head, self.positive(rule).iter().copied()));
        dependencies::components(self.atom_count, rules, limits)
    }

    /// The atoms of the source for which `holds` is true.
    pub fn source_model(&self, holds: impl Fn(Atom) -> bool) -> AtomSet {
        let mut model = AtomSet::new(self.source_atoms);
        (1..self.source_atoms).map(Atom::from_index).for_each(|atom| model.set(atom, holds(atom)));
        model
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.heads) + self.bodies.memory() + bytes_of(&self.droppable)
    }
}

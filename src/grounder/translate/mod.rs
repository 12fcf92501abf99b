//! Turns ground formulas into literals, defined by auxiliary rules. Equal formulas share their atom.

mod aggregate;
mod alternatives;
mod conditional;
mod threshold;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

pub(super) use self::aggregate::{GroundAggregate, Truth};
pub(super) use self::alternatives::Alternatives;
pub(super) use self::conditional::Conditionals;
use crate::error::Result;
use crate::ground::{Atom, GroundProgram, Lit, Rule, RuleId, Sum};

type Lits = SmallVec<[Lit; 8]>;

pub(super) struct Output {
    pub program: GroundProgram,
    /// Whether the atoms in the body of the rule at hand may depend on its head. If not, `not not a` is as good as `a`.
    pub may_recur: bool,
    /// The auxiliary rules that are the only ones for their heads, by their bodies.
    definitions: HashTable<(RuleId, u32)>,
    disjunctions: FxHashMap<Box<[Lit]>, Atom>,
    disjunction_bytes: usize,
}

impl Output {
    pub fn new(program: GroundProgram) -> Self {
        let (definitions, disjunctions) = Default::default();
        Self { program, may_recur: true, definitions, disjunctions, disjunction_bytes: 0 }
    }

    fn add(&mut self, head: &[Atom], body: &[Lit]) -> Result<()> {
        self.program.add(Rule::new(head, body).auxiliary()).map(drop)
    }

    fn define(&mut self, body: &[Lit], sum: Option<Sum<'_>>) -> Result<Lit> {
        // Kept beside each rule, so that the table can grow without reading them all again.
        let code = FxBuildHasher.hash_one((body, sum.map(|sum| (sum.bound, sum.weights)))) as u32;
        let spread = |code: u32| u64::from(code).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let is_same = |id: RuleId| self.program.rule(id).body == body && self.program.rule(id).sum == sum;
        if let Some(&(id, _)) = self.definitions.find(spread(code), |&(id, known)| known == code && is_same(id)) {
            return Ok(self.program.rule(id).head[0].positive());
        }
        let atom = self.program.new_atom()?;
        let id = self.program.add(Rule { sum, ..Rule::new(&[atom], body).auxiliary() })?;
        self.definitions.insert_unique(spread(code), (id, code), |entry| spread(entry.1));
        Ok(atom.positive())
    }

    /// `not lit`, as it would stand in a body.
    pub fn not(&mut self, lit: Lit) -> Result<Lit> {
        if lit.is_negative() && lit != Lit::TRUE && self.may_recur { Ok(!self.define(&[lit], None)?) } else { Ok(!lit) }
    }

    pub fn all(&mut self, lits: &[Lit]) -> Result<Lit> {
        match &normalised(lits, Lit::TRUE)[..] {
            [lit] => Ok(*lit),
            lits => self.define(lits, None),
        }
    }

    pub fn any(&mut self, lits: &[Lit]) -> Result<Lit> {
        let lits = normalised(lits, Lit::FALSE);
        if let [lit] = lits[..] {
            return Ok(lit);
        }
        if let Some(atom) = self.disjunctions.get(&lits[..]) {
            return Ok(atom.positive());
        }
        let atom = self.program.new_atom()?;
        lits.iter().try_for_each(|&lit| self.add(&[atom], &[lit]))?;
        self.disjunction_bytes += 48 + size_of_val(&lits[..]);
        self.disjunctions.insert(lits[..].into(), atom);
        Ok(atom.positive())
    }

    /// One literal for a disjunction of conjunctions. An `exact` one also implies them, so that it cannot hold without
    /// them in the smaller sets by which minimality is tested: recursion that is not monotone needs that.
    pub fn any_of<'c>(
        &mut self,
        conjunctions: impl ExactSizeIterator<Item = &'c [Lit]> + Clone,
        exact: bool,
    ) -> Result<Lit> {
        if conjunctions.clone().any(<[Lit]>::is_empty) {
            return Ok(Lit::TRUE);
        }
        if !exact && conjunctions.len() > 1 && conjunctions.clone().any(|lits| lits.len() > 1) {
            let atom = self.program.new_atom()?;
            return conjunctions.into_iter().try_for_each(|lits| self.add(&[atom], lits)).map(|()| atom.positive());
        }
        let all = |lits| if exact { self.exactly_all(lits) } else { self.all(lits) };
        let lits = conjunctions.map(all).collect::<Result<Lits>>()?;
        if exact { self.exactly_any(&lits) } else { self.any(&lits) }
    }

    fn exactly_all(&mut self, lits: &[Lit]) -> Result<Lit> {
        if let [lit] = lits {
            return Ok(*lit);
        }
        let atom = self.program.new_atom()?;
        self.add(&[atom], lits)?;
        lits.iter().try_for_each(|&lit| self.require_any(&[lit], &[atom.positive()])).map(|()| atom.positive())
    }

    fn exactly_any(&mut self, lits: &[Lit]) -> Result<Lit> {
        let lits = normalised(lits, Lit::FALSE);
        if let [lit] = lits[..] {
            return Ok(lit);
        }
        let atom = self.program.new_atom()?;
        lits.iter().try_for_each(|&lit| self.add(&[atom], &[lit]))?;
        self.require_any(&lits, &[atom.positive()]).map(|()| atom.positive())
    }

    /// Adds the rule `lits :- body`, whose head is a disjunction of literals.
    fn require_any(&mut self, lits: &[Lit], body: &[Lit]) -> Result<()> {
        let (mut head, mut body) = (SmallVec::<[Atom; 8]>::new(), Lits::from_slice(body));
        for &lit in lits {
            if self.can_be_unfounded(lit) {
                head.push(lit.atom());
            } else {
                body.push(self.not(lit)?);
            }
        }
        self.add(&head, &body)
    }

    /// Whether a literal can be true in a model and false in a smaller set. An external atom must stay out of heads.
    fn can_be_unfounded(&self, lit: Lit) -> bool {
        !lit.is_negative() && lit != Lit::FALSE && !self.program.externals.contains_key(&lit.atom())
    }

    /// `condition -> consequence`. If it is `recursive`, the condition must be exact.
    fn implication(&mut self, condition: Lit, consequence: Lit, recursive: bool) -> Result<Lit> {
        let unless = self.not(condition)?;
        if !recursive || !self.can_be_unfounded(condition) || consequence.atom() == Atom::FALSE {
            return self.any(&[unless, consequence]);
        }
        let atom = self.program.new_atom()?;
        self.add(&[atom], &[unless])?;
        self.add(&[atom], &[consequence])?;
        let fails = self.not(consequence)?;
        let holds_in_model = self.not(fails)?;
        self.add(&[atom, condition.atom()], &[holds_in_model]).map(|()| atom.positive())
    }

    pub fn memory(&self) -> usize {
        self.program.memory() + self.definitions.allocation_size() + self.disjunction_bytes
    }
}

/// Sorted and without repeats or `neutral`. It is never empty, and only the opposite of `neutral` if that is in it.
fn normalised(lits: &[Lit], neutral: Lit) -> Lits {
    let mut lits: Lits = lits.iter().copied().filter(|&lit| lit != neutral).collect();
    lits.sort_unstable();
    lits.dedup();
    match lits.first() {
        None => lits.push(neutral),
        Some(&first) if first == !neutral => lits.truncate(1),
        Some(_) => {}
    }
    lits
}

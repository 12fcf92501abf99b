//! Turns ground formulas into literals, defined by auxiliary rules. Equal formulas share their atom.

mod aggregate;
mod alternatives;
mod conditional;
mod counter;
mod linear;
mod threshold;
mod totals;

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

pub(super) use self::aggregate::{GroundAggregate, Truth};
pub(super) use self::alternatives::Alternatives;
pub(super) use self::conditional::Conditionals;
pub(super) use self::linear::Linear;
use crate::error::Result;
use crate::ground::{Atom, GroundProgram, Lit, Rule, RuleId, Sum};
use crate::runtime::{Limits, Stop};
use crate::symbol::{NumberTable, narrow};

type Lits = SmallVec<[Lit; 8]>;

/// A list that is shorter takes neither time nor memory that the limits need to hear of.
const FEW_ITEMS: usize = 1 << 12;

/// Collects up to `count` items under the limits.
fn collect_within<T>(mut items: impl Iterator<Item = T>, count: usize, limits: &mut Limits) -> Result<Vec<T>> {
    if count >= FEW_ITEMS {
        limits.hold_more(count * size_of::<T>())?;
    }
    let mut list = Vec::with_capacity(count);
    for _ in 0..count.div_ceil(FEW_ITEMS) {
        list.extend(items.by_ref().take(FEW_ITEMS));
        limits.tick(count.min(FEW_ITEMS))?;
    }
    Ok(list)
}

pub(super) struct Output {
    pub program: GroundProgram,
    /// Whether the atoms in the body of the rule at hand may depend on its head. If not, `not not a` is as good as `a`.
    pub may_recur: bool,
    /// The auxiliary rules that are the only ones for their heads, by their bodies, and the first rules of
    /// disjunctions, by their literals. Both count rules from 1.
    definitions: NumberTable,
    disjunctions: NumberTable,
    totals: totals::Totals,
    /// How many aggregates have got a counter that their values share.
    pub counters: u32,
    /// The literals in the bounds for the values of the other assigned aggregates.
    value_literals: usize,
}

impl Output {
    pub fn new(program: GroundProgram) -> Self {
        let (definitions, disjunctions, totals, counters, value_literals) = Default::default();
        Self { program, may_recur: true, definitions, disjunctions, totals, counters, value_literals }
    }

    pub fn make_room(&mut self, formulas: usize, limits: &mut Limits) -> Result<(), Stop> {
        self.definitions.make_room(formulas, limits)?;
        self.disjunctions.make_room(formulas, limits)
    }

    fn add(&mut self, head: &[Atom], body: &[Lit]) -> Result<()> {
        self.program.add(Rule::new(head, body).auxiliary()).map(drop)
    }

    fn define(&mut self, body: &[Lit], sum: Option<Sum<'_>>) -> Result<Lit> {
        let code = narrow(FxBuildHasher.hash_one((body, sum.map(|sum| (sum.bound, sum.weights)))));
        let rule = |number: u32| self.program.rule(RuleId(number - 1));
        if let Some(number) = self.definitions.find(code, |it| rule(it).body == body && rule(it).sum == sum) {
            return Ok(rule(number).head[0].positive());
        }
        let atom = self.program.new_atom()?;
        let id = self.program.add(Rule { sum, ..Rule::new(&[atom], body).auxiliary() })?;
        self.definitions.insert(code, id.0 + 1);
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
        let (code, count) = (narrow(FxBuildHasher.hash_one(&lits[..])), self.program.rule_count() as u32);
        let rule = |number: u32| self.program.rule(RuleId(number - 1));
        let is_same = |first: u32| {
            let rules = (first..=count).map(rule).take_while(|it| it.head == rule(first).head);
            rules.map(|rule| rule.body).eq(lits.chunks(1))
        };
        if let Some(first) = self.disjunctions.find(code, is_same) {
            return Ok(rule(first).head[0].positive());
        }
        let atom = self.program.new_atom()?;
        lits.iter().try_for_each(|&lit| self.add(&[atom], &[lit]))?;
        self.disjunctions.insert(code, count + 1);
        Ok(atom.positive())
    }

    /// Like [`Self::any`] for any number of literals, of which it takes a portion at a time.
    fn any_within(&mut self, lits: &[Lit], limits: &mut Limits) -> Result<Lit> {
        const BYTES_PER_RULE: usize = 20;
        if lits.len() <= FEW_ITEMS {
            return self.any(lits);
        }
        limits.hold_more(lits.len() * BYTES_PER_RULE)?;
        let mut parts = Vec::new();
        for portion in lits.chunks(FEW_ITEMS) {
            limits.tick(4 * portion.len())?;
            parts.push(self.any(portion)?);
        }
        self.any(&parts)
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
        self.program.memory() + self.definitions.memory() + self.disjunctions.memory()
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

//! Says directly what rules and costs say through the values of a sum that has a shared counter.
//!
//! Rules that differ only in the value become one, with a bound for each end of their range. Costs that grow evenly with
//! the value move to the sum's own literals. Nothing then waits for the counter, which only gives a model its atom.

use rustc_hash::FxHashMap;

use super::threshold::Addend;
use super::{Lits, Output};
use crate::error::Result;
use crate::ground::{Atom, Extent, HeadKind, Lit, Origin, Rule, RuleId};
use crate::runtime::Limits;

/// The bounds that take the place of values have at most so many literals together.
const MOST_LITERALS: usize = 4_000_000;

pub(super) struct Total {
    pub addends: Vec<Addend>,
    /// All that they can add up to, ascending.
    pub values: Vec<i128>,
    /// That of each value, once it has one.
    pub atoms: Vec<Atom>,
}

/// A sum by its number, and one of its values by its place.
type Value = (u32, u32);

#[derive(Default)]
pub(in crate::grounder) struct Totals {
    pub(super) sums: Vec<Total>,
    /// The atoms that hold exactly when a sum has a value.
    atoms: FxHashMap<Atom, Value>,
}

/// Each with the place of its value.
type Rules = Vec<(u32, RuleId)>;

/// A rule without its literal for the value of a sum.
#[derive(PartialEq, Eq, Hash)]
struct Use {
    sum: u32,
    is_negative: bool,
    is_choice: bool,
    auxiliary: bool,
    head: Vec<Atom>,
    rest: Lits,
}

impl Output {
    /// The atom for a value. No other formula shares it, since the rules that have it are rewritten.
    pub(super) fn atom_for(
        &mut self,
        value: Value,
        define: impl FnOnce(&mut Self) -> Result<[Lit; 2]>,
    ) -> Result<Atom> {
        let (sum, place) = (value.0 as usize, value.1 as usize);
        if self.totals.sums[sum].atoms[place] == Atom::FALSE {
            let body: Lits = define(self)?.into_iter().filter(|&lit| lit != Lit::TRUE).collect();
            let atom = self.program.new_atom()?;
            self.add(&[atom], &body)?;
            self.totals.sums[sum].atoms[place] = atom;
            self.totals.atoms.insert(atom, value);
        }
        Ok(self.totals.sums[sum].atoms[place])
    }

    /// At the end of a pass that began at `start` with so many `atoms`. If they `are_closed`, no later pass gives one of its
    /// atoms another rule. The rules are numbered anew.
    pub fn state_totals_directly(
        &mut self,
        start: &Extent,
        atoms: usize,
        are_closed: bool,
        limits: &mut Limits,
    ) -> Result<()> {
        if self.totals.sums.is_empty() {
            return Ok(());
        }
        let mut totals = std::mem::take(&mut self.totals);
        self.may_recur = true;
        if are_closed {
            self.add_synonyms(&mut totals, start.rules, atoms, limits)?;
        }
        self.move_costs(&totals, start, limits)?;
        self.merge_rules(&totals, start.rules, limits)
    }

    /// Finds the new atoms whose only rule says that a sum has a value.
    fn add_synonyms(&self, totals: &mut Totals, first: usize, old_atoms: usize, limits: &mut Limits) -> Result<()> {
        let rules = || (first..self.program.rule_count()).map(|index| self.program.rule(RuleId(index as u32)));
        let mut counts = vec![0_u8; self.program.atom_count()];
        limits
            .each(rules().flat_map(|rule| rule.head), |atom| counts[atom.index()] = 2.min(counts[atom.index()] + 1))?;
        Ok(limits.each(rules().filter(|rule| rule.sum.is_none() && !rule.is_choice()), |rule| {
            if let (&[atom], &[lit]) = (rule.head, rule.body)
                && !lit.is_negative()
                && atom.index() >= old_atoms
                && counts[atom.index()] == 1
                && !self.program.externals.contains_key(&atom)
                && let Some(&value) = totals.atoms.get(&lit.atom())
            {
                totals.atoms.insert(atom, value);
            }
        })?)
    }

    fn move_costs(&mut self, totals: &Totals, start: &Extent, limits: &mut Limits) -> Result<()> {
        for (priority, mut terms) in self.program.take_costs_since(start) {
            limits.tick(4 * terms.len())?;
            let value_of = |lit: Lit| totals.atoms.get(&lit.atom()).filter(|_| !lit.is_negative());
            let mut costs = FxHashMap::<u32, Vec<i128>>::default();
            for (&(sum, place), weight) in terms.iter().filter_map(|&(lit, weight)| Some((value_of(lit)?, weight))) {
                let none = || vec![0; totals.sums[sum as usize].values.len()];
                costs.entry(sum).or_insert_with(none)[place as usize] += i128::from(weight);
            }
            let direct =
                costs.iter().filter_map(|(&sum, costs)| Some((sum, totals.sums[sum as usize].direct_costs(costs)?)));
            let direct: std::collections::BTreeMap<_, _> = direct.collect();
            terms.retain(|&(lit, _)| value_of(lit).is_none_or(|value| !direct.contains_key(&value.0)));
            terms.extend(direct.into_values().flatten());
            self.program.minimize(priority, &terms)?;
        }
        Ok(())
    }

    fn merge_rules(&mut self, totals: &Totals, first: usize, limits: &mut Limits) -> Result<()> {
        let mut uses = self.uses(totals, first, limits)?;
        uses.sort_by_key(|(_, rules)| std::cmp::Reverse(rules.len()));
        let (mut room, mut removed) = (MOST_LITERALS, Vec::new());
        for (used, mut rules) in uses {
            let total = &totals.sums[used.sum as usize];
            rules.sort_unstable();
            let runs = rules.chunk_by(|one, other| !used.is_negative && other.0 - one.0 <= 1);
            let Some(left) = room.checked_sub(2 * total.addends.len() * runs.clone().count()) else { continue };
            room = left;
            for run in runs {
                self.program.set_origin(self.program.origin(run[0].1));
                let [least, most] = [run[0].0, run[run.len() - 1].0].map(|place| total.values[place as usize]);
                let bounds =
                    [self.at_least(&total.addends, least, limits)?, self.at_most(&total.addends, most, limits)?];
                let is_within = self.all(&bounds)?;
                let lit = if used.is_negative { self.not(is_within)? } else { is_within };
                let body: Lits = used.rest.iter().copied().chain((lit != Lit::TRUE).then_some(lit)).collect();
                let kind = if used.is_choice { HeadKind::Choice } else { HeadKind::Disjunction };
                self.program.add(Rule { kind, head: &used.head, body: &body, sum: None, auxiliary: used.auxiliary })?;
                removed.extend(run.iter().map(|rule| rule.1));
            }
        }
        removed.sort_unstable();
        self.program.set_origin(Origin::default());
        self.program.remove_rules(&removed)
    }

    /// The rules that have one literal for a value, and do not define an atom for it.
    fn uses(&self, totals: &Totals, first: usize, limits: &mut Limits) -> Result<Vec<(Use, Rules)>> {
        let mut uses = FxHashMap::<Use, Vec<_>>::default();
        for (id, rule) in
            (first as u32..self.program.rule_count() as u32).map(|it| (RuleId(it), self.program.rule(RuleId(it))))
        {
            limits.tick(2 + rule.body.len())?;
            let mut values = rule.body.iter().filter_map(|lit| Some((*lit, *totals.atoms.get(&lit.atom())?)));
            if let (Some((lit, (sum, place))), None, None) = (values.next(), values.next(), rule.sum)
                && !rule.head.iter().any(|atom| totals.atoms.contains_key(atom))
            {
                let (head, rest) =
                    (rule.head.to_vec(), rule.body.iter().copied().filter(|&other| other != lit).collect());
                let (is_negative, is_choice, auxiliary) = (lit.is_negative(), rule.is_choice(), rule.auxiliary);
                uses.entry(Use { sum, is_negative, is_choice, auxiliary, head, rest }).or_default().push((place, id));
            }
        }
        // Where each value has a rule of its own, bounds for some of them would gain nothing.
        let mut counts = vec![0; totals.sums.len()];
        uses.iter().filter(|(_, rules)| rules.len() == 1).for_each(|(used, _)| counts[used.sum as usize] += 1);
        let is_rare = |sum: u32| counts[sum as usize] * totals.sums[sum as usize].addends.len() <= MOST_LITERALS / 16;
        Ok(uses.into_iter().filter(|(used, rules)| rules.len() > 1 || is_rare(used.sum)).collect())
    }
}

impl Total {
    /// The same costs on its own literals, if the `costs` of its values lie on a line.
    fn direct_costs(&self, costs: &[i128]) -> Option<Vec<(Lit, i64)>> {
        let slope = (costs.get(1)? - costs[0]) / (self.values[1] - self.values[0]);
        let at_zero = costs[0].checked_sub(slope.checked_mul(self.values[0])?)?;
        let is_on_line = |(&value, &cost): (&i128, &i128)| slope.checked_mul(value) == cost.checked_sub(at_zero);
        self.values.iter().zip(costs).all(is_on_line).then_some(())?;
        let terms = self.addends.iter().map(|addend| Some((addend.lit, slope.checked_mul(addend.weight)?)));
        let terms: Vec<_> = terms.chain([Some((Lit::TRUE, at_zero))]).collect::<Option<_>>()?;
        // They must not overflow where the values' costs did not.
        let fits = terms.iter().map(|term| term.1.abs()).sum::<i128>()
            <= costs.iter().map(|cost| cost.abs()).sum::<i128>().max(1 << 50);
        fits.then(|| terms.into_iter().filter(|term| term.1 != 0).map(|(lit, weight)| (lit, weight as i64)).collect())
    }
}

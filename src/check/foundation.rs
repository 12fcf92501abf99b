//! The test of minimality: does a proper subset of the model satisfy the reduct?
//!
//! Forward chaining first proves the atoms that every such subset has, in linear time. For a stable model of a program
//! without head cycles and negative weights, that is all of them. The rest is searched one component at a time: of any
//! unfounded set, the part in its lowest component is unfounded too.

use rustc_hash::FxHashMap;

use super::search::{Condition, Search};
use super::weight_in;
use crate::error::Result;
use crate::graph::{Components, Lists};
use crate::ground::{Atom, AtomSet, GroundProgram, Rule, RuleId};
use crate::runtime::Limits;

pub(super) struct Reduct<'a> {
    pub program: &'a GroundProgram,
    pub model: &'a AtomSet,
    /// The rules whose body holds in the model, and whose head has an atom of it.
    pub rules: &'a [RuleId],
    /// The atoms of the model that a smaller set might do without.
    pub unproven: AtomSet,
}

impl<'a> Reduct<'a> {
    pub fn unfounded_set(mut self, limits: &mut Limits) -> Result<Option<Vec<Atom>>> {
        self.chain_forward(limits)?;
        if self.unproven.iter().next().is_none() {
            return Ok(None);
        }
        // The nodes are the atoms, and behind them the rules.
        let atoms = self.program.atom_count();
        let graph = Lists::group_within(atoms + self.rules.len(), limits, |add| {
            for (index, rule) in self.rules() {
                let heads = rule.head.iter().filter(|&&atom| self.unproven.contains(atom));
                heads.for_each(|atom| add(atom.index(), (atoms + index) as u32));
                self.unproven_terms(&rule).for_each(|(atom, _)| add(atoms + index, atom.index() as u32));
            }
        })?;
        let components = Components::within(&graph, limits)?;
        let members = Lists::group_within(components.cyclic.len(), limits, |add| {
            self.unproven.iter().for_each(|atom| add(components.of[atom.index()] as usize, atom));
        })?;
        for members in members.iter().filter(|members| !members.is_empty()) {
            let mut nodes: Vec<u32> = members.iter().flat_map(|atom| &graph[atom.index()]).copied().collect();
            nodes.sort_unstable();
            nodes.dedup();
            let rules = nodes.iter().map(|&node| self.program.rule(self.rules[node as usize - atoms]));
            if let Some(unfounded) =
                limits.beside(limits.held.get(), |limits| self.search_component(members, rules, limits))?
            {
                return Ok(Some(unfounded));
            }
        }
        Ok(None)
    }

    fn rules(&self) -> impl Iterator<Item = (usize, Rule<'a>)> + use<'a> {
        let program = self.program;
        self.rules.iter().map(move |&id| program.rule(id)).enumerate()
    }

    /// The terms of a body that a smaller set may lose. `not` looks at the model alone, so it has none of them.
    fn unproven_terms(&self, rule: &Rule<'a>) -> impl Iterator<Item = (Atom, i64)> + use<'a, '_> {
        let terms = rule.weighted_body().filter(|(lit, _)| !lit.is_negative() && self.unproven.contains(lit.atom()));
        terms.map(|(lit, weight)| (lit.atom(), weight))
    }

    fn chain_forward(&mut self, limits: &mut Limits) -> Result<()> {
        let gains = |rule: &Rule<'a>| self.unproven_terms(rule).filter(|&(_, weight)| weight > 0);
        let uses = Lists::group_within(self.program.atom_count(), limits, |add| {
            for (index, rule) in self.rules() {
                gains(&rule).for_each(|(atom, weight)| add(atom.index(), (index as u32, weight)));
            }
        })?;
        // For each rule: the least weight that its body has in any subset with all proven atoms, less its bound.
        let least = |rule: &Rule<'a>| weight_in(rule, self.model) - gains(rule).map(|term| term.1).sum::<i64>();
        let mut surplus =
            limits.collect(self.rules().map(|(_, rule)| i128::from(least(&rule)) - i128::from(rule.bound())))?;
        let mut firing: Vec<u32> = (0..surplus.len() as u32).filter(|&index| surplus[index as usize] >= 0).collect();
        while let Some(index) = firing.pop() {
            let rule = self.program.rule(self.rules[index as usize]);
            limits.tick(1 + rule.head.len() + rule.body.len())?;
            let heads = rule.head.iter().copied().filter(|&atom| self.model.contains(atom));
            let first = heads.clone().next();
            if !rule.is_choice() && heads.clone().any(|atom| Some(atom) != first) {
                continue;
            }
            for atom in heads {
                if !self.unproven.contains(atom) {
                    continue;
                }
                self.unproven.set(atom, false);
                for &(user, weight) in &uses[atom.index()] {
                    let surplus = &mut surplus[user as usize];
                    firing.extend((-i128::from(weight)..0).contains(surplus).then_some(user));
                    *surplus += i128::from(weight);
                }
            }
        }
        Ok(())
    }

    /// Some of `members` that the model can do without, if there are any. `rules` are those that derive a member.
    fn search_component(
        &self,
        members: &[Atom],
        rules: impl Iterator<Item = Rule<'a>>,
        limits: &mut Limits,
    ) -> Result<Option<Vec<Atom>>> {
        let mut search = Search::new(members.len(), limits)?;
        let mut variables = FxHashMap::with_capacity_and_hasher(members.len(), Default::default());
        limits.each(members.iter().zip(0usize..), |(&atom, variable)| _ = variables.insert(atom, variable))?;
        search.require((0..members.len()).map(|variable| (Condition::new(variable, false), 1)).collect(), 1);
        for rule in rules {
            limits.tick(1 + rule.head.len() + rule.body.len())?;
            limits.hold(search.bytes)?;
            // The body fails once it loses more than its surplus: by lacking a positive term or having a negative one.
            let mut needed = i128::from(weight_in(&rule, self.model)) - i128::from(rule.bound()) + 1;
            let mut losses = Vec::new();
            for (atom, weight) in self.unproven_terms(&rule) {
                if let Some(&variable) = variables.get(&atom) {
                    losses.push((Condition::new(variable, weight < 0), i128::from(weight).abs()));
                    needed -= i128::from(weight.min(0));
                }
            }
            let heads = rule.head.iter().filter(|&&atom| self.model.contains(atom));
            let kept = heads.map(|atom| variables.get(atom).map(|&variable| (Condition::new(variable, true), needed)));
            if rule.is_choice() {
                kept.flatten().for_each(|head| search.require([&losses[..], &[head]].concat(), needed));
            } else if let Some(heads) = kept.collect::<Option<Vec<_>>>() {
                // Otherwise a head atom outside the component keeps the rule satisfied.
                search.require([losses, heads].concat(), needed);
            }
        }
        let lacking = |kept: Vec<bool>| members.iter().zip(kept).filter(|pair| !pair.1).map(|pair| *pair.0).collect();
        Ok(search.solve(limits)?.map(lacking))
    }
}

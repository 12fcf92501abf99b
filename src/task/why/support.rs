//! Finds for each atom of a stable model what it rests on, in an order without cycles.
//!
//! Rules fire breadth first, so derivations are short. Where that stalls, at a head cycle or at recursion that is not
//! monotone, atoms of the lowest open component are taken together: only the model's minimality accounts for them.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::error::Result;
use crate::graph::Lists;
use crate::ground::{Atom, AtomSet, GroundProgram, Rule, RuleId};
use crate::runtime::Limits;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Support {
    Rule(RuleId),
    External,
    /// A place in [`Supports::groups`].
    Group(usize),
}

/// Atoms that hold together by minimality, with the disjunction that has them in its head, if one does.
pub(super) struct Group {
    pub atoms: Vec<Atom>,
    pub rule: Option<RuleId>,
}

pub(super) struct Supports {
    /// For each true atom its support, and when it was found. All that this needs was found earlier.
    pub of: Vec<Option<(Support, u32)>>,
    pub groups: Vec<Group>,
    pub components: Vec<u32>,
}

struct Chaining<'a> {
    found: Supports,
    /// For each atom, the rules that gain by it, with how much.
    uses: Lists<(RuleId, i64)>,
    /// For each rule, the weight of its body that is proven, less its bound.
    surplus: Vec<i128>,
    ready: VecDeque<RuleId>,
    time: u32,
    model: &'a AtomSet,
}

impl Supports {
    pub fn new(program: &GroundProgram, model: &AtomSet, dropped: &[RuleId], limits: &mut Limits) -> Result<Self> {
        limits.hold(program.rule_count() * size_of::<i128>())?;
        let applies = |(rule, id): &(Rule, RuleId)| {
            rule.head.iter().any(|&atom| model.contains(atom))
                && rule.body_holds(model)
                && dropped.binary_search(id).is_err()
        };
        let mut rules = Vec::new();
        limits.each(program.rules().zip((0..).map(RuleId)), |rule| rules.extend(applies(&rule).then_some(rule.1)))?;
        let gains = |id| {
            let terms = program.rule(id).weighted_body();
            terms.filter(|&(lit, weight)| !lit.is_negative() && weight > 0 && model.satisfies(lit))
        };
        let uses = Lists::group_within(program.atom_count(), limits, |add| {
            rules.iter().for_each(|&id| gains(id).for_each(|(lit, weight)| add(lit.atom().index(), (id, weight))));
        })?;
        let components = program.positive_components(limits)?.of;
        let of = limits.collect(std::iter::repeat_n(None, program.atom_count()))?;
        let found = Self { of, groups: Vec::new(), components };
        let surplus = vec![0; program.rule_count()];
        let mut chaining = Chaining { found, uses, surplus, ready: VecDeque::new(), time: 0, model };
        for &id in &rules {
            let rule = program.rule(id);
            limits.tick(1 + rule.body.len())?;
            let weight = rule.weight_in(model);
            let surplus = i128::from(weight - gains(id).map(|term| term.1).sum::<i64>()) - i128::from(rule.bound());
            chaining.surplus[id.0 as usize] = surplus;
            chaining.ready.extend((surplus >= 0).then_some(id));
        }
        let externals: Vec<Atom> = program.open_externals().into_iter().map(|external| external.0).collect();
        chaining.prove(&externals, Support::External);
        chaining.run(program, limits)?;
        Ok(chaining.found)
    }
}

impl Chaining<'_> {
    fn is_open(&self, atom: Atom) -> bool {
        self.model.contains(atom) && self.found.of[atom.index()].is_none()
    }

    fn prove(&mut self, atoms: &[Atom], support: Support) {
        self.time += 1;
        for &atom in atoms {
            if !self.is_open(atom) {
                continue;
            }
            self.found.of[atom.index()] = Some((support, self.time));
            for &(user, weight) in &self.uses[atom.index()] {
                let surplus = &mut self.surplus[user.0 as usize];
                self.ready.extend((-i128::from(weight)..0).contains(surplus).then_some(user));
                *surplus += i128::from(weight);
            }
        }
    }

    fn run(&mut self, program: &GroundProgram, limits: &mut Limits) -> Result<()> {
        let (model, mut stalled) = (self.model, BinaryHeap::new());
        let true_heads = |id| {
            let mut atoms: Vec<Atom> = program.rule(id).head.iter().copied().filter(|&it| model.contains(it)).collect();
            atoms.sort_unstable();
            atoms.dedup();
            atoms
        };
        let components = &self.found.components;
        let last = components.iter().max().map_or(0, |&last| last as usize);
        let by_component = Lists::group_within(last + 1, limits, |add| {
            model.iter().for_each(|atom| add(components[atom.index()] as usize, atom));
        })?;
        let mut open = limits.collect(by_component.iter().flatten().map(|&atom| (components[atom.index()], atom)))?;
        open.reverse();
        drop(by_component);
        loop {
            while let Some(id) = self.ready.pop_front() {
                let heads = true_heads(id);
                limits.tick(4 + heads.len())?;
                if heads.len() == 1 || program.rule(id).is_choice() {
                    self.prove(&heads, Support::Rule(id));
                } else {
                    stalled.push(Reverse((heads.iter().map(|atom| self.found.components[atom.index()]).max(), id)));
                }
            }
            while open.pop_if(|last| !self.is_open(last.1)).is_some() {}
            let Some(&(lowest, _)) = open.last() else { return Ok(()) };
            let mut rule = None;
            while rule.is_none() && stalled.peek().is_some_and(|Reverse(next)| next.0 <= Some(lowest)) {
                let id = stalled.pop().map(|Reverse(next)| next.1);
                rule = id.filter(|&id| true_heads(id).iter().all(|&atom| self.is_open(atom)));
            }
            let component = open.iter().rev().take_while(|member| member.0 == lowest).map(|member| member.1);
            let atoms = rule.map_or_else(|| component.filter(|&atom| self.is_open(atom)).collect(), true_heads);
            self.prove(&atoms, Support::Group(self.found.groups.len()));
            self.found.groups.push(Group { atoms, rule });
        }
    }
}

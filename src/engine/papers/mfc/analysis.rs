//! What is known about forward chaining on a program before any ordering: which rules can ever fire, and which parts
//! of the program cannot influence each other. It is what lets a proposal re-evaluate only what it changes.
//!
//! The *core* is the rules that can fire, with the Horn rules that feed their atoms. It falls into *parts* that share
//! no atom, so each is chained alone. The other Horn rules lie *downstream*: they cannot make a rule inapplicable.

use super::focus::Causes;
use crate::graph::{Components, Lists};
use crate::ground::normal::{NormalProgram, NormalRule};
use crate::ground::{Atom, AtomSet};
use crate::runtime::{Limits, Stop, bytes_of};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// The Horn closure of the facts holds its head or blocks it, so it is never applied and never inconsistent.
    Inert,
    /// A nonmonotonic rule that blocks itself. It only counts.
    Forbidden,
    Fireable,
    CoreHorn,
    Downstream,
}

pub(super) struct Analysis {
    /// The nonmonotonic rules come first.
    pub program: NormalProgram,
    /// The paper's N: the number of nonmonotonic rules.
    pub ordered: u32,
    /// How many of them can fire.
    pub fireable: usize,
    /// The Horn closure of the facts.
    pub base: AtomSet,
    /// For each nonmonotonic rule that can fire, its part.
    pub part_of: Vec<Option<u32>>,
    pub part_atoms: Lists<Atom>,
    pub part_rules: Lists<u32>,
    /// For each rule, its premises outside the base, and one more if it is inert.
    pub missing: Vec<u32>,
    /// For each atom, the core rules that have it as a premise.
    pub triggers: Lists<u32>,
    /// For each atom, the nonmonotonic and the downstream rules that have it as a premise.
    pub needing: Lists<u32>,
    /// For each atom, the nonmonotonic rules that it satisfies, as their head or under `not`.
    pub satisfying: Lists<u32>,
    /// The atoms on positive cycles.
    pub cyclic: AtomSet,
    /// Only the tuned chains have them.
    pub causes: Option<Causes>,
}

impl Analysis {
    /// In a `repair`, a rule that may be dropped counts as nonmonotonic even if its `not` went into an auxiliary rule.
    pub fn new(program: &NormalProgram, repair: bool, limits: &mut Limits) -> Result<Self, Stop> {
        let is_horn = |rule: NormalRule| {
            !rule.is_constraint() && rule.negative.is_empty() && !(repair && rule.droppable.is_some())
        };
        let (program, ordered) = program.partitioned(|rule| !is_horn(rule), limits)?;
        let atoms = program.atom_count();

        let (base, mut missing) = limits.beside(limits.held.get(), |limits| horn_closure(&program, ordered, limits))?;
        let roles = limits.beside(limits.held.get(), |limits| roles(&program, ordered, &base, limits))?;
        missing.iter_mut().zip(&roles).for_each(|(missing, &role)| *missing += u32::from(role == Role::Inert));
        let with_role = |wanted: &'static [Role]| {
            let roles = &roles;
            program.rules().filter(move |&(index, _)| wanted.contains(&roles[index as usize]))
        };
        let core = || with_role(&[Role::Fireable, Role::CoreHorn]);
        let mut by_premise = |wanted| {
            Lists::group_within(atoms, limits, |add| {
                with_role(wanted)
                    .for_each(|(index, rule)| rule.positive.iter().for_each(|atom| add(atom.index(), index)));
            })
        };
        let triggers = by_premise(&[Role::Fireable, Role::CoreHorn])?;
        let needing = by_premise(&[Role::Fireable, Role::Forbidden, Role::Downstream])?;
        let satisfying = Lists::group_within(atoms, limits, |add| {
            for (index, rule) in with_role(&[Role::Fireable, Role::Forbidden]) {
                let head = (!rule.is_forbidden()).then_some(&rule.head);
                rule.negative.iter().chain(head).for_each(|atom| add(atom.index(), index));
            }
        })?;

        let mut derivable = AtomSet::new(atoms);
        limits.each(core(), |(_, rule)| derivable.set(rule.head, true))?;
        let parts = Components::of_edges(atoms, limits, |add| {
            for (_, rule) in core() {
                for atom in rule.positive.iter().chain(rule.negative).filter(|&&atom| derivable.contains(atom)) {
                    add(atom.index(), rule.head.index() as u32);
                    add(rule.head.index(), atom.index() as u32);
                }
            }
        })?;
        let part = |atom: Atom| parts.of[atom.index()];
        let part_count = parts.cyclic.len();
        let part_atoms = Lists::group_within(part_count, limits, |add| {
            derivable.iter().for_each(|atom| add(part(atom) as usize, atom));
        })?;
        let part_rules = Lists::group_within(part_count, limits, |add| {
            core().for_each(|(index, rule)| add(part(rule.head) as usize, index));
        })?;
        let part_of = |rule| (roles[rule as usize] == Role::Fireable).then(|| part(program.head(rule)));
        let part_of = limits.collect((0..ordered).map(part_of))?;

        let (components, mut cyclic) = (program.positive_components(limits)?, AtomSet::new(atoms));
        limits.each(0..atoms, |atom| cyclic.set(Atom::from_index(atom), components.is_cyclic(atom)))?;
        let fireable = roles.iter().filter(|&&role| role == Role::Fireable).count();
        Ok(Self {
            program,
            ordered,
            fireable,
            base,
            part_of,
            part_atoms,
            part_rules,
            missing,
            triggers,
            needing,
            satisfying,
            cyclic,
            causes: None,
        })
    }

    pub fn memory(&self) -> usize {
        let parts = bytes_of(&self.part_of) + self.part_atoms.memory() + self.part_rules.memory();
        let occurrences = self.triggers.memory() + self.needing.memory() + self.satisfying.memory();
        self.program.memory()
            + parts
            + occurrences
            + bytes_of(&self.missing)
            + self.causes.as_ref().map_or(0, Causes::memory)
    }
}

/// What the rules from `first_horn` on derive, and for each rule how many premises that leaves missing.
fn horn_closure(program: &NormalProgram, first_horn: u32, limits: &mut Limits) -> Result<(AtomSet, Vec<u32>), Stop> {
    let users = program.rules_by_literal(limits)?;
    let mut missing = limits.collect(program.rules().map(|(_, rule)| rule.positive.len() as u32))?;
    let mut ready: Vec<u32> = (first_horn..missing.len() as u32).filter(|&rule| missing[rule as usize] == 0).collect();
    let mut closure = AtomSet::new(program.atom_count());
    while let Some(head) = ready.pop().map(|rule| program.head(rule)) {
        if closure.contains(head) {
            continue;
        }
        closure.set(head, true);
        limits.tick(2 + users[head.positive().index()].len())?;
        for &rule in &users[head.positive().index()] {
            missing[rule as usize] -= 1;
            ready.extend((missing[rule as usize] == 0 && rule >= first_horn).then_some(rule));
        }
    }
    Ok((closure, missing))
}

fn roles(program: &NormalProgram, first_horn: u32, base: &AtomSet, limits: &mut Limits) -> Result<Vec<Role>, Stop> {
    let role = |(index, rule): (u32, NormalRule)| {
        if rule.negative.iter().chain([&rule.head]).any(|&atom| base.contains(atom)) {
            Role::Inert
        } else if index >= first_horn {
            Role::Downstream
        } else if rule.is_forbidden() {
            Role::Forbidden
        } else {
            Role::Fireable
        }
    };
    let mut roles = limits.collect(program.rules().map(role))?;
    let fireable = program.rules().filter(|&(index, _)| roles[index as usize] == Role::Fireable);
    let mut pending =
        limits.collect(fireable.flat_map(|(_, rule)| rule.body().map(|lit| lit.atom()).chain([rule.head])))?;
    let (deriving, mut in_core) = (program.rules_by_head(limits)?, AtomSet::new(program.atom_count()));
    while let Some(atom) = pending.pop() {
        if in_core.contains(atom) {
            continue;
        }
        in_core.set(atom, true);
        limits.tick(2 + deriving[atom.index()].len())?;
        for &rule in &deriving[atom.index()] {
            if roles[rule as usize] == Role::Downstream {
                roles[rule as usize] = Role::CoreHorn;
                pending.extend(program.positive(rule));
            }
        }
    }
    Ok(roles)
}

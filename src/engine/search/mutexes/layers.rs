//! Finds the states of a plan in a ground program, by the shape of its rules. A wrong guess costs only time.
//!
//! A *frame rule* carries an atom over from the one positive literal of its body: `at(L,T) :- at(L,T-1), not left(L,T)`.
//! The atoms on long chains of such rules are *fluents*. Those that depend on the same actions make up a layer.

use crate::engine::compile::AtomMap;
use crate::engine::sat::Lit;
use crate::engine::search::exclusion_matrix::MOST_MEMBERS;
use crate::graph::{Components, Lists};
use crate::ground::{Atom, AtomSet, GroundProgram, Rule, RuleId};
use crate::runtime::{Limits, Stop, bytes_of};

/// In rules. Shorter chains are mostly other names for an action.
const SHORTEST_CHAIN: u32 = 4;

/// The fluents of one state, in a solver's literals.
pub struct Layer {
    pub fluents: Vec<Lit>,
    /// The bodies of their rules, of which a true fluent has a true one, and the fluent of each.
    pub supports: Lists<Lit>,
    pub owners: Vec<u32>,
    /// The highest number of its atoms.
    pub newest_atom: usize,
}

impl Layer {
    pub fn memory(&self) -> usize {
        bytes_of(&self.fluents) + self.supports.memory() + bytes_of(&self.owners)
    }
}

/// The frame rule by which an atom continues the longest chain.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Frame {
    /// Without a negative literal, a rule may as well be an action's effect.
    is_defeasible: bool,
    chain: u32,
    source: Atom,
}

struct Shape<'a> {
    program: &'a GroundProgram,
    rules_of: Lists<RuleId>,
    frames: Vec<Option<Frame>>,
    is_fluent: Vec<bool>,
}

/// The layers, the earliest first.
pub fn find_layers(
    program: &GroundProgram,
    atom_map: &AtomMap,
    is_hurried: bool,
    limits: &mut Limits,
) -> Result<Vec<Layer>, Stop> {
    let rules_of = Lists::group_within(program.atom_count(), limits, |add| {
        let rules = program.rules().zip(0..);
        rules.for_each(|(rule, id)| rule.head.iter().for_each(|atom| add(atom.index(), RuleId(id))));
    })?;
    let mut shape = Shape { program, rules_of, frames: Vec::new(), is_fluent: Vec::new() };
    let fluents = shape.find_fluents(if is_hurried { 1 } else { SHORTEST_CHAIN }, limits)?;
    if fluents.is_empty() {
        return Ok(Vec::new());
    }
    let components = shape.join_by_causes(&fluents, atom_map, limits)?;
    let lasting = shape.carried_over(&fluents, &components, limits)?;
    let states = Lists::group_within(components.cyclic.len(), limits, |add| {
        let open = fluents.iter().filter(|&&atom| lasting.contains(atom) && atom_map.settled_value(atom).is_none());
        open.for_each(|&atom| add(components.of[atom.index()] as usize, atom));
    })?;
    let states = states.iter().filter(|atoms| (2..=MOST_MEMBERS).contains(&atoms.len()));
    let mut states = limits.collect(states.map(|atoms| (atoms.iter().map(|&atom| shape.chain(atom)).max(), atoms)))?;
    states.sort_by_key(|state| state.0);
    // Things that no action touches together are still in one state if their chains are equally long.
    let mut joined: Vec<(_, Vec<Atom>)> = Vec::new();
    for (chain, atoms) in states {
        match joined.last_mut() {
            Some(last) if last.0 == chain && last.1.len() + atoms.len() <= MOST_MEMBERS => last.1.extend(atoms),
            _ => joined.push((chain, atoms.to_vec())),
        }
    }
    joined.into_iter().map(|state| shape.layer(state.1, atom_map, limits)).collect()
}

/// The atom that `rule` carries over, if it has the shape of a frame rule.
fn source(rule: Rule) -> Option<Atom> {
    let mut positive = rule.body.iter().filter(|lit| !lit.is_negative());
    let is_normal = rule.head.len() == 1 && !rule.is_choice() && rule.sum.is_none();
    positive.next().filter(|_| is_normal && positive.next().is_none()).map(|lit| lit.atom())
}

impl Shape<'_> {
    fn rules(&self, atom: Atom) -> impl Iterator<Item = Rule<'_>> {
        self.rules_of[atom.index()].iter().map(|&id| self.program.rule(id))
    }

    fn chain(&self, atom: Atom) -> u32 {
        self.frames[atom.index()].map_or(0, |frame| frame.chain)
    }

    fn find_fluents(&mut self, shortest_chain: u32, limits: &mut Limits) -> Result<Vec<Atom>, Stop> {
        let atoms = self.program.atom_count();
        let components = Components::of_edges(atoms, limits, |add| {
            let edges = self.program.rules().filter_map(|rule| Some((source(rule)?, rule.head[0])));
            edges.for_each(|(source, head)| add(head.index(), source.index() as u32));
        })?;
        let sources_first = Lists::group_within(components.cyclic.len(), limits, |add| {
            let acyclic = (0..atoms).filter(|&atom| !components.is_cyclic(atom));
            acyclic.for_each(|atom| add(components.of[atom] as usize, Atom::from_index(atom)));
        })?;
        self.frames = limits.collect(std::iter::repeat_n(None, atoms))?;
        for &atom in sources_first.items() {
            limits.tick(1 + self.rules_of[atom.index()].len())?;
            let frame = |rule: Rule| {
                source(rule).map(|source| Frame {
                    is_defeasible: rule.body.len() > 1,
                    chain: self.chain(source) + 1,
                    source,
                })
            };
            self.frames[atom.index()] = self.rules(atom).filter_map(frame).max();
        }
        if self.frames.iter().flatten().all(|frame| frame.chain < shortest_chain) {
            return Ok(Vec::new());
        }
        self.is_fluent = vec![false; atoms];
        let mut fluents = Vec::new();
        for &atom in sources_first.items().iter().rev() {
            limits.tick(1)?;
            let has_effects = self.rules_of[atom.index()].len() > 1;
            // A fluent that can first hold near the end has a short chain.
            let persists = |frame: Frame| frame.chain >= shortest_chain || frame.is_defeasible && has_effects;
            if self.is_fluent[atom.index()] || self.frames[atom.index()].is_some_and(persists) {
                self.is_fluent[atom.index()] = true;
                fluents.push(atom);
                // A chain begins with the action that first makes the fluent true.
                let is_action = |frame: &Frame| !frame.is_defeasible && self.rules_of[frame.source.index()].len() < 2;
                if let Some(frame) = self.frames[atom.index()].filter(|frame| !is_action(frame)) {
                    self.is_fluent[frame.source.index()] = true;
                }
            }
        }
        fluents.reverse();
        Ok(fluents)
    }

    /// The components in which each fluent is joined with all that it depends on, short of other fluents.
    fn join_by_causes(&self, fluents: &[Atom], atom_map: &AtomMap, limits: &mut Limits) -> Result<Components, Stop> {
        let (mut edges, mut pending) = (Vec::new(), fluents.to_vec());
        let mut is_seen = self.is_fluent.clone();
        while let Some(atom) = pending.pop() {
            // The source may be the same fluent a step earlier, and yet be taken for an action.
            let has_effects = self.is_fluent[atom.index()] && self.rules_of[atom.index()].len() > 1;
            let earlier = self.frames[atom.index()].filter(|_| has_effects).map(|frame| frame.source);
            for cause in self.rules(atom).flat_map(|rule| rule.body).map(|lit| lit.atom()) {
                limits.tick(1)?;
                if !self.is_fluent[cause.index()]
                    && Some(cause) != earlier
                    && atom_map.settled_value(cause) != Some(true)
                {
                    edges.push([atom, cause]);
                    pending.extend((!std::mem::replace(&mut is_seen[cause.index()], true)).then_some(cause));
                }
            }
        }
        limits.hold_more(bytes_of(&edges))?;
        Components::of_edges(self.program.atom_count(), limits, |add| {
            for [one, other] in &edges {
                add(one.index(), other.index() as u32);
                add(other.index(), one.index() as u32);
            }
        })
    }

    /// The fluents that a frame rule links with another state. A chain within one state, such as a path, has none.
    fn carried_over(&self, fluents: &[Atom], states: &Components, limits: &mut Limits) -> Result<AtomSet, Stop> {
        let mut carried = AtomSet::new(self.program.atom_count());
        for &atom in fluents {
            limits.each(self.rules(atom).filter_map(source), |source| {
                if self.is_fluent[source.index()] && states.of[source.index()] != states.of[atom.index()] {
                    [source, atom].into_iter().for_each(|atom| carried.set(atom, true));
                }
            })?;
        }
        Ok(carried)
    }

    fn layer(&self, mut atoms: Vec<Atom>, atom_map: &AtomMap, limits: &mut Limits) -> Result<Layer, Stop> {
        let lit_of = |atom: &Atom| atom_map.lit(atom.positive());
        let newest_atom = atoms.iter().map(|atom| atom.index()).max().unwrap_or(0);
        atoms.sort_by_key(lit_of);
        atoms.dedup_by_key(|atom| lit_of(atom));
        let fluents = atoms.iter().map(lit_of).collect();
        let mut layer = Layer { fluents, supports: Lists::default(), owners: Vec::new(), newest_atom };
        for (&atom, owner) in atoms.iter().zip(0..) {
            limits.tick(1 + 4 * self.rules_of[atom.index()].len())?;
            // Nothing is assumed of a sum's literals, nor for an external.
            let bodies = self.rules(atom).map(|rule| if rule.sum.is_some() { &[] } else { rule.body });
            for body in bodies.chain(self.rules_of[atom.index()].is_empty().then_some(&[][..])) {
                let body = body.iter().map(|&lit| atom_map.lit(lit));
                if body.clone().all(|lit| lit != Lit::FALSE) {
                    layer.supports.push(body);
                    layer.owners.push(owner);
                }
            }
        }
        limits.hold_more(layer.memory())?;
        Ok(layer)
    }
}

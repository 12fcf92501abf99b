//! Finds the cycles of positive dependencies, and collects their supports while the completion is built.

use super::lit_of;
use crate::engine::sat::Lit;
use crate::engine::theory::loops::{Loops, NONE, Node, SumTerm, Support, WeightBody};
use crate::graph::{Components, Lists};
use crate::ground::{Atom, GroundProgram, Rule};
use crate::runtime::{Limits, Stop, bytes_of};

/// What a rule's body needs of the component in which it lies on a cycle.
#[derive(Clone, Copy)]
pub struct CyclicBody {
    component: u32,
    needs_start: u32,
    needs_end: u32,
}

pub struct Cycles {
    component_of_atom: Vec<u32>,
    node_of_atom: Vec<u32>,
    component_of_node: Vec<u32>,
    has_head_cycle: Vec<bool>,
    supports: Vec<(Node, Support)>,
    loops: Loops,
}

impl Cycles {
    pub fn new(program: &GroundProgram, limits: &mut Limits) -> Result<Self, Stop> {
        let Components { of: mut component_of_atom, cyclic } = program.positive_components(limits)?;
        component_of_atom.truncate(program.atom_count());
        let mut cycles = Self {
            node_of_atom: vec![NONE; program.atom_count()],
            component_of_atom,
            component_of_node: Vec::new(),
            has_head_cycle: vec![false; cyclic.len()],
            supports: Vec::new(),
            loops: Loops::default(),
        };
        for atom in (0..program.atom_count()).map(Atom::from_index) {
            limits.tick(1)?;
            let component = cycles.component(atom);
            if cyclic[component as usize] {
                cycles.node_of_atom[atom.index()] = cycles.add_node(lit_of(atom.positive()), component).0;
            }
        }
        Ok(cycles)
    }

    pub fn memory(&self) -> usize {
        let by_atom = bytes_of(&self.component_of_atom) + bytes_of(&self.node_of_atom);
        by_atom + bytes_of(&self.component_of_node) + bytes_of(&self.supports) + self.loops.memory()
    }

    #[inline]
    pub fn component(&self, atom: Atom) -> u32 {
        self.component_of_atom[atom.index()]
    }

    #[inline]
    pub fn is_cyclic(&self, atom: Atom) -> bool {
        self.node_of_atom[atom.index()] != NONE
    }

    fn add_node(&mut self, lit: Lit, component: u32) -> Node {
        self.loops.lits.push(lit);
        self.loops.weight_body_of.push(NONE);
        self.component_of_node.push(component);
        Node(self.loops.lits.len() as u32 - 1)
    }

    /// Notes the body of a rule with this head, whose literal is `lit`, if it lies on a cycle.
    pub fn add_body(&mut self, rule: Rule, head: &[Atom], lit: Lit) -> Option<CyclicBody> {
        // No edge leads to a higher component, so only the head's lowest can be reached back from the body.
        let first = *head.iter().min_by_key(|&&atom| self.component(atom))?;
        if !self.is_cyclic(first) {
            return None;
        }
        let component = self.component(first);
        let node_of = |lit: crate::ground::Lit| {
            let inside = !lit.is_negative() && self.component_of_atom[lit.atom().index()] == component;
            inside.then(|| Node(self.node_of_atom[lit.atom().index()]))
        };
        rule.body.iter().find_map(|&lit| node_of(lit))?;
        let mut needs_start = self.loops.needs.len() as u32;
        if let Some(sum) = rule.sum {
            let (start, terms) = (self.loops.terms.len(), &mut self.loops.terms);
            terms.extend(rule.weighted_body().map(|(lit, weight)| SumTerm {
                lit: lit_of(lit),
                weight,
                node: node_of(lit),
            }));
            // Resting on terms outside the component costs least.
            terms[start..].sort_by_key(|term| term.node.is_some());
            self.loops.weight_bodies.push(WeightBody { bound: sum.bound.max(0), terms: start..terms.len() });
            let node = self.add_node(lit, component);
            self.loops.weight_body_of[node.index()] = self.loops.weight_bodies.len() as u32 - 1;
            self.loops.needs.push(node);
        } else {
            self.loops.needs.extend(rule.body.iter().filter_map(|&lit| node_of(lit)));
            let needs_end = self.loops.needs.len() as u32;
            if head.len() > 2 && needs_end - needs_start > 2 {
                // A node between the two keeps the links from being heads times needs.
                let node = self.add_node(lit, component);
                self.supports.push((node, Support { lit, needs_start, needs_end, disjunction: NONE }));
                self.loops.needs.push(node);
                needs_start = needs_end;
            }
        }
        Some(CyclicBody { component, needs_start, needs_end: self.loops.needs.len() as u32 })
    }

    /// Notes that while `lit` holds, a rule supports one of `heads`, which are all of one component.
    pub fn add_support(&mut self, heads: &[Atom], lit: Lit, body: Option<CyclicBody>) {
        if !self.is_cyclic(heads[0]) {
            return;
        }
        let component = self.component(heads[0]);
        let nodes = heads.iter().map(|atom| Node(self.node_of_atom[atom.index()]));
        let mut support = Support { lit, disjunction: NONE, ..Support::default() };
        if let Some(body) = body.filter(|body| body.component == component) {
            (support.needs_start, support.needs_end) = (body.needs_start, body.needs_end);
        }
        if heads.len() > 1 {
            self.has_head_cycle[component as usize] = true;
            support.disjunction = self.loops.disjunctions.push(nodes.clone()) as u32;
        }
        self.supports.extend(nodes.map(|node| (node, support)));
    }

    /// The loops, not yet linked, over a solver's variables, into which `image` takes the literals.
    pub fn into_loops(self, image: impl Fn(Lit) -> Lit, limits: &mut Limits) -> Result<Loops, Stop> {
        let Self { mut supports, mut loops, component_of_node, has_head_cycle, .. } = self;
        if loops.lits.is_empty() {
            return Ok(loops);
        }
        limits.each(&mut loops.lits, |lit| *lit = image(*lit))?;
        limits.each(&mut loops.terms, |term| term.lit = image(term.lit))?;
        limits.each(&mut supports, |(_, support)| support.lit = image(support.lit))?;
        let is_live =
            |(node, support): &&(Node, Support)| support.lit != Lit::FALSE && loops.lits[node.index()] != Lit::FALSE;
        let by_node = Lists::group_within(loops.lits.len(), limits, |add| {
            // Supports without needs come first: nothing but their own literal can take them away.
            for has_needs in [false, true] {
                let wanted =
                    supports.iter().filter(|(_, support)| (support.needs_start < support.needs_end) == has_needs);
                wanted.filter(is_live).for_each(|&(node, support)| add(node.index(), support));
            }
        })?;
        drop(supports);
        (loops.support_starts, loops.supports) = by_node.into_parts();
        if has_head_cycle.contains(&true) {
            let entangled = Lists::group_within(has_head_cycle.len(), limits, |add| {
                let nodes =
                    component_of_node.iter().zip(0..).filter(|(component, _)| has_head_cycle[**component as usize]);
                nodes.for_each(|(&component, node)| add(component as usize, Node(node)));
            })?;
            let components = entangled.iter().filter(|members| !members.is_empty());
            limits.each(components, |members| _ = loops.head_cycles.push(members.iter().copied()))?;
        }
        Ok(loops)
    }
}

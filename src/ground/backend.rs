//! The part of a program that needs no grounding: rules built through the API or read from aspif or smodels.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Atom, Edge, ExternalValue, GroundProgram, Lit};
use crate::error::Result;
use crate::graph::extend_to;
use crate::symbol::Symbol;

/// Who named an atom of the backend rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Naming {
    /// A host asked for it. Like an atom of the text, it is shown unless `#show` says otherwise, and it excludes
    /// its classical negation.
    Host,
    /// A ground file shows it under this name. The file has settled what is shown and what is excluded.
    File,
}

/// What identifies an atom across sets of backend rules.
#[derive(Clone, Copy)]
pub(crate) enum Label {
    Named(Symbol, Naming),
    /// The host knows it by this number.
    Fresh(u32),
    /// Only the file or the statement that made it has it.
    Local,
}

/// Backend rules, and the names through which they and the text see each other's atoms.
#[derive(Clone, Default)]
pub(crate) struct BackendRules {
    program: Arc<GroundProgram>,
    names: Vec<(Atom, Symbol, Naming)>,
    atoms: FxHashMap<Symbol, Atom>,
    /// By atom: 0 for a local one, twice the place of its name plus one, or twice the host's number.
    labels: Vec<u32>,
    /// The external statements in their order, where the program has only what they come to.
    externals: Vec<(Atom, ExternalValue)>,
    /// The numbers of the host's nodes among those of the edges.
    nodes: FxHashMap<i64, u32>,
    /// How many of the edges were looked at, and how many nodes they have.
    edges_seen: (usize, u32),
}

impl BackendRules {
    /// Shared, so that a grounding with nothing to add needs no copy.
    pub fn program(&self) -> &Arc<GroundProgram> {
        &self.program
    }

    pub fn program_mut(&mut self) -> &mut GroundProgram {
        Arc::make_mut(&mut self.program)
    }

    /// Becomes `later`, which has grown from it.
    pub fn catch_up(&mut self, later: &Self) {
        let Self { program, names, atoms: _, labels, externals, nodes, edges_seen } = later;
        if !Arc::ptr_eq(&self.program, program) {
            self.program_mut().catch_up(program);
        }
        extend_to(&mut self.labels, labels);
        names[self.names.len()..].iter().for_each(|&(atom, name, naming)| self.name(atom, name, naming));
        externals[self.externals.len()..].iter().for_each(|&(atom, value)| self.set_external(atom, value));
        if self.nodes.len() < nodes.len() {
            self.nodes.clone_from(nodes);
        }
        self.edges_seen = *edges_seen;
    }

    /// The named atoms, in the order of naming. No atom has two names, and no name two atoms.
    pub fn names(&self) -> &[(Atom, Symbol, Naming)] {
        &self.names
    }

    pub fn find(&self, name: Symbol) -> Option<Atom> {
        self.atoms.get(&name).copied()
    }

    pub fn reserve_names(&mut self, more: usize) {
        self.names.reserve(more);
        self.atoms.reserve(more);
    }

    /// Names an atom that has no name yet, with a name that is not yet taken.
    pub fn name(&mut self, atom: Atom, name: Symbol, naming: Naming) {
        let earlier = self.atoms.insert(name, atom);
        debug_assert!(earlier.is_none());
        self.set_label(atom, 2 * self.names.len() as u32 + 1);
        self.names.push((atom, name, naming));
    }

    fn set_label(&mut self, atom: Atom, code: u32) {
        self.labels.resize(self.labels.len().max(atom.index() + 1), 0);
        self.labels[atom.index()] = code;
    }

    pub fn label(&self, atom: Atom) -> Label {
        match self.labels.get(atom.index()).copied().unwrap_or(0) {
            0 => Label::Local,
            code if code % 2 == 0 => Label::Fresh(code / 2),
            code => Label::Named(self.names[code as usize / 2].1, self.names[code as usize / 2].2),
        }
    }

    /// A new atom without a name, which the host knows by a number from 1 up.
    pub fn fresh_atom(&mut self, number: u32) -> Result<Atom> {
        self.program_mut().new_atom().inspect(|&atom| self.set_label(atom, 2 * number))
    }

    pub fn fresh_atoms(&self) -> impl Iterator<Item = (u32, Atom)> {
        let atoms = (0..self.labels.len()).map(Atom::from_index);
        atoms.filter_map(|atom| if let Label::Fresh(number) = self.label(atom) { Some((number, atom)) } else { None })
    }

    pub fn externals(&self) -> &[(Atom, ExternalValue)] {
        &self.externals
    }

    pub fn set_external(&mut self, atom: Atom, value: ExternalValue) {
        self.program_mut().set_external(atom, value);
        self.externals.push((atom, value));
    }

    /// Adds an edge between nodes of the host, which are apart from those of files.
    pub fn add_edge(&mut self, from: i64, to: i64, condition: Lit) {
        let ((seen, node_count), edges) = (&mut self.edges_seen, &mut Arc::make_mut(&mut self.program).edges);
        // A ground file may have added nodes since the last call.
        *node_count = edges[*seen..].iter().fold(*node_count, |count, edge| count.max(edge.from.max(edge.to) + 1));
        let [from, to] = [from, to].map(|node| {
            *self.nodes.entry(node).or_insert_with(|| {
                *node_count += 1;
                *node_count - 1
            })
        });
        edges.push(Edge { from, to, condition });
        *seen = edges.len();
    }

    /// Each node of the host with its number among those of the edges.
    pub fn host_nodes(&self) -> impl Iterator<Item = (i64, u32)> {
        self.nodes.iter().map(|(&host, &own)| (host, own))
    }

    /// The atom of this name, made for the host if it is new.
    pub fn atom(&mut self, name: Symbol) -> Result<Atom> {
        if let Some(atom) = self.find(name) {
            return Ok(atom);
        }
        let atom = self.program_mut().new_atom()?;
        self.name(atom, name, Naming::Host);
        Ok(atom)
    }
}

//! The search of one subtree by the lanes, and the way from its solved nodes to models.

use std::sync::Arc;

use super::bitparallel::stack::{self, NodeStack};
use super::bitparallel::{BitParallel, Kernel, LANES, Solved};
use super::cube_generator::CubeGenerator;
use super::formula::Formula;
use super::residual::Renaming;
use super::shared::Shared;
use super::sink::ModelSink;
use crate::engine::compile::AtomMap;
use crate::engine::sat::Lit;
use crate::graph::Lists;
use crate::ground::{Atom, AtomSet};

/// A stack that has used up its room feeds only so many lanes, and so hardly grows.
const FEW_LANES: usize = 16;

/// What all threads that work on a subtree share.
struct Root {
    kernel: Kernel,
    renaming: Renaming,
    /// The assignment at its root.
    cube: Vec<Lit>,
}

/// Turns nodes into models by what each changes in the one before.
struct Builder {
    node: Vec<u64>,
    model: AtomSet,
    by_lit: Lists<Atom>,
    /// The literals that have any atom, as a node.
    with_atoms: Vec<u64>,
}

impl Builder {
    fn new(renaming: &Renaming, atom_map: &AtomMap, width: usize) -> Self {
        let by_lit = Lists::group(64 * width, |add| {
            let lits = atom_map.atoms.iter().map(|&lit| renaming.inward(lit)).enumerate();
            let open = lits.filter(|(_, lit)| lit.var() != Lit::TRUE.var());
            open.for_each(|(atom, lit)| add(lit.index(), Atom::from_index(atom)));
        });
        let mut with_atoms = vec![0; width];
        let lits = (0..by_lit.len() as u32).map(Lit).filter(|lit| !by_lit[lit.index()].is_empty());
        lits.for_each(|lit| stack::assign(&mut with_atoms, lit));
        Self {
            node: vec![0; width],
            model: atom_map.true_atoms(|lit| renaming.inward(lit) == Lit::TRUE),
            by_lit,
            with_atoms,
        }
    }

    fn model(&mut self, node: &[u64]) -> AtomSet {
        for (index, &word) in node.iter().enumerate() {
            let mut changed = (std::mem::replace(&mut self.node[index], word) ^ word) & self.with_atoms[index];
            while changed != 0 {
                let bit = changed.trailing_zeros() as usize;
                changed &= changed - 1;
                for &atom in &self.by_lit[64 * index + bit] {
                    self.model.set(atom, word >> bit & 1 == 1);
                }
            }
        }
        self.model.clone()
    }
}

/// Which of the `known` models extends `node`, if any does.
fn place_among(known: &[Vec<u64>], node: &[u64]) -> Option<usize> {
    known.iter().position(|refuted| (0..node.len()).all(|index| refuted[index] & node[index] == 0))
}

pub struct SubtreeSearch {
    root: Arc<Root>,
    stack: NodeStack,
    solved: Solved,
    /// For each known model that it may yet meet, the literals that are false there, as a node.
    known: Vec<Vec<u64>>,
    builder: Option<Builder>,
    /// How many nodes have had a lane.
    pub nodes: u64,
    /// A part of it is searched with a result or given away, so it must be seen through.
    pub is_committed: bool,
}

impl SubtreeSearch {
    /// The subtree below the present node of `cubes`, which is propagated, without what was searched before `path`.
    pub fn new(formula: &Formula, cubes: &CubeGenerator, path: &[(Lit, bool)], shared: &Shared) -> Self {
        let (renaming, cube) = (Renaming::new(formula, cubes.assignment()), cubes.cube(cubes.assignment().level()));
        let kernel = Kernel::new(renaming.residual(formula));
        let steps = path.iter().map(|&(lit, is_decision)| (renaming.inward(lit), is_decision));
        let stack = NodeStack::along(steps, kernel.formula.var_count);
        let refuted_in = |place: u32| {
            let mut node = vec![0; stack.width()];
            let lits = (0..2 * formula.var_count as u32).map(Lit);
            let refuted = lits.filter(|&lit| shared.known.refuted_by(lit) >> place & 1 == 1);
            refuted.for_each(|lit| stack::assign(&mut node, renaming.inward(lit)));
            node
        };
        let agreeing = shared.known.agreeing(&cube);
        let known = (0..shared.known.len()).filter(|place| agreeing >> place & 1 == 1).map(refuted_in).collect();
        let root = Arc::new(Root { kernel, renaming, cube });
        Self { root, stack, solved: Solved::default(), known, builder: None, nodes: 0, is_committed: !path.is_empty() }
    }

    pub fn has_models(&self) -> bool {
        !self.solved.words.is_empty()
    }

    pub fn is_done(&self) -> bool {
        !self.has_models() && self.stack.len() == 0
    }

    /// Takes a step, when it has no models. Returns the ticks, and how many models it has found.
    pub fn step(&mut self, lanes: &mut BitParallel, room: usize) -> (u64, u64) {
        let count = self.stack.len().min(if self.stack.memory() > room { FEW_LANES } else { LANES });
        let ticks = lanes.step(&self.root.kernel, &mut self.stack, count, &mut self.solved);
        self.nodes += count as u64;
        self.is_committed |= self.has_models();
        (ticks, self.solved.models.unwrap_or(u64::MAX))
    }

    /// Hands models over until the sink is full or about `ticks` are spent. Returns those spent.
    pub fn deliver(&mut self, sink: &mut ModelSink, atom_map: &AtomMap, ticks: u64) -> u64 {
        let (width, known, words) = (self.stack.width(), &mut self.known, &mut self.solved.words);
        let all_are_new =
            || known.is_empty() || words.chunks_exact(width).all(|node| place_among(known, node).is_none());
        if self.solved.models.take().is_some_and(|all| all <= sink.quota && all_are_new() && sink.try_count(all)) {
            words.clear();
        }
        let mut spent = 0;
        while let Some(start) = words.len().checked_sub(width).filter(|_| spent < ticks && !sink.is_full()) {
            let node = &words[start..];
            let known_place = place_among(known, node);
            spent += 1;
            if known_place.is_none()
                && 1u64.checked_shl(stack::open_count(node)).is_some_and(|models| sink.try_count(models))
            {
                words.truncate(start);
            } else if let Some(var) = stack::first_open(node) {
                words.extend_from_within(start..);
                stack::assign(&mut words[start..], var.lit(true));
                stack::assign(&mut words[start + width..], var.lit(false));
            } else {
                if let Some(place) = known_place {
                    known.swap_remove(place);
                } else {
                    let new_builder = || Builder::new(&self.root.renaming, atom_map, width);
                    sink.take(|| self.builder.get_or_insert_with(new_builder).model(node));
                    spent += (8 + width + atom_map.atoms.len() / 512) as u64;
                }
                words.truncate(start);
            }
        }
        spent
    }

    /// Takes a node out, solved or not, as a cube over the formula's variables.
    pub fn pop_cube(&mut self) -> Option<Vec<Lit>> {
        let solved = self.solved.words.len().checked_sub(self.stack.width());
        let node = solved.map(|start| self.solved.words.split_off(start)).or_else(|| self.stack.pop())?;
        let own = stack::lits_of(node.into_iter()).filter_map(|lit| self.root.renaming.outward(lit));
        Some(self.root.cube.iter().copied().chain(own).collect())
    }

    /// Gives up half of its nodes, if it has enough to keep all lanes busy.
    pub fn split(&mut self) -> Option<Self> {
        (self.stack.len() >= 4 * LANES).then(|| {
            (self.is_committed, self.nodes) = (true, 0);
            let (root, stack) = (self.root.clone(), self.stack.split());
            Self {
                root,
                stack,
                solved: Solved::default(),
                known: self.known.clone(),
                builder: None,
                nodes: 0,
                is_committed: true,
            }
        })
    }

    pub fn memory(&self) -> usize {
        let root = self.root.kernel.formula.memory() + 2 * size_of_val(&self.root.cube[..]);
        root + self.stack.memory() + size_of_val(&self.solved.words[..])
    }
}

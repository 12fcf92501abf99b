//! The search of one subtree by the lanes, and the way from its solved nodes to models.

use std::sync::Arc;

use super::bitparallel::pool::{self, Pool};
use super::bitparallel::{BitParallel, Kernel, LANES, Solved};
use super::cube_generator::CubeGenerator;
use super::formula::Formula;
use super::residual::Renaming;
use super::setting::Setting;
use super::sink::ModelSink;
use crate::engine::compile::AtomMap;
use crate::engine::sat::Lit;
use crate::graph::Lists;
use crate::ground::{Atom, AtomSet};

/// A pool that has used up its room feeds only so many lanes, and so hardly grows.
const FEW_LANES: usize = 16;

/// What all threads that work on a subtree share.
struct Subtree {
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
    telling: Vec<u64>,
}

impl Builder {
    fn new(renaming: &Renaming, atom_map: &AtomMap, width: usize) -> Self {
        let by_lit = Lists::group(64 * width, |add| {
            let lits = atom_map.atoms.iter().map(|&lit| renaming.inward(lit)).enumerate();
            let open = lits.filter(|(_, lit)| lit.var() != Lit::TRUE.var());
            open.for_each(|(atom, lit)| add(lit.index(), Atom::from_index(atom)));
        });
        let mut telling = vec![0; width];
        let lits = (0..by_lit.len() as u32).map(Lit).filter(|lit| !by_lit[lit.index()].is_empty());
        lits.for_each(|lit| pool::assign(&mut telling, lit));
        Self {
            node: vec![0; width],
            model: atom_map.true_atoms(|lit| renaming.inward(lit) == Lit::TRUE),
            by_lit,
            telling,
        }
    }

    fn model(&mut self, node: &[u64]) -> AtomSet {
        for (index, &word) in node.iter().enumerate() {
            let mut changed = (std::mem::replace(&mut self.node[index], word) ^ word) & self.telling[index];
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

pub struct Run {
    subtree: Arc<Subtree>,
    pool: Pool,
    solved: Solved,
    /// For each known model that it may yet meet, the literals that are false there, as a node.
    known: Vec<Vec<u64>>,
    builder: Option<Builder>,
    /// How many nodes have had a lane.
    pub nodes: u64,
    /// A part of it is searched with a result or given away, so it must be seen through.
    pub is_binding: bool,
}

impl Run {
    /// The subtree below the cubes's present node, which is propagated, without what was searched before `path`.
    pub fn new(formula: &Formula, cubes: &CubeGenerator, path: &[(Lit, bool)], setting: &Setting) -> Self {
        let (renaming, cube) = (Renaming::new(formula, cubes.trail()), cubes.cube(cubes.trail().level()));
        let kernel = Kernel::new(renaming.residual(formula));
        let steps = path.iter().map(|&(lit, is_decision)| (renaming.inward(lit), is_decision));
        let pool = Pool::along(steps, kernel.formula.var_count);
        let refuted_in = |place: u32| {
            let mut node = vec![0; pool.width()];
            let lits = (0..2 * formula.var_count as u32).map(Lit);
            let refuted = lits.filter(|&lit| setting.known.refuted_by(lit) >> place & 1 == 1);
            refuted.for_each(|lit| pool::assign(&mut node, renaming.inward(lit)));
            node
        };
        let agreeing = setting.known.agreeing(&cube);
        let known = (0..setting.known.len()).filter(|place| agreeing >> place & 1 == 1).map(refuted_in).collect();
        let subtree = Arc::new(Subtree { kernel, renaming, cube });
        Self { subtree, pool, solved: Solved::default(), known, builder: None, nodes: 0, is_binding: !path.is_empty() }
    }

    pub fn has_models(&self) -> bool {
        !self.solved.words.is_empty()
    }

    pub fn is_done(&self) -> bool {
        !self.has_models() && self.pool.len() == 0
    }

    /// Takes a step, when it has no models. Returns the ticks, and how many models it has found.
    pub fn step(&mut self, lanes: &mut BitParallel, room: usize) -> (u64, u64) {
        let count = self.pool.len().min(if self.pool.memory() > room { FEW_LANES } else { LANES });
        let ticks = lanes.step(&self.subtree.kernel, &mut self.pool, count, &mut self.solved);
        self.nodes += count as u64;
        self.is_binding |= self.has_models();
        (ticks, self.solved.models.unwrap_or(u64::MAX))
    }

    /// Hands models over until the sink is full or about `ticks` are spent. Returns those spent.
    pub fn deliver(&mut self, sink: &mut ModelSink, atom_map: &AtomMap, ticks: u64) -> u64 {
        let (width, known, words) = (self.pool.width(), &mut self.known, &mut self.solved.words);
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
                && 1u64.checked_shl(pool::open_count(node)).is_some_and(|models| sink.try_count(models))
            {
                words.truncate(start);
            } else if let Some(var) = pool::first_open(node) {
                words.extend_from_within(start..);
                pool::assign(&mut words[start..], var.lit(true));
                pool::assign(&mut words[start + width..], var.lit(false));
            } else {
                if let Some(place) = known_place {
                    known.swap_remove(place);
                } else {
                    let new_builder = || Builder::new(&self.subtree.renaming, atom_map, width);
                    sink.take(|| self.builder.get_or_insert_with(new_builder).model(node));
                    spent += (8 + width + atom_map.atoms.len() / 512) as u64;
                }
                words.truncate(start);
            }
        }
        spent
    }

    /// Takes a node out, as a cube over the formula's variables.
    pub fn pop_cube(&mut self) -> Option<Vec<Lit>> {
        let own = pool::lits_of(self.pool.pop()?.into_iter()).filter_map(|lit| self.subtree.renaming.outward(lit));
        Some(self.subtree.cube.iter().copied().chain(own).collect())
    }

    /// Gives up half of its nodes, if it has enough to keep all lanes busy.
    pub fn split(&mut self) -> Option<Self> {
        (self.pool.len() >= 4 * LANES).then(|| {
            (self.is_binding, self.nodes) = (true, 0);
            let (subtree, pool) = (self.subtree.clone(), self.pool.split());
            Self {
                subtree,
                pool,
                solved: Solved::default(),
                known: self.known.clone(),
                builder: None,
                nodes: 0,
                is_binding: true,
            }
        })
    }

    pub fn memory(&self) -> usize {
        let subtree = self.subtree.kernel.formula.memory() + 2 * size_of_val(&self.subtree.cube[..]);
        subtree + self.pool.memory() + size_of_val(&self.solved.words[..])
    }
}

//! The search of one subtree by the lanes, and the way from its solved nodes to models.

use std::sync::{Arc, OnceLock};

use super::form::Form;
use super::harvest::Harvest;
use super::lanes::pool::{self, Pool};
use super::lanes::{Kernel, LANES, Lanes, Solved};
use super::residue::Renaming;
use super::setting::Setting;
use super::trunk::Trunk;
use crate::engine::compile::Image;
use crate::engine::lit::Lit;
use crate::graph::Lists;
use crate::ground::{Atom, AtomSet};

/// A pool of more bytes than this feeds only a few lanes, and so hardly grows.
const CROWDED: usize = 2 << 20;
const FEW_LANES: usize = 16;

/// What all threads that work on a subtree share.
struct Subtree {
    kernel: Kernel,
    renaming: Renaming,
    /// The assignment at its root.
    cube: Vec<Lit>,
    /// For each known model in it, the literals that are false there, as a node.
    known: Vec<Vec<u64>>,
    atoms: OnceLock<Atoms>,
}

/// The atoms that hold in a node.
struct Atoms {
    at_root: AtomSet,
    by_lit: Lists<Atom>,
    /// The literals that have any, as a node.
    telling: Vec<u64>,
}

impl Subtree {
    fn atoms(&self, image: &Image, width: usize) -> Atoms {
        let by_lit = Lists::group(64 * width, |add| {
            let lits = image.atoms.iter().map(|&lit| self.renaming.inward(lit)).enumerate();
            let open = lits.filter(|(_, lit)| lit.var() != Lit::TRUE.var());
            open.for_each(|(atom, lit)| add(lit.index(), Atom::from_index(atom)));
        });
        let mut telling = vec![0; width];
        let lits = (0..by_lit.len() as u32).map(Lit).filter(|lit| !by_lit[lit.index()].is_empty());
        lits.for_each(|lit| pool::assign(&mut telling, lit));
        Atoms { at_root: image.true_atoms(|lit| self.renaming.inward(lit) == Lit::TRUE), by_lit, telling }
    }

    fn model(&self, node: &[u64], image: &Image) -> AtomSet {
        let atoms = self.atoms.get_or_init(|| self.atoms(image, node.len()));
        let mut model = atoms.at_root.clone();
        for lit in pool::lits_of(node.iter().zip(&atoms.telling).map(|(word, telling)| word & telling)) {
            atoms.by_lit[lit.index()].iter().for_each(|&atom| model.set(atom, true));
        }
        model
    }

    fn has_known_model(&self, node: &[u64]) -> bool {
        self.known.iter().any(|refuted| refuted.iter().zip(node).all(|(refuted, word)| refuted & word == 0))
    }
}

pub struct Run {
    subtree: Arc<Subtree>,
    pool: Pool,
    solved: Solved,
    /// How many nodes have had a lane.
    pub nodes: u64,
    /// A part of it is searched with a result or given away, so it must be seen through.
    pub is_binding: bool,
}

impl Run {
    /// The subtree below the trunk's present node, which is propagated.
    pub fn new(form: &Form, trunk: &Trunk, setting: &Setting) -> Self {
        let (renaming, cube) = (Renaming::new(trunk.trail()), trunk.cube(trunk.trail().level()));
        let kernel = Kernel::new(renaming.residue(form));
        let pool = Pool::root(kernel.form.var_count);
        let refuted_in = |place: u32| {
            let mut node = vec![0; pool.width()];
            for lit in (0..2 * kernel.form.var_count as u32).map(Lit) {
                if renaming.outward(lit).is_some_and(|lit| setting.known.refuted_by(lit) >> place & 1 == 1) {
                    pool::assign(&mut node, lit);
                }
            }
            node
        };
        let agreeing = setting.known.agreeing(&cube);
        let known = (0..setting.known.len()).filter(|place| agreeing >> place & 1 == 1).map(refuted_in).collect();
        let subtree = Arc::new(Subtree { kernel, renaming, cube, known, atoms: OnceLock::new() });
        Self { subtree, pool, solved: Solved::default(), nodes: 0, is_binding: false }
    }

    pub fn has_models(&self) -> bool {
        !self.solved.words.is_empty()
    }

    pub fn is_done(&self) -> bool {
        !self.has_models() && self.pool.len() == 0
    }

    /// Takes a step, when it has no models. Returns the ticks, and how many nodes it has solved.
    pub fn step(&mut self, lanes: &mut Lanes) -> (u64, u64) {
        let count = self.pool.len().min(if self.pool.memory() > CROWDED { FEW_LANES } else { LANES });
        let ticks = lanes.step(&self.subtree.kernel, &mut self.pool, count, &mut self.solved);
        self.nodes += count as u64;
        self.is_binding |= self.has_models();
        (ticks, (self.solved.words.len() / self.pool.width()) as u64)
    }

    /// Hands models over until the harvest is full or about `ticks` are spent. Returns those spent.
    pub fn deliver(&mut self, harvest: &mut Harvest, image: &Image, ticks: u64) -> u64 {
        let (subtree, width, words) = (&*self.subtree, self.pool.width(), &mut self.solved.words);
        if self.solved.models.take().is_some_and(|all| subtree.known.is_empty() && harvest.try_count(all)) {
            words.clear();
        }
        let mut spent = 0;
        while let Some(start) = words.len().checked_sub(width).filter(|_| spent < ticks && !harvest.is_full()) {
            let node = &words[start..];
            let is_new = !subtree.has_known_model(node);
            spent += 1;
            if is_new && pool::extensions(node).is_some_and(|models| harvest.try_count(models)) {
                words.truncate(start);
            } else if let Some(var) = pool::first_open(node) {
                words.extend_from_within(start..);
                pool::assign(&mut words[start..], var.lit(true));
                pool::assign(&mut words[start + width..], var.lit(false));
            } else {
                if is_new {
                    harvest.take(|| subtree.model(node, image));
                    spent += (8 + width + image.atoms.len() / 512) as u64;
                }
                words.truncate(start);
            }
        }
        spent
    }

    /// Takes a node out, as a cube over the form's variables.
    pub fn pop_cube(&mut self) -> Option<Vec<Lit>> {
        let own = pool::lits_of(self.pool.pop()?.into_iter()).filter_map(|lit| self.subtree.renaming.outward(lit));
        Some(self.subtree.cube.iter().copied().chain(own).collect())
    }

    /// Gives up half of its nodes, if it has enough to keep all lanes busy.
    pub fn split(&mut self) -> Option<Self> {
        (self.pool.len() >= 4 * LANES).then(|| {
            (self.is_binding, self.nodes) = (true, 0);
            let (subtree, pool) = (self.subtree.clone(), self.pool.split());
            Self { subtree, pool, solved: Solved::default(), nodes: 0, is_binding: true }
        })
    }

    pub fn memory(&self) -> usize {
        let subtree = self.subtree.kernel.form.memory() + 2 * size_of_val(&self.subtree.cube[..]);
        subtree + self.pool.memory() + size_of_val(&self.solved.words[..])
    }
}

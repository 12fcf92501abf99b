//! One thread's share of the enumeration: it branches down to subtrees that are small enough for the lanes,
//! and lets cdcl search where the credit says so.

use super::bitparallel::{BitParallel, LANES};
use super::credit::Credit;
use super::cube_generator::CubeGenerator;
use super::formula::Formula;
use super::shared::Shared;
use super::sink::ModelSink;
use super::subtree::SubtreeSearch;
use super::work_queue::{WorkItem, WorkQueue};
use crate::engine::sat::{Lit, Var};
use crate::ground::AtomSet;

/// A subtree is shared only once it has proved large.
const NODES_BEFORE_SHARING: u64 = 64 * LANES as u64;
/// The masks of more variables than this do not fit in the processor's cache.
const MOST_OPEN: usize = 8000;
/// The ticks for finding defined variables that have the same value in all models.
const PROBING: u64 = 10_000;

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub ticks: u64,
    pub lane_ticks: u64,
    pub lane_nodes: u64,
    pub subtrees: u64,
    pub jobs: u64,
}

/// It has cache lines of its own.
#[repr(align(128))]
pub struct Worker {
    pub cubes: CubeGenerator,
    /// The subtree below the cube generator's node, or a part of another worker's.
    subtree: Option<SubtreeSearch>,
    /// Searches single nodes of a subtree in which the lanes have stalled.
    fallback: Option<Box<CubeGenerator>>,
    pub lanes: BitParallel,
    pub credit: Credit,
    /// It has given a part of the present subtree away.
    has_shared: bool,
    has_probed: bool,
    /// The tick count at which the present subtree began.
    subtree_began: u64,
    pub sink: ModelSink,
    pub counts: Counts,
    /// The fewest variables that were open at a pause before the first model.
    pub fewest_open: usize,
}

impl Worker {
    pub fn new(shared: &Shared) -> Self {
        Self {
            cubes: CubeGenerator::new(shared),
            subtree: None,
            fallback: None,
            lanes: BitParallel::default(),
            credit: Credit::default(),
            has_shared: false,
            has_probed: false,
            subtree_began: 0,
            sink: ModelSink::default(),
            counts: Counts::default(),
            fewest_open: usize::MAX,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.subtree.is_none() && self.cubes.is_done()
    }

    /// Lets cdcl search for about `ticks`. After a model it starts afresh, unless there is no other.
    pub fn find_first(&mut self, shared: &Shared, ticks: u64) -> Option<AtomSet> {
        let (cubes, mut model) = (&mut self.cubes, None);
        let before = cubes.ticks();
        if cubes.search(ticks) {
            model = Some(shared.compiled.atom_map.true_atoms(|lit| cubes.assignment().is_true(lit)));
            cubes.close();
            if !cubes.is_done() {
                cubes.begin(shared.root_assumptions.clone());
            }
        }
        self.fewest_open = self.fewest_open.min(cubes.open());
        self.counts.ticks += 1 + cubes.ticks() - before;
        model
    }

    /// Works for about `ticks`, and says whether it could go on.
    pub fn work(&mut self, shared: &Shared, work_queue: &WorkQueue, ticks: u64) -> bool {
        let until = self.counts.ticks.saturating_add(ticks);
        while !self.sink.is_full() {
            let Some(left @ 1..) = until.checked_sub(self.counts.ticks) else { return true };
            if work_queue.has_demand() {
                self.offer(work_queue);
            }
            if self.subtree.is_some() {
                self.advance_subtree(shared, left);
            } else if !self.cubes.is_done() {
                self.advance_cubes(shared, left);
            } else if let Some((item, credit)) = work_queue.take() {
                self.accept(item, credit);
            } else {
                break;
            }
        }
        false
    }

    pub fn add_clause(&mut self, clause: &[Lit]) {
        let generators = [&mut self.cubes].into_iter().chain(self.fallback.as_deref_mut());
        generators.for_each(|cubes| cubes.solver.add_clause_during_search(clause));
    }

    fn offer(&mut self, work_queue: &WorkQueue) {
        let subtree = self.subtree.as_mut().filter(|subtree| subtree.nodes >= NODES_BEFORE_SHARING);
        if let Some(item) =
            self.cubes.split_off().map(WorkItem::Cube).or_else(|| Some(WorkItem::Subtree(Box::new(subtree?.split()?))))
        {
            self.has_shared |= matches!(item, WorkItem::Subtree(_));
            work_queue.offer(item, self.credit);
        }
    }

    fn accept(&mut self, item: WorkItem, credit: Credit) {
        let before = self.cubes.ticks();
        match item {
            WorkItem::Cube(cube) => self.cubes.begin(cube),
            WorkItem::Subtree(subtree) => self.subtree = Some(*subtree),
        }
        if credit.total_ticks() > self.credit.total_ticks() {
            self.credit = credit;
        }
        self.counts.jobs += 1;
        self.counts.ticks += 1 + self.cubes.ticks() - before;
    }

    fn advance_cubes(&mut self, shared: &Shared, ticks: u64) {
        let may_branch =
            self.cubes.can_branch() && !shared.has_clauses() && self.credit.affords(shared.ticks_to_start());
        if may_branch && let Some(formula) = shared.formula() {
            let before = self.cubes.ticks();
            let spent = self.branch(formula, shared) + self.cubes.ticks() - before;
            self.credit.note_lanes(spent, 0);
            self.counts.ticks += spent;
        } else {
            self.counts.ticks += search(&mut self.cubes, &mut self.sink, &mut self.credit, shared, ticks);
        }
    }

    /// Closes the cube generator's node, branches there, or hands it to the lanes. Returns the ticks beside cdcl's.
    fn branch(&mut self, formula: &Formula, shared: &Shared) -> u64 {
        let setup_ticks = shared.setup_ticks();
        let is_first = !std::mem::replace(&mut self.has_probed, true) && self.cubes.assignment().level() == 1;
        if !self.cubes.solver.propagate() || is_first && !self.cubes.probe(&formula.is_defined, PROBING) {
            self.cubes.close();
            return 1;
        }
        let (assignment, most_freedom) = (self.cubes.assignment(), self.credit.most_freedom);
        let open_vars = (0..formula.var_count as u32).map(Var).filter(|var| assignment.is_open(var.lit(true)));
        let (mut open, mut freedom) = (self.cubes.open(), formula.freedom(open_vars));
        if (open > MOST_OPEN || freedom > most_freedom)
            && let Some(lit) = formula.tightest(assignment)
        {
            // The first known model shows a way on which there surely are models.
            let is_guided = self.counts.subtrees == 0 && shared.known.guides_to(!lit);
            self.cubes.solver.decide(if is_guided { !lit } else { lit });
            return 1 + (formula.clauses.memory() / 32 + formula.var_count / 4) as u64;
        }
        // Where cdcl has left off, the branches that are still to come are too small to be taken one by one.
        let path = self.cubes.backtrack_while(|lits| {
            (open, freedom) = (open + lits.len(), freedom + formula.freedom(lits.iter().map(|lit| lit.var())));
            open <= MOST_OPEN && freedom <= most_freedom
        });
        (self.subtree, self.subtree_began) =
            (Some(SubtreeSearch::new(formula, &self.cubes, &path, shared)), self.counts.ticks);
        self.counts.subtrees += 1;
        setup_ticks
    }

    fn advance_subtree(&mut self, shared: &Shared, ticks: u64) {
        let Self { subtree: Some(subtree), fallback, sink, credit, counts, .. } = self else { return };
        if subtree.has_models() && !shared.has_clauses() {
            counts.ticks += subtree.deliver(sink, &shared.compiled.atom_map, ticks);
        } else if let Some(fallback) = fallback.as_mut().filter(|fallback| !fallback.is_done()) {
            counts.ticks += search(fallback, sink, credit, shared, ticks);
            if fallback.is_done() && credit.is_in_debt() {
                counts.ticks += subtree.pop_cube().map_or(0, |cube| begin(fallback, cube, credit));
            }
        } else if !credit.is_overdrawn(shared.setup_ticks()) && !shared.has_clauses() {
            let nodes = subtree.nodes;
            let (spent, solved) = subtree.step(&mut self.lanes, shared.stack_room);
            credit.note_lanes(spent, solved);
            counts.ticks += spent;
            counts.lane_ticks += spent;
            counts.lane_nodes += subtree.nodes - nodes;
        } else if !subtree.is_committed {
            // The cube generator is still at its root, and cdcl does better with the subtree as a whole.
            self.subtree = None;
            return;
        } else if let Some(cube) = subtree.pop_cube() {
            counts.ticks += begin(fallback.get_or_insert_with(|| Box::new(CubeGenerator::new(shared))), cube, credit);
        }
        if subtree.is_done() && fallback.as_ref().is_none_or(|fallback| fallback.is_done()) {
            if !std::mem::take(&mut self.has_shared) && self.cubes.can_branch() {
                credit.note_subtree(subtree.nodes, shared.setup_ticks(), counts.ticks - self.subtree_began);
            }
            self.subtree = None;
            self.cubes.close();
        }
    }

    pub fn memory(&self) -> usize {
        let fallback = self.fallback.as_ref().map_or(0, |fallback| fallback.memory());
        self.cubes.memory() + fallback + self.subtree.as_ref().map_or(0, SubtreeSearch::memory) + self.lanes.memory()
    }
}

/// Starts cdcl on a cube, and returns the ticks.
fn begin(cubes: &mut CubeGenerator, cube: Vec<Lit>, credit: &mut Credit) -> u64 {
    let before = cubes.ticks();
    cubes.begin(cube);
    let spent = 1 + cubes.ticks() - before;
    credit.note_cdcl(spent, false);
    spent
}

/// Lets cdcl search for one model, and returns the ticks.
fn search(cubes: &mut CubeGenerator, sink: &mut ModelSink, credit: &mut Credit, shared: &Shared, ticks: u64) -> u64 {
    let (atom_map, before, room) = (&shared.compiled.atom_map, cubes.ticks(), sink.room);
    let is_model = cubes.search(ticks);
    if is_model {
        if shared.known.agreeing(cubes.assignment().lits()) == 0 {
            sink.take(|| cubes.model(atom_map));
        }
        cubes.close();
    }
    let spent = 1 + cubes.ticks() - before;
    credit.note_cdcl(spent, is_model);
    spent + ((room - sink.room) * atom_map.atoms.len() / 8) as u64
}

//! One thread's share of the enumeration: it steers its cubes down to subtrees that are small enough for the lanes,
//! and lets the core search where the credit says so.

use super::bitparallel::{BitParallel, LANES};
use super::credit::Credit;
use super::cube_generator::CubeGenerator;
use super::formula::Formula;
use super::run::Run;
use super::setting::Setting;
use super::sink::ModelSink;
use super::work_queue::{Job, WorkQueue};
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
    /// The subtree below the cubes's node, or a part of another worker's.
    run: Option<Run>,
    /// Searches single nodes of a run in which the lanes have stalled.
    rescuer: Option<Box<CubeGenerator>>,
    pub lanes: BitParallel,
    pub credit: Credit,
    /// It has given a part of the present run away.
    has_shared: bool,
    has_probed: bool,
    /// The tick count at which the present run began.
    run_began: u64,
    pub sink: ModelSink,
    pub counts: Counts,
    /// The fewest variables that were open at a pause before the first model.
    pub fewest_open: usize,
}

impl Worker {
    pub fn new(setting: &Setting) -> Self {
        Self {
            cubes: CubeGenerator::new(setting),
            run: None,
            rescuer: None,
            lanes: BitParallel::default(),
            credit: Credit::default(),
            has_shared: false,
            has_probed: false,
            run_began: 0,
            sink: ModelSink::default(),
            counts: Counts::default(),
            fewest_open: usize::MAX,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.run.is_none() && self.cubes.is_done()
    }

    /// Lets the core search for about `ticks`. After a model it starts afresh, unless there is no other.
    pub fn find_first(&mut self, setting: &Setting, ticks: u64) -> Option<AtomSet> {
        let (cubes, mut model) = (&mut self.cubes, None);
        let before = cubes.ticks();
        if cubes.search(ticks) {
            model = Some(setting.compiled.atom_map.true_atoms(|lit| cubes.trail().is_true(lit)));
            cubes.close();
            if !cubes.is_done() {
                cubes.begin(setting.root_assumptions.clone());
            }
        }
        self.fewest_open = self.fewest_open.min(cubes.open());
        self.counts.ticks += 1 + cubes.ticks() - before;
        model
    }

    /// Works for about `ticks`, and says whether it could go on.
    pub fn work(&mut self, setting: &Setting, work_queue: &WorkQueue, ticks: u64) -> bool {
        let until = self.counts.ticks.saturating_add(ticks);
        while !self.sink.is_full() {
            let Some(left @ 1..) = until.checked_sub(self.counts.ticks) else { return true };
            if work_queue.has_demand() {
                self.offer(work_queue);
            }
            if self.run.is_some() {
                self.advance_run(setting, left);
            } else if !self.cubes.is_done() {
                self.advance_trunk(setting, left);
            } else if let Some((job, credit)) = work_queue.take() {
                self.accept(job, credit);
            } else {
                break;
            }
        }
        false
    }

    fn offer(&mut self, work_queue: &WorkQueue) {
        let run = self.run.as_mut().filter(|run| run.nodes >= NODES_BEFORE_SHARING);
        if let Some(job) = self.cubes.cede().map(Job::Cube).or_else(|| Some(Job::Run(Box::new(run?.split()?)))) {
            self.has_shared |= matches!(job, Job::Run(_));
            work_queue.offer(job, self.credit);
        }
    }

    fn accept(&mut self, job: Job, credit: Credit) {
        let before = self.cubes.ticks();
        match job {
            Job::Cube(cube) => self.cubes.begin(cube),
            Job::Run(run) => self.run = Some(*run),
        }
        if credit.experience() > self.credit.experience() {
            self.credit = credit;
        }
        self.counts.jobs += 1;
        self.counts.ticks += 1 + self.cubes.ticks() - before;
    }

    fn advance_trunk(&mut self, setting: &Setting, ticks: u64) {
        let may_steer = self.cubes.can_be_steered() && self.credit.affords(setting.stake());
        if may_steer && let Some(formula) = setting.formula() {
            let before = self.cubes.ticks();
            let spent = self.steer(formula, setting) + self.cubes.ticks() - before;
            self.credit.note_own(spent, 0);
            self.counts.ticks += spent;
        } else {
            self.counts.ticks += search(&mut self.cubes, &mut self.sink, &mut self.credit, setting, ticks);
        }
    }

    /// Closes the cubes's node, branches there, or hands it to the lanes. Returns the ticks beside the core's.
    fn steer(&mut self, formula: &Formula, setting: &Setting) -> u64 {
        let outlay = setting.outlay();
        let is_first = !std::mem::replace(&mut self.has_probed, true) && self.cubes.trail().level() == 1;
        if !self.cubes.solver.propagate() || is_first && !self.cubes.probe(&formula.is_defined, PROBING) {
            self.cubes.close();
            return 1;
        }
        let (trail, reach) = (self.cubes.trail(), self.credit.reach);
        let open_vars = (0..formula.var_count as u32).map(Var).filter(|var| trail.is_open(var.lit(true)));
        let (mut open, mut freedom) = (self.cubes.open(), formula.freedom(open_vars));
        if (open > MOST_OPEN || freedom > reach)
            && let Some(lit) = formula.tightest(trail)
        {
            // The first known model shows a way on which there surely are models.
            let is_guided = self.counts.subtrees == 0 && setting.known.guides_to(!lit);
            self.cubes.solver.decide(if is_guided { !lit } else { lit });
            return 1 + (formula.demands.memory() / 32 + formula.var_count / 4) as u64;
        }
        // Where the core has left off, the branches that are still to come are too small to be taken one by one.
        let path = self.cubes.retreat(|lits| {
            (open, freedom) = (open + lits.len(), freedom + formula.freedom(lits.iter().map(|lit| lit.var())));
            open <= MOST_OPEN && freedom <= reach
        });
        (self.run, self.run_began) = (Some(Run::new(formula, &self.cubes, &path, setting)), self.counts.ticks);
        self.counts.subtrees += 1;
        outlay
    }

    fn advance_run(&mut self, setting: &Setting, ticks: u64) {
        let Self { run: Some(run), rescuer, sink, credit, counts, .. } = self else { return };
        if run.has_models() {
            counts.ticks += run.deliver(sink, &setting.compiled.atom_map, ticks);
        } else if let Some(rescuer) = rescuer.as_mut().filter(|rescuer| !rescuer.is_done()) {
            counts.ticks += search(rescuer, sink, credit, setting, ticks);
            if rescuer.is_done() && credit.is_in_debt() {
                counts.ticks += run.pop_cube().map_or(0, |cube| begin(rescuer, cube, credit));
            }
        } else if !credit.is_bankrupt(setting.outlay()) {
            let nodes = run.nodes;
            let (spent, solved) = run.step(&mut self.lanes, setting.pool_room);
            credit.note_own(spent, solved);
            counts.ticks += spent;
            counts.lane_ticks += spent;
            counts.lane_nodes += run.nodes - nodes;
        } else if !run.is_binding {
            // The cubes is still at its root, and the core does better with the subtree as a whole.
            self.run = None;
            return;
        } else if let Some(cube) = run.pop_cube() {
            counts.ticks += begin(rescuer.get_or_insert_with(|| Box::new(CubeGenerator::new(setting))), cube, credit);
        }
        if run.is_done() && rescuer.as_ref().is_none_or(|rescuer| rescuer.is_done()) {
            if !std::mem::take(&mut self.has_shared) && self.cubes.can_be_steered() {
                credit.note_subtree(run.nodes, setting.outlay(), counts.ticks - self.run_began);
            }
            self.run = None;
            self.cubes.close();
        }
    }

    pub fn memory(&self) -> usize {
        let rescuer = self.rescuer.as_ref().map_or(0, |rescuer| rescuer.memory());
        self.cubes.memory() + rescuer + self.run.as_ref().map_or(0, Run::memory) + self.lanes.memory()
    }
}

/// Starts the core on a cube, and returns the ticks.
fn begin(cubes: &mut CubeGenerator, cube: Vec<Lit>, credit: &mut Credit) -> u64 {
    let before = cubes.ticks();
    cubes.begin(cube);
    let spent = 1 + cubes.ticks() - before;
    credit.note_core(spent, false);
    spent
}

/// Lets the core search for one model, and returns the ticks.
fn search(cubes: &mut CubeGenerator, sink: &mut ModelSink, credit: &mut Credit, setting: &Setting, ticks: u64) -> u64 {
    let (atom_map, before, room) = (&setting.compiled.atom_map, cubes.ticks(), sink.room);
    let is_model = cubes.search(ticks);
    if is_model {
        if setting.known.agreeing(cubes.trail().lits()) == 0 {
            sink.take(|| atom_map.true_atoms(|lit| cubes.trail().is_true(lit)));
        }
        cubes.close();
    }
    let spent = 1 + cubes.ticks() - before;
    credit.note_core(spent, is_model);
    spent + ((room - sink.room) * atom_map.atoms.len() / 8) as u64
}

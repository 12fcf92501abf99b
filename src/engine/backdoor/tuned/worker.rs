//! One thread's share of the enumeration: it steers its trunk down to subtrees that are small enough for the lanes,
//! and lets the core search where the ledger says so.

use super::form::Form;
use super::harvest::Harvest;
use super::lanes::{LANES, Lanes};
use super::ledger::Ledger;
use super::market::{Job, Market};
use super::run::Run;
use super::setting::Setting;
use super::trunk::Trunk;
use crate::engine::lit::{Lit, Var};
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
    pub trunk: Trunk,
    /// The subtree below the trunk's node, or a part of another worker's.
    run: Option<Run>,
    /// Searches single nodes of a run in which the lanes have stalled.
    rescuer: Option<Box<Trunk>>,
    pub lanes: Lanes,
    pub ledger: Ledger,
    /// It has given a part of the present run away.
    has_shared: bool,
    has_probed: bool,
    /// The tick count at which the present run began.
    run_began: u64,
    pub harvest: Harvest,
    pub counts: Counts,
    /// The fewest variables that were open at a pause before the first model.
    pub fewest_open: usize,
}

impl Worker {
    pub fn new(setting: &Setting) -> Self {
        Self {
            trunk: Trunk::new(setting),
            run: None,
            rescuer: None,
            lanes: Lanes::default(),
            ledger: Ledger::default(),
            has_shared: false,
            has_probed: false,
            run_began: 0,
            harvest: Harvest::default(),
            counts: Counts::default(),
            fewest_open: usize::MAX,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.run.is_none() && self.trunk.is_done()
    }

    /// Lets the core search for about `ticks`. After a model it starts afresh, unless there is no other.
    pub fn find_first(&mut self, setting: &Setting, ticks: u64) -> Option<AtomSet> {
        let (trunk, mut model) = (&mut self.trunk, None);
        let before = trunk.ticks();
        if trunk.search(ticks) {
            model = Some(setting.compiled.image.true_atoms(|lit| trunk.trail().is_true(lit)));
            trunk.close();
            if !trunk.is_done() {
                trunk.begin(setting.root_assumptions.clone());
            }
        }
        self.fewest_open = self.fewest_open.min(trunk.open());
        self.counts.ticks += 1 + trunk.ticks() - before;
        model
    }

    /// Works for about `ticks`, and says whether it could go on.
    pub fn work(&mut self, setting: &Setting, market: &Market, ticks: u64) -> bool {
        let until = self.counts.ticks.saturating_add(ticks);
        while !self.harvest.is_full() {
            let Some(left @ 1..) = until.checked_sub(self.counts.ticks) else { return true };
            if market.has_demand() {
                self.offer(market);
            }
            if self.run.is_some() {
                self.advance_run(setting, left);
            } else if !self.trunk.is_done() {
                self.advance_trunk(setting, left);
            } else if let Some((job, ledger)) = market.take() {
                self.accept(job, ledger);
            } else {
                break;
            }
        }
        false
    }

    fn offer(&mut self, market: &Market) {
        let run = self.run.as_mut().filter(|run| run.nodes >= NODES_BEFORE_SHARING);
        if let Some(job) = self.trunk.cede().map(Job::Cube).or_else(|| Some(Job::Run(Box::new(run?.split()?)))) {
            self.has_shared |= matches!(job, Job::Run(_));
            market.offer(job, self.ledger);
        }
    }

    fn accept(&mut self, job: Job, ledger: Ledger) {
        let before = self.trunk.ticks();
        match job {
            Job::Cube(cube) => self.trunk.begin(cube),
            Job::Run(run) => self.run = Some(*run),
        }
        if ledger.experience() > self.ledger.experience() {
            self.ledger = ledger;
        }
        self.counts.jobs += 1;
        self.counts.ticks += 1 + self.trunk.ticks() - before;
    }

    fn advance_trunk(&mut self, setting: &Setting, ticks: u64) {
        let may_steer = self.trunk.can_be_steered() && self.ledger.affords(setting.stake());
        if may_steer && let Some(form) = setting.form() {
            let before = self.trunk.ticks();
            let spent = self.steer(form, setting) + self.trunk.ticks() - before;
            self.ledger.note_own(spent, 0);
            self.counts.ticks += spent;
        } else {
            self.counts.ticks += search(&mut self.trunk, &mut self.harvest, &mut self.ledger, setting, ticks);
        }
    }

    /// Closes the trunk's node, branches there, or hands it to the lanes. Returns the ticks beside the core's.
    fn steer(&mut self, form: &Form, setting: &Setting) -> u64 {
        let outlay = setting.outlay();
        let is_first = !std::mem::replace(&mut self.has_probed, true) && self.trunk.trail().level() == 1;
        if !self.trunk.solver.propagate() || is_first && !self.trunk.probe(&form.is_defined, PROBING) {
            self.trunk.close();
            return 1;
        }
        let (trail, reach) = (self.trunk.trail(), self.ledger.reach);
        let open_vars = (0..form.var_count as u32).map(Var).filter(|var| trail.is_open(var.lit(true)));
        let (mut open, mut freedom) = (self.trunk.open(), form.freedom(open_vars));
        if (open > MOST_OPEN || freedom > reach)
            && let Some(lit) = form.tightest(trail)
        {
            // The first known model shows a way on which there surely are models.
            let is_guided = self.counts.subtrees == 0 && setting.known.guides_to(!lit);
            self.trunk.solver.decide(if is_guided { !lit } else { lit });
            return 1 + (form.demands.memory() / 32 + form.var_count / 4) as u64;
        }
        // Where the core has left off, the branches that are still to come are too small to be taken one by one.
        let path = self.trunk.retreat(|lits| {
            (open, freedom) = (open + lits.len(), freedom + form.freedom(lits.iter().map(|lit| lit.var())));
            open <= MOST_OPEN && freedom <= reach
        });
        (self.run, self.run_began) = (Some(Run::new(form, &self.trunk, &path, setting)), self.counts.ticks);
        self.counts.subtrees += 1;
        outlay
    }

    fn advance_run(&mut self, setting: &Setting, ticks: u64) {
        let Self { run: Some(run), rescuer, harvest, ledger, counts, .. } = self else { return };
        if run.has_models() {
            counts.ticks += run.deliver(harvest, &setting.compiled.image, ticks);
        } else if let Some(rescuer) = rescuer.as_mut().filter(|rescuer| !rescuer.is_done()) {
            counts.ticks += search(rescuer, harvest, ledger, setting, ticks);
            if rescuer.is_done() && ledger.is_in_debt() {
                counts.ticks += run.pop_cube().map_or(0, |cube| begin(rescuer, cube, ledger));
            }
        } else if !ledger.is_bankrupt(setting.outlay()) {
            let nodes = run.nodes;
            let (spent, solved) = run.step(&mut self.lanes, setting.pool_room);
            ledger.note_own(spent, solved);
            counts.ticks += spent;
            counts.lane_ticks += spent;
            counts.lane_nodes += run.nodes - nodes;
        } else if !run.is_binding {
            // The trunk is still at its root, and the core does better with the subtree as a whole.
            self.run = None;
            return;
        } else if let Some(cube) = run.pop_cube() {
            counts.ticks += begin(rescuer.get_or_insert_with(|| Box::new(Trunk::new(setting))), cube, ledger);
        }
        if run.is_done() && rescuer.as_ref().is_none_or(|rescuer| rescuer.is_done()) {
            if !std::mem::take(&mut self.has_shared) && self.trunk.can_be_steered() {
                ledger.note_subtree(run.nodes, setting.outlay(), counts.ticks - self.run_began);
            }
            self.run = None;
            self.trunk.close();
        }
    }

    pub fn memory(&self) -> usize {
        let rescuer = self.rescuer.as_ref().map_or(0, |rescuer| rescuer.memory());
        self.trunk.memory() + rescuer + self.run.as_ref().map_or(0, Run::memory) + self.lanes.memory()
    }
}

/// Starts the core on a cube, and returns the ticks.
fn begin(trunk: &mut Trunk, cube: Vec<Lit>, ledger: &mut Ledger) -> u64 {
    let before = trunk.ticks();
    trunk.begin(cube);
    let spent = 1 + trunk.ticks() - before;
    ledger.note_core(spent, false);
    spent
}

/// Lets the core search for one model, and returns the ticks.
fn search(trunk: &mut Trunk, harvest: &mut Harvest, ledger: &mut Ledger, setting: &Setting, ticks: u64) -> u64 {
    let (image, before, room) = (&setting.compiled.image, trunk.ticks(), harvest.room);
    let is_model = trunk.search(ticks);
    if is_model {
        if setting.known.agreeing(trunk.trail().lits()) == 0 {
            harvest.take(|| image.true_atoms(|lit| trunk.trail().is_true(lit)));
        }
        trunk.close();
    }
    let spent = 1 + trunk.ticks() - before;
    ledger.note_core(spent, is_model);
    spent + ((room - harvest.room) * image.atoms.len() / 8) as u64
}

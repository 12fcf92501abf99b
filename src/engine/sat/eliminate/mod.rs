//! Bounded variable elimination (Eén and Biere, 2005) and that of [`blocked`] clauses, in rounds
//! between stretches of search.
//!
//! Nobody outside sees them. A total assignment is extended to one for the removed clauses too, and those come
//! back before anything that needs them: an enumeration, or another request.

mod blocked;
mod pool;
mod resolve;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use self::blocked::Blocker;
use self::pool::Pool;
use self::resolve::{Resolver, effort};
use super::Solver;
use super::clauses::{ClauseRef, Marks};
use super::trail::Reason;
use super::watches::WEIGHT_TAG;
use crate::engine::sat::{Lit, Var};
use crate::graph::Lists;
use crate::options::Technique;
use crate::runtime::Limits;

/// Taking the clauses out and putting them back cannot be interrupted, so larger programs go without.
const MOST_BYTES: usize = 20 << 20;
/// A small program waits as long as one of this size, since it is mostly solved at once.
const LEAST_BYTES: usize = 100_000;
/// A round takes at most so many ticks for each byte of the clauses.
const MOST_TICKS_PER_BYTE: u64 = 4;
/// The search between two rounds grows by this factor.
const GAP_GROWTH: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Kept,
    Idle,
    Queued,
    Eliminated,
}

#[derive(Clone)]
struct Round {
    pool: Pool,
    resolver: Resolver,
    /// Until no clause is blocked.
    blocker: Option<Blocker>,
    /// By the effort that they had when they were queued.
    candidates: BinaryHeap<Reverse<(u32, Var)>>,
    ticks_left: u64,
}

#[derive(Clone, Default)]
pub struct Elimination {
    /// The ticks at which the present request began, and how many the next round waits for.
    schedule: Option<(u64, u64)>,
    /// The variables that the request will mention again, and the first of those that were made for it.
    kept: Vec<Var>,
    first_new: usize,
    statuses: Vec<Status>,
    /// The blocked clauses and those of the eliminated variables, in the order of their going. Each starts with the
    /// literal that may be made true for it.
    removed: Lists<Lit>,
    count: usize,
    restorations: u32,
    round: Option<Box<Round>>,
}

impl Elimination {
    pub fn is_running(&self) -> bool {
        self.round.is_some()
    }

    #[inline]
    pub fn contains(&self, var: Var) -> bool {
        self.statuses.get(var.index()) == Some(&Status::Eliminated)
    }

    pub fn is_due(&self, ticks: u64) -> bool {
        self.schedule.is_some_and(|(start, wait)| ticks - start >= wait)
    }

    pub fn memory(&self) -> usize {
        self.statuses.len() + self.removed.memory() + self.round.as_ref().map_or(0, |round| round.pool.memory())
    }
}

impl Solver {
    /// Lets variables be eliminated until the next `begin`. Constraints and assumptions that are added meanwhile may
    /// mention only the `kept` ones, new ones, and those of the root assumptions.
    pub fn allow_elimination(&mut self, kept: Vec<Var>) {
        // Each return of the variables leaves resolvents behind, so it must get rare.
        let bytes = self.clause_bytes().max(LEAST_BYTES) as u64;
        let wait = (self.config.ticks_per_byte * bytes) << self.elimination.restorations.min(20);
        self.elimination.schedule = Some((self.counts.ticks, wait));
        (self.elimination.kept, self.elimination.first_new) = (kept, self.trail.var_count());
    }

    #[inline]
    pub(super) fn is_eliminated(&self, var: Var) -> bool {
        self.elimination.contains(var)
    }

    /// At the fixpoint of level 0, moves the clauses that are not learnt into a round.
    pub(super) fn start_elimination(&mut self) {
        let (bytes, now) = (self.clause_bytes(), self.counts.ticks);
        let is_wanted = self.config.uses(Technique::Elimination) && bytes <= MOST_BYTES;
        let schedule = self.elimination.schedule.filter(|_| is_wanted);
        self.elimination.schedule = schedule.map(|(start, _)| (start, GAP_GROWTH * (now - start) + 100));
        if schedule.is_none() {
            return;
        }
        self.announce_elimination();
        // Whatever their size now, as the round must see no fixed literal.
        Limits::none(|limits| self.settle(limits));
        if self.contradictory {
            return;
        }
        let mut pool = Pool::new(self.trail.var_count());
        self.watches.lits().for_each(|lit| self.watches.for_each_short_clause_from(lit, |clause| pool.add(clause)));
        self.watches.clear_short_clauses();
        for clause in self.clauses.iter_from(ClauseRef(0)).collect::<Vec<_>>() {
            if !self.clauses.marks(clause).is_learnt() {
                pool.add(self.clauses.lits(clause));
                self.clauses.discard(clause);
            }
        }
        Limits::none(|limits| self.collect_garbage(ClauseRef(0), false, limits));
        Limits::none(|limits| self.watches.pack(limits));
        self.choose_candidates();
        pool.touch_all();
        let ticks_left = MOST_TICKS_PER_BYTE * bytes as u64;
        let blocker = self.config.uses(Technique::BlockedClauses).then(|| Blocker::new(self.config.shortest_blocked));
        let round = Round { pool, resolver: Resolver::default(), blocker, candidates: BinaryHeap::new(), ticks_left };
        self.elimination.round = Some(Box::new(round));
    }

    fn choose_candidates(&mut self) {
        let Elimination { statuses, kept, first_new, .. } = &mut self.elimination;
        statuses.resize(*first_new, Status::Idle);
        statuses.resize(self.trail.var_count(), Status::Kept);
        let frozen = (0..*first_new as u32).map(Var).filter(|&var| self.propagators.is_frozen(var));
        let mentioned =
            self.weights.lits().iter().chain(&self.root_assumptions).chain(&self.assumptions).chain(self.trail.lits());
        let vars = frozen.chain(mentioned.map(|lit| lit.var())).chain(kept.iter().copied());
        vars.for_each(|var| statuses[var.index()] = Status::Kept);
    }

    /// One small step of the round, or its end.
    pub(super) fn eliminate_next(&mut self) {
        let is_blocking = self.elimination.round.as_ref().is_some_and(|round| round.blocker.is_some());
        let has_more = if is_blocking { self.remove_next_blocked() } else { self.eliminate_next_variable() };
        let Some(Round { pool, ticks_left, .. }) = self.elimination.round.as_deref_mut() else { return };
        *ticks_left = ticks_left.saturating_sub(pool.ticks);
        self.counts.ticks += std::mem::take(&mut pool.ticks);
        if !has_more || *ticks_left == 0 {
            self.end_elimination();
        }
    }

    fn remove_next_blocked(&mut self) -> bool {
        let Elimination { round: Some(round), statuses, removed, .. } = &mut self.elimination else { return false };
        let Round { pool, blocker: Some(blocker), .. } = &mut **round else { return false };
        match blocker.next_var(pool) {
            Some(var) if statuses[var.index()] == Status::Idle => {
                for pivot in [var.lit(false), var.lit(true)] {
                    self.counts.blocked += blocker.remove_blocked(pivot, pool, removed);
                }
            }
            Some(_) => pool.ticks += 1,
            None => {
                pool.touch_all();
                round.blocker = None;
            }
        }
        true
    }

    fn eliminate_next_variable(&mut self) -> bool {
        let Elimination { round: Some(round), statuses, removed, count, .. } = &mut self.elimination else {
            return false;
        };
        let Round { pool, resolver, candidates, .. } = &mut **round;
        while let Some(var) = pool.touched.pop() {
            if let Some(effort) = effort(pool, var).filter(|_| statuses[var.index()] == Status::Idle) {
                statuses[var.index()] = Status::Queued;
                candidates.push(Reverse((effort, var)));
            }
        }
        let next = candidates.pop();
        if let Some(Reverse((expected, var))) = next {
            statuses[var.index()] = Status::Idle;
            pool.ticks += 8;
            match effort(pool, var) {
                Some(effort) if effort > expected => pool.touched.push(var),
                Some(_) if resolver.eliminate(var, pool, removed) => {
                    statuses[var.index()] = Status::Eliminated;
                    *count += 1;
                    self.counts.eliminated += 1;
                }
                _ => {}
            }
        }
        next.is_some()
    }

    /// Puts the round's clauses back, ahead of the learnt ones, of which those with an eliminated variable go.
    fn end_elimination(&mut self) {
        let Some(round) = self.elimination.round.take() else { return };
        round.candidates.iter().for_each(|entry| self.elimination.statuses[entry.0.1.index()] = Status::Idle);
        let (remaining, later) = ({ round }.pool.clauses, std::mem::take(&mut self.clauses));
        Limits::none(|limits| self.watches.retain_watches(|target| target & WEIGHT_TAG != 0, limits));
        Limits::none(|limits| self.reserve(limits, |limits, count| limits.each(remaining.live(), |it| count(it.0))));
        let mut buffer = Vec::new();
        let mut add = |solver: &mut Self, (lits, marks): (&[Lit], Marks)| {
            if !lits.iter().any(|lit| solver.is_eliminated(lit.var())) {
                lits.clone_into(&mut buffer);
                solver.add_at_root(&mut buffer, marks);
                solver.counts.ticks += lits.len() as u64;
            }
        };
        // A binary clause has to push the rest of its blocks aside, so those go first.
        remaining.live().filter(|clause| clause.0.len() <= 2).for_each(|clause| add(self, clause));
        remaining.live().filter(|clause| clause.0.len() > 2).for_each(|clause| add(self, clause));
        self.first_learnt = self.clauses.end();
        later.live().for_each(|clause| add(self, clause));
        let mut guiding_path = self.guiding_path.take();
        guiding_path.retain(|lit| !self.is_eliminated(lit.var()));
        self.guiding_path.replace(guiding_path);
    }

    /// Whether only eliminated variables are open.
    #[inline]
    pub(super) fn lacks_only_eliminated(&self) -> bool {
        self.trail.lits().len() + self.elimination.count == self.trail.var_count()
    }

    /// Whether the total assignment may still violate removed clauses.
    pub(super) fn lacks_extension(&self) -> bool {
        self.elimination.removed.len() > 0 && !self.trail.is_extended()
    }

    /// Satisfies the removed clauses, on a level of its own. Eliminated variables are false unless one needs the opposite.
    pub(super) fn extend_assignment(&mut self) {
        self.trail.open_extension();
        let removed = &self.elimination.removed;
        for clause in (0..removed.len()).rev().map(|index| &removed[index]) {
            if self.trail.is_open(clause[0]) {
                self.trail.assign(clause[0].var().lit(false), Reason::None);
            }
            if clause.iter().all(|&lit| self.trail.is_false(lit)) {
                self.trail.invert(clause[0].var());
            }
        }
        self.counts.ticks += removed.len() as u64;
    }

    /// Brings all variables back, and eliminates no more. The resolvents stay, as the program implies them.
    pub fn restore_eliminated(&mut self) {
        self.end_elimination();
        let Elimination { removed, restorations, .. } = std::mem::take(&mut self.elimination);
        self.elimination.restorations = restorations + u32::from(removed.len() > 0);
        for clause in removed.iter() {
            self.add_clause(clause);
            self.order.insert(clause[0].var());
        }
    }

    /// Brings all variables back until the next round, for constraints that may mention any.
    pub fn postpone_elimination(&mut self) {
        let Elimination { schedule, first_new, .. } = self.elimination;
        let kept = self.elimination.kept.clone();
        self.restore_eliminated();
        if schedule.is_some() {
            self.allow_elimination(kept);
            self.elimination.first_new = first_new;
        }
    }

    /// Ends elimination at a total assignment, and rebuilds that assignment so that its decisions can be flipped.
    pub fn restore_at_model(&mut self) {
        self.elimination.schedule = None;
        if self.elimination.removed.len() > 0 {
            let model = self.trail.lits().to_vec();
            self.restore_eliminated();
            assert!(self.propagate(), "the root of a model propagates without a conflict");
            self.assert_root_assumptions();
            self.replay(model);
        }
    }
}

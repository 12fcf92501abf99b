//! The bit-parallel search: 512 nodes of the tree take one step together.
//!
//! Each node has a lane, and each literal a mask of the lanes in which it is true. So one vector instruction does for
//! all nodes what a plain solver does for one, and nothing is ever undone. A step takes the top nodes off the stack,
//! transposes them into masks, propagates, picks a literal in each lane, transposes back, and pushes the children.

mod founded;
mod mask;
mod pick;
mod slack;
pub mod stack;
mod sweep;

use std::ops::{Index, IndexMut};

use self::founded::Founded;
pub use self::mask::LANES;
use self::mask::{Mask, WORDS};
use self::pick::Picks;
use self::stack::{ALL_FALSE, FIRST_VAR, NodeStack, OUTCOME_BITS};
use super::formula::Formula;
use crate::engine::sat::{Lit, Var};
use crate::graph::Lists;

/// About so many operations on masks take the time of a tick.
const OPERATIONS_PER_TICK: usize = 8;
/// Sweeps go on until at most one lane in so many has changed.
const CHANGED_ONE_IN: u32 = 5;
const MOST_SWEEPS: usize = 6;

/// The outcome of a node that does not branch, in place of a literal. That of a dead node is 0.
const UNFINISHED: Lit = Lit(1);
const SOLVED: Lit = Lit(2);

/// A small formula whose variables start at [`FIRST_VAR`], with what the lanes need to know about it.
pub struct Kernel {
    pub formula: Formula,
    /// The literals of the exclusive groups, and the numbers of the groups that each is in.
    members: Vec<Lit>,
    groups: Lists<u32>,
    is_layered: bool,
    sweep_cost: usize,
    loop_cost: usize,
}

impl Kernel {
    pub fn new(formula: Formula) -> Self {
        let digits = formula.sums.iter().map(|sum| sum.terms.len() * slack::width(sum.capacity)).sum::<usize>();
        let loops = &formula.loops;
        let loop_cost = 2 * (loops.lits.len() + loops.supports.len()) + loops.needs.len() + 6 * loops.terms.len();
        let by_lit = Lists::group(2 * formula.var_count, |add| {
            for (lits, group) in formula.at_most_ones.iter().zip(0..) {
                lits.iter().for_each(|lit| add(lit.index(), group));
            }
        });
        let mut members: Vec<Lit> = (0..by_lit.len() as u32).map(Lit).collect();
        members.retain(|lit| !by_lit[lit.index()].is_empty());
        // Loops of one length in a row are the easiest to predict.
        members.sort_by_key(|lit| by_lit[lit.index()].len());
        let mut groups = Lists::default();
        members.iter().for_each(|lit| _ = groups.push(by_lit[lit.index()].iter().copied()));
        Self {
            members,
            groups,
            is_layered: sweep::is_layered(&formula),
            sweep_cost: 2 * (formula.size() + digits),
            loop_cost,
            formula,
        }
    }
}

/// For each literal, the lanes in which it is true.
struct Rows<'a, M>(&'a mut [M]);

impl<M: Mask> Rows<'_, M> {
    #[inline(always)]
    fn open(&self, lit: Lit) -> M {
        !(self[lit] | self[!lit])
    }

    #[inline(always)]
    fn holds<const SURELY: bool>(&self, lit: Lit) -> M {
        if SURELY { self[lit] } else { !self[!lit] }
    }
}

impl<M> Index<Lit> for Rows<'_, M> {
    type Output = M;

    #[inline(always)]
    fn index(&self, lit: Lit) -> &M {
        &self.0[lit.index()]
    }
}

impl<M> IndexMut<Lit> for Rows<'_, M> {
    #[inline(always)]
    fn index_mut(&mut self, lit: Lit) -> &mut M {
        &mut self.0[lit.index()]
    }
}

struct Status<M> {
    /// The lanes that have a conflict, or no node.
    dead: M,
    /// The lanes that may not be at their fixpoint.
    changed: M,
}

impl<M: Mask> Status<M> {
    #[inline(always)]
    fn force(&mut self, rows: &mut Rows<M>, lit: Lit, lanes: M) {
        self.changed |= lanes & !rows[lit];
        rows[lit] |= lanes;
    }
}

/// Nodes of which every extension is a model, one after the other.
#[derive(Default)]
pub struct Solved {
    pub words: Vec<u64>,
    /// How many models they stand for, if that is known and fits.
    pub models: Option<u64>,
}

/// The instructions with which masks are worked on.
#[derive(Clone, Copy, Debug)]
pub enum Instructions {
    Avx512,
    Avx2,
    Plain,
}

type Step = dyn FnMut(&Kernel, &mut NodeStack, usize, &mut Solved) -> u64 + Send;

/// Takes steps, with the same results whatever its instructions.
pub struct BitParallel {
    step: Box<Step>,
    widest: usize,
}

impl Default for BitParallel {
    fn default() -> Self {
        let all = [Instructions::Avx512, Instructions::Avx2, Instructions::Plain];
        all.into_iter().find_map(Self::with).expect("every processor has plain words")
    }
}

impl BitParallel {
    /// None if the processor lacks them.
    pub fn with(instructions: Instructions) -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        macro_rules! vector_step {
            ($mask:ty, $($feature:tt),*) => {{
                $(#[target_feature(enable = $feature)])*
                fn step(scratch: &mut Scratch<$mask>, kernel: &Kernel, stack: &mut NodeStack, count: usize, to: &mut Solved) -> u64 {
                    scratch.take_step(kernel, stack, count, to)
                }
                let mut scratch = ($(is_x86_feature_detected!($feature))&&*).then(Scratch::default)?;
                // SAFETY: the processor has the instructions, as was just seen.
                Box::new(move |kernel, stack, count, solved| unsafe { step(&mut scratch, kernel, stack, count, solved) })
            }};
        }
        let step: Box<Step> = match instructions {
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx512 => vector_step!(mask::x86::Avx512, "avx512f", "popcnt", "bmi2"),
            #[cfg(target_arch = "x86_64")]
            Instructions::Avx2 => vector_step!(mask::x86::Avx2, "avx2", "popcnt", "bmi2"),
            #[cfg(not(target_arch = "x86_64"))]
            Instructions::Avx512 | Instructions::Avx2 => return None,
            Instructions::Plain => {
                let mut scratch = Scratch::<mask::Plain>::default();
                Box::new(move |kernel, stack, count, solved| scratch.take_step(kernel, stack, count, solved))
            }
        };
        Some(Self { step, widest: 0 })
    }

    /// Takes a step with the top `count` nodes of the stack, replaces `solved`, and returns the ticks.
    pub fn step(&mut self, kernel: &Kernel, stack: &mut NodeStack, count: usize, solved: &mut Solved) -> u64 {
        self.widest = self.widest.max(stack.width());
        (self.step)(kernel, stack, count, solved)
    }

    /// Each literal has about three masks.
    pub fn memory(&self) -> usize {
        3 * 64 * self.widest * size_of::<mask::Plain>()
    }
}

/// Where steps are taken.
#[derive(Default)]
struct Scratch<M> {
    rows: Vec<M>,
    digits: Vec<M>,
    taken: Vec<M>,
    founded: Founded<M>,
    picks: Picks<M>,
    /// The lanes that are unfinished, solved and branching, in a stretch each.
    by_outcome: Vec<(u16, u16)>,
}

impl<M: Mask> Scratch<M> {
    /// All that it calls is inlined, so that each caller gets a copy with its own instructions.
    #[inline(always)]
    fn take_step(&mut self, kernel: &Kernel, stack: &mut NodeStack, count: usize, solved: &mut Solved) -> u64 {
        self.rows.resize(64 * stack.width(), M::NONE);
        self.digits.resize(i64::BITS as usize, M::NONE);
        self.taken.resize(kernel.formula.at_most_ones.len(), M::NONE);
        self.load(stack, count);
        let operations = self.infer(kernel, !M::first(count));
        self.unload(stack, count, solved);
        ((operations + 16 * self.rows.len() + count * (4 + 2 * stack.width())) / OPERATIONS_PER_TICK) as u64
    }

    #[inline(always)]
    fn load(&mut self, stack: &mut NodeStack, count: usize) {
        for (column, square) in stack.columns.iter_mut().zip(self.rows.as_chunks_mut().0) {
            let start = column.len() - count;
            column.resize(start + count.next_multiple_of(WORDS), 0);
            for (row, words) in square.iter_mut().zip(column[start..].as_chunks().0) {
                *row = M::from_words(*words);
            }
            column.truncate(start);
            mask::transpose(square);
        }
    }

    /// Propagates, and writes each lane's outcome into the first rows. Returns about how many operations it took.
    #[inline(always)]
    fn infer(&mut self, kernel: &Kernel, vacant: M) -> usize {
        let Self { rows, digits, taken, founded, picks, .. } = self;
        let (formula, rows) = (&kernel.formula, &mut Rows(rows));
        let (mut status, mut sweeps) = (Status { dead: vacant, changed: M::ALL }, 0);
        while sweeps < MOST_SWEEPS && CHANGED_ONE_IN * (status.changed & !status.dead).count() > (!vacant).count() {
            status = sweep::sweep(kernel, sweeps % 2 == 0, rows, digits, taken, status.dead);
            sweeps += 1;
        }
        let has_loops = !formula.loops.lits.is_empty();
        let passes = if has_loops { founded.propagate(&formula.loops, rows, digits, &mut status) } else { 0 };

        picks.clear(2 * formula.var_count);
        let mut waiting = !status.dead & !status.changed;
        if has_loops {
            waiting = founded.pick(&formula.loops, rows, picks, waiting);
        }
        waiting = picks.tightest(&formula.clauses, rows, waiting);
        let mut total = waiting;
        if waiting.any() {
            for var in FIRST_VAR..formula.var_count {
                total &= !rows.open(Var(var as u32).lit(true));
            }
            waiting &= !total;
        }
        if waiting.any() {
            waiting = picks.unsettled(formula, rows, digits, waiting);
        }
        picks.take(SOLVED, M::ALL, &mut (waiting | total));
        picks.take(UNFINISHED, status.changed, &mut !status.dead);
        picks.encode(&mut rows.0[..OUTCOME_BITS]);
        (sweeps + 1) * kernel.sweep_cost + passes * kernel.loop_cost
    }

    #[inline(always)]
    fn unload(&mut self, stack: &mut NodeStack, count: usize, solved: &mut Solved) {
        let squares = self.rows.as_chunks_mut::<64>().0;
        for square in squares.iter_mut() {
            mask::transpose(square);
        }
        self.by_outcome.resize(3 * LANES, (0, 0));
        let (unfinished, others) = self.by_outcome.split_at_mut(LANES);
        let (done, branching) = others.split_at_mut(LANES);
        let mut lens = [0; 3];
        for lane in 0..count {
            let outcome = word_of(&squares[0], lane as u16) as u16;
            // Outcomes are hard to predict, so each list gets the lane, and one keeps it.
            let entry = (lane as u16, outcome);
            (unfinished[lens[0] % LANES], done[lens[1] % LANES], branching[lens[2] % LANES]) = (entry, entry, entry);
            lens[0] += usize::from(outcome == UNFINISHED.0 as u16);
            lens[1] += usize::from(outcome == SOLVED.0 as u16);
            lens[2] += usize::from(outcome >= OUTCOME_BITS as u16);
        }
        let outcome_bits = M::repeat((1 << OUTCOME_BITS) - 1);
        for row in &mut squares[0] {
            *row = *row & !outcome_bits | M::repeat(ALL_FALSE) & outcome_bits;
        }
        let width = stack.width();
        solved.words.resize(width * lens[1], 0);
        for (index, (column, square)) in stack.columns.iter_mut().zip(&*squares).enumerate() {
            let start = column.len();
            column.resize(start + 2 * lens[2] + lens[0], 0);
            let (children, again) = column[start..].split_at_mut(2 * lens[2]);
            for (pair, &(lane, lit)) in children.as_chunks_mut().0.iter_mut().zip(&*branching) {
                let (word, is_here) = (word_of(square, lane), u64::from(usize::from(lit / 64) == index));
                *pair = [word | is_here << ((lit ^ 1) % 64), word | is_here << (lit % 64)];
            }
            for (word, &(lane, _)) in again.iter_mut().zip(&*unfinished) {
                *word = word_of(square, lane);
            }
            for (node, &(lane, _)) in solved.words.chunks_exact_mut(width).zip(&*done) {
                node[index] = word_of(square, lane);
            }
        }
        let mut models = 0;
        for node in solved.words.chunks_exact(width) {
            models += 1u128 << stack::open_count(node).min(u64::BITS);
        }
        solved.models = models.try_into().ok();
    }
}

#[inline(always)]
fn word_of<M: Mask>(square: &[M; 64], lane: u16) -> u64 {
    let lane = usize::from(lane) % LANES;
    square[lane / WORDS].words()[lane % WORDS]
}

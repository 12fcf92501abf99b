//! The bit-parallel search: 512 nodes of the tree take one step together.
//!
//! Each node has a lane, and each literal a mask of the lanes in which it is true. So one vector instruction does for
//! all nodes what a plain solver does for one, and nothing is ever undone. A step takes the top nodes off the pool,
//! transposes them into masks, propagates, picks a literal in each lane, transposes back, and pushes the children.

mod founded;
mod mask;
mod pick;
pub mod pool;
mod slack;
mod sweep;

use std::ops::{Index, IndexMut};

use self::founded::Founded;
pub use self::mask::LANES;
use self::mask::{Mask, WORDS};
use self::pick::Picks;
use self::pool::{ALL_FALSE, FATE_BITS, FIRST_VAR, Pool};
use super::form::Form;
use crate::engine::lit::{Lit, Var};

/// About so many operations on masks take the time of a tick.
const OPERATIONS_PER_TICK: usize = 8;
/// Sweeps go on until at most one lane in so many has changed.
const STRAGGLERS: u32 = 3;
const MOST_SWEEPS: usize = 6;

/// The fate of a node that does not branch, in place of a literal. That of a dead node is 0.
const UNFINISHED: Lit = Lit(1);
const SOLVED: Lit = Lit(2);

/// A small form whose variables start at [`FIRST_VAR`], with what the lanes need to know about it.
pub struct Kernel {
    pub form: Form,
    is_layered: bool,
    sweep_cost: usize,
    loop_cost: usize,
}

impl Kernel {
    pub fn new(form: Form) -> Self {
        let digits = form.sums.iter().map(|sum| sum.terms.len() * slack::width(sum.capacity)).sum::<usize>();
        let loops = &form.loops;
        let loop_cost = 2 * (loops.lits.len() + loops.supports.len()) + loops.needs.len() + 6 * loops.terms.len();
        Self { is_layered: sweep::is_layered(&form), sweep_cost: 2 * (form.size() + digits), loop_cost, form }
    }
}

/// For each literal, the lanes in which it is true.
struct Rows<'a>(&'a mut [Mask]);

impl Rows<'_> {
    #[inline(always)]
    fn open(&self, lit: Lit) -> Mask {
        !(self[lit] | self[!lit])
    }

    #[inline(always)]
    fn holds<const SURELY: bool>(&self, lit: Lit) -> Mask {
        if SURELY { self[lit] } else { !self[!lit] }
    }
}

impl Index<Lit> for Rows<'_> {
    type Output = Mask;

    #[inline(always)]
    fn index(&self, lit: Lit) -> &Mask {
        &self.0[lit.index()]
    }
}

impl IndexMut<Lit> for Rows<'_> {
    #[inline(always)]
    fn index_mut(&mut self, lit: Lit) -> &mut Mask {
        &mut self.0[lit.index()]
    }
}

struct Status {
    /// The lanes that have a conflict, or no node.
    dead: Mask,
    /// The lanes that may not be at their fixpoint.
    changed: Mask,
}

impl Status {
    #[inline(always)]
    fn force(&mut self, rows: &mut Rows, lit: Lit, lanes: Mask) {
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

/// The room in which steps are taken.
#[derive(Default)]
pub struct Lanes {
    rows: Vec<Mask>,
    digits: Vec<Mask>,
    founded: Founded,
    picks: Picks,
    /// The lanes that are unfinished, solved and branching, in a stretch each.
    by_fate: Vec<(u16, u16)>,
}

impl Lanes {
    /// Takes a step with the top `count` nodes of the pool, replaces `solved`, and returns the ticks.
    pub fn step(&mut self, kernel: &Kernel, pool: &mut Pool, count: usize, solved: &mut Solved) -> u64 {
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! try_with {
                ($($feature:tt),*) => {{
                    $(#[target_feature(enable = $feature)])*
                    fn step(lanes: &mut Lanes, kernel: &Kernel, pool: &mut Pool, count: usize, to: &mut Solved) -> u64 {
                        lanes.take_step(kernel, pool, count, to)
                    }
                    if $(is_x86_feature_detected!($feature))&&* {
                        // SAFETY: the processor has the instructions, as was just seen.
                        return unsafe { step(self, kernel, pool, count, solved) };
                    }
                }};
            }
            try_with!("avx512f", "popcnt", "bmi2");
            try_with!("avx2", "popcnt", "bmi2");
        }
        self.take_step(kernel, pool, count, solved)
    }

    /// All that it calls is inlined, so that each caller gets a copy with its own instructions.
    #[inline(always)]
    fn take_step(&mut self, kernel: &Kernel, pool: &mut Pool, count: usize, solved: &mut Solved) -> u64 {
        self.rows.resize(64 * pool.width(), Mask::NONE);
        self.digits.resize(i64::BITS as usize, Mask::NONE);
        self.load(pool, count);
        let operations = self.infer(kernel, !Mask::first(count));
        self.unload(pool, count, solved);
        ((operations + 16 * self.rows.len() + count * (4 + 2 * pool.width())) / OPERATIONS_PER_TICK) as u64
    }

    #[inline(always)]
    fn load(&mut self, pool: &mut Pool, count: usize) {
        for (column, square) in pool.columns.iter_mut().zip(self.rows.as_chunks_mut().0) {
            let start = column.len() - count;
            column.resize(start + count.next_multiple_of(WORDS), 0);
            for (row, words) in square.iter_mut().zip(column[start..].as_chunks().0) {
                *row = Mask(*words);
            }
            column.truncate(start);
            mask::transpose(square);
        }
    }

    /// Propagates, and writes each lane's fate into the first rows. Returns about how many operations it took.
    #[inline(always)]
    fn infer(&mut self, kernel: &Kernel, vacant: Mask) -> usize {
        let Self { rows, digits, founded, picks, .. } = self;
        let (form, rows) = (&kernel.form, &mut Rows(rows));
        let (mut status, mut sweeps) = (Status { dead: vacant, changed: Mask::ALL }, 0);
        while sweeps < MOST_SWEEPS && STRAGGLERS * (status.changed & !status.dead).count() > (!vacant).count() {
            status = sweep::sweep(form, kernel.is_layered, rows, digits, status.dead);
            sweeps += 1;
        }
        let has_loops = !form.loops.lits.is_empty();
        let passes = if has_loops { founded.propagate(&form.loops, rows, digits, &mut status) } else { 0 };

        picks.clear(2 * form.var_count);
        let mut waiting = picks.tightest(&form.demands, rows, !status.dead & !status.changed);
        let mut total = waiting;
        if waiting.any() {
            for var in FIRST_VAR..form.var_count {
                total &= !rows.open(Var(var as u32).lit(true));
            }
            waiting &= !total;
        }
        if has_loops && waiting.any() {
            waiting = founded.pick(&form.loops, rows, picks, waiting);
        }
        if waiting.any() {
            waiting = picks.unsettled(form, rows, digits, waiting);
        }
        picks.take(SOLVED, Mask::ALL, &mut (waiting | total));
        picks.take(UNFINISHED, status.changed, &mut !status.dead);
        picks.encode(&mut rows.0[..FATE_BITS]);
        (sweeps + 1) * kernel.sweep_cost + passes * kernel.loop_cost
    }

    #[inline(always)]
    fn unload(&mut self, pool: &mut Pool, count: usize, solved: &mut Solved) {
        let squares = self.rows.as_chunks_mut::<64>().0;
        for square in squares.iter_mut() {
            mask::transpose(square);
        }
        self.by_fate.resize(3 * LANES, (0, 0));
        let (unfinished, others) = self.by_fate.split_at_mut(LANES);
        let (done, branching) = others.split_at_mut(LANES);
        let mut lens = [0; 3];
        for lane in 0..count {
            let fate = word_of(&squares[0], lane as u16) as u16;
            // Fates are hard to predict, so each list gets the lane, and one keeps it.
            let entry = (lane as u16, fate);
            (unfinished[lens[0] % LANES], done[lens[1] % LANES], branching[lens[2] % LANES]) = (entry, entry, entry);
            lens[0] += usize::from(fate == UNFINISHED.0 as u16);
            lens[1] += usize::from(fate == SOLVED.0 as u16);
            lens[2] += usize::from(fate >= FATE_BITS as u16);
        }
        let fate_bits = Mask([(1 << FATE_BITS) - 1; WORDS]);
        for row in &mut squares[0] {
            *row = *row & !fate_bits | Mask([ALL_FALSE; WORDS]) & fate_bits;
        }
        let width = pool.width();
        solved.words.resize(width * lens[1], 0);
        for (index, (column, square)) in pool.columns.iter_mut().zip(&*squares).enumerate() {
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
        solved.models = Some(0);
        for node in solved.words.chunks_exact(width) {
            solved.models = solved.models.zip(pool::extensions(node)).and_then(|(sum, more)| sum.checked_add(more));
        }
    }

    pub fn memory(&self) -> usize {
        3 * size_of_val(&self.rows[..]) + size_of_val(&self.by_fate[..])
    }
}

#[inline(always)]
fn word_of(square: &[Mask; 64], lane: u16) -> u64 {
    let lane = usize::from(lane) % LANES;
    square[lane / WORDS].0[lane % WORDS]
}

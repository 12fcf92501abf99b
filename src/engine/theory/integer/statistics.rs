//! The figures `integers.*`.

use crate::statistics::Statistics;

macro_rules! counters {
    ($($counter:ident $key:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Counter { $($counter,)* }

        const KEYS: &[&str] = &[$(concat!("integers.", $key),)*];
    };
}

counters! {
    Bounds "bounds",
    Conflicts "conflicts",
    Literals "literals",
    Splits "splits",
    Linear "linear",
    Cycles "cycles",
    WalkSolutions "walk_solutions",
    Product "product",
    HallIntervals "hall_intervals",
    DifferenceCycles "difference_cycles",
    ImpliedDifferences "implied_differences",
    Sweeps "sweeps",
    Phases "phases",
    DetectablePrecedences "detectable_precedences",
    EdgesFound "edges_found",
    Overloads "overloads",
    TimeTabling "time_tabling",
    Energy "energy",
}

#[derive(Clone)]
pub struct Counters([u64; KEYS.len()]);

impl Counters {
    pub const ZERO: Self = Self([0; KEYS.len()]);

    #[inline(always)]
    pub fn add(&mut self, counter: Counter, count: u64) {
        self.0[counter as usize] += count;
    }

    pub fn report(&self, into: &mut Statistics) {
        KEYS.iter().zip(self.0).for_each(|(&key, count)| into.add(key, count as f64));
    }
}

//! How often the periodic jobs of the search run.

/// Intervals, in conflicts.
#[derive(Clone, Copy)]
pub struct Pace {
    /// The n-th reduction comes after this, times 1 + 0.3 √n.
    pub reduce: u64,
    /// While models are enumerated, clauses soon lie in subtrees that are done with.
    pub reduce_enumerating: u64,
    /// The n-th rephasing comes after n times this.
    pub rephase: u64,
    pub first_turn: u64,
    pub fewest_before_restart: u64,
    pub luby_unit: u64,
}

impl Pace {
    pub const USUAL: Self = Self {
        reduce: 1000,
        reduce_enumerating: 300,
        rephase: 1000,
        first_turn: 1000,
        fewest_before_restart: 10,
        luby_unit: 512,
    };

    /// For many short searches, which have no use for changes of mode or phase.
    pub const BRIEF: Self = Self { rephase: 1 << 60, first_turn: 1 << 60, ..Self::USUAL };
}

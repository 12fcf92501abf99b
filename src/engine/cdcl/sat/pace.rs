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
    pub fn usual() -> Self {
        Self {
            reduce: crate::tune!("redbase", 1000) as u64,
            reduce_enumerating: crate::tune!("enumred", 300) as u64,
            rephase: crate::tune!("rephase", 1000) as u64,
            first_turn: 1000,
            fewest_before_restart: crate::tune!("rint", 10) as u64,
            luby_unit: crate::tune!("luby", 512) as u64,
        }
    }
}

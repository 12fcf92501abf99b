//! The engines of the three papers: an ant colony, Metropolized forward chaining, and Horn back-door search.

pub(super) mod aco;
pub(super) mod backdoor;
pub(super) mod mfc;

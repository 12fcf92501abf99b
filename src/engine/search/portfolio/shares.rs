//! How the budget is shared among the members.

use super::member::{Kind, Member};

/// Without progress for so many ticks, a method that optimises has half its share.
const STALL_TICKS: f64 = 30e6;
/// The bounds on the share of the neighbourhood search.
const LEAST_OPTIMISING: f64 = 0.25;
const MOST_OPTIMISING: f64 = 3.0;
const HELPER_CDCL: f64 = 0.5;
const LEAST_WALK: f64 = 0.125;
const MOST_WALK: f64 = 3.0;
/// Learnt clauses of this mean glue are far from any refutation. Local search then gets as much as cdcl.
const HIGH_GLUE: f64 = 25.0;

/// The share of `member`, if the first cdcl has 1 and learns clauses of mean `glue`.
pub fn share(member: &Member, primary: &Member, glue: f64) -> f64 {
    let stall = |member: &Member| (member.ticks - member.improved_at) as f64 + STALL_TICKS;
    match member.kind {
        Kind::Walk => (glue / HIGH_GLUE).powi(4).clamp(LEAST_WALK, MOST_WALK),
        Kind::Lns => (stall(primary) / stall(member)).clamp(LEAST_OPTIMISING, MOST_OPTIMISING),
        Kind::Cdcl | Kind::Enumerator => HELPER_CDCL,
    }
}

//! From a recognised shop to its disjunctive graph.

use super::graph::{DisjunctiveGraph, NO_PATH, Shop};
use crate::engine::sat::Solver;
use crate::engine::theory::integer::{self, Schedule, View};

/// Sums of a few paths, and their weighted means, stay within 64 bits.
const MOST_TIME: i128 = 1 << 56;

/// The node of a variable is its place among the problem's values.
pub fn node(view: View) -> usize {
    view.var() - 1
}

/// The graph whose longest path is the least value of `objective`. Without one, it is how far the latest start of some
/// task is exceeded. There is none if the orders do not determine that.
pub fn graph(schedule: &Schedule, objective: Option<View>, nodes: usize, solver: &Solver) -> Option<DisjunctiveGraph> {
    let views = (1..=nodes as u32).map(|var| View(2 * var));
    let arcs = || schedule.precedences.iter().chain(&schedule.orders);
    let ends = views.clone().flat_map(|view| [view, -view]).map(|view| integer::root_lower(solver, view));
    let span = arcs().map(|arc| i128::from(arc.offset).abs()).sum::<i128>() + i128::from(ends.map(i64::abs).max()?);
    let is_bounded = |objective: View| schedule.precedences.iter().any(|arc| arc.to == objective);
    if !schedule.is_shop
        || span > MOST_TIME
        || arcs().any(|arc| node(arc.from.max(arc.to)) >= nodes)
        || !objective.is_none_or(is_bounded)
    {
        return None;
    }
    let delivery = |view: View| match objective {
        Some(objective) if view == objective => 0,
        Some(_) => NO_PATH,
        None => integer::root_lower(solver, -view),
    };
    let releases = views.clone().map(|view| integer::root_lower(solver, view)).collect();
    let mut shop = Shop { releases, deliveries: views.map(delivery).collect(), ..Shop::default() };
    for tasks in schedule.machines.iter() {
        shop.machines.push(tasks.iter().map(|&(start, length)| (node(start) as u32, length)));
    }
    let sink = objective.filter(|&objective| arcs().all(|arc| arc.from != objective));
    for arc in &schedule.precedences {
        if Some(arc.to) == sink {
            shop.deliveries[node(arc.from)] = shop.deliveries[node(arc.from)].max(arc.offset);
        } else {
            shop.precedences.push((node(arc.from) as u32, node(arc.to) as u32, arc.offset));
        }
    }
    DisjunctiveGraph::new(shop)
}

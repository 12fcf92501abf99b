//! The value that the condition of a difference is tried with: the one that fits the best solution, or before there is
//! one, the order that delays least.

use super::super::{Context, Counter, View};
use super::graph::Graph;
use crate::engine::sat::Lit;
use crate::options::Technique;

/// By how much these values miss the arcs of `lit`, if it has any.
fn violation(graph: &Graph, lit: Lit, value: impl Fn(View) -> Option<i64>) -> Option<i64> {
    let arcs =
        graph.of_lit(lit).iter().filter(|arc| !arc.0.is_negated()).map(|&(from, index)| (from, graph.arc(index)));
    arcs.filter_map(|(from, arc)| Some((value(from)? + arc.offset).saturating_sub(value(arc.to)?).max(0))).max()
}

pub fn choose(graph: &Graph, fallback: Lit, ctx: &mut Context) -> Lit {
    let has_best = ctx.best(View::ZERO).is_some();
    if !ctx.uses(Technique::OrderPhases) {
        return fallback;
    }
    let value = |view: View| match view {
        _ if has_best => ctx.best(view),
        _ if view.is_negated() => Some(ctx.upper(view)),
        _ => Some(ctx.lower(view)),
    };
    let is_worse = match [fallback, !fallback].map(|lit| violation(graph, lit, value)) {
        [Some(own), Some(opposite)] => own > opposite,
        // Where only one value says anything, following the best solution would keep the search from leaving it.
        [None, Some(opposite)] => !has_best && opposite == 0,
        [_, None] => false,
    };
    if !is_worse {
        return fallback;
    }
    ctx.count(Counter::Phases);
    !fallback
}

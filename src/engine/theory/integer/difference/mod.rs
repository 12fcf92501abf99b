//! Difference logic. Each constraint is an arc between lower bounds, and its mirror image one between upper bounds.
//!
//! The bounds follow the arcs whose literals hold, and refute the others. They are also the potential that shows that no
//! cycle has a positive length: while one has, they keep rising, and the arcs that last raised them come to form it.

mod cycles;
mod graph;
mod implied;
mod pairs;
mod phases;
mod sweep;

use std::collections::VecDeque;
use std::sync::Arc;

use self::graph::Graph;
pub(super) use self::pairs::Pairs;
use super::{Builder, Cause, Constraint, Context, Priority, Propagation, View};
use crate::engine::sat::Lit;
use crate::runtime::bytes_of;

/// An upper bound from here on only stands for a missing one. Passing it on would refute nothing.
const LOOSE: i64 = 1 << 29;
/// A longer queue is put in order first. So is any after so many scans that were not the first of their views.
const LONGEST_UNORDERED: usize = 64;

/// What a view has met with. The times are numbers of runs.
#[derive(Clone, Copy, Default)]
struct Node {
    /// The arc that raised it last, and where that starts.
    arc: u32,
    parent: View,
    raised: u32,
    scanned: u32,
    is_queued: bool,
}

#[derive(Clone)]
struct Differences {
    graph: Arc<Graph>,
    relaxation: Relaxation,
}

/// The algorithm of Bellman and Ford, on the bounds.
#[derive(Clone, Default)]
struct Relaxation {
    nodes: Vec<Node>,
    /// The views whose bounds have yet to be passed on, and the literals that have turned true.
    queue: VecDeque<View>,
    activated: Vec<Lit>,
    /// A run goes from one fixpoint to the next.
    run: u32,
    rescans: usize,
    sweep: sweep::Sweep,
}

/// Takes over the builder's differences. Where there are resources, the bounds have literals and imply enough.
pub(super) fn add(builder: &mut Builder, has_resources: bool) {
    let differences = std::mem::take(&mut builder.differences);
    if differences.is_empty() {
        return;
    }
    let graph = Arc::new(Graph::new(differences));
    let mut relaxation = Relaxation { nodes: vec![Node::default(); graph.arcs.len()], run: 1, ..Relaxation::default() };
    graph.views().for_each(|view| relaxation.enqueue(view));
    let id = builder.add(Priority::Difference, Box::new(Differences { graph: graph.clone(), relaxation }));
    builder.wants_undo(id);
    graph.views().for_each(|view| builder.watch(view, id, Some(view.0 << 1)));
    graph.lits().for_each(|lit| builder.watch_lit(lit, id, Some(lit.0 << 1 | 1)));
    if graph.lits().next().is_some() {
        builder.wants_decisions(id);
        if !has_resources {
            implied::add(&graph, builder);
        }
    }
}

impl Relaxation {
    #[inline]
    fn enqueue(&mut self, view: View) {
        if !std::mem::replace(&mut self.nodes[view.index()].is_queued, true) {
            self.queue.push_back(view);
        }
    }

    #[inline]
    fn raise(&mut self, graph: &Graph, from: View, index: u32, value: i64, ctx: &mut Context) -> Propagation {
        let arc = graph.arc(index);
        let node = &mut self.nodes[arc.to.index()];
        (node.arc, node.parent, node.raised) = (index, from, self.run);
        if node.scanned == self.run {
            self.refute_cycle_through(graph, arc.to, ctx)?;
        }
        self.enqueue(arc.to);
        ctx.set_lower(arc.to, value, Cause::Edge { from, lit: arc.lit, offset: arc.offset })
    }

    /// Passes on the bound of `from`.
    fn scan(&mut self, graph: &Graph, from: View, ctx: &mut Context) -> Propagation {
        let node = &mut self.nodes[from.index()];
        self.rescans += usize::from(std::mem::replace(&mut node.scanned, self.run) == self.run);
        node.is_queued = false;
        let lower = ctx.lower(from);
        if graph.is_loose(from, lower) {
            return Ok(());
        }
        let arcs = graph.from(from);
        ctx.tick(2 + arcs.len() / 4);
        for (index, arc) in (graph.first(from)..).zip(arcs) {
            let value = lower + arc.offset;
            if value <= ctx.lower(arc.to) {
                continue;
            }
            match ctx.assignment().value(arc.lit) {
                1 => self.raise(graph, from, index, value, ctx)?,
                0 if value > ctx.upper(arc.to) => {
                    ctx.imply(!arc.lit, Cause::Sum { one: from, other: -arc.to, least: 1 - arc.offset })?
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn activate(&mut self, graph: &Graph, lit: Lit, ctx: &mut Context) -> Propagation {
        for &(from, index) in graph.of_lit(lit) {
            let (arc, lower) = (graph.arc(index), ctx.lower(from));
            ctx.tick(1);
            if lower + arc.offset > ctx.lower(arc.to) && !graph.is_loose(from, lower) {
                self.nodes[from.index()].scanned = self.run;
                self.raise(graph, from, index, lower + arc.offset, ctx)?;
            }
        }
        Ok(())
    }

    fn end_run(&mut self) {
        (self.run, self.rescans) = (self.run.wrapping_add(1), 0);
        self.sweep.end_run();
    }

    fn run(&mut self, graph: &Graph, ctx: &mut Context) -> Propagation {
        while let Some(lit) = self.activated.pop() {
            self.activate(graph, lit, ctx)?;
        }
        while let Some(&view) = self.queue.front() {
            if self.queue.len().max(self.rescans) <= LONGEST_UNORDERED {
                self.queue.pop_front();
                self.scan(graph, view, ctx)?;
                continue;
            }
            self.sweep(graph, ctx)?;
            if ctx.is_due() {
                ctx.run_again();
                return Ok(());
            }
        }
        self.end_run();
        Ok(())
    }
}

impl Constraint for Differences {
    fn propagate(&mut self, ctx: &mut Context) -> Propagation {
        self.relaxation.run(&self.graph, ctx)
    }

    fn is_idempotent(&self) -> bool {
        true
    }

    fn wake(&mut self, tag: u32) {
        if tag & 1 == 1 {
            self.relaxation.activated.push(Lit(tag >> 1))
        } else {
            self.relaxation.enqueue(View(tag >> 1))
        }
    }

    fn undo(&mut self, _: usize) {
        let Relaxation { queue, sweep, nodes, activated, .. } = &mut self.relaxation;
        queue.drain(..).chain(sweep.order.drain(..)).for_each(|view| nodes[view.index()].is_queued = false);
        activated.clear();
        self.relaxation.end_run();
    }

    fn decide(&mut self, ctx: &mut Context, fallback: Lit) -> Lit {
        phases::choose(&self.graph, fallback, ctx)
    }

    fn fork(&self) -> Box<dyn Constraint> {
        Box::new(self.clone())
    }

    fn memory(&self) -> usize {
        self.graph.memory() + bytes_of(&self.relaxation.nodes) + self.relaxation.sweep.memory()
    }
}

//! Implied constraints that no bound shows: an open arc that would close a cycle of positive length is false (Cotton and
//! Maler, 2006). It looks only near each new arc.

use std::sync::Arc;

use super::super::backoff::Backoff;
use super::super::constraint::Conflict;
use super::super::{Builder, Constraint, Context, Counter, Priority, Propagation, View};
use super::graph::Graph;
use crate::engine::sat::Lit;
use crate::options::Technique;
use crate::runtime::bytes_of;

/// How many paths it follows from each end of an arc.
const MOST_PATHS: usize = 24;

/// A path of true arcs: a shorter one, and one more arc.
#[derive(Clone, Copy)]
struct Path {
    end: View,
    length: i64,
    before: usize,
    lit: Lit,
}

/// Long paths from one view, by breadth-first search.
#[derive(Clone, Default)]
struct Tree {
    paths: Vec<Path>,
    /// For each view, the longest path to it, if that still ends there.
    places: Vec<u8>,
}

impl Tree {
    #[inline]
    fn place(&self, view: View) -> Option<usize> {
        Some(self.places[view.index()] as usize)
            .filter(|&place| self.paths.get(place).is_some_and(|path| path.end == view))
    }

    fn push(&mut self, path: Path) {
        self.places[path.end.index()] = self.paths.len() as u8;
        self.paths.push(path);
    }

    fn grow(&mut self, root: View, graph: &Graph, ctx: &mut Context) {
        self.places.resize(graph.arcs.len(), 0);
        self.paths.clear();
        self.push(Path { end: root, length: 0, before: 0, lit: Lit::TRUE });
        for before in 0..MOST_PATHS {
            let Some(&Path { end, length, .. }) = self.paths.get(before) else { return };
            // What passes through the origin is known from the bounds.
            let arcs = if end.positive() == View::ZERO { &[] } else { graph.from(end) };
            ctx.tick(1 + arcs.len() / 4);
            for arc in arcs.iter().filter(|arc| ctx.is_true(arc.lit)) {
                let length = length.saturating_add(arc.offset);
                if self.paths.len() == MOST_PATHS {
                    return;
                } else if self.place(arc.to).is_none_or(|place| self.paths[place].length < length) {
                    self.push(Path { end: arc.to, length, before, lit: arc.lit });
                }
            }
        }
    }

    fn lits(&self, place: usize) -> impl Iterator<Item = Lit> {
        let places = std::iter::successors(Some(place), |&place| Some(self.paths[place].before));
        places.take_while(|&place| place > 0).map(|place| self.paths[place].lit)
    }
}

#[derive(Clone)]
struct Implied {
    graph: Arc<Graph>,
    activated: Vec<Lit>,
    ahead: Tree,
    /// Along the mirrored arcs.
    behind: Tree,
    reason: Vec<Lit>,
    backoff: Backoff,
}

pub fn add(graph: &Arc<Graph>, builder: &mut Builder) {
    let (activated, ahead, behind, reason, backoff) = Default::default();
    let id = builder
        .add(Priority::Slow, Box::new(Implied { graph: graph.clone(), activated, ahead, behind, reason, backoff }));
    builder.wants_undo(id);
    graph.lits().for_each(|lit| builder.watch_lit(lit, id, Some(lit.0)));
}

impl Implied {
    /// Returns whether it has refuted an arc.
    fn close_cycles(&mut self, from: View, index: u32, ctx: &mut Context) -> Result<bool, Conflict> {
        let (graph, mut has_pruned) = (&*self.graph, false);
        let new = graph.arc(index);
        self.ahead.grow(new.to, graph, ctx);
        self.behind.grow(-from, graph, ctx);
        for (ahead, path) in self.ahead.paths.iter().enumerate() {
            ctx.tick(1 + graph.from(path.end).len() / 4);
            for arc in graph.from(path.end) {
                let Some(behind) = self.behind.place(-arc.to) else { continue };
                let lengths = [new.offset, path.length, arc.offset, self.behind.paths[behind].length];
                if ctx.assignment().is_open(arc.lit) && lengths.into_iter().map(i128::from).sum::<i128>() > 0 {
                    self.reason.clear();
                    self.reason.extend(self.ahead.lits(ahead).chain(self.behind.lits(behind)).chain([new.lit]));
                    ctx.count(Counter::ImpliedDifferences);
                    let cause = ctx.store(&self.reason, &[]);
                    ctx.imply(!arc.lit, cause)?;
                    has_pruned = true;
                }
            }
        }
        Ok(has_pruned)
    }
}

impl Constraint for Implied {
    fn propagate(&mut self, ctx: &mut Context) -> Propagation {
        while let Some(lit) = self.activated.pop() {
            for place in 0..self.graph.of_lit(lit).len() {
                let (from, index) = self.graph.of_lit(lit)[place];
                if !from.is_negated() && ctx.uses(Technique::ImpliedDifferences) && self.backoff.is_due() {
                    let has_pruned = self.close_cycles(from, index, ctx)?;
                    self.backoff.record(has_pruned);
                }
            }
        }
        Ok(())
    }

    fn wake(&mut self, tag: u32) {
        self.activated.push(Lit(tag));
    }

    fn undo(&mut self, _: usize) {
        self.activated.clear();
    }

    fn fork(&self) -> Box<dyn Constraint> {
        Box::new(self.clone())
    }

    fn memory(&self) -> usize {
        2 * bytes_of(&self.ahead.places) + bytes_of(&self.activated)
    }
}

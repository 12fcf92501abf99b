//! Cycles among the arcs that last raised each bound. The literals of such a cycle are the whole conflict.

use super::super::{Context, Counter, Propagation, View};
use super::Relaxation;
use super::graph::Graph;

/// A longer cycle waits for [`Relaxation::refute_any_cycle`].
const LONGEST_WALK: usize = 64;

impl Relaxation {
    fn parent(&self, view: View) -> Option<View> {
        let node = &self.nodes[view.index()];
        (node.raised == self.run).then_some(node.parent)
    }

    fn ancestors(&self, view: View) -> impl Iterator<Item = View> {
        std::iter::successors(self.parent(view), |&view| self.parent(view))
    }

    pub(super) fn refute_cycle_through(&self, graph: &Graph, view: View, ctx: &mut Context) -> Propagation {
        if self.ancestors(view).take(LONGEST_WALK).any(|other| other == view) {
            self.refute(graph, view, ctx)
        } else {
            Ok(())
        }
    }

    /// Looks above all queued views, in linear time.
    pub(super) fn refute_any_cycle(&mut self, graph: &Graph, ctx: &mut Context) -> Propagation {
        let earlier = self.sweep.mark;
        for index in 0..self.queue.len() {
            let (mark, mut next) = (self.sweep.new_mark(), Some(self.queue[index]));
            while let Some(view) = next.filter(|view| self.sweep.marks[view.index()] <= earlier) {
                ctx.tick(1);
                self.sweep.marks[view.index()] = mark;
                next = self.parent(view);
            }
            if let Some(view) = next.filter(|view| self.sweep.marks[view.index()] == mark) {
                self.refute(graph, view, ctx)?;
            }
        }
        Ok(())
    }

    #[cold]
    fn refute(&self, graph: &Graph, on_cycle: View, ctx: &mut Context) -> Propagation {
        let cycle = self.ancestors(on_cycle).take_while(|&view| view != on_cycle).chain([on_cycle]);
        let arcs: Vec<_> = cycle.map(|view| graph.arc(self.nodes[view.index()].arc)).collect();
        let lits: Vec<_> = arcs.iter().map(|arc| arc.lit).collect();
        // Another constraint may have raised a bound in between, or the runs' numbers have wrapped around.
        if arcs.iter().map(|arc| i128::from(arc.offset)).sum::<i128>() <= 0 || !lits.iter().all(|&lit| ctx.is_true(lit))
        {
            return Ok(());
        }
        ctx.count(Counter::DifferenceCycles);
        let cause = ctx.store(&lits, &[]);
        ctx.fail(cause)
    }
}

//! Many changes at once. In the order of their arrival they could take quadratic time, so each pass first sorts the views
//! that will change topologically (Goldberg and Radzik, 1993).

use super::super::{Context, Counter, Propagation, View};
use super::Relaxation;
use super::graph::Graph;
use crate::runtime::bytes_of;

#[derive(Clone, Default)]
pub struct Sweep {
    /// What is left of the pass, last first.
    pub order: Vec<View>,
    /// For each view, the last traversal that has reached it.
    pub marks: Vec<u64>,
    pub mark: u64,
    /// A view, the bound that it will at least get, and how many of its arcs were followed.
    path: Vec<(View, i64, usize)>,
    /// The scans of this run, and their number at which it next looks for a cycle.
    scans: usize,
    check_due: usize,
}

impl Sweep {
    pub fn new_mark(&mut self) -> u64 {
        self.mark += 1;
        self.mark
    }

    pub fn end_run(&mut self) {
        (self.scans, self.check_due) = (0, 0);
    }

    /// Appends the views that `root` will raise and that this traversal has not reached, in postorder.
    fn visit(&mut self, graph: &Graph, root: View, ctx: &mut Context) {
        let mut entering = Some((root, ctx.lower(root))).filter(|_| self.marks[root.index()] != self.mark);
        loop {
            if let Some((view, lower)) = entering {
                self.marks[view.index()] = self.mark;
                let count = graph.from(view).len();
                ctx.tick(2 + count / 4);
                self.path.push((view, lower, if graph.is_loose(view, lower) { count } else { 0 }));
            }
            let Some((view, lower, followed)) = self.path.last_mut() else { return };
            let mut arcs = graph.from(*view)[*followed..].iter().inspect(|_| *followed += 1);
            let next = arcs.find(|arc| {
                *lower + arc.offset >= ctx.lower(arc.to)
                    && self.marks[arc.to.index()] != self.mark
                    && ctx.is_true(arc.lit)
            });
            entering = next.map(|arc| (arc.to, ctx.upper(arc.to).min(*lower + arc.offset)));
            if entering.is_none() {
                self.order.extend(self.path.pop().map(|left| left.0));
            }
        }
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.order) + bytes_of(&self.marks) + bytes_of(&self.path)
    }
}

impl Relaxation {
    /// One pass over the queue.
    pub(super) fn sweep(&mut self, graph: &Graph, ctx: &mut Context) -> Propagation {
        ctx.count(Counter::Sweeps);
        self.sweep.marks.resize(self.nodes.len(), 0);
        self.sweep.new_mark();
        self.queue.drain(..).for_each(|view| self.sweep.visit(graph, view, ctx));
        while let Some(view) = self.sweep.order.pop() {
            if self.nodes[view.index()].is_queued {
                self.sweep.scans += 1;
                self.scan(graph, view, ctx)?;
            }
        }
        // A view that was queued and scanned within the pass is done, and one that was queued again is there twice.
        self.queue.retain(|view| std::mem::take(&mut self.nodes[view.index()].is_queued));
        self.queue.iter().for_each(|view| self.nodes[view.index()].is_queued = true);
        if self.sweep.scans >= self.sweep.check_due {
            self.sweep.check_due = self.sweep.scans + self.sweep.scans / 4;
            self.refute_any_cycle(graph, ctx)?;
        }
        Ok(())
    }
}

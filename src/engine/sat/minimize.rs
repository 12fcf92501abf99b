//! Makes a learnt clause shorter: by dropping literals that the others imply (Sörensson and Biere, 2009), and by
//! replacing all literals of a level with one (Fleury and Biere, 2021).

use super::analyze::{Analysis, IMPLIED, INDEPENDENT, Implications, PENDING, SEEN};
use super::{Lit, Var};

/// Keeps the recursion within a few KiB of the host's stack.
const MOST_DEPTH: u32 = 100;

impl Analysis {
    pub(super) fn minimize(&mut self, graph: Implications) {
        let mut kept = 1;
        for index in 1..self.learnt.len() {
            let lit = self.learnt[index];
            let alone = self.shares[graph.trail.of(lit.var()).level as usize].count == 1;
            if alone || !self.has_implied_causes(lit.var(), graph, 0) {
                self.learnt[kept] = lit;
                kept += 1;
            }
        }
        self.learnt.truncate(kept);
    }

    fn has_implied_causes(&mut self, var: Var, graph: Implications, depth: u32) -> bool {
        let assigned = graph.trail.of(var);
        // Without an earlier literal of its level in the clause, the way back ends at a decision.
        if depth > MOST_DEPTH || assigned.position <= self.shares[assigned.level as usize].earliest {
            return false;
        }
        self.ticks += 1;
        graph
            .causes(var)
            .is_some_and(|causes| causes.iter().all(|cause| self.is_implied(cause.var(), graph, depth + 1)))
    }

    #[inline(always)]
    fn is_implied(&mut self, var: Var, graph: Implications, depth: u32) -> bool {
        let flags = self.flags[var.index()];
        if flags & (SEEN | IMPLIED | INDEPENDENT) != 0 {
            return flags & (SEEN | IMPLIED) != 0;
        }
        if graph.trail.of(var).level == 0 {
            return true;
        }
        let implied = self.has_implied_causes(var, graph, depth);
        self.flags[var.index()] |= if implied { IMPLIED } else { INDEPENDENT };
        self.flagged.push(var);
        implied
    }

    /// Takes the literals sorted, latest first.
    pub(super) fn shrink(&mut self, graph: Implications) {
        let level_of = |lit: &Lit| graph.trail.of(lit.var()).level;
        let (mut start, mut kept) = (1, 1);
        while start < self.learnt.len() {
            let level = level_of(&self.learnt[start]);
            let end = start + self.learnt[start..].iter().take_while(|lit| level_of(lit) == level).count();
            if end - start > 1
                && let Some(dominator) = self.dominator(start, end, level, graph)
            {
                self.learnt[kept] = !dominator;
                kept += 1;
            } else {
                self.learnt.copy_within(start..end, kept);
                kept += end - start;
            }
            start = end;
        }
        self.learnt.truncate(kept);
    }

    /// One literal that, with the clause's lower levels, implies all of the clause's literals of `level`.
    fn dominator(&mut self, start: usize, end: usize, level: u32, graph: Implications) -> Option<Lit> {
        self.pending.clear();
        for index in start..end {
            self.await_resolution(self.learnt[index].var(), graph);
        }
        loop {
            let latest = graph.trail.lits()[self.pending.pop()? as usize];
            if self.pending.is_empty() {
                return Some(latest);
            }
            self.ticks += 1;
            for cause in graph.causes(latest.var())? {
                if graph.trail.of(cause.var()).level == level {
                    self.await_resolution(cause.var(), graph);
                } else if !self.is_implied(cause.var(), graph, 1) {
                    return None;
                }
            }
        }
    }

    fn await_resolution(&mut self, var: Var, graph: Implications) {
        if self.flags[var.index()] & PENDING == 0 {
            self.flags[var.index()] |= PENDING;
            self.flagged.push(var);
            self.pending.push(graph.trail.of(var).position);
        }
    }
}

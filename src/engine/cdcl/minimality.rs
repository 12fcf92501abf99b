//! The minimality check for components with head cycles, where unfounded sets are hard to find.
//!
//! For a total assignment, a second search looks for a proper subset of a component's true atoms that still
//! satisfies the reduct. What such a subset leaves out is unfounded, and gives a clause that refutes the assignment.

use super::linear::AtMost;
use super::lit::{Lit, Var};
use super::loops::{Loops, NONE, Node};
use super::sat::{Outcome, Solver, Trail};

pub enum Verdict {
    Paused,
    Minimal,
    /// A clause that follows from the program and is false now.
    Refuted(Vec<Lit>),
}

#[derive(Default)]
pub struct Minimality {
    /// The components before this one have passed for the present assignment.
    component: usize,
    search: Option<Box<Solver>>,
    /// For each node of that component, the literal that says "the subset has it".
    kept: Vec<Lit>,
    pub checks: u64,
}

impl Minimality {
    /// Goes on checking the total assignment `model`, adding its work to `ticks` until that reaches `until`.
    pub fn check(&mut self, loops: &Loops, model: &Trail, ticks: &mut u64, until: u64) -> Verdict {
        while self.component < loops.head_cycles.len() {
            let nodes = &loops.head_cycles[self.component];
            let mut search = self.search.take().unwrap_or_else(|| self.subset_search(nodes, loops, model, ticks));
            let before = search.counts.ticks;
            let outcome = search.search(before + until.saturating_sub(*ticks).max(1));
            *ticks += search.counts.ticks - before;
            match outcome {
                Outcome::Exhausted => self.component += 1,
                Outcome::Total => {
                    let is_left_out = |node: Node| {
                        self.kept[node.index()] != Lit::FALSE && search.trail().is_false(self.kept[node.index()])
                    };
                    let unfounded: Vec<Node> = nodes.iter().copied().filter(|&node| is_left_out(node)).collect();
                    let lits = unfounded.iter().map(|node| !loops.lits[node.index()]);
                    let mut clause = Vec::from_iter(lits.min_by_key(|lit| model.of(lit.var()).position));
                    loops.explain(&unfounded, is_left_out, model, &mut clause);
                    self.component = 0;
                    return Verdict::Refuted(clause);
                }
                _ => self.search = Some(search),
            }
            if *ticks >= until {
                return Verdict::Paused;
            }
        }
        self.component = 0;
        Verdict::Minimal
    }

    /// Forgets a check in progress, because its assignment is gone.
    pub fn abandon(&mut self) {
        (self.component, self.search) = (0, None);
    }

    fn subset_search(&mut self, nodes: &[Node], loops: &Loops, model: &Trail, ticks: &mut u64) -> Box<Solver> {
        self.checks += 1;
        self.kept.resize(loops.lits.len(), Lit::FALSE);
        let mut vars = 0;
        for node in nodes {
            let holds = model.is_true(loops.lits[node.index()]);
            vars += u32::from(holds);
            self.kept[node.index()] = if holds { Var(vars).lit(true) } else { Lit::FALSE };
        }
        let kept = |node: &Node| self.kept[node.index()];
        let mut search = Box::new(Solver::new(vars as usize + 1));
        let mut clause = Vec::new();
        for node in nodes.iter().filter(|node| kept(node) != Lit::FALSE) {
            *ticks += 16 + 4 * loops.support_ids(*node).len() as u64;
            // Leaving out few atoms gives a short clause.
            search.prefer(kept(node));
            if let Some(body) = loops.weight_body(*node) {
                let terms =
                    loops.terms[body.terms.clone()].iter().filter(|term| term.weight > 0 && model.is_true(term.lit));
                let terms = terms.map(|term| (term.node.as_ref().map_or(Lit::TRUE, kept), term.weight));
                search.add_at_most(AtMost::given(!kept(node), terms, i128::from(body.bound) - 1));
            }
            for support in loops.supports[loops.support_ids(*node)].iter().filter(|support| model.is_true(support.lit))
            {
                let heads = match support.disjunction {
                    NONE => std::slice::from_ref(node),
                    number => &loops.disjunctions[number as usize],
                };
                // Each true head atom lists the rule; the first speaks for all.
                if heads.iter().find(|head| kept(head) != Lit::FALSE) == Some(node) {
                    clause.clear();
                    clause.extend(heads.iter().map(kept).chain(loops.needs(support).iter().map(|need| !kept(need))));
                    search.add_clause(&clause);
                }
            }
        }
        search.add_clause(&(1..=vars).map(|var| Var(var).lit(false)).collect::<Vec<_>>());
        search
    }

    pub fn memory(&self) -> usize {
        self.search.as_ref().map_or(0, |search| search.memory())
    }
}

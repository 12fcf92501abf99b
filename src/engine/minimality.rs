//! The minimality check for components with head cycles, where unfounded sets are hard to find.
//!
//! For a total assignment, a second search looks for a proper subset of a component's true atoms that still
//! satisfies the reduct. What such a subset leaves out is unfounded, and gives a clause that refutes the assignment.
//! That clause names each rule which the subset violates and whose body is false now. So once there is a subset, the
//! search goes on for one that satisfies many of those rules too: the clause then refutes many more assignments.

use rustc_hash::FxHashMap;

use super::linear::AtMost;
use super::lit::{Lit, Var};
use super::loops::{Loops, NONE, Node, Support};
use super::sat::{Modifier, Outcome, Solver, Trail};
use crate::ground::HeuristicKind;

/// How many conflicts a better subset is worth.
const CONFLICTS_TO_IMPROVE: u64 = 100;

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
    /// Once a subset is known to exist, the conflict count at which any will do.
    improving_until: Option<u64>,
    /// For each node of that component, the literal that says "the subset has it".
    kept: Vec<Lit>,
    pub checks: u64,
}

impl Minimality {
    /// Goes on checking the solver's total assignment, on the solver's ticks. Returns whether it is a stable model.
    /// If it is none, the solver learns why.
    pub fn confirm(&mut self, loops: &Loops, solver: &mut Solver, until: u64) -> bool {
        let mut ticks = solver.counts.ticks;
        let verdict = self.check(loops, solver.trail(), &mut ticks, until);
        solver.counts.ticks = ticks;
        let is_minimal = matches!(verdict, Verdict::Minimal);
        if let Verdict::Refuted(clause) = verdict {
            solver.refute(clause);
        }
        is_minimal
    }

    /// Goes on checking the total assignment `model`, adding its work to `ticks` until that reaches `until`.
    pub fn check(&mut self, loops: &Loops, model: &Trail, ticks: &mut u64, until: u64) -> Verdict {
        while self.component < loops.head_cycles.len() {
            let nodes = &loops.head_cycles[self.component];
            let mut search = self.search.take().unwrap_or_else(|| self.subset_search(nodes, loops, model, ticks));
            if self.improving_until.is_some_and(|last| search.counts.conflicts >= last) {
                search.steer(&[]);
            }
            let before = search.counts.ticks;
            let outcome = search.search(before + until.saturating_sub(*ticks).max(1));
            *ticks += search.counts.ticks - before;
            match outcome {
                Outcome::Exhausted => self.component += 1,
                Outcome::Total if self.improving_until.is_none() => {
                    self.improving_until = Some(search.counts.conflicts + CONFLICTS_TO_IMPROVE);
                    self.wish_for_false_rules(&mut search, nodes, loops, model, ticks);
                    self.search = Some(search);
                }
                Outcome::Total => {
                    self.abandon();
                    return Verdict::Refuted(self.refutation(search.trail(), nodes, loops, model));
                }
                _ => self.search = Some(search),
            }
            if *ticks >= until {
                return Verdict::Paused;
            }
        }
        self.abandon();
        Verdict::Minimal
    }

    /// Forgets a check in progress, because its assignment is gone.
    pub fn abandon(&mut self) {
        (self.component, self.search, self.improving_until) = (0, None, None);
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
        for node in nodes.iter().filter(|node| kept(node) != Lit::FALSE) {
            // Leaving out few atoms gives a short clause.
            search.prefer(kept(node));
            if let Some(body) = loops.weight_body(*node) {
                let terms =
                    loops.terms[body.terms.clone()].iter().filter(|term| term.weight > 0 && model.is_true(term.lit));
                let terms = terms.map(|term| (term.node.as_ref().map_or(Lit::TRUE, kept), term.weight));
                search.add_at_most(AtMost::given(!kept(node), terms, i128::from(body.bound) - 1));
            }
        }
        *ticks += self.for_each_rule(
            nodes,
            loops,
            |support| model.is_true(support.lit),
            |_, clause| search.add_clause(clause),
        );
        search.add_clause(&(1..=vars).map(|var| Var(var).lit(false)).collect::<Vec<_>>());
        search
    }

    /// Adds the rules whose bodies are false, under switches that the search turns on first and wherever it can.
    fn wish_for_false_rules(&self, search: &mut Solver, nodes: &[Node], loops: &Loops, model: &Trail, ticks: &mut u64) {
        let (mut switches, mut wishes) = (FxHashMap::default(), Vec::new());
        let is_false_for_now = |support: &Support| model.is_false(support.lit) && model.of(support.lit.var()).level > 0;
        *ticks += self.for_each_rule(nodes, loops, is_false_for_now, |support, clause| {
            let switch = *switches.entry(support.lit).or_insert_with(|| {
                // The latest literals are the best to be rid of: the main search can then jump back furthest.
                let (lit, value) = (search.new_var().lit(true), model.of(support.lit.var()).level.into());
                wishes.push(Modifier { lit, kind: HeuristicKind::True, value, priority: 0, condition: Lit::TRUE });
                lit
            });
            clause.push(!switch);
            search.add_clause(clause);
        });
        search.steer(&wishes);
    }

    /// Visits the `wanted` rules of true atoms, each with the clause by which the subset satisfies it. Returns ticks.
    fn for_each_rule(
        &self,
        nodes: &[Node],
        loops: &Loops,
        wanted: impl Fn(&Support) -> bool,
        mut visit: impl FnMut(&Support, &mut Vec<Lit>),
    ) -> u64 {
        let kept = |node: &Node| self.kept[node.index()];
        let is_true = |node: &&Node| kept(node) != Lit::FALSE;
        let (mut clause, mut ticks) = (Vec::new(), 0);
        for node in nodes.iter().filter(is_true) {
            ticks += 8 + 4 * loops.support_ids(*node).len() as u64;
            for support in loops.supports[loops.support_ids(*node)].iter().filter(|support| wanted(support)) {
                let heads = match support.disjunction {
                    NONE => std::slice::from_ref(node),
                    number => &loops.disjunctions[number as usize],
                };
                // Each true head atom lists the rule; the first speaks for all.
                if heads.iter().find(is_true) == Some(node) {
                    clause.clear();
                    clause.extend(heads.iter().map(kept));
                    clause.extend(loops.needs(support).iter().filter(is_true).map(|need| !kept(need)));
                    visit(support, &mut clause);
                }
            }
        }
        ticks
    }

    fn refutation(&self, subset: &Trail, nodes: &[Node], loops: &Loops, model: &Trail) -> Vec<Lit> {
        let is_left_out =
            |node: Node| self.kept[node.index()] != Lit::FALSE && subset.is_false(self.kept[node.index()]);
        let unfounded: Vec<Node> = nodes.iter().copied().filter(|&node| is_left_out(node)).collect();
        let lits = unfounded.iter().map(|node| !loops.lits[node.index()]);
        let mut clause = Vec::from_iter(lits.min_by_key(|lit| model.of(lit.var()).position));
        loops.explain(&unfounded, is_left_out, model, &mut clause);
        clause
    }

    pub fn memory(&self) -> usize {
        self.search.as_ref().map_or(0, |search| search.memory())
    }
}

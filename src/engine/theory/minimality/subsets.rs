//! The search for an unfounded set among the true atoms of the components with head cycles.
//!
//! It is built once, for all assignments, which enter as fixed literals. Activities and phases carry over from one
//! check to the next.

use crate::engine::sat::linear::AtMost;
use crate::engine::sat::{Assignment, Lit, Modifier, Solver, Var};
use crate::engine::theory::loops::{Loops, NONE, Node, Support};
use crate::ground::HeuristicKind;
use crate::runtime::{Budget, Limits, bytes_of};

/// A node's literals here. Those that nothing needs are false.
#[derive(Clone, Copy, Default)]
struct Member {
    /// It is true, and in the unfounded set.
    left_out: Lit,
    /// It is true, and not in the set.
    kept: Lit,
    /// It is not true.
    absent: Lit,
}

/// First each node gets its variable, and then each its rules, one at a time.
#[derive(Clone, Copy, Default)]
struct Place {
    variables: usize,
    node: usize,
    support: usize,
}

pub struct Subsets {
    pub solver: Solver,
    members: Vec<Member>,
    /// The literals of bodies and terms in the main search, each with one here that says "it is not false".
    selectors: Vec<(Lit, Lit)>,
    /// Disjunctions by their numbers, each with a literal that says "none of its atoms is true".
    idle: Vec<(u32, Lit)>,
    /// Until it is built: where that goes on.
    unbuilt: Option<Place>,
    /// Meanwhile, the selector of each literal of the main search, or 0.
    selector_of: Vec<u32>,
}

impl Subsets {
    /// For a main search with so many variables. It has yet to be built.
    pub fn new(loops: &Loops, vars: usize) -> Self {
        let (members, selector_of) = (vec![Member::default(); loops.lits.len()], vec![0; 2 * vars]);
        Self {
            solver: Solver::new(1),
            members,
            selectors: Vec::new(),
            idle: Vec::new(),
            unbuilt: Some(Place::default()),
            selector_of,
        }
    }

    /// Goes on building until the budget is used up, and returns whether that is done.
    pub fn build(&mut self, loops: &Loops, budget: &mut Budget) -> bool {
        let Some(mut place) = self.unbuilt else { return true };
        let nodes = loops.head_cycles.items();
        while let Some(&node) = nodes.get(place.node) {
            if let Some(next) = nodes.get(place.variables) {
                self.members[next.index()].left_out = self.fresh();
                place.variables += 1;
            } else if let Some(support) = loops.supports[loops.support_ids(node)].get(place.support) {
                self.add_support(node, support, loops);
                place.support += 1;
            } else {
                self.add_weight_body(node, loops);
                (place.node, place.support) = (place.node + 1, 0);
            }
            budget.spend(8);
            if budget.is_used_up() {
                self.unbuilt = Some(place);
                return false;
            }
        }
        self.solver.add_clause(&nodes.iter().map(|&node| self.left_out(node)).collect::<Vec<_>>());
        if self.solver.is_quick_to_simplify() {
            Limits::none(|limits| self.solver.settle(limits));
        }
        (self.unbuilt, self.selector_of) = (None, Vec::new());
        true
    }

    fn fresh(&mut self) -> Lit {
        self.solver.new_var().lit(true)
    }

    fn left_out(&self, node: Node) -> Lit {
        self.members[node.index()].left_out
    }

    fn kept(&mut self, node: Node) -> Lit {
        if self.members[node.index()].kept == Lit::FALSE {
            let kept = self.fresh();
            self.members[node.index()].kept = kept;
            self.solver.add_clause(&[!kept, !self.left_out(node)]);
            let absent = self.fresh();
            self.members[node.index()].absent = absent;
            self.solver.add_clause(&[absent, kept, self.left_out(node)]);
            // Leaving out few atoms gives a short clause.
            self.solver.set_phase(kept);
        }
        self.members[node.index()].kept
    }

    fn selector(&mut self, lit: Lit) -> Lit {
        if lit.var() == Lit::TRUE.var() {
            return lit;
        } else if self.selector_of[lit.index()] == 0 {
            let selector = self.fresh();
            self.selectors.push((lit, selector));
            self.selector_of[lit.index()] = selector.0;
        }
        Lit(self.selector_of[lit.index()])
    }

    fn add_weight_body(&mut self, node: Node, loops: &Loops) {
        if let Some(body) = loops.weight_body(node) {
            let terms = loops.terms[body.terms.clone()].iter().filter(|term| term.weight > 0).map(|term| {
                let selector = self.selector(term.lit);
                let Some(need) = term.node else { return (selector, term.weight) };
                let counts = self.fresh();
                self.solver.add_clause(&[!selector, self.left_out(need), counts]);
                (counts, term.weight)
            });
            let terms: Vec<_> = terms.collect();
            self.solver.add_at_most(AtMost::given(self.left_out(node), terms, i128::from(body.bound) - 1));
        }
    }

    fn add_support(&mut self, node: Node, support: &Support, loops: &Loops) {
        let mut clause = match loops.disjunctions.get(support.disjunction as usize) {
            _ if support.disjunction == NONE => vec![!self.left_out(node)],
            // Each head atom that can be true lists the rule; the first speaks for all.
            heads if heads.iter().find(|head| loops.lits[head.index()] != Lit::FALSE) != Some(&node) => return,
            heads => {
                let idle = self.fresh();
                self.idle.push((support.disjunction, idle));
                heads.iter().map(|&head| self.kept(head)).chain([idle]).collect()
            }
        };
        clause.extend(loops.needs(support).iter().map(|&need| self.left_out(need)));
        clause.push(!self.selector(support.lit));
        self.solver.add_clause(&clause);
    }

    /// Starts the search under `model`, in a scope: clauses that named the assignment would be long, and serve no other.
    pub fn begin(&mut self, loops: &Loops, model: Assignment) {
        let solver = &mut self.solver;
        solver.set_heuristic(&[]);
        solver.leave_scope();
        if solver.is_exhausted() {
            return;
        }
        solver.enter_scope();
        let is_true = |node: &Node| model.is_true(loops.lits[node.index()]);
        let mut give = |lit| if solver.assignment().is_false(lit) { solver.add_clause(&[]) } else { solver.fix(lit) };
        for node in loops.head_cycles.items() {
            match self.members[node.index()] {
                Member { absent, .. } if is_true(node) => give(!absent),
                Member { left_out, kept: Lit::FALSE, .. } => give(!left_out),
                Member { left_out, kept, absent } => [!left_out, !kept, absent].into_iter().for_each(&mut give),
            }
        }
        for &(disjunction, idle) in &self.idle {
            give(if loops.disjunctions[disjunction as usize].iter().any(is_true) { !idle } else { idle });
        }
        let mut off = Vec::new();
        for &(lit, selector) in &self.selectors {
            if model.is_false(lit) { off.push(!selector) } else { give(selector) }
        }
        let vars: Vec<Var> = (1..solver.assignment().var_count() as u32).map(Var).collect();
        solver.restrict_decisions(&vars);
        solver.begin(off);
    }

    /// Goes on, and switches on the rules whose bodies are false for now, first and wherever it can.
    pub fn prefer_false_rules(&mut self, model: Assignment) {
        let (mut root_assumptions, mut modifiers) = (Vec::new(), Vec::new());
        for &(lit, selector) in self.selectors.iter().filter(|pair| model.is_false(pair.0)) {
            // The latest literals are the best to be rid of: the main search can then jump back furthest.
            match model.of(lit.var()).level.into() {
                0 => root_assumptions.push(!selector),
                value => modifiers.push(Modifier {
                    lit: selector,
                    kind: HeuristicKind::True,
                    value,
                    priority: 0,
                    condition: Lit::TRUE,
                }),
            }
        }
        self.solver.begin(root_assumptions);
        self.solver.set_heuristic(&modifiers);
    }

    pub fn memory(&self) -> usize {
        self.solver.memory() + bytes_of(&self.members) + bytes_of(&self.selectors) + bytes_of(&self.selector_of)
    }

    pub fn is_left_out(&self, node: Node) -> bool {
        self.solver.assignment().is_true(self.left_out(node))
    }
}

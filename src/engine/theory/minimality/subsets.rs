//! The search for an unfounded set among the true atoms of one group of components.
//!
//! It is built once, for all assignments, which enter as fixed literals. Activities and phases carry over from one
//! check to the next.

use std::iter::once;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::groups::{Groups, stands_for_its_rule};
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
    groups: Arc<Groups>,
    group: usize,
    /// By the places of the nodes.
    members: Vec<Member>,
    /// The literals of bodies and terms in the main search, each with one here that says "it is not false".
    selectors: Vec<(Lit, Lit)>,
    /// Disjunctions by their numbers, each with a literal that says "none of its atoms is true".
    idle: Vec<(u32, Lit)>,
    /// Until it is built: where that goes on.
    unbuilt: Option<Place>,
    /// Meanwhile, the selector of each literal of the main search.
    selector_of: FxHashMap<Lit, Lit>,
    /// The present search is to give a core, and so has the assignment in these root assumptions.
    wants_core: bool,
    assumed: Vec<Lit>,
}

impl Subsets {
    /// It has yet to be built.
    pub fn new(groups: Arc<Groups>, group: usize) -> Self {
        Self {
            solver: Solver::new(1),
            members: vec![Member::default(); groups.nodes[group].len()],
            groups,
            group,
            selectors: Vec::new(),
            idle: Vec::new(),
            unbuilt: Some(Place::default()),
            selector_of: FxHashMap::default(),
            wants_core: false,
            assumed: Vec::new(),
        }
    }

    /// Goes on building until the budget is used up, and returns whether that is done.
    pub fn build(&mut self, loops: &Loops, budget: &mut Budget) -> bool {
        let Some(mut place) = self.unbuilt else { return true };
        let groups = self.groups.clone();
        let nodes = &groups.nodes[self.group];
        while let Some(&node) = nodes.get(place.node) {
            if place.variables < nodes.len() {
                self.members[place.variables].left_out = self.fresh();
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
        (self.unbuilt, self.selector_of) = (None, FxHashMap::default());
        true
    }

    fn fresh(&mut self) -> Lit {
        self.solver.new_var().lit(true)
    }

    fn left_out(&self, node: Node) -> Lit {
        self.members[self.groups.place(node)].left_out
    }

    fn kept(&mut self, node: Node) -> Lit {
        if self.members[self.groups.place(node)].kept == Lit::FALSE {
            let kept = self.fresh();
            self.members[self.groups.place(node)].kept = kept;
            self.solver.add_clause(&[!kept, !self.left_out(node)]);
            let absent = self.fresh();
            self.members[self.groups.place(node)].absent = absent;
            self.solver.add_clause(&[absent, kept, self.left_out(node)]);
            // Leaving out few atoms gives a short clause.
            self.solver.set_phase(kept);
        }
        self.members[self.groups.place(node)].kept
    }

    fn selector(&mut self, lit: Lit) -> Lit {
        if lit.var() == Lit::TRUE.var() {
            return lit;
        }
        *self.selector_of.entry(lit).or_insert_with(|| {
            let selector = self.solver.new_var().lit(true);
            self.selectors.push((lit, selector));
            selector
        })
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
            _ if !stands_for_its_rule(node, support, loops) => return,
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

    /// Visits each literal here that `model` makes true, with the literals of `model` that do so. The selectors come
    /// first, and those that are off stay out.
    fn for_each_given(
        &self,
        loops: &Loops,
        model: Assignment,
        mut give: impl FnMut(Lit, &mut dyn Iterator<Item = Lit>),
    ) {
        for &(lit, selector) in self.selectors.iter().filter(|pair| !model.is_false(pair.0)) {
            give(selector, &mut once(lit));
        }
        for (node, &member) in self.groups.nodes[self.group].iter().zip(&self.members) {
            let lit = loops.lits[node.index()];
            match member {
                Member { absent, .. } if model.is_true(lit) => give(!absent, &mut once(lit)),
                Member { left_out, kept: Lit::FALSE, .. } => give(!left_out, &mut once(!lit)),
                Member { left_out, kept, absent } => {
                    [!left_out, !kept, absent].into_iter().for_each(|given| give(given, &mut once(!lit)))
                }
            }
        }
        for &(disjunction, idle) in &self.idle {
            let heads = loops.disjunctions[disjunction as usize].iter().map(|head| loops.lits[head.index()]);
            match heads.clone().find(|&head| model.is_true(head)) {
                Some(head) => give(!idle, &mut once(head)),
                None => give(idle, &mut heads.map(|head| !head)),
            }
        }
    }

    /// Starts the search under `model`, in a scope: clauses that named the assignment would be long, and serve no other.
    /// Only for a core does it enter as assumptions.
    pub fn begin(&mut self, loops: &Loops, model: Assignment, wants_core: bool) {
        self.solver.set_heuristic(&[]);
        self.solver.leave_scope();
        self.wants_core = wants_core;
        if self.solver.is_exhausted() {
            return;
        }
        let mut given = std::mem::take(&mut self.assumed);
        given.clear();
        self.for_each_given(loops, model, |lit, _| given.push(lit));
        let solver = &mut self.solver;
        solver.enter_scope();
        for lit in given.extract_if(.., |_| !wants_core) {
            if solver.assignment().is_false(lit) { solver.add_clause(&[]) } else { solver.fix(lit) }
        }
        let vars: Vec<Var> = (1..solver.assignment().var_count() as u32).map(Var).collect();
        solver.restrict_decisions(&vars);
        let off = self.selectors.iter().filter(|pair| model.is_false(pair.0)).map(|pair| !pair.1);
        solver.begin(given.iter().copied().chain(off).collect());
        self.assumed = given;
    }

    /// After a search that was to give one, and has found no subset: the literals of `model` that have left none.
    /// Switching a rule on never helps to a subset, so the selectors that are off play no part.
    pub fn core(&self, loops: &Loops, model: Assignment) -> Option<Vec<Lit>> {
        self.wants_core.then(|| {
            let failed: FxHashSet<Lit> = self.solver.failed_root_assumptions().iter().copied().collect();
            let mut core = Vec::new();
            self.for_each_given(loops, model, |lit, causes| core.extend(causes.take_while(|_| failed.contains(&lit))));
            core
        })
    }

    /// Goes on, and switches on the rules whose bodies are false for now, first and wherever it can.
    pub fn prefer_false_rules(&mut self, model: Assignment) {
        let (mut root_assumptions, mut modifiers) = (self.assumed.clone(), Vec::new());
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
        let selectors = bytes_of(&self.selectors) + self.selector_of.capacity() * size_of::<(Lit, Lit)>();
        self.solver.memory() + bytes_of(&self.members) + selectors
    }

    pub fn is_left_out(&self, node: Node) -> bool {
        self.solver.assignment().is_true(self.left_out(node))
    }
}

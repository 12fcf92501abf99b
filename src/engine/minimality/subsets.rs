//! The search for an unfounded set among the true atoms of the components with head cycles.
//!
//! It is built once, for all assignments, which enter as fixed literals. Activities and phases carry over from one
//! check to the next.

use rustc_hash::FxHashMap;

use crate::engine::linear::AtMost;
use crate::engine::lit::{Lit, Var};
use crate::engine::loops::{Loops, NONE, Node};
use crate::engine::sat::{Modifier, Solver, Trail};
use crate::ground::HeuristicKind;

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

pub struct Subsets {
    pub solver: Solver,
    members: Vec<Member>,
    /// The literals of bodies and terms in the main search, each with one here that says "it is not false".
    switches: Vec<(Lit, Lit)>,
    /// Disjunctions by their numbers, each with a literal that says "none of its atoms is true".
    idle: Vec<(u32, Lit)>,
}

impl Subsets {
    pub fn new(loops: &Loops) -> Self {
        let members = vec![Member::default(); loops.lits.len()];
        let mut subsets = Self { solver: Solver::new(1), members, switches: Vec::new(), idle: Vec::new() };
        for node in nodes(loops) {
            subsets.members[node.index()].left_out = subsets.fresh();
        }
        let mut switches = FxHashMap::from_iter([(Lit::TRUE, Lit::TRUE), (Lit::FALSE, Lit::FALSE)]);
        nodes(loops).for_each(|node| subsets.add_rules_of(node, loops, &mut switches));
        subsets.solver.add_clause(&nodes(loops).map(|node| subsets.left_out(node)).collect::<Vec<_>>());
        subsets.solver.settle();
        subsets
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
            self.solver.prefer(kept);
        }
        self.members[node.index()].kept
    }

    fn switch(&mut self, lit: Lit, known: &mut FxHashMap<Lit, Lit>) -> Lit {
        *known.entry(lit).or_insert_with(|| {
            let switch = self.fresh();
            self.switches.push((lit, switch));
            switch
        })
    }

    fn add_rules_of(&mut self, node: Node, loops: &Loops, switches: &mut FxHashMap<Lit, Lit>) {
        if let Some(body) = loops.weight_body(node) {
            let terms = loops.terms[body.terms.clone()].iter().filter(|term| term.weight > 0).map(|term| {
                let switch = self.switch(term.lit, switches);
                let Some(need) = term.node else { return (switch, term.weight) };
                let counts = self.fresh();
                self.solver.add_clause(&[!switch, self.left_out(need), counts]);
                (counts, term.weight)
            });
            let terms: Vec<_> = terms.collect();
            self.solver.add_at_most(AtMost::given(self.left_out(node), terms, i128::from(body.bound) - 1));
        }
        for support in &loops.supports[loops.support_ids(node)] {
            let mut clause = match loops.disjunctions.get(support.disjunction as usize) {
                _ if support.disjunction == NONE => vec![!self.left_out(node)],
                // Each head atom that can be true lists the rule; the first speaks for all.
                heads if heads.iter().find(|head| loops.lits[head.index()] != Lit::FALSE) != Some(&node) => continue,
                heads => {
                    let idle = self.fresh();
                    self.idle.push((support.disjunction, idle));
                    heads.iter().map(|&head| self.kept(head)).chain([idle]).collect()
                }
            };
            clause.extend(loops.needs(support).iter().map(|&need| self.left_out(need)));
            clause.push(!self.switch(support.lit, switches));
            self.solver.add_clause(&clause);
        }
    }

    /// Starts the search under `model`, in a scope: clauses that named the assignment would be long, and serve no other.
    pub fn begin(&mut self, loops: &Loops, model: &Trail) {
        let solver = &mut self.solver;
        solver.steer(&[]);
        solver.leave_scope();
        if solver.is_exhausted() {
            return;
        }
        solver.enter_scope();
        let is_true = |node: &Node| model.is_true(loops.lits[node.index()]);
        let mut given = Vec::new();
        for node in nodes(loops) {
            match self.members[node.index()] {
                Member { absent, .. } if is_true(&node) => given.push(!absent),
                Member { left_out, kept: Lit::FALSE, .. } => given.push(!left_out),
                Member { left_out, kept, absent } => given.extend([!left_out, !kept, absent]),
            }
        }
        for &(disjunction, idle) in &self.idle {
            given.push(if loops.disjunctions[disjunction as usize].iter().any(is_true) { !idle } else { idle });
        }
        let (off, on): (Vec<_>, Vec<_>) = self.switches.iter().partition(|pair| model.is_false(pair.0));
        given.into_iter().chain(on.into_iter().map(|(_, switch)| switch)).for_each(|lit| solver.add_clause(&[lit]));
        let vars: Vec<Var> = (1..solver.trail().var_count() as u32).map(Var).collect();
        solver.focus(&vars);
        solver.begin(off.into_iter().map(|(_, switch): (Lit, Lit)| !switch).collect());
    }

    /// Goes on, and switches on the rules whose bodies are false for now, first and wherever it can.
    pub fn wish_for_false_rules(&mut self, model: &Trail) {
        let (mut premises, mut wishes) = (Vec::new(), Vec::new());
        for &(lit, switch) in self.switches.iter().filter(|pair| model.is_false(pair.0)) {
            // The latest literals are the best to be rid of: the main search can then jump back furthest.
            match model.of(lit.var()).level.into() {
                0 => premises.push(!switch),
                value => wishes.push(Modifier {
                    lit: switch,
                    kind: HeuristicKind::True,
                    value,
                    priority: 0,
                    condition: Lit::TRUE,
                }),
            }
        }
        self.solver.begin(premises);
        self.solver.steer(&wishes);
    }

    pub fn is_left_out(&self, node: Node) -> bool {
        self.solver.trail().is_true(self.left_out(node))
    }
}

fn nodes(loops: &Loops) -> impl Iterator<Item = Node> + '_ {
    loops.head_cycles.iter().flatten().copied()
}

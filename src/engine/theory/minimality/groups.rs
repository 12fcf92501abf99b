//! The components with head cycles, in groups that are checked apart from each other.

use crate::engine::sat::{Assignment, Lit, Var};
use crate::engine::theory::loops::{Loops, NONE, Node, Support};
use crate::graph::Lists;
use crate::runtime::bytes_of;

/// Small components share a group of up to so many nodes, since a solver for each would take too much room.
const MOST_SHARING: usize = 32;

pub struct Groups {
    pub nodes: Lists<Node>,
    /// Their numbers among the head cycles.
    components: Lists<u32>,
    /// Where each node stands in its group.
    places: Vec<u32>,
    /// The rules with several head atoms in each.
    disjunctive: Lists<Support>,
    /// The groups whose checks read each variable.
    of_var: Lists<u32>,
}

impl Groups {
    pub fn new(loops: &Loops) -> Self {
        let (components, mut nodes) = (partition(loops), Lists::default());
        for numbers in components.iter() {
            nodes.push(numbers.iter().flat_map(|&number| &loops.head_cycles[number as usize]).copied());
        }
        let (mut places, mut disjunctive) = (vec![0; loops.lits.len()], Lists::default());
        let mut read: Lists<Var> = Lists::default();
        let vars = loops.watches.len() / 2;
        let mut last_reader = vec![usize::MAX; vars];
        for (group, members) in nodes.iter().enumerate() {
            members.iter().zip(0..).for_each(|(node, place)| places[node.index()] = place);
            let supports = |node: Node| loops.supports[loops.support_ids(node)].iter();
            let first_of =
                |&node: &Node| supports(node).filter(move |support| stands_for_its_rule(node, support, loops));
            disjunctive.push(members.iter().flat_map(first_of).filter(|it| it.disjunction != NONE).copied());
            let lits = members.iter().flat_map(|&node| {
                let terms = loops.weight_body(node).map_or(&[][..], |body| &loops.terms[body.terms.clone()]);
                let of_rules = supports(node).map(|support| support.lit).chain(terms.iter().map(|term| term.lit));
                of_rules.chain([loops.lits[node.index()]])
            });
            read.push(
                lits.map(Lit::var).filter(|var| std::mem::replace(&mut last_reader[var.index()], group) != group),
            );
        }
        let of_var = Lists::group(vars, |add| {
            read.iter().zip(0..).for_each(|(vars, group)| vars.iter().for_each(|var| add(var.index(), group)));
        });
        Self { nodes, components, places, disjunctive, of_var }
    }

    pub fn components<'a>(&'a self, group: usize, loops: &'a Loops) -> impl Iterator<Item = &'a [Node]> {
        self.components[group].iter().map(|&number| &loops.head_cycles[number as usize])
    }

    #[inline]
    pub fn place(&self, node: Node) -> usize {
        self.places[node.index()] as usize
    }

    pub fn readers(&self, var: Var) -> &[u32] {
        self.of_var.get(var.index())
    }

    /// Whether a rule of the group applies with several true head atoms. Otherwise its reduct is a normal program, and
    /// a model without unfounded loops is minimal. Adds the work to `ticks`.
    pub fn has_several_true_heads(&self, group: usize, loops: &Loops, model: Assignment, ticks: &mut u64) -> bool {
        self.disjunctive[group].iter().any(|support| {
            *ticks += 1;
            let heads = loops.disjunctions[support.disjunction as usize].iter();
            model.is_true(support.lit) && heads.filter(|head| model.is_true(loops.lits[head.index()])).nth(1).is_some()
        })
    }

    pub fn memory(&self) -> usize {
        self.nodes.memory() + bytes_of(&self.places) + self.disjunctive.memory() + self.of_var.memory()
    }
}

/// The numbers of the components in each group.
fn partition(loops: &Loops) -> Lists<u32> {
    let (mut groups, mut small, mut small_nodes) = (Lists::default(), Vec::new(), 0);
    for (component, number) in loops.head_cycles.iter().zip(0..) {
        if component.len() > MOST_SHARING / 2 {
            groups.push([number]);
            continue;
        } else if small_nodes + component.len() > MOST_SHARING {
            groups.push(small.drain(..));
            small_nodes = 0;
        }
        small.push(number);
        small_nodes += component.len();
    }
    if !small.is_empty() {
        groups.push(small);
    }
    groups
}

/// Each head atom that can be true lists a rule among its supports; the first stands for all.
pub fn stands_for_its_rule(node: Node, support: &Support, loops: &Loops) -> bool {
    let mut heads = loops.disjunctions.get(support.disjunction as usize).iter();
    heads.find(|head| loops.lits[head.index()] != Lit::FALSE).is_none_or(|&first| first == node)
}

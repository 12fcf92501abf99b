//! The order of grounding. Rules depend on the heads that their body atoms may match; the components of that graph
//! come one after another, and within each the components of its positive part.

use std::num::NonZeroU32;

use smallvec::SmallVec;

use super::compile::{Key, Keys, Occurrence, Rule, Timing};
use super::context::Context;
use super::plain::PlainRules;
use super::store::split_atom;
use crate::error::Result;
use crate::graph::{Components, Lists};
use crate::limits::bytes_of;
use crate::symbol::{Symbol, SymbolMap, SymbolTable};
use crate::syntax::ast::Signature;

/// A predicate with more kinds of heads than this counts as one node, which keeps the graph linear in size.
const MOST_PATTERNS: usize = 32;

/// A rule's turn. Compiled rules are numbered first, and plain rules after them.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub rule: u32,
    pub component: u32,
    pub positive_component: u32,
    pub is_cyclic: bool,
    pub is_positively_cyclic: bool,
}

/// The different heads of one predicate, each a node of the graph.
struct Patterns {
    signature: Signature,
    /// The place of the previous predicate with the same name.
    namesake: Option<u32>,
    nodes: SmallVec<[(Keys, u32); 1]>,
    is_merged: bool,
}

pub(super) struct Heads {
    patterns: Vec<Patterns>,
    /// For each name, the place of its latest predicate. Ground text can have millions, and reads them in order.
    by_name: Vec<Option<u32>>,
    node_count: u32,
}

pub(super) fn pattern_of(atom: Symbol, symbols: &SymbolTable) -> Occurrence {
    let (signature, arguments) = split_atom(symbols.value(atom)).expect("plain rules hold atoms");
    Occurrence { signature, keys: arguments.iter().copied().map(Key::Constant).collect(), span: Default::default() }
}

impl Heads {
    pub fn new(rules: &[Rule], plain: &PlainRules, context: &mut Context) -> Result<Self> {
        let mut heads = Self {
            patterns: Vec::with_capacity(16),
            by_name: Vec::with_capacity(64),
            node_count: (rules.len() + plain.len()) as u32,
        };
        rules.iter().flat_map(Rule::heads).for_each(|head| heads.add(head));
        let mut is_added = SymbolMap::default();
        for literal in plain.iter().flat_map(|rule| rule.head) {
            if !std::mem::replace(is_added.entry(literal.atom), true) {
                heads.add(&pattern_of(literal.atom, &context.symbols));
            }
            context.tick(4)?;
        }
        context.held_for_now += bytes_of(&heads.patterns) + bytes_of(&heads.by_name);
        Ok(heads)
    }

    fn place(&self, signature: Signature) -> Option<usize> {
        let latest = *self.by_name.get(signature.name.index())?;
        let namesakes = std::iter::successors(latest, |&place| self.patterns[place as usize].namesake);
        namesakes.map(|place| place as usize).find(|&place| self.patterns[place].signature == signature)
    }

    pub fn add(&mut self, head: &Occurrence) {
        let place = self.place(head.signature).unwrap_or_else(|| {
            let (signature, place) = (head.signature, self.patterns.len());
            self.by_name.resize(self.by_name.len().max(signature.name.index() + 1), None);
            let namesake = self.by_name[signature.name.index()].replace(place as u32);
            self.patterns.push(Patterns { signature, namesake, nodes: SmallVec::new(), is_merged: false });
            place
        });
        let patterns = &mut self.patterns[place];
        if patterns.is_merged || patterns.nodes.iter().any(|node| node.0 == head.keys) {
            return;
        }
        patterns.nodes.push((head.keys.clone(), self.node_count));
        self.node_count += 1;
        if patterns.nodes.len() > MOST_PATTERNS {
            patterns.is_merged = true;
            patterns.nodes.truncate(1);
        }
    }

    pub fn derives(&self, signature: Signature) -> bool {
        self.place(signature).is_some()
    }

    pub fn signatures(&self) -> impl Iterator<Item = Signature> {
        self.patterns.iter().map(|patterns| patterns.signature)
    }

    fn nodes(&self, atom: &Occurrence, fits: impl Fn(Key, Key) -> bool) -> impl Iterator<Item = u32> {
        let patterns = self.place(atom.signature).map(|place| &self.patterns[place]);
        let is_merged = patterns.is_some_and(|patterns| patterns.is_merged);
        let fits = move |keys: &Keys| is_merged || keys.iter().zip(&atom.keys).all(|(&one, &other)| fits(one, other));
        patterns.into_iter().flat_map(|patterns| &patterns.nodes).filter(move |node| fits(&node.0)).map(|node| node.1)
    }

    fn own(&self, head: &Occurrence) -> impl Iterator<Item = u32> {
        self.nodes(head, |one, other| one == other)
    }

    fn matching(&self, atom: &Occurrence, symbols: &SymbolTable) -> impl Iterator<Item = u32> {
        self.nodes(atom, |one, other| one.may_equal(other, symbols))
    }

    pub fn may_match(&self, atom: &Occurrence, symbols: &SymbolTable) -> bool {
        self.matching(atom, symbols).next().is_some()
    }

    /// Orders the rules, and sets the timing of every atom that they read.
    pub fn schedule(&self, rules: &mut [Rule], plain: &PlainRules, context: &mut Context) -> Result<Vec<Turn>> {
        let edges = self.edges(rules, plain, context)?;
        context.held_for_now += 2 * size_of_val(&edges[..]) + 32 * self.node_count as usize;
        let mut components = |only_positive: bool| -> Result<Components> {
            context.tick(edges.len())?;
            Ok(Components::new(&Lists::group(self.node_count as usize, |add| {
                let wanted = edges.iter().filter(|edge| edge.2 || !only_positive);
                wanted.for_each(|&(from, to, _)| add(from as usize, to));
            })))
        };
        let all = components(false)?;
        let negates_in_a_cycle = edges.iter().any(|edge| !edge.2 && all.of[edge.0 as usize] == all.of[edge.1 as usize]);
        let finer = negates_in_a_cycle.then(|| components(true)).transpose()?;
        let positive = finer.as_ref().unwrap_or(&all);
        let rank = |node: u32| (all.of[node as usize], positive.of[node as usize]);
        for (rule, node) in rules.iter_mut().zip(0..) {
            rule.for_each_atom_mut(|atom| {
                let last = self.matching(&atom.occurrence, &context.symbols).map(rank).max();
                atom.timing = match last.cmp(&Some(rank(node))) {
                    std::cmp::Ordering::Less => Timing::Earlier,
                    std::cmp::Ordering::Equal => Timing::Together,
                    std::cmp::Ordering::Greater => Timing::Later,
                };
            });
            context.tick(10)?;
        }
        let turn = |rule: u32| Turn {
            rule,
            component: rank(rule).0,
            positive_component: rank(rule).1,
            is_cyclic: all.is_cyclic(rule as usize),
            is_positively_cyclic: positive.is_cyclic(rule as usize),
        };
        let mut turns: Vec<Turn> = (0..(rules.len() + plain.len()) as u32).map(turn).collect();
        turns.sort_unstable_by_key(|turn| (turn.component, turn.positive_component, turn.rule));
        Ok(turns)
    }

    /// From each head to its rules, and from each rule to the heads that it reads, with whether the edge is positive.
    fn edges(&self, rules: &[Rule], plain: &PlainRules, context: &mut Context) -> Result<Vec<(u32, u32, bool)>> {
        let mut edges = Vec::with_capacity(4 * rules.len());
        for (rule, node) in rules.iter().zip(0..) {
            edges.extend(rule.heads().flat_map(|head| self.own(head)).map(|head| (head, node, true)));
            for (atom, positive) in rule.atoms() {
                edges.extend(self.matching(&atom.occurrence, &context.symbols).map(|head| (node, head, positive)));
                context.tick(8)?;
            }
        }
        // For an atom that matches exactly one head, that head, which is its own if it has one.
        let mut only_match: SymbolMap<Option<NonZeroU32>> = SymbolMap::default();
        for (rule, node) in plain.iter().zip(rules.len() as u32..) {
            let body = rule.body.iter().map(|literal| (literal.atom, Some(!literal.is_negative)));
            for (atom, positive) in rule.head.iter().map(|literal| (literal.atom, None)).chain(body) {
                let edge = |head| positive.map_or((head, node, true), |positive| (node, head, positive));
                context.tick(4)?;
                if let Some(head) = *only_match.entry(atom) {
                    edges.push(edge(head.get()));
                    continue;
                }
                let pattern = pattern_of(atom, &context.symbols);
                let heads: SmallVec<[u32; 4]> = self.matching(&pattern, &context.symbols).collect();
                if let [only] = heads[..] {
                    *only_match.entry(atom) = NonZeroU32::new(only);
                }
                match positive {
                    None => edges.extend(self.own(&pattern).map(edge)),
                    Some(_) => edges.extend(heads.into_iter().map(edge)),
                }
            }
        }
        Ok(edges)
    }
}

//! The order of grounding. Rules depend on the heads that their body atoms may match; the components of that graph
//! come one after another, and within each the components of its positive part.

use std::num::NonZeroU32;

use smallvec::SmallVec;

use super::compile::{Key, Keys, Occurrence, Rule, Timing};
use super::context::Context;
use super::plain::{PlainAtoms, PlainRules, READ_AHEAD};
use super::store::split_atom;
use crate::error::Result;
use crate::graph::{Components, Lists};
use crate::runtime::{Limits, bytes_of};
use crate::symbol::{Symbol, SymbolMap, SymbolTable};
use crate::syntax::ast::Signature;

/// A predicate with more kinds of heads than this counts as one node, which keeps the graph linear in size.
const MOST_PATTERNS: usize = 32;
const PORTION: usize = 4096;

/// A rule's place in the order. Compiled rules are numbered first, and plain rules after them.
#[derive(Clone, Copy, Default)]
pub(super) struct Scheduled {
    pub rule: u32,
    pub component: u32,
    pub positive_component: u32,
    pub is_cyclic: bool,
    pub is_positively_cyclic: bool,
}

type Plain<'a> = (&'a PlainRules, &'a PlainAtoms);

/// The different heads of one predicate, each a node of the graph.
struct Patterns {
    signature: Signature,
    /// The place of the previous predicate with the same name.
    previous: Option<u32>,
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
    pub fn new(rules: &[Rule], (plain, atoms): Plain, context: &mut Context) -> Result<Self> {
        let mut heads = Self {
            patterns: Vec::with_capacity(16),
            by_name: Vec::with_capacity(64),
            node_count: (rules.len() + plain.len()) as u32,
        };
        let held = context.held_for_now;
        let mut add = |head: &Occurrence, context: &mut Context| {
            heads.add(head);
            context.held_for_now = held + bytes_of(&heads.patterns) + bytes_of(&heads.by_name);
            context.tick(4)
        };
        rules.iter().flat_map(Rule::heads).try_for_each(|head| add(head, context))?;
        atoms.heads.iter().try_for_each(|atom| add(&pattern_of(atom, &context.symbols), context))?;
        Ok(heads)
    }

    fn place(&self, signature: Signature) -> Option<usize> {
        let latest = *self.by_name.get(signature.name.index())?;
        let same_name = std::iter::successors(latest, |&place| self.patterns[place as usize].previous);
        same_name.map(|place| place as usize).find(|&place| self.patterns[place].signature == signature)
    }

    pub fn add(&mut self, head: &Occurrence) {
        let place = self.place(head.signature).unwrap_or_else(|| {
            let (signature, place) = (head.signature, self.patterns.len());
            self.by_name.resize(self.by_name.len().max(signature.name.index() + 1), None);
            let previous = self.by_name[signature.name.index()].replace(place as u32);
            self.patterns.push(Patterns { signature, previous, nodes: SmallVec::new(), is_merged: false });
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
    pub fn schedule(&self, rules: &mut [Rule], plain: Plain, context: &mut Context) -> Result<Vec<Scheduled>> {
        let edges = self.edges(rules, plain, context)?;
        context.check_memory()?;
        let (nodes, limits) = (self.node_count as usize, &mut *context.limits);
        let components = |only_positive: bool, limits: &mut Limits| {
            let graph = Lists::group_within(nodes, limits, |add| {
                let wanted = edges.iter().filter(|edge| edge.2 || !only_positive);
                wanted.for_each(|&(from, to, _)| add(from as usize, to));
            });
            Components::within(&graph?, limits)
        };
        let (all, mut negates_in_a_cycle) = (components(false, limits)?, false);
        for portion in edges.chunks(PORTION).filter(|_| all.cyclic.len() < nodes) {
            limits.tick(portion.len())?;
            let mut negative = portion.iter().filter(|edge| !edge.2);
            negates_in_a_cycle =
                negates_in_a_cycle || negative.any(|it| all.of[it.0 as usize] == all.of[it.1 as usize]);
        }
        let finer = negates_in_a_cycle.then(|| components(true, limits)).transpose()?;
        drop(edges);
        let positive = finer.as_ref().unwrap_or(&all);
        let rank = |node: u32| (all.of[node as usize], positive.of[node as usize]);
        for (rule, node) in rules.iter_mut().zip(0..) {
            rule.set_timing(|atom| {
                let last = self.matching(atom, &context.symbols).map(rank).max();
                match last.cmp(&Some(rank(node))) {
                    std::cmp::Ordering::Less => Timing::Earlier,
                    std::cmp::Ordering::Equal => Timing::Together,
                    std::cmp::Ordering::Greater => Timing::Later,
                }
            });
            context.tick(10)?;
        }
        let scheduled = |rule: u32| Scheduled {
            rule,
            component: rank(rule).0,
            positive_component: rank(rule).1,
            is_cyclic: all.is_cyclic(rule as usize),
            is_positively_cyclic: positive.is_cyclic(rule as usize),
        };
        let count = (rules.len() + plain.0.len()) as u32;
        let order = Lists::group_within(positive.cyclic.len(), context.limits, |add| {
            (0..count).for_each(|rule| add(rank(rule).1 as usize, rule));
        })?;
        let order = match finer {
            None => order,
            Some(_) => Lists::group_within(all.cyclic.len(), context.limits, |add| {
                order.iter().flatten().for_each(|&rule| add(rank(rule).0 as usize, rule));
            })?,
        };
        context.limits.hold_more(count as usize * size_of::<Scheduled>())?;
        let mut schedule = Vec::with_capacity(count as usize);
        order.iter().flatten().try_for_each(|&rule| context.limits.tick(2).map(|()| schedule.push(scheduled(rule))))?;
        Ok(schedule)
    }

    /// From each head to its rules, and from each rule to the heads that it reads, with whether the edge is positive.
    fn edges(&self, rules: &[Rule], (plain, atoms): Plain, context: &mut Context) -> Result<Vec<(u32, u32, bool)>> {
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
        let held = context.held_for_now;
        for atom in atoms.all.iter() {
            let pattern = pattern_of(atom, &context.symbols);
            if let [only] = self.matching(&pattern, &context.symbols).take(2).collect::<SmallVec<[u32; 2]>>()[..] {
                *only_match.entry(atom) = NonZeroU32::new(only);
            }
            context.tick(3)?;
        }
        for (rule, node) in plain.iter().zip(rules.len() as u32..) {
            if node.is_multiple_of(READ_AHEAD as u32) {
                let next = (node as usize - rules.len()..plain.len()).take(READ_AHEAD).map(|index| plain.get(index));
                let read = next.flat_map(|rule| rule.body).map(|literal| only_match.get(literal.atom));
                std::hint::black_box(read.fold(0, |sum, head| sum ^ head.map_or(0, NonZeroU32::get)));
                context.held_for_now = held + only_match.memory() + bytes_of(&edges);
            }
            let body = rule.body.iter().map(|literal| (literal.atom, Some(!literal.is_negative)));
            for (atom, positive) in rule.head.iter().map(|literal| (literal.atom, None)).chain(body) {
                let edge = |head| positive.map_or((head, node, true), |positive| (node, head, positive));
                context.tick(4)?;
                match (only_match.get(atom), positive) {
                    (Some(head), _) => edges.push(edge(head.get())),
                    (_, None) => edges.extend(self.own(&pattern_of(atom, &context.symbols)).map(edge)),
                    _ => edges.extend(self.matching(&pattern_of(atom, &context.symbols), &context.symbols).map(edge)),
                }
            }
        }
        context.held_for_now = held + bytes_of(&edges);
        Ok(edges)
    }
}

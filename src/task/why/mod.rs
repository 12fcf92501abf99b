//! Says why an atom is true or false in a stable model, as a graph without cycles whose first node is that atom.
//!
//! The grounder's own atoms get no node: what they rest on takes their place.

mod support;

use rustc_hash::{FxHashMap, FxHashSet};

use self::support::{Support, Supports};
use crate::engine::Found;
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::{Atom, AtomSet, GroundProgram, Lit, RuleId};
use crate::runtime::Limits;

/// What one node of a derivation says about its atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReasonKind {
    /// It is a fact.
    Fact,
    /// The rule derives it. The children make the body hold.
    Derived,
    /// The rule, a choice or a disjunction, allows it, and the model has picked it. The children make the body hold.
    Chosen,
    /// It is an external atom that is true.
    External,
    /// It is one of the atoms of its only child, a [`ReasonKind::Minimality`].
    Together,
    /// These atoms hold together, because no smaller set satisfies the rules. The rule, if any, is their disjunction.
    Minimality,
    /// It is true. It is read under `not` or an upper bound here, which needs no derivation.
    True,
    /// It is false. At the root, there is a child for each rule that could derive it; none, if it has no rule.
    False,
    /// The rule does not derive it, because the children make its body fail.
    Blocked,
    /// The rule does not derive it: the children are false, and lie on a positive loop with it.
    Unfounded,
    /// The rule, a choice or a disjunction, allows it, but the model has not picked it. The children were picked.
    NotChosen,
    /// The rule would derive it, but the repair has dropped it.
    Dropped,
}

pub(crate) struct Node {
    pub kind: ReasonKind,
    pub atoms: Vec<Atom>,
    pub rule: Option<RuleId>,
    pub children: Vec<usize>,
}

/// What a node is made for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Need {
    Derivation(Atom),
    /// Only the truth value matters.
    Value(Atom),
    Group(usize),
}

struct Builder<'a> {
    program: &'a GroundProgram,
    model: &'a AtomSet,
    is_visible: &'a dyn Fn(Atom) -> bool,
    supports: Supports,
    rules_of: Lists<RuleId>,
    nodes: Vec<Node>,
    known: FxHashMap<Need, usize>,
    unfilled: Vec<(Need, usize)>,
}

pub(crate) fn derive(
    program: &GroundProgram,
    found: &Found,
    atom: Atom,
    is_visible: &dyn Fn(Atom) -> bool,
    limits: &mut Limits,
) -> Result<Vec<Node>> {
    let mut dropped = found.dropped.clone();
    dropped.sort_unstable();
    let supports = Supports::new(program, &found.atoms, &dropped, limits)?;
    let rules_of = Lists::group_within(program.atom_count(), limits, |add| {
        program.rules().zip(0..).for_each(|(rule, id)| rule.head.iter().for_each(|it| add(it.index(), RuleId(id))));
    })?;
    let (nodes, known, unfilled) = Default::default();
    let mut builder = Builder { program, model: &found.atoms, is_visible, supports, rules_of, nodes, known, unfilled };
    if found.atoms.contains(atom) {
        builder.node_for(Need::Derivation(atom));
    } else {
        builder.refute(atom, limits)?;
    }
    let mut bytes = limits.held.get();
    while let Some((need, index)) = builder.unfilled.pop() {
        builder.nodes[index] = builder.fill(need, limits)?;
        bytes += 4 * size_of::<Node>() + size_of_val(&builder.nodes[index].children[..]);
        limits.hold(bytes)?;
    }
    Ok(builder.nodes)
}

impl Builder<'_> {
    fn push(&mut self, kind: ReasonKind, atom: Atom, rule: Option<RuleId>, children: Vec<usize>) -> usize {
        self.nodes.push(Node { kind, atoms: vec![atom], rule, children });
        self.nodes.len() - 1
    }

    fn node_for(&mut self, need: Need) -> usize {
        self.known.get(&need).copied().unwrap_or_else(|| {
            let index = self.push(ReasonKind::False, Atom::FALSE, None, Vec::new());
            self.known.insert(need, index);
            self.unfilled.push((need, index));
            index
        })
    }

    fn fill(&mut self, need: Need, limits: &mut Limits) -> Result<Node> {
        let leaf = |kind, atom| Node { kind, atoms: vec![atom], rule: None, children: Vec::new() };
        let (atoms, start) = match need {
            Need::Value(atom) if self.model.contains(atom) => return Ok(leaf(ReasonKind::True, atom)),
            Need::Value(atom) => return Ok(leaf(ReasonKind::False, atom)),
            Need::Derivation(atom) => match self.supports.of[atom.index()] {
                Some((Support::Rule(_), _)) => (vec![atom], atom),
                Some((Support::Group(group), _)) => {
                    let children = vec![self.node_for(Need::Group(group))];
                    return Ok(Node { children, ..leaf(ReasonKind::Together, atom) });
                }
                _ => return Ok(leaf(ReasonKind::External, atom)),
            },
            Need::Group(group) => {
                let atoms = &self.supports.groups[group].atoms;
                (atoms.iter().copied().filter(|&atom| (self.is_visible)(atom)).collect(), atoms[0])
            }
        };
        let rule = self.written_rule(start);
        let needs = self.through_hidden(self.premises(start), limits)?;
        let kind = match rule.map(|id| self.program.rule(id)) {
            _ if matches!(need, Need::Group(_)) => ReasonKind::Minimality,
            Some(rule) if rule.is_choice() || rule.head.iter().any(|&atom| atom != rule.head[0]) => ReasonKind::Chosen,
            Some(rule) if rule.body.is_empty() && rule.sum.is_none() => ReasonKind::Fact,
            _ => ReasonKind::Derived,
        };
        Ok(Node { kind, atoms, rule, children: needs.into_iter().map(|need| self.node_for(need)).collect() })
    }

    /// The rule of a true atom's support, and when the atom was found.
    fn support(&self, atom: Atom) -> Option<(RuleId, u32)> {
        match self.supports.of[atom.index()]? {
            (Support::Rule(id), time) => Some((id, time)),
            (Support::Group(group), time) => Some((self.supports.groups[group].rule?, time)),
            (Support::External, _) => None,
        }
    }

    /// The user's rule behind a true atom. An atom with a condition in a head is one auxiliary rule away from it.
    fn written_rule(&self, atom: Atom) -> Option<RuleId> {
        let id = self.support(atom)?.0;
        let hidden = self.program.rule(id).body.iter().map(|lit| lit.atom()).filter(|&it| !(self.is_visible)(it));
        let behind = hidden.filter_map(|atom| Some(self.support(atom)?.0));
        std::iter::once(id).chain(behind).find(|&id| !self.program.rule(id).auxiliary)
    }

    /// What the support of a true atom needs.
    fn premises(&self, atom: Atom) -> Vec<Need> {
        let Some((id, time)) = self.support(atom) else { return Vec::new() };
        let is_earlier = |lit: Lit| self.supports.of[lit.atom().index()].is_some_and(|support| support.1 < time);
        let need = |(lit, weight): (Lit, i64)| match weight.signum() {
            1 if !lit.is_negative() => is_earlier(lit).then_some(Need::Derivation(lit.atom())),
            1 => self.model.satisfies(lit).then_some(Need::Value(lit.atom())),
            _ => (weight < 0 && !self.model.satisfies(lit)).then_some(Need::Value(lit.atom())),
        };
        self.program.rule(id).weighted_body().filter_map(need).collect()
    }

    /// The literals that count against a body.
    fn obstacles(&self, id: RuleId) -> impl Iterator<Item = Lit> {
        let terms = self.program.rule(id).weighted_body();
        terms.filter(|&(lit, weight)| weight != 0 && self.model.satisfies(lit) == (weight < 0)).map(|term| term.0)
    }

    /// The same needs, each once, with those of hidden atoms replaced by what these rest on.
    fn through_hidden(&self, mut open: Vec<Need>, limits: &mut Limits) -> Result<Vec<Need>> {
        let (mut needs, mut seen) = (Vec::new(), FxHashSet::default());
        open.reverse();
        while let Some(need) = open.pop() {
            limits.tick(8)?;
            let (Need::Derivation(atom) | Need::Value(atom)) = need else { continue };
            if atom == Atom::FALSE || !seen.insert(need) {
                continue;
            }
            let start = open.len();
            if (self.is_visible)(atom) {
                needs.push(need);
            } else if self.model.contains(atom) {
                open.extend(self.premises(atom).into_iter().map(|premise| match (need, premise) {
                    (Need::Value(_), Need::Derivation(atom)) => Need::Value(atom),
                    _ => premise,
                }));
            } else {
                let obstacles = self.rules_of[atom.index()].iter().flat_map(|&id| self.obstacles(id));
                open.extend(obstacles.map(|lit| Need::Value(lit.atom())));
            }
            open[start..].reverse();
        }
        needs.retain(|need| !matches!(*need, Need::Value(atom) if seen.contains(&Need::Derivation(atom))));
        Ok(needs)
    }

    /// The user's rules that have the atom in their head, with or without a condition, each with the rule that has
    /// the atom itself.
    fn written_rules(&self, atom: Atom) -> Vec<(RuleId, RuleId)> {
        let mut rules = Vec::new();
        for &id in &self.rules_of[atom.index()] {
            let rule = self.program.rule(id);
            let hidden = rule.body.iter().map(|lit| lit.atom()).filter(|&it| rule.auxiliary && !(self.is_visible)(it));
            let behind = hidden.flat_map(|atom| &self.rules_of[atom.index()]).copied();
            let written = std::iter::once(id).chain(behind).filter(|&id| !self.program.rule(id).auxiliary);
            rules.extend(written.map(|written| (written, id)));
        }
        rules.dedup();
        rules
    }

    /// Makes the root for a false atom.
    fn refute(&mut self, atom: Atom, limits: &mut Limits) -> Result<()> {
        let root = self.push(ReasonKind::False, atom, None, Vec::new());
        for (id, own) in self.written_rules(atom) {
            let (rule, components) = (self.program.rule(id), &self.supports.components);
            let mut causes: Vec<Lit> = self.obstacles(id).collect();
            let is_on_loop = |lit: &Lit| {
                !lit.is_negative()
                    && !self.model.contains(lit.atom())
                    && components[lit.atom().index()] == components[atom.index()]
            };
            let kind = if !rule.body_holds(self.model) {
                let is_unfounded = !causes.is_empty() && causes.iter().all(is_on_loop);
                if is_unfounded { ReasonKind::Unfounded } else { ReasonKind::Blocked }
            } else if rule.is_choice() {
                causes.clear();
                ReasonKind::NotChosen
            } else {
                causes = rule.head.iter().filter(|&&it| self.model.contains(it)).map(|it| it.positive()).collect();
                if causes.is_empty() { ReasonKind::Dropped } else { ReasonKind::NotChosen }
            };
            if own != id && kind == ReasonKind::NotChosen {
                causes.extend(self.obstacles(own).filter(|lit| (self.is_visible)(lit.atom())));
            }
            let needs = self.through_hidden(causes.iter().map(|lit| Need::Value(lit.atom())).collect(), limits)?;
            // Nothing true rests on a false atom's rule, so a true obstacle can have its whole derivation.
            let child = |need| match need {
                Need::Value(atom) if self.model.contains(atom) => self.node_for(Need::Derivation(atom)),
                _ => self.node_for(need),
            };
            let children = needs.into_iter().map(child).collect();
            let index = self.push(kind, atom, Some(id), children);
            self.nodes[root].children.push(index);
        }
        Ok(())
    }
}

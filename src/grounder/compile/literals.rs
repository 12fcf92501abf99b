//! Compiles literals into goals, and projects anonymous variables out of atoms.

use std::fmt::Write;

use super::terms::strip_sign;
use super::{AtomGoal, Compiler, Occurrence, Op, Slot, Slots, Timing};
use crate::error::Result;
use crate::symbol::{Comparison, Name, Value};
use crate::syntax::Span;
use crate::syntax::ast::{self, BodyItem, Guard, Literal, Node, NodeKind, Sign, Term, root};

/// The names of the predicates that the grounder makes up start with this, as no user's can.
pub(in crate::grounder) const HIDDEN: char = '#';

impl Compiler<'_, '_> {
    pub(super) fn literal(&mut self, literal: &Literal) -> Result<()> {
        self.signed_literal(literal, false)
    }

    /// Compiles a literal, or with `negate` what it becomes when it moves from a head to the body.
    pub(super) fn signed_literal(&mut self, literal: &Literal, negate: bool) -> Result<()> {
        let adjust = |sign: Sign| if negate { sign.negated() } else { sign };
        match literal {
            Literal::Atom(sign, atom) => {
                let project_positive = self.projects_positive_literals && !self.frame().is_nonmonotone;
                self.atom_literal(adjust(*sign), atom, project_positive)?;
            }
            Literal::Chain(sign, first, rest) => self.chain(adjust(*sign), first, rest)?,
            Literal::Boolean(value) if *value == negate => self.add_goal(Op::Fail, Slots::new(), Span::default()),
            Literal::Boolean(_) => {}
        }
        Ok(())
    }

    /// Compiles the literal of an element of `{ ... }`, and returns a tuple that tells its instances from all others.
    /// The element has a number as it was `written`, and another among those that its pools and links give.
    pub(super) fn counted_literal(&mut self, literal: &Literal, written: usize, compiled: usize) -> Result<Slots> {
        let (mut tag, mut slots) = (self.symbols.integer(compiled as i64), Slots::new());
        match literal {
            Literal::Atom(sign, atom) => {
                let (Occurrence { signature, .. }, cells) = self.atom_literal(*sign, atom, false)?;
                let arguments = &[*sign as i64, signature.arity.into()].map(|number| self.symbols.integer(number));
                tag = self.symbols.intern(Value::Function {
                    name: signature.name,
                    arguments,
                    negated: signature.negated,
                });
                slots = cells;
            }
            Literal::Chain(Sign::Not, first, rest) if rest.len() > 1 => {
                // The links are ways for one literal to hold, so only the later choices tell its instances apart.
                let arguments = &[written, self.choices.since_first_moved()].map(|it| self.symbols.integer(it as i64));
                tag = self.symbols.intern(Value::Function { name: Name::EMPTY, arguments, negated: false });
                slots = self.counted_link(first, rest)?;
            }
            Literal::Chain(sign, first, rest) => {
                self.counted = Some(Slots::new());
                self.chain(*sign, first, rest)?;
                slots = self.counted.take().unwrap_or_default();
            }
            Literal::Boolean(_) => self.literal(literal)?,
        }
        slots.insert(0, self.constant(tag));
        Ok(slots)
    }

    /// Compiles one link of a negated chain. What tells its instances apart comes from all terms, the same for each link.
    fn counted_link(&mut self, first: &Term, rest: &[Guard]) -> Result<Slots> {
        let (link, mut sides) = (self.choices.choose(rest.len()), Slots::new());
        self.counted = Some(Slots::new());
        for (place, term) in std::iter::once(first).chain(rest.iter().map(|guard| &guard.1)).enumerate() {
            let is_side = place == link || place == link + 1;
            if is_side || term.iter().any(|node| matches!(node.kind, NodeKind::Interval | NodeKind::Call(..))) {
                let slot = self.term(term)?;
                sides.extend(is_side.then_some(slot));
                continue;
            }
            // It may be undefined, which is nothing to this link.
            for node in self.choose(term)?.iter() {
                if let NodeKind::Variable(name) = node.kind {
                    let slot = self.variable(name, node.span);
                    self.counted.iter_mut().for_each(|counted| counted.push(slot));
                }
            }
        }
        self.add_goal(Op::Compare(rest[link].0.negated()), sides, root(first).span);
        Ok(self.counted.take().unwrap_or_default())
    }

    fn atom_literal(&mut self, sign: Sign, atom: &[Node], project_positive: bool) -> Result<(Occurrence, Slots)> {
        let atom = self.choose(atom)?;
        let projected = (project_positive || sign != Sign::Positive).then(|| self.project(&atom)).flatten();
        let (occurrence, slots) = self.atom(projected.as_deref().unwrap_or(&atom))?;
        self.atom_goal(sign, occurrence.clone(), &slots, false);
        Ok((occurrence, slots))
    }

    pub(super) fn atom_goal(&mut self, sign: Sign, occurrence: Occurrence, cells: &[Slot], silent: bool) {
        let (shape, slots) = if sign == Sign::Positive { self.peel(cells) } else { (Vec::new(), cells.into()) };
        let span = occurrence.span;
        let goal = AtomGoal { occurrence, sign, shape, silent, timing: Timing::Earlier };
        self.add_goal(Op::Atom(Box::new(goal)), slots, span);
    }

    /// Of a negated chain, only one link is compiled at a time.
    fn chain(&mut self, sign: Sign, first: &Term, rest: &[Guard]) -> Result<()> {
        let span = root(first).span;
        if sign == Sign::Not && rest.len() > 1 {
            let link = self.choices.choose(rest.len());
            let left = link.checked_sub(1).map_or(first, |before| &rest[before].1);
            // As in clingo, an empty interval anywhere in the chain leaves no instance of any link.
            for (place, term) in std::iter::once(first).chain(rest.iter().map(|guard| &guard.1)).enumerate() {
                if place != link && place != link + 1 && term.iter().any(|node| node.kind == NodeKind::Interval) {
                    self.term(term)?;
                }
            }
            return self.chain(sign, left, &rest[link..=link]);
        }
        let mut left = self.term(first)?;
        for (comparison, term) in rest {
            let right = self.term(term)?;
            let comparison = if sign == Sign::Not { comparison.negated() } else { *comparison };
            if comparison == Comparison::Equal && rest.len() == 1 {
                for (result, other) in [(right, left), (left, right)] {
                    if self.redirect(result, other) {
                        let counted = self.counted.iter_mut().flatten();
                        counted.filter(|slot| **slot == result).for_each(|slot| *slot = other);
                        return Ok(());
                    }
                }
            }
            self.add_goal(Op::Compare(comparison), Slots::from_slice(&[left, right]), span);
            left = right;
        }
        Ok(())
    }

    /// Lets the goal that computes `result` write to `other` instead, which saves the test that they are equal.
    fn redirect(&mut self, result: Slot, other: Slot) -> bool {
        let frame = self.frame();
        let definition = frame.definitions.remove(&result.0);
        definition.inspect(|&goal| frame.scope.goals[goal].slots[0] = other).is_some()
    }

    /// Turns `p(X+1,f(_,a))` into `#p(X+1)`, defined once by `#p(Y) :- p(Y,f(_,a))`.
    fn project(&mut self, signed_atom: &[Node]) -> Option<Vec<Node>> {
        let (atom, _) = strip_sign(signed_atom);
        if !atom.iter().any(|node| node.kind == NodeKind::Anonymous) {
            return None;
        }
        // For each node: where its subterm starts, and whether only functions lie between it and a `_`.
        let (mut subterms, mut stack) = (Vec::<(usize, bool)>::new(), Vec::<usize>::new());
        for (at, node) in atom.iter().enumerate() {
            let operands = stack.split_off(stack.len() - node.kind.operands());
            let is_open = matches!(node.kind, NodeKind::Function(..)) && operands.iter().any(|&it| subterms[it].1);
            let start = operands.first().map_or(at, |&first| subterms[first].0);
            subterms.push((start, is_open || node.kind == NodeKind::Anonymous));
            stack.push(at);
        }
        if !subterms[atom.len() - 1].1 {
            return None;
        }
        // All three are built from the back.
        let (mut pattern, mut parameters, mut arguments) = (signed_atom[atom.len()..].to_vec(), Vec::new(), Vec::new());
        let mut end = atom.len();
        while let Some(&node) = atom[..end].last() {
            let (start, is_open) = subterms[end - 1];
            if is_open || matches!(node.kind, NodeKind::Symbol(_)) {
                pattern.push(node);
                end -= 1;
            } else if self
                .constants
                .is_some_and(|it| matches!(it.evaluate(&atom[start..end], self.symbols, None), Ok(Some(_))))
            {
                // With `p(t-1,_)`, each step then projects only its own atoms.
                pattern.extend(atom[start..end].iter().rev());
                end = start;
            } else {
                let name = self.symbols.name(&format!("{HIDDEN}{}", parameters.len()));
                parameters.push(Node { kind: NodeKind::Variable(name), ..node });
                pattern.extend(parameters.last());
                arguments.extend(atom[start..end].iter().rev());
                end = start;
            }
        }
        let mut name = format!("{HIDDEN}{}", self.serial);
        pattern.iter().for_each(|node| write!(name, "{:?}", node.kind).expect("a string takes any text"));
        let (name, span) = (self.symbols.name(&name), root(signed_atom).span);
        let function = Node { kind: NodeKind::Function(name, parameters.len() as u32), span };
        if self.constants.is_some() && self.projections.insert(name) {
            let literal = Literal::Atom(Sign::Positive, parameters.into_iter().rev().chain([function]).collect());
            let head = ast::Head::Disjunction(vec![ast::Element { tuple: None, literal, condition: None }]);
            // Named, so that the definition is not projected in its turn.
            for (number, node) in pattern.iter_mut().enumerate().filter(|(_, node)| node.kind == NodeKind::Anonymous) {
                node.kind = NodeKind::Variable(self.symbols.name(&format!("{HIDDEN}_{number}")));
            }
            let body = vec![BodyItem::Literal(Literal::Atom(Sign::Positive, pattern.into_iter().rev().collect()))];
            self.projection_rules.push(ast::Rule { head, body, span });
        }
        Some(arguments.into_iter().rev().chain([function]).collect())
    }

    /// Lets the scopes within see the variables that the innermost one has so far.
    pub(super) fn publish_variables(&mut self) {
        let frame = self.frame();
        frame.visible = frame.scope.slots.len() as u32;
    }
}

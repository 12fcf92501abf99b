//! Compiles whole rules. A choice becomes one rule for each element and a constraint for its bounds, and whatever in
//! a head is not an atom moves to the body.

use smallvec::SmallVec;

use super::goal::Consequence;
use super::{Compiler, Element, Head, Nested, NestedKind, Op, Rule, Scope, Slot, SlotKind, Slots, Written};
use crate::error::Result;
use crate::ground::HeadKind;
use crate::symbol::{Binary, Comparison};
use crate::syntax::Span;
use crate::syntax::ast::{self, Aggregate, BodyItem, Directive, Function, Literal, NodeKind, Sign, root};
use crate::syntax::theory_ast::TheoryAtom;

/// Which of the rules that a statement gives is being compiled.
#[derive(Clone, Copy)]
enum RuleRole<'r> {
    /// The rule itself, or the constraint for the bounds of its choice.
    Main,
    Choice(&'r Aggregate, &'r ast::Term, &'r ast::Element),
}

type Guards = SmallVec<[(Comparison, Slot); 2]>;

/// A nested part whose elements wait until all global variables are known.
enum Postponed<'r> {
    Aggregate(Sign, &'r Aggregate, Guards),
    Conjunction(&'r ast::Element),
    /// Without a sign it is the head.
    Theory(Option<Sign>, &'r TheoryAtom, Slots),
}

impl Compiler<'_, '_> {
    pub(super) fn statement(&mut self, written: Written<'_>, auxiliary: bool) -> Result<()> {
        let mut parts = SmallVec::<[RuleRole; 4]>::from_slice(&[RuleRole::Main]);
        if let ast::Head::Aggregate(aggregate) = &written.rule.head {
            parts.extend(aggregate.elements.iter().filter_map(|element| match &element.literal {
                Literal::Atom(Sign::Positive, atom) => Some(RuleRole::Choice(aggregate, atom, element)),
                _ => None,
            }));
            // Without bounds there is no constraint, but its variables must be safe all the same.
            if aggregate.guards.is_empty() && self.constants.is_some() {
                parts.remove(0);
            }
        }
        for part in parts {
            self.for_each_choice(|compiler| {
                let (head, nested) = compiler.rule(written.rule, part)?;
                let body = compiler.take_scope();
                let (file, span, origin) = (written.file.clone(), written.rule.span, written.origin);
                let parameters = compiler.parameters.clone();
                let mut rule = Rule { head, body, nested, auxiliary, file, span, origin, parameters };
                compiler.check_safety(&mut rule);
                if compiler.constants.is_some() {
                    compiler.held += rule.memory();
                    compiler.rules.push(rule);
                }
                Ok(compiler.limits.hold(compiler.held)?)
            })?;
        }
        Ok(())
    }

    pub(super) fn take_scope(&mut self) -> Scope {
        let mut scope = std::mem::take(&mut self.frame().scope);
        scope.goals.shrink_to_fit();
        scope.slots.shrink_to_fit();
        scope
    }

    fn rule(&mut self, rule: &ast::Rule, part: RuleRole<'_>) -> Result<(Head, Vec<Nested>)> {
        let mut postponed = Vec::new();
        let mut head = self.head(&rule.head, part, &mut postponed)?;
        for item in &rule.body {
            match item {
                BodyItem::Literal(literal) => self.literal(literal)?,
                BodyItem::Conditional(element) => postponed.push(Postponed::Conjunction(element)),
                BodyItem::Aggregate(sign, aggregate) => {
                    postponed.push(Postponed::Aggregate(*sign, aggregate, self.guards(aggregate)?));
                }
                BodyItem::Theory(sign, atom) => {
                    postponed.push(Postponed::Theory(Some(*sign), atom, self.theory_globals(atom)?));
                }
            }
        }
        if let ast::Head::Theory(atom) = &rule.head {
            postponed.push(Postponed::Theory(None, atom, self.theory_globals(atom)?));
        }
        self.publish_variables();
        if let RuleRole::Choice(aggregate, atom, element) = part {
            head = Head::Atoms(HeadKind::Choice, vec![self.head_atom(atom)?]);
            element.condition.iter().flatten().try_for_each(|literal| self.literal(literal))?;
            self.require_weight(aggregate, element.tuple.as_deref(), root(atom).span)?;
        }
        let mut nested = Vec::with_capacity(postponed.len());
        for part in postponed {
            let (part, mut slots, assigns) = match part {
                Postponed::Aggregate(sign, aggregate, guards) => self.aggregate(sign, aggregate, guards)?,
                Postponed::Conjunction(element) => {
                    (self.conditionals([element], NestedKind::Conjunction, rule.span)?, Slots::new(), false)
                }
                Postponed::Theory(sign, atom, key) => (self.theory_atom(atom, sign, key, rule)?, Slots::new(), false),
            };
            slots.extend_from_slice(&part.key);
            self.add_goal(Op::Nested { index: nested.len(), assigns, is_unfinished: false }, slots, part.span);
            nested.push(part);
        }
        if let ast::Head::Disjunction(elements) = &rule.head {
            let conditional = elements.iter().filter(|element| element.condition.is_some());
            let disjunction = self.conditionals(conditional, NestedKind::Disjunction, rule.span)?;
            if !disjunction.elements.is_empty() {
                self.frame().scope.outputs.extend_from_slice(&disjunction.key);
                nested.push(disjunction);
            }
        }
        Ok((head, nested))
    }

    /// An element of a head aggregate whose tuple is undefined, or lacks a proper weight, does not offer its atom.
    fn require_weight(&mut self, aggregate: &Aggregate, tuple: Option<&[ast::Term]>, span: Span) -> Result<()> {
        let slots = tuple.unwrap_or_default().iter().map(|term| self.term(term)).collect::<Result<Slots>>()?;
        match (aggregate.function, slots.first()) {
            (Function::Count, _) | (Function::Min | Function::Max, Some(_)) => {}
            (_, None) if aggregate.guards.is_empty() => {}
            (_, Some(&weight)) if self.is_integer(weight) => {}
            (_, Some(_)) if is_mere_choice(aggregate) => {}
            (_, None) => self.add_goal(Op::Fail, Slots::new(), span),
            (_, Some(&weight)) => {
                let zero = self.symbols.integer(0);
                let slots = [self.frame().scope.add_slot(SlotKind::Temporary), weight, self.constant(zero)];
                self.add_goal(Op::Binary(Binary::Add), Slots::from_slice(&slots), span);
            }
        }
        Ok(())
    }

    fn is_integer(&self, slot: Slot) -> bool {
        let value = self.frames.last().and_then(|frame| frame.scope.constant(slot));
        value.is_some_and(|value| self.symbols.as_integer(value).is_some())
    }

    fn head<'r>(
        &mut self,
        head: &'r ast::Head,
        part: RuleRole<'_>,
        postponed: &mut Vec<Postponed<'r>>,
    ) -> Result<Head> {
        Ok(match head {
            ast::Head::Disjunction(elements) => {
                let mut atoms = Vec::new();
                for element in elements.iter().filter(|element| element.condition.is_none()) {
                    match &element.literal {
                        Literal::Atom(Sign::Positive, atom) => atoms.push(self.head_atom(atom)?),
                        other => self.signed_literal(other, true)?,
                    }
                }
                Head::Atoms(HeadKind::Disjunction, atoms)
            }
            ast::Head::Aggregate(aggregate) => {
                let guards = self.guards(aggregate)?;
                if let RuleRole::Main = part {
                    postponed.push(Postponed::Aggregate(Sign::Not, aggregate, guards));
                }
                Head::Atoms(HeadKind::Disjunction, Vec::new())
            }
            ast::Head::Theory(_) => Head::Atoms(HeadKind::Disjunction, Vec::new()),
            ast::Head::Directive { kind, atom, terms } => {
                let occurrence = atom.as_ref().map(|atom| self.head_atom(atom)).transpose()?;
                if let Some(occurrence) = occurrence.clone().filter(|_| *kind != Directive::External) {
                    let cells = self.frame().scope.outputs.clone();
                    self.atom_goal(Sign::Positive, occurrence, &cells, true);
                }
                self.output_terms(terms)?;
                Head::Directive(*kind, occurrence)
            }
        })
    }

    fn head_atom(&mut self, atom: &ast::Term) -> Result<super::Occurrence> {
        let atom = self.choose(atom)?;
        let (occurrence, cells) = self.atom(&atom)?;
        self.frame().scope.outputs.extend(cells);
        Ok(occurrence)
    }

    pub(super) fn output_terms(&mut self, terms: &[ast::Term]) -> Result<()> {
        terms.iter().try_for_each(|term| self.term(term).map(|slot| self.frame().scope.outputs.push(slot)))
    }

    fn guards(&mut self, aggregate: &Aggregate) -> Result<Guards> {
        aggregate.guards.iter().map(|(comparison, term)| Ok((*comparison, self.term(term)?))).collect()
    }

    /// The nested part, the slots of its guards, and whether it can bind the first.
    fn aggregate(&mut self, sign: Sign, aggregate: &Aggregate, mut guards: Guards) -> Result<(Nested, Slots, bool)> {
        let equality = guards.iter().position(|guard| guard.0 == Comparison::Equal).filter(|_| sign == Sign::Positive);
        if let Some(equality) = equality {
            // The other guard can as well be tested against the term that the aggregate equals.
            let value = guards.remove(equality);
            for (comparison, bound) in std::mem::replace(&mut guards, Guards::from_slice(&[value])) {
                self.add_goal(Op::Compare(comparison), Slots::from_slice(&[value.1, bound]), aggregate.span);
            }
        }
        let is_nonmonotone = aggregate.function == Function::Sum || guards.iter().any(|it| it.0 == Comparison::Unequal);
        let mut elements = Vec::with_capacity(aggregate.elements.len());
        for (number, element) in aggregate.elements.iter().enumerate() {
            self.for_each_choice(|compiler| {
                compiler.frame().is_nonmonotone = is_nonmonotone;
                match &element.tuple {
                    None => {
                        compiler.frame().scope.outputs =
                            compiler.counted_literal(&element.literal, number, elements.len())?
                    }
                    Some(tuple) => {
                        compiler.output_terms(tuple)?;
                        compiler.literal(&element.literal)?;
                    }
                }
                element.condition.iter().flatten().try_for_each(|literal| compiler.literal(literal))?;
                elements.push(Element { condition: compiler.take_scope(), consequences: Vec::new() });
                compiler.hold_elements(&elements)
            })?;
        }
        let (comparisons, slots) = guards.into_iter().unzip();
        let kind = NestedKind::Aggregate { sign, function: aggregate.function, guards: comparisons };
        Ok((nested(kind, elements, aggregate.span), slots, equality.is_some()))
    }

    fn conditionals<'r>(
        &mut self,
        written: impl IntoIterator<Item = &'r ast::Element>,
        kind: NestedKind,
        span: Span,
    ) -> Result<Nested> {
        let in_head = matches!(kind, NestedKind::Disjunction);
        let mut elements = Vec::new();
        for element in written {
            self.for_each_choice(|compiler| {
                compiler.frame().is_nonmonotone = true;
                element.condition.iter().flatten().try_for_each(|literal| compiler.literal(literal))?;
                compiler.publish_variables();
                let mut consequences = Vec::new();
                compiler.for_each_choice(|compiler| {
                    let atom = match &element.literal {
                        Literal::Atom(Sign::Positive, atom) if in_head => Some(compiler.head_atom(atom)?),
                        literal => compiler.signed_literal(literal, in_head).map(|()| None)?,
                    };
                    consequences.push(Consequence { scope: compiler.take_scope(), atom });
                    Ok(())
                })?;
                let mut condition = compiler.take_scope();
                condition.outputs = imported(consequences.iter().map(|consequence| &consequence.scope));
                elements.push(Element { condition, consequences });
                compiler.hold_elements(&elements)
            })?;
        }
        Ok(nested(kind, elements, span))
    }

    pub(super) fn hold_elements(&self, elements: &[Element]) -> Result<()> {
        const TYPICAL_BYTES: usize = 500;
        Ok(self.limits.hold(self.held + elements.len() * TYPICAL_BYTES)?)
    }
}

/// clingo takes several elements without guards, conditions or intervals for a choice, whatever their weights are.
fn is_mere_choice(aggregate: &Aggregate) -> bool {
    let is_plain = |element: &ast::Element| {
        let atom = if let Literal::Atom(_, atom) = &element.literal { Some(atom) } else { None };
        let mut nodes = element.tuple.iter().flatten().chain(atom).flatten();
        element.condition.as_ref().is_none_or(Vec::is_empty) && nodes.all(|node| node.kind != NodeKind::Interval)
    };
    aggregate.guards.is_empty() && aggregate.elements.len() > 1 && aggregate.elements.iter().all(is_plain)
}

fn nested(kind: NestedKind, elements: Vec<Element>, span: Span) -> Nested {
    Nested { kind, key: imported(elements.iter().map(|element| &element.condition)), elements, span }
}

/// The slots of the enclosing scope that any of these scopes imports.
pub(super) fn imported<'s>(scopes: impl Iterator<Item = &'s Scope>) -> Slots {
    let mut slots: Slots = scopes.flat_map(Scope::imports).map(|(outer, _)| outer).collect();
    slots.sort_unstable_by_key(|slot| slot.0);
    slots.dedup();
    slots
}

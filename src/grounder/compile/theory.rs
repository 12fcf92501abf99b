//! Compiles a theory atom into a nested part, and checks it against its definition.

use super::goal::{TheoryPart, TheoryRole};
use super::rules::imported;
use super::{Compiler, Element, Key, Nested, NestedKind, Slot, SlotKind, Slots};
use crate::error::{ErrorKind, Result};
use crate::grounder::theory::{AtomGrammar, Grammars, Template};
use crate::symbol::Value;
use crate::syntax::Fault;
use crate::syntax::ast::{self, Sign};
use crate::syntax::theory_ast::{Placement, TheoryAtom, TheoryTerm, leaves};

impl Compiler<'_, '_> {
    /// The slots of an atom's name and of the leaves of its guard. Their variables are global.
    pub(super) fn theory_globals(&mut self, atom: &TheoryAtom) -> Result<Slots> {
        let guard = atom.guard.iter().flat_map(|guard| leaves(&guard.1));
        std::iter::once(&atom.name).chain(guard).map(|term| self.term(term)).collect()
    }

    /// An atom without a sign is the rule's head.
    pub(super) fn theory_atom(
        &mut self,
        atom: &TheoryAtom,
        sign: Option<Sign>,
        mut key: Slots,
        rule: &ast::Rule,
    ) -> Result<Nested> {
        let checked = self.grammars.map(|grammars| self.theory_part(atom, sign, key[0], rule, grammars));
        let (mut part, written) = checked.and_then(|it| it.map_err(|fault| self.fault(fault)).ok()).unwrap_or_default();
        let mut elements = Vec::with_capacity(atom.elements.len());
        for (number, element) in atom.elements.iter().enumerate() {
            self.for_each_choice(|compiler| {
                compiler.output_leaves(&element.terms)?;
                element.condition.iter().try_for_each(|literal| compiler.literal(literal))?;
                if part.is_builtin {
                    compiler.output_local_variables();
                }
                part.tuples.extend(written.get(number).cloned());
                elements.push(Element { condition: compiler.take_scope(), consequences: Vec::new() });
                compiler.hold_elements(&elements)
            })?;
        }
        self.theory_parts += 1;
        part.serial = (self.serial, self.theory_parts);
        key.extend(imported(elements.iter().map(|element| &element.condition)));
        Ok(Nested { kind: NestedKind::Theory(Box::new(part)), elements, key, span: atom.span })
    }

    fn output_leaves(&mut self, terms: &[TheoryTerm]) -> Result<()> {
        let mut all = terms.iter().flat_map(|term| leaves(term));
        all.try_for_each(|leaf| self.output_terms(std::slice::from_ref(leaf)))
    }

    /// They tell apart the instances of an element that is one of a multiset.
    fn output_local_variables(&mut self) {
        let frame = self.frame();
        let is_local = |slot: &Slot| matches!(frame.scope.slots[slot.index()], SlotKind::Variable(_));
        let mut locals: Slots = frame.variables.values().copied().filter(is_local).collect();
        locals.sort_unstable_by_key(|slot| slot.0);
        frame.scope.outputs.extend(locals);
    }

    /// The part without its tuples, and the tuple of each element as it was written.
    fn theory_part(
        &mut self,
        atom: &TheoryAtom,
        sign: Option<Sign>,
        name: Slot,
        rule: &ast::Rule,
        grammars: Grammars,
    ) -> Result<(TheoryPart, Vec<Template>), Fault> {
        let (name, arity) = match self.key(name) {
            Key::Function(name, arity) => (self.symbols.text(name).to_owned(), arity as usize),
            Key::Constant(constant) => match self.symbols.value(constant) {
                Value::Function { name, arguments, negated: false } => {
                    (self.symbols.text(name).into(), arguments.len())
                }
                _ => (self.symbols.excerpt(constant), 0),
            },
            Key::Any => unreachable!("the parser takes only functions as names"),
        };
        let found = grammars.find(&name, arity).ok_or_else(|| grammars.undefined(&name, arity, atom.span))?;
        let (AtomGrammar { placement, terms, guard, .. }, is_builtin) = found;
        let misused = |span, what: &str| {
            Fault::new(ErrorKind::Semantic, "theory-misused", span, format!("the theory atom `&{name}/{arity}` {what}"))
        };
        let role = match (placement, sign) {
            (Placement::Body | Placement::Any, Some(sign)) => TheoryRole::Body(sign),
            (Placement::Head | Placement::Any, None) => TheoryRole::Head,
            (Placement::Directive, None) if rule.body.is_empty() => TheoryRole::Directive,
            (Placement::Head, _) => return Err(misused(atom.span, "can only stand in a head")),
            (Placement::Body, _) => return Err(misused(atom.span, "can only stand in a body")),
            (Placement::Directive, _) => return Err(misused(atom.span, "is a directive, and must stand alone")),
        };
        let guard = match (&atom.guard, guard) {
            (None, _) => None,
            (Some((operator, right)), Some((operators, terms))) if !operators.is_empty() => {
                if operators.iter().all(|known| known.text != operator.text) {
                    let known: Vec<&str> = operators.iter().map(|known| &*known.text).collect();
                    let fault = misused(operator.span, &format!("has no guard `{}`", operator.text));
                    return Err(fault.hint(format!("its guards are `{}`", known.join("`, `"))));
                }
                Some((operator.text.clone(), Template::new(std::slice::from_ref(right), terms, atom.span)?))
            }
            (Some((operator, _)), _) => return Err(misused(operator.span, "takes no guard")),
        };
        Template::new(&[], terms, atom.span)?;
        let written = atom.elements.iter().map(|element| Template::new(&element.terms, terms, atom.span));
        let links_rules = *placement == Placement::Any && !is_builtin;
        let part = TheoryPart { role, guard, is_builtin, links_rules, ..TheoryPart::default() };
        Ok((part, written.collect::<Result<_, _>>()?))
    }
}

//! Grounds the rules that take a large sum as a whole, and says where a pass may not.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::directives::Directives;
use super::load::Loaded;
use super::nested::Subquery;
use super::rule::Instantiator;
use super::{Phase, has_two_phases};
use crate::error::Result;
use crate::ground::HeadKind;
use crate::grounder::compile::{Goal, Head, Nested, NestedKind, Op, Rule, Timing};
use crate::grounder::context::Context;
use crate::grounder::effect::Effect;
use crate::grounder::join::Join;
use crate::grounder::pass::IncrementalState;
use crate::grounder::rewrite::reading::{Amount, Reading, Target, assigned_sums, readings};
use crate::grounder::rewrite::sampling::derives_nothing;
use crate::grounder::rewrite::{self, deferred};
use crate::grounder::schedule::pattern_of;
use crate::symbol::{Symbol, Value};
use crate::syntax::ast::{Directive, Signature};

/// The predicates that cannot be deferred, unless the pass defers nothing at all.
pub(super) fn barred(loaded: &Loaded, state: &IncrementalState, context: &Context) -> Option<FxHashSet<Signature>> {
    let assigns = |rule: &Rule| rule.body.goals.iter().any(|goal| matches!(goal.op, Op::Nested { assigns: true, .. }));
    let is_wanted = rewrite::least_deferred(context).is_some() && loaded.rules.iter().any(assigns);
    // Which atoms are derivable may change, and with them the theory atoms and externals, which need no rule to be true.
    let gives_free_atoms = |rule: &Rule| match rule.head {
        Head::Directive(Directive::External, _) => {
            let value = rule.body.outputs.last().and_then(|&slot| rule.body.constant(slot));
            value.is_none_or(|value| context.symbols.to_text(value) != "false")
                && rule.body.goals.iter().any(|goal| goal.atom().is_some())
        }
        _ => rule.nested.iter().any(|nested| nested.theory().is_some()),
    };
    let has_query = state.directives.answers.is_some();
    if !is_wanted || has_query || state.open.hidden_cycles || loaded.rules.iter().any(gives_free_atoms) {
        return None;
    }
    let ground = loaded.atoms.heads.iter().chain(loaded.mentioned.atoms.iter().copied());
    let mut barred: FxHashSet<_> = ground.map(|atom| pattern_of(atom, &context.symbols).signature).collect();
    barred.extend(&state.declarations.projected);
    for rule in &loaded.rules {
        let is_normal = matches!(&rule.head, Head::Atoms(HeadKind::Disjunction, atoms) if atoms.len() == 1)
            && !rule.nested.iter().any(|nested| matches!(nested.kind, NestedKind::Disjunction));
        for signature in rule.heads().map(|head| head.signature) {
            let is_known = context.store.has_undecided(signature);
            barred.extend((!is_normal || is_known || signature.negated).then_some(signature));
        }
    }
    let complements: Vec<_> =
        barred.iter().filter(|it| it.negated).map(|&it| Signature { negated: false, ..it }).collect();
    barred.extend(complements);
    Some(barred)
}

/// Whether it can be read with whole sums.
fn takes_sums(rule: &Rule) -> bool {
    let mut atoms = rule.body.goals.iter().filter_map(Goal::atom);
    !has_two_phases(rule) && atoms.all(|atom| atom.timing == Timing::Earlier) && rule.calls().next().is_none()
}

/// Makes those deferred atoms of a rule that it cannot take as they are.
pub(super) fn expand_for(rule: &Rule, context: &mut Context) -> Result<()> {
    let mut scopes = [&rule.body].into_iter().chain(rule.nested.iter().flat_map(Nested::scopes));
    scopes.try_for_each(|scope| deferred::expand_for(scope, takes_sums(rule), context))
}

impl<'r: 't, 't> Instantiator<'r, 't> {
    /// Grounds the rule with whole sums, if it has any that are worth it. Returns whether it did.
    pub(super) fn run_with_sums(&mut self, directives: &mut Directives<'r>, context: &mut Context) -> Result<bool> {
        let rule = self.rule;
        if !takes_sums(rule) {
            return Ok(false);
        }
        let is_large = self.take_sums_in_aggregates(context)? || context.deferred.is_in(&rule.body);
        let parts: Vec<_> = self.parts.iter().map(|part| part.nested).collect();
        let (assigned, written) = (assigned_sums(rule, &parts, context), (&rule.body, Some(&rule.head)));
        let found = match if assigned.is_empty() { None } else { readings(written, &assigned, context)? } {
            Some(readings) if is_large || self.has_large_sums(&readings, context)? => Some(readings),
            _ if context.deferred.is_in(&rule.body) => readings(written, &[], context)?,
            _ => return Ok(false),
        };
        let Some(readings) = found else {
            return deferred::expand_for(&rule.body, false, context).map(|()| false);
        };
        self.rewritings.deferred = 1;
        context.deferred.is_used |= !derives_nothing(rule);
        readings.iter().try_for_each(|reading| self.instantiate_reading(reading, directives, context)).map(|()| true)
    }

    /// Replaces the nested parts that read deferred atoms, or expands those. Returns whether it has replaced any.
    fn take_sums_in_aggregates(&mut self, context: &mut Context) -> Result<bool> {
        let mut better = Vec::new();
        for (index, nested) in self.rule.nested.iter().enumerate() {
            if nested.scopes().any(|scope| context.deferred.is_in(scope)) {
                match rewrite::without_deferred(nested, context)? {
                    Some(nested) => better.push((index, nested)),
                    None => nested.scopes().try_for_each(|scope| deferred::expand_for(scope, false, context))?,
                }
            }
        }
        let has_any = !better.is_empty();
        self.rewritings.deferred += u32::from(has_any);
        self.replace_aggregates(better, context).map(|()| has_any)
    }

    /// Evaluates the aggregates apart, and only until it knows.
    fn has_large_sums(&mut self, readings: &[Reading], context: &mut Context) -> Result<bool> {
        let (least, held) = (rewrite::least_deferred(context).unwrap_or(f64::MAX), context.held_for_now);
        let parts = self.rule.nested.iter().map(|nested| Subquery::new(nested, Phase::Direct, false, context));
        let (mut parts, mut size) = (parts.collect::<Result<Vec<_>>>()?, 0.0);
        let outer = context.effects.mask(&Effect::ALL);
        let measured = readings.iter().try_for_each(|reading| {
            let mut join = start(reading, &mut parts, context)?;
            while size < least && join.next(&mut parts, context)? {
                let sums = reading
                    .sources
                    .iter()
                    .filter_map(|source| Some(parts[source.1?].aggregate().size_of_values(&context.symbols)));
                size += sums.sum::<f64>();
            }
            Ok(())
        });
        context.effects.restore(outer);
        context.held_for_now = held;
        measured.map(|()| size >= least)
    }

    fn instantiate_reading(
        &mut self,
        reading: &Reading,
        directives: &mut Directives<'r>,
        context: &mut Context,
    ) -> Result<()> {
        let mut join = start(reading, &mut self.parts, context)?;
        while join.next(&mut self.parts, context)? {
            self.body.clear();
            join.literals(&mut self.body);
            let sums = reading.sources.iter().map(|&(slot, part)| match part {
                Some(part) => self.parts[part].aggregate().as_linear(context).map(Arc::new),
                None => Ok(context.deferred.sum(join.values[slot.index()]).clone()),
            });
            let sums = sums.collect::<Result<_>>()?;
            if let Some(outputs) = reading.evaluate((&join.values, sums), &mut self.body, context)? {
                self.instances += 1;
                self.add_instance((reading.target, outputs), &join.values, directives, context)?;
            }
        }
        self.batch.flush(context)
    }

    fn add_instance(
        &mut self,
        (target, outputs): (Target, Vec<Amount>),
        values: &[Symbol],
        directives: &mut Directives<'r>,
        context: &mut Context,
    ) -> Result<()> {
        self.cells = outputs.iter().map(|output| output.example(context)).collect();
        let sum = outputs.into_iter().find_map(|output| if let Amount::Sum(sum) = output { Some(sum) } else { None });
        if let (Head::Atoms(kind, _), None) = (&self.rule.head, &sum) {
            return self.nested_instance(*kind, values, false, context);
        } else if !self.translate_parts(values, context)? {
            return Ok(());
        }
        match (target, sum, &self.rule.head) {
            (Target::Deferred(family), Some(sum), _) => {
                deferred::add(family, (&mut self.cells, sum), &self.body, context)
            }
            (Target::Deferred(family), None, _) => {
                let (name, arguments) = (family.signature.name, &self.cells);
                let term = context.symbols.intern(Value::Function { name, arguments, negated: false });
                directives.add(self.rule, Directive::Show, None, &mut vec![term], &self.body, context)
            }
            (_, Some(sum), _) if context.symbols.as_integer(self.cells[1]).is_some() => {
                directives.sums.add(self.rule, (&self.cells, sum), &self.body, context)
            }
            (_, _, &Head::Directive(kind, _)) => {
                directives.add(self.rule, kind, None, &mut self.cells, &self.body, context)
            }
            _ => unreachable!("a sum in an atom is deferred"),
        }
    }
}

fn start<'s>(reading: &'s Reading, parts: &mut [Subquery], context: &mut Context) -> Result<Join<'s>> {
    reading.sources.iter().filter_map(|source| source.1).for_each(|part| parts[part].has_no_guard = true);
    reading.start(context)
}

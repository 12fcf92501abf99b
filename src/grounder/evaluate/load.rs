//! Gets a source ready to be grounded: the given atoms and the facts go into the store, and the rules are compiled.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::plain::add_plain_rule;
use crate::error::{Error, Result};
use crate::ground::{AtomSet, ExternalValue, Given, HeadKind, Naming, Origin, RuleId};
use crate::grounder::Source;
use crate::grounder::compile::{Compiler, Rule, Written};
use crate::grounder::constants::Constants;
use crate::grounder::context::Context;
use crate::grounder::plain::{PlainLiteral, PlainRule, PlainRules};
use crate::grounder::source::{Chunk, MOST_ERRORS};
use crate::grounder::store::State;
use crate::grounder::warnings::undefined_operation;
use crate::symbol::NoValue;
use crate::syntax::{Fault, Span};

/// The rules that are not facts.
pub(super) fn load(source: &Source, context: &mut Context) -> Result<(Vec<Rule>, PlainRules)> {
    let constants = Constants::resolve(&source.definitions, &mut context.symbols)?;
    load_given(&source.given, context)?;
    for &atom in &source.facts {
        let head = &[PlainLiteral { atom, is_negative: false }];
        let fact = PlainRule { kind: HeadKind::Disjunction, head, body: &[], offset: 0, origin: Origin::default() };
        add_plain_rule(fact, false, context)?;
    }
    let mut numbers: FxHashMap<Arc<str>, u32> = FxHashMap::default();
    let mut number =
        |name: &Arc<str>| *numbers.entry(name.clone()).or_insert_with(|| context.output.program.add_file(name.clone()));
    let chunks: Vec<(&Chunk, u32)> = source.chunks.iter().map(|chunk| (&**chunk, number(&chunk.file.name))).collect();
    let mut plain = PlainRules::default();
    chunks.iter().try_for_each(|&(chunk, file)| load_plain(chunk, file, &constants, &mut plain, context))?;
    context.held += plain.memory();
    let rules = compile(&chunks, &constants, context)?;
    let needs_no_order = context.faithful && rules.is_empty();
    Ok((rules, if needs_no_order { PlainRules::default() } else { plain }))
}

/// Each named atom keeps its number. It is derivable if a given rule has it in its head, or if it is external.
fn load_given(given: &Given, context: &mut Context) -> Result<()> {
    if given.names().is_empty() {
        return Ok(());
    }
    let program = given.program();
    let [mut derivable, mut facts] = [(); 2].map(|()| AtomSet::new(program.atom_count()));
    for (rule, id) in program.rules().zip((0..).map(RuleId)) {
        context.tick(1 + rule.head.len())?;
        rule.head.iter().for_each(|&atom| derivable.set(atom, true));
        if let ([atom], [], None, false) = (rule.head, rule.body, rule.sum, rule.is_choice())
            && context.trace.as_ref().is_none_or(|trace| trace.marks.price_of(program, id).is_none())
        {
            facts.set(*atom, true);
        }
    }
    let externals = program.externals.iter().filter(|external| *external.1 != ExternalValue::Release);
    externals.for_each(|(&atom, _)| derivable.set(atom, true));
    for &(atom, name, naming) in given.names() {
        context.tick(4)?;
        let (id, cells) = context.store.place_of(name, &context.symbols);
        let relation = &mut context.store[id];
        let state = State::default().with_atom(atom).settled_by_file(naming == Naming::File);
        if derivable.contains(atom) {
            let (row, _) = relation.tuples.insert(&cells);
            relation.set_state(row, if facts.contains(atom) { state.as_fact() } else { state });
        } else {
            relation.awaited.insert(&cells);
            relation.awaited_states.push(state);
        }
    }
    Ok(())
}

/// Adds the facts at once, and in a faithful grounding all plain rules, as they are written.
fn load_plain(
    chunk: &Chunk,
    file: u32,
    constants: &Constants,
    rest: &mut PlainRules,
    context: &mut Context,
) -> Result<()> {
    let mut lists: [SmallVec<[PlainLiteral; 4]>; 2] = Default::default();
    context.file = chunk.file.clone();
    'rules: for rule in chunk.plain.iter() {
        for (list, (literals, is_optional)) in
            lists.iter_mut().zip([(rule.head, rule.kind == HeadKind::Choice), (rule.body, false)])
        {
            list.clear();
            for &literal in literals {
                let span = Span { start: rule.offset, end: rule.offset + 1 };
                match constants.replace_in_atom(literal.atom, &mut context.symbols) {
                    Ok(atom) => list.push(PlainLiteral { atom, ..literal }),
                    Err(NoValue::Overflow) => {
                        return Err(chunk.file.error(Fault::overflow(span, "a term of this rule")));
                    }
                    Err(NoValue::Undefined) => {
                        let describe = || undefined_operation(&context.symbols.to_text(literal.atom));
                        context.warnings.add(&chunk.file, span, describe);
                        if !is_optional {
                            continue 'rules;
                        }
                    }
                }
            }
        }
        let rule = PlainRule { head: &lists[0], body: &lists[1], origin: Origin { file, ..rule.origin }, ..rule };
        if rule.kind == HeadKind::Choice && rule.head.is_empty() {
            continue;
        }
        if context.faithful || rule.is_fact() {
            add_plain_rule(rule, true, context)?;
        }
        // Even if it has been added, other rules may be recursive through it.
        if !rule.is_fact() {
            rest.push(rule);
            context.tick(1 + rule.body.len())?;
        }
    }
    Ok(())
}

fn compile(chunks: &[(&Chunk, u32)], constants: &Constants, context: &mut Context) -> Result<Vec<Rule>> {
    let others = context.symbols.memory() + context.store.memory() + context.output.memory();
    let mut compiler = Compiler::new(&mut context.symbols, context.limits, Some(constants), context.faithful);
    compiler.held = context.held + others;
    let mut errors = Vec::new();
    for &(chunk, file) in chunks {
        for (rule, origin) in &chunk.rules {
            compiler.compile(Written { rule, file: &chunk.file, origin: Origin { file, ..*origin } })?;
            for span in compiler.undefined.drain(..) {
                context.warnings.add(&chunk.file, span, || undefined_operation(span.of(&chunk.file.text)));
            }
        }
        let faults = compiler.faults.drain(..).take(MOST_ERRORS - errors.len());
        errors.extend(faults.map(|fault| (fault.kind, chunk.file.locate(*fault.diagnostic, fault.span))));
    }
    context.held = compiler.held - others;
    match errors.first() {
        Some(&(kind, _)) => Err(Error::from_diagnostics(kind, errors.into_iter().map(|error| error.1).collect())),
        None => Ok(compiler.rules),
    }
}

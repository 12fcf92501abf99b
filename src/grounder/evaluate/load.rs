//! Gets a pass ready: backend atoms and facts go into the store, and the rules are compiled.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::backend::{BackendMentions, Copier, start_from_backend};
use super::plain::{add_plain_rule, prefetch};
use crate::error::{Error, Result};
use crate::ground::{HeadKind, Origin};
use crate::grounder::compile::{Compiler, Rule, Written};
use crate::grounder::constants::{Constants, Definition};
use crate::grounder::context::Context;
use crate::grounder::pass::{IncrementalState, Pass, PassKind, Portion};
use crate::grounder::plain::{PlainAtoms, PlainLiteral, PlainRule, PlainRules, READ_AHEAD};
use crate::grounder::source::{Chunk, MOST_ERRORS, import_definitions};
use crate::grounder::store::split_atom;
use crate::grounder::theory::Grammars;
use crate::grounder::warnings::undefined_operation;
use crate::runtime::aside;
use crate::symbol::{Name, NoValue, Symbol};
use crate::syntax::ast::{Declaration, Signature};
use crate::syntax::{Fault, Parser, SourceFile, Span};

/// A chunk in the grounding's terms, as one pass grounds it.
pub(super) struct Instance {
    pub chunk: Arc<Chunk>,
    /// The number of its file in the ground program.
    pub file: u32,
    parameters: Option<Arc<[(Name, Symbol)]>>,
}

#[derive(Default)]
pub(super) struct Loaded {
    pub instances: Vec<Instance>,
    /// The signatures that the pass's text declares.
    pub declared: Vec<(Arc<SourceFile>, Signature, Span)>,
    /// The rules that are not facts.
    pub rules: Vec<Rule>,
    pub plain: PlainRules,
    pub atoms: PlainAtoms,
    pub mentioned: BackendMentions,
}

/// Fills `loaded`, also when it fails.
pub(super) fn load(
    pass: &Pass,
    loaded: &mut Loaded,
    incremental: &mut IncrementalState,
    context: &mut Context,
) -> Result<()> {
    let constants = constants(&pass.portions[0], incremental, context)?;
    if let Some(list) =
        pass.options.shown_predicates.as_ref().filter(|_| incremental.steps == 0 && !incremental.open.has_begun)
    {
        show_predicates(list, loaded, incremental, context)?;
    }
    // Only where earlier rules must be told of them are the facts listed.
    let (first_atom, lists_facts) = (context.output.program.atom_count(), !incremental.open.mentions.is_empty());
    let (mut files, first_theory_atom) = (FxHashMap::default(), context.output.program.theory.len());
    for (index, portion) in pass.portions.iter().enumerate() {
        let (source, whole) = (portion.source, portion.source.extent());
        let is_first = index == 0 && incremental.steps == 0 && !incremental.open.has_begun;
        if is_first && (&portion.to.backend, portion.to.externals) == (&whole.backend, whole.externals) {
            start_from_backend(source, incremental, context)?;
            loaded.mentioned.atoms.extend(source.backend.names().iter().map(|name| name.1));
        } else {
            Copier::new(portion, first_atom, (incremental, &mut loaded.mentioned), context).copy(portion)?;
        }
    }
    pass.grammars().mark_builtin(&mut context.output.program, first_theory_atom);
    context.backend_atoms = context.output.program.atom_count();
    for portion in &pass.portions {
        let mut importer = portion.importer();
        for &atom in &portion.source.facts[portion.from.facts..portion.to.facts] {
            let head = &[PlainLiteral { atom: importer.symbol(atom, &mut context.symbols), is_negative: false }];
            let fact = PlainRule { kind: HeadKind::Disjunction, head, body: &[], offset: 0, origin: Origin::default() };
            add_plain_rule(fact, false, context)?;
            loaded.mentioned.heads.extend(lists_facts.then_some(head[0].atom));
        }
        list_instances(portion, pass.kind, loaded, incremental, &mut files, context)?;
    }
    let Loaded { instances, rules, plain, atoms, mentioned, .. } = loaded;
    let alike = || instances.chunk_by(|one, other| one.parameters == other.parameters);
    for instances in alike() {
        let constants = constants.with_parameters(instances[0].parameters.as_deref());
        for instance in instances {
            load_plain(instance, &constants, (plain, atoms), lists_facts.then_some(&mut mentioned.heads), context)?;
        }
    }
    for instances in alike() {
        let constants = constants.with_parameters(instances[0].parameters.as_deref());
        incremental.compilations += 1;
        *rules = compile(
            instances,
            (&constants, pass.grammars()),
            incremental.compilations,
            std::mem::take(rules),
            context,
        )?;
    }
    for (rule, (name, span)) in rules.iter().flat_map(|rule| rule.calls().map(move |call| (rule, call))) {
        incremental.open.has_calls = true;
        if pass.kind != PassKind::Replay {
            pass.functions.find(context.symbols.text(name), span).map_err(|fault| rule.file.error(fault))?;
        }
    }
    if context.faithful && rules.is_empty() {
        // They have been added, and need no order.
        (*plain, atoms.heads) = Default::default();
    }
    Ok(())
}

fn constants(portion: &Portion, incremental: &mut IncrementalState, context: &mut Context) -> Result<Constants> {
    let definitions = &portion.source.definitions[..portion.to.definitions];
    let definitions = import_definitions(definitions, &mut portion.importer(), &mut context.symbols);
    incremental.open.has_calls |= definitions.iter().any(Definition::has_call);
    let monitor = context.limits.monitor.filter(|_| incremental.open.has_calls);
    aside(monitor, || Constants::resolve(&definitions, &mut context.symbols, Some(context.host)))
}

/// Shows the predicates that an option lists, as `#show` does.
fn show_predicates(
    list: &Arc<SourceFile>,
    loaded: &mut Loaded,
    incremental: &mut IncrementalState,
    context: &mut Context,
) -> Result<()> {
    incremental.declarations.hide(true);
    for (signature, span) in
        Parser::new(&list.text, 0, &mut context.symbols).signatures().map_err(|fault| list.error(fault))?
    {
        incremental.declarations.add(Declaration::Show, signature);
        loaded.declared.push((list.clone(), signature, span));
    }
    Ok(())
}

fn list_instances(
    portion: &Portion,
    kind: PassKind,
    loaded: &mut Loaded,
    incremental: &mut IncrementalState,
    files: &mut FxHashMap<*const SourceFile, u32>,
    context: &mut Context,
) -> Result<()> {
    let (chunks, mut importer) = (&portion.source.chunks, portion.importer());
    for chunk in &chunks[portion.from.chunks..portion.to.chunks] {
        incremental.declarations.hide(chunk.hides_atoms);
        if chunk.has_query {
            incremental.declarations.show_no_atoms();
            incremental.directives.answers.get_or_insert_default();
        }
        for &(declaration, signature, span) in &chunk.declarations {
            let signature = Signature { name: importer.name(signature.name, &mut context.symbols), ..signature };
            incremental.declarations.add(declaration, signature);
            loaded.declared.push((chunk.file.clone(), signature, span));
        }
    }
    let is_named = kind == PassKind::Parts;
    let of_base = (portion.from.chunks..portion.to.chunks).filter(|&place| !is_named && chunks[place].part.is_none());
    let of_parts = portion.instances.iter().map(|&(place, term)| (place, Some(term)));
    for (place, term) in of_base.map(|place| (place, None)).chain(of_parts) {
        let chunk = chunks[place].imported(&mut importer, &mut context.symbols, context.limits)?;
        let term = term.map(|term| if is_named { term } else { importer.symbol(term, &mut context.symbols) });
        let arguments = term.and_then(|term| split_atom(context.symbols.value(term)));
        let parameters = (chunk.part.as_ref().zip(arguments))
            .map(|(part, (_, arguments))| part.parameters.iter().copied().zip(arguments.iter().copied()).collect());
        let number = || context.output.program.add_file(chunk.file.name.clone());
        let file = *files.entry(Arc::as_ptr(&chunk.file)).or_insert_with(number);
        incremental.has_objective |= chunk.has_objective;
        loaded.instances.push(Instance { chunk, file, parameters });
    }
    Ok(())
}

/// Adds the facts at once, and in a faithful grounding all plain rules, as they are written.
fn load_plain(
    &Instance { ref chunk, file, .. }: &Instance,
    constants: &Constants,
    (rest, atoms): (&mut PlainRules, &mut PlainAtoms),
    mut facts: Option<&mut Vec<Symbol>>,
    context: &mut Context,
) -> Result<()> {
    let mut lists: [SmallVec<[PlainLiteral; 4]>; 2] = Default::default();
    context.file = chunk.file.clone();
    'rules: for (index, rule) in chunk.plain.iter().enumerate() {
        if index % READ_AHEAD == 0 {
            let next = (index..chunk.plain.len()).take(READ_AHEAD).map(|index| chunk.plain.get(index));
            prefetch(next.filter(|rule| context.faithful || rule.is_fact()), context);
        }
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
                        let describe = || undefined_operation(&context.symbols.excerpt(literal.atom));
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
            context.held -= rest.memory();
            rest.push(rule);
            atoms.add(rule);
            context.held += rest.memory();
            context.tick(1 + rule.body.len())?;
        } else if let Some(facts) = &mut facts {
            facts.push(rule.head[0].atom);
        }
    }
    Ok(())
}

/// `rules`, and after them those of the instances.
fn compile(
    instances: &[Instance],
    (constants, grammars): (&Constants, Grammars),
    serial: usize,
    mut rules: Vec<Rule>,
    context: &mut Context,
) -> Result<Vec<Rule>> {
    let others = context.symbols.memory() + context.store.memory() + context.output.memory();
    let mut compiler = Compiler::new(&mut context.symbols, context.limits, Some(constants), context.faithful);
    rules.reserve(instances.iter().map(|instance| instance.chunk.rules.len()).sum());
    (compiler.held, compiler.serial, compiler.rules) = (context.held + others, serial, rules);
    compiler.grammars = Some(grammars);
    compiler.parameters.clone_from(&instances[0].parameters);
    let mut errors = Vec::new();
    for &Instance { ref chunk, file, .. } in instances {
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

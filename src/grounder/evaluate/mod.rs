//! Grounds a pass, one component after another, each to its fixpoint.
//!
//! A rule is grounded in the pass that derives its heads, unless it has an aggregate or a condition over atoms of its
//! own component. Such a rule first only derives the heads that it may have, and is grounded once the
//! component has settled.

mod agenda;
mod backend;
mod batch;
mod collector;
mod course;
mod deferring;
mod directives;
mod load;
mod nested;
mod plain;
mod predicates;
mod rule;
mod sum_costs;
mod theory;
mod trigger;
mod undefined;

use std::mem::take;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::agenda::Agenda;
use self::course::Replacement;
pub(super) use self::directives::DirectiveState;
use self::directives::Directives;
use self::load::Loaded;
use self::plain::{Waiting, prefetch};
pub(super) use self::predicates::Declarations;
use self::rule::Instantiator;
use self::trigger::{Trigger, triggers};
use super::compile::{Nested, Rule};
use super::context::Context;
use super::pass::{IncrementalState, OpenStep, Pass, PassKind};
use super::plain::{PlainRules, READ_AHEAD};
use super::profile::{Effort, Stopwatch, blame_largest};
use super::rewrite::sampling::{SumValues, counts_by_existence, derives_nothing};
use super::rewrite::{deferred, forbidden};
use super::schedule::{Heads, Scheduled, pattern_of};
use super::translate::Output;
use super::warnings::{MOST_WARNINGS, Warnings};
use super::{Grounding, Settings, Warn};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::{self, Atom, Origin, RuleId};
use crate::options::Rewriting;
use crate::runtime::{Limits, bytes_of};
use crate::syntax::{SourceFile, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// Derives the heads and adds the rules.
    Direct,
    /// Only derives the heads.
    Heads,
    /// Adds the rules whose heads were derived before.
    Settled,
}

/// The grounding with one more pass, unless the passes since the last step would have had to know of that one.
pub(super) fn run(mut earlier: Grounding, pass: &Pass, limits: &mut Limits, warn: Warn) -> Result<Option<Grounding>> {
    Ok(extend(&mut earlier, pass, limits, warn)?.then_some(earlier))
}

/// Likewise in place. If the pass fails or cannot be taken, the grounding has some of its atoms and rules.
pub(super) fn extend(grounding: &mut Grounding, pass: &Pass, limits: &mut Limits, warn: Warn) -> Result<bool> {
    let (Grounding { symbols, program, trace, store, incremental, .. }, settings) = (&mut *grounding, pass.settings);
    let own = &pass.portions[0];
    if incremental.open.has_begun && (own.from.definitions, own.from.theories) != (own.to.definitions, own.to.theories)
    {
        return Ok(false);
    }
    // Any statement could speak of what was deferred.
    if pass.kind != PassKind::Expansion && incremental.deferred.is_used {
        return Ok(false);
    }
    let program = Arc::make_mut(program);
    let mut warnings = take(&mut incremental.open.warnings);
    let mut tell = |warning: Diagnostic| {
        if pass.kind != PassKind::Replay {
            warnings.extend((warnings.len() <= MOST_WARNINGS).then(|| warning.clone()));
            warn(warning);
        }
    };
    let mut context = Context {
        redeclarable_atoms: if pass.kind == PassKind::Parts { program.atom_count() } else { incremental.settled_atoms },
        symbols: take(symbols),
        store: take(store),
        output: Output::new(take(program)),
        limits,
        warnings: Warnings::new(&mut tell),
        effects: incremental.effects,
        // Where a contradiction makes every atom true, none is false for lack of a rule.
        faithful: settings.faithful || settings.contradiction_implies_all,
        rewriting: if settings == Settings::default() { pass.options.rewriting } else { Rewriting::None },
        allows_lazy: pass.portions.len() == 1,
        forbidden: Default::default(),
        deferred: take(&mut incremental.deferred),
        numbers_facts: incremental.numbers_facts,
        trace: settings.traced.then(|| take(trace)),
        host: (pass.functions, pass.calls),
        backend_atoms: 0,
        settled_atoms: incremental.settled_atoms,
        successors: Vec::new(),
        proven: Default::default(),
        theory_terms: Default::default(),
        alignment: std::mem::take(&mut incremental.alignment),
        sizes: Default::default(),
        thread_pool: None,
        shared_joins: 0,
        file: Arc::new(SourceFile::new("", "")),
        held: 0,
        held_for_now: 0,
        reported: 0,
        unreported: 0,
        tries: 0,
        stopwatch: Stopwatch::new(),
        until_memory_check: 0,
    };
    let mut loaded = Loaded::default();
    let evaluated = evaluate(pass, &mut loaded, incremental, &mut context);
    (*symbols, *store, *program) = (context.symbols, context.store, context.output.program);
    *trace = context.trace.unwrap_or_default();
    if evaluated.is_err() {
        *pass.unfinished_profile.lock() = incremental.profile.statistics();
    }
    if !evaluated.map_err(|error| locate_redefinition(error, &loaded, program.current_origin()))? {
        return Ok(false);
    }
    (incremental.alignment, incremental.deferred) = (context.alignment, context.deferred);
    let Context { shared_joins, faithful, effects, reported, unreported, .. } = context;
    incremental.ticks += (reported + unreported) as u64;
    incremental.other_passes += usize::from(pass.kind != PassKind::Step);
    incremental.shared_joins += shared_joins;
    incremental.effects = effects;
    (incremental.open.has_begun, incremental.open.warnings) = (true, warnings);
    if matches!(pass.kind, PassKind::Step | PassKind::Replay) {
        settle(program, incremental, faithful);
    }
    (grounding.finds_awaited, grounding.backend, grounding.profile) = (settings.traced, None, Default::default());
    grounding.integers = None;
    Ok(true)
}

fn evaluate(
    pass: &Pass,
    loaded: &mut Loaded,
    incremental: &mut IncrementalState,
    context: &mut Context,
) -> Result<bool> {
    let (first_rule, known_relations) = (context.output.program.rule_count(), context.store.relation_count());
    let (start, old_atoms) = (ground::Extent::of(&context.output.program), context.output.program.atom_count());
    load::load(pass, loaded, incremental, context)?;
    if loaded.mentioned.reopens || meets_earlier_rules(loaded, &incremental.open, context)? {
        return Ok(false);
    }
    if pass.kind == PassKind::Rest && !context.faithful {
        incremental.open.mentions.add(&loaded.rules, &loaded.atoms, context)?;
        incremental.open.mentions.atoms.append(&mut loaded.mentioned.atoms);
    }
    context.forbidden = forbidden(&loaded.rules, &loaded.plain, context);
    if pass.kind == PassKind::Rest {
        context.deferred.values = pass.options.sum_values.clone();
        match context.deferred.values {
            SumValues::Deferred => context.deferred.barred = deferring::barred(loaded, incremental, context),
            SumValues::Sampled(_) => loaded.rules.retain(|rule| !derives_nothing(rule)),
            SumValues::All => {}
        }
    }
    let heads = Heads::new(&loaded.rules, (&loaded.plain, &loaded.atoms), context)?;
    let known = (&mut incremental.declarations.defined, known_relations);
    undefined::warn_of_undefined((pass, loaded), &heads, known, context)?;
    let schedule = heads.schedule(&mut loaded.rules, (&loaded.plain, &loaded.atoms), context)?;
    context.held += bytes_of(&schedule);
    drop(heads);
    let (rules, plain, hidden_cycles) = (&loaded.rules, &loaded.plain, incremental.open.hidden_cycles);
    context.held += incremental.directives.memory();
    let directives = Directives::new(rules, take(&mut incremental.directives), context.limits)?;
    let (waiting, efforts) = (Waiting::new(plain), vec![Effort::default(); rules.len()]);
    let mut theory_parts = rules.iter().flat_map(|rule| &rule.nested).filter_map(Nested::theory);
    incremental.open.theory_cycles |= theory_parts.any(|part| part.links_rules);
    let (ahead, theory_cycles) = (&schedule[..], incremental.open.theory_cycles);
    let mut evaluation = Evaluation { rules, plain, waiting, ahead, directives, hidden_cycles, theory_cycles, efforts };
    let mut components = schedule.chunk_by(|one, other| one.component == other.component);
    let evaluated = components.try_for_each(|component| evaluation.component(component, context));
    incremental.profile.add(rules, &evaluation.efforts);
    evaluated.map_err(|error| blame_largest(error, rules, &evaluation.efforts, context))?;
    context.deferred.is_unconfirmed = context.deferred.is_used
        && (rules.iter().any(counts_by_existence) || !incremental.declarations.projected.is_empty());
    context.deferred.end_pass(&context.symbols);
    if pass.kind == PassKind::Expansion {
        deferred::expand_all(context)?.into_iter().try_for_each(|show| evaluation.directives.show(show, context))?;
    }
    undefined::define_underived(loaded, &mut incremental.declarations.defined, context)?;
    if pass.kind == PassKind::Rest && incremental.steps == 0 && !incremental.open.has_begun {
        // Most programs have no other pass.
        context.store.drop_indexes();
    }
    pass_on_to_successors(first_rule, context)?;
    if pass.is_last {
        // A contradiction may imply the atoms of any step.
        context.settled_atoms = 0;
        incremental.declarations.publish(pass.settings.contradiction_implies_all, context)?;
    }
    let directives = evaluation.directives;
    incremental.redeclared.extend(directives.redeclared.iter().map(|&atom| (atom, incremental.steps)));
    incremental.directives = directives.finish(context)?;
    context.output.state_totals_directly(&start, old_atoms, pass.kind != PassKind::Parts, context.limits)?;
    Ok(true)
}

fn meets_earlier_rules(loaded: &Loaded, open: &OpenStep, context: &mut Context) -> Result<bool> {
    if open.mentions.is_empty() {
        return Ok(false);
    }
    let mut heads = Heads::new(&loaded.rules, (&loaded.plain, &loaded.atoms), context)?;
    loaded.mentioned.heads.iter().for_each(|&atom| heads.add(&pattern_of(atom, &context.symbols)));
    open.mentions.meet(&heads, context)
}

/// Lets the rules of this pass read the successors of atoms, also where they were made before those.
fn pass_on_to_successors(first_rule: usize, context: &mut Context) -> Result<()> {
    if context.successors.is_empty() {
        return Ok(());
    }
    let successors: FxHashMap<Atom, Atom> = context.successors.iter().copied().collect();
    for lit in context.output.program.bodies_from(first_rule) {
        if let Some(successor) = successors.get(&lit.atom()) {
            *lit = if lit.is_negative() { successor.negative() } else { successor.positive() };
        }
    }
    context.output.program.set_origin(Origin::default());
    context.successors.iter().try_for_each(|&(atom, successor)| {
        context.output.program.add(ground::Rule::new(&[successor], &[atom.positive()]).auxiliary()).map(drop)
    })
}

/// Ends a step. Of its atoms, only those that are still external may get rules later. A faithful grounding
/// cannot tell by its rules which those are.
pub(super) fn settle(program: &mut ground::GroundProgram, incremental: &mut IncrementalState, faithful: bool) {
    let rules =
        (incremental.settled_rules..program.rule_count()).take_while(|_| !faithful && !program.externals.is_empty());
    let heads = rules.flat_map(|index| program.rule(RuleId(index as u32)).head);
    let defined: Vec<Atom> = heads.copied().filter(|atom| program.externals.contains_key(atom)).collect();
    for atom in defined {
        program.externals.remove(&atom);
    }
    program.end_theory_step();
    program.index_heads();
    (incremental.settled_atoms, incremental.settled_rules) = (program.atom_count(), program.rule_count());
    (incremental.open, incremental.steps, incremental.backend_atoms) = (OpenStep::default(), incremental.steps + 1, 1);
}

/// Gives a redefinition the place of the rule at `origin`, if that is one of the text.
fn locate_redefinition(error: Error, loaded: &Loaded, origin: Origin) -> Error {
    let chunks = loaded.instances.iter().filter(|instance| instance.file == origin.file).map(|it| &it.chunk);
    let is_there = |other: Origin| (other.line, other.column) == (origin.line, origin.column);
    let mut places = chunks.filter_map(|chunk| {
        let written = chunk.rules.iter().find(|rule| is_there(rule.1)).map(|rule| rule.0.span);
        let plain = || chunk.plain.iter().find(|rule| is_there(rule.origin)).map(|rule| rule.offset);
        Some((chunk, written.or_else(|| plain().map(|start| Span { start, end: start + 1 }))?))
    });
    match error.diagnostics() {
        [diagnostic] if diagnostic.code == "redefinition" => places.next().map_or(error.clone(), |(chunk, span)| {
            Error::from_diagnostics(error.kind(), vec![chunk.file.locate(diagnostic.clone(), span)])
        }),
        _ => error,
    }
}

struct Evaluation<'r> {
    rules: &'r [Rule],
    plain: &'r PlainRules,
    waiting: Waiting<'r>,
    /// The rules that have not begun.
    ahead: &'r [Scheduled],
    directives: Directives<'r>,
    /// Backend rules may lead from any atom to any other.
    hidden_cycles: bool,
    theory_cycles: bool,
    /// For each compiled rule.
    efforts: Vec<Effort>,
}

impl Evaluation<'_> {
    fn component(&mut self, schedule: &[Scheduled], context: &mut Context) -> Result<()> {
        let first = self.rules.get(schedule[0].rule as usize);
        let hidden_cycles = self.hidden_cycles && first.is_none_or(|rule| rule.heads().next().is_some());
        context.output.may_recur = schedule[0].is_cyclic || hidden_cycles || self.theory_cycles;
        for schedule in schedule.chunk_by(|one, other| one.positive_component == other.positive_component) {
            context.held_for_now = 0;
            self.fixpoint(schedule, hidden_cycles, context)?;
        }
        for scheduled in schedule {
            if let Some(rule) = self.rules.get(scheduled.rule as usize).filter(|rule| has_two_phases(rule)) {
                context.held_for_now = 0;
                let unused = &Replacement::default();
                let mut instantiator = Instantiator::new(rule, (&[], unused), Phase::Settled, hidden_cycles, context)?;
                instantiator.advance(&mut self.directives, &mut self.efforts[scheduled.rule as usize], context)?;
            }
        }
        Ok(())
    }

    fn fixpoint(&mut self, schedule: &[Scheduled], hidden_cycles: bool, context: &mut Context) -> Result<()> {
        let rules = self.rules;
        let (compiled, plain) =
            schedule.split_at(schedule.partition_point(|scheduled| (scheduled.rule as usize) < rules.len()));
        self.waiting.begin(schedule[0]);
        let number = |scheduled: &Scheduled| scheduled.rule.checked_sub(rules.len() as u32);
        self.ahead = &self.ahead[compiled.len()..];
        for rule in plain.iter().filter_map(number) {
            // A faithful grounding has added its plain rules already.
            if !context.faithful {
                if self.ahead.len().is_multiple_of(READ_AHEAD) {
                    let next = self.ahead.iter().take(READ_AHEAD).filter_map(number);
                    prefetch(next.map(|rule| self.plain.get(rule as usize)), context);
                }
                if !context.deferred.is_empty() {
                    self.plain
                        .get(rule as usize)
                        .body
                        .iter()
                        .try_for_each(|it| deferred::expand_atom(it.atom, context))?;
                }
                self.waiting.start(rule, context)?;
            }
            self.ahead = &self.ahead[1..];
        }
        if compiled.is_empty() {
            return Ok(());
        }
        let members = || compiled.iter().map(|scheduled| &rules[scheduled.rule as usize]);
        if !context.deferred.is_empty() {
            members().try_for_each(|rule| deferring::expand_for(rule, context))?;
        }
        let triggers: Vec<Vec<Trigger>> = members().map(|rule| triggers(rule, context)).collect::<Result<_>>()?;
        let replacements: Vec<_> = members().map(|_| Replacement::default()).collect();
        let mut instantiators = Vec::with_capacity(compiled.len());
        for ((rule, triggers), replacement) in members().zip(&triggers).zip(&replacements) {
            let phase = if has_two_phases(rule) { Phase::Heads } else { Phase::Direct };
            instantiators.push(Instantiator::new(rule, (triggers, replacement), phase, hidden_cycles, context)?);
            context.held_for_now += size_of::<Instantiator>();
            context.tick(50)?;
        }
        let mut agenda = Agenda::default();
        for (place, instantiator) in instantiators.iter().enumerate() {
            instantiator
                .reads()
                .for_each(|(relation, constants)| agenda.subscribe(place, relation, constants, context));
            context.tick(10)?;
        }
        let mut due: Vec<usize> = (0..instantiators.len()).collect();
        while !due.is_empty() {
            for &place in &due {
                let effort = &mut self.efforts[compiled[place].rule as usize];
                instantiators[place].advance(&mut self.directives, effort, context)?;
            }
            while self.waiting.advance(context)? {}
            due = agenda.due(context)?;
        }
        Ok(())
    }
}

fn has_two_phases(rule: &Rule) -> bool {
    rule.nested.iter().any(Nested::is_unfinished)
}

/// Gives an overflow that has no place yet this one.
pub(super) fn locate(error: Error, file: &SourceFile, span: Span) -> Error {
    match error.diagnostics() {
        [diagnostic] if error.kind() == ErrorKind::Overflow && diagnostic.place.is_none() => {
            Error::from_diagnostics(error.kind(), vec![file.locate(diagnostic.clone(), span)])
        }
        _ => error,
    }
}

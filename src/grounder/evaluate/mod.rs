//! Grounds a source, one component after another, each to its fixpoint.
//!
//! A rule is grounded in the pass that derives its heads, unless it has an aggregate or a condition over atoms of its
//! own component. Such a rule is first only sketched, for the heads that it may derive, and grounded once the
//! component has settled.

mod agenda;
mod batch;
mod directives;
mod load;
mod nested;
mod plain;
mod predicates;
mod rule;
mod trigger;
mod undefined;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::agenda::Agenda;
use self::directives::Directives;
use self::plain::Waiting;
use self::rule::Runner;
use self::trigger::{Trigger, triggers};
use super::compile::{Nested, Rule};
use super::context::Context;
use super::plain::PlainRules;
use super::schedule::{Heads, Turn};
use super::store::Store;
use super::trace::Trace;
use super::translate::Output;
use super::warnings::Warnings;
use super::{Grounding, Settings, Source, Warn};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::GroundProgram;
use crate::limits::Limits;
use crate::syntax::{SourceFile, Span};

/// How many source rules the statistics name.
const LARGEST_RULES: usize = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// Derives the heads and adds the rules.
    Direct,
    /// Only derives the heads.
    Sketch,
    /// Adds the rules that were sketched.
    Settled,
}

pub(super) fn ground(source: &Source, settings: Settings, limits: &mut Limits, warn: Warn) -> Result<Grounding> {
    let given = source.given.program();
    let mut context = Context {
        symbols: source.symbols.clone(),
        store: Store::default(),
        output: Output::new(GroundProgram::clone(given)),
        limits,
        warnings: Warnings::new(warn),
        // Where a contradiction makes every atom true, none is false for lack of a rule.
        faithful: settings.faithful || settings.contradiction_implies_all,
        trace: settings.traced.then(|| Trace::new(&source.marks)),
        given_atoms: given.atom_count(),
        file: Arc::new(SourceFile { name: "".into(), text: String::new() }),
        held: 0,
        held_for_now: 0,
        unreported: 0,
        until_audit: 0,
    };
    let (mut rules, plain) = load::load(source, &mut context)?;
    let heads = Heads::new(&rules, &plain, &mut context)?;
    undefined::warn_of_undefined(source, &rules, &heads, &mut context)?;
    let turns = heads.schedule(&mut rules, &plain, &mut context)?;
    drop(heads);
    let mut evaluation = Evaluation {
        rules: &rules,
        plain: &plain,
        directives: Directives::new(&rules, &context),
        hidden_cycles: !source.given.names().is_empty()
            && given.rules().any(|it| !it.head.is_empty() && !it.body.is_empty()),
        made: vec![0; rules.len()],
    };
    for component in turns.chunk_by(|one, other| one.component == other.component) {
        evaluation.component(component, &mut context)?;
    }
    context.store.drop_indexes();
    predicates::relate_complements(settings.contradiction_implies_all, &mut context)?;
    predicates::show_and_project(source, &mut context)?;
    evaluation.directives.finish(&mut context)?;
    Ok(Grounding {
        symbols: context.symbols,
        program: Arc::new(context.output.program),
        trace: context.trace.unwrap_or_default(),
        finds_awaited: settings.traced,
        given: source.given.clone(),
        store: context.store,
        largest_rules: largest_rules(&rules, &evaluation.made),
    })
}

struct Evaluation<'r> {
    rules: &'r [Rule],
    plain: &'r PlainRules,
    directives: Directives<'r>,
    /// Given rules may lead from any atom to any other.
    hidden_cycles: bool,
    /// The number of ground rules that each compiled rule has made.
    made: Vec<usize>,
}

impl Evaluation<'_> {
    fn component(&mut self, turns: &[Turn], context: &mut Context) -> Result<()> {
        let first = self.rules.get(turns[0].rule as usize);
        let hidden_cycles = self.hidden_cycles && first.is_none_or(|rule| rule.heads().next().is_some());
        context.output.may_recur = turns[0].is_cyclic || hidden_cycles;
        for turns in turns.chunk_by(|one, other| one.positive_component == other.positive_component) {
            context.held_for_now = 0;
            self.fixpoint(turns, hidden_cycles, context)?;
        }
        for turn in turns {
            if let Some(rule) = self.rules.get(turn.rule as usize).filter(|rule| is_sketched(rule)) {
                context.held_for_now = 0;
                let mut runner = Runner::new(rule, &[], Phase::Settled, hidden_cycles, context);
                runner.advance(&mut self.directives, context)?;
                self.made[turn.rule as usize] += runner.made;
            }
        }
        Ok(())
    }

    fn fixpoint(&mut self, turns: &[Turn], hidden_cycles: bool, context: &mut Context) -> Result<()> {
        let rules = self.rules;
        let (compiled, plain) = turns.split_at(turns.partition_point(|turn| (turn.rule as usize) < rules.len()));
        let mut waiting = Waiting::new(self.plain, turns[0]);
        // A faithful grounding has added its plain rules already.
        if !context.faithful {
            plain.iter().try_for_each(|turn| waiting.start(turn.rule - rules.len() as u32, context))?;
        }
        if compiled.is_empty() {
            return Ok(());
        }
        let members = || compiled.iter().map(|turn| &rules[turn.rule as usize]);
        let triggers: Vec<Vec<Trigger>> = members().map(triggers).collect();
        let mut runners = Vec::with_capacity(compiled.len());
        for (rule, triggers) in members().zip(&triggers) {
            let phase = if is_sketched(rule) { Phase::Sketch } else { Phase::Direct };
            runners.push(Runner::new(rule, triggers, phase, hidden_cycles, context));
            context.held_for_now += rule.memory();
            context.tick(50)?;
        }
        let mut agenda = Agenda::default();
        for (place, runner) in runners.iter().enumerate() {
            runner.reads().for_each(|(relation, cells)| agenda.subscribe(place, relation, cells, context));
        }
        let mut due: Vec<usize> = (0..runners.len()).collect();
        while !due.is_empty() {
            due.iter().try_for_each(|&place| runners[place].advance(&mut self.directives, context))?;
            while waiting.advance(context)? {}
            due = agenda.due(context)?;
        }
        compiled.iter().zip(&runners).for_each(|(turn, runner)| self.made[turn.rule as usize] += runner.made);
        Ok(())
    }
}

fn is_sketched(rule: &Rule) -> bool {
    rule.nested.iter().any(Nested::is_unfinished)
}

/// Gives an overflow that has no place yet this one.
fn locate(error: Error, file: &SourceFile, span: Span) -> Error {
    match error.diagnostics() {
        [diagnostic] if error.kind() == ErrorKind::Overflow && diagnostic.place.is_none() => {
            Error::from_diagnostics(error.kind(), vec![file.locate(diagnostic.clone(), span)])
        }
        _ => error,
    }
}

fn largest_rules(rules: &[Rule], made: &[usize]) -> Vec<(String, usize)> {
    let mut by_line: FxHashMap<(&str, u32), usize> = FxHashMap::default();
    for (rule, &count) in rules.iter().zip(made).filter(|(_, count)| **count > 0) {
        *by_line.entry((&rule.file.name, rule.origin.line)).or_default() += count;
    }
    let mut lines: Vec<_> = by_line.into_iter().collect();
    lines.sort_unstable_by_key(|&(place, count)| (std::cmp::Reverse(count), place));
    lines.into_iter().take(LARGEST_RULES).map(|((file, line), count)| (format!("{file}:{line}"), count)).collect()
}

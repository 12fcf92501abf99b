//! Runs one compiled rule, semi-naively: after the first time, only the instances that need an atom that is new.

use smallvec::SmallVec;

use super::batch::Batch;
use super::course::{Halt, Replacement};
use super::directives::Directives;
use super::nested::Subquery;
use super::trigger::Trigger;
use super::{Phase, locate};
use crate::error::Result;
use crate::ground::{self, Atom, HeadKind, Lit, RuleId};
use crate::grounder::compile::{Head, Rule, Scope, Slot, SlotKind, TheoryRole};
use crate::grounder::context::{Context, GroundHead};
use crate::grounder::effect::Effect;
use crate::grounder::join::{Join, Mode, SolutionSink, Solutions};
use crate::grounder::profile::Effort;
use crate::grounder::rewrite;
use crate::grounder::store::{Cells, Columns, RelationId};
use crate::grounder::trace::PatternId;
use crate::grounder::translate::Truth;
use crate::symbol::Symbol;
use crate::syntax::ast::Directive;

/// An atom of the rule's own fixpoint, and the join for when it is new.
struct Delta<'t> {
    scope: &'t Scope,
    goal: usize,
    relation: RelationId,
    join: Option<Box<Join<'t>>>,
    /// The rows that earlier rounds have seen, and those that the present one does.
    old: u32,
    all: u32,
}

pub(super) struct Instantiator<'r, 't> {
    pub rule: &'r Rule,
    phase: Phase,
    has_run: bool,
    /// Those of the body come first, in the order of their goals.
    deltas: Vec<Delta<'t>>,
    pub parts: Vec<Subquery<'t>>,
    relations: SmallVec<[RelationId; 2]>,
    pub cells: Vec<Symbol>,
    pub body: Vec<Lit>,
    pattern: Option<PatternId>,
    /// A repair may drop it, so what it derives is no fact.
    is_droppable: bool,
    pub batch: Batch,
    /// The instances that the present run has found.
    pub instances: usize,
    /// What it knows of its rewriting, for the profile.
    pub rewritings: Effort,
    /// The body that it runs: the rule's, or that of `replacement`.
    scope: &'t Scope,
    pub replacement: &'t Replacement,
    /// While it runs as written: after how many ground rules it thinks of rewriting again, and the instances that it
    /// expected the last time.
    pub patience: usize,
    pub reviewed: f64,
    /// The number that its first ground rule would have, if no other rule had made any since.
    pub first_rule: usize,
    made: usize,
}

impl<'r: 't, 't> Instantiator<'r, 't> {
    pub fn new(
        rule: &'r Rule,
        (triggers, replacement): (&'t [Trigger], &'t Replacement),
        phase: Phase,
        hidden_cycles: bool,
        context: &mut Context,
    ) -> Result<Self> {
        let own = (0..rule.body.goals.len()).map(|goal| (&rule.body, goal));
        let goals = own.chain(triggers.iter().map(|trigger| (&trigger.scope, trigger.goal)));
        let delta = |(scope, goal): (&'t Scope, usize)| {
            let atom =
                scope.goals[goal].atom().filter(|_| scope.goals[goal].is_recursive() && phase != Phase::Settled)?;
            let relation = context.store.view(atom.occurrence.signature, &atom.shape);
            Some(Delta { scope, goal, relation, join: None, old: 0, all: 0 })
        };
        let atoms = match &rule.head {
            Head::Atoms(_, atoms) => &atoms[..],
            Head::Directive(_, atom) => atom.as_slice(),
        };
        let traced = context.trace.as_mut().filter(|_| !rule.auxiliary).map(|trace| trace.add_pattern(rule));
        Ok(Self {
            pattern: traced.map(|traced| traced.0),
            is_droppable: traced.is_some_and(|traced| traced.1),
            rule,
            phase,
            has_run: false,
            deltas: goals.filter_map(delta).collect(),
            parts: rule
                .nested
                .iter()
                .map(|nested| Subquery::new(nested, phase, hidden_cycles, context))
                .collect::<Result<_>>()?,
            relations: atoms.iter().map(|atom| context.store.relation(atom.signature)).collect(),
            cells: Vec::new(),
            body: Vec::new(),
            batch: Batch::default(),
            instances: 0,
            rewritings: Effort::default(),
            patience: usize::MAX,
            scope: &rule.body,
            replacement,
            reviewed: 0.0,
            first_rule: 0,
            made: 0,
        })
    }

    /// The relations of its own fixpoint that it reads, each with the columns in which the atom has constants, and those.
    pub fn reads(&self) -> impl Iterator<Item = (RelationId, (Columns, Cells))> {
        self.deltas.iter().map(|delta| {
            let cell = |(slot, column): (&Slot, u32)| match delta.scope.slots[slot.index()] {
                SlotKind::Constant(cell) => Some((column, cell)),
                _ => None,
            };
            (delta.relation, delta.scope.goals[delta.goal].slots.iter().zip(0..).filter_map(cell).unzip())
        })
    }

    /// Grounds the instances that it has not yet, and adds what that takes to `effort`, also if it fails.
    pub fn advance(
        &mut self,
        directives: &mut Directives<'r>,
        effort: &mut Effort,
        context: &mut Context,
    ) -> Result<()> {
        for delta in &mut self.deltas {
            (delta.old, delta.all) = (delta.all, context.rows(delta.relation)?);
        }
        if self.has_run && self.deltas.iter().all(|delta| delta.old == delta.all) {
            return Ok(());
        }
        if !std::sync::Arc::ptr_eq(&context.file, &self.rule.file) {
            context.file = self.rule.file.clone();
        }
        context.output.program.set_origin(self.rule.origin);
        self.parts.iter_mut().for_each(|part| part.refresh(context));
        if !self.has_run {
            // What came before is not its own.
            context.lap();
        }
        let (rules, tries, counters) = (context.output.program.rule_count(), context.tries, context.output.counters);
        // Until its component has settled, an instance may yet turn out to be excluded. The others come again then.
        let outer =
            context.effects.mask(if self.phase == Phase::Heads { &[Effect::Warning, Effect::Overflow] } else { &[] });
        self.first_rule = rules - self.made;
        let ran = self.run(directives, context);
        self.made = context.output.program.rule_count() - self.first_rule;
        context.effects.restore(outer);
        let instances = std::mem::take(&mut self.instances);
        *effort += Effort {
            time: context.lap(),
            tries: context.tries - tries,
            instances: if self.phase == Phase::Heads { 0 } else { instances as u64 },
            rules: (context.output.program.rule_count() - rules) as u64,
            counters: context.output.counters - counters,
            ..std::mem::take(&mut self.rewritings)
        };
        ran.map_err(|error| locate(error, &self.rule.file, self.rule.span))
    }

    fn run(&mut self, directives: &mut Directives<'r>, context: &mut Context) -> Result<()> {
        if !self.has_run && context.deferred.barred.is_some() && self.run_with_sums(directives, context)? {
            self.has_run = true;
            return Ok(());
        }
        loop {
            match self.run_joins(directives, context) {
                Ok(()) => return Ok(()),
                Err(Halt::Failed(error)) => return Err(error),
                Err(Halt::Rewritten(body)) => self.start_over_with(body, context)?,
            }
        }
    }

    /// The instances so far stay. They follow from the new ones.
    fn start_over_with(&mut self, body: Box<Scope>, context: &mut Context) -> Result<()> {
        let body = self.replacement.body.get_or_init(|| *body);
        let recursive = (0..body.goals.len()).filter(|&goal| body.goals[goal].is_recursive());
        for (delta, goal) in self.deltas.iter_mut().zip(recursive) {
            (delta.scope, delta.goal, delta.join, delta.all) = (body, goal, None, context.rows(delta.relation)?);
        }
        (self.scope, self.has_run, self.patience) = (body, false, usize::MAX);
        Ok(())
    }

    fn run_joins(&mut self, directives: &mut Directives<'r>, context: &mut Context) -> Result<(), Halt> {
        let mode = Mode { settled: self.phase == Phase::Settled, keep_facts: context.faithful };
        if !std::mem::replace(&mut self.has_run, true) {
            let mut join = Join::new(self.scope, mode, context);
            join.prepare(context)?;
            self.rewritings.estimate = self.rewritings.estimate.max(join.expected as u64);
            if self.phase == Phase::Direct && self.replacement.body.get().is_none() {
                self.patience = rewrite::patience(self.eagerness(), context);
                self.review_aggregates(join.expected, context)?;
            }
            self.review_join(join.expected, context)?;
            return self.instantiate(&mut join, directives, context);
        }
        let own = self.deltas.partition_point(|delta| delta.goal < self.scope.goals.len());
        for index in 0..self.deltas.len() {
            let Delta { scope, goal: new, old, all, .. } = self.deltas[index];
            if old == all {
                continue;
            }
            let mut join = self.deltas[index].join.take().unwrap_or_else(|| {
                let join = Box::new(Join::new(scope, mode, context));
                context.held_for_now += join.memory();
                join
            });
            let deltas = &self.deltas[..own];
            join.prepare_within(context, |goal, rows| match deltas.binary_search_by_key(&goal, |delta| delta.goal) {
                _ if goal == new => old..all,
                Ok(other) if goal < new => 0..deltas[other].old,
                Ok(other) => 0..deltas[other].all,
                Err(_) => 0..rows,
            })?;
            self.review_join(join.expected, context)?;
            self.instantiate(&mut join, directives, context)?;
            self.deltas[index].join = Some(join);
        }
        Ok(())
    }

    fn instantiate(
        &mut self,
        join: &mut Join,
        directives: &mut Directives<'r>,
        context: &mut Context,
    ) -> Result<(), Halt> {
        if self.parts.is_empty() && !context.faithful {
            let head = match (&self.rule.head, &self.relations[..]) {
                (Head::Atoms(..), &[relation]) => Some(relation),
                _ => None,
            };
            if !context.proven.is_empty() {
                context.proven = Default::default();
            }
            let take: SolutionSink<Halt> = &mut |solutions, context| {
                self.review(context)?;
                Ok(self.take(solutions, directives, context)?)
            };
            join.drain(head, take, context)?;
            return Ok(self.batch.flush(context)?);
        }
        while join.next(&mut self.parts, context)? {
            self.review(context)?;
            self.instances += 1;
            self.body.clear();
            join.literals(&mut self.body);
            join.outputs(&mut self.cells);
            let is_certain = if context.faithful { join.has_only_facts() } else { self.body.is_empty() };
            let is_blocked = context.faithful && join.denies_a_fact();
            if is_blocked && (self.has_idle_theory_atom(context) || self.head_has_effects(&join.values, context)?) {
                continue;
            }
            let (is_certain, before) = (is_certain && !self.is_droppable, context.output.program.rule_count());
            match self.rule.head {
                Head::Atoms(kind, _) if is_blocked && !self.has_nested_head() => {
                    self.blocked_instance(kind, &join.values, context)?;
                }
                Head::Directive(kind, _) if is_blocked && !kind.has_condition() => {}
                Head::Atoms(kind, _) if self.parts.is_empty() => {
                    let head = GroundHead { kind, relations: &self.relations, cells: &self.cells, atoms: &[] };
                    self.batch.add(head, &self.body, is_certain, self.rule.auxiliary, context)?;
                }
                Head::Atoms(kind, _) => self.nested_instance(kind, &join.values, is_certain, context)?,
                Head::Directive(Directive::External, _) if self.phase == Phase::Heads => {
                    context.declare(self.relations[0], &self.cells[..self.cells.len() - 1])?;
                }
                Head::Directive(kind, _) => {
                    if !kind.has_condition() || self.translate_parts(&join.values, context)? {
                        directives.add(
                            self.rule,
                            kind,
                            self.relations.first().copied(),
                            &mut self.cells,
                            &self.body,
                            context,
                        )?;
                    }
                }
            }
            if let (Some(pattern), Some(trace)) = (self.pattern, &mut context.trace) {
                let program = &context.output.program;
                let last = (before..program.rule_count()).next_back().map(|index| RuleId(index as u32));
                if let Some(rule) = last.filter(|&rule| !program.rule(rule).auxiliary) {
                    trace.record(rule, pattern, &join.values);
                }
            }
        }
        Ok(self.batch.flush(context)?)
    }

    /// Adds a block of instances of a rule without nested parts to a simplified grounding.
    fn take(&mut self, solutions: &Solutions, directives: &mut Directives<'r>, context: &mut Context) -> Result<()> {
        self.instances += solutions.found();
        match (&self.rule.head, &self.relations[..]) {
            (&Head::Atoms(kind, _), &[relation]) => {
                context.store[relation].tuples.prefetch(solutions.all_outputs());
                if kind == HeadKind::Disjunction && solutions.are_certain() {
                    return context.derive_facts(relation, solutions.all_outputs());
                }
            }
            (&Head::Directive(kind, _), _) => directives.prefetch(kind, solutions),
            _ => {}
        }
        for (solution, cells) in solutions.all_outputs().enumerate() {
            solutions.literals(solution, &mut self.body);
            // How far the join was ahead must not show in the rule.
            if !context.proven.is_empty() {
                if self.body.iter().any(|lit| lit.is_negative() && context.proven.contains(&lit.atom())) {
                    continue;
                }
                self.body.retain(|lit| !context.proven.contains(&lit.atom()));
            }
            match self.rule.head {
                Head::Atoms(HeadKind::Disjunction, _) if self.relations.is_empty() => {
                    context.output.program.add(ground::Rule::new(&[], &self.body))?;
                }
                Head::Atoms(kind, _) => {
                    let head = GroundHead { kind, relations: &self.relations, cells, atoms: &[] };
                    self.batch.add(head, &self.body, self.body.is_empty(), self.rule.auxiliary, context)?;
                }
                Head::Directive(kind, _) => {
                    cells.clone_into(&mut self.cells);
                    let relation = self.relations.first().copied();
                    directives.add(self.rule, kind, relation, &mut self.cells, &self.body, context)?;
                }
            }
        }
        Ok(())
    }

    /// Adds the literals of the nested parts to the body. Returns whether it can still hold.
    pub fn translate_parts(&mut self, values: &[Symbol], context: &mut Context) -> Result<bool> {
        self.parts.iter_mut().try_for_each(|part| part.translate(&mut self.body, context))?;
        for part in &mut self.parts {
            if let Some(theory) = part.nested.theory().filter(|_| !self.body.contains(&Lit::FALSE)) {
                self.body.push(part.theory_literal(theory, values, context)?);
            }
        }
        self.body.retain(|&lit| lit != Lit::TRUE);
        Ok(!self.body.contains(&Lit::FALSE))
    }

    /// An instance that a faithful grounding keeps although it can never fire. Its head does not become derivable,
    /// so that `not last(T)` still ends a recursion.
    fn blocked_instance(&mut self, kind: HeadKind, values: &[Symbol], context: &mut Context) -> Result<()> {
        if self.phase == Phase::Heads || !self.translate_parts(values, context)? {
            return Ok(());
        }
        let mut atoms = SmallVec::<[Atom; 2]>::new();
        for (relation, cells) in
            context.split(GroundHead { kind, relations: &self.relations, cells: &self.cells, atoms: &[] })
        {
            let known = context.store[relation].find(cells);
            atoms.extend(known.map_or_else(|| context.await_atom(relation, cells), Ok)?.atom());
        }
        context.add_rule(GroundHead { kind, relations: &[], cells: &[], atoms: &atoms }, &self.body, false, false)
    }

    fn has_nested_head(&self) -> bool {
        let is_theory = |part: &Subquery| part.nested.theory().is_some_and(|it| it.role == TheoryRole::Head);
        self.parts.last().is_some_and(|part| part.is_head() || is_theory(part))
    }

    /// Whether an instance that cannot fire would make a theory atom, without the simplified grounding's say.
    fn has_idle_theory_atom(&self, context: &Context) -> bool {
        !context.alignment.is_following() && self.parts.iter().any(|part| part.nested.theory().is_some())
    }

    /// Whether the conditions of its head would warn, call the host or overflow.
    fn head_has_effects(&mut self, values: &[Symbol], context: &mut Context) -> Result<bool> {
        let head = self.parts.last_mut().filter(|part| part.is_head());
        head.map_or(Ok(false), |head| Ok(head.select(values, context)?.is_some()))
    }

    pub fn nested_instance(
        &mut self,
        kind: HeadKind,
        values: &[Symbol],
        is_certain: bool,
        context: &mut Context,
    ) -> Result<()> {
        self.cells.truncate(self.relations.iter().map(|&relation| context.store[relation].tuples.width()).sum());
        let head = GroundHead { kind, relations: &self.relations, cells: &self.cells, atoms: &[] };
        if context.is_satisfied(head) {
            return Ok(());
        }
        if let Some(part) = self.parts.last_mut().filter(|part| part.is_head()) {
            part.select_with_effects(values, context)?;
        }
        if self.phase == Phase::Heads {
            let is_certain = is_certain && !context.faithful && self.parts.iter().all(|part| part.truth == Truth::True);
            let is_fact = is_certain && kind == HeadKind::Disjunction && self.relations.len() == 1;
            return context
                .split(head)
                .into_iter()
                .try_for_each(|(id, cells)| context.derive(id, cells, is_fact).map(drop));
        }
        if !self.translate_parts(values, context)? {
            return Ok(());
        }
        let has_only_facts =
            self.pattern.is_some() && is_certain && self.parts.iter().all(|it| it.truth == Truth::True);
        let theory_atom;
        let mut atoms = &[][..];
        if let Some(part) = self.parts.last_mut()
            && let Some(theory) = part.nested.theory().filter(|it| !matches!(it.role, TheoryRole::Body(_)))
        {
            let Some(atom) = part.theory_atom(theory, values, context)? else { return Ok(()) };
            theory_atom = [atom];
            atoms = &theory_atom;
        } else if let Some(part) = self.parts.last_mut().filter(|part| part.is_head()) {
            let Some((head, body)) = part.as_head(context)? else { return Ok(()) };
            if body.contains(&Lit::FALSE) {
                return Ok(());
            }
            self.body.extend(body);
            atoms = head;
        }
        let head = GroundHead { kind, relations: &self.relations, cells: &self.cells, atoms };
        let is_certain = has_only_facts || self.body.is_empty() && !self.is_droppable;
        self.batch.add(head, &self.body, is_certain, self.rule.auxiliary, context)
    }
}

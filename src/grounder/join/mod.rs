//! Finds the solutions of a scope: a plan orders its goals by the sizes of the relations, and a loop without
//! recursion runs the plan, jumping back over the steps that a failure or a solution does not depend on. Solutions
//! come one at a time, or in blocks, which several threads may [`share`] the search for.

mod effects;
mod filter;
mod planner;
mod residual;
mod run;
mod share;
mod solutions;
mod step;

use std::ops::Range;

use self::filter::{Filter, LEAST_CANDIDATES};
pub(super) use self::planner::Estimate;
use self::residual::Residual;
use self::run::{Allowance, Pause, Position};
pub(super) use self::solutions::Solutions;
use self::step::{Action, Level, Scan, Step};
use super::compile::{Op, Scope, Slot, Timing};
use super::context::Context;
use super::effect::Effect;
use super::store::RelationId;
use crate::error::{Error, Result};
use crate::ground::Lit;
use crate::symbol::Symbol;
use crate::syntax::ast::Sign;

/// A block of this size stays in the fastest cache.
const WORDS_PER_BLOCK: usize = 512;
const TICKS_PER_RUN: usize = 4096;

/// Is given the blocks of a join's solutions, in their order. It may end the join with an `E`.
pub(super) type SolutionSink<'t, E = Error> = &'t mut dyn FnMut(&Solutions, &mut Context) -> Result<(), E>;

/// The nested parts of a rule, as its join sees them. The defaults are for the scopes within one, which have none.
pub(super) trait Subqueries {
    /// Makes a part's instance for these values of the rule's slots its current one. Effects are withheld. If there are
    /// any, it returns the gravest, and the instance is of no use before [`Self::evaluate_with_effects`].
    fn select(&mut self, _index: usize, _values: &[Symbol], _: &mut Context) -> Result<Option<Effect>> {
        Ok(None)
    }

    fn evaluate_with_effects(&mut self, _index: usize, _values: &[Symbol], _: &mut Context) -> Result<()> {
        Ok(())
    }

    /// Whether the current instance may hold with the values of these guards.
    fn may_hold(&mut self, _index: usize, _guards: &[Slot], _values: &[Symbol], _: &Context) -> bool {
        false
    }

    /// The value with this number among those that the current instance of an aggregate may have.
    fn value(&mut self, _index: usize, _number: u32, _: &mut Context) -> Result<Option<Symbol>> {
        Ok(None)
    }
}

impl Subqueries for () {}

#[derive(Clone, Copy)]
pub(super) struct Mode {
    /// Every atom that the scope reads has been derived, whatever its timing says.
    pub settled: bool,
    /// Facts stay in the body, and `not` is never decided.
    pub keep_facts: bool,
}

/// The rows that a positive atom goes through.
#[derive(Clone)]
struct Input {
    relation: RelationId,
    window: Range<u32>,
    /// The size of the window when the plan was made.
    planned: u32,
}

#[derive(Clone)]
pub(super) struct Join<'r> {
    scope: &'r Scope,
    mode: Mode,
    /// The value of each slot in the present solution.
    pub values: Vec<Symbol>,
    /// For each goal that is an atom.
    inputs: Vec<Option<Input>>,
    steps: Vec<Step<'r>>,
    is_planned: bool,
    /// The number of solutions, as the plan has it.
    pub expected: f64,
    /// If it only asks whether another join's instance is excluded: the part of the scope that it has, and whether that
    /// other join has other windows by now.
    residual: Option<Box<Residual>>,
    is_stale: bool,
    imports: Vec<(Slot, Slot)>,
    /// The steps that may give a literal, in the order of their goals, and their present literals.
    contributing: Vec<u32>,
    lits: Vec<Lit>,
    /// The slots that go into a block.
    outputs: &'r [Slot],
    solutions: Solutions,
    /// The ticks that it has taken.
    work: usize,
    /// The candidates that it has gone through, and that the context has not been told of.
    tries: u64,
    /// The last generator that the outputs depend on, and the last that they or the literals do.
    output_level: Level,
    relevant_level: Level,
    position: Position,
    cells: Vec<Symbol>,
}

impl<'r> Join<'r> {
    pub fn new(scope: &'r Scope, mode: Mode, context: &mut Context) -> Self {
        let input = |goal: &super::compile::Goal| {
            let atom = goal.atom()?;
            Some(Input {
                relation: context.store.view(atom.occurrence.signature, &atom.shape),
                window: 0..0,
                planned: 0,
            })
        };
        Self {
            scope,
            mode,
            values: (0..scope.slots.len() as u32).map(|slot| scope.constant(Slot(slot)).unwrap_or_default()).collect(),
            inputs: scope.goals.iter().map(input).collect(),
            steps: Vec::new(),
            is_planned: false,
            expected: 0.0,
            residual: None,
            is_stale: false,
            imports: scope.imports().collect(),
            contributing: Vec::new(),
            output_level: Level::NONE,
            relevant_level: Level::NONE,
            lits: Vec::new(),
            outputs: &scope.outputs,
            solutions: Solutions::default(),
            work: 0,
            tries: 0,
            position: Position::OVER,
            cells: Vec::new(),
        }
    }

    /// Gets ready to go through all rows that there are now.
    pub fn prepare(&mut self, context: &mut Context) -> Result<()> {
        self.prepare_within(context, |_, rows| 0..rows)
    }

    /// Gets ready to go through the rows that `window` gives for each goal and the size of its relation.
    pub fn prepare_within(&mut self, context: &mut Context, window: impl Fn(usize, u32) -> Range<u32>) -> Result<()> {
        context.tick(1 + self.inputs.len())?;
        self.position = Position::OVER;
        let mut is_empty = false;
        for (goal, input) in self.inputs.iter_mut().enumerate() {
            if let Some(input) = input.as_mut().filter(|_| self.scope.goals[goal].positive_atom().is_some()) {
                input.window = window(goal, context.rows(input.relation)?);
                let size = input.window.len() as u32;
                is_empty |= size == 0;
                self.is_planned &= size / 4 <= input.planned + 2 && input.planned / 16 <= size;
            }
        }
        if is_empty {
            self.steps.clear();
            self.is_planned = false;
            return Ok(());
        }
        if !self.is_planned {
            self.plan(context)?;
        }
        self.prepare_steps(context)?;
        self.position = Position::Enter(0);
        Ok(())
    }

    /// For all rows that there are now. It builds no index.
    pub fn estimate(mut self, context: &mut Context) -> Result<Estimate> {
        for (input, goal) in self.inputs.iter_mut().zip(&self.scope.goals) {
            if let Some(input) = input.as_mut().filter(|_| goal.positive_atom().is_some()) {
                input.window = 0..context.rows(input.relation)?;
                if input.window.is_empty() {
                    return Ok(Estimate { rows: 0.0, domains: vec![1.0; self.scope.slots.len()] });
                }
            }
        }
        planner::estimate(&self, context)
    }

    fn plan(&mut self, context: &mut Context) -> Result<()> {
        self.inputs.iter_mut().flatten().for_each(|input| input.planned = input.window.len() as u32);
        (self.steps, self.output_level, self.expected) = planner::plan(self, context)?;
        self.is_planned = true;
        self.add_filters();
        Ok(())
    }

    fn add_filters(&mut self) {
        let mut steps = &mut self.steps[..];
        while let [step, following @ ..] = steps {
            let rows = self.inputs[step.goal_index as usize].as_ref().map(|input| u64::from(input.planned));
            if step.action.is_generator() && rows.is_none_or(|rows| rows >= LEAST_CANDIDATES) {
                step.filter = Filter::new(step, following);
            }
            steps = following;
        }
    }

    fn prepare_steps(&mut self, context: &mut Context) -> Result<()> {
        self.contributing.clear();
        self.relevant_level = self.output_level;
        for (number, step) in self.steps.iter_mut().enumerate() {
            step.residual.iter_mut().for_each(|residual| residual.is_stale = true);
            let mut contributes = matches!(step.goal.op, Op::Nested { .. });
            if let (Some(atom), Some(input)) = (step.goal.atom(), &self.inputs[step.goal_index as usize]) {
                (step.window, step.rank) = (input.window.clone(), None);
                let is_open = atom.sign != Sign::Positive && atom.timing != Timing::Earlier && !self.mode.settled;
                let is_decided = !self.mode.keep_facts && !is_open && context.store.has_only_facts(input.relation);
                contributes = !atom.silent && !is_decided;
                if contributes {
                    self.contributing.push(number as u32);
                }
                match &step.action {
                    &Action::Scan(Scan { index: Some(index), .. }) => context.update_index(input.relation, index)?,
                    Action::Lookup(_) if atom.timing != Timing::Earlier => {
                        context.store[input.relation].tuples.number(context.limits)?;
                    }
                    _ => {}
                }
            }
            if contributes {
                self.relevant_level = self.relevant_level.max(step.level);
            }
        }
        self.contributing.sort_unstable_by_key(|&step| self.steps[step as usize].goal_index);
        self.contributing.iter().zip(0..).for_each(|(&step, rank)| self.steps[step as usize].rank = Some(rank));
        self.lits.resize(self.contributing.len(), Lit::TRUE);
        (self.solutions.width, self.solutions.lit_width) = (self.outputs.len(), self.lits.len());
        if let Some(last) = self.steps.last_mut() {
            last.emits = last.action.is_generator() && last.level == self.relevant_level;
        }
        Ok(())
    }

    /// Leaves the outputs out of its blocks, if they are `needless`.
    pub fn without_outputs(self, needless: bool) -> Self {
        Self { outputs: if needless { &[] } else { self.outputs }, ..self }
    }

    /// Runs until it has what `solutions` asks for, is done, or has worked for a while.
    #[inline]
    fn proceed(&mut self, solutions: usize, nested: &mut impl Subqueries, context: &mut Context) -> Result<Pause> {
        loop {
            let before = self.work;
            let pause = self.run(&context.store, &context.symbols, Allowance { solutions, ticks: TICKS_PER_RUN });
            context.tries += std::mem::take(&mut self.tries);
            context.tick(self.work - before)?;
            if pause != Pause::Effect {
                return Ok(pause);
            }
            self.run_effect(nested, context)?;
        }
    }

    /// Moves to the next solution, if there is one.
    #[inline]
    pub fn next(&mut self, nested: &mut impl Subqueries, context: &mut Context) -> Result<bool> {
        loop {
            match self.proceed(0, nested, context)? {
                Pause::OutOfTicks => {}
                pause => return Ok(pause == Pause::Full),
            }
        }
    }

    /// Gives all solutions of a scope without nested parts to `take`. Those may be left out whose outputs are a fact
    /// of `head`. A literal may be that of an atom which `take` has made a fact since the start.
    pub fn drain<E: From<Error>>(
        &mut self,
        head: Option<RelationId>,
        take: SolutionSink<E>,
        context: &mut Context,
    ) -> Result<(), E> {
        let (start, mut may_share) = (self.work, context.limits.threads > 1);
        while self.next_block(take, context)? {
            if may_share && self.work - start >= share::WORTH_SHARING {
                may_share = false;
                if let Some(level) = self.divisible_level() {
                    return self.share((level, self.work - start), head, take, context);
                }
            }
        }
        Ok(())
    }

    /// Returns whether there may be more.
    pub fn next_block<E: From<Error>>(&mut self, take: SolutionSink<E>, context: &mut Context) -> Result<bool, E> {
        let pause = self.proceed(self.solutions.fitting(WORDS_PER_BLOCK), &mut (), context)?;
        self.hand_over(take, context).map(|()| pause != Pause::Done)
    }

    fn hand_over<E>(&mut self, take: SolutionSink<E>, context: &mut Context) -> Result<(), E> {
        if self.solutions.found() > 0 {
            take(&self.solutions, context)?;
            self.solutions.clear();
        }
        Ok(())
    }

    /// The bytes that it takes once it has a plan.
    pub fn memory(&self) -> usize {
        const BESIDE_A_STEP: usize = 64;
        size_of::<Self>() + self.inputs.len() * (size_of::<Step>() + BESIDE_A_STEP) + size_of_val(&self.values[..])
    }

    /// Starts again, under these values of the enclosing scope.
    pub fn restart(&mut self, outer: &[Symbol]) {
        self.imports.iter().for_each(|&(from, own)| self.values[own.index()] = outer[from.index()]);
        self.solutions.clear();
        self.position = if self.is_planned { Position::Enter(0) } else { Position::OVER };
    }

    /// Appends the literals of the present solution that are not known to be true.
    #[inline]
    pub fn literals(&self, into: &mut Vec<Lit>) {
        into.extend(self.lits.iter().filter(|&&lit| lit != Lit::TRUE));
    }

    /// Whether those literals are all facts, which matters where facts are kept.
    pub fn has_only_facts(&self) -> bool {
        self.contributing.iter().all(|&step| self.steps[step as usize].is_fact)
    }

    /// Whether one of them is `not` a fact.
    pub fn denies_a_fact(&self) -> bool {
        self.contributing.iter().any(|&step| self.steps[step as usize].denies_a_fact)
    }

    /// Replaces the content of `into` with the outputs of the present solution.
    #[inline]
    pub fn outputs(&self, into: &mut Vec<Symbol>) {
        into.clear();
        into.extend(self.scope.outputs.iter().map(|slot| self.values[slot.index()]));
    }
}

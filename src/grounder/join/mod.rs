//! Finds the solutions of a scope: a plan orders its goals by the sizes of the relations, and a loop without
//! recursion runs the plan, jumping back over the steps that a failure or a solution does not depend on.

mod planner;
mod run;
mod step;

use std::ops::Range;

use self::step::{Action, Level, Step};
use super::compile::{Op, Scope, Slot, Timing};
use super::context::Context;
use super::store::RelationId;
use crate::error::Result;
use crate::ground::Lit;
use crate::symbol::Symbol;
use crate::syntax::ast::Sign;

/// The nested parts of a rule, as its join sees them.
pub(super) trait Subqueries {
    /// Whether the part may hold under these values of the rule's slots.
    fn may_hold(&mut self, index: usize, guards: &[Slot], values: &[Symbol], context: &mut Context) -> Result<bool>;

    /// The value with this number among those that an aggregate may have.
    fn value(&mut self, index: usize, number: u32, values: &[Symbol], context: &mut Context) -> Result<Option<Symbol>>;
}

/// For the scopes within a nested part, which have none of their own.
impl Subqueries for () {
    fn may_hold(&mut self, _: usize, _: &[Slot], _: &[Symbol], _: &mut Context) -> Result<bool> {
        Ok(false)
    }

    fn value(&mut self, _: usize, _: u32, _: &[Symbol], _: &mut Context) -> Result<Option<Symbol>> {
        Ok(None)
    }
}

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

pub(super) struct Join<'r> {
    scope: &'r Scope,
    mode: Mode,
    /// The value of each slot in the present solution.
    pub values: Vec<Symbol>,
    /// For each goal that is an atom.
    inputs: Vec<Option<Input>>,
    steps: Vec<Step<'r>>,
    is_planned: bool,
    imports: Vec<(Slot, Slot)>,
    /// The steps that may give a literal, in the order of their goals.
    contributing: Vec<u32>,
    /// The last generator that the outputs depend on, and the last that they or the literals do.
    output_level: Level,
    relevant_level: Level,
    /// Where the next solution is to be looked for; none at the start.
    resume: Option<Level>,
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
            imports: scope.imports().collect(),
            contributing: Vec::new(),
            output_level: Level::NONE,
            relevant_level: Level::NONE,
            resume: None,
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
        self.resume = Some(Level::NONE);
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
            self.inputs.iter_mut().flatten().for_each(|input| input.planned = input.window.len() as u32);
            (self.steps, self.output_level) = planner::plan(self.scope, &self.inputs, self.mode, context)?;
            self.is_planned = true;
        }
        self.prepare_steps(context)?;
        self.resume = None;
        Ok(())
    }

    fn prepare_steps(&mut self, context: &mut Context) -> Result<()> {
        self.contributing.clear();
        self.relevant_level = self.output_level;
        for (number, step) in self.steps.iter_mut().enumerate() {
            step.contributes = matches!(step.goal.op, Op::Nested { .. });
            if let (Some(atom), Some(input)) = (step.goal.atom(), &self.inputs[step.goal_index as usize]) {
                step.window = input.window.clone();
                let is_open = atom.sign != Sign::Positive && atom.timing != Timing::Earlier && !self.mode.settled;
                let is_decided = !self.mode.keep_facts && !is_open && context.store.has_only_facts(input.relation);
                step.contributes = !atom.silent && !is_decided;
                if step.contributes {
                    self.contributing.push(number as u32);
                }
                if let Action::Scan(scan) = &step.action
                    && let Some(index) = scan.index
                {
                    context.update_index(input.relation, index)?;
                }
            }
            if step.contributes {
                self.relevant_level = self.relevant_level.max(step.level);
            }
        }
        self.contributing.sort_unstable_by_key(|&step| self.steps[step as usize].goal_index);
        Ok(())
    }

    /// Starts again, under these values of the enclosing scope.
    pub fn restart(&mut self, outer: &[Symbol]) {
        self.imports.iter().for_each(|&(from, own)| self.values[own.index()] = outer[from.index()]);
        self.resume = (!self.is_planned).then_some(Level::NONE);
    }

    /// Appends the literals of the present solution that are not known to be true.
    #[inline]
    pub fn literals(&self, into: &mut Vec<Lit>) {
        for &step in &self.contributing {
            let lit = self.steps[step as usize].lit;
            if lit != Lit::TRUE {
                into.push(lit);
            }
        }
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

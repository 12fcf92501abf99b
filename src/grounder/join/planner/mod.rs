//! Orders the goals of a scope. Tests run as early as they can, nested parts among them, and computations as late. Of
//! the generators, the one with the fewest expected solutions comes next.

mod estimates;

use super::step::{Action, Cursor, Level, Scan, Step, Unifier};
use super::{Input, Join, Mode};
use crate::error::Result;
use crate::grounder::compile::{Goal, Op, Scope, Slot, Timing, is_invertible};
use crate::grounder::context::Context;
use crate::grounder::store::Columns;
use crate::symbol::{Comparison, Symbol, Unary};
use crate::syntax::ast::Sign;

/// A plan that is expected to take more steps than this is worth trying other first goals for.
const WORTH_A_SEARCH: f64 = 3000.0;
const STEPS_PER_PLANNED_GOAL: f64 = 50.0;
const MOST_FIRST_GOALS: usize = 12;
/// With more keys than this, an index spares a scan of the newest rows most of them.
const MANY_KEYS: f64 = 32.0;

/// What a join is expected to give.
pub(in crate::grounder) struct Estimate {
    pub rows: f64,
    /// For each slot, about how many values it takes.
    pub domains: Vec<f64>,
}

pub(super) fn estimate(join: &Join, context: &mut Context) -> Result<Estimate> {
    let best = best_plan(join, true, context)?;
    Ok(Estimate { rows: best.rows, domains: best.slots.iter().map(|slot| slot.domain).collect() })
}

fn best_plan<'r, 'i>(join: &'i Join<'r>, estimates: bool, context: &mut Context) -> Result<Planner<'r, 'i>> {
    let scope = join.scope;
    let generators = || goals_of(join).filter(|&goal| may_generate(&scope.goals[goal]));
    let has_choice = estimates || generators().nth(1).is_some();
    let mut best = Planner::new(join, has_choice).run(None, context)?;
    // Planning a very long body again takes longer than running it.
    if has_choice && best.cost > WORTH_A_SEARCH.max(STEPS_PER_PLANNED_GOAL * scope.goals.len() as f64) {
        for first in generators().take(MOST_FIRST_GOALS) {
            let other = Planner::new(join, has_choice).run(Some(first), context)?;
            if other.cost < 0.8 * best.cost {
                best = other;
            }
        }
    }
    Ok(best)
}

/// The steps, the last generator that the outputs depend on, and the expected number of solutions.
pub(super) fn plan<'r>(join: &Join<'r>, context: &mut Context) -> Result<(Vec<Step<'r>>, Level, f64)> {
    let (scope, mut best) = (join.scope, best_plan(join, false, context)?);
    for (step, columns) in best.wanted_indexes {
        if let Action::Scan(scan) = &mut best.steps[step].action {
            scan.index = Some(context.store[scan.relation].index_on(&columns));
        }
    }
    let output_level = scope.outputs.iter().map(|slot| best.slots[slot.index()].level).max();
    Ok((best.steps, output_level.unwrap_or(Level::NONE), best.rows))
}

fn goals_of<'j>(join: &'j Join) -> impl Iterator<Item = usize> + 'j {
    let some = join.residual.as_ref().map(|residual| &residual.goals);
    (0..some.map_or(join.scope.goals.len(), Vec::len)).map(move |place| some.map_or(place, |goals| goals[place]))
}

fn may_generate(goal: &Goal) -> bool {
    goal.positive_atom().is_some() || matches!(goal.op, Op::Range)
}

#[derive(Clone, Copy)]
struct SlotInfo {
    known: bool,
    /// It can be computed, by this goal and as the slot at this position, but no step does so yet.
    producer: Option<(usize, usize)>,
    level: Level,
    /// About how many values it takes, and one of them, by which the length of a range is guessed.
    domain: f64,
    example: Option<i64>,
}

struct Planner<'r, 'i> {
    scope: &'r Scope,
    inputs: &'i [Option<Input>],
    mode: Mode,
    estimates: bool,
    is_residual: bool,
    slots: Vec<SlotInfo>,
    open: Vec<usize>,
    steps: Vec<Step<'r>>,
    wanted_indexes: Vec<(usize, Columns)>,
    last_generator: Level,
    /// The expected number of solutions of the steps so far, and of steps run.
    rows: f64,
    cost: f64,
}

/// What a goal can do with the slots that are known.
enum Readiness {
    Waiting,
    /// It can compute the slot at this position.
    Produces(usize),
    /// It has at most one solution. Lower ranks go first.
    Tests(u8),
}

impl<'r, 'i> Planner<'r, 'i> {
    fn new(join: &'i Join<'r>, estimates: bool) -> Self {
        let (scope, residual) = (join.scope, join.residual.as_deref());
        let info = |(is_given, slot): (bool, u32)| SlotInfo {
            known: residual.map_or(is_given, |residual| residual.known[slot as usize]),
            producer: None,
            level: Level::NONE,
            domain: 1.0,
            example: scope.constant(Slot(slot)).and_then(small),
        };
        Self {
            scope,
            inputs: &join.inputs,
            mode: join.mode,
            estimates,
            is_residual: residual.is_some(),
            slots: scope.given_slots().zip(0..).map(info).collect(),
            open: goals_of(join).collect(),
            steps: Vec::with_capacity(residual.map_or(scope.goals.len(), |residual| residual.goals.len())),
            wanted_indexes: Vec::new(),
            last_generator: Level::NONE,
            rows: 1.0,
            cost: 0.0,
        }
    }

    fn run(mut self, mut first: Option<usize>, context: &mut Context) -> Result<Self> {
        let goals = &self.scope.goals;
        loop {
            self.settle(context)?;
            let next = self.next_generator(first.take(), context)?;
            // A generator with at most one solution is a filter too, and a cheaper one.
            if next.is_none_or(|(_, fanout)| fanout > 1.0) {
                self.test_nested(context)?;
            }
            let Some((goal, fanout)) = next else { break };
            self.open.retain(|&other| other != goal);
            self.generate(goal, fanout, context);
        }
        // An operation that nothing needs may still be undefined, and so drop the instance.
        for slot in (0..self.slots.len() as u32).map(Slot) {
            if self.slots[slot.index()].producer.is_some_and(|(goal, _)| !matches!(goals[goal].op, Op::Function(_))) {
                self.demand(slot);
            }
        }
        if !self.is_residual {
            self.scope.outputs.iter().for_each(|&slot| self.demand(slot));
        }
        // What is left makes atoms that a failure after it would waste, or needs a value that a residual lacks.
        let mut last = std::mem::take(&mut self.open);
        last.retain(|&goal| self.knows_all(&goals[goal].slots));
        self.test_all(last.into_iter(), context)?;
        Ok(self)
    }

    fn test_nested(&mut self, context: &mut Context) -> Result<()> {
        let (goals, mut open) = (&self.scope.goals, std::mem::take(&mut self.open));
        // A part that each round evaluates anew waits for the round's new atoms, which spare it most keys.
        let waits = !self.mode.settled && open.iter().any(|&goal| goals[goal].is_recursive());
        let is_ready = |goal: &mut usize| {
            matches!(goals[*goal].op, Op::Nested { is_unfinished, .. } if !(is_unfinished && waits))
                && self.knows_all(&goals[*goal].slots)
        };
        let ready: smallvec::SmallVec<[usize; 4]> = open.extract_if(.., is_ready).collect();
        self.open = open;
        self.test_all(ready.into_iter(), context)
    }

    fn knows_all(&self, slots: &[Slot]) -> bool {
        slots.iter().all(|&slot| self.is_known(slot))
    }

    fn is_known(&self, slot: Slot) -> bool {
        self.slots[slot.index()].known
    }

    fn is_open(&self, timing: Timing) -> bool {
        self.mode.keep_facts || timing != Timing::Earlier && !self.mode.settled
    }

    fn readiness(&self, goal: &Goal) -> Readiness {
        let mut unknown = (0..goal.slots.len()).filter(|&position| !self.is_known(goal.slots[position]));
        let must_compute = || 2 * u8::from(goal.slots.iter().any(|slot| self.slots[slot.index()].producer.is_some()));
        match (&goal.op, unknown.next(), unknown.next()) {
            (Op::Atom(atom), None, _) => match atom.sign {
                Sign::Positive => Readiness::Tests(must_compute() + 1),
                Sign::Not if !self.is_open(atom.timing) => Readiness::Tests(must_compute() + 1),
                _ => Readiness::Waiting,
            },
            (Op::Nested { .. }, ..) => Readiness::Waiting,
            (Op::Compare(_) | Op::Range | Op::Fail, None, _) => Readiness::Tests(must_compute()),
            (_, None, _) => Readiness::Tests(2),
            (Op::Function(_) | Op::Unary(_) | Op::Binary(_), Some(0), None) => Readiness::Produces(0),
            (Op::Function(_), Some(1..), _) => Readiness::Tests(must_compute()),
            (Op::Compare(Comparison::Equal) | Op::Unary(Unary::Minus), Some(position), None) => {
                Readiness::Produces(position)
            }
            (&Op::Binary(operator), Some(position), None) if is_invertible(self.scope, goal, operator, position) => {
                Readiness::Produces(position)
            }
            _ => Readiness::Waiting,
        }
    }

    /// Does all that needs no generator. Terms are built forwards and taken apart backwards, so sweeps alternate.
    fn settle(&mut self, context: &mut Context) -> Result<()> {
        let goals = &self.scope.goals;
        let (mut open, mut tests) = (std::mem::take(&mut self.open), smallvec::SmallVec::<[_; 8]>::new());
        let mut is_reversed = false;
        loop {
            context.tick(open.len())?;
            let before = open.len();
            open.retain(|&goal| {
                match self.readiness(&goals[goal]) {
                    Readiness::Waiting => return true,
                    Readiness::Produces(position) => self.defer(goal, position),
                    Readiness::Tests(_) if goals[goal].slots.iter().any(|&it| !self.is_known(it)) => {
                        self.test(goal, context)
                    }
                    Readiness::Tests(rank) => tests.push((rank, goal)),
                }
                false
            });
            if open.len() == before {
                break;
            }
            open.reverse();
            is_reversed = !is_reversed;
        }
        if is_reversed {
            open.reverse();
        }
        self.open = open;
        tests.sort_unstable();
        self.test_all(tests.into_iter().map(|test| test.1), context)
    }

    fn test_all(&mut self, mut goals: impl Iterator<Item = usize>, context: &mut Context) -> Result<()> {
        goals.try_for_each(|goal| context.tick(10).map(|()| self.test(goal, context)))
    }

    fn defer(&mut self, goal: usize, position: usize) {
        let Goal { op, slots, .. } = &self.scope.goals[goal];
        let others = || slots.iter().map(|slot| self.slots[slot.index()]).filter(|info| info.known);
        let example = match (op, &slots[..]) {
            (Op::Binary(operator), &[_, left, right]) if position == 0 => {
                let operands = self.slots[left.index()].example.zip(self.slots[right.index()].example);
                operands.and_then(|(left, right)| operator.apply(left, right).ok())
            }
            (Op::Unary(Unary::Minus), _) => others().find_map(|info| info.example?.checked_neg()),
            _ => others().find_map(|info| info.example),
        };
        let domain = others().map(|info| info.domain).fold(1.0, f64::max);
        let level = others().map(|info| info.level).max().unwrap_or(Level::NONE);
        self.slots[slots[position].index()] =
            SlotInfo { known: true, producer: Some((goal, position)), level, domain, example };
    }

    /// Adds the steps that compute a slot, if it has only been deferred.
    fn demand(&mut self, slot: Slot) {
        let mut wanted = smallvec::SmallVec::<[(Slot, bool); 8]>::from_slice(&[(slot, false)]);
        while let Some((slot, has_operands)) = wanted.pop() {
            let Some((index, position)) = self.slots[slot.index()].producer else { continue };
            let goal = &self.scope.goals[index];
            if !has_operands {
                wanted.push((slot, true));
                wanted.extend(goal.slots.iter().filter(|&&other| other != slot).map(|&other| (other, false)));
                continue;
            }
            self.slots[slot.index()].producer = None;
            let action = match goal.op {
                Op::Compare(_) => Action::Copy { from: goal.slots[1 - position], to: slot },
                _ if position == 0 => Action::compute(goal, true),
                _ => Action::Solve(position),
            };
            self.push(index, action, self.slots[slot.index()].level);
        }
    }

    /// Computes the known slots of a goal, and returns the last generator that they depend on.
    fn demand_inputs(&mut self, goal: &Goal) -> Level {
        goal.slots.iter().for_each(|&slot| self.demand(slot));
        goal.slots.iter().map(|slot| self.slots[slot.index()].level).max().unwrap_or(Level::NONE)
    }

    fn push(&mut self, goal_index: usize, action: Action<'r>, on_failure: Level) {
        let (previous, mut level) = (self.last_generator, on_failure);
        if action.is_generator() {
            level = Level(self.steps.len() as u32 + 1);
            self.last_generator = level;
        }
        self.cost += self.rows;
        let goal = &self.scope.goals[goal_index];
        for slot in &goal.slots {
            let info = &mut self.slots[slot.index()];
            if !info.known {
                (info.known, info.level) = (true, level);
            }
        }
        self.steps.push(Step {
            action,
            goal,
            goal_index: goal_index as u32,
            number: self.steps.len() as u32 + 1,
            level,
            on_failure,
            previous,
            window: 0..0,
            cursor: Cursor::default(),
            filter: None,
            residual: None,
            rank: None,
            emits: false,
            has_held: false,
            is_fact: false,
            denies_a_fact: false,
        });
    }

    /// The arguments of a goal's two slots, if both are deferred, as functions of one name and arity.
    fn deferred_functions(&self, goal: &Goal) -> Option<[&'r [Slot]; 2]> {
        let function = |slot: Slot| {
            let Goal { op, slots, .. } = &self.scope.goals[self.slots[slot.index()].producer?.0];
            if let &Op::Function(name) = op { Some((name, &slots[1..])) } else { None }
        };
        let &[left, right] = &goal.slots[..] else { return None };
        let (left, right) = (function(left)?, function(right)?);
        (left.0 == right.0 && left.1.len() == right.1.len()).then_some([left.1, right.1])
    }

    fn test(&mut self, index: usize, context: &mut Context) {
        let goal = &self.scope.goals[index];
        if let (&Op::Compare(comparison), Some([left, right])) = (&goal.op, self.deferred_functions(goal)) {
            left.iter().chain(right).for_each(|&slot| self.demand(slot));
            let level = goal.slots.iter().map(|slot| self.slots[slot.index()].level).fold(Level::NONE, Level::max);
            self.push(index, Action::CompareArguments(left, comparison, right), level);
            self.rows *= if comparison == Comparison::Unequal { 0.9 } else { 0.5 };
            return;
        }
        let level = self.demand_inputs(goal);
        let (action, share) = match (&goal.op, &self.inputs[index]) {
            (Op::Atom(atom), Some(input)) if atom.sign == Sign::Positive => {
                (Action::Lookup(input.relation), self.matches(goal, input, context).min(1.0))
            }
            (Op::Atom(atom), Some(input)) => {
                let is_open = self.is_open(atom.timing);
                let is_plain = !is_open && atom.sign == Sign::Not;
                (Action::Negation { relation: input.relation, is_open, is_plain }, 0.8)
            }
            (&Op::Compare(comparison), _) => {
                let share = match comparison {
                    Comparison::Equal => {
                        1.0 / goal.slots.iter().map(|it| self.slots[it.index()].domain).fold(2.0, f64::max)
                    }
                    Comparison::Unequal => 0.9,
                    _ => 0.5,
                };
                (Action::Compare(goal.slots[0], comparison, goal.slots[1]), share)
            }
            (Op::Function(_), _) => (Action::Unpack(self.unifier(&goal.slots[1..], true)), 0.5),
            (Op::Unary(_) | Op::Binary(_), _) => {
                (Action::compute(goal, false), 1.0 / self.slots[goal.slots[0].index()].domain.max(2.0))
            }
            (Op::Range, _) => (Action::InRange, 0.5),
            (Op::Call(_), _) => (Action::AmongValues, 0.5),
            (&Op::Nested { index, .. }, _) => (Action::Nested(index), 0.5),
            _ => (Action::Fail, 0.0),
        };
        match (self.steps.last_mut(), &action) {
            (
                Some(Step { action: Action::Scan(scan), level: own, on_failure, .. }),
                &Action::Compare(left, it, right),
            ) if scan.comparison.is_none() && *own == level => {
                scan.comparison = Some((left, it, right));
                let others = [left, right].map(|slot| self.slots[slot.index()].level);
                *on_failure = others.into_iter().filter(|&other| other < level).fold(*on_failure, Level::max);
            }
            _ => self.push(index, action, level),
        }
        self.rows *= share;
    }

    /// Binds the unknown slots at their first occurrence. The known ones are compared, or left to an index.
    fn unifier(&self, slots: &[Slot], compares_known: bool) -> Unifier {
        let mut unifier = Unifier::default();
        let mut bound = rustc_hash::FxHashSet::default();
        for (&slot, position) in slots.iter().zip(0..) {
            let mut is_first =
                || if slots.len() <= 8 { !slots[..position as usize].contains(&slot) } else { bound.insert(slot.0) };
            if !self.is_known(slot) && is_first() {
                unifier.binds.push((position, slot));
            } else if compares_known || !self.is_known(slot) {
                unifier.checks.push((position, slot));
            }
        }
        unifier
    }

    fn key_columns(&self, goal: &Goal) -> Columns {
        goal.slots.iter().zip(0..).filter(|(slot, _)| self.is_known(**slot)).map(|(_, column)| column).collect()
    }

    fn generate(&mut self, index: usize, fanout: f64, context: &mut Context) {
        let goal = &self.scope.goals[index];
        let level = self.demand_inputs(goal);
        let (action, fanout) = match (&goal.op, &self.inputs[index]) {
            (_, Some(input)) => (Action::Scan(self.scan(goal, input, context)), fanout),
            (&Op::Nested { index, .. }, _) => (Action::Assign(index), 2.0),
            (Op::Call(_), _) => (Action::Call(Vec::new()), 2.0),
            _ => {
                let middle =
                    self.slots[goal.slots[1].index()].example.map(|least| least.saturating_add(fanout as i64 / 2));
                let info = &mut self.slots[goal.slots[0].index()];
                (info.domain, info.example) = (fanout, middle);
                (Action::Enumerate { first: 0 }, fanout)
            }
        };
        self.push(index, action, level);
        self.rows *= fanout;
        self.cost += self.rows;
    }

    fn scan(&mut self, goal: &Goal, input: &Input, context: &mut Context) -> Scan {
        let mut columns = self.key_columns(goal);
        let relation = &mut context.store[input.relation];
        // The newest rows are gone through once, which needs no index if nothing comes before. But where many rules each
        // pick their own constants, they share the index that their first runs have made.
        let is_first = input.window.start > 0 && self.last_generator == Level::NONE && !self.is_residual;
        if is_first && !(relation.has_index_on(&columns) && relation.distinct(&columns) > MANY_KEYS) {
            columns.clear();
        }
        let unifier = self.unifier(&goal.slots, columns.is_empty());
        for &(column, slot) in unifier.binds.iter().filter(|_| self.estimates) {
            let middle = relation.tuples.row(input.window.start + input.window.len() as u32 / 2);
            let info = &mut self.slots[slot.index()];
            info.example = small(middle[column as usize]);
            info.domain = relation.distinct(&Columns::from_slice(&[column])).min(input.window.len() as f64);
        }
        let key = columns.iter().map(|&column| goal.slots[column as usize]).collect();
        if !columns.is_empty() {
            self.cost += 0.5 * self.rows + if input.window.start > 0 { input.window.len() as f64 } else { 0.0 };
            self.wanted_indexes.push((self.steps.len(), columns));
        }
        Scan { relation: input.relation, index: None, key, unifier, comparison: None }
    }
}

fn small(value: Symbol) -> Option<i64> {
    value.small_integer().map(i64::from)
}

//! Evaluates the nested parts of a rule as subqueries, once for each value of their global variables.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::collector::Collector;
use super::{Phase, locate};
use crate::error::{ErrorKind, Result};
use crate::ground::theory::TermId;
use crate::ground::{Atom, Lit};
use crate::grounder::compile::{Consequence, Element, Goal, Nested, NestedKind, Slot, has_distinct_outputs};
use crate::grounder::context::Context;
use crate::grounder::effect::Effect;
use crate::grounder::join::{Join, Mode, Subqueries};
use crate::grounder::store::{Cells, RelationId, Tuples};
use crate::grounder::translate::{Conditionals, GroundAggregate, Truth};
use crate::symbol::{Comparison, Symbol};
use crate::syntax::ast::{Function, Sign};

pub(super) struct ElementJoins<'r> {
    pub condition: Join<'r>,
    consequences: Vec<(Join<'r>, Option<RelationId>)>,
    /// Its condition may depend positively on the rule's head.
    recursive: bool,
}

pub(super) struct Subquery<'r> {
    pub nested: &'r Nested,
    pub elements: Vec<ElementJoins<'r>>,
    is_prepared: bool,
    /// Atoms that it reads are still being derived, and among them atoms that would give it more elements.
    is_open: bool,
    may_grow: bool,
    /// The values of the key for which it has been evaluated; each has an aggregate, conditionals or a theory atom.
    keys: Tuples,
    aggregates: Vec<GroundAggregate>,
    conditionals: Vec<Conditionals>,
    pub theory_atoms: Vec<Option<Atom>>,
    /// The instances that were evaluated with an effect withheld, and so must be evaluated again before they are used.
    withheld: FxHashMap<usize, Effect>,
    /// The tuples of the aggregate at hand and whether each is certain, unless no tuple can come twice.
    seen: Option<(Tuples, Vec<bool>)>,
    /// What the present solution of the rule has found.
    pub current: usize,
    guards: SmallVec<[(Comparison, Symbol); 2]>,
    pub truth: Truth,
    /// Its rule takes the sum as a whole.
    pub has_no_guard: bool,
    pub cells: Vec<Symbol>,
    pub lits: Vec<Lit>,
    pub tuple: Vec<TermId>,
}

impl<'r> Subquery<'r> {
    /// With `hidden_cycles`, backend rules may lead from the rule's head back to any atom.
    pub fn new(nested: &'r Nested, phase: Phase, hidden_cycles: bool, context: &mut Context) -> Result<Self> {
        let mode = Mode { settled: phase == Phase::Settled, keep_facts: false };
        let is_recursive = |element: &Element| element.condition.goals.iter().any(Goal::is_recursive);
        let may_repeat = !matches!(&nested.elements[..], [only] if has_distinct_outputs(&only.condition));
        let only_counts = !may_repeat && matches!(nested.kind, NestedKind::Aggregate { function: Function::Count, .. });
        let mut elements = Vec::with_capacity(nested.elements.len());
        for element in &nested.elements {
            let condition = Join::new(&element.condition, mode, context).without_outputs(only_counts);
            context.held_for_now += condition.memory();
            let mut consequences = Vec::with_capacity(element.consequences.len());
            for Consequence { scope, atom } in &element.consequences {
                let join = Join::new(scope, mode, context);
                context.held_for_now += join.memory();
                consequences.push((join, atom.as_ref().map(|atom| context.store.relation(atom.signature))));
                context.tick(10)?;
            }
            let recursive = !nested.is_negated() && (hidden_cycles || is_recursive(element));
            elements.push(ElementJoins { condition, consequences, recursive });
            context.tick(10)?;
        }
        let width = nested.elements.iter().map(|element| element.condition.outputs.len()).max().unwrap_or(0);
        Ok(Self {
            nested,
            elements,
            is_prepared: false,
            is_open: phase == Phase::Heads && nested.is_unfinished(),
            may_grow: phase == Phase::Heads && nested.elements.iter().any(is_recursive),
            keys: Tuples::new(nested.key.len()),
            aggregates: Vec::new(),
            conditionals: Vec::new(),
            theory_atoms: Vec::new(),
            withheld: FxHashMap::default(),
            seen: may_repeat.then(|| (Tuples::new(width + 1), Vec::new())),
            current: 0,
            guards: SmallVec::new(),
            truth: Truth::Undecided,
            has_no_guard: false,
            cells: Vec::new(),
            lits: Vec::new(),
            tuple: Vec::new(),
        })
    }

    /// Forgets what new atoms may have changed.
    pub fn refresh(&mut self, context: &mut Context) {
        if self.is_open {
            let aggregates = self.aggregates.drain(..).map(|aggregate| aggregate.memory());
            let freed: usize = aggregates.chain(self.conditionals.drain(..).map(|it| it.memory())).sum();
            let freed = freed + self.keys.len() as usize * (self.keys.width() * size_of::<Symbol>() + 8);
            context.held_for_now = context.held_for_now.saturating_sub(freed);
            self.keys.clear();
            self.withheld.clear();
            self.is_prepared = false;
        }
    }

    pub fn aggregate(&mut self) -> &mut GroundAggregate {
        &mut self.aggregates[self.current]
    }

    pub fn is_recursive(&self) -> bool {
        self.elements.iter().any(|element| element.recursive)
    }

    pub fn is_head(&self) -> bool {
        matches!(self.nested.kind, NestedKind::Disjunction)
    }

    /// Makes the instance for these values of the rule's slots the current one. Returns whether it is new.
    pub fn find(&mut self, values: &[Symbol], context: &mut Context) -> Result<bool> {
        let key: Cells = self.nested.key.iter().map(|slot| values[slot.index()]).collect();
        let (row, is_new) = self.keys.insert(&key, context.limits)?;
        self.current = row as usize;
        if !is_new {
            return Ok(false);
        }
        if !std::mem::replace(&mut self.is_prepared, true) {
            for element in &mut self.elements {
                element.condition.prepare(context)?;
                element.consequences.iter_mut().try_for_each(|consequence| consequence.0.prepare(context))?;
            }
        }
        context.held_for_now += size_of_val(&key[..]) + 8;
        match self.nested.kind {
            NestedKind::Aggregate { function, .. } => self.aggregates.push(GroundAggregate::new(function)),
            NestedKind::Theory(_) => {}
            _ => self.conditionals.push(Conditionals::default()),
        }
        Ok(true)
    }

    /// Selects an instance for a solution of the whole body.
    pub fn select_with_effects(&mut self, values: &[Symbol], context: &mut Context) -> Result<()> {
        let is_due = self.find(values, context)? || self.withheld.contains_key(&self.current);
        if is_due { self.evaluate(values, context) } else { Ok(()) }
    }

    /// See [`Subqueries::select`].
    pub fn select(&mut self, values: &[Symbol], context: &mut Context) -> Result<Option<Effect>> {
        if !self.find(values, context)? {
            return Ok(self.withheld.get(&self.current).copied());
        }
        let outer = context.effects.mask(&Effect::ALL);
        let evaluated = self.evaluate(values, context);
        let withheld = context.effects.restore(outer);
        let withheld = match evaluated {
            Err(error) if error.kind() == ErrorKind::Overflow => Some(Effect::Overflow),
            evaluated => evaluated.map(|()| withheld)?,
        };
        self.withheld.extend(withheld.map(|effect| (self.current, effect)));
        Ok(withheld)
    }

    /// Evaluates the current instance.
    fn evaluate(&mut self, values: &[Symbol], context: &mut Context) -> Result<()> {
        context.tick(8 * self.elements.len())?;
        self.withheld.remove(&self.current);
        let held = context.held_for_now;
        if let NestedKind::Aggregate { function, .. } = self.nested.kind {
            self.aggregates[self.current] = self.collect(function, values, context)?;
            context.held_for_now = held + self.aggregates[self.current].memory();
        } else {
            self.conditionals[self.current] = self.instances(values, context)?;
            context.held_for_now = held + self.conditionals[self.current].memory();
        }
        Ok(())
    }

    fn collect(&mut self, function: Function, values: &[Symbol], context: &mut Context) -> Result<GroundAggregate> {
        if let Some((tuples, certain)) = &mut self.seen {
            tuples.clear();
            certain.clear();
        }
        let (aggregate, span, seen) = (GroundAggregate::new(function), self.nested.span, self.seen.as_mut());
        let mut collector =
            Collector { function, aggregate, span, seen, count: 0, cells: &mut self.cells, lits: &mut self.lits };
        for ElementJoins { condition, recursive, .. } in &mut self.elements {
            condition.restart(values);
            condition.drain(None, &mut |solutions, context| collector.take(solutions, *recursive, context), context)?;
        }
        let Collector { mut aggregate, seen, .. } = collector;
        let is_certain = |tuple: u32| seen.as_ref().is_some_and(|seen| seen.1[tuple as usize]);
        aggregate.finish(is_certain, context).map_err(|error| locate(error, &context.file, span))?;
        Ok(aggregate)
    }

    fn instances(&mut self, values: &[Symbol], context: &mut Context) -> Result<Conditionals> {
        let (mut instances, in_head) = (Conditionals::default(), self.is_head());
        let (held, mut condition) = (context.held_for_now, Vec::new());
        for element in &mut self.elements {
            element.condition.restart(values);
            while element.condition.next(&mut (), context)? {
                condition.clear();
                element.condition.literals(&mut condition);
                let scratch = (&mut self.cells, &mut self.lits);
                let decides = match in_head {
                    true => element.head_instance(&mut condition, &mut instances, scratch, context)?,
                    false => element.body_instance(&condition, &mut instances, scratch.1, context)?,
                };
                if decides {
                    instances.is_decided = true;
                    return Ok(instances);
                }
                context.held_for_now = held + instances.memory();
            }
        }
        Ok(instances)
    }

    /// Appends the literals that the current instance gives the body.
    pub fn translate(&mut self, into: &mut Vec<Lit>, context: &mut Context) -> Result<()> {
        match self.nested.kind {
            NestedKind::Disjunction | NestedKind::Theory(_) => {}
            _ if self.truth == Truth::True => {}
            NestedKind::Conjunction => into.extend(self.conditionals[self.current].as_conjunction(context)?),
            NestedKind::Aggregate { sign, .. } => {
                let start = into.len();
                self.aggregates[self.current].translate(&self.guards, into, context)?;
                if sign != Sign::Positive {
                    let mut lit = context.output.all(&into[start..])?;
                    for _ in 0..if sign == Sign::Not { 1 } else { 2 } {
                        lit = context.output.not(lit)?;
                    }
                    into.truncate(start);
                    into.push(lit);
                }
            }
        }
        Ok(())
    }

    /// The atoms and the body literals of the current instance of a head, unless it is certainly true.
    pub fn as_head(&mut self, context: &mut Context) -> Result<Option<&(Vec<Atom>, Vec<Lit>)>> {
        let instances = &mut self.conditionals[self.current];
        (!instances.is_decided).then(|| instances.as_disjunction(context)).transpose()
    }

    /// Whether a join can say nothing of it: ever, or before its component has settled.
    fn is_postponed(&self) -> bool {
        self.is_open && self.nested.is_negated() || self.nested.theory().is_some()
    }

    fn truth_under(&mut self, guards: &[Slot], values: &[Symbol], context: &Context) -> Truth {
        if self.is_postponed() {
            return Truth::Undecided;
        } else if self.has_no_guard {
            return Truth::True;
        }
        let NestedKind::Aggregate { sign, guards: comparisons, .. } = &self.nested.kind else {
            return match &self.conditionals[self.current] {
                instances if instances.is_decided => Truth::False,
                instances if instances.is_empty() && !self.may_grow => Truth::True,
                _ => Truth::Undecided,
            };
        };
        self.guards.clear();
        self.guards
            .extend(comparisons.iter().zip(guards).map(|(&comparison, slot)| (comparison, values[slot.index()])));
        let aggregate = &self.aggregates[self.current];
        let truths = self.guards.iter().map(|&(it, guard)| aggregate.truth(it, guard, self.may_grow, &context.symbols));
        match (sign, truths.min().unwrap_or(Truth::True)) {
            (Sign::Not, Truth::True) => Truth::False,
            (Sign::Not, Truth::False) => Truth::True,
            (_, truth) => truth,
        }
    }
}

impl ElementJoins<'_> {
    /// Adds the instance for the condition's present solution. Returns whether it is certainly false.
    fn body_instance(
        &mut self,
        condition: &[Lit],
        into: &mut Conditionals,
        lits: &mut Vec<Lit>,
        context: &mut Context,
    ) -> Result<bool> {
        let mut ends = SmallVec::<[usize; 4]>::from_slice(&[0]);
        lits.clear();
        for (consequence, _) in &mut self.consequences {
            consequence.restart(&self.condition.values);
            while consequence.next(&mut (), context)? {
                consequence.literals(lits);
                if ends.last() == Some(&lits.len()) {
                    return Ok(false);
                }
                ends.push(lits.len());
            }
        }
        ends.windows(2).for_each(|pair| into.add_consequence(&lits[pair[0]..pair[1]]));
        into.end_instance(condition, self.recursive);
        Ok(lits.is_empty() && condition.is_empty())
    }

    /// Likewise in a head, where it derives the atoms. Returns whether the instance is certainly true.
    fn head_instance(
        &mut self,
        condition: &mut Vec<Lit>,
        into: &mut Conditionals,
        (cells, lits): (&mut Vec<Symbol>, &mut Vec<Lit>),
        context: &mut Context,
    ) -> Result<bool> {
        let mut atoms = SmallVec::<[Lit; 4]>::new();
        for (consequence, relation) in &mut self.consequences {
            consequence.restart(&self.condition.values);
            while consequence.next(&mut (), context)? {
                if let Some(relation) = *relation {
                    consequence.outputs(cells);
                    atoms.push(context.derive(relation, cells, false)?.lit(context.faithful));
                    continue;
                }
                lits.clear();
                consequence.literals(lits);
                let is_violated = context.output.all(lits)?;
                if is_violated == Lit::TRUE {
                    return Ok(false);
                }
                condition.push(context.output.not(is_violated)?);
            }
        }
        atoms.retain(|lit| *lit != Lit::TRUE);
        into.add_consequence(&atoms);
        into.end_instance(condition, self.recursive);
        Ok(atoms.is_empty() && condition.is_empty())
    }
}

impl Subqueries for Vec<Subquery<'_>> {
    fn select(&mut self, index: usize, values: &[Symbol], context: &mut Context) -> Result<Option<Effect>> {
        if self[index].is_postponed() { Ok(None) } else { self[index].select(values, context) }
    }

    fn evaluate_with_effects(&mut self, index: usize, values: &[Symbol], context: &mut Context) -> Result<()> {
        self[index].evaluate(values, context)
    }

    fn may_hold(&mut self, index: usize, guards: &[Slot], values: &[Symbol], context: &Context) -> bool {
        let part = &mut self[index];
        part.truth = part.truth_under(guards, values, context);
        part.truth != Truth::False
    }

    fn value(&mut self, index: usize, number: u32, context: &mut Context) -> Result<Option<Symbol>> {
        let part = &mut self[index];
        part.aggregates[part.current].value(number, context)
    }
}

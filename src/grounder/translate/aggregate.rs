//! One ground aggregate: what its certain and its undecided tuples allow its value to be, and literals for its guards.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use smallvec::SmallVec;

use super::counter::Counter;
use super::linear::size_of_values;
use super::threshold::Addend;
use super::totals::Total;
use super::{Alternatives, FEW_ITEMS, Linear, Output, collect_within};
use crate::error::Result;
use crate::ground::{Atom, Lit};
use crate::grounder::context::Context;
use crate::grounder::rewrite::sampling::{SumValues, sample};
use crate::grounder::rewrite::shares_counter;
use crate::options::Rewriting;
use crate::runtime::Limits;
use crate::symbol::{Comparison, Symbol, SymbolTable};
use crate::syntax::ast::Function;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::grounder) enum Truth {
    False,
    Undecided,
    True,
}

#[derive(Clone, Copy)]
struct Weighted {
    weight: Symbol,
    recursive: bool,
}

pub(in crate::grounder) struct GroundAggregate {
    function: Function,
    /// The value that the certain tuples give: a sum, or the best term of `#min` or `#max`.
    certain_sum: i128,
    certain_best: Symbol,
    /// The least and the greatest value, once all tuples are there.
    range: [Symbol; 2],
    undecided: Alternatives<Weighted>,
    /// A literal for each undecided tuple, made when first needed.
    members: Vec<(Lit, Weighted)>,
    values: Vec<Symbol>,
    /// The literal of each bound that has been translated, in the order of [`key`].
    bounds: SmallVec<[(Comparison, Symbol, Lit); 2]>,
    /// What its values share, with the number of its total if it is a sum.
    counter: Option<Box<(Counter, u32)>>,
}

impl GroundAggregate {
    pub fn new(function: Function) -> Self {
        let certain_best = if function == Function::Min { Symbol::SUPREMUM } else { Symbol::INFIMUM };
        let (undecided, members, values, bounds, counter) = Default::default();
        Self {
            function,
            certain_sum: 0,
            certain_best,
            range: [certain_best; 2],
            undecided,
            members,
            values,
            bounds,
            counter,
        }
    }

    fn is_extreme(&self) -> bool {
        matches!(self.function, Function::Min | Function::Max)
    }

    /// The order of terms in which the better one for `#min` or `#max` is greater.
    fn rank(&self, left: Symbol, right: Symbol, symbols: &SymbolTable) -> Ordering {
        if self.function == Function::Min { symbols.compare(right, left) } else { symbols.compare(left, right) }
    }

    /// Adds a tuple that is certain, and was not before. The weight of a count or a sum is an integer.
    #[inline]
    pub fn add_certain(&mut self, weight: Symbol, symbols: &SymbolTable) {
        if !self.is_extreme() {
            self.certain_sum += integer(weight, symbols);
        } else if self.rank(weight, self.certain_best, symbols).is_gt() {
            self.certain_best = weight;
        }
    }

    pub fn add_undecided(&mut self, tuple: u32, weight: Symbol, condition: &[Lit], recursive: bool) {
        self.undecided.add(tuple, Weighted { weight, recursive }, condition);
    }

    pub fn finish(&mut self, is_certain: impl Fn(u32) -> bool, context: &mut Context) -> Result<()> {
        let symbols = &mut context.symbols;
        let mut undecided = std::mem::take(&mut self.undecided);
        let matters = |weight| !self.is_extreme() || self.rank(weight, self.certain_best, symbols).is_gt();
        undecided.finish(|entry| !is_certain(entry.tuple) && matters(entry.data.weight), context.limits)?;
        self.undecided = undecided;
        if self.is_extreme() {
            let best = self.weights().max_by(|&left, &right| self.rank(left, right, symbols));
            self.range = [self.certain_best; 2];
            self.range[usize::from(self.function == Function::Max)] = best.unwrap_or(self.certain_best);
            return Ok(());
        }
        let mut ends = [self.certain_sum; 2];
        for weight in self.weights().map(|weight| integer(weight, symbols)) {
            ends[usize::from(weight > 0)] += weight;
            context.limits.tick(1)?;
        }
        let [Ok(least), Ok(most)] = ends.map(i64::try_from) else {
            return Err(Linear::overflow());
        };
        self.range = [symbols.integer(least), symbols.integer(most)];
        Ok(())
    }

    fn weights(&self) -> impl Iterator<Item = Symbol> {
        self.undecided.by_tuple().map(|entries| entries[0].data.weight)
    }

    /// Whether the aggregate meets a guard. If it `may_grow`, it is true only if no further tuple can change that.
    pub fn truth(&self, comparison: Comparison, guard: Symbol, may_grow: bool, symbols: &SymbolTable) -> Truth {
        let [mut least, mut most] = self.range.map(|end| symbols.compare(end, guard));
        let between = |least, most| [Less, Equal, Greater].into_iter().filter(move |it| (least..=most).contains(it));
        if !between(least, most).any(|order| comparison.accepts(order)) {
            return Truth::False;
        }
        if may_grow && matches!(self.function, Function::Min | Function::Sum) {
            least = Less;
        }
        if may_grow && self.function != Function::Min {
            most = Greater;
        }
        if between(least, most).all(|order| comparison.accepts(order)) { Truth::True } else { Truth::Undecided }
    }

    /// The value with this number among those that it can have.
    pub fn value(&mut self, number: u32, context: &mut Context) -> Result<Option<Symbol>> {
        if self.range[0] == self.range[1] {
            return Ok((number == 0).then_some(self.range[0]));
        }
        if self.values.is_empty() {
            self.values = if self.is_extreme() { self.extremes(&context.symbols) } else { self.sums(context)? };
            context.held_for_now += size_of_val(&self.values[..]);
        }
        Ok(self.values.get(number as usize).copied())
    }

    fn extremes(&self, symbols: &SymbolTable) -> Vec<Symbol> {
        let mut values: Vec<Symbol> = self.weights().chain([self.certain_best]).collect();
        values.sort_unstable_by(|&left, &right| symbols.compare(left, right));
        values.dedup();
        values
    }

    /// The sums of all subsets, kept as runs of integers so that counting takes linear time.
    fn sums(&self, context: &mut Context) -> Result<Vec<Symbol>> {
        if let SumValues::Sampled(bounds) = &context.deferred.values {
            let weights: Vec<_> = self.weights().map(|weight| integer(weight, &context.symbols)).collect();
            let (work, values) = (weights.len(), sample(self.certain_sum, weights, bounds));
            context.tick(work * values.len())?;
            return Ok(values.into_iter().map(|value| context.symbols.integer(value as i64)).collect());
        }
        let (mut runs, held) = (vec![(self.certain_sum, self.certain_sum)], context.held_for_now);
        for weight in self.weights() {
            let weight = integer(weight, &context.symbols);
            context.held_for_now = held + 3 * size_of_val(&runs[..]);
            context.tick(4)?;
            if runs.len() >= FEW_ITEMS {
                context.check_memory()?;
            }
            runs = with_shifted(&runs, weight, context.limits)?;
        }
        let mut values = Vec::new();
        for sum in runs.into_iter().flat_map(|(least, most)| least..=most) {
            values.push(context.symbols.integer(sum as i64));
            context.held_for_now = held + size_of_val(&values[..]);
            context.tick(1)?;
        }
        context.held_for_now = held;
        Ok(values)
    }

    /// Appends literals that together say that the aggregate meets its guards.
    pub fn translate(
        &mut self,
        guards: &[(Comparison, Symbol)],
        into: &mut Vec<Lit>,
        context: &mut Context,
    ) -> Result<()> {
        let (output, symbols, limits) = (&mut context.output, &context.symbols, &mut *context.limits);
        if self.members.is_empty() {
            let recurs_with = |sign: i128| {
                let mut entries = self.undecided.by_tuple().flatten();
                entries.any(|entry| entry.data.recursive && integer(entry.data.weight, symbols).signum() == sign)
            };
            let is_convex = guards.iter().all(|guard| guard.0 != Comparison::Unequal)
                && (self.function != Function::Sum || !recurs_with(-1) || !recurs_with(1));
            for entries in self.undecided.by_tuple() {
                if self.members.len() % FEW_ITEMS == FEW_ITEMS - 1 {
                    output.make_room(FEW_ITEMS, limits)?;
                    limits.hold_more(FEW_ITEMS * size_of::<(Lit, Weighted)>())?;
                }
                limits.tick(2 * entries.len())?;
                let recursive = entries.iter().any(|entry| entry.data.recursive);
                let lit = self.undecided.literal(entries, recursive && !is_convex, output)?;
                let recursive = recursive && output.can_be_unfounded(lit);
                self.members.push((lit, Weighted { recursive, ..entries[0].data }));
            }
        }
        if let &[(Comparison::Equal, value)] = guards
            && let Ok(place) = self.values.binary_search_by(|&other| symbols.compare(other, value))
            && (self.counter.is_some() || self.bounds.is_empty() && self.wants_counter(context.rewriting, output))
        {
            into.push(self.has_value(place, output, symbols, limits)?);
            return context.tick(40);
        }
        for &(comparison, guard) in guards {
            let parts = match comparison {
                Comparison::Equal => &[Comparison::GreaterOrEqual, Comparison::LessOrEqual][..],
                _ => std::slice::from_ref(&comparison),
            };
            for &part in parts {
                match self.truth(part, guard, false, symbols) {
                    Truth::True => {}
                    Truth::False => into.push(Lit::FALSE),
                    Truth::Undecided => {
                        let place = self.bounds.binary_search_by_key(&key(part, guard), |it| key(it.0, it.1));
                        if let Err(place) = place {
                            let lit = match self.is_extreme() {
                                true => self.bound_extreme((part, guard), output, symbols, limits)?,
                                false => self.bound_sum((part, guard), output, symbols, limits)?,
                            };
                            self.bounds.insert(place, (part, guard, lit));
                            context.unreported += 4 * self.members.len() + self.bounds.len() / 16;
                        }
                        into.push(self.bounds[place.unwrap_or_else(|place| place)].2);
                    }
                }
            }
        }
        context.tick(4)
    }

    /// It is asked before the first bound for a value.
    fn wants_counter(&self, mode: Rewriting, output: &mut Output) -> bool {
        let literals = self.values.len().saturating_mul(self.members.len());
        let shares = shares_counter(literals, output.value_literals, self.is_extreme(), mode)
            && self.members.iter().all(|member| !member.1.recursive);
        output.value_literals = output.value_literals.saturating_add(if shares { 0 } else { literals });
        shares
    }

    /// For a sum: see [`size_of_values`].
    pub fn size_of_values(&self, symbols: &SymbolTable) -> f64 {
        size_of_values(self.weights().map(|weight| integer(weight, symbols)))
    }

    /// For a sum outside of positive recursion.
    pub fn as_linear(&mut self, context: &mut Context) -> Result<Linear> {
        self.translate(&[], &mut Vec::new(), context)?;
        context.tick(4 * self.members.len())?;
        let terms = self.members.iter().map(|member| (member.0, integer(member.1.weight, &context.symbols)));
        Linear::new(self.certain_sum, terms).ok_or_else(Linear::overflow)
    }

    fn addends(&self, symbols: &SymbolTable, limits: &mut Limits) -> Result<Vec<Addend>> {
        let addend =
            |&(lit, Weighted { weight, recursive })| Addend { lit, weight: integer(weight, symbols), recursive };
        collect_within(self.members.iter().map(addend), self.members.len(), limits)
    }

    /// The literal for the value at this place, from a counter that is made on first need.
    fn has_value(
        &mut self,
        place: usize,
        output: &mut Output,
        symbols: &SymbolTable,
        limits: &mut Limits,
    ) -> Result<Lit> {
        let counter = match self.counter.take() {
            Some(counter) => counter,
            None => Box::new(self.new_counter(output, symbols, limits)?),
        };
        let distance = integer(self.values[place], symbols) - integer(self.values[0], symbols);
        let equals = |output: &mut Output| counter.0.equals(self.counted_place(place), distance as u128, output);
        let lit = match self.is_extreme() {
            true => equals(output).and_then(|lits| output.all(&lits))?,
            false => output.atom_for((counter.1, place as u32), equals)?.positive(),
        };
        self.counter = Some(counter);
        Ok(lit)
    }

    /// A counter has the values from the worst to the best.
    fn counted_place(&self, place: usize) -> usize {
        if self.function == Function::Min { self.values.len() - 1 - place } else { place }
    }

    fn new_counter(&self, output: &mut Output, symbols: &SymbolTable, limits: &mut Limits) -> Result<(Counter, u32)> {
        output.counters += 1;
        if self.is_extreme() {
            let mut members = vec![Vec::new(); self.values.len() - 1];
            limits.each(&self.members, |&(lit, Weighted { weight, .. })| {
                let place = self.values.partition_point(|&other| symbols.compare(other, weight).is_lt());
                members[self.counted_place(place) - 1].push(lit);
            })?;
            return Ok((Counter::of_extreme(members, output, limits)?, 0));
        }
        let addends = self.addends(symbols, limits)?;
        let counter = Counter::of_sum(&addends, output, limits)?;
        let values = limits.collect(self.values.iter().map(|&value| integer(value, symbols) - self.certain_sum))?;
        output.totals.sums.push(Total { addends, atoms: vec![Atom::FALSE; values.len()], values });
        Ok((counter, output.totals.sums.len() as u32 - 1))
    }

    fn bound_sum(
        &self,
        (comparison, guard): (Comparison, Symbol),
        output: &mut Output,
        symbols: &SymbolTable,
        limits: &mut Limits,
    ) -> Result<Lit> {
        let addends = self.addends(symbols, limits)?;
        let bound = integer(guard, symbols) - self.certain_sum;
        match comparison {
            Comparison::GreaterOrEqual => output.at_least(&addends, bound, limits),
            Comparison::LessOrEqual => output.at_most(&addends, bound, limits),
            Comparison::Greater => output.at_least(&addends, bound + 1, limits),
            Comparison::Less => output.at_most(&addends, bound - 1, limits),
            _ if guard == self.range[0] => output.at_least(&addends, bound + 1, limits),
            _ if guard == self.range[1] => output.at_most(&addends, bound - 1, limits),
            _ => output.other_than(&addends, bound, limits),
        }
    }

    fn bound_extreme(
        &self,
        (comparison, guard): (Comparison, Symbol),
        output: &mut Output,
        symbols: &SymbolTable,
        limits: &mut Limits,
    ) -> Result<Lit> {
        // The tuples that stand to the guard as `wanted` says, with a true one for those that are certain.
        let members = |wanted: Comparison| -> Vec<Lit> {
            let all =
                self.members.iter().map(|member| (member.0, member.1.weight)).chain([(Lit::TRUE, self.certain_best)]);
            all.filter(|&(_, weight)| wanted.accepts(self.rank(weight, guard, symbols)))
                .map(|member| member.0)
                .collect()
        };
        match if self.function == Function::Min { comparison.mirrored() } else { comparison } {
            reaches @ (Comparison::Greater | Comparison::GreaterOrEqual) => {
                output.any_within(&members(reaches), limits)
            }
            stays @ (Comparison::Less | Comparison::LessOrEqual) => {
                let reaches = output.any_within(&members(stays.negated()), limits)?;
                output.not(reaches)
            }
            _ => {
                let recursive = self.members.iter().any(|member| member.1.recursive && member.1.weight == guard);
                let equal = members(Comparison::Equal);
                let meets = if recursive { output.exactly_any(&equal)? } else { output.any(&equal)? };
                let passes = output.any_within(&members(Comparison::Greater), limits)?;
                output.implication(meets, passes, recursive)
            }
        }
    }

    pub fn memory(&self) -> usize {
        size_of::<Self>() + 2 * self.undecided.memory()
    }
}

/// The runs of integers that lie in these sorted runs, or by `shift` beside them.
fn with_shifted(runs: &[(i128, i128)], shift: i128, limits: &mut Limits) -> Result<Vec<(i128, i128)>> {
    let mut shifted = runs.iter().map(|run| (run.0 + shift, run.1 + shift)).peekable();
    let (mut own, mut merged) = (runs.iter().copied().peekable(), Vec::<(i128, i128)>::new());
    while let Some(next) = own.next_if(|run| shifted.peek().is_none_or(|other| run <= other)).or_else(|| shifted.next())
    {
        match merged.last_mut() {
            Some(run) if next.0 <= run.1 + 1 => run.1 = run.1.max(next.1),
            _ => merged.push(next),
        }
        limits.tick(1)?;
    }
    Ok(merged)
}

fn key(comparison: Comparison, guard: Symbol) -> (u32, u8) {
    (guard.bits(), comparison as u8)
}

#[inline]
fn integer(weight: Symbol, symbols: &SymbolTable) -> i128 {
    symbols.as_integer(weight).unwrap_or(0).into()
}

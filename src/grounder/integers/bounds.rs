//! Gives each integer variable finite bounds, within which no constraint can overflow.
//!
//! Facts bound most variables. A side that they leave open gets clingcon's limit, or a wider one if the numbers in the
//! constraints call for it: wide enough that difference constraints lose no solution.

use super::IntegerNames;
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::integers::{IntVar, IntegerProblem, Linear, MOST_MAGNITUDE, Meaning, Relation, Task};
use crate::ground::{AtomSet, GroundProgram, Lit, Origin};
use crate::runtime::Limits;
use crate::symbol::SymbolTable;

const DEFAULT_LIMIT: i128 = (1 << 30) - 1;
/// It stands for "no bound". The product of two bounds still fits in 128 bits.
const INFINITE: i128 = 1 << 63;
/// Over the constraints, to pass bounds on to variables without any. What is open after that gets the limit.
const SWEEPS: usize = 4;

type Range = (i128, i128);

pub(super) struct Origins<'a> {
    pub variables: &'a [Origin],
    pub objective: Origin,
}

/// Where the bounds allow an overflow, and the variable with the widest range there.
pub(super) struct Overflow(Origin, Option<IntVar>);

impl Overflow {
    pub fn explain(self, program: &GroundProgram, names: &IntegerNames, symbols: &SymbolTable) -> Error {
        let message = "this integer constraint can overflow: its values and sums must stay within ±(2^62 - 1)";
        let widest = self.1.and_then(|var| names.name_of(var)).map(|name| format!("`{}`", symbols.excerpt(name)));
        let hint = format!("narrow {} with a `&dom` that is a fact", widest.as_deref().unwrap_or("its variables"));
        let diagnostic = Diagnostic { place: program.place_at(self.0), ..Diagnostic::error("overflow", message) };
        Error::from_diagnostics(ErrorKind::Overflow, vec![diagnostic.with_hint(hint)])
    }
}

pub(super) fn fit(
    problem: &mut IntegerProblem,
    (program, origins): (&GroundProgram, &Origins),
    drops_rules: bool,
    limits: &mut Limits,
) -> Result<Result<(), Overflow>> {
    let mut bounds = Bounds::of_facts(problem, &facts(program, limits)?, limits)?;
    let limit = bounds.limit(limits)?;
    bounds.close(limit);
    let costs = program.objectives().iter().filter(|objective| objective.priority == 0).flat_map(|it| &it.terms);
    let costs = costs.map(|term| i128::from(term.1).abs()).sum();
    if let Some(overflow) = bounds.overflow(origins, costs, limits)? {
        return Ok(Err(overflow));
    }
    // A repair may drop a `&dom`, so it gets the widest ranges that still fit.
    let mut limit = if drops_rules { limit.max(2 * bounds.ranges.iter().map(magnitude).max().unwrap_or(0)) } else { 0 };
    while limit > 0 {
        let wider = bounds.widened(limit);
        if wider.overflow(origins, costs, limits)?.is_none() {
            bounds = wider;
            break;
        }
        limit /= 2;
    }
    let ranges = bounds.ranges;
    for (variable, (lower, upper)) in problem.variables.iter_mut().zip(ranges) {
        (variable.lower, variable.upper) = (lower as i64, upper as i64);
    }
    Ok(Ok(()))
}

/// The atoms that rules without a body derive.
fn facts(program: &GroundProgram, limits: &mut Limits) -> Result<AtomSet> {
    let mut facts = AtomSet::new(program.atom_count());
    limits.each(program.rules(), |rule| {
        if let (&[atom], [], None, false) = (rule.head, rule.body, rule.sum, rule.is_choice()) {
            facts.set(atom, true);
        }
    })?;
    Ok(facts)
}

fn magnitude(range: &Range) -> i128 {
    range.0.abs().max(range.1.abs())
}

fn clamp(value: i128) -> i128 {
    value.clamp(-INFINITE, INFINITE)
}

#[derive(Clone)]
struct Bounds<'a> {
    problem: &'a IntegerProblem,
    ranges: Vec<Range>,
}

impl<'a> Bounds<'a> {
    fn of_facts(problem: &'a IntegerProblem, facts: &AtomSet, limits: &mut Limits) -> Result<Self> {
        let mut this = Self { problem, ranges: vec![(-INFINITE, INFINITE); problem.variables.len()] };
        let is_fact = |lit: Lit| lit == Lit::TRUE || !lit.is_negative() && facts.contains(lit.atom());
        let certain = || problem.constraints.iter().filter(|it| is_fact(it.condition)).map(|it| &it.relation);
        limits.each(certain(), |relation| match relation {
            Relation::Within(var, ranges) if !ranges.is_empty() => {
                this.narrow(*var, (ranges[0].0.into(), ranges[ranges.len() - 1].1.into()));
            }
            Relation::AtMostZero(sum) if sum.terms.len() == 1 => this.bound_by(sum, true),
            _ => {}
        })?;
        for sweep in 0..SWEEPS {
            this.derive();
            let before = this.ranges.clone();
            let mut pass_on = |relation: &Relation| {
                if let Relation::AtMostZero(sum) = relation {
                    this.bound_by(sum, false);
                }
            };
            match sweep % 2 {
                0 => limits.each(certain(), &mut pass_on)?,
                _ => limits.each(certain().rev(), &mut pass_on)?,
            }
            if this.ranges == before {
                break;
            }
        }
        this.derive();
        Ok(this)
    }

    /// Bounds that cross leave one value, which the constraints then refute.
    fn narrow(&mut self, var: IntVar, (lower, upper): Range) {
        if self.problem.variables[var.index()].meaning == Meaning::Named {
            let range = &mut self.ranges[var.index()];
            range.0 = lower.clamp(range.0, range.1);
            range.1 = upper.clamp(range.0, range.1);
        }
    }

    /// The least value of a term, if it has one.
    fn least(&self, (coefficient, var): (i64, IntVar)) -> Option<i128> {
        let bound = if coefficient > 0 { self.ranges[var.index()].0 } else { self.ranges[var.index()].1 };
        (bound.abs() < INFINITE).then(|| i128::from(coefficient) * bound)
    }

    /// Takes bounds from a sum that is at most 0: for open sides, and with `tightens` for the others too.
    fn bound_by(&mut self, sum: &Linear, tightens: bool) {
        let leasts: smallvec::SmallVec<[_; 4]> = sum.terms.iter().map(|&term| self.least(term)).collect();
        let unbounded = leasts.iter().filter(|least| least.is_none()).count();
        let total = leasts.iter().flatten().fold(i128::from(sum.constant), |total, &least| total.saturating_add(least));
        for (&(coefficient, var), least) in sum.terms.iter().zip(leasts) {
            if unbounded == usize::from(least.is_none())
                && (tightens || self.least((-coefficient.signum(), var)).is_none())
            {
                let room = least.unwrap_or(0).saturating_sub(total).div_euclid(i128::from(coefficient).abs());
                self.narrow(var, if coefficient > 0 { (-INFINITE, clamp(room)) } else { (-clamp(room), INFINITE) });
            }
        }
    }

    fn range_of(&self, sum: &Linear) -> Range {
        let end = |sign: i64| {
            let mut leasts =
                sum.terms.iter().map(|&(coefficient, var)| self.least((coefficient.saturating_mul(sign), var)));
            let start = i128::from(sum.constant) * i128::from(sign);
            leasts.try_fold(start, |total, least| Some(total.saturating_add(least?))).map_or(-INFINITE, clamp)
        };
        (end(1), -end(-1))
    }

    /// Gives the variables that are not named the bounds that follow from the others.
    fn derive(&mut self) {
        for (index, variable) in self.problem.variables.iter().enumerate() {
            self.ranges[index] = match &variable.meaning {
                Meaning::Named => continue,
                Meaning::Indicator(_) => (0, 1),
                Meaning::Sum(sum) => self.range_of(sum),
                Meaning::PositivePart(var) => (self.ranges[var.index()].0.max(0), self.ranges[var.index()].1.max(0)),
                Meaning::Product(left, right) => {
                    let (one, other) = (self.ranges[left.index()], self.ranges[right.index()]);
                    let corners = [one.0 * other.0, one.0 * other.1, one.1 * other.0, one.1 * other.1].map(clamp);
                    corners.into_iter().fold((INFINITE, -INFINITE), |(least, most), it| (least.min(it), most.max(it)))
                }
            };
        }
    }

    /// For the open sides: all constants of the constraints that have one, and the most that one's other terms can be.
    fn limit(&self, limits: &mut Limits) -> Result<i128> {
        let finite = |bound: i128| if bound.abs() < INFINITE { bound.abs() } else { 0 };
        let is_open = |var: IntVar| magnitude(&self.ranges[var.index()]) == INFINITE;
        let reach = |&(coefficient, var): &(i64, IntVar)| {
            let (lower, upper) = self.ranges[var.index()];
            clamp(i128::from(coefficient).abs() * finite(lower).max(finite(upper)))
        };
        let (mut constants, mut most) = (0, 0);
        limits.each(&self.problem.constraints, |constraint| match &constraint.relation {
            Relation::AtMostZero(sum) | Relation::NonZero(sum) if sum.terms.iter().any(|term| is_open(term.1)) => {
                constants += i128::from(sum.constant).abs() + 1;
                most = most.max(sum.terms.iter().map(reach).sum());
            }
            Relation::Within(var, ranges) if is_open(*var) => {
                most = ranges.iter().fold(most, |most, range| most.max(magnitude(&(range.0.into(), range.1.into()))));
            }
            Relation::Disjoint(tasks) | Relation::Cumulative(tasks, _) if tasks.iter().any(|it| is_open(it.start)) => {
                constants += tasks.iter().map(|task| reach(&(1, task.length))).sum::<i128>();
            }
            _ => {}
        })?;
        Ok(clamp(constants + most).max(DEFAULT_LIMIT))
    }

    fn close(&mut self, limit: i128) {
        for (lower, upper) in &mut self.ranges {
            *lower = if *lower == -INFINITE { (-limit).min(*upper) } else { *lower };
            *upper = if *upper == INFINITE { limit.max(*lower) } else { *upper };
        }
        self.derive();
    }

    fn widened(&self, limit: i128) -> Self {
        let ranges = self.ranges.iter().map(|&(lower, upper)| (lower.min(-limit), upper.max(limit))).collect();
        let mut wider = Self { ranges, ..*self };
        wider.derive();
        wider
    }

    /// The first thing that can leave [`MOST_MAGNITUDE`]. `costs` is the most that atoms add to the objective.
    fn overflow(&self, origins: &Origins, costs: i128, limits: &mut Limits) -> Result<Option<Overflow>> {
        for (variable, index) in self.problem.variables.iter().zip(0..) {
            limits.tick(1)?;
            let excess = match &variable.meaning {
                Meaning::Sum(sum) => self.excess_of(sum, 0),
                _ => self.excess([(1, IntVar(index))].into_iter(), 0),
            };
            if let Some(widest) = excess {
                return Ok(Some(Overflow(origins.variables[index as usize], widest)));
            }
        }
        for constraint in &self.problem.constraints {
            limits.tick(2)?;
            let excess = match &constraint.relation {
                Relation::AtMostZero(sum) | Relation::NonZero(sum) => self.excess_of(sum, 0),
                Relation::Within(_, ranges) => {
                    let ends = ranges.iter().flat_map(|range| [range.0, range.1]);
                    self.excess([].into_iter(), ends.map(|end| i128::from(end).abs()).max().unwrap_or(0))
                }
                Relation::Distinct(sums) => sums.iter().find_map(|(_, sum)| self.excess_of(sum, 0)),
                Relation::Disjoint(tasks) | Relation::Cumulative(tasks, _) => self.excess_of_tasks(tasks),
            };
            if let Some(widest) = excess {
                return Ok(Some(Overflow(constraint.origin, widest)));
            }
        }
        let excess = self.problem.objective.as_ref().and_then(|sum| self.excess_of(sum, costs));
        Ok(excess.map(|widest| Overflow(origins.objective, widest)))
    }

    /// If the absolute values can add up to too much: the variable that adds most.
    fn excess(&self, terms: impl Iterator<Item = (i64, IntVar)> + Clone, rest: i128) -> Option<Option<IntVar>> {
        let reach = |&(coefficient, var): &(i64, IntVar)| {
            // A coefficient counts even where its variable is 0.
            clamp(i128::from(coefficient).abs() * magnitude(&self.ranges[var.index()]).max(1))
        };
        let total = rest + terms.clone().map(|term| reach(&term)).sum::<i128>();
        (total > MOST_MAGNITUDE.into()).then(|| terms.max_by_key(reach).map(|term| term.1))
    }

    fn excess_of(&self, sum: &Linear, rest: i128) -> Option<Option<IntVar>> {
        self.excess(sum.terms.iter().copied(), rest + i128::from(sum.constant).abs())
    }

    /// Propagators add all lengths to a start.
    fn excess_of_tasks(&self, tasks: &[Task]) -> Option<Option<IntVar>> {
        let widest = tasks.iter().map(|task| task.start).max_by_key(|start| magnitude(&self.ranges[start.index()]));
        let end = tasks.iter().map(|task| task.length).chain(widest).map(|var| (1, var));
        self.excess(end, 0).or_else(|| self.excess(tasks.iter().map(|task| (1, task.amount)), 0))
    }
}

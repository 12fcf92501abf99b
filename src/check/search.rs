//! The checker's own search: truth values that meet a set of linear requirements. It is kept plain, with counters for
//! propagation and first-UIP learning, so that it can be trusted by reading.

use std::collections::BTreeSet;

use crate::error::Result;
use crate::runtime::Limits;

/// What a variable takes in all tables, with the first room in its lists of uses.
const BYTES_PER_VARIABLE: usize = 450;

/// That a variable has a certain value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Condition(usize);

impl Condition {
    pub fn new(variable: usize, value: bool) -> Self {
        Self(2 * variable + usize::from(value))
    }

    fn variable(self) -> usize {
        self.0 / 2
    }

    fn value(self) -> bool {
        self.0 % 2 == 1
    }

    fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The weights of the conditions that hold must reach a bound.
struct Requirement {
    terms: Vec<(Condition, i128)>,
    heaviest: i128,
    /// The weight of the conditions that have not failed, less the bound.
    slack: i128,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    value: Option<bool>,
    /// Its place in the trail.
    position: usize,
    /// The requirement that forced its value.
    reason: Option<usize>,
    /// The number of the last conflict that it took part in.
    stamp: u64,
}

pub(super) struct Search {
    requirements: Vec<Requirement>,
    /// For each condition, the requirements that it is part of, with its weight there.
    uses: Vec<Vec<(usize, i128)>>,
    variables: Vec<Variable>,
    /// The variables without a value, by their stamps.
    open: BTreeSet<(u64, usize)>,
    trail: Vec<Condition>,
    /// The places of the decisions in the trail.
    decisions: Vec<usize>,
    /// The requirements that may have something to force.
    pending: Vec<usize>,
    conflicts: u64,
    pub bytes: usize,
}

impl Search {
    pub fn new(variables: usize, limits: &mut Limits) -> Result<Self> {
        let bytes = variables * BYTES_PER_VARIABLE;
        limits.hold(bytes)?;
        Ok(Self {
            requirements: Vec::new(),
            uses: limits.collect(std::iter::repeat_n(Vec::new(), 2 * variables))?,
            variables: limits.collect(std::iter::repeat_n(Variable::default(), variables))?,
            open: (0..variables).map(|variable| (0, variable)).collect(),
            trail: Vec::new(),
            decisions: Vec::new(),
            pending: Vec::new(),
            conflicts: 0,
            bytes,
        })
    }

    /// No weight may be negative.
    pub fn require(&mut self, terms: Vec<(Condition, i128)>, bound: i128) {
        let index = self.requirements.len();
        terms.iter().for_each(|&(condition, weight)| self.uses[condition.0].push((index, weight)));
        let possible: i128 = terms.iter().filter(|term| !self.has_failed(term.0)).map(|term| term.1).sum();
        let heaviest = terms.iter().map(|term| term.1).max().unwrap_or(0);
        self.bytes += size_of::<Requirement>() + 2 * size_of_val(&terms[..]);
        self.requirements.push(Requirement { terms, heaviest, slack: possible - bound });
        self.pending.push(index);
    }

    pub fn solve(mut self, limits: &mut Limits) -> Result<Option<Vec<bool>>> {
        loop {
            if let Some(violated) = self.propagate(limits)? {
                if self.decisions.is_empty() {
                    return Ok(None);
                }
                self.learn(violated);
                limits.hold(self.bytes)?;
            } else if let Some(&(_, variable)) = self.open.last() {
                limits.tick(10)?;
                self.decisions.push(self.trail.len());
                self.assign(Condition::new(variable, false), None);
            } else {
                return Ok(Some(self.variables.iter().map(|variable| variable.value == Some(true)).collect()));
            }
        }
    }

    fn has_failed(&self, condition: Condition) -> bool {
        self.variables[condition.variable()].value == Some(!condition.value())
    }

    fn assign(&mut self, condition: Condition, reason: Option<usize>) {
        let variable = &mut self.variables[condition.variable()];
        *variable = Variable { value: Some(condition.value()), position: self.trail.len(), reason, ..*variable };
        self.open.remove(&(variable.stamp, condition.variable()));
        self.trail.push(condition);
        for &(index, weight) in &self.uses[condition.opposite().0] {
            let requirement = &mut self.requirements[index];
            requirement.slack -= weight;
            if requirement.slack < requirement.heaviest {
                self.pending.push(index);
            }
        }
    }

    /// Forces what must hold, and returns a requirement that can no longer be met, if there is one.
    fn propagate(&mut self, limits: &mut Limits) -> Result<Option<usize>> {
        while let Some(index) = self.pending.pop() {
            if self.requirements[index].slack < 0 {
                self.pending.clear();
                return Ok(Some(index));
            }
            limits.tick(self.requirements[index].terms.len())?;
            for term in 0..self.requirements[index].terms.len() {
                let (condition, weight) = self.requirements[index].terms[term];
                if weight > self.requirements[index].slack && self.variables[condition.variable()].value.is_none() {
                    self.assign(condition, Some(index));
                }
            }
        }
        Ok(None)
    }

    /// The places in the trail, below `end`, at which conditions of a requirement failed.
    fn failures(&self, requirement: usize, end: usize) -> impl Iterator<Item = usize> {
        let failed = self.requirements[requirement].terms.iter().filter(|term| self.has_failed(term.0));
        failed.map(|term| self.variables[term.0.variable()].position).filter(move |&position| position < end)
    }

    /// Replaces causes of the conflict by their own causes until one is left since the last decision, and forbids them.
    fn learn(&mut self, violated: usize) {
        self.conflicts += 1;
        let last_decision = self.decisions[self.decisions.len() - 1];
        let mut causes: BTreeSet<usize> = self.failures(violated, self.trail.len()).collect();
        while causes.range(last_decision..).nth(1).is_some() {
            let latest = causes.pop_last().expect("two causes are left");
            let variable = &mut self.variables[self.trail[latest].variable()];
            variable.stamp = self.conflicts;
            let reason = variable.reason.expect("only the first value since a decision has no reason");
            causes.extend(self.failures(reason, latest));
        }
        let causes = causes.split_off(&self.decisions[0]);
        let clause: Vec<_> = causes.iter().map(|&position| (self.trail[position].opposite(), 1)).collect();
        clause.iter().for_each(|term| self.variables[term.0.variable()].stamp = self.conflicts);
        let second_latest = causes.iter().nth_back(1);
        self.undo_decisions(second_latest.map_or(0, |cause| self.decisions.partition_point(|start| start <= cause)));
        self.require(clause, 1);
    }

    fn undo_decisions(&mut self, kept: usize) {
        for condition in self.trail.drain(self.decisions[kept]..) {
            let variable = &mut self.variables[condition.variable()];
            variable.value = None;
            self.open.insert((variable.stamp, condition.variable()));
            for &(index, weight) in &self.uses[condition.opposite().0] {
                self.requirements[index].slack += weight;
            }
        }
        self.decisions.truncate(kept);
    }
}

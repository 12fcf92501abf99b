//! Native weight constraints, propagated by counting.
//!
//! Each constraint records its true literals in the order in which it met them. What it forces has a prefix of that
//! record as its reason, so no clause is ever built. "At most one" needs neither count nor record.

use super::Lit;
use super::linear::AtMost;
use super::table::Table;
use super::trail::{Reason, Span, Trail};
use crate::runtime::{Limits, Stop, bytes_of};

#[derive(Clone, Copy, Debug)]
pub struct WeightRef(u32);

#[derive(Clone, Copy)]
struct Constraint {
    /// The weight that it can still take.
    slack: i64,
    /// Its terms, heaviest first. The same places of `record` are its own.
    terms: Span,
    recorded_end: u32,
    /// The terms before this one are known to be assigned.
    scanned: u32,
    at_most_one: bool,
    form: Form,
    /// How many conflicts it has had a part in.
    uses: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Native,
    /// It may turn into clauses. That is next tried at two to this power of uses.
    Optional(u8),
    Retired,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Weighted {
    weight: i64,
    owner: WeightRef,
}

/// A term that turned true, with what is needed to take that back.
#[derive(Clone, Copy)]
struct Load {
    term: u32,
    scanned: u32,
    level: u32,
}

/// The constraints as they stood at level 0 at some time.
#[derive(Clone)]
pub struct WeightsMark {
    constraints: Table<Constraint>,
    terms: usize,
}

impl WeightsMark {
    pub fn terms(&self) -> u32 {
        self.terms as u32
    }
}

#[derive(Clone, Default)]
pub struct Weights {
    constraints: Table<Constraint>,
    lits: Table<Lit>,
    weighted: Table<Weighted>,
    /// The negations of true literals.
    record: Table<Lit>,
    loads: Vec<Load>,
}

impl Weights {
    pub fn copy(&self, limits: &mut Limits) -> Result<Self, Stop> {
        Ok(Self {
            constraints: limits.copy(&self.constraints)?.into(),
            lits: limits.copy(&self.lits)?.into(),
            weighted: limits.copy(&self.weighted)?.into(),
            record: limits.copy(&self.record)?.into(),
            loads: limits.copy(&self.loads)?,
        })
    }

    /// Takes a constraint over open literals, and tells `watch` of each literal and the number of its term.
    pub fn add(&mut self, mut constraint: AtMost, mut watch: impl FnMut(Lit, u32)) -> WeightRef {
        constraint.terms.sort_by_key(|term| -term.1);
        let (owner, start) = (WeightRef(self.constraints.len() as u32), self.lits.len() as u32);
        for &(lit, weight) in &constraint.terms {
            watch(lit, self.lits.len() as u32);
            self.lits.push(lit);
            self.weighted.push(Weighted { weight, owner });
        }
        self.record.resize(self.lits.len(), Lit::FALSE);
        self.constraints.push(Constraint {
            slack: constraint.capacity,
            terms: Span { start, end: self.lits.len() as u32 },
            recorded_end: start,
            scanned: start,
            at_most_one: constraint.capacity == 1 && constraint.terms.iter().all(|term| term.1 == 1),
            form: Form::Native,
            uses: 0,
        });
        owner
    }

    /// The constraints with the capacity that they have left at level 0.
    pub fn at_root(&self) -> impl Iterator<Item = AtMost> + '_ {
        let all = (0..self.constraints.len()).filter(|&owner| self.constraints[owner].form != Form::Retired);
        all.map(|owner| self.at_root_of(WeightRef(owner as u32)))
    }

    pub fn at_root_of(&self, owner: WeightRef) -> AtMost {
        let constraint = &self.constraints[owner.0 as usize];
        let terms = constraint.terms.range().map(|term| (self.lits[term], self.weighted[term].weight)).collect();
        AtMost { terms, capacity: constraint.slack }
    }

    pub fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub fn allow_decomposition(&mut self, owner: WeightRef) {
        let constraint = &mut self.constraints[owner.0 as usize];
        constraint.form = if constraint.at_most_one { Form::Native } else { Form::Optional(0) };
    }

    /// Counts a conflict for the constraint of a reason.
    pub fn note_use(&mut self, reason: Span) {
        let constraint = &mut self.constraints[self.weighted[reason.start as usize].owner.0 as usize];
        constraint.uses = constraint.uses.saturating_add(1);
    }

    /// The constraints that may turn into clauses, and whose uses have doubled since they were last named here.
    pub fn take_busy(&mut self, uses_per_term: u64) -> Vec<(WeightRef, u64)> {
        let mut busy = Vec::new();
        for (owner, constraint) in self.constraints.iter_mut().enumerate() {
            let uses = u64::from(constraint.uses);
            if let Form::Optional(power) = constraint.form
                && uses + 1 >= (1 << power).max(uses_per_term * constraint.terms.range().len() as u64)
            {
                constraint.form = Form::Optional((uses + 1).ilog2() as u8 + 1);
                busy.push((WeightRef(owner as u32), uses));
            }
        }
        busy
    }

    pub fn retire(&mut self, owner: WeightRef) {
        self.constraints[owner.0 as usize].form = Form::Retired;
    }

    pub fn is_live(&self, term: u32) -> bool {
        self.constraints[self.weighted[term as usize].owner.0 as usize].form != Form::Retired
    }

    pub fn recorded(&self, span: Span) -> &[Lit] {
        &self.record[span.range()]
    }

    /// Propagates that a term turned true. On overload it fills `conflict` and returns `false`.
    #[inline]
    pub fn load(&mut self, term: u32, trail: &mut Trail, conflict: &mut Vec<Lit>, ticks: &mut u64) -> bool {
        let (lit, Weighted { weight, owner }) = (self.lits[term as usize], self.weighted[term as usize]);
        let constraint = &mut self.constraints[owner.0 as usize];
        if constraint.at_most_one {
            let lits = &self.lits[constraint.terms.range()];
            *ticks += lits.len() as u64 / 8;
            for &other in lits {
                if trail.is_open(other) {
                    trail.assign(!other, Reason::Binary([!lit]));
                } else if other != lit && trail.is_true(other) {
                    conflict.extend([!lit, !other]);
                    return false;
                }
            }
            return true;
        }
        constraint.slack -= weight;
        if trail.level() > 0 {
            self.loads.push(Load { term, scanned: constraint.scanned, level: trail.level() });
            self.record[constraint.recorded_end as usize] = !lit;
            constraint.recorded_end += 1;
        }
        self.enforce(owner, trail, conflict)
    }

    /// Lowers a constraint's capacity at level 0, and returns whether it can still hold.
    pub fn tighten(&mut self, owner: WeightRef, by: i64, trail: &mut Trail) -> bool {
        let constraint = self.constraints.get_mut(owner.0 as usize).expect("a constraint belongs to its solver");
        if constraint.at_most_one && by > 0 {
            // It has not counted its true literal, if it has one.
            constraint.at_most_one = false;
            let counted =
                |lit: &&Lit| trail.is_true(**lit) && (trail.of(lit.var()).position as usize) < trail.propagated;
            constraint.slack -= self.lits[constraint.terms.range()].iter().filter(counted).count() as i64;
        }
        constraint.slack -= by;
        self.enforce(owner, trail, &mut Vec::new())
    }

    #[inline]
    fn enforce(&mut self, owner: WeightRef, trail: &mut Trail, conflict: &mut Vec<Lit>) -> bool {
        let constraint = &mut self.constraints[owner.0 as usize];
        let causes = Span { start: constraint.terms.start, end: constraint.recorded_end };
        if constraint.slack < 0 {
            conflict.extend_from_slice(&self.record[causes.range()]);
            return false;
        }
        while constraint.scanned < constraint.terms.end
            && self.weighted[constraint.scanned as usize].weight > constraint.slack
        {
            let lit = self.lits[constraint.scanned as usize];
            if trail.is_open(lit) {
                trail.assign(!lit, Reason::Weight(causes));
            }
            constraint.scanned += 1;
        }
        true
    }

    pub fn backtrack(&mut self, level: u32) {
        while let Some(load) = self.loads.pop_if(|load| load.level > level) {
            let Weighted { weight, owner } = self.weighted[load.term as usize];
            let constraint = &mut self.constraints[owner.0 as usize];
            constraint.slack += weight;
            constraint.recorded_end -= 1;
            constraint.scanned = load.scanned;
        }
    }

    pub fn mark(&self) -> WeightsMark {
        WeightsMark { constraints: self.constraints.clone(), terms: self.lits.len() }
    }

    /// The literals of the constraints that were added after `mark`.
    pub fn lits_since(&self, mark: &WeightsMark) -> &[Lit] {
        &self.lits[mark.terms..]
    }

    pub fn return_to(&mut self, mark: WeightsMark) {
        self.constraints = mark.constraints;
        self.lits.truncate(mark.terms);
        self.weighted.truncate(mark.terms);
        self.record.truncate(mark.terms);
        self.loads.clear();
    }

    pub fn memory(&self) -> usize {
        bytes_of(&self.constraints) + 2 * bytes_of(&self.lits) + bytes_of(&self.weighted) + bytes_of(&self.loads)
    }
}

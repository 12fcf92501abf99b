//! A problem with literals put in place of its variables: constants for settled ones, or one literal for an orbit.

use rustc_hash::FxHashSet;

use crate::engine::compile::Problem;
use crate::engine::sat::{Lit, Var};
use crate::engine::stochastic::mix64;
use crate::runtime::Meter;

/// [`has_opposite_units`] reads one clause in so many. A prime is in step with no regular layout.
const SAMPLE_STRIDE: usize = 13;

/// The literal that stands for each variable. Variable 0 stays the constant.
#[derive(Clone)]
pub(super) struct Substitution {
    pub images: Vec<Lit>,
    /// The images' variables are all below this.
    pub var_count: usize,
}

impl Substitution {
    /// Puts constants for the `fixed` literals, and numbers the other variables anew.
    pub fn fixing(fixed: &[Lit], var_count: usize) -> Self {
        let mut images: Vec<Lit> = (0..var_count as u32).map(|var| Var(var).lit(true)).collect();
        fixed.iter().for_each(|lit| images[lit.var().index()] = lit.through(Lit::TRUE));
        let mut open = 0;
        for image in images.iter_mut().filter(|image| image.var() != Lit::TRUE.var()) {
            open += 1;
            *image = Var(open).lit(true);
        }
        Self { images, var_count: open as usize + 1 }
    }

    #[inline]
    pub fn of(&self, lit: Lit) -> Lit {
        lit.through(self.images[lit.var().index()])
    }

    /// This one, and after it `next`.
    pub fn then(&self, next: &Self) -> Self {
        Self { images: self.images.iter().map(|&lit| next.of(lit)).collect(), var_count: next.var_count }
    }
}

/// Collects clauses without constants, repeated literals, tautologies or duplicates.
struct Collector {
    problem: Problem,
    /// Hashes of 64 bits. If two ever met, a constraint would be lost and the checker would turn a model down.
    seen: FxHashSet<u64>,
    /// For each literal, the number of the last clause that had it.
    stamps: Vec<usize>,
    stamp: usize,
    lits: Vec<Lit>,
    contradictory: bool,
}

impl Collector {
    #[inline]
    fn add(&mut self, lits: impl Iterator<Item = Lit>) {
        self.stamp += 1;
        self.lits.clear();
        self.stamps[Lit::FALSE.index()] = self.stamp;
        let mut hash = 0u64;
        for lit in lits {
            if self.stamps[(!lit).index()] == self.stamp {
                return;
            }
            if std::mem::replace(&mut self.stamps[lit.index()], self.stamp) != self.stamp {
                self.lits.push(lit);
                hash = hash.wrapping_add(mix64(lit.0.into()));
            }
        }
        self.contradictory |= self.lits.is_empty();
        if self.seen.insert(hash) {
            self.problem.clauses.push(self.lits.iter().copied());
        }
    }
}

/// The constraints of `problem` after `substitution`, each once. There are none if one of them cannot hold.
pub(super) async fn rewrite(problem: &Problem, substitution: &Substitution, meter: &Meter) -> Option<Problem> {
    let mut collector = Collector {
        problem: Problem { var_count: substitution.var_count, ..Problem::default() },
        seen: FxHashSet::with_capacity_and_hasher(
            problem.clauses.len() / (problem.var_count / substitution.var_count).max(1),
            Default::default(),
        ),
        stamps: vec![0; 2 * substitution.var_count],
        stamp: 0,
        lits: Vec::new(),
        contradictory: false,
    };
    for clause in problem.clauses.iter() {
        collector.add(clause.iter().map(|&lit| substitution.of(lit)));
        if collector.contradictory {
            return None;
        }
        meter.spend(2 + clause.len() / 2).await;
    }
    for constraint in &problem.at_mosts {
        let rest = constraint.clone().simplify(|lit| substitution.of(lit), |lits| collector.add(lits.iter().copied()));
        if let Some(rest) = rest {
            let terms = rest.terms.iter().map(|&(lit, weight)| mix64(mix64(weight as u64) ^ u64::from(lit.0)));
            if collector.seen.insert(terms.fold(mix64(!rest.capacity as u64), u64::wrapping_add)) {
                collector.problem.at_mosts.push(rest);
            }
        }
        meter.spend(10 + 3 * constraint.terms.len()).await;
    }
    (!collector.contradictory).then_some(collector.problem)
}

/// Whether these `images` of the variables make opposite units in a sample of the clauses. Most bad quotients end here.
pub(super) async fn has_opposite_units(problem: &Problem, images: &[Lit], meter: &Meter) -> bool {
    let (mut is_unit, image) = (vec![false; 2 * images.len()], |lit: Lit| lit.through(images[lit.var().index()]));
    for clause in (0..problem.clauses.len()).step_by(SAMPLE_STRIDE).map(|index| &problem.clauses[index]) {
        let first = image(clause[0]);
        if clause.iter().all(|&lit| image(lit) == first) {
            is_unit[first.index()] = true;
            if is_unit[(!first).index()] {
                return true;
            }
        }
        meter.spend(1).await;
    }
    false
}

/// How many literals the constraints have.
pub(super) fn size(problem: &Problem) -> usize {
    let terms: usize = problem.at_mosts.iter().map(|constraint| constraint.terms.len()).sum();
    terms + problem.clauses.memory() / size_of::<Lit>() - problem.clauses.len()
}

//! Finds the weight bodies that differ only in their bounds, and gives them one [`SharedSum`].

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::lit_of;
use crate::engine::sat::Lit;
use crate::engine::theory::shared_sum::SharedSum;
use crate::ground::{self, GroundProgram, Rule};
use crate::options::{Options, Technique};
use crate::runtime::{Limits, Stop};

/// A sum is shared from so many terms and rules on, and so many terms in all its rules. Below that, the search is
/// better on a constraint for each bound, which can turn into clauses.
const LARGE: (usize, usize, usize) = (32, 16, 100_000);

/// Which weight bodies that differ only in their bounds are compiled as one sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SumSharing {
    #[default]
    Large,
    Never,
    Always,
}

impl SumSharing {
    pub fn of(options: &Options) -> Self {
        match (options.cdcl_without.contains(Technique::SharedSums), options.cdcl_hurried) {
            (true, _) => Self::Never,
            (false, true) => Self::Always,
            (false, false) => Self::Large,
        }
    }
}

type Terms<'a> = (&'a [ground::Lit], &'a [i64]);

#[derive(Default)]
pub struct SharedSums<'a> {
    /// With the weight of all terms, and the literal of each bound so far.
    bounds: FxHashMap<Terms<'a>, (i64, BTreeMap<i64, Lit>)>,
}

impl<'a> SharedSums<'a> {
    /// The program has no negative weights.
    pub fn new(program: &'a GroundProgram, sharing: SumSharing, limits: &mut Limits) -> Result<Self, Stop> {
        let (least_terms, least_rules, least_in_all) = match sharing {
            SumSharing::Never => return Ok(Self::default()),
            SumSharing::Large => LARGE,
            SumSharing::Always => (1, 2, 0),
        };
        let mut counts = FxHashMap::<Terms, usize>::default();
        for rule in program.weight_rules() {
            limits.tick(1)?;
            if let Some(sum) = rule.sum.filter(|_| rule.body.len() >= least_terms) {
                limits.tick(rule.body.len() / 4)?;
                *counts.entry((rule.body, sum.weights)).or_default() += 1;
            }
        }
        counts.retain(|terms, &mut rules| rules >= least_rules && rules * terms.0.len() >= least_in_all);
        let total = |weights: &[i64]| weights.iter().try_fold(0_i64, |total, &weight| total.checked_add(weight));
        let fitting = |terms: Terms<'a>| Some((terms, (total(terms.1).filter(|&it| it < 1 << 61)?, BTreeMap::new())));
        Ok(Self { bounds: counts.into_keys().filter_map(fitting).collect() })
    }

    /// The literal of the rule's body, if that is a bound on a shared sum.
    pub fn body(&mut self, rule: Rule<'a>, circuit: &mut Circuit) -> Option<Lit> {
        let sum = rule.sum.filter(|_| !self.bounds.is_empty())?;
        let (total, bounds) = self.bounds.get_mut(&(rule.body, sum.weights))?;
        (1..=*total).contains(&sum.bound).then(|| *bounds.entry(sum.bound).or_insert_with(|| circuit.fresh()))
    }

    /// Defines those literals. Returns each sum and its opposite.
    pub fn define(self, circuit: &mut Circuit, limits: &mut Limits) -> Result<Vec<SharedSum>, Stop> {
        let mut sums = Vec::new();
        for ((lits, weights), (_, bounds)) in self.bounds.into_iter().filter(|entry| !entry.1.1.is_empty()) {
            limits.tick(8 * (lits.len() + bounds.len()))?;
            let terms = lits.iter().map(|&lit| lit_of(lit)).zip(weights.iter().copied()).filter(|term| term.1 > 0);
            let sum = SharedSum { terms: terms.collect(), bounds: bounds.into_iter().map(|it| (it.1, it.0)).collect() };
            sum.bounds.windows(2).for_each(|pair| circuit.clause([pair[0].0, !pair[1].0]));
            for half in [sum.opposite(), sum] {
                circuit.at_most(half.constraint());
                sums.push(half);
            }
        }
        Ok(sums)
    }
}

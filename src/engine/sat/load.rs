//! Adding the clauses of a whole program, whose number makes it pay to lay out the watches first.

use super::clauses::{ClauseRef, Marks};
use super::{Lit, Solver};
use crate::graph::Lists;
use crate::runtime::{Limits, Stop};

impl Solver {
    /// Like [`Solver::add_clause`] for each of the `binaries` and of the `longer` ones, which have three literals or more.
    pub fn add_clauses(
        &mut self,
        binaries: impl Iterator<Item = [Lit; 2]> + Clone,
        longer: impl Iterator<Item = impl Iterator<Item = Lit>> + Clone,
        limits: &mut Limits,
    ) -> Result<(), Stop> {
        let is_new = self.watches.is_empty() && self.trail.lits().len() == 1 && self.scopes.is_empty();
        if !is_new || self.propagators.slots.len() + self.clauses.end().0 as usize > 0 {
            limits.each(binaries, |lits| self.add_clause(&lits))?;
            return each_sorted(longer, limits, |lits| self.add_clause(lits));
        }
        self.return_to_root();
        // Indexing it checks that each literal belongs to the solver.
        let mut sizes = vec![0u32; 2 * self.trail.var_count()];
        limits.each(binaries.clone(), |lits| lits.iter().for_each(|lit| sizes[lit.index()] += 1))?;
        each_sorted(longer.clone(), limits, |lits| {
            self.trail.admit(lits[lits.len() - 1]);
            // A watch gets half as much again, since watches move.
            let (entries, words) = if lits.len() == 3 { (3, 2) } else { (2, 3) };
            lits[..entries].iter().for_each(|lit| sizes[lit.index()] += words);
        })?;

        let (mut filling, mut unusual) = (self.watches.fill(sizes, limits)?, Lists::default());
        limits.each(binaries, |[one, other]| match is_plain(&[one.min(other), one.max(other)]) {
            true => filling.add_binary([one, other]),
            false => _ = unusual.push([one, other]),
        })?;
        filling.end_binaries(limits)?;
        each_sorted(longer, limits, |lits| match *lits {
            _ if !is_plain(lits) => _ = unusual.push(lits.iter().copied()),
            [first, second, third] => filling.add_ternary([first, second, third]),
            _ => _ = self.clauses.add(lits, Marks::default()),
        })?;
        filling.end_ternaries(limits)?;
        limits.each(self.clauses.iter_from(ClauseRef(0)), |clause| {
            self.watches.watch_clause(clause, [self.clauses.lit(clause, 0), self.clauses.lit(clause, 1)]);
        })?;
        limits.each(unusual.iter(), |lits| self.add_clause(lits))
    }
}

/// Whether sorted literals have neither a constant nor any variable twice.
#[inline]
fn is_plain(lits: &[Lit]) -> bool {
    lits[0].var() != Lit::TRUE.var() && lits.windows(2).all(|pair| pair[0].var() != pair[1].var())
}

#[inline]
fn each_sorted(
    mut clauses: impl Iterator<Item = impl Iterator<Item = Lit>>,
    limits: &mut Limits,
    mut visit: impl FnMut(&[Lit]),
) -> Result<(), Stop> {
    let mut lits = Vec::new();
    clauses.try_for_each(|clause| {
        lits.clear();
        clause.for_each(|lit| lits.push(lit));
        lits.sort_unstable();
        visit(&lits);
        limits.tick(lits.len())
    })
}

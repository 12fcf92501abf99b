//! Finds the gates among a problem's clauses: variables that are conjunctions of others.
//!
//! `compile` cannot hand its own on. Since then the solver has shortened their clauses and may have merged their
//! variables, and a program can also state a gate as constraints.

use crate::engine::compile::Problem;
use crate::engine::sat::Lit;
use crate::graph::{Components, Lists};
use crate::runtime::{Job, Limits, Meter, Stop};

pub struct Gates<'a> {
    /// Clauses whose last literal holds exactly when none of the others does, inputs before outputs.
    pub definitions: Lists<Lit>,
    /// The other clauses, but for the binary ones.
    pub clauses: Vec<&'a [Lit]>,
    /// Those, as [`exclusions`] that are sorted and distinct.
    pub exclusions: Lists<Lit>,
}

impl<'a> Gates<'a> {
    pub fn find(problem: &'a Problem, limits: &mut Limits) -> Result<Self, Stop> {
        let mut gates = Self { definitions: Lists::default(), clauses: Vec::new(), exclusions: Lists::default() };
        let (mut lits, mut found) = (Vec::new(), Vec::new());
        for own in Job::new(|meter| async move { exclusions(problem, &meter).await }).finish(limits)?.iter() {
            limits.tick(1 + own.len())?;
            own.clone_into(&mut lits);
            lits.sort_unstable();
            lits.dedup();
            gates.exclusions.push(lits.iter().copied());
        }
        for clause in problem.clauses.iter().filter(|clause| clause.len() != 2) {
            limits.tick(2 * clause.len())?;
            match gates.output_of(clause) {
                Some(output) => found.push((output, clause)),
                None => gates.clauses.push(clause),
            }
        }
        let components = Components::of_edges(problem.var_count, limits, |add| {
            for (output, clause) in &found {
                clause.iter().for_each(|lit| add(output.var().index(), lit.var().0));
            }
        })?;
        found.sort_by_key(|(output, _)| components.of[output.var().index()]);
        limits.each(found, |(output, clause)| {
            gates.definitions.push(clause.iter().copied().filter(|&lit| lit != output).chain([output]));
        })?;
        Ok(gates)
    }

    /// The one literal of the clause that excludes all others. If several do, the clause is a choice among them.
    fn output_of(&self, clause: &[Lit]) -> Option<Lit> {
        let excludes_others = |lit: &Lit| {
            let own = &self.exclusions[lit.index()];
            own.len() + 1 >= clause.len() && clause.iter().all(|other| other == lit || own.binary_search(other).is_ok())
        };
        let mut outputs = clause.iter().copied().filter(excludes_others);
        outputs.next().filter(|_| outputs.next().is_none())
    }
}

/// For each literal, those that a binary clause makes false when it is true.
pub async fn exclusions(problem: &Problem, meter: &Meter) -> Lists<Lit> {
    let excluded = meter.group(2 * problem.var_count, problem.clauses.len(), |index, add| {
        if let [one, other] = problem.clauses[index] {
            add((!one).index(), !other);
            add((!other).index(), !one);
        }
    });
    excluded.await
}

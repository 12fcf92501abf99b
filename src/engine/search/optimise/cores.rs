//! Lower bounds from unsatisfiable cores: the OLL algorithm (Andres, Kaufmann, Matheis and Schaub, 2012).
//!
//! The objective is rewritten step by step into a lower bound plus soft literals that each cost something when
//! true. The heaviest are assumed false first.

use rustc_hash::FxHashMap;

use crate::engine::sat::linear::{AtMost, Term};
use crate::engine::sat::{Lit, Solver};

/// Each stratum reaches down to this part of the last.
const STRATUM_DIVISOR: i64 = 8;
/// A core of so many members is long. Cores lose their turns once the sums over long ones have too many terms.
const LONG_CORE: usize = 500;
/// The sums over long cores may have so many terms, and so many more for each of the objective.
const FEW_TERMS: usize = 20_000;
const TERMS_PER_COST: usize = 4;

/// "At least `count` literals of this core are true."
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SumOutput {
    core: usize,
    count: usize,
}

struct Soft {
    lit: Lit,
    weight: i64,
    output: Option<SumOutput>,
}

pub struct Cores {
    pub lower_bound: i64,
    softs: Vec<Soft>,
    soft_of_lit: FxHashMap<Lit, usize>,
    soft_of_output: FxHashMap<SumOutput, usize>,
    cores: Vec<Vec<Lit>>,
    /// The weights of literals that are yet to be made.
    pending: Vec<(SumOutput, i64)>,
    /// Soft literals lighter than this are not assumed yet.
    stratum: i64,
    /// How many more terms the sums over long cores may get.
    terms_left: usize,
}

impl Cores {
    pub fn new(terms: &[Term], upper_bound: i64) -> Self {
        // A stratum of terms that cost more than the best model would only lead to such a model again.
        let heaviest = terms.iter().map(|term| term.1).max().unwrap_or(1).min(upper_bound);
        Self {
            lower_bound: 0,
            softs: terms.iter().map(|&(lit, weight)| Soft { lit, weight, output: None }).collect(),
            soft_of_lit: terms.iter().enumerate().map(|(index, term)| (term.0, index)).collect(),
            soft_of_output: FxHashMap::default(),
            cores: Vec::new(),
            pending: Vec::new(),
            stratum: (heaviest / STRATUM_DIVISOR).max(1),
            terms_left: FEW_TERMS + TERMS_PER_COST * terms.len(),
        }
    }

    /// Whether the cores are so long that they fill the memory, while each raises the bound by little.
    pub fn is_too_large(&self) -> bool {
        self.terms_left == 0
    }

    /// What to assume next. Soft literals that are true for good are processed as cores on the way.
    pub fn assumptions(&mut self, solver: &mut Solver) -> Vec<Lit> {
        solver.counts.ticks += self.softs.len() as u64 / 2;
        let mut assumptions = Vec::new();
        for index in 0..self.softs.len() {
            let Soft { lit, weight, .. } = self.softs[index];
            match solver.assignment().at_root(lit) {
                Lit::TRUE if weight > 0 => self.process(&[!lit], solver),
                Lit::TRUE | Lit::FALSE => {}
                _ => assumptions.extend((weight >= self.stratum).then_some(!lit)),
            }
        }
        assumptions
    }

    /// Whether all members of `core` still cost something.
    pub fn has_weight(&self, core: &[Lit]) -> bool {
        core.iter().all(|&assumption| self.softs[self.soft_of_lit[&!assumption]].weight > 0)
    }

    /// Takes in that the assumptions `core` cannot hold together.
    pub fn process(&mut self, core: &[Lit], solver: &mut Solver) {
        let members: Vec<usize> = core.iter().map(|&assumption| self.soft_of_lit[&!assumption]).collect();
        let weight = members.iter().map(|&index| self.softs[index].weight).min().unwrap_or(0);
        self.lower_bound += weight;
        for &index in &members {
            self.softs[index].weight -= weight;
            let next = self.softs[index].output.map(|output| SumOutput { count: output.count + 1, ..output });
            self.pending
                .extend(next.filter(|next| next.count <= self.cores[next.core].len()).map(|next| (next, weight)));
        }
        let members: Vec<Lit> = core.iter().map(|&assumption| !assumption).collect();
        // The search would otherwise have to find that out again, once it has forgotten the proof.
        solver.add_clause(&members);
        if members.len() > 1 {
            self.pending.push((SumOutput { core: self.cores.len(), count: 2 }, weight));
            self.cores.push(members);
        }
    }

    /// Processes the clauses whose literals all cost something: they are cores that need no search.
    pub fn process_clauses(&mut self, solver: &mut Solver) {
        for clause in solver.clauses_over(|lit| self.soft_of_lit.contains_key(&lit)).iter() {
            let core: Vec<Lit> = clause.iter().map(|&lit| !lit).collect();
            if self.has_weight(&core) {
                self.process(&core, solver);
            }
        }
    }

    /// A sum that with the lower bound is at most the objective.
    pub fn rewritten(&mut self, solver: &mut Solver) -> Vec<Term> {
        self.relax(solver);
        self.softs.iter().filter(|soft| soft.weight > 0).map(|soft| (soft.lit, soft.weight)).collect()
    }

    /// The assumptions had a model: makes them stronger.
    pub fn strengthen(&mut self, solver: &mut Solver) {
        if self.pending.is_empty() {
            let lighter = self.softs.iter().map(|soft| soft.weight).filter(|&weight| weight < self.stratum).max();
            self.stratum = lighter.unwrap_or(1).min(self.stratum / STRATUM_DIVISOR).max(1);
        }
        self.relax(solver);
    }

    /// Makes the literals that have pending weight.
    pub fn relax(&mut self, solver: &mut Solver) {
        for (output, weight) in self.pending.drain(..) {
            let index = *self.soft_of_output.entry(output).or_insert_with(|| {
                let lit = solver.new_var().lit(true);
                let members = self.cores[output.core].iter().map(|&member| (member, 1));
                if members.len() >= LONG_CORE {
                    self.terms_left = self.terms_left.saturating_sub(members.len());
                }
                solver.add_at_most(AtMost::given(!lit, members, output.count as i128 - 1));
                self.soft_of_lit.insert(lit, self.softs.len());
                self.softs.push(Soft { lit, weight: 0, output: Some(output) });
                self.softs.len() - 1
            });
            self.softs[index].weight += weight;
        }
    }

    /// Forbids each soft literal that alone would take the cost above `upper_bound`.
    pub fn harden(&mut self, upper_bound: i64, solver: &mut Solver) {
        if upper_bound == self.lower_bound {
            self.relax(solver);
        }
        for soft in self.softs.iter().filter(|soft| soft.weight > upper_bound - self.lower_bound) {
            solver.add_clause(&[!soft.lit]);
        }
    }
}

//! Variables that are conjunctions of others: rule bodies, and atoms that rules define.
//!
//! A walk would have to flip such a variable along with its inputs, through states that look worse. So wherever that
//! makes no more clauses, its definition takes its place, and its value is worked out when a solution is known.

use crate::engine::compile::Problem;
use crate::engine::sat::{Lit, Var};
use crate::graph::Lists;
use crate::runtime::Meter;

const PASSES: usize = 2;
/// A variable in more clauses than this is left alone.
const MOST_OCCURRENCES: usize = 2000;
/// So is one in a longer clause than this, where trying each would take quadratic time.
const LONGEST_CLAUSE: usize = 100;
/// The clauses without a gate may have this many times the literals of those with it.
const MOST_GROWTH: usize = 2;

/// Each is its output, and then its inputs. An input may be the output of a later one.
#[derive(Default)]
pub(super) struct EliminatedGates(Lists<Lit>);

impl EliminatedGates {
    /// Takes gates out of `problem`, but for those whose variables are `frozen`.
    pub async fn eliminate(problem: &mut Problem, frozen: &[bool], meter: &Meter) -> Self {
        let mut is_candidate = vec![false; problem.var_count];
        let in_binaries = problem.clauses.iter().filter(|clause| clause.len() == 2).flatten();
        in_binaries.for_each(|lit| is_candidate[lit.var().index()] = !frozen[lit.var().index()]);
        let in_sums = problem.at_mosts.iter().flat_map(|constraint| &constraint.terms);
        in_sums.for_each(|term| is_candidate[term.0.var().index()] = false);
        meter.spend(problem.clauses.len() / 4).await;
        let mut gates = Self::default();
        if !is_candidate.contains(&true) {
            return gates;
        }
        let mut store = Store {
            clauses: Lists::default(),
            is_gone: Vec::new(),
            occurrences: vec![Vec::new(); 2 * problem.var_count],
            is_candidate,
            marked: vec![false; 2 * problem.var_count],
            ticks: 0,
        };
        for clause in problem.clauses.iter() {
            store.add(clause);
            meter.spend(clause.len()).await;
        }
        for var in (0..PASSES).flat_map(|_| (1..problem.var_count as u32).rev().map(Var)) {
            if store.is_candidate[var.index()]
                && let Some(gate) = [true, false].into_iter().find_map(|value| store.eliminate(var.lit(value)))
            {
                gates.0.push(gate);
            }
            meter.spend(1 + std::mem::take(&mut store.ticks)).await;
        }
        problem.clauses = Lists::default();
        for (clause, _) in store.clauses.iter().zip(&store.is_gone).filter(|(_, is_gone)| !**is_gone) {
            problem.clauses.push(clause.iter().copied());
            meter.spend(1).await;
        }
        gates
    }

    /// Gives the outputs their `values`.
    pub fn evaluate(&self, values: &mut [bool]) {
        for gate in (0..self.len()).rev().map(|index| &self.0[index]) {
            let holds = gate[1..].iter().all(|lit| values[lit.var().index()] == lit.is_positive());
            values[gate[0].var().index()] = holds == gate[0].is_positive();
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn memory(&self) -> usize {
        self.0.memory()
    }
}

struct Store {
    clauses: Lists<Lit>,
    is_gone: Vec<bool>,
    /// Only for the literals of candidates.
    occurrences: Vec<Vec<u32>>,
    is_candidate: Vec<bool>,
    marked: Vec<bool>,
    ticks: usize,
}

impl Store {
    fn add(&mut self, lits: &[Lit]) {
        let index = self.clauses.push(lits.iter().copied()) as u32;
        self.is_gone.push(false);
        for lit in lits.iter().filter(|lit| self.is_candidate[lit.var().index()]) {
            self.occurrences[lit.index()].push(index);
        }
    }

    fn clauses_with(&self, lit: Lit) -> impl Iterator<Item = &[Lit]> {
        self.occurrences[lit.index()].iter().map(|&index| &self.clauses[index as usize])
    }

    /// The literals whose conjunction `output` is, if the clauses say so. Each elimination changes those and can make
    /// new gates, so they cannot be found once beforehand.
    fn inputs(&mut self, output: Lit) -> Option<Vec<Lit>> {
        let implied: Vec<Lit> =
            self.clauses_with(!output).filter(|clause| clause.len() == 2).flatten().copied().collect();
        implied.iter().for_each(|lit| self.marked[lit.index()] = true);
        let defines = |clause: &&[Lit]| clause.len() > 1 && clause.iter().all(|&lit| self.marked[(!lit).index()]);
        let definition = self.clauses_with(output).find(defines);
        let inputs = definition.map(|clause| clause.iter().filter(|&&lit| lit != output).map(|&lit| !lit).collect());
        implied.iter().for_each(|lit| self.marked[lit.index()] = false);
        inputs
    }

    /// Returns the gate, if `output` is that of one and is now gone.
    fn eliminate(&mut self, output: Lit) -> Option<Vec<Lit>> {
        let mut present = 0;
        for lit in [output, !output] {
            self.occurrences[lit.index()].retain(|&index| !self.is_gone[index as usize]);
            present += self.occurrences[lit.index()].len();
        }
        self.ticks += present;
        let is_small = present <= MOST_OCCURRENCES
            && self.clauses_with(output).chain(self.clauses_with(!output)).all(|clause| clause.len() <= LONGEST_CLAUSE);
        let inputs = is_small.then(|| self.inputs(output))??;
        let negated: Vec<Lit> = inputs.iter().map(|&lit| !lit).collect();
        let old_size: usize = self.clauses_with(output).chain(self.clauses_with(!output)).map(<[Lit]>::len).sum();
        let (mut replacements, mut size, mut lits, mut ticks) = (Lists::default(), 0, Vec::new(), 0);
        let wanting = self.clauses_with(output).flat_map(|clause| inputs.chunks(1).map(move |input| (clause, input)));
        // The gate's own clauses become tautologies. They are passed over first, since that takes quadratic time.
        let is_own = |clause: &[Lit], added: &[Lit]| match clause {
            [one, other] if added.len() > 1 => inputs.contains(one) || inputs.contains(other),
            _ => added.len() == 1 && clause.contains(&!added[0]),
        };
        let uses = wanting.chain(self.clauses_with(!output).map(|clause| (clause, &negated[..])));
        let fits = uses.filter(|&(clause, added)| !is_own(clause, added)).all(|(clause, added)| {
            lits.clear();
            lits.extend(clause.iter().filter(|lit| lit.var() != output.var()).chain(added).copied());
            lits.sort_unstable();
            lits.dedup();
            ticks += lits.len();
            if lits.windows(2).all(|pair| pair[0] != !pair[1]) {
                size += lits.len();
                replacements.push(lits.iter().copied());
            }
            replacements.len() <= present && size <= MOST_GROWTH * old_size
        });
        self.ticks += 10 + ticks + inputs.len() * present / 16;
        if !fits {
            return None;
        }
        self.is_candidate[output.var().index()] = false;
        for index in [output, !output].into_iter().flat_map(|lit| std::mem::take(&mut self.occurrences[lit.index()])) {
            self.is_gone[index as usize] = true;
        }
        replacements.iter().for_each(|clause| self.add(clause));
        Some([output].into_iter().chain(inputs).collect())
    }
}

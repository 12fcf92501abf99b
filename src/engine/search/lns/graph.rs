//! What a search among models knows about its program: what is guessed, what each literal costs, and which variables
//! meet in a constraint.

use crate::engine::compile::{Compiled, Objective, Problem};
use crate::engine::sat::linear::{Term, total};
use crate::engine::sat::{Lit, Var};
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::{Atom, GroundProgram, RuleId};
use crate::runtime::{Limits, bytes_of};

/// The priorities are folded into one sum for as long as that stays below this.
const MOST_TOTAL: i128 = 1 << 60;

/// The atoms that a program leaves to choice: heads of choices and disjunctions, and of rules that negate an atom
/// which a later rule can still derive, with that atom.
pub fn guessed_atoms(program: &GroundProgram, limits: &mut Limits) -> Result<Vec<Atom>> {
    guessed_atoms_from(0, program, limits)
}

/// Likewise for the rules from number `first` on.
pub fn guessed_atoms_from(first: usize, program: &GroundProgram, limits: &mut Limits) -> Result<Vec<Atom>> {
    let rules = || (first..program.rule_count()).map(|index| (index, program.rule(RuleId(index as u32))));
    let mut last_rule = vec![0; program.atom_count()];
    for (index, rule) in rules() {
        limits.tick(1 + rule.head.len())?;
        rule.head.iter().for_each(|atom| last_rule[atom.index()] = index);
    }
    let mut is_guessed = vec![false; program.atom_count()];
    for (index, rule) in rules().filter(|(_, rule)| !rule.head.is_empty()) {
        limits.tick(rule.head.len() + rule.body.len())?;
        let mut guesses = rule.is_choice() || rule.head.len() > 1;
        for lit in rule.body.iter().filter(|lit| lit.is_negative() && last_rule[lit.atom().index()] > index) {
            (is_guessed[lit.atom().index()], guesses) = (true, true);
        }
        rule.head.iter().for_each(|atom| is_guessed[atom.index()] |= guesses);
    }
    Ok((0..is_guessed.len()).filter(|&index| is_guessed[index]).map(Atom::from_index).collect())
}

/// A clause, or an at-most constraint with its capacity.
pub enum Constraint<'a> {
    Clause(&'a [Lit]),
    AtMost(&'a [Term], i64),
}

pub struct ConstraintGraph {
    /// For each guessed variable, the value that takes something up, such as "this lecture is in that room".
    pub guesses: Vec<Lit>,
    is_guess: Vec<bool>,
    /// The objectives as one sum. It lacks the lowest priorities if there are very many.
    pub terms: Vec<Term>,
    weights: Vec<i64>,
    /// For each literal, its weight and that of the literals which it implies directly.
    implied_costs: Vec<f32>,
    /// For each literal, about how many others it decides directly.
    fan_out: Vec<u32>,
    problem: Problem,
    constraints_of: Lists<u32>,
    /// For each clause, whether all of its literals cost something.
    is_costly: Vec<bool>,
}

impl ConstraintGraph {
    pub fn new(compiled: &Compiled, guessed: &[Atom], limits: &mut Limits) -> Result<Self> {
        let problem = compiled.template.problem(limits)?;
        let lits = 2 * problem.var_count;
        limits.hold_more(lits * (size_of::<i64>() + size_of::<u32>()))?;
        let (mut weights, mut fan_out) = (vec![0; lits], vec![0u32; lits]);
        let terms = fold(&compiled.atom_map.objectives, &mut weights);
        let mut implied_costs = limits.collect(weights.iter().map(|&weight| weight as f32))?;
        for clause in problem.clauses.iter() {
            limits.tick(1)?;
            if let [one, other] = *clause {
                for (cause, effect) in [(!one, other), (!other, one)] {
                    implied_costs[cause.index()] += weights[effect.index()] as f32;
                    fan_out[cause.index()] += 1;
                }
            }
        }
        for constraint in &problem.at_mosts {
            let others = constraint.terms.len() as i64 / constraint.capacity.max(1) - 1;
            constraint.terms.iter().for_each(|term| fan_out[term.0.index()] += others.clamp(0, 1000) as u32);
        }
        limits.check()?;
        let mut is_guess = vec![false; lits];
        guessed.iter().for_each(|atom| is_guess[compiled.atom_map.lit(atom.positive()).index()] = true);
        problem.fixed.iter().for_each(|&lit| [lit, !lit].iter().for_each(|lit| is_guess[lit.index()] = false));
        for lit in (0..problem.var_count as u32).map(|var| Var(var).lit(true)) {
            if is_guess[lit.index()] && is_guess[(!lit).index()] {
                is_guess[if fan_out[lit.index()] < fan_out[(!lit).index()] { lit } else { !lit }.index()] = false;
            }
        }
        limits.check()?;
        let constraints_of = Lists::group_within(problem.var_count, limits, |add| {
            let clauses = problem.clauses.iter().zip(0..);
            clauses.for_each(|(clause, id)| clause.iter().for_each(|lit| add(lit.var().index(), id)));
            let at_mosts = problem.at_mosts.iter().zip(problem.clauses.len() as u32..);
            at_mosts.for_each(|(at_most, id)| at_most.terms.iter().for_each(|term| add(term.0.var().index(), id)));
        })?;
        let is_costly = |clause: &[Lit]| clause.iter().all(|lit| weights[lit.index()] > 0);
        let is_costly = limits.collect(problem.clauses.iter().map(is_costly))?;
        let guesses = (0..lits as u32).map(Lit).filter(|lit| is_guess[lit.index()]).collect();
        Ok(Self { guesses, is_guess, terms, weights, implied_costs, fan_out, problem, constraints_of, is_costly })
    }

    pub fn var_count(&self) -> usize {
        self.problem.var_count
    }

    /// Whether `lit` is among the guesses.
    pub fn is_guess(&self, lit: Lit) -> bool {
        self.is_guess[lit.index()]
    }

    pub fn is_guessed(&self, var: Var) -> bool {
        self.is_guess(var.lit(true)) || self.is_guess(var.lit(false))
    }

    pub fn weight(&self, lit: Lit) -> i64 {
        self.weights[lit.index()]
    }

    pub fn implied_cost(&self, lit: Lit) -> f32 {
        self.implied_costs[lit.index()]
    }

    pub fn fan_out(&self, lit: Lit) -> u32 {
        self.fan_out[lit.index()]
    }

    pub fn constraints_of(&self, var: Var) -> &[u32] {
        &self.constraints_of[var.index()]
    }

    pub fn constraint(&self, id: u32) -> Constraint<'_> {
        match (id as usize).checked_sub(self.problem.clauses.len()).map(|index| &self.problem.at_mosts[index]) {
            Some(at_most) => Constraint::AtMost(&at_most.terms, at_most.capacity),
            None => Constraint::Clause(&self.problem.clauses[id as usize]),
        }
    }

    /// The clause `id`, if it is one whose literals all cost something.
    pub fn costly_clause(&self, id: u32) -> Option<&[Lit]> {
        self.is_costly.get(id as usize)?.then(|| &self.problem.clauses[id as usize])
    }

    pub fn memory(&self) -> usize {
        let at_mosts: usize = self.problem.at_mosts.iter().map(|at_most| bytes_of(&at_most.terms)).sum();
        let per_lit = bytes_of(&self.weights) + bytes_of(&self.implied_costs) + bytes_of(&self.fan_out);
        self.problem.clauses.memory() + at_mosts + self.constraints_of.memory() + per_lit + bytes_of(&self.terms)
    }
}

/// The highest priorities as one sum that orders models as they do. `weights` gets it by literal.
fn fold(objectives: &[Objective], weights: &mut [i64]) -> Vec<Term> {
    let mut terms: Vec<Term> = Vec::new();
    for objective in objectives {
        let span = total(&objective.terms) + 1;
        if (total(&terms) + 1).saturating_mul(span) > MOST_TOTAL {
            break;
        }
        terms.iter_mut().for_each(|term| term.1 *= span as i64);
        terms.extend(&objective.terms);
    }
    let (terms, _) = crate::engine::sat::linear::merge_narrow(terms, |lit| lit);
    terms.iter().for_each(|&(lit, weight)| weights[lit.index()] = weight);
    terms
}

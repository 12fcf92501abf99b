//! A normal program as clauses: the Horn clause of each rule, and for each atom that some rule must support it.

use super::clauses::Clauses;
use crate::error::Result;
use crate::graph::Components;
use crate::ground::normal::{NormalProgram, NormalRule};
use crate::ground::{Atom, Lit};
use crate::limits::Limits;

pub(super) struct Completion {
    pub variables: usize,
    /// The literal that stands for each atom. An atom whose one rule has one literal shares that literal's variable.
    pub atoms: Vec<Lit>,
    /// The literal that stands for each rule's body. That of a rule which can never be applied is false.
    pub bodies: Vec<Lit>,
    pub clauses: Clauses,
    pub units: Vec<Lit>,
}

pub(super) fn rename(atoms: &[Lit], lit: Lit) -> Lit {
    if lit.is_negative() { !atoms[lit.atom().index()] } else { atoms[lit.atom().index()] }
}

impl Completion {
    pub fn new(program: &NormalProgram, components: &Components, limits: &mut Limits) -> Result<Self> {
        let by_head = program.rules_by_head();
        let (atoms, mut variables) = share_variables(program, |atom| match by_head[atom] {
            [rule] if atom > 0 && !components.is_cyclic(atom) => {
                let mut body = program.rule(rule).body();
                body.next().filter(|_| body.next().is_none())
            }
            _ => None,
        });
        let mut body_literal = |(_, rule): (u32, NormalRule)| {
            let mut body = rule.body();
            match (body.next(), body.next()) {
                _ if rule.is_forbidden() => Lit::FALSE,
                (None, _) => Lit::TRUE,
                (Some(lit), None) => rename(&atoms, lit),
                _ if by_head[rule.head.index()].len() == 1 => atoms[rule.head.index()],
                _ => {
                    variables += 1;
                    Atom::from_index(variables - 1).positive()
                }
            }
        };
        let bodies = program.rules().map(&mut body_literal).collect();
        let mut completion =
            Self { variables, atoms, bodies, clauses: Clauses::new(variables), units: vec![Lit::TRUE] };
        let mut clause = Vec::new();
        for (index, rule) in program.rules() {
            limits.tick(4 * (1 + rule.positive.len() + rule.negative.len()))?;
            let (body, head) = (completion.bodies[index as usize], completion.atoms[rule.head.index()]);
            let lits: smallvec::SmallVec<[Lit; 8]> = rule.body().map(|lit| rename(&completion.atoms, lit)).collect();
            completion.add(&mut clause, lits.iter().map(|&lit| !lit).chain([body]));
            lits.iter().for_each(|&lit| completion.add(&mut clause, [!body, lit]));
            completion.add(&mut clause, [!body, head]);
        }
        for (atom, rules) in by_head.iter().enumerate().skip(1) {
            limits.tick(4 + rules.len())?;
            let supports: Vec<Lit> = rules.iter().map(|&rule| completion.bodies[rule as usize]).collect();
            completion.add(&mut clause, supports.into_iter().chain([!completion.atoms[atom]]));
        }
        Ok(completion)
    }

    /// `clause` is only room to work in.
    fn add(&mut self, clause: &mut Vec<Lit>, lits: impl IntoIterator<Item = Lit>) {
        clause.clear();
        clause.extend(lits.into_iter().filter(|&lit| lit != Lit::FALSE));
        clause.sort_unstable();
        clause.dedup();
        match clause[..] {
            [] => self.units.push(Lit::FALSE),
            [Lit::TRUE, ..] => {}
            [lit] => self.units.push(lit),
            _ if clause.windows(2).any(|pair| pair[0] == !pair[1]) => {}
            _ => self.clauses.add_given(clause),
        }
    }
}

/// The literal of each atom, and the number of variables. `equal` names a literal that an atom is equivalent to.
fn share_variables(program: &NormalProgram, equal: impl Fn(usize) -> Option<Lit>) -> (Vec<Lit>, usize) {
    let mut atoms: Vec<Option<Lit>> = vec![None; program.atom_count()];
    let (mut visited, mut chain, mut variables) = (vec![false; atoms.len()], Vec::new(), 0);
    for first in 0..atoms.len() {
        let mut atom = first;
        while !std::mem::replace(&mut visited[atom], true)
            && let Some(lit) = equal(atom)
        {
            chain.push((atom, lit));
            atom = lit.atom().index();
        }
        // The chain ends at an atom that has a literal, or needs one: it equals nothing else, or closes a cycle.
        atoms[atom].get_or_insert_with(|| {
            variables += 1;
            Atom::from_index(variables - 1).positive()
        });
        while let Some((atom, lit)) = chain.pop() {
            let same = atoms[lit.atom().index()].map(|known| if lit.is_negative() { !known } else { known });
            atoms[atom] = atoms[atom].or(same);
        }
    }
    (atoms.into_iter().flatten().collect(), variables)
}

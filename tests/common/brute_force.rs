//! The answers of a small program, by trying every set of atoms against the definition.

use std::collections::BTreeMap;

use myrmex::ExternalValue;

use super::ground::{EXTERNAL_VALUES, Ground, Lit, Set, Statement};

fn holds(set: Set, lit: Lit) -> bool {
    (set >> lit.abs() & 1 == 1) == (lit > 0)
}

fn set_of<'a>(atoms: impl IntoIterator<Item = &'a Lit>) -> Set {
    atoms.into_iter().fold(0, |set, atom| set | 1 << atom)
}

impl Ground {
    /// In ascending order.
    pub fn stable_models(&self) -> Vec<Set> {
        let (free, given) = (self.externals(ExternalValue::Free), self.externals(ExternalValue::True));
        let is_minimal = |model: Set| {
            let derived = model & !(free | given);
            let mut losses = std::iter::successors(Some(derived), |lost| Some(lost.wrapping_sub(1) & derived));
            !losses.by_ref().take_while(|&lost| lost != 0).any(|lost| self.satisfies_reduct(model, model & !lost))
        };
        let candidates = (0..2 << self.atoms).step_by(2).filter(|model| model & given == given);
        candidates
            .filter(|&model| self.satisfies_reduct(model, model) && self.admits(model) && is_minimal(model))
            .collect()
    }

    /// Highest priority first.
    pub fn costs(&self, model: Set) -> Vec<i64> {
        let mut levels = BTreeMap::new();
        for statement in &self.statements {
            if let Statement::Minimize { priority, terms } = statement {
                let cost: i64 = terms.iter().filter(|term| holds(model, term.0)).map(|term| term.1).sum();
                *levels.entry(*priority).or_insert(0) += cost;
            }
        }
        levels.into_values().rev().collect()
    }

    /// The atoms of the projection statements, or else the shown ones.
    pub fn projected_set(&self) -> Set {
        let sets = self.statements.iter().filter_map(|statement| match statement {
            Statement::Project(atoms) => Some(set_of(atoms)),
            _ => None,
        });
        sets.reduce(|one, other| one | other).unwrap_or(self.shown_set())
    }

    /// The atoms in no head whose last value is `value`, and that were never released.
    fn externals(&self, value: ExternalValue) -> Set {
        let (mut valued, mut closed) = (0, 0);
        for statement in &self.statements {
            match statement {
                Statement::Rule { head, .. } => closed |= set_of(head),
                Statement::External { atom, code } => match EXTERNAL_VALUES[*code] {
                    ExternalValue::Release => closed |= 1 << atom,
                    other => valued = valued & !(1 << atom) | Set::from(other == value) << atom,
                },
                _ => {}
            }
        }
        valued & !closed
    }

    /// Whether `subset` satisfies the rules whose bodies hold in `model`, where `not` looks at `model`.
    pub fn satisfies_reduct(&self, model: Set, subset: Set) -> bool {
        self.statements.iter().all(|statement| {
            let Statement::Rule { is_choice, head, body, bound } = statement else { return true };
            let body_holds = |set| {
                let terms = body.iter().filter(|&&(lit, _)| holds(if lit < 0 { model } else { set }, lit));
                terms.map(|term| term.1).sum::<i64>() >= bound.unwrap_or(body.len() as i64)
            };
            let head = set_of(head);
            let head_holds = if *is_choice { head & subset == head & model } else { head & subset != 0 };
            head_holds || !body_holds(model) || !body_holds(subset)
        })
    }

    /// Whether the assumptions hold, and the edges have no cycle.
    fn admits(&self, model: Set) -> bool {
        let mut edges = Vec::new();
        for statement in &self.statements {
            match statement {
                Statement::Assume(lit) if !holds(model, *lit) => return false,
                Statement::Edge { from, to, condition } if condition.iter().all(|&lit| holds(model, lit)) => {
                    edges.push((from, to));
                }
                _ => {}
            }
        }
        while let Some(dead_end) = edges.iter().position(|edge| edges.iter().all(|next| next.0 != edge.1)) {
            edges.swap_remove(dead_end);
        }
        edges.is_empty()
    }
}

//! Ground statements that the host adds to a multi-shot grounding. A number that no atom has yet makes one.

use std::sync::Arc;

use smallvec::SmallVec;

use super::numbering::MOST_ATOMS;
use super::{Grounder, always_fails};
use crate::api::{Node, Solver, term};
use crate::error::{Diagnostic, Error, ErrorKind, Result};
use crate::ground::{
    Atom, Edge, ExternalValue, GroundProgram, HeadKind, Heuristic, HeuristicKind, Lit, Origin, Rule, RuleId,
};

pub(super) type Few<T> = SmallVec<[T; 8]>;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Definition {
    #[default]
    None,
    Rule,
    Fact,
}

/// How the rules define each atom. It is brought up to date only for the rare questions that need it.
#[derive(Default)]
pub(super) struct Heads {
    definitions: Vec<Definition>,
    rules: usize,
}

impl Heads {
    fn definition(&mut self, atom: Atom, program: &GroundProgram) -> Definition {
        let rules = program.rule_count();
        self.definitions.resize(program.atom_count(), Definition::None);
        for rule in (self.rules..rules).map(|index| program.rule(RuleId(index as u32))) {
            let definition = if rule.as_fact().is_some() { Definition::Fact } else { Definition::Rule };
            for atom in rule.head {
                self.definitions[atom.index()] = self.definitions[atom.index()].max(definition);
            }
        }
        self.rules = rules;
        self.definitions[atom.index()]
    }
}

impl Grounder {
    pub(super) fn program_mut(&mut self) -> Result<&mut GroundProgram> {
        let program = Arc::make_mut(&mut self.edit()?.program);
        program.set_origin(Origin::default());
        Ok(program)
    }

    /// The program's literals for the host's. With 0, the host means one that holds.
    pub(super) fn lits(&mut self, literals: impl Iterator<Item = i32> + Clone) -> Result<Few<Lit>> {
        let highest = literals.clone().map(i32::unsigned_abs).max().unwrap_or(0);
        if highest >= MOST_ATOMS {
            return Err(Error::new(ErrorKind::Argument, format!("the atom {highest} is out of range")));
        }
        if highest as usize >= self.grounding.program.atom_count() {
            let program = self.program_mut()?;
            (program.atom_count()..=highest as usize).try_for_each(|_| program.new_atom().map(drop))?;
        }
        let lit = |literal: i32| {
            let atom =
                self.numbering.atom(literal.unsigned_abs()).map_or_else(|| self.fill(literal.unsigned_abs()), Ok)?;
            self.used_atoms = self.used_atoms.max(atom.index() + 1);
            Ok(if literal > 0 { atom.positive() } else { atom.negative() })
        };
        literals.map(lit).collect()
    }

    /// A new atom for a vacant number.
    #[cold]
    fn fill(&mut self, number: u32) -> Result<Atom> {
        self.program_mut()?.new_atom().inspect(|&atom| self.numbering.assign(atom, number))
    }

    pub(super) fn has_rule(&self, atom: Atom) -> bool {
        self.heads.lock().definition(atom, &self.grounding.program) != Definition::None
    }

    /// Does `work`, whose new atom stands for a condition if it makes one.
    pub(super) fn with_condition<T>(&mut self, work: impl FnOnce(&mut GroundProgram) -> Result<T>) -> Result<T> {
        let program = self.program_mut()?;
        let (next, result) = (program.atom_count(), work(program)?);
        if program.atom_count() > next {
            self.numbering.hide(Atom::from_index(next));
            self.used_atoms = next + 1;
        }
        Ok(result)
    }

    pub(super) fn atoms(&mut self, atoms: &[i32]) -> Result<Few<Atom>> {
        if let Some(wrong) = atoms.iter().find(|&&atom| atom <= 0) {
            return Err(Error::new(ErrorKind::Argument, format!("{wrong} is not an atom: atoms count from 1")));
        }
        Ok(self.lits(atoms.iter().copied())?.into_iter().map(Lit::atom).collect())
    }

    pub(super) fn is_closed(&self, atom: Atom) -> bool {
        atom.index() < self.grounding.settled_atoms() && !self.is_external(atom)
    }

    /// A new atom without a name.
    pub fn add_fresh_atom(&mut self) -> Result<i32> {
        Ok(self.program_mut()?.new_atom()?.index() as i32)
    }

    /// The atom with this name, made if it is new. Rules that are grounded later take it for derivable.
    pub fn add_atom(&mut self, name: &[Node<'_>]) -> Result<i32> {
        let grounding = self.edit()?;
        let name = term::intern_one(&mut grounding.symbols, name)?;
        let (atom, position) = grounding.define_atom(name)?;
        self.named.extend(position.map(|position| (atom, position)));
        self.used_atoms = self.used_atoms.max(atom.index() + 1);
        Ok(atom.index() as i32)
    }

    /// Adds a rule whose body holds when all its literals do. An atom of an earlier step stays false if it has had no
    /// rule, and cannot get another unless it is a fact or external.
    pub fn add_rule(&mut self, kind: HeadKind, head: &[i32], body: &[i32]) -> Result<()> {
        let body = self.lits(body.iter().copied())?;
        self.add(head, Rule { kind, ..Rule::new(&[], &body) })
    }

    /// Likewise for a body that holds when the weights of its true literals add up to `bound` or more.
    pub fn add_weight_rule(&mut self, kind: HeadKind, head: &[i32], bound: i32, body: &[[i32; 2]]) -> Result<()> {
        let weights: Few<i64> = body.iter().map(|term| term[1].into()).collect();
        let body = self.lits(body.iter().map(|term| term[0]))?;
        self.add(head, Rule { kind, ..Rule::new(&[], &body) }.with_sum(bound.into(), &weights))
    }

    fn add(&mut self, head: &[i32], rule: Rule<'_>) -> Result<()> {
        let (mut open, mut is_satisfied) = (Few::new(), false);
        for atom in self.atoms(head)? {
            if !self.is_closed(atom) {
                open.push(atom);
                continue;
            }
            match self.heads.get_mut().definition(atom, &self.grounding.program) {
                Definition::None => {}
                Definition::Fact => is_satisfied = true,
                Definition::Rule => return Err(self.redefinition(atom)),
            }
        }
        if if rule.is_choice() { open.is_empty() } else { is_satisfied } {
            return Ok(());
        }
        let rule = Rule { head: &open, ..rule };
        let id = self.program_mut()?.add(rule)?;
        self.is_conflicting |= always_fails(&self.grounding.program, id);
        match rule.as_fact().and_then(|atom| self.named.binary_search_by_key(&atom, |named| named.0).ok()) {
            Some(place) => Arc::make_mut(&mut self.grounding).make_fact(self.named[place].1),
            None => Ok(()),
        }
    }

    fn redefinition(&self, atom: Atom) -> Error {
        let name =
            self.name_of(atom).map_or_else(|| format!("_{}", self.numbering.number(atom)), |name| name.to_string());
        let message = format!("`{name}` belongs to an earlier step, and cannot get another rule");
        Error::from_diagnostics(ErrorKind::Semantic, vec![Diagnostic::error("redefinition", message)])
    }

    /// Adds literals, each with its weight, to the sum that is minimised at a priority.
    pub fn add_minimize(&mut self, priority: i32, terms: &[[i32; 2]]) -> Result<()> {
        let lits = self.lits(terms.iter().map(|term| term[0]))?;
        let terms: Vec<_> = lits.into_iter().zip(terms.iter().map(|term| term[1].into())).collect();
        self.program_mut()?.minimize(priority.into(), &terms)
    }

    /// Removes all minimize statements, and the terms that the propagators of `solver` have added.
    pub fn remove_minimize(&mut self, solver: &mut Solver) -> Result<()> {
        solver.driver.hosts.remove_costs();
        self.searches.forget_engines();
        self.edit()?.forget_cost_tuples();
        self.program_mut().map(GroundProgram::remove_objectives)
    }

    /// Projects on some atoms, beside those so far or in their place.
    pub fn project(&mut self, atoms: &[i32], appends: bool) -> Result<()> {
        let atoms = self.atoms(atoms)?;
        let projection = self.program_mut()?.projection.get_or_insert_default();
        projection.truncate(if appends { projection.len() } else { 0 });
        projection.extend(atoms);
        Ok(())
    }

    /// Makes an atom external or changes its value, unless an earlier step has said all about it.
    pub fn add_external(&mut self, atom: i32, value: ExternalValue) -> Result<()> {
        let atom = self.atoms(&[atom])?[0];
        if self.is_external(atom) && value != ExternalValue::Release {
            self.values.insert(atom, value);
        } else if !self.is_closed(atom) {
            self.values.remove(&atom);
            self.program_mut()?.set_external(atom, value);
        }
        Ok(())
    }

    /// Adds `#heuristic atom : condition. [value@priority, kind]`.
    pub fn add_heuristic(
        &mut self,
        atom: i32,
        kind: HeuristicKind,
        value: i32,
        priority: u32,
        condition: &[i32],
    ) -> Result<()> {
        let (atom, condition) = (self.atoms(&[atom])?[0], self.condition(condition)?);
        let heuristic = Heuristic { atom, kind, value: value.into(), priority: priority.into(), condition };
        self.program_mut().map(|program| program.heuristics.push(heuristic))
    }

    /// Adds an edge to the graph that must have no cycle.
    pub fn add_edge(&mut self, from: i32, to: i32, condition: &[i32]) -> Result<()> {
        let (condition, grounding) = (self.condition(condition)?, self.edit()?);
        let [from, to] = [from, to].map(|node| grounding.host_node(node.into()));
        self.program_mut().map(|program| program.edges.push(Edge { from, to, condition }))
    }

    fn condition(&mut self, literals: &[i32]) -> Result<Lit> {
        let lits = self.lits(literals.iter().copied())?;
        self.with_condition(|program| program.conjunction(&lits))
    }
}

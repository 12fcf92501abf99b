//! Atoms, facts, rules and other statements that a host builds without text.

use smallvec::SmallVec;

use super::literals::{Literal, Register};
use super::snapshot::Content;
use super::term::{self, Expected, Node};
use super::{OwnedTerm, Program};
use crate::error::Result;
use crate::ground::{Atom, ExternalValue, GroundProgram, HeadKind, Heuristic, HeuristicKind, Lit, Origin, Rule, Show};

type Few<T> = SmallVec<[T; 8]>;

impl Program {
    /// The literal of the atom with this text, such as `p(1,"a")` or `-q`. Asking changes nothing about the program,
    /// so it also serves to look up atoms that only the text mentions.
    pub fn atom(&self, text: &str) -> Result<Literal> {
        self.register.atom(text)
    }

    /// Like [`Program::atom`], for a structured term.
    pub fn atom_from_nodes(&self, nodes: &[Node<'_>]) -> Result<Literal> {
        self.register.atom_from_nodes(nodes)
    }

    /// The literal's atom, whatever its sign, unless it has no name.
    pub fn term_of(&self, literal: Literal) -> Result<Option<OwnedTerm>> {
        self.register.term(literal)
    }

    /// A new atom without a name, which is never shown.
    pub fn fresh_atom(&self) -> Result<Literal> {
        self.register.unnamed()
    }

    /// Adds any number of facts, whose nodes follow each other.
    pub fn add_facts(&mut self, nodes: &[Node<'_>]) -> Result<()> {
        term::validate(nodes, Expected::Atoms)?;
        let source = &mut self.edit().source;
        let facts = term::intern(&mut source.symbols, nodes.iter().copied());
        source.add_facts(&facts)
    }

    /// Adds a rule whose body holds when all its literals do.
    pub fn add_rule(&mut self, kind: HeadKind, head: &[Literal], body: &[Literal]) -> Result<()> {
        let (program, head, body) = self.resolve(head, body.iter().copied())?;
        program.add(Rule { kind, ..Rule::new(&head, &body) }).map(drop)
    }

    /// Adds a rule whose body holds when the weights of its true literals add up to `bound` or more. A negative weight
    /// means what it does in `#sum`.
    pub fn add_weight_rule(
        &mut self,
        kind: HeadKind,
        head: &[Literal],
        bound: i64,
        body: &[(Literal, i64)],
    ) -> Result<()> {
        let weights: Few<i64> = body.iter().map(|term| term.1).collect();
        let (program, head, body) = self.resolve(head, body.iter().map(|term| term.0))?;
        program.add(Rule { kind, ..Rule::new(&head, &body) }.with_sum(bound, &weights)).map(drop)
    }

    /// Adds weighted literals to the sum that is minimised at a priority. A higher priority counts first.
    pub fn add_minimize(&mut self, priority: i64, terms: &[(Literal, i64)]) -> Result<()> {
        let (program, _, lits) = self.resolve(&[], terms.iter().map(|term| term.0))?;
        let terms: Vec<_> = lits.into_iter().zip(terms.iter().map(|term| term.1)).collect();
        program.minimize(priority, &terms)
    }

    /// Shows a term in the models that satisfy the condition, as `#show term : condition.` does.
    pub fn add_show(&mut self, term: &[Node<'_>], condition: &[Literal]) -> Result<()> {
        term::validate(term, Expected::OneTerm)?;
        let (_, condition) = self.resolve_condition(&[], condition)?;
        let source = &mut self.edit().source;
        let term = term::intern(&mut source.symbols, term.iter().copied())[0];
        source.backend.program_mut().shows.push(Show { term, condition });
        Ok(())
    }

    /// Adds atoms to those that the option `project` projects on.
    pub fn add_project(&mut self, atoms: &[Literal]) -> Result<()> {
        let (program, atoms, _) = self.resolve(atoms, [])?;
        program.projection.get_or_insert_default().extend(atoms);
        Ok(())
    }

    /// Makes an atom external, or changes its value.
    pub fn add_external(&mut self, atom: Literal, value: ExternalValue) -> Result<()> {
        let (_, atoms, _) = self.resolve(&[atom], [])?;
        self.edit().source.backend.set_external(atoms[0], value);
        Ok(())
    }

    /// Adds literals that every model of this program must satisfy.
    pub fn add_assumptions(&mut self, literals: &[Literal]) -> Result<()> {
        let (program, _, lits) = self.resolve(&[], literals.iter().copied())?;
        program.assumptions.extend(lits);
        self.edit().assumed.extend(literals);
        Ok(())
    }

    /// Adds `#heuristic atom : condition. [value@priority, kind]`, which counts under `heuristic=domain`.
    pub fn add_heuristic(
        &mut self,
        atom: Literal,
        kind: HeuristicKind,
        value: i64,
        priority: u64,
        condition: &[Literal],
    ) -> Result<()> {
        let (atoms, condition) = self.resolve_condition(&[atom], condition)?;
        let heuristic = Heuristic { atom: atoms[0], kind, value, priority, condition };
        self.edit().source.backend.program_mut().heuristics.push(heuristic);
        Ok(())
    }

    /// Adds an edge to a graph that must have no cycle among the edges whose conditions hold. Its nodes are any
    /// numbers, and apart from the nodes of text and files.
    pub fn add_edge(&mut self, from: i64, to: i64, condition: &[Literal]) -> Result<()> {
        let (_, condition) = self.resolve_condition(&[], condition)?;
        self.edit().source.backend.add_edge(from, to, condition);
        Ok(())
    }

    fn resolve_condition(&mut self, atoms: &[Literal], condition: &[Literal]) -> Result<(Few<Atom>, Lit)> {
        let (program, atoms, lits) = self.resolve(atoms, condition.iter().copied())?;
        Ok((atoms, program.conjunction(&lits)?))
    }

    /// Checks the host's atoms and literals, and gives them as those of the backend program, ready to be changed.
    pub(super) fn resolve(
        &mut self,
        atoms: &[Literal],
        literals: impl IntoIterator<Item = Literal> + Clone,
    ) -> Result<(&mut GroundProgram, Few<Atom>, Few<Lit>)> {
        let register = &*self.register;
        register.validate(atoms.iter().copied().chain(literals.clone()))?;
        atoms.iter().try_for_each(|atom| atom.require_atom())?;
        let content = self.snapshot.edit(self.group);
        let atoms = atoms.iter().map(|&atom| backend_atom(content, register, atom)).collect::<Result<_>>()?;
        let lit = |literal: Literal| Ok(literal.with_sign(backend_atom(content, register, literal)?.positive()));
        let lits = literals.into_iter().map(lit).collect::<Result<_>>()?;
        let program = content.source.backend.program_mut();
        program.set_origin(Origin::default());
        Ok((program, atoms, lits))
    }
}

/// The backend atom behind a literal, made when a statement first uses it.
fn backend_atom(content: &mut Content, register: &Register, literal: Literal) -> Result<Atom> {
    let Content { source, atoms, .. } = content;
    if let Some(&atom) = atoms.get(&literal.number()) {
        return Ok(atom);
    }
    let atom = match register.name_in(literal, &mut source.symbols)? {
        Some(name) => source.backend.atom(name)?,
        None => source.backend.fresh_atom(literal.number())?,
    };
    atoms.insert(literal.number(), atom);
    Ok(atom)
}

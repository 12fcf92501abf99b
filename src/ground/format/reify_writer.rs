//! Writes a ground program as the facts that clingo's meta-encodings read (Kaminski, Romero, Schaub and Wanko, 2023).
//!
//! Heads and bodies are numbered sets, called tuples, and each is written once. Atoms have their numbers of aspif.

use std::fmt::Arguments;
use std::io::{BufWriter, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::aspif_writer::Numbering;
use super::text_writer::{external_keyword, keyword, quoted_if_verbatim};
use super::write_failed;
use crate::error::Result;
use crate::graph::Lists;
use crate::ground::theory::{Brackets, TermId, TheoryAtom, TheoryData, TheoryTerm};
use crate::ground::{Atom, GroundProgram, Lit, Rule, negative_weights};
use crate::runtime::{Limits, bytes_of};
use crate::symbol::{SymbolTable, quoted};

/// What a tuple takes beside its members, with room for its table to double.
const BYTES_PER_TUPLE: usize = 96;

/// `sccs` adds the strongly connected components, and `steps` gives each fact the step 0 as its last argument.
pub(crate) fn write_reified(
    program: &GroundProgram,
    symbols: &SymbolTable,
    (sccs, steps): (bool, bool),
    out: &mut dyn Write,
    limits: &mut Limits,
) -> Result<()> {
    let program = negative_weights::eliminate(program, limits)?;
    let (numbering, mut out) = (Numbering::new(&program), BufWriter::with_capacity(1 << 16, out as &mut dyn Write));
    if steps {
        writeln!(out, "tag(incremental).").map_err(write_failed)?;
    }
    let mut writer = Writer { out, limits, numbering, step: if steps { ",0" } else { "" }, tuples: Default::default() };
    program.rules().try_for_each(|rule| writer.rule(&rule))?;
    // The usual meta-encodings ignore `assume`, and a constraint has the same models.
    program.assumptions.iter().try_for_each(|&lit| writer.rule(&Rule::new(&[], &[!lit])))?;
    writer.statements(&program)?;
    writer.theory(&program.theory)?;
    for show in program.shows.iter().filter(|show| show.condition != Lit::FALSE) {
        let condition = writer.conjunction(&[show.condition])?;
        let term = quoted_if_verbatim(show.term, symbols).unwrap_or_else(|| symbols.to_text(show.term));
        writer.fact("output", format_args!("{term},{condition}"))?;
    }
    if sccs {
        writer.components(&program)?;
    }
    writer.out.flush().map_err(write_failed)
}

#[derive(Clone, Copy)]
enum Tuple {
    Atoms,
    Literals,
    WeightedLiterals,
    Terms,
    Elements,
}

const TUPLE_NAMES: [&str; 5] =
    ["atom_tuple", "literal_tuple", "weighted_literal_tuple", "theory_tuple", "theory_element_tuple"];

struct Writer<'a, 'l> {
    out: BufWriter<&'a mut dyn Write>,
    limits: &'a mut Limits<'l>,
    numbering: Numbering,
    step: &'static str,
    /// For each kind of [`Tuple`], the numbers of those that are written. A weight follows its literal.
    tuples: [FxHashMap<Vec<i64>, usize>; 5],
}

impl Writer<'_, '_> {
    fn fact(&mut self, name: &str, arguments: Arguments) -> Result<()> {
        self.limits.tick(8)?;
        writeln!(self.out, "{name}({arguments}{}).", self.step).map_err(write_failed)
    }

    fn rule(&mut self, rule: &Rule) -> Result<()> {
        let kind = if rule.is_choice() { "choice" } else { "disjunction" };
        let head = self.set(Tuple::Atoms, self.numbering.atoms(rule.head))?;
        if let Some(sum) = rule.sum {
            let body = self.weighted(rule.weighted_body())?;
            return self.fact("rule", format_args!("{kind}({head}),sum({body},{})", sum.bound));
        }
        let body = self.conjunction(rule.body)?;
        self.fact("rule", format_args!("{kind}({head}),normal({body})"))
    }

    fn statements(&mut self, program: &GroundProgram) -> Result<()> {
        for objective in program.objectives() {
            let terms = self.weighted(objective.terms.iter().copied())?;
            self.fact("minimize", format_args!("{},{terms}", objective.priority))?;
        }
        if let Some(atoms) = &program.projection {
            // A false atom keeps an empty projection from vanishing.
            for atom in self.numbering.atoms(if atoms.is_empty() { &[Atom::FALSE] } else { atoms }) {
                self.fact("project", format_args!("{atom}"))?;
            }
        }
        for (atom, value) in program.declared_externals() {
            self.fact("external", format_args!("{},{}", atom.index(), external_keyword(value)))?;
        }
        for heuristic in &program.heuristics {
            let (atom, condition) = (self.numbering.atom(heuristic.atom), self.conjunction(&[heuristic.condition])?);
            let (kind, value, priority) = (keyword(heuristic.kind), heuristic.value, heuristic.priority);
            self.fact("heuristic", format_args!("{atom},{kind},{value},{priority},{condition}"))?;
        }
        for edge in &program.edges {
            let condition = self.conjunction(&[edge.condition])?;
            self.fact("edge", format_args!("{},{},{condition}", edge.from, edge.to))?;
        }
        Ok(())
    }

    fn theory(&mut self, theory: &TheoryData) -> Result<()> {
        for id @ TermId(number) in theory.terms.ids() {
            match theory.terms.get(id) {
                TheoryTerm::Number(value) => self.fact("theory_number", format_args!("{number},{value}"))?,
                TheoryTerm::Symbol(text) => self.fact("theory_string", format_args!("{number},{}", quoted(text)))?,
                TheoryTerm::Function(TermId(name), arguments) => {
                    let arguments = self.terms(arguments)?;
                    self.fact("theory_function", format_args!("{number},{name},{arguments}"))?;
                }
                TheoryTerm::Sequence(brackets, arguments) => {
                    let kind = match brackets {
                        Brackets::Tuple => "tuple",
                        Brackets::Set => "set",
                        Brackets::List => "list",
                    };
                    let arguments = self.terms(arguments)?;
                    self.fact("theory_sequence", format_args!("{number},{kind},{arguments}"))?;
                }
            }
        }
        let mut next = theory.element_count() as i64;
        theory.elements().try_for_each(|(id, it)| self.element(id.0.into(), it.terms, it.condition))?;
        for TheoryAtom { atom, name: TermId(name), elements, guard, is_builtin, .. } in theory.atoms() {
            let (mut members, mut seen) = (Vec::new(), FxHashSet::default());
            for &id in elements {
                if seen.insert(id) || !is_builtin {
                    members.push(id.0.into());
                } else {
                    // Facts form a set, so an element that counts again gets another number.
                    self.element(next, theory.element(id).terms, theory.element(id).condition)?;
                    members.push(next);
                    next += 1;
                }
            }
            let (atom, elements) = (atom.map_or(0, Atom::index), self.set(Tuple::Elements, members.into_iter())?);
            let guard = guard.map_or_else(String::new, |(operator, right)| format!(",{},{}", operator.0, right.0));
            self.fact("theory_atom", format_args!("{atom},{name},{elements}{guard}"))?;
        }
        Ok(())
    }

    fn element(&mut self, number: i64, terms: &[TermId], condition: &[Lit]) -> Result<()> {
        let (terms, condition) = (self.terms(terms)?, self.conjunction(condition)?);
        self.fact("theory_element", format_args!("{number},{terms},{condition}"))
    }

    fn terms(&mut self, terms: &[TermId]) -> Result<usize> {
        self.tuple(Tuple::Terms, terms.iter().map(|term| term.0.into()).collect())
    }

    /// As in clingo, only those of several atoms.
    fn components(&mut self, program: &GroundProgram) -> Result<()> {
        let components = program.positive_components(self.limits)?;
        let members = Lists::group_within(components.cyclic.len(), self.limits, |add| {
            (1..program.atom_count()).for_each(|atom| add(components.of[atom] as usize, atom as u32));
        })?;
        for (number, atoms) in members.iter().filter(|atoms| atoms.len() > 1).enumerate() {
            atoms.iter().try_for_each(|atom| self.fact("scc", format_args!("{number},{atom}")))?;
        }
        Ok(())
    }

    fn conjunction(&mut self, lits: &[Lit]) -> Result<usize> {
        self.set(Tuple::Literals, self.numbering.conjunction(lits))
    }

    fn set(&mut self, kind: Tuple, members: impl Iterator<Item = i64>) -> Result<usize> {
        let mut members: Vec<_> = members.collect();
        members.sort_unstable();
        members.dedup();
        self.tuple(kind, members)
    }

    /// Facts form a set, so the weights of a literal that comes more than once are added up.
    fn weighted(&mut self, terms: impl Iterator<Item = (Lit, i64)>) -> Result<usize> {
        let mut terms: Vec<_> = terms.map(|(lit, weight)| [self.numbering.lit(lit), weight]).collect();
        terms.sort_unstable();
        let merged = terms.chunk_by(|one, other| one[0] == other[0]);
        let members = merged.flat_map(|same| [same[0][0], same.iter().map(|term| term[1]).sum()]).collect();
        self.tuple(Tuple::WeightedLiterals, members)
    }

    fn tuple(&mut self, kind: Tuple, members: Vec<i64>) -> Result<usize> {
        self.limits.tick(members.len())?;
        let known = &self.tuples[kind as usize];
        if let Some(&number) = known.get(&members) {
            return Ok(number);
        }
        let (number, name) = (known.len(), TUPLE_NAMES[kind as usize]);
        self.fact(name, format_args!("{number}"))?;
        if let Tuple::WeightedLiterals = kind {
            members.chunks(2).try_for_each(|term| self.fact(name, format_args!("{number},{},{}", term[0], term[1])))?;
        } else if let Tuple::Terms = kind {
            members
                .iter()
                .enumerate()
                .try_for_each(|(place, term)| self.fact(name, format_args!("{number},{place},{term}")))?;
        } else {
            members.iter().try_for_each(|member| self.fact(name, format_args!("{number},{member}")))?;
        }
        self.limits.hold(self.limits.held.get() + BYTES_PER_TUPLE + bytes_of(&members))?;
        self.tuples[kind as usize].insert(members, number);
        Ok(number)
    }
}

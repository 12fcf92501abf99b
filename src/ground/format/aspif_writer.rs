//! Writes a ground program as aspif 1.0. Atoms keep their numbers.

use std::io::Write;

use super::aspif::{
    ASSUME, EDGE, END, EXTERNAL, EXTERNAL_VALUES, HEAD_KINDS, HEURISTIC, HEURISTIC_KINDS, MINIMIZE, OUTPUT, PROJECT,
    RULE,
};
use super::numbers::NumberWriter;
use crate::error::Result;
use crate::ground::{Atom, GroundProgram, Lit, Rule, negative_weights};
use crate::runtime::Limits;
use crate::symbol::SymbolTable;

/// The numbers of aspif. It has no atom 0, so an atom without rules stands for [`Atom::FALSE`].
#[derive(Clone, Copy)]
pub(super) struct Numbering {
    false_atom: i64,
}

impl Numbering {
    pub fn new(program: &GroundProgram) -> Self {
        Self { false_atom: program.atom_count() as i64 }
    }

    #[inline]
    pub fn atom(self, atom: Atom) -> i64 {
        if atom == Atom::FALSE { self.false_atom } else { atom.index() as i64 }
    }

    #[inline]
    pub fn lit(self, lit: Lit) -> i64 {
        if lit.is_negative() { -self.atom(lit.atom()) } else { self.atom(lit.atom()) }
    }

    pub fn atoms(self, atoms: &[Atom]) -> impl Iterator<Item = i64> + Clone {
        atoms.iter().map(move |&atom| self.atom(atom))
    }

    pub fn conjunction(self, lits: &[Lit]) -> impl Iterator<Item = i64> + Clone {
        lits.iter().filter(|&&lit| lit != Lit::TRUE).map(move |&lit| self.lit(lit))
    }

    fn weighted(self, terms: impl Iterator<Item = (Lit, i64)>) -> impl Iterator<Item = i64> {
        terms.flat_map(move |(lit, weight)| [self.lit(lit), weight])
    }
}

pub(crate) fn write_aspif(
    program: &GroundProgram,
    symbols: &SymbolTable,
    out: &mut dyn Write,
    limits: &mut Limits,
) -> Result<()> {
    let program = negative_weights::eliminate(program, limits)?;
    let (mut out, numbering) = (NumberWriter::new(out, limits), Numbering::new(&program));
    out.word("asp 1 0 0").end_line()?;
    let mut highest_atom = program.atom_count();
    for rule in program.rules() {
        // clasp 3.4 loses models of some choice rules that have a weight body, so such a body gets an atom.
        if rule.is_choice() && rule.sum.is_some() {
            highest_atom += 1;
            let holds = Atom::from_index(highest_atom);
            write_rule(&Rule { sum: rule.sum, ..Rule::new(&[holds], rule.body) }, numbering, &mut out)?;
            write_rule(&Rule::choice(rule.head, &[holds.positive()]), numbering, &mut out)?;
        } else {
            write_rule(&rule, numbering, &mut out)?;
        }
    }
    for objective in program.objectives() {
        out.numbers([MINIMIZE, objective.priority, objective.terms.len() as i64]);
        out.numbers(numbering.weighted(objective.terms.iter().copied())).end_line()?;
    }
    if let Some(atoms) = &program.projection {
        out.number(PROJECT).list(numbering.atoms(atoms)).end_line()?;
    }
    for (atom, value) in program.declared_externals() {
        out.numbers([EXTERNAL, numbering.atom(atom), code(&EXTERNAL_VALUES, value)]).end_line()?;
    }
    if !program.assumptions.is_empty() {
        out.number(ASSUME).list(numbering.conjunction(&program.assumptions)).end_line()?;
    }
    for heuristic in &program.heuristics {
        out.numbers([HEURISTIC, code(&HEURISTIC_KINDS, heuristic.kind), numbering.atom(heuristic.atom)]);
        out.numbers([heuristic.value, heuristic.priority.try_into().unwrap_or(i64::MAX)]);
        out.list(numbering.conjunction(&[heuristic.condition])).end_line()?;
    }
    for edge in &program.edges {
        out.numbers([EDGE, edge.from.into(), edge.to.into()]);
        out.list(numbering.conjunction(&[edge.condition])).end_line()?;
    }
    super::aspif_theory::write(&program.theory, numbering, &mut out)?;
    let mut text = String::new();
    for show in program.shows.iter().filter(|show| show.condition != Lit::FALSE) {
        text.clear();
        symbols.print(show.term, &mut text);
        out.numbers([OUTPUT, text.len() as i64]).word(&text);
        out.list(numbering.conjunction(&[show.condition])).end_line()?;
    }
    out.number(END).end_line()?;
    out.finish()
}

fn write_rule(rule: &Rule, numbering: Numbering, out: &mut NumberWriter) -> Result<()> {
    out.numbers([RULE, code(&HEAD_KINDS, rule.kind)]).list(numbering.atoms(rule.head));
    match rule.sum {
        Some(sum) if sum.bound > 0 => {
            out.numbers([1, sum.bound, rule.body.len() as i64]).numbers(numbering.weighted(rule.weighted_body()))
        }
        Some(_) => out.numbers([0, 0]),
        None => out.number(0).list(numbering.conjunction(rule.body)),
    }
    .end_line()
}

pub(super) fn code<T: PartialEq>(values: &[T], value: T) -> i64 {
    values.iter().take_while(|&other| *other != value).count() as i64
}

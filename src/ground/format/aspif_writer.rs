//! Writes a ground program as aspif 1.0. Atoms keep their numbers.

use std::io::Write;

use super::aspif::{
    ASSUME, EDGE, END, EXTERNAL, EXTERNAL_VALUES, HEAD_KINDS, HEURISTIC, HEURISTIC_KINDS, MINIMIZE, OUTPUT, PROJECT,
    RULE,
};
use super::write_failed;
use crate::error::Result;
use crate::ground::{Atom, GroundProgram, Lit, Rule, negative_weights};
use crate::runtime::Limits;
use crate::symbol::SymbolTable;

const CHUNK_SIZE: usize = 1 << 16;

pub(crate) fn write_aspif(
    program: &GroundProgram,
    symbols: &SymbolTable,
    out: &mut dyn Write,
    limits: &mut Limits,
) -> Result<()> {
    let program = negative_weights::eliminate(program, limits)?;
    let mut writer = Writer { out, limits, chunk: b"asp 1 0 0\n".to_vec(), false_atom: program.atom_count() as i64 };
    let mut highest_atom = program.atom_count();
    for rule in program.rules() {
        // clasp 3.4 loses models of some choice rules that have a weight body, so such a body gets an atom.
        if rule.is_choice() && rule.sum.is_some() {
            highest_atom += 1;
            let holds = Atom::from_index(highest_atom);
            writer.rule(&Rule { sum: rule.sum, ..Rule::new(&[holds], rule.body) })?;
            writer.rule(&Rule::choice(rule.head, &[holds.positive()]))?;
        } else {
            writer.rule(&rule)?;
        }
    }
    for objective in program.objectives() {
        writer.number(MINIMIZE).number(objective.priority).number(objective.terms.len() as i64);
        writer.weighted(objective.terms.iter().copied()).end_line()?;
    }
    if let Some(atoms) = &program.projection {
        writer.number(PROJECT).atoms(atoms).end_line()?;
    }
    for (atom, value) in program.open_externals() {
        writer.number(EXTERNAL).lit(atom.positive()).code(&EXTERNAL_VALUES, value).end_line()?;
    }
    if !program.assumptions.is_empty() {
        writer.number(ASSUME).conjunction(&program.assumptions).end_line()?;
    }
    for heuristic in &program.heuristics {
        writer.number(HEURISTIC).code(&HEURISTIC_KINDS, heuristic.kind).lit(heuristic.atom.positive());
        writer.number(heuristic.value).number(heuristic.priority.try_into().unwrap_or(i64::MAX));
        writer.conjunction(&[heuristic.condition]).end_line()?;
    }
    for edge in &program.edges {
        writer
            .number(EDGE)
            .number(edge.from.into())
            .number(edge.to.into())
            .conjunction(&[edge.condition])
            .end_line()?;
    }
    let mut text = String::new();
    for show in program.shows.iter().filter(|show| show.condition != Lit::FALSE) {
        text.clear();
        symbols.print(show.term, &mut text);
        writer.number(OUTPUT).number(text.len() as i64).word(text.as_bytes());
        writer.conjunction(&[show.condition]).end_line()?;
    }
    writer.number(END).end_line()?;
    writer.out.write_all(&writer.chunk).and_then(|()| writer.out.flush()).map_err(write_failed)
}

/// Each word is written with a space behind it; the last space of a line becomes its end.
struct Writer<'a, 'l> {
    out: &'a mut dyn Write,
    limits: &'a mut Limits<'l>,
    chunk: Vec<u8>,
    /// aspif has no atom 0, so an atom without rules stands for [`Atom::FALSE`].
    false_atom: i64,
}

impl Writer<'_, '_> {
    fn rule(&mut self, rule: &Rule) -> Result<()> {
        self.number(RULE).code(&HEAD_KINDS, rule.kind).atoms(rule.head);
        match rule.sum {
            Some(sum) if sum.bound > 0 => {
                self.number(1).number(sum.bound).number(rule.body.len() as i64).weighted(rule.weighted_body())
            }
            Some(_) => self.number(0).conjunction(&[]),
            None => self.number(0).conjunction(rule.body),
        }
        .end_line()
    }

    #[inline]
    fn word(&mut self, word: &[u8]) -> &mut Self {
        self.chunk.extend_from_slice(word);
        self.chunk.push(b' ');
        self
    }

    #[inline]
    fn number(&mut self, number: i64) -> &mut Self {
        if number < 0 {
            self.chunk.push(b'-');
        }
        let (start, mut rest) = (self.chunk.len(), number.unsigned_abs());
        while rest >= 10 {
            self.chunk.push(b'0' + (rest % 10) as u8);
            rest /= 10;
        }
        self.chunk.push(b'0' + rest as u8);
        self.chunk[start..].reverse();
        self.chunk.push(b' ');
        self
    }

    fn code<T: PartialEq>(&mut self, values: &[T], value: T) -> &mut Self {
        self.number(values.iter().take_while(|&other| *other != value).count() as i64)
    }

    #[inline]
    fn lit(&mut self, lit: Lit) -> &mut Self {
        let number = if lit.atom() == Atom::FALSE { self.false_atom } else { lit.atom().index() as i64 };
        self.number(if lit.is_negative() { -number } else { number })
    }

    fn atoms(&mut self, atoms: &[Atom]) -> &mut Self {
        atoms.iter().fold(self.number(atoms.len() as i64), |writer, atom| writer.lit(atom.positive()))
    }

    fn conjunction(&mut self, lits: &[Lit]) -> &mut Self {
        let lits = lits.iter().copied().filter(|&lit| lit != Lit::TRUE);
        lits.clone().fold(self.number(lits.count() as i64), Self::lit)
    }

    fn weighted(&mut self, terms: impl Iterator<Item = (Lit, i64)>) -> &mut Self {
        terms.fold(self, |writer, (lit, weight)| writer.lit(lit).number(weight))
    }

    fn end_line(&mut self) -> Result<()> {
        self.chunk.pop();
        self.chunk.push(b'\n');
        if self.chunk.len() >= CHUNK_SIZE {
            self.out.write_all(&self.chunk).map_err(write_failed)?;
            self.chunk.clear();
            self.limits.check()?;
        }
        Ok(())
    }
}

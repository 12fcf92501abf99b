//! Writes a ground program in the smodels format, without clasp's extensions, so that any solver for lparse reads it.
//!
//! An atom's number is one more than its index. That makes [`Atom::FALSE`] the atom 1, which heads the constraints.

use std::io::Write;

use rustc_hash::FxHashMap;

use super::numbers::NumberWriter;
use super::smodels::{BASIC, CARDINALITY, CHOICE, DISJUNCTIVE, END, MINIMIZE, WEIGHT};
use crate::error::{Diagnostic, Error, ErrorKind, Result, WarningCode};
use crate::ground::{Atom, AtomSet, ExternalValue, GroundProgram, Lit, Rule, acyclicity, negative_weights};
use crate::runtime::Limits;
use crate::symbol::{Symbol, SymbolTable};

/// A table's entry and a list's, with room for each to double.
const BYTES_PER_NAME: usize = 64;

pub(crate) fn write_smodels(
    program: &GroundProgram,
    symbols: &SymbolTable,
    out: &mut dyn Write,
    limits: &mut Limits,
    warn: &mut dyn FnMut(Diagnostic),
) -> Result<()> {
    if program.projection.is_some() || !program.theory.is_empty() {
        let what = if program.theory.is_empty() { "#project" } else { "theory atoms" };
        let refusal = Diagnostic::error("unsupported", format!("the smodels format cannot express {what}"));
        return Err(Error::from_diagnostics(ErrorKind::Unsupported, vec![refusal.with_hint("write aspif instead")]));
    }
    if !program.heuristics.is_empty() {
        let loss = Diagnostic::warning(
            WarningCode::Other,
            "the smodels format has no #heuristic statements, so they are left out",
        );
        warn(loss.with_hint("write aspif to keep them"));
    }
    let program = acyclicity::eliminate(program, limits)?;
    let program = negative_weights::eliminate(&program, limits)?;
    limits.hold_more(BYTES_PER_NAME * program.shows.len())?;
    let mut writer = Writer { out: NumberWriter::new(out, limits), atom_count: program.atom_count() };
    program.rules().try_for_each(|rule| writer.rule(&rule))?;
    for (atom, value) in program.open_externals() {
        match value {
            ExternalValue::Free => writer.rule(&Rule::choice(&[atom], &[]))?,
            ExternalValue::True => writer.rule(&Rule::new(&[atom], &[]))?,
            ExternalValue::False | ExternalValue::Release => {}
        }
    }
    program.assumptions.iter().try_for_each(|&lit| writer.rule(&Rule::new(&[], &[!lit])))?;
    let names = writer.name_atoms(&program)?;
    let mut out = writer.out;
    // The last statement has the highest priority. Weights cannot be negative, which raises the costs by a constant.
    for objective in program.objectives().iter().rev() {
        let terms =
            objective.terms.iter().map(|&(lit, weight)| if weight < 0 { (!lit, -weight) } else { (lit, weight) });
        out.numbers([MINIMIZE, 0]).numbers(sizes(terms.clone())).numbers(atoms(terms.clone()));
        out.numbers(weights(terms)).end_line()?;
    }
    out.number(END).end_line()?;
    for (atom, term) in names {
        out.number(number(atom)).word(&symbols.to_text(term)).end_line()?;
    }
    // The end of the names, the compute statement, and the number of models.
    out.word("0\nB+\n0\nB-\n1\n0\n1").end_line()?;
    out.finish()
}

struct Writer<'a, 'l> {
    out: NumberWriter<'a, 'l>,
    atom_count: usize,
}

impl Writer<'_, '_> {
    fn new_atom(&mut self) -> Atom {
        self.atom_count += 1;
        Atom::from_index(self.atom_count - 1)
    }

    fn rule(&mut self, rule: &Rule) -> Result<()> {
        let has_one_head = !rule.is_choice() && rule.head.len() <= 1;
        let (head, body) = (number(rule.head.first().copied().unwrap_or(Atom::FALSE)), rule.weighted_body());
        let out = &mut self.out;
        match rule.sum {
            _ if rule.is_choice() && rule.head.is_empty() => return Ok(()),
            Some(sum) if sum.bound <= 0 => return self.rule(&Rule { body: &[], sum: None, ..*rule }),
            Some(_) if !has_one_head => {
                let holds = self.new_atom();
                self.rule(&Rule { sum: rule.sum, ..Rule::new(&[holds], rule.body) })?;
                return self.rule(&Rule { body: &[holds.positive()], sum: None, ..*rule });
            }
            Some(sum) if sum.weights.iter().all(|&weight| weight == 1) => {
                out.numbers([CARDINALITY, head]).numbers(sizes(body.clone())).number(sum.bound).numbers(atoms(body))
            }
            Some(sum) => {
                out.numbers([WEIGHT, head, sum.bound]).numbers(sizes(body.clone()));
                out.numbers(atoms(body.clone())).numbers(weights(body))
            }
            None if has_one_head => out.numbers([BASIC, head]).numbers(sizes(body.clone())).numbers(atoms(body)),
            None => {
                out.number(if rule.is_choice() { CHOICE } else { DISJUNCTIVE });
                out.list(rule.head.iter().copied().map(number)).numbers(sizes(body.clone())).numbers(atoms(body))
            }
        }
        .end_line()
    }

    /// One atom for each shown term: its only condition if that is an atom without a name yet, and else a new one.
    fn name_atoms(&mut self, program: &GroundProgram) -> Result<Vec<(Atom, Symbol)>> {
        let shows = program.shows.iter().filter(|show| show.condition != Lit::FALSE);
        // The number of each term's conditions, and its atom.
        let mut terms: FxHashMap<Symbol, (u32, Option<Atom>)> = FxHashMap::default();
        shows.clone().for_each(|show| terms.entry(show.term).or_default().0 += 1);
        let (mut names, mut named) = (Vec::new(), AtomSet::new(program.atom_count()));
        for show in shows {
            let ((conditions, own), atom) = (terms.entry(show.term).or_default(), show.condition.atom());
            if *conditions == 1 && !show.condition.is_negative() && !named.contains(atom) {
                named.set(atom, true);
                names.push((atom, show.term));
                continue;
            }
            let own = *own.get_or_insert_with(|| {
                let atom = self.new_atom();
                names.push((atom, show.term));
                atom
            });
            let condition = Some(show.condition).filter(|&lit| lit != Lit::TRUE);
            self.rule(&Rule::new(&[own], condition.as_slice()))?;
        }
        Ok(names)
    }
}

fn number(atom: Atom) -> i64 {
    atom.index() as i64 + 1
}

/// The number of literals, and of the negative ones.
fn sizes(terms: impl Iterator<Item = (Lit, i64)>) -> [i64; 2] {
    terms.fold([0, 0], |[all, negative], term| [all + 1, negative + i64::from(term.0.is_negative())])
}

fn negative_first(terms: impl Iterator<Item = (Lit, i64)> + Clone) -> impl Iterator<Item = (Lit, i64)> {
    terms.clone().filter(|term| term.0.is_negative()).chain(terms.filter(|term| !term.0.is_negative()))
}

fn atoms(terms: impl Iterator<Item = (Lit, i64)> + Clone) -> impl Iterator<Item = i64> {
    negative_first(terms).map(|term| number(term.0.atom()))
}

fn weights(terms: impl Iterator<Item = (Lit, i64)> + Clone) -> impl Iterator<Item = i64> {
    negative_first(terms).map(|term| term.1)
}

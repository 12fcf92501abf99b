//! Writes what observers hear as an incremental program in aspif.

use std::fmt;
use std::io::{Result, Write};

use crate::statement::{EXTERNAL_VALUES, Event, HEURISTIC_KINDS, Statement, Weighted, number_in};
use crate::symbol::Symbol;

pub struct AspifWriter {
    out: Box<dyn Write + Send>,
    has_header: bool,
}

/// It displays as its length, and then its items.
struct List<'a, T, const N: usize>(&'a [T], fn(&T) -> [i64; N]);

impl<T, const N: usize> fmt::Display for List<'_, T, N> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.0.len())?;
        self.0.iter().flat_map(self.1).try_for_each(|number| write!(out, " {number}"))
    }
}

fn plain(numbers: &[i32]) -> impl fmt::Display {
    List(numbers, |&number| [number.into()])
}

fn weighted(terms: &[Weighted]) -> impl fmt::Display {
    List(terms, |term| term.map(i64::from))
}

impl AspifWriter {
    pub fn new(out: Box<dyn Write + Send>) -> Self {
        Self { out, has_header: false }
    }

    pub fn write(&mut self, event: Event) -> Result<()> {
        let out = &mut self.out;
        if !std::mem::replace(&mut self.has_header, true) {
            writeln!(out, "asp 1 0 0 incremental")?;
        }
        let terms = |terms| List(terms, |id: &myrmex::TheoryTermId| [id.0.into()]);
        match event {
            Event::Start | Event::BeginStep => Ok(()),
            Event::EndStep => writeln!(out, "0").and_then(|()| out.flush()),
            Event::Statement(statement) => self.write_statement(statement),
            Event::ShowAtom { symbol, atom } => self.show(symbol, (atom != 0).then_some(atom).as_slice()),
            Event::ShowTerm { symbol, condition } => self.show(symbol, condition),
            Event::TheoryNumber { id, number } => writeln!(out, "9 0 {} {number}", id.0),
            Event::TheorySymbol { id, text } => writeln!(out, "9 1 {} {} {text}", id.0, text.len()),
            Event::TheoryCompound { id, kind, arguments } => writeln!(out, "9 2 {} {kind} {}", id.0, terms(arguments)),
            Event::TheoryElement { id, terms: tuple, condition } => {
                writeln!(out, "9 4 {} {} {}", id.0, terms(tuple), plain(condition))
            }
            Event::TheoryAtom { atom, name, elements, guard } => {
                let elements = List(elements, |id| [id.0.into()]);
                match guard {
                    None => writeln!(out, "9 5 {atom} {} {elements}", name.0),
                    Some([operator, right]) => {
                        writeln!(out, "9 6 {atom} {} {elements} {} {}", name.0, operator.0, right.0)
                    }
                }
            }
        }
    }

    fn show(&mut self, symbol: Symbol, condition: &[i32]) -> Result<()> {
        let text = symbol.to_string();
        writeln!(self.out, "4 {} {text} {}", text.len(), plain(condition))
    }

    fn write_statement(&mut self, statement: Statement) -> Result<()> {
        let out = &mut self.out;
        match statement {
            Statement::Rule { is_choice, head, body } => {
                writeln!(out, "1 {} {} 0 {}", u8::from(is_choice), plain(head), plain(body))
            }
            Statement::WeightRule { is_choice, head, bound, body } => {
                writeln!(out, "1 {} {} 1 {bound} {}", u8::from(is_choice), plain(head), weighted(body))
            }
            Statement::Minimize { priority, terms } => writeln!(out, "2 {priority} {}", weighted(terms)),
            Statement::Project(atoms) => writeln!(out, "3 {}", plain(atoms)),
            Statement::External { atom, value } => writeln!(out, "5 {atom} {}", number_in(&EXTERNAL_VALUES, value)),
            Statement::Assume(literals) => writeln!(out, "6 {}", plain(literals)),
            Statement::Heuristic { atom, kind, value, priority, condition } => {
                let kind = number_in(&HEURISTIC_KINDS, kind);
                writeln!(out, "7 {kind} {atom} {value} {priority} {}", plain(condition))
            }
            Statement::Edge { from, to, condition } => writeln!(out, "8 {from} {to} {}", plain(condition)),
        }
    }
}

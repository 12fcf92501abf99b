//! Reads the smodels format of lparse, with clasp's extensions: rules, the symbol table, the compute statement.
//!
//! As in clasp, each minimize statement outranks those before it, and the number of models at the end is ignored.

use super::loader::Loader;
use super::scanner::{malformed, out_of_range};
use crate::error::Result;
use crate::ground::{Atom, ExternalValue, HeadKind, Rule};

pub(super) const END: i64 = 0;
pub(super) const BASIC: i64 = 1;
pub(super) const CARDINALITY: i64 = 2;
pub(super) const CHOICE: i64 = 3;
pub(super) const WEIGHT: i64 = 5;
pub(super) const MINIMIZE: i64 = 6;
pub(super) const DISJUNCTIVE: i64 = 8;
const INCREMENT: i64 = 90;
const ASSIGN_EXTERNAL: i64 = 91;
const RELEASE_EXTERNAL: i64 = 92;

pub(super) fn read(loader: &mut Loader) -> Result<()> {
    let mut is_incremental = false;
    loop {
        is_incremental |= read_rules(loader)?;
        read_symbol_table(loader)?;
        read_compute_statement(loader)?;
        loader.begin_statement("the number of models")?;
        if !loader.scanner.next_statement()? {
            return Ok(());
        }
        if !is_incremental {
            return Err(loader.scanner.expected("the end of the input after the number of models"));
        }
        loader.end_step()?;
    }
}

/// Whether the rules announce further steps.
fn read_rules(loader: &mut Loader) -> Result<bool> {
    let (mut is_incremental, mut priority) = (false, 0);
    loop {
        match loader.begin_statement("a rule or the `0` that ends the rules")? {
            END => return Ok(is_incremental),
            rule_type @ (BASIC | CARDINALITY | CHOICE | WEIGHT | DISJUNCTIVE) => read_rule(loader, rule_type)?,
            MINIMIZE => {
                loader.scanner.integer_in(0, 0, "the `0` that follows a minimize statement's type")?;
                let sizes = read_sizes(loader)?;
                read_literals(loader, sizes)?;
                read_weights(loader)?;
                loader.add_minimize(priority)?;
                priority += 1;
            }
            INCREMENT => {
                loader.scanner.integer_in(0, 0, "the `0` that follows type 90")?;
                is_incremental = true;
            }
            ASSIGN_EXTERNAL => {
                let atom = loader.atom()?;
                let code = loader.scanner.integer_in(0, 2, "an external's value (0 to 2)")?;
                let values = [ExternalValue::False, ExternalValue::True, ExternalValue::Free];
                loader.set_external(atom, values[code as usize]);
            }
            RELEASE_EXTERNAL => {
                let atom = loader.atom()?;
                loader.set_external(atom, ExternalValue::Release);
            }
            other => return Err(out_of_range("a rule's type (1, 2, 3, 5, 6, 8, 90, 91 or 92)", other)),
        }
        loader.scanner.end_statement()?;
    }
}

fn read_rule(loader: &mut Loader, rule_type: i64) -> Result<()> {
    if matches!(rule_type, CHOICE | DISJUNCTIVE) {
        loader.read_atoms()?;
    } else {
        let atom = loader.atom()?;
        loader.head.push(atom);
    }
    // A weight rule has its bound before the sizes, and a cardinality rule behind them.
    let mut bound = None;
    if rule_type == WEIGHT {
        bound = Some(loader.scanner.integer("a lower bound")?);
    }
    let sizes = read_sizes(loader)?;
    if rule_type == CARDINALITY {
        bound = Some(loader.scanner.integer("a lower bound")?);
    }
    read_literals(loader, sizes)?;
    match rule_type {
        WEIGHT => read_weights(loader)?,
        CARDINALITY => loader.weights.resize(loader.body.len(), 1),
        _ => {}
    }
    loader.add_rule(if rule_type == CHOICE { HeadKind::Choice } else { HeadKind::Disjunction }, bound)
}

/// The number of literals, and how many of them, the first ones, are negative.
fn read_sizes(loader: &mut Loader) -> Result<(i64, i64)> {
    let size = loader.scanner.natural("the number of literals")?;
    let negative = loader.scanner.natural("the number of negative literals")?;
    if negative > size {
        return Err(malformed(format!("a body of {size} literals cannot have {negative} negative ones")));
    }
    Ok((size, negative))
}

fn read_literals(loader: &mut Loader, (size, negative): (i64, i64)) -> Result<()> {
    for index in 0..size {
        let atom = loader.atom()?;
        loader.body.push(if index < negative { atom.negative() } else { atom.positive() });
    }
    Ok(())
}

fn read_weights(loader: &mut Loader) -> Result<()> {
    for _ in 0..loader.body.len() {
        loader.weights.push(loader.scanner.natural("a weight (a number from 0)")?);
    }
    Ok(())
}

/// The next atom of a list that ends with 0.
fn next_atom(loader: &mut Loader, what: &str) -> Result<Option<Atom>> {
    match loader.begin_statement(what)? {
        END => Ok(None),
        number => loader.atom_of(number as u64).map(Some),
    }
}

fn read_symbol_table(loader: &mut Loader) -> Result<()> {
    while let Some(atom) = next_atom(loader, "an atom or the `0` that ends the symbol table")? {
        if loader.scanner.at_line_end()? {
            return Err(loader.scanner.expected("the atom's name"));
        }
        loader.scanner.text(usize::MAX, &mut loader.text)?;
        let mut name = loader.text.trim_ascii_end();
        while let Some(shorter) = name.strip_suffix("\u{a0}".as_bytes()) {
            name = shorter.trim_ascii_end();
        }
        loader.text.truncate(name.len());
        loader.body.push(atom.positive());
        loader.show_text()?;
    }
    Ok(())
}

fn read_compute_statement(loader: &mut Loader) -> Result<()> {
    for (section, must_hold) in [("B+", true), ("B-", false)] {
        loader.scanner.next_statement()?;
        if !loader.scanner.accept(section)? {
            return Err(loader.scanner.expected(&format!("`{section}`")));
        }
        while let Some(atom) = next_atom(loader, "an atom or the `0` that ends the compute statement")? {
            // Auxiliary, because every constraint of the file rests on one atom that is listed as false here.
            let forbidden = if must_hold { atom.negative() } else { atom.positive() };
            loader.program.add(Rule::new(&[], &[forbidden]).auxiliary())?;
        }
    }
    loader.scanner.next_statement()?;
    if loader.scanner.accept("E")? {
        while let Some(atom) = next_atom(loader, "an atom or the `0` that ends the externals")? {
            loader.set_external(atom, ExternalValue::Free);
        }
    }
    Ok(())
}

//! Reads aspif 1.0 and 2.0, the format of Kaminski, Romero, Schaub and Wanko in which gringo hands a program to clasp.
//!
//! The steps of an incremental program add up to one program, with the assumptions of the last step alone.

use super::aspif_output::{self, Version2};
use super::aspif_theory::{self, TheoryReader};
use super::loader::{ConditionOwner, Loader};
use super::scanner::{malformed, out_of_range};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::{Edge, ExternalValue, HeadKind, Heuristic, HeuristicKind};

pub(super) const END: i64 = 0;
pub(super) const RULE: i64 = 1;
pub(super) const MINIMIZE: i64 = 2;
pub(super) const PROJECT: i64 = 3;
pub(super) const OUTPUT: i64 = 4;
pub(super) const EXTERNAL: i64 = 5;
pub(super) const ASSUME: i64 = 6;
pub(super) const HEURISTIC: i64 = 7;
pub(super) const EDGE: i64 = 8;
pub(super) const THEORY: i64 = 9;
const COMMENT: i64 = 10;

// A value's place in its list is its code.
pub(super) const HEAD_KINDS: [HeadKind; 2] = [HeadKind::Disjunction, HeadKind::Choice];
pub(super) const EXTERNAL_VALUES: [ExternalValue; 4] =
    [ExternalValue::Free, ExternalValue::True, ExternalValue::False, ExternalValue::Release];
pub(super) const HEURISTIC_KINDS: [HeuristicKind; 6] = {
    use HeuristicKind::{Factor, False, Init, Level, Sign, True};
    [Level, Sign, Factor, Init, True, False]
};

pub(super) fn read(loader: &mut Loader) -> Result<()> {
    let (is_incremental, mut version_2) = read_header(loader)?;
    let mut theory = TheoryReader::default();
    read_step(loader, &mut version_2, &mut theory)?;
    while loader.scanner.next_statement()? {
        if !is_incremental {
            return Err(malformed(
                "the program goes on after its final `0`, but its header does not say `incremental`",
            ));
        }
        loader.program.assumptions.clear();
        loader.end_step()?;
        read_step(loader, &mut version_2, &mut theory)?;
    }
    loader.define_conditions()?;
    aspif_theory::finish(&mut loader.program)?;
    version_2.map_or(Ok(()), |outputs| outputs.join_conditions(loader))
}

/// Whether several steps may follow, and the reader of output statements if they have version 2.
fn read_header(loader: &mut Loader) -> Result<(bool, Option<Version2>)> {
    let scanner = &mut loader.scanner;
    scanner.next_statement()?;
    if !scanner.accept("asp")? {
        return Err(scanner.expected("the header `asp 1 0 0`"));
    }
    let (major, minor) = (scanner.natural("the major version")?, scanner.natural("the minor version")?);
    scanner.natural("the revision")?;
    if !matches!((major, minor), (1 | 2, 0)) {
        let message = format!("aspif {major}.{minor} is not supported, only 1.0 and 2.0");
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    let mut is_incremental = scanner.accept("incremental")?;
    let has_symbols = major == 2 && scanner.accept("symbols")?;
    is_incremental |= has_symbols && scanner.accept("incremental")?;
    scanner.end_statement()?;
    Ok((is_incremental, (major == 2).then(|| Version2::new(has_symbols))))
}

fn read_step(loader: &mut Loader, version_2: &mut Option<Version2>, theory: &mut TheoryReader) -> Result<()> {
    loop {
        match loader.begin_statement("a statement or the final `0`")? {
            END => return loader.scanner.end_statement().and_then(|()| theory.end_step(loader)),
            RULE => read_rule(loader)?,
            MINIMIZE => {
                let priority = loader.scanner.integer("a priority")?;
                read_weighted_literals(loader)?;
                loader.add_minimize(priority)?;
            }
            PROJECT => {
                loader.read_atoms()?;
                loader.program.projection.get_or_insert_default().extend(&loader.head);
            }
            OUTPUT => match version_2 {
                Some(outputs) => outputs.read(loader)?,
                None => aspif_output::read_version_1(loader)?,
            },
            EXTERNAL => {
                let atom = loader.atom()?;
                let value = read_code(loader, &EXTERNAL_VALUES, "an external's value (0 to 3)")?;
                loader.set_external(atom, value);
            }
            ASSUME => {
                read_literals(loader)?;
                loader.program.assumptions.extend(&loader.body);
            }
            HEURISTIC => read_heuristic(loader)?,
            EDGE => read_edge(loader)?,
            THEORY => theory.read(loader)?,
            COMMENT => loader.scanner.text(usize::MAX, &mut loader.text)?,
            other => return Err(out_of_range("a statement's type (0 to 10)", other)),
        }
        loader.scanner.end_statement()?;
    }
}

#[inline(always)]
fn read_code<T: Copy>(loader: &mut Loader, values: &[T], what: &str) -> Result<T> {
    Ok(values[loader.scanner.integer_in(0, values.len() as i64 - 1, what)? as usize])
}

fn read_rule(loader: &mut Loader) -> Result<()> {
    let kind = read_code(loader, &HEAD_KINDS, "a head's type (0 or 1)")?;
    loader.read_atoms()?;
    let mut bound = None;
    if read_code(loader, &[false, true], "a body's type (0 or 1)")? {
        bound = Some(loader.scanner.integer("a lower bound")?);
        read_weighted_literals(loader)?;
    } else {
        read_literals(loader)?;
    }
    loader.add_rule(kind, bound)
}

#[inline]
pub(super) fn read_literals(loader: &mut Loader) -> Result<()> {
    for _ in 0..loader.scanner.natural("the number of literals")? {
        let lit = loader.literal()?;
        loader.body.push(lit);
    }
    Ok(())
}

fn read_weighted_literals(loader: &mut Loader) -> Result<()> {
    for _ in 0..loader.scanner.natural("the number of literals")? {
        let lit = loader.literal()?;
        loader.body.push(lit);
        loader.weights.push(loader.scanner.integer("a weight")?);
    }
    Ok(())
}

fn read_heuristic(loader: &mut Loader) -> Result<()> {
    let kind = read_code(loader, &HEURISTIC_KINDS, "a heuristic's type (0 to 5)")?;
    let atom = loader.atom()?;
    let value = loader.scanner.integer("a heuristic's value")?;
    let priority = loader.scanner.natural("a heuristic's priority (a number from 0)")? as u64;
    read_literals(loader)?;
    let condition = loader.condition(ConditionOwner::Heuristic(loader.program.heuristics.len()));
    loader.program.heuristics.push(Heuristic { atom, kind, value, priority, condition });
    Ok(())
}

fn read_edge(loader: &mut Loader) -> Result<()> {
    let (from, to) = (loader.node()?, loader.node()?);
    read_literals(loader)?;
    let condition = loader.condition(ConditionOwner::Edge(loader.program.edges.len()));
    loader.program.edges.push(Edge { from, to, condition });
    Ok(())
}

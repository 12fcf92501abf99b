//! The texts that a ground file shows: as terms where they are terms, and as the names of its atoms.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::ParseTerm;
use crate::error::Result;
use crate::ground::{Atom, AtomSet, GroundProgram, Lit, Rule, Show};
use crate::runtime::Limits;
use crate::symbol::{Name, Symbol, SymbolTable, Value};

/// A file's program, and the names of its atoms.
pub(super) struct NamedProgram {
    pub program: GroundProgram,
    pub names: Vec<(Atom, Symbol)>,
}

/// A symbol that prints as `text`.
pub(super) fn symbol_of(text: &str, symbols: &mut SymbolTable, parse_term: ParseTerm) -> Symbol {
    flat_atom(text, symbols)
        .or_else(|| parse_term(text, symbols).ok().filter(|&term| symbols.to_text(term) == text))
        .unwrap_or_else(|| {
            let text = symbols.name(text);
            symbols.intern(Value::Verbatim(text))
        })
}

/// A short cut for nearly all shown texts: a name, with constants and natural numbers as its arguments.
fn flat_atom(text: &str, symbols: &mut SymbolTable) -> Option<Symbol> {
    let Some((name, rest)) = text.split_once('(') else { return function(text, &[], symbols) };
    let mut arguments: SmallVec<[Symbol; 8]> = SmallVec::new();
    for argument in rest.strip_suffix(')')?.split(',') {
        arguments.push(match argument.as_bytes() {
            [b'0'] | [b'1'..=b'9', ..] => symbols.intern(Value::Integer(argument.parse().ok()?)),
            _ => function(argument, &[], symbols)?,
        });
    }
    function(name, &arguments, symbols)
}

fn function(name: &str, arguments: &[Symbol], symbols: &mut SymbolTable) -> Option<Symbol> {
    let is_name = name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && name != "not";
    is_name.then(|| {
        let name = symbols.name(name);
        symbols.intern(Value::Function { name, arguments, negated: false })
    })
}

/// Names an atom after each term that looks like one, and is shown under a single condition that is not negative.
pub(super) fn name_atoms(
    mut program: GroundProgram,
    symbols: &SymbolTable,
    limits: &mut Limits,
) -> Result<NamedProgram> {
    // The condition of each term; `Lit::FALSE` once it has several, or has been dealt with.
    let mut conditions = FxHashMap::with_capacity_and_hasher(program.shows.len(), Default::default());
    for show in &program.shows {
        limits.tick(1)?;
        if matches!(symbols.value(show.term), Value::Function { name, .. } if name != Name::EMPTY) {
            let known = conditions.entry(show.term).or_insert(show.condition);
            if *known != show.condition {
                *known = Lit::FALSE;
            }
        }
    }
    let mut names = Vec::with_capacity(conditions.len());
    let mut taken = AtomSet::new(program.atom_count());
    for index in 0..program.shows.len() {
        limits.tick(2)?;
        let Show { term, condition } = program.shows[index];
        let is_due = conditions.get_mut(&term).is_some_and(|known| std::mem::replace(known, Lit::FALSE) == condition);
        if !is_due || condition.is_negative() && condition != Lit::TRUE {
            continue;
        }
        let mut atom = condition.atom();
        // A fact, and a second name of one atom, need an atom of their own.
        let is_taken = condition == Lit::TRUE || taken.contains(atom);
        taken.set(atom, true);
        if is_taken {
            atom = program.new_atom()?;
            let body = if condition == Lit::TRUE { &[][..] } else { &[condition] };
            program.add(Rule::new(&[atom], body).auxiliary())?;
        }
        names.push((atom, term));
    }
    Ok(NamedProgram { program, names })
}

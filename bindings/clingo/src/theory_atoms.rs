//! The theory atoms of a control's present step. Their handle is the control.

use std::ffi::c_char;
use std::fmt::Write;

use myrmex::multishot::{Grounder, Position};
use myrmex::{
    Brackets, GroundLiteral, TheoryAtom, TheoryElement, TheoryElementId, TheoryTerm, TheoryTermId, TheoryTermKind,
};
use rustc_hash::FxHashMap;

use crate::control::Control;
use crate::error::{Error, Result, answer, guard};
use crate::pointers::{Buffer, Length, Out};
use crate::strings::Name;
use crate::symbol::{Symbol, narrow};

#[derive(Default)]
pub struct TheoryState {
    /// The atoms before this one belong to earlier steps.
    first_atom: usize,
    /// Those that the client has been pointed to.
    conditions: FxHashMap<TheoryElementId, Box<[i32]>>,
    /// The named atoms by their numbers, once a condition was printed.
    names: Option<FxHashMap<i32, Position>>,
}

impl TheoryState {
    pub fn end_step(&mut self, grounder: &Grounder) {
        *self = Self { first_atom: grounder.theory_atoms().len(), ..Self::default() };
    }

    pub fn forget_names(&mut self) {
        self.names = None;
    }
}

/// A directive and an empty condition have 0.
pub fn number(grounder: &Grounder, literal: Option<GroundLiteral>) -> i32 {
    literal.map_or(0, |literal| grounder.number_of(literal))
}

fn unknown(what: &str, id: u32) -> Error {
    Error::logic(format!("there is no theory {what} with the number {id}"))
}

fn term<T>(control: &Control, id: TheoryTermId, read: impl FnOnce(TheoryTerm) -> Result<T>) -> Result<T> {
    read(control.grounder()?.theory_atoms().term(id).ok_or_else(|| unknown("term", id.0))?)
}

fn element<T>(control: &Control, id: TheoryElementId, read: impl FnOnce(TheoryElement) -> Result<T>) -> Result<T> {
    read(control.grounder()?.theory_atoms().element(id).ok_or_else(|| unknown("element", id.0))?)
}

fn atom<T>(control: &Control, id: u32, read: impl FnOnce(TheoryAtom) -> Result<T>) -> Result<T> {
    let first = control.theory.lock().first_atom;
    read(control.grounder()?.theory_atoms().get(first + id as usize).ok_or_else(|| unknown("atom", id))?)
}

fn literal_text(control: &Control, literal: GroundLiteral) -> Result<String> {
    let (grounder, theory) = (control.grounder()?, &mut control.theory.lock());
    let literal = grounder.number_of(literal);
    let atom = literal.abs();
    let position = theory.names.get_or_insert_with(|| grounder.names().collect()).get(&atom);
    let name = position.and_then(|&it| grounder.atom_at(it)).map(|atom| Symbol::from_nodes(&mut atom.nodes()));
    let sign = if literal < 0 { "not " } else { "" };
    Ok(name.transpose()?.map_or_else(|| format!("{sign}#aux({atom})"), |name| format!("{sign}{name}")))
}

fn element_text(control: &Control, element: TheoryElement) -> Result<String> {
    let terms: Vec<_> = element.terms().map(|term| term.to_string()).collect();
    let condition = element.condition().map(|it| literal_text(control, it)).collect::<Result<Vec<_>>>()?;
    let colon = if terms.is_empty() || !condition.is_empty() { ": " } else { "" };
    Ok(format!("{}{colon}{}", terms.join(","), condition.join(",")))
}

fn atom_text(control: &Control, atom: TheoryAtom) -> Result<String> {
    let elements = atom.elements().map(|element| element_text(control, element)).collect::<Result<Vec<_>>>()?;
    let mut text = format!("&{}{{{}}}", atom.name(), elements.join(";"));
    atom.guard().iter().for_each(|(operator, right)| _ = write!(text, "{operator}{right}"));
    Ok(text)
}

#[unsafe(no_mangle)]
extern "C" fn clingo_control_theory_atoms<'a>(control: &'a Control, atoms: Out<&'a Control>) -> bool {
    answer(atoms, || Ok(control))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_term_type(atoms: &Control, id: TheoryTermId, kind: Out<i32>) -> bool {
    let number = |term: TheoryTerm| match term.kind() {
        TheoryTermKind::Sequence(Brackets::Tuple) => 0,
        TheoryTermKind::Sequence(Brackets::List) => 1,
        TheoryTermKind::Sequence(Brackets::Set) => 2,
        TheoryTermKind::Function(_) => 3,
        TheoryTermKind::Number(_) => 4,
        TheoryTermKind::Symbol(_) => 5,
    };
    answer(kind, || term(atoms, id, |term| Ok(number(term))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_term_number(atoms: &Control, id: TheoryTermId, number: Out<i32>) -> bool {
    answer(number, || {
        term(atoms, id, |term| match term.kind() {
            TheoryTermKind::Number(number) => narrow(number),
            _ => Err(Error::logic(format!("the theory term `{term}` is not a number"))),
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_term_name(atoms: &Control, id: TheoryTermId, name: Out<*const c_char>) -> bool {
    answer(name, || {
        term(atoms, id, |term| match term.kind() {
            TheoryTermKind::Symbol(name) | TheoryTermKind::Function(name) => Ok(Name::new(name).as_ptr()),
            _ => Err(Error::logic(format!("the theory term `{term}` has no name"))),
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_term_arguments(
    atoms: &Control,
    id: TheoryTermId,
    arguments: Out<*const TheoryTermId>,
    size: Out<usize>,
) -> bool {
    guard(|| term(atoms, id, |term| arguments.lend(size, term.argument_ids())))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_term_to_string_size(atoms: &Control, id: TheoryTermId, size: Out<usize>) -> bool {
    answer(size, || term(atoms, id, |term| Ok(term.to_string().len() + 1)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_term_to_string(
    atoms: &Control,
    id: TheoryTermId,
    text: Buffer<u8>,
    size: Length,
) -> bool {
    guard(|| term(atoms, id, |term| text.fill_text(size, term.to_string())))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_element_tuple(
    atoms: &Control,
    id: TheoryElementId,
    terms: Out<*const TheoryTermId>,
    size: Out<usize>,
) -> bool {
    guard(|| element(atoms, id, |element| terms.lend(size, element.term_ids())))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_element_condition(
    atoms: &Control,
    id: TheoryElementId,
    condition: Out<*const i32>,
    size: Out<usize>,
) -> bool {
    guard(|| {
        element(atoms, id, |element| {
            let grounder = atoms.grounder()?;
            let numbers = || element.condition().map(|literal| grounder.number_of(literal)).collect();
            condition.lend(size, atoms.theory.lock().conditions.entry(id).or_insert_with(numbers))
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_element_condition_id(
    atoms: &Control,
    id: TheoryElementId,
    literal: Out<i32>,
) -> bool {
    answer(literal, || element(atoms, id, |element| Ok(number(&*atoms.grounder()?, element.literal()))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_element_to_string_size(
    atoms: &Control,
    id: TheoryElementId,
    size: Out<usize>,
) -> bool {
    answer(size, || element(atoms, id, |element| Ok(element_text(atoms, element)?.len() + 1)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_element_to_string(
    atoms: &Control,
    id: TheoryElementId,
    text: Buffer<u8>,
    size: Length,
) -> bool {
    guard(|| element(atoms, id, |element| text.fill_text(size, element_text(atoms, element)?)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_size(atoms: &Control, size: Out<usize>) -> bool {
    answer(size, || Ok(atoms.grounder()?.theory_atoms().len() - atoms.theory.lock().first_atom))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_atom_term(atoms: &Control, id: u32, name: Out<TheoryTermId>) -> bool {
    answer(name, || atom(atoms, id, |atom| Ok(atom.name().id())))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_atom_elements(
    atoms: &Control,
    id: u32,
    elements: Out<*const TheoryElementId>,
    size: Out<usize>,
) -> bool {
    guard(|| atom(atoms, id, |atom| elements.lend(size, atom.element_ids())))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_atom_has_guard(atoms: &Control, id: u32, has_guard: Out<bool>) -> bool {
    answer(has_guard, || atom(atoms, id, |atom| Ok(atom.guard().is_some())))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_atom_guard(
    atoms: &Control,
    id: u32,
    operator: Out<*const c_char>,
    right: Out<TheoryTermId>,
) -> bool {
    answer(right, || {
        atom(atoms, id, |atom| {
            let (name, term) = atom.guard().ok_or_else(|| Error::logic("the theory atom has no guard"))?;
            operator.set(Name::new(name).as_ptr());
            Ok(term.id())
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_atom_literal(atoms: &Control, id: u32, literal: Out<i32>) -> bool {
    answer(literal, || atom(atoms, id, |atom| Ok(number(&*atoms.grounder()?, atom.literal()))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_atom_to_string_size(atoms: &Control, id: u32, size: Out<usize>) -> bool {
    answer(size, || atom(atoms, id, |atom| Ok(atom_text(atoms, atom)?.len() + 1)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_theory_atoms_atom_to_string(atoms: &Control, id: u32, text: Buffer<u8>, size: Length) -> bool {
    guard(|| atom(atoms, id, |atom| text.fill_text(size, atom_text(atoms, atom)?)))
}

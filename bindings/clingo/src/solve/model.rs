//! The latest model of a control. The control is its handle, and that of its solve control.

use myrmex::multishot::Grounder;
use myrmex::{Model, ModelKind};

use crate::control::Control;
use crate::error::{Error, Result, answer, guard};
use crate::pointers::{Array, Buffer, Length, Out};
use crate::symbol::{Symbol, SymbolCache, narrow};

// The bits that select symbols.
const SHOWN: u32 = 2;
const ATOMS: u32 = 4;
const TERMS: u32 = 8;
const THEORY: u32 = 16;
const COMPLEMENT: u32 = 32;

pub struct Found {
    pub model: Model,
    pub number: u64,
    pub is_optimal: bool,
    /// What the client has extended it with.
    pub extension: Vec<Symbol>,
}

#[derive(Default)]
pub struct Models {
    last: Option<Found>,
    pub symbols: SymbolCache,
    /// A client asks for the size of a selection, and then for its symbols.
    selection: Option<u32>,
    selected: Vec<Symbol>,
}

impl Models {
    pub fn set(&mut self, model: Model, number: u64, is_optimal: bool) {
        (self.last, self.selection) = (Some(Found { model, number, is_optimal, extension: Vec::new() }), None);
    }

    pub fn clear(&mut self) {
        (self.last, self.selection) = (None, None);
    }

    pub fn last_mut(&mut self) -> Option<&mut Found> {
        self.last.as_mut()
    }

    pub fn select(&mut self, grounder: &Grounder, selection: u32) -> Result<&[Symbol]> {
        let (Found { model, extension, .. }, selected) = (self.last.as_ref().ok_or_else(gone)?, &mut self.selected);
        if self.selection.take() != Some(selection) {
            let (has, mut failure) = (|bits| selection & bits != 0, Ok(()));
            selected.clear();
            if has(SHOWN | ATOMS) {
                grounder.for_each_atom(model, !has(ATOMS), !has(COMPLEMENT), |position| {
                    match self.symbols.of_atom(grounder, position) {
                        Ok(symbol) => selected.push(symbol),
                        Err(error) => failure = Err(error),
                    }
                });
            }
            failure?;
            for term in has(SHOWN | TERMS).then(|| grounder.shown_terms(model, !has(COMPLEMENT))).into_iter().flatten()
            {
                selected.push(self.symbols.of_term(grounder, term)?);
            }
            selected.extend(extension.iter().filter(|_| has(THEORY)));
        }
        self.selection = Some(selection);
        Ok(selected)
    }
}

fn gone() -> Error {
    Error::runtime("the model is no longer there: it lasts until the program changes or is solved again")
}

fn found<T>(control: &Control, read: impl FnOnce(&Found) -> Result<T>) -> Result<T> {
    read(control.models.lock().last.as_ref().ok_or_else(gone)?)
}

fn evaluate<T>(control: &Control, read: impl FnOnce(&Grounder, &Model) -> Result<T>) -> Result<T> {
    let grounder = control.grounder()?;
    found(control, |found| read(&grounder, &found.model))
}

fn selected<T>(control: &Control, selection: u32, read: impl FnOnce(&[Symbol]) -> Result<T>) -> Result<T> {
    let grounder = control.grounder()?;
    read(control.models.lock().select(&grounder, selection)?)
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_type(model: &Control, kind: Out<i32>) -> bool {
    let number = |kind| match kind {
        ModelKind::Brave => 1,
        ModelKind::Cautious => 2,
        _ => 0,
    };
    answer(kind, || found(model, |found| Ok(number(found.model.kind()))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_number(model: &Control, number: Out<u64>) -> bool {
    answer(number, || found(model, |found| Ok(found.number)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_symbols_size(model: &Control, selection: u32, size: Out<usize>) -> bool {
    answer(size, || selected(model, selection, |symbols| Ok(symbols.len())))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_symbols(model: &Control, selection: u32, buffer: Buffer<Symbol>, size: Length) -> bool {
    guard(|| selected(model, selection, |symbols| buffer.fill(size, symbols)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_contains(model: &Control, atom: Symbol, contains: Out<bool>) -> bool {
    answer(contains, || {
        evaluate(model, |grounder, model| {
            let holds = grounder.find_atom(&atom.nodes()?, |it| it.is_fact() || grounder.holds(model, it.literal()));
            Ok(holds.unwrap_or(false))
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_is_true(model: &Control, literal: i32, is_true: Out<bool>) -> bool {
    answer(is_true, || evaluate(model, |grounder, model| Ok(grounder.holds(model, literal))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_is_consequence(model: &Control, literal: i32, result: Out<i32>) -> bool {
    answer(result, || {
        evaluate(model, |grounder, model| Ok(grounder.is_consequence(model, literal).map_or(2, i32::from)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_cost_size(model: &Control, size: Out<usize>) -> bool {
    answer(size, || found(model, |found| Ok(found.model.costs().len())))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_cost(model: &Control, buffer: Buffer<i64>, size: Length) -> bool {
    guard(|| found(model, |found| buffer.fill(size, found.model.costs())))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_priority(model: &Control, buffer: Buffer<i32>, size: Length) -> bool {
    guard(|| {
        found(model, |found| buffer.fill(size, &found.model.priorities().map(narrow).collect::<Result<Vec<_>>>()?))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_optimality_proven(model: &Control, is_proven: Out<bool>) -> bool {
    answer(is_proven, || found(model, |found| Ok(found.is_optimal)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_thread_id(model: &Control, thread: Out<u32>) -> bool {
    answer(thread, || found(model, |found| Ok(found.model.thread() as u32)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_extend(model: &Control, symbols: Array<Symbol>, size: Length) -> bool {
    guard(|| {
        let models = &mut *model.models.lock();
        models.selection = None;
        models.last.as_mut().ok_or_else(gone).map(|found| found.extension.extend(symbols.get(size)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_model_context<'a>(model: &'a Control, control: Out<&'a Control>) -> bool {
    answer(control, || Ok(model))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_solve_control_symbolic_atoms<'a>(control: &'a Control, atoms: Out<&'a Control>) -> bool {
    answer(atoms, || Ok(control))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_solve_control_add_clause(control: &Control, clause: Array<i32>, size: Length) -> bool {
    guard(|| {
        let nogood: Vec<i32> = clause.get(size).iter().map(|literal| literal.saturating_neg()).collect();
        let grounder = control.grounder()?;
        let literals = nogood.iter().map(|&literal| grounder.ground_literal(literal)).filter(|it| *it != Err(true));
        // With a literal that never holds, it excludes nothing.
        if let Ok(literals) = literals.collect::<Result<Vec<_>, _>>() {
            control.idle_solver()?.add_ground_nogood(&literals)?;
        }
        control.kept_nogoods.lock().extend((!control.has_enumeration_assumption.get()).then_some(nogood));
        Ok(())
    })
}

//! The backend, through which a client adds ground statements. Its handle is the control.

use myrmex::{TheoryElementId, TheoryTermId};

use crate::control::Control;
use crate::error::{Error, Result, answer, guard};
use crate::pointers::{Array, Length, Out, Text};
use crate::statement::{BRACKETS, HEURISTIC_KINDS, Statement, Weighted, external_value, member};
use crate::symbol::Symbol;
use crate::theory_atoms::number;

/// In the place of a theory atom's program atom, it asks for a new one.
const FRESH: u32 = u32::MAX;

#[unsafe(no_mangle)]
extern "C" fn clingo_control_backend<'a>(control: &'a Control, backend: Out<&'a Control>) -> bool {
    answer(backend, || Ok(control))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_begin(backend: &Control) -> bool {
    guard(|| if backend.grounder()?.has_begun() { backend.begin_step() } else { backend.update() })
}

/// Unless somebody observes it, what is shown of the new atoms can wait for the next pass.
#[unsafe(no_mangle)]
extern "C" fn clingo_backend_end(backend: &Control) -> bool {
    guard(|| {
        backend.theory.lock().forget_names();
        if backend.observers.are_any() { backend.update() } else { Ok(()) }
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_rule(
    backend: &Control,
    is_choice: bool,
    head: Array<i32>,
    head_size: Length,
    body: Array<i32>,
    body_size: Length,
) -> bool {
    guard(|| backend.apply(Statement::Rule { is_choice, head: head.get(head_size), body: body.get(body_size) }))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_weight_rule(
    backend: &Control,
    is_choice: bool,
    head: Array<i32>,
    head_size: Length,
    bound: i32,
    body: Array<Weighted>,
    body_size: Length,
) -> bool {
    let (head, body) = (head.get(head_size), body.get(body_size));
    guard(|| backend.apply(Statement::WeightRule { is_choice, head, bound, body }))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_minimize(backend: &Control, priority: i32, terms: Array<Weighted>, size: Length) -> bool {
    guard(|| backend.apply(Statement::Minimize { priority, terms: terms.get(size) }))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_project(backend: &Control, atoms: Array<i32>, size: Length) -> bool {
    guard(|| backend.apply(Statement::Project(atoms.get(size))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_external(backend: &Control, atom: i32, value: i32) -> bool {
    guard(|| backend.apply(Statement::External { atom, value: external_value(value)? }))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_assume(backend: &Control, literals: Array<i32>, size: Length) -> bool {
    guard(|| backend.apply(Statement::Assume(literals.get(size))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_heuristic(
    backend: &Control,
    atom: i32,
    kind: i32,
    value: i32,
    priority: u32,
    condition: Array<i32>,
    size: Length,
) -> bool {
    guard(|| {
        let (kind, condition) = (member(&HEURISTIC_KINDS, kind, "a kind of heuristic")?, condition.get(size));
        backend.apply(Statement::Heuristic { atom, kind, value, priority, condition })
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_acyc_edge(
    backend: &Control,
    from: i32,
    to: i32,
    condition: Array<i32>,
    size: Length,
) -> bool {
    guard(|| backend.apply(Statement::Edge { from, to, condition: condition.get(size) }))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_add_atom(backend: &Control, symbol: Option<&Symbol>, atom: Out<i32>) -> bool {
    answer(atom, || match symbol.map(|symbol| symbol.nodes()).transpose()? {
        Some(name) => backend.change(|grounder| grounder.add_atom(&name)),
        None => backend.change(|grounder| grounder.add_fresh_atom()),
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_theory_term_number(backend: &Control, number: i32, id: Out<TheoryTermId>) -> bool {
    answer(id, || backend.change(|grounder| grounder.add_theory_number(number)))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_theory_term_string(backend: &Control, text: Text, id: Out<TheoryTermId>) -> bool {
    answer(id, || text.get().and_then(|text| backend.change(|grounder| grounder.add_theory_symbol(text))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_theory_term_sequence(
    backend: &Control,
    kind: i32,
    members: Array<TheoryTermId>,
    size: Length,
    id: Out<TheoryTermId>,
) -> bool {
    answer(id, || {
        let brackets = member(&BRACKETS, kind, "a kind of sequence")?;
        backend.change(|grounder| grounder.add_theory_sequence(brackets, members.get(size)))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_theory_term_function(
    backend: &Control,
    name: Text,
    arguments: Array<TheoryTermId>,
    size: Length,
    id: Out<TheoryTermId>,
) -> bool {
    answer(id, || name.get().and_then(|name| backend.change(|it| it.add_theory_function(name, arguments.get(size)))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_theory_term_symbol(backend: &Control, symbol: Symbol, id: Out<TheoryTermId>) -> bool {
    answer(id, || symbol.nodes().and_then(|nodes| backend.change(|grounder| grounder.add_theory_term(&nodes))))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_theory_element(
    backend: &Control,
    terms: Array<TheoryTermId>,
    terms_size: Length,
    condition: Array<i32>,
    condition_size: Length,
    id: Out<TheoryElementId>,
) -> bool {
    answer(id, || backend.change(|it| it.add_theory_element(terms.get(terms_size), condition.get(condition_size))))
}

/// Returns its program atom, or 0 for a directive.
fn add_theory_atom(
    backend: &Control,
    atom: u32,
    name: TheoryTermId,
    elements: &[TheoryElementId],
    guard: Option<(&str, TheoryTermId)>,
) -> Result<i32> {
    let atom = (atom != FRESH).then_some(atom as i32);
    let (before, id) =
        backend.change(|it| Ok((it.theory_atoms().len(), it.add_theory_atom(atom, name, elements, guard)?)))?;
    backend.lend(|grounder| {
        let atom = grounder.theory_atoms().get(id).ok_or_else(|| Error::logic("the theory atom is gone"))?;
        if id == before {
            backend.observers.tell_of_theory_atom(grounder, atom)?;
        }
        Ok(number(grounder, atom.literal()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_theory_atom(
    backend: &Control,
    atom: u32,
    name: TheoryTermId,
    elements: Array<TheoryElementId>,
    size: Length,
    result: Out<i32>,
) -> bool {
    answer(result, || add_theory_atom(backend, atom, name, elements.get(size), None))
}

#[unsafe(no_mangle)]
extern "C" fn clingo_backend_theory_atom_with_guard(
    backend: &Control,
    atom: u32,
    name: TheoryTermId,
    elements: Array<TheoryElementId>,
    size: Length,
    operator: Text,
    right: TheoryTermId,
    result: Out<i32>,
) -> bool {
    answer(result, || add_theory_atom(backend, atom, name, elements.get(size), Some((operator.get()?, right))))
}

//! Term handles: terms that belong to no model, from text and from literals.

use std::ffi::c_char;

use super::arguments::{self, Kept, Out, OutArray, bytes, utf8};
use super::boundary::{Fallible, boundary};
use super::handles::{self, Held, Object};
use super::nodes::{keep_nodes, myrmex_node, read_nodes};
use super::program::{myrmex_program, reading};
use super::program_statements::myrmex_literal;
use super::solver::myrmex_solver;
use super::status::myrmex_status;
use crate::{Literal, OwnedTerm};

/// Some terms. They never change, and what they hand out is valid until they are freed.
pub struct myrmex_terms(pub(super) Kept<Vec<myrmex_node>>);

impl Object for myrmex_terms {
    const NAME: &'static str = "terms";
}

impl Held for myrmex_terms {
    fn heap_bytes(&self) -> usize {
        self.0.string_bytes() + size_of_val(&self.0.value[..])
    }
}

fn register(terms: &[OwnedTerm]) -> Fallible<*mut myrmex_terms> {
    register_nodes(keep_nodes(terms.iter().flat_map(OwnedTerm::nodes)))
}

pub(super) fn register_nodes(nodes: Kept<Vec<myrmex_node>>) -> Fallible<*mut myrmex_terms> {
    handles::insert(myrmex_terms(nodes))
}

fn terms_of(
    literals: &[Literal],
    term: impl Fn(Literal) -> crate::Result<Option<OwnedTerm>>,
) -> Fallible<*mut myrmex_terms> {
    let terms = literals.iter().map(|&literal| Ok(term(literal)?.unwrap_or_else(OwnedTerm::empty_tuple)));
    register(&terms.collect::<crate::Result<Vec<_>>>()?)
}

/// Parses one ground term, and evaluates its arithmetic. The host must free the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_terms_parse(
    text: *const c_char,
    length: usize,
    terms: *mut *mut myrmex_terms,
) -> myrmex_status {
    boundary(|| Out::new(terms, "terms")?.set(register(&[utf8(bytes(text, length, "text")?, "text")?.parse()?])?))
}

/// Their nodes, one term after another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_terms_nodes(
    terms: *const myrmex_terms,
    nodes: *mut *const myrmex_node,
    count: *mut usize,
) -> myrmex_status {
    boundary(|| handles::get(terms).and_then(|object| OutArray::new(nodes, "nodes", count)?.set(&object.0.value)))
}

/// Frees terms.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_terms_free(terms: *mut myrmex_terms) -> myrmex_status {
    boundary(|| handles::remove(terms).map(drop))
}

/// The atom of each literal, whatever its sign. One without a name gives the empty tuple. The host must free them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_terms_of(
    program: *const myrmex_program,
    literals: *const myrmex_literal,
    count: usize,
    terms: *mut *mut myrmex_terms,
) -> myrmex_status {
    boundary(|| {
        reading(program, |program| {
            let literals = arguments::literals(literals, count, "literals")?;
            Out::new(terms, "terms")?.set(terms_of(literals, |literal| program.term_of(literal))?)
        })
    })
}

/// The same for the solver's program, even if that was freed. The solver is never busy to it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_terms_of(
    solver: *const myrmex_solver,
    literals: *const myrmex_literal,
    count: usize,
    terms: *mut *mut myrmex_terms,
) -> myrmex_status {
    boundary(|| {
        let (object, literals) = (handles::get(solver)?, arguments::literals(literals, count, "literals")?);
        Out::new(terms, "terms")?.set(terms_of(literals, |literal| object.register.term(literal))?)
    })
}

/// myrmex_program_atom_from_nodes() for the solver's program, even if that was freed. The solver is never busy to it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_atom_from_nodes(
    solver: *const myrmex_solver,
    nodes: *const myrmex_node,
    node_count: usize,
    atom: *mut myrmex_literal,
) -> myrmex_status {
    boundary(|| {
        let object = handles::get(solver)?;
        Out::new(atom, "atom")?.set(object.register.atom_from_nodes(&read_nodes(nodes, node_count)?)?.0)
    })
}

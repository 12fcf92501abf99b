//! Grounding handles. What a host asks of one is made on first need, and kept until the grounding is freed.

use std::collections::hash_map::Entry;
use std::ffi::c_char;
use std::mem::MaybeUninit;

use once_cell::sync::OnceCell;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::arguments::{Kept, Out, OutArray, string, truth};
use super::boundary::{Fallible, boundary};
use super::handles::{self, Held, Object};
use super::nodes::{myrmex_node, read_nodes};
use super::program::{myrmex_program, reading};
use super::program_statements::myrmex_literal;
use super::solver::{myrmex_solver, with_solver};
use super::status::myrmex_status;
use crate::{AtomState, Footprint, GroundAtom, Grounding, Literal, Signature};

/// The atoms of one predicate, and the nodes that they point to.
type Listing = Kept<(Vec<myrmex_ground_atom>, Vec<myrmex_node>)>;

/// The atoms of a program at one moment. It never changes, and what it hands out is valid until it is freed.
pub struct myrmex_grounding {
    pub(super) grounding: Grounding,
    signatures: OnceCell<Kept<Vec<myrmex_signature>>>,
    listings: Mutex<FxHashMap<(String, u32, bool), Listing>>,
}

impl Object for myrmex_grounding {
    const NAME: &'static str = "grounding";
}

impl Held for myrmex_grounding {
    fn footprint(&self) -> Fallible<Footprint> {
        let listed: usize =
            self.listings.lock().values().map(|it| it.string_bytes() + size_of_val(&it.value.1[..])).sum();
        let footprint = self.grounding.footprint();
        Ok(Footprint { own: footprint.own + listed, ..footprint })
    }
}

/// What grounding has found out about an atom.
#[repr(C)]
pub enum myrmex_atom_state {
    /// No rule can derive it, so it is false.
    MYRMEX_ATOM_ABSENT = 0,
    MYRMEX_ATOM_FACT = 1,
    MYRMEX_ATOM_EXTERNAL = 2,
    /// It has rules, and is left to the search.
    MYRMEX_ATOM_OPEN = 3,
}

impl From<AtomState> for myrmex_atom_state {
    fn from(state: AtomState) -> Self {
        match state {
            AtomState::Absent => Self::MYRMEX_ATOM_ABSENT,
            AtomState::Fact => Self::MYRMEX_ATOM_FACT,
            AtomState::External => Self::MYRMEX_ATOM_EXTERNAL,
            AtomState::Open => Self::MYRMEX_ATOM_OPEN,
        }
    }
}

/// What names a predicate, as in -p/2.
#[repr(C)]
pub struct myrmex_signature {
    pub name: *const c_char,
    pub arity: u32,
    pub negated: bool,
}

/// An atom of a grounding.
#[repr(C)]
pub struct myrmex_ground_atom {
    pub literal: myrmex_literal,
    pub state: myrmex_atom_state,
    pub text: *const c_char,
    pub nodes: *const myrmex_node,
    pub node_count: usize,
}

/// The nodes point into the grounding's symbols.
fn listing(atoms: Vec<GroundAtom<'_>>) -> Listing {
    let all: Vec<myrmex_node> = atoms.iter().flat_map(|atom| &atom.nodes).map(|&node| node.into()).collect();
    let mut next = all.as_ptr();
    Kept::new(|strings| {
        let describe = |GroundAtom { literal, state, text, nodes }| {
            let start = next;
            next = start.wrapping_add(nodes.len());
            let (literal, state, text) = (literal.0, state.into(), strings.keep(text));
            myrmex_ground_atom { literal, state, text, nodes: start, node_count: nodes.len() }
        };
        (atoms.into_iter().map(describe).collect(), all)
    })
}

pub(super) fn keep(grounding: Grounding) -> myrmex_grounding {
    myrmex_grounding { grounding, signatures: OnceCell::new(), listings: Mutex::default() }
}

pub(super) fn with_grounding(
    handle: *const myrmex_grounding,
    read: impl FnOnce(&myrmex_grounding) -> Fallible,
) -> myrmex_status {
    boundary(|| read(&*handles::get(handle)?))
}

/// The program's grounding, which the host must free. It grounds if nobody has yet, under the program's own limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_inspect(
    program: *const myrmex_program,
    grounding: *mut *mut myrmex_grounding,
) -> myrmex_status {
    boundary(|| {
        reading(program, |program| Out::new(grounding, "grounding")?.set(handles::insert(keep(program.inspect()?))?))
    })
}

/// The same for the program as this solver sees it, under the solver's limits. The search stays where it is. If the
/// call is stopped, `*grounding` is null, and myrmex_solver_stop_reason() says why.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_solver_inspect(
    solver: *mut myrmex_solver,
    grounding: *mut *mut myrmex_grounding,
) -> myrmex_status {
    with_solver(solver, |solver| {
        Out::new(grounding, "grounding")?.set(handles::insert_any(solver.inspect()?.map(keep))?)
    })
}

/// Frees a grounding.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_grounding_free(grounding: *mut myrmex_grounding) -> myrmex_status {
    boundary(|| handles::remove(grounding).map(drop))
}

/// The predicates that have atoms, shown or not, sorted by name, arity and sign.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_grounding_signatures(
    grounding: *const myrmex_grounding,
    signatures: *mut *const myrmex_signature,
    count: *mut usize,
) -> myrmex_status {
    with_grounding(grounding, |object| {
        let make = || {
            Kept::new(|strings| {
                let describe = |Signature { name, arity, negated }| myrmex_signature {
                    name: strings.keep(name),
                    arity: arity as u32,
                    negated,
                };
                object.grounding.signatures().into_iter().map(describe).collect()
            })
        };
        OutArray::new(signatures, "signatures", count)?.set(&object.signatures.get_or_init(make).value)
    })
}

/// The atoms of one predicate that are not absent, in the order of terms. An unknown predicate has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_grounding_atoms(
    grounding: *const myrmex_grounding,
    name: *const c_char,
    arity: u32,
    negated: MaybeUninit<bool>,
    atoms: *mut *const myrmex_ground_atom,
    count: *mut usize,
) -> myrmex_status {
    with_grounding(grounding, |object| {
        let (name, negated, out) = (string(name, "name")?, truth(&negated), OutArray::new(atoms, "atoms", count)?);
        match object.listings.lock().entry((name.into(), arity, negated)) {
            Entry::Occupied(known) => out.set(&known.get().value.0),
            Entry::Vacant(place) => match object.grounding.atoms(Signature { name, arity: arity as usize, negated })? {
                atoms if atoms.is_empty() => out.set(&[]),
                atoms => out.set(&place.insert(listing(atoms)).value.0),
            },
        }
    })
}

/// The state of the literal's atom. The literal may be younger than the grounding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_grounding_state(
    grounding: *const myrmex_grounding,
    literal: myrmex_literal,
    state: *mut myrmex_atom_state,
) -> myrmex_status {
    with_grounding(grounding, |object| Out::new(state, "state")?.set(object.grounding.state(Literal(literal))?.into()))
}

/// The same for a structured term. Unlike a literal, which is kept for good, it leaves nothing behind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_grounding_state_from_nodes(
    grounding: *const myrmex_grounding,
    nodes: *const myrmex_node,
    node_count: usize,
    state: *mut myrmex_atom_state,
) -> myrmex_status {
    with_grounding(grounding, |object| {
        Out::new(state, "state")?.set(object.grounding.state_from_nodes(&read_nodes(nodes, node_count)?)?.into())
    })
}

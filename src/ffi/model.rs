//! Model handles. What a host asks of one is made on first need, and kept until the model is freed.

use std::ffi::{CString, c_char};
use std::mem::MaybeUninit;

use once_cell::sync::OnceCell;
use parking_lot::Mutex;

use super::arguments::{self, Kept, Out, OutArray, c_string, optional_string, truth};
use super::boundary::{Fallible, boundary};
use super::findings::rule_nodes;
use super::handles::{self, Held, Object};
use super::nodes::{myrmex_node, read_nodes};
use super::program_statements::myrmex_literal;
use super::rules::{describe, myrmex_rule};
use super::status::myrmex_status;
use crate::{Footprint, Literal, Model, ModelKind, Node, Signature, Term};

/// A predicate's name, arity and sign, with the nodes of its true atoms.
type Listing = ((Option<Box<str>>, u32, bool), Kept<Vec<myrmex_node>>);

/// A model. It never changes, so any number of threads may read it at once. Whatever it hands out is valid until it is
/// freed.
pub struct myrmex_model {
    pub(super) model: Model,
    text: OnceCell<CString>,
    terms: OnceCell<Kept<Vec<*const c_char>>>,
    nodes: OnceCell<Kept<Vec<myrmex_node>>>,
    pub(super) assignment: OnceCell<Box<Kept<Vec<myrmex_node>>>>,
    priorities: OnceCell<Vec<i64>>,
    atoms: Mutex<Vec<Listing>>,
    dropped: OnceCell<Box<Kept<Vec<myrmex_rule>>>>,
    dropped_nodes: OnceCell<Box<Kept<Vec<myrmex_node>>>>,
}

impl Object for myrmex_model {
    const NAME: &'static str = "model";
}

impl Held for myrmex_model {
    fn footprint(&self) -> Fallible<Footprint> {
        let bytes = |nodes: &Kept<Vec<myrmex_node>>| size_of_val(&nodes.value[..]);
        let nodes = self.nodes.get().map_or(0, bytes) + self.atoms.lock().iter().map(|it| bytes(&it.1)).sum::<usize>();
        let nodes = nodes + self.assignment.get().map_or(0, |pairs| bytes(pairs));
        let texts =
            self.text.get().map_or(0, |text| text.count_bytes()) + self.terms.get().map_or(0, Kept::string_bytes);
        let footprint = self.model.footprint();
        Ok(Footprint { own: footprint.own + size_of::<Self>() + nodes + texts, ..footprint })
    }

    fn finding_nodes(&self) -> Option<&[myrmex_node]> {
        Some(&self.dropped_nodes.get_or_init(|| Box::new(rule_nodes(&Vec::from_iter(self.model.dropped())))).value)
    }
}

/// What a model stands for. Later versions may add to these, for new options.
#[repr(C)]
pub enum myrmex_model_type {
    /// A stable model of the program.
    MYRMEX_MODEL_STABLE = 0,
    /// What some of the stable models so far show. The last one holds the brave consequences.
    MYRMEX_MODEL_BRAVE = 1,
    /// What all of the stable models so far show. The last one holds the cautious consequences.
    MYRMEX_MODEL_CAUTIOUS = 2,
    /// A stable model of the program without the dropped rules.
    MYRMEX_MODEL_REPAIR = 3,
    /// An extra-model of the back-door method, which is not stable.
    MYRMEX_MODEL_EXTRA = 4,
    /// An engine's best attempt so far, which need not be stable.
    MYRMEX_MODEL_CANDIDATE = 5,
}

/// The handle for a model, or null for none.
pub(super) fn register(model: Option<Model>) -> Fallible<*mut myrmex_model> {
    let Some(model) = model else { return Ok(std::ptr::null_mut()) };
    let (text, terms, nodes, assignment, priorities, atoms, dropped, dropped_nodes) = Default::default();
    handles::insert(myrmex_model { model, text, terms, nodes, assignment, priorities, atoms, dropped, dropped_nodes })
}

pub(super) fn with_model(handle: *const myrmex_model, read: impl FnOnce(&myrmex_model) -> Fallible) -> myrmex_status {
    boundary(|| read(&*handles::get(handle)?))
}

/// The text of each shown term, all in one buffer.
fn term_texts(model: &Model) -> Kept<Vec<*const c_char>> {
    let (mut buffer, mut starts) = (String::new(), Vec::new());
    for term in model.terms() {
        let start = buffer.len();
        term.append_to(&mut buffer);
        if buffer[start..].contains('\0') {
            let cleaned = c_string(buffer.split_off(start));
            buffer.push_str(&cleaned.to_string_lossy());
        }
        buffer.push('\0');
        starts.push(start);
    }
    Kept::new(|strings| {
        let buffer = strings.keep_bytes(buffer.into_bytes());
        starts.into_iter().map(|start| buffer.wrapping_add(start)).collect()
    })
}

/// Frees a model.
#[unsafe(no_mangle)]
pub extern "C" fn myrmex_model_free(model: *mut myrmex_model) -> myrmex_status {
    boundary(|| handles::remove(model).map(drop))
}

/// Whether it is a stable model, or what else.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_kind(model: *const myrmex_model, kind: *mut myrmex_model_type) -> myrmex_status {
    use myrmex_model_type::*;
    with_model(model, |object| {
        Out::new(kind, "kind")?.set(match object.model.kind() {
            ModelKind::Stable => MYRMEX_MODEL_STABLE,
            ModelKind::Brave => MYRMEX_MODEL_BRAVE,
            ModelKind::Cautious => MYRMEX_MODEL_CAUTIOUS,
            ModelKind::Repair => MYRMEX_MODEL_REPAIR,
            ModelKind::Extra => MYRMEX_MODEL_EXTRA,
            ModelKind::Candidate => MYRMEX_MODEL_CANDIDATE,
        })
    })
}

/// Whether the literal holds, shown or not. It may be younger than the model. Consequences know only the atoms that are
/// shown or projected on; there a negative literal holds if its atom is not among them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_contains(
    model: *const myrmex_model,
    literal: myrmex_literal,
    holds: *mut bool,
) -> myrmex_status {
    with_model(model, |object| Out::new(holds, "holds")?.set(object.model.contains(Literal(literal))?))
}

/// The same for an atom as a structured term. Unlike a literal, which is kept for good, it leaves nothing behind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_contains_from_nodes(
    model: *const myrmex_model,
    nodes: *const myrmex_node,
    node_count: usize,
    holds: *mut bool,
) -> myrmex_status {
    with_model(model, |object| {
        Out::new(holds, "holds")?.set(object.model.contains_from_nodes(&read_nodes(nodes, node_count)?)?)
    })
}

/// The same for many literals in one call. `holds` has room for `count` answers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_contains_each(
    model: *const myrmex_model,
    literals: *const myrmex_literal,
    count: usize,
    holds: *mut bool,
) -> myrmex_status {
    with_model(model, |object| {
        let literals = arguments::literals(literals, count, "literals")?;
        let answers = literals.iter().map(|&literal| object.model.contains(literal)).collect::<Result<Vec<_>, _>>()?;
        answers
            .into_iter()
            .enumerate()
            .try_for_each(|(index, answer)| Out::new(holds.wrapping_add(index), "holds")?.set(answer))
    })
}

/// The shown terms, each once, with a space between them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_text(model: *const myrmex_model, text: *mut *const c_char) -> myrmex_status {
    with_model(model, |object| {
        Out::new(text, "text")?.set(object.text.get_or_init(|| c_string(object.model.to_string())).as_ptr())
    })
}

/// The text of each shown term, in the same order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_terms(
    model: *const myrmex_model,
    terms: *mut *const *const c_char,
    count: *mut usize,
) -> myrmex_status {
    with_model(model, |object| {
        OutArray::new(terms, "terms", count)?.set(&object.terms.get_or_init(|| term_texts(&object.model)).value)
    })
}

/// All shown terms as structured terms, in the same order. `*count` is the number of nodes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_nodes(
    model: *const myrmex_model,
    nodes: *mut *const myrmex_node,
    count: *mut usize,
) -> myrmex_status {
    with_model(model, |object| {
        let make = || all_nodes(object.model.terms());
        OutArray::new(nodes, "nodes", count)?.set(&object.nodes.get_or_try_init(make)?.value)
    })
}

/// The true atoms of one predicate, shown or not, and the shown terms of that name and arity; the name "" gives shown
/// tuples. Each comes once, in the order of terms. `*count` is the number of nodes. Consequences know only predicates
/// that are shown or projected on, and give MYRMEX_ERROR_ARGUMENT for others.
///
/// A null name gives those of all predicates. `*nodes` is null only if the program does not speak of the predicate at
/// all, which tells a misspelt one from an empty one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_atoms(
    model: *const myrmex_model,
    name: *const c_char,
    arity: u32,
    negated: MaybeUninit<bool>,
    nodes: *mut *const myrmex_node,
    count: *mut usize,
) -> myrmex_status {
    with_model(model, |object| {
        let (nodes, count) = (Out::new(nodes, "nodes")?, Out::new(count, "count")?);
        let (name, negated) = (optional_string(name, "name")?, truth(&negated));
        let wanted = name.map(|name| Signature { name, arity: arity as usize, negated });
        let mut listings = object.atoms.lock();
        let is_wanted = |(key, _): &Listing| (key.0.as_deref(), key.1, key.2) == (name, arity, negated);
        let place = match listings.iter().position(is_wanted) {
            Some(place) => place,
            None if wanted.is_some_and(|wanted| !object.model.mentions(wanted)) => {
                return nodes.set(std::ptr::null()).and(count.set(0));
            }
            None => {
                listings.push(((name.map(Into::into), arity, negated), atom_nodes(&object.model, wanted)?));
                listings.len() - 1
            }
        };
        let listed = &listings[place].1.value;
        nodes
            .set(if listed.is_empty() { NO_NODES.as_ptr().cast() } else { listed.as_ptr() })
            .and(count.set(listed.len()))
    })
}

/// An address for an array that is empty, but not null.
static NO_NODES: [u64; 1] = [0];

fn atom_nodes(model: &Model, wanted: Option<Signature>) -> crate::Result<Kept<Vec<myrmex_node>>> {
    if let Some(wanted) = wanted {
        return all_nodes(model.atoms(wanted)?);
    }
    let each = model.signatures().into_iter().map(|signature| model.atoms(signature));
    all_nodes(each.collect::<crate::Result<Vec<_>>>()?.into_iter().flatten())
}

fn all_nodes<'a>(terms: impl Iterator<Item = Term<'a>>) -> crate::Result<Kept<Vec<myrmex_node>>> {
    kept_nodes(terms.flat_map(Term::nodes))
}

/// They point into the grounding's symbols, which the model keeps alive. They take many times the bytes of its text.
pub(super) fn kept_nodes<'a>(mut all: impl Iterator<Item = Node<'a>>) -> crate::Result<Kept<Vec<myrmex_node>>> {
    let mut nodes = Vec::new();
    all.try_for_each(|node| nodes.try_reserve(1).map(|()| nodes.push(node.into()))).map_err(|_| crate::Stop::Memory)?;
    Ok(Kept::new(|_| nodes))
}

/// The costs, highest priority first. There are none without minimize statements, or if they are ignored. If they ground
/// to nothing, an optimisation has the one cost 0, at priority 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_costs(
    model: *const myrmex_model,
    costs: *mut *const i64,
    count: *mut usize,
) -> myrmex_status {
    with_model(model, |object| OutArray::new(costs, "costs", count)?.set(object.model.costs()))
}

/// The cost at one priority, which is 0 if the program has no costs there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_cost(model: *const myrmex_model, priority: i64, cost: *mut i64) -> myrmex_status {
    with_model(model, |object| Out::new(cost, "cost")?.set(object.model.cost(priority)))
}

/// The priority of each of the costs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_priorities(
    model: *const myrmex_model,
    priorities: *mut *const i64,
    count: *mut usize,
) -> myrmex_status {
    with_model(model, |object| {
        OutArray::new(priorities, "priorities", count)?
            .set(object.priorities.get_or_init(|| object.model.priorities().collect()))
    })
}

/// Whether it was proven, when the model was found, that none is better. With "opt_mode" set to "optN", every optimal
/// model comes exactly once with this mark. Otherwise the proof mostly comes later: ask
/// myrmex_solver_is_optimum_proven().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_is_optimal(model: *const myrmex_model, optimal: *mut bool) -> myrmex_status {
    with_model(model, |object| Out::new(optimal, "optimal")?.set(object.model.is_optimal()))
}

/// The least and the most terms that the final consequences can have, as far as this estimate tells. For other models
/// both are the number of shown terms.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_consequence_bounds(
    model: *const myrmex_model,
    least: *mut usize,
    most: *mut usize,
) -> myrmex_status {
    with_model(model, |object| {
        let (least, most, bounds) =
            (Out::new(least, "least")?, Out::new(most, "most")?, object.model.consequence_bounds());
        least.set(bounds.0).and(most.set(bounds.1))
    })
}

/// The ground rules that must go for this to be a stable model, or with "repair_unit" set to "source" the source
/// rules. Only a repair or a candidate has any.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_dropped(
    model: *const myrmex_model,
    rules: *mut *const myrmex_rule,
    count: *mut usize,
) -> myrmex_status {
    with_model(model, |object| {
        let make = || Kept::new(|strings| object.model.dropped().map(|rule| describe(&rule, strings)).collect());
        OutArray::new(rules, "rules", count)?.set(&object.dropped.get_or_init(|| Box::new(make())).value)
    })
}

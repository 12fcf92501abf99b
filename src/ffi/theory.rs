//! Theory atoms, ground literals and observers.

use std::ffi::c_void;

use super::arguments::{Out, null};
use super::boundary::{Fallible, boundary};
use super::grounding::{myrmex_grounding, with_grounding};
use super::handles;
use super::model::{myrmex_model, with_model};
use super::nodes::{keep_nodes, myrmex_node, read_nodes};
use super::program::{changing, myrmex_program};
use super::program_statements::myrmex_literal;
use super::status::myrmex_status;
use super::terms::myrmex_terms;
use crate::{Error, ErrorKind, GroundLiteral, Literal, Node};

/// An atom of a grounding by its number in aspif, or if negative its default negation. Unlike a myrmex_literal it also
/// reaches the atoms that have no name, and means something only in its grounding and those that extend it.
pub type myrmex_ground_literal = i32;

/// Gets one statement as a term, which is valid during the call. It returns false to stop.
pub type myrmex_statement_callback =
    Option<unsafe extern "C" fn(nodes: *const myrmex_node, node_count: usize, user: *mut c_void) -> bool>;

/// One term for each theory atom, which the host must free. [X] stands for a tuple of any length:
///
/// ```text
/// theory_atom(Literal, Name, [element([Term], [Literal], Literal)], none or guard("operator", Term))
/// ```
///
/// The literals are ground literals, and a directive has 0. An element has its condition, and then one literal that
/// holds exactly when that does, or 0 if it is empty. In a Term, a function's name may also be an operator, "[]" for a
/// list or "{}" for a set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_grounding_theory_atoms(
    grounding: *const myrmex_grounding,
    atoms: *mut *mut myrmex_terms,
) -> myrmex_status {
    with_grounding(grounding, |object| {
        let (out, all, mut nodes) = (Out::new(atoms, "atoms")?, object.grounding.theory_atoms(), Vec::new());
        object.grounding.admit_theory_atoms(all.iter())?;
        all.iter().for_each(|atom| atom.append_nodes(&mut nodes));
        out.set(handles::insert(myrmex_terms(keep_nodes(nodes)))?)
    })
}

/// The number of a literal, with its sign, or 0. Most facts and absent atoms have none; myrmex_grounding_state() tells
/// which.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_grounding_ground_literal(
    grounding: *const myrmex_grounding,
    literal: myrmex_literal,
    result: *mut myrmex_ground_literal,
) -> myrmex_status {
    with_grounding(grounding, |object| {
        Out::new(result, "result")?.set(object.grounding.ground_literal(Literal(literal))?.map_or(0, |it| it.0))
    })
}

/// The host's literal for a number, with its sign. It is 0 if the atom has no name and the host has not made it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_grounding_literal(
    grounding: *const myrmex_grounding,
    literal: myrmex_ground_literal,
    result: *mut myrmex_literal,
) -> myrmex_status {
    with_grounding(grounding, |object| {
        Out::new(result, "result")?.set(object.grounding.literal(GroundLiteral(literal))?.map_or(0, |it| it.0))
    })
}

/// Passes the callback each statement that the grounding has beyond an `earlier` one of its program, or with null all.
/// While the host holds the grounding that it took right after a step, the later ones extend that, and keep its
/// numbers. If the callback stops it, the call gives MYRMEX_ERROR_FUNCTION. The statements, over ground literals:
///
/// ```text
/// rule(Kind, [Atom], [Literal])                          Kind is disjunction or choice
/// weight_rule(Kind, [Atom], Bound, [(Literal, Weight)])
/// minimize(Priority, [(Literal, Weight)], Constant)
/// project([Atom])
/// show(Term, [Literal])
/// external(Atom, Value)                                  Value is free, true, false or release
/// assume([Literal])
/// heuristic(Atom, Modifier, Value, Priority, [Literal])  Modifier is as in #heuristic
/// edge(From, To, [Literal])
/// theory_atom(...)                                       as from myrmex_grounding_theory_atoms()
/// ```
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_grounding_observe(
    grounding: *const myrmex_grounding,
    earlier: *const myrmex_grounding,
    callback: myrmex_statement_callback,
    user: *mut c_void,
) -> myrmex_status {
    boundary(|| {
        let (object, earlier) =
            (handles::get(grounding)?, (!earlier.is_null()).then(|| handles::get(earlier)).transpose()?);
        let (callback, mut nodes) = (callback.ok_or_else(|| null("callback"))?, Vec::new());
        Ok(object.grounding.observe(earlier.as_ref().map(|it| &it.grounding), |statement| {
            nodes.clear();
            nodes.extend(statement.nodes().into_iter().map(myrmex_node::from));
            if callback(nodes.as_ptr(), nodes.len(), user) { Ok(()) } else { Err("it has returned false".into()) }
        })?)
    })
}

/// myrmex_model_contains() for a literal of the grounding of the model's solver, such as that of a theory atom.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_model_satisfies(
    model: *const myrmex_model,
    literal: myrmex_ground_literal,
    holds: *mut bool,
) -> myrmex_status {
    with_model(model, |object| Out::new(holds, "holds")?.set(object.model.satisfies(GroundLiteral(literal))?))
}

/// Adds a theory atom, which needs no definition. The nodes are one term, in which [X] stands for a tuple of any length:
///
/// ```text
/// theory_atom(Atom, Name, [element([Term], [Literal])], none or guard("operator", Term))
/// ```
///
/// Atom and each Literal is the integer of a myrmex_literal. The atom stands for the theory atom, and is free as long
/// as no rule has it in its head. With 0 it is a directive. A Term is as from myrmex_grounding_theory_atoms().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_theory_atom(
    program: *mut myrmex_program,
    nodes: *const myrmex_node,
    node_count: usize,
) -> myrmex_status {
    changing(program, |program| {
        let nodes = read_nodes(nodes, node_count)?;
        let mut rest = Reader(&nodes);
        rest.function("theory_atom", Some(4), "`theory_atom` with four arguments")?;
        let (atom, name) = (Some(rest.literal()?).filter(|atom| atom.0 != 0), rest.terms(1)?);
        let count = rest.function("", None, "a tuple of elements")?;
        let elements = (0..count).map(|_| rest.element()).collect::<Fallible<Vec<_>>>()?;
        let guard = rest.guard()?;
        if !rest.0.is_empty() {
            return rest.expected("their end");
        }
        let elements: Vec<_> = elements.iter().map(|(terms, condition)| (*terms, &condition[..])).collect();
        Ok(program.add_theory_atom(atom, name, &elements, guard)?)
    })
}

/// The nodes of a theory atom that are not yet read.
struct Reader<'n, 'a>(&'n [Node<'a>]);

impl<'n, 'a> Reader<'n, 'a> {
    fn expected<T>(&self, wanted: &str) -> Fallible<T> {
        let found = self.0.first().map_or("they end".into(), |node| format!("they have {node:?}"));
        Err(Error::new(ErrorKind::Argument, format!("the nodes of a theory atom need {wanted} where {found}")).into())
    }

    fn take<T>(&mut self, wanted: &str, read: impl FnOnce(Node<'a>) -> Option<T>) -> Fallible<T> {
        let Some(value) = self.0.first().copied().and_then(read) else { return self.expected(wanted) };
        self.0 = &self.0[1..];
        Ok(value)
    }

    /// Its arity.
    fn function(&mut self, own: &str, count: Option<usize>, wanted: &str) -> Fallible<usize> {
        self.take(wanted, |node| match node {
            Node::Function { name, arity, negated: false } if name == own && count.is_none_or(|it| it == arity) => {
                Some(arity)
            }
            _ => None,
        })
    }

    fn literal(&mut self) -> Fallible<Literal> {
        self.take("a literal", |node| if let Node::Integer(it) = node { it.try_into().ok().map(Literal) } else { None })
    }

    fn terms(&mut self, mut missing: usize) -> Fallible<&'n [Node<'a>]> {
        let start = self.0;
        while missing > 0 {
            missing = (missing - 1).saturating_add(self.take("a term", |node| Some(node.arity()))?);
        }
        Ok(&start[..start.len() - self.0.len()])
    }

    fn element(&mut self) -> Fallible<(&'n [Node<'a>], Vec<Literal>)> {
        self.function("element", Some(2), "`element` with two arguments")?;
        let terms = self.function("", None, "a tuple of terms").and_then(|count| self.terms(count))?;
        let count = self.function("", None, "a tuple of literals")?;
        Ok((terms, (0..count).map(|_| self.literal()).collect::<Fallible<_>>()?))
    }

    fn guard(&mut self) -> Fallible<Option<(&'a str, &'n [Node<'a>])>> {
        if self.function("none", Some(0), "").is_ok() {
            return Ok(None);
        }
        self.function("guard", Some(2), "`none`, or `guard` with two arguments")?;
        let operator =
            self.take("an operator as a string", |node| if let Node::String(it) = node { Some(it) } else { None })?;
        Ok(Some((operator, self.terms(1)?)))
    }
}

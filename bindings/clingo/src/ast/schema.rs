//! The kinds of clingo's syntax trees and their attributes, in the order of their numbers. The host reads these tables too.

use std::ffi::{CStr, c_char, c_int};

/// What an attribute holds: a `clingo_ast_attribute_type_e`.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(i32)]
pub enum Sort {
    Number,
    Symbol,
    Location,
    String,
    Tree,
    OptionalTree,
    Strings,
    Trees,
}

#[repr(C)]
pub struct Argument {
    pub attribute: c_int,
    pub sort: Sort,
}

/// A name as C reads it.
#[derive(Clone, Copy)]
#[repr(transparent)]
struct Name(*const c_char);

// SAFETY: it points to a literal.
unsafe impl Sync for Name {}

#[repr(C)]
pub struct Table<T: 'static> {
    first: &'static T,
    size: usize,
}

#[repr(C)]
pub struct Constructor {
    name: Name,
    arguments: Table<Argument>,
}

pub struct Kind {
    pub name: &'static str,
    pub arguments: &'static [Argument],
    /// For each argument, the constants that stand for the numbers 0, 1, ... in myrmex's trees.
    pub words: &'static [&'static [&'static str]],
}

const fn table<T>(items: &'static [T]) -> Table<T> {
    Table { first: &items[0], size: items.len() }
}

macro_rules! name {
    ($name:ident) => {
        Name(concat!(stringify!($name), "\0").as_ptr().cast())
    };
}

macro_rules! attributes {
    ($($name:ident)*) => {
        #[allow(non_camel_case_types, dead_code)]
        enum Attribute { $($name),* }

        static ATTRIBUTE_NAMES: &[Name] = &[$(name!($name)),*];
    };
}

macro_rules! kinds {
    (@words) => { &[] };
    (@words $words:ident) => { $words };
    ($($kind:ident($($attribute:ident: $sort:ident $($words:ident)?),*))*) => {
        pub static KINDS: &[Kind] = &[$(Kind {
            name: stringify!($kind),
            arguments: &[$(Argument { attribute: Attribute::$attribute as c_int, sort: Sort::$sort }),*],
            words: &[$(kinds!(@words $($words)?)),*],
        }),*];

        static CONSTRUCTORS: &[Constructor] = &[$(Constructor {
            name: name!($kind),
            arguments: table(&[$(Argument { attribute: Attribute::$attribute as c_int, sort: Sort::$sort }),*]),
        }),*];

        pub fn kind_named(name: &str) -> Option<u8> {
            #[allow(non_camel_case_types)]
            enum Number { $($kind),* }
            match name {
                $(stringify!($kind) => Some(Number::$kind as u8),)*
                _ => None,
            }
        }
    };
}

attributes! {
    argument arguments arity atom atoms atom_type bias body code coefficient comparison condition elements external
    external_type function guard guards head is_default left left_guard literal location modifier name node_u node_v
    operator_name operator_type operators parameters positive priority right right_guard sequence_type sign symbol term
    terms value variable weight comment_type
}

pub const TRUTH: &[&str] = &["false", "true"];
const UNARY: &[&str] = &["minus", "negation", "absolute"];
const BINARY: &[&str] = &["xor", "or", "and", "plus", "minus", "multiplication", "division", "modulo", "power"];
const RELATION: &[&str] = &["greater_than", "less_than", "less_equal", "greater_equal", "not_equal", "equal"];
const SIGN: &[&str] = &["no_sign", "negation", "double_negation"];
const FUNCTION: &[&str] = &["count", "sum", "sum_plus", "min", "max"];
const SEQUENCE: &[&str] = &["tuple", "set", "list"];
const OPERATOR: &[&str] = &["unary", "binary_left", "binary_right"];
const OCCURRENCE: &[&str] = &["head", "body", "any", "directive"];
const COMMENT: &[&str] = &["line", "block"];

kinds! {
    id(location: Location, name: String)
    variable(location: Location, name: String)
    symbolic_term(location: Location, symbol: Symbol)
    unary_operation(location: Location, operator_type: Number UNARY, argument: Tree)
    binary_operation(location: Location, operator_type: Number BINARY, left: Tree, right: Tree)
    interval(location: Location, left: Tree, right: Tree)
    function(location: Location, name: String, arguments: Trees, external: Number TRUTH)
    pool(location: Location, arguments: Trees)
    boolean_constant(value: Number TRUTH)
    symbolic_atom(symbol: Tree)
    comparison(term: Tree, guards: Trees)
    guard(comparison: Number RELATION, term: Tree)
    conditional_literal(location: Location, literal: Tree, condition: Trees)
    aggregate(location: Location, left_guard: OptionalTree, elements: Trees, right_guard: OptionalTree)
    body_aggregate_element(terms: Trees, condition: Trees)
    body_aggregate(
        location: Location, left_guard: OptionalTree, function: Number FUNCTION, elements: Trees, right_guard: OptionalTree
    )
    head_aggregate_element(terms: Trees, condition: Tree)
    head_aggregate(
        location: Location, left_guard: OptionalTree, function: Number FUNCTION, elements: Trees, right_guard: OptionalTree
    )
    disjunction(location: Location, elements: Trees)
    theory_sequence(location: Location, sequence_type: Number SEQUENCE, terms: Trees)
    theory_function(location: Location, name: String, arguments: Trees)
    theory_unparsed_term_element(operators: Strings, term: Tree)
    theory_unparsed_term(location: Location, elements: Trees)
    theory_guard(operator_name: String, term: Tree)
    theory_atom_element(terms: Trees, condition: Trees)
    theory_atom(location: Location, term: Tree, elements: Trees, guard: OptionalTree)
    literal(location: Location, sign: Number SIGN, atom: Tree)
    theory_operator_definition(location: Location, name: String, priority: Number, operator_type: Number OPERATOR)
    theory_term_definition(location: Location, name: String, operators: Trees)
    theory_guard_definition(operators: Strings, term: String)
    theory_atom_definition(
        location: Location, atom_type: Number OCCURRENCE, name: String, arity: Number, term: String, guard: OptionalTree
    )
    rule(location: Location, head: Tree, body: Trees)
    definition(location: Location, name: String, value: Tree, is_default: Number TRUTH)
    show_signature(location: Location, name: String, arity: Number, positive: Number TRUTH)
    show_term(location: Location, term: Tree, body: Trees)
    minimize(location: Location, weight: Tree, priority: Tree, terms: Trees, body: Trees)
    script(location: Location, name: String, code: String)
    program(location: Location, name: String, parameters: Trees)
    external(location: Location, atom: Tree, body: Trees, external_type: Tree)
    edge(location: Location, node_u: Tree, node_v: Tree, body: Trees)
    heuristic(location: Location, atom: Tree, body: Trees, bias: Tree, priority: Tree, modifier: Tree)
    project_atom(location: Location, atom: Tree, body: Trees)
    project_signature(location: Location, name: String, arity: Number, positive: Number TRUTH)
    defined(location: Location, name: String, arity: Number, positive: Number TRUTH)
    theory_definition(location: Location, name: String, terms: Trees, atoms: Trees)
    comment(location: Location, value: String, comment_type: Number COMMENT)
}

#[unsafe(export_name = "g_clingo_ast_attribute_names")]
static EXPORTED_ATTRIBUTE_NAMES: Table<Name> = table(ATTRIBUTE_NAMES);

#[unsafe(export_name = "g_clingo_ast_constructors")]
static EXPORTED_CONSTRUCTORS: Table<Constructor> = table(CONSTRUCTORS);

pub fn attribute_name(attribute: c_int) -> &'static str {
    let name = usize::try_from(attribute).ok().and_then(|index| ATTRIBUTE_NAMES.get(index));
    // SAFETY: `name!` ends each literal with a zero.
    name.and_then(|name| unsafe { CStr::from_ptr(name.0) }.to_str().ok()).unwrap_or("?")
}

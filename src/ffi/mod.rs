//! The C API. cbindgen makes `include/myrmex.h` from this folder, so its doc comments speak to C programmers.
//!
//! Every function here is unsafe for the same reason: it trusts that pointers other than handles are null or good for
//! what the header says. `boundary`, `arguments` and `handles` hold the idioms that all the others use.

#![allow(non_camel_case_types, unsafe_op_in_unsafe_fn)]

mod arguments;
mod boundary;
mod handles;

// The header lists types and functions in the order of these modules.
mod status;

mod diagnostics;

mod options;

mod nodes;

mod program;

mod program_files;

mod program_statements;

mod solver;

mod solver_callbacks;

mod rules;

mod model;

mod queries;

mod changes;

mod functions;

mod grounding;

mod sampling;

mod conflict;

mod derivation;

mod verdict;

mod cubes;

mod terms;

mod trees;

mod findings;

mod assignment;
mod best;

mod theory;

mod propagators;

mod control;

mod memory;

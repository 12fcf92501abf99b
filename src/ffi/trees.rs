//! Syntax trees, which cross as terms.

use std::ffi::c_char;

use super::arguments::{Out, bytes, optional_string, string};
use super::boundary::{Fallible, boundary};
use super::nodes::{NodeCollector, myrmex_node, read_nodes};
use super::program::{changing, myrmex_program, reading};
use super::status::myrmex_status;
use super::terms::{myrmex_terms, register_nodes};
use crate::api::print_trees;
use crate::{Dialect, FunctionError, Node, Program, Unpool};

type Visit<'a> = &'a mut dyn FnMut(&[Node<'_>]) -> Result<(), FunctionError>;

/// The whole of a C function that gives trees.
unsafe fn collecting(
    program: *const myrmex_program,
    trees: *mut *mut myrmex_terms,
    work: impl FnOnce(&Program, Visit) -> Fallible,
) -> myrmex_status {
    boundary(|| {
        reading(program, |program| {
            let (out, mut collector) = (Out::new(trees, "trees")?, NodeCollector::default());
            let most = program.most_bytes();
            work(program, &mut |tree| Ok(collector.add_within(tree, most)?))?;
            out.set(register_nodes(collector.finish())?)
        })
    })
}

/// Parses text into syntax trees: a term for each statement and comment, also of the files that it includes. The first
/// is `#program base.` docs/trees.md has their shapes. Their places call the text `name`, or `<text>` if that is null.
/// Nothing is added to the program, but its limits, include path and confinement hold. The host must free the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_parse_text(
    program: *const myrmex_program,
    name: *const c_char,
    text: *const c_char,
    length: usize,
    trees: *mut *mut myrmex_terms,
) -> myrmex_status {
    collecting(program, trees, |program, visit| {
        let (name, text) = (optional_string(name, "name")?.unwrap_or("<text>"), bytes(text, length, "text")?);
        Ok(program.parse_text(name, text, Dialect::Myrmex, visit)?)
    })
}

/// The same for a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_parse_file(
    program: *const myrmex_program,
    path: *const c_char,
    trees: *mut *mut myrmex_terms,
) -> myrmex_status {
    collecting(program, trees, |program, visit| {
        Ok(program.parse_files(&[string(path, "path")?], Dialect::Myrmex, visit)?)
    })
}

/// The trees that one tree of any kind stands for, without its pools. `conditions` expands those in the condition, if
/// the whole tree is a conditional_literal, and `other` all others. The program only lends its limits. The host must
/// free the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_unpool(
    program: *const myrmex_program,
    nodes: *const myrmex_node,
    node_count: usize,
    conditions: bool,
    other: bool,
    trees: *mut *mut myrmex_terms,
) -> myrmex_status {
    collecting(program, trees, |program, visit| {
        Ok(program.unpool(&read_nodes(nodes, node_count)?, Unpool { conditions, other }, visit)?)
    })
}

/// Adds the trees of any number of statements, whose nodes follow each other. Messages then name the places in the
/// trees. A `program` statement holds for all trees up to the next, also for those of later calls. A malformed tree
/// gives MYRMEX_ERROR_ARGUMENT, with the index of the node.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_program_add_trees(
    program: *mut myrmex_program,
    nodes: *const myrmex_node,
    node_count: usize,
) -> myrmex_status {
    changing(program, |program| Ok(program.add_trees(&read_nodes(nodes, node_count)?)?))
}

/// The text of any number of trees of any kind, with line feeds between them. The result is one string node. The host
/// must free it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn myrmex_trees_print(
    nodes: *const myrmex_node,
    node_count: usize,
    text: *mut *mut myrmex_terms,
) -> myrmex_status {
    boundary(|| {
        let (out, mut collector) = (Out::new(text, "text")?, NodeCollector::default());
        collector.add([Node::String(&print_trees(&read_nodes(nodes, node_count)?)?)]);
        out.set(register_nodes(collector.finish())?)
    })
}

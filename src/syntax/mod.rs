//! From bytes to statements, with spans and diagnostics.

mod aggregate;
pub(crate) mod ast;
mod decode;
mod directive;
mod escape;
mod fault;
mod file;
mod instance;
mod lexer;
mod mark;
mod mistakes;
mod parser;
mod render;
mod term;
mod theory;
pub(crate) mod theory_ast;

pub(crate) use escape::{escaped_name, escaped_variable};
pub(crate) use fault::Fault;
pub(crate) use file::{LineCounter, Location, SourceFile, Span};
pub(crate) use instance::Substitution;
pub(crate) use lexer::{comments, predicate_at, token_after};
pub(crate) use mark::{Mark, TheoryMark};
pub(crate) use parser::Parser;

//! clingo 5.8's C API on myrmex: a library that takes the place of libclingo.
//!
//! A file holds one family of functions with the type behind it. As in clingo, handles are trusted, and symbols and
//! strings live as long as the process. No function here calls an exported one, which the loader could bind elsewhere.

mod application;
mod ast;
mod backend;
mod configuration;
mod control;
mod error;
mod location;
mod logger;
mod observer;
mod pointers;
mod propagator;
mod scripts;
mod signature;
mod solve;
mod statement;
mod statistics;
mod strings;
mod symbol;
mod symbolic_atoms;
mod theory_atoms;

use pointers::Out;

/// The release of clingo whose API this is.
const VERSION: [i32; 3] = [5, 8, 3];

#[unsafe(no_mangle)]
extern "C" fn clingo_version(major: Out<i32>, minor: Out<i32>, revision: Out<i32>) {
    [major, minor, revision].into_iter().zip(VERSION).for_each(|(out, number)| out.set(number));
}

//! The safe Rust API: programs, solvers and models.

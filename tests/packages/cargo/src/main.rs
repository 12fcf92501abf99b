//! A Rust host that depends on the crate.

use myrmex::{Program, Solver};

fn main() -> myrmex::Result<()> {
    let mut program = Program::new();
    program.add_text("1 { drink(tea); drink(coffee) } 1. :- drink(tea).")?;
    let mut solver = Solver::new(&program);
    while let Some(model) = solver.next_model()? {
        println!("{model}");
    }
    Ok(())
}

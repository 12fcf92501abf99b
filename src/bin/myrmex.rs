//! The `myrmex` command.

fn main() {
    std::process::exit(myrmex::cli::main());
}

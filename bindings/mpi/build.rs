//! Compiles `src/transport.c` with Open MPI's compiler wrapper, and links as that would.

use std::env;
use std::process::{Command, ExitCode};

fn mpicc(arguments: &[&str]) -> Result<String, String> {
    let wrapper = env::var("MPICC").unwrap_or_else(|_| "mpicc".into());
    let advice = "install Open MPI (on Debian: apt-get install openmpi-bin libopenmpi-dev), or set MPICC";
    let output = Command::new(&wrapper).args(arguments).output();
    let output = output.map_err(|cause| format!("cannot run `{wrapper}`: {cause}; {advice}"))?;
    if !output.status.success() {
        return Err(format!("`{wrapper}` fails; {advice}\n{}", String::from_utf8_lossy(&output.stderr)));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

fn build() -> Result<(), String> {
    let object = env::var("OUT_DIR").map_err(|cause| cause.to_string())? + "/transport.o";
    mpicc(&["-std=c99", "-O2", "-fPIC", "-c", "src/transport.c", "-o", &object])?;
    let linking = mpicc(&["--showme:link"])?;
    for argument in [object.as_str()].into_iter().chain(linking.split_whitespace()) {
        println!("cargo::rustc-link-arg={argument}");
    }
    // These come last on the linker's line, and the object needs the C library too.
    println!("cargo::rustc-link-arg=-lc");
    Ok(())
}

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=src/transport.c");
    println!("cargo::rerun-if-env-changed=MPICC");
    build().inspect_err(|message| eprintln!("error: {message}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

//! Writes the C header to `OUT_DIR`, where a test compares it with `include/myrmex.h`.

use std::env;
use std::path::Path;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/ffi");
    println!("cargo::rerun-if-changed=cbindgen.toml");
    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    config.after_includes = Some(format!("\n#define MYRMEX_VERSION \"{}\"", env::var("CARGO_PKG_VERSION")?));
    let header = cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate()?;
    header.write_to_file(Path::new(&env::var("OUT_DIR")?).join("myrmex.h"));
    Ok(())
}

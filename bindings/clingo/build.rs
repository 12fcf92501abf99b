//! Gives the library the name under which clingo's clients look for it.

fn main() {
    match std::env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("macos") => println!("cargo::rustc-cdylib-link-arg=-Wl,-install_name,@rpath/libclingo.4.dylib"),
        _ => println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,libclingo.so.4"),
    }
}

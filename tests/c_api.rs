//! Builds the hosts in `tests/c/` and the C example against the library, and runs them under AddressSanitizer and
//! UBSan. With `MYRMEX_RUNNER` set to a command such as valgrind's, they run under that instead.

#[path = "common/hosts.rs"]
pub mod hosts;

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use hosts::{HEADER, Host, compiler, output_of, project, shared_library, static_library};

fn run_host(source: &str, library: &Path) -> String {
    let sanitizers = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
    let flags = if env::var_os("MYRMEX_RUNNER").is_some() { &[][..] } else { &sanitizers };
    Host::build(source, |build| build.args(flags).arg(library)).run(&[])
}

/// The library never prints, so a host that passes is silent.
fn passes(name: &str) {
    assert_eq!(run_host(&format!("tests/c/{name}.c"), &shared_library()), "");
}

#[test]
fn building() {
    passes("building");
}

#[test]
fn searching() {
    passes("searching");
}

#[test]
fn diagnosis() {
    passes("diagnosis");
}

#[test]
fn queries() {
    passes("queries");
}

#[test]
fn terms() {
    passes("terms");
}

#[test]
fn best() {
    passes("best");
}

#[test]
fn integers() {
    passes("integers");
}

#[test]
fn long_lived() {
    passes("long_lived");
}

#[test]
fn cubes() {
    passes("cubes");
}

#[test]
fn changes() {
    passes("changes");
}

#[test]
fn functions() {
    passes("functions");
}

#[test]
fn theory() {
    passes("theory");
}

#[test]
fn trees() {
    passes("trees");
}

#[test]
fn propagators() {
    passes("propagators");
}

#[test]
fn misuse() {
    passes("misuse");
}

#[test]
fn callbacks() {
    passes("callbacks");
}

#[test]
fn threads() {
    passes("threads");
}

#[test]
fn the_example_links_statically_and_finds_the_optimum() {
    let plan = run_host("examples/c/timetable.c", &static_library());
    assert!(plan.ends_with("Students with two exams on one day: 2 (proven least)\n"), "{plan}");
    assert_eq!(plan.matches("Algebra").count(), 1);
}

#[test]
fn the_gantt_chart_has_every_step_and_the_optimum() {
    let host = Host::build("examples/c/gantt.c", |build| build.arg(shared_library()));
    let chart = host.run(&[project("examples/workshop.lp").to_str().unwrap()]);
    assert_eq!((chart.matches("hsl(").count(), chart.matches(">Sand &#38; oil<").count()), (11, 1));
    assert!(chart.contains("Done at 11, and no plan is sooner"), "{chart}");
}

#[test]
fn header_is_the_generated_one() {
    let path = project("include/myrmex.h");
    if env::var_os("MYRMEX_RENEW").is_some() {
        fs::write(&path, HEADER).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == HEADER, "include/myrmex.h is stale: run `make header`");
}

#[test]
fn cpp_links_to_the_c_names() {
    let folder = tempfile::tempdir().unwrap();
    let (source, host) = (folder.path().join("host.cpp"), folder.path().join("host"));
    fs::write(&source, "#include <myrmex.h>\nint main() { return myrmex_model_free(nullptr); }\n").unwrap();
    output_of(compiler("CXX", "c++").args(["-std=c++17", "-o"]).arg(&host).arg(source).arg(shared_library()));
    output_of(&mut Command::new(host));
}

/// The names that stand before a bracket, outside comments.
fn functions_in(code: &str) -> BTreeSet<&str> {
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let calls = lines.flat_map(|line| line.rsplit('(').skip(1));
    let names =
        calls.filter_map(|before| before.rsplit(|letter: char| !letter.is_alphanumeric() && letter != '_').next());
    names.filter(|name| name.starts_with("myrmex_")).collect()
}

#[test]
fn the_hosts_reach_every_function() {
    let files = fs::read_dir(project("tests/c")).unwrap();
    let hosts: String = files.map(|file| fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    assert_eq!(functions_in(&hosts), functions_in(HEADER));
}

#[test]
#[cfg(target_os = "linux")]
fn the_shared_library_exports_the_header_and_nothing_else() {
    assert!(hosts::exported_symbols().iter().eq(functions_in(HEADER)), "{:?}", hosts::exported_symbols());
}

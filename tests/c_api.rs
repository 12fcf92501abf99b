//! Builds the hosts in `tests/c/` and the C example against the library, and runs them. With `MYRMEX_RUNNER` set to a
//! command such as `valgrind --error-exitcode=1 --leak-check=full`, they run under it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const HEADER: &str = include_str!(concat!(env!("OUT_DIR"), "/myrmex.h"));
const WARNINGS: [&str; 4] = ["-Wall", "-Wextra", "-Werror", "-pedantic"];

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Cargo builds the libraries into the folder of the test itself.
fn libraries() -> PathBuf {
    env::current_exe().unwrap().parent().unwrap().into()
}

fn shared_library() -> PathBuf {
    libraries().join(format!("{}myrmex{}", env::consts::DLL_PREFIX, env::consts::DLL_SUFFIX))
}

/// The standard output of a command that must succeed, and say nothing on standard error.
fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() && errors.is_empty(), "{command:?}: {}\n{errors}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

fn compiler(variable: &str, default: &str) -> Command {
    let mut command = Command::new(env::var(variable).unwrap_or_else(|_| default.into()));
    command.args(WARNINGS).arg("-I").arg(env!("OUT_DIR"));
    command
}

fn run_host(source: &str, library: &Path) -> String {
    let folder = tempfile::tempdir().unwrap();
    let host = folder.path().join("host");
    let mut build = compiler("CC", "cc");
    build.args(["-std=c99", "-pthread", "-o"]).arg(&host).arg(project(source)).arg(library).args(["-ldl", "-lm"]);
    output_of(&mut build);
    let runner = env::var("MYRMEX_RUNNER").unwrap_or_default();
    let mut words = runner.split_whitespace().map(Path::new).chain([host.as_path()]);
    output_of(Command::new(words.next().unwrap()).args(words).current_dir(&folder))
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
fn changes() {
    passes("changes");
}

#[test]
fn functions() {
    passes("functions");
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
    let plan = run_host("examples/c/timetable.c", &libraries().join("libmyrmex.a"));
    assert!(plan.ends_with("Students with two exams on one day: 2 (proven least)\n"), "{plan}");
    assert_eq!(plan.matches("Algebra").count(), 1);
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
    let listing = output_of(Command::new("nm").args(["--dynamic", "--defined-only"]).arg(shared_library()));
    let exported: BTreeSet<_> = listing.lines().filter_map(|line| line.split(' ').next_back()).collect();
    assert_eq!(exported, functions_in(HEADER));
}

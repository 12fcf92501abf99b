//! Builds C hosts against the library, and runs them.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

pub const HEADER: &str = include_str!(concat!(env!("OUT_DIR"), "/myrmex.h"));
const WARNINGS: [&str; 4] = ["-Wall", "-Wextra", "-Werror", "-pedantic"];

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Cargo builds the libraries into the folder of the test itself.
fn library(name: &str) -> PathBuf {
    env::current_exe().unwrap().with_file_name(name)
}

pub fn shared_library() -> PathBuf {
    library(&format!("{}myrmex{}", env::consts::DLL_PREFIX, env::consts::DLL_SUFFIX))
}

pub fn static_library() -> PathBuf {
    library("libmyrmex.a")
}

pub fn exported_symbols() -> BTreeSet<String> {
    let listing = output_of(Command::new("nm").args(["--dynamic", "--defined-only"]).arg(shared_library()));
    listing.lines().filter_map(|line| line.split(' ').next_back()).map(Into::into).collect()
}

/// The standard output of a command that must succeed, and say nothing on standard error.
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success() && errors.is_empty(), "{command:?}: {}\n{out}{errors}", output.status);
    out
}

pub fn compiler(variable: &str, default: &str) -> Command {
    let mut command = Command::new(env::var(variable).unwrap_or_else(|_| default.into()));
    command.args(WARNINGS).arg("-I").arg(env!("OUT_DIR"));
    command
}

/// A compiled host, in a folder of its own.
pub struct Host(TempDir);

impl Host {
    /// `more` adds flags and libraries.
    pub fn build(source: &str, more: impl FnOnce(&mut Command) -> &mut Command) -> Self {
        let (host, mut build) = (Self(tempfile::tempdir().unwrap()), compiler("CC", "cc"));
        build.args(["-std=c99", "-pthread", "-o"]).arg(host.path()).arg(project(source));
        output_of(more(&mut build).args(["-ldl", "-lm"]));
        host
    }

    pub fn of_text(source: &str) -> Self {
        let file = tempfile::Builder::new().suffix(".c").tempfile().unwrap();
        fs::write(&file, source).unwrap();
        Self::build(file.path().to_str().unwrap(), |build| build)
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    fn path(&self) -> PathBuf {
        self.folder().join("host")
    }

    /// With `MYRMEX_RUNNER` set to a command such as valgrind's, the host runs under it.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let (runner, host) = (env::var("MYRMEX_RUNNER").unwrap_or_default(), self.path());
        let mut words = runner.split_whitespace().map(Path::new).chain([host.as_path()]);
        let mut command = Command::new(words.next().unwrap());
        command.args(words).args(arguments).current_dir(self.folder());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> String {
        output_of(&mut self.command(arguments))
    }
}

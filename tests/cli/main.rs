//! The command line, run as a user runs it. Statuses and shapes are those of clingo 5.8.

mod diagnosis;
mod endings;
mod flags;
mod preferences;
mod reports;
mod spellings;
mod steps;

use std::io::Write;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

const PRICED: &str = "1 { a; b; c }. #minimize { 2,a : a; 1,b : b; 1,c : c }.";

struct Run {
    status: i32,
    out: String,
    errors: String,
}

impl Run {
    fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().expect("no signal ends it"), out, errors }
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|cause| panic!("{cause}:\n{}{}", self.out, self.errors))
    }

    fn witnesses(&self) -> Vec<Value> {
        self.json()["Call"][0]["Witnesses"].as_array().cloned().unwrap_or_default()
    }
}

fn command(flags: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_myrmex"));
    command.args(flags.split_whitespace()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn start(command: &mut Command, input: &str) -> Child {
    let mut child = command.spawn().unwrap();
    // A run that refuses its flags does not read.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    child
}

fn run(flags: &str, input: &str) -> Run {
    Run::of(start(&mut command(flags), input))
}

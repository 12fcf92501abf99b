//! The ground program that a journal stores. Cubes speak of its atoms, which a later grounder may number otherwise. So
//! a job whose inputs are those of the journal takes the stored program, and does not ground.

use std::cell::OnceCell;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};
use myrmex::{Objectives, Program, Solver};
use parking_lot::Mutex;

use crate::digest::{self, digest};
use crate::entry::{entry_in, event_in, is_poll_due};
use crate::progress::Event;

/// Flags that may change between the runs of a job. Any other counts as an input, so a new one errs towards grounding.
const FREE_FLAGS: [&str; 15] = [
    "models",
    "engine",
    "seed",
    "threads",
    "time-limit",
    "memory-limit",
    "quiet",
    "outf",
    "out-atomf",
    "out-hide-aux",
    "out-ifs",
    "verbose",
    "stats",
    "warn",
    "journal",
];
const BYTES_PER_ENTRY: usize = 1 << 20;
/// Counted from 0: the line that names the job, and the one that follows the start of the first run.
const JOB_LINE: u64 = 1;
const FIRST_PIECE_LINE: u64 = 3;

/// The digest of all that a ground program is made from: the flags, and each input with its name.
#[derive(Clone, Default)]
pub struct Inputs(Arc<Mutex<u128>>);

impl Inputs {
    /// Takes the flags now, and the inputs as the program reads them.
    pub fn observe(&self, program: &mut Program, command: &Command, flags: &ArgMatches) {
        let mut given = Vec::new();
        for flag in command.get_arguments() {
            let (id, name) = (flag.get_id().as_str(), flag.get_long().filter(|name| !FREE_FLAGS.contains(name)));
            if let (Some(name), Some(ValueSource::CommandLine)) = (name, flags.value_source(id)) {
                let values = flags.get_raw(id).into_iter().flatten().map(|value| value.as_encoded_bytes());
                given.push([name.as_bytes()].into_iter().chain(values).collect::<Vec<_>>().join(&0));
            }
        }
        given.sort_unstable();
        *self.0.lock() = digest(given.join(&[0, 0][..]));
        let shared = self.0.clone();
        program.on_input(move |bytes| {
            let mut so_far = shared.lock();
            *so_far = digest::extend(*so_far, bytes);
        });
    }

    pub fn digest(&self) -> String {
        format!("{:032x}", *self.0.lock())
    }
}

/// What the ranks search.
pub struct Export {
    pub aspif: String,
    pub objectives: Objectives,
    digest: OnceCell<String>,
}

/// What a journal has of a ground program.
pub enum Stored {
    Program(Export),
    /// It has only the digest, as the journals of the first release do.
    Digest(String),
}

impl Stored {
    /// What the journal has for these inputs. Whatever is wrong with the file, opening it will say.
    pub fn load(journal: &Path, inputs: &str, may_go_on: impl Fn() -> bool) -> Option<Self> {
        let file = journal.is_file().then(|| File::open(journal).ok())??;
        let (mut input, mut aspif, mut line, mut named) = (BufReader::new(file), String::new(), Vec::new(), None);
        for number in 0u64.. {
            line.clear();
            let length = input.read_until(b'\n', &mut line).ok()?;
            if length == 0 || is_poll_due(number, &line) && !may_go_on() {
                break;
            }
            let Some(entry) = entry_in(&line) else { continue };
            match event_in(&entry) {
                Some(Event::Program { offset, text }) if offset <= aspif.len() && aspif.is_char_boundary(offset) => {
                    aspif.replace_range(offset.., &text);
                    named.take_if(|_| number == FIRST_PIECE_LINE);
                }
                Some(Event::Inputs { digest, bytes, priorities, least_price }) if digest == inputs => {
                    let objectives = Objectives { priorities, least_price };
                    return (bytes == aspif.len()).then(|| Self::Program(Export::of(aspif, objectives)));
                }
                _ if number == JOB_LINE => named = entry[1].as_str().map(str::to_owned),
                _ => {}
            }
        }
        named.map(Self::Digest)
    }
}

impl Export {
    pub fn new(solver: &mut Solver) -> myrmex::Result<Self> {
        let mut aspif = Vec::new();
        let objectives = solver.export_with_objectives(&mut aspif)?;
        Ok(Self::of(String::from_utf8(aspif).expect("shown terms are UTF-8"), objectives))
    }

    fn of(aspif: String, objectives: Objectives) -> Self {
        Self { aspif, objectives, digest: OnceCell::new() }
    }

    /// What a journal names it by. There is none once `may_go_on` says no.
    pub fn digest(&self, may_go_on: impl Fn() -> bool) -> Option<&str> {
        if let Some(known) = self.digest.get() {
            return Some(known);
        }
        let digest = digest::digest_while(self.aspif.as_bytes(), may_go_on)?;
        Some(self.digest.get_or_init(|| format!("{digest:032x}")))
    }

    /// A shown string that looks like one errs on the safe side.
    pub fn has_theory_atoms(&self) -> bool {
        self.aspif.contains("\n9 ")
    }

    /// The events that store its text.
    pub fn pieces(&self) -> impl Iterator<Item = Event<'_>> {
        let mut offset = 0;
        std::iter::from_fn(move || {
            let rest = &self.aspif[offset..];
            let text = (1..=rest.len().min(BYTES_PER_ENTRY)).rev().find_map(|end| rest.get(..end))?;
            offset += text.len();
            Some(Event::Program { offset: offset - text.len(), text: text.into() })
        })
    }

    /// The event that follows them, and says that these inputs give this program.
    pub fn origin(&self, inputs: &str) -> Event<'static> {
        let Objectives { priorities, least_price } = self.objectives.clone();
        Event::Inputs { digest: inputs.into(), bytes: self.aspif.len(), priorities, least_price }
    }
}

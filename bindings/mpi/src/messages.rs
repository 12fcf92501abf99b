//! What the coordinator tells a worker, and what it hears back.
//!
//! A worker has one task at a time, a search or a split. Its last reply of a task is `Ended`, `Parts` or `Failed`.

use myrmex::cli::report::Answer;
use myrmex::{Error, ErrorKind, GroundRule, Model, Stop};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub type Options = Vec<(String, String)>;

/// What a search is to do with its models.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    Count,
    List,
    /// They are sent at once, and must be cheaper than the bound.
    Improve,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Request {
    /// The first request: to read the ground program, into a program with these options.
    Read {
        options: Options,
    },
    /// Only between two tasks.
    Configure {
        options: Options,
    },
    Search {
        cube: Vec<i32>,
        mode: Mode,
        most: u64,
    },
    Split {
        cube: Vec<i32>,
        most: usize,
    },
    /// Some rank has a model with these costs.
    Bound {
        costs: Vec<i64>,
    },
    /// Ends the task, unless that has ended meanwhile.
    Recall,
    /// Ends the task and the worker, which answers with `Exited`.
    Quit,
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// `count` is of all models of this search so far, listed or not.
    Models {
        count: u64,
        models: Vec<ModelText>,
    },
    Ended {
        count: u64,
        is_exhausted: bool,
        seconds: f64,
        iterations: f64,
        /// No model within the cube is cheaper.
        lower_bounds: Vec<i64>,
    },
    Parts {
        parts: Vec<Part>,
    },
    Failed {
        error: RankError,
    },
    /// The worker can take no further task.
    Fatal {
        error: RankError,
    },
    /// The rank has had a signal to stop.
    Interrupted,
    /// The rank lives, though its worker has yet to answer `Quit`.
    Heartbeat,
    Exited {
        processor_seconds: f64,
    },
}

/// A model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ModelText {
    /// The shown terms, each with a NUL behind it.
    pub terms: String,
    pub costs: Vec<i64>,
    pub dropped: Vec<Rule>,
    pub assignment: Option<Vec<(String, i64)>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Rule {
    pub text: String,
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub variables: Vec<(String, String)>,
}

/// A cube within another: its further literals, and its share of the other's work.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    pub added: Vec<i32>,
    pub share: f64,
}

/// An error on a rank.
#[derive(Serialize, Deserialize)]
pub enum RankError {
    Memory,
    Internal(String),
    Refusal(String),
}

impl From<Error> for RankError {
    fn from(error: Error) -> Self {
        // Its place would be one in the aspif, which the user never sees.
        let words = error.diagnostics().iter().take(1).flat_map(|first| [Some(&*first.message), first.hint.as_deref()]);
        let message = words.flatten().collect::<Vec<_>>().join("; ");
        match error.kind() {
            ErrorKind::Stopped(Stop::Memory) => Self::Memory,
            ErrorKind::Internal => Self::Internal(message),
            _ => Self::Refusal(message),
        }
    }
}

impl From<&Model> for ModelText {
    fn from(model: &Model) -> Self {
        let mut terms = String::new();
        Answer::append_terms(model, &mut terms, &mut |terms, _| terms.push('\0'));
        let rule = |GroundRule { place, text, variables, .. }| {
            let (file, line, column) = place.map(|at| (at.file.to_string(), at.line, at.column)).unwrap_or_default();
            Rule { text, file, line, column, variables }
        };
        let (dropped, assignment) = (model.dropped().map(rule).collect(), Answer::assignment(model));
        Self { terms, costs: model.costs().into(), dropped, assignment }
    }
}

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(message).expect("a vector takes any message")
}

/// Both ends are the same program, so the bytes have no version.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> T {
    postcard::from_bytes(bytes).expect("all ranks run the same myrmex-mpi")
}

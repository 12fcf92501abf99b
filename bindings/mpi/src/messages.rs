//! What the coordinator tells a worker, and what it hears back.
//!
//! A worker has one duty at a time, a search or a split. Its last news of a duty is `Ended`, `Parts` or `Failed`.

use crate::wire::{Wire, wire};

pub type Options = Vec<(String, String)>;

/// What a search is to do with its models.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Count,
    List,
    /// They are sent at once, and must be cheaper than the bound.
    Improve,
}

#[derive(Clone)]
pub enum Order {
    /// The first order: to read the ground program.
    Read {
        memory_limit: String,
    },
    /// Only between two duties.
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
        most: u64,
    },
    /// Some rank has a model with these costs.
    Bound {
        costs: Vec<i64>,
    },
    /// Ends the duty, unless that has ended meanwhile.
    Recall,
    /// Ends the duty and the worker, which answers with `Farewell`.
    Quit,
}

pub enum News {
    /// `count` is of all models of this search so far, listed or not.
    Models {
        count: u64,
        models: Vec<Found>,
    },
    Ended {
        count: u64,
        is_exhausted: bool,
        seconds: f64,
        iterations: f64,
    },
    Parts {
        parts: Vec<Part>,
    },
    Failed {
        fault: Fault,
    },
    /// The worker can take no further duty.
    Broken {
        fault: Fault,
    },
    /// The rank has had a signal to stop.
    Interrupted,
    /// The rank lives, though its worker has yet to answer `Quit`.
    Leaving,
    Farewell {
        processor_seconds: f64,
    },
}

/// A model.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Found {
    /// The shown terms, each with a NUL behind it.
    pub terms: String,
    pub costs: Vec<i64>,
    pub dropped: Vec<Rule>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    pub text: String,
    pub file: String,
    pub line: u32,
    pub column: u32,
    pub variables: Vec<(String, String)>,
}

/// A cube within another: its further literals, and its share of the other's work.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub added: Vec<i32>,
    pub share: f64,
}

/// An error of the C API.
pub struct Fault {
    pub status: i32,
    pub message: String,
}

wire!(enum Mode { 0: Count {}, 1: List {}, 2: Improve {} });
wire!(enum Order {
    0: Configure { options },
    1: Search { cube, mode, most },
    2: Split { cube, most },
    3: Bound { costs },
    4: Recall {},
    5: Quit {},
    6: Read { memory_limit },
});
wire!(enum News {
    0: Models { count, models },
    1: Ended { count, is_exhausted, seconds, iterations },
    2: Parts { parts },
    3: Failed { fault },
    4: Interrupted {},
    5: Farewell { processor_seconds },
    6: Broken { fault },
    7: Leaving {},
});
wire!(struct Found { terms, costs, dropped });
wire!(struct Rule { text, file, line, column, variables });
wire!(struct Part { added, share });
wire!(struct Fault { status, message });

//! What ends a run without a result, and the exit statuses.

use crate::{Error, ErrorKind};

pub const CUT_SHORT: i32 = 1;
pub const HAS_MODEL: i32 = 10;
pub const EXHAUSTED: i32 = 20;
pub const OUT_OF_MEMORY: i32 = 33;
pub const BAD_INPUT: i32 = 65;
pub const INTERNAL_FAULT: i32 = 70;
pub const CANNOT_WRITE: i32 = 74;

pub enum Failure {
    Library(Error),
    Command { status: i32, message: String },
}

impl Failure {
    pub fn usage(message: String) -> Self {
        Self::Command { status: BAD_INPUT, message }
    }

    pub fn status(&self) -> i32 {
        match self {
            Self::Library(error) if error.kind() == ErrorKind::Internal => INTERNAL_FAULT,
            Self::Library(_) => BAD_INPUT,
            Self::Command { status, .. } => *status,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

//! Conflict-driven search.

use super::{Engine, Request};
use crate::error::{Error, ErrorKind, Result};
use crate::ground::GroundProgram;
use crate::limits::Limits;
use crate::options::Options;

/// What all conflict-driven searches of one program share.
#[derive(Default)]
pub(crate) struct Shared {}

pub(crate) fn start(
    _: &Shared,
    _: &GroundProgram,
    _: &Request,
    _: &Options,
    _: &mut Limits,
) -> Result<Box<dyn Engine>> {
    Err(Error::new(ErrorKind::Unsupported, "this build has no conflict-driven engine"))
}

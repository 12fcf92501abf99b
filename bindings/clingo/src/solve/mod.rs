//! Solve calls: their search, the handle that steers it, and its models.

mod call;
mod handle;
mod model;
mod search;

pub use self::call::Call;
pub use self::model::Models;

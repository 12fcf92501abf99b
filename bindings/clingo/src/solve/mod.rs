//! Solve calls: their search, the handle that steers it, and its models.

mod call;
mod handle;
mod interruption;
mod model;
mod search;

pub use self::call::Call;
pub use self::interruption::Interruption;
pub use self::model::Models;

//! What a stable model must satisfy beside the completion.

mod founded;
pub mod loops;
pub mod minimality;

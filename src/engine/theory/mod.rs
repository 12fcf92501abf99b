//! What a stable model must satisfy beside the completion.

pub mod loops;
pub mod minimality;

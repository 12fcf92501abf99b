//! Translation to normal rules.

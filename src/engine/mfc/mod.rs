//! Metropolized forward chaining, and its SAMC variant.

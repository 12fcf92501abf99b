//! What a search is for: enumeration, optimisation and consequences, built on engines.

//! Ant colony optimisation.

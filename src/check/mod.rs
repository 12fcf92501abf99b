//! Is this set of atoms a stable model? Straight from the definition, and sharing no search code.

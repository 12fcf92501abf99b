//! Ground programs as files: aspif, smodels and text.

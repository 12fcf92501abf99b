//! Search on the strong back-door of the Horn form.

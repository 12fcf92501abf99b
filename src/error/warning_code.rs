//! The one list of the kinds of warnings, from which both the diagnostics and `-W` take their codes.

macro_rules! warning_codes {
    ($($(#[$doc:meta])* $code:ident = $name:literal,)*) => {
        /// The kinds of warnings.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum WarningCode {
            $($(#[$doc])* $code,)*
        }

        impl WarningCode {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$code),*];

            /// The text that [`crate::Diagnostic::code`] has for it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$code => $name,)*
                }
            }
        }
    };
}

warning_codes! {
    /// No rule derives a predicate.
    AtomUndefined = "atom-undefined",
    /// A term has no value.
    OperationUndefined = "operation-undefined",
    /// A step names a part that no text has.
    PartUndefined = "part-undefined",
    /// No rule derives an atom that is assumed.
    AssumptionUndefined = "assumption-undefined",
    /// A file is included again.
    FileIncluded = "file-included",
    /// A text is not UTF-8.
    Encoding = "encoding",
    /// Anything else.
    Other = "other",
    /// A limit has stopped the grounding, and a rule has very many instances.
    LargeRule = "large-rule",
}

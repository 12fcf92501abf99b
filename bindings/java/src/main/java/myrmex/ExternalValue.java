package myrmex;

/** The truth value of an external atom. An atom that stands in a rule's head is not external. */
public enum ExternalValue {
    /** It may be true or false. */
    FREE,
    /** It is true. */
    TRUE,
    /** It is false. */
    FALSE,
    /** It is no longer external, and so false for good. */
    RELEASE
}

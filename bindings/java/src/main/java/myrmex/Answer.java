package myrmex;

/** The answer to a question that a limit may cut short. */
public enum Answer {
    /** The call was stopped, and {@link Solver#stopReason()} says why. */
    UNKNOWN,
    /** It is so. */
    YES,
    /** It is not so. */
    NO
}

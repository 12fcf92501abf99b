package myrmex;

/** Why a search gave no model. After any reason but the first two, a later call goes on from where it stopped. */
public enum StopReason {
    /** The last search did not stop early, or there was none. */
    NONE,
    /** No model is left. */
    EXHAUSTED,
    /** The time limit was reached. */
    TIME,
    /** The memory limit was reached. */
    MEMORY,
    /** A stochastic engine has used up its iterations, or the search its {@link Options#solveLimit(long)}. */
    ITERATIONS,
    /** The solver or its future was cancelled, or the thread interrupted. */
    CANCEL,
    /** A listener asked to stop, or threw. */
    CALLBACK
}

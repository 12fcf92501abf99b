package myrmex;

/**
 * Watches and steers a search.
 *
 * @see Solver#onIteration
 */
@FunctionalInterface
public interface IterationListener {
    /** Hears of an iteration, and returns false to stop the search, which a later call resumes. */
    boolean onIteration(Iteration iteration);
}

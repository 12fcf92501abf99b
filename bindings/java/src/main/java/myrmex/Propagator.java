package myrmex;

/**
 * Takes part in a solver's reasoning. A total assignment is a model only if every propagator accepts it.
 *
 * <p>A propagator speaks of <em>solver literals</em>, which {@link Setup} gives for atoms. They are plain {@code int}s:
 * {@code -literal} is the negation, and {@link #TRUE} always holds. They are dense, so arrays can be indexed by them.
 *
 * <p>A method that is not overridden is never called, and costs nothing. What a method throws ends the search, and is
 * thrown from the solver's call. The next call starts a new search. While a method runs, the solver is
 * {@linkplain MyrmexException.Status#BUSY busy}. It can be cancelled, and closing it makes the search fail.
 *
 * @see Solver#addPropagator
 */
public interface Propagator {
    /** The solver literal that is always true. */
    int TRUE = 1;

    /** Its negation. */
    int FALSE = -1;

    /**
     * A propagator that can run on several threads. Unless all of a solver's are such, the search has one thread, the
     * caller's.
     */
    interface Parallel extends Propagator {
        /**
         * Makes the state of thread 1, 2 and so on, after each {@link #setUp}. This object is that of thread 0. The
         * states run at once, on threads of the library or the caller's, but each on only one at a time.
         *
         * @return an object that overrides no other methods than this one does; its {@code setUp} is not called
         */
        Propagator forThread(int thread);
    }

    /** Runs before each search. No literal, watch or clause of the search before is left, so it starts afresh. */
    void setUp(Setup setup);

    /** Gets the watched literals that have become true, when unit propagation has nothing left to do. */
    default void propagate(Control control, int[] changes) {}

    /**
     * Gets the changes that the search has taken back, in the order in which they came. It runs just before the next
     * other method, so when a model is delivered, the propagator's state is still that of the model.
     */
    default void undo(int[] changes) {}

    /** Looks at a total assignment, and refuses it with a clause or a conflict. */
    default void check(Control control) {}

    /** Tells whether {@link #check} also runs at each fixpoint of propagation. It is asked once. */
    default boolean checksFixpoints() {
        return false;
    }

    /** Chooses the next decision, an open literal. The fallback is the solver's own choice. */
    default int decide(Assignment assignment, int fallback) {
        return fallback;
    }

    /** Gives the reason for {@link Control#implyLazily}: literals that were true before this one was implied. */
    default int[] explain(Assignment assignment, int literal) {
        throw new UnsupportedOperationException("a propagator that implies lazily must override explain");
    }
}

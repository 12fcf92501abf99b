package myrmex;

/** The search methods. The stochastic ones never prove that no model is left. Later versions may add constants. */
public enum Engine {
    /** Chooses from the task and the program. */
    AUTO,
    /** Conflict-driven search with learning. */
    CDCL,
    /** Search on the atoms under {@code not}. */
    BACKDOOR,
    /** Ant colony optimisation, which is stochastic. See {@link AcoOptions}. */
    ACO,
    /** Metropolized forward chaining, which is stochastic. See {@link MfcOptions}. */
    MFC,
    /** The same with stochastic approximation. See {@link MfcOptions} and {@link SamcOptions}. */
    SAMC,
    /** Focused local search, which is stochastic. */
    WALK
}

package myrmex;

/**
 * What a solver knows about the stable models of its program. A repair that drops rules, or an extra-model, is none.
 */
public enum Outcome {
    /** Neither a stable model nor a proof was found so far. */
    UNKNOWN,
    /** There was a stable model. */
    SATISFIABLE,
    /** It is proven that there is no stable model, or none within the bound on the costs. */
    UNSATISFIABLE
}

package myrmex;

/** What a heuristic statement changes, as in {@code #heuristic}. */
public enum HeuristicKind {
    /** Atoms of a higher level are decided first. */
    LEVEL,
    /** A positive value decides the atom true, a negative one false. */
    SIGN,
    /** Multiplies what the atom gains from a conflict. */
    FACTOR,
    /** Adds to the atom's first score. */
    INIT,
    /** A level, with a positive sign. */
    TRUE,
    /** A level, with a negative sign. */
    FALSE
}

package myrmex;

/** The formats in which a ground program can be written. */
public enum Format {
    /** The input language. */
    TEXT,
    /** The intermediate format that other grounders and solvers share. */
    ASPIF,
    /** The format of lparse. It refuses a projection, and leaves heuristic statements out with a warning. */
    SMODELS,
    /** Facts about the rules, for meta-encodings. */
    REIFY,
    /** {@link #REIFY} with the strongly connected components. */
    REIFY_SCCS,
    /** {@link #REIFY} with a step in each fact. */
    REIFY_STEPS,
    /** {@link #REIFY} with both. */
    REIFY_SCCS_STEPS
}

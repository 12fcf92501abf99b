package myrmex;

/** The forms in which a ground program can be handed to other tools. Unlike a {@link Format}, they may lose a part. */
public enum ExportFormat {
    /** The format of lparse. It refuses a projection, and leaves heuristic statements out with a warning. */
    SMODELS,
    /** Facts about the rules, for meta-encodings. */
    REIFY,
    /** {@link #REIFY} with the strongly connected components. */
    REIFY_SCCS,
    /** {@link #REIFY} with a step in each fact. */
    REIFY_STEPS,
    /** {@link #REIFY} with both. */
    REIFY_SCCS_STEPS;

    /** In C, these follow those of {@link Format}. */
    int enumerator() {
        return Format.values().length + ordinal();
    }
}

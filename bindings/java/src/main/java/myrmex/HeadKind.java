package myrmex;

/** How the atoms of a rule's head are read. */
public enum HeadKind {
    /** At least one holds. With one atom this is a normal rule, and with none a constraint. */
    DISJUNCTION,
    /** Any subset may hold. */
    CHOICE
}

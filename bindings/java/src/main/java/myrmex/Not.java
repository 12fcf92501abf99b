package myrmex;

import java.util.Objects;

/**
 * The default negation of an atom, for assumptions, hints and questions.
 *
 * @param atom a term, a record, an enum's constant, a literal or another negation
 */
public record Not(Object atom) {
    /** Makes a negation. */
    public Not {
        Objects.requireNonNull(atom, "atom");
    }

    /** Makes a negation, for a static import. */
    public static Not not(Object atom) {
        return new Not(atom);
    }

    @Override
    public String toString() {
        return "not " + atom;
    }
}

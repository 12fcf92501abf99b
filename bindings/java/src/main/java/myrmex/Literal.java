package myrmex;

/**
 * An atom or its default negation. It names one symbol for good, in its program and in every copy, solver and model
 * that is made from that program afterwards. Any other program refuses it.
 *
 * @param value positive for an atom, and the negative of that for "not" the atom
 * @see Program#atom(Term)
 */
public record Literal(int value) {
    /** Gives "not" this atom, or the atom of a negative literal. */
    public Literal negate() {
        return new Literal(-value);
    }

    /** Tells whether it stands under "not". */
    public boolean isNegative() {
        return value < 0;
    }

    /** Pairs it with a weight. */
    public WeightedLiteral weighted(long weight) {
        return new WeightedLiteral(this, weight);
    }
}

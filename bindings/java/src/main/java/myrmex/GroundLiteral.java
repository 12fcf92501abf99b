package myrmex;

/**
 * A literal by its number in a grounding, as theory atoms and observed statements have it. Unlike a {@link Literal},
 * it also exists for the atoms that the grounder has made up.
 *
 * @param value the signed number that aspif would have
 * @see Grounding#groundLiteral
 * @see Model#satisfies
 */
public record GroundLiteral(int value) {
    /** Gives "not" this atom, or the atom of a negative literal. */
    public GroundLiteral negate() {
        return new GroundLiteral(-value);
    }
}

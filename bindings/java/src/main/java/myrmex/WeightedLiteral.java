package myrmex;

import java.util.Objects;

/**
 * An element of a sum.
 *
 * @param literal when it counts
 * @param weight what it adds
 */
public record WeightedLiteral(Literal literal, long weight) {
    /** Makes the pair. */
    public WeightedLiteral {
        Objects.requireNonNull(literal, "literal");
    }
}

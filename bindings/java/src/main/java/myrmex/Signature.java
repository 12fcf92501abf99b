package myrmex;

import java.util.Objects;

/**
 * What names a predicate, as in {@code -p/2}.
 *
 * @param name its name
 * @param arity how many arguments it has
 * @param negated whether it stands under classical negation
 */
public record Signature(String name, int arity, boolean negated) {
    /** Makes a signature, whose arity cannot be negative. */
    public Signature {
        Objects.requireNonNull(name, "name");
        if (arity < 0) {
            throw new IllegalArgumentException("the arity is " + arity);
        }
    }

    @Override
    public String toString() {
        return (negated ? "-" : "") + name + "/" + arity;
    }
}

package myrmex;

import java.util.Arrays;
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

    boolean fits(Term term) {
        return term instanceof Term.Function function
                && function.arguments().size() == arity
                && function.negated() == negated
                && function.name().equals(name);
    }

    /** The function whose arguments start at an index. */
    Term apply(Term[] arguments, int first) {
        return new Term.Function(name, Arrays.asList(arguments).subList(first, first + arity), negated);
    }

    boolean isNamedAs(Signature other) {
        return name.equals(other.name) && negated == other.negated;
    }

    // The generated method would leave this class in a cache of the JDK, and keep its loader after a redeploy.
    @Override
    public boolean equals(Object other) {
        return other instanceof Signature it && arity == it.arity && isNamedAs(it);
    }

    @Override
    public int hashCode() {
        return 31 * name.hashCode() + 2 * arity + (negated ? 1 : 0);
    }

    @Override
    public String toString() {
        return (negated ? "-" : "") + name + "/" + arity;
    }
}

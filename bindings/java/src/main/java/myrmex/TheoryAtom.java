package myrmex;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * A ground theory atom, such as {@code &sum { x; y : a } <= 3}. In its terms a function's name may also be an operator,
 * {@code []} for a list or <code>{}</code> for a set. As in clingo, {@code -3} is the operator {@code -} on 3.
 *
 * @param literal when it holds; a directive has none
 * @param name what follows the {@code &}
 * @param elements what stands between the braces
 * @param guard what follows them
 * @see Grounding#theoryAtoms()
 */
public record TheoryAtom(Optional<GroundLiteral> literal, Term name, List<Element> elements, Optional<Guard> guard) {
    /**
     * An element of a theory atom.
     *
     * @param terms its tuple
     * @param condition the literals behind the colon that grounding has left open
     * @param literal one that holds when all of those do, unless there are none
     */
    public record Element(List<Term> terms, List<GroundLiteral> condition, Optional<GroundLiteral> literal) {}

    /**
     * The guard of a theory atom.
     *
     * @param operator such as {@code <=}
     * @param term its right side
     */
    public record Guard(String operator, Term term) {}

    /** Builds what {@link Program#addTheoryAtom} and {@link Program#addTheoryDirective} take. */
    public static final class Builder {
        private final Term name;
        private final List<Term> elements = new ArrayList<>();
        private Term guard = Term.function("none");

        /** Begins with the name, and no elements. */
        public Builder(Term name) {
            this.name = Objects.requireNonNull(name, "name");
        }

        /** Adds an element that always counts. */
        public Builder element(Term... terms) {
            return element(List.of(terms), List.of());
        }

        /** Adds an element that counts when all literals of the condition hold. */
        public Builder element(List<? extends Term> terms, Collection<Literal> condition) {
            List<Term.Int> literals =
                    condition.stream().map(it -> Term.integer(it.value())).toList();
            elements.add(Term.function("element", tuple(terms), tuple(literals)));
            return this;
        }

        /** Sets the guard. */
        public Builder guard(String operator, Term term) {
            guard = Term.function("guard", Term.string(operator), term);
            return this;
        }

        /** @param atom the value of a literal, or 0 for a directive */
        Term toTerm(int atom) {
            return Term.function("theory_atom", Term.integer(atom), name, tuple(elements), guard);
        }

        private static Term tuple(List<? extends Term> items) {
            return Term.tuple(items.toArray(Term[]::new));
        }
    }

    /**
     * Reads a {@code theory_atom} that an {@linkplain Grounding#observe observer} got.
     *
     * @throws IllegalArgumentException if it is another statement
     */
    public static TheoryAtom of(Term statement) {
        if (!statement.matches("theory_atom", 4)) {
            throw new IllegalArgumentException(statement + " is not a theory atom");
        }
        List<Term> parts = items(statement);
        List<Term> guard = items(parts.get(3));
        return new TheoryAtom(
                literal(parts.get(0)),
                parts.get(1),
                items(parts.get(2)).stream().map(TheoryAtom::element).toList(),
                guard.isEmpty()
                        ? Optional.empty()
                        : Optional.of(new Guard(guard.get(0).as(String.class), guard.get(1))));
    }

    private static Element element(Term element) {
        List<Term> parts = items(element);
        List<GroundLiteral> condition = items(parts.get(1)).stream()
                .map(it -> literal(it).orElseThrow())
                .toList();
        return new Element(items(parts.get(0)), condition, literal(parts.get(2)));
    }

    private static Optional<GroundLiteral> literal(Term number) {
        int value = Math.toIntExact(((Term.Int) number).value());
        return value == 0 ? Optional.empty() : Optional.of(new GroundLiteral(value));
    }

    private static List<Term> items(Term function) {
        return ((Term.Function) function).arguments();
    }
}

package myrmex;

import static java.util.stream.Collectors.joining;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Maps the constants of an enum to constants. */
final class Enumeration implements Mapping {
    private final Map<Signature, Object> values;
    private final Map<Object, Term> terms = new HashMap<>();

    Enumeration(Map<Signature, Object> values) {
        this.values = values;
        values.forEach((name, value) -> terms.put(value, new Term.Function(name.name(), List.of(), name.negated())));
    }

    static Enumeration of(Class<?> type) {
        Map<Signature, Object> values = new HashMap<>();
        for (Object constant : type.getEnumConstants()) {
            String javaName = ((Enum<?>) constant).name();
            Signature name;
            try {
                name = Names.signature(type.getDeclaredField(javaName), javaName, 0);
            } catch (NoSuchFieldException renamed) {
                throw new Mismatch("the constant " + javaName + " has no field", renamed);
            }
            if (values.put(name, constant) != null) {
                throw new Mismatch("two constants of " + type.getSimpleName() + " are called " + name.name());
            }
        }
        return new Enumeration(values);
    }

    @Override
    public Term write(Object value) {
        return terms.get(value);
    }

    @Override
    public Object read(Term term) {
        Object value = term instanceof Term.Function function ? values.get(function.signature()) : null;
        if (value == null) {
            String all = terms.values().stream().sorted().map(Term::toString).collect(joining(", "));
            throw Mismatch.expected("one of " + all, term);
        }
        return value;
    }

    @Override
    public List<Signature> signatures() {
        return List.copyOf(values.keySet());
    }

    /** As an atom, a constant is the argument of its enum's predicate, as in {@code shift(early)}. */
    record Atoms(Signature predicate, Mapping constants) implements Mapping {
        @Override
        public Term write(Object value) {
            return new Term.Function(predicate.name(), List.of(constants.write(value)), predicate.negated());
        }

        @Override
        public Object read(Term term) {
            if (!predicate.fits(term)) {
                throw Mismatch.expected(predicate.toString(), term);
            }
            return constants.read(((Term.Function) term).argument(0));
        }

        @Override
        public List<Signature> signatures() {
            return List.of(predicate);
        }
    }
}

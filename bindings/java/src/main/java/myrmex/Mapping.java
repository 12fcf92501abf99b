package myrmex;

import java.util.List;

/** How the values of one Java type become terms, and come back. {@link Mappings} finds it for a type. */
interface Mapping {
    Term write(Object value);

    Object read(Term term);

    /** Reads the atom of one of its {@link #signatures} whose arguments start at an index. */
    default Object read(Signature predicate, Term[] arguments, int first) {
        return read(predicate.apply(arguments, first));
    }

    /** The names and arities that its terms can have, if it is a record, an enum or a sealed interface. */
    default List<Signature> signatures() {
        return List.of();
    }

    /** Collects the path to its field on the way out. */
    final class Mismatch extends RuntimeException {
        private static final long serialVersionUID = 1;

        private String path = "";

        Mismatch(String problem) {
            this(problem, null);
        }

        Mismatch(String problem, Throwable cause) {
            super(problem, cause, false, false);
        }

        static Mismatch expected(String wanted, Term found) {
            return new Mismatch("expected " + wanted + ", but found " + found);
        }

        Mismatch within(String step) {
            path = step + path;
            return this;
        }

        MappingException report(String what, Class<?> type) {
            return new MappingException(what + type.getSimpleName() + path + ": " + getMessage(), getCause());
        }
    }
}

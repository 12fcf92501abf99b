package myrmex;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongFunction;
import myrmex.Mapping.Mismatch;

/** The mappings of numbers, text, truth values, lists and terms. */
final class PlainMappings {
    static final Mapping CONSTANT = new Constants();

    private static final Mapping LONG = new Integers(Long.MIN_VALUE, Long.MAX_VALUE, value -> value);
    private static final Mapping INT = new Integers(Integer.MIN_VALUE, Integer.MAX_VALUE, value -> (int) value);
    private static final Mapping SHORT = new Integers(Short.MIN_VALUE, Short.MAX_VALUE, value -> (short) value);
    private static final Mapping BYTE = new Integers(Byte.MIN_VALUE, Byte.MAX_VALUE, value -> (byte) value);
    private static final Mapping BOOLEAN = new Enumeration(Map.of(
            new Signature("true", 0, false), true,
            new Signature("false", 0, false), false));

    static final Map<Class<?>, Mapping> BY_TYPE = Map.ofEntries(
            Map.entry(long.class, LONG),
            Map.entry(Long.class, LONG),
            Map.entry(int.class, INT),
            Map.entry(Integer.class, INT),
            Map.entry(short.class, SHORT),
            Map.entry(Short.class, SHORT),
            Map.entry(byte.class, BYTE),
            Map.entry(Byte.class, BYTE),
            Map.entry(BigInteger.class, new Integers(Long.MIN_VALUE, Long.MAX_VALUE, BigInteger::valueOf)),
            Map.entry(boolean.class, BOOLEAN),
            Map.entry(Boolean.class, BOOLEAN),
            Map.entry(String.class, new Strings()));

    private PlainMappings() {}

    private record Integers(long least, long most, LongFunction<Object> box) implements Mapping {
        @Override
        public Term write(Object value) {
            if (value instanceof BigInteger big && big.bitLength() >= Long.SIZE) {
                throw new Mismatch("integers have 64 bits");
            }
            return new Term.Int(((Number) value).longValue());
        }

        @Override
        public Object read(Term term) {
            if (!(term instanceof Term.Int integer)) {
                throw Mismatch.expected("an integer", term);
            } else if (integer.value() < least || integer.value() > most) {
                throw Mismatch.expected("an integer from " + least + " to " + most, term);
            }
            return box.apply(integer.value());
        }
    }

    private record Strings() implements Mapping {
        @Override
        public Term write(Object value) {
            return new Term.Str((String) value);
        }

        @Override
        public Object read(Term term) {
            if (term instanceof Term.Str string) {
                return string.value();
            }
            String advice = Constants.isConstant(term) ? "; mark the field @Constant, or quote the term" : "";
            throw new Mismatch("expected a string, but found " + term + advice);
        }
    }

    private record Constants() implements Mapping {
        static boolean isConstant(Term term) {
            return term instanceof Term.Function it && it.matches(it.name(), 0) && !it.name().isEmpty();
        }

        @Override
        public Term write(Object value) {
            if (!Names.isIdentifier((String) value)) {
                throw new Mismatch(Term.string((String) value) + " is no constant; drop @Constant for any text");
            }
            return Term.function((String) value);
        }

        @Override
        public Object read(Term term) {
            if (!isConstant(term)) {
                throw Mismatch.expected("a constant", term);
            }
            return ((Term.Function) term).name();
        }
    }

    /** A field that is a {@link Term}, or one kind of them. */
    record Unchanged(Class<?> type) implements Mapping {
        @Override
        public Term write(Object value) {
            return (Term) value;
        }

        @Override
        public Object read(Term term) {
            if (!type.isInstance(term)) {
                throw Mismatch.expected("a Term." + type.getSimpleName(), term);
            }
            return term;
        }
    }

    /** A list, as a tuple of any length. */
    record Tuples(Mapping element) implements Mapping {
        @Override
        public Term write(Object value) {
            List<Term> terms = new ArrayList<>();
            try {
                for (Object item : (List<?>) value) {
                    terms.add(element.write(Mappings.present(item)));
                }
            } catch (Mismatch mismatch) {
                throw mismatch.within("[" + terms.size() + "]");
            }
            return new Term.Function("", terms, false);
        }

        @Override
        public Object read(Term term) {
            if (!(term instanceof Term.Function tuple) || !tuple.name().isEmpty() || tuple.negated()) {
                throw Mismatch.expected("a tuple", term);
            }
            List<Object> items = new ArrayList<>();
            try {
                tuple.arguments().forEach(argument -> items.add(element.read(argument)));
            } catch (Mismatch mismatch) {
                throw mismatch.within("[" + items.size() + "]");
            }
            return List.copyOf(items);
        }
    }
}

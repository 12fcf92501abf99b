package myrmex;

import java.util.List;
import java.util.Objects;

/**
 * A ground term. Terms are plain values that belong to no program. They sort in the order of the input language and
 * print as its parser reads them, at any depth.
 */
public sealed interface Term extends Comparable<Term> {
    /** {@code #inf}, the least term. */
    Term INFIMUM = new Infimum();

    /** {@code #sup}, the greatest term. */
    Term SUPREMUM = new Supremum();

    /** Makes an integer. */
    static Int integer(long value) {
        return new Int(value);
    }

    /** Makes a string of any text, which needs no quotes or escapes. */
    static Str string(String value) {
        return new Str(value);
    }

    /** Makes a function, or with no arguments a constant. */
    static Function function(String name, Term... arguments) {
        return new Function(name, List.of(arguments), false);
    }

    /** Makes a tuple, which is a function with the empty name. */
    static Function tuple(Term... elements) {
        return function("", elements);
    }

    /**
     * Reads one ground term in the input language, and evaluates its arithmetic.
     *
     * @throws MyrmexException if the text is no such term
     */
    static Term parse(String text) {
        return CFunction.myrmex_terms_parse.get(Atoms.OWNED_TERMS, (Object) Utf8.encode(text)).get(0);
    }

    /**
     * Makes the term of a Java value.
     *
     * <table class="striped">
     *   <caption>Java's values as terms</caption>
     *   <tr><th>Java<th>Term
     *   <tr><td>A record, {@code new OnCall("Ada", 3)}<td>{@code on_call("Ada",3)}; see {@link Named}
     *   <tr><td>An enum's constant, {@code Shift.LATE}<td>{@code late}, and as an atom {@code shift(late)}
     *   <tr><td>A sealed interface of those<td>That of each member
     *   <tr><td>{@code long}, {@code int}, {@code short}, {@code byte}, {@code BigInteger}<td>An integer
     *   <tr><td>{@code boolean}<td>{@code true} or {@code false}
     *   <tr><td>{@code String}<td>A string, or a {@link Constant}
     *   <tr><td>{@code List}<td>A tuple
     *   <tr><td>{@code Term}<td>Itself
     * </table>
     *
     * <p>A named module must open the packages of such records to {@code myrmex}, unless they are public and exported.
     *
     * @throws MappingException if the value has none
     */
    static Term of(Object value) {
        return Mappings.term(value);
    }

    /**
     * Gives the Java value of this term, by the rules of {@link #of}.
     *
     * @throws MappingException if it does not fit the type
     */
    default <T> T as(Class<T> type) {
        return Mappings.read(this, type, Mappings.ofTerms(type));
    }

    /** Tells whether this is a function with that name and so many arguments, and not under classical negation. */
    default boolean matches(String name, int arity) {
        return this instanceof Function function
                && name.equals(function.name)
                && function.arguments.size() == arity
                && !function.negated;
    }

    /** Compares as {@code <} does in a rule. */
    @Override
    default int compareTo(Term other) {
        return Terms.compare(this, Objects.requireNonNull(other));
    }

    /**
     * An integer.
     *
     * @param value its value
     */
    record Int(long value) implements Term {
        @Override
        public String toString() {
            return Long.toString(value);
        }
    }

    /**
     * A string.
     *
     * @param value its contents, without quotes or escapes
     */
    record Str(String value) implements Term {
        /** Makes a string. */
        public Str {
            Objects.requireNonNull(value, "value");
        }

        @Override
        public String toString() {
            return '"' + value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
        }
    }

    /**
     * A function, a constant or a tuple. With a name it also serves as an atom.
     *
     * @param name empty for a tuple. A program takes no other name than one that its parser would read
     * @param arguments none for a constant
     * @param negated whether it stands under classical negation, as in {@code -p(1)}
     */
    record Function(String name, List<Term> arguments, boolean negated) implements Term {
        /** Makes a function with a copy of the arguments. */
        public Function {
            Objects.requireNonNull(name, "name");
            arguments = List.copyOf(arguments);
        }

        /** Gives the argument at an index, counted from 0. */
        public Term argument(int index) {
            return arguments.get(index);
        }

        /** Gives its name, its arity and its sign. */
        public Signature signature() {
            return new Signature(name, arguments.size(), negated);
        }

        /** Gives the same function with the other sign. */
        public Function negate() {
            return new Function(name, arguments, !negated);
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Function function && Terms.compare(this, function) == 0;
        }

        @Override
        public int hashCode() {
            return Terms.hash(this);
        }

        @Override
        public String toString() {
            return Terms.print(this);
        }
    }

    /** {@code #inf}. */
    record Infimum() implements Term {
        @Override
        public String toString() {
            return "#inf";
        }
    }

    /** {@code #sup}. */
    record Supremum() implements Term {
        @Override
        public String toString() {
            return "#sup";
        }
    }

    /**
     * What a ground file shows and is not a term. It only comes out of models.
     *
     * @param text the text as the file has it
     */
    record Verbatim(String text) implements Term {
        /** Wraps the text. */
        public Verbatim {
            Objects.requireNonNull(text, "text");
        }

        @Override
        public String toString() {
            return text;
        }
    }
}

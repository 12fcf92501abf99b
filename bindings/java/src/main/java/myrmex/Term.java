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

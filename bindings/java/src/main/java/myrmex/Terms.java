package myrmex;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Compares, hashes and prints terms without recursion, since they may be nested deeper than the stack allows. */
final class Terms {
    private Terms() {}

    /** The nodes of terms in prefix order. */
    static final class Walk {
        private final Deque<Term> waiting = new ArrayDeque<>(8);

        Walk(List<? extends Term> terms) {
            await(terms);
        }

        /** The next node, or null behind the last. */
        Term next() {
            Term term = waiting.poll();
            if (term instanceof Term.Function function) {
                await(function.arguments());
            }
            return term;
        }

        private void await(List<? extends Term> terms) {
            for (int index = terms.size() - 1; index >= 0; index--) {
                waiting.push(terms.get(index));
            }
        }
    }

    static int compare(Term left, Term right) {
        int order = compareNodes(left, right);
        if (order == 0 && left != right && left instanceof Term.Function one && right instanceof Term.Function other) {
            // While all nodes are equal, so are their arities, and the walks keep in step.
            Walk ones = new Walk(one.arguments());
            Walk others = new Walk(other.arguments());
            for (Term node; order == 0 && (node = ones.next()) != null; ) {
                order = compareNodes(node, others.next());
            }
        }
        return order;
    }

    private static int compareNodes(Term left, Term right) {
        int order = Integer.compare(rank(left), rank(right));
        if (order != 0) {
            return order;
        } else if (left instanceof Term.Int one && right instanceof Term.Int other) {
            return Long.compare(one.value(), other.value());
        } else if (left instanceof Term.Function one && right instanceof Term.Function other) {
            order = Boolean.compare(one.negated(), other.negated());
            order = order != 0
                    ? order
                    : Integer.compare(one.arguments().size(), other.arguments().size());
        }
        return order != 0 ? order : Utf8.compare(text(left), text(right));
    }

    private static int rank(Term term) {
        if (term instanceof Term.Function function) {
            return function.arguments().isEmpty() ? 2 : 4;
        } else if (term instanceof Term.Int) {
            return 1;
        } else if (term instanceof Term.Str) {
            return 3;
        } else if (term instanceof Term.Verbatim) {
            return 5;
        }
        return term instanceof Term.Infimum ? 0 : 6;
    }

    /** The name or the contents of a node, or "". */
    static String text(Term term) {
        if (term instanceof Term.Function function) {
            return function.name();
        } else if (term instanceof Term.Str string) {
            return string.value();
        }
        return term instanceof Term.Verbatim verbatim ? verbatim.text() : "";
    }

    static int hash(Term term) {
        int hash = 0;
        Walk walk = new Walk(List.of(term));
        for (Term node; (node = walk.next()) != null; ) {
            // With the usual 31, p(1,32) and p(2,1) would collide.
            hash = hash * 0x9E3779B1
                    + (node instanceof Term.Function function
                            ? function.name().hashCode()
                                    + 2 * function.arguments().size()
                                    + (function.negated() ? 1 : 0)
                            : node.hashCode());
        }
        return hash;
    }

    static String print(Term term) {
        StringBuilder text = new StringBuilder();
        // Terms, and the punctuation between them.
        Deque<Object> waiting = new ArrayDeque<>(8);
        for (Object next = term; next != null; next = waiting.poll()) {
            if (!(next instanceof Term.Function function)) {
                text.append(next);
                continue;
            }
            List<Term> arguments = function.arguments();
            boolean tuple = function.name().isEmpty();
            text.append(function.negated() ? "-" : "").append(function.name());
            if (tuple || !arguments.isEmpty()) {
                text.append('(');
                waiting.push(tuple && arguments.size() == 1 ? ",)" : ")");
            }
            for (int index = arguments.size() - 1; index >= 0; index--) {
                waiting.push(arguments.get(index));
                waiting.push(index > 0 ? "," : "");
            }
        }
        return text.toString();
    }
}

package myrmex;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Terms to and from the library's arrays of nodes in prefix order, without recursion. */
final class Nodes {
    static final Out<List<Term>> TERMS = Out.two(Nodes::get);

    enum Kind {
        FUNCTION,
        INTEGER,
        STRING,
        INFIMUM,
        SUPREMUM,
        VERBATIM
    }

    private static final Kind[] KINDS = Kind.values();

    /** Terms repeat the same few names, which are costly to decode and to keep. Threads may race on this cache. */
    private static final Text[] TEXTS = new Text[1024];

    private static final int LONGEST_CACHED = 64;

    private record Text(byte[] bytes, String string) {}

    private Nodes() {}

    /** The terms of the pointer at the address and the count behind it. */
    static List<Term> get(long address) {
        return read(Memory.getLong(address), Memory.getLong(address + Long.BYTES));
    }

    /** From the last node to the first, so that a function finds its arguments done. */
    static List<Term> read(long nodes, long count) {
        Term[] done = new Term[Math.toIntExact(count)];
        int first = done.length;
        for (int index = done.length - 1; index >= 0; index--) {
            long node = nodes + (long) index * Layout.NODE_BYTES;
            Kind kind = Memory.getEnum(node + Layout.NODE_KIND, KINDS);
            int arity = kind == Kind.FUNCTION ? Memory.getInt(node + Layout.NODE_ARITY) : 0;
            Term term = term(node, kind, slice(done, first, arity));
            first += arity;
            done[--first] = term;
        }
        return Collections.unmodifiableList(Arrays.asList(Arrays.copyOfRange(done, first, done.length)));
    }

    /** Atoms of one predicate as their arguments, one atom's after another's. Records need no term for the atom. */
    record Table(int rows, Term[] cells) {}

    static Table table(long nodes, long count, int arity) {
        Term[] cells = new Term[Math.toIntExact(count)];
        int rows = 0;
        int filled = 0;
        for (long node = nodes, end = nodes + count * Layout.NODE_BYTES; node < end; rows++) {
            node += Layout.NODE_BYTES;
            for (int argument = 0; argument < arity; argument++) {
                Kind kind = Memory.getEnum(node + Layout.NODE_KIND, KINDS);
                long size = kind == Kind.FUNCTION ? size(node) : 1;
                cells[filled++] = size == 1 ? term(node, kind, List.of()) : read(node, size).get(0);
                node += size * Layout.NODE_BYTES;
            }
        }
        return new Table(rows, cells);
    }

    /** How many nodes a term has. */
    private static long size(long first) {
        long size = 1;
        for (long seen = 0; seen < size; seen++) {
            size += Memory.getInt(first + seen * Layout.NODE_BYTES + Layout.NODE_ARITY);
        }
        return size;
    }

    private static Term term(long node, Kind kind, List<Term> arguments) {
        if (kind == Kind.INTEGER) {
            return new Term.Int(Memory.getLong(node + Layout.NODE_INTEGER));
        } else if (kind == Kind.FUNCTION) {
            return new Term.Function(text(node), arguments, Memory.getBoolean(node + Layout.NODE_NEGATED));
        } else if (kind == Kind.STRING) {
            return new Term.Str(text(node));
        } else if (kind == Kind.VERBATIM) {
            return new Term.Verbatim(text(node));
        }
        return kind == Kind.INFIMUM ? Term.INFIMUM : Term.SUPREMUM;
    }

    /** The short cases spare a copy. */
    private static List<Term> slice(Term[] terms, int first, int count) {
        return switch (count) {
            case 0 -> List.of();
            case 1 -> List.of(terms[first]);
            case 2 -> List.of(terms[first], terms[first + 1]);
            case 3 -> List.of(terms[first], terms[first + 1], terms[first + 2]);
            default -> List.of(Arrays.copyOfRange(terms, first, first + count));
        };
    }

    private static String text(long node) {
        long address = Memory.getLong(node + Layout.NODE_TEXT);
        long length = Memory.getLong(node + Layout.NODE_LENGTH);
        // The address only picks the slot. The bytes decide, as memory is used again.
        int slot = (int) ((address * 0x9E3779B97F4A7C15L) >>> 40) & (TEXTS.length - 1);
        Text known = TEXTS[slot];
        if (known != null && known.bytes.length == length && Memory.startsWith(address, known.bytes)) {
            return known.string;
        }
        byte[] bytes = Memory.getBytes(address, length);
        String string = new String(bytes, StandardCharsets.UTF_8);
        if (length <= LONGEST_CACHED) {
            TEXTS[slot] = new Text(bytes, string);
        }
        return string;
    }

    /** The nodes of the terms and their count, as arguments. */
    static Arguments.Source of(Collection<? extends Term> terms) {
        List<Term> nodes = new ArrayList<>();
        Terms.Walk walk = new Terms.Walk(List.copyOf(terms));
        for (Term node; (node = walk.next()) != null; ) {
            nodes.add(node);
        }
        return arguments -> write(nodes, arguments);
    }

    static Arguments.Source of(Term term) {
        return of(List.of(term));
    }

    private static void write(List<Term> nodes, Arguments arguments) {
        record Copy(long address, int length) {}
        Map<String, Copy> copies = new HashMap<>();
        long node = arguments.addBlock((long) nodes.size() * Layout.NODE_BYTES);
        arguments.addWord(nodes.size());
        for (Term term : nodes) {
            Copy text = copies.computeIfAbsent(Terms.text(term), string -> {
                byte[] bytes = Utf8.encode(string);
                return new Copy(arguments.copy(bytes), bytes.length);
            });
            Term.Function function = term instanceof Term.Function it ? it : null;
            Memory.putInt(node + Layout.NODE_KIND, kind(term).ordinal());
            Memory.putInt(
                    node + Layout.NODE_ARITY,
                    function == null ? 0 : function.arguments().size());
            Memory.putBoolean(node + Layout.NODE_NEGATED, function != null && function.negated());
            Memory.putLong(node + Layout.NODE_INTEGER, term instanceof Term.Int integer ? integer.value() : 0);
            Memory.putLong(node + Layout.NODE_TEXT, text.address);
            Memory.putLong(node + Layout.NODE_LENGTH, text.length);
            node += Layout.NODE_BYTES;
        }
    }

    private static Kind kind(Term term) {
        if (term instanceof Term.Function) {
            return Kind.FUNCTION;
        } else if (term instanceof Term.Int) {
            return Kind.INTEGER;
        } else if (term instanceof Term.Str) {
            return Kind.STRING;
        } else if (term instanceof Term.Verbatim) {
            return Kind.VERBATIM;
        }
        return term instanceof Term.Infimum ? Kind.INFIMUM : Kind.SUPREMUM;
    }
}

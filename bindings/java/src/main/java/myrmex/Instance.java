package myrmex;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A {@link Rule} with its terms. The assumption {@code a} is {@code :- not a.} Atoms within aggregates are not listed,
 * and a whole source rule has none. A term whose text is over 10,000 bytes comes as a {@link Term.Verbatim}.
 *
 * @param rule its text and its place
 * @param values the source rule's global variables, each with its value
 * @param head the atoms of its head
 * @param positive those of its body
 * @param negative those under {@code not}
 */
public record Instance(Rule rule, Map<String, Term> values, List<Term> head, List<Term> positive, List<Term> negative) {
    /** Makes an instance with copies of the collections. */
    public Instance {
        values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
        head = List.copyOf(head);
        positive = List.copyOf(positive);
        negative = List.copyOf(negative);
    }

    /** Gives those of its atoms, head first, that belong to a type, as {@link Model#all} does. */
    public <T> List<T> all(Class<T> type) {
        return Mappings.select(atoms().toList(), type);
    }

    @Override
    public String toString() {
        return rule.text();
    }

    Stream<Term> atoms() {
        return Stream.of(head, positive, negative).flatMap(List::stream).distinct();
    }

    /** Pairs rules with the library's {@code rule(Values, Head, Positive, Negative)}. */
    static List<Instance> of(List<Rule> rules, List<Term> terms) {
        return IntStream.range(0, rules.size())
                .mapToObj(index -> of(rules.get(index), terms.get(index)))
                .toList();
    }

    /** From the library's {@code reason(Atoms, Rules)}. */
    static Optional<Instance> ofReason(Optional<Rule> rule, Term reason) {
        return rule.map(it -> of(it, tuple(reason, 1).get(0)));
    }

    /** The elements of the tuple that is an argument of a term. */
    static List<Term> tuple(Term term, int argument) {
        return ((Term.Function) ((Term.Function) term).argument(argument)).arguments();
    }

    private static Instance of(Rule rule, Term term) {
        Map<String, Term> values = new LinkedHashMap<>();
        List<Term> given = tuple(term, 0);
        rule.variables().keySet().forEach(name -> values.put(name, given.get(values.size())));
        return new Instance(rule, values, tuple(term, 1), tuple(term, 2), tuple(term, 3));
    }
}

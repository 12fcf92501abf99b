package myrmex;

import static myrmex.CFunction.*;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A model. It never changes, so any number of threads may read it at once, and it outlives its solver and its program.
 *
 * <p>Closing it is optional. An open model keeps its grounding alive. When only models hold much native memory, myrmex
 * asks for a garbage collection, which a host that closes them is spared.
 */
public final class Model implements AutoCloseable {
    /** What a model stands for. Later versions may add constants, for new options. */
    public enum Kind {
        /** A stable model of the program. */
        STABLE,
        /** What some of the stable models so far show. The last one holds the brave consequences. */
        BRAVE,
        /** What all of the stable models so far show. The last one holds the cautious consequences. */
        CAUTIOUS,
        /** A stable model of the program without the {@linkplain Model#dropped() dropped} rules. */
        REPAIR,
        /** An extra-model of the back-door method, which is not stable. */
        EXTRA,
        /** An engine's best attempt so far, which need not be stable. */
        CANDIDATE
    }

    /**
     * How many terms the final consequences can have.
     *
     * @param least at least so many
     * @param most at most so many
     */
    public record Bounds(long least, long most) {}

    /** Native bytes up to which a model's own Java objects weigh about as much. */
    private static final int LIGHT = 256;

    private static final int MOST_MISSING_FIELDS = 8;

    @SuppressWarnings("unchecked")
    private static final Out<List<Term.Function>> ATOMS = Out.two(at -> (List<Term.Function>) (List<?>) Nodes.get(at));

    private final Handle handle;
    private final Vocabulary vocabulary;
    private volatile List<Term> terms;

    /**
     * As large as the native model. The collector sees no native memory, and would let gigabytes of unreachable models
     * pile up behind a few small objects.
     */
    private byte[] ballast;

    Model(long model, Vocabulary vocabulary, int nativeBytes) {
        this.vocabulary = vocabulary;
        handle = new Handle(model, "model", myrmex_model_free, Footprint.Role.RESULT);
        ballast = nativeBytes > LIGHT ? new byte[nativeBytes] : null;
    }

    Handle handle() {
        return handle;
    }

    /** Tells whether it is a stable model, or what else. */
    public Kind kind() {
        return handle.get(myrmex_model_kind, Out.constant(Kind.values()));
    }

    /** Gives the shown terms, each once. */
    public List<Term> terms() {
        handle.requireOpen();
        List<Term> known = terms;
        return known != null ? known : (terms = vocabulary.termsOf(handle));
    }

    /** Gives the shown terms that {@linkplain Term#matches match} a name and an arity. */
    public List<Term.Function> terms(String name, int arity) {
        return terms().stream()
                .filter(term -> term.matches(name, arity))
                .map(Term.Function.class::cast)
                .toList();
    }

    /**
     * Gives the true atoms of a predicate, hidden ones too, and the shown terms that look like them, in the order of
     * terms. Consequences know only the atoms that are shown or projected on.
     */
    public List<Term.Function> atoms(Signature predicate) {
        return handle.get(myrmex_model_atoms, ATOMS, predicate.name(), predicate.arity(), predicate.negated());
    }

    /** Does so for all predicates. */
    public List<Term.Function> atoms() {
        return handle.get(myrmex_model_atoms, ATOMS, Arguments.NULL, 0, false);
    }

    /** Does so for a predicate that is not under classical negation. */
    public List<Term.Function> atoms(String name, int arity) {
        return atoms(new Signature(name, arity, false));
    }

    /**
     * Gives the {@linkplain #atoms(Signature) atoms} that belong to a record, an enum or a sealed interface of those,
     * as its values: {@code all(Duty.class)} has a {@code Duty} for each {@code duty(...)}. See {@link Term#of}.
     *
     * @throws MappingException if an atom does not fit, or if the program has the name only with other arities
     */
    public <T> List<T> all(Class<T> type) {
        handle.requireOpen();
        Mapping mapping = Mappings.ofAtoms(type);
        List<T> values = new ArrayList<>();
        for (Signature predicate : mapping.signatures()) {
            Optional<Nodes.Table> atoms = table(predicate);
            if (atoms.isPresent()) {
                Mappings.readAll(predicate, atoms.get(), type, mapping, values);
            } else {
                namesake(predicate, mapping.signatures()).ifPresent(misfit -> Mappings.read(misfit, type, mapping));
            }
        }
        return Collections.unmodifiableList(values);
    }

    /** Nothing, if the program never mentions the predicate. */
    private Optional<Nodes.Table> table(Signature predicate) {
        Out<Optional<Nodes.Table>> table = Out.two(at -> Memory.getLong(at) == 0
                ? Optional.empty()
                : Optional.of(Nodes.table(Memory.getLong(at), Memory.getLong(at + Long.BYTES), predicate.arity())));
        return handle.get(myrmex_model_atoms, table, predicate.name(), predicate.arity(), predicate.negated());
    }

    /** An atom that a record with too few or too many fields is meant for. */
    private Optional<Term.Function> namesake(Signature wanted, List<Signature> mapped) {
        if (wanted.name().isEmpty()) {
            return Optional.empty();
        }
        Stream<Signature> others = IntStream.rangeClosed(0, wanted.arity() + MOST_MISSING_FIELDS)
                .mapToObj(arity -> new Signature(wanted.name(), arity, wanted.negated()));
        return others.filter(other -> !mapped.contains(other))
                .flatMap(other -> atoms(other).stream())
                .findFirst();
    }

    /** Gives the text of each shown term, in the order of {@link #terms()}. */
    public List<String> termTexts() {
        return handle.get(myrmex_model_terms, Out.STRINGS);
    }

    /** Gives the shown terms with a space between them. */
    public String text() {
        return handle.get(myrmex_model_text, Out.STRING);
    }

    /**
     * Tells whether the literal holds, shown or not. It may be younger than the model. Consequences know only the atoms
     * that are shown or projected on.
     */
    public boolean contains(Literal literal) {
        return handle.get(myrmex_model_contains, Out.BOOLEAN, literal);
    }

    /** Does so for a term, a record, an enum's constant or a {@link Not}. */
    public boolean contains(Object atom) {
        handle.requireOpen();
        if (atom instanceof Literal literal) {
            return contains(literal);
        } else if (atom instanceof Not not) {
            return !contains(not.atom());
        }
        return handle.get(myrmex_model_contains_from_nodes, Out.BOOLEAN, Nodes.of(Mappings.atom(atom)));
    }

    /** Tells for each of the literals whether it holds, in one call. */
    public List<Boolean> containsEach(List<Literal> literals) {
        int[] values = Arguments.literals(literals);
        return handle.get(myrmex_model_contains_each, Out.each(values.length, 1, Memory::getBoolean), values);
    }

    /** Tells whether a literal of the model's own grounding holds, such as that of a {@link TheoryAtom}. */
    public boolean satisfies(GroundLiteral literal) {
        return handle.get(myrmex_model_satisfies, Out.BOOLEAN, literal.value());
    }

    /** Gives the values of the shown integer variables, by their names and in the order of those. */
    public Map<Term, Long> assignment() {
        Map<Term, Long> values = new LinkedHashMap<>();
        for (Term term : handle.get(myrmex_model_assignment, Nodes.TERMS)) {
            Term.Function pair = (Term.Function) term;
            values.put(pair.argument(0), ((Term.Int) pair.argument(1)).value());
        }
        return Collections.unmodifiableMap(values);
    }

    /**
     * Gives the shown integer variables that belong to a record or a sealed interface, with the value as the last
     * field: {@code record Start(String task, long time)} is for the variables {@code start(Task)}.
     *
     * @throws MappingException if a name or a value does not fit, or if the name has only other arities
     */
    public <T> List<T> values(Class<T> type) {
        handle.requireOpen();
        Mapping mapping = Mappings.ofAtoms(type);
        List<Term> atoms = new ArrayList<>();
        assignment().forEach((name, value) -> {
            if (name instanceof Term.Function function) {
                List<Term> fields = new ArrayList<>(function.arguments());
                fields.add(Term.integer(value));
                atoms.add(new Term.Function(function.name(), fields, function.negated()));
            }
        });
        List<T> values = Mappings.select(atoms, type);
        for (Term atom : values.isEmpty() ? atoms : List.<Term>of()) {
            // A record with too few or too many fields is meant for it.
            if (mapping.signatures().stream().anyMatch(((Term.Function) atom).signature()::isNamedAs)) {
                Mappings.read(atom, type, mapping);
            }
        }
        return values;
    }

    /**
     * Gives the value of an integer variable, shown or not, if the program has it.
     *
     * @param name a term, or {@linkplain Term#of a Java value that has one}
     */
    public OptionalLong value(Object name) {
        handle.requireOpen();
        Out<OptionalLong> value = Out.two(
                at -> Memory.getBoolean(at) ? OptionalLong.of(Memory.getLong(at + Long.BYTES)) : OptionalLong.empty());
        return handle.get(myrmex_model_value, value, Nodes.of(Mappings.term(name)));
    }

    /** Does so for the text of a name, such as {@code start(3)}. */
    public OptionalLong value(String name) {
        return value(Term.parse(name));
    }

    /** Gives the costs, highest priority first. There are none without minimize statements, or if they are ignored. */
    public List<Long> costs() {
        return handle.get(myrmex_model_costs, Out.LONGS);
    }

    /** Gives the cost at a priority, which is 0 where nothing has a cost. */
    public long cost(long priority) {
        return handle.get(myrmex_model_cost, Out.LONG, priority);
    }

    /** Gives the priority of each of the costs. */
    public List<Long> priorities() {
        return handle.get(myrmex_model_priorities, Out.LONGS);
    }

    /**
     * Tells whether it was proven, when the model was found, that none is better. Except with
     * {@link Options.OptMode#OPT_N} the proof mostly comes later: ask {@link Solver#isOptimumProven()}.
     */
    public boolean isOptimal() {
        return handle.get(myrmex_model_is_optimal, Out.BOOLEAN);
    }

    /** Gives what this estimate tells of the final consequences. For other models both are the number of terms. */
    public Bounds consequenceBounds() {
        return handle.get(
                myrmex_model_consequence_bounds,
                Out.two(at -> new Bounds(Memory.getLong(at), Memory.getLong(at + Long.BYTES))));
    }

    /** Gives the rules that must go for this to be a stable model. Only a repair or a candidate has any. */
    public List<Rule> dropped() {
        return handle.get(myrmex_model_dropped, Rule.LIST);
    }

    /** Gives those rules with their terms. */
    public List<Instance> droppedInstances() {
        return Instance.of(dropped(), handle.get(myrmex_finding_nodes, Nodes.TERMS));
    }

    /** Gives {@link #text()}, or says that it is closed. */
    @Override
    public String toString() {
        return handle.describe(this::text);
    }

    /** Frees its native memory. Its terms live on. */
    @Override
    public void close() {
        handle.close();
        ballast = null;
    }
}

package myrmex;

import static myrmex.CFunction.*;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The atoms and the ground statements of a program at one moment. It never changes, so any number of threads may read
 * it at once.
 *
 * @see Program#inspect()
 */
public final class Grounding implements AutoCloseable {
    /** What grounding has found out about an atom. */
    public enum State {
        /** No rule can derive it, so it is false. */
        ABSENT,
        /** It is true. */
        FACT,
        /** The host gives it a value. */
        EXTERNAL,
        /** It has rules, and is left to the search. */
        OPEN
    }

    /**
     * An atom of a grounding.
     *
     * @param term its name and arguments
     * @param literal its literal
     * @param state what is known about it
     */
    public record Atom(Term.Function term, Literal literal, State state) {}

    private static final State[] STATES = State.values();

    private final Handle handle;

    Grounding(long grounding, Cancellable maker) {
        handle = new Handle(grounding, "grounding", myrmex_grounding_free, Footprint.Role.RESULT);
        maker.adopt(handle);
    }

    /** Gives the predicates that have atoms, shown or not, sorted by name, arity and sign. */
    public List<Signature> signatures() {
        return handle.get(myrmex_grounding_signatures, Out.list(Layout.SIGNATURE_BYTES, Grounding::readSignature));
    }

    /** Gives the atoms of a predicate that are not absent, in the order of terms. */
    public List<Atom> atoms(Signature signature) {
        Out<List<Atom>> atoms = Out.list(Layout.GROUND_ATOM_BYTES, Grounding::readAtom);
        return handle.get(myrmex_grounding_atoms, atoms, signature.name(), signature.arity(), signature.negated());
    }

    /** Gives the atoms of a predicate that is not under classical negation. */
    public List<Atom> atoms(String name, int arity) {
        return atoms(new Signature(name, arity, false));
    }

    /**
     * Gives the atoms of a record, an enum or a sealed interface of those.
     *
     * @throws MappingException if an atom does not fit the type, or if its name has atoms only with other arities;
     *     where that may be so, ask by {@link Signature}
     */
    public List<Atom> atoms(Class<?> type) {
        handle.requireOpen();
        Mapping mapping = Mappings.ofAtoms(type);
        List<Atom> atoms = atomsOfAll(mapping.signatures());
        (atoms.isEmpty() ? atomsOfAll(namesakes(mapping.signatures())) : atoms)
                .forEach(atom -> Mappings.read(atom.term, type, mapping));
        return atoms;
    }

    private List<Atom> atomsOfAll(List<Signature> predicates) {
        return predicates.stream().flatMap(it -> atoms(it).stream()).toList();
    }

    /** The predicates that a record with too few or too many fields is meant for. */
    private List<Signature> namesakes(List<Signature> wanted) {
        return signatures().stream()
                .filter(other -> wanted.stream().anyMatch(other::isNamedAs))
                .toList();
    }

    /** Gives the state of the literal's atom. The literal may be younger than the grounding. */
    public State state(Literal literal) {
        return handle.get(myrmex_grounding_state, Out.constant(STATES), literal);
    }

    /** Gives the state of an atom. Unlike making a literal, which is kept for good, this leaves nothing behind. */
    public State state(Term atom) {
        return handle.get(myrmex_grounding_state_from_nodes, Out.constant(STATES), Nodes.of(atom));
    }

    /** Gives the theory atoms of all steps. */
    public List<TheoryAtom> theoryAtoms() {
        return handle.getUnlocked(myrmex_grounding_theory_atoms, Atoms.OWNED_TERMS).stream()
                .map(TheoryAtom::of)
                .toList();
    }

    /** Gives a literal's number in this grounding. Most facts and absent atoms have none. */
    public Optional<GroundLiteral> groundLiteral(Literal literal) {
        return handle.get(myrmex_grounding_ground_literal, Out.optionalLiteral(GroundLiteral::new), literal);
    }

    /** Gives the literal that has a number in this grounding, unless the grounder has made up its atom. */
    public Optional<Literal> literal(GroundLiteral literal) {
        return handle.get(myrmex_grounding_literal, Out.optionalLiteral(Literal::new), literal.value());
    }

    /**
     * Passes each ground statement to an observer, as a term such as {@code rule(choice,(1,2),())} whose integers are
     * {@linkplain GroundLiteral ground literals}. The manual has the shapes, and {@link Term#as} makes records of
     * them. What the observer throws ends the call, and is thrown from it.
     */
    public void observe(Consumer<? super Term.Function> observer) {
        observe(Arguments.NULL, observer);
    }

    /** Does so for the statements that it has beyond the grounding of an earlier step. */
    public void observeSince(Grounding earlier, Consumer<? super Term.Function> observer) {
        observe(earlier.handle, observer);
    }

    private void observe(Object earlier, Consumer<? super Term.Function> observer) {
        Objects.requireNonNull(observer, "observer");
        Upcall.Receiver receiver = arguments -> {
            if (Thread.currentThread().isInterrupted()) {
                throw Work.interruption();
            }
            observer.accept((Term.Function) Nodes.read(arguments[0], arguments[1]).get(0));
            return true;
        };
        new Work(handle, receiver)
                .run(myrmex_grounding_observe, Out.NOTHING, earlier, Upcall.STATEMENT.address(), Upcall.STATEMENT);
    }

    /** Frees its native memory. What it has given lives on. */
    @Override
    public void close() {
        handle.close();
    }

    private static Signature readSignature(long address) {
        return new Signature(
                Memory.getString(address + Layout.SIGNATURE_NAME),
                Memory.getInt(address + Layout.SIGNATURE_ARITY),
                Memory.getBoolean(address + Layout.SIGNATURE_NEGATED));
    }

    private static Atom readAtom(long address) {
        return new Atom(
                (Term.Function) Nodes.get(address + Layout.GROUND_ATOM_NODES).get(0),
                new Literal(Memory.getInt(address + Layout.GROUND_ATOM_LITERAL)),
                Memory.getEnum(address + Layout.GROUND_ATOM_STATE, STATES));
    }
}

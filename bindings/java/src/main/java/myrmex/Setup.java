package myrmex;

import static myrmex.CFunction.myrmex_control_add_minimize;
import static myrmex.CFunction.myrmex_control_add_weight_constraint;
import static myrmex.CFunction.myrmex_control_grounding;
import static myrmex.CFunction.myrmex_control_map_literals;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What a {@link Propagator} can do before a search. What the library refuses is a {@link MyrmexException}, and ends
 * the search even if it is caught.
 */
public final class Setup extends Assignment {
    /** How a literal is tied to a sum's reaching its bound. */
    public enum Implication {
        /** If the literal holds, the sum reaches it. */
        IMPLIES,
        /** If the sum reaches it, the literal holds. */
        IMPLIED_BY,
        /** Both. */
        EQUIVALENT
    }

    private final ControlCalls calls;
    private final Cancellable solver;

    Setup(long address, ControlCalls calls, Cancellable solver) {
        super(address);
        this.calls = calls;
        this.solver = solver;
    }

    /** Gives the atoms and the theory atoms that are searched. It may be kept, and should be closed. */
    public Grounding grounding() {
        return calls.get(this, myrmex_control_grounding, Out.one(at -> new Grounding(Memory.getLong(at), solver)));
    }

    /** Gives the theory atoms of the grounding. */
    public List<TheoryAtom> theoryAtoms() {
        try (Grounding grounding = grounding()) {
            return grounding.theoryAtoms();
        }
    }

    /**
     * Gives the solver literal of an atom. That of a fact is {@link Propagator#TRUE}, and several atoms may have one.
     *
     * @param atom a term, a record, an enum's constant, a {@link Literal}, a {@link GroundLiteral} or a {@link Not}
     */
    public int literal(Object atom) {
        requireRunning();
        if (atom instanceof Not not) {
            return -literal(not.atom());
        } else if (atom instanceof GroundLiteral ground) {
            return map(new int[] {ground.value()}, true).get(0);
        }
        return map(new int[] {Atoms.ofSolver(solver).literal(atom).value()}, false).get(0);
    }

    /**
     * Gives the solver literal of each {@linkplain Grounding#atoms(Class) atom of a type}, by its value and in the
     * order of terms.
     */
    public <T> Map<T, Integer> literals(Class<T> type) {
        List<Grounding.Atom> atoms;
        try (Grounding grounding = grounding()) {
            atoms = grounding.atoms(type);
        }
        List<Integer> mapped = map(atoms.stream().mapToInt(atom -> atom.literal().value()).toArray(), false);
        Mapping mapping = Mappings.ofAtoms(type);
        Map<T, Integer> literals = new LinkedHashMap<>();
        for (int index = 0; index < atoms.size(); index++) {
            literals.put(Mappings.read(atoms.get(index).term(), type, mapping), mapped.get(index));
        }
        return Collections.unmodifiableMap(literals);
    }

    private List<Integer> map(int[] literals, boolean areGround) {
        Out<List<Integer>> mapped = Out.each(literals.length, Integer.BYTES, Memory::getInt);
        return calls.get(this, myrmex_control_map_literals, mapped, literals, areGround);
    }

    /** Has {@link Propagator#propagate} hear on all threads when these literals become true. */
    public void watch(int... literals) {
        calls.watch(this, literals, true);
    }

    /** Makes a literal. Unless clauses or a weight constraint define it, it multiplies the models. */
    public int addLiteral() {
        return calls.addLiteral(this);
    }

    /** Adds a clause: one of the literals must hold. It gives false if there is then no model. */
    public boolean addClause(int... clause) {
        return calls.addClause(this, clause, false);
    }

    /** Ties a literal to whether the weights of the true ones among some literals add up to a bound or more. */
    public void addWeightConstraint(int literal, Implication relation, int[] literals, long[] weights, long bound) {
        Arguments.Source sum = weighted(literals, weights);
        calls.get(this, myrmex_control_add_weight_constraint, Out.NOTHING, literal, relation, sum, bound);
    }

    /** Adds to the sum that is minimised at a priority. */
    public void addMinimize(long priority, int[] literals, long[] weights) {
        calls.get(this, myrmex_control_add_minimize, Out.NOTHING, weighted(literals, weights), priority);
    }

    private static Arguments.Source weighted(int[] literals, long[] weights) {
        if (literals.length != weights.length) {
            throw new IllegalArgumentException(literals.length + " literals have " + weights.length + " weights");
        }
        return Arguments.weighted(literals, weights);
    }
}

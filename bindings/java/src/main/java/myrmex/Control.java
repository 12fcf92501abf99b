package myrmex;

import static myrmex.CFunction.myrmex_control_attach;

import java.util.Arrays;

/**
 * What a {@link Propagator} can do during a search. The effects show in the assignment at once, and a clause is
 * propagated too. A method that gives false has met a conflict, and the propagator should return.
 *
 * <p>What the library refuses, such as a made-up literal or a reason that is not true, is a {@link MyrmexException}.
 * It ends the search even if it is caught.
 */
public final class Control extends Assignment {
    private static final int[] NONE = {};
    private static final int[] CONFLICT = {Propagator.FALSE};

    private final ControlCalls calls;

    Control(long address, ControlCalls calls) {
        super(address);
        this.calls = calls;
    }

    /** Has {@link Propagator#propagate} hear on this thread when these literals become true. */
    public void watch(int... literals) {
        calls.watch(this, literals, true);
    }

    /** Ends such watches. */
    public void unwatch(int... literals) {
        calls.watch(this, literals, false);
    }

    /** Makes a literal for this thread and this search. Unless clauses define it, it multiplies the models. */
    public int addLiteral() {
        return calls.addLiteral(this);
    }

    /** Adds a clause for the rest of the search: one of the literals must hold. */
    public boolean addClause(int... clause) {
        return calls.addClause(this, clause, false);
    }

    /** Adds a clause that the solver may delete, so the propagator must be ready to add it again. */
    public boolean addForgettableClause(int... clause) {
        return calls.addClause(this, clause, true);
    }

    /** Makes a literal true, because the literals of the reason are. No clause is kept. */
    public boolean imply(int literal, int... reason) {
        return implyAll(new int[] {literal}, reason);
    }

    /** Makes several literals true for one reason. */
    public boolean implyAll(int[] literals, int... reason) {
        return calls.imply(this, literals, reason, false);
    }

    /** Makes literals true. {@link Propagator#explain} is asked for a reason only if the solver needs it. */
    public boolean implyLazily(int... literals) {
        return calls.imply(this, literals, NONE, true);
    }

    /** Says that these true literals cannot hold together. The propagator should then return. */
    public void conflict(int... reason) {
        implyAll(CONFLICT, reason);
    }

    /**
     * Has the model show more terms, if this total assignment becomes one.
     *
     * @param terms as for {@link Program#addFacts(Object...)}
     */
    public void attach(Object... terms) {
        Arguments.Source nodes = Nodes.of(
                Mappings.flatten(Arrays.asList(terms)).stream().map(Mappings::atom).toList());
        calls.get(this, myrmex_control_attach, Out.NOTHING, nodes);
    }
}

package myrmex;

import static myrmex.CFunction.myrmex_solver_get;
import static myrmex.CFunction.myrmex_solver_set;

import java.util.Iterator;
import java.util.stream.Stream;

/**
 * The minimal or the maximal models of a solver, each found when it is asked for. A loop over them ends the solver's
 * present search. It goes on where the last such loop ended, unless the solver has searched for anything else since.
 * For such other searches, the solver has its own options and projection again.
 *
 * @see Solver#minimalIn
 */
public final class ExtremalModels implements Iterable<Model> {
    static final String OPTION = "enum_mode";

    private final Search search;
    private final Options.EnumMode mode;
    private final int[] literals;

    /** The solver's own value of the option, while this one is in force. */
    private volatile String displaced;

    ExtremalModels(Search search, Options.EnumMode mode, int[] literals) {
        this.search = search;
        this.mode = mode;
        this.literals = literals;
    }

    /** Begins a loop, for which the rules of {@link Solver#models()} hold. Its body cannot skip models. */
    @Override
    public Iterator<Model> iterator() {
        return new Loop(search, this);
    }

    /** Gives the same as a lazy stream. */
    public Stream<Model> stream() {
        return Loop.stream(iterator());
    }

    String displaced() {
        return displaced;
    }

    void enter(Handle solver) {
        displaced = solver.get(myrmex_solver_get, Out.STRING, OPTION);
        search.applyProjection(literals);
        solver.run(myrmex_solver_set, OPTION, Settings.word(mode));
    }

    void leave(Handle solver, int[] ownProjection) {
        search.applyProjection(ownProjection);
        solver.run(myrmex_solver_set, OPTION, displaced);
    }
}

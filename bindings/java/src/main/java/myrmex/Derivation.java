package myrmex;

import static myrmex.CFunction.myrmex_derivation_free;
import static myrmex.CFunction.myrmex_derivation_reasons;
import static myrmex.CFunction.myrmex_derivation_text;
import static myrmex.CFunction.myrmex_finding_nodes;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;

/**
 * Why an atom is true or false: a tree whose equal subtrees are stored once. Any number of threads may read it.
 *
 * @see Solver#why
 */
public final class Derivation implements AutoCloseable {
    private final Handle handle;
    private final List<Reason> reasons;

    Derivation(long derivation) {
        handle = new Handle(derivation, "derivation", myrmex_derivation_free, Footprint.Role.RESULT);
        List<Reason> all = new ArrayList<>();
        Iterator<Term> terms = handle.get(myrmex_finding_nodes, Nodes.TERMS).iterator();
        Out<List<Reason>> read = Out.list(Layout.REASON_BYTES, at -> new Reason(at, terms.next(), all));
        all.addAll(handle.get(myrmex_derivation_reasons, read));
        reasons = Collections.unmodifiableList(all);
    }

    /** Gives the reason for the atom that was asked about. */
    public Reason root() {
        return reasons().get(0);
    }

    /** Gives each of its nodes once, the root first. */
    public List<Reason> reasons() {
        handle.requireOpen();
        return reasons;
    }

    /** Gives the tree as indented text, a line for each node. */
    public String text() {
        return handle.get(myrmex_derivation_text, Out.STRING);
    }

    /** Gives {@link #text()}, or says that it is closed. */
    @Override
    public String toString() {
        return handle.describe(this::text);
    }

    /** Frees its native memory. Its reasons live on. */
    @Override
    public void close() {
        handle.close();
    }
}

package myrmex;

import static myrmex.CFunction.myrmex_solver_next_from;

import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** One loop over a solver's models. From its first step on the search is its own, until something else takes that. */
final class Loop implements Iterator<Model> {
    private final Search search;
    private final ExtremalModels extremal;
    private boolean begun;
    private boolean ended;

    /** The library's mark of where the loop is. 0 joins the search wherever that is. */
    private volatile long cursor;

    /** @param extremal which models it wants, or null for those that the solver's options ask for */
    Loop(Search search, ExtremalModels extremal) {
        this.search = search;
        this.extremal = extremal;
    }

    static Stream<Model> stream(Iterator<Model> models) {
        int traits = Spliterator.ORDERED | Spliterator.NONNULL;
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(models, traits), false);
    }

    @Override
    public boolean hasNext() {
        search.awaitAbandoned();
        if (!ended) {
            if (!begun) {
                search.seek(extremal);
            }
            search.claim(this, !begun);
            begun = true;
            ended = !search.holdsModel() && !step();
        }
        return !ended;
    }

    @Override
    public Model next() {
        if (!hasNext()) {
            throw new NoSuchElementException("the search gave no more models");
        }
        return search.take();
    }

    /** The host has skipped models, or changed the query. */
    void rejoin() {
        cursor = 0;
    }

    private boolean step() {
        long[] address = new long[1];
        Arguments.Source inAndOut = arguments -> Memory.putLong(address[0] = arguments.addBlock(Long.BYTES), cursor);
        // A call that fails may have moved the search without renewing the cursor.
        long[] renewed = new long[1];
        try {
            return search.run(
                    myrmex_solver_next_from,
                    Out.one(at -> {
                        renewed[0] = Memory.getLong(address[0]);
                        return search.holdAt(at);
                    }),
                    inAndOut);
        } finally {
            cursor = renewed[0];
        }
    }
}

package myrmex;

import static myrmex.CFunction.myrmex_model_nodes;
import static myrmex.CFunction.myrmex_model_terms;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The terms that a solver's models have shown so far, by their text. Models repeat them, so they share one object for
 * each. And a model that is read by text holds a tenth of the native memory that its nodes would, which counts while
 * it waits for the garbage collector.
 */
final class Vocabulary {
    /** What stands in a text for a NUL, so that it may be that of another term. */
    private static final char REPLACEMENT = '\uFFFD';

    private final Map<String, Term> known = new ConcurrentHashMap<>();
    private volatile boolean used;

    List<Term> termsOf(Handle model) {
        if (!used) {
            // Many solvers give only one model.
            used = true;
            return model.get(myrmex_model_nodes, Nodes.TERMS);
        }
        List<String> texts = model.get(myrmex_model_terms, Out.STRINGS);
        Term[] terms = new Term[texts.size()];
        List<Term> fresh = null;
        for (int index = 0; index < terms.length; index++) {
            String text = texts.get(index);
            terms[index] = known.get(text);
            if (terms[index] == null) {
                fresh = fresh != null ? fresh : model.get(myrmex_model_nodes, Nodes.TERMS);
                terms[index] = fresh.get(index);
                if (text.indexOf(REPLACEMENT) < 0) {
                    known.put(text, terms[index]);
                }
            }
        }
        return Collections.unmodifiableList(Arrays.asList(terms));
    }
}

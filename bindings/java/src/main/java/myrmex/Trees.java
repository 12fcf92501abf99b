package myrmex;

import static myrmex.CFunction.myrmex_trees_print;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;

/**
 * Prints and rewrites syntax trees. A tree is a {@link Term}, such as {@code rule(Place,Head,Body)}; the manual's page
 * on syntax trees has the shapes.
 *
 * @see Program#parse(String)
 * @see Program#addTrees
 */
public final class Trees {
    private Trees() {}

    /** Gives the text of a tree of any kind. */
    public static String print(Term tree) {
        return print(List.of(tree));
    }

    /** Gives the text of each tree, with a line feed between them. */
    public static String print(Collection<? extends Term> trees) {
        return ((Term.Str) myrmex_trees_print.get(Atoms.OWNED_TERMS, Nodes.of(trees)).get(0)).value();
    }

    /**
     * Rewrites a tree of any depth from its leaves up. Each function in it goes to {@code rewrite} once its arguments
     * are rewritten, and the result takes its place. The ground term of a {@code symbolic_term} is no tree, and is
     * left alone.
     */
    public static Term rewrite(Term tree, UnaryOperator<Term.Function> rewrite) {
        Objects.requireNonNull(rewrite, "rewrite");
        List<Term> nodes = new ArrayList<>();
        List<Term> waiting = new ArrayList<>(List.of(tree));
        while (!waiting.isEmpty()) {
            Term node = waiting.remove(waiting.size() - 1);
            nodes.add(node);
            waiting.addAll(subtrees(node));
        }
        // Backwards, each node follows its subtrees, and those are in their order.
        Collections.reverse(nodes);
        List<Term> done = new ArrayList<>();
        for (Term node : nodes) {
            if (node instanceof Term.Function function) {
                List<Term> rewritten = done.subList(done.size() - subtrees(node).size(), done.size());
                if (!rewritten.isEmpty()) {
                    function = new Term.Function(function.name(), rewritten, function.negated());
                    rewritten.clear();
                }
                node = Objects.requireNonNull(rewrite.apply(function), "the rewritten tree");
            }
            done.add(node);
        }
        return done.get(0);
    }

    private static List<Term> subtrees(Term node) {
        return node instanceof Term.Function it && !it.matches("symbolic_term", 2) ? it.arguments() : List.of();
    }
}

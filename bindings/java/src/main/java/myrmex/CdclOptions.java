package myrmex;

import static java.util.stream.Collectors.joining;

import java.util.stream.Stream;

/** What {@link Engine#CDCL} leaves out or hurries, for measuring and testing. A listener may change them. */
public final class CdclOptions extends Settings {
    /** A technique of the conflict-driven search. */
    public enum Technique {
        /** The mode that restarts as soon as its clauses get worse. */
        FOCUSED,
        /** The mode that restarts seldom. */
        STABLE,
        /** The mode that remembers no assignment. */
        ROAMING,
        /** Aiming at the longest assignment without a conflict. */
        TARGETS,
        /** Forgetting that assignment now and then, in an optimisation. */
        REPHASING,
        /** Keeping clauses of low glue longer. */
        TIERS,
        /** Replacing a learnt clause's literals of one level with one. */
        SHRINKING,
        /** Keeping the decisions that a restart would repeat. */
        TRAIL_REUSE,
        /** Going back one level in place of very many. */
        SHORT_JUMPS,
        /** Finding fixed and equivalent literals by trying both values. */
        PROBING,
        /** Accepted, and without effect. */
        SUBSUMPTION,
        /** Bounded variable elimination. */
        ELIMINATION,
        /** Turning busy weight constraints into clauses. */
        DECOMPOSITION,
        /** Removing long clauses whose resolvents are all tautologies. */
        BLOCKED_CLAUSES,
        /** One propagator for all bounds on a large sum. */
        SHARED_SUMS,
        /** A propagator for edges, in place of positive loops. */
        ACYCLICITY,
        /** Falsifying the edges that would close a cycle. */
        IMPLIED_EDGES,
        /** Answering minimality checks from the cores of earlier ones. */
        MINIMALITY_CORES,
        /** Deciding first the atoms that would change the consequences. */
        OPEN_FIRST,
        /** Starting a later optimisation with a greedy model. */
        GREEDY,
        /** Cutting long chains of implications in halves, to count models. */
        BISECTION,
        /** Refuting an open difference constraint by a short path. */
        IMPLIED_DIFFERENCES,
        /** Trying the order of two tasks as in the best model. */
        ORDER_PHASES,
        /** Recognising machines and resources. */
        STRUCTURE,
        /** Ordering the tasks of a machine by their bounds. */
        DETECTABLE_PRECEDENCES,
        /** Finding the task that must come first or last on a machine. */
        EDGE_FINDING,
        /** Checking the work in each interval of a resource. */
        ENERGY,
        /** The tabu search on a shop's orders. */
        TABU,
        /** The search of neighbourhoods that keep a part of an order. */
        REORDERING,
        /** Learning inequalities by cutting planes. */
        PSEUDO_BOOLEAN,
        /** Recovering "at most one" from pairwise constraints. */
        CLIQUES,
        /** Adding up equations modulo 2. */
        PARITY,
        /** Looking briefly for inequalities that add up to a contradiction. */
        PROJECTIONS,
        /** Bounding by the dual simplex method. */
        LINEAR_RELAXATION,
        /** Zero-half cuts in that relaxation. */
        ODD_CYCLES,
        /** A second search, with lex-leader clauses. */
        SYMMETRY_BREAKING,
        /** Taking symmetries from the program without a few constraints. */
        ALMOST_SYMMETRIES,
        /** Proving which fluents of a plan exclude each other. */
        MUTEXES
    }

    /** Makes a builder that sets nothing yet. */
    public CdclOptions() {}

    /** Leaves out these techniques, and uses all others. */
    public CdclOptions without(Technique... techniques) {
        put(
                "cdcl.without",
                techniques.length == 0
                        ? "none"
                        : Stream.of(techniques).map(Settings::word).collect(joining(",")));
        return this;
    }

    /** Sets whether the techniques are used at once and often, so that even a small program meets them. */
    public CdclOptions hurried(boolean hurried) {
        put("cdcl.hurried", hurried);
        return this;
    }
}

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
        /** Accepted, and without effect. */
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
        DECOMPOSITION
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

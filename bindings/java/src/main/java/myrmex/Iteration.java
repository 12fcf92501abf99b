package myrmex;

import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** An engine's latest iteration: a restart of cdcl, a colony of aco, a proposal of mfc and samc. It may be kept. */
public final class Iteration {
    private final long number;
    private final double score;
    private final double bestScore;
    private final double seconds;
    private final Map<String, Double> details;
    private final List<Double> memberScores;
    private final List<Long> lowerBounds;
    private final List<Long> upperBounds;

    Iteration(long address) {
        number = Memory.getLong(address + Layout.ITERATION_NUMBER);
        score = Memory.getDouble(address + Layout.ITERATION_SCORE);
        bestScore = Memory.getDouble(address + Layout.ITERATION_BEST_SCORE);
        seconds = Memory.getDouble(address + Layout.ITERATION_SECONDS);
        details = getFigures(address + Layout.ITERATION_DETAILS);
        memberScores = Memory.getList(address + Layout.ITERATION_MEMBER_SCORES, Double.BYTES, Memory::getDouble);
        // The struct starts with its size, and that of an older library ends sooner.
        boolean bounded = Memory.getLong(address) > Layout.ITERATION_UPPER_BOUNDS;
        lowerBounds = bounded ? Out.LONGS.read().apply(address + Layout.ITERATION_LOWER_BOUNDS) : List.of();
        upperBounds = bounded ? Out.LONGS.read().apply(address + Layout.ITERATION_UPPER_BOUNDS) : List.of();
    }

    /** The named numbers of the pointer at the address and the count behind it. */
    static Map<String, Double> getFigures(long address) {
        Map<String, Double> figures = new LinkedHashMap<>();
        Memory.getList(
                address,
                Layout.FIGURE_BYTES,
                at -> figures.put(
                        Memory.getString(at + Layout.FIGURE_KEY), Memory.getDouble(at + Layout.FIGURE_VALUE)));
        return Collections.unmodifiableMap(figures);
    }

    /** Gives its number, counted from 1. */
    public long number() {
        return number;
    }

    /** Gives the engine's own measure of this iteration's candidate. */
    public double score() {
        return score;
    }

    /** Gives the best score so far. */
    public double bestScore() {
        return bestScore;
    }

    /** Gives the time that the solver's calls have taken so far. */
    public Duration elapsed() {
        return Duration.ofNanos(Math.round(seconds * 1e9));
    }

    /** Gives figures that are the engine's own, under the same keys in each of its iterations. */
    public Map<String, Double> details() {
        return details;
    }

    /** Gives the scores of the ants of a colony, or of parallel chains. */
    public List<Double> memberScores() {
        return memberScores;
    }

    /** Gives, while costs are minimised, a cost for each priority, highest first, such that no model is cheaper. */
    public List<Long> lowerBounds() {
        return lowerBounds;
    }

    /** Gives the costs of the best model so far, and none before the first. */
    public List<Long> upperBounds() {
        return upperBounds;
    }

    @Override
    public String toString() {
        return "iteration " + number + ": score " + score + ", best " + bestScore + " " + details;
    }
}

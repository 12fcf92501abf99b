package myrmex;

import java.time.Duration;
import java.time.Instant;
import java.util.Objects;

/**
 * When {@link Solver#best(Target)} may stop short of a proof. A target never changes: each method gives a new one.
 *
 * <pre>{@code
 * Best best = solver.best(new Target().within(Duration.ofSeconds(2)).relativeGap(0.05));
 * }</pre>
 */
public final class Target {
    private final double seconds;
    private final Instant deadline;
    private final double relativeGap;
    private final long absoluteGap;

    /** Makes a target without a deadline or a gap, which asks for a proven optimum. */
    public Target() {
        this(Double.POSITIVE_INFINITY, null, 0, 0);
    }

    private Target(double seconds, Instant deadline, double relativeGap, long absoluteGap) {
        this.seconds = seconds;
        this.deadline = deadline;
        this.relativeGap = relativeGap;
        this.absoluteGap = absoluteGap;
    }

    /** Gives each call so much time, grounding included. With zero or less, it stops at once. */
    public Target within(Duration time) {
        return new Target(Settings.seconds(time), deadline, relativeGap, absoluteGap);
    }

    /** Has a call stop at this moment, or at once if that has passed. */
    public Target by(Instant deadline) {
        return new Target(seconds, Objects.requireNonNull(deadline, "deadline"), relativeGap, absoluteGap);
    }

    /**
     * Accepts a cost that is above its lower bound by at most this share of itself, such as 0.05. Gaps count at the
     * highest priority where cost and bound differ.
     */
    public Target relativeGap(double share) {
        if (!(share >= 0)) {
            throw new IllegalArgumentException("the gap is " + share + ", but must be 0 or more");
        }
        return new Target(seconds, deadline, share, absoluteGap);
    }

    /** Accepts a cost that is above its lower bound by at most so much. */
    public Target absoluteGap(long difference) {
        return new Target(seconds, deadline, relativeGap, Arguments.notNegative(difference, "gap"));
    }

    void addTo(Arguments arguments) {
        double left = deadline == null ? seconds : Math.min(seconds, secondsUntil(deadline));
        long target = arguments.addBlock(Layout.TARGET_BYTES);
        Memory.putLong(target + Layout.TARGET_SIZE, Layout.TARGET_BYTES);
        Memory.putLong(target + Layout.TARGET_SECONDS, Double.doubleToLongBits(left));
        Memory.putLong(target + Layout.TARGET_RELATIVE_GAP, Double.doubleToLongBits(relativeGap));
        Memory.putLong(target + Layout.TARGET_ABSOLUTE_GAP, absoluteGap);
    }

    private static double secondsUntil(Instant moment) {
        return Settings.seconds(Duration.between(Instant.now(), moment));
    }
}

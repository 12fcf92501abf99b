package myrmex;

/** The parameters that {@link Engine#SAMC} has beside the {@link MfcOptions}. A listener may change them. */
public final class SamcOptions extends Settings {
    /** Makes a builder that sets nothing yet. */
    public SamcOptions() {}

    /** Sets for how many iterations the gain is 1. Later it is t0 over the iteration's number. */
    public SamcOptions t0(long iterations) {
        put("samc.t0", iterations);
        return this;
    }

    /** Sets how often, in proportion, orderings with one more inconsistent rule are to be visited. */
    public SamcOptions rho(double rho) {
        put("samc.rho", decimal(rho));
        return this;
    }

    /** Sets into how many subregions (S) the orderings with as many inconsistent rules are split. */
    public SamcOptions subregions(int count) {
        put("samc.subregions", count);
        return this;
    }
}

package myrmex;

/** The parameters of {@link Engine#MFC}, which {@link Engine#SAMC} has too. A listener may change them. */
public final class MfcOptions extends Settings {
    /** Makes a builder that sets nothing yet. */
    public MfcOptions() {}

    /** Sets how many rules a proposal permutes. */
    public MfcOptions k(int rules) {
        put("mfc.k", rules);
        return this;
    }

    /** Sets theta. An ordering with r inconsistent rules has the weight theta^(r^m). */
    public MfcOptions theta(double theta) {
        put("mfc.theta", decimal(theta));
        return this;
    }

    /** Sets the exponent m in the weight of an ordering. */
    public MfcOptions m(double exponent) {
        put("mfc.m", decimal(exponent));
        return this;
    }
}

package myrmex;

/** How a solver with {@link Options#sample} draws its models. Later versions may add constants. */
public enum SampleMethod {
    /** Nothing was drawn so far. */
    NONE,
    /** The models were counted, and each is exactly as likely as any other. */
    UNIFORM,
    /** They were too many to count. The draws are independent and every model can come, but not equally often. */
    SCATTERED
}

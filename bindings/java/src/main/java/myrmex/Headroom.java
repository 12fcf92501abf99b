package myrmex;

/**
 * Makes sure that the stack has room for the library's frames and for the way back into Java. An overflow on that way,
 * before the first {@code catch}, would end the JVM. Here it is an ordinary {@link StackOverflowError}.
 */
final class Headroom {
    /**
     * They take 50 KB when fully compiled, where the library needs 29 KB to reach a callback, or 37 KB in the dev
     * build. A library without any optimisation is not covered. Interpreted they take 135 KB, which still fits a thread
     * of 256 KB.
     */
    private static final int FRAMES = 400;

    private Headroom() {}

    static void require() {
        descend(FRAMES, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14);
    }

    /** The many values, each needed after the call, make a frame large. */
    private static long descend(
            int frames, long a, long b, long c, long d, long e, long f, long g,
            long h, long i, long j, long k, long l, long m, long n) {
        long below = frames == 0 ? 0 : descend(frames - 1, b, c, d, e, f, g, h, i, j, k, l, m, n, a);
        return ((((((below ^ a) * b ^ c) * d ^ e) * f ^ g) * h ^ i) * j ^ k) * l ^ m * n;
    }
}

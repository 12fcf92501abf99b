package myrmex;

import java.util.Objects;

/**
 * Makes sure that the stack has room for the library's frames and for the way back into Java. An overflow on that way,
 * before the first {@code catch}, would end the JVM. Here it is an ordinary {@link StackOverflowError}.
 */
final class Headroom {
    /**
     * They take 72 KB when fully compiled, where the library needs about 45 KB to reach a callback. A library without
     * any optimisation is not covered. Until then they take up to 130 KB, which still fits a thread of 256 KB.
     */
    private static final int FRAMES = 288;

    private Headroom() {}

    static void require() {
        descend(
                FRAMES,
                0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    }

    /** The many arguments make a frame large, and the method too long to be inlined, which would halve the frames. */
    private static int descend(
            int frames, int a, int b, int c, int d, int e, int f, int g, int h, int i, int j, int k,
            int l, int m, int n, int o, int p, int q, int r, int s, int t, int u, int v,
            int w, int x, int y, int z, int aa, int bb, int cc, int dd, int ee, int ff) {
        if (frames == 0) {
            return Objects.hash(
                    a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z,
                    aa, bb, cc, dd, ee, ff);
        }
        return descend(
                frames - 1,
                a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z, aa, bb, cc, dd, ee, ff);
    }
}

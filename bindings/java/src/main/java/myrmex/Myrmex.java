package myrmex;

import static myrmex.CFunction.myrmex_option_at;
import static myrmex.CFunction.myrmex_option_count;
import static myrmex.CFunction.myrmex_version;

import java.util.List;
import java.util.stream.LongStream;

/**
 * Facts about the native library. It is loaded on first need, and an {@link UnsatisfiedLinkError} says why if that
 * fails. Two system properties steer the loading:
 *
 * <ul>
 *   <li>{@code myrmex.binding} is {@code auto}, {@code jni} or {@code panama}.
 *   <li>{@code myrmex.library} names a folder with the native libraries. Without it, those of the jar are unpacked
 *       into the temporary folder.
 * </ul>
 */
public final class Myrmex {
    /** The ways in which Java reaches the native library. */
    public enum Binding {
        /** The Java Native Interface, the default before Java 22. */
        JNI,
        /** The foreign function API, the default from Java 22 on. */
        PANAMA
    }

    private Myrmex() {}

    /** Gives the version of the native library, such as {@code 0.1.0}. */
    public static String version() {
        return Memory.text(myrmex_version.call());
    }

    /** Tells which binding is in use. */
    public static Binding binding() {
        return Library.bridge().binding();
    }

    /** Lists the options of a solver. */
    public static List<OptionInfo> options() {
        return LongStream.range(0, myrmex_option_count.get(Out.LONG))
                .mapToObj(index -> new OptionInfo(myrmex_option_at.get(Out.LONG, index)))
                .toList();
    }
}

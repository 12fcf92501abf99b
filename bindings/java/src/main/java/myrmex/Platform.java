package myrmex;

import java.util.Locale;

/** Names the folder of the jar that has the native libraries for this system. The build uses it too. */
final class Platform {
    private static final String SYSTEM =
            System.getProperty("os.name").toLowerCase(Locale.ROOT).replace(" ", "");

    static final boolean IS_WINDOWS = SYSTEM.startsWith("windows");
    static final boolean IS_MAC = SYSTEM.startsWith("mac");
    static final String LIBRARY = System.mapLibraryName("myrmex");
    static final String GLUE = System.mapLibraryName("myrmex_jni");

    private Platform() {}

    /** Such as {@code linux-x86_64}. */
    static String name() {
        String processor =
                System.getProperty("os.arch").replace("amd64", "x86_64").replace("arm64", "aarch64");
        return (IS_WINDOWS ? "windows" : IS_MAC ? "macos" : SYSTEM) + "-" + processor;
    }
}

/**
 * The answer set solver myrmex, with its native libraries.
 *
 * <p>From Java 22 on, start the JVM with {@code --enable-native-access=myrmex}, or with
 * {@code --enable-native-access=ALL-UNNAMED} if the jar is on the class path.
 */
module myrmex {
    exports myrmex;
}

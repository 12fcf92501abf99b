import java.io.File;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Adds to the compiled classes what Maven cannot make: the library, the JNI glue, and the classes for Java 22. It is
 * written in Java so that it runs wherever Maven does.
 *
 * <p>Its arguments are the root of the checkout and Maven's build folder. In that it leaves {@code newer-jdk.txt}, with
 * the home of the JDK that it has found.
 *
 * <p>The jar gets the libraries of this platform, or of those that {@code MYRMEX_PLATFORMS} lists. For one such as
 * {@code linux-aarch64}, {@code PREBUILT_linux_aarch64} names the folder with its library and {@code CC_linux_aarch64}
 * its C compiler. Only this platform can do without them.
 */
public final class NativeParts {
    private static final int PANAMA_RELEASE = 22;
    private static final Path JDK = Path.of(System.getProperty("java.home"));

    private final Path root;
    private final Path build;
    private final Path classes;

    private NativeParts(Path root, Path build) {
        this.root = root;
        this.build = build;
        classes = build.resolve("classes");
    }

    public static void main(String[] arguments) throws Exception {
        NativeParts parts = new NativeParts(Path.of(arguments[0]).toRealPath(), Path.of(arguments[1]));
        Method platform = Class.forName("myrmex.Platform").getDeclaredMethod("name");
        platform.setAccessible(true);
        String own = (String) platform.invoke(null);
        parts.compilePanama();
        parts.removeNatives();
        for (String name : variable("MYRMEX_PLATFORMS", own).trim().split(" +")) {
            parts.addNatives(name, own);
        }
    }

    /** An earlier build may have had other platforms. */
    private void removeNatives() throws IOException {
        try (Stream<Path> files = Files.walk(Files.createDirectories(classes.resolve("myrmex/native")))) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }

    private void addNatives(String platform, String own) throws IOException, InterruptedException {
        String system = own.substring(0, own.indexOf('-') + 1);
        if (!platform.startsWith(system)) {
            throw stop("MYRMEX_PLATFORMS has `" + platform + "`, but this JDK's headers serve only " + system + "*");
        }
        String suffix = platform.replace('-', '_');
        String compiler = variable("CC_" + suffix, platform.equals(own) ? variable("CC", "cc") : "");
        String prebuilt = variable("PREBUILT_" + suffix, "");
        if (!platform.equals(own) && (compiler.isEmpty() || prebuilt.isEmpty())) {
            throw stop(platform + " needs a C compiler in CC_" + suffix + " and a folder in PREBUILT_" + suffix);
        }
        Path library = (prebuilt.isEmpty() ? libraryFolder() : root.resolve(prebuilt))
                .resolve(System.mapLibraryName("myrmex"));
        if (!Files.isRegularFile(library)) {
            throw stop("the library for " + platform + " is not at " + library);
        }
        Path natives = Files.createDirectories(classes.resolve("myrmex/native/" + platform));
        Files.copy(library, natives.resolve(library.getFileName()));
        compileGlue(compiler, natives.resolve(System.mapLibraryName("myrmex_jni")));
    }

    private void compilePanama() throws IOException, InterruptedException {
        String named = variable("MYRMEX_JDK", "");
        Path versioned = classes.resolve("META-INF/versions/" + PANAMA_RELEASE);
        if (named.equals("none")) {
            Files.deleteIfExists(versioned.resolve("myrmex/PanamaBridge.class"));
            Files.deleteIfExists(build.resolve("newer-jdk.txt"));
            return;
        }
        String advice = "install JDK " + PANAMA_RELEASE + " or later and set MYRMEX_JDK to its home, or set"
                + " MYRMEX_JDK=none for a jar that always uses JNI";
        Path jdk = (named.isEmpty() ? nearbyJdks() : Stream.of(Path.of(named)))
                .filter(home -> release(home) >= PANAMA_RELEASE)
                .findFirst()
                .orElseThrow(() -> stop("no JDK has the foreign function API: " + advice));
        run(
                advice,
                List.of(jdk.resolve("bin/javac"), "--release", PANAMA_RELEASE, "--class-path", classes),
                List.of("-d", versioned, "bindings/java/src/main/java22/myrmex/PanamaBridge.java"));
        Files.writeString(build.resolve("newer-jdk.txt"), jdk.toAbsolutePath().toString());
    }

    /** This JDK, and those that are installed beside it. */
    private static Stream<Path> nearbyJdks() throws IOException {
        Path home = JDK.toRealPath();
        String inside = home.endsWith("Contents/Home") ? "Contents/Home" : "";
        Path installed = inside.isEmpty() ? home : home.getParent().getParent();
        File[] siblings = installed.resolveSibling(".").toFile().listFiles();
        Stream<File> others =
                siblings == null ? Stream.empty() : Arrays.stream(siblings).sorted();
        return Stream.concat(
                Stream.of(home),
                others.map(other -> other.toPath().resolve(inside).normalize()));
    }

    /** The release of a JDK, or 0 for any other folder. */
    private static int release(Path home) {
        try {
            Matcher version =
                    Pattern.compile("JAVA_VERSION=\"(\\d+)").matcher(Files.readString(home.resolve("release")));
            boolean compiles = Files.exists(home.resolve("bin/javac")) || Files.exists(home.resolve("bin/javac.exe"));
            return compiles && version.find() ? Integer.parseInt(version.group(1)) : 0;
        } catch (IOException notAJdk) {
            return 0;
        }
    }

    private void compileGlue(String compiler, Path glue) throws InterruptedException {
        List<Object> flags = new ArrayList<>(List.of("-std=c11", "-O2", "-shared", "-fPIC", "-Iinclude"));
        flags.add("-I" + build.resolve("headers"));
        flags.add("-I" + JDK.resolve("include"));
        for (String system : List.of("linux", "darwin", "win32", "freebsd")) {
            flags.add("-I" + JDK.resolve("include").resolve(system));
        }
        flags.addAll(List.of("bindings/java/src/main/c/myrmex_jni.c", "bindings/java/src/main/c/layout.c", "-o", glue));
        if (System.getProperty("os.name").equals("Linux")) {
            flags.addAll(List.of("-ldl", "-pthread"));
        }
        run("install gcc or clang, or name one in CC", List.of(compiler.trim().split(" +")), flags);
    }

    private Path libraryFolder() throws InterruptedException {
        String prebuilt = System.getProperty("myrmex.prebuilt", "");
        prebuilt = prebuilt.isEmpty() ? variable("PREBUILT", "") : prebuilt;
        if (!prebuilt.isEmpty()) {
            return root.resolve(prebuilt);
        }
        Path rustup = Path.of(System.getProperty("user.home"), ".cargo", "bin", "cargo");
        String cargo = variable("CARGO", Files.isExecutable(rustup) ? rustup.toString() : "cargo");
        run("install Rust; see https://rustup.rs", List.of(cargo), List.of("build", "--release", "--locked", "--lib"));
        return root.resolve(variable("CARGO_TARGET_DIR", "target")).resolve("release");
    }

    private void run(String advice, List<?> start, List<?> rest) throws InterruptedException {
        List<String> command = Stream.concat(start.stream(), rest.stream())
                .map(String::valueOf)
                .toList();
        try {
            if (new ProcessBuilder(command)
                            .directory(root.toFile())
                            .inheritIO()
                            .start()
                            .waitFor()
                    != 0) {
                throw stop("`" + String.join(" ", command) + "` fails");
            }
        } catch (IOException missing) {
            throw stop("`" + command.get(0) + "` cannot be started: " + advice);
        }
    }

    private static String variable(String name, String fallback) {
        String value = System.getenv(name);
        return value == null || value.isEmpty() ? fallback : value;
    }

    private static Error stop(String message) {
        System.err.println("error: " + message);
        System.exit(1);
        return new AssertionError();
    }
}

package myrmex;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.zip.CRC32;

/** Chooses the bridge and loads the native libraries, once. */
final class Library {
    /** A literal is one object in the whole JVM. */
    private static final Object LOCK_OF_ALL_LOADERS = "myrmex is being loaded";

    private static final Bridge BRIDGE;
    private static final Throwable FAILURE;

    static {
        Bridge bridge = null;
        Throwable failure = null;
        try {
            synchronized (LOCK_OF_ALL_LOADERS) {
                bridge = load();
            }
        } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError thrown) {
            boolean wraps =
                    thrown instanceof InvocationTargetException || thrown instanceof ExceptionInInitializerError;
            failure = wraps ? thrown.getCause() : thrown;
        }
        BRIDGE = bridge;
        FAILURE = failure;
    }

    private Library() {}

    /** Every use after a failed load names the cause again, which a failed class would not. */
    static Bridge bridge() {
        if (BRIDGE == null) {
            String cause = FAILURE instanceof UnsatisfiedLinkError ? FAILURE.getMessage() : FAILURE.toString();
            throw (Error) new UnsatisfiedLinkError("myrmex cannot be loaded: " + cause).initCause(FAILURE);
        }
        return BRIDGE;
    }

    private static Bridge load() throws IOException, ReflectiveOperationException {
        Constructor<? extends Bridge> panama = choosePanama();
        String installed = System.getProperty("myrmex.library");
        if (installed == null) {
            return loadPacked(panama);
        }
        Path folder = Path.of(installed).toAbsolutePath();
        String library = folder.resolve(Platform.LIBRARY).toString();
        return panama == null
                ? new JniBridge(folder.resolve(Platform.GLUE), true, library)
                : panama.newInstance(library);
    }

    /**
     * The library is never unloaded, so all class loaders share one copy. The first leaves its path in a system
     * property, and the system finds a loaded library by its path even when the file is gone. The glue is unpacked for
     * each class loader, and unloaded with it.
     */
    private static Bridge loadPacked(Constructor<? extends Bridge> panama)
            throws IOException, ReflectiveOperationException {
        byte[] contents = packed(Platform.LIBRARY);
        String property = propertyFor(contents);
        // The folder is new and only its owner can write to it, so nobody can swap a library before it is loaded.
        Path folder = Files.createTempDirectory("myrmex").toRealPath();
        try {
            String library = System.getProperty(property);
            if (library == null) {
                library = Files.write(folder.resolve(Platform.LIBRARY), contents).toString();
            }
            Bridge bridge = panama == null
                    ? new JniBridge(Files.write(folder.resolve(Platform.GLUE), packed(Platform.GLUE)), false, library)
                    : panama.newInstance(library);
            System.setProperty(property, library);
            return bridge;
        } finally {
            for (Path made : List.of(folder.resolve(Platform.LIBRARY), folder.resolve(Platform.GLUE), folder)) {
                // Windows refuses while a library is loaded.
                made.toFile().delete();
            }
        }
    }

    /** It names the process too, since tools hand their properties on to JVMs that have loaded nothing. */
    private static String propertyFor(byte[] library) {
        CRC32 checksum = new CRC32();
        checksum.update(library);
        ProcessHandle process = ProcessHandle.current();
        long start = process.info().startInstant().map(Instant::toEpochMilli).orElse(0L);
        return "myrmex.loaded." + process.pid() + "." + start + "." + library.length + "." + checksum.getValue();
    }

    /** What makes a bridge over the foreign function API, or null for JNI. */
    private static Constructor<? extends Bridge> choosePanama() throws NoSuchMethodException {
        String wanted = System.getProperty("myrmex.binding", "auto");
        if (!List.of("auto", "jni", "panama").contains(wanted)) {
            throw new UnsatisfiedLinkError("myrmex.binding takes auto, jni or panama, not `" + wanted + "`");
        }
        if (wanted.equals("jni")) {
            return null;
        }
        try {
            return Class.forName("myrmex.PanamaBridge", false, Library.class.getClassLoader())
                    .asSubclass(Bridge.class)
                    .getDeclaredConstructor(String.class);
        } catch (ClassNotFoundException absent) {
            if (wanted.equals("auto")) {
                return null;
            }
            throw new UnsatisfiedLinkError(
                    "myrmex.binding=panama needs Java 22 or later, and a jar that says `Multi-Release: true`");
        }
    }

    private static byte[] packed(String file) throws IOException {
        try (InputStream packed = Library.class.getResourceAsStream("native/" + Platform.name() + "/" + file)) {
            if (packed == null) {
                throw new UnsatisfiedLinkError("the jar has no " + file + " for " + Platform.name()
                        + "; build it on this platform, or set myrmex.library to a folder that has it");
            }
            return packed.readAllBytes();
        }
    }
}

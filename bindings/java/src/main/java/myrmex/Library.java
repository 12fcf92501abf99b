package myrmex;

import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Chooses the bridge and loads the native libraries, once. */
final class Library {
    private static final Bridge BRIDGE;
    private static final Throwable FAILURE;

    static {
        Bridge bridge = null;
        Throwable failure = null;
        try {
            bridge = load();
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
        if (installed != null) {
            return open(Path.of(installed).toAbsolutePath(), panama);
        }
        // The folder is new and only its owner can write to it, so nobody can swap a library before it is loaded.
        Path folder = Files.createTempDirectory("myrmex").toAbsolutePath();
        try {
            unpack(Platform.LIBRARY, folder);
            if (panama == null) {
                unpack(Platform.GLUE, folder);
            }
            return open(folder, panama);
        } finally {
            for (Path made : List.of(folder.resolve(Platform.LIBRARY), folder.resolve(Platform.GLUE), folder)) {
                // Windows refuses while a library is loaded.
                made.toFile().delete();
            }
        }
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
                    .getDeclaredConstructor(Path.class);
        } catch (ClassNotFoundException absent) {
            if (wanted.equals("auto")) {
                return null;
            }
            throw new UnsatisfiedLinkError(
                    "myrmex.binding=panama needs Java 22 or later, and a jar that says `Multi-Release: true`");
        }
    }

    private static Bridge open(Path folder, Constructor<? extends Bridge> panama) throws ReflectiveOperationException {
        Path library = folder.resolve(Platform.LIBRARY);
        return panama == null ? new JniBridge(folder.resolve(Platform.GLUE), library) : panama.newInstance(library);
    }

    private static void unpack(String file, Path folder) throws IOException {
        try (InputStream packed = Library.class.getResourceAsStream("native/" + Platform.name() + "/" + file)) {
            if (packed == null) {
                throw new UnsatisfiedLinkError("the jar has no " + file + " for " + Platform.name()
                        + "; build it on this platform, or set myrmex.library to a folder that has it");
            }
            Files.copy(packed, folder.resolve(file));
        }
    }
}

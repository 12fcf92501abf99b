package myrmex;

import static myrmex.Fixtures.MENU;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How a fresh JVM finds its binding and its libraries. */
class LoadingTest {
    @TempDir
    Path temporary;

    /** Asks twice, since the second failure must name the cause too. */
    public static void main(String[] arguments) {
        for (int round = 0; round < 2; round++) {
            try {
                System.out.println(
                        Myrmex.binding() + " " + Fixtures.solver(MENU).count());
            } catch (UnsatisfiedLinkError failure) {
                System.out.println(failure.getMessage());
            }
        }
    }

    private String start(String... properties) throws IOException, InterruptedException {
        List<String> flags = new ArrayList<>(List.of(properties));
        flags.add("-Djava.io.tmpdir=" + temporary);
        List<String> lines = Fixtures.inNewJvm(LoadingTest.class, flags);
        assertEquals(List.of(lines.get(0), lines.get(0)), lines);
        return lines.get(0);
    }

    private static boolean hasPanama() {
        return LoadingTest.class.getResource("PanamaBridge.class") != null;
    }

    @Test
    void theTestsRunOverTheBindingThatTheyAskFor() {
        assertEquals(
                System.getProperty("myrmex.binding").toUpperCase(Locale.ROOT),
                Myrmex.binding().name());
        assertEquals(System.getProperty("myrmex.version"), Myrmex.version());
    }

    @Test
    void theBindingFollowsTheJvmAndNoFileIsLeft() throws IOException, InterruptedException {
        assertEquals(hasPanama() ? "PANAMA 3" : "JNI 3", start());
        assertEquals(Platform.IS_WINDOWS ? 1 : 0, temporary.toFile().list().length);
    }

    @Test
    void aPropertyChoosesTheBinding() throws IOException, InterruptedException {
        if (hasPanama()) {
            assertEquals("JNI 3", start("-Dmyrmex.binding=jni"));
        } else {
            assertTrue(start("-Dmyrmex.binding=panama").contains("needs Java 22"));
        }
        assertTrue(start("-Dmyrmex.binding=ffi").contains("takes auto, jni or panama, not `ffi`"));
    }

    @Test
    void aPropertyNamesTheFolderOfTheLibraries(@TempDir Path parent) throws IOException, InterruptedException {
        Path folder = Files.createDirectory(parent.resolve("with space"));
        for (String file : List.of(Platform.GLUE, Platform.LIBRARY)) {
            assertTrue(start("-Dmyrmex.library=" + folder).contains(folder.toString()));
            try (InputStream packed = Myrmex.class.getResourceAsStream("native/" + Platform.name() + "/" + file)) {
                Files.copy(packed, folder.resolve(file));
            }
        }
        assertTrue(start("-Dmyrmex.library=" + folder).endsWith(" 3"));
    }

    @Test
    void anUnknownPlatformIsNamed() throws IOException, InterruptedException {
        assertTrue(start("-Dos.arch=abacus").contains("-abacus; build it on this platform"));
    }
}

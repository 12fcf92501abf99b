package myrmex;

import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.models;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Rules from an application's jar. */
class ResourceTest {
    static final class Owner {}

    private static final Map<String, String> FILES = Map.of(
            "myrmex/main.lp",
            """
            #include "../common/größe.lp". % #include "no.lp".
            %* %* *% #include "no.lp". *% s("#include \\"no.lp\\". %"). #include
              "/common/cycle.lp".
            p(n).""",
            "common/größe.lp", "#const n = 3.",
            "common/cycle.lp", "#include \"größe.lp\". #include \"../myrmex/main.lp\". q.",
            "myrmex/faulty.lp", "#include\n\"good.lp\". p(.",
            "myrmex/good.lp", "good.",
            "myrmex/script.lp", "#script (text) #include \"no.lp\". %* #end. #include \"good.lp\". p.",
            "myrmex/dangling.lp", "\n#include \"absent.lp\".",
            "myrmex/part.lp", "#program step(t).\n#include \"good.lp\".");

    private URLClassLoader loader;
    private Class<?> owner;

    @BeforeEach
    void packJar(@TempDir Path folder) throws IOException, ClassNotFoundException {
        Path jar = folder.resolve("application.jar");
        String classFile = Owner.class.getName().replace('.', '/') + ".class";
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(jar));
                InputStream compiled = Owner.class.getResourceAsStream("/" + classFile)) {
            zip.putNextEntry(new ZipEntry(classFile));
            compiled.transferTo(zip);
            for (Map.Entry<String, String> file : FILES.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue().getBytes(StandardCharsets.UTF_8));
            }
        }
        loader = new URLClassLoader(new URL[] {jar.toUri().toURL()}, null);
        owner = loader.loadClass(Owner.class.getName());
    }

    @AfterEach
    void closeJar() throws IOException {
        loader.close();
    }

    @Test
    void aScriptIsNoTextOfTheProgramAndRunsOnce() {
        List<String> scripts = new ArrayList<>();
        try (Program program = new Program().onScript("text", script -> scripts.add(script.code().strip()))) {
            assertEquals(List.of("good p"), models(program.addResource(owner, "script.lp")));
            assertEquals(List.of("#include \"no.lp\". %*"), scripts);
        }
    }

    @Test
    void includesAreFollowedWithinTheJarAndReadOnce() {
        try (Program program = new Program().forbidFiles().addResource(owner, "main.lp", "/common/größe.lp")) {
            assertEquals(List.of("p(3) q s(\"#include \\\"no.lp\\\". %\")"), models(program));
        }
    }

    @Test
    void anErrorNamesItsResourceAndAddsNothing() {
        try (Program program = new Program()) {
            Diagnostic fault = assertRefused(Status.SYNTAX, () -> program.addResource(owner, "faulty.lp"))
                    .diagnostics()
                    .get(0);
            assertEquals("myrmex/faulty.lp:2:14", fault.file() + ":" + fault.line() + ":" + fault.column());
            assertEquals(
                    "myrmex/dangling.lp:2: cannot read `myrmex/absent.lp`: it is not on the class path of "
                            + owner.getName(),
                    assertThrows(UncheckedIOException.class, () -> Program.ofResource(owner, "dangling.lp"))
                            .getMessage());
            assertEquals(
                    "myrmex/part.lp:2: a resource cannot include within `#program step`; move the include up",
                    assertThrows(IllegalArgumentException.class, () -> program.addResource(owner, "part.lp"))
                            .getMessage());
            assertEquals(List.of(""), models(program));
        }
    }
}

package myrmex;

import static java.nio.charset.StandardCharsets.UTF_8;
import static myrmex.Fixtures.MENU;
import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.models;
import static myrmex.Term.function;
import static myrmex.Term.string;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Each way of filling and writing a program. */
class ProgramTest {
    @Test
    void builtStatementsMeanWhatTheirTextDoes() {
        try (Program program = new Program()) {
            Literal a = program.atom("a");
            Literal b = program.atom(function("b"));
            Literal c = program.atom("c");
            Literal heavy = program.freshAtom();
            program.addRule(HeadKind.CHOICE, List.of(a, b, c), List.of())
                    .addWeightRule(
                            HeadKind.DISJUNCTION,
                            List.of(heavy),
                            1L << 40,
                            List.of(a.weighted(1L << 39), b.weighted(1L << 39)))
                    .addShow(string("heavy"), List.of(heavy))
                    .addAssumptions(List.of(c.negate()));
            assertEquals(List.of("", "\"heavy\" a b", "a", "b"), models(program));
            program.addEdge(1L << 33, 2, List.of(a)).addEdge(2, 1L << 33, List.of(b));
            assertEquals(List.of("", "a", "b"), models(program));
            try (Solver solver = new Solver(program.addProject(List.of(a)))) {
                assertEquals(2, solver.set(new Options().project(true)).count());
            }
            program.addMinimize(-3, List.of(a.weighted(-2), b.weighted(-5))).addMinimize(7, List.of(c.weighted(1)));
            try (Solver solver = new Solver(program)) {
                Model best = solver.last().orElseThrow();
                assertEquals(List.of(0L, -5L), best.costs());
                assertEquals(List.of(7L, -3L), best.priorities());
                assertEquals(List.of(false, true, true), best.containsEach(List.of(a, b, heavy.negate())));
                assertEquals(List.of(), best.containsEach(List.of()));
                assertTrue(best.contains(b)
                        && !best.contains(b.negate())
                        && b.negate().isNegative());
            }
        }
    }

    @Test
    void externalsAndHeuristicsCount() {
        try (Program program = Program.of("{ a }.")) {
            program.addExternal(program.atom("e"), ExternalValue.TRUE);
            program.addHeuristic(program.atom("a"), HeuristicKind.TRUE, 1, 0, List.of(program.atom("e")));
            try (Solver solver = new Solver(program)) {
                solver.set(new Options().engine(Engine.CDCL).heuristic(Options.Heuristic.DOMAIN));
                assertEquals(
                        Set.of("a", "e"), Set.copyOf(solver.next().orElseThrow().termTexts()));
            }
        }
    }

    @Test
    void aCopyGoesItsOwnWay() {
        try (Program program = Program.of("p(n,m).").defineConstant("n", "1+1").defineConstant("m", string("é\""));
                Program copy =
                        program.set(new Options().memoryLimitMiB(99)).copy().add("q.")) {
            assertEquals(List.of("p(2,\"é\\\"\")"), models(program));
            assertEquals(List.of("p(2,\"é\\\"\") q"), models(copy));
            assertEquals("99", copy.get("memory_limit"));
        }
    }

    @Test
    void reifiedFactsHaveWhatTheirFormatAsksFor(@TempDir Path folder) {
        Map<ExportFormat, List<Integer>> rulesAndComponents = Map.of(
                ExportFormat.REIFY, List.of(2),
                ExportFormat.REIFY_SCCS, List.of(2, 2),
                ExportFormat.REIFY_STEPS, List.of(3),
                ExportFormat.REIFY_SCCS_STEPS, List.of(3, 3));
        try (Program program = Program.of("{ c }. a :- c. a :- b. b :- a.")) {
            rulesAndComponents.forEach((format, arities) -> {
                program.exportFile(format, folder.resolve("facts.lp"));
                try (Program facts = new Program().addFile(folder.resolve("facts.lp"));
                        Grounding atoms = facts.inspect()) {
                    var found = atoms.signatures().stream().filter(it -> it.name().matches("rule|scc"));
                    assertEquals(arities, found.map(Signature::arity).toList(), format::name);
                }
            });
        }
    }

    @Test
    void anExportToSmodelsCanBeRead() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (Program program = Program.of(MENU + " #show tea/0. #show milk/0.")) {
            program.export(ExportFormat.SMODELS, bytes);
        }
        assertTrue(bytes.toString(UTF_8).contains("\nB+\n"));
        try (Program read = new Program().addStream("stream", new ByteArrayInputStream(bytes.toByteArray()))) {
            assertEquals(List.of("", "milk", "tea"), models(read));
        }
    }

    @Test
    void whatIsWrittenCanBeRead(@TempDir Path folder) throws IOException {
        try (Program program = Program.of(MENU + " name(\"世界\",1..9000). #show tea/0. #show milk/0.")) {
            for (Format format : Format.values()) {
                Path file = folder.resolve("a " + format);
                ByteArrayOutputStream bytes = new ByteArrayOutputStream();
                program.write(format, bytes);
                program.writeFile(format, file);
                assertArrayEquals(bytes.toByteArray(), Files.readAllBytes(file));
                try (Program streamed =
                                new Program().addStream("stream", new ByteArrayInputStream(bytes.toByteArray()));
                        Program loaded = new Program().addFile(file)) {
                    assertEquals(List.of("", "milk", "tea"), models(streamed));
                    assertEquals(List.of("", "milk", "tea"), models(loaded));
                }
            }
            assertRefused(Status.IO, () -> program.addFile(folder.resolve("missing.lp")));
        }
    }

    @Test
    void aStreamsExceptionComesBackAndAddsNothing() {
        IOException broken = new IOException("broken");
        InputStream input = new InputStream() {
            @Override
            public int read() throws IOException {
                throw broken;
            }
        };
        OutputStream output = new OutputStream() {
            @Override
            public void write(int octet) throws IOException {
                throw broken;
            }
        };
        try (Program program = Program.of("a.")) {
            assertSame(broken, assertThrows(IOException.class, () -> program.addStream("input", input)));
            assertSame(broken, assertThrows(IOException.class, () -> program.write(Format.TEXT, output)));
            assertEquals(List.of("a"), models(program));
        }
    }

    @Test
    void errorsHaveTheirPlacesAndCanBeSerialised() throws IOException, ClassNotFoundException {
        MyrmexException refused = assertRefused(Status.SEMANTIC, () -> Program.of("a.\np(Xy) :- a.\nq(Z)."));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject(refused);
        var copy = (MyrmexException) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        assertEquals(
                List.of(2, 3), copy.diagnostics().stream().map(Diagnostic::line).toList());
        Diagnostic first = copy.diagnostics().get(0);
        assertEquals(
                List.of(Diagnostic.Severity.ERROR, "<text>", 3, 2, "unsafe-variable"),
                List.of(first.severity(), first.file(), first.column(), first.length(), first.code()));
        assertTrue(first.message().contains("Xy") && first.toString().contains("p(Xy) :- a."), first::toString);
        assertFalse(first.hint().isEmpty());
    }

    @Test
    void warningsGoToWhoeverGrounds() {
        List<Diagnostic> warnings = new ArrayList<>();
        try (Program program = Program.of("a :- b.");
                Solver solver = new Solver(program)) {
            solver.onWarning(warnings::add).next();
            assertEquals(
                    List.of(Diagnostic.Severity.WARNING),
                    warnings.stream().map(Diagnostic::severity).toList());
            program.onWarning(warnings::add).add("c :- d.").inspect().close();
            assertTrue(warnings.stream().anyMatch(warning -> warning.toString().contains("c :- d.")));
        }
    }

    @Test
    void aProgramsOwnWorkCanBeStopped() {
        try (Program program = Program.of("p(0). p(X+1) :- p(X).")) {
            Executable write = () -> program.write(Format.ASPIF, OutputStream.nullOutputStream());
            program.cancel();
            assertRefused(Status.CANCELLED, write);
            program.clearCancel();
            program.onPoll(() -> false);
            assertRefused(Status.CANCELLED, write);
            program.onPoll(() -> {
                Thread.currentThread().interrupt();
                return true;
            });
            assertThrows(CancellationException.class, write);
            assertTrue(Thread.interrupted());
            program.onPoll(null).set("time_limit", "0.01");
            assertRefused(Status.TIME_LIMIT, write);
        }
    }
}

package myrmex;

import static myrmex.Fixtures.solver;
import static myrmex.Term.function;
import static myrmex.Term.string;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

/** The values of integer variables. */
class IntegerTest {
    private static final String TASKS = """
            &diff { 0 - start("dig") } <= -2.
            &diff { start("dig") - start("pour") } <= -5000000000.
            &diff { start("pour") - end } <= -1.""";

    record Start(String task, long time) {}

    @Named("start")
    record StartOf(String task) {}

    @Named("start")
    record Narrow(String task, int time) {}

    @Test
    void valuesComeByNameAsAMapAndInRecords() {
        try (Solver solver = solver(TASKS)) {
            Model model = solver.next().orElseThrow();
            assertEquals(
                    List.of(
                            Map.entry(function("end"), 5_000_000_003L),
                            Map.entry(function("start", string("dig")), 2L),
                            Map.entry(function("start", string("pour")), 5_000_000_002L)),
                    List.copyOf(model.assignment().entrySet()));
            assertEquals(List.of(new Start("dig", 2), new Start("pour", 5_000_000_002L)), model.values(Start.class));
            assertEquals(OptionalLong.of(2), model.value(new StartOf("dig")));
            assertEquals(OptionalLong.of(2), model.value("start(\"dig\")"));
            assertEquals(OptionalLong.empty(), model.value(function("start")));
            assertThrows(MappingException.class, () -> model.values(Narrow.class));
            // It has no field for the value.
            assertThrows(MappingException.class, () -> model.values(StartOf.class));
        }
    }

    @Test
    void aVariableIsMinimisedAndMayBeHidden() {
        String text = "&dom { 3..9 } = x. &sum { x; -y } = 1. &dom { 0..9 } = y. &show { y }.";
        try (Program program = new Program().set(new Options().minimizeVariable(function("x"))).add(text);
                Solver solver = new Solver(program)) {
            Best best = solver.best();
            assertEquals(List.of(3L), best.costs());
            assertEquals(Map.of(function("y"), 2L), best.model().orElseThrow().assignment());
            assertEquals(OptionalLong.of(3), best.model().orElseThrow().value("x"));
        }
        try (Solver plain = solver("a.")) {
            assertEquals(List.of(), plain.best().values(Start.class));
        }
    }
}

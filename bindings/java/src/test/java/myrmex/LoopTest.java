package myrmex;

import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.solver;
import static myrmex.Not.not;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;

/** What the body of a loop may do with the loop's own solver. */
class LoopTest {
    private static final Term A = Term.function("a");

    @Test
    void anInnerQueryIsAnErrorAndNeverAWrongModel() {
        try (Program program = Program.of("{ a; b; c }. #external e.")) {
            List<Consumer<Solver>> queries = List.of(
                    solver -> solver.assume(not(A)).next(),
                    solver -> solver.assume(not(A)).stream().findAny(),
                    solver -> solver.models().iterator().hasNext(),
                    solver -> solver.assume(not(A)).holdsInSome(A),
                    solver -> solver.hint(A).next(),
                    solver -> solver.setExternal(Term.function("e"), ExternalValue.TRUE).count(1),
                    solver -> solver.update(program).nextAsync().join(),
                    solver -> solver.setCube(Cube.WHOLE).next(),
                    solver -> solver.restart().next(),
                    Solver::count,
                    Solver::last,
                    Solver::best);
            for (Consumer<Solver> query : queries) {
                for (boolean looksAhead : new boolean[] {false, true}) {
                    try (Solver solver = new Solver(program).assume(A)) {
                        assertTrue(!looksAhead || solver.models().iterator().hasNext());
                        List<Boolean> seen = new ArrayList<>();
                        assertRefused(Status.STATE, () -> solver.stream().forEach(model -> {
                            seen.add(model.contains(A));
                            query.accept(solver);
                        }));
                        assertEquals(List.of(true), seen);
                        assertEquals(4, solver.assume(A).stream().count());
                    }
                }
            }
        }
    }

    @Test
    void aLoopGoesOnWithTheQueryThatItsBodyHasChanged() {
        try (Program program = Program.of("1 { p(1..4) } 1. { noise(1..3) }. #show p/1.");
                Solver solver = new Solver(program)) {
            List<String> seen = new ArrayList<>();
            for (Model model : solver.models()) {
                seen.add(model.text());
                solver.update(program.add(":- " + model + ".")).assume(not(Term.parse("noise(1)")));
            }
            assertEquals(List.of("p(1)", "p(2)", "p(3)", "p(4)"), seen.stream().sorted().toList());
        }
    }

    @Test
    void aBodyMayAskQuestionsAndSkipModels() {
        try (Solver solver = solver("{ a; p(1..5) }.")) {
            Set<String> seen = new HashSet<>();
            for (Model model : solver.models()) {
                assertEquals(Answer.YES, solver.holdsInSome(A));
                assertTrue(solver.why(model, A).isPresent());
                seen.addAll(List.of(model.text(), solver.next().orElseThrow().text()));
                assertEquals(2, solver.count(2));
            }
            assertEquals(32, seen.size());
        }
    }
}

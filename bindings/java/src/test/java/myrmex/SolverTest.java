package myrmex;

import static myrmex.Fixtures.MENU;
import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.endless;
import static myrmex.Fixtures.solver;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;

/** Searching, and the questions beside it. */
class SolverTest {
    @Test
    void loopsStreamsAndCountsShareOneSearch() {
        try (Solver solver = solver("{ p(1..5) }.")) {
            Set<String> seen = new HashSet<>();
            solver.stream().limit(3).toList().forEach(model -> seen.add(model.text()));
            assertTrue(solver.models().iterator().hasNext());
            assertEquals(4, solver.count(4));
            assertEquals(0, solver.count(0));
            assertTrue(solver.models().iterator().hasNext());
            Iterator<Model> rest = solver.models().iterator();
            rest.forEachRemaining(model -> assertTrue(seen.add(model.text())));
            assertEquals(32 - 4, seen.size());
            assertThrows(NoSuchElementException.class, rest::next);
            assertTrue(solver.isExhausted());
            assertTrue(solver.restart().models().iterator().hasNext());
            assertEquals(
                    32,
                    solver.restart().stream()
                            .parallel()
                            .map(Model::terms)
                            .distinct()
                            .count());
        }
    }

    @Test
    void aListenerReadsAndSteersItsOwnSolver() {
        List<Iteration> colonies = new ArrayList<>();
        try (Solver solver = endless().set(new AcoOptions().ants(10))) {
            solver.onIteration(colony -> {
                colonies.add(colony);
                solver.set(new AcoOptions().ants(2 * Integer.parseInt(solver.get("aco.ants"))));
                assertEquals(Outcome.UNKNOWN, solver.outcome());
                assertEquals(
                        Model.Kind.CANDIDATE,
                        solver.bestCandidate().orElseThrow().kind());
                assertRefused(Status.BUSY, solver::next);
                assertRefused(Status.BUSY, () -> solver.onIteration(null));
                return colony.number() < 3;
            });
            assertEquals(Optional.empty(), solver.next());
            assertEquals(
                    List.of(10, 20, 40),
                    colonies.stream().map(it -> it.memberScores().size()).toList());
            Iteration last = colonies.get(2);
            assertEquals(40.0, last.details().get("ants"));
            assertEquals(Collections.min(last.memberScores()), last.score());
            assertEquals(colonies.stream().mapToDouble(Iteration::score).min(), OptionalDouble.of(last.bestScore()));
            assertTrue(last.elapsed().compareTo(colonies.get(0).elapsed()) > 0);
            assertEquals(3.0, solver.statistics().get("iterations"));
            assertEquals(OptionalDouble.of(3), solver.statistic("iterations"));
            assertEquals(OptionalDouble.empty(), solver.statistic("colour"));
        }
    }

    @Test
    void listenersRunOnTheCallersThreadWhileOthersSearch() {
        Set<Thread> threads = Collections.synchronizedSet(new HashSet<>());
        try (Solver solver = endless().set(new Options().threads(2))) {
            solver.onPoll(() -> threads.add(Thread.currentThread()) || true);
            solver.onIteration(colony -> threads.add(Thread.currentThread()) || colony.number() < 20)
                    .next();
            assertEquals(Set.of(Thread.currentThread()), threads);
        }
    }

    @Test
    void optimaAndConsequencesSayWhatIsProven() {
        try (Solver solver = solver(MENU + " :~ tea. [2] :~ coffee. [1]")) {
            solver.set(new Options().optMode(Options.OptMode.OPT_N));
            assertEquals(2, solver.stream().filter(Model::isOptimal).count());
            assertEquals(List.of(1L), solver.bestCosts());
            assertEquals(List.of(1L), solver.lowerBounds());
        }
        try (Solver solver = solver(MENU).set(new Options().enumMode(Options.EnumMode.BRAVE))) {
            Model first = solver.next().orElseThrow();
            assertEquals(new Model.Bounds(first.terms().size(), 3), first.consequenceBounds());
        }
    }

    @Test
    void samplesNeverEnd() {
        try (Solver solver = solver(MENU).set(new Options().sample(true))) {
            assertEquals(
                    3, solver.stream().limit(100).map(Model::terms).distinct().count());
            assertEquals(SampleMethod.UNIFORM, solver.sampleMethod());
        }
    }

    @Test
    void onlyMarkedRulesAreDropped() {
        try (Program program = new Program().add("wishes", "n(1).\n:- n(N), not a.\n{ a }.")) {
            program.addRule(HeadKind.DISJUNCTION, List.of(), List.of(program.atom("a")))
                    .markLastRule(5, 0);
            for (int weight : new int[] {4, 6}) {
                try (Solver solver = new Solver(program.markLines("wishes", 2, 2, weight, 0))) {
                    Rule wish = new Rule(":- n(1), not a.", "wishes", 2, 1, Map.of("N", "1"));
                    Rule built = new Rule(":- a.", "", 0, 0, Map.of());
                    solver.set(new Options().repair(true));
                    assertEquals(
                            List.of(weight < 5 ? wish : built),
                            solver.last().orElseThrow().dropped());
                }
            }
        }
    }

    @Test
    void aDerivationIsATreeOfReasons() {
        try (Program program = Program.of("a. b :- a, not c. c :- not a.");
                Solver solver = new Solver(program);
                Derivation why = solver.why(solver.next().orElseThrow(), program.atom("b"))
                        .orElseThrow()) {
            assertEquals("[DERIVED b, FACT a, FALSE c]", why.reasons().toString());
            assertEquals("b :- a, not c.", why.root().rule().orElseThrow().text());
            assertEquals(why.reasons().subList(1, 3), why.root().children());
            assertEquals(Optional.empty(), why.reasons().get(2).rule());
            assertTrue(why.text().startsWith("b is derived"), why::text);
        }
    }

    @Test
    void setsAndLiteralsAreChecked() {
        try (Program program = Program.of("1 { tea; coffee } 1. rich :- rich. { x }. rich :- x. :~ tea. [1]");
                Solver solver = new Solver(program)) {
            Literal tea = program.atom("tea");
            Literal coffee = program.atom("coffee");
            assertEquals(
                    Verdict.Kind.OPTIMAL,
                    solver.check(List.of(coffee)).orElseThrow().kind());
            assertTrue(solver.check(List.of(tea))
                    .orElseThrow()
                    .betterModel()
                    .orElseThrow()
                    .contains(coffee));
            assertEquals(
                    1,
                    solver.check(List.of(tea, coffee))
                            .orElseThrow()
                            .rule()
                            .orElseThrow()
                            .line());
            assertEquals(
                    List.of("rich"),
                    solver.check(List.of(coffee, program.atom("rich")))
                            .orElseThrow()
                            .unfounded());
            assertEquals(List.of(Answer.NO, Answer.YES), List.of(solver.holdsInSome(tea), solver.holdsInEvery(coffee)));
            assertEquals(Conflict.Kind.NONE, solver.explain().orElseThrow().kind());
            solver.cancel();
            assertEquals(Optional.empty(), solver.check(List.of(tea)));
            assertEquals(Answer.UNKNOWN, solver.holdsInSome(tea));
        }
    }
}

package myrmex;

import static myrmex.Fixtures.MENU;
import static myrmex.Fixtures.models;
import static myrmex.Fixtures.solver;
import static myrmex.Not.not;
import static myrmex.Term.function;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import myrmex.AtMost.Pick;
import myrmex.AtMost.Way;
import org.junit.jupiter.api.Test;

/** Propagators and nogoods, against the same constraints as rules. */
class PropagatorTest {
    /** Covering the edges of a ring takes four picks, and the search must learn that. */
    static final String COVER = "{ pick(1..8) }. :- N = 1..8, not pick(N), not pick(N\\8+1).";

    record Count(long picks) {}

    /** A propagator that only checks. */
    static Propagator checking(Consumer<Setup> setUp, Consumer<Control> check) {
        return new Propagator() {
            @Override
            public void setUp(Setup setup) {
                setUp.accept(setup);
            }

            @Override
            public void check(Control control) {
                check.accept(control);
            }
        };
    }

    private static void assertSameModels(String rules, String text, Propagator propagator) {
        try (Solver expected = solver(rules);
                Solver solver = solver(text).addPropagator(propagator)) {
            assertEquals(models(expected), models(solver));
        }
    }

    @Test
    void eachWayOfPropagatingGivesTheModelsOfTheRule() {
        for (Way way : Way.values()) {
            Set<String> ran = ConcurrentHashMap.newKeySet();
            for (int most = 3; most <= 5; most++) {
                AtMost propagator = new AtMost(most, way);
                propagator.ran = ran;
                assertSameModels(COVER + ":- " + (most + 1) + " { pick(N) }.", COVER, propagator);
            }
            assertEquals(way == Way.IMPLY_LAZILY ? Set.of("undo", "explain") : Set.of("undo"), ran);
        }
    }

    @Test
    void aPropagatorServesEachSearchUntilItIsCleared() {
        AtMost propagator = new AtMost(2, Way.IMPLY);
        try (Solver solver = solver("{ pick(1..5) }. #maximize { N : pick(N) }.").addPropagator(propagator)) {
            assertEquals(List.of(new Pick(4), new Pick(5)), solver.best().all(Pick.class));
            assertEquals(List.of(-7L), solver.assume(not(new Pick(5))).best().costs());
            assertEquals(List.of(-4L), solver.addPropagator(new AtMost(1, Way.CLAUSE)).best().costs());
            assertEquals(List.of(-10L), solver.clearPropagators().best().costs());
        }
    }

    @Test
    void setUpAddsLiteralsClausesSumsAndCosts() {
        Propagator propagator = setup -> {
            int[] picks = IntStream.rangeClosed(1, 4).map(it -> setup.literal(new Pick(it))).toArray();
            int heavy = setup.addLiteral();
            assertTrue(setup.isOpen(heavy));
            setup.addWeightConstraint(heavy, Setup.Implication.EQUIVALENT, picks, new long[] {1, 2, 3, 4}, 6);
            assertTrue(setup.addClause(heavy, setup.literal(not(function("a")))));
            setup.addMinimize(2, picks, new long[] {1, 3, 5, 5});
            assertEquals(Propagator.TRUE, setup.literal(function("fact")));
            assertEquals(Propagator.FALSE, setup.literal(function("absent")));
        };
        String text = "{ pick(1..4); a }. fact.";
        try (Solver solver = solver(text).addPropagator(propagator)) {
            assertEquals(8, solver.assume(function("a")).best().cost(2));
            solver.assume().set(new Options().optMode(Options.OptMode.ENUM));
            assertEquals(models(solver(text + ":- a, #sum { N : pick(N) } < 6.")), models(solver));
        }
    }

    @Test
    void aPropagatorInterpretsTheoryAtoms() {
        String theory = "#theory t { e {}; &none/0 : e, head }. &none { 1 : a; 2 : b, c } :- d.";
        assertSameModels("{ a; b; c; d }. :- d, a. :- d, b, c.", "{ a; b; c; d }." + theory, setup -> {
            for (TheoryAtom atom : setup.theoryAtoms()) {
                for (TheoryAtom.Element element : atom.elements()) {
                    setup.addClause(-setup.literal(atom.literal().get()), -setup.literal(element.literal().get()));
                }
            }
        });
    }

    @Test
    void aCheckReadsTheTrailAndAttachesTerms() {
        List<Integer> picks = new ArrayList<>();
        Propagator counter = checking(setup -> picks.addAll(setup.literals(Pick.class).values()), control -> {
            assertTrue(control.isTotal());
            assertEquals(List.of(0, 1), List.of(control.thread(), control.threadCount()));
            assertEquals(control.variableCount(), control.trailSize());
            int end = control.trailSize();
            for (int level = control.level(); level >= 0; end = control.levelStart(level--)) {
                for (int index = control.levelStart(level); index < end; index++) {
                    assertEquals(OptionalInt.of(level), control.levelOf(control.trail(index)));
                }
            }
            assertEquals(0, end);
            assertThrows(IndexOutOfBoundsException.class, () -> control.trail(control.trailSize()));
            assertThrows(IndexOutOfBoundsException.class, () -> control.levelStart(control.level() + 1));
            control.attach(new Count(picks.stream().filter(control::isTrue).count()));
        });
        try (Solver solver = solver("{ pick(1..3) }.").addPropagator(counter)) {
            List<Model> all = solver.stream().toList();
            assertEquals(8, all.size());
            all.forEach(it -> assertEquals(List.of(new Count(it.all(Pick.class).size())), it.all(Count.class)));
        }
    }

    @Test
    void literalsAndWatchesComeAndGoDuringASearch() {
        class Grower implements Propagator {
            final List<Integer> heard = new ArrayList<>();
            int a;
            int[] copies;

            @Override
            public void setUp(Setup setup) {
                a = setup.literal(function("a"));
                setup.watch(a);
            }

            @Override
            public void propagate(Control control, int[] changes) {
                Arrays.stream(changes).forEach(heard::add);
                if (copies == null) {
                    // So many that the library's arrays move, and the binding's buffer grows.
                    copies = IntStream.range(0, 2000).map(it -> control.addLiteral()).toArray();
                    control.unwatch(a);
                    control.watch(copies[1999]);
                    assertEquals(OptionalInt.empty(), control.levelOf(copies[1999]));
                    assertTrue(control.implyAll(copies, a));
                    assertTrue(Arrays.stream(copies).allMatch(control::isTrue));
                }
            }

            @Override
            public int decide(Assignment assignment, int fallback) {
                return assignment.isOpen(a) ? a : fallback;
            }
        }
        Grower grower = new Grower();
        try (Solver solver = solver("{ a }.").addPropagator(grower)) {
            assertEquals("a", solver.next().orElseThrow().text());
            assertEquals(List.of(grower.a, grower.copies[1999]), grower.heard);
        }
    }

    @Test
    void fixpointsAreCheckedOnRequest() {
        for (boolean wanted : List.of(false, true)) {
            Set<Boolean> wasTotal = ConcurrentHashMap.newKeySet();
            assertSameModels(MENU, MENU, new Propagator() {
                @Override
                public void setUp(Setup setup) {}

                @Override
                public boolean checksFixpoints() {
                    return wanted;
                }

                @Override
                public void check(Control control) {
                    wasTotal.add(control.isTotal());
                }
            });
            assertEquals(wanted ? Set.of(false, true) : Set.of(true), wasTotal);
        }
    }

    @Test
    void aParallelPropagatorRunsOnThreadsThatEndWithTheSolver() {
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        try (Solver solver = solver("{ pick(1..16) }.").set(new Options().threads(2))) {
            solver.set("cdcl.hurried", "true").addPropagator(new AtMost.OnThreads(4, threads));
            // On a busy machine the caller may do all the work.
            do {
                assertEquals(1 + 16 + 120 + 560 + 1820, solver.restart().count());
            } while (threads.size() < 2);
        }
        assertTrue(threads.remove(Thread.currentThread()));
        threads.forEach(thread -> assertTrue(thread.isDaemon() && !thread.isAlive(), thread::toString));
    }

    @Test
    void nogoodsPruneALoop() {
        try (Solver solver = solver("{ pick(1..6) }.")) {
            List<Set<Pick>> found = new ArrayList<>();
            solver.addNogood(IntStream.rangeClosed(1, 6).mapToObj(it -> not(new Pick(it))).toList());
            for (Model model : solver.models()) {
                Set<Pick> picks = Set.copyOf(model.all(Pick.class));
                assertTrue(!picks.isEmpty() && found.stream().noneMatch(picks::containsAll), picks::toString);
                found.add(picks);
                solver.addNogood(picks);
            }
            assertEquals(6, found.stream().filter(picks -> picks.size() == 1).count());
            assertEquals(64, solver.restart().count());
        }
    }

    @Test
    void aNogoodReachesTheModelThatAnIteratorLookedAt() {
        for (String barred : List.of("a", "b")) {
            try (Solver solver = solver("1 { a; b } 1.")) {
                Iterator<Model> models = solver.models().iterator();
                assertTrue(models.hasNext());
                solver.addNogood(function(barred));
                assertFalse(models.next().contains(function(barred)));
                assertFalse(models.hasNext());
            }
        }
    }
}

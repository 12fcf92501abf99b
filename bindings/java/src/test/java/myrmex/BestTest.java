package myrmex;

import static myrmex.Fixtures.HARD;
import static myrmex.Fixtures.MENU;
import static myrmex.Fixtures.PIGEONS;
import static myrmex.Fixtures.solver;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The best model by a deadline or within a gap. */
class BestTest {
    record Item(int number, int weight, int value) {}

    record Left(Item item) {}

    private static final String KNAPSACK = """
            { left(item(N,W,V)) } :- item(N,W,V).
            :- #sum { W,N : item(N,W,V), not left(item(N,W,V)) } > 40.
            :~ left(item(N,W,V)). [V@3,N]""";

    /** The least value that must be left behind. */
    private static long bruteForce(List<Item> items) {
        return IntStream.range(0, 1 << items.size())
                .mapToObj(set -> items.stream().filter(item -> (set >> item.number() & 1) == 1).toList())
                .filter(taken -> taken.stream().mapToInt(Item::weight).sum() <= 40)
                .mapToLong(taken -> value(items) - value(taken))
                .min()
                .orElseThrow();
    }

    private static long value(List<Item> items) {
        return items.stream().mapToLong(Item::value).sum();
    }

    @Test
    void costsAndBoundsEncloseTheOptimum() {
        Random random = new Random(1);
        for (int round = 0; round < 20; round++) {
            List<Item> items = IntStream.range(0, 10)
                    .mapToObj(number -> new Item(number, 5 + random.nextInt(15), 1 + random.nextInt(30)))
                    .toList();
            long optimum = bruteForce(items);
            try (Program program = Program.of(KNAPSACK).addFacts(items);
                    Solver solver = new Solver(program)) {
                Best near = solver.best(new Target().relativeGap(0.5));
                long bound = near.lowerBounds().get(0);
                assertTrue(bound <= optimum && optimum <= near.cost(3) && near.cost(3) <= 2 * bound, near::toString);

                Best best = solver.best();
                assertEquals("OPTIMAL, costs [" + optimum + "], lower bounds [" + optimum + "]", best.toString());
                assertEquals(optimum, value(best.all(Left.class).stream().map(Left::item).toList()));
                assertEquals(List.of(3L, 0L), List.of(best.priorities().get(0), best.cost(2)));
            }
        }
    }

    @Test
    void aGapEndsASearchThatCannotBeProven() {
        try (Solver solver = solver(HARD).set(new Options().engine(Engine.CDCL).optStrategy(Options.OptStrategy.BB))) {
            Best best = solver.best(new Target().absoluteGap(1));
            assertEquals("WITHIN_GAP, costs [1], lower bounds [0]", best.toString());
            assertEquals(
                    "FEASIBLE (TIME), costs [1], lower bounds [0]",
                    solver.best(Duration.ofMillis(20)).toString());
        }
    }

    @Test
    void aDeadlineThatHasPassedStopsAndAFarOneIsNoLimit() {
        Duration forever = ChronoUnit.FOREVER.getDuration();
        List<Target> passed = List.of(
                new Target().within(Duration.ofMillis(-1)),
                new Target().within(forever).by(Instant.now().minusMillis(1)),
                new Target().by(Instant.MIN));
        try (Solver solver = solver(MENU)) {
            for (Target target : passed) {
                Best none = solver.best(target);
                assertEquals("UNKNOWN (TIME)", none.toString());
                assertThrows(NoSuchElementException.class, () -> none.cost(0));
            }
            assertEquals(Best.Status.OPTIMAL, solver.best(new Target().within(forever).by(Instant.MAX)).status());
        }
        for (Duration limit : List.of(Duration.ZERO, Duration.ofNanos(-1), Duration.ofSeconds(Long.MIN_VALUE))) {
            try (Solver solver = solver(MENU).set(new Options().timeLimit(limit))) {
                assertEquals(Optional.empty(), solver.next());
                assertEquals(StopReason.TIME, solver.stopReason());
                assertEquals(3, solver.set(new Options().timeLimit(forever)).count());
            }
        }
    }

    @Test
    void anObjectiveThatGroundsToNothingMakesAnyModelOptimal() {
        String text = "{ on(1..60) }. #defined wish/1. :~ wish(N), on(N). [1,N]";
        try (Solver solver = solver(text)) {
            assertEquals(0, solver.last().orElseThrow().cost(0));
            assertTrue(solver.isOptimumProven());
            assertEquals(Best.Status.OPTIMAL, solver.restart().best().status());
            solver.restart().set(new Options().optEmpty(Options.OptEmpty.ENUMERATE));
            assertEquals(100, solver.count(100));
        }
    }

    @Test
    void aProgramWithoutModelsIsInfeasible() {
        try (Solver solver = solver(PIGEONS)) {
            Best none = solver.bestAsync(new Target()).join();
            assertEquals(List.of(Best.Status.INFEASIBLE, Optional.empty()), List.of(none.status(), none.model()));
            assertThrows(NoSuchElementException.class, () -> none.all(Item.class));
            assertThrows(IllegalArgumentException.class, () -> new Target().relativeGap(Double.NaN));
        }
    }

    @Test
    void aStoppedCallLeavesItsBestModelToTheNext() throws InterruptedException {
        try (Solver solver = solver(HARD).set(new Options().engine(Engine.CDCL).optStrategy(Options.OptStrategy.BB))) {
            CountDownLatch found = Fixtures.firstModel(solver);
            CompletableFuture<Best> future = solver.bestAsync(new Target());
            found.await();
            future.cancel(true);
            Thread.currentThread().interrupt();
            assertThrows(CancellationException.class, solver::best);
            assertTrue(Thread.interrupted());
            Best best = solver.best(Duration.ZERO);
            assertEquals(List.of(Best.Status.FEASIBLE, solver.bestCosts()), List.of(best.status(), best.costs()));
        }
    }
}

package myrmex;

import static myrmex.Fixtures.HARD;
import static myrmex.Fixtures.MENU;
import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.endless;
import static myrmex.Fixtures.solver;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;

/** Interrupts, futures and exceptions stop a search, and it can go on afterwards. */
class StoppingTest {
    private static void assertUsable(Solver solver) {
        assertEquals(
                Optional.empty(),
                solver.onPoll(null).onIteration(iteration -> false).next());
        assertEquals(StopReason.CALLBACK, solver.stopReason());
    }

    private static void interruptSoon() {
        CompletableFuture.delayedExecutor(30, TimeUnit.MILLISECONDS).execute(Thread.currentThread()::interrupt);
    }

    @Test
    void anInterruptStopsEachCallUntilItIsCleared() {
        try (Solver solver = endless()) {
            interruptSoon();
            assertThrows(CancellationException.class, solver::next);
            assertThrows(CancellationException.class, solver::count);
            assertThrows(CancellationException.class, solver::explain);
            assertEquals(StopReason.CANCEL, solver.stopReason());
            assertTrue(Thread.interrupted());
            assertUsable(solver);
        }
    }

    @Test
    void anInterruptArrivesAfterAListenerHasUsedAnotherSolver() {
        try (Solver solver = endless();
                Solver other = solver(MENU)) {
            solver.onIteration(iteration -> {
                if (iteration.number() == 1) {
                    assertEquals(3, other.count());
                    interruptSoon();
                }
                return true;
            });
            assertThrows(CancellationException.class, solver::next);
            assertTrue(Thread.interrupted());
        }
    }

    @Test
    void anInterruptLeavesTheUsersCancelStanding() {
        try (Solver solver = endless()) {
            solver.cancel();
            Thread.currentThread().interrupt();
            assertThrows(CancellationException.class, solver::next);
            assertTrue(Thread.interrupted());
            assertEquals(Optional.empty(), solver.next());
            assertEquals(StopReason.CANCEL, solver.stopReason());
        }
    }

    @Test
    void aFutureThatEndsStopsItsSearch() throws InterruptedException {
        try (Solver solver = endless()) {
            CountDownLatch searching = new CountDownLatch(1);
            CompletableFuture<Optional<Model>> future = solver.onPoll(() -> {
                        searching.countDown();
                        return true;
                    })
                    .nextAsync();
            searching.await();
            assertRefused(Status.BUSY, solver::next);
            assertInstanceOf(
                    MyrmexException.class,
                    assertThrows(CompletionException.class, solver.nextAsync()::join)
                            .getCause());
            assertTrue(future.cancel(true));
            assertEquals(StopReason.CANCEL, solver.stopReason());
            future = solver.nextAsync().orTimeout(20, TimeUnit.MILLISECONDS);
            assertInstanceOf(
                    TimeoutException.class,
                    assertThrows(CompletionException.class, future::join).getCause());
            assertUsable(solver);
        }
    }

    @Test
    void futuresChainAndCarryExceptions() {
        try (Solver solver = solver(MENU);
                Solver failing = solver("p(9223372036854775807 + X) :- X = 1..2.")) {
            assertEquals(
                    1,
                    solver.nextAsync()
                            .thenCompose(first -> solver.nextAsync())
                            .thenApply(second -> solver.count())
                            .join());
            assertEquals(Optional.empty(), solver.lastAsync(Runnable::run).join());
            Throwable cause = assertThrows(CompletionException.class, failing.lastAsync()::join)
                    .getCause();
            assertEquals(Status.OVERFLOW, ((MyrmexException) cause).status());
        }
    }

    @Test
    void aStoppedOptimisationKeepsItsBestModel() throws InterruptedException {
        try (Solver solver = solver(HARD).set(new Options().engine(Engine.CDCL).optStrategy(Options.OptStrategy.BB))) {
            CountDownLatch found = Fixtures.firstModel(solver);
            CompletableFuture<Optional<Model>> future = solver.lastAsync();
            found.await();
            future.cancel(true);
            assertEquals(solver.bestCosts(), solver.next().orElseThrow().costs());
            solver.restart().onPoll(() -> {
                if (!solver.bestCosts().isEmpty()) {
                    Thread.currentThread().interrupt();
                }
                return true;
            });
            assertThrows(CancellationException.class, solver::last);
            assertTrue(Thread.interrupted());
            assertEquals(solver.bestCosts(), solver.next().orElseThrow().costs());
        }
    }

    @Test
    void cancelledFuturesLoseAndRepeatNoModel() {
        Random random = new Random(1);
        ExecutorService pool = Executors.newFixedThreadPool(2);
        try (Solver solver = solver("{ p(1..10) }.")) {
            List<String> seen = new ArrayList<>();
            for (boolean more = true; more; ) {
                CompletableFuture<Optional<Model>> future = solver.nextAsync(pool);
                for (int spin = random.nextInt(20); spin > 0 && !future.isDone(); spin--) {
                    Thread.yield();
                }
                Optional<Model> model = future.cancel(true) ? solver.next() : future.join();
                model.ifPresent(it -> seen.add(it.text()));
                more = model.isPresent();
            }
            assertEquals(
                    List.of(1024, 1024), List.of(seen.size(), Set.copyOf(seen).size()));
        } finally {
            pool.shutdown();
        }
    }

    @Test
    void whateverAListenerThrowsComesBack() {
        for (Throwable own : List.of(new IllegalStateException(), new OutOfMemoryError(), new IOException())) {
            try (Solver solver = endless()) {
                solver.onIteration(iteration -> {
                    throw Work.unchecked(own);
                });
                assertSame(own, assertThrows(Throwable.class, solver::next));
                solver.onIteration(null).onPoll(() -> {
                    throw Work.unchecked(own);
                });
                assertSame(own, assertThrows(Throwable.class, solver::count));
                assertUsable(solver);
            }
        }
    }

    @Test
    void aWarningsListenerThatThrowsStopsTheSearchAndLosesNoModel() {
        Consumer<Diagnostic> strict = warning -> {
            throw new ArithmeticException(warning.message());
        };
        try (Solver quick = solver(MENU + " a :- b.");
                Solver slow = solver(HARD + " a :- b.")) {
            assertThrows(ArithmeticException.class, quick.onWarning(strict)::next);
            assertEquals(3, quick.onWarning(null).count());
            assertThrows(ArithmeticException.class, slow.onWarning(strict)::count);
        }
    }
}

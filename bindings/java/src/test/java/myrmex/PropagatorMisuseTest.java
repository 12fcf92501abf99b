package myrmex;

import static myrmex.Fixtures.MENU;
import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.solver;
import static myrmex.PropagatorTest.COVER;
import static myrmex.PropagatorTest.checking;
import static myrmex.Term.function;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.ref.WeakReference;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import myrmex.AtMost.Way;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** A propagator that goes wrong gets an exception, and the solver and the JVM live. */
class PropagatorMisuseTest {
    /** What a search of {@link PropagatorTest#COVER} throws. Afterwards the solver has all its models. */
    private static <T extends Throwable> T assertFails(Class<T> expected, Propagator propagator) {
        try (Solver solver = solver(COVER).addPropagator(propagator)) {
            T thrown = assertThrows(expected, solver::count);
            assertEquals(47, solver.clearPropagators().count());
            return thrown;
        }
    }

    private static Propagator checker(Consumer<Control> check) {
        return checking(setup -> setup.literals(AtMost.Pick.class), check);
    }

    @Test
    void whatAnyMethodThrowsComesBackAndTheNextSearchWorks() {
        for (String failing : List.of("setUp", "propagate", "undo", "check", "decide", "explain")) {
            Error own = new Error("no \0 \uD800");
            AtomicBoolean isDue = new AtomicBoolean(true);
            Propagator sound = new AtMost(4, Way.IMPLY_LAZILY);
            InvocationHandler handler = (proxy, method, arguments) -> {
                if (method.getName().equals(failing) && isDue.getAndSet(false)) {
                    throw own;
                }
                return method.invoke(sound, arguments);
            };
            Object faulty =
                    Proxy.newProxyInstance(getClass().getClassLoader(), new Class<?>[] {Propagator.class}, handler);
            try (Solver solver = solver(COVER).addPropagator((Propagator) faulty)) {
                assertSame(own, assertThrows(Error.class, solver::count, failing));
                assertTrue(own.getSuppressed()[0].getMessage().contains("java.lang.Error: no"), failing);
                assertEquals(2, solver.count(), failing);
            }
        }
    }

    @Test
    void aLieAboutAReasonIsRefused() {
        assertFails(MyrmexException.class, checker(control -> control.conflict(-control.trail(2))));
        MyrmexException lazily = assertFails(MyrmexException.class, new AtMost(4, Way.IMPLY_LAZILY) {
            @Override
            public int[] explain(Assignment assignment, int literal) {
                return new int[] {-chosen.get(0)};
            }
        });
        assertTrue(lazily.getMessage().contains("reason"), lazily::getMessage);
        assertFails(UnsupportedOperationException.class, checker(control -> control.implyLazily(-control.trail(2))));
        assertFails(NullPointerException.class, new AtMost(4, Way.IMPLY_LAZILY) {
            @Override
            public int[] explain(Assignment assignment, int literal) {
                return null;
            }
        });
    }

    @Test
    void aMadeUpLiteralIsRefused() {
        for (int literal : new int[] {0, 9999, -9999, Integer.MAX_VALUE, Integer.MIN_VALUE}) {
            assertFails(IllegalArgumentException.class, checker(control -> control.isTrue(literal)));
            assertFails(IllegalArgumentException.class, checker(control -> control.levelOf(literal)));
            Class<? extends Exception> ofClause = literal == 0 ? IllegalArgumentException.class : MyrmexException.class;
            assertFails(ofClause, checker(control -> control.addClause(2, literal)));
            assertFails(MyrmexException.class, checker(control -> control.imply(literal)));
            assertFails(MyrmexException.class, checker(control -> control.conflict(literal)));
            assertFails(MyrmexException.class, setup -> setup.watch(literal));
            assertFails(MyrmexException.class, setup -> setup.literal(new GroundLiteral(literal)));
            assertFails(MyrmexException.class, setup -> setup.addMinimize(0, new int[] {literal}, new long[] {1}));
            assertFails(MyrmexException.class, new AtMost(8, Way.IMPLY) {
                @Override
                public int decide(Assignment assignment, int fallback) {
                    return literal;
                }
            });
        }
        assertFails(IllegalArgumentException.class, setup -> setup.addMinimize(0, new int[] {1}, new long[0]));
    }

    @Test
    void aRefusalEndsTheSearchEvenIfItIsCaught() {
        Propagator careless = checker(control -> assertRefused(Status.ARGUMENT, () -> control.addClause(9999)));
        assertEquals(Status.FUNCTION, assertFails(MyrmexException.class, careless).status());
    }

    @Test
    void theSolverIsBusyButOthersAreNot() {
        try (Solver solver = solver(MENU)) {
            solver.addPropagator(checking(setup -> {}, control -> {
                List<Executable> calls = List.of(
                        solver::next,
                        solver::restart,
                        solver::clearPropagators,
                        () -> solver.addPropagator(setup -> {}),
                        () -> solver.addNogood(function("tea")));
                calls.forEach(call -> assertRefused(Status.BUSY, call));
                try (Solver inner = solver(COVER).addPropagator(new AtMost(4, Way.IMPLY))) {
                    assertEquals(2, inner.count());
                }
                assertTrue(control.addClause(Propagator.TRUE));
            }));
            assertEquals(3, solver.count());
        }
    }

    @Test
    void whatACallIsGivenIsGoodOnlyThereAndThen() {
        List<Setup> setups = new ArrayList<>();
        List<Control> controls = new ArrayList<>();
        Runnable assertAllRefused = () -> {
            setups.forEach(setup -> assertRefusesAll(
                    setup, setup::grounding, setup::addLiteral, () -> setup.literal(function("tea"))));
            controls.forEach(control -> assertRefusesAll(
                    control, control::addClause, control::conflict, control::watch, control::attach));
        };
        try (Solver solver = solver(MENU).addPropagator(checking(setups::add, control -> {
            assertAllRefused.run();
            controls.add(control);
            CompletableFuture.runAsync(assertAllRefused).join();
        }))) {
            assertEquals(3, solver.count());
        }
        assertEquals(List.of(1, 3), List.of(setups.size(), controls.size()));
        assertAllRefused.run();
    }

    private static void assertRefusesAll(Assignment kept, Executable... calls) {
        List<Executable> all = new ArrayList<>(List.of(calls));
        all.addAll(List.of(() -> kept.value(1), () -> kept.trail(0), kept::level, kept::isTotal, kept::variableCount));
        all.forEach(call -> assertThrows(IllegalStateException.class, call));
    }

    @Test
    void closingItsSolverEndsTheSearchWithAnError() {
        Solver inSetUp = solver(COVER);
        inSetUp.addPropagator(setup -> {
            inSetUp.close();
            setup.literal(function("a"));
        });
        assertThrows(IllegalStateException.class, inSetUp::next);

        Solver inSearch = solver(Fixtures.HARD);
        inSearch.addPropagator(checking(setup -> {}, control -> {
            inSearch.close();
            assertTrue(control.isTrue(Propagator.TRUE));
            control.conflict(control.trail(control.trailSize() - 1));
        }));
        assertRefused(Status.FUNCTION, inSearch::next);
        assertThrows(IllegalStateException.class, inSearch::next);
    }

    /** Acts when a thread of the library decides. */
    private record Elsewhere(Thread caller, Runnable action) implements Propagator.Parallel {
        Elsewhere(Runnable action) {
            this(Thread.currentThread(), action);
        }

        @Override
        public void setUp(Setup setup) {}

        @Override
        public Propagator forThread(int thread) {
            return this;
        }

        @Override
        public int decide(Assignment assignment, int fallback) {
            if (Thread.currentThread() != caller) {
                action.run();
            }
            return fallback;
        }
    }

    private static Solver onTwoThreads() {
        return solver(Fixtures.HARD).set(new Options().threads(2));
    }

    private static int descend(int depth) {
        return descend(depth + 1) + 1;
    }

    @Test
    void aThreadOfTheLibraryMayThrowOverflowInterruptAndClose() {
        RuntimeException own = new ArithmeticException("no");
        Thread caller = Thread.currentThread();
        Solver solver = onTwoThreads().addPropagator(new Elsewhere(() -> {
            throw own;
        }));
        assertSame(own, assertThrows(RuntimeException.class, solver::last));
        solver.clearPropagators().addPropagator(new Elsewhere(() -> descend(0)));
        assertThrows(StackOverflowError.class, solver::last);
        solver.clearPropagators().addPropagator(new Elsewhere(solver::next));
        assertRefused(Status.BUSY, solver::best);
        solver.clearPropagators().addPropagator(new Elsewhere(caller::interrupt));
        assertThrows(CancellationException.class, solver::last);
        assertTrue(Thread.interrupted());
        solver.clearPropagators().addPropagator(new Elsewhere(solver::close));
        assertRefused(Status.FUNCTION, solver::last);
        assertThrows(IllegalStateException.class, solver::next);
    }

    @Test
    void theStateOfAThreadCannotAskForMoreCalls() {
        Propagator.Parallel maker = new Propagator.Parallel() {
            @Override
            public void setUp(Setup setup) {}

            @Override
            public Propagator forThread(int thread) {
                return checker(Control::conflict);
            }
        };
        try (Solver solver = onTwoThreads().addPropagator(maker)) {
            assertThrows(IllegalStateException.class, solver::next);
        }
    }

    @Test
    void aPropagatorDoesNotKeepItsSolverFromTheCollector() throws InterruptedException {
        WeakReference<Solver> solver = forgottenSolver();
        for (int round = 0; round < 100 && !solver.refersTo(null); round++) {
            System.gc();
            Thread.sleep(10);
        }
        assertTrue(solver.refersTo(null));
    }

    private static WeakReference<Solver> forgottenSolver() {
        Solver solver = solver(MENU);
        solver.addPropagator(checking(setup -> System.gc(), control -> solver.clearCancel()));
        assertTrue(solver.next().isPresent());
        return new WeakReference<>(solver);
    }
}

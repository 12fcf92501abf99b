package myrmex;

import static myrmex.Fixtures.MENU;
import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.endless;
import static myrmex.Fixtures.models;
import static myrmex.Fixtures.solver;
import static myrmex.Term.function;
import static myrmex.Term.string;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** What a careless host does gives exceptions, and the JVM lives. */
class MisuseTest {
    /** An object of each class that wraps native memory. */
    private static List<AutoCloseable> objects() {
        Program program = Program.of("a.");
        Solver solver = new Solver(program);
        Model model = solver.next().orElseThrow();
        return List.of(
                program, solver, model, solver.why(model, program.atom("a")).orElseThrow(), program.inspect());
    }

    private static Object sample(Class<?> type) {
        if (type.isArray()) {
            return Array.newInstance(type.getComponentType(), 0);
        } else if (type.isEnum()) {
            return type.getEnumConstants()[0];
        } else if (type == boolean.class) {
            return true;
        } else if (type.isPrimitive()) {
            return 1;
        } else if (type == Object.class) {
            return function("a");
        }
        List<Object> values = List.of(
                "a",
                List.of(),
                new Literal(1),
                new GroundLiteral(1),
                new TheoryAtom.Builder(function("a")),
                (Propagator) setup -> {},
                Cube.WHOLE,
                Engine.class,
                Duration.ZERO,
                new Target(),
                function("a"),
                Path.of("a"),
                new Options().seed(1),
                new Signature("a", 0, false),
                InputStream.nullInputStream(),
                OutputStream.nullOutputStream(),
                (Executor) Runnable::run,
                (BooleanSupplier) () -> true,
                (IterationListener) iteration -> true,
                (HostFunction) given -> given,
                (Consumer<?>) Object::hashCode,
                java.util.function.Function.identity());
        return Stream.concat(values.stream(), objects().stream())
                .filter(type::isInstance)
                .findFirst()
                .orElseThrow();
    }

    private static List<Method> methods(Object object) {
        return Stream.of(object.getClass().getDeclaredMethods())
                .filter(method -> Modifier.isPublic(method.getModifiers()) && !Modifier.isStatic(method.getModifiers()))
                .toList();
    }

    private static Object[] arguments(Method method) {
        return Stream.of(method.getParameterTypes()).map(MisuseTest::sample).toArray();
    }

    private static void assertFails(Class<?> expected, Object object, Method method, Object[] arguments) {
        Executable call = () -> method.invoke(object, arguments);
        Throwable thrown = assertThrows(InvocationTargetException.class, call, method::toString)
                .getCause();
        assertEquals(expected, thrown.getClass(), method + ": " + thrown);
    }

    @Test
    void everyMethodRefusesEveryNull() {
        for (AutoCloseable object : objects()) {
            for (Method method : methods(object)) {
                for (int index = 0; index < method.getParameterCount(); index++) {
                    Class<?> type = method.getParameterTypes()[index];
                    boolean removes = method.getName().matches("on.*|define.*Functions?") && type != String.class;
                    if (!type.isPrimitive() && !removes) {
                        Object[] arguments = arguments(method);
                        arguments[index] = null;
                        assertFails(NullPointerException.class, object, method, arguments);
                        if (Collection.class.isAssignableFrom(type)) {
                            arguments[index] = Collections.singletonList(null);
                            assertFails(NullPointerException.class, object, method, arguments);
                        }
                    }
                }
            }
        }
    }

    @Test
    void everyMethodRefusesAClosedObject() throws Exception {
        for (AutoCloseable object : objects()) {
            object.close();
            for (Method method : methods(object)) {
                if (method.getName().matches("close|cancel|clearCancel|toString")) {
                    method.invoke(object);
                } else {
                    assertFails(IllegalStateException.class, object, method, arguments(method));
                }
            }
        }
    }

    @Test
    void whatCannotCrossIsRefused() {
        try (Program program = new Program();
                Solver solver = new Solver(program)) {
            List<Executable> calls = List.of(
                    () -> program.add("p(\"\uD83D\")."),
                    () -> program.addFacts(function("p", string("\uDC1C\uD83D"))),
                    () -> program.add("a\0b", "p."),
                    () -> program.atom("a\0b"),
                    () -> program.ground("base\0"),
                    () -> program.markLines("<text>", -1, 1, 1, 0),
                    () -> solver.set("seed", "1\0"),
                    () -> solver.count(-1));
            calls.forEach(call -> assertThrows(IllegalArgumentException.class, call));
            for (int value : new int[] {0, 99, Integer.MIN_VALUE}) {
                assertRefused(Status.ARGUMENT, () -> program.addAssumptions(List.of(new Literal(value))));
            }
            assertEquals(List.of(""), models(program));
        }
    }

    @Test
    void aSearchEndsWhenItsSolverIsClosed() {
        Solver closedElsewhere = endless();
        closedElsewhere.onPoll(
                () -> CompletableFuture.runAsync(closedElsewhere::close).join() == null);
        Solver closedInside = endless();
        closedInside.onIteration(iteration -> {
            closedInside.close();
            return assertThrows(IllegalStateException.class, closedInside::statistics) != null;
        });
        assertEquals(Optional.empty(), closedElsewhere.next());
        assertEquals(Optional.empty(), closedInside.last());
    }

    /** Runs the task on two threads at once, each until it says that it is done. */
    private static void race(BooleanSupplier task, Runnable meanwhile) {
        CountDownLatch begun = new CountDownLatch(2);
        Runnable loop = () -> {
            begun.countDown();
            while (task.getAsBoolean()) {
                Thread.yield();
            }
        };
        var both = CompletableFuture.allOf(
                CompletableFuture.runAsync(loop, Search.OWN_THREAD),
                CompletableFuture.runAsync(loop, Search.OWN_THREAD));
        assertDoesNotThrow(() -> begun.await());
        meanwhile.run();
        both.join();
    }

    @Test
    void aModelThatIsClosedWhileItIsReadGivesAllOrNothing() {
        try (Program program = Program.of("p(1..20000).")) {
            for (int round = 0; round < 20; round++) {
                try (Solver solver = new Solver(program)) {
                    Model model = solver.next().orElseThrow();
                    String text = model.text();
                    BooleanSupplier read = () -> {
                        try {
                            assertEquals(text, String.join(" ", model.termTexts()));
                            return true;
                        } catch (IllegalStateException closed) {
                            return false;
                        }
                    };
                    race(read, model::close);
                }
            }
        }
    }

    @Test
    void statisticsAreNotReplacedWhileAnotherThreadReadsThem() {
        try (Solver solver = solver(MENU)) {
            solver.count();
            Map<String, Double> figures = solver.statistics();
            AtomicInteger rounds = new AtomicInteger(2000);
            BooleanSupplier read = () -> {
                assertEquals(figures.keySet(), solver.statistics().keySet());
                return rounds.decrementAndGet() > 0;
            };
            race(read, Thread::yield);
        }
    }

    @Test
    void theCleanerFreesASolverThatItsOwnListenerHolds() throws InterruptedException {
        long number = leak();
        while ((int) CFunction.myrmex_solver_cancel.call(number) == 0) {
            System.gc();
            Thread.sleep(5);
        }
        assertRefused(Status.HANDLE, () -> CFunction.myrmex_solver_cancel.get(Out.NOTHING, number));
    }

    private static long leak() {
        Solver solver = new Solver(new Program().defineFunction("f", given -> given));
        return solver.onPoll(solver::isExhausted).handle().number();
    }

    @Test
    void theCleanerLeavesARunningSearchAlone() {
        AtomicLong last = new AtomicLong();
        endless()
                .onIteration(iteration -> {
                    System.gc();
                    return last.updateAndGet(earlier -> iteration.number()) < 5;
                })
                .next();
        assertEquals(5, last.get());
    }

    private static void onSmallStack(Runnable task) {
        CompletableFuture.runAsync(task, it -> new Thread(null, it, "small", 256 << 10).start())
                .join();
    }

    private static boolean overflow() {
        return overflow() && overflow();
    }

    private static boolean nest() {
        try (Solver solver = solver("a :- b.")) {
            return solver.onWarning(warning -> nest()).next().isPresent();
        }
    }

    @Test
    void listenersMayOverflowTheStack() {
        onSmallStack(() -> {
            try (Solver solver = endless()) {
                assertThrows(StackOverflowError.class, solver.onPoll(MisuseTest::overflow)::next);
                assertEquals(StopReason.CALLBACK, solver.stopReason());
            }
        });
        assertThrows(StackOverflowError.class, MisuseTest::nest);
    }

    /** Goes to the end of the stack, and tries the task in every 32nd frame on the way back until it succeeds. */
    private static void fromTheBrink(int depth, Runnable task) {
        try {
            fromTheBrink(depth + 1, task);
        } catch (StackOverflowError tooDeep) {
            if (depth % 32 != 0) {
                throw tooDeep;
            }
            task.run();
        }
    }

    @Test
    void callsAtTheEndOfTheStackOverflowInJava() {
        // Compiled, the probe is at its smallest.
        IntStream.range(0, 20_000).forEach(round -> Headroom.require());
        AtomicInteger calls = new AtomicInteger();
        for (Engine engine : Engine.values()) {
            for (boolean listening : new boolean[] {true, false}) {
                Runnable task = () -> {
                    try (Program program = Program.of(MENU + " a :- b.");
                            Solver solver = new Solver(program)) {
                        solver.set("engine", engine.name().toLowerCase(Locale.ROOT));
                        if (listening) {
                            solver.onWarning(warning -> calls.incrementAndGet())
                                    .onPoll(() -> true)
                                    .onIteration(it -> true);
                        }
                        solver.next().orElseThrow().terms();
                    }
                };
                // A class that is first used at the brink would be broken for good, as in any Java program.
                task.run();
                onSmallStack(() -> fromTheBrink(0, task));
            }
        }
        assertTrue(calls.get() >= 2 * Engine.values().length);

        Runnable extended = () -> {
            try (Program program = new Program().onOtherScripts(script -> {});
                    Grounding grounding = program.add(PropagatorTest.COVER + "#script (any) #end.").inspect();
                    Solver solver = new Solver(program).addPropagator(new AtMost(4, AtMost.Way.IMPLY_LAZILY))) {
                grounding.observe(statement -> {});
                assertEquals(2, solver.count());
            }
        };
        extended.run();
        onSmallStack(() -> fromTheBrink(0, extended));
    }
}

package myrmex;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;

/** What is left to the garbage collector does not pile up, though the heap alone gives it no cause to run. */
class CollectorTest {
    private static final long MOST_WAITING = 100 << 20;

    /** A grounding that is large and yet quickly made. */
    private static Program large(Program rules, int request) {
        return rules.copy().addFacts(Term.function("text", Term.string(request + "x".repeat(4 << 20))));
    }

    /** Whether the first result is collected before the results' groundings add up to too much. */
    private static boolean isCollected(BiFunction<Program, Solver, Object> leave) {
        List<WeakReference<Object>> results = new ArrayList<>();
        System.gc();
        try (Program rules = Program.of("{ a }. #show a/0.")) {
            for (long texts = 0; texts < MOST_WAITING; texts += 4 << 20) {
                try (Program own = large(rules, results.size());
                        Solver solver = new Solver(own)) {
                    results.add(new WeakReference<>(leave.apply(own, solver)));
                }
                if (results.get(0).refersTo(null)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Whether models of one open program cause a collection, which could free nothing. */
    private static boolean isSharedProgramCollected() {
        try (Program shared = new Program()) {
            for (int part = 0; part < 20; part++) {
                shared.addFacts(Term.function("text", Term.string(part + "x".repeat(4 << 20))));
            }
            System.gc();
            WeakReference<Object> witness = new WeakReference<>(new Object());
            for (int request = 0; request < 10; request++) {
                try (Solver solver = new Solver(shared)) {
                    solver.next();
                }
            }
            return witness.refersTo(null);
        }
    }

    public static void main(String[] arguments) {
        System.out.println("models " + isCollected((program, solver) -> solver.next().orElseThrow()));
        System.out.println("best " + isCollected((program, solver) -> solver.best()));
        System.out.println("groundings " + isCollected((program, solver) -> program.inspect()));
        System.out.println("closed " + isCollected((program, solver) -> {
            Model model = solver.next().orElseThrow();
            model.close();
            return model;
        }));
        System.out.println("shared " + isSharedProgramCollected());
    }

    @Test
    void aCollectionComesOnlyWhenItCanFreeMuch() throws IOException, InterruptedException {
        String binding = "-Dmyrmex.binding=" + System.getProperty("myrmex.binding");
        assertEquals(
                List.of("models true", "best true", "groundings true", "closed false", "shared false"),
                Fixtures.inNewJvm(CollectorTest.class, List.of(binding, "-XX:+UseSerialGC", "-Xmn900m", "-Xmx1g")));
    }
}

package myrmex;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.function.Executable;

/** Programs and checks that several tests share. */
final class Fixtures {
    /** Three stable models. */
    static final String MENU = "1 { tea; coffee } 1. { milk }. :- tea, milk.";

    /** No stable model, which a stochastic engine never finds out. */
    static final String PIGEONS = "1 { in(P,1..4) } 1 :- P = 1..5. :- in(P,H), in(Q,H), P < Q.";

    /** Any number of models come at once, and the proof that the last is optimal takes ages. */
    static final String HARD =
            "{ in(P,1..15) } 1 :- P = 1..16. :~ P = 1..16, not in(P,_). [1,P]"
                    + " :- in(P,H), in(Q,H), P < Q, in(H,(P+Q)/3). :- in(P,H), in(Q,H), P < Q, not in(H,(P+Q)/3).";

    private Fixtures() {}

    static Solver solver(String text) {
        try (Program program = Program.of(text)) {
            return new Solver(program);
        }
    }

    /** A solver whose search ends only when it is stopped. */
    static Solver endless() {
        return solver(PIGEONS).set(new Options().engine(Engine.ACO).iterations(Long.MAX_VALUE));
    }

    /** The models that are left, sorted, each as its sorted terms. */
    static List<String> models(Solver solver) {
        return solver.stream()
                .map(model -> model.termTexts().stream().sorted().collect(Collectors.joining(" ")))
                .sorted()
                .toList();
    }

    static List<String> models(Program program) {
        try (Solver solver = new Solver(program)) {
            return models(solver);
        }
    }

    /** Opens once an optimisation has a model. */
    static CountDownLatch firstModel(Solver solver) {
        CountDownLatch found = new CountDownLatch(1);
        solver.onPoll(() -> {
            if (!solver.bestCosts().isEmpty()) {
                found.countDown();
            }
            return true;
        });
        return found;
    }

    /** The lines that a class prints in a JVM of its own, which must end well. */
    static List<String> inNewJvm(Class<?> main, List<String> flags) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(flags);
        command.add(0, Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(List.of("-XX:TieredStopAtLevel=1", "--enable-native-access=ALL-UNNAMED"));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        List<String> lines = process.inputReader()
                .lines()
                .filter(line -> !line.startsWith("Picked up"))
                .toList();
        assertEquals(0, process.waitFor(), lines::toString);
        return lines;
    }

    static MyrmexException assertRefused(Status status, Executable call) {
        MyrmexException refused = assertThrows(MyrmexException.class, call);
        assertEquals(status, refused.status(), refused::getMessage);
        return refused;
    }
}

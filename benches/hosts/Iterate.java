import java.nio.file.Path;
import java.util.List;
import myrmex.Model;
import myrmex.Program;
import myrmex.Solver;
import myrmex.Term;

/**
 * Reads every model of models.lp as structured terms, or with the argument {@code records} as those, and adds up the
 * first arguments. run.py says what it prints.
 */
public final class Iterate {
    record Digit(int value, int place, int copy) {}

    private Iterate() {}

    public static void main(String[] arguments) {
        boolean asRecords = List.of(arguments).contains("records");
        try (Program program = new Program().addFile(Path.of("models.lp"))) {
            for (int round = 0; round < 5; round++) {
                long start = System.nanoTime();
                long models = 0;
                long sum = 0;
                try (Solver solver = new Solver(program)) {
                    for (Model model : solver.models()) {
                        try (model) {
                            sum += asRecords ? sumOfRecords(model) : sumOfTerms(model);
                        }
                        models++;
                    }
                }
                System.out.println(models + " " + sum + " " + (System.nanoTime() - start) / 1e9);
            }
        }
    }

    private static long sumOfRecords(Model model) {
        long sum = 0;
        for (Digit digit : model.all(Digit.class)) {
            sum += digit.value();
        }
        return sum;
    }

    private static long sumOfTerms(Model model) {
        long sum = 0;
        for (Term atom : model.terms()) {
            sum += ((Term.Int) ((Term.Function) atom).argument(0)).value();
        }
        return sum;
    }
}

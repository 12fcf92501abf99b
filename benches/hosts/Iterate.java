import java.nio.file.Path;
import myrmex.Model;
import myrmex.Program;
import myrmex.Solver;
import myrmex.Term;

/** Reads every model of models.lp as structured terms, and adds up the first arguments. run.py says what it prints. */
public final class Iterate {
    private Iterate() {}

    public static void main(String[] arguments) {
        try (Program program = new Program().addFile(Path.of("models.lp"))) {
            for (int round = 0; round < 5; round++) {
                long start = System.nanoTime();
                long models = 0;
                long sum = 0;
                try (Solver solver = new Solver(program)) {
                    for (Model model : solver.models()) {
                        try (model) {
                            sum += sum(model);
                        }
                        models++;
                    }
                }
                System.out.println(models + " " + sum + " " + (System.nanoTime() - start) / 1e9);
            }
        }
    }

    private static long sum(Model model) {
        long sum = 0;
        for (Term atom : model.terms()) {
            sum += ((Term.Int) ((Term.Function) atom).argument(0)).value();
        }
        return sum;
    }
}

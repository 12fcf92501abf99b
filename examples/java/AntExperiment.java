import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import myrmex.AcoOptions;
import myrmex.Engine;
import myrmex.HeadKind;
import myrmex.Iteration;
import myrmex.IterationListener;
import myrmex.Literal;
import myrmex.Model;
import myrmex.Options;
import myrmex.Program;
import myrmex.Solver;
import myrmex.Term;

/**
 * Repeats the experiments on Hamiltonian cycles from Nicolas, Saubion and St&eacute;phan, "Answer Set Programming by
 * Ant Colony Optimization": how often do the ants find a cycle within 30 colonies, and how soon?
 *
 * <pre>java --class-path myrmex-0.1.0.jar AntExperiment.java [RUNS]</pre>
 */
public final class AntExperiment {
    private record Arc(int from, int to) {}

    private record Graph(String name, int vertices, List<Arc> arcs) {}

    /** A row of the paper's tables, with its percentage of successes and its mean number of colonies. */
    private record Setting(
            int colonies,
            int ants,
            int reinforced,
            boolean percent,
            double delta,
            int paperSuccess,
            int paperColonies) {}

    private static final List<Setting> COLONY_SIZES = List.of(
            new Setting(30, 50, 5, false, 0.5, 36, 21),
            new Setting(30, 100, 5, false, 0.5, 73, 17),
            new Setting(30, 150, 5, false, 0.5, 96, 13),
            new Setting(30, 200, 5, false, 0.5, 100, 11),
            new Setting(30, 300, 5, false, 0.5, 100, 9),
            new Setting(30, 400, 5, false, 0.5, 100, 6),
            new Setting(30, 50, 10, false, 0.9, 36, 13),
            new Setting(30, 100, 10, false, 0.9, 70, 14),
            new Setting(30, 150, 10, false, 0.9, 86, 9),
            new Setting(30, 200, 10, false, 0.9, 96, 9),
            new Setting(30, 300, 10, false, 0.9, 100, 7),
            new Setting(30, 400, 10, false, 0.9, 100, 4),
            new Setting(1, 5000, 5, false, 0.5, 20, 1));

    private static final List<Setting> REINFORCEMENTS = List.of(
            new Setting(30, 100, 0, true, 0.1, 50, 11),
            new Setting(30, 100, 5, true, 0.1, 63, 12),
            new Setting(30, 100, 5, true, 0.5, 43, 12),
            new Setting(30, 100, 5, true, 0.9, 50, 10),
            new Setting(30, 100, 10, true, 0.1, 80, 9),
            new Setting(30, 100, 10, true, 0.5, 70, 8),
            new Setting(30, 100, 10, true, 0.9, 76, 9),
            new Setting(30, 100, 20, true, 0.1, 50, 9),
            new Setting(30, 100, 20, true, 0.5, 70, 13),
            new Setting(30, 100, 20, true, 0.9, 86, 9));

    /** Hears of each colony of one run. */
    private static final class Observer implements IterationListener {
        long colonies;
        long ants;

        @Override
        public boolean onIteration(Iteration colony) {
            colonies = colony.number();
            ants += colony.memberScores().size();
            return true;
        }
    }

    private AntExperiment() {}

    public static void main(String[] arguments) {
        String runs = arguments.length == 0 ? "30" : String.join(" ", arguments);
        if (!runs.matches("[1-9][0-9]{0,5}")) {
            System.err.println("usage: AntExperiment [RUNS], with 1 to 999999 runs for each setting");
            System.exit(2);
        }
        printTable(triangle(5), COLONY_SIZES, Integer.parseInt(runs));
        printTable(ladder(10), REINFORCEMENTS, Integer.parseInt(runs));
    }

    private static void printTable(Graph graph, List<Setting> settings, int runs) {
        try (Program program = new Program()) {
            int rules = encode(graph, program);
            System.out.printf("%s, %s rules, %s runs for each setting%n", graph.name, rules, runs);
            System.out.println("MaxIt   NbA  NbR  Delta |  %suc   NbIt    ants | paper: %suc  NbIt");
            settings.forEach(setting -> printRow(graph, program, setting, runs));
            System.out.println();
        }
    }

    private static void printRow(Graph graph, Program program, Setting setting, int runs) {
        Options options =
                new Options().engine(Engine.ACO).variant(Options.Variant.PAPER).iterations(setting.colonies);
        AcoOptions colony = new AcoOptions().ants(setting.ants).delta(setting.delta);
        colony = setting.percent ? colony.reinforcedPercent(setting.reinforced) : colony.reinforced(setting.reinforced);
        LongSummaryStatistics colonies = new LongSummaryStatistics();
        LongSummaryStatistics ants = new LongSummaryStatistics();
        for (int run = 0; run < runs; run++) {
            Observer observer = new Observer();
            try (Solver solver = new Solver(program)) {
                Optional<Model> found = solver.set(options.seed(run), colony)
                        .onIteration(observer)
                        .next();
                if (found.isPresent()) {
                    requireCycle(graph, found.get());
                    colonies.accept(observer.colonies);
                    ants.accept(observer.ants);
                }
            }
        }
        String means = colonies.getCount() == 0
                ? "     -       -"
                : String.format(Locale.ROOT, "%6.1f %7.0f", colonies.getAverage(), ants.getAverage());
        String reinforced = setting.reinforced + (setting.percent ? "%" : "");
        System.out.printf(
                Locale.ROOT, "%5d %5d %4s %6.1f | ", setting.colonies, setting.ants, reinforced, setting.delta);
        System.out.printf(Locale.ROOT, "%5d %s | ", 100 * colonies.getCount() / runs, means);
        System.out.printf(Locale.ROOT, "%11d %5d%n", setting.paperSuccess, setting.paperColonies);
    }

    /**
     * Adds ground normal rules, as many as the paper's programs have, and gives their number. A walk from vertex 0
     * leaves each vertex by one arc, and must reach all vertices and come back.
     */
    private static int encode(Graph graph, Program program) {
        Literal returned = program.atom("returned");
        Literal failure = program.atom("failure");
        List<Literal> reached = new ArrayList<>();
        for (int vertex = 0; vertex < graph.vertices; vertex++) {
            reached.add(program.atom(Term.function("reached", Term.integer(vertex))));
        }
        program.addRule(HeadKind.DISJUNCTION, List.of(reached.get(0)), List.of());
        for (Arc arc : graph.arcs) {
            List<Literal> body = new ArrayList<>(List.of(reached.get(arc.from)));
            graph.arcs.stream()
                    .filter(rival -> rival.from == arc.from && rival.to != arc.to)
                    .forEach(rival -> body.add(taken(rival, program).negate()));
            program.addRule(HeadKind.DISJUNCTION, List.of(taken(arc, program)), body);
            program.addRule(HeadKind.DISJUNCTION, List.of(arc.to == 0 ? returned : reached.get(arc.to)), body);
        }
        List<Literal> goals = new ArrayList<>(reached);
        goals.add(returned);
        for (Literal goal : goals) {
            program.addRule(HeadKind.DISJUNCTION, List.of(failure), List.of(goal.negate(), failure.negate()));
        }
        return 1 + 2 * graph.arcs.size() + goals.size();
    }

    private static Literal taken(Arc arc, Program program) {
        return program.atom(Term.function("arc", Term.integer(arc.from), Term.integer(arc.to)));
    }

    /** Follows the model's arcs, which must first come back to the start after all vertices. */
    private static void requireCycle(Graph graph, Model model) {
        Map<Term, Term> successor = new HashMap<>();
        model.terms("arc", 2).forEach(arc -> successor.put(arc.argument(0), arc.argument(1)));
        Term start = Term.integer(0);
        Term vertex = start;
        for (int steps = 1; steps <= graph.vertices; steps++) {
            vertex = successor.get(vertex);
            if (start.equals(vertex) != (steps == graph.vertices)) {
                throw new IllegalStateException("this is no Hamiltonian cycle: " + model);
            }
        }
    }

    /** A triangular grid with so many edges along each side. */
    private static Graph triangle(int side) {
        List<Arc> arcs = new ArrayList<>();
        int vertex = 0;
        for (int row = 0; row <= side; row++) {
            for (int column = 0; column <= row; column++, vertex++) {
                if (column < row) {
                    connect(arcs, vertex, vertex + 1);
                }
                if (row < side) {
                    connect(arcs, vertex, vertex + row + 1);
                    connect(arcs, vertex, vertex + row + 2);
                }
            }
        }
        return new Graph("ham_sim_" + side, vertex, arcs);
    }

    private static Graph ladder(int rungs) {
        List<Arc> arcs = new ArrayList<>();
        for (int vertex = 0; vertex < 2 * rungs; vertex++) {
            if (vertex % 2 == 0) {
                connect(arcs, vertex, vertex + 1);
            }
            if (vertex + 2 < 2 * rungs) {
                connect(arcs, vertex, vertex + 2);
            }
        }
        return new Graph("ham_lad_" + rungs, 2 * rungs, arcs);
    }

    private static void connect(List<Arc> arcs, int one, int other) {
        arcs.add(new Arc(one, other));
        arcs.add(new Arc(other, one));
    }
}

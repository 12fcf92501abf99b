import java.nio.file.Path;
import java.util.Arrays;
import myrmex.Control;
import myrmex.Program;
import myrmex.Propagator;
import myrmex.Setup;
import myrmex.Solver;

/** The twin of propagate.c, with the propagators of constraints.h step for step. */
public final class Propagate implements Propagator {
    private static final int MOST_NODES = 64;
    private static final int MOST_VARIABLES = 1024;
    private static final int NONE = -1;

    record X(int from, int to) {}

    private final boolean isTour;
    private final int[][] literals = new int[MOST_NODES][MOST_NODES];
    private final int[] last = none(2 * MOST_VARIABLES);
    private final int[] earlier = none(MOST_NODES * MOST_NODES);
    private final int[] next = none(MOST_NODES);
    private final int[] previous = none(MOST_NODES);
    private final int[] path = new int[MOST_NODES];
    private int nodes;

    private Propagate(String problem) {
        isTour = problem.equals("tours");
    }

    private static int[] none(int count) {
        int[] array = new int[count];
        Arrays.fill(array, NONE);
        return array;
    }

    @Override
    public void setUp(Setup setup) {
        setup.literals(X.class).forEach((atom, literal) -> {
            int pair = atom.from() * MOST_NODES + atom.to();
            setup.watch(literal);
            literals[atom.from()][atom.to()] = literal;
            earlier[pair] = last[MOST_VARIABLES + literal];
            last[MOST_VARIABLES + literal] = pair;
            nodes = Math.max(nodes, atom.from() + 1);
        });
    }

    @Override
    public void propagate(Control control, int[] changes) {
        for (int literal : changes) {
            for (int pair = last[MOST_VARIABLES + literal]; pair != NONE; pair = earlier[pair]) {
                next[pair / MOST_NODES] = pair % MOST_NODES;
                previous[pair % MOST_NODES] = pair / MOST_NODES;
            }
        }
        for (int literal : changes) {
            for (int pair = last[MOST_VARIABLES + literal]; pair != NONE; pair = earlier[pair]) {
                int from = pair / MOST_NODES;
                if (!(isTour ? keepOpen(control, from) : clearDiagonals(control, from, pair % MOST_NODES))) {
                    return;
                }
            }
        }
    }

    @Override
    public void undo(int[] changes) {
        for (int literal : changes) {
            for (int pair = last[MOST_VARIABLES + literal]; pair != NONE; pair = earlier[pair]) {
                next[pair / MOST_NODES] = previous[pair % MOST_NODES] = NONE;
            }
        }
    }

    private boolean clearDiagonals(Control control, int row, int column) {
        for (int other = 0; other < nodes; other++) {
            for (int side = -1; side <= 1 && other != row; side += 2) {
                int hit = column + side * (other - row);
                if (hit >= 0
                        && hit < nodes
                        && !control.isFalse(literals[other][hit])
                        && !control.addForgettableClause(-literals[other][hit], -literals[row][column])) {
                    return false;
                }
            }
        }
        return true;
    }

    private boolean keepOpen(Control control, int node) {
        int first = node;
        while (previous[first] != NONE && previous[first] != node) {
            first = previous[first];
        }
        int end = first;
        int length = 0;
        for (; next[end] != NONE && next[end] != first; end = next[end]) {
            path[length++] = -literals[end][next[end]];
        }
        int closing = literals[end][first];
        if (length + 1 == nodes || closing == 0 || control.isFalse(closing)) {
            return true;
        }
        path[length++] = -closing;
        return control.addForgettableClause(Arrays.copyOf(path, length));
    }

    public static void main(String[] arguments) {
        for (int round = 0; round < 5; round++) {
            long start = System.nanoTime();
            long models;
            try (Program program = new Program().addFile(Path.of(arguments[0] + ".lp"));
                    Solver solver = new Solver(program)) {
                models = solver.addPropagator(new Propagate(arguments[0])).count();
            }
            System.out.println(models + " " + (System.nanoTime() - start) / 1e9);
        }
    }
}

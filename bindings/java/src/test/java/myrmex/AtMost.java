package myrmex;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/** A propagator for the tests: at most so many atoms {@code pick(N)} hold. It checks what it is told. */
class AtMost implements Propagator {
    /** How it tells the solver. */
    enum Way { CLAUSE, FORGETTABLE_CLAUSE, IMPLY, IMPLY_ALL, IMPLY_LAZILY, CONFLICT }

    record Pick(int number) {}

    final int most;
    final Way way;

    /** The methods that have run, on any thread. */
    Set<String> ran = ConcurrentHashMap.newKeySet();

    int[] picks;
    final List<Integer> chosen = new ArrayList<>();

    AtMost(int most, Way way) {
        this.most = most;
        this.way = way;
    }

    @Override
    public void setUp(Setup setup) {
        picks = setup.literals(Pick.class).values().stream().mapToInt(it -> it).toArray();
        chosen.clear();
        setup.watch(picks);
    }

    @Override
    public void propagate(Control control, int[] changes) {
        Arrays.stream(changes).forEach(chosen::add);
        if (!chosen.stream().allMatch(control::isTrue) || Set.copyOf(chosen).size() != chosen.size()) {
            throw new AssertionError("an undo is missing: " + chosen);
        }
        if (chosen.size() < most) {
            return;
        }
        int[] reason = firstChosen();
        int[] barred = Arrays.stream(picks)
                .filter(pick -> !chosen.subList(0, most).contains(pick) && !control.isFalse(pick))
                .map(pick -> -pick)
                .toArray();
        for (int literal : barred) {
            int[] clause = IntStream.concat(Arrays.stream(reason).map(it -> -it), IntStream.of(literal)).toArray();
            boolean isConsistent = switch (way) {
                case CLAUSE -> control.addClause(clause);
                case FORGETTABLE_CLAUSE -> control.addForgettableClause(clause);
                case IMPLY -> control.imply(literal, reason);
                case IMPLY_ALL -> control.implyAll(barred, reason);
                case IMPLY_LAZILY -> control.implyLazily(literal);
                case CONFLICT -> {
                    if (control.isFalse(literal)) {
                        control.conflict(Arrays.stream(clause).map(it -> -it).toArray());
                        yield false;
                    }
                    yield true;
                }
            };
            if (!isConsistent) {
                return;
            }
        }
    }

    private int[] firstChosen() {
        return chosen.stream().limit(most).mapToInt(it -> it).toArray();
    }

    @Override
    public void undo(int[] changes) {
        ran.add("undo");
        List<Integer> last = chosen.subList(chosen.size() - changes.length, chosen.size());
        if (!last.equals(Arrays.stream(changes).boxed().toList())) {
            throw new AssertionError(Arrays.toString(changes) + " does not end " + chosen);
        }
        last.clear();
    }

    @Override
    public int[] explain(Assignment assignment, int literal) {
        ran.add("explain");
        return firstChosen();
    }

    /** The same on several threads. */
    static class OnThreads extends AtMost implements Propagator.Parallel {
        final Set<Thread> threads;

        OnThreads(int most, Set<Thread> threads) {
            super(most, Way.IMPLY_LAZILY);
            this.threads = threads;
        }

        @Override
        public Propagator forThread(int thread) {
            OnThreads copy = new OnThreads(most, threads);
            copy.picks = picks;
            return copy;
        }

        @Override
        public void propagate(Control control, int[] changes) {
            threads.add(Thread.currentThread());
            super.propagate(control, changes);
        }
    }
}

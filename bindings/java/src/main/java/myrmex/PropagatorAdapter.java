package myrmex;

import static myrmex.CFunction.myrmex_control_fail;
import static myrmex.CFunction.myrmex_solver_add_propagator;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.EnumSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Receives the callbacks of one {@link Propagator}. They may come on threads of the library, which have no
 * {@link Work}, so the host's pointer leads here through a table. That is weak: the solver holds its propagators, and
 * one that refers to its solver does not keep that from the cleaner.
 */
final class PropagatorAdapter {
    /** The callbacks, in the order of {@code myrmex_propagator}, with the methods that they call. */
    private enum Step {
        SET_UP("setUp", Setup.class),
        PROPAGATE("propagate", Control.class, int[].class),
        UNDO("undo", int[].class),
        CHECK("check", Control.class),
        DECIDE("decide", Assignment.class, int.class),
        EXPLAIN("explain", Assignment.class, int.class);

        private final String method;
        private final Class<?>[] parameters;

        Step(String method, Class<?>... parameters) {
            this.method = method;
            this.parameters = parameters;
        }

        boolean isOverriddenBy(Propagator propagator) {
            try {
                return propagator.getClass().getMethod(method, parameters).getDeclaringClass() != Propagator.class;
            } catch (NoSuchMethodException impossible) {
                throw new AssertionError(impossible);
            }
        }
    }

    private static final class Entry extends WeakReference<PropagatorAdapter> {
        final long user;

        Entry(PropagatorAdapter adapter, long user) {
            super(adapter, COLLECTED);
            this.user = user;
        }
    }

    /** What one thread of the search works with. */
    private record State(Propagator propagator, ControlCalls calls) {}

    private static final Step[] STEPS = Step.values();
    private static final Map<Long, Entry> BY_USER = new ConcurrentHashMap<>();
    private static final ReferenceQueue<PropagatorAdapter> COLLECTED = new ReferenceQueue<>();

    private final Cancellable solver;
    private final Set<Step> steps;
    private final boolean checksFixpoints;
    private final State first;
    private volatile State[] states;

    PropagatorAdapter(Propagator propagator, Cancellable solver) {
        this.solver = solver;
        checksFixpoints = propagator.checksFixpoints();
        steps = stepsOf(propagator);
        // The default says what is missing.
        steps.add(Step.EXPLAIN);
        first = new State(propagator, new ControlCalls());
    }

    private static Set<Step> stepsOf(Propagator propagator) {
        Set<Step> steps = EnumSet.allOf(Step.class);
        steps.removeIf(step -> !step.isOverriddenBy(propagator));
        return steps;
    }

    /** Adds it to the native solver, which frees the host's pointer in the end. */
    void register() {
        for (Reference<?> gone; (gone = COLLECTED.poll()) != null; ) {
            BY_USER.remove(((Entry) gone).user, gone);
        }
        Bridge bridge = Library.bridge();
        long user = bridge.allocateUser();
        if (user == 0) {
            throw new OutOfMemoryError("no native memory for a propagator");
        }
        BY_USER.put(user, new Entry(this, user));
        try {
            solver.run(myrmex_solver_add_propagator, (Arguments.Source) this::addCallbacks, user);
        } catch (RuntimeException refused) {
            bridge.free(user);
            throw refused;
        }
    }

    private void addCallbacks(Arguments arguments) {
        Bridge bridge = Library.bridge();
        long struct = arguments.addBlock(Layout.PROPAGATOR_BYTES);
        Memory.putLong(struct, Layout.PROPAGATOR_BYTES);
        for (Step step : STEPS) {
            // Without that callback, the library tells the next one what was undone, which saves a crossing.
            long callback = steps.contains(step) && step != Step.UNDO
                    ? bridge.taggedTrampoline(step.ordinal())
                    : Arguments.NULL;
            Memory.putLong(struct + Layout.PROPAGATOR_SET_UP + (long) step.ordinal() * Long.BYTES, callback);
        }
        Memory.putLong(struct + Layout.PROPAGATOR_RELEASE, bridge.freeFunction());
        Memory.putBoolean(struct + Layout.PROPAGATOR_CHECKS_FIXPOINTS, checksFixpoints);
        Memory.putBoolean(struct + Layout.PROPAGATOR_IS_PARALLEL, first.propagator instanceof Propagator.Parallel);
    }

    /** Where each callback arrives. As from {@link Work#upcall}, nothing may be thrown from here. */
    static boolean upcall(long control, long assignment, long literals, long count, long tag, long user) {
        PropagatorAdapter adapter = null;
        try {
            adapter = BY_USER.get(user).get();
            adapter.receive(STEPS[(int) tag], control, assignment, Memory.getInts(literals, count));
            Work.resumeInnermost();
            return true;
        } catch (Throwable thrown) {
            try {
                adapter.solver.noteThrown(thrown);
                myrmex_control_fail.call(control, Functions.describe(thrown));
            } catch (Throwable again) {
                // The search still fails, with the library's own message.
            }
            return false;
        }
    }

    private void receive(Step step, long control, long address, int[] literals) {
        State state = step == Step.SET_UP ? first : states[Memory.getInt(address + Layout.ASSIGNMENT_THREAD)];
        Propagator propagator = state.propagator;
        ControlCalls calls = state.calls;
        if (step != Step.SET_UP && steps.contains(Step.UNDO)) {
            undo(propagator, address);
        }
        calls.enter(control);
        Assignment assignment = switch (step) {
            case SET_UP -> new Setup(address, calls, solver);
            case PROPAGATE, CHECK -> new Control(address, calls);
            default -> new Assignment(address);
        };
        try {
            switch (step) {
                case SET_UP -> setUp((Setup) assignment);
                case PROPAGATE -> propagator.propagate((Control) assignment, literals);
                case CHECK -> propagator.check((Control) assignment);
                case DECIDE -> {
                    int decision = propagator.decide(assignment, literals[0]);
                    if (decision != literals[0]) {
                        calls.answer(assignment, decision);
                    }
                }
                case EXPLAIN -> calls.answer(
                        assignment, Objects.requireNonNull(propagator.explain(assignment, literals[0]), "the reason"));
                default -> throw new AssertionError(step);
            }
        } finally {
            assignment.end();
        }
    }

    private static void undo(Propagator propagator, long address) {
        long count = Memory.getLong(address + Layout.ASSIGNMENT_UNDONE_COUNT);
        if (count > 0) {
            propagator.undo(Memory.getInts(Memory.getLong(address + Layout.ASSIGNMENT_UNDONE), count));
        }
    }

    private void setUp(Setup setup) {
        first.propagator.setUp(setup);
        State[] made = new State[setup.threadCount()];
        made[0] = first;
        for (int thread = 1; thread < made.length; thread++) {
            Propagator own = ((Propagator.Parallel) first.propagator).forThread(thread);
            if (!steps.containsAll(stepsOf(Objects.requireNonNull(own, "the result of forThread")))) {
                throw new IllegalStateException("the result of forThread overrides a method that its maker does not");
            }
            made[thread] = new State(own, new ControlCalls());
        }
        states = made;
    }
}

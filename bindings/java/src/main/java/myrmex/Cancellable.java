package myrmex;

import static myrmex.CFunction.myrmex_program_cancel;
import static myrmex.CFunction.myrmex_program_clear_cancel;
import static myrmex.CFunction.myrmex_program_free;
import static myrmex.CFunction.myrmex_solver_add_propagator;
import static myrmex.CFunction.myrmex_solver_cancel;
import static myrmex.CFunction.myrmex_solver_clear_cancel;
import static myrmex.CFunction.myrmex_solver_free;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** The handle of a program or a solver, whose calls can take long, call back, and be stopped. */
final class Cancellable extends Handle {
    private final CFunction cancel;
    private final CFunction clearCancel;

    /** A solver's program, whose listener gets the warnings that the solver has none for. Null for a program. */
    private final Cancellable program;

    /** Replaced as a whole, under the handle's lock. */
    private volatile Map<Upcall, Upcall.Receiver> receivers = Map.of();

    /** Native code holds them only weakly. Replaced as a whole, under the handle's lock. */
    private volatile List<PropagatorAdapter> propagators = List.of();

    /** What a propagator has thrown, on any thread, until the search's call takes it. */
    private final AtomicReference<Throwable> thrown = new AtomicReference<>();

    /** Guards the native flag, which is set while the user's cancel stands or any {@link Stop} does. */
    private final Object flagLock = new Object();

    private boolean cancelled;
    private int stops;

    /** A cancel that ends with the work that it stops, and leaves the user's own cancel as it is. */
    final class Stop {
        private boolean raised;
        private boolean over;

        void raise() {
            synchronized (flagLock) {
                if (!raised && !over) {
                    raised = true;
                    stops++;
                    updateFlag();
                }
            }
        }

        void end() {
            synchronized (flagLock) {
                over = true;
                if (raised) {
                    stops--;
                    updateFlag();
                }
            }
        }
    }

    static Cancellable ofProgram(long number) {
        return new Cancellable(
                number, "program", myrmex_program_free, myrmex_program_cancel, myrmex_program_clear_cancel, null);
    }

    static Cancellable ofSolver(long number, Cancellable program) {
        return new Cancellable(
                number, "solver", myrmex_solver_free, myrmex_solver_cancel, myrmex_solver_clear_cancel, program);
    }

    private Cancellable(
            long number, String noun, CFunction free, CFunction cancel, CFunction clearCancel, Cancellable program) {
        super(number, noun, free, Footprint.Role.OWNER);
        this.cancel = cancel;
        this.clearCancel = clearCancel;
        this.program = program;
    }

    /** Notes what a result of this object keeps alive, and that this object and its program do so too. */
    Footprint adopt(Handle result) {
        Footprint footprint = result.measure();
        share(footprint);
        if (program != null) {
            program.share(footprint);
        }
        return footprint;
    }

    /** On a closed object it does nothing: whoever cancels from another thread cannot know that it is too late. */
    void setCancelled(boolean cancelled) {
        synchronized (flagLock) {
            this.cancelled = cancelled;
            updateFlag();
        }
    }

    private void updateFlag() {
        (cancelled || stops > 0 ? cancel : clearCancel).call(numberEvenIfClosed());
    }

    /** Calls a function that may take long or call back. */
    <T> T work(CFunction function, Out<T> out, Object... inputs) {
        return new Work(this, null).run(function, out, inputs);
    }

    boolean callsBack() {
        return !receivers.isEmpty() || !propagators.isEmpty() || receiver(Upcall.WARNING) != null;
    }

    Upcall.Receiver receiver(Upcall kind) {
        Upcall.Receiver own = receivers.get(kind);
        return own == null && kind == Upcall.WARNING && program != null ? program.receiver(kind) : own;
    }

    /** Sets who gets a kind of callback from now on, or with null nobody. */
    void setReceiver(Upcall kind, Upcall.Receiver receiver) {
        locked(() -> {
            Map<Upcall, Upcall.Receiver> changed = new EnumMap<>(Upcall.class);
            changed.putAll(receivers);
            changed.compute(kind, (same, earlier) -> receiver);
            return receivers = changed;
        });
    }

    /** The same, and tells the library through one of its {@code on_} functions. */
    void listen(CFunction function, Upcall kind, Upcall.Receiver receiver) {
        locked(() -> {
            run(function, receiver == null ? Arguments.NULL : kind.address(), kind);
            setReceiver(kind, receiver);
            return null;
        });
    }

    void addPropagator(PropagatorAdapter propagator) {
        locked(() -> {
            List<PropagatorAdapter> all = new ArrayList<>(propagators);
            all.add(propagator);
            propagator.register();
            return propagators = all;
        });
    }

    void clearPropagators() {
        locked(() -> {
            run(myrmex_solver_add_propagator, Arguments.NULL, Arguments.NULL);
            return propagators = List.of();
        });
    }

    /** If several threads throw, the first counts. */
    void noteThrown(Throwable failure) {
        thrown.compareAndSet(null, failure);
    }

    Throwable takeThrown() {
        return thrown.get() == null ? null : thrown.getAndSet(null);
    }

    void onPoll(CFunction function, BooleanSupplier listener) {
        listen(function, Upcall.POLL, listener == null ? null : none -> listener.getAsBoolean());
    }

    void onWarning(CFunction function, Consumer<? super Diagnostic> listener) {
        Upcall.Receiver receiver = arguments -> {
            listener.accept(new Diagnostic(arguments[0]));
            return true;
        };
        listen(function, Upcall.WARNING, listener == null ? null : receiver);
    }
}

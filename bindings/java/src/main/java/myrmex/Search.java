package myrmex;

import static myrmex.CFunction.myrmex_solver_count;
import static myrmex.CFunction.myrmex_solver_next;
import static myrmex.CFunction.myrmex_solver_statistic;
import static myrmex.CFunction.myrmex_solver_stop_reason;

import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;

/**
 * A solver's searching calls, on the caller's thread or behind a future. A model that was found but has reached nobody,
 * because of an exception, a cancelled future or an iterator that looked ahead, is held for the next call.
 */
final class Search {
    /** Not the common pool, which a long search would starve. */
    static final Executor OWN_THREAD = task -> {
        Thread thread = new Thread(task, "myrmex search");
        thread.setDaemon(true);
        thread.start();
    };

    /** A model that is held, unless it turns out that a future has delivered it. */
    private record Held(Model model, CompletableFuture<Optional<Model>> future) {
        boolean isDue() {
            return future == null || future.isCompletedExceptionally() || future.isDone() && !isDelivered();
        }

        private boolean isDelivered() {
            return Optional.of(model).equals(future.join());
        }
    }

    /** The search behind a future, while it runs. */
    private record Running(Thread thread, CompletableFuture<?> future, CompletableFuture<Void> ended) {}

    private final Cancellable handle;
    private final AtomicReference<Held> held = new AtomicReference<>();
    private final AtomicReference<Running> running = new AtomicReference<>();
    private final Out<Optional<Model>> model = Out.optional(number -> new Model(number, this.vocabulary, modelBytes()));
    private final Out<Boolean> hold = Out.one(address -> hold(model.read().apply(address)));
    private volatile Vocabulary vocabulary = new Vocabulary();
    private volatile int modelBytes = -1;

    Search(Cancellable handle) {
        this.handle = handle;
    }

    /** Reads a new model of this solver's program. */
    Out<Optional<Model>> model() {
        return model;
    }

    /** A model has a bit for each atom. */
    private int modelBytes() {
        if (modelBytes < 0) {
            try {
                modelBytes = (int) (statistic("ground.atoms").orElse(0) / Byte.SIZE);
            } catch (IllegalStateException | MyrmexException closedOrBusy) {
                return 0;
            }
        }
        return modelBytes;
    }

    /** The program has changed. */
    void update() {
        forget();
        vocabulary = new Vocabulary();
        modelBytes = -1;
    }

    OptionalDouble statistic(String key) {
        try {
            return OptionalDouble.of(handle.get(myrmex_solver_statistic, Out.DOUBLE, key));
        } catch (MyrmexException refused) {
            if (refused.status() != MyrmexException.Status.ARGUMENT) {
                throw refused;
            }
            return OptionalDouble.empty();
        }
    }

    StopReason stopReason() {
        return handle.get(myrmex_solver_stop_reason, Out.constant(StopReason.values()));
    }

    /** Calls a function that reports a cancel through the stop reason. */
    <T> T run(CFunction function, Out<T> out, Object... inputs) {
        Work work = new Work(handle, null);
        T result = work.run(function, out, inputs);
        if (work.wasInterrupted() && (handle.isClosed() || stopReason() == StopReason.CANCEL)) {
            throw Work.interruption();
        }
        return result;
    }

    /** Tells whether a model is held now, after a search if none was. */
    boolean advance() {
        handle.requireOpen();
        return holdsModel() || run(myrmex_solver_next, hold);
    }

    private boolean hold(Optional<Model> found) {
        found.ifPresent(it -> held.set(new Held(it, null)));
        return found.isPresent();
    }

    boolean holdsModel() {
        Held waiting = held.get();
        return waiting != null && waiting.isDue();
    }

    void forget() {
        held.set(null);
    }

    Optional<Model> next() {
        if (!advance()) {
            return Optional.empty();
        }
        Held taken = held.getAndSet(null);
        if (taken == null) {
            // Another thread was quicker.
            handle.requireOpen();
            throw MyrmexException.busy();
        }
        return Optional.of(taken.model);
    }

    Optional<Model> last() {
        Optional<Model> last = Optional.empty();
        try {
            for (Optional<Model> found = next();
                    found.isPresent();
                    found = handle.isClosed() ? Optional.empty() : next()) {
                last.ifPresent(Model::close);
                last = found;
            }
            return last;
        } catch (Throwable thrown) {
            if (!holdsModel()) {
                hold(last);
            }
            throw thrown;
        }
    }

    long count(long most) {
        if (most == 0 || !holdsModel()) {
            return run(myrmex_solver_count, Out.LONG, most);
        }
        long rest = run(myrmex_solver_count, Out.LONG, most - 1);
        forget();
        return rest + 1;
    }

    CompletableFuture<Optional<Model>> async(Supplier<Optional<Model>> search, Executor executor) {
        handle.requireOpen();
        Objects.requireNonNull(executor, "executor");
        CompletableFuture<Optional<Model>> future = new CompletableFuture<>();
        executor.execute(() -> {
            try {
                future.complete(runFor(future, search));
            } catch (Throwable thrown) {
                future.completeExceptionally(thrown);
            }
        });
        return future;
    }

    /** The solver is free again before the future completes, so that whatever depends on that can use it. */
    private Optional<Model> runFor(CompletableFuture<Optional<Model>> future, Supplier<Optional<Model>> search) {
        Running own = new Running(Thread.currentThread(), future, new CompletableFuture<>());
        Cancellable.Stop stop = handle.new Stop();
        while (!running.compareAndSet(null, own)) {
            Running other = running.get();
            if (other != null && (!other.future.isDone() || other.thread == own.thread)) {
                throw MyrmexException.busy();
            }
            awaitAbandoned();
        }
        try {
            // Whoever cancelled before this thread was seen running has not waited for it, and may be searching by now.
            if (future.isDone()) {
                throw new CancellationException();
            }
            future.whenComplete((result, failure) -> stop.raise());
            Optional<Model> found = search.get();
            found.ifPresent(it -> held.set(new Held(it, future)));
            return found;
        } finally {
            stop.end();
            running.set(null);
            own.ended.complete(null);
        }
    }

    /** Waits the moment that the search of a cancelled future needs to return. */
    void awaitAbandoned() {
        Running other = running.get();
        if (other != null && other.future.isDone() && other.thread != Thread.currentThread()) {
            other.ended.join();
        }
    }
}

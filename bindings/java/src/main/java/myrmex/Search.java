package myrmex;

import static myrmex.CFunction.*;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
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
    private final Out<Optional<Model>> model = Out.optional(this::adopt);
    private final Out<Boolean> hold = Out.one(this::holdAt);
    private volatile Vocabulary vocabulary = new Vocabulary();
    private volatile int modelBytes = -1;

    /** What the models of the present search keep alive, or null before the first. */
    private volatile Footprint footprint;

    /** The loop whose search this is, or null. */
    private volatile Loop loop;

    /** Whether the query has changed since the loop's last step. The loop goes on with it, unless another is first. */
    private volatile boolean changed;

    /** The solver's own projection, or null. */
    private volatile int[] projection;

    /** What has displaced that projection and the solver's {@code enum_mode}, or null. */
    private volatile ExtremalModels extremal;

    Search(Cancellable handle) {
        this.handle = handle;
    }

    /** Reads a new model of this solver's program. */
    Out<Optional<Model>> model() {
        return model;
    }

    private Model adopt(long number) {
        Model made = new Model(number, vocabulary, modelBytes());
        Footprint known = footprint;
        if (known == null) {
            footprint = handle.adopt(made.handle());
        } else {
            made.handle().share(known);
        }
        return made;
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
        if (changed) {
            loop = null;
        }
        if (footprint == null) {
            // A grounding may be about to be made.
            Footprint.collectIfDue();
        }
        Work work = new Work(handle, null);
        T result = work.run(function, out, inputs);
        if (work.wasInterrupted() && (handle.isClosed() || stopReason() == StopReason.CANCEL)) {
            throw Work.interruption();
        }
        return result;
    }

    /** Asks a question beside the search. That may add a grounding to those that its models keep alive. */
    <T> T ask(CFunction function, Out<T> out, Object... inputs) {
        awaitAbandoned();
        T answer = run(function, out, inputs);
        if (footprint != null) {
            try {
                handle.measure();
            } catch (IllegalStateException | MyrmexException closedOrBusy) {
                // The earlier estimate stands.
            }
        }
        return answer;
    }

    /**
     * Sets the solver up for minimal or maximal models, or with null as the host has it. That waits for the next call
     * that needs it, since a loop may be left at any point, and its stop reason is asked for afterwards.
     */
    void seek(ExtremalModels wanted) {
        ExtremalModels present = extremal;
        if (present != wanted) {
            if (present != null) {
                present.leave(handle, projection);
                extremal = null;
                loop = null;
            }
            if (wanted != null) {
                wanted.enter(handle);
                extremal = wanted;
                loop = null;
            }
        }
    }

    /** An option as the host has set it. */
    String option(String key) {
        String value = handle.get(myrmex_solver_get, Out.STRING, key);
        ExtremalModels present = extremal;
        return present != null && key.equals(ExtremalModels.OPTION) ? present.displaced() : value;
    }

    /** With null, the program's projection holds again. */
    void project(int[] literals) {
        awaitAbandoned();
        seek(null);
        applyProjection(literals);
        projection = literals;
    }

    void applyProjection(int[] literals) {
        if (literals == null) {
            handle.run(myrmex_solver_clear_projection);
        } else {
            handle.run(myrmex_solver_project, (Object) literals);
        }
        forget();
    }

    /** Gives the search to a new loop, or makes sure that an old one still has it. */
    void claim(Loop claimant, boolean isNew) {
        handle.requireOpen();
        if (isNew) {
            loop = claimant;
        } else if (loop != claimant) {
            throw MyrmexException.nested();
        }
        changed = false;
    }

    /** A loop goes on from wherever its host has moved the search on purpose. */
    private void skip() {
        Loop present = loop;
        if (present != null) {
            present.rejoin();
        }
    }

    boolean holdAt(long address) {
        return hold(model.read().apply(address));
    }

    private boolean hold(Optional<Model> found) {
        found.ifPresent(it -> held.set(new Held(it, null)));
        return found.isPresent();
    }

    boolean holdsModel() {
        Held waiting = held.get();
        return waiting != null && waiting.isDue();
    }

    /** A model that was found ahead of time must obey what the host has asked for since. */
    void dropHeldIf(Predicate<Model> isForbidden) {
        Held waiting = held.get();
        if (waiting != null && waiting.isDue() && isForbidden.test(waiting.model)) {
            held.compareAndSet(waiting, null);
        }
    }

    /** The search has ended. */
    void forget() {
        held.set(null);
        changed = true;
        skip();
        footprint = null;
    }

    Optional<Model> next() {
        handle.requireOpen();
        seek(null);
        skip();
        return holdsModel() || run(myrmex_solver_next, hold) ? Optional.of(take()) : Optional.empty();
    }

    Model take() {
        Held taken = held.getAndSet(null);
        if (taken == null) {
            // Another thread was quicker.
            handle.requireOpen();
            throw MyrmexException.busy();
        }
        return taken.model;
    }

    Optional<Model> last() {
        Optional<Model> last = Optional.empty();
        loop = null;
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

    /** The library keeps the best model, so none is held. */
    Best best(Target target) {
        Objects.requireNonNull(target, "target");
        seek(null);
        record Found(Optional<Model> model, Best.Status status) {}
        Out<Found> outputs = Out.two(at -> {
            forget();
            loop = null;
            return new Found(model.read().apply(at), Memory.getEnum(at + Long.BYTES, Best.Status.values()));
        });
        Found found = run(myrmex_solver_best, outputs, (Arguments.Source) target::addTo);
        try {
            return new Best(found.status, stopReason(), found.model, handle.get(myrmex_solver_lower_bounds, Out.LONGS));
        } catch (IllegalStateException closedMeanwhile) {
            return new Best(found.status, StopReason.CANCEL, found.model, List.of());
        }
    }

    long count(long most) {
        seek(null);
        if (most == Long.MAX_VALUE) {
            loop = null;
        }
        skip();
        if (most == 0 || !holdsModel()) {
            return run(myrmex_solver_count, Out.LONG, most);
        }
        long rest = run(myrmex_solver_count, Out.LONG, most - 1);
        held.set(null);
        return rest + 1;
    }

    CompletableFuture<Optional<Model>> async(Supplier<Optional<Model>> search, Executor executor) {
        return async(search, executor, (found, future) -> found.ifPresent(it -> held.set(new Held(it, future))));
    }

    /** @param keep gets the result while the solver is still taken */
    <T> CompletableFuture<T> async(Supplier<T> search, Executor executor, BiConsumer<T, CompletableFuture<T>> keep) {
        handle.requireOpen();
        Objects.requireNonNull(executor, "executor");
        CompletableFuture<T> future = new CompletableFuture<>();
        executor.execute(() -> {
            try {
                future.complete(runFor(future, search, keep));
            } catch (Throwable thrown) {
                future.completeExceptionally(thrown);
            }
        });
        return future;
    }

    /** The solver is free again before the future completes, so that whatever depends on that can use it. */
    private <T> T runFor(CompletableFuture<T> future, Supplier<T> search, BiConsumer<T, CompletableFuture<T>> keep) {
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
            T found = search.get();
            keep.accept(found, future);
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

package myrmex;

import static myrmex.CFunction.*;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * A resumable search for the models of a program, as that program was when the solver was made or last updated.
 *
 * <p>It takes one call at a time, and is {@linkplain MyrmexException.Status#BUSY busy} to any other. But any thread may
 * cancel or close it, and its own listeners may use the methods that say "Also in listeners".
 *
 * <p>A limit, a {@linkplain #cancel() cancel} or a listener ends a search without an exception, just as if no model
 * were left. {@link #stopReason()} tells them apart, and a later call goes on from there.
 */
public final class Solver implements AutoCloseable {
    private final Cancellable handle;
    private final Search search;

    /** The failed assumptions are lent until the next call for them, so that must wait until they are read. */
    private final AtomicBoolean readingFailed = new AtomicBoolean();

    /** Makes a solver with the default options. That is cheap: a program is grounded on first need, once for all. */
    public Solver(Program program) {
        Cancellable source = program.handle();
        handle = source.locked(() -> {
            long number = source.get(myrmex_solver_new, Out.LONG);
            var made = new Cancellable(
                    number, "solver", myrmex_solver_free, myrmex_solver_cancel, myrmex_solver_clear_cancel);
            Functions.of(source).giveTo(made);
            return made;
        });
        search = new Search(handle);
    }

    /** Every call but a cancel or a close goes through here. */
    Cancellable handle() {
        search.awaitAbandoned();
        return handle;
    }

    /**
     * Sets an option; {@link Myrmex#options()} lists them. Once the search has begun, only the limits and the engines'
     * parameters may change until {@link #restart()}. Also in listeners.
     */
    public Solver set(String key, String value) {
        handle().run(myrmex_solver_set, key, value);
        return this;
    }

    /** Sets the options of typed builders. If one is refused, none is changed. Also in listeners. */
    public Solver set(Settings... settings) {
        handle.requireOpen();
        Settings.apply(List.of(settings), this::get, this::set);
        return this;
    }

    /** Reads an option back. Also in listeners. */
    public String get(String key) {
        return handle().get(myrmex_solver_get, Out.STRING, key);
    }

    /** Sets what hears of the engine's iterations, as often as {@link Options#callbackEvery} says. Null removes it. */
    public Solver onIteration(IterationListener listener) {
        Upcall.Receiver receiver = arguments -> listener.onIteration(new Iteration(arguments[0]));
        handle().listen(myrmex_solver_on_iteration, Upcall.ITERATION, listener == null ? null : receiver);
        return this;
    }

    /** Sets what is asked every few milliseconds in every phase, and returns false to stop. Null removes it. */
    public Solver onPoll(BooleanSupplier listener) {
        handle().onPoll(myrmex_solver_on_poll, listener);
        return this;
    }

    /** Sets what gets the warnings from grounding, whichever solver did that work. Null removes it. */
    public Solver onWarning(Consumer<? super Diagnostic> listener) {
        handle().onWarning(myrmex_solver_on_warning, listener);
        return this;
    }

    /** Searches for the next model. With minimize statements, each is better than the one before. */
    public Optional<Model> next() {
        search.awaitAbandoned();
        return search.next();
    }

    /**
     * Searches until it is over or stopped, and gives the last model that this call has found: the best one, the least
     * repair, or the consequences.
     */
    public Optional<Model> last() {
        search.awaitAbandoned();
        return search.last();
    }

    /** Gives the models that are left, each found when it is asked for. Every loop goes on where the last one ended. */
    public Iterable<Model> models() {
        handle.requireOpen();
        return () -> new Iterator<>() {
            private boolean ended;

            @Override
            public boolean hasNext() {
                search.awaitAbandoned();
                ended = ended || !search.advance();
                return !ended;
            }

            @Override
            public Model next() {
                if (!hasNext()) {
                    throw new NoSuchElementException("the search gave no more models");
                }
                return search.next().orElseThrow();
            }
        };
    }

    /** Gives the same as a lazy stream. Closing the stream leaves the solver open. */
    public Stream<Model> stream() {
        Iterator<Model> models = models().iterator();
        int traits = Spliterator.ORDERED | Spliterator.NONNULL;
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(models, traits), false);
    }

    /**
     * Runs {@link #next()} on an executor. Cancelling the future, or ending it otherwise as with {@link
     * CompletableFuture#orTimeout}, stops that search. The solver can be used again at once, and no model is lost.
     */
    public CompletableFuture<Optional<Model>> nextAsync(Executor executor) {
        return search.async(search::next, executor);
    }

    /** Does so on a daemon thread of its own. */
    public CompletableFuture<Optional<Model>> nextAsync() {
        return nextAsync(Search.OWN_THREAD);
    }

    /**
     * Runs {@link #last()} as {@link #nextAsync(Executor)} does. After a cancel, {@link #next()} gives the best so far.
     */
    public CompletableFuture<Optional<Model>> lastAsync(Executor executor) {
        return search.async(search::last, executor);
    }

    /** Does so on a daemon thread of its own. */
    public CompletableFuture<Optional<Model>> lastAsync() {
        return lastAsync(Search.OWN_THREAD);
    }

    /** Passes over the models that are left, without building them where it can, and says how many there were. */
    public long count() {
        return count(Long.MAX_VALUE);
    }

    /** Passes over at most so many. If there were fewer, {@link #stopReason()} says why. */
    public long count(long most) {
        search.awaitAbandoned();
        return search.count(Arguments.notNegative(most, "number of models"));
    }

    /** Forgets the search, so that the next call starts afresh. Options, listeners, a cancel and the time used stay. */
    public Solver restart() {
        return beginAnew(myrmex_solver_restart);
    }

    /**
     * Replaces the literals that every model must satisfy. Like a hint, a value of an external atom and an update, this
     * ends the present search; the next one keeps what was learnt.
     */
    public Solver assume(Collection<Literal> literals) {
        return beginAnew(myrmex_solver_assume, (Object) Arguments.literals(literals));
    }

    /** Replaces the assumptions. With none, there are none. */
    public Solver assume(Literal... literals) {
        return assume(List.of(literals));
    }

    /**
     * Gives, once the outcome is {@link Outcome#UNSATISFIABLE}, some of the assumptions that cannot hold together. The
     * set need not be minimal. If it is empty, there is no model whatever is assumed.
     */
    public List<Literal> failedAssumptions() {
        Out<List<Literal>> literals = Out.list(Integer.BYTES, Out.LITERAL.read());
        if (readingFailed.getAndSet(true)) {
            throw MyrmexException.busy();
        }
        try {
            return ask(
                    myrmex_solver_failed_assumptions,
                    Out.two(at -> handle.locked(() -> literals.read().apply(at))));
        } finally {
            readingFailed.set(false);
        }
    }

    /** Gives an external atom a value for this solver alone. A release is final. It grounds if nobody has yet. */
    public Solver setExternal(Literal atom, ExternalValue value) {
        handle().work(myrmex_solver_set_external, Out.NOTHING, atom, value);
        search.forget();
        return this;
    }

    /** Replaces the literals that are tried first. If they describe a model, that one comes first. */
    public Solver hint(Collection<Literal> literals) {
        return beginAnew(myrmex_solver_hint, (Object) Arguments.literals(literals));
    }

    /** Replaces the hint by all atoms of a model, which may be one of any program: atoms are matched by name. */
    public Solver hint(Model model) {
        return beginAnew(myrmex_solver_hint_model, model.handle());
    }

    /** Lets the solver see its program as it is now. That must be the one that it was made from, not a copy. */
    public Solver update(Program program) {
        Cancellable source = program.handle();
        search.awaitAbandoned();
        return source.locked(() -> {
            handle.run(myrmex_solver_update, source);
            Functions.of(source).giveTo(handle);
            search.update();
            return this;
        });
    }

    /**
     * Writes what this solver searches as aspif to a stream, which stays open: its grounding, with its assumptions and
     * its values of external atoms. A program that is only this has the same models, costs, projection and cubes. A
     * repair becomes an optimisation, whose models have their dropped rules, and their prices as costs.
     *
     * @throws IOException if the stream throws it
     */
    public void export(OutputStream stream) throws IOException {
        Work.writingTo(stream, handle()).run(myrmex_solver_export, Out.NOTHING, Upcall.WRITE.address(), Upcall.WRITE);
    }

    /**
     * Splits a cube into at most so many, the largest first. Every model in it is in exactly one of them, and with
     * {@link Options#project} so is every projected model. The search stays where it is. A limit makes it throw.
     */
    public List<Cube> split(Cube cube, int most) {
        long parts = Arguments.notNegative(most, "number of cubes");
        Out<List<Cube>> cubes = Out.one(address -> Cube.readAll(Memory.getLong(address)));
        return handle().work(myrmex_solver_split, cubes, cube.numbers(), parts);
    }

    /** Splits the whole search. */
    public List<Cube> split(int most) {
        return split(Cube.WHOLE, most);
    }

    /** Confines the search for models to a cube. Like {@link #assume(Collection)}, it ends the present search. */
    public Solver setCube(Cube cube) {
        handle().work(myrmex_solver_set_cube, Out.NOTHING, (Object) cube.numbers());
        search.forget();
        return this;
    }

    /**
     * Lets the present search, or else the next, want only models that are cheaper than these costs, one for each
     * priority. Also in listeners.
     */
    public Solver tighten(List<Long> costs) {
        handle().run(myrmex_solver_tighten, Arguments.integers(costs));
        return this;
    }

    private Solver beginAnew(CFunction function, Object... inputs) {
        handle().run(function, inputs);
        search.forget();
        return this;
    }

    /**
     * Stops the running call, and later ones until {@link #clearCancel()}. From any thread. On a closed solver it does
     * nothing.
     */
    public void cancel() {
        handle.setCancelled(true);
    }

    /** Lets the solver search again after {@link #cancel()}. From any thread. */
    public void clearCancel() {
        handle.setCancelled(false);
    }

    /** Tells what is known so far. Also in listeners. */
    public Outcome outcome() {
        return handle().get(myrmex_solver_outcome, Out.constant(Outcome.values()));
    }

    /** Tells why the last search gave no model, or fewer than it was asked for. */
    public StopReason stopReason() {
        search.awaitAbandoned();
        return search.stopReason();
    }

    /** Tells whether it is known, without more work, that no model is left. Also in listeners. */
    public boolean isExhausted() {
        return handle().get(myrmex_solver_is_exhausted, Out.BOOLEAN) && !search.holdsModel();
    }

    /**
     * Gives the costs of the best model so far, highest priority first, and none before the first. Also in listeners.
     */
    public List<Long> bestCosts() {
        return handle().get(myrmex_solver_best_costs, Out.LONGS);
    }

    /** Gives, while costs are minimised, costs such that no model is lexicographically cheaper. Also in listeners. */
    public List<Long> lowerBounds() {
        return handle().get(myrmex_solver_lower_bounds, Out.LONGS);
    }

    /** Tells whether it is proven that no model is cheaper than the best, or no repair smaller. Also in listeners. */
    public boolean isOptimumProven() {
        return handle().get(myrmex_solver_is_optimum_proven, Out.BOOLEAN);
    }

    /** Gives the engine's best attempt so far, which need not be a stable model, if it keeps one. Also in listeners. */
    public Optional<Model> bestCandidate() {
        return handle().get(myrmex_solver_best_candidate, search.model());
    }

    /** Tells how the samples are drawn. Also in listeners. */
    public SampleMethod sampleMethod() {
        return handle().get(myrmex_solver_sample_method, Out.constant(SampleMethod.values()));
    }

    /** Gives all figures about the time, the grounding and the search so far. Also in listeners. */
    public Map<String, Double> statistics() {
        return handle().get(myrmex_solver_statistics, Out.two(Iteration::getFigures));
    }

    /**
     * Gives one of those figures, such as {@code models} or {@code time.total}, if the run has it. Also in listeners.
     */
    public OptionalDouble statistic(String key) {
        search.awaitAbandoned();
        return search.statistic(key);
    }

    /**
     * Finds a minimal set of rules that leaves the program without a stable model. The search for models stays where it
     * is. If the call is stopped, it gives the set so far, or nothing before the first proof.
     */
    public Optional<Conflict> explain() {
        return ask(myrmex_solver_explain, Out.optional(Conflict::new));
    }

    /**
     * Says why the literal's atom is true or false in a stable model or a repair of this solver's program. It gives
     * nothing if the call is stopped.
     */
    public Optional<Derivation> why(Model model, Literal literal) {
        return ask(myrmex_solver_why, Out.optional(Derivation::new), model.handle(), literal);
    }

    /**
     * Checks whether these atoms are a stable model, and an optimal one. {@link Options#checkOn} says which others
     * count as false. It gives nothing if the call is stopped.
     */
    public Optional<Verdict> check(Collection<Literal> atoms) {
        Out<Optional<Verdict>> verdict = Out.optional(number -> new Verdict(number, search.model()));
        return ask(myrmex_solver_check, verdict, (Object) Arguments.literals(atoms));
    }

    /** Tells whether the literal holds in some stable model, or while costs are minimised in an optimal one. */
    public Answer holdsInSome(Literal literal) {
        return ask(myrmex_solver_holds_in_some, Out.constant(Answer.values()), literal);
    }

    /** Tells the same for every model. If there is none, every literal holds. */
    public Answer holdsInEvery(Literal literal) {
        return ask(myrmex_solver_holds_in_every, Out.constant(Answer.values()), literal);
    }

    private <T> T ask(CFunction function, Out<T> out, Object... inputs) {
        search.awaitAbandoned();
        return search.run(function, out, inputs);
    }

    /**
     * Frees the solver, from any thread or from its own listener. A search that is running ends without a model. Its
     * models live on.
     */
    @Override
    public void close() {
        handle.close();
        search.forget();
    }
}

package myrmex;

import static myrmex.CFunction.*;

import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * A resumable search for the models of a program, as that program was when the solver was made or last updated.
 *
 * <p>It takes one call at a time, and is {@linkplain MyrmexException.Status#BUSY busy} to any other. But any thread may
 * cancel or close it, and its own listeners may use the methods that say "Also in listeners".
 *
 * <p>A limit, a {@linkplain #cancel() cancel} or a listener ends a search without an exception, just as if no model
 * were left. {@link #stopReason()} tells them apart, and a later call goes on from there.
 *
 * <p>Where a method takes an atom as an {@code Object}, that is a {@link Term}, a record or an enum's constant (see
 * {@link Term#of}), a {@link Literal}, or a {@link Not} of one of those.
 */
public final class Solver implements AutoCloseable {
    private final Cancellable handle;
    private final Search search;
    private final Atoms atoms;

    /** The assumptions as the host gave them, by their literals' values. */
    private volatile Map<Integer, Object> assumed = Map.of();

    /** The failed assumptions are lent until the next call for them, so that must wait until they are read. */
    private final AtomicBoolean readingFailed = new AtomicBoolean();

    /** Makes a solver with the default options. That is cheap: a program is grounded on first need, once for all. */
    public Solver(Program program) {
        Cancellable source = program.handle();
        handle = source.locked(() -> {
            Cancellable made = Cancellable.ofSolver(source.get(myrmex_solver_new, Out.LONG), source);
            Functions.of(source).giveTo(made);
            return made;
        });
        search = new Search(handle);
        atoms = Atoms.ofSolver(handle);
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
        (key.equals(ExtremalModels.OPTION) ? handleAsSet() : handle()).run(myrmex_solver_set, key, value);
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
        search.awaitAbandoned();
        return search.option(key);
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

    /**
     * Sets what gets the warnings from grounding, whichever solver did that work, and about assumptions. Null removes
     * it, and leaves them to {@linkplain Program#onWarning the program's listener}.
     */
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

    /**
     * Searches for the best model until the target is met, and says what is proven about it. A later call goes on from
     * there. The solver's own limits hold too. With {@link Options#repair} it gives the least repair.
     */
    public Best best(Target target) {
        search.awaitAbandoned();
        return search.best(target);
    }

    /** Searches for the best model for at most so long. */
    public Best best(Duration time) {
        return best(new Target().within(time));
    }

    /** Searches for a proven optimum, or without costs for any model. */
    public Best best() {
        return best(new Target());
    }

    /**
     * Gives the models that are left, each found when it is asked for. Every loop goes on where the last one ended.
     *
     * <p>A loop's body may ask questions, and skip models with {@link #next()} and {@link #count(long)}. After an
     * update or new assumptions, the loop goes on with the new search. But if the body works on that search, runs
     * another loop, or takes all that is left, the loop throws {@link MyrmexException.Status#STATE}.
     */
    public Iterable<Model> models() {
        handle.requireOpen();
        return () -> new Loop(search, null);
    }

    /** Gives the same as a lazy stream. Closing the stream leaves the solver open. */
    public Stream<Model> stream() {
        return Loop.stream(models().iterator());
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

    /**
     * Runs {@link #best(Target)} as {@link #nextAsync(Executor)} does. After a cancel, {@code best(Duration.ZERO)}
     * gives the best so far.
     */
    public CompletableFuture<Best> bestAsync(Target target, Executor executor) {
        Objects.requireNonNull(target, "target");
        return search.async(() -> search.best(target), executor, (best, future) -> {});
    }

    /** Does so on a daemon thread of its own. */
    public CompletableFuture<Best> bestAsync(Target target) {
        return bestAsync(target, Search.OWN_THREAD);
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

    /** Gives the literal of an atom, as the solver's program does, even if that is closed. Also in listeners. */
    public Literal atom(Object atom) {
        handle.requireOpen();
        return atoms.literal(atom);
    }

    /** Gives the atom of a literal of either sign, unless it has no name. Also in listeners. */
    public Optional<Term.Function> term(Literal literal) {
        return atoms.term(literal);
    }

    /**
     * Replaces the atoms that every model must satisfy. Like a hint, a value of an external atom and an update, this
     * ends the present search; the next one keeps what was learnt.
     */
    public Solver assume(Collection<?> atoms) {
        Map<Integer, Object> given = new HashMap<>();
        List<Object> all = Mappings.flatten(atoms);
        int[] literals = new int[all.size()];
        for (int index = 0; index < literals.length; index++) {
            literals[index] = atom(all.get(index)).value();
            given.putIfAbsent(literals[index], all.get(index));
        }
        beginAnew(myrmex_solver_assume, (Object) literals);
        assumed = given;
        return this;
    }

    /** Replaces the assumptions, as in {@code assume(Extra.SUNROOF, not(new Colour("red")))}. */
    public Solver assume(Object... atoms) {
        return assume(Arrays.asList(atoms));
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
            return search.ask(
                    myrmex_solver_failed_assumptions,
                    Out.two(at -> handle.locked(() -> literals.read().apply(at))));
        } finally {
            readingFailed.set(false);
        }
    }

    /** Gives the {@linkplain #failedAssumptions() failed assumptions} as the objects that were assumed. */
    public List<Object> failedAsGiven() {
        return failedAssumptions().stream().map(Literal::value).map(assumed::get).toList();
    }

    /** Gives an external atom a value for this solver alone. A release is final. It grounds if nobody has yet. */
    public Solver setExternal(Literal atom, ExternalValue value) {
        handle().work(myrmex_solver_set_external, Out.NOTHING, atom, value);
        search.forget();
        return this;
    }

    /** Does so for any kind of atom. */
    public Solver setExternal(Object atom, ExternalValue value) {
        Objects.requireNonNull(value, "value");
        return setExternal(atom(atom), value);
    }

    /** Replaces the atoms that are tried first. If they describe a model, that one comes first. */
    public Solver hint(Collection<?> atoms) {
        return beginAnew(myrmex_solver_hint, (Object) literals(atoms));
    }

    /** Replaces the hint. With no atoms, there is none. */
    public Solver hint(Object... atoms) {
        return hint(Arrays.asList(atoms));
    }

    /** Replaces the hint by all atoms of a model, which may be one of any program: atoms are matched by name. */
    public Solver hint(Model model) {
        return beginAnew(myrmex_solver_hint_model, model.handle());
    }

    /**
     * Gives this solver its own projection, for {@link Options#project} and consequences, and ends the present search.
     * Among the atoms, a class or a {@link Signature} stands for all of its own in the present grounding. If that has
     * yet to be made, a limit makes this throw.
     */
    public Solver project(Object... atoms) {
        search.project(literalsOfPredicates(atoms));
        return this;
    }

    /** Goes back to the program's projection, and ends the present search. */
    public Solver clearProjection() {
        search.project(null);
        return this;
    }

    /**
     * Gives one model for each subset-minimal set of these atoms, which are read as by {@link #project}: {@code
     * minimalIn(Broken.class)} gives the minimal diagnoses. With costs, they are sought among the optimal models.
     */
    public ExtremalModels minimalIn(Object... atoms) {
        return new ExtremalModels(search, Options.EnumMode.MINIMAL, literalsOfPredicates(atoms));
    }

    /** Does so for the subset-maximal sets. */
    public ExtremalModels maximalIn(Object... atoms) {
        return new ExtremalModels(search, Options.EnumMode.MAXIMAL, literalsOfPredicates(atoms));
    }

    private int[] literalsOfPredicates(Object[] atoms) {
        handle.requireOpen();
        return Arguments.literals(Predicates.literals(this, Arrays.asList(atoms)));
    }

    /** For calls that depend on the projection or on {@code enum_mode}. */
    private Cancellable handleAsSet() {
        search.awaitAbandoned();
        search.seek(null);
        return handle;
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
        Work.writingTo(stream, handleAsSet())
                .run(myrmex_solver_export, Out.NOTHING, Upcall.WRITE.address(), Upcall.WRITE);
    }

    /**
     * Splits a cube into at most so many, the largest first. Every model in it is in exactly one of them, and with
     * {@link Options#project} so is every projected model. The search stays where it is. A limit makes it throw.
     */
    public List<Cube> split(Cube cube, int most) {
        long parts = Arguments.notNegative(most, "number of cubes");
        Out<List<Cube>> cubes = Out.one(address -> Cube.readAll(Memory.getLong(address)));
        return handleAsSet().work(myrmex_solver_split, cubes, cube.numbers(), parts);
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

    /**
     * Lets a propagator take part in all later searches, and ends the present one. It needs the engine
     * {@link Engine#AUTO} or {@link Engine#CDCL}. From then on, {@link #explain}, {@link #check} and the questions
     * about literals end a search that is under way, so that {@link #next()} begins again with the first model.
     */
    public Solver addPropagator(Propagator propagator) {
        Objects.requireNonNull(propagator, "propagator");
        handle().addPropagator(new PropagatorAdapter(propagator, handle));
        search.forget();
        return this;
    }

    /** Removes all propagators, and ends the present search. */
    public Solver clearPropagators() {
        handle().clearPropagators();
        search.forget();
        return this;
    }

    /**
     * Forbids the later models of the present search, or else of the next, in which all of these atoms hold. The search
     * goes on, and so does a loop over its models. It needs the engine {@link Engine#AUTO} or {@link Engine#CDCL}.
     */
    public Solver addNogood(Collection<?> atoms) {
        int[] literals = literals(atoms);
        handle().run(myrmex_solver_add_nogood, (Object) literals);
        search.dropHeldIf(model -> Arrays.stream(literals).allMatch(it -> model.contains(new Literal(it))));
        return this;
    }

    /** Does so, as in {@code addNogood(new Duty("Ada", Shift.LATE), not(Extra.SUNROOF))}. */
    public Solver addNogood(Object... atoms) {
        return addNogood(Arrays.asList(atoms));
    }

    private int[] literals(Collection<?> atoms) {
        return Mappings.flatten(atoms).stream().map(this::atom).mapToInt(Literal::value).toArray();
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
        return search.ask(myrmex_solver_explain, Out.optional(Conflict::new));
    }

    /**
     * Says why the literal's atom is true or false in a stable model or a repair of this solver's program. It gives
     * nothing if the call is stopped.
     */
    public Optional<Derivation> why(Model model, Literal literal) {
        return search.ask(myrmex_solver_why, Out.optional(Derivation::new), model.handle(), literal);
    }

    /** Does so for any kind of atom. */
    public Optional<Derivation> why(Model model, Object atom) {
        Objects.requireNonNull(model, "model");
        return why(model, atom(atom));
    }

    /**
     * Checks whether these atoms are a stable model, and an optimal one. {@link Options#checkOn} says which others
     * count as false. It gives nothing if the call is stopped.
     */
    public Optional<Verdict> check(Collection<?> atoms) {
        Out<Optional<Verdict>> verdict = Out.optional(number -> new Verdict(number, search.model()));
        return search.ask(myrmex_solver_check, verdict, (Object) literals(atoms));
    }

    /** Tells whether the literal holds in some stable model, or while costs are minimised in an optimal one. */
    public Answer holdsInSome(Literal literal) {
        return search.ask(myrmex_solver_holds_in_some, Out.constant(Answer.values()), literal);
    }

    /** Does so for any kind of atom. */
    public Answer holdsInSome(Object atom) {
        return holdsInSome(atom(atom));
    }

    /** Tells the same for every model. If there is none, every literal holds. */
    public Answer holdsInEvery(Literal literal) {
        return search.ask(myrmex_solver_holds_in_every, Out.constant(Answer.values()), literal);
    }

    /** Does so for any kind of atom. */
    public Answer holdsInEvery(Object atom) {
        return holdsInEvery(atom(atom));
    }

    /** Does as {@link #holdsInSome(Object)} for each of the atoms, in one search. */
    public List<Answer> holdsInSomeEach(List<?> atoms) {
        int[] literals = literals(atoms);
        Out<List<Answer>> answers = Out.each(literals.length, Integer.BYTES, Out.constant(Answer.values()).read());
        return search.ask(myrmex_solver_holds_in_some_each, answers, (Object) literals);
    }

    /**
     * Gives the atoms of a type that {@linkplain #holdsInSome(Literal) hold in some model}, as its values: what is
     * still possible under the assumptions. It gives nothing if the call is stopped.
     */
    public <T> Optional<List<T>> allInSome(Class<T> type) {
        handle.requireOpen();
        return Predicates.consequences(this, type, false);
    }

    /** Gives those that {@linkplain #holdsInEvery(Literal) hold in every model}: what is forced. */
    public <T> Optional<List<T>> allInEvery(Class<T> type) {
        handle.requireOpen();
        return Predicates.consequences(this, type, true);
    }

    /** Gives the atoms of the grounding, which is made under this solver's limits. It gives nothing if one stops it. */
    public Optional<Grounding> inspect() {
        return search.ask(myrmex_solver_inspect, Out.optional(number -> new Grounding(number, handle)));
    }

    /**
     * Frees the solver, from any thread or from its own listener. A search that is running ends without a model, or
     * fails if its own propagator closes it. Its models live on.
     */
    @Override
    public void close() {
        handle.close();
        search.forget();
    }
}

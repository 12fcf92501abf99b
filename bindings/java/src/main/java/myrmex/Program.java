package myrmex;

import static myrmex.CFunction.*;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A logic program: text, ground files and statements that the host builds, all over the same atoms.
 *
 * <p>Any number of threads may make solvers and copies of it, ask for literals, write it and inspect it. A change needs
 * it alone, or is refused as {@link MyrmexException.Status#BUSY}. Cancelling and closing work at any time.
 */
public final class Program implements AutoCloseable {
    private static final int STREAM_BYTES = 1 << 16;

    private final Cancellable handle;
    private final Atoms atoms;

    /** The tag of the group that takes additions, or null. */
    private volatile String group;

    /** Makes an empty program. */
    public Program() {
        this(myrmex_program_new.get(Out.LONG));
    }

    private Program(long number) {
        handle = Cancellable.ofProgram(number);
        atoms = new Atoms(handle, myrmex_program_atom_from_nodes, myrmex_program_terms_of);
    }

    /** Makes a program of text in the input language. */
    public static Program of(String text) {
        return filled(program -> program.add(text));
    }

    /** Makes a program of {@linkplain #addResource rules from the class path}. */
    public static Program ofResource(Class<?> owner, String... names) {
        return filled(program -> program.addResource(owner, names));
    }

    private static Program filled(UnaryOperator<Program> fill) {
        Program program = new Program();
        try {
            return fill.apply(program);
        } catch (RuntimeException refused) {
            program.close();
            throw refused;
        }
    }

    Cancellable handle() {
        return handle;
    }

    /**
     * Makes a copy, cheaply: nothing is parsed or grounded again. It has the options, functions and literals so far,
     * but no listeners. Later changes to one do not reach the other.
     */
    public Program copy() {
        return handle.locked(() -> {
            // While it is open, no collection can free what its copies' models share with it.
            handle.measure();
            Program copy = new Program(handle.get(myrmex_program_copy, Out.LONG));
            Functions.of(handle).giveTo(copy.handle);
            return copy;
        });
    }

    /**
     * Sets {@code time_limit}, {@code memory_limit}, {@code contradiction} or {@code threads} for the program's own
     * reading, grounding and writing. Its solvers have their own options. Some, such as {@code include_path} and
     * {@code minimize_variable}, are for programs alone.
     */
    public Program set(String key, String value) {
        return change(myrmex_program_set, key, value);
    }

    /** Sets those options from a builder. If one is refused, none is changed. */
    public Program set(Options options) {
        Settings.apply(List.of(options), this::get, this::set);
        return this;
    }

    /** Reads an option back. */
    public String get(String key) {
        return handle.get(myrmex_program_get, Out.STRING, key);
    }

    /**
     * Stops the program's reading, grounding and writing, from any thread: the running call, and later ones until
     * {@link #clearCancel()}. Its solvers are not affected. On a closed program it does nothing.
     */
    public void cancel() {
        handle.setCancelled(true);
    }

    /** Lets the program work again after {@link #cancel()}. */
    public void clearCancel() {
        handle.setCancelled(false);
    }

    /**
     * Sets what is asked every few milliseconds of the program's own work, and returns false to stop. Null removes it.
     */
    public Program onPoll(BooleanSupplier listener) {
        handle.onPoll(myrmex_program_on_poll, listener);
        return this;
    }

    /**
     * Sets what gets the warnings from the program's own work, and while it is open from those of its solvers that have
     * no listener, on their threads. Null removes it.
     */
    public Program onWarning(Consumer<? super Diagnostic> listener) {
        handle.onWarning(myrmex_program_on_warning, listener);
        return this;
    }

    /** Adds rules and directives in the input language. Text with an error adds nothing. */
    public Program add(String text) {
        return work(myrmex_program_add_text, (Object) Utf8.encode(text));
    }

    /** Adds text that messages and dropped rules call by a name, which comes first. */
    public Program add(String name, String text) {
        return work(myrmex_program_add_named_text, name, Utf8.encode(text));
    }

    /** Adds a file of the default file system: text, aspif or smodels, which are told apart by content. */
    public Program addFile(Path file) {
        return work(myrmex_program_add_file, file.toFile().getPath());
    }

    /**
     * Adds such files from the class path, each found as {@link Class#getResource} does: beside the owner, or with a
     * leading "/" from the root. An {@code #include} names a resource, relative to the including one, and cannot stand
     * within a {@code #program} part. A call reads each resource once.
     *
     * @throws java.io.UncheckedIOException if one is missing or cannot be read
     */
    public Program addResource(Class<?> owner, String... names) {
        handle.requireOpen();
        List<Resources.Text> texts = Resources.read(Objects.requireNonNull(owner, "owner"), List.of(names));
        if (texts.size() > 1) {
            // An error in a later one must add nothing either.
            try (Program trial = copy()) {
                Scripts.of(handle).ignoreIn(trial.handle);
                texts.forEach(text -> trial.addBytes(text.name(), text.contents()));
            }
        }
        texts.forEach(text -> addBytes(text.name(), text.contents()));
        return this;
    }

    /** Adds what such a file holds. */
    public Program addBytes(String name, byte[] contents) {
        return work(myrmex_program_add_bytes, name, contents);
    }

    /**
     * Adds what such a file holds, from a stream, which stays open. A ground program is never held whole.
     *
     * @throws IOException if the stream throws it
     */
    public Program addStream(String name, InputStream stream) throws IOException {
        Objects.requireNonNull(stream, "stream");
        Upcall.Receiver reader = arguments -> {
            byte[] bytes = new byte[(int) Math.min(arguments[1], STREAM_BYTES)];
            int count = stream.readNBytes(bytes, 0, bytes.length);
            Objects.checkFromIndexSize(0, count, bytes.length);
            Memory.putBytes(arguments[0], bytes, count);
            Memory.putLong(arguments[2], count);
            return true;
        };
        new Work(handle, reader).run(myrmex_program_add_stream, Out.NOTHING, name, Upcall.READ.address(), Upcall.READ);
        return this;
    }

    /**
     * Gives the {@linkplain Trees syntax trees} of a text's statements and comments, and adds nothing. The first is
     * {@code #program base.} Includes are followed.
     */
    public List<Term> parse(String text) {
        return handle.work(myrmex_program_parse_text, Atoms.OWNED_TERMS, Arguments.NULL, Utf8.encode(text));
    }

    /** Does so for a text that places call by a name, which comes first. */
    public List<Term> parse(String name, String text) {
        return handle.work(myrmex_program_parse_text, Atoms.OWNED_TERMS, name, Utf8.encode(text));
    }

    /** Does so for a file of the default file system. */
    public List<Term> parseFile(Path file) {
        return handle.work(myrmex_program_parse_file, Atoms.OWNED_TERMS, file.toFile().getPath());
    }

    /** Gives the trees without pools that a tree stands for, under the program's limits. */
    public List<Term> unpool(Term tree) {
        return unpool(tree, true, true);
    }

    /** Expands only some: those in the condition if the whole tree is a conditional literal, or the others. */
    public List<Term> unpool(Term tree, boolean conditions, boolean others) {
        return handle.work(myrmex_program_unpool, Atoms.OWNED_TERMS, Nodes.of(tree), conditions, others);
    }

    /** Adds the trees of statements, all or none. Diagnostics have the trees' places. */
    public Program addTrees(Collection<? extends Term> trees) {
        return work(myrmex_program_add_trees, Nodes.of(trees));
    }

    /**
     * Sets what gets each {@code #script (language)} during the call that adds it. What that throws is thrown from the
     * call, which then adds nothing. Null removes the handler, and a copy of the program has none.
     */
    public Program onScript(String language, Consumer<? super Script> handler) {
        Scripts.set(handle, Objects.requireNonNull(language, "language"), handler);
        return this;
    }

    /** Does so for all languages that have no handler of their own. */
    public Program onOtherScripts(Consumer<? super Script> handler) {
        Scripts.set(handle, null, handler);
        return this;
    }

    /**
     * Has {@code #include} and {@link #addFile} read only within a folder from now on, after links are followed. Copies
     * inherit this.
     */
    public Program confineFiles(Path folder) {
        return change(myrmex_program_confine_files, folder.toFile().getPath());
    }

    /** Has {@code #include} and {@link #addFile} read no file from now on. Copies inherit this. */
    public Program forbidFiles() {
        return change(myrmex_program_confine_files, Arguments.NULL);
    }

    /**
     * Defines a constant of the text by the text of a term, as {@code -c name=value} does: it overrides {@code #const}.
     */
    public Program defineConstant(String name, String value) {
        return work(myrmex_program_define_constant, name, value);
    }

    /** Defines a constant of the text as a term. */
    public Program defineConstant(String name, Term value) {
        return defineConstant(name, value.toString());
    }

    /**
     * Defines {@code @name}, or with a null function removes the definition. Copies and solvers take functions along.
     */
    public Program defineFunction(String name, HostFunction function) {
        return define(Objects.requireNonNull(name, "name"), function != null, known -> known.with(name, function));
    }

    /**
     * Defines all functions that have no definition of their own, or with null none.
     *
     * @param lookup gives the function for a name, or null if there is none
     */
    public Program defineOtherFunctions(Function<String, HostFunction> lookup) {
        return define(Arguments.NULL, lookup != null, known -> new Functions(known.named(), lookup));
    }

    private Program define(Object name, boolean defined, Function<Functions, Functions> edit) {
        return handle.locked(() -> {
            long callback = defined ? Upcall.FUNCTION.address() : Arguments.NULL;
            change(myrmex_program_define_function, name, callback, Arguments.NULL, Upcall.FUNCTION);
            edit.apply(Functions.of(handle)).giveTo(handle);
            return this;
        });
    }

    /**
     * Gives the literal of the atom with this text, such as {@code p(1,"a")} or {@code -q}. Asking changes nothing
     * about the program, so it also serves to look up atoms in models that exist already.
     */
    public Literal atom(String text) {
        return handle.get(myrmex_program_atom, Out.LITERAL, text);
    }

    /** Gives the literal of an atom. */
    public Literal atom(Term atom) {
        return atoms.literal(atom);
    }

    /** Gives the literal of a record, an enum's constant or a {@link Not}. */
    public Literal atom(Object atom) {
        handle.requireOpen();
        return atoms.literal(atom);
    }

    /** Gives the atom of a literal of either sign, unless it has no name. */
    public Optional<Term.Function> term(Literal literal) {
        return atoms.term(literal);
    }

    /** Makes a new atom without a name, which is never shown. */
    public Literal freshAtom() {
        return handle.get(myrmex_program_fresh_atom, Out.LITERAL);
    }

    /**
     * Adds facts, in one call: terms, records and enums' constants, or collections and arrays of them. {@link Term#of}
     * has the rules.
     *
     * @throws MappingException if one has no term; then none is added
     */
    public Program addFacts(Collection<?> atoms) {
        handle.requireOpen();
        List<Term> terms = Mappings.flatten(atoms).stream().map(Mappings::atom).toList();
        return change(myrmex_program_add_facts, Nodes.of(terms));
    }

    /** Adds such facts, as in {@code addFacts(nurses, Shift.values(), new Days(7))}. */
    public Program addFacts(Object... atoms) {
        return addFacts(Arrays.asList(atoms));
    }

    /** Adds facts. */
    public Program addFacts(Term... atoms) {
        return addFacts(Arrays.asList(atoms));
    }

    /** Adds a rule whose body holds when all its literals do. The head has atoms only. */
    public Program addRule(HeadKind kind, Collection<Literal> head, Collection<Literal> body) {
        return change(myrmex_program_add_rule, kind, Arguments.literals(head), Arguments.literals(body));
    }

    /** Adds a rule whose body holds when the weights of its true literals add up to the bound or more. */
    public Program addWeightRule(
            HeadKind kind, Collection<Literal> head, long bound, Collection<WeightedLiteral> body) {
        return change(myrmex_program_add_weight_rule, kind, Arguments.literals(head), bound, Arguments.weighted(body));
    }

    /** Adds to the sum that is minimised at a priority. A higher priority counts first. */
    public Program addMinimize(long priority, Collection<WeightedLiteral> elements) {
        return change(myrmex_program_add_minimize, priority, Arguments.weighted(elements));
    }

    /** Shows a term in the models that satisfy the condition, as {@code #show term : condition.} does. */
    public Program addShow(Term term, Collection<Literal> condition) {
        return change(myrmex_program_add_show, Nodes.of(term), Arguments.literals(condition));
    }

    /** Adds atoms to those that {@link Options#project} projects on. */
    public Program addProject(Collection<Literal> atoms) {
        return change(myrmex_program_add_project, (Object) Arguments.literals(atoms));
    }

    /** Makes an atom external, or changes its value. */
    public Program addExternal(Literal atom, ExternalValue value) {
        return change(myrmex_program_add_external, atom, value);
    }

    /** Adds literals that every model of this program must satisfy. */
    public Program addAssumptions(Collection<Literal> literals) {
        return change(myrmex_program_add_assumptions, (Object) Arguments.literals(literals));
    }

    /**
     * Adds {@code #heuristic atom : condition. [value@priority, kind]}, which counts with
     * {@link Options.Heuristic#DOMAIN}. The priority cannot be negative.
     */
    public Program addHeuristic(
            Literal atom, HeuristicKind kind, long value, long priority, Collection<Literal> condition) {
        long unsigned = Arguments.notNegative(priority, "priority");
        return change(myrmex_program_add_heuristic, atom, kind, value, unsigned, Arguments.literals(condition));
    }

    /** Adds an edge to a graph that must have no cycle among the edges whose conditions hold. */
    public Program addEdge(long from, long to, Collection<Literal> condition) {
        return change(myrmex_program_add_edge, from, to, Arguments.literals(condition));
    }

    /** Makes an atom stand for a theory atom. It needs no {@code #theory}. */
    public Program addTheoryAtom(Literal atom, TheoryAtom.Builder contents) {
        if (atom.value() == 0) {
            throw new IllegalArgumentException("0 is not a literal");
        }
        return change(myrmex_program_add_theory_atom, Nodes.of(contents.toTerm(atom.value())));
    }

    /** Adds a theory atom that stands alone, as a directive. */
    public Program addTheoryDirective(TheoryAtom.Builder contents) {
        return change(myrmex_program_add_theory_atom, Nodes.of(contents.toTerm(0)));
    }

    /**
     * Lets a repair drop the rules that start on some lines of a file or named text. Once any rule is marked, only
     * marked rules may go. Their weights, each 1 or more, are minimised, highest priority first.
     *
     * @param last the last line that counts; {@link Integer#MAX_VALUE} for the end
     */
    public Program markLines(String file, int first, int last, long weight, long priority) {
        long from = Arguments.notNegative(first, "first line");
        return change(
                myrmex_program_mark_lines, file, from, Arguments.notNegative(last, "last line"), weight, priority);
    }

    /** Does the same for the rule that {@link #addRule} or {@link #addWeightRule} added last. */
    public Program markLastRule(long weight, long priority) {
        return change(myrmex_program_mark_last_rule, weight, priority);
    }

    /**
     * Sends all that is added to this program while {@code additions} runs to the group with this tag, which is made if
     * it is new. Its statements count as if they were added last, after every step. If {@code additions} throws, what
     * it has added stays in the group.
     */
    public Program inGroup(String tag, Consumer<? super Program> additions) {
        Objects.requireNonNull(additions, "additions");
        String outer = group;
        useGroup(Objects.requireNonNull(tag, "tag"));
        try {
            additions.accept(this);
        } finally {
            if (!handle.isClosed()) {
                useGroup(outer);
            }
        }
        return this;
    }

    private void useGroup(String tag) {
        change(myrmex_program_use_group, tag == null ? Arguments.NULL : tag);
        group = tag;
    }

    /** Removes a group, as if it had never been added. Solvers see that once they {@linkplain Solver#update update}. */
    public Program retractGroup(String tag) {
        change(myrmex_program_retract_group, tag);
        if (tag.equals(group)) {
            group = null;
        }
        return this;
    }

    /**
     * Takes a step: grounds some {@code #program} parts now, together, under the program's own limits. Whatever was
     * added outside of parts and groups since the last step is grounded with them. Nothing is ever grounded again.
     *
     * @param parts the text of a term for each, such as {@code step(3)} for {@code #program step(t).}
     */
    public Program ground(String... parts) {
        return work(myrmex_program_ground, Arguments.strings(parts));
    }

    /** Takes a step with parts that are given as terms. */
    public Program ground(Collection<? extends Term> parts) {
        return work(myrmex_program_ground_from_nodes, Nodes.of(parts));
    }

    /** Takes back all that was added outside of groups since the last step, which is the way on if it made one fail. */
    public Program revert() {
        return change(myrmex_program_revert);
    }

    /** Gives the atoms of the grounding. It grounds if nobody has yet, under the program's own limits. */
    public Grounding inspect() {
        Footprint.collectIfDue();
        return handle.work(myrmex_program_inspect, Out.one(at -> new Grounding(Memory.getLong(at), handle)));
    }

    /**
     * Writes the ground program in UTF-8 to a stream, which stays open. It grounds if nobody has yet.
     *
     * @throws IOException if the stream throws it
     */
    public void write(Format format, OutputStream stream) throws IOException {
        Work.writingTo(stream, handle)
                .run(myrmex_program_write, Out.NOTHING, format, Upcall.WRITE.address(), Upcall.WRITE);
    }

    /**
     * Writes the ground program to a file of the default file system, which is not touched unless grounding succeeds.
     */
    public void writeFile(Format format, Path file) {
        work(myrmex_program_write_file, format, file.toFile().getPath());
    }

    /**
     * Like {@link #write}, for other tools.
     *
     * @throws IOException if the stream throws it
     */
    public void export(ExportFormat format, OutputStream stream) throws IOException {
        Work.writingTo(stream, handle)
                .run(myrmex_program_write, Out.NOTHING, format.enumerator(), Upcall.WRITE.address(), Upcall.WRITE);
    }

    /** Like {@link #writeFile}, for other tools. */
    public void exportFile(ExportFormat format, Path file) {
        work(myrmex_program_write_file, format.enumerator(), file.toFile().getPath());
    }

    /** Frees the program, and cancels a call that is running on it. Its copies, solvers and models live on. */
    @Override
    public void close() {
        handle.close();
    }

    private Program change(CFunction function, Object... inputs) {
        handle.run(function, inputs);
        return this;
    }

    private Program work(CFunction function, Object... inputs) {
        handle.work(function, Out.NOTHING, inputs);
        return this;
    }
}

package myrmex;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The options that choose the engine, the task and the limits.
 *
 * <pre>{@code
 * solver.set(new Options().engine(Engine.ACO).timeLimit(Duration.ofSeconds(5)), new AcoOptions().ants(400));
 * }</pre>
 */
public final class Options extends Settings {
    /** How closely an engine follows its paper. */
    public enum Variant {
        /** With improvements, on the simplified program. */
        TUNED,
        /** Exactly, on the rules as written. */
        PAPER
    }

    /** What a solver yields. */
    public enum EnumMode {
        /** Stable models. */
        MODELS,
        /** Ever better estimates of what some stable model shows. */
        BRAVE,
        /** Ever better estimates of what every stable model shows. */
        CAUTIOUS,
        /** One model for each subset-minimal set of projected atoms; see {@link Solver#minimalIn}. */
        MINIMAL,
        /** One model for each subset-maximal set of them. */
        MAXIMAL,
        /** The models of clingo's {@code domRec}, which the domain heuristic defines. */
        DOM_REC
    }

    /** Which models a program with integer variables has. */
    public enum IntegerModels {
        /** As {@link #STABLE} if it has only {@code &diff}, and else as {@link #ASSIGNMENTS}. */
        AUTO,
        /** One for each stable model, as in clingo-dl. */
        STABLE,
        /** One for each assignment of the variables, as in clingcon. */
        ASSIGNMENTS
    }

    /** Whether very large rules are grounded in another way. The values after {@code NONE} force that, for tests. */
    public enum Rewriting {
        /** Where it pays. */
        AUTO,
        /** Never. */
        NONE,
        /** Decomposition, wherever it can be. */
        DECOMPOSITION,
        /** Chains for comparisons, likewise. */
        CHAINS,
        /** Lazy constraints, likewise. */
        LAZY,
        /** Shared counters for assigned aggregates, likewise. */
        AGGREGATES,
        /** Assigned sums whose atoms each model works out, likewise. */
        DEFERRED,
        /** All five. */
        ALL,
        /** All four, after a rule's first instances. */
        LATE
    }

    /** What a search does about theory atoms that are not built in. */
    public enum TheoryAtoms {
        /** It fails unless the solver has a {@link Propagator}. */
        INTERPRETED,
        /** Those that stand in no head may be true or false. */
        FREE
    }

    /** What minimize statements do. */
    public enum OptMode {
        /** Ever better models come. */
        OPT,
        /** Ever better models come, and then every optimal one. */
        OPT_N,
        /** Every model comes, with its costs. */
        ENUM,
        /** Nothing. */
        IGNORE
    }

    /** What happens when the minimize statements ground to nothing. */
    public enum OptEmpty {
        /** The first model is optimal. */
        OPTIMAL,
        /** All models come, as in clingo. */
        ENUMERATE
    }

    /** How {@link Engine#CDCL} optimises. */
    public enum OptStrategy {
        /** As it sees fit. */
        AUTO,
        /** By branch and bound. */
        BB,
        /** Guided by unsatisfiable cores. */
        USC
    }

    /** What models are projected on. */
    public enum ProjectOn {
        /** The projection statements if there are any, or else the shown terms. */
        AUTO,
        /** The shown terms. */
        SHOW,
        /** The atoms of the projection statements. */
        PROJECT
    }

    /** What steers the decisions of {@link Engine#CDCL}. */
    public enum Heuristic {
        /** The engine alone. */
        AUTO,
        /** Heuristic statements too. */
        DOMAIN
    }

    /** The kinds of atoms that {@link #domMod} applies to. */
    public enum DomPick {
        /** All. */
        ALL,
        /** Those on positive cycles. */
        SCC,
        /** Those on head cycles. */
        HCC,
        /** Those in disjunctions. */
        DISJ,
        /** Those in minimize statements. */
        OPT,
        /** The shown ones. */
        SHOW
    }

    /** What {@link #domMod} does to them, as in {@code #heuristic}. */
    public enum DomModifier {
        /** They are decided first. */
        LEVEL,
        /** They are decided true. */
        POS,
        /** They are decided first, and true. */
        TRUE,
        /** They are decided false. */
        NEG,
        /** They are decided first, and false. */
        FALSE,
        /** They start with a higher score. */
        INIT,
        /** They gain more from a conflict. */
        FACTOR
    }

    /** The value that {@link Engine#CDCL} tries an atom with. */
    public enum SignDef {
        /** Its own choice. */
        ASP,
        /** True first. */
        POS,
        /** False first. */
        NEG,
        /** A random one. */
        RND
    }

    /** What an atom together with its classical negation means. */
    public enum Contradiction {
        /** There is no such model. */
        REJECT,
        /** The set of all literals. */
        ALL_LITERALS
    }

    /** What a repair drops. */
    public enum RepairUnit {
        /** Single ground rules. */
        INSTANCE,
        /** Source rules with all their instances. */
        SOURCE
    }

    /** Which atoms count as false if a set that is checked lacks them. */
    public enum CheckOn {
        /** All that have a name. */
        ALL,
        /** The shown ones. */
        SHOWN
    }

    /** Makes a builder that sets nothing yet. */
    public Options() {}

    /** Sets the search method. */
    public Options engine(Engine engine) {
        put("engine", word(engine));
        return this;
    }

    /** Sets whether an engine works exactly as its paper defines it. */
    public Options variant(Variant variant) {
        put("variant", word(variant));
        return this;
    }

    /** Sets the seed of every random choice, read as unsigned. On one thread, the same seed gives the same run. */
    public Options seed(long seed) {
        put("seed", Long.toUnsignedString(seed));
        return this;
    }

    /** Sets the most threads to search on. With 1, the library starts none. */
    public Options threads(int count) {
        put("threads", count);
        return this;
    }

    /**
     * Sets the time for grounding and search. It adds up over calls, from when the solver gets it. With zero or less
     * the search stops at once, and more than 30 years are no limit.
     */
    public Options timeLimit(Duration limit) {
        put("time_limit", decimal(seconds(limit)));
        return this;
    }

    /** Lifts the time limit. */
    public Options noTimeLimit() {
        put("time_limit", "none");
        return this;
    }

    /** Sets the native memory for grounding and search. */
    public Options memoryLimitMiB(long mebibytes) {
        put("memory_limit", mebibytes);
        return this;
    }

    /** Lifts the memory limit. */
    public Options noMemoryLimit() {
        put("memory_limit", "none");
        return this;
    }

    /** Sets the most iterations of a stochastic engine. */
    public Options iterations(long most) {
        put("iterations", most);
        return this;
    }

    /** Stops each search at about so many conflicts, as {@link StopReason#ITERATIONS}. Only cdcl works then. */
    public Options solveLimit(long conflicts) {
        put("solve_limit", conflicts);
        return this;
    }

    /** Stops it at so many conflicts or restarts. */
    public Options solveLimit(long conflicts, long restarts) {
        put("solve_limit", conflicts + "," + restarts);
        return this;
    }

    /** Lifts the limit on conflicts and restarts. */
    public Options noSolveLimit() {
        put("solve_limit", "none");
        return this;
    }

    /** Has the iteration listener called only at every so many iterations. */
    public Options callbackEvery(long iterations) {
        put("callback_every", iterations);
        return this;
    }

    /** Asks for all models, for minimal or maximal ones, or for consequences. */
    public Options enumMode(EnumMode mode) {
        put("enum_mode", mode == EnumMode.DOM_REC ? "domRec" : word(mode));
        return this;
    }

    /** Sets what minimize statements do. */
    public Options optMode(OptMode mode) {
        put("opt_mode", mode == OptMode.OPT_N ? "optN" : word(mode));
        return this;
    }

    /** Sets what happens when the minimize statements ground to nothing. */
    public Options optEmpty(OptEmpty meaning) {
        put("opt_empty", word(meaning));
        return this;
    }

    /** Admits only models that cost at most this, highest priority first. With no costs, all. */
    public Options optBound(long... costs) {
        put("opt_bound", list(LongStream.of(costs).boxed(), ","));
        return this;
    }

    /** Ends an optimisation at the first model that costs at most this, without a proof. With no costs, never. */
    public Options optStop(long... costs) {
        put("opt_stop", list(LongStream.of(costs).boxed(), ","));
        return this;
    }

    private static String list(Stream<?> items, String separator) {
        String text = items.map(Object::toString).collect(joining(separator));
        return text.isEmpty() ? "none" : text;
    }

    /** Sets how {@link Engine#CDCL} optimises. */
    public Options optStrategy(OptStrategy strategy) {
        put("opt_strategy", word(strategy));
        return this;
    }

    /** Asks for one model for each set of projected atoms. */
    public Options project(boolean project) {
        put("project", project);
        return this;
    }

    /** Sets what models are projected on. */
    public Options projectOn(ProjectOn atoms) {
        put("project_on", word(atoms));
        return this;
    }

    /** Sets whether heuristic statements count. */
    public Options heuristic(Heuristic heuristic) {
        put("heuristic", word(heuristic));
        return this;
    }

    /** Sets what {@link Heuristic#DOMAIN} does to atoms without heuristic statements. With no picks, to all. */
    public Options domMod(DomModifier modifier, DomPick... picks) {
        put("dom_mod", word(modifier) + Stream.of(picks).map(pick -> "," + word(pick)).collect(joining()));
        return this;
    }

    /** Leaves atoms without heuristic statements alone. */
    public Options noDomMod() {
        put("dom_mod", "no");
        return this;
    }

    /** Sets the value that {@link Engine#CDCL} tries an atom with. */
    public Options signDef(SignDef sign) {
        put("sign_def", word(sign));
        return this;
    }

    /** Sets the share of {@link Engine#CDCL}'s decisions that are on a random variable, from 0 to 1. */
    public Options randFreq(double share) {
        put("rand_freq", decimal(share));
        return this;
    }

    /** Sets what an atom together with its classical negation means. */
    public Options contradiction(Contradiction meaning) {
        put("contradiction", word(meaning));
        return this;
    }

    /** For {@link Program#set(Options)}: sets the further folders in which {@code #include} looks for files. */
    public Options includePath(Path... folders) {
        List<String> names = Stream.of(folders).map(folder -> folder.toFile().getAbsolutePath()).toList();
        for (String name : names) {
            if (name.contains(File.pathSeparator)) {
                throw new IllegalArgumentException("`" + File.pathSeparator + "` cannot stand in the folder " + name);
            }
        }
        put("include_path", list(names.stream(), File.pathSeparator));
        return this;
    }

    /** For {@link Program#set(Options)}: shows these predicates, as if {@code #show} named them. */
    public Options showPreds(Signature... predicates) {
        put("show_preds", list(Stream.of(predicates), ","));
        return this;
    }

    /** For {@link Program#set(Options)}: has the ground rules written with the facts in their bodies. */
    public Options keepFacts(boolean keep) {
        put("keep_facts", keep);
        return this;
    }

    /** For {@link Program#set(Options)}: has {@code &sum}, {@code &diff} and so on built in, as they are by default. */
    public Options builtinIntegers(boolean areBuiltIn) {
        put("builtin_integers", areBuiltIn);
        return this;
    }

    /** For {@link Program#set(Options)}: minimises the integer variable with this name. */
    public Options minimizeVariable(Term name) {
        put("minimize_variable", name);
        return this;
    }

    /** For {@link Program#set(Options)}: sets which models a program with integer variables has. */
    public Options integerModels(IntegerModels models) {
        put("integer_models", word(models));
        return this;
    }

    /** For {@link Program#set(Options)}: sets whether very large rules are grounded in another way. */
    public Options rewriting(Rewriting rewriting) {
        put("rewriting", word(rewriting));
        return this;
    }

    /** Sets what a search does about theory atoms that are not built in. */
    public Options theoryAtoms(TheoryAtoms meaning) {
        put("theory_atoms", word(meaning));
        return this;
    }

    /** Passes every model through the independent checker. */
    public Options check(boolean check) {
        put("check", check);
        return this;
    }

    /** Sets which atoms {@link Solver#check} takes for false. */
    public Options checkOn(CheckOn atoms) {
        put("check_on", word(atoms));
        return this;
    }

    /** Asks for stable models of ever larger subprograms, with the rules that were dropped. */
    public Options repair(boolean repair) {
        put("repair", repair);
        return this;
    }

    /** Sets what a repair drops. */
    public Options repairUnit(RepairUnit unit) {
        put("repair_unit", word(unit));
        return this;
    }

    /** Asks for stable models that are drawn at random, without end. */
    public Options sample(boolean sample) {
        put("sample", sample);
        return this;
    }

    /** Sets the work that sampling spends on counting models, in steps of about a millisecond. */
    public Options sampleBudget(long steps) {
        put("sample_budget", steps);
        return this;
    }

    /** Has {@link Engine#BACKDOOR} yield extra-models beside the stable ones. */
    public Options extraModels(boolean extra) {
        put("extra_models", extra);
        return this;
    }
}

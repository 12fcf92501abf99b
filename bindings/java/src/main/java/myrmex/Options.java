package myrmex;

import static java.util.stream.Collectors.joining;

import java.time.Duration;
import java.util.stream.LongStream;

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
        CAUTIOUS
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

    /** Sets the time for grounding and search. It adds up over calls, from when the solver gets it. */
    public Options timeLimit(Duration limit) {
        put("time_limit", decimal(limit.getSeconds() + limit.getNano() / 1e9));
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

    /** Has the iteration listener called only at every so many iterations. */
    public Options callbackEvery(long iterations) {
        put("callback_every", iterations);
        return this;
    }

    /** Asks for models, or for consequences. */
    public Options enumMode(EnumMode mode) {
        put("enum_mode", word(mode));
        return this;
    }

    /** Sets what minimize statements do. */
    public Options optMode(OptMode mode) {
        put("opt_mode", mode == OptMode.OPT_N ? "optN" : word(mode));
        return this;
    }

    /** Admits only models that cost at most this, highest priority first. With no costs, all. */
    public Options optBound(long... costs) {
        put(
                "opt_bound",
                costs.length == 0
                        ? "none"
                        : LongStream.of(costs).mapToObj(Long::toString).collect(joining(",")));
        return this;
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

    /** Sets what an atom together with its classical negation means. */
    public Options contradiction(Contradiction meaning) {
        put("contradiction", word(meaning));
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

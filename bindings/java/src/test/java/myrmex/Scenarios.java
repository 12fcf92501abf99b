package myrmex;

import static myrmex.Term.function;
import static myrmex.Term.integer;
import static myrmex.Term.string;
import static myrmex.Term.tuple;

import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import myrmex.MyrmexException.Status;

/** Runs the scenarios of tests/scenarios/README.md in that folder, through the public API alone. */
final class Scenarios {
    private static final PrintStream OUT = new PrintStream(System.out, true, StandardCharsets.UTF_8);

    private Scenarios() {}

    public static void main(String[] arguments) {
        enumeration();
        callbacks();
        cancel();
        diagnosis();
        strings();
        try (Program menu = load("menu.lp")) {
            assumptions(menu);
            externals();
            steps();
            groups(menu);
            functions();
            inspection(menu);
        }
        misuse();
    }

    private static void say(String name, Object... results) {
        OUT.print(name + ":"
                + Stream.of(results).flatMap(Scenarios::words).map(" "::concat).collect(Collectors.joining()) + "\n");
    }

    private static Stream<String> words(Object result) {
        if (result instanceof Collection<?> many) {
            return many.stream().flatMap(Scenarios::words);
        } else if (result instanceof Model model) {
            return Stream.of(
                    model.terms().stream().map(Term::toString).sorted().collect(Collectors.joining(" ", "{", "}")));
        }
        return Stream.of(result instanceof Enum<?> constant ? word(constant) : result.toString());
    }

    private static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    private static List<String> all(Solver solver) {
        return solver.stream().flatMap(Scenarios::words).sorted().toList();
    }

    private static Model first(Solver solver) {
        return solver.next().orElseThrow();
    }

    private static Object whyStopped(Solver solver) {
        return solver.next().isPresent() ? "model" : solver.stopReason();
    }

    private static String proof(Solver solver) {
        return solver.isOptimumProven() ? "proven" : "open";
    }

    /** The status that C would give, or the message of what a listener has thrown. */
    private static Object caught(Runnable call) {
        try {
            call.run();
            return "ok";
        } catch (MyrmexException refused) {
            return refused.status();
        } catch (IllegalStateException closed) {
            return Status.HANDLE;
        } catch (ArithmeticException own) {
            return own.getMessage();
        }
    }

    private static <T> T boom() {
        throw new ArithmeticException("boom");
    }

    private static Program load(String file) {
        return new Program().addFile(Path.of(file));
    }

    private static void with(String file, Options options, Consumer<Solver> scenario) {
        try (Program program = load(file);
                Solver solver = new Solver(program)) {
            scenario.accept(solver.set(options));
        }
    }

    private static void endless(Consumer<Solver> scenario) {
        with("pigeons.lp", new Options().engine(Engine.ACO).iterations(1_000_000_000_000L), scenario);
    }

    private static List<Engine> engines() {
        return Myrmex.options().stream()
                .filter(option -> option.key().equals("engine"))
                .flatMap(option -> Stream.of(option.range().split("\\|")))
                .sorted()
                .map(name -> Engine.valueOf(name.toUpperCase(Locale.ROOT)))
                .toList();
    }

    private static void enumeration() {
        for (Engine engine : engines()) {
            Options options = new Options().engine(engine).iterations(1_000_000);
            with("one.lp", options, solver -> say("engine " + word(engine), first(solver), solver.outcome()));
        }
        for (Engine engine : List.of(Engine.AUTO, Engine.BACKDOOR, Engine.CDCL)) {
            with(
                    "menu.lp",
                    new Options().engine(engine),
                    solver -> say("all " + word(engine), all(solver), solver.stopReason()));
        }
        with("pigeons.lp", new Options(), solver -> say("none", solver.count(), solver.stopReason(), solver.outcome()));
        for (Options.EnumMode mode : List.of(Options.EnumMode.BRAVE, Options.EnumMode.CAUTIOUS)) {
            with("menu.lp", new Options().enumMode(mode), solver -> {
                Model last = solver.last().orElseThrow();
                say(word(mode), last, last.kind());
            });
        }
    }

    private static void callbacks() {
        endless(solver -> {
            AtomicLong seen = new AtomicLong();
            for (long limit : new long[] {3, 5}) {
                solver.onIteration(iteration -> seen.updateAndGet(last -> iteration.number()) < limit);
                Object reason = whyStopped(solver);
                say(limit == 3 ? "stop" : "resume", seen, reason, solver.outcome());
            }
        });
        endless(solver -> {
            say("throw", caught(solver.onIteration(iteration -> boom())::next));
            say("after throw", whyStopped(solver.onIteration(iteration -> false)));
        });
        endless(solver -> say("poll", whyStopped(solver.onPoll(() -> false))));
    }

    private static void cancel() {
        endless(solver -> {
            CompletableFuture.delayedExecutor(50, TimeUnit.MILLISECONDS).execute(solver::cancel);
            List<Object> reasons = List.of(whyStopped(solver), whyStopped(solver));
            solver.clearCancel();
            say("cancel", reasons, whyStopped(solver.set(new Options().timeLimit(Duration.ofMillis(50)))));
        });
    }

    private static void diagnosis() {
        with("knapsack.lp", new Options(), solver -> {
            Model best = solver.last().orElseThrow();
            say("optimum", best, best.costs(), proof(solver));
        });
        with("overruled.lp", new Options().repair(true), solver -> {
            Model least = solver.last().orElseThrow();
            List<String> dropped = least.dropped().stream()
                    .map(rule -> rule.line() + " " + rule.text())
                    .toList();
            say("repair", least, least.kind(), dropped, proof(solver));
        });
        with("clash.lp", new Options(), solver -> {
            Conflict conflict = solver.explain().orElseThrow();
            List<Integer> lines =
                    conflict.rules().stream().map(Rule::line).sorted().toList();
            say("conflict", conflict.kind(), lines, conflict.isMinimal() ? "minimal" : "partial");
        });
    }

    private static void strings() {
        List<Term> said = List.of(
                string("Zoë"),
                string("🐜 a\"b\\c"),
                integer(-Long.MAX_VALUE),
                function("f", function("x"), tuple(integer(1), string("é"))));
        try (Program program = load("echo.lp")) {
            for (int index = 0; index < said.size(); index++) {
                program.addFacts(function("said", integer(index + 1), said.get(index)));
            }
            try (Solver solver = new Solver(program)) {
                first(solver).terms("heard", 2).stream().sorted().forEach(heard -> {
                    String name = "heard " + heard.argument(0);
                    if (heard.argument(1) instanceof Term.Str text) {
                        say(name, "string", text.value());
                    } else if (heard.argument(1) instanceof Term.Int number) {
                        say(name, "integer", number.value());
                    } else if (heard.argument(1) instanceof Term.Function inner) {
                        say(name, "function", inner.name(), inner.arguments().size());
                    }
                });
            }
        }
    }

    private static void assumptions(Program menu) {
        Literal milk = menu.atom("milk");
        Literal tea = menu.atom("drink(tea)");
        for (Engine engine : engines()) {
            try (Solver solver = new Solver(menu)) {
                solver.set(new Options().engine(engine).iterations(1_000_000));
                say("assume " + word(engine), first(solver.assume(milk)));
            }
        }
        try (Solver solver = new Solver(menu)) {
            long none = solver.assume(tea, milk).count();
            Outcome outcome = solver.outcome();
            Map<Literal, String> names = Map.of(tea, "drink(tea)", milk, "milk");
            List<String> failed =
                    solver.failedAssumptions().stream().map(names::get).toList();
            say("failed", none, outcome, failed, solver.assume().count());
        }
        try (Solver solver = new Solver(menu)) {
            say("hint", first(solver.hint(List.of(menu.atom("drink(coffee)"), milk))));
        }
    }

    private static void externals() {
        try (Program program = load("switch.lp");
                Solver solver = new Solver(program)) {
            for (var value :
                    List.of(ExternalValue.TRUE, ExternalValue.FREE, ExternalValue.FALSE, ExternalValue.RELEASE)) {
                say("external " + word(value), all(solver.setExternal(program.atom("on"), value)));
            }
        }
    }

    private static void steps() {
        try (Program program = load("steps.lp");
                Solver solver = new Solver(program)) {
            program.ground("base");
            Optional<Model> plan = Optional.empty();
            for (int step = 1; plan.isEmpty() && step < 16; step++) {
                program.ground(List.of(function("step", integer(step))));
                Literal query = program.atom(function("query", integer(step)));
                plan = solver.update(program)
                        .setExternal(query, ExternalValue.TRUE)
                        .next();
                say("step " + step, plan.isPresent() ? plan.get() : solver.outcome());
                solver.setExternal(query, ExternalValue.RELEASE);
            }
            say("redefine", caught(program.add("at(1,1) :- at(2,2).")::ground), caught(program.revert()::ground));
        }
    }

    private static void groups(Program menu) {
        try (Solver solver = new Solver(menu)) {
            long within = solver.update(menu.inGroup("diet", group -> group.add(":- milk.")))
                    .count();
            say("group", within, solver.update(menu.retractGroup("diet")).count());
        }
    }

    private static void functions() {
        try (Program program = load("functions.lp")) {
            program.defineFunction("divisors", given -> {
                long number = ((Term.Int) given.get(0)).value();
                return LongStream.rangeClosed(1, number)
                        .filter(it -> number % it == 0)
                        .mapToObj(Term::integer)
                        .toList();
            });
            program.defineFunction(
                    "greet", given -> List.of(string("¡Hola, " + ((Term.Str) given.get(0)).value() + "!")));
            try (Solver greeting = new Solver(program);
                    Solver throwing = new Solver(program.defineFunction("greet", given -> boom()))) {
                say("function", first(greeting));
                say("function throw", caught(throwing::next));
            }
        }
    }

    private static void inspection(Program menu) {
        try (Grounding grounding = menu.inspect()) {
            List<?> states = Stream.of("cup", "milk", "sugar")
                    .map(menu::atom)
                    .map(grounding::state)
                    .toList();
            say(
                    "inspect",
                    states,
                    grounding.atoms("drink", 1).stream()
                            .map(Grounding.Atom::term)
                            .toList());
        }
    }

    private static void misuse() {
        Program program = load("one.lp");
        try {
            program.add("größe.lp", "p(\"é\").\nq(\"é\") r.");
        } catch (MyrmexException refused) {
            Diagnostic error = refused.diagnostics().get(0);
            say("syntax", refused.status(), error.file() + ":" + error.line() + ":" + error.column());
        }
        Solver solver = new Solver(program);
        say("option", caught(() -> solver.set("engine", "cdlc")));
        Model model = first(solver);
        solver.close();
        program.close();
        say("outlive", model);
        say("closed", caught(solver::next), caught(() -> program.add("p.")));
    }
}

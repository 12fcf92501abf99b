package myrmex;

import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.solver;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.Method;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;

/** The typed builders against the library's table of options. */
class SettingsTest {
    private static final String OF_PROGRAM =
            "includePath|showPreds|keepFacts|builtinIntegers|minimizeVariable|integerModels|rewriting";

    private static List<?> samples(Class<?> type) {
        if (type.isEnum()) {
            return List.of(type.getEnumConstants());
        } else if (type.isArray() && type.getComponentType().isEnum()) {
            Object[] constants = type.getComponentType().getEnumConstants();
            return List.<Object>of(Arrays.copyOf(constants, 0), constants);
        }
        return Map.<Class<?>, List<?>>of(
                        int.class, List.of(100),
                        long.class, List.of(100L),
                        double.class, List.of(1.0),
                        boolean.class, List.of(true, false),
                        long[].class, List.of(new long[0], new long[] {-1, 2}),
                        Path[].class, List.of(new Path[0], new Path[] {Path.of("a b"), Path.of("none")}),
                        Signature[].class, List.of(new Signature[0], new Signature[] {new Signature("p", 2, true)}),
                        Term.class, List.of(Term.function("x", Term.integer(1))),
                        Duration.class, List.of(Duration.ofNanos(1500)))
                .get(type);
    }

    /** Each combination of the parameters' samples. */
    private static List<Object[]> calls(Method setter) {
        Stream<List<Object>> calls = Stream.of(List.of());
        for (Class<?> type : setter.getParameterTypes()) {
            calls = calls.flatMap(start -> samples(type).stream()
                    .map(value -> Stream.concat(start.stream(), Stream.of((Object) value)).toList()));
        }
        return calls.map(List::toArray).toList();
    }

    @Test
    void theBuildersSetEveryOptionAndEveryChoice() throws ReflectiveOperationException {
        Map<String, Set<String>> reached = new HashMap<>();
        for (Class<?> builder : Settings.class.getPermittedSubclasses()) {
            for (Method setter : builder.getMethods()) {
                if (setter.getReturnType() != builder) {
                    continue;
                }
                for (Object[] arguments : calls(setter)) {
                    Settings settings = (Settings) builder.getConstructor().newInstance();
                    setter.invoke(settings, arguments);
                    boolean isOfProgram = setter.getName().matches(OF_PROGRAM);
                    try (Program program = isOfProgram ? new Program().set((Options) settings) : new Program();
                            Solver solver = isOfProgram ? null : new Solver(program).set(settings)) {
                        settings.toMap().forEach((key, text) -> {
                            assertEquals(text, isOfProgram ? program.get(key) : solver.get(key), key);
                            assertTrue(
                                    setter.getName().toLowerCase(Locale.ROOT).contains(key.replaceAll(".*\\.|_", "")));
                            reached.computeIfAbsent(key, none -> new HashSet<>())
                                    .add(text);
                        });
                    }
                }
            }
        }
        for (OptionInfo option : Myrmex.options()) {
            assertTrue(reached.containsKey(option.key()), () -> "no builder sets " + option);
            if (option.valueType().equals("choice")) {
                assertEquals(Set.of(option.range().split("\\|")), reached.get(option.key()));
            }
            assertEquals(option.defaultValue(), solver("").get(option.key()));
            assertTrue(option.help().endsWith("."), option::help);
        }
    }

    @Test
    void valuesAreWrittenPlainly() {
        Options options = new Options().seed(-1).timeLimit(Duration.ofMillis(1500));
        assertEquals(Map.of("seed", "18446744073709551615", "time_limit", "1.5"), options.toMap());
        assertEquals("{mfc.theta=0.00000001}", new MfcOptions().theta(1e-8).toString());
        assertEquals(
                "{aco.reinforced=12.5%}",
                new AcoOptions().reinforcedPercent(12.5).toString());
    }

    @Test
    void aRefusedValueChangesNothing() {
        try (Solver solver = solver("")) {
            assertRefused(
                    Status.OPTION,
                    () -> solver.set(
                            new Options().seed(5), new AcoOptions().ants(7).delta(Double.NaN)));
            assertEquals(List.of("0", "auto"), List.of(solver.get("seed"), solver.get("aco.ants")));
        }
    }
}

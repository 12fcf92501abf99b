package myrmex;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;

/** What the binding assumes of {@code myrmex.h}, and no compiler checks. */
class HeaderTest {
    private static final Pattern WORD =
            Pattern.compile(".*\\*.*|bool \\w+|(u?int(32|64)_t|size_t|myrmex_\\w*(literal|callback)) \\w+");

    private final String header;

    HeaderTest() throws IOException {
        header = Files.readString(Path.of(System.getProperty("myrmex.root"), "include", "myrmex.h"))
                .replaceAll("//.*", "");
    }

    private Stream<MatchResult> find(String pattern) {
        return Pattern.compile(pattern).matcher(header).results();
    }

    private static List<String> parameters(String list) {
        return list.equals("void") ? List.of() : List.of(list.split(",\\s*"));
    }

    private Map<String, List<String>> enums() {
        return find("typedef enum \\{([^}]*)} (\\w+);")
                .collect(Collectors.toMap(
                        it -> it.group(2), it -> List.of(it.group(1).trim().split(",\\s*"))));
    }

    @Test
    void everyFunctionIsKnownAndTakesOnlyWords() {
        Map<String, Integer> declared = new HashMap<>();
        Set<String> enums = enums().keySet();
        find("(?m)^(?!typedef)\\w[\\w *]*?(myrmex_\\w+)\\(([^;]*)\\);").forEach(function -> {
            List<String> parameters = parameters(function.group(2));
            declared.put(function.group(1), parameters.size());
            assertTrue(parameters.size() <= Bridge.MOST_ARGUMENTS, function.group(1));
            parameters.forEach(it -> assertTrue(WORD.matcher(it).matches() || enums.contains(it.split(" ")[0]), it));
        });
        assertEquals(declared, Stream.of(CFunction.values()).collect(Collectors.toMap(Enum::name, it -> it.arity)));
    }

    @Test
    void callbacksTakeWholeWordsAndThenTheHostsPointer() {
        for (Upcall kind : Upcall.values()) {
            String pattern = "\\(\\*myrmex_" + kind.name().toLowerCase(Locale.ROOT) + "_callback\\)\\(([^;]*)\\);";
            List<String> parameters =
                    parameters(find(pattern).findFirst().orElseThrow().group(1));
            assertEquals(kind.arguments, parameters.indexOf("void *user"), kind.name());
            // Script reads only the lower half of that word.
            parameters.forEach(it -> assertTrue(it.matches(".*\\*.*|size_t \\w+|uint32_t line"), it));
        }
        String tagged = "\\(\\*myrmex_propagator_callback\\)\\(([^,]*\\*[^,]*,){3}\\s*size_t \\w+,\\s*void \\*user\\);";
        assertEquals(1, find(tagged).count());
    }

    @Test
    void theOrdinalOfEachConstantIsItsEnumerator() {
        Map<String, Enum<?>[]> mirrors = Map.ofEntries(
                Map.entry("myrmex_status", Status.values()),
                Map.entry("myrmex_severity", Diagnostic.Severity.values()),
                Map.entry(
                        "myrmex_format",
                        Stream.<Enum<?>[]>of(Format.values(), ExportFormat.values())
                                .flatMap(Stream::of)
                                .toArray(Enum<?>[]::new)),
                Map.entry("myrmex_node_kind", Nodes.Kind.values()),
                Map.entry("myrmex_head_kind", HeadKind.values()),
                Map.entry("myrmex_external_value", ExternalValue.values()),
                Map.entry("myrmex_heuristic_kind", HeuristicKind.values()),
                Map.entry("myrmex_outcome", Outcome.values()),
                Map.entry("myrmex_stop_reason", StopReason.values()),
                Map.entry("myrmex_model_type", Model.Kind.values()),
                Map.entry("myrmex_sample_method", SampleMethod.values()),
                Map.entry("myrmex_conflict_type", Conflict.Kind.values()),
                Map.entry("myrmex_reason_type", Reason.Kind.values()),
                Map.entry("myrmex_verdict_type", Verdict.Kind.values()),
                Map.entry("myrmex_best_status", Best.Status.values()),
                Map.entry("myrmex_implication", Setup.Implication.values()),
                Map.entry("myrmex_answer", Answer.values()),
                Map.entry("myrmex_atom_state", Grounding.State.values()));
        assertEquals(mirrors.keySet(), enums().keySet());
        enums().forEach((name, enumerators) -> {
            // No exception has MYRMEX_OK.
            int first = name.equals("myrmex_status") ? 1 : 0;
            assertEquals(enumerators.size() - first, mirrors.get(name).length, name);
            for (Enum<?> constant : mirrors.get(name)) {
                int value = constant instanceof ExportFormat format ? format.enumerator() : first + constant.ordinal();
                assertTrue(enumerators.get(value).endsWith("_" + constant + " = " + value), name + " " + constant);
            }
        });
    }
}

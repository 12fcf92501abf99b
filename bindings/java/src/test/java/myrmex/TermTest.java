package myrmex;

import static myrmex.Fixtures.assertRefused;
import static myrmex.Term.function;
import static myrmex.Term.integer;
import static myrmex.Term.string;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;

/** Terms in Java agree with the library's, in structure, text and order. */
class TermTest {
    private static final List<String> STRINGS = List.of("", "a", "b", "é", "\uFF21", "🐜", "\"\\\n", "a b");
    private static final List<Long> INTEGERS =
            List.of(0L, 1L, -1L, 255L, 256L, 1L << 40, Long.MAX_VALUE, -Long.MAX_VALUE);

    private static Term random(Random random, int depth) {
        return switch (random.nextInt(depth == 0 ? 3 : 7)) {
            case 0 -> integer(INTEGERS.get(random.nextInt(INTEGERS.size())));
            case 1 -> string(STRINGS.get(random.nextInt(STRINGS.size())));
            case 2 -> List.of(Term.INFIMUM, Term.SUPREMUM, function("c")).get(random.nextInt(3));
            default ->
                new Term.Function(
                        List.of("", "f", "g", "_f'").get(random.nextInt(4)),
                        Stream.generate(() -> random(random, depth - 1))
                                .limit(random.nextInt(6))
                                .toList(),
                        random.nextInt(4) == 0);
        };
    }

    private static List<Term> randomTerms() {
        Random random = new Random(1);
        return Stream.generate(() -> random(random, 2)).distinct().limit(200).toList();
    }

    private static Model only(Program program) {
        try (program;
                Solver solver = new Solver(program)) {
            return solver.next().orElseThrow();
        }
    }

    @Test
    void termsComeBackAsTheyWentInAndPrintAsTheLibraryDoes() {
        List<Term.Function> facts =
                randomTerms().stream().map(term -> function("p", term)).toList();
        Model model = only(new Program().addFacts(facts));
        assertEquals(Set.copyOf(facts), Set.copyOf(model.terms()));
        assertEquals(
                model.termTexts(), model.terms().stream().map(Term::toString).toList());
        assertEquals(String.join(" ", model.termTexts()), model.toString());
        assertEquals(
                Set.copyOf(facts),
                Set.copyOf(only(Program.of(String.join(". ", model.termTexts()) + "."))
                        .terms()));
    }

    @Test
    void termsSortAsRulesCompareThem() {
        List<Term> sorted = randomTerms().stream().sorted().toList();
        Program program = Program.of("rank(X,N) :- p(X), N = #count { Y : p(Y), Y < X }.");
        sorted.forEach(term -> program.addFacts(function("p", term)));
        List<Term.Function> ranks = only(program).terms("rank", 2);
        assertEquals(sorted.size(), ranks.size());
        ranks.forEach(
                rank -> assertEquals(integer(sorted.indexOf(rank.argument(0))), rank.argument(1), rank::toString));
    }

    @Test
    void aStringMayHoldANulAndAnIntegerMayBeTheLeast() {
        Term fact = function("p", string("a\0b"), integer(Long.MIN_VALUE));
        assertEquals(List.of(fact), only(new Program().addFacts(fact)).terms());
    }

    @Test
    void laterModelsHaveTheirOwnTermsThoughTextsAreAlike() {
        List<Term> values = List.of(string("\0"), string("\uFFFD"), string("a"), function("a"));
        try (Program program = Program.of("{ p(X) } :- q(X). #show X : p(X). #show.")) {
            values.forEach(value -> program.addFacts(function("q", value)));
            List<Model> all = new Solver(program).stream().toList();
            assertEquals(16, all.size());
            for (Model model : all) {
                Stream<Term> chosen = values.stream().filter(it -> model.contains(program.atom(function("p", it))));
                assertEquals(
                        chosen.sorted().toList(),
                        model.terms().stream().sorted().toList());
            }
        }
    }

    @Test
    void veryDeepTermsNeedNoStack() {
        Term deep = integer(0);
        Term other = integer(1);
        for (int depth = 0; depth < 100_000; depth++) {
            deep = function("f", deep);
            other = function("f", other);
        }
        Model model = only(new Program().addFacts(deep));
        Term back = model.terms().get(0);
        assertTrue(deep.equals(back) && !deep.equals(other) && deep.compareTo(other) < 0);
        assertEquals(deep.hashCode(), back.hashCode());
        assertTrue(model.text().equals(deep.toString()));
    }

    @Test
    void groundFilesMayShowWhatIsNoTerm() {
        byte[] aspif = "asp 1 0 0\n4 8 No term! 0\n0\n".getBytes(StandardCharsets.UTF_8);
        List<Term> shown = only(new Program().addBytes("shown.aspif", aspif)).terms();
        assertEquals(List.of(new Term.Verbatim("No term!")), shown);
        try (Program program = new Program()) {
            assertRefused(Status.ARGUMENT, () -> program.addFacts(shown));
            assertRefused(Status.ARGUMENT, () -> program.addFacts(function("Upper")));
        }
    }

    @Test
    void aFunctionKeepsItsOwnArgumentsAndMatchesBySignature() {
        List<Term> arguments = new ArrayList<>(List.of(integer(1)));
        Term.Function atom = new Term.Function("p", arguments, false);
        arguments.clear();
        assertTrue(atom.matches("p", 1));
        assertFalse(
                atom.matches("p", 0) || atom.matches("q", 1) || atom.negate().matches("p", 1));
        assertEquals("-p(1)", atom.negate().toString());
    }
}

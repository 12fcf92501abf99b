package myrmex;

import static java.util.stream.Collectors.toSet;
import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.solver;
import static myrmex.Not.not;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;

/** The models that are minimal, or maximal, in given atoms. */
class MinimalTest {
    record Broken(int part) {}

    /** Five models, of which two are minimal. */
    private static final String CIRCUIT =
            "{ broken(1..3) }. :- not broken(1), not broken(2). :- not broken(1), not broken(3).";

    private static List<Set<Broken>> sets(Stream<Model> models) {
        return models.map(model -> Set.copyOf(model.all(Broken.class))).toList();
    }

    private static void assertUnbeaten(
            List<Set<Broken>> all, BiPredicate<Set<Broken>, Set<Broken>> beats, ExtremalModels models) {
        Set<Set<Broken>> expected = all.stream()
                .filter(set -> all.stream().noneMatch(other -> !other.equals(set) && beats.test(other, set)))
                .collect(toSet());
        List<Set<Broken>> found = sets(models.stream());
        assertEquals(List.of(expected, expected.size()), List.of(Set.copyOf(found), found.size()));
    }

    @Test
    void theyAreThoseThatNoOtherModelBeats() {
        Random random = new Random(1);
        for (int round = 0; round < 30; round++) {
            StringBuilder text = new StringBuilder("{ broken(0..5); noise }. #show noise/0.");
            for (int rule = 0; rule < 4; rule++) {
                String sign = random.nextBoolean() ? "not" : "";
                text.append(" :- %s broken(%s), %1$s broken(%s)."
                        .formatted(sign, random.nextInt(6), random.nextInt(6)));
            }
            try (Solver solver = solver(text.toString())) {
                List<Set<Broken>> all = sets(solver.stream());
                assertUnbeaten(all, (other, set) -> set.containsAll(other), solver.minimalIn(Broken.class));
                assertUnbeaten(all, Set::containsAll, solver.maximalIn(new Signature("broken", 1, false)));
                assertUnbeaten(all, Set::containsAll, solver.minimalIn(not(Broken.class)));
            }
        }
    }

    private static List<String> texts(ExtremalModels models) {
        return models.stream().map(model -> model.atoms().toString()).sorted().toList();
    }

    @Test
    void singleAtomsAndAssumptionsCount() {
        try (Solver solver = solver(CIRCUIT)) {
            ExtremalModels minimal = solver.minimalIn(new Broken(1), new Broken(2), Term.parse("broken(3)"));
            assertEquals(List.of("[broken(1)]", "[broken(2), broken(3)]"), texts(minimal));
            assertEquals(StopReason.EXHAUSTED, solver.stopReason());
            solver.assume(not(new Broken(1)));
            assertEquals(List.of("[broken(2), broken(3)]"), texts(minimal));
        }
    }

    @Test
    void otherSearchesHaveTheSolversOwnSettingsAgain() {
        try (Solver solver = solver(CIRCUIT).set(new Options().project(true))) {
            ExtremalModels minimal = solver.minimalIn(Broken.class);
            minimal.iterator().next();
            assertEquals("models", solver.get("enum_mode"));
            assertEquals(1, minimal.stream().count());
            assertEquals(5, solver.count());

            solver.project(new Broken(2), new Broken(3));
            minimal.iterator().next();
            assertEquals(4, solver.stream().count());
            assertEquals(2, minimal.stream().count());
            assertEquals(Best.Status.OPTIMAL, solver.best().status());
            assertRefused(Status.STATE, () -> minimal.forEach(model -> solver.next()));
        }
    }
}

package myrmex;

import static java.util.stream.Collectors.toSet;
import static myrmex.Fixtures.models;
import static myrmex.Fixtures.solver;
import static myrmex.Not.not;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.BiPredicate;
import org.junit.jupiter.api.Test;

/** The models that are minimal, or maximal, in given atoms. */
class MinimalTest {
    record Broken(int part) {}

    private static List<Set<Broken>> sets(Solver solver) {
        return solver.stream().map(model -> Set.copyOf(model.all(Broken.class))).toList();
    }

    private static void assertUnbeaten(
            List<Set<Broken>> all, BiPredicate<Set<Broken>, Set<Broken>> beats, Solver solver) {
        Set<Set<Broken>> expected = all.stream()
                .filter(set -> all.stream().noneMatch(other -> !other.equals(set) && beats.test(other, set)))
                .collect(toSet());
        List<Set<Broken>> found = sets(solver);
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
                List<Set<Broken>> all = sets(solver);
                assertUnbeaten(all, (other, set) -> set.containsAll(other), solver.minimalIn(Broken.class));
                assertUnbeaten(all, Set::containsAll, solver.maximalIn(new Signature("broken", 1, false)));
                assertUnbeaten(all, Set::containsAll, solver.minimalIn(not(Broken.class)));
            }
        }
    }

    @Test
    void singleAtomsAndAssumptionsCount() {
        try (Solver solver =
                solver("{ broken(1..3) }. :- not broken(1), not broken(2). :- not broken(1), not broken(3).")) {
            solver.minimalIn(new Broken(1), new Broken(2), Term.parse("broken(3)"));
            assertEquals(List.of("broken(1)", "broken(2) broken(3)"), models(solver));
            assertEquals(List.of("broken(2) broken(3)"), models(solver.assume(not(new Broken(1)))));
        }
    }
}

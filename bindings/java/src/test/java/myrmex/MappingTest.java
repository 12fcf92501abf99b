package myrmex;

import static myrmex.Fixtures.models;
import static myrmex.Fixtures.solver;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigInteger;
import java.time.DayOfWeek;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** The host's records and enums as terms, and back. */
class MappingTest {
    enum Shift {
        EARLY,
        LATE_NIGHT {},
        @Named("off")
        FREE
    }

    record Nurse(String name) {}

    record Duty(Nurse nurse, int day, Shift shift) {}

    private record HTTPRoute2Go(@Constant String host, @Constant List<String> hops, boolean open, Term note) {}

    record Numbers(byte tiny, Short small, Integer medium, long large, BigInteger big) {}

    @Named("")
    record Pair(int left, DayOfWeek right) {}

    @Named("-flies")
    record Grounded(@Constant String bird) {}

    record Rain() {}

    sealed interface Tree {}

    record Fork(Tree left, Tree right) implements Tree {}

    sealed interface Tip extends Tree {}

    record Leaf(long value) implements Tip {}

    enum Bud implements Tip {
        OPEN,
        SHUT
    }

    private static Model first(String text) {
        try (Solver solver = solver(text)) {
            return solver.next().orElseThrow();
        }
    }

    private static void assertMismatch(String message, Executable call) {
        assertEquals(message, assertThrows(MappingException.class, call).getMessage());
    }

    @Test
    void eachKindOfValueHasItsTermAndComesBack() {
        Map<String, Object> values = Map.of(
                "duty(nurse(\"Bo \\\"B\\\"\"),-3,late_night)",
                new Duty(new Nurse("Bo \"B\""), -3, Shift.LATE_NIGHT),
                "http_route2_go(a,(b,),true,f(#sup))",
                new HTTPRoute2Go("a", List.of("b"), true, Term.function("f", Term.SUPREMUM)),
                "numbers(-128,2,3,9223372036854775807,-5)",
                new Numbers(Byte.MIN_VALUE, (short) 2, 3, Long.MAX_VALUE, BigInteger.valueOf(-5)),
                "(1,monday)",
                new Pair(1, DayOfWeek.MONDAY),
                "-flies(tux)",
                new Grounded("tux"),
                "rain",
                new Rain(),
                "off",
                Shift.FREE,
                "fork(leaf(1),shut)",
                new Fork(new Leaf(1), Bud.SHUT),
                "7",
                7);
        values.forEach((text, value) -> {
            assertEquals(text, Term.of(value).toString());
            assertEquals(value, Term.parse(text).as(Mappings.typeOf(value)));
        });
        assertEquals("(1,(\"a\",),())", Term.of(List.of(1, List.of("a"), List.of())).toString());
    }

    private static Tree tree(Random random, int depth) {
        if (depth > 0 && random.nextInt(3) > 0) {
            return new Fork(tree(random, depth - 1), tree(random, depth - 1));
        }
        return random.nextBoolean() ? new Leaf(random.nextLong()) : Bud.values()[random.nextInt(2)];
    }

    @Test
    void randomFactsComeBackFromAModel() {
        Random random = new Random(1);
        List<Tree> trees = Stream.generate(() -> tree(random, 5)).limit(300).distinct().toList();
        try (Program program = Program.of("#show.").addFacts(trees, Shift.values(), new Rain());
                Solver solver = new Solver(program)) {
            Model model = solver.next().orElseThrow();
            assertEquals(List.of(), model.terms());
            assertEquals(Set.copyOf(trees), Set.copyOf(model.all(Tree.class)));
            assertEquals(trees.size(), model.all(Tree.class).size());
            assertEquals(List.of(Shift.EARLY, Shift.LATE_NIGHT, Shift.FREE), model.all(Shift.class));
            assertEquals("[bud(open), bud(shut)]", model.atoms("bud", 1).toString());
            assertEquals(List.of(new Rain()), model.all(Rain.class));
            assertEquals(List.of(), model.all(Duty.class));
        }
    }

    @Test
    void eachModelHasItsOwnValues() {
        try (Solver solver = solver("{ leaf(1..6) }. fork(leaf(X),open) :- leaf(X), X > 4.")) {
            List<Model> all = solver.stream().toList();
            assertEquals(64, all.size());
            for (Model model : all) {
                assertEquals(
                        model.termTexts().stream().sorted().toList(),
                        model.all(Tree.class).stream().map(it -> Term.of(it).toString()).sorted().toList());
            }
        }
    }

    @Test
    void shownTermsAndNegatedAtomsAreRead() {
        Model model = first("p(1). -flies(tux). flies(tweety)."
                + " #show (X,friday) : p(X). #show leaf(X+1) : p(X). #show (1,2,3).");
        assertEquals(List.of(new Pair(1, DayOfWeek.FRIDAY)), model.all(Pair.class));
        assertEquals(List.of(new Leaf(2)), model.all(Leaf.class));
        assertEquals(List.of(new Grounded("tux")), model.all(Grounded.class));
    }

    @Test
    void aMismatchNamesTheAtomAndTheField() {
        Map<String, String> problems = Map.of(
                "duty(nurse(\"A\"),monday,early)", "Duty.day: expected an integer, but found monday",
                "duty(nurse(\"A\"),2147483648,early)",
                        "Duty.day: expected an integer from -2147483648 to 2147483647, but found 2147483648",
                "duty(nurse(\"A\"),1,noon)", "Duty.shift: expected one of early, late_night, off, but found noon",
                "duty(nurse(ada),1,early)",
                        "Duty.nurse.name: expected a string, but found ada;"
                                + " mark the field @Constant, or quote the term",
                "duty(-nurse(\"A\"),1,early)", "Duty.nurse: expected nurse/1, but found -nurse(\"A\")",
                "duty(nurse(\"A\"),1)", "Duty.shift: duty/2 has no argument for it",
                "duty(nurse(\"A\"),1,early,icu)", "Duty: no field takes argument 4 of duty/4");
        problems.forEach((atom, problem) ->
                assertMismatch(atom + " does not fit " + problem, () -> first(atom + ".").all(Duty.class)));
        assertMismatch(
                "http_route2_go(a,(b,3),true,1) does not fit HTTPRoute2Go.hops[1]: expected a constant, but found 3",
                () -> first("http_route2_go(a,(b,3),true,1).").all(HTTPRoute2Go.class));
        assertMismatch(
                "fork(open,1) does not fit Tree.right: expected one of fork/2, leaf/1, open/0, shut/0, but found 1",
                () -> first("fork(open,1).").all(Tree.class));
    }

    @Test
    void anEmptyPredicateBesideItsNamesakeIsNoMismatch() {
        assertEquals(List.of(), first("leaf(1,2). leaf(X) :- leaf(X,X).").all(Leaf.class));
    }

    @Test
    void aQuestionAboutARecordWithTooFewFieldsIsRefused() {
        try (Solver solver = Fixtures.solver("{ leaf(1,2) }.")) {
            List<Executable> questions = List.of(
                    () -> solver.allInSome(Leaf.class),
                    () -> solver.allInEvery(Leaf.class),
                    () -> solver.project(Leaf.class),
                    () -> solver.minimalIn(Leaf.class));
            questions.forEach(question ->
                    assertMismatch("leaf(1,2) does not fit Leaf: no field takes argument 2 of leaf/2", question));
            assertEquals(List.of(), solver.allInSome(Rain.class).orElseThrow());
        }
        try (Solver solver = Fixtures.solver("{ leaf(1,2); leaf(3) }.")) {
            assertEquals(List.of(new Leaf(3)), solver.allInSome(Leaf.class).orElseThrow());
        }
    }

    @Test
    void aConstructorsObjectionNamesTheAtom() {
        record Age(int years) {
            Age {
                Arguments.notNegative(years, "age");
            }
        }
        MappingException refused = assertThrows(MappingException.class, () -> first("age(-1).").all(Age.class));
        assertTrue(refused.getMessage().startsWith("age(-1) does not fit Age: its constructor throws"));
        assertInstanceOf(IllegalArgumentException.class, refused.getCause());
    }

    @Test
    void aValueWithoutATermAddsNoFact() {
        try (Program program = new Program()) {
            assertMismatch(
                    "Nurse[name=null] has no term, because of Nurse.name: it is null",
                    () -> program.addFacts(new Rain(), new Nurse(null)));
            for (String bird : List.of("Tux", "", "not", "a). b(c")) {
                assertTrue(assertThrows(MappingException.class, () -> program.addFacts(new Grounded(bird)))
                        .getMessage()
                        .contains("Grounded.bird: \"" + bird + "\" is no constant"));
            }
            List<Object> others = List.of(
                    "rain",
                    program.atom("rain"),
                    Not.not(new Rain()),
                    new Numbers((byte) 0, (short) 0, 0, 0, BigInteger.TWO.pow(63)),
                    new HTTPRoute2Go("a", Arrays.asList("b", null), true, Term.INFIMUM));
            others.forEach(other -> assertThrows(MappingException.class, () -> program.addFacts(other)));
            assertEquals(List.of(""), models(program));
        }
    }

    sealed interface Clash {}

    record Open() implements Clash {}

    @Named("open")
    record Ajar() implements Clash {}

    @Test
    void aTypeWithoutTermsIsRefusedEvenIfThereIsNoAtom() {
        record Price(double euros) {}
        record Offer(List<Price> prices) {}
        record Count(@Constant int value) {}
        record Cost$(int value) {}
        enum Twins {
            A,
            @Named("a")
            B
        }
        Model model = first("");
        Map<Class<?>, String> problems = Map.of(
                Offer.class, "Offer.prices.euros: double has no term; scale it to an integer",
                Count.class, "Count.value: only a String can be a @Constant",
                Cost$.class, "Cost$: `cost$` is no name in rules; give Cost$ another with @Named",
                Twins.class, "Twins: two constants of Twins are called a",
                Clash.class, "Clash: Open and Ajar are both open/0; give one another name with @Named");
        problems.forEach((type, problem) -> assertMismatch("cannot map " + problem, () -> model.all(type)));
    }
}

package myrmex;

import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.models;
import static myrmex.Fixtures.solver;
import static myrmex.Not.not;
import static myrmex.Term.function;
import static myrmex.Term.integer;
import static myrmex.Term.parse;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;

/** Terms, records and enums wherever an atom is asked for or told. */
class AtomTest {
    enum Extra {
        SUNROOF,
        RACK,
        RADIO
    }

    record Seats(int count) {}

    private static final String CAR = """
            { extra(sunroof; rack; radio) }. 1 { seats(2; 5) } 1.
            :- extra(sunroof), extra(rack).
            family(N) :- seats(N), N > 2, not extra(sunroof).
            #show extra/1.""";

    @Test
    void textIsParsedAndEvaluated() {
        assertEquals(function("p", integer(3), Term.string("a")).negate(), parse("-p(1+2, \"a\")"));
        assertEquals(1, assertRefused(Status.SYNTAX, () -> parse("p(")).diagnostics().get(0).line());
        for (String text : List.of("p(X)", "1..2", "a b", "")) {
            assertThrows(MyrmexException.class, () -> parse(text), text);
        }
    }

    @Test
    void aLiteralTellsItsTerm() {
        try (Program program = Program.of(CAR);
                Solver solver = new Solver(program)) {
            Literal five = program.atom(new Seats(5));
            assertEquals(five, program.atom("seats(5)"));
            assertEquals(five.negate(), solver.atom(not(new Seats(5))));
            assertEquals(Optional.of(parse("seats(5)")), program.term(five.negate()));
            assertEquals(Optional.of(parse("extra(rack)")), solver.term(solver.atom(Extra.RACK)));
            assertEquals(Optional.empty(), program.term(program.freshAtom()));
        }
    }

    @Test
    void aSolverTakesAnyKindOfAtomAfterItsProgramIsClosed() {
        try (Solver solver = solver(CAR + " #external sale.")) {
            solver.assume(Extra.RACK, not(parse("extra(radio)")), solver.atom(new Seats(5)));
            assertEquals(List.of("extra(rack)"), models(solver));
            assertEquals(Answer.NO, solver.holdsInSome(Extra.SUNROOF));
            assertEquals(Answer.YES, solver.holdsInEvery(not(new Seats(2))));

            solver.assume().setExternal(parse("sale"), ExternalValue.TRUE);
            for (Extra extra : Extra.values()) {
                List<Object> hint = new ArrayList<>(List.of(new Seats(2)));
                List.of(Extra.values()).forEach(other -> hint.add(other == extra ? other : not(other)));
                Model model = solver.hint(hint, parse("sale")).next().orElseThrow();
                assertEquals(List.of(extra), model.all(Extra.class));
                assertEquals(List.of(function("seats", integer(2))), model.atoms("seats", 1));
                assertTrue(model.contains(parse("sale")) && model.contains(not(new Seats(5))));
                assertFalse(model.contains(new Seats(7)));
            }
        }
    }

    @Test
    void consequencesComeAsTheHostsValues() {
        try (Solver solver = solver(CAR).assume(parse("family(5)"))) {
            assertEquals(Optional.of(List.of(Extra.RACK, Extra.RADIO)), solver.allInSome(Extra.class));
            assertEquals(Optional.of(List.of()), solver.allInEvery(Extra.class));
            assertEquals(Optional.of(List.of(new Seats(5))), solver.allInEvery(Seats.class));
            assertEquals(
                    List.of(Answer.NO, Answer.YES), solver.holdsInSomeEach(List.of(Extra.SUNROOF, not(Extra.RACK))));
            assertTrue(solver.next().orElseThrow().atoms().containsAll(List.of(parse("family(5)"), parse("seats(5)"))));
            solver.cancel();
            assertEquals(Optional.empty(), solver.allInSome(Extra.class));
        }
    }

    @Test
    void aProjectionTakesAtomsAndWholePredicates() {
        try (Solver solver = solver(CAR).set(new Options().project(true))) {
            solver.cancel();
            assertRefused(Status.CANCELLED, () -> solver.project(Seats.class));
            solver.clearCancel();
            assertEquals(2, solver.project(Seats.class).count());
            assertEquals(4, solver.project(new Signature("seats", 1, false), Extra.RADIO).count());
            assertEquals(1, solver.project().count());
            assertEquals(6, solver.clearProjection().count());
        }
    }

    @Test
    void failedAssumptionsAndConflictsHaveTheHostsValues() {
        try (Solver solver = solver(CAR)) {
            Not notFive = not(new Seats(5));
            assertEquals(0, solver.assume(Extra.RADIO, notFive, parse("family(5)")).count());
            assertEquals(List.of(notFive, parse("family(5)")), solver.failedAsGiven());

            Conflict conflict = solver.assume(Extra.values()).explain().orElseThrow();
            assertEquals(List.of(Extra.SUNROOF, Extra.RACK), conflict.all(Extra.class).stream().sorted().toList());
            assertEquals(conflict.rules(), conflict.instances().stream().map(Instance::rule).toList());
        }
    }

    @Test
    void derivationsVerdictsAndRepairsHaveTerms() {
        try (Solver solver = solver(CAR + " a :- b. b :- a. a :- seats(2).")) {
            Model model = solver.assume(parse("family(5)")).next().orElseThrow();
            Reason root = solver.why(model, parse("family(5)")).orElseThrow().root();
            Instance rule = root.instance().orElseThrow();
            assertEquals(List.of(parse("family(5)")), root.atoms());
            assertEquals(Map.of("N", integer(5)), rule.values());
            assertEquals("[family(5)][seats(5)][extra(sunroof)]", "" + rule.head() + rule.positive() + rule.negative());
            assertEquals(List.of(new Seats(5)), rule.all(Seats.class));

            List<Term> cycle = List.of(parse("a"), parse("b"));
            Verdict violated = solver.assume()
                    .check(List.of(new Seats(2), cycle, Extra.RACK, Extra.SUNROOF))
                    .orElseThrow();
            assertEquals(2, violated.instance().orElseThrow().all(Extra.class).size());
            Verdict loop = solver.check(List.of(new Seats(5), parse("family(5)"), cycle)).orElseThrow();
            assertEquals(cycle, loop.unfoundedAtoms().stream().sorted().toList());
        }
        try (Program program = new Program().add("car", "seats(9).\n:- seats(N), N > 5.").markLines("car", 2, 2, 1, 0);
                Solver solver = new Solver(program).set(new Options().repair(true))) {
            List<Instance> dropped = solver.best().model().orElseThrow().droppedInstances();
            assertEquals(List.of(Map.of("N", integer(9))), dropped.stream().map(Instance::values).toList());
        }
    }

    @Test
    void aLiteralFromAfterACopyIsRefusedThere() {
        try (Program base = Program.of("{ tea; coffee }.")) {
            Literal earlier = base.atom("milk");
            try (Program own = base.copy();
                    Solver solver = new Solver(own)) {
                own.atom("coffee");
                Literal tea = base.atom("tea");
                assertRefused(Status.ARGUMENT, () -> solver.assume(tea));
                assertRefused(Status.ARGUMENT, () -> own.term(tea));
                assertRefused(Status.ARGUMENT, () -> solver.next().orElseThrow().contains(tea));
                assertEquals(Optional.of(parse("milk")), own.term(earlier));
            }
        }
    }

    @Test
    void aProgramsListenerHearsWhatItsSolverHasNoneFor() {
        List<String> program = new ArrayList<>();
        List<String> own = new ArrayList<>();
        try (Program rules = Program.of("{ a }. b :- c.").onWarning(warning -> program.add(warning.message()));
                Solver listening = new Solver(rules).onWarning(warning -> own.add(warning.message()));
                Solver silent = new Solver(rules)) {
            listening.next();
            assertEquals(List.of(0, 1), List.of(program.size(), own.size()));
            silent.nextAsync().join();
            assertEquals(own, program);

            RuntimeException strict = new ArithmeticException();
            rules.onWarning(warning -> {
                assertEquals("assumption-undefined", warning.code());
                assertTrue(warning.message().contains("seats(3)"), warning::message);
                throw strict;
            });
            assertSame(strict, assertThrows(RuntimeException.class, () -> silent.assume(new Seats(3)).next()));
        }
    }
}

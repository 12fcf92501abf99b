package myrmex;

import static myrmex.Fixtures.MENU;
import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.models;
import static myrmex.Fixtures.solver;
import static myrmex.Term.function;
import static myrmex.Term.integer;
import static myrmex.Term.string;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Queries, groups, host functions and inspection, beyond what the scenarios show. */
class EmbeddingTest {
    @Test
    void aNewQueryDropsTheModelThatAnIteratorLookedAt() {
        try (Program program = Program.of(MENU);
                Solver solver = new Solver(program)) {
            Literal tea = program.atom("tea");
            assertTrue(solver.assume(tea).models().iterator().hasNext());
            assertEquals(List.of("coffee", "coffee milk"), models(solver.assume(tea.negate())));
            assertRefused(Status.STATE, solver::failedAssumptions);
        }
    }

    @Test
    void aModelOfAnotherProgramIsAHint() {
        try (Solver source = solver("p(2;7;9).");
                Solver solver = solver("3 { p(1..12) } 3.")) {
            Model earlier = source.next().orElseThrow();
            assertEquals(
                    Set.copyOf(earlier.terms()),
                    Set.copyOf(solver.hint(earlier).next().orElseThrow().terms()));
        }
    }

    @Test
    void anIterationHasTheBoundsOfItsMoment() {
        String text = "{ in(P,1..7) } 1 :- P = 1..8. :- in(P,H), in(Q,H), P < Q. :~ P = 1..8, not in(P,_). [1,P]";
        List<List<Long>> uppers = new ArrayList<>();
        try (Solver solver = solver(text).set(new Options().engine(Engine.CDCL).optStrategy(Options.OptStrategy.BB))) {
            solver.onIteration(iteration -> {
                assertEquals(solver.lowerBounds(), iteration.lowerBounds());
                assertEquals(solver.bestCosts(), iteration.upperBounds());
                return uppers.add(iteration.upperBounds());
            });
            assertEquals(List.of(1L), solver.last().orElseThrow().costs());
            assertTrue(uppers.contains(List.of(1L)), uppers::toString);
        }
    }

    @Test
    void groupsNestAndEndWithTheirBlock() {
        try (Program program = new Program()) {
            assertRefused(
                    Status.SYNTAX,
                    () -> program.inGroup("outer", outer -> {
                        outer.inGroup("inner", inner -> inner.add("a."));
                        outer.add("b.").add("c");
                    }));
            program.add("d.");
            assertEquals(List.of("a b d"), models(program));
            assertEquals(List.of("a d"), models(program.retractGroup("outer")));
            assertEquals(List.of("d"), models(program.retractGroup("inner")));
            assertRefused(Status.ARGUMENT, () -> program.retractGroup("inner"));
        }
    }

    @Test
    void copiesAndSolversKeepTheFunctionsOfTheirMoment() {
        try (Program program = Program.of("p(@f(1,g(x))). q(@other()).")) {
            program.defineFunction("f", given -> given).defineOtherFunctions(name -> given -> List.of(string(name)));
            try (Program copy = program.copy();
                    Solver solver = new Solver(program)) {
                program.defineFunction("f", null);
                assertEquals(List.of("p(1) p(g(x)) q(\"other\")"), models(solver));
                assertEquals(List.of("p(1) p(g(x)) q(\"other\") r(2)"), models(copy.add("r(@f(2)).")));
                assertEquals(List.of("p(\"f\") q(\"other\")"), models(solver.update(program)));
            }
            program.defineOtherFunctions(name -> null);
            assertRefused(Status.FUNCTION, program::inspect);
            assertRefused(Status.SEMANTIC, program.defineOtherFunctions(null)::inspect);
        }
    }

    @Test
    void aFunctionsExceptionComesBackWithThePlaceOfItsCall() {
        RuntimeException own = new UnsupportedOperationException("no \0 \uD800");
        AtomicBoolean failing = new AtomicBoolean(true);
        try (Program program = Program.of("a.\np(@f()).")) {
            program.defineFunction("f", given -> {
                if (failing.getAndSet(false)) {
                    throw own;
                }
                return List.of(integer(solver(MENU).count()));
            });
            try (Solver solver = new Solver(program)) {
                assertSame(own, assertThrows(RuntimeException.class, solver::next));
                Diagnostic place =
                        ((MyrmexException) own.getSuppressed()[0]).diagnostics().get(0);
                assertEquals(List.of(2, 3), List.of(place.line(), place.column()));
                assertTrue(place.message().contains("UnsupportedOperationException: no"), place::message);
                assertEquals(List.of("a p(3)"), models(solver));
            }
            assertThrows(NullPointerException.class, program.defineFunction("f", given -> null)::inspect);
            assertRefused(Status.ARGUMENT, program.defineFunction("f", given -> List.of(function("No")))::inspect);
        }
    }

    @Test
    void aGroundingListsItsAtoms() {
        try (Program program = Program.of("-p(2). { -p(1) }. #external e.");
                Grounding grounding = program.inspect()) {
            Signature negated = new Signature("p", 1, true);
            Term.Function open = function("p", integer(1)).negate();
            Term.Function fact = function("p", integer(2)).negate();
            assertEquals(List.of(new Signature("e", 0, false), negated), grounding.signatures());
            assertEquals(
                    List.of(
                            new Grounding.Atom(open, program.atom(open), Grounding.State.OPEN),
                            new Grounding.Atom(fact, program.atom(fact), Grounding.State.FACT)),
                    grounding.atoms(negated));
            assertEquals(List.of(), grounding.atoms("p", 1));
            assertEquals(Grounding.State.EXTERNAL, grounding.state(function("e")));
        }
    }

    @Test
    void filesCanBeConfined(@TempDir Path folder) throws IOException {
        Path inside =
                Files.writeString(Files.createDirectory(folder.resolve("rules")).resolve("a.lp"), "a.");
        Path outside = Files.writeString(folder.resolve("b.lp"), "b.");
        try (Program program = new Program().confineFiles(inside.getParent())) {
            assertRefused(Status.IO, () -> program.addFile(outside));
            assertEquals(List.of("a"), models(program.addFile(inside)));
            assertRefused(Status.IO, () -> program.forbidFiles().addFile(inside));
        }
    }
}

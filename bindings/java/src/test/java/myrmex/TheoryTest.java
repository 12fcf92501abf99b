package myrmex;

import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.models;
import static myrmex.Term.function;
import static myrmex.Term.integer;
import static myrmex.Term.string;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;

/** Theory atoms, ground literals and observers. */
class TheoryTest {
    private static final String THEORY = "#theory t { e { - : 1, binary, left }; &a/0 : e, {<=}, e, any }.";

    enum Kind { DISJUNCTION, CHOICE }

    record Rule(Kind kind, List<Integer> head, List<Integer> body) {}

    @Test
    void theoryAtomsAreRead() {
        try (Program program = Program.of(THEORY + "{ c }. p :- &a { x - 1, [\"s\"] : c } <= 3.");
                Solver solver = new Solver(program);
                Grounding grounding = program.inspect()) {
            GroundLiteral c = grounding.groundLiteral(program.atom("c")).orElseThrow();
            assertEquals(Optional.of(program.atom("c").negate()), grounding.literal(c.negate()));
            assertEquals(Optional.empty(), grounding.groundLiteral(program.atom("absent")));
            assertRefused(Status.ARGUMENT, () -> grounding.literal(new GroundLiteral(9999)));

            TheoryAtom atom = grounding.theoryAtoms().get(0);
            List<Term> terms = List.of(function("-", function("x"), integer(1)), function("[]", string("s")));
            assertEquals(function("a"), atom.name());
            assertEquals(List.of(new TheoryAtom.Element(terms, List.of(c), Optional.of(c))), atom.elements());
            assertEquals(Optional.of(new TheoryAtom.Guard("<=", integer(3))), atom.guard());
            assertEquals(Optional.empty(), grounding.literal(atom.literal().orElseThrow()));

            assertRefused(Status.SEMANTIC, solver::next);
            List<Model> all = solver.set(new Options().theoryAtoms(Options.TheoryAtoms.FREE)).stream().toList();
            assertEquals(4, all.size());
            all.forEach(model -> assertEquals(model.contains(function("p")), model.satisfies(atom.literal().get())));
        }
    }

    @Test
    void theoryAtomsAreAdded() {
        try (Program program = Program.of("{ c }.")) {
            Literal atom = program.freshAtom();
            Term difference = function("-", function("x"), function("y"));
            program.addRule(HeadKind.DISJUNCTION, List.of(atom), List.of(program.atom("c")));
            program.addTheoryAtom(
                    atom,
                    new TheoryAtom.Builder(function("near"))
                            .element(List.of(difference), List.of(program.atom("c").negate()))
                            .guard("<", integer(2)));
            program.addTheoryDirective(new TheoryAtom.Builder(function("note")).element(string("é"), integer(1)));
            TheoryAtom.Builder any = new TheoryAtom.Builder(function("any"));
            assertRefused(Status.ARGUMENT, () -> program.addTheoryAtom(atom.negate(), any));
            assertThrows(IllegalArgumentException.class, () -> program.addTheoryAtom(new Literal(0), any));

            try (Grounding grounding = program.inspect()) {
                List<GroundLiteral> notC = List.of(grounding.groundLiteral(program.atom("c")).get().negate());
                TheoryAtom near = new TheoryAtom(
                        grounding.groundLiteral(atom),
                        function("near"),
                        List.of(new TheoryAtom.Element(List.of(difference), notC, Optional.of(notC.get(0)))),
                        Optional.of(new TheoryAtom.Guard("<", integer(2))));
                TheoryAtom note = new TheoryAtom(
                        Optional.empty(),
                        function("note"),
                        List.of(new TheoryAtom.Element(List.of(string("é"), integer(1)), List.of(), Optional.empty())),
                        Optional.empty());
                assertEquals(List.of(near, note), grounding.theoryAtoms());

                List<TheoryAtom> observed = new ArrayList<>();
                grounding.observe(it -> {
                    if (it.matches("theory_atom", 4)) {
                        observed.add(TheoryAtom.of(it));
                    }
                });
                assertEquals(List.of(near, note), observed);
            }
        }
    }

    @Test
    void anObserverGetsTheStatementsOfEachStep() {
        try (Program program = Program.of("{ a }. #program more. b :- not a.").ground("base");
                Grounding first = program.inspect();
                Grounding second = program.ground("more").inspect()) {
            int a = second.groundLiteral(program.atom("a")).orElseThrow().value();
            int b = second.groundLiteral(program.atom("b")).orElseThrow().value();
            List<Term> statements = new ArrayList<>();
            first.observe(statements::add);
            assertEquals(List.of(new Rule(Kind.CHOICE, List.of(a), List.of())), rules(statements));
            statements.clear();
            second.observeSince(first, statements::add);
            assertEquals(List.of(new Rule(Kind.DISJUNCTION, List.of(b), List.of(-a))), rules(statements));
        }
    }

    private static List<Rule> rules(List<Term> statements) {
        return statements.stream().filter(it -> it.matches("rule", 3)).map(it -> it.as(Rule.class)).toList();
    }

    @Test
    void anObserverMayThrowOrCloseOrBeInterrupted() {
        RuntimeException own = new ArithmeticException("no");
        try (Program program = Program.of("{ a; b }. c :- a. d :- b.")) {
            Grounding grounding = program.inspect();
            assertSame(own, assertThrows(RuntimeException.class, () -> grounding.observe(it -> {
                throw own;
            })));
            Thread caller = Thread.currentThread();
            assertThrows(CancellationException.class, () -> grounding.observe(it -> caller.interrupt()));
            Thread.interrupted();
            List<Term> all = new ArrayList<>();
            List<Term> whileClosed = new ArrayList<>();
            grounding.observe(all::add);
            grounding.observe(it -> {
                grounding.close();
                whileClosed.add(it);
            });
            assertEquals(all, whileClosed);
            assertEquals(4, models(program).size());
        }
    }
}

package myrmex;

import static myrmex.Fixtures.MENU;
import static myrmex.Fixtures.assertRefused;
import static myrmex.Fixtures.models;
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
import java.util.concurrent.CompletableFuture;
import myrmex.MyrmexException.Status;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Syntax trees and scripts. */
class TreeTest {
    record Place(String file, int line, int column, int endLine, int endColumn) {}

    private static Place place(Term tree) {
        return ((Term.Function) tree).argument(0).as(Place.class);
    }

    @Test
    void treesKeepTheirPlacesAndTheirMeaning(@TempDir Path folder) throws IOException {
        try (Program program = new Program();
                Program printed = new Program()) {
            List<Term> trees = program.parse("menu.lp", "% é\n" + MENU);
            assertEquals(
                    List.of("program", "comment", "rule", "rule", "rule"),
                    trees.stream().map(tree -> ((Term.Function) tree).name()).toList());
            assertEquals(new Place("menu.lp", 2, 1, 2, 21), place(trees.get(2)));
            assertEquals(List.of(""), models(program));
            List<String> menus = List.of("coffee", "coffee milk", "tea");
            assertEquals(menus, models(program.addTrees(trees)));
            assertEquals(menus, models(printed.add(Trees.print(trees))));

            Path file = Files.writeString(folder.resolve("a.lp"), "a :- not b.");
            assertEquals("a :- not b.", Trees.print(program.parseFile(file).get(1)));
            assertRefused(Status.SYNTAX, () -> program.parse("a :- b"));
        }
    }

    @Test
    void poolsAreExpandedWhereAsked() {
        try (Program program = new Program()) {
            Term rule = program.parse("p(1;2) :- q : r(3;4).").get(1);
            assertEquals(
                    "p(1) :- q: r(3); q: r(4).\np(2) :- q: r(3); q: r(4).", Trees.print(program.unpool(rule)));
            Term conditional = ((Term.Function) ((Term.Function) rule).argument(2)).argument(0);
            assertEquals("q: r(3)\nq: r(4)", Trees.print(program.unpool(conditional, true, false)));
            assertEquals("q: r(3;4)", Trees.print(program.unpool(conditional, false, true)));
        }
    }

    @Test
    void aRewriteSeesTreesButNoGroundTerms() {
        try (Program program = new Program()) {
            Term rule = program.parse("p(f(1),g,p(2)).").get(1);
            List<String> names = new ArrayList<>();
            Term renamed = Trees.rewrite(rule, node -> {
                names.add(node.name());
                return node.matches("function", 4) && node.argument(1).equals(string("p"))
                        ? function("function", node.argument(0), string("q"), node.argument(2), node.argument(3))
                        : node;
            });
            assertEquals(List.of("q(f(1),g,q(2))"), models(program.addTrees(List.of(renamed))));
            assertTrue(names.contains("symbolic_term") && !names.contains("g"), names::toString);
        }
        Term deep = integer(0);
        for (int depth = 0; depth < 100_000; depth++) {
            deep = function("f", deep, integer(depth));
        }
        assertEquals(deep, Trees.rewrite(deep, node -> node));
    }

    @Test
    void errorsNameTheNodeOrItsPlace() {
        try (Program program = new Program()) {
            List<Term> malformed = List.of(Term.parse("rule(none,3,())"));
            String message = assertRefused(Status.ARGUMENT, () -> program.addTrees(malformed)).getMessage();
            assertTrue(message.contains("rule"), message);
            assertRefused(Status.ARGUMENT, () -> Trees.print(integer(3)));
            List<Term> unsafe = program.parse("far.lp", "\n\np(X).");
            Diagnostic error = assertRefused(Status.SEMANTIC, () -> program.addTrees(unsafe))
                    .diagnostics()
                    .get(0);
            assertEquals("far.lp:3", error.file() + ":" + error.line());
        }
    }

    @Test
    void scriptsGoToTheirHandlersAndDefineFunctions() {
        List<String> heard = new ArrayList<>();
        try (Program program = new Program()) {
            program.onScript("words", it -> it.defineFunction("words", none -> List.of(string(it.code().trim()))));
            program.onOtherScripts(script -> {
                heard.add(script.language() + " " + script.file() + ":" + script.line());
                script.defineOtherFunctions(name -> none -> List.of(function(name)));
            });
            program.add("s.lp", "#script (words) é #end.\n#script (lua) #end. p(@words(),@f()).");
            assertEquals(List.of("lua s.lp:2"), heard);
            assertEquals(List.of("p(\"é\",f)"), models(program));
            try (Program copy = program.copy()) {
                assertEquals(models(program), models(copy));
                assertThrows(MyrmexException.class, () -> copy.add("#script (words) #end."));
            }
            program.onOtherScripts(null);
            assertThrows(MyrmexException.class, () -> program.add("#script (lua) #end."));
        }
    }

    @Test
    void aScriptThatThrowsAddsAndDefinesNothing() {
        RuntimeException own = new ArithmeticException("no");
        try (Program program = Program.of("p(@f()).").defineFunction("f", none -> List.of(integer(1)))) {
            program.onScript("good", script -> script.defineFunction("f", none -> List.of(integer(2))));
            program.onScript("bad", script -> {
                throw own;
            });
            String text = "q. #script (good) #end.\n#script (bad) #end.";
            assertSame(own, assertThrows(RuntimeException.class, () -> program.add(text)));
            assertEquals(2, ((MyrmexException) own.getSuppressed()[0]).diagnostics().get(0).line());
            assertEquals(List.of("p(1)"), models(program));
        }
    }

    @Test
    void aScriptIsGoodOnlyInItsHandler() {
        List<Script> kept = new ArrayList<>();
        try (Program program = new Program()) {
            program.onOtherScripts(script -> {
                kept.add(script);
                assertRefused(Status.BUSY, () -> program.add("a."));
                Runnable define = () -> script.defineFunction("f", given -> given);
                CompletableFuture.runAsync(() -> assertThrows(IllegalStateException.class, define::run)).join();
            });
            program.add("#script (any) #end.");
            assertEquals("any", kept.get(0).language());
            assertThrows(IllegalStateException.class, () -> kept.get(0).defineFunction("f", given -> given));
        }
    }
}

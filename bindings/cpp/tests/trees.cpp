// Syntax trees and scripts.
#include "common.hpp"

TEST(Trees, AreRewrittenPrintedAndAdded) {
    Program program;
    std::vector<Term> trees = program.parse("p(1;2). q(X) :- p(X).", SourceName("own.lp"));
    ASSERT_EQ(trees.size(), 3u);
    EXPECT_EQ(print_trees(program.unpool(trees[1])), "p(1).\np(2).");
    EXPECT_EQ(program.unpool(trees[1], Pools::Conditions).size(), 1u);
    auto rename = [](const Term &part) {
        return part == Term::string("p") ? Term::string("r") : std::optional<Term>();
    };
    for (Term &tree : trees) tree = rewrite(tree, rename);
    EXPECT_EQ(all_models(program.add_trees(trees)), "{q(1) q(2) r(1) r(2)}");

    Error unsafe = error_of([&] { program.add_trees(program.parse("\ns(X).", SourceName("own.lp"))); });
    EXPECT_EQ(unsafe.file() + ":" + std::to_string(unsafe.line()), "own.lp:2");
    EXPECT_EQ(STATUS_OF(program.add_trees({Term::parse("rule(1)")})), Status::Argument);
    EXPECT_EQ(STATUS_OF(program.parse("p(")), Status::Syntax);
}

TEST(Trees, OfAFileGiveItsModels) {
    Program rebuilt;
    rebuilt.add_trees(rebuilt.parse_file(ROOT "/examples/colouring.lp"));
    EXPECT_EQ(all_models(rebuilt), all_models(Program().add_file(ROOT "/examples/colouring.lp")));
}

TEST(Scripts, GoToTheirHandlersAndDefineFunctions) {
    Program program;
    const char *text = "\n#script (text) one #end. #script (other) two #end. p(@said(),@echo()).";
    EXPECT_EQ(STATUS_OF(program.add(text)), Status::Unsupported);
    program.on_script("text", [](Script &script) {
        EXPECT_NE(script.code.find("one"), std::string::npos);
        Term said = Term::tuple({Term::string(script.file), script.line});
        script.define_function("said", [said](const std::vector<Term> &) { return said; });
    });
    program.on_other_scripts([](Script &script) {
        script.define_other_functions([language = script.language](const std::string &name, const std::vector<Term> &) {
            return Term::function(name, {Term::function(language)});
        });
    });
    EXPECT_EQ(all_models(program.add(SourceName("s"), text)), "{p((\"s\",2),echo(other))}");
}

TEST(Scripts, ThatFailAddNothing) {
    Program program;
    const char *text = "#script (text) #end. p.";
    program.on_other_scripts([](Script &) { return false; }).on_script("text", [](Script &) { throw Boom(); });
    EXPECT_EQ(CAUGHT(program.add(text)), "boom");
    EXPECT_EQ(STATUS_OF(program.on_script("text", nullptr).add(text)), Status::Function);
    EXPECT_EQ(all_models(program), "{}");
    program.on_other_scripts([&](Script &) { program.close(); });
    EXPECT_NE(STATUS_OF(program.add(text).add("q.")), Status::Ok);
}

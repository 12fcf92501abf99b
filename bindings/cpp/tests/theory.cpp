// Theory atoms, ground literals, observers and integer values.
#include "common.hpp"

namespace {

struct Task {
    int job;
};
MYRMEX_STRUCT(Task, "start", job);

struct Start {
    int job;
    std::int8_t time;
};
MYRMEX_STRUCT(Start, "start", job, time);

} // namespace

TEST(Theory, AnAddedAtomComesBack) {
    Program program("{ p; q }.");
    Literal p = program.atom("p"), q = program.atom("q"), own = program.fresh_atom();
    Term sum = Term::function("+", {1, Term::function("[]")});
    program.add_theory_atom(own, Term::parse("own(1)"), {{{sum, 2}, {p, !q}}, {{3}}}, TheoryGuard{"<=", 7});
    program.add_theory_directive(Term::function("note"));
    EXPECT_EQ(STATUS_OF(program.add_theory_atom(Literal(), Term::function("own"))), Status::Argument);

    Grounding grounding = program.inspect();
    std::vector<TheoryAtom> atoms = grounding.theory_atoms();
    ASSERT_EQ(atoms.size(), 2u);
    const auto &[literal, name, elements, guard] = atoms[0];
    EXPECT_EQ(grounding.literal(*literal), own);
    EXPECT_EQ(name.str() + guard->operation + guard->term.str(), "own(1)<=7");
    EXPECT_EQ(elements[0].terms, (std::vector<Term>{sum, 2}));
    EXPECT_EQ(elements[0].condition, (std::vector{*grounding.ground_literal(p), *grounding.ground_literal(!q)}));
    EXPECT_FALSE(elements[1].literal || atoms[1].literal || atoms[1].guard || grounding.literal(*elements[0].literal));
    EXPECT_FALSE(grounding.ground_literal(program.atom("absent")));

    EXPECT_EQ(STATUS_OF(Solver(program).next()), Status::Semantic);
    int count = 0;
    for (auto model : Solver(program, {{"theory_atoms", "free"}}).models()) {
        count += model.satisfies(*literal);
        EXPECT_EQ(model.satisfies(*elements[0].literal), model.contains(p) && model.contains(!q));
    }
    EXPECT_EQ(count, 4);
}

TEST(Theory, AnObserverGetsEachStep) {
    Program program("#program day(d). { work(d) }.");
    Grounding first = program.ground("day", {1}).inspect(), second = program.ground("day", {2}).inspect();
    std::vector<Term> seen;
    second.observe(first, [&](const Term &statement) { seen.push_back(statement); });
    EXPECT_EQ(seen, (std::vector{Term::parse("rule(choice,(2,),())"), Term::parse("show(work(2),(2,))")}));
    second.observe([&](const Term &statement) { return seen.push_back(statement), false; });
    EXPECT_EQ(seen.size(), 3u);
    EXPECT_EQ(CAUGHT(second.observe([](const Term &) { throw Boom(); })), "boom");
    EXPECT_EQ(STATUS_OF(first.observe(second, nullptr)), Status::Argument);
}

TEST(Theory, IntegerValuesComeAsNumbersAndInStructs) {
    Program program("&sum { start(J) } = 100*J :- J = 1..2. &sum { goal } = -4.");
    Model model = Solver(program).next().value();
    EXPECT_EQ(model.value("goal"), -4);
    EXPECT_EQ(model.value(Task{2}), 200);
    EXPECT_FALSE(model.value(Term::function("start", {3})));
    std::map<Term, std::int64_t> all{{Term::parse("goal"), -4}, {to_term(Task{1}), 100}, {to_term(Task{2}), 200}};
    EXPECT_EQ(model.assignment(), all);
    EXPECT_EQ((model.values<std::pair<int, int>>("start")), (std::vector<std::pair<int, int>>{{1, 100}, {2, 200}}));
    EXPECT_EQ(model.values<std::tuple<int>>("goal"), std::vector{std::tuple(-4)});
    EXPECT_STREQ(error_of([&] { model.values<Start>(); }).what(),
                 "`start(2,200)` does not fit Start: its field `time` must be from -128 to 127, not `200`");
    EXPECT_EQ(Solver(Program("&sum { start(5) } = 6.")).next()->values<Start>().at(0).time, 6);
}

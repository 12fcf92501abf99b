// Searching, watching a search, and the questions beside it.
#include "common.hpp"

TEST(Solvers, GiveModelsAsAnInputRange) {
    Solver solver(load("menu.lp"));
    for (auto model : solver.models()) {
        EXPECT_EQ(model.consequence_bounds().first, model.terms().size());
        break;
    }
    Models rest = solver.models();
    EXPECT_EQ(std::vector<Model>(rest.begin(), rest.end()).size(), 2u);
    EXPECT_TRUE(solver.is_exhausted());
    EXPECT_EQ(solver.statistics().at("models"), 3);
    EXPECT_EQ(solver.statistic("models"), 3);
    EXPECT_EQ(solver.restart().count(1), 1u);
    auto position = solver.models().begin(), before = position++;
    EXPECT_TRUE(before != position && before->str() != position->str() && ++position == rest.end());

    std::vector<Model> kept;
    for (auto model : Solver(load("menu.lp")).models()) kept.push_back(model);
    for (const Model &model : kept) EXPECT_EQ(braced(solver.hint(model).next().value()), braced(model));
    EXPECT_EQ(kept.size(), 3u);
}

TEST(Solvers, TakeOptionsWhateverTheLocale) {
    struct Comma : std::numpunct<char> {
        char do_decimal_point() const override { return ','; }
        std::string do_grouping() const override { return "\3"; }
    };
    std::locale before = std::locale::global(std::locale(std::locale::classic(), new Comma));
    Settings settings{{"aco.delta", 0.25}, {"seed", UINT64_MAX}, {"aco.ants", 1e6}, {"aco.tau_min", 1e-6}};
    std::locale::global(before);
    Solver solver(Program(), settings);
    EXPECT_EQ(solver.get("aco.delta") + " " + solver.get("seed"), "0.25 18446744073709551615");
    EXPECT_EQ(STATUS_OF(solver.set("engine", static_cast<const char *>(nullptr))), Status::Argument);
}

TEST(Solvers, CanBeWatchedAndTunedFromACallback) {
    Solver solver = endless();
    std::vector<std::size_t> sizes;
    solver.set("aco.ants", 4).on_iteration([&](const Iteration &colony) {
        sizes.push_back(colony.member_scores.size());
        solver.set("aco.ants", 2 * sizes.back());
        EXPECT_FALSE(colony.details.empty());
        EXPECT_EQ(solver.best_candidate().value().kind(), ModelKind::Candidate);
        EXPECT_EQ(STATUS_OF(solver.next()), Status::Busy);
        EXPECT_EQ(STATUS_OF(solver.on_iteration(nullptr)), Status::Busy);
        return colony.number < 3;
    });
    EXPECT_FALSE(solver.next());
    solver.on_iteration(std::function<bool(const Iteration &)>()).set("iterations", 5).next();
    EXPECT_EQ(sizes, (std::vector<std::size_t>{4, 8, 16}));
    EXPECT_EQ(solver.stop_reason(), StopReason::Iterations);
}

TEST(Solvers, KnowTheirBounds) {
    Solver solver(load("knapsack.lp"), {{"opt_mode", "optN"}});
    EXPECT_TRUE(solver.last().value().is_optimal());
    EXPECT_EQ(solver.best_costs(), (std::vector<std::int64_t>{-110, 4}));
    EXPECT_EQ(solver.lower_bounds(), solver.best_costs());

    Solver sampler(load("menu.lp"), {{"sample", true}});
    EXPECT_EQ(sampler.count(10), 10u);
    EXPECT_EQ(sampler.sample_method(), SampleMethod::Uniform);
}

TEST(Solvers, DropOnlyMarkedRules) {
    Program program;
    program.add("{ p(1) }.\n:- p(X).", "wishes").add(":- not p(1).", "laws").mark_lines("wishes", 2, 2, 5);
    Rule dropped = Solver(program, {{"repair", true}}).last().value().dropped().at(0);
    EXPECT_EQ(dropped.file + dropped.variables.at(0).first + dropped.variables.at(0).second, "wishesX1");

    program.add_constraint({}).mark_last_rule();
    EXPECT_EQ(Solver(program, {{"repair", true}}).last().value().dropped().size(), 2u);
}

TEST(Solvers, AnswerQuestions) {
    Program program("1 { tea; coffee } 1. awake :- coffee. rich :- rich. :~ tea. [1]");
    Literal tea = program.atom("tea"), coffee = program.atom("coffee"), awake = program.atom("awake");
    Solver solver(program);
    EXPECT_EQ(solver.check({coffee, awake}).value().kind, VerdictKind::Optimal);
    EXPECT_EQ(solver.check({coffee}).value().violated.value().text, "awake :- coffee.");
    EXPECT_EQ(solver.check({tea, program.atom("rich")}).value().unfounded, std::vector<std::string>{"rich"});
    EXPECT_EQ(PRINTED(solver.holds_in_some(tea) << solver.holds_in_every(awake)), "noyes");

    Model better = solver.check({tea}).value().better.value();
    EXPECT_TRUE(better.contains(awake) && better.contains(!tea));
    Derivation derivation = solver.why(better, awake).value();
    std::vector<Reason> reasons = derivation.reasons();
    EXPECT_EQ(reasons.at(0).rule.value().text, "awake :- coffee.");
    EXPECT_EQ(reasons.at(reasons[0].children.at(0)).kind, ReasonKind::Chosen);
    EXPECT_EQ(PRINTED(derivation).substr(0, 16), "awake is derived");

    solver.cancel();
    EXPECT_FALSE(solver.explain() || solver.check({tea}) || solver.why(better, awake));
    EXPECT_EQ(solver.holds_in_some(tea), Answer::Unknown);
}

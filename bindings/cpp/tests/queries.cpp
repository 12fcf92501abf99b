// Queries in terms, the best model in one call, and what keeps one query from disturbing another.
#include "common.hpp"

using namespace std::chrono_literals;

TEST(Queries, TakeTermsAndTextLikeLiterals) {
    Solver solver(Program("{ p(1..3) }. #external e. q :- p(1), e. :- p(2), p(3). #show q/0."));
    Term two = Term::parse("p(1+1)");
    EXPECT_EQ(solver.assume({"p(1)", "p(3)"}).count(), 1u);
    EXPECT_EQ(solver.assume({!two, solver.literal("p(1)")}).count(), 2u);
    EXPECT_EQ(solver.assume(std::vector<std::string>{"p(1)", "p(2)", "p(3)"}).count(), 0u);
    EXPECT_EQ(solver.failed_terms(), (std::vector<TermLiteral>{{two}, {Term::parse("p(3)")}}));
    EXPECT_EQ(PRINTED(solver.term_of(solver.literal(!two))), "not p(2)");

    Model model = solver.assume({}).set_external("e", true).hint({"p(1)", two}).next().value();
    EXPECT_TRUE(model.contains("q") && model.contains(two) && !model.contains(!two));
    EXPECT_EQ(std::vector<Term>(model.atoms({"p", 1})), (std::vector<Term>{Term::parse("p(1)"), two}));
    EXPECT_EQ(model.atoms().size(), 4u);
    EXPECT_EQ(PRINTED(solver.holds_in_some(two) << solver.holds_in_every("q")), "yesno");
    EXPECT_EQ(solver.assume({two}).holds_in_some_each({"p", 1}), (std::vector{Answer::Yes, Answer::Yes, Answer::No}));
    EXPECT_EQ(solver.assume({}).project({"p(2)", "p(3)"}).set("project", true).count(), 3u);
    EXPECT_EQ(solver.clear_projection().count(), 2u);
    EXPECT_EQ(STATUS_OF(solver.assume({"p("})), Status::Syntax);
    solver.cancel();
    EXPECT_EQ(STATUS_OF(solver.project({"p", 1})), Status::Cancelled);
}

TEST(Queries, FindingsCarryTerms) {
    Program program;
    program.add(SourceName("rules"), "{ p(2); r }. q(X) :- p(X), not r.").add(":- q(X).", SourceName("laws"));
    Term p = Term::parse("p(2)"), q = Term::parse("q(2)"), r = Term::parse("r");
    EXPECT_EQ(program.term_of(!program.atom(p)), !p);
    Solver solver(program);
    Rule rule = solver.check({p}).value().violated.value();
    EXPECT_EQ((std::vector{rule.values, rule.head, rule.positive, rule.negative}),
              (std::vector<std::vector<Term>>{{2}, {q}, {p}, {r}}));
    EXPECT_EQ(solver.check({"s"}).value().unfounded_atoms, std::vector{Term::parse("s")});
    EXPECT_EQ(solver.assume({p, !r}).explain().value().rules.at(0).positive, std::vector{q});

    Model repair = solver.set("repair", true).best().model.value();
    EXPECT_EQ(repair.dropped().at(0).values, std::vector<Term>{2});
    std::vector<Reason> reasons = solver.why(repair, p).value().reasons();
    EXPECT_EQ(reasons.at(0).atoms, std::vector{p});

    const auto &[text, file, line, column, variables] = rule;
    auto [kind, atom, by, children] = reasons[0];
    auto [verdict, violated, unfounded, better] = solver.check({"s"}).value();
    EXPECT_EQ(file + atom + unfounded.at(0), "rulesp(2)s");
}

TEST(Queries, TheBestModelComesInOneCall) {
    Best best = Solver(load("knapsack.lp")).best(1h);
    EXPECT_EQ(PRINTED(best.status), "optimal");
    EXPECT_TRUE(best && best.costs == (std::vector<std::int64_t>{-110, 4}) && best.lower_bounds == best.costs);
    EXPECT_EQ(Solver(Program(":- not a.")).best().status, BestStatus::Infeasible);

    // One of thirteen pigeons stays outside, which takes too long to prove.
    Solver solver(Program("{ in(P,1..12) } 1 :- P = 1..13."
                          ":- in(P,H), in(Q,H), P < Q, in(H,(P+Q)/3). :- in(P,H), in(Q,H), P < Q, not in(H,(P+Q)/3)."
                          ":~ P = 1..13, not in(P,_). [1,P] :~ #true. [99]"));
    EXPECT_FALSE(solver.best(std::chrono::steady_clock::now() - 1ms));
    best = solver.best(std::chrono::system_clock::time_point::max(), Gap::relative(0.01));
    EXPECT_EQ(PRINTED(best.status << ' ' << best.model->cost() << ' ' << best.lower_bounds.at(0)), "within gap 100 99");
    EXPECT_EQ(solver.best(Gap::absolute(1)).status, BestStatus::WithinGap);
    EXPECT_EQ(PRINTED(solver.best(1ms).status << ' ' << solver.stop_reason()), "feasible time");
}

TEST(Queries, WithAnEmptyObjectiveAnyModelIsOptimal) {
    Solver solver(Program("{ on(1..60) }. #defined wish/1. :~ wish(N), on(N). [1,N]"));
    Model best = solver.last().value();
    EXPECT_TRUE(best.is_optimal() && solver.is_optimum_proven() && best.cost() == 0 && solver.statistic("models") == 1);
}

TEST(Queries, ADeadlineMayHavePassedOrBeEndless) {
    using Clock = std::chrono::steady_clock;
    for (OptionValue passed : std::vector<OptionValue>{-1ms, Clock::now() - 1s, Clock::time_point::min()}) {
        Solver solver(Program("a."), {{"time_limit", passed}});
        EXPECT_TRUE(!solver.next() && solver.stop_reason() == StopReason::Time) << passed.str();
    }
    for (OptionValue never :
         std::vector<OptionValue>{Clock::time_point::max(), Clock::time_point::max() - Clock::now(),
                                  std::chrono::hours::max(), std::numeric_limits<double>::infinity()}) {
        Solver solver(Program("a."), {{"time_limit", never}});
        EXPECT_TRUE(solver.next() && solver.get("time_limit") == "none") << never.str();
    }
}

TEST(Queries, ALiteralOfAnotherProgramIsRefused) {
    Program base("{ tea; coffee }."), own = base;
    own.atom("coffee");
    Solver solver(own);
    EXPECT_EQ(STATUS_OF(solver.assume({base.atom("tea")})), Status::Argument);
    EXPECT_EQ(all_models(solver.assume({base.term_of(base.atom("tea"))})), "{coffee tea} {tea}");
}

TEST(Queries, ALoopNoticesAnInnerQuery) {
    Solver solver(Program("{ a; b; c }."));
    auto loop_around = [&](const std::function<void()> &inner) {
        std::size_t count = 0;
        for (const Model &model : solver.assume({"a"}).models()) count += model.contains("a"), inner();
        return count;
    };
    EXPECT_EQ(STATUS_OF(loop_around([&] { solver.assume({!Term::parse("a")}).next(); })), Status::State);
    EXPECT_EQ(STATUS_OF(loop_around([&] { all_models(solver); })), Status::State);
    EXPECT_EQ(loop_around([&] { solver.holds_in_some("b"); }), 4u);
}

TEST(Queries, AProgramHearsTheWarningsOfItsSolvers) {
    std::vector<std::string> codes;
    Program program = load("pigeons.lp");
    program.add("a :- missing.").on_warning([&](const Diagnostic &warning) { codes.push_back(warning.code); });
    Solver(program).assume({"typo"}).next();
    EXPECT_EQ(sorted(codes), "assumption-undefined atom-undefined");

    program.on_warning([](const Diagnostic &) { throw Boom(); });
    Solver solver(program, {{"engine", "aco"}, {"iterations", 1'000'000'000'000}}), orphan(program);
    EXPECT_EQ(CAUGHT(solver.next()), "boom");
    program.close();
    EXPECT_EQ(CAUGHT(orphan.assume({"typo"}).next()), "nothing");
}

TEST(Queries, AModelSaysWhatItKeeps) {
    Solver solver(Program("{ p(1..5000) }. #show."));
    Footprint of_model = solver.next()->footprint();
    EXPECT_TRUE(of_model.own < 5000 && of_model.shared > 100'000 && of_model.key == solver.footprint().key);
}

TEST(Queries, ModelsAreMinimalOrMaximalInGivenAtoms) {
    // The lamp is dark: the bulb is broken, or both fuses are.
    Program circuit("{ broken(bulb; left; right) }. { noise }. #show broken/1."
                    ":- not broken(bulb), not 2 { broken(left; right) }. :- 3 { broken(P) }.");
    auto sets = [](Models models) {
        std::vector<std::string> found;
        for (const Model &model : models) found.push_back(braced(model));
        return sorted(found);
    };
    EXPECT_EQ(sets(Solver(circuit).minimal_models({"broken", 1})), "{broken(bulb)} {broken(left) broken(right)}");
    Solver solver(circuit);
    EXPECT_EQ(sets(solver.maximal_models({"broken", 1})),
              "{broken(bulb) broken(left)} {broken(bulb) broken(right)} {broken(left) broken(right)}");
    EXPECT_EQ(sets(solver.minimal_models({"broken(left)", "broken(right)"})), "{broken(bulb)}");
    EXPECT_EQ(sets(solver.maximal_models({!Term::parse("broken(bulb)")})), "{broken(left) broken(right)}");
}

TEST(Queries, MinimalModelsLeaveTheSolverAsItWasSet) {
    Solver solver(Program("1 { a; b; c }. #project a/0. #project b/0."), {{"project", true}});
    auto count = [](const Models &models) { return std::distance(models.begin(), models.end()); };
    Models minimal = solver.minimal_models({"a", "b", "c"});
    EXPECT_EQ(count(minimal), 3);
    EXPECT_EQ(solver.stop_reason(), StopReason::Exhausted);
    EXPECT_EQ(solver.get("enum_mode"), "models");
    EXPECT_EQ(count(solver.models()), 4);
    EXPECT_EQ(count(minimal), 3);
    EXPECT_EQ(solver.best().status, BestStatus::Optimal);

    solver.project({"c"});
    EXPECT_EQ(count(solver.maximal_models({"a"})), 1);
    EXPECT_EQ(solver.count(), 2u);
    EXPECT_EQ(count(minimal), 3);
    EXPECT_EQ(solver.clear_projection().count(), 4u);
    EXPECT_EQ(count(minimal), 3);
    EXPECT_EQ(solver.restart().set("enum_mode", "maximal").count(), 1u);
    EXPECT_EQ(count(minimal), 3);
    EXPECT_EQ(solver.count(), 1u);
}

TEST(Queries, ALoopOverMinimalModelsCanBeTakenUpAgain) {
    Solver solver(Program("1 { a; b; c }."));
    Models minimal = solver.minimal_models({"a", "b", "c"});
    std::vector<std::string> found{braced(*minimal.begin())};
    solver.set("time_limit", 0);
    EXPECT_TRUE(minimal.begin() == minimal.end() && solver.stop_reason() == StopReason::Time);
    solver.set("time_limit", "none");
    for (const Model &model : minimal) found.push_back(braced(model));
    EXPECT_EQ(sorted(found), "{a} {b} {c}");

    auto inside = solver.minimal_models({"a", "b", "c"}).begin();
    solver.split(2);
    EXPECT_EQ(STATUS_OF(++inside), Status::State);
}

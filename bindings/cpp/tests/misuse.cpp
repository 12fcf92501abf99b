// What a host should not do, and may: each case ends in an exception or a clean stop, under the sanitizers.
#include <future>

#include "common.hpp"

TEST(Misuse, MovedFromObjectsThrowAndCanBeAssignedTo) {
    Program program("p."), other_program = std::move(program);
    Solver solver(other_program), other_solver = std::move(solver);
    Model model = other_solver.next().value(), other_model = std::move(model);
    EXPECT_STREQ(error_of([&] { solver.next(); }).what(), "the solver was moved from");
    EXPECT_EQ(STATUS_OF(solver.models().begin()), Status::Handle);
    EXPECT_EQ(STATUS_OF(Solver(program)), Status::Handle);
    EXPECT_EQ(STATUS_OF(Program(program)), Status::Handle);
    EXPECT_EQ(STATUS_OF(other_solver.update(program)), Status::Handle);
    EXPECT_EQ(STATUS_OF(model.terms()), Status::Handle);
    EXPECT_EQ(STATUS_OF(other_solver.hint(model)), Status::Handle);
    EXPECT_EQ(STATUS_OF(*other_solver.models().end()), Status::State);
    EXPECT_EQ(STATUS_OF(++other_solver.models().end()), Status::State);
    EXPECT_EQ(STATUS_OF(*other_model.terms().end()), Status::State);
    EXPECT_EQ(STATUS_OF(++++other_model.terms().begin()), Status::State);
    const Term &first = *other_model.terms().begin();
    EXPECT_EQ(first.str(), "p");
    EXPECT_TRUE(!solver.is_open() && other_solver.is_open());

    solver.close();
    program = other_program;
    solver = Solver(program);
    Solver &same = solver;
    solver = std::move(same);
    EXPECT_EQ(all_models(solver), "{p}");
}

TEST(Misuse, ASolverMayEndInsideItsLoop) {
    auto solver = std::make_unique<Solver>(load("menu.lp"));
    std::vector<Term> terms;
    Error error = error_of([&] {
        for (auto model : solver->models()) {
            solver.reset();
            terms = model.terms();
        }
    });
    EXPECT_STREQ(error.what(), "the solver was closed or destroyed");
    EXPECT_EQ(std::count(terms.begin(), terms.end(), Term::function("cup")), 1);
}

TEST(Misuse, ASolverMayEndInsideItsCallback) {
    for (bool throws : {false, true}) {
        auto solver = std::make_unique<Solver>(endless());
        std::string seen;
        solver->on_iteration([&, own = std::string(40, 'x')](const Iteration &) {
            solver.reset();
            seen += own;
            if (throws) throw Boom();
        });
        EXPECT_EQ(CAUGHT(solver->last()), throws ? "boom" : "nothing");
        EXPECT_EQ(seen.size(), 40u);
    }
}

TEST(Misuse, ASolverMayBeOwnedByItsOwnCallback) {
    auto solver = std::make_shared<Solver>(endless());
    std::weak_ptr<Solver> watcher = solver;
    Solver &only = solver->on_poll([solver] {});
    solver.reset();
    only.close();
    EXPECT_TRUE(watcher.expired());
}

TEST(Misuse, AProgramMayEndInsideItsFunction) {
    auto program = std::make_unique<Program>("n(@end()). n(N+1) :- n(N).");
    program->define_function("end", [&](auto &) { return program.reset(), 0; });
    EXPECT_EQ(STATUS_OF(program->ground()), Status::Cancelled);
}

TEST(Misuse, AnotherThreadMayCloseARunningSolver) {
    Solver solver = endless();
    std::promise<void> running;
    std::once_flag once;
    solver.on_poll([&] { std::call_once(once, [&] { running.set_value(); }); });
    auto search = std::async(std::launch::async, [&] { return solver.next(); });
    running.get_future().wait();
    EXPECT_EQ(STATUS_OF(solver.statistics()), Status::Busy);
    solver.close();
    EXPECT_FALSE(search.get());
    EXPECT_EQ(STATUS_OF(solver.cancel()), Status::Handle);
}

TEST(Misuse, AnExceptionCrossesNestedSolvers) {
    Solver outer = endless(), inner = endless();
    inner.on_poll([] { throw Boom{"deep"}; });
    outer.on_iteration([&](const Iteration &) { inner.next(); });
    EXPECT_EQ(CAUGHT(outer.count()), "deep");
    EXPECT_EQ(PRINTED(outer.stop_reason() << inner.stop_reason()), "callbackcallback");
}

TEST(Misuse, AnExceptionFromAWarningStopsTheSearchAndLosesNoModel) {
    auto throw_once = [is_first = true](const Diagnostic &) mutable {
        if (std::exchange(is_first, false)) throw Boom();
    };
    Solver small(Program("{ a }. b :- c."));
    EXPECT_EQ(CAUGHT(small.on_warning(throw_once).next()), "boom");
    EXPECT_EQ(all_models(small), "{a} {}");

    Solver large(load("pigeons.lp").add("b :- c."), {{"engine", "aco"}, {"iterations", 1'000'000'000'000}});
    EXPECT_EQ(CAUGHT(large.on_warning(throw_once).on_poll(nullptr).next()), "boom");
}

TEST(Misuse, AStreamMayThrow) {
    struct Broken : std::streambuf {
        int_type underflow() override { throw Boom(); }
        int_type overflow(int_type) override { throw Boom(); }
    } buffer;
    std::iostream stream(&buffer);
    stream.exceptions(std::ios::badbit);
    Program program("p.");
    EXPECT_EQ(CAUGHT(program.add_stream(stream)), "boom");
    EXPECT_EQ(CAUGHT(program.write(stream)), "boom");
    EXPECT_EQ(all_models(program), "{p}");
}

TEST(Misuse, AnExceptionOutOfLastKeepsTheBestModelForTheNextCall) {
    // The ants cannot prove that a model is optimal, so only the exception ends this search.
    Solver solver(load("knapsack.lp"), {{"engine", "aco"}, {"iterations", 1'000'000'000'000}});
    solver.on_iteration([&](const Iteration &) {
        if (!solver.best_costs().empty()) throw Boom();
    });
    EXPECT_EQ(CAUGHT(solver.last()), "boom");
    solver.cancel();
    EXPECT_EQ(solver.next().value().costs(), solver.best_costs());
    EXPECT_FALSE(solver.next());
}

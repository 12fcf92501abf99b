// Every way into and out of a program.
#include "common.hpp"

TEST(Programs, TakeGroundStatements) {
    Program program;
    Literal a = program.atom("a"), b = program.atom("b"), c = program.atom("c"), hidden = program.fresh_atom();
    program.add_choice({a, b}).add_weight_rule({hidden}, 3, {{a, 2}, {b}}).add_rule({c}, {!hidden, a});
    program.add_constraint({!a, !b}).add_show(Term::string("both"), {hidden});
    EXPECT_EQ(all_models(program), "{\"both\" a b} {a c} {b}");
    EXPECT_EQ(all_models(Program(program).add_assumptions({!b})), "{a c}");
    EXPECT_EQ(all_models(Program(program).add_edge(1, 2, {a}).add_edge(2, 1, {b})), "{a c} {b}");
    EXPECT_EQ(Solver(Program(program).add_project({a}), {{"project", true}}).count(), 2u);

    Program steered = program;
    steered.add_heuristic(c, Heuristic::True, 1, 2, {});
    EXPECT_EQ(braced(Solver(steered, {{"heuristic", "domain"}}).next().value()), "{a c}");

    Model best = Solver(program.add_minimize({{a, 5}, {b, 2}}, 7)).last().value();
    EXPECT_EQ(best.str() + PRINTED(best), "bb");
    EXPECT_EQ(best.costs(), std::vector<std::int64_t>{2});
    EXPECT_EQ(best.priorities(), std::vector<std::int64_t>{7});
    EXPECT_EQ(best.contains_each({a, b, !hidden}), (std::vector<bool>{false, true, true}));

    Program lamp;
    EXPECT_EQ(all_models(lamp.add_external(lamp.atom("on"), External::Free)), "{on} {}");
}

TEST(Programs, WriteWhatTheyRead) {
    Program program("{ p(1..2) }. :- p(1).");
    std::stringstream aspif;
    aspif.exceptions(std::ios::failbit);
    program.write(aspif, Format::Aspif);
    EXPECT_EQ(all_models(Program().add_bytes(aspif.str())), "{p(2)} {}");
    EXPECT_EQ(all_models(Program().add_stream(aspif)), "{p(2)} {}");

    std::string unique = "myrmex-" + std::to_string(std::chrono::steady_clock::now().time_since_epoch().count());
    auto folder = std::filesystem::path(testing::TempDir()) / unique, file = folder / "größe.lp";
    std::filesystem::create_directories(folder / "inner");
    program.write_file(file);
    EXPECT_EQ(all_models(Program().confine_files(folder).add_file(file)), "{p(2)} {}");
    EXPECT_EQ(STATUS_OF(Program().confine_files(folder / "inner").add_file(file)), Status::Io);
    EXPECT_EQ(STATUS_OF(Program().forbid_files().add_file(file)), Status::Io);
    std::filesystem::remove_all(folder);

    std::fstream missing(file);
    EXPECT_EQ(STATUS_OF(Program().add_stream(missing)), Status::Io);
    EXPECT_EQ(STATUS_OF(program.write(missing)), Status::Io);
}

TEST(Programs, ReportEveryErrorWithItsPlace) {
    Program program("p.");
    Error error = error_of([&] { program.add("q(.\n\n  r :- ,.", "two.lp"); });
    ASSERT_EQ(error.diagnostics().size(), 2u);
    EXPECT_EQ(error.diagnostics()[1].line, 3u);
    EXPECT_NE(PRINTED(error.diagnostics()[1]).find("two.lp:3"), std::string::npos);
    EXPECT_EQ(STATUS_OF(program.atom(std::string_view("p\0q", 3))), Status::Argument);
    EXPECT_EQ(STATUS_OF(program.add_rule({Literal()})), Status::Argument);
    EXPECT_EQ(all_models(program), "{p}");
}

TEST(Programs, HaveOptionsCallbacksAndACancelOfTheirOwn) {
    EXPECT_EQ(version(), MYRMEX_VERSION);
    Program program("a :- b.");
    EXPECT_EQ(program.set("time_limit", std::chrono::minutes(2)).get("time_limit"), "120");
    program.cancel();
    EXPECT_EQ(STATUS_OF(program.inspect()), Status::Cancelled);
    program.clear_cancel();
    std::vector<Diagnostic> warnings;
    program.on_warning([&](const Diagnostic &warning) { warnings.push_back(warning); }).inspect();
    ASSERT_EQ(warnings.size(), 1u);
    EXPECT_EQ(PRINTED(warnings[0].severity << warnings[0].column), "warning6");

    program.add("n(0). n(N+1) :- n(N).").on_poll([] { return false; });
    EXPECT_EQ(STATUS_OF(program.ground()), Status::Cancelled);
    EXPECT_EQ(CAUGHT(program.on_poll([] { throw Boom(); }).ground()), "boom");
}

TEST(Programs, LeaveAGroupEvenWhenItsFillerThrows) {
    Program program;
    program.add_group("outer", [&] {
        EXPECT_EQ(CAUGHT(program.add_group("inner", [&] { program.add("i."), throw Boom(); })), "boom");
        program.add("o.");
    });
    EXPECT_EQ(all_models(program.add("p.")), "{i o p}");
    EXPECT_EQ(all_models(program.retract_group("outer")), "{i p}");
    EXPECT_EQ(all_models(program.retract_group("inner")), "{p}");
    EXPECT_EQ(STATUS_OF(program.retract_group("inner")), Status::Argument);
}

TEST(Programs, ShowTheirGrounding) {
    Grounding grounding = Program("-p(1). { p(2) }. #external e.").inspect();
    std::string signatures;
    for (const Signature &signature : grounding.signatures()) signatures += PRINTED(signature << ' ');
    EXPECT_EQ(signatures, "e/0 p/1 -p/1 ");
    EXPECT_EQ(grounding.state(Term::function("e")), AtomState::External);
    GroundAtom fact = grounding.atoms({"p", 1, true}).at(0);
    EXPECT_EQ(grounding.state(fact.literal), AtomState::Fact);
    grounding = Program().inspect();
    EXPECT_EQ(PRINTED(fact.term << fact.state), "-p(1)fact");
}

TEST(HostFunctions, LiveAsLongAsTheirLastUser) {
    auto token = std::make_shared<int>(7);
    std::vector<Term> kept;
    Program program("p(@seven()). q(@other(f(\"x\"),2)).");
    program.define_function("seven", [token, only = std::make_unique<int>()](auto &) { return *token; });
    program.define_other_functions([&](const std::string &name, const std::vector<Term> &arguments) {
        kept = arguments;
        return Term::function(name);
    });
    Solver solver{Program(program)};
    EXPECT_EQ(STATUS_OF(program.define_function("seven", nullptr).define_other_functions(nullptr).inspect()),
              Status::Semantic);
    program.close();
    EXPECT_EQ(all_models(solver), "{p(7) q(other)}");
    solver.close();
    EXPECT_EQ(token.use_count(), 1);
    EXPECT_EQ(Term::tuple(kept).str(), "(f(\"x\"),2)");
}

TEST(HostFunctions, FailOnTheThreadThatCalledThem) {
    Program program("p(@f(1)).");
    program.define_function("f", [](auto &) { return Term::function("Upper"); });
    Error error = error_of([&] { program.inspect(); });
    EXPECT_EQ(PRINTED(error.status() << error.line()), "function1");
    EXPECT_NE(std::string(error.what()).find("Upper"), std::string::npos) << error.what();

    program.define_function("f", [](auto &arguments) -> Term { throw std::range_error(arguments[0].str()); });
    auto work = [&](int number) {
        for (int round = 0; round < 50; ++round) {
            Program copy = Program(program).revert().add("p(@f(" + std::to_string(number) + ")).");
            try {
                Solver(copy).next();
                ADD_FAILURE() << "nothing was thrown";
            } catch (const std::range_error &thrown) {
                EXPECT_EQ(thrown.what(), std::to_string(number));
            }
        }
    };
    std::thread other(work, 2);
    work(3);
    other.join();
}

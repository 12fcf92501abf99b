// Runs the scenarios of tests/scenarios/README.md through the C++ headers.
#include "common.hpp"

namespace scenarios {

std::set<std::string> engine_names() {
    std::set<std::string> names;
    for (const Option &option : options()) {
        std::istringstream range(option.key == "engine" ? option.range : "");
        for (std::string name; std::getline(range, name, '|');) names.insert(name);
    }
    return names;
}

void engines(std::ostream &out) {
    for (const std::string &engine : engine_names()) {
        Solver solver(load("one.lp"), {{"engine", engine}, {"iterations", 1'000'000}});
        out << "engine " << engine << ": " << braced(solver.next().value()) << ' ' << solver.outcome() << '\n';
    }
    for (const char *engine : {"auto", "backdoor", "cdcl"}) {
        Solver solver(load("menu.lp"), {{"engine", engine}});
        out << "all " << engine << ": " << all_models(solver) << ' ' << solver.stop_reason() << '\n';
    }
    Solver none(load("pigeons.lp"));
    out << "none: " << none.count() << ' ' << none.stop_reason() << ' ' << none.outcome() << '\n';
    for (const char *mode : {"brave", "cautious"}) {
        Model model = Solver(load("menu.lp"), {{"enum_mode", mode}}).last().value();
        out << mode << ": " << braced(model) << ' ' << model.kind() << '\n';
    }
}

std::string why_stopped(Solver &solver) { return solver.next() ? "model" : PRINTED(solver.stop_reason()); }

void callbacks(std::ostream &out) {
    Solver solver = endless();
    for (auto [name, limit] : {std::pair("stop", 3u), std::pair("resume", 5u)}) {
        std::uint64_t seen = 0;
        solver.on_iteration([&seen, most = limit](const Iteration &colony) { return (seen = colony.number) < most; });
        std::string reason = why_stopped(solver);
        out << name << ": " << seen << ' ' << reason << ' ' << solver.outcome() << '\n';
    }

    solver = endless();
    out << "throw: " << CAUGHT(solver.on_iteration([](const Iteration &) { throw Boom(); }).next()) << '\n';
    out << "after throw: " << why_stopped(solver.on_iteration([](const Iteration &) { return false; })) << '\n';
    out << "poll: " << why_stopped(endless().on_poll([] { return false; })) << '\n';

    solver = endless();
    std::thread other([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(50));
        solver.cancel();
    });
    out << "cancel: " << why_stopped(solver) << ' ';
    other.join();
    out << why_stopped(solver) << ' ';
    solver.clear_cancel();
    out << why_stopped(solver.set("time_limit", std::chrono::milliseconds(50))) << '\n';
}

void tasks(std::ostream &out) {
    Solver packer(load("knapsack.lp"));
    Model best = packer.last().value();
    out << "optimum: " << braced(best);
    for (auto cost : best.costs()) out << ' ' << cost;
    out << (packer.is_optimum_proven() ? " proven\n" : " open\n");

    Solver mender(load("overruled.lp"), {{"repair", true}});
    Model repair = mender.last().value();
    out << "repair: " << braced(repair) << ' ' << repair.kind();
    for (const Rule &rule : repair.dropped()) out << ' ' << rule.line << ' ' << rule;
    out << (mender.is_optimum_proven() ? " proven\n" : " open\n");

    Conflict conflict = Solver(load("clash.lp")).explain().value();
    std::vector<std::string> lines;
    for (const Rule &rule : conflict.rules) lines.push_back(std::to_string(rule.line));
    out << "conflict: " << conflict.kind << ' ' << sorted(lines) << (conflict.is_minimal ? " minimal\n" : " partial\n");
}

void strings(std::ostream &out) {
    Program program = load("echo.lp");
    Term nested = Term::function("f", {Term::function("x"), Term::tuple({1, Term::string("é")})});
    int number = 0;
    for (const Term &said : {Term::string("Zoë"), Term::string("🐜 a\"b\\c"), Term(-INT64_MAX), nested}) {
        program.add_fact(Term::function("said", {++number, said}));
    }
    std::vector<Term> heard = Solver(program).next().value().terms();
    std::sort(heard.begin(), heard.end());
    for (const Term &atom : heard) {
        Term value = atom[1];
        out << "heard " << atom[0] << ": " << value.kind() << ' ';
        if (value.kind() == TermKind::String) out << value.text() << '\n';
        if (value.kind() == TermKind::Integer) out << value.integer() << '\n';
        if (value.kind() == TermKind::Function) out << value.name() << ' ' << value.arity() << '\n';
    }
}

void queries(std::ostream &out) {
    Program menu = load("menu.lp");
    Literal milk = menu.atom("milk"), tea = menu.atom("drink(tea)");
    for (const std::string &engine : engine_names()) {
        Solver solver(menu, {{"engine", engine}, {"iterations", 1'000'000}});
        out << "assume " << engine << ": " << braced(solver.assume({milk}).next().value()) << '\n';
    }

    Solver solver(menu);
    out << "failed: " << solver.assume({tea, milk}).count() << ' ' << solver.outcome();
    for (Literal failed : solver.failed_assumptions()) {
        out << (failed == milk ? " milk" : failed == tea ? " drink(tea)" : " other");
    }
    out << ' ' << solver.assume({}).count() << '\n';
    out << "hint: " << braced(Solver(menu).hint({menu.atom("drink(coffee)"), milk}).next().value()) << '\n';

    Program lamp = load("switch.lp");
    solver = Solver(lamp);
    for (auto [name, value] : {std::pair("true", External::True), std::pair("free", External::Free),
                               std::pair("false", External::False), std::pair("release", External::Release)}) {
        out << "external " << name << ": " << all_models(solver.set_external(lamp.atom("on"), value)) << '\n';
    }
}

void changes(std::ostream &out) {
    Program program = load("steps.lp");
    Solver solver(program);
    program.ground({"base"});
    std::optional<Model> plan;
    for (int step = 1; !plan && step < 16; ++step) {
        Literal query = program.ground("step", {step}).atom(Term::function("query", {step}));
        plan = solver.update(program).set_external(query, true).next();
        out << "step " << step << ": " << (plan ? braced(*plan) : PRINTED(solver.outcome())) << '\n';
        solver.set_external(query, External::Release);
    }
    program.add("at(1,1) :- at(2,2).");
    out << "redefine: " << STATUS_OF(program.ground()) << ' ' << STATUS_OF(program.revert().ground()) << '\n';

    Program menu = load("menu.lp");
    solver = Solver(menu);
    out << "group: " << solver.update(menu.add_group("diet", ":- milk.")).count() << ' ';
    out << solver.update(menu.retract_group("diet")).count() << '\n';
}

void grounding(std::ostream &out) {
    Program program = load("functions.lp");
    program.define_function("divisors", [](const std::vector<Term> &arguments) {
        std::vector<Term> divisors;
        for (std::int64_t number = arguments.at(0).integer(), divisor = 1; divisor <= number; ++divisor) {
            if (number % divisor == 0) divisors.push_back(divisor);
        }
        return divisors;
    });
    program.define_function("greet", [](auto &names) { return Term::string("¡Hola, " + names[0].text() + "!"); });
    out << "function: " << braced(Solver(program).next().value()) << '\n';
    program.define_function("greet", [](auto &) -> Term { throw Boom(); });
    out << "function throw: " << CAUGHT(Solver(program).next()) << '\n';

    Program menu = load("menu.lp");
    Grounding atoms = menu.inspect();
    out << "inspect:";
    for (const char *name : {"cup", "milk", "sugar"}) out << ' ' << atoms.state(menu.atom(name));
    for (const GroundAtom &drink : atoms.atoms({"drink", 1})) out << ' ' << drink.term;
    out << '\n';
}

void misuse(std::ostream &out) {
    Program program = load("one.lp");
    Error error = error_of([&] { program.add("p(\"é\").\nq(\"é\") r.", "größe.lp"); });
    out << "syntax: " << error.status() << ' ' << error.file() << ':' << error.line() << ':' << error.column() << '\n';
    Solver solver(program);
    out << "option: " << STATUS_OF(solver.set("engine", "cdlc")) << '\n';
    Model model = solver.next().value();
    solver.close();
    program.close();
    out << "outlive: " << braced(model) << '\n';
    out << "closed: " << STATUS_OF(solver.next()) << ' ' << STATUS_OF(program.add("p.")) << '\n';
}

} // namespace scenarios

TEST(Scenarios, PrintTheSharedTranscript) {
    using namespace scenarios;
    std::string transcript;
    for (auto part : {engines, callbacks, tasks, strings, queries, changes, grounding, misuse}) {
        transcript += printed(part);
    }
    EXPECT_EQ(transcript, PRINTED(std::ifstream(ROOT "/tests/scenarios/expected.txt").rdbuf()));
}

// Propagators and nogoods. Each propagator must give the models that rules give.
#include "common.hpp"

namespace {

constexpr const char *CHOICE = "{ p(1..6) }.";
constexpr const char *AT_MOST_TWO = "{ p(1..6) } 2.";

/// Knows the literals of p/1.
struct OfAtoms : Propagator {
    std::vector<SolverLiteral> atoms;

    void set_up(Setup &setup) override {
        atoms.clear();
        for (const GroundAtom &atom : setup.grounding().atoms({"p", 1})) atoms.push_back(setup.literal(atom.literal));
        prepare(setup);
    }
    virtual void prepare(Setup &) {}

    std::vector<SolverLiteral> chosen(const Assignment &assignment) const {
        std::vector<SolverLiteral> found;
        std::copy_if(atoms.begin(), atoms.end(), back_inserter(found), [&](auto it) { return assignment.is_true(it); });
        return found;
    }
};

enum class Way { Eager, Lazy, Clauses };

struct AtMostTwo : OfAtoms {
    Way way;
    std::vector<std::vector<SolverLiteral>> seen;
    std::atomic<int> explained{0};

    explicit AtMostTwo(Way own) : way(own) {}
    bool is_parallel() const override { return true; }

    void prepare(Setup &setup) override {
        seen.assign(setup.assignment().thread_count(), {});
        setup.watch(atoms);
    }
    void propagate(Control &control, SolverLiterals changes) override {
        auto &own = seen[control.assignment().thread()];
        own.insert(own.end(), changes.begin(), changes.end());
        if (own.size() > 2) return control.conflict(own);
        for (SolverLiteral atom : atoms) {
            if (own.size() < 2 || atom == own[0] || atom == own[1] || control.assignment().is_false(atom)) continue;
            bool goes_on = way == Way::Eager  ? control.imply(!atom, own)
                           : way == Way::Lazy ? control.imply_lazily(!atom)
                                              : control.add_clause({!atom, !own[0], !own[1]}, Clause::Forgettable);
            if (!goes_on) return;
        }
    }
    void undo(const Assignment &assignment, SolverLiterals changes) override {
        auto &own = seen[assignment.thread()];
        own.resize(own.size() - changes.size());
    }
    std::vector<SolverLiteral> explain(const Assignment &assignment, SolverLiteral) override {
        ++explained;
        return {seen[assignment.thread()].at(0), seen[assignment.thread()].at(1)};
    }
};

/// Its functions are lambdas.
struct Scripted : OfAtoms {
    std::function<void(Scripted &, Setup &)> on_set_up = [](auto &, auto &) {};
    std::function<void(Scripted &, Control &)> on_check = [](auto &, auto &) {};

    void prepare(Setup &setup) override { on_set_up(*this, setup); }
    void check(Control &control) override { on_check(*this, control); }
    bool is_parallel() const override { return true; }
};

std::string models_with(std::shared_ptr<Propagator> propagator, const char *text, const Settings &settings = {}) {
    Solver solver(Program(text), settings);
    return all_models(solver.add_propagator(std::move(propagator)));
}

} // namespace

TEST(Propagators, ImplyInEachWayAndOnTwoThreads) {
    for (Way way : {Way::Eager, Way::Lazy, Way::Clauses}) {
        for (int threads : {1, 2}) {
            auto found = models_with(std::make_shared<AtMostTwo>(way), CHOICE, {{"threads", threads}});
            EXPECT_EQ(found, all_models(Program(AT_MOST_TWO)));
        }
    }
    auto lazy = std::make_shared<AtMostTwo>(Way::Lazy);
    EXPECT_EQ(models_with(lazy, "3 { p(1..6) }.", {{"sign_def", "pos"}}), "");
    EXPECT_GT(lazy->explained, 0);
}

TEST(Propagators, AddConstraintsAndCosts) {
    auto own = std::make_shared<Scripted>();
    own->on_set_up = [](Scripted &self, myrmex::Setup &setup) {
        std::vector<WeightedSolverLiteral> terms;
        for (SolverLiteral atom : self.atoms) terms.push_back({atom, 1});
        SolverLiteral many = setup.add_literal();
        setup.add_weight_constraint(many, Implication::Equivalent, terms, 3);
        EXPECT_TRUE(setup.add_clause({!many}));
        setup.add_minimize({{self.atoms[0], -1}, {self.atoms[3], -5}, {self.atoms[4], -2}});
    };
    EXPECT_EQ(models_with(own, CHOICE, {{"opt_mode", "ignore"}}), all_models(Program(AT_MOST_TWO)));
    Best best = Solver(Program(CHOICE)).add_propagator(own).best();
    EXPECT_EQ(braced(best.model.value()) + std::to_string(best.costs.at(0)), "{p(4) p(5)}-7");
}

TEST(Propagators, InterpretTheoryAtomsAndAttachTerms) {
    auto own = std::make_shared<Scripted>();
    std::vector<SolverLiteral> elements;
    own->on_set_up = [&](Scripted &, myrmex::Setup &setup) {
        TheoryAtom atom = setup.grounding().theory_atoms().at(0);
        EXPECT_EQ(setup.literal(atom), SolverLiteral::always());
        for (const TheoryElement &element : atom.elements) elements.push_back(setup.literal(element));
    };
    own->on_check = [&](Scripted &, Control &control) {
        const Assignment &assignment = control.assignment();
        auto holds = [&](SolverLiteral literal) { return assignment.is_true(literal); };
        EXPECT_TRUE(assignment.is_total() && std::all_of(assignment.trail().begin(), assignment.trail().end(), holds));
        EXPECT_EQ(assignment.level_of(assignment.trail(assignment.level())[0]), assignment.level());
        EXPECT_TRUE(assignment.is_open(SolverLiteral()) && !assignment.level_of(SolverLiteral(INT32_MIN)));
        control.attach(Term::function("size", {std::count_if(elements.begin(), elements.end(), holds)}));
    };
    const char *text = "#theory t { x {}; &size/0 : x, directive }. { p(1) }. &size { 0; X : p(X) }.";
    EXPECT_EQ(models_with(own, text), "{p(1) size(2)} {size(1)}");
}

TEST(Propagators, DecideAndStopWatching) {
    struct Eager : OfAtoms {
        int changes_heard = 0, fixpoints = 0;

        bool decides() const override { return true; }
        bool checks_fixpoints() const override { return true; }
        void prepare(myrmex::Setup &setup) override { setup.watch(atoms[0]), setup.unwatch(atoms[0]); }
        void propagate(Control &, SolverLiterals) override { ++changes_heard; }
        void check(Control &control) override { fixpoints += !control.assignment().is_total(); }
        SolverLiteral decide(const Assignment &assignment, SolverLiteral fallback) override {
            auto open = std::find_if(atoms.begin(), atoms.end(), [&](auto it) { return assignment.is_open(it); });
            return open == atoms.end() ? fallback : *open;
        }
    };
    auto own = std::make_shared<Eager>();
    EXPECT_EQ(Solver(Program(CHOICE)).add_propagator(own).next()->terms().size(), 6u);
    EXPECT_TRUE(own->changes_heard == 0 && own->fixpoints >= 6);
}

TEST(Propagators, ThatFailEndTheSearchAndNothingElse) {
    auto own = std::make_shared<Scripted>();
    Solver solver{Program(CHOICE)};
    solver.add_propagator(own);
    own->on_check = [](Scripted &, Control &) { throw Boom(); };
    EXPECT_EQ(CAUGHT(solver.next()), "boom");
    own->on_check = [](Scripted &self, Control &control) { control.add_clause({self.atoms[0], SolverLiteral()}); };
    EXPECT_EQ(STATUS_OF(solver.next()), Status::Argument);
    own->on_check = [&](Scripted &, Control &) { solver.next(); };
    EXPECT_EQ(STATUS_OF(solver.next()), Status::Busy);
    EXPECT_EQ(STATUS_OF(solver.add_propagator(nullptr)), Status::Argument);
    EXPECT_EQ(solver.clear_propagators().count(), 64u);
    EXPECT_EQ(own.use_count(), 1);
    own->on_check = [&](Scripted &, Control &) { solver.close(); };
    solver.add_propagator(own).count();
    EXPECT_EQ(own.use_count(), 1);
}

TEST(Propagators, ThrowAcrossThreads) {
    struct Elsewhere : Scripted {
        std::thread::id caller = std::this_thread::get_id();

        bool checks_fixpoints() const override { return true; }
        void check(Control &) override {
            if (std::this_thread::get_id() != caller) throw Boom();
        }
    };
    Program pigeons("1 { in(P,1..12) } 1 :- P = 1..13. :- in(P,H), in(Q,H), P < Q.");
    Solver solver(pigeons, {{"threads", 2}, {"time_limit", 120}});
    EXPECT_EQ(CAUGHT(solver.add_propagator(std::make_shared<Elsewhere>()).next()), "boom");
}

TEST(Nogoods, PruneAnEnumerationThatGoesOn) {
    Solver solver(Program("1 { p(1..3) }."));
    int without_first = 0;
    Model first = solver.next().value();
    Term taken = *first.terms().begin();
    for (auto model : solver.add_nogood({taken}).models()) without_first += model.contains(taken) ? 100 : 1;
    EXPECT_EQ(without_first, 3);
}

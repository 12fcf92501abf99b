// Propagators, through which a host takes part in the search. docs/propagators.md says when each function is called.
#ifndef MYRMEX_PROPAGATOR_HPP
#define MYRMEX_PROPAGATOR_HPP

#include "assignment.hpp"
#include "grounding.hpp"

namespace myrmex {

enum class Implication { Implies = MYRMEX_IMPLIES, ImpliedBy = MYRMEX_IMPLIED_BY, Equivalent = MYRMEX_EQUIVALENT };

/// The solver may delete a forgettable clause at any time.
enum class Clause { Kept, Forgettable };

struct WeightedSolverLiteral {
    SolverLiteral literal;
    std::int64_t weight = 1;
};

namespace detail {

/// What a propagator can do both in its set-up and in the search. It lasts for one callback.
class Actions {
public:
    Actions(myrmex_control *handle, const myrmex_assignment &raw) noexcept : handle_(handle), assignment_(raw) {}

    const Assignment &assignment() const noexcept { return assignment_; }

    /// `propagate` hears when a watched literal becomes true.
    void watch(SolverLiterals literals) { run(myrmex_control_watch, literals.data(), literals.size(), true); }
    void watch(SolverLiteral literal) { watch(SolverLiterals{literal}); }
    void unwatch(SolverLiteral literal) { run(myrmex_control_watch, SolverLiterals{literal}.data(), 1u, false); }

    /// A new variable. It doubles the models, unless clauses define it.
    SolverLiteral add_literal() { return SolverLiteral(ask<myrmex_solver_literal>(myrmex_control_add_literals, 1u)); }
    /// Adds a clause and propagates it. False means a conflict: return from the callback.
    bool add_clause(SolverLiterals clause, Clause kind = Clause::Kept) {
        std::vector<myrmex_solver_literal> ended;
        ended.reserve(clause.size() + 1);
        // The C API would end the clause at a default literal, and must refuse that instead.
        for (SolverLiteral literal : clause) ended.push_back(literal.value() == 0 ? INT32_MIN : literal.value());
        ended.push_back(0);
        return ask<bool>(myrmex_control_add_clauses, ended.data(), ended.size(), kind == Clause::Forgettable);
    }

protected:
    template <class Function, class... Inputs> void run(Function function, Inputs... inputs) const {
        check(function(handle_, inputs...));
    }
    template <class Output, class Function, class... Inputs> Output ask(Function function, Inputs... inputs) const {
        return get<Output>(function, handle_, inputs...);
    }

private:
    myrmex_control *handle_;
    Assignment assignment_;
};

} // namespace detail

/// What a propagator can do before a search.
class Setup : public detail::Actions {
public:
    using Actions::Actions;

    /// The atoms and the theory atoms.
    Grounding grounding() const { return Grounding(ask<myrmex_grounding *>(myrmex_control_grounding)); }
    SolverLiteral literal(Literal given) { return map(given.value(), false); }
    SolverLiteral literal(GroundLiteral given) { return map(given.value(), true); }
    /// That of a directive, and of an element without a condition, is always true.
    SolverLiteral literal(const TheoryAtom &atom) { return map_if_any(atom.literal); }
    SolverLiteral literal(const TheoryElement &element) { return map_if_any(element.literal); }

    /// Ties a literal to whether the weights of the true terms add up to `bound` or more.
    void add_weight_constraint(SolverLiteral tied, Implication relation,
                               const std::vector<WeightedSolverLiteral> &terms, std::int64_t bound) {
        detail::Sum sum(terms);
        run(myrmex_control_add_weight_constraint, tied.value(), static_cast<myrmex_implication>(relation),
            sum.literals.data(), sum.weights.data(), terms.size(), bound);
    }
    void add_minimize(const std::vector<WeightedSolverLiteral> &costs, std::int64_t priority = 0) {
        detail::Sum sum(costs);
        run(myrmex_control_add_minimize, sum.literals.data(), sum.weights.data(), costs.size(), priority);
    }

private:
    SolverLiteral map(std::int32_t number, bool is_ground) {
        return SolverLiteral(ask<myrmex_solver_literal>(myrmex_control_map_literals, &number, 1u, is_ground));
    }
    SolverLiteral map_if_any(std::optional<GroundLiteral> given) {
        return given ? literal(*given) : SolverLiteral::always();
    }
};

/// What it can do during one. Each false means a conflict: return from the callback.
class Control : public detail::Actions {
public:
    using Actions::Actions;

    /// Makes literals true, because those of the reason are. No clause is kept.
    bool imply(SolverLiterals literals, SolverLiterals reason) { return imply(literals, reason, false); }
    bool imply(SolverLiteral literal, SolverLiterals reason) { return imply(SolverLiterals{literal}, reason); }
    /// The same, but `explain` is asked for the reason if that is needed.
    bool imply_lazily(SolverLiteral literal) { return imply({literal}, {}, true); }
    /// These true literals cannot all hold.
    void conflict(SolverLiterals reason) { imply(!SolverLiteral::always(), reason); }

    /// While the assignment is total: a term for its model to show.
    void attach(const Term &term) { run(myrmex_control_attach, term.nodes().items, term.nodes().count); }
    template <class Type, detail::IfMapped<Type> = 0> void attach(const Type &value) { attach(to_term(value)); }

private:
    bool imply(SolverLiterals literals, SolverLiterals reason, bool is_lazy) {
        return ask<bool>(myrmex_control_imply, literals.data(), literals.size(), reason.data(), reason.size(), is_lazy);
    }
};

/// Derive from it, and give it to `Solver::add_propagator()`. What a function throws ends the search, and comes out of
/// the call that searches unchanged, also from another thread.
class Propagator {
public:
    virtual ~Propagator() = default;

    /// Before each search. Nothing from the one before holds.
    virtual void set_up(Setup &setup) = 0;
    /// Some watched literals have become true.
    virtual void propagate(Control &, SolverLiterals /* changes */) {}
    /// Some of those are taken back.
    virtual void undo(const Assignment &, SolverLiterals /* changes */) {}
    /// The assignment is total, and a model unless this adds a conflict.
    virtual void check(Control &) {}
    /// For `Control::imply_lazily()`: literals that were true before this one was implied.
    virtual std::vector<SolverLiteral> explain(const Assignment &, SolverLiteral) {
        throw Error(Status::State, "a propagator that implies lazily must override explain()");
    }
    /// The next decision, if `decides()`.
    virtual SolverLiteral decide(const Assignment &, SolverLiteral fallback) { return fallback; }

    // These are asked once, when it is added.

    virtual bool decides() const { return false; }
    /// Whether `check` also runs each time that propagation ends.
    virtual bool checks_fixpoints() const { return false; }
    /// Whether its functions may run on several threads at once. `Assignment::thread()` then picks the state.
    virtual bool is_parallel() const { return false; }
};

namespace detail {

/// The library owns it.
struct HostPropagator {
    std::shared_ptr<Propagator> propagator;
    std::shared_ptr<Thrown> thrown;

    myrmex_propagator callbacks() const {
        myrmex_propagator all{};
        all.size = sizeof all;
        all.set_up = guarded<Setup, set_up>;
        all.propagate = guarded<Control, propagate>;
        all.undo = guarded<Answers, undo>;
        all.check = guarded<Control, check>;
        all.explain = guarded<Answers, explain>;
        if (propagator->decides()) all.decide = guarded<Answers, decide>;
        all.release = [](void *user) noexcept { delete static_cast<HostPropagator *>(user); };
        all.checks_fixpoints = propagator->checks_fixpoints();
        all.is_parallel = propagator->is_parallel();
        return all;
    }

private:
    struct Answers : Actions {
        using Actions::Actions;
        void give(SolverLiterals literals) { run(myrmex_control_answer, literals.data(), literals.size()); }
    };

    template <class Given, void (*Call)(HostPropagator &, Given &, SolverLiterals)>
    static bool guarded(myrmex_control *control, const myrmex_assignment *assignment,
                        const myrmex_solver_literal *literals, std::size_t count, void *user) noexcept {
        auto &self = *static_cast<HostPropagator *>(user);
        try {
            Given given(control, *assignment);
            Call(self, given, Array<myrmex_solver_literal>{literals, count});
            return true;
        } catch (...) {
            self.thrown->keep(std::current_exception());
            myrmex_control_fail(control, "it has thrown an exception");
            return false;
        }
    }

    static void set_up(HostPropagator &self, Setup &setup, SolverLiterals) {
        self.thrown->take();
        self.propagator->set_up(setup);
    }
    static void propagate(HostPropagator &self, Control &control, SolverLiterals changes) {
        self.propagator->propagate(control, changes);
    }
    static void undo(HostPropagator &self, Answers &given, SolverLiterals changes) {
        self.propagator->undo(given.assignment(), changes);
    }
    static void check(HostPropagator &self, Control &control, SolverLiterals) { self.propagator->check(control); }
    static void explain(HostPropagator &self, Answers &given, SolverLiterals implied) {
        given.give(self.propagator->explain(given.assignment(), implied[0]));
    }
    static void decide(HostPropagator &self, Answers &given, SolverLiterals fallback) {
        given.give({self.propagator->decide(given.assignment(), fallback[0])});
    }
};

} // namespace detail
} // namespace myrmex

#endif

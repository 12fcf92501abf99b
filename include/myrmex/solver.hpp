// Solvers: searches, queries and questions.
#ifndef MYRMEX_SOLVER_HPP
#define MYRMEX_SOLVER_HPP

#include "best.hpp"
#include "cube.hpp"
#include "findings.hpp"
#include "models.hpp"
#include "program.hpp"
#include "propagator.hpp"

namespace myrmex {

/// A resumable search for the models of a program, as that program was when the solver was made or last updated.
///
/// It takes one call at a time; another throws with `Status::Busy`. But any thread may cancel or close it, and its own
/// callbacks may read its options, figures and best results, and set its limits and the engines' parameters.
class Solver : public detail::Owner<Solver, myrmex_solver> {
public:
    explicit Solver(const Program &program, const Settings &settings = {}) {
        auto in = program.use();
        adopt(in.get<myrmex_solver *>(myrmex_solver_new), in.core().carrier);
        core_->program = in.shared_core();
        core_->warns_program = static_cast<bool>(in.core().listener(&detail::Listeners::warning));
        if (core_->warns_program) register_poll(use(), true);
        for (const auto &[key, value] : settings) set(key, value);
    }

    /// Sets an option. `myrmex::options()` lists them.
    Solver &set(std::string_view key, const OptionValue &value) {
        Owner::set(key, value);
        return key == "enum_mode" ? keep_own(&detail::Enumeration::mode, value.str()) : *this;
    }
    std::string get(std::string_view key) const {
        std::string in_force = Owner::get(key);
        auto in = use();
        auto lock = in.lock();
        return key == "enum_mode" && in.core().replacement ? in.core().own.mode : in_force;
    }

    /// Sets what is called after every "callback_every" iterations of the engine.
    Solver &on_iteration(Callback<const Iteration &> callback) {
        auto in = use();
        auto lock = in.lock();
        auto raw = callback ? &detail::Core<myrmex_solver>::iterate : nullptr;
        detail::check(myrmex_solver_on_iteration(in.handle(), raw, &in.core()));
        std::swap(in.core().listeners.iteration, callback);
        return *this;
    }

    // Searching

    Models models() & { return Models(core_); }
    /// The range takes over a temporary solver, which would otherwise end before the loop begins.
    Models models() && { return Models(std::move(core_)); }

    /// One model for each set of these atoms that is minimal, or maximal, under inclusion. The range has a search of
    /// its own, which ends the present one. Any other search has the solver's "enum_mode" and projection again.
    Models minimal_models(const Atoms &atoms) & { return Models(core_, enumeration("minimal", atoms)); }
    Models maximal_models(const Atoms &atoms) & { return Models(core_, enumeration("maximal", atoms)); }
    Models minimal_models(const Atoms &atoms) && { return taken_over(minimal_models(atoms)); }
    Models maximal_models(const Atoms &atoms) && { return taken_over(maximal_models(atoms)); }

    /// The best model by a deadline, or the first within a gap; with neither, an optimal one. A later call goes on.
    Best best(Deadline deadline = {}, Gap gap = {}) {
        auto in = use_as_set();
        myrmex_target target{sizeof target, deadline.seconds(), gap.share, gap.cost};
        myrmex_model *handle = nullptr;
        myrmex_best_status found = MYRMEX_BEST_UNKNOWN;
        myrmex_status status = myrmex_solver_best(in.handle(), &target, &handle, &found);
        Best result{static_cast<BestStatus>(found), detail::model_if_any(handle), {}, {}};
        if (status == MYRMEX_OK) detail::exchange_overtaken(in, std::nullopt);
        in.finish(status);
        if (result.model) result.costs = result.model->costs();
        result.lower_bounds = costs(in, myrmex_solver_lower_bounds);
        return result;
    }
    Best best(Gap gap) { return best({}, gap); }

    /// The next model. With minimize statements, each is better than the one before.
    std::optional<Model> next() { return detail::next_model(use_as_set()); }
    /// Searches on until it stops, and gives the last model on the way: the best, or the final consequences. Without
    /// minimize statements it passes over all models, where `best` gives the first.
    std::optional<Model> last() {
        auto in = use_as_set();
        std::optional<Model> kept;
        try {
            while (auto model = detail::next_model(in)) kept = std::move(model);
        } catch (...) {
            if (!in.core().is_disturbed) detail::exchange_overtaken(in, std::move(kept));
            throw;
        }
        return kept;
    }
    /// Passes over up to `most` models, without building them where it can, and says how many there were.
    std::uint64_t count(std::uint64_t most = UINT64_MAX) {
        auto in = use_as_set();
        std::uint64_t waiting = most > 0 && detail::exchange_overtaken(in, std::nullopt) ? 1 : 0;
        return waiting + in.get<std::uint64_t>(myrmex_solver_count, most == UINT64_MAX ? most : most - waiting);
    }

    /// Not all of these may hold in the later models of the present search, or else of the next. The search goes on.
    Solver &add_nogood(const Literals &literals) {
        use().run(myrmex_solver_add_nogood, detail::numbers(literals).data(), literals.size());
        return *this;
    }
    Solver &add_nogood(std::initializer_list<AnyLiteral> literals) { return add_nogood(resolve(literals)); }
    template <class Item> Solver &add_nogood(const std::vector<Item> &literals) {
        return add_nogood(resolve(literals));
    }

    // Each of these ends the present search. The next call begins a new one.

    /// Forgets what was learnt, too.
    Solver &restart() { return begin_anew(myrmex_solver_restart); }
    /// Replaces the literals that every model must satisfy.
    Solver &assume(const Literals &literals) {
        return begin_anew(myrmex_solver_assume, detail::numbers(literals).data(), literals.size());
    }
    Solver &assume(std::initializer_list<AnyLiteral> literals) { return assume(resolve(literals)); }
    template <class Item> Solver &assume(const std::vector<Item> &literals) { return assume(resolve(literals)); }
    Solver &set_external(Literal atom, External value) {
        return begin_anew(myrmex_solver_set_external, atom.value(), static_cast<myrmex_external_value>(value));
    }
    Solver &set_external(Literal atom, bool value) {
        return set_external(atom, value ? External::True : External::False);
    }
    Solver &set_external(const AnyLiteral &atom, External value) { return set_external(literal(atom), value); }
    Solver &set_external(const AnyLiteral &atom, bool value) { return set_external(literal(atom), value); }
    /// Replaces the literals to try first.
    Solver &hint(const Literals &literals) {
        return begin_anew(myrmex_solver_hint, detail::numbers(literals).data(), literals.size());
    }
    Solver &hint(std::initializer_list<AnyLiteral> literals) { return hint(resolve(literals)); }
    template <class Item> Solver &hint(const std::vector<Item> &literals) { return hint(resolve(literals)); }
    /// The same with all atoms of a model of any program.
    Solver &hint(const Model &model) { return begin_anew(myrmex_solver_hint_model, model.handle()); }
    /// Gives this solver its own projection, in place of the program's. For predicates it grounds if nobody has yet,
    /// and throws if that is stopped.
    Solver &project(const Atoms &atoms) {
        std::vector<myrmex_literal> all = detail::numbers(resolve(atoms));
        begin_anew(myrmex_solver_project, all.data(), all.size());
        return keep_own(&detail::Enumeration::projection, std::move(all));
    }
    Solver &clear_projection() {
        return begin_anew(myrmex_solver_clear_projection).keep_own(&detail::Enumeration::projection, std::nullopt);
    }
    /// The solver keeps it until it ends, or until `clear_propagators()`.
    Solver &add_propagator(std::shared_ptr<Propagator> propagator) {
        if (!propagator) throw Error(Status::Argument, "the propagator is a null pointer");
        using Held = detail::HostPropagator;
        std::unique_ptr<Held> held(new Held{std::move(propagator), use().core().thrown});
        myrmex_propagator callbacks = held->callbacks();
        return begin_anew([&](myrmex_solver *handle) {
            myrmex_status status = myrmex_solver_add_propagator(handle, &callbacks, held.get());
            if (status == MYRMEX_OK) static_cast<void>(held.release());
            return status;
        });
    }
    Solver &clear_propagators() { return begin_anew(myrmex_solver_add_propagator, nullptr, nullptr); }
    /// Lets the solver see the program that it was made from as that is now.
    Solver &update(const Program &program) { return begin_anew(myrmex_solver_update, program.use().handle()); }

    // One search in many processes. A limit or a cancel makes any but `tighten` throw.

    /// Writes what this solver searches as aspif, with its assumptions and externals. A repair becomes an optimisation.
    void export_to(std::ostream &stream) {
        auto in = use_as_set();
        detail::Channel<std::ostream> channel{stream, *in.core().carrier};
        in.run(myrmex_solver_export, detail::write_to, &channel);
    }
    /// At most `most` cubes, the largest first. Every model in `cube` is in exactly one.
    std::vector<Cube> split(const Cube &cube, std::size_t most) {
        const std::vector<std::int32_t> &literals = cube.literals;
        auto made = use_as_set().make(myrmex_cubes_free, myrmex_solver_split, literals.data(), literals.size(), most);
        return detail::read_cubes(made.get());
    }
    std::vector<Cube> split(std::size_t most) { return split({}, most); }
    /// Confines the search for models to a cube, and ends the present one.
    Solver &set_cube(const Cube &cube) {
        return begin_anew(myrmex_solver_set_cube, cube.literals.data(), cube.literals.size());
    }
    /// The present search, or else the next, wants only models that are cheaper than this. Also in callbacks.
    Solver &tighten(const std::vector<std::int64_t> &bound) {
        use().run(myrmex_solver_tighten, bound.data(), bound.size());
        return *this;
    }

    // What is known

    Outcome outcome() const { return static_cast<Outcome>(use().get<myrmex_outcome>(myrmex_solver_outcome)); }
    /// Why the last call gave no model or no finding.
    StopReason stop_reason() const {
        return static_cast<StopReason>(use().get<myrmex_stop_reason>(myrmex_solver_stop_reason));
    }
    /// Whether it is known, without more work, that no model is left.
    bool is_exhausted() const {
        auto in = use();
        auto lock = in.lock();
        return detail::get<bool>(myrmex_solver_is_exhausted, in.handle()) && !in.core().overtaken;
    }
    bool is_optimum_proven() const { return use().get<bool>(myrmex_solver_is_optimum_proven); }
    /// The costs of the best model so far, and costs that no model undercuts; highest priority first.
    std::vector<std::int64_t> best_costs() const { return costs(use(), myrmex_solver_best_costs); }
    std::vector<std::int64_t> lower_bounds() const { return costs(use(), myrmex_solver_lower_bounds); }
    /// The engine's best attempt so far, which need not be a stable model.
    std::optional<Model> best_candidate() const {
        return detail::model_if_any(use().make(myrmex_model_free, myrmex_solver_best_candidate).release());
    }
    SampleMethod sample_method() const {
        return static_cast<SampleMethod>(use().get<myrmex_sample_method>(myrmex_solver_sample_method));
    }

    Figures statistics() const {
        auto in = use();
        auto lock = in.lock();
        return detail::convert(detail::get_array<myrmex_figure>(myrmex_solver_statistics, in.handle()));
    }
    double statistic(std::string_view key) const {
        return use().get<double>(myrmex_solver_statistic, detail::terminated(key).c_str());
    }

    /// Once the outcome is unsatisfiable: some of the assumptions that cannot hold together. It may take a search.
    Literals failed_assumptions() {
        auto in = use();
        std::atomic<bool> &flag = in.core().is_finding_failed;
        if (flag.exchange(true)) throw Error(Status::Busy, "the solver is busy with another call");
        auto lower = [](std::atomic<bool> *raised) { *raised = false; };
        std::unique_ptr<std::atomic<bool>, decltype(lower)> until_copied(&flag, lower);
        detail::Array<myrmex_literal> failed;
        in.run(myrmex_solver_failed_assumptions, &failed.items, &failed.count);
        return failed.copy<Literal>();
    }
    /// The same as terms.
    std::vector<TermLiteral> failed_terms() {
        std::vector<TermLiteral> terms;
        for (Literal failed : failed_assumptions()) terms.push_back(term_of(failed));
        return terms;
    }

    // Questions that leave the search where it is. One that is stopped gives nothing, or `Answer::Unknown`.

    /// A minimal set of rules that leaves the program without a stable model.
    std::optional<Conflict> explain() {
        return detail::read_conflict(use().make(myrmex_conflict_free, myrmex_solver_explain).get());
    }
    /// Why the literal's atom is true or false in a model of this solver's program.
    std::optional<Derivation> why(const Model &model, Literal literal) {
        auto found = use().make(myrmex_derivation_free, myrmex_solver_why, model.handle(), literal.value());
        return found ? std::optional<Derivation>(std::in_place, found.release()) : std::nullopt;
    }
    std::optional<Derivation> why(const Model &model, const AnyLiteral &atom) { return why(model, literal(atom)); }
    /// Whether these atoms are a stable model, and an optimal one.
    std::optional<Verdict> check(const Literals &atoms) {
        auto found = use().make(myrmex_verdict_free, myrmex_solver_check, detail::numbers(atoms).data(), atoms.size());
        return detail::read_verdict(found.get());
    }
    std::optional<Verdict> check(std::initializer_list<AnyLiteral> atoms) { return check(resolve(atoms)); }
    template <class Item> std::optional<Verdict> check(const std::vector<Item> &atoms) { return check(resolve(atoms)); }
    Answer holds_in_some(Literal literal) { return ask(myrmex_solver_holds_in_some, literal); }
    Answer holds_in_every(Literal literal) { return ask(myrmex_solver_holds_in_every, literal); }
    Answer holds_in_some(const AnyLiteral &asked) { return holds_in_some(literal(asked)); }
    Answer holds_in_every(const AnyLiteral &asked) { return holds_in_every(literal(asked)); }
    /// For many literals in one search. One holds in every model exactly when its negation holds in none.
    std::vector<Answer> holds_in_some_each(const Atoms &atoms) {
        Literals all = resolve(atoms);
        std::vector<myrmex_answer> raw(all.size());
        use().run(myrmex_solver_holds_in_some_each, detail::numbers(all).data(), all.size(), raw.data());
        std::vector<Answer> answers;
        for (myrmex_answer answer : raw) answers.push_back(static_cast<Answer>(answer));
        return answers;
    }
    /// The grounding of the program as this solver sees it.
    std::optional<Grounding> inspect() {
        auto found = use().make(myrmex_grounding_free, myrmex_solver_inspect);
        return found ? std::optional<Grounding>(std::in_place, found.release()) : std::nullopt;
    }

private:
    /// With the host's own mode and projection in force.
    detail::Use<myrmex_solver> use_as_set() {
        auto in = use();
        detail::put_in_force(in, nullptr);
        return in;
    }

    /// Notes what the host has just set.
    template <class Member, class Value> Solver &keep_own(Member member, Value value) {
        auto in = use();
        auto lock = in.lock();
        in.core().own.*member = std::move(value);
        lock.unlock();
        detail::put_in_force(in, nullptr);
        return *this;
    }

    std::shared_ptr<const detail::Enumeration> enumeration(const char *mode, const Atoms &atoms) {
        return std::make_shared<detail::Enumeration>(detail::Enumeration{mode, detail::numbers(resolve(atoms))});
    }

    Models taken_over(Models range) noexcept { return core_.reset(), range; }

    Literals resolve(const Atoms &atoms) {
        Literals all;
        for (const AnyLiteral &given : atoms.literals) all.push_back(literal(given));
        if (atoms.predicates.empty()) return all;
        std::optional<Grounding> grounding = inspect();
        if (!grounding) {
            StopReason reason = stop_reason();
            Status limit = reason == StopReason::Time ? Status::TimeLimit : Status::MemoryLimit;
            bool is_limit = reason == StopReason::Time || reason == StopReason::Memory;
            throw Error(is_limit ? limit : Status::Cancelled,
                        "the grounding was stopped: " + std::string(to_string(reason)));
        }
        for (const Signature &predicate : atoms.predicates) {
            for (const GroundAtom &atom : grounding->atoms(predicate)) all.push_back(atom.literal);
        }
        return all;
    }

    template <class Function, class... Inputs> Solver &begin_anew(Function function, Inputs... inputs) {
        auto in = use();
        myrmex_status status = function(in.handle(), inputs...);
        if (status == MYRMEX_OK) detail::exchange_overtaken(in, std::nullopt);
        in.finish(status);
        return *this;
    }

    template <class Function>
    static std::vector<std::int64_t> costs(const detail::Use<myrmex_solver> &in, Function function) {
        auto lock = in.lock();
        return detail::get_array<std::int64_t>(function, in.handle()).copy();
    }

    template <class Function> Answer ask(Function function, Literal literal) {
        return static_cast<Answer>(use().get<myrmex_answer>(function, literal.value()));
    }
};

} // namespace myrmex

#endif

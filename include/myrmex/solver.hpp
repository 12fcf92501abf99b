// Solvers, and their models as a range.
#ifndef MYRMEX_SOLVER_HPP
#define MYRMEX_SOLVER_HPP

#include "cube.hpp"
#include "findings.hpp"
#include "program.hpp"

namespace myrmex {
namespace detail {

using SolverCore = std::shared_ptr<Core<myrmex_solver>>;

inline std::optional<Model> exchange_overtaken(const Use<myrmex_solver> &in, std::optional<Model> model) {
    auto lock = in.lock();
    in.core().is_disturbed = model || !in.core().handle;
    return std::exchange(in.core().overtaken, std::move(model));
}

inline std::optional<Model> next_model(const Use<myrmex_solver> &in) {
    if (in.core().is_disturbed) {
        if (auto waiting = exchange_overtaken(in, std::nullopt)) return waiting;
    }
    myrmex_model *handle = nullptr;
    myrmex_status status = myrmex_solver_next(in.handle(), &handle);
    std::optional<Model> model = model_if_any(handle);
    if (model && in.core().carrier->is_loaded()) exchange_overtaken(in, model);
    in.finish(status);
    return model;
}

} // namespace detail

/// The models that a solver has not yet given, as an input range. Each step searches; a loop that is left early can be
/// taken up again. When it ends, `Solver::stop_reason()` says why.
class Models {
public:
    class iterator : public detail::InputIterator<iterator, Model> {
    public:
        iterator() = default;

        reference operator*() const { return model_ ? *model_ : throw Error(Status::State, "no model is left"); }
        iterator &operator++() {
            if (!in_) throw Error(Status::State, "no model is left");
            model_.reset();
            if (in_->core().is_disturbed && !in_->core().is_open()) in_->refuse();
            model_ = detail::next_model(*in_);
            if (!model_) in_.reset();
            return *this;
        }

    private:
        friend class detail::InputIterator<iterator, Model>;
        friend class Models;
        const myrmex_model *at() const noexcept { return model_ ? model_->handle() : nullptr; }

        std::optional<detail::Use<myrmex_solver>> in_;
        std::optional<Model> model_;
    };

    iterator begin() const {
        iterator first;
        first.in_.emplace(core_);
        ++first;
        return first;
    }
    iterator end() const noexcept { return {}; }

private:
    friend class Solver;
    explicit Models(detail::SolverCore core) noexcept : core_(std::move(core)) {}

    detail::SolverCore core_;
};

/// A resumable search for the models of a program, as that program was when the solver was made or last updated.
///
/// It takes one call at a time; another throws with `Status::Busy`. But any thread may cancel or close it, and its own
/// callbacks may read its options, figures and best results, and set its limits and the engines' parameters.
class Solver : public detail::Owner<Solver, myrmex_solver> {
public:
    explicit Solver(const Program &program, const Settings &settings = {}) {
        auto in = program.use();
        adopt(in.get<myrmex_solver *>(myrmex_solver_new), in.core().carrier);
        for (const auto &[key, value] : settings) set(key, value);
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

    /// The next model. With minimize statements, each is better than the one before.
    std::optional<Model> next() { return detail::next_model(use()); }
    /// Searches on until it stops, and gives the last model on the way: the best, or the final consequences.
    std::optional<Model> last() {
        auto in = use();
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
        auto in = use();
        std::uint64_t waiting = most > 0 && detail::exchange_overtaken(in, std::nullopt) ? 1 : 0;
        return waiting + in.get<std::uint64_t>(myrmex_solver_count, most == UINT64_MAX ? most : most - waiting);
    }

    // Each of these ends the present search. The next call begins a new one.

    /// Forgets what was learnt, too.
    Solver &restart() { return begin_anew(myrmex_solver_restart); }
    /// Replaces the literals that every model must satisfy.
    Solver &assume(const Literals &literals) {
        return begin_anew(myrmex_solver_assume, detail::numbers(literals).data(), literals.size());
    }
    Solver &set_external(Literal atom, External value) {
        return begin_anew(myrmex_solver_set_external, atom.value(), static_cast<myrmex_external_value>(value));
    }
    Solver &set_external(Literal atom, bool value) {
        return set_external(atom, value ? External::True : External::False);
    }
    /// Replaces the literals to try first.
    Solver &hint(const Literals &literals) {
        return begin_anew(myrmex_solver_hint, detail::numbers(literals).data(), literals.size());
    }
    /// The same with all atoms of a model of any program.
    Solver &hint(const Model &model) { return begin_anew(myrmex_solver_hint_model, model.handle()); }
    /// Lets the solver see the program that it was made from as that is now.
    Solver &update(const Program &program) { return begin_anew(myrmex_solver_update, program.use().handle()); }

    // One search in many processes. A limit or a cancel makes any but `tighten` throw.

    /// Writes what this solver searches as aspif, with its assumptions and externals. A repair becomes an optimisation.
    void export_to(std::ostream &stream) {
        auto in = use();
        detail::Channel<std::ostream> channel{stream, *in.core().carrier};
        in.run(myrmex_solver_export, detail::write_to, &channel);
    }
    /// At most `most` cubes, the largest first. Every model in `cube` is in exactly one.
    std::vector<Cube> split(const Cube &cube, std::size_t most) {
        const std::vector<std::int32_t> &literals = cube.literals;
        auto made = use().make(myrmex_cubes_free, myrmex_solver_split, literals.data(), literals.size(), most);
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
    std::vector<std::int64_t> best_costs() const { return costs(myrmex_solver_best_costs); }
    std::vector<std::int64_t> lower_bounds() const { return costs(myrmex_solver_lower_bounds); }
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
    /// Whether these atoms are a stable model, and an optimal one.
    std::optional<Verdict> check(const Literals &atoms) {
        auto found = use().make(myrmex_verdict_free, myrmex_solver_check, detail::numbers(atoms).data(), atoms.size());
        return detail::read_verdict(found.get());
    }
    Answer holds_in_some(Literal literal) { return ask(myrmex_solver_holds_in_some, literal); }
    Answer holds_in_every(Literal literal) { return ask(myrmex_solver_holds_in_every, literal); }

private:
    template <class Function, class... Inputs> Solver &begin_anew(Function function, Inputs... inputs) {
        auto in = use();
        myrmex_status status = function(in.handle(), inputs...);
        if (status == MYRMEX_OK) detail::exchange_overtaken(in, std::nullopt);
        in.finish(status);
        return *this;
    }

    template <class Function> std::vector<std::int64_t> costs(Function function) const {
        auto in = use();
        auto lock = in.lock();
        return detail::get_array<std::int64_t>(function, in.handle()).copy();
    }

    template <class Function> Answer ask(Function function, Literal literal) {
        return static_cast<Answer>(use().get<myrmex_answer>(function, literal.value()));
    }
};

} // namespace myrmex

#endif

// A solver's models as a range.
#ifndef MYRMEX_MODELS_HPP
#define MYRMEX_MODELS_HPP

#include "owner.hpp"

namespace myrmex {
namespace detail {

using SolverCore = std::shared_ptr<Core<myrmex_solver>>;

inline std::optional<Model> exchange_overtaken(const Use<myrmex_solver> &in, std::optional<Model> model) {
    auto lock = in.lock();
    in.core().is_disturbed = model || !in.core().handle;
    return std::exchange(in.core().overtaken, std::move(model));
}

/// Puts the settings of a range in force, or with null the host's own. If they were not, it ends the present search.
inline void put_in_force(const Use<myrmex_solver> &in, const std::shared_ptr<const Enumeration> &wanted) {
    auto &core = in.core();
    auto lock = in.lock();
    if (core.replacement == wanted) return;
    if (!core.replacement) core.own.mode = get<const char *>(myrmex_solver_get, in.handle(), "enum_mode");
    const auto &[mode, projection] = wanted ? *wanted : core.own;
    check(projection ? myrmex_solver_project(in.handle(), projection->data(), projection->size())
                     : myrmex_solver_clear_projection(in.handle()));
    check(myrmex_solver_set(in.handle(), "enum_mode", mode.c_str()));
    core.replacement = wanted;
    lock.unlock();
    exchange_overtaken(in, std::nullopt);
}

inline std::optional<Model> next_model(const Use<myrmex_solver> &in, std::uint64_t *cursor = nullptr) {
    if (in.core().is_disturbed) {
        if (auto waiting = exchange_overtaken(in, std::nullopt)) return waiting;
    }
    myrmex_model *handle = nullptr;
    myrmex_status status =
        cursor ? myrmex_solver_next_from(in.handle(), cursor, &handle) : myrmex_solver_next(in.handle(), &handle);
    std::optional<Model> model = model_if_any(handle);
    if (model && in.core().carrier->is_loaded()) exchange_overtaken(in, model);
    in.finish(status);
    return model;
}

} // namespace detail

/// The models that a solver has not yet given, as an input range. Each step searches; a loop that is left early can be
/// taken up again. When it ends, `Solver::stop_reason()` says why. If its body takes models from the solver, the
/// next step throws with `Status::State`.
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
            if (enumeration_ && is_replaced()) {
                throw Error(Status::State, "another query has ended the search for minimal or maximal models");
            }
            model_ = detail::next_model(*in_, cursor_.get());
            if (!model_) in_.reset();
            return *this;
        }

    private:
        friend class detail::InputIterator<iterator, Model>;
        friend class Models;
        const myrmex_model *at() const noexcept { return model_ ? model_->handle() : nullptr; }
        bool is_replaced() const {
            auto lock = in_->lock();
            return in_->core().replacement != enumeration_;
        }

        std::optional<detail::Use<myrmex_solver>> in_;
        std::shared_ptr<const detail::Enumeration> enumeration_;
        /// Copies of an iterator are one iteration.
        std::shared_ptr<std::uint64_t> cursor_;
        std::optional<Model> model_;
    };

    iterator begin() const {
        iterator first;
        detail::put_in_force(first.in_.emplace(core_), enumeration_);
        first.enumeration_ = enumeration_;
        first.cursor_ = std::make_shared<std::uint64_t>(0);
        ++first;
        return first;
    }
    iterator end() const noexcept { return {}; }

private:
    friend class Solver;
    explicit Models(detail::SolverCore core, std::shared_ptr<const detail::Enumeration> enumeration = nullptr) noexcept
        : core_(std::move(core)), enumeration_(std::move(enumeration)) {}

    detail::SolverCore core_;
    /// Null for the solver's own settings.
    std::shared_ptr<const detail::Enumeration> enumeration_;
};

} // namespace myrmex

#endif

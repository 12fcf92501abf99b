// What `Solver::best()` takes and gives.
#ifndef MYRMEX_BEST_HPP
#define MYRMEX_BEST_HPP

#include "model.hpp"

namespace myrmex {

/// How far a model's cost may lie above the lower bound, at the highest priority where the two differ.
struct Gap {
    /// A share of the cost: 0.05 is 5%.
    static Gap relative(double part) noexcept { return {part, 0}; }
    static Gap absolute(std::int64_t units) noexcept { return {0, units}; }

    /// It is enough that one of the two is met.
    double share = 0;
    std::int64_t cost = 0;
};

struct Best {
    BestStatus status = BestStatus::Unknown;
    std::optional<Model> model;
    /// Those of the model, and costs that no model undercuts; highest priority first.
    std::vector<std::int64_t> costs, lower_bounds;

    /// Whether there is a model.
    explicit operator bool() const noexcept { return model.has_value(); }
};

} // namespace myrmex

#endif

// Literals, which name the atoms of a program, with and without weights.
#ifndef MYRMEX_LITERAL_HPP
#define MYRMEX_LITERAL_HPP

#include <functional>
#include <vector>

#include "enums.hpp"

namespace myrmex {

/// An atom, or with `!` its default negation. It names one symbol for good, in its program and in every copy, solver
/// and model that is made from that program. A default one names nothing, and every call refuses it.
class Literal {
public:
    constexpr Literal() noexcept = default;
    constexpr explicit Literal(myrmex_literal value) noexcept : value_(value) {}

    /// Its number in the C API.
    constexpr myrmex_literal value() const noexcept { return value_; }
    constexpr bool is_negative() const noexcept { return value_ < 0; }
    constexpr Literal operator!() const noexcept { return Literal(value_ == INT32_MIN ? 0 : -value_); }

    friend constexpr bool operator==(Literal left, Literal right) noexcept { return left.value_ == right.value_; }
    friend constexpr bool operator!=(Literal left, Literal right) noexcept { return left.value_ != right.value_; }
    friend constexpr bool operator<(Literal left, Literal right) noexcept { return left.value_ < right.value_; }
    friend std::ostream &operator<<(std::ostream &out, Literal literal) { return out << literal.value_; }

private:
    myrmex_literal value_ = 0;
};

using Literals = std::vector<Literal>;

struct WeightedLiteral {
    Literal literal;
    std::int64_t weight = 1;
};

namespace detail {

inline std::vector<myrmex_literal> numbers(const Literals &literals) {
    std::vector<myrmex_literal> all;
    all.reserve(literals.size());
    for (Literal literal : literals) all.push_back(literal.value());
    return all;
}

/// Weighted literals as the two arrays that the C API takes.
struct Sum {
    std::vector<myrmex_literal> literals;
    std::vector<std::int64_t> weights;

    explicit Sum(const std::vector<WeightedLiteral> &terms) {
        for (const WeightedLiteral &term : terms) {
            literals.push_back(term.literal.value());
            weights.push_back(term.weight);
        }
    }
};

} // namespace detail
} // namespace myrmex

template <> struct std::hash<myrmex::Literal> {
    std::size_t operator()(myrmex::Literal literal) const noexcept { return std::hash<long>()(literal.value()); }
};

#endif

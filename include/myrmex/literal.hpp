// Literals, which name the atoms of a program, with and without weights.
#ifndef MYRMEX_LITERAL_HPP
#define MYRMEX_LITERAL_HPP

#include <functional>
#include <optional>
#include <vector>

#include "enums.hpp"

namespace myrmex {

namespace detail {

/// What the kinds of literal have in common. None converts to another.
template <class Self> class SignedNumber {
public:
    constexpr SignedNumber() noexcept = default;
    constexpr explicit SignedNumber(std::int32_t value) noexcept : value_(value) {}

    /// Its number in the C API.
    constexpr std::int32_t value() const noexcept { return value_; }
    constexpr bool is_negative() const noexcept { return value_ < 0; }
    constexpr Self operator!() const noexcept { return Self(value_ == INT32_MIN ? 0 : -value_); }

    friend constexpr bool operator==(Self left, Self right) noexcept { return left.value() == right.value(); }
    friend constexpr bool operator!=(Self left, Self right) noexcept { return left.value() != right.value(); }
    friend constexpr bool operator<(Self left, Self right) noexcept { return left.value() < right.value(); }
    friend std::ostream &operator<<(std::ostream &out, Self literal) { return out << literal.value(); }

private:
    std::int32_t value_ = 0;
};

template <class Kind> struct LiteralHash {
    std::size_t operator()(Kind literal) const noexcept { return std::hash<long>()(literal.value()); }
};

template <class Kind> std::optional<Kind> unless_zero(std::int32_t number) noexcept {
    return number == 0 ? std::nullopt : std::optional<Kind>(std::in_place, number);
}

} // namespace detail

/// An atom, or with `!` its default negation. It names one symbol for good, in its program and in every copy, solver
/// and model that is made from that program. A default one names nothing, and every call refuses it.
class Literal : public detail::SignedNumber<Literal> {
public:
    using SignedNumber::SignedNumber;
};

/// An atom of a grounding by its number in aspif. Unlike a `Literal` it also reaches the atoms that have no name, and
/// means something only in its grounding and those that extend it.
class GroundLiteral : public detail::SignedNumber<GroundLiteral> {
public:
    using SignedNumber::SignedNumber;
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

    template <class Weighted> explicit Sum(const std::vector<Weighted> &terms) {
        for (const Weighted &term : terms) {
            literals.push_back(term.literal.value());
            weights.push_back(term.weight);
        }
    }
};

} // namespace detail
} // namespace myrmex

template <> struct std::hash<myrmex::Literal> : myrmex::detail::LiteralHash<myrmex::Literal> {};
template <> struct std::hash<myrmex::GroundLiteral> : myrmex::detail::LiteralHash<myrmex::GroundLiteral> {};

#endif

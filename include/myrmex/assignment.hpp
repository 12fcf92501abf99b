// What a propagator reads: the literals of the search, and their values.
#ifndef MYRMEX_ASSIGNMENT_HPP
#define MYRMEX_ASSIGNMENT_HPP

#include <optional>

#include "error.hpp"
#include "iterator.hpp"
#include "literal.hpp"

namespace myrmex {

/// A variable of the search, or with `!` its negation. Only a propagator sees these, and each set-up numbers them anew.
class SolverLiteral : public detail::SignedNumber<SolverLiteral> {
public:
    using SignedNumber::SignedNumber;

    static constexpr SolverLiteral always() noexcept { return SolverLiteral(1); }
    /// The variables are dense from 1, and so can index a vector.
    constexpr std::size_t variable() const noexcept {
        return static_cast<std::size_t>(is_negative() ? -std::int64_t{value()} : value());
    }
};

/// Some of them, which it does not own: those of a callback, of a vector, or of a list in braces.
class SolverLiterals {
public:
    class iterator : public detail::InputIterator<iterator, SolverLiteral> {
    public:
        using reference = SolverLiteral;

        iterator() = default;
        SolverLiteral operator*() const noexcept { return SolverLiteral(*at_); }
        iterator &operator++() noexcept { return ++at_, *this; }

    private:
        friend class detail::InputIterator<iterator, SolverLiteral>;
        friend class SolverLiterals;
        explicit iterator(const myrmex_solver_literal *start) noexcept : at_(start) {}
        const myrmex_solver_literal *at() const noexcept { return at_; }

        const myrmex_solver_literal *at_ = nullptr;
    };

    SolverLiterals(detail::Array<myrmex_solver_literal> numbers) noexcept : numbers_(numbers) {}
    SolverLiterals(const std::vector<SolverLiteral> &all) noexcept : numbers_(view(all.data(), all.size())) {}
    SolverLiterals(std::initializer_list<SolverLiteral> all) noexcept : numbers_(view(all.begin(), all.size())) {}

    iterator begin() const noexcept { return iterator(numbers_.begin()); }
    iterator end() const noexcept { return iterator(numbers_.end()); }
    std::size_t size() const noexcept { return numbers_.count; }
    bool empty() const noexcept { return size() == 0; }
    /// It throws beyond the end.
    SolverLiteral operator[](std::size_t index) const {
        if (index >= size()) throw Error(Status::Argument, "there is no literal " + std::to_string(index));
        return SolverLiteral(numbers_.items[index]);
    }
    /// For the C API.
    const myrmex_solver_literal *data() const noexcept { return numbers_.items; }

private:
    static detail::Array<myrmex_solver_literal> view(const SolverLiteral *start, std::size_t count) noexcept {
        static_assert(std::is_standard_layout_v<SolverLiteral> && sizeof *start == sizeof(myrmex_solver_literal));
        return {reinterpret_cast<const myrmex_solver_literal *>(start), count};
    }

    detail::Array<myrmex_solver_literal> numbers_;
};

/// The values of the search, during one callback. Reading it calls nothing in the library.
class Assignment {
public:
    explicit Assignment(const myrmex_assignment &raw) noexcept : raw_(raw) {}
    Assignment(const Assignment &) = delete;
    Assignment &operator=(const Assignment &) = delete;

    /// A literal that the search does not have is open.
    bool is_true(SolverLiteral literal) const noexcept { return sign(literal) > 0; }
    bool is_false(SolverLiteral literal) const noexcept { return sign(literal) < 0; }
    bool is_open(SolverLiteral literal) const noexcept { return sign(literal) == 0; }
    /// The decision level at which it got its value, if it has one.
    std::optional<std::uint32_t> level_of(SolverLiteral literal) const noexcept {
        return is_open(literal) ? std::nullopt : std::optional(raw_.levels[literal.variable()]);
    }

    std::uint32_t level() const noexcept { return raw_.level; }
    bool is_total() const noexcept { return raw_.is_total; }
    std::size_t variable_count() const noexcept { return raw_.variable_count; }
    /// The true literals in their order, from the decision of a level on. They last until the next action.
    SolverLiterals trail(std::uint32_t from_level = 0) const noexcept {
        std::size_t start = from_level <= level() ? raw_.level_starts[from_level] : raw_.trail_count;
        return detail::Array<myrmex_solver_literal>{raw_.trail + start, raw_.trail_count - start};
    }

    /// Which of the search's threads this is, counted from 0.
    std::uint32_t thread() const noexcept { return raw_.thread; }
    std::uint32_t thread_count() const noexcept { return raw_.thread_count; }

private:
    int sign(SolverLiteral literal) const noexcept {
        int value = literal.variable() - 1 < raw_.variable_count ? raw_.values[literal.variable()] : 0;
        return literal.is_negative() ? -value : value;
    }

    const myrmex_assignment &raw_;
};

} // namespace myrmex

template <> struct std::hash<myrmex::SolverLiteral> : myrmex::detail::LiteralHash<myrmex::SolverLiteral> {};

#endif

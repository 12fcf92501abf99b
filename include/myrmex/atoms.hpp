// The ways in which a call can be told of atoms: as literals, terms, text, the host's structs, or whole predicates.
#ifndef MYRMEX_ATOMS_HPP
#define MYRMEX_ATOMS_HPP

#include <optional>

#include "literal.hpp"
#include "mapping.hpp"

namespace myrmex {

/// What names a predicate, as in -p/2.
struct Signature {
    std::string name;
    std::uint32_t arity = 0;
    bool is_negated = false;
};

inline std::ostream &operator<<(std::ostream &out, const Signature &signature) {
    return out << (signature.is_negated ? "-" : "") + signature.name + "/" + std::to_string(signature.arity);
}

/// The predicate of a mapped struct.
template <class Type> Signature signature_of() {
    return {std::string(detail::Fields<Type>::function()), detail::Fields<Type>::count(), false};
}

/// An atom as a term, or with `!` its default negation. Unlike a `Literal`, it means the same to every program.
struct TermLiteral {
    Term atom;
    bool is_negative = false;

    TermLiteral operator!() const { return {atom, !is_negative}; }
    friend bool operator==(const TermLiteral &left, const TermLiteral &right) noexcept {
        return left.atom == right.atom && left.is_negative == right.is_negative;
    }
    friend bool operator!=(const TermLiteral &left, const TermLiteral &right) noexcept { return !(left == right); }
    friend std::ostream &operator<<(std::ostream &out, const TermLiteral &literal) {
        return out << (literal.is_negative ? "not " : "") + literal.atom.str();
    }
};

inline TermLiteral operator!(const Term &atom) { return {atom, true}; }

/// A parameter that takes a `Literal`, a `TermLiteral`, or an atom as a term, as text or as a mapped value.
class AnyLiteral {
public:
    AnyLiteral(Literal literal) noexcept : literal_(literal) {}
    AnyLiteral(TermLiteral literal) noexcept : term_(std::move(literal)) {}
    AnyLiteral(Term atom) noexcept : term_{std::move(atom), false} {}
    template <class Text, std::enable_if_t<std::is_convertible_v<const Text &, std::string_view>, int> = 0>
    AnyLiteral(const Text &atom) : AnyLiteral(Term::parse(atom)) {}
    template <class Type, detail::IfMapped<Type> = 0> AnyLiteral(const Type &atom) : AnyLiteral(to_term(atom)) {}

    /// Calls the first with a `Literal`, or else the second with a `TermLiteral`.
    template <class OfLiteral, class OfTerm> auto visit(OfLiteral of_literal, OfTerm of_term) const {
        return literal_ ? of_literal(*literal_) : of_term(term_);
    }

private:
    std::optional<Literal> literal_;
    TermLiteral term_;
};

/// A parameter that takes some literals, as in `{"a", !term}`, or predicates, as in `{"broken", 1}`.
struct Atoms {
    Atoms(std::initializer_list<AnyLiteral> items) : literals(items) {}
    template <class Item> Atoms(const std::vector<Item> &items) : literals(items.begin(), items.end()) {}
    Atoms(std::string name, std::uint32_t arity) : predicates{{std::move(name), arity, false}} {}
    Atoms(Signature predicate) : predicates{std::move(predicate)} {}
    Atoms(std::vector<Signature> all) : predicates(std::move(all)) {}

    std::vector<AnyLiteral> literals;
    std::vector<Signature> predicates;
};

} // namespace myrmex

#endif

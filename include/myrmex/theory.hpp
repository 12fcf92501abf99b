// Theory atoms, as a grounding has them and as a host adds them.
#ifndef MYRMEX_THEORY_HPP
#define MYRMEX_THEORY_HPP

#include "atoms.hpp"

namespace myrmex {

/// In a theory term, a function's name may also be an operator, "[]" for a list or "{}" for a set.
struct TheoryElement {
    std::vector<Term> terms;
    std::vector<GroundLiteral> condition;
    /// It holds exactly when the condition does, unless that is empty.
    std::optional<GroundLiteral> literal;
};

struct TheoryGuard {
    std::string operation;
    Term term;
};

/// `&name { elements } guard`
struct TheoryAtom {
    /// A directive has none.
    std::optional<GroundLiteral> literal;
    Term name;
    std::vector<TheoryElement> elements;
    std::optional<TheoryGuard> guard;

    /// From a `theory_atom` that an observer has got.
    static TheoryAtom from_term(const Term &term) {
        auto number = [](const Term &integer) { return myrmex::from_term<std::int32_t>(integer); };
        auto if_any = [&](const Term &integer) { return detail::unless_zero<GroundLiteral>(number(integer)); };
        TheoryAtom atom{if_any(term[0]), term[1], {}, std::nullopt};
        for (const Term &element : term[2].arguments()) {
            atom.elements.push_back({element[0].arguments(), {}, if_any(element[2])});
            for (const Term &item : element[1].arguments()) atom.elements.back().condition.emplace_back(number(item));
        }
        if (Term guard = term[3]; guard.arity() > 0) atom.guard = {guard[0].text(), guard[1]};
        return atom;
    }
};

/// An element for `Program::add_theory_atom()`.
struct NewTheoryElement {
    std::vector<Term> terms;
    Literals condition = {};
};

namespace detail {

inline Term theory_atom_term(Literal atom, const Term &name, const std::vector<NewTheoryElement> &elements,
                             const std::optional<TheoryGuard> &guard) {
    std::vector<Term> parts;
    for (const auto &[terms, condition] : elements) {
        std::vector<myrmex_literal> all = numbers(condition);
        parts.push_back(Term::function("element", {Term::tuple(terms), Term::tuple({all.begin(), all.end()})}));
    }
    Term last = guard ? Term::function("guard", {Term::string(guard->operation), guard->term}) : Term::function("none");
    return Term::function("theory_atom", {atom.value(), name, Term::tuple(parts), last});
}

} // namespace detail
} // namespace myrmex

#endif

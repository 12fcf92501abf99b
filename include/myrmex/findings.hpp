// What a solver finds out beside models: conflicts, derivations and verdicts.
#ifndef MYRMEX_FINDINGS_HPP
#define MYRMEX_FINDINGS_HPP

#include "model.hpp"

namespace myrmex {

/// Rules that cannot hold together. Of the kind `None` if the program has a stable model.
struct Conflict {
    ConflictKind kind = ConflictKind::None;
    std::vector<Rule> rules;
    /// Whether it is proven that each of the rules is needed.
    bool is_minimal = false;
};

/// One node of a derivation.
struct Reason {
    ReasonKind kind = ReasonKind::Fact;
    std::string atom;
    std::optional<Rule> rule;
    /// Places in `Derivation::reasons()`.
    std::vector<std::size_t> children;
    /// `atom` as terms: one, or for `ReasonKind::Minimality` several.
    std::vector<Term> atoms = {};

    /// A structured binding has the members before the terms.
    template <std::size_t Index> auto &get() { return std::get<Index>(std::tie(kind, atom, rule, children)); }
    template <std::size_t Index> const auto &get() const { return const_cast<Reason &>(*this).get<Index>(); }
};

/// Why an atom is true or false: a tree whose equal subtrees are stored once.
class Derivation {
public:
    /// Takes over a handle of the C API.
    explicit Derivation(myrmex_derivation *handle) : handle_(detail::share(handle, myrmex_derivation_free)) {}

    /// All its nodes. The first is the root.
    std::vector<Reason> reasons() const {
        std::vector<Reason> all;
        std::vector<Term> terms = detail::finding_terms(handle_.get());
        for (const myrmex_reason &raw : detail::get_array<myrmex_reason>(myrmex_derivation_reasons, handle_.get())) {
            std::vector<std::size_t> children(raw.children, raw.children + raw.child_count);
            auto kind = static_cast<ReasonKind>(raw.kind);
            const Term &term = terms[all.size()];
            all.push_back({kind, raw.atom, detail::convert(raw.rule, term), std::move(children), term[0].arguments()});
        }
        return all;
    }

    /// The tree as indented text, a line for each node.
    std::string str() const { return detail::get<const char *>(myrmex_derivation_text, handle_.get()); }

    friend std::ostream &operator<<(std::ostream &out, const Derivation &derivation) { return out << derivation.str(); }

private:
    std::shared_ptr<myrmex_derivation> handle_;
};

/// Whether a set of atoms is a stable model, and if not, why not.
struct Verdict {
    VerdictKind kind = VerdictKind::Stable;
    std::optional<Rule> violated;
    std::vector<std::string> unfounded;
    std::optional<Model> better;
    std::vector<Term> unfounded_atoms = {};

    /// A structured binding has the members before the terms.
    template <std::size_t Index> auto &get() { return std::get<Index>(std::tie(kind, violated, unfounded, better)); }
    template <std::size_t Index> const auto &get() const { return const_cast<Verdict &>(*this).get<Index>(); }
};

namespace detail {

inline std::optional<Conflict> read_conflict(const myrmex_conflict *handle) {
    if (!handle) return std::nullopt;
    return Conflict{static_cast<ConflictKind>(get<myrmex_conflict_type>(myrmex_conflict_kind, handle)),
                    convert(get_array<myrmex_rule>(myrmex_conflict_rules, handle), handle),
                    get<bool>(myrmex_conflict_is_minimal, handle)};
}

inline std::optional<Verdict> read_verdict(const myrmex_verdict *handle) {
    if (!handle) return std::nullopt;
    Term reason = finding_terms(handle).front();
    return Verdict{static_cast<VerdictKind>(get<myrmex_verdict_type>(myrmex_verdict_kind, handle)),
                   convert(get<const myrmex_rule *>(myrmex_verdict_rule, handle), reason),
                   get_array<const char *>(myrmex_verdict_unfounded, handle).copy<std::string>(),
                   model_if_any(get<myrmex_model *>(myrmex_verdict_better_model, handle)),
                   reason[0].arguments()};
}

} // namespace detail
} // namespace myrmex

template <> struct std::tuple_size<myrmex::Reason> : std::integral_constant<std::size_t, 4> {};
template <std::size_t Index>
struct std::tuple_element<Index, myrmex::Reason> : myrmex::detail::BoundMember<Index, myrmex::Reason> {};
template <> struct std::tuple_size<myrmex::Verdict> : std::integral_constant<std::size_t, 4> {};
template <std::size_t Index>
struct std::tuple_element<Index, myrmex::Verdict> : myrmex::detail::BoundMember<Index, myrmex::Verdict> {};

#endif

// Models, and the instances of rules that repairs and findings speak of.
#ifndef MYRMEX_MODEL_HPP
#define MYRMEX_MODEL_HPP

#include <map>

#include "atoms.hpp"

namespace myrmex {

/// One instance of a rule, in the user's words.
struct Rule {
    std::string text;
    /// Where its source rule stands. For a rule that the host built, these are empty and 0.
    std::string file;
    std::uint32_t line = 0, column = 0;
    /// The name and the value of each global variable of the source rule.
    std::vector<std::pair<std::string, std::string>> variables;
    /// Those values as terms.
    std::vector<Term> values = {};
    /// The named atoms of its head, of its body, and of its body under "not". Aggregates and conditions are left out.
    std::vector<Term> head = {}, positive = {}, negative = {};

    /// A structured binding has the members before the terms.
    template <std::size_t Index> auto &get() { return std::get<Index>(std::tie(text, file, line, column, variables)); }
    template <std::size_t Index> const auto &get() const { return const_cast<Rule &>(*this).get<Index>(); }
};

/// An estimate of the bytes that an object keeps alive. `shared` go with the last object that has the same `key`.
struct Footprint {
    std::size_t own = 0, shared = 0;
    std::uint64_t key = 0;
};

inline std::ostream &operator<<(std::ostream &out, const Rule &rule) { return out << rule.text; }

namespace detail {

/// The terms that go with the rules or the reasons of a handle.
inline std::vector<Term> finding_terms(const void *finding) {
    return copy_terms(get_array<myrmex_node>(myrmex_finding_nodes, finding));
}

inline Rule convert(const myrmex_rule &raw, const Term &term) {
    Rule rule{raw.text, raw.file, raw.line, raw.column, {},
              term[0].arguments(), term[1].arguments(), term[2].arguments(), term[3].arguments()};
    for (std::size_t index = 0; index < raw.variable_count; ++index) {
        rule.variables.emplace_back(raw.variables[index], raw.values[index]);
    }
    return rule;
}

inline std::optional<Rule> convert(const myrmex_rule *raw, const Term &reason) {
    return raw ? std::optional<Rule>(convert(*raw, reason[1][0])) : std::nullopt;
}

inline std::vector<Rule> convert(Array<myrmex_rule> raw, const void *finding) {
    std::vector<Rule> rules;
    for (const Term &term : finding_terms(finding)) rules.push_back(convert(raw.items[rules.size()], term));
    return rules;
}

inline Footprint footprint_of(const void *handle) {
    Footprint footprint;
    check(myrmex_handle_memory(handle, &footprint.own, &footprint.shared, &footprint.key));
    return footprint;
}

template <std::size_t Index, class Struct> struct BoundMember {
    using type = std::remove_reference_t<decltype(std::declval<Struct &>().template get<Index>())>;
};

/// Takes over a handle. Null gives null.
template <class Handle> std::shared_ptr<Handle> share(Handle *handle, myrmex_status (*release)(Handle *)) {
    return handle ? std::shared_ptr<Handle>(handle, release) : nullptr;
}

} // namespace detail

/// A model never changes, is cheap to copy, outlives its solver, and may be read by any number of threads.
class Model {
public:
    /// Takes over a handle of the C API.
    explicit Model(myrmex_model *handle) : handle_(detail::share(handle, myrmex_model_free)) {}

    /// Whether it is a stable model, or what else.
    ModelKind kind() const { return static_cast<ModelKind>(read<myrmex_model_type>(myrmex_model_kind)); }

    /// The shown terms, each once.
    Terms terms() const { return {detail::Borrowed(), handle_, read_array<myrmex_node>(myrmex_model_nodes)}; }
    /// The text of each, in the same order.
    std::vector<std::string> texts() const { return read_array<const char *>(myrmex_model_terms).copy<std::string>(); }
    /// All of them, with a space between.
    std::string str() const { return read<const char *>(myrmex_model_text); }

    /// The true atoms of one predicate, shown or not, and the shown terms of that name and arity, in the order of
    /// terms.
    Terms atoms(const Signature &predicate) const {
        std::string name = detail::terminated(predicate.name);
        return {detail::Borrowed(), handle_, atom_nodes(name.c_str(), predicate.arity, predicate.is_negated)};
    }
    /// Those of all predicates.
    Terms atoms() const { return {detail::Borrowed(), handle_, atom_nodes(nullptr, 0, false)}; }

    /// Those of a mapped struct, as values. One that does not fit throws, and the message names it and the field.
    template <class Type, detail::IfMapped<Type> = 0> std::vector<Type> all() const {
        return all_named<Type>(detail::Fields<Type>::function().data());
    }
    /// The same for a struct or a tuple, from the predicate with this name.
    template <class Type> std::vector<Type> all(std::string_view name) const {
        return all_named<Type>(detail::terminated(name).c_str());
    }

    /// Whether the literal holds, shown or not.
    bool contains(Literal literal) const { return detail::get<bool>(myrmex_model_contains, handle(), literal.value()); }
    bool contains(const AnyLiteral &literal) const {
        auto of_term = [&](const TermLiteral &term) {
            detail::Nodes nodes = term.atom.nodes();
            return detail::get<bool>(myrmex_model_contains_from_nodes, handle(), nodes.items, nodes.count) !=
                   term.is_negative;
        };
        return literal.visit([&](Literal own) { return contains(own); }, of_term);
    }
    /// The same for a literal of its solver's grounding, such as that of a theory atom.
    bool satisfies(GroundLiteral literal) const {
        return detail::get<bool>(myrmex_model_satisfies, handle(), literal.value());
    }
    /// The same for many literals in one call.
    std::vector<bool> contains_each(const Literals &literals) const {
        std::size_t count = literals.size();
        auto holds = std::make_unique<bool[]>(count);
        detail::check(myrmex_model_contains_each(handle(), detail::numbers(literals).data(), count, holds.get()));
        return std::vector<bool>(holds.get(), holds.get() + count);
    }

    /// The value of an integer variable, shown or not, if the program has it.
    std::optional<std::int64_t> value(const Term &variable) const {
        bool is_found = false;
        std::int64_t found = 0;
        detail::check(myrmex_model_value(handle(), variable.nodes().items, variable.nodes().count, &is_found, &found));
        return is_found ? std::optional(found) : std::nullopt;
    }
    std::optional<std::int64_t> value(std::string_view variable) const { return value(Term::parse(variable)); }
    template <class Type, detail::IfMapped<Type> = 0> std::optional<std::int64_t> value(const Type &variable) const {
        return value(to_term(variable));
    }
    /// The shown integer variables with their values.
    std::map<Term, std::int64_t> assignment() const {
        std::map<Term, std::int64_t> all;
        for (const Term &pair : pairs()) all.emplace_hint(all.end(), pair[0], pair[1].integer());
        return all;
    }
    /// Those of one name as mapped structs, whose last field is the value: `start(J,M)` is read as `start(J,M,Value)`.
    template <class Type, detail::IfMapped<Type> = 0> std::vector<Type> values() const {
        return values<Type>(detail::Fields<Type>::function());
    }
    /// The same for a struct or a tuple, from the variables with this name.
    template <class Type> std::vector<Type> values(std::string_view name) const {
        std::vector<Type> all;
        for (const Term &pair : pairs()) {
            if (!pair[0].is(name, detail::Fields<Type>::count() - 1)) continue;
            std::vector<myrmex_node> nodes(pair.nodes().begin() + 1, pair.nodes().end());
            ++nodes.front().arity;
            all.push_back(detail::Reader(nodes.data()).arguments<Type>());
        }
        return all;
    }

    /// Highest priority first.
    std::vector<std::int64_t> costs() const { return read_array<std::int64_t>(myrmex_model_costs).copy(); }
    std::vector<std::int64_t> priorities() const { return read_array<std::int64_t>(myrmex_model_priorities).copy(); }
    /// It is 0 if the program has no costs at this priority.
    std::int64_t cost(std::int64_t priority = 0) const {
        return detail::get<std::int64_t>(myrmex_model_cost, handle(), priority);
    }
    /// Whether it is the cheapest, if that was proven when the model was found. Mostly the proof comes later:
    /// `Solver::is_optimum_proven()`.
    bool is_optimal() const { return read<bool>(myrmex_model_is_optimal); }

    /// The least and the most terms that the final consequences can have, as far as this estimate tells.
    std::pair<std::size_t, std::size_t> consequence_bounds() const {
        std::size_t least = 0, most = 0;
        detail::check(myrmex_model_consequence_bounds(handle(), &least, &most));
        return {least, most};
    }

    /// The rules that must go for a repair or a candidate to be a stable model.
    std::vector<Rule> dropped() const {
        return detail::convert(read_array<myrmex_rule>(myrmex_model_dropped), handle());
    }

    Footprint footprint() const { return detail::footprint_of(handle()); }

    /// For calls of the C API. The model still owns it.
    const myrmex_model *handle() const noexcept { return handle_.get(); }

    friend std::ostream &operator<<(std::ostream &out, const Model &model) { return out << model.str(); }

private:
    template <class Output, class Function> Output read(Function function) const {
        return detail::get<Output>(function, handle());
    }
    template <class Item, class Function> detail::Array<Item> read_array(Function function) const {
        return detail::get_array<Item>(function, handle());
    }

    Terms pairs() const { return {detail::Borrowed(), handle_, read_array<myrmex_node>(myrmex_model_assignment)}; }

    detail::Nodes atom_nodes(const char *name, std::uint32_t arity, bool is_negated) const {
        return detail::get_array<myrmex_node>(myrmex_model_atoms, handle(), name, arity, is_negated);
    }

    template <class Type> std::vector<Type> all_named(const char *name) const {
        using Fields = detail::Fields<Type>;
        detail::Nodes nodes = atom_nodes(name, Fields::count(), false);
        if (!nodes.items) refuse_other_arity(name, Fields::type(), Fields::count());
        std::vector<Type> values;
        values.reserve(nodes.count / (1 + Fields::count()));
        for (detail::Reader reader(nodes.items); reader.position() != nodes.end();) {
            values.push_back(reader.arguments<Type>());
        }
        return values;
    }

    void refuse_other_arity(std::string_view name, const std::string &type, std::uint32_t fields) const {
        bool knows_hidden = kind() != ModelKind::Brave && kind() != ModelKind::Cautious;
        for (const Term &atom : knows_hidden ? atoms() : terms()) {
            if (!atom.is(name, atom.arity())) continue;
            throw Error(Status::Argument, "`" + atom.str() + "` does not fit " + type +
                                              ": the number of its fields is " + std::to_string(fields) + ", not " +
                                              std::to_string(atom.arity()));
        }
    }

    std::shared_ptr<myrmex_model> handle_;
};

namespace detail {

inline std::optional<Model> model_if_any(myrmex_model *handle) {
    return handle ? std::optional<Model>(std::in_place, handle) : std::nullopt;
}

} // namespace detail
} // namespace myrmex

template <> struct std::tuple_size<myrmex::Rule> : std::integral_constant<std::size_t, 5> {};
template <std::size_t Index>
struct std::tuple_element<Index, myrmex::Rule> : myrmex::detail::BoundMember<Index, myrmex::Rule> {};

#endif

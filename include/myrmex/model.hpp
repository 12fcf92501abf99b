// Models, and the instances of rules that repairs and findings speak of.
#ifndef MYRMEX_MODEL_HPP
#define MYRMEX_MODEL_HPP

#include <optional>

#include "literal.hpp"
#include "term.hpp"

namespace myrmex {

/// One instance of a rule, in the user's words.
struct Rule {
    std::string text;
    /// Where its source rule stands. For a rule that the host built, these are empty and 0.
    std::string file;
    std::uint32_t line = 0, column = 0;
    /// The name and the value of each global variable of the source rule.
    std::vector<std::pair<std::string, std::string>> variables;
};

inline std::ostream &operator<<(std::ostream &out, const Rule &rule) { return out << rule.text; }

namespace detail {

inline Rule convert(const myrmex_rule &raw) {
    Rule rule{raw.text, raw.file, raw.line, raw.column, {}};
    for (std::size_t index = 0; index < raw.variable_count; ++index) {
        rule.variables.emplace_back(raw.variables[index], raw.values[index]);
    }
    return rule;
}

inline std::optional<Rule> convert(const myrmex_rule *raw) {
    return raw ? std::optional<Rule>(convert(*raw)) : std::nullopt;
}

inline std::vector<Rule> convert(Array<myrmex_rule> raw) {
    std::vector<Rule> rules;
    for (const myrmex_rule &rule : raw) rules.push_back(convert(rule));
    return rules;
}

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

    /// Whether the literal holds, shown or not.
    bool contains(Literal literal) const { return detail::get<bool>(myrmex_model_contains, handle(), literal.value()); }
    /// The same for many literals in one call.
    std::vector<bool> contains_each(const Literals &literals) const {
        std::size_t count = literals.size();
        auto holds = std::make_unique<bool[]>(count);
        detail::check(myrmex_model_contains_each(handle(), detail::numbers(literals).data(), count, holds.get()));
        return std::vector<bool>(holds.get(), holds.get() + count);
    }

    /// Highest priority first.
    std::vector<std::int64_t> costs() const { return read_array<std::int64_t>(myrmex_model_costs).copy(); }
    std::vector<std::int64_t> priorities() const { return read_array<std::int64_t>(myrmex_model_priorities).copy(); }
    /// Whether that was proven when the model was found. Mostly the proof comes later: `Solver::is_optimum_proven()`.
    bool is_optimal() const { return read<bool>(myrmex_model_is_optimal); }

    /// The least and the most terms that the final consequences can have, as far as this estimate tells.
    std::pair<std::size_t, std::size_t> consequence_bounds() const {
        std::size_t least = 0, most = 0;
        detail::check(myrmex_model_consequence_bounds(handle(), &least, &most));
        return {least, most};
    }

    /// The rules that must go for a repair or a candidate to be a stable model.
    std::vector<Rule> dropped() const { return detail::convert(read_array<myrmex_rule>(myrmex_model_dropped)); }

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

    std::shared_ptr<myrmex_model> handle_;
};

namespace detail {

inline std::optional<Model> model_if_any(myrmex_model *handle) {
    return handle ? std::optional<Model>(std::in_place, handle) : std::nullopt;
}

} // namespace detail
} // namespace myrmex

#endif

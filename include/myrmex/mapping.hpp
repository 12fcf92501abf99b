// The host's own structs, tuples and enumerations as terms, and back.
//
//     enum class Shift { Early, Late };
//     struct Duty { std::string nurse; int day; Shift shift; };
//     MYRMEX_ENUM(Shift, Early, Late);
//     MYRMEX_STRUCT(Duty, "duty", nurse, day, shift);  // duty("Ann",3,early)
//
// A field may be an integer, a bool, a std::string, a Constant, a Term, a std::pair or std::tuple, or a mapped type.
#ifndef MYRMEX_MAPPING_HPP
#define MYRMEX_MAPPING_HPP

#include <array>
#include <limits>

#include "term.hpp"

/// Maps a struct to the function `name`, with up to 32 public fields as its arguments. It stands in the struct's
/// namespace. To be read from a term, the struct must be constructible from `{}`.
#define MYRMEX_STRUCT(Type, name, ...)                                                                                 \
    [[maybe_unused]] constexpr auto myrmex_mapping(::myrmex::detail::Tag<Type>) {                                      \
        return ::myrmex::detail::make_mapping<::myrmex::detail::count_names(#__VA_ARGS__)>(                            \
            #Type, name, #__VA_ARGS__, MYRMEX_DETAIL_MEMBERS(&Type::, __VA_ARGS__));                                   \
    }                                                                                                                  \
    static_assert(true)

/// Maps up to 32 enumerators to constants in snake case: `Night`, `NIGHT` and `night` are all `night`.
#define MYRMEX_ENUM(Type, ...)                                                                                         \
    [[maybe_unused]] constexpr auto myrmex_mapping(::myrmex::detail::Tag<Type>) {                                      \
        return ::myrmex::detail::make_mapping<::myrmex::detail::count_names(#__VA_ARGS__)>(                            \
            #Type, "", #__VA_ARGS__, MYRMEX_DETAIL_MEMBERS(Type::, __VA_ARGS__));                                      \
    }                                                                                                                  \
    static_assert(true)

// A macro cannot loop. So the names are repeated until there are more than 32, and make_mapping drops the repeats.
#define MYRMEX_DETAIL_MEMBERS(T, ...)                                                                                  \
    MYRMEX_DETAIL_EXPAND(MYRMEX_DETAIL_32, (T, MYRMEX_DETAIL_6_TIMES(MYRMEX_DETAIL_6_TIMES(__VA_ARGS__))))
#define MYRMEX_DETAIL_6_TIMES(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
#define MYRMEX_DETAIL_EXPAND(macro, arguments) macro arguments
#define MYRMEX_DETAIL_32(T, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z, A, B, C, D,  \
                         E, F, ...)                                                                                    \
    std::make_tuple(T a, T b, T c, T d, T e, T f, T g, T h, T i, T j, T k, T l, T m, T n, T o, T p, T q, T r, T s,     \
                    T t, T u, T v, T w, T x, T y, T z, T A, T B, T C, T D, T E, T F)

namespace myrmex {

/// Text that stands for a constant, such as `ann`, where a std::string stands for the string `"ann"`.
struct Constant : std::string {
    using std::string::string;
    Constant(std::string name) : std::string(std::move(name)) {}
};

namespace detail {

template <class Type> struct Tag {};

constexpr std::size_t count_names(std::string_view names) {
    std::size_t count = 1;
    for (char letter : names) count += letter == ',' ? 1 : 0;
    return count;
}

/// `members` is a tuple of pointers to fields, or of enumerators.
template <std::size_t Count, class Members> struct Mapping {
    static constexpr std::size_t count = Count;
    std::string_view type, function, names;
    Members members;

    std::string name(std::size_t index) const {
        std::string found;
        for (char letter : names) {
            if (letter == ',') --index;
            else if (index == 0 && letter != ' ') found += letter;
        }
        return found;
    }
};

template <std::size_t Count, class Members>
constexpr Mapping<Count, Members> make_mapping(const char *type, const char *function, const char *names, Members all) {
    static_assert(Count <= std::tuple_size_v<Members>, "a mapping has at most 32 fields or enumerators");
    return {type, function, names, all};
}

template <class Type, class = void> inline constexpr bool is_mapped = false;
template <class Type> inline constexpr bool is_mapped<Type, std::void_t<decltype(myrmex_mapping(Tag<Type>()))>> = true;
template <class Type> inline constexpr auto mapping_of = myrmex_mapping(Tag<Type>());
template <class Type> using IfMapped = std::enable_if_t<is_mapped<Type>, int>;

template <class Type> inline constexpr bool is_tuple = false;
template <class... Items> inline constexpr bool is_tuple<std::tuple<Items...>> = true;
template <class First, class Second> inline constexpr bool is_tuple<std::pair<First, Second>> = true;

/// A struct or a tuple, as the arguments of a function.
template <class Type> struct Fields {
    static_assert(is_tuple<Type> || (is_mapped<Type> && std::is_class_v<Type>),
                  "this type is no term: map it with MYRMEX_STRUCT or MYRMEX_ENUM, in its own namespace");

    static constexpr std::uint32_t count() {
        if constexpr (is_tuple<Type>) return std::tuple_size_v<Type>;
        else return mapping_of<Type>.count;
    }
    static constexpr std::string_view function() {
        if constexpr (is_tuple<Type>) return "";
        else return mapping_of<Type>.function;
    }
    static std::string type() {
        if constexpr (is_tuple<Type>) return "the tuple";
        else return std::string(mapping_of<Type>.type);
    }
    static std::string name(std::size_t index) {
        if constexpr (is_tuple<Type>) return std::to_string(index);
        else return mapping_of<Type>.name(index);
    }
    /// Calls `visit(index, field)` for each, until it gives false.
    template <class Value, class Visit> static bool each(Value &value, Visit visit) {
        return each(value, visit, std::make_index_sequence<count()>());
    }

private:
    template <class Value, class Visit, std::size_t... Index>
    static bool each([[maybe_unused]] Value &value, [[maybe_unused]] Visit visit, std::index_sequence<Index...>) {
        if constexpr (is_tuple<Type>) return (visit(Index, std::get<Index>(value)) && ...);
        else return (visit(Index, value.*std::get<Index>(mapping_of<Type>.members)) && ...);
    }
};

inline std::string snake_case(std::string_view name) {
    std::string out;
    auto is_capital = [](char letter) { return letter >= 'A' && letter <= 'Z'; };
    for (std::size_t at = 0; at < name.size(); ++at) {
        if (at > 0 && is_capital(name[at]) && name[at - 1] >= 'a' && name[at - 1] <= 'z') out += '_';
        out += is_capital(name[at]) ? static_cast<char>(name[at] - 'A' + 'a') : name[at];
    }
    return out;
}

/// The values of an enumeration or of bool, each with its constant.
template <class Type> const std::vector<std::pair<Type, std::string>> &constants() {
    static const auto all = [] {
        std::vector<std::pair<Type, std::string>> pairs;
        if constexpr (std::is_same_v<Type, bool>) {
            pairs = {{false, "false"}, {true, "true"}};
        } else {
            static_assert(is_mapped<Type>,
                          "this enumeration is no term: map it with MYRMEX_ENUM, in its own namespace");
            auto values = std::apply([](auto... each) { return std::array{each...}; }, mapping_of<Type>.members);
            for (std::size_t index = 0; index < mapping_of<Type>.count; ++index) {
                pairs.emplace_back(values[index], snake_case(mapping_of<Type>.name(index)));
            }
        }
        return pairs;
    }();
    return all;
}

template <class Type> inline constexpr bool has_constants = std::is_enum_v<Type> || std::is_same_v<Type, bool>;

template <class Type> void write(const Type &value, std::vector<myrmex_node> &out);

inline void write_node(myrmex_node_kind kind, std::string_view text, std::uint32_t arity,
                       std::vector<myrmex_node> &out) {
    out.push_back({kind, arity, false, 0, text.data(), text.size()});
}

template <class Type> void write_function(std::string_view name, const Type &value, std::vector<myrmex_node> &out) {
    write_node(MYRMEX_NODE_FUNCTION, name, Fields<Type>::count(), out);
    Fields<Type>::each(value, [&](std::size_t, const auto &field) { return detail::write(field, out), true; });
}

/// The nodes point into `value`.
template <class Type> void write(const Type &value, std::vector<myrmex_node> &out) {
    if constexpr (std::is_same_v<Type, Term>) {
        value.append_to(out);
    } else if constexpr (is_number<Type>) {
        out.push_back({MYRMEX_NODE_INTEGER, 0, false, narrow(value), "", 0});
    } else if constexpr (std::is_same_v<Type, Constant>) {
        if (value.empty()) throw Error(Status::Argument, "a myrmex::Constant is empty, but a constant has a name");
        write_node(MYRMEX_NODE_FUNCTION, value, 0, out);
    } else if constexpr (has_constants<Type>) {
        for (const auto &[known, name] : constants<Type>()) {
            if (known == value) return write_node(MYRMEX_NODE_FUNCTION, name, 0, out);
        }
        throw Error(Status::Argument,
                    "MYRMEX_ENUM lists no enumerator " + std::to_string(static_cast<long long>(value)));
    } else if constexpr (std::is_convertible_v<const Type &, std::string_view>) {
        write_node(MYRMEX_NODE_STRING, value, 0, out);
    } else {
        write_function(Fields<Type>::function(), value, out);
    }
}

/// Reads values from terms that follow each other.
class Reader {
public:
    explicit Reader(const myrmex_node *start) noexcept : at_(start) {}

    const myrmex_node *position() const noexcept { return at_; }

    template <class Type> Type term() {
        return checked<Type>([&](Type &value) { return read(value); });
    }
    /// The next term is known to be a function with as many arguments as the type has fields.
    template <class Type> Type arguments() {
        return checked<Type>([&](Type &value) { return read_fields(value); });
    }

private:
    template <class Type, class Read> Type checked(Read read_into) {
        const myrmex_node *start = at_;
        Type value{};
        if (!read_into(value)) refuse(start);
        return value;
    }

    [[noreturn]] void refuse(const myrmex_node *start) const {
        auto text = [](const myrmex_node *node) { return "`" + copy_term(node).str() + "`"; };
        std::string place = field_.empty() ? "" : " does not fit " + type_ + ": its field `" + field_ + "`";
        std::string fault = field_.empty() ? " is not " + wanted_ : " must be " + wanted_ + ", not " + text(at_);
        throw Error(Status::Argument, text(start) + place + fault);
    }

    bool is_function(std::uint32_t arity) const noexcept {
        return at_->kind == MYRMEX_NODE_FUNCTION && at_->arity == arity && !at_->negated;
    }

    bool want(std::string what) { return wanted_ = std::move(what), false; }

    template <class Type> bool read(Type &value) {
        if constexpr (std::is_same_v<Type, Term>) {
            value = copy_term(at_);
            at_ = end_of_term(at_);
            return true;
        } else if constexpr (is_number<Type>) {
            value = static_cast<Type>(at_->integer);
            bool fits =
                static_cast<std::int64_t>(value) == at_->integer && (std::is_signed_v<Type> || at_->integer >= 0);
            if (at_->kind != MYRMEX_NODE_INTEGER || !fits) return want_integer<Type>();
        } else if constexpr (std::is_same_v<Type, Constant>) {
            if (!is_function(0) || at_->length == 0) return want("a constant");
            value.assign(text_of(*at_));
        } else if constexpr (std::is_same_v<Type, std::string>) {
            if (at_->kind != MYRMEX_NODE_STRING) return want("a string (a myrmex::Constant or Term takes other terms)");
            value.assign(text_of(*at_));
        } else if constexpr (has_constants<Type>) {
            return read_constant(value);
        } else {
            static_assert(!std::is_convertible_v<Type, std::string_view>, "text is read into a std::string");
            if (is_function(Fields<Type>::count()) && text_of(*at_) == Fields<Type>::function())
                return read_fields(value);
            std::string count = std::to_string(Fields<Type>::count());
            return want(is_tuple<Type> ? "a tuple of " + count
                                       : "a " + std::string(Fields<Type>::function()) + "/" + count);
        }
        return ++at_, true;
    }

    template <class Type> bool want_integer() {
        using Range = std::numeric_limits<Type>;
        if (at_->kind != MYRMEX_NODE_INTEGER) return want("an integer");
        return want("from " + std::to_string(+Range::min()) + " to " + std::to_string(+Range::max()));
    }

    template <class Type> bool read_constant(Type &value) {
        for (const auto &[known, name] : constants<Type>()) {
            if (is_function(0) && text_of(*at_) == name) return value = known, ++at_, true;
        }
        std::string names;
        for (const auto &constant : constants<Type>()) names += (names.empty() ? "one of " : ", ") + constant.second;
        return want(names);
    }

    template <class Type> bool read_fields(Type &value) {
        ++at_;
        return Fields<Type>::each(value,
                                  [&](std::size_t index, auto &field) { return read(field) || within<Type>(index); });
    }

    template <class Type> bool within(std::size_t index) {
        field_ = Fields<Type>::name(index) + (field_.empty() ? "" : ".") + field_;
        type_ = Fields<Type>::type();
        return false;
    }

    const myrmex_node *at_;
    /// After a mismatch, which `at_` points to.
    std::string type_, field_, wanted_;
};

} // namespace detail

/// The term of anything that a field may be.
template <class Type> Term to_term(const Type &value) {
    std::vector<myrmex_node> nodes;
    detail::write(value, nodes);
    return detail::copy_term(nodes.data());
}

/// The other way. A term that does not fit throws, and the message names it and the field.
template <class Type> Type from_term(const Term &term) { return detail::Reader(term.nodes().items).term<Type>(); }

} // namespace myrmex

#endif

// Ground terms as values that compare, hash and print. A term is a stretch of the C API's nodes, in prefix order, with
// a share in whatever owns them. So reading a model copies nothing, and nothing recurses on the depth of a term.
#ifndef MYRMEX_TERM_HPP
#define MYRMEX_TERM_HPP

#include <cstdint>
#include <functional>
#include <tuple>

#include "error.hpp"
#include "iterator.hpp"

namespace myrmex {

namespace detail {

using Nodes = Array<myrmex_node>;

template <class Type>
inline constexpr bool is_number =
    std::is_integral_v<Type> && !std::is_same_v<Type, bool> && !std::is_same_v<Type, char>;

template <class Integer> std::int64_t narrow(Integer value) {
    if constexpr (sizeof(Integer) > (std::is_signed_v<Integer> ? 8 : 7)) {
        if (value > static_cast<Integer>(INT64_MAX) || static_cast<Integer>(std::int64_t(value)) != value) {
            throw Error(Status::Overflow, "an integer term has 64 bits with its sign, and this one needs more");
        }
    }
    return static_cast<std::int64_t>(value);
}

inline std::string_view text_of(const myrmex_node &node) noexcept { return {node.text, node.length}; }

/// The node after the term that starts at `node`.
inline const myrmex_node *end_of_term(const myrmex_node *node) noexcept {
    for (std::size_t missing = 1; missing > 0; ++node) missing = missing - 1 + node->arity;
    return node;
}

/// A copy of some nodes, with their texts.
class OwnedNodes {
public:
    explicit OwnedNodes(std::vector<myrmex_node> nodes) : nodes_(std::move(nodes)) {
        for (const myrmex_node &node : nodes_) texts_ += text_of(node);
        const char *text = texts_.data();
        for (myrmex_node &node : nodes_) {
            node.text = text;
            text += node.length;
        }
    }
    OwnedNodes(const OwnedNodes &) = delete;
    OwnedNodes &operator=(const OwnedNodes &) = delete;

    Nodes nodes() const noexcept { return {nodes_.data(), nodes_.size()}; }

private:
    std::vector<myrmex_node> nodes_;
    std::string texts_;
};

/// Only the binding can make a term that points at given nodes.
struct Borrowed {
    explicit Borrowed() = default;
};

} // namespace detail

/// An integer, a string, a function, a tuple, #inf or #sup. It never changes, and is cheap to copy. One that comes from
/// a model keeps that model in memory, unless it is `detached()`. A default or moved-from term is the empty tuple.
class Term {
public:
    Term() noexcept = default;
    template <class Integer, std::enable_if_t<detail::is_number<Integer>, int> = 0>
    Term(Integer value) : Term(own({{MYRMEX_NODE_INTEGER, 0, false, detail::narrow(value), "", 0}})) {}
    Term(detail::Borrowed, std::shared_ptr<const void> owner, const myrmex_node *root) noexcept
        : owner_(std::move(owner)), root_(root) {}

    /// `contents` is UTF-8, without quotes or escapes.
    static Term string(std::string_view contents) { return leaf(MYRMEX_NODE_STRING, contents); }
    /// Without arguments it is a constant. The name is checked when the term goes into a program.
    static Term function(std::string_view name, const std::vector<Term> &arguments = {}) {
        auto arity = static_cast<std::uint32_t>(arguments.size());
        std::vector<myrmex_node> all{{MYRMEX_NODE_FUNCTION, arity, false, 0, name.data(), name.size()}};
        for (const Term &argument : arguments) argument.append_to(all);
        return own(std::move(all));
    }
    /// One ground term in the input language, such as `p(1,"a")`.
    static Term parse(std::string_view text);
    static Term tuple(const std::vector<Term> &items) { return function("", items); }
    static Term infimum() { return leaf(MYRMEX_NODE_INFIMUM, ""); }
    static Term supremum() { return leaf(MYRMEX_NODE_SUPREMUM, ""); }

    TermKind kind() const noexcept { return static_cast<TermKind>(root().kind); }
    /// Whether it is a function with this name and arity, and not negated. A tuple has the empty name.
    bool is(std::string_view name, std::size_t arity) const noexcept {
        const myrmex_node &node = root();
        return kind() == TermKind::Function && node.arity == arity && !node.negated && detail::text_of(node) == name;
    }
    /// Whether it is a function under classical negation.
    bool is_negated() const noexcept { return root().negated; }
    std::size_t arity() const noexcept { return root().arity; }

    /// These three throw if the term is of another kind. `text()` gives the contents of a string.
    std::int64_t integer() const { return root_of(TermKind::Integer).integer; }
    std::string name() const { return std::string(detail::text_of(root_of(TermKind::Function))); }
    std::string text() const {
        return std::string(detail::text_of(kind() == TermKind::Verbatim ? root() : root_of(TermKind::String)));
    }

    /// An argument, counted from 0. It throws if there is none.
    Term operator[](std::size_t index) const {
        if (index >= arity()) refuse("has no argument ", std::to_string(index));
        const myrmex_node *argument = &root() + 1;
        for (; index > 0; --index) argument = detail::end_of_term(argument);
        return Term(detail::Borrowed(), owner_, argument);
    }
    std::vector<Term> arguments() const;

    /// The classical negation of a function, or the negative of an integer.
    Term operator-() const {
        if (kind() == TermKind::Integer) {
            if (integer() == INT64_MIN) throw Error(Status::Overflow, "the negative of " + str() + " needs 65 bits");
            return -integer();
        }
        if (kind() != TermKind::Function) refuse("has no ", "negation");
        std::vector<myrmex_node> all = nodes().copy();
        all.front().negated = !is_negated();
        return own(std::move(all));
    }

    /// An equal term that shares nothing with this one.
    Term detached() const { return own(nodes().copy()); }

    /// The text that the parser reads back as this term.
    std::string str() const {
        std::string out;
        // For each open bracket: how many arguments are still to come, and what closes it.
        std::vector<std::pair<std::size_t, const char *>> open;
        for (const myrmex_node &node : nodes()) {
            print(node, out);
            if (node.arity > 0) {
                out += '(';
                open.emplace_back(node.arity, node.length == 0 && node.arity == 1 ? ",)" : ")");
                continue;
            }
            for (; !open.empty() && --open.back().first == 0; open.pop_back()) out += open.back().second;
            if (!open.empty()) out += ',';
        }
        return out;
    }

    /// Negative, 0 or positive, by the order that `<` has in a program.
    int compare(const Term &other) const noexcept {
        // Up to their first difference, two terms have the same shape.
        const myrmex_node *theirs = &other.root();
        for (const myrmex_node &node : nodes()) {
            auto left = key(node), right = key(*theirs++);
            if (left != right) return left < right ? -1 : 1;
        }
        return 0;
    }

    std::size_t hash() const noexcept {
        std::uint64_t state = 0;
        for (const myrmex_node &node : nodes()) {
            std::uint64_t shape = std::uint64_t{node.arity} << 4 | rank(node) << 1 | (node.negated ? 1u : 0u);
            std::uint64_t text = std::hash<std::string_view>()(detail::text_of(node));
            for (std::uint64_t part : {shape, text, static_cast<std::uint64_t>(node.integer)}) {
                state = (state ^ part) * 0x9e3779b97f4a7c15u;
                state ^= state >> 32;
            }
        }
        return static_cast<std::size_t>(state);
    }

    /// Its nodes for the C API, valid while the term lives.
    detail::Nodes nodes() const noexcept {
        return {&root(), static_cast<std::size_t>(detail::end_of_term(&root()) - &root())};
    }
    void append_to(std::vector<myrmex_node> &all) const {
        detail::Nodes own_nodes = nodes();
        all.insert(all.end(), own_nodes.begin(), own_nodes.end());
    }

    friend bool operator==(const Term &left, const Term &right) noexcept { return left.compare(right) == 0; }
    friend bool operator!=(const Term &left, const Term &right) noexcept { return left.compare(right) != 0; }
    friend bool operator<(const Term &left, const Term &right) noexcept { return left.compare(right) < 0; }
    friend bool operator<=(const Term &left, const Term &right) noexcept { return left.compare(right) <= 0; }
    friend bool operator>(const Term &left, const Term &right) noexcept { return left.compare(right) > 0; }
    friend bool operator>=(const Term &left, const Term &right) noexcept { return left.compare(right) >= 0; }
    friend std::ostream &operator<<(std::ostream &out, const Term &term) { return out << term.str(); }

private:
    friend class Terms;

    static Term own(std::vector<myrmex_node> all) {
        auto owner = std::make_shared<detail::OwnedNodes>(std::move(all));
        return Term(detail::Borrowed(), owner, owner->nodes().items);
    }

    static Term leaf(myrmex_node_kind kind, std::string_view text) {
        return own({{kind, 0, false, 0, text.data(), text.size()}});
    }

    const myrmex_node &root() const noexcept {
        static constexpr myrmex_node empty_tuple{MYRMEX_NODE_FUNCTION, 0, false, 0, "", 0};
        return owner_ ? *root_ : empty_tuple;
    }

    const myrmex_node &root_of(TermKind wanted) const {
        if (kind() != wanted) refuse("is no ", to_string(wanted));
        return root();
    }

    [[noreturn]] void refuse(const char *fault, std::string_view what) const {
        throw Error(Status::Argument, "the term " + str() + " " + fault + std::string(what));
    }

    static unsigned rank(const myrmex_node &node) noexcept {
        switch (node.kind) {
        case MYRMEX_NODE_INFIMUM: return 0;
        case MYRMEX_NODE_INTEGER: return 1;
        case MYRMEX_NODE_FUNCTION: return node.arity == 0 ? 2 : 4;
        case MYRMEX_NODE_STRING: return 3;
        case MYRMEX_NODE_SUPREMUM: return 6;
        default: return 5;
        }
    }

    static std::tuple<unsigned, std::int64_t, bool, std::uint32_t, std::string_view> key(const myrmex_node &node) {
        return {rank(node), node.integer, node.negated, node.arity, detail::text_of(node)};
    }

    static void print(const myrmex_node &node, std::string &out) {
        switch (node.kind) {
        case MYRMEX_NODE_INFIMUM: out += "#inf"; break;
        case MYRMEX_NODE_SUPREMUM: out += "#sup"; break;
        case MYRMEX_NODE_INTEGER: out += std::to_string(node.integer); break;
        case MYRMEX_NODE_STRING:
            out += '"';
            for (char letter : detail::text_of(node)) {
                if (letter == '"' || letter == '\\' || letter == '\n') out += '\\';
                out += letter == '\n' ? 'n' : letter;
            }
            out += '"';
            break;
        default:
            if (node.negated) out += '-';
            out += detail::text_of(node);
            if (node.kind == MYRMEX_NODE_FUNCTION && node.length == 0 && node.arity == 0) out += "()";
        }
    }

    std::shared_ptr<const void> owner_;
    const myrmex_node *root_ = nullptr;
};

/// Terms that follow each other, as a range that can be passed any number of times. It converts to a vector.
class Terms {
public:
    /// It moves one term along the nodes, which spares a count of shares at each step.
    class iterator : public detail::InputIterator<iterator, Term> {
    public:
        iterator() = default;

        reference operator*() const & {
            if (term_.root_ == end_) throw Error(Status::State, "no term is left");
            return term_;
        }
        Term operator*() && { return **this; }
        iterator &operator++() {
            term_.root_ += (**this).nodes().count;
            return *this;
        }

    private:
        friend class detail::InputIterator<iterator, Term>;
        friend class Terms;
        iterator(Term term, const myrmex_node *end) noexcept : term_(std::move(term)), end_(end) {}
        const myrmex_node *at() const noexcept { return term_.root_; }

        Term term_;
        const myrmex_node *end_ = nullptr;
    };

    Terms(detail::Borrowed, std::shared_ptr<const void> owner, detail::Nodes nodes) noexcept
        : owner_(std::move(owner)), nodes_(nodes) {}

    iterator begin() const { return empty() ? end() : at(owner_, nodes_.begin()); }
    iterator end() const noexcept { return at(nullptr, nodes_.end()); }
    bool empty() const noexcept { return !owner_ || nodes_.count == 0; }
    /// It takes a pass over the nodes.
    std::size_t size() const noexcept {
        if (empty()) return 0;
        std::size_t count = nodes_.count;
        for (const myrmex_node &node : nodes_) count -= node.arity;
        return count;
    }

    operator std::vector<Term>() const {
        std::vector<Term> all;
        all.reserve(size());
        for (const Term &term : *this) all.push_back(term);
        return all;
    }

private:
    iterator at(std::shared_ptr<const void> owner, const myrmex_node *node) const noexcept {
        return {Term(detail::Borrowed(), std::move(owner), node), nodes_.end()};
    }

    std::shared_ptr<const void> owner_;
    detail::Nodes nodes_;
};

inline std::vector<Term> Term::arguments() const {
    detail::Nodes all = nodes();
    return Terms(detail::Borrowed(), owner_, {all.items + 1, all.count - 1});
}

namespace detail {

/// Terms with their own copy of nodes that the library will take back.
inline std::vector<Term> copy_terms(Nodes nodes) {
    auto owner = std::make_shared<OwnedNodes>(nodes.copy());
    return Terms(Borrowed(), owner, owner->nodes());
}

inline Term copy_term(const myrmex_node *root) {
    auto owner = std::make_shared<OwnedNodes>(std::vector<myrmex_node>(root, end_of_term(root)));
    return Term(Borrowed(), owner, owner->nodes().items);
}

/// Takes over a handle.
inline std::vector<Term> take_terms(myrmex_terms *handle) {
    std::unique_ptr<myrmex_terms, myrmex_status (*)(myrmex_terms *)> owner(handle, myrmex_terms_free);
    return copy_terms(get_array<myrmex_node>(myrmex_terms_nodes, handle));
}

/// The nodes of these terms one after another, valid while the terms live.
inline std::vector<myrmex_node> join(const std::vector<Term> &terms) {
    std::vector<myrmex_node> all;
    for (const Term &term : terms) term.append_to(all);
    return all;
}

} // namespace detail

inline Term Term::parse(std::string_view text) {
    return detail::take_terms(detail::get<myrmex_terms *>(myrmex_terms_parse, text.data(), text.size())).front();
}

} // namespace myrmex

template <> struct std::hash<myrmex::Term> {
    std::size_t operator()(const myrmex::Term &term) const noexcept { return term.hash(); }
};

#endif

// Programs: text, files, terms and ground statements going in; steps, groups and host functions; and the grounding
// coming out.
#ifndef MYRMEX_PROGRAM_HPP
#define MYRMEX_PROGRAM_HPP

#include <filesystem>
#include <istream>

#include "grounding.hpp"
#include "owner.hpp"
#include "trees.hpp"

namespace myrmex {
namespace detail {

inline std::string utf8(const std::filesystem::path &path) {
    auto bytes = path.u8string();
    return terminated(std::string(bytes.begin(), bytes.end()));
}

template <class Range> using ItemOf = std::decay_t<decltype(*std::begin(std::declval<Range &>()))>;

template <class Iterator, class = void> inline constexpr bool is_forward = false;
template <class Iterator>
inline constexpr bool is_forward<Iterator, std::void_t<typename std::iterator_traits<Iterator>::iterator_category>> =
    std::is_base_of_v<std::forward_iterator_tag, typename std::iterator_traits<Iterator>::iterator_category>;

template <class Type> void write_fact(std::string_view name, const Type &fact, std::vector<myrmex_node> &out) {
    if constexpr (is_tuple<Type> || (is_mapped<Type> && std::is_class_v<Type>)) write_function(name, fact, out);
    else write_node(MYRMEX_NODE_FUNCTION, name, 1, out), detail::write(fact, out);
}

template <class Stream> struct Channel {
    Stream &stream;
    Carrier &carrier;
};

inline bool read_from(char *buffer, std::size_t capacity, std::size_t *length, void *user) noexcept {
    auto &channel = *static_cast<Channel<std::istream> *>(user);
    return channel.carrier.guard([&] {
        // A file that did not open must not pass for an empty one. The buffer is read past the stream, to which the
        // end would be a failure, and perhaps an exception.
        if (channel.stream.fail()) return false;
        std::streamsize count = channel.stream.rdbuf()->sgetn(buffer, static_cast<std::streamsize>(capacity));
        *length = static_cast<std::size_t>(count);
        return true;
    });
}

inline bool write_to(const char *bytes, std::size_t length, void *user) noexcept {
    auto &channel = *static_cast<Channel<std::ostream> *>(user);
    auto count = static_cast<std::streamsize>(length);
    return channel.carrier.guard([&] { return !channel.stream.write(bytes, count).fail(); });
}

} // namespace detail

/// The name that messages and dropped rules use for some text. As a type of its own, it cannot be taken for the text.
class SourceName {
public:
    explicit SourceName(std::string_view name) : name_(detail::terminated(name)) {}
    const std::string &str() const noexcept { return name_; }

private:
    std::string name_;
};

/// A logic program. Its const functions may run on several threads at once; any other needs it alone, or throws with
/// `Status::Busy`. Its options, cancel and callbacks concern its own reading and grounding, and not its solvers;
/// but it hears the warnings of those that have no listener.
class Program : public detail::Owner<Program, myrmex_program> {
public:
    Program() { adopt(detail::get<myrmex_program *>(myrmex_program_new), std::make_shared<detail::Carrier>()); }
    explicit Program(std::string_view text) : Program() { add(text); }

    /// A copy is cheap: nothing is parsed or grounded again. It has the options, literals and functions so far, but no
    /// callbacks.
    Program(const Program &other) : Owner() {
        auto in = other.use();
        adopt(in.get<myrmex_program *>(myrmex_program_copy), in.core().carrier);
    }
    Program &operator=(const Program &other) { return this == &other ? *this : *this = Program(other); }
    Program(Program &&) noexcept = default;
    Program &operator=(Program &&) noexcept = default;

    // Text and files

    /// Adds rules and directives. Text with an error adds nothing.
    Program &add(std::string_view text) { return change(myrmex_program_add_text, text.data(), text.size()); }
    /// The same under a name, in either order.
    Program &add(const SourceName &name, std::string_view text) {
        return change(myrmex_program_add_named_text, name.str().c_str(), text.data(), text.size());
    }
    Program &add(std::string_view text, const SourceName &name) { return add(name, text); }
    /// Here the name comes last, unlike in the other languages.
    Program &add(std::string_view text, std::string_view name) { return add(SourceName(name), text); }
    /// These add text, aspif or smodels, which are told apart by content.
    Program &add_file(const std::filesystem::path &path) {
        return change(myrmex_program_add_file, detail::utf8(path).c_str());
    }
    Program &add_bytes(std::string_view bytes, std::string_view name = "<bytes>") {
        return change(myrmex_program_add_bytes, detail::terminated(name).c_str(), bytes.data(), bytes.size());
    }
    Program &add_bytes(const SourceName &name, std::string_view bytes) { return add_bytes(bytes, name.str()); }
    Program &add_stream(std::istream &stream, std::string_view name = "<stream>") {
        detail::Channel<std::istream> channel{stream, *use().core().carrier};
        return change(myrmex_program_add_stream, detail::terminated(name).c_str(), detail::read_from, &channel);
    }

    /// Overrides #const, as `-c name=value` does.
    Program &define_constant(std::string_view name, const Term &value) {
        auto text = detail::terminated(value.str());
        return change(myrmex_program_define_constant, detail::terminated(name).c_str(), text.c_str());
    }

    /// From now on, #include and `add_file()` read only within this folder, or with `forbid_files()` nothing at all.
    Program &confine_files(const std::filesystem::path &folder) {
        return change(myrmex_program_confine_files, detail::utf8(folder).c_str());
    }
    Program &forbid_files() { return change(myrmex_program_confine_files, nullptr); }

    // Syntax trees and scripts

    /// A tree for each statement and comment, also of included files. Nothing is added to the program.
    std::vector<Term> parse(std::string_view text, const SourceName &name = SourceName("<text>")) const {
        return trees(myrmex_program_parse_text, name.str().c_str(), text.data(), text.size());
    }
    std::vector<Term> parse_file(const std::filesystem::path &path) const {
        return trees(myrmex_program_parse_file, detail::utf8(path).c_str());
    }
    /// The trees that one of any kind stands for, without its pools.
    std::vector<Term> unpool(const Term &tree, Pools which = Pools::All) const {
        detail::Nodes nodes = tree.nodes();
        bool conditions = which != Pools::Others, others = which != Pools::Conditions;
        return trees(myrmex_program_unpool, nodes.items, nodes.count, conditions, others);
    }
    /// Adds statements, all or none. Messages name the places in the trees.
    Program &add_trees(const std::vector<Term> &statements) {
        auto nodes = detail::join(statements);
        return change(myrmex_program_add_trees, nodes.data(), nodes.size());
    }

    /// Sets what runs each `#script (language)`, within the call that adds it. That fails if it returns false.
    Program &on_script(std::string_view language, Callback<Script &> handler) {
        return set_handler(detail::terminated(language), std::move(handler));
    }
    /// The same for all languages that have no handler of their own.
    Program &on_other_scripts(Callback<Script &> handler) { return set_handler(std::nullopt, std::move(handler)); }

    // Atoms and ground statements

    /// The literal of an atom, such as `p(1,"a")`. Asking changes nothing, so it also looks up atoms of the text.
    Literal atom(std::string_view text) const { return made(myrmex_program_atom, detail::terminated(text).c_str()); }
    Literal atom(const Term &term) const { return literal(term); }
    template <class Type, detail::IfMapped<Type> = 0> Literal atom(const Type &value) const { return literal(value); }
    /// A new atom without a name, which is never shown.
    Literal fresh_atom() const { return made(myrmex_program_fresh_atom); }

    Program &add_fact(const Term &fact) { return add_facts({fact}); }
    Program &add_facts(const std::vector<Term> &facts) {
        auto nodes = detail::join(facts);
        return change(myrmex_program_add_facts, nodes.data(), nodes.size());
    }

    /// These take mapped structs: one, or any range of them.
    template <class Type, detail::IfMapped<Type> = 0> Program &add_fact(const Type &fact) {
        return add_fact(to_term(fact));
    }
    template <class Range, detail::IfMapped<detail::ItemOf<Range>> = 0> Program &add_facts(Range &&facts) {
        return add_facts(detail::Fields<detail::ItemOf<Range>>::function(), facts);
    }
    template <class Type, detail::IfMapped<Type> = 0> Program &add_facts(std::initializer_list<Type> facts) {
        return add_facts(detail::Fields<Type>::function(), facts);
    }
    /// A fact of the predicate `name` for each struct or tuple, whose fields are its arguments, or for each other
    /// value.
    template <class Range> Program &add_facts(std::string_view name, Range &&facts) {
        std::vector<myrmex_node> nodes;
        auto add_each = [&](auto &kept) -> Program & {
            for (const auto &fact : kept) detail::write_fact(name, fact, nodes);
            return change(myrmex_program_add_facts, nodes.data(), nodes.size());
        };
        // The nodes point into the items, which a view or a stream may not keep.
        using Iterator = decltype(std::begin(facts));
        if constexpr (std::is_reference_v<decltype(*std::begin(facts))> && detail::is_forward<Iterator>) {
            return add_each(facts);
        } else {
            std::vector<detail::ItemOf<Range>> kept;
            for (auto &&fact : facts) kept.push_back(fact);
            return add_each(kept);
        }
    }

    /// With one atom in the head this is a normal rule, and with none a constraint.
    Program &add_rule(const Literals &head, const Literals &body = {}, Head kind = Head::Disjunction) {
        return change(myrmex_program_add_rule, static_cast<myrmex_head_kind>(kind), detail::numbers(head).data(),
                      head.size(), detail::numbers(body).data(), body.size());
    }
    Program &add_choice(const Literals &head, const Literals &body = {}) { return add_rule(head, body, Head::Choice); }
    Program &add_constraint(const Literals &body) { return add_rule({}, body); }
    /// Its body holds when the weights of the true literals add up to `bound` or more.
    Program &add_weight_rule(const Literals &head, std::int64_t bound, const std::vector<WeightedLiteral> &body,
                             Head kind = Head::Disjunction) {
        detail::Sum sum(body);
        return change(myrmex_program_add_weight_rule, static_cast<myrmex_head_kind>(kind), detail::numbers(head).data(),
                      head.size(), bound, sum.literals.data(), sum.weights.data(), body.size());
    }

    /// A higher priority counts first.
    Program &add_minimize(const std::vector<WeightedLiteral> &costs, std::int64_t priority = 0) {
        detail::Sum sum(costs);
        return change(myrmex_program_add_minimize, priority, sum.literals.data(), sum.weights.data(), costs.size());
    }
    Program &add_show(const Term &term, const Literals &condition = {}) {
        return with_literals(condition, myrmex_program_add_show, term.nodes().items, term.nodes().count);
    }
    Program &add_project(const Literals &atoms) { return with_literals(atoms, myrmex_program_add_project); }
    Program &add_external(Literal atom, External value = External::False) {
        return change(myrmex_program_add_external, atom.value(), static_cast<myrmex_external_value>(value));
    }
    /// Literals that every model of this program must satisfy. For one query, there is `Solver::assume()`.
    Program &add_assumptions(const Literals &literals) {
        return with_literals(literals, myrmex_program_add_assumptions);
    }
    Program &add_heuristic(Literal atom, Heuristic kind, std::int64_t value, std::uint64_t priority = 0,
                           const Literals &condition = {}) {
        auto raw_kind = static_cast<myrmex_heuristic_kind>(kind);
        return with_literals(condition, myrmex_program_add_heuristic, atom.value(), raw_kind, value, priority);
    }
    Program &add_edge(std::int64_t from, std::int64_t to, const Literals &condition = {}) {
        return with_literals(condition, myrmex_program_add_edge, from, to);
    }

    /// Lets an atom stand for `&name { elements } guard`. It is free as long as no rule has it in its head.
    Program &add_theory_atom(Literal atom, const Term &name, const std::vector<NewTheoryElement> &elements = {},
                             const std::optional<TheoryGuard> &guard = std::nullopt) {
        if (atom == Literal()) throw Error(Status::Argument, "a default literal cannot stand for a theory atom");
        return add_theory_term(detail::theory_atom_term(atom, name, elements, guard));
    }
    Program &add_theory_directive(const Term &name, const std::vector<NewTheoryElement> &elements = {},
                                  const std::optional<TheoryGuard> &guard = std::nullopt) {
        return add_theory_term(detail::theory_atom_term(Literal(), name, elements, guard));
    }

    /// Lets a repair drop the rules that start on these lines of a file or named text. Then only marked rules may go.
    Program &mark_lines(std::string_view file, std::uint32_t first = 1, std::uint32_t last = UINT32_MAX,
                        std::int64_t weight = 1, std::int64_t priority = 0) {
        return change(myrmex_program_mark_lines, detail::terminated(file).c_str(), first, last, weight, priority);
    }
    /// The same for the ground rule that was added last.
    Program &mark_last_rule(std::int64_t weight = 1, std::int64_t priority = 0) {
        return change(myrmex_program_mark_last_rule, weight, priority);
    }

    // Steps and groups

    /// Takes a step: grounds #program parts such as "step(3)" together, with all else that was added since the last.
    Program &ground(const std::vector<std::string> &parts = {}) {
        std::vector<std::string> checked;
        std::vector<const char *> texts;
        for (const std::string &part : parts) checked.push_back(detail::terminated(part));
        for (const std::string &part : checked) texts.push_back(part.c_str());
        return change(myrmex_program_ground, texts.data(), texts.size());
    }
    /// The same for one part, as in `ground("step", {3})`.
    Program &ground(std::string_view part, const std::vector<Term> &arguments) {
        Term term = Term::function(part, arguments);
        return change(myrmex_program_ground_from_nodes, term.nodes().items, term.nodes().count);
    }
    /// Takes back all that was added outside of groups since the last step.
    Program &revert() { return change(myrmex_program_revert); }

    /// Calls `fill()`, and sends all that is added to the program meanwhile to the group with this tag.
    template <class Fill, std::enable_if_t<std::is_invocable_v<Fill &>, int> = 0>
    Program &add_group(std::string_view tag, Fill fill) {
        auto in = use();
        std::optional<std::string> outer = use_group(in, detail::terminated(tag));
        try {
            fill();
        } catch (...) {
            use_group(in, outer);
            throw;
        }
        use_group(in, outer);
        return *this;
    }
    Program &add_group(std::string_view tag, std::string_view text) {
        return add_group(tag, [&] { add(text, tag); });
    }
    /// Removes a group, as if it had never been added. Solvers see that once they update.
    Program &retract_group(std::string_view tag) {
        return change(myrmex_program_retract_group, detail::terminated(tag).c_str());
    }

    // Host functions

    /// Defines `@name`. The function takes a `std::vector<Term>`, and returns a term or a vector of terms. Copies and
    /// solvers take it along, and it runs on whichever thread grounds. What it throws comes out of that thread's call.
    template <class Function> Program &define_function(std::string_view name, Function function) {
        return define(detail::terminated(name).c_str(), detail::ignoring_name(std::move(function)));
    }
    /// Defines all functions that have no definition of their own. It gets the name before the arguments.
    template <class Function> Program &define_other_functions(Function function) {
        return define(nullptr, std::move(function));
    }
    /// With `nullptr`, both remove the definition.
    Program &define_function(std::string_view name, std::nullptr_t) {
        return change(myrmex_program_define_function, detail::terminated(name).c_str(), nullptr, nullptr, nullptr);
    }
    Program &define_other_functions(std::nullptr_t) {
        return change(myrmex_program_define_function, nullptr, nullptr, nullptr, nullptr);
    }

    // The grounding. These ground if nobody has yet.

    Grounding inspect() const { return Grounding(use().make(myrmex_grounding_free, myrmex_program_inspect).release()); }
    void write(std::ostream &stream, Format format = Format::Text) const {
        auto in = use();
        detail::Channel<std::ostream> channel{stream, *in.core().carrier};
        in.run(myrmex_program_write, static_cast<myrmex_format>(format), detail::write_to, &channel);
    }
    void write_file(const std::filesystem::path &path, Format format = Format::Text) const {
        use().run(myrmex_program_write_file, static_cast<myrmex_format>(format), detail::utf8(path).c_str());
    }

private:
    friend class Solver;

    template <class Function, class... Inputs> Program &change(Function function, Inputs... inputs) {
        use().run(function, inputs...);
        return *this;
    }
    template <class Function, class... Inputs>
    Program &with_literals(const Literals &last, Function function, Inputs... inputs) {
        return change(function, inputs..., detail::numbers(last).data(), last.size());
    }
    template <class Function, class... Inputs> Literal made(Function function, Inputs... inputs) const {
        return Literal(use().get<myrmex_literal>(function, inputs...));
    }

    Program &add_theory_term(const Term &term) {
        return change(myrmex_program_add_theory_atom, term.nodes().items, term.nodes().count);
    }

    /// Gives the group that was in use.
    static std::optional<std::string> use_group(const detail::Use<myrmex_program> &in, std::optional<std::string> tag) {
        auto lock = in.lock();
        detail::check(myrmex_program_use_group(in.handle(), tag ? tag->c_str() : nullptr));
        return std::exchange(in.core().group, std::move(tag));
    }

    template <class Function> Program &define(const char *name, Function function) {
        auto in = use();
        detail::define_function(myrmex_program_define_function, in.handle(), name, std::move(function),
                                in.core().carrier);
        return *this;
    }

    template <class Function, class... Inputs> std::vector<Term> trees(Function function, Inputs... inputs) const {
        return detail::take_terms(use().make(myrmex_terms_free, function, inputs...).release());
    }

    Program &set_handler(const std::optional<std::string> &language, Callback<Script &> handler) {
        auto in = use();
        auto lock = in.lock();
        auto raw = handler ? &run_script : nullptr;
        detail::check(myrmex_program_on_script(in.handle(), language ? language->c_str() : nullptr, raw, &in.core()));
        std::swap(in.core().listeners.scripts[language], handler);
        return *this;
    }

    static bool run_script(myrmex_call *call, const char *language, const char *code, const char *file,
                           std::uint32_t line, void *user) noexcept {
        auto &core = *static_cast<detail::Core<myrmex_program> *>(user);
        return core.carrier->guard([&] {
            auto handlers = core.listener(&detail::Listeners::scripts);
            const auto &handler = handlers[language] ? handlers[language] : handlers[std::nullopt];
            Script script(language, code, file, line, call, core.carrier);
            return handler && handler.run(script);
        });
    }
};

} // namespace myrmex

#endif

// Printing and rewriting syntax trees, which a program parses and takes. They are terms, as docs/trees.md lists them.
#ifndef MYRMEX_TREES_HPP
#define MYRMEX_TREES_HPP

#include <optional>

#include "term.hpp"

namespace myrmex {

/// Which pools `Program::unpool()` expands: those in the condition of a conditional literal, all others, or both.
enum class Pools { Conditions, Others, All };

/// The text of trees of any kind, with line feeds between them.
inline std::string print_trees(const std::vector<Term> &trees) {
    std::vector<myrmex_node> nodes = detail::join(trees);
    auto text = detail::get<myrmex_terms *>(myrmex_trees_print, nodes.data(), nodes.size());
    return detail::take_terms(text).front().text();
}

/// The term with some of its subterms replaced. `replace` gets each, the outer ones first, and returns a term to take
/// its place, or `std::nullopt` to go on into it.
template <class Replace> Term rewrite(const Term &term, Replace replace) {
    auto owner = std::make_shared<const Term>(term);
    std::vector<Term> replacements;
    std::vector<myrmex_node> out;
    detail::Nodes nodes = owner->nodes();
    for (const myrmex_node *node = nodes.begin(); node != nodes.end();) {
        if (std::optional<Term> other = replace(Term(detail::Borrowed(), owner, node))) {
            replacements.emplace_back(std::move(*other)).append_to(out);
            node = detail::end_of_term(node);
        } else {
            out.push_back(*node++);
        }
    }
    return detail::copy_term(out.data());
}

} // namespace myrmex

#endif

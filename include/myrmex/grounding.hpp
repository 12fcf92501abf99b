// The atoms of a grounded program: by predicate, and by term.
#ifndef MYRMEX_GROUNDING_HPP
#define MYRMEX_GROUNDING_HPP

#include "model.hpp"

namespace myrmex {

struct GroundAtom {
    Term term;
    Literal literal;
    AtomState state = AtomState::Absent;
};

/// The atoms of a program at one moment. It never changes, is cheap to copy, and outlives its program.
class Grounding {
public:
    /// Takes over a handle of the C API.
    explicit Grounding(myrmex_grounding *handle) : handle_(detail::share(handle, myrmex_grounding_free)) {}

    /// The predicates that have atoms, shown or not, sorted.
    std::vector<Signature> signatures() const {
        std::vector<Signature> all;
        for (const auto &raw : detail::get_array<myrmex_signature>(myrmex_grounding_signatures, handle_.get())) {
            all.push_back({raw.name, raw.arity, raw.negated});
        }
        return all;
    }

    /// The atoms of one predicate that are not absent, in the order of terms.
    std::vector<GroundAtom> atoms(const Signature &signature) const {
        std::string name = detail::terminated(signature.name);
        auto found = detail::get_array<myrmex_ground_atom>(myrmex_grounding_atoms, handle_.get(), name.c_str(),
                                                           signature.arity, signature.is_negated);
        std::vector<GroundAtom> all;
        for (const auto &raw : found) {
            Term term(detail::Borrowed(), handle_, raw.nodes);
            all.push_back({std::move(term), Literal(raw.literal), static_cast<AtomState>(raw.state)});
        }
        return all;
    }

    AtomState state(Literal literal) const { return ask(myrmex_grounding_state, literal.value()); }
    AtomState state(const Term &atom) const {
        return ask(myrmex_grounding_state_from_nodes, atom.nodes().items, atom.nodes().count);
    }

private:
    template <class Function, class... Inputs> AtomState ask(Function function, Inputs... inputs) const {
        return static_cast<AtomState>(detail::get<myrmex_atom_state>(function, handle_.get(), inputs...));
    }

    std::shared_ptr<myrmex_grounding> handle_;
};

} // namespace myrmex

#endif

// The atoms of a grounded program: by predicate, by term and by number. Its theory atoms, and its statements.
#ifndef MYRMEX_GROUNDING_HPP
#define MYRMEX_GROUNDING_HPP

#include "callbacks.hpp"
#include "model.hpp"
#include "theory.hpp"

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

    /// The number of a literal. Most facts and absent atoms have none.
    std::optional<GroundLiteral> ground_literal(Literal given) const {
        auto number = detail::get<std::int32_t>(myrmex_grounding_ground_literal, handle_.get(), given.value());
        return detail::unless_zero<GroundLiteral>(number);
    }
    /// The other way, unless the atom has no name and the host has not made it.
    std::optional<Literal> literal(GroundLiteral given) const {
        auto number = detail::get<std::int32_t>(myrmex_grounding_literal, handle_.get(), given.value());
        return detail::unless_zero<Literal>(number);
    }

    /// Those of all steps so far.
    std::vector<TheoryAtom> theory_atoms() const {
        std::vector<TheoryAtom> all;
        auto terms = detail::take_terms(detail::get<myrmex_terms *>(myrmex_grounding_theory_atoms, handle_.get()));
        for (const Term &term : terms) all.push_back(TheoryAtom::from_term(term));
        return all;
    }

    /// Gives the observer each ground statement as a term, until it returns false.
    void observe(Callback<const Term &> observer) const { observe_since(nullptr, std::move(observer)); }
    /// Only those beyond a grounding that was taken right after an earlier step.
    void observe(const Grounding &earlier, Callback<const Term &> observer) const {
        if (!earlier.handle_) throw Error(Status::Handle, "the earlier grounding was moved from");
        observe_since(earlier.handle_.get(), std::move(observer));
    }

private:
    void observe_since(const myrmex_grounding *earlier, Callback<const Term &> observer) const {
        struct Channel {
            Callback<const Term &> observer;
            detail::Carrier carrier;
            bool goes_on;
        } channel{std::move(observer), {}, true};
        auto pass_on = [](const myrmex_node *nodes, std::size_t, void *user) noexcept {
            auto &own = *static_cast<Channel *>(user);
            return own.goes_on = own.carrier.guard([&] { return own.observer.run(detail::copy_term(nodes)); });
        };
        myrmex_status status = myrmex_grounding_observe(handle_.get(), earlier, pass_on, &channel);
        channel.carrier.deliver();
        if (channel.goes_on) detail::check(status);
    }

    template <class Function, class... Inputs> AtomState ask(Function function, Inputs... inputs) const {
        return static_cast<AtomState>(detail::get<myrmex_atom_state>(function, handle_.get(), inputs...));
    }

    std::shared_ptr<myrmex_grounding> handle_;
};

} // namespace myrmex

#endif

package myrmex;

import static myrmex.CFunction.myrmex_solver_atom_from_nodes;
import static myrmex.CFunction.myrmex_solver_terms_of;
import static myrmex.CFunction.myrmex_terms_free;
import static myrmex.CFunction.myrmex_terms_nodes;

import java.util.List;
import java.util.Optional;

/** Turns the host's atoms into the literals of a program or a solver, and back. */
record Atoms(Handle handle, CFunction fromNodes, CFunction termsOf) {
    /** Copies a new {@code myrmex_terms}, and frees it. */
    static final Out<List<Term>> OWNED_TERMS = Out.one(address -> {
        long terms = Memory.getLong(address);
        try {
            return myrmex_terms_nodes.get(Nodes.TERMS, terms);
        } finally {
            myrmex_terms_free.call(terms);
        }
    });

    static Atoms ofSolver(Handle solver) {
        return new Atoms(solver, myrmex_solver_atom_from_nodes, myrmex_solver_terms_of);
    }

    Literal literal(Object atom) {
        if (atom instanceof Literal literal) {
            return literal;
        } else if (atom instanceof Not not) {
            return literal(not.atom()).negate();
        }
        return handle.get(fromNodes, Out.LITERAL, Nodes.of(Mappings.atom(atom)));
    }

    Optional<Term.Function> term(Literal literal) {
        int[] one = {literal.value()};
        Term.Function atom = (Term.Function) handle.get(termsOf, OWNED_TERMS, (Object) one).get(0);
        return atom.name().isEmpty() ? Optional.empty() : Optional.of(atom);
    }
}

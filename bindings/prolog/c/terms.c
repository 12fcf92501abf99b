// From atoms to literals and back, and from text to terms.
#include "binding.h"

bool unify_owned_terms(term_t list, myrmex_terms *terms) {
    const myrmex_node *nodes;
    size_t count;
    bool done = ok(NULL, myrmex_terms_nodes(terms, &nodes, &count)) && unify_terms(list, nodes, count);
    myrmex_terms_free(terms);
    return done;
}

// Solvers and models have the literals of their program.
DEFINE_METHOD(PROGRAM | SOLVER | MODEL, program_atom) {
    char *text;
    myrmex_literal atom;
    return get_name(arguments, &text) && ok(self, myrmex_program_atom(self->program->raw, text, &atom)) &&
           PL_unify_int64(arguments + 1, atom);
}

// A solver answers for itself, because its program may be busy on another thread.
DEFINE_METHOD(PROGRAM | SOLVER | MODEL, handle_atom) {
    node_list nodes = {0};
    myrmex_literal atom;
    bool done = get_nodes(arguments, ONE_ATOM, &nodes) &&
                ok(self, self->kind == SOLVER
                             ? myrmex_solver_atom_from_nodes(self->raw, nodes.items, nodes.count, &atom)
                             : myrmex_program_atom_from_nodes(self->program->raw, nodes.items, nodes.count, &atom));
    free_nodes(&nodes);
    return done && PL_unify_int64(arguments + 1, atom);
}

DEFINE_METHOD(PROGRAM | SOLVER | MODEL, handle_terms_of) {
    array literals = {0};
    myrmex_terms *terms = NULL;
    bool done = get_literals(arguments, &literals) &&
                ok(self, self->kind == SOLVER
                             ? myrmex_solver_terms_of(self->raw, literals.items, literals.count, &terms)
                             : myrmex_program_terms_of(self->program->raw, literals.items, literals.count, &terms));
    free(literals.items);
    return done && unify_owned_terms(arguments + 1, terms);
}

static foreign_t terms_parse(term_t source, term_t list) {
    char *text;
    size_t length;
    myrmex_terms *terms;
    return get_text(source, &text, &length) && ok(NULL, myrmex_terms_parse(text, length, &terms)) &&
           unify_owned_terms(list, terms);
}

const PL_extension term_predicates[] = {
    METHOD(program_atom, 3), METHOD(handle_atom, 3), METHOD(handle_terms_of, 3), PREDICATE(terms_parse, 2),
    END_OF_PREDICATES,
};

// Looking at the atoms of a program or a solver. The grounding's handle lives for one question only.
#include "binding.h"

static const char *const STATES[] = {"absent", "fact", "external", "open", NULL};

// Name/Arity or -Name/Arity
static bool put_signature_item(term_t term, const void *item) {
    const myrmex_signature *signature = item;
    term_t name = PL_new_term_ref();
    return name && put_name(name, signature->name) &&
           (!signature->negated || PL_cons_functor_v(name, known.minus, name)) && PL_put_variable(term) &&
           PL_unify_term(term, PL_FUNCTOR_CHARS, "/", 2, PL_TERM, name, PL_INT64, (int64_t)signature->arity);
}

// instance(Atom, State, Literal)
static bool put_atom_item(term_t term, const void *item) {
    const myrmex_ground_atom *atom = item;
    term_t parts = PL_new_term_refs(2);
    return parts && put_terms(parts, atom->nodes, atom->node_count) && PL_get_head(parts, parts) &&
           put_word(parts + 1, STATES, atom->state) && PL_put_variable(term) &&
           PL_unify_term(term, PL_FUNCTOR_CHARS, "instance", 3, PL_TERM, parts, PL_TERM, parts + 1, PL_INT,
                         (int)atom->literal);
}

static bool unify_signatures(handle *self, myrmex_grounding **grounding, term_t arguments) {
    const myrmex_signature *signatures;
    size_t count;
    return ok(self, myrmex_grounding_signatures(*grounding, &signatures, &count)) &&
           UNIFY_LIST(arguments, signatures, count, put_signature_item);
}

static bool unify_atoms(handle *self, myrmex_grounding **grounding, term_t arguments) {
    myrmex_signature wanted;
    const myrmex_ground_atom *atoms;
    size_t count;
    return get_signature(arguments, &wanted) &&
           ok(self, myrmex_grounding_atoms(*grounding, wanted.name, wanted.arity, wanted.negated, &atoms, &count)) &&
           UNIFY_LIST(arguments + 3, atoms, count, put_atom_item);
}

// The atom is a literal or a term.
static bool unify_state(handle *self, myrmex_grounding **grounding, term_t arguments) {
    myrmex_atom_state state;
    myrmex_literal literal;
    node_list atom = {0};
    bool done = PL_is_integer(arguments)
                    ? get_literal(arguments, &literal) && ok(self, myrmex_grounding_state(*grounding, literal, &state))
                    : get_nodes(arguments, ONE_ATOM, &atom) &&
                          ok(self, myrmex_grounding_state_from_nodes(*grounding, atom.items, atom.count, &state));
    free_nodes(&atom);
    return done && unify_word(arguments + 1, STATES, state);
}

// A solver is busy while it sets up a propagator, whose control then has the grounding.
bool inspect(handle *self, term_t arguments, grounding_question ask) {
    myrmex_grounding *grounding = NULL;
    myrmex_control *control = control_in_set_up(self);
    myrmex_status status = control                 ? myrmex_control_grounding(control, &grounding)
                           : self->kind == PROGRAM ? myrmex_program_inspect(self->raw, &grounding)
                                                   : myrmex_solver_inspect(self->raw, &grounding);
    bool done = ok(self, status) && grounding && ask(self, &grounding, arguments);
    myrmex_grounding_free(grounding);
    return done;
}

DEFINE_METHOD(PROGRAM | SOLVER, grounding_signatures) { return inspect(self, arguments, unify_signatures); }

DEFINE_METHOD(PROGRAM | SOLVER, grounding_atoms) { return inspect(self, arguments, unify_atoms); }

DEFINE_METHOD(PROGRAM, grounding_state) { return inspect(self, arguments, unify_state); }

const PL_extension grounding_predicates[] = {
    METHOD(grounding_signatures, 2), METHOD(grounding_atoms, 5), METHOD(grounding_state, 3), END_OF_PREDICATES,
};

// Theory atoms, ground literals and observed statements, as terms with tuples that theory.pl converts.
#include "binding.h"

static bool unify_theory_atoms(handle *self, myrmex_grounding **grounding, term_t arguments) {
    myrmex_terms *atoms;
    return ok(self, myrmex_grounding_theory_atoms(*grounding, &atoms)) && unify_owned_terms(arguments, atoms);
}

// Of a literal and its ground literal, it finds the one that is unbound. It fails if there is none.
static bool unify_ground_literal(handle *self, myrmex_grounding **grounding, term_t arguments) {
    bool is_forward = PL_is_variable(arguments + 1);
    myrmex_literal given, found;
    return get_literal(arguments + !is_forward, &given) &&
           ok(self, is_forward ? myrmex_grounding_ground_literal(*grounding, given, &found)
                               : myrmex_grounding_literal(*grounding, given, &found)) &&
           found && PL_unify_int64(arguments + is_forward, found);
}

typedef struct {
    term_t goal;
    const myrmex_node *nodes;
    size_t count;
} observation;

static bool observe_in_prolog(void *context) {
    const observation *statement = context;
    term_t goal = PL_new_term_refs(2);
    return goal && PL_put_term(goal, statement->goal) && put_terms(goal + 1, statement->nodes, statement->count) &&
           call_goal(goal, 2);
}

static bool on_statement(const myrmex_node *nodes, size_t count, void *goal) {
    return enter_prolog(observe_in_prolog, &(observation){*(term_t *)goal, nodes, count});
}

// The arguments are the goal, and whether it goes on from the last such call. It fails if the goal does.
static bool observe(handle *self, myrmex_grounding **grounding, term_t arguments) {
    int goes_on;
    if (!PL_get_bool_ex(arguments + 1, &goes_on)) return false;
    myrmex_grounding *earlier = goes_on ? atomic_exchange(&self->observed, NULL) : NULL;
    myrmex_status status = myrmex_grounding_observe(*grounding, earlier, on_statement, &arguments);
    bool done = (status != MYRMEX_ERROR_FUNCTION || is_leaving()) && ok(self, status);
    if (goes_on && done) {
        myrmex_grounding *present = *grounding;
        *grounding = earlier;
        earlier = present;
    }
    if (goes_on) myrmex_grounding_free(atomic_exchange(&self->observed, earlier));
    return done;
}

DEFINE_METHOD(PROGRAM | SOLVER, grounding_theory_atoms) { return inspect(self, arguments, unify_theory_atoms); }

DEFINE_METHOD(PROGRAM | SOLVER, grounding_ground_literal) { return inspect(self, arguments, unify_ground_literal); }

DEFINE_METHOD(PROGRAM, grounding_observe) { return inspect(self, arguments, observe); }

DEFINE_METHOD(MODEL, model_satisfies) {
    myrmex_ground_literal literal;
    bool holds;
    return get_literal(arguments, &literal) && ok(self, myrmex_model_satisfies(self->raw, literal, &holds)) && holds;
}

DEFINE_METHOD(PROGRAM, program_add_theory_atom) {
    node_list atom = {0};
    bool done = get_nodes(arguments, THEORY_TERM, &atom) &&
                ok(self, myrmex_program_add_theory_atom(self->raw, atom.items, atom.count));
    free_nodes(&atom);
    return done;
}

const PL_extension theory_predicates[] = {
    METHOD(grounding_theory_atoms, 2), METHOD(grounding_ground_literal, 3), METHOD(grounding_observe, 3),
    METHOD(model_satisfies, 2),        METHOD(program_add_theory_atom, 2),  END_OF_PREDICATES,
};

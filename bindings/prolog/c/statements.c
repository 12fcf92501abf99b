// Ground statements, which are built of literals.
#include "binding.h"

DEFINE_METHOD(PROGRAM, program_fresh_atom) {
    myrmex_literal atom;
    return ok(self, myrmex_program_fresh_atom(self->raw, &atom)) && PL_unify_int64(arguments, atom);
}

static bool get_head(term_t arguments, myrmex_head_kind *kind, array *atoms) {
    static const char *const words[] = {"rule", "choice", NULL};
    int place;
    if (!get_word(arguments, "myrmex_head", words, &place)) return false;
    *kind = (myrmex_head_kind)place;
    return get_literals(arguments + 1, atoms);
}

static bool get_weighted(term_t arguments, array *literals, array *weights) {
    return get_literals(arguments, literals) && get_integers(arguments + 1, weights) &&
           (literals->count == weights->count || PL_domain_error("one_weight_for_each_literal", arguments + 1));
}

DEFINE_METHOD(PROGRAM, program_add_rule) {
    myrmex_head_kind kind;
    array head = {0}, body = {0};
    bool done = get_head(arguments, &kind, &head) && get_literals(arguments + 2, &body) &&
                ok(self, myrmex_program_add_rule(self->raw, kind, head.items, head.count, body.items, body.count));
    free(head.items);
    free(body.items);
    return done;
}

DEFINE_METHOD(PROGRAM, program_add_weight_rule) {
    myrmex_head_kind kind;
    int64_t bound;
    array head = {0}, body = {0}, weights = {0};
    bool done = get_head(arguments, &kind, &head) && PL_get_int64_ex(arguments + 2, &bound) &&
                get_weighted(arguments + 3, &body, &weights) &&
                ok(self, myrmex_program_add_weight_rule(self->raw, kind, head.items, head.count, bound, body.items,
                                                        weights.items, body.count));
    free(head.items);
    free(body.items);
    free(weights.items);
    return done;
}

DEFINE_METHOD(PROGRAM, program_mark_last_rule) {
    int64_t weight, priority;
    return PL_get_int64_ex(arguments, &weight) && PL_get_int64_ex(arguments + 1, &priority) &&
           ok(self, myrmex_program_mark_last_rule(self->raw, weight, priority));
}

DEFINE_METHOD(PROGRAM, program_add_minimize) {
    int64_t priority;
    array literals = {0}, weights = {0};
    bool done =
        PL_get_int64_ex(arguments, &priority) && get_weighted(arguments + 1, &literals, &weights) &&
        ok(self, myrmex_program_add_minimize(self->raw, priority, literals.items, weights.items, weights.count));
    free(literals.items);
    free(weights.items);
    return done;
}

DEFINE_METHOD(PROGRAM, program_add_show) {
    node_list term = {0};
    array condition = {0};
    bool done = get_nodes(arguments, ONE_TERM, &term) && get_literals(arguments + 1, &condition) &&
                ok(self, myrmex_program_add_show(self->raw, term.items, term.count, condition.items, condition.count));
    free_nodes(&term);
    free(condition.items);
    return done;
}

DEFINE_METHOD(PROGRAM, program_add_project) {
    array atoms = {0};
    bool done = get_literals(arguments, &atoms) &&
                ok(self, myrmex_program_add_project(self->raw, atoms.items, atoms.count));
    free(atoms.items);
    return done;
}

DEFINE_METHOD(PROGRAM, program_add_external) {
    myrmex_literal atom;
    myrmex_external_value value;
    return get_literal(arguments, &atom) && get_external_value(arguments + 1, &value) &&
           ok(self, myrmex_program_add_external(self->raw, atom, value));
}

DEFINE_METHOD(PROGRAM, program_add_assumptions) {
    array literals = {0};
    bool done = get_literals(arguments, &literals) &&
                ok(self, myrmex_program_add_assumptions(self->raw, literals.items, literals.count));
    free(literals.items);
    return done;
}

DEFINE_METHOD(PROGRAM, program_add_heuristic) {
    static const char *const kinds[] = {"level", "sign", "factor", "init", "true", "false", NULL};
    myrmex_literal atom;
    int kind;
    int64_t value;
    uint64_t priority;
    array condition = {0};
    bool done = get_literal(arguments, &atom) && get_word(arguments + 1, "myrmex_heuristic", kinds, &kind) &&
                PL_get_int64_ex(arguments + 2, &value) && PL_get_uint64_ex(arguments + 3, &priority) &&
                get_literals(arguments + 4, &condition) &&
                ok(self, myrmex_program_add_heuristic(self->raw, atom, (myrmex_heuristic_kind)kind, value, priority,
                                                      condition.items, condition.count));
    free(condition.items);
    return done;
}

DEFINE_METHOD(PROGRAM, program_add_edge) {
    int64_t from, to;
    array condition = {0};
    bool done = PL_get_int64_ex(arguments, &from) && PL_get_int64_ex(arguments + 1, &to) &&
                get_literals(arguments + 2, &condition) &&
                ok(self, myrmex_program_add_edge(self->raw, from, to, condition.items, condition.count));
    free(condition.items);
    return done;
}

const PL_extension statement_predicates[] = {
    METHOD(program_fresh_atom, 2),
    METHOD(program_add_rule, 4),
    METHOD(program_add_weight_rule, 6),
    METHOD(program_mark_last_rule, 3),
    METHOD(program_add_minimize, 4),
    METHOD(program_add_show, 3),
    METHOD(program_add_project, 2),
    METHOD(program_add_external, 3),
    METHOD(program_add_assumptions, 2),
    METHOD(program_add_heuristic, 6),
    METHOD(program_add_edge, 4),
    END_OF_PREDICATES,
};

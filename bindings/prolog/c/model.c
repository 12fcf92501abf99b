// Reading a model.
#include "binding.h"

bool unify_shown(term_t list, const myrmex_model *model) {
    const myrmex_node *nodes;
    size_t count;
    return ok(NULL, myrmex_model_nodes(model, &nodes, &count)) && unify_terms(list, nodes, count);
}

DEFINE_METHOD(MODEL, model_shown) { return unify_shown(arguments, self->raw); }

DEFINE_METHOD(MODEL, model_text) {
    const char *text;
    return ok(self, myrmex_model_text(self->raw, &text)) && unify_wording(arguments, text);
}

DEFINE_METHOD(MODEL, model_texts) {
    const char *const *texts;
    size_t count;
    return ok(self, myrmex_model_terms(self->raw, &texts, &count)) &&
           UNIFY_LIST(arguments, texts, count, put_wording_item);
}

DEFINE_METHOD(MODEL, model_kind) {
    static const char *const words[] = {"stable", "brave", "cautious", "repair", "extra", "candidate", NULL};
    myrmex_model_type kind;
    return ok(self, myrmex_model_kind(self->raw, &kind)) && unify_word(arguments, words, kind);
}

DEFINE_METHOD(MODEL, model_contains) {
    myrmex_literal literal;
    bool holds;
    return get_literal(arguments, &literal) && ok(self, myrmex_model_contains(self->raw, literal, &holds)) && holds;
}

DEFINE_METHOD(MODEL, model_contains_term) {
    node_list atom = {0};
    bool holds;
    bool done = get_nodes(arguments, ONE_ATOM, &atom) &&
                ok(self, myrmex_model_contains_from_nodes(self->raw, atom.items, atom.count, &holds));
    free_nodes(&atom);
    return done && holds;
}

DEFINE_METHOD(MODEL, model_atoms) {
    myrmex_signature wanted;
    const myrmex_node *nodes;
    size_t count;
    return get_signature(arguments, &wanted) &&
           ok(self, myrmex_model_atoms(self->raw, wanted.name, wanted.arity, wanted.negated, &nodes, &count)) &&
           unify_terms(arguments + 3, nodes, count);
}

DEFINE_METHOD(MODEL, model_contains_all) {
    array literals = {0};
    bool *holds = NULL;
    bool done = get_literals(arguments, &literals) &&
                ((holds = calloc(literals.count + 1, sizeof *holds)) || PL_resource_error("memory")) &&
                ok(self, myrmex_model_contains_each(self->raw, literals.items, literals.count, holds));
    for (size_t index = 0; done && index < literals.count; index++) done = holds[index];
    free(literals.items);
    free(holds);
    return done;
}

// A tuple of the name and the value for each shown variable.
DEFINE_METHOD(MODEL, model_assignment) {
    const myrmex_node *nodes;
    size_t count;
    return ok(self, myrmex_model_assignment(self->raw, &nodes, &count)) && unify_terms(arguments, nodes, count);
}

// Fails if there is no such variable.
DEFINE_METHOD(MODEL, model_value) {
    node_list name = {0};
    bool is_found;
    int64_t value;
    bool done = get_nodes(arguments, ONE_TERM, &name) &&
                ok(self, myrmex_model_value(self->raw, name.items, name.count, &is_found, &value));
    free_nodes(&name);
    return done && is_found && PL_unify_int64(arguments + 1, value);
}

DEFINE_METHOD(MODEL, model_costs) {
    const int64_t *costs;
    size_t count;
    return ok(self, myrmex_model_costs(self->raw, &costs, &count)) &&
           UNIFY_LIST(arguments, costs, count, put_integer_item);
}

DEFINE_METHOD(MODEL, model_cost) {
    int64_t priority, cost;
    return PL_get_int64_ex(arguments, &priority) && ok(self, myrmex_model_cost(self->raw, priority, &cost)) &&
           PL_unify_int64(arguments + 1, cost);
}

DEFINE_METHOD(MODEL, model_priorities) {
    const int64_t *priorities;
    size_t count;
    return ok(self, myrmex_model_priorities(self->raw, &priorities, &count)) &&
           UNIFY_LIST(arguments, priorities, count, put_integer_item);
}

DEFINE_METHOD(MODEL, model_is_optimal) {
    bool optimal;
    return ok(self, myrmex_model_is_optimal(self->raw, &optimal)) && PL_unify_bool(arguments, optimal);
}

DEFINE_METHOD(MODEL, model_consequence_bounds) {
    size_t least, most;
    return ok(self, myrmex_model_consequence_bounds(self->raw, &least, &most)) && PL_unify_uint64(arguments, least) &&
           PL_unify_uint64(arguments + 1, most);
}

DEFINE_METHOD(MODEL, model_dropped) {
    const myrmex_rule *rules;
    size_t count;
    return ok(self, myrmex_model_dropped(self->raw, &rules, &count)) &&
           unify_rules(arguments, self->raw, rules, count);
}

const PL_extension model_predicates[] = {
    METHOD(model_shown, 2),
    METHOD(model_text, 2),
    METHOD(model_texts, 2),
    METHOD(model_kind, 2),
    METHOD(model_contains, 2),
    METHOD(model_contains_all, 2),
    METHOD(model_contains_term, 2),
    METHOD(model_atoms, 5),
    METHOD(model_assignment, 2),
    METHOD(model_value, 3),
    METHOD(model_costs, 2),
    METHOD(model_cost, 3),
    METHOD(model_priorities, 2),
    METHOD(model_is_optimal, 2),
    METHOD(model_consequence_bounds, 3),
    METHOD(model_dropped, 2),
    END_OF_PREDICATES,
};

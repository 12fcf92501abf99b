// The rules of a conflict, a repair, a derivation or a verdict, as dicts with their texts and their terms.
#include "binding.h"

const myrmex_node *after_term(const myrmex_node *node) {
    for (size_t missing = 1; missing > 0; node++) missing = missing - 1 + node->arity;
    return node;
}

bool put_arguments(term_t list, const myrmex_node *tuple) {
    return put_terms(list, tuple + 1, (size_t)(after_term(tuple) - tuple - 1));
}

// Name-Text for each variable.
static bool put_variables(term_t list, const myrmex_rule *rule) {
    term_t parts = PL_new_term_refs(3), pair = parts + 2;
    if (!parts || !PL_put_nil(list)) return false;
    for (size_t index = rule->variable_count; index-- > 0;) {
        bool done = put_name(parts, rule->variables[index]) && put_wording(parts + 1, rule->values[index]) &&
                    put_pair(pair, parts, parts + 1) && PL_cons_list(list, pair, list);
        if (!done) return false;
    }
    return true;
}

// Name=Term for each variable.
static bool put_bindings(term_t list, const myrmex_rule *rule, const myrmex_node *tuple) {
    term_t values = PL_new_term_refs(3), value = values + 1, cell = values + 2, tail = PL_copy_term_ref(list);
    if (!values || !tail || !put_arguments(values, tuple)) return false;
    for (size_t index = 0; index < rule->variable_count && PL_get_list(values, value, values); index++) {
        const char *name = rule->variables[index];
        bool done = PL_unify_list(tail, cell, tail) &&
                    PL_unify_term(cell, PL_FUNCTOR_CHARS, "=", 2, PL_UTF8_CHARS, name, PL_TERM, value);
        if (!done) return false;
    }
    return PL_unify_nil(tail);
}

// The positive atoms, and then the others under not/1.
static bool put_body(term_t list, const myrmex_node *positive, const myrmex_node *negative) {
    term_t atoms = PL_new_term_refs(3), atom = atoms + 1, cell = atoms + 2, tail = PL_copy_term_ref(list);
    bool done = atoms && tail && put_arguments(atoms, positive);
    while (done && PL_get_list(atoms, atom, atoms)) done = PL_unify_list(tail, cell, tail) && PL_unify(cell, atom);
    done = done && put_arguments(atoms, negative);
    while (done && PL_get_list(atoms, atom, atoms)) {
        done = PL_unify_list(tail, cell, tail) && PL_unify_term(cell, PL_FUNCTOR_CHARS, "not", 1, PL_TERM, atom);
    }
    return done && PL_unify_nil(tail);
}

bool put_rule(term_t term, const myrmex_rule *rule, const myrmex_node *nodes) {
    static const char *const keys[] = {"text", "file", "line", "column", "variables", "bindings", "head", "body", NULL};
    if (!rule) return put_name(term, "none");
    const myrmex_node *bound = nodes + 1, *head = after_term(bound), *positive = after_term(head);
    term_t values = PL_new_term_refs(COUNT(keys));
    return values && put_wording(values, rule->text) && put_name(values + 1, rule->file) &&
           PL_put_int64(values + 2, rule->line) && PL_put_int64(values + 3, rule->column) &&
           put_variables(values + 4, rule) && put_bindings(values + 5, rule, bound) &&
           put_arguments(values + 6, head) && put_body(values + 7, positive, after_term(positive)) &&
           put_dict(term, "rule", keys, values);
}

bool unify_rules(term_t list, const void *finding, const myrmex_rule *rules, size_t count) {
    const myrmex_node *nodes;
    size_t node_count;
    term_t tail = PL_copy_term_ref(list), cell = PL_new_term_ref();
    if (!tail || !cell || !ok(NULL, myrmex_finding_nodes(finding, &nodes, &node_count))) return false;
    for (size_t index = 0; index < count; index++, nodes = after_term(nodes)) {
        term_t rule = PL_new_term_ref();
        if (!rule || !put_rule(rule, &rules[index], nodes)) return false;
        if (!PL_unify_list(tail, cell, tail) || !PL_unify(cell, rule)) return false;
        PL_reset_term_refs(rule);
    }
    return PL_unify_nil(tail);
}

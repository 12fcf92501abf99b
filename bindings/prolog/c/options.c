// The options of programs and solvers, as text, and the library's version.
#include "binding.h"

static foreign_t library_version(term_t version) { return PL_unify_atom_chars(version, myrmex_version()); }

static bool put_option(term_t term, const myrmex_option *option) {
    static const char *const keys[] = {"key", "type", "range", "default", "help", NULL};
    term_t values = PL_new_term_refs(COUNT(keys));
    return values && put_name(values, option->key) && put_name(values + 1, option->value_type) &&
           put_string(values + 2, option->range) && put_name(values + 3, option->default_value) &&
           put_string(values + 4, option->help) && put_dict(term, "option", keys, values);
}

static foreign_t option_table(term_t table) {
    size_t count;
    term_t list = PL_new_term_refs(2), item = list + 1;
    if (!list || !PL_put_nil(list) || !ok(NULL, myrmex_option_count(&count))) return FALSE;
    while (count-- > 0) {
        const myrmex_option *option;
        if (!ok(NULL, myrmex_option_at(count, &option))) return FALSE;
        if (!put_option(item, option) || !PL_cons_list(list, item, list)) return FALSE;
    }
    return PL_unify(table, list);
}

DEFINE_METHOD(PROGRAM | SOLVER | LOCKED, handle_set) {
    char *key, *value;
    return get_name(arguments, &key) && get_name(arguments + 1, &value) &&
           ok(self, self->kind == PROGRAM ? myrmex_program_set(self->raw, key, value)
                                          : myrmex_solver_set(self->raw, key, value));
}

DEFINE_METHOD(PROGRAM | SOLVER | LOCKED, handle_get) {
    char *key;
    const char *value;
    return get_name(arguments, &key) &&
           ok(self, self->kind == PROGRAM ? myrmex_program_get(self->raw, key, &value)
                                          : myrmex_solver_get(self->raw, key, &value)) &&
           PL_unify_chars(arguments + 1, PL_ATOM | REP_UTF8, strlen(value), value);
}

const PL_extension option_predicates[] = {
    PREDICATE(library_version, 1), PREDICATE(option_table, 1), METHOD(handle_set, 3), METHOD(handle_get, 3),
    END_OF_PREDICATES,
};

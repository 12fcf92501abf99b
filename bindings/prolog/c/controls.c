// What a propagator's goal reads and does through its control.
#include "binding.h"

// Defines a predicate whose first argument is a running control. The others start at `arguments`. It may fill two
// `lists`, which are freed for it.
#define DEFINE_ACTION(name)                                                                                            \
    static bool name(control *self, term_t arguments, array *lists);                                                   \
    static foreign_t name##_entry(term_t first, int arity, control_t context) {                                        \
        (void)arity, (void)context;                                                                                    \
        return act(first, name);                                                                                       \
    }                                                                                                                  \
    static bool name(control *self, term_t arguments, array *lists)

static bool act(term_t first, bool (*action)(control *self, term_t arguments, array *lists)) {
    control *self;
    array lists[2] = {{0}};
    bool done = get_control(first, &self) && action(self, first + 1, lists);
    free(lists[0].items);
    free(lists[1].items);
    return done;
}

// A goal may fail after a conflict.
static bool goes_on(control *self, bool is_consistent) {
    self->has_conflict |= !is_consistent;
    return is_consistent;
}

DEFINE_ACTION(control_solver) {
    (void)lists;
    return PL_unify_atom(arguments, self->solver->blob);
}

// The literals, whether they are ground literals, and the solver's.
DEFINE_ACTION(control_map_literals) {
    int are_ground;
    return get_literals(arguments, lists) && get_literals(arguments, lists + 1) &&
           PL_get_bool_ex(arguments + 1, &are_ground) &&
           ok(NULL, myrmex_control_map_literals(self->raw, lists->items, lists->count, are_ground, lists[1].items)) &&
           unify_list(arguments + 2, lists[1].items, lists->count, sizeof(myrmex_solver_literal), put_literal_item);
}

DEFINE_ACTION(control_watch) {
    int is_watched;
    return get_literals(arguments, lists) && PL_get_bool_ex(arguments + 1, &is_watched) &&
           ok(NULL, myrmex_control_watch(self->raw, lists->items, lists->count, is_watched));
}

DEFINE_ACTION(control_add_literal) {
    (void)lists;
    myrmex_solver_literal literal;
    return ok(NULL, myrmex_control_add_literals(self->raw, 1, &literal)) && PL_unify_int64(arguments, literal);
}

// The array has room for the 0 that ends the clause. One within it would end it early.
DEFINE_ACTION(control_add_clause) {
    int is_forgettable;
    bool is_consistent;
    if (!get_literals(arguments, lists) || !PL_get_bool_ex(arguments + 1, &is_forgettable)) return false;
    const myrmex_solver_literal *clause = lists->items;
    for (size_t index = 0; index < lists->count; index++) {
        if (!clause[index]) return PL_domain_error("myrmex_clause", arguments);
    }
    return ok(NULL, myrmex_control_add_clauses(self->raw, clause, lists->count + 1, is_forgettable, &is_consistent)) &&
           goes_on(self, is_consistent);
}

// The literals, and their reason or `lazy`.
DEFINE_ACTION(control_imply) {
    atom_t word;
    bool is_consistent, is_lazy = PL_get_atom(arguments + 1, &word) && word == known.lazy;
    return get_literals(arguments, lists) && (is_lazy || get_literals(arguments + 1, lists + 1)) &&
           ok(NULL, myrmex_control_imply(self->raw, lists->items, lists->count, lists[1].items, lists[1].count, is_lazy,
                                         &is_consistent)) &&
           goes_on(self, is_consistent);
}

static bool get_weighted(term_t arguments, array *lists) {
    return get_literals(arguments, lists) && get_integers(arguments + 1, lists + 1) &&
           (lists->count == lists[1].count || PL_domain_error("same_length", arguments + 1));
}

// The literal, the relation, the literals, their weights and the bound.
DEFINE_ACTION(control_add_weight_constraint) {
    static const char *const words[] = {"implies", "implied_by", "equivalent", NULL};
    myrmex_solver_literal literal;
    int relation;
    int64_t bound;
    return get_literal(arguments, &literal) && get_word(arguments + 1, "myrmex_implication", words, &relation) &&
           get_weighted(arguments + 2, lists) && PL_get_int64_ex(arguments + 4, &bound) &&
           ok(NULL, myrmex_control_add_weight_constraint(self->raw, literal, (myrmex_implication)relation, lists->items,
                                                         lists[1].items, lists->count, bound));
}

DEFINE_ACTION(control_add_minimize) {
    int64_t priority;
    return get_weighted(arguments, lists) && PL_get_int64_ex(arguments + 2, &priority) &&
           ok(NULL, myrmex_control_add_minimize(self->raw, lists->items, lists[1].items, lists->count, priority));
}

DEFINE_ACTION(control_attach) {
    (void)lists;
    node_list terms = {0};
    bool done =
        get_nodes(arguments, TERMS, &terms) && ok(NULL, myrmex_control_attach(self->raw, terms.items, terms.count));
    free_nodes(&terms);
    return done;
}

// The variable of a literal, and its value as 1, -1 or 0.
static bool get_value(const control *self, term_t term, size_t *variable, int *value) {
    myrmex_solver_literal literal;
    if (!get_literal(term, &literal)) return false;
    *variable = (size_t)llabs(literal);
    if (!literal || *variable > self->assignment->variable_count) {
        return PL_existence_error("myrmex_solver_literal", term), false;
    }
    *value = literal > 0 ? self->assignment->values[*variable] : -self->assignment->values[*variable];
    return true;
}

DEFINE_ACTION(control_value) {
    (void)lists;
    size_t variable;
    int value;
    return get_value(self, arguments, &variable, &value) && PL_unify_atom(arguments + 1, known.values[value + 1]);
}

// Fails for an open literal.
DEFINE_ACTION(control_level_of) {
    (void)lists;
    size_t variable;
    int value;
    return get_value(self, arguments, &variable, &value) && value &&
           PL_unify_int64(arguments + 1, self->assignment->levels[variable]);
}

// The level, the number of variables, and whether the assignment is total.
DEFINE_ACTION(control_state) {
    (void)lists;
    const myrmex_assignment *assignment = self->assignment;
    return PL_unify_int64(arguments, assignment->level) && PL_unify_uint64(arguments + 1, assignment->variable_count) &&
           PL_unify_bool(arguments + 2, assignment->is_total);
}

// The trail from the start of a level on. It fails if there is no such level.
DEFINE_ACTION(control_trail) {
    (void)lists;
    const myrmex_assignment *assignment = self->assignment;
    size_t level;
    if (!PL_get_size_ex(arguments, &level) || level > assignment->level) return false;
    size_t start = assignment->level_starts[level];
    return UNIFY_LIST(arguments + 1, assignment->trail + start, assignment->trail_count - start, put_literal_item);
}

DEFINE_ACTION(control_undone) {
    (void)lists;
    return UNIFY_LIST(arguments, self->assignment->undone, self->assignment->undone_count, put_literal_item);
}

const PL_extension control_predicates[] = {
    METHOD(control_solver, 2),
    METHOD(control_map_literals, 4),
    METHOD(control_watch, 3),
    METHOD(control_add_literal, 2),
    METHOD(control_add_clause, 3),
    METHOD(control_imply, 3),
    METHOD(control_add_weight_constraint, 6),
    METHOD(control_add_minimize, 4),
    METHOD(control_attach, 2),
    METHOD(control_value, 3),
    METHOD(control_level_of, 3),
    METHOD(control_state, 4),
    METHOD(control_trail, 3),
    METHOD(control_undone, 2),
    END_OF_PREDICATES,
};

// Making solvers, putting queries to them, searching, and what is known of the search.
#include "binding.h"

DEFINE_METHOD(PROGRAM, solver_new) {
    myrmex_solver *solver;
    return ok(self, myrmex_solver_new(self->raw, &solver)) && unify_handle(arguments, SOLVER, solver, self);
}

bool moved(handle *solver, myrmex_status status) {
    if (status == MYRMEX_OK) atomic_fetch_add(&solver->moves, 1);
    return ok(solver, status);
}

DEFINE_METHOD(SOLVER, solver_moves) { return PL_unify_uint64(arguments, atomic_load(&self->moves)); }

// A query that is backtracked into counts on the search being where it has left it.
static bool must_have_moves(handle *solver, term_t moves) {
    uint64_t expected;
    if (!PL_get_uint64_ex(moves, &expected)) return false;
    return expected == atomic_load(&solver->moves) ||
           raise_error(MYRMEX_ERROR_STATE, "this query cannot go on, because another call has used its solver since "
                                           "its last model\nTo nest queries, ask the program, or use two solvers");
}

DEFINE_METHOD(SOLVER, solver_next) {
    myrmex_model *model = NULL;
    if (!must_have_moves(self, arguments)) return false;
    if (!moved(self, myrmex_solver_next(self->raw, &model))) return myrmex_model_free(model), false;
    return unify_handle(arguments + 1, MODEL, model, self);
}

// Most callers want the terms alone, and a blob for each model would keep atom garbage collection busy.
DEFINE_METHOD(SOLVER, solver_next_terms) {
    myrmex_model *model = NULL;
    bool done = must_have_moves(self, arguments) && moved(self, myrmex_solver_next(self->raw, &model)) && model &&
                unify_shown(arguments + 1, model);
    myrmex_model_free(model);
    return done;
}

DEFINE_METHOD(SOLVER, solver_count) {
    uint64_t most, count;
    return PL_get_uint64_ex(arguments, &most) && moved(self, myrmex_solver_count(self->raw, most, &count)) &&
           PL_unify_uint64(arguments + 1, count);
}

DEFINE_METHOD(SOLVER, solver_restart) {
    (void)arguments;
    return moved(self, myrmex_solver_restart(self->raw));
}

DEFINE_METHOD(SOLVER, solver_update) {
    (void)arguments;
    return moved(self, myrmex_solver_update(self->raw, self->program->raw));
}

// The second argument is the assumptions in the user's words, which solver_failed_assumptions gives back.
DEFINE_METHOD(SOLVER, solver_assume) {
    array literals = {0};
    bool done = get_literals(arguments, &literals) &&
                moved(self, myrmex_solver_assume(self->raw, literals.items, literals.count));
    free(literals.items);
    return done && fill_slot(self, ASSUMPTIONS, arguments + 1);
}

// It borrows an array like the locked methods, but it may search, and so call back.
DEFINE_METHOD(SOLVER, solver_failed_assumptions) {
    if (atomic_exchange(&self->is_asked_for_failures, true)) {
        return raise_error(MYRMEX_ERROR_BUSY, "the solver is in use by another call");
    }
    const myrmex_literal *literals;
    size_t count;
    bool done = ok(self, myrmex_solver_failed_assumptions(self->raw, &literals, &count)) &&
                UNIFY_LIST(arguments, literals, count, put_literal_item);
    atomic_store(&self->is_asked_for_failures, false);
    term_t assumed = done ? PL_new_term_ref() : 0;
    if (!assumed) return false;
    return put_slot(assumed, self, ASSUMPTIONS) ? PL_unify(arguments + 1, assumed)
                                                : !is_leaving() && PL_unify_nil(arguments + 1);
}

DEFINE_METHOD(SOLVER, solver_set_external) {
    myrmex_literal atom;
    myrmex_external_value value;
    return get_literal(arguments, &atom) && get_external_value(arguments + 1, &value) &&
           moved(self, myrmex_solver_set_external(self->raw, atom, value));
}

DEFINE_METHOD(SOLVER, solver_hint) {
    array literals = {0};
    bool done = get_literals(arguments, &literals) &&
                moved(self, myrmex_solver_hint(self->raw, literals.items, literals.count));
    free(literals.items);
    return done;
}

DEFINE_METHOD(SOLVER, solver_hint_model) {
    handle *model;
    return get_handle(arguments, MODEL, &model) && moved(self, myrmex_solver_hint_model(self->raw, model->raw));
}

DEFINE_METHOD(SOLVER, solver_outcome) {
    static const char *const words[] = {"unknown", "satisfiable", "unsatisfiable", NULL};
    myrmex_outcome outcome;
    return ok(self, myrmex_solver_outcome(self->raw, &outcome)) && unify_word(arguments, words, outcome);
}

DEFINE_METHOD(SOLVER, solver_stop_reason) {
    static const char *const words[] = {"none", "exhausted", "time", "memory",
                                        "iterations", "cancel", "callback", NULL};
    myrmex_stop_reason reason;
    return ok(self, myrmex_solver_stop_reason(self->raw, &reason)) && unify_word(arguments, words, reason);
}

DEFINE_METHOD(SOLVER, solver_sample_method) {
    static const char *const words[] = {"none", "uniform", "scattered", NULL};
    myrmex_sample_method method;
    return ok(self, myrmex_solver_sample_method(self->raw, &method)) && unify_word(arguments, words, method);
}

DEFINE_METHOD(SOLVER, solver_is_exhausted) {
    bool exhausted;
    return ok(self, myrmex_solver_is_exhausted(self->raw, &exhausted)) && PL_unify_bool(arguments, exhausted);
}

DEFINE_METHOD(SOLVER, solver_is_optimum_proven) {
    bool proven;
    return ok(self, myrmex_solver_is_optimum_proven(self->raw, &proven)) && PL_unify_bool(arguments, proven);
}

DEFINE_METHOD(SOLVER | LOCKED, solver_best_costs) {
    const int64_t *costs;
    size_t count;
    return ok(self, myrmex_solver_best_costs(self->raw, &costs, &count)) &&
           UNIFY_LIST(arguments, costs, count, put_integer_item);
}

DEFINE_METHOD(SOLVER | LOCKED, solver_lower_bounds) {
    const int64_t *bounds;
    size_t count;
    return ok(self, myrmex_solver_lower_bounds(self->raw, &bounds, &count)) &&
           UNIFY_LIST(arguments, bounds, count, put_integer_item);
}

DEFINE_METHOD(SOLVER, solver_best_candidate) {
    myrmex_model *model;
    return ok(self, myrmex_solver_best_candidate(self->raw, &model)) && unify_handle(arguments, MODEL, model, self);
}

DEFINE_METHOD(SOLVER | LOCKED, solver_statistics) {
    const myrmex_figure *figures;
    size_t count;
    return ok(self, myrmex_solver_statistics(self->raw, &figures, &count)) &&
           UNIFY_LIST(arguments, figures, count, put_figure_item);
}

// Fails for a key that the run does not have.
DEFINE_METHOD(SOLVER, solver_statistic) {
    char *key;
    double value;
    if (!get_name(arguments, &key)) return false;
    myrmex_status status = myrmex_solver_statistic(self->raw, key, &value);
    return status != MYRMEX_ERROR_ARGUMENT && ok(self, status) && PL_unify_float(arguments + 1, value);
}

const PL_extension solver_predicates[] = {
    METHOD(solver_new, 2),
    METHOD(solver_moves, 2),
    METHOD(solver_next, 3),
    METHOD(solver_next_terms, 3),
    METHOD(solver_count, 3),
    METHOD(solver_restart, 1),
    METHOD(solver_update, 1),
    METHOD(solver_assume, 3),
    METHOD(solver_failed_assumptions, 3),
    METHOD(solver_set_external, 3),
    METHOD(solver_hint, 2),
    METHOD(solver_hint_model, 2),
    METHOD(solver_outcome, 2),
    METHOD(solver_stop_reason, 2),
    METHOD(solver_sample_method, 2),
    METHOD(solver_is_exhausted, 2),
    METHOD(solver_is_optimum_proven, 2),
    METHOD(solver_best_costs, 2),
    METHOD(solver_lower_bounds, 2),
    METHOD(solver_best_candidate, 2),
    METHOD(solver_statistics, 2),
    METHOD(solver_statistic, 3),
    END_OF_PREDICATES,
};

// Making solvers, putting queries to them, searching, and what is known of the search.
#include "binding.h"

DEFINE_METHOD(PROGRAM, solver_new) {
    myrmex_solver *solver;
    return ok(self, myrmex_solver_new(self->raw, &solver)) && unify_handle(arguments, SOLVER, solver, self);
}

// The arguments are the cursor before and after.
static bool next_model(handle *self, term_t cursors, myrmex_model **model) {
    uint64_t cursor;
    return PL_get_uint64_ex(cursors, &cursor) && ok(self, myrmex_solver_next_from(self->raw, &cursor, model)) &&
           PL_unify_uint64(cursors + 1, cursor);
}

DEFINE_METHOD(SOLVER, solver_next_from) {
    myrmex_model *model = NULL;
    if (!next_model(self, arguments, &model)) return myrmex_model_free(model), false;
    return unify_handle(arguments + 2, MODEL, model, self);
}

// Most callers want the terms alone, and a blob for each model would keep atom garbage collection busy.
DEFINE_METHOD(SOLVER, solver_next_terms) {
    myrmex_model *model = NULL;
    bool done = ok(self, myrmex_solver_next(self->raw, &model)) && model && unify_shown(arguments, model);
    myrmex_model_free(model);
    return done;
}

DEFINE_METHOD(SOLVER, solver_next_terms_from) {
    myrmex_model *model = NULL;
    bool done = next_model(self, arguments, &model) && model && unify_shown(arguments + 2, model);
    myrmex_model_free(model);
    return done;
}

// Seconds, the two gaps, the status and the model. It fails without a model.
DEFINE_METHOD(SOLVER, solver_best) {
    static const char *const words[] = {"unknown", "optimal", "within_gap", "feasible", "infeasible", NULL};
    myrmex_target target = {.size = sizeof target};
    myrmex_model *model = NULL;
    myrmex_best_status status;
    bool done = PL_get_float_ex(arguments, &target.seconds) && PL_get_float_ex(arguments + 1, &target.relative_gap) &&
                PL_get_int64_ex(arguments + 2, &target.absolute_gap) &&
                ok(self, myrmex_solver_best(self->raw, &target, &model, &status)) &&
                unify_word(arguments + 3, words, status);
    if (!done) return myrmex_model_free(model), false;
    return unify_handle(arguments + 4, MODEL, model, self);
}

DEFINE_METHOD(SOLVER, solver_count) {
    uint64_t most, count;
    return PL_get_uint64_ex(arguments, &most) && ok(self, myrmex_solver_count(self->raw, most, &count)) &&
           PL_unify_uint64(arguments + 1, count);
}

DEFINE_METHOD(SOLVER, solver_restart) {
    (void)arguments;
    return ok(self, myrmex_solver_restart(self->raw));
}

DEFINE_METHOD(SOLVER, solver_update) {
    (void)arguments;
    return ok(self, myrmex_solver_update(self->raw, self->program->raw));
}

// The second argument is the assumptions in the user's words, which solver_failed_assumptions gives back.
DEFINE_METHOD(SOLVER, solver_assume) {
    array literals = {0};
    bool done = get_literals(arguments, &literals) &&
                ok(self, myrmex_solver_assume(self->raw, literals.items, literals.count));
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
           ok(self, myrmex_solver_set_external(self->raw, atom, value));
}

DEFINE_METHOD(SOLVER, solver_project) {
    array literals = {0};
    bool done = get_literals(arguments, &literals) &&
                ok(self, myrmex_solver_project(self->raw, literals.items, literals.count));
    free(literals.items);
    return done;
}

DEFINE_METHOD(SOLVER, solver_clear_projection) {
    (void)arguments;
    return ok(self, myrmex_solver_clear_projection(self->raw)) && fill_slot(self, PROJECTION, 0);
}

DEFINE_METHOD(SOLVER, solver_hint) {
    array literals = {0};
    bool done = get_literals(arguments, &literals) &&
                ok(self, myrmex_solver_hint(self->raw, literals.items, literals.count));
    free(literals.items);
    return done;
}

DEFINE_METHOD(SOLVER, solver_hint_model) {
    handle *model;
    return get_handle(arguments, MODEL, &model) && ok(self, myrmex_solver_hint_model(self->raw, model->raw));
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
    METHOD(solver_next_from, 4),
    METHOD(solver_next_terms, 2),
    METHOD(solver_next_terms_from, 4),
    METHOD(solver_best, 6),
    METHOD(solver_count, 3),
    METHOD(solver_restart, 1),
    METHOD(solver_update, 1),
    METHOD(solver_assume, 3),
    METHOD(solver_failed_assumptions, 3),
    METHOD(solver_set_external, 3),
    METHOD(solver_project, 2),
    METHOD(solver_clear_projection, 1),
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

// Many queries on one solver: assumptions, externals, hints and bounds.
#include "host.h"

static void assumptions_and_externals(const char *engine) {
    myrmex_program *program = program_of("{ a; b; c }. :- a, b. #external e. :- e, c.");
    myrmex_literal a = atom(program, "a"), b = atom(program, "b"), c = atom(program, "c"), e = atom(program, "e");
    myrmex_literal clash[] = {c, a, b};
    const myrmex_literal *failed;
    size_t count;
    myrmex_solver *solver;
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_solver_set(solver, "engine", engine));
    OK(myrmex_solver_assume(solver, &a, 1));
    CHECK(count_all(solver) == 2);
    FAILS(myrmex_solver_failed_assumptions(solver, &failed, &count), STATE, "no model");
    OK(myrmex_solver_assume(solver, clash, COUNT(clash)));
    CHECK(outcome(solver) == MYRMEX_UNKNOWN && count_all(solver) == 0);
    OK(myrmex_solver_failed_assumptions(solver, &failed, &count));
    CHECK(count == 2 && failed[0] == a && failed[1] == b);
    OK(myrmex_solver_assume(solver, NULL, 0));
    OK(myrmex_solver_set_external(solver, e, MYRMEX_EXTERNAL_TRUE));
    CHECK(count_all(solver) == 3);
    OK(myrmex_solver_set_external(solver, e, MYRMEX_EXTERNAL_FREE));
    CHECK(count_all(solver) == 9 && count_models(program) == 6);
    FAILS(myrmex_solver_set_external(solver, a, MYRMEX_EXTERNAL_TRUE), ARGUMENT, "`a` is not an external");
    FAILS(myrmex_solver_assume(solver, &(myrmex_literal){99}, 1), ARGUMENT, "99");
    OK(myrmex_solver_free(solver));
    OK(myrmex_program_free(program));
}

static bool note_bounds(const myrmex_iteration *iteration, void *user) {
    CHECK(iteration->lower_count == 1 && iteration->upper_count <= 1);
    CHECK(iteration->upper_count == 0 || iteration->lower_bounds[0] <= iteration->upper_bounds[0]);
    *(bool *)user |= iteration->upper_count == 1;
    return true;
}

static void hints_and_bounds(void) {
    myrmex_program *program = program_of(
        "{ in(P,1..7) } 1 :- P = 1..8." ONE_TO_A_HOLE "housed(P) :- in(P,_)."
        ":~ P = 1..8, not housed(P). [P]");
    myrmex_model *best = last_model(program, "opt_mode", "opt"), *first;
    myrmex_literal wish = atom(program, "in(3,5)");
    const int64_t *bounds;
    size_t count;
    bool seen = false;
    myrmex_solver *solver;
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_solver_hint(solver, &wish, 1));
    CHECK(contains(first = next(solver), wish));
    OK(myrmex_model_free(first));
    OK(myrmex_solver_hint_model(solver, best));
    OK(myrmex_model_free(best));
    OK(myrmex_solver_on_iteration(solver, note_bounds, &seen));
    CHECK(count_all(solver) == 1 && seen);
    OK(myrmex_solver_lower_bounds(solver, &bounds, &count));
    CHECK(count == 1 && bounds[0] == 1);
    OK(myrmex_solver_free(solver));
    OK(myrmex_program_free(program));
}

int main(void) {
    assumptions_and_externals("auto");
    assumptions_and_externals("backdoor");
    hints_and_bounds();
    return 0;
}

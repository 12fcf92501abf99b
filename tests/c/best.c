// The best model in one call, an objective that grounds to nothing, and deadlines.
#include <math.h>

#include "host.h"

#define PIGEONS "{ in(P,1..12) } 1 :- P = 1..13." ONE_TO_A_HOLE ":~ P = 1..13, not in(P,_). [1@2,P]"

// The cost at priority 2, or -1 without a model.
static int64_t best_cost(myrmex_solver *solver, const myrmex_target *target, myrmex_best_status expected) {
    myrmex_model *model;
    myrmex_best_status status;
    int64_t cost = -1;
    OK(myrmex_solver_best(solver, target, &model, &status));
    CHECK(status == expected);
    if (model) OK(myrmex_model_cost(model, 2, &cost));
    OK(myrmex_model_free(model));
    return cost;
}

static void a_deadline_or_a_gap_ends_the_call(void) {
    myrmex_solver *solver = solver_of(PIGEONS);
    const myrmex_target passed = {sizeof passed, -1, 0, 0}, close = {sizeof close, INFINITY, 0, 1};
    const myrmex_target wrong[] = {{8, 1, 0, 0}, {sizeof close, NAN, 0, 0}, {sizeof close, 1, 0, -1}};
    myrmex_model *model;
    myrmex_best_status status;
    for (size_t index = 0; index < COUNT(wrong); index++) {
        FAILS(myrmex_solver_best(solver, &wrong[index], &model, &status), ARGUMENT, "the target's");
    }
    CHECK(best_cost(solver, &passed, MYRMEX_BEST_UNKNOWN) == -1 && stop_reason(solver) == MYRMEX_STOP_TIME);
    CHECK(best_cost(solver, &close, MYRMEX_BEST_WITHIN_GAP) == 1 && stop_reason(solver) == MYRMEX_STOP_NONE);
    CHECK(best_cost(solver, &passed, MYRMEX_BEST_FEASIBLE) == 1 && stop_reason(solver) == MYRMEX_STOP_TIME);
    OK(myrmex_solver_free(solver));
}

static void without_a_target_it_proves(void) {
    myrmex_solver *costly = solver_of("1 { p(4..9) }. :~ p(X). [X@2]"), *impossible = solver_of(":- not a.");
    CHECK(best_cost(costly, NULL, MYRMEX_BEST_OPTIMAL) == 4);
    CHECK(best_cost(impossible, NULL, MYRMEX_BEST_INFEASIBLE) == -1);
    OK(myrmex_solver_free(costly) || myrmex_solver_free(impossible));
}

static void with_an_empty_objective_any_model_is_optimal(void) {
    myrmex_solver *solver = solver_of("{ on(1..60) }. #defined wish/1. :~ wish(N), on(N). [1@2,N]");
    bool proven;
    OK(myrmex_model_free(next(solver)));
    OK(myrmex_solver_is_optimum_proven(solver, &proven));
    CHECK(proven && !next(solver) && best_cost(solver, NULL, MYRMEX_BEST_OPTIMAL) == 0);
    OK(myrmex_solver_free(solver));
}

static void a_time_limit_may_have_passed_or_be_endless(void) {
    myrmex_solver *solver = solver_of("a.");
    OK(myrmex_solver_set(solver, "time_limit", "-0.001"));
    CHECK(!next(solver) && stop_reason(solver) == MYRMEX_STOP_TIME);
    OK(myrmex_solver_set(solver, "time_limit", "inf"));
    CHECK(count_all(solver) == 1);
    OK(myrmex_solver_free(solver));
}

int main(void) {
    a_deadline_or_a_gap_ends_the_call();
    without_a_target_it_proves();
    with_an_empty_objective_any_model_is_optimal();
    a_time_limit_may_have_passed_or_be_endless();
    return 0;
}

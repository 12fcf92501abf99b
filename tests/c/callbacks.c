// What callbacks may do to their own busy solver, and to other handles.
#include "host.h"

typedef struct {
    myrmex_solver *solver;
    uint64_t calls, number;
} Run;

static bool read_outer_solver(void *user) {
    CHECK(outcome(user) == MYRMEX_UNKNOWN);
    return true;
}

static bool look_and_steer(const myrmex_iteration *iteration, void *user) {
    Run *run = user;
    myrmex_model *model;
    double seconds;
    CHECK(iteration->size == sizeof *iteration && iteration->number == (run->calls ? 3 * run->calls : 1));
    for (size_t i = 0; i < iteration->detail_count; i++) CHECK(*iteration->details[i].key);
    OK(myrmex_solver_statistic(run->solver, "time.total", &seconds));
    CHECK(seconds >= iteration->seconds);
    OK(myrmex_solver_best_candidate(run->solver, &model));
    OK(myrmex_model_free(model));
    OK(myrmex_solver_set(run->solver, "callback_every", "3"));
    FAILS(myrmex_solver_set(run->solver, "project", "true"), STATE, "begun");
    FAILS(myrmex_solver_next(run->solver, &model), BUSY, "busy");
    FAILS(myrmex_solver_restart(run->solver), BUSY, "busy");
    FAILS(myrmex_solver_on_iteration(run->solver, NULL, NULL), BUSY, "busy");

    myrmex_solver *inner = solver_of("a.");
    OK(myrmex_solver_on_poll(inner, read_outer_solver, run->solver));
    CHECK((model = next(inner)) != NULL);
    OK(myrmex_model_free(model));
    OK(myrmex_solver_free(inner));
    return ++run->calls < 3;
}

static void a_callback_looks_and_steers(void) {
    Run run = {.solver = solver_of(ENDLESS_SEARCH)};
    OK(myrmex_solver_on_iteration(run.solver, look_and_steer, &run));
    CHECK(!next(run.solver) && stop_reason(run.solver) == MYRMEX_STOP_CALLBACK && run.calls == 3);
    OK(myrmex_solver_free(run.solver));
}

static bool until_restarts(void *user) {
    double restarts = 0;
    myrmex_solver_statistic(user, "cdcl.restarts", &restarts);
    return restarts < 2;
}

static bool free_own_solver(const myrmex_iteration *iteration, void *user) {
    Run *run = user;
    run->calls++;
    run->number = iteration->number;
    OK(myrmex_solver_free(run->solver));
    FAILS(myrmex_solver_set(run->solver, "check", "true"), HANDLE, "freed");
    return true;
}

static void a_late_callback_frees_its_solver(void) {
    Run run = {.solver = solver_of(ENDLESS_SEARCH)};
    OK(myrmex_solver_on_poll(run.solver, until_restarts, run.solver));
    CHECK(!next(run.solver) && stop_reason(run.solver) == MYRMEX_STOP_CALLBACK);
    OK(myrmex_solver_on_poll(run.solver, NULL, NULL));
    OK(myrmex_solver_on_iteration(run.solver, free_own_solver, &run));
    CHECK(!next(run.solver) && run.calls == 1 && run.number > 1);
    FAILS(myrmex_solver_cancel(run.solver), HANDLE, "freed");
}

static bool look_at_colony(const myrmex_iteration *iteration, void *user) {
    Run *run = user;
    myrmex_model *candidate;
    myrmex_model_type kind;
    CHECK(iteration->member_count == (iteration->number == 1 ? 5 : 8));
    for (size_t i = 0; i < iteration->member_count; i++) CHECK(iteration->member_scores[i] >= 0);
    OK(myrmex_solver_best_candidate(run->solver, &candidate));
    OK(myrmex_model_kind(candidate, &kind));
    CHECK(kind == MYRMEX_MODEL_CANDIDATE);
    OK(myrmex_model_free(candidate));
    OK(myrmex_solver_set(run->solver, "aco.ants", "8"));
    run->calls++;
    return true;
}

static void parameters_change_between_iterations(void) {
    Run run = {.solver = solver_of("a :- not b. b :- not a. c :- not d. d :- not c. f :- not f.")};
    OK(myrmex_solver_set(run.solver, "engine", "aco"));
    OK(myrmex_solver_set(run.solver, "variant", "paper"));
    OK(myrmex_solver_set(run.solver, "aco.ants", "5"));
    OK(myrmex_solver_set(run.solver, "iterations", "3"));
    OK(myrmex_solver_on_iteration(run.solver, look_at_colony, &run));
    CHECK(!next(run.solver) && stop_reason(run.solver) == MYRMEX_STOP_ITERATIONS && run.calls == 3);
    OK(myrmex_solver_set(run.solver, "iterations", "5"));
    CHECK(!next(run.solver) && outcome(run.solver) == MYRMEX_UNKNOWN && run.calls == 5);
    OK(myrmex_solver_free(run.solver));
}

static void count_warning(const myrmex_diagnostic *warning, void *count) {
    CHECK(warning->severity == MYRMEX_SEVERITY_WARNING && warning->line == 2);
    SAME(warning->code, "operation-undefined");
    ++*(int *)count;
}

static bool discard(const char *bytes, size_t length, void *program) {
    CHECK(bytes && length > 0);
    FAILS(add(program, "late."), BUSY, "busy");
    return atom(program, "late") > 0;
}

static void everybody_who_needs_a_grounding_gets_its_warnings(void) {
    myrmex_program *program = program_of("p(0).\nq(1/X) :- p(X).");
    myrmex_solver *solver;
    int of_program = 0, of_solver = 0;
    OK(myrmex_program_on_warning(program, count_warning, &of_program));
    OK(myrmex_program_write(program, MYRMEX_FORMAT_TEXT, discard, program));
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_solver_on_warning(solver, count_warning, &of_solver));
    OK(myrmex_model_free(next(solver)));
    CHECK(of_program == 1 && of_solver == 1);
    OK(myrmex_solver_free(solver));
    OK(myrmex_program_free(program));
}

int main(void) {
    a_callback_looks_and_steers();
    a_late_callback_frees_its_solver();
    parameters_change_between_iterations();
    everybody_who_needs_a_grounding_gets_its_warnings();
    return 0;
}

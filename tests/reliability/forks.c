// Uses the library in children of a process whose other threads are inside it. Argument: how many children.
#include "process.h"

static void solve_afresh(void) {
    myrmex_program *program = program_of(PERMUTATIONS);
    CHECK(count_with(program, "threads", "1") == 6 && count_with(program, "threads", "2") == 6);
    myrmex_solver *ants = solver_with(program, "aco", "2");
    myrmex_model *model = next(ants);
    CHECK(model);
    OK(myrmex_model_free(model));
    OK(myrmex_solver_free(ants));
    OK(myrmex_program_free(program));
}

static bool is_over;

static void *churn(void *unused) {
    while (!LOAD(is_over)) {
        for (int round = 0; round < 500; round++) {
            myrmex_program *program;
            OK(myrmex_program_new(&program));
            OK(myrmex_program_free(program));
        }
        solve_afresh();
    }
    return unused;
}

static void use_the_table(void *inherited) {
    for (int round = 0; round < 1000; round++) OK(myrmex_program_free(program_of("")));
    CHECK(count_models(inherited) == 6);
    solve_afresh();
}

static void others_are_inside(long children) {
    myrmex_program *program = program_of(PERMUTATIONS);
    pthread_t threads[3];
    for (size_t index = 0; index < COUNT(threads); index++) threads[index] = spawn(churn, NULL);
    for (long child = 0; child < children; child++) CHECK(passes_in_child(use_the_table, program));
    STORE(is_over, true);
    for (size_t index = 0; index < COUNT(threads); index++) pthread_join(threads[index], NULL);
    OK(myrmex_program_free(program));
}

static void search_for(myrmex_solver *solver, int milliseconds) {
    char seconds[32];
    snprintf(seconds, sizeof seconds, "%.3f", milliseconds / 1000.0);
    OK(myrmex_solver_set(solver, "time_limit", seconds));
    CHECK(!next(solver) && stop_reason(solver) == MYRMEX_STOP_TIME);
}

static void go_on_without_the_threads(void *solver) {
    search_for(solver, 20);
    OK(myrmex_solver_free(solver));
}

static void count_the_rest(void *solver) {
    CHECK(count_all(solver) == 5039);
    OK(myrmex_solver_free(solver));
}

static void a_solver_has_threads(void) {
    myrmex_program *endless = program_of(ENDLESS_SEARCH);
    myrmex_program *seven = program_of("1 { q(X,1..7) } 1 :- X = 1..7. :- q(X,Y), q(Z,Y), X < Z.");
    for (int engine = 0; engine < ENGINE_COUNT; engine++) {
        myrmex_solver *solver = solver_with(endless, ENGINES[engine], "3");
        OK(myrmex_solver_set(solver, "iterations", "1000000000"));
        for (int time = 2; time < 30000 && entries("/proc/self/task") == 1; time *= 2) search_for(solver, time);
        CHECK(entries("/proc/self/task") > 1);
        CHECK(passes_in_child(go_on_without_the_threads, solver));
        go_on_without_the_threads(solver);
        CHECK(has_threads(1));
        if (engine >= COMPLETE_ENGINES) continue;
        solver = solver_with(seven, ENGINES[engine], "3");
        OK(myrmex_model_free(next(solver)));
        CHECK(passes_in_child(count_the_rest, solver));
        count_the_rest(solver);
    }
    OK(myrmex_program_free(endless));
    OK(myrmex_program_free(seven));
}

typedef struct {
    myrmex_program *program;
    myrmex_solver *solver;
    bool is_grounding, may_go_on;
} Grounding;

static bool hold_up(myrmex_call *call, const char *name, const myrmex_node *nodes, size_t length, size_t count,
                    void *user) {
    Grounding *grounding = user;
    (void)name, (void)count;
    STORE(grounding->is_grounding, true);
    while (!LOAD(grounding->may_go_on)) pause_for(1000);
    return myrmex_call_add_results(call, nodes, length) == MYRMEX_OK;
}

static void *ground(void *solver) {
    CHECK(count_all(solver) == 2);
    return NULL;
}

// The C library gives a new thread the stack, and so the identity, of the one that is gone.
static void ground_on_a_new_thread(void *user) {
    Grounding *grounding = user;
    grounding->may_go_on = true;
    pthread_join(spawn(ground, solver_with(grounding->program, "auto", "1")), NULL);
}

static void take_the_grounding_over(void *user) {
    Grounding *grounding = user;
    myrmex_model *model;
    grounding->may_go_on = true;
    CHECK(count_models(grounding->program) == 2);
    FAILS(myrmex_solver_next(grounding->solver, &model), BUSY, "busy");
    OK(myrmex_solver_free(grounding->solver));
}

static void another_thread_grounds(void) {
    Grounding grounding = {.program = program_of("{ p(@same(1)) }.")};
    OK(myrmex_program_define_function(grounding.program, "same", hold_up, NULL, &grounding));
    grounding.solver = solver_with(grounding.program, "auto", "1");
    pthread_t thread = spawn(ground, grounding.solver);
    while (!LOAD(grounding.is_grounding)) pause_for(1000);
    CHECK(passes_in_child(take_the_grounding_over, &grounding));
    CHECK(passes_in_child(ground_on_a_new_thread, &grounding));
    STORE(grounding.may_go_on, true);
    pthread_join(thread, NULL);
    OK(myrmex_solver_free(grounding.solver));
    OK(myrmex_program_free(grounding.program));
}

int main(int count, char **arguments) {
    a_solver_has_threads();
    another_thread_grounds();
    others_are_inside(argument(count, arguments, 1));
    return 0;
}

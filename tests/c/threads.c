// Handles that several threads use: cancels, frees, a shared grounding and a shared model.
#include <pthread.h>

#include "host.h"

// A search on a thread of its own, which says when it is inside the library.
typedef struct {
    myrmex_solver *solver;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t polled;
    int polls;
} Background;

static bool announce(void *user) {
    Background *background = user;
    pthread_mutex_lock(&background->lock);
    background->polls++;
    pthread_cond_signal(&background->polled);
    pthread_mutex_unlock(&background->lock);
    return true;
}

static void *search(void *solver) {
    CHECK(!next(solver));
    SAME(myrmex_last_error(), "");
    return NULL;
}

static void start(Background *background, myrmex_solver *solver) {
    *background = (Background){.solver = solver};
    pthread_mutex_init(&background->lock, NULL);
    pthread_cond_init(&background->polled, NULL);
    OK(myrmex_solver_on_poll(solver, announce, background));
    CHECK(pthread_create(&background->thread, NULL, search, solver) == 0);
    pthread_mutex_lock(&background->lock);
    while (background->polls < 3) pthread_cond_wait(&background->polled, &background->lock);
    pthread_mutex_unlock(&background->lock);
}

static void cancel_and_free_from_another_thread(void) {
    Background background;
    myrmex_solver *solver = solver_of(ENDLESS_SEARCH);
    myrmex_outcome known;
    start(&background, solver);
    FAILS(myrmex_solver_outcome(solver, &known), BUSY, "busy");
    FAILS(myrmex_solver_set(solver, "time_limit", "1"), BUSY, "busy");
    OK(myrmex_solver_cancel(solver));
    pthread_join(background.thread, NULL);
    CHECK(stop_reason(solver) == MYRMEX_STOP_CANCEL && outcome(solver) == MYRMEX_UNKNOWN);
    CHECK(!next(solver) && stop_reason(solver) == MYRMEX_STOP_CANCEL);

    OK(myrmex_solver_clear_cancel(solver));
    start(&background, solver);
    OK(myrmex_solver_free(solver));
    pthread_join(background.thread, NULL);
}

static void waiting_for_a_grounding_can_be_cancelled(void) {
    myrmex_program *program = program_of(ENDLESS_GROUNDING);
    Background backgrounds[2];
    for (int i = 0; i < 2; i++) {
        myrmex_solver *solver;
        OK(myrmex_solver_new(program, &solver));
        start(&backgrounds[i], solver);
    }
    for (int i = 1; i >= 0; i--) {
        OK(myrmex_solver_cancel(backgrounds[i].solver));
        pthread_join(backgrounds[i].thread, NULL);
        CHECK(stop_reason(backgrounds[i].solver) == MYRMEX_STOP_CANCEL);
        OK(myrmex_solver_free(backgrounds[i].solver));
    }
    OK(myrmex_program_free(program));
}

typedef struct {
    myrmex_program *program;
    myrmex_model *model;
} Shared;

static void *ask(void *user) {
    Shared *shared = user;
    for (int round = 0; round < 50; round++) {
        const char *const *terms;
        char name[32];
        size_t count;
        snprintf(name, sizeof name, "n(%d)", round);
        CHECK(count_models(shared->program) == 6);
        CHECK(contains(shared->model, atom(shared->program, name)) == (round >= 1 && round <= 3));
        OK(myrmex_model_terms(shared->model, &terms, &count));
        CHECK(count == 3 && terms[2][0] == 'q');
    }
    return NULL;
}

static void one_program_and_one_model_serve_many_threads(void) {
    const char *permutations = "n(1..3). 1 { q(X,Y) : n(Y) } 1 :- n(X). :- q(X,Y), q(Z,Y), X < Z. #show q/2.";
    Shared shared = {.program = program_of(permutations)};
    pthread_t threads[4];
    shared.model = last_model(shared.program, "check", "true");
    OK(add(shared.program, "unseen."));
    for (size_t i = 0; i < COUNT(threads); i++) CHECK(pthread_create(&threads[i], NULL, ask, &shared) == 0);
    for (size_t i = 0; i < COUNT(threads); i++) pthread_join(threads[i], NULL);
    OK(myrmex_model_free(shared.model));
    OK(myrmex_program_free(shared.program));
}

int main(void) {
    cancel_and_free_from_another_thread();
    waiting_for_a_grounding_can_be_cancelled();
    one_program_and_one_model_serve_many_threads();
    return 0;
}

// Loads and unloads a library that holds myrmex, and is not linked to it. Arguments: how often, and the library's path.
#include "process.h"

#include <dlfcn.h>

// ISO C has no cast from dlsym's result to a function.
#define CALL(name)                        \
    (((union {                            \
         void *found;                     \
         __typeof__(myrmex_##name) *call; \
     }){dlsym(library, "myrmex_" #name)}) \
         .call)

static void *library;
static pthread_barrier_t barrier;

// For the message of a failed check.
const char *myrmex_last_error(void) { return library ? CALL(last_error)() : dlerror(); }

static void fail_once(void) { CHECK(CALL(solver_restart)(NULL) == MYRMEX_ERROR_HANDLE); }

// It ends after the library was closed, and its last error is destroyed then.
static void *outlive_the_library(void *unused) {
    fail_once();
    pthread_barrier_wait(&barrier);
    pthread_barrier_wait(&barrier);
    return unused;
}

// No thread that has used the library is left when it is closed, but for those of a solver that was not freed.
static void *solve(void *is_forgotten) {
    static myrmex_solver *earlier;
    myrmex_program *program;
    myrmex_solver *solver;
    myrmex_model *model;
    const myrmex_option *option;
    OK(CALL(option_at)(0, &option));
    OK(CALL(program_new)(&program));
    OK(CALL(program_add_text)(program, PERMUTATIONS, strlen(PERMUTATIONS)));
    OK(CALL(solver_new)(program, &solver));
    CHECK(CALL(solver_restart)(earlier) == MYRMEX_ERROR_HANDLE);
    OK(CALL(solver_set)(solver, "engine", "aco"));
    OK(CALL(solver_set)(solver, "threads", "2"));
    OK(CALL(solver_next)(solver, &model));
    CHECK(model);
    OK(CALL(model_free)(model));
    OK(CALL(program_free)(program));
    if (!is_forgotten) OK(CALL(solver_free)(earlier = solver));
    return NULL;
}

static void nothing(void *unused) { (void)unused; }

int main(int count, char **arguments) {
    long rounds = argument(count, arguments, 1), heap = 0, resident = 0;
    CHECK(count == 3 && pthread_barrier_init(&barrier, NULL, 2) == 0);
    for (long round = 0; round < rounds; round++) {
        CHECK((library = dlopen(arguments[2], RTLD_NOW | RTLD_LOCAL)));
        pthread_join(spawn(solve, round == rounds - 1 ? &round : NULL), NULL);
        if (round % 2) {
            pthread_t thread = spawn(outlive_the_library, NULL);
            pthread_barrier_wait(&barrier);
            CHECK(dlclose(library) == 0);
            pthread_barrier_wait(&barrier);
            pthread_join(thread, NULL);
        } else {
            CHECK(dlclose(library) == 0);
        }
        if (round == rounds / 10) heap = heap_kib(), resident = resident_kib();
        if (round == rounds - 2) heap = heap_kib() - heap, resident = resident_kib() - resident;
        if (round == rounds - 2) CHECK(has_threads(1));
    }
    pause_for(10000);
    CHECK(passes_in_child(nothing, NULL));
    printf("%ld rounds; after the first tenth the heap grew by %ld KiB, resident memory by %ld KiB\n", rounds, heap,
           resident);
    CHECK(heap < 128 && resident < 1024);
    return 0;
}

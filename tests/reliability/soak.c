// Eight threads do mixed work with checked answers. Between ten equal periods they rest, and memory must be flat.
// Argument: the seconds in all.
#include "process.h"

enum { THREADS = 8, PERIODS = 10 };

static myrmex_program *shared;
static bool must_rest;
static long jobs;

static void enumerate(uint64_t *random) {
    char text[256];
    uint32_t size = 1 + draw(random, 8), name = draw(random, UINT32_MAX);
    // New names each time: symbols that were never freed would show.
    snprintf(text, sizeof text, "{ p%u(\"%u\",1..%u) }.", name, name, size);
    myrmex_solver *solver = solver_of(text);
    uint32_t count = 0;
    for (myrmex_model *model; (model = next(solver)); count++) {
        const myrmex_node *nodes;
        const char *shown;
        size_t length;
        OK(myrmex_model_nodes(model, &nodes, &length));
        OK(myrmex_model_text(model, &shown));
        OK(myrmex_model_free(model));
    }
    CHECK(count == 1u << size);
    OK(myrmex_solver_free(solver));
}

static void use_any_engine(uint64_t *random) {
    myrmex_solver *solver = solver_with(shared, ENGINES[draw(random, ENGINE_COUNT)], draw(random, 2) ? "1" : "2");
    myrmex_model *model = next(solver);
    const char *const *terms;
    size_t count;
    OK(myrmex_solver_free(solver));
    OK(myrmex_model_terms(model, &terms, &count));
    CHECK(count == 3);
    OK(myrmex_model_free(model));
}

static void optimise_a_copy(uint64_t *random) {
    myrmex_program *copy;
    const int64_t *costs;
    size_t count;
    OK(myrmex_program_copy(shared, &copy));
    OK(add(copy, ":~ q(X,Y). [X*Y,X]"));
    myrmex_model *best = last_model(copy, "opt_strategy", draw(random, 2) ? "bb" : "usc");
    OK(myrmex_model_costs(best, &costs, &count));
    CHECK(count == 1 && costs[0] == 10);
    OK(myrmex_program_free(copy));
    OK(myrmex_model_free(best));
}

static void change_and_ask(uint64_t *random) {
    myrmex_program *program = program_of(PERMUTATIONS);
    myrmex_solver *solver = solver_with(program, "auto", "1");
    myrmex_literal corner = atom(program, "q(1,1)");
    for (uint32_t round = draw(random, 5); round > 0; round--) {
        OK(myrmex_program_use_group(program, "request"));
        OK(add(program, ":- q(2,2)."));
        OK(myrmex_solver_update(solver, program));
        OK(myrmex_solver_assume(solver, &corner, 1));
        CHECK(count_all(solver) == 1);
        OK(myrmex_program_retract_group(program, "request"));
    }
    OK(myrmex_program_free(program));
    OK(myrmex_solver_free(solver));
}

static void diagnose(uint64_t *random) {
    myrmex_solver *solver = solver_of(PERMUTATIONS " :- q(1,1). :- not q(1,1).");
    const myrmex_rule *rules;
    myrmex_conflict *conflict;
    size_t count;
    if (draw(random, 2)) {
        OK(myrmex_solver_set(solver, "repair", "true"));
        CHECK(count_all(solver) > 0);
    } else {
        OK(myrmex_solver_explain(solver, &conflict));
        OK(myrmex_conflict_rules(conflict, &rules, &count));
        CHECK(count >= 2);
        OK(myrmex_conflict_free(conflict));
    }
    OK(myrmex_solver_free(solver));
}

static void be_stopped(uint64_t *random) {
    bool grounds = draw(random, 2), by_time = !grounds || draw(random, 2);
    myrmex_solver *solver = solver_of(grounds ? ENDLESS_GROUNDING : ENDLESS_SEARCH);
    OK(myrmex_solver_set(solver, by_time ? "time_limit" : "memory_limit", by_time ? "0.01" : "1"));
    CHECK(!next(solver) && stop_reason(solver) == (by_time ? MYRMEX_STOP_TIME : MYRMEX_STOP_MEMORY));
    OK(myrmex_solver_free(solver));
}

static void read_good_and_bad_files(uint64_t *random) {
    const char *aspif = "asp 1 0 0\n1 1 2 1 2 0 0\n4 1 z 1 1\n0\n";
    myrmex_program *program = program_of("");
    FAILS(add(program, "p(X) :- not q(X)."), SEMANTIC, "unsafe");
    FAILS(myrmex_program_add_bytes(program, "cut", aspif, 10 + draw(random, 20)), SYNTAX, "cut:");
    FAILS(myrmex_program_add_file(program, "."), IO, "folder");
    OK(myrmex_program_add_bytes(program, "whole", aspif, strlen(aspif)));
    CHECK(count_models(program) == 4);
    OK(myrmex_program_free(program));
    FAILS(add(program, "a."), HANDLE, "freed");
}

static void *work(void *random) {
    void (*const kinds[])(uint64_t *) = {
        enumerate, use_any_engine, optimise_a_copy, change_and_ask, diagnose, be_stopped, read_good_and_bad_files,
    };
    while (!LOAD(must_rest)) {
        kinds[draw(random, COUNT(kinds))](random);
        __atomic_fetch_add(&jobs, 1, __ATOMIC_RELAXED);
    }
    return NULL;
}

int main(int count, char **arguments) {
    long seconds = argument(count, arguments, 1), heap[PERIODS], resident[PERIODS];
    int files = entries("/proc/self/fd");
    uint64_t randoms[THREADS] = {1, 2, 3, 4, 5, 6, 7, 8};
    shared = program_of(PERMUTATIONS);
    for (int period = 0; period < PERIODS; period++) {
        pthread_t threads[THREADS];
        STORE(must_rest, false);
        for (int index = 0; index < THREADS; index++) threads[index] = spawn(work, &randoms[index]);
        pause_for(seconds * 1000000 / PERIODS);
        STORE(must_rest, true);
        for (int index = 0; index < THREADS; index++) pthread_join(threads[index], NULL);
        // What the allocator keeps for later says nothing about the library.
        malloc_trim(0);
        heap[period] = heap_kib(), resident[period] = resident_kib();
        printf("%ld jobs, heap %ld KiB, resident %ld KiB\n", jobs, heap[period], resident[period]);
    }
    CHECK(has_threads(1) && entries("/proc/self/fd") == files);
    CHECK(heap[PERIODS - 1] - heap[PERIODS / 2 - 1] < 256);
    OK(myrmex_program_free(shared));
    return 0;
}

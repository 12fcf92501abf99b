// The work of work.h on myrmex's C API, and the work for which clingo has no like.
#include <myrmex.h>

#include "../hosts/propagate.h"
#include "work.h"

static void must(myrmex_status status) {
    if (status != MYRMEX_OK) {
        fprintf(stderr, "myrmex: %s\n", myrmex_last_error());
        exit(1);
    }
}

static void add(myrmex_program *program, const char *text) {
    must(myrmex_program_add_text(program, text, strlen(text)));
}

myrmex_program *program_of(const char *text) {
    myrmex_program *program;
    must(myrmex_program_new(&program));
    add(program, text);
    return program;
}

void free_program(myrmex_program *program) { must(myrmex_program_free(program)); }

static myrmex_solver *solver_of(const myrmex_program *program) {
    myrmex_solver *solver;
    must(myrmex_solver_new(program, &solver));
    return solver;
}

static bool has_model(myrmex_solver *solver) {
    myrmex_model *model;
    must(myrmex_solver_next(solver, &model));
    must(myrmex_model_free(model));
    return model != NULL;
}

// From a new solver to its first model.
long solve_once(const myrmex_program *program) {
    myrmex_solver *solver = solver_of(program);
    bool found = has_model(solver);
    must(myrmex_solver_free(solver));
    return found;
}

long cycles(const char *text, long count) {
    long found = 0;
    while (count-- > 0) {
        myrmex_program *program = program_of(text);
        found += solve_once(program);
        free_program(program);
    }
    return found;
}

// Any number of threads may run this on one program.
long queries_on(const myrmex_program *program, const char *const *names, size_t name_count, long count) {
    myrmex_solver *solver = solver_of(program);
    myrmex_literal atoms[name_count], assumed[ASSUMED];
    uint64_t state = 0;
    long found = 0;
    for (size_t index = 0; index < name_count; index++) must(myrmex_program_atom(program, names[index], &atoms[index]));
    while (count-- > 0) {
        for (int index = 0; index < ASSUMED; index++) assumed[index] = draw(&state, atoms, name_count);
        must(myrmex_solver_assume(solver, assumed, ASSUMED));
        found += has_model(solver);
    }
    must(myrmex_solver_free(solver));
    return found;
}

long queries(const char *text, const char *const *names, size_t name_count, long count) {
    myrmex_program *program = program_of(text);
    long found = queries_on(program, names, name_count, count);
    free_program(program);
    return found;
}

long steps(const char *text, long count) {
    myrmex_program *program = program_of(text);
    myrmex_solver *solver = solver_of(program);
    long found = 0;
    must(myrmex_program_ground(program, NULL, 0));
    for (int step = 1; step <= count; step++) {
        char own[32], check[32], name[32];
        const char *parts[] = {own, check};
        myrmex_literal query;
        snprintf(own, sizeof own, "step(%d)", step);
        snprintf(check, sizeof check, "check(%d)", step);
        snprintf(name, sizeof name, "query(%d)", step);
        must(myrmex_program_ground(program, parts, 2));
        must(myrmex_solver_update(solver, program));
        must(myrmex_program_atom(program, name, &query));
        must(myrmex_solver_set_external(solver, query, MYRMEX_EXTERNAL_TRUE));
        found += has_model(solver);
        must(myrmex_solver_set_external(solver, query, MYRMEX_EXTERNAL_RELEASE));
    }
    must(myrmex_solver_free(solver));
    free_program(program);
    return found;
}

// Each request has names and strings that no earlier one had. Its own text goes into a new program, a copy, or a group.
long requests(const char *text, const char *way, long count, void (*after_each_thousand)(void)) {
    myrmex_program *kept = program_of(text);
    myrmex_solver *solver = solver_of(kept);
    long found = 0;
    for (long number = 1; number <= count; number++) {
        char own[160];
        myrmex_program *program = NULL;
        snprintf(own, sizeof own, "order(item%ld,\"customer %ld\"). wish%ld :- in(%ld). :- not wish%ld.",
                 number, number, number, number % 8 + 1, number);
        if (strcmp(way, "group") == 0) {
            must(myrmex_program_use_group(kept, own));
            add(kept, own);
            must(myrmex_solver_update(solver, kept));
            found += has_model(solver);
            must(myrmex_program_retract_group(kept, own));
        } else {
            if (strcmp(way, "copy") == 0) must(myrmex_program_copy(kept, &program));
            add(program = program ? program : program_of(text), own);
            found += solve_once(program);
            free_program(program);
        }
        if (number % 1000 == 0) after_each_thousand();
    }
    must(myrmex_solver_free(solver));
    free_program(kept);
    return found;
}

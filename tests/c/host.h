// What the C hosts share: checks that name their line, and short forms of common calls.
#ifndef HOST_H
#define HOST_H

#include <myrmex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof(array)[0])
#define CHECK(condition) check((condition), #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == MYRMEX_OK)
#define SAME(one, other) CHECK(strcmp((one), (other)) == 0)
// The call fails with this status, and its message has these words.
#define FAILS(call, status, words) CHECK((call) == MYRMEX_ERROR_##status && strstr(myrmex_last_error(), (words)))

// The two cases hide the counting argument and the symmetry.
#define ONE_TO_A_HOLE " :- in(P,H), in(Q,H), P < Q, in(H,(P+Q)/3). :- in(P,H), in(Q,H), P < Q, not in(H,(P+Q)/3). "
// Thirteen pigeons in twelve holes: no search ends on this while a test runs.
#define ENDLESS_SEARCH "1 { in(P,1..12) } 1 :- P = 1..13." ONE_TO_A_HOLE
#define ENDLESS_GROUNDING "p(0). p(X+1) :- p(X)."

static inline void check(bool holds, const char *condition, const char *file, int line) {
    if (!holds) {
        fprintf(stderr, "%s:%d: %s\nlast error: %s\n", file, line, condition, myrmex_last_error());
        exit(1);
    }
}

static inline myrmex_status add(myrmex_program *program, const char *text) {
    return myrmex_program_add_text(program, text, strlen(text));
}

static inline myrmex_program *program_of(const char *text) {
    myrmex_program *program;
    OK(myrmex_program_new(&program));
    OK(add(program, text));
    return program;
}

static inline myrmex_solver *solver_of(const char *text) {
    myrmex_program *program = program_of(text);
    myrmex_solver *solver;
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_program_free(program));
    return solver;
}

static inline myrmex_literal atom(const myrmex_program *program, const char *text) {
    myrmex_literal literal;
    OK(myrmex_program_atom(program, text, &literal));
    return literal;
}

static inline myrmex_model *next(myrmex_solver *solver) {
    myrmex_model *model;
    OK(myrmex_solver_next(solver, &model));
    return model;
}

static inline bool contains(const myrmex_model *model, myrmex_literal literal) {
    bool holds;
    OK(myrmex_model_contains(model, literal, &holds));
    return holds;
}

static inline myrmex_stop_reason stop_reason(const myrmex_solver *solver) {
    myrmex_stop_reason reason;
    OK(myrmex_solver_stop_reason(solver, &reason));
    return reason;
}

static inline myrmex_outcome outcome(const myrmex_solver *solver) {
    myrmex_outcome known;
    OK(myrmex_solver_outcome(solver, &known));
    return known;
}

static inline uint64_t count_all(myrmex_solver *solver) {
    uint64_t count;
    OK(myrmex_solver_count(solver, UINT64_MAX, &count));
    return count;
}

// The number of models with one option set.
static inline uint64_t count_with(const myrmex_program *program, const char *key, const char *value) {
    myrmex_solver *solver;
    uint64_t count;
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_solver_set(solver, key, value));
    OK(myrmex_solver_count(solver, UINT64_MAX, &count));
    CHECK(stop_reason(solver) == MYRMEX_STOP_EXHAUSTED);
    OK(myrmex_solver_free(solver));
    return count;
}

static inline uint64_t count_models(const myrmex_program *program) { return count_with(program, "check", "true"); }

// The last model of a complete search. It outlives the solver.
static inline myrmex_model *last_model(const myrmex_program *program, const char *key, const char *value) {
    myrmex_solver *solver;
    myrmex_model *last = NULL;
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_solver_set(solver, key, value));
    for (myrmex_model *model; (model = next(solver)); last = model) OK(myrmex_model_free(last));
    OK(myrmex_solver_free(solver));
    return last;
}

#endif

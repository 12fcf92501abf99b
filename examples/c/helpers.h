// What the examples of docs/embedding.md share.

#include <myrmex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void must(myrmex_status status) {
    if (status != MYRMEX_OK) exit(fprintf(stderr, "%s\n", myrmex_last_error()) > 0);
}
static inline void add(myrmex_program *program, const char *text) {
    must(myrmex_program_add_text(program, text, strlen(text)));
}
static inline myrmex_program *program_of(const char *text) {
    myrmex_program *program;
    must(myrmex_program_new(&program));
    return add(program, text), program;
}
static inline myrmex_solver *solver_of(const myrmex_program *program) {
    myrmex_solver *solver;
    return must(myrmex_solver_new(program, &solver)), solver;
}
static inline myrmex_literal atom(const myrmex_program *program, const char *text) {
    myrmex_literal literal;
    return must(myrmex_program_atom(program, text, &literal)), literal;
}
// Prints the next model, if there is one.
static inline bool show(myrmex_solver *solver) {
    myrmex_model *model;
    const char *text = "no model";
    must(myrmex_solver_next(solver, &model));
    if (model) must(myrmex_model_text(model, &text));
    puts(text);
    return must(myrmex_model_free(model)), model != NULL;
}
static inline int count(myrmex_solver *solver) {
    uint64_t models;
    return must(myrmex_solver_count(solver, UINT64_MAX, &models)), (int)models;
}

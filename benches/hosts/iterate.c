// Reads every model of models.lp as structured terms, and adds up the first arguments. run.py says what it prints.
#include <inttypes.h>
#include <myrmex.h>
#include <stdio.h>
#include <time.h>

int main(void) {
    myrmex_program *program;
    if (myrmex_program_new(&program) || myrmex_program_add_file(program, "models.lp")) return 1;
    for (int round = 0; round < 5; round++) {
        struct timespec start, end;
        int64_t models = 0, sum = 0;
        myrmex_solver *solver;
        myrmex_model *model;
        clock_gettime(CLOCK_MONOTONIC, &start);
        if (myrmex_solver_new(program, &solver)) return 1;
        for (; myrmex_solver_next(solver, &model) == MYRMEX_OK && model; models++) {
            const myrmex_node *nodes;
            size_t count;
            if (myrmex_model_nodes(model, &nodes, &count)) return 1;
            for (size_t at = 0; at < count; at += 1 + nodes[at].arity) sum += nodes[at + 1].integer;
            myrmex_model_free(model);
        }
        myrmex_solver_free(solver);
        clock_gettime(CLOCK_MONOTONIC, &end);
        double seconds = (double)(end.tv_sec - start.tv_sec) + 1e-9 * (double)(end.tv_nsec - start.tv_nsec);
        printf("%" PRId64 " %" PRId64 " %f\n", models, sum, seconds);
    }
    return myrmex_program_free(program);
}

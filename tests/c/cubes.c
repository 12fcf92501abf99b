// One search in several solvers: aspif, cubes and bounds.
#include "host.h"

typedef struct {
    char bytes[1 << 14];
    size_t length;
} buffer;

static bool gather(const char *bytes, size_t length, void *user) {
    buffer *aspif = user;
    if (length > sizeof aspif->bytes - aspif->length) return false;
    memcpy(aspif->bytes + aspif->length, bytes, length);
    aspif->length += length;
    return true;
}

static myrmex_solver *exported(myrmex_solver *solver) {
    buffer aspif = {.length = 0};
    myrmex_program *program;
    OK(myrmex_solver_export(solver, gather, &aspif));
    OK(myrmex_program_new(&program));
    OK(myrmex_program_add_bytes(program, "ground", aspif.bytes, aspif.length));
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_program_free(program));
    return solver;
}

static void cubes_of_one_solver_serve_another(void) {
    myrmex_solver *here = solver_of("{ p(1..6) }. :- p(1), p(2). #show."), *there = exported(here);
    myrmex_cubes *cubes;
    const int32_t *literals;
    size_t count, length;
    uint64_t models = 0;
    double share;
    OK(myrmex_solver_split(here, NULL, 0, 5, &cubes));
    OK(myrmex_cubes_count(cubes, &count));
    for (size_t index = 0; index < count; index++) {
        OK(myrmex_cubes_at(cubes, index, &literals, &length, &share));
        OK(myrmex_solver_set_cube(there, literals, length));
        models += count_all(there);
    }
    CHECK(count == 5 && models == 48);
    FAILS(myrmex_cubes_at(cubes, 5, &literals, &length, &share), ARGUMENT, "no cube 5");
    OK(myrmex_cubes_free(cubes));
    FAILS(myrmex_cubes_count(cubes, &count), HANDLE, "freed");
    FAILS(myrmex_solver_set_cube(there, &(int32_t){INT32_MIN}, 1), ARGUMENT, "-2147483648");
    FAILS(myrmex_solver_split(there, &(int32_t){0}, 1, 2, &cubes), ARGUMENT, "literal 0");
    FAILS(myrmex_solver_export(there, NULL, NULL), ARGUMENT, "callback");
    FAILS(myrmex_solver_export(there, gather, &(buffer){.length = 1 << 14}), IO, "callback");
    OK(myrmex_solver_cancel(here));
    FAILS(myrmex_solver_split(here, NULL, 0, 2, &cubes), CANCELLED, "cancelled");
    OK(myrmex_solver_free(here));
    OK(myrmex_solver_free(there));
}

static bool ask_for_less_than_nothing(void *solver) {
    return myrmex_solver_tighten(solver, &(int64_t){0}, 1) == MYRMEX_OK;
}

static void a_callback_ends_an_endless_optimisation(void) {
    myrmex_solver *solver = solver_of(
        "{ in(P,1..20) } 1 :- P = 1..21." ONE_TO_A_HOLE "housed(P) :- in(P,_)."
        ":~ P = 1..21, not housed(P). [1,P]");
    bool proven;
    OK(myrmex_model_free(next(solver)));
    OK(myrmex_solver_on_poll(solver, ask_for_less_than_nothing, solver));
    count_all(solver);
    OK(myrmex_solver_is_optimum_proven(solver, &proven));
    CHECK(stop_reason(solver) == MYRMEX_STOP_EXHAUSTED && outcome(solver) == MYRMEX_SATISFIABLE && !proven);
    OK(myrmex_solver_free(solver));
}

int main(void) {
    cubes_of_one_solver_serve_another();
    a_callback_ends_an_endless_optimisation();
    return 0;
}

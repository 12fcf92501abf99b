// Host functions: their values, their failures, what they may do meanwhile, and how long the library holds them.
#include "host.h"

typedef struct {
    int calls, releases;
    myrmex_call *last;
    myrmex_solver *sibling;
} Host;

static bool divisors(myrmex_call *call, const char *name, const myrmex_node *arguments, size_t node_count,
                     size_t argument_count, void *user) {
    Host *host = user;
    myrmex_model *model;
    SAME(name, "divisors");
    host->calls++;
    host->last = call;
    if (host->sibling) FAILS(myrmex_solver_next(host->sibling, &model), STATE, "cannot wait");
    if (node_count != argument_count) return false;
    if (arguments[0].kind != MYRMEX_NODE_INTEGER) OK(myrmex_call_fail(call, "it takes an integer"));
    for (int64_t divisor = 2; divisor < arguments[0].integer; divisor++) {
        myrmex_node value = {.kind = MYRMEX_NODE_INTEGER, .integer = divisor};
        if (arguments[0].integer % divisor == 0) OK(myrmex_call_add_results(call, &value, 1));
    }
    return true;
}

static void release(void *user) { ((Host *)user)->releases++; }

static void values_and_lifetime(void) {
    Host host = {0};
    myrmex_program *program = program_of("n(6;7). d(N,@divisors(N)) :- n(N). e(@divisors(6)). #show d/2.");
    myrmex_solver *solver;
    myrmex_model *model;
    const char *text;
    FAILS(myrmex_program_ground(program, NULL, 0), SEMANTIC, "`@divisors` is not defined");
    FAILS(myrmex_program_define_function(program, "@divisors", divisors, release, &host), ARGUMENT, "cannot name");
    OK(myrmex_program_define_function(program, "divisors", divisors, release, &host));
    OK(myrmex_solver_new(program, &solver));
    OK(myrmex_solver_new(program, &host.sibling));
    OK(myrmex_program_free(program));
    OK(myrmex_model_text(model = next(solver), &text));
    SAME(text, "d(6,2) d(6,3)");
    CHECK(count_all(host.sibling) == 1 && host.calls == 2);
    FAILS(myrmex_call_fail(host.last, "too late"), HANDLE, "freed");
    OK(myrmex_solver_free(solver));
    CHECK(host.releases == 0);
    OK(myrmex_solver_free(host.sibling));
    CHECK(host.releases == 1);
    OK(myrmex_model_free(model));
}

static void failures(void) {
    Host host = {0};
    myrmex_program *program = program_of("n(x).\nd(@divisors(N)) :- n(N).");
    OK(myrmex_program_define_function(program, NULL, divisors, release, &host));
    FAILS(myrmex_program_ground(program, NULL, 0), FUNCTION, "<text>:2:3: error: `@divisors(x)` has failed: it takes");
    OK(myrmex_program_revert(program));
    OK(add(program, "d(@divisors(f(1)))."));
    FAILS(myrmex_program_ground(program, NULL, 0), FUNCTION, "the host has refused");
    OK(myrmex_program_define_function(program, NULL, NULL, release, &host));
    CHECK(host.releases == 1);
    OK(myrmex_program_free(program));
    CHECK(host.releases == 1);
}

int main(void) {
    values_and_lifetime();
    failures();
    return 0;
}

// The values of integer variables.
#include "host.h"

static myrmex_node constant(const char *name) {
    return (myrmex_node){.kind = MYRMEX_NODE_FUNCTION, .text = name, .length = strlen(name)};
}

static void values_come_by_name_and_as_pairs(void) {
    myrmex_program *program = program_of("&dom { 0..9000000000 } = x. &sum { x; -1 } = y. &show { y }. &maximize { x }.");
    myrmex_model *model = last_model(program, "check", "true");
    const myrmex_node x = constant("x"), z = constant("z"), *nodes;
    size_t count;
    bool found;
    int64_t value;
    OK(myrmex_model_value(model, &x, 1, &found, &value));
    CHECK(found && value == 9000000000);
    OK(myrmex_model_value(model, &z, 1, &found, &value));
    CHECK(!found && value == 0);
    FAILS(myrmex_model_value(model, &x, 0, &found, &value), ARGUMENT, "one term");
    FAILS(myrmex_model_value(model, &x, 1, NULL, &value), ARGUMENT, "found");
    OK(myrmex_program_free(program));
    OK(myrmex_model_assignment(model, &nodes, &count));
    CHECK(count == 3 && nodes[0].arity == 2 && nodes[0].length == 0);
    CHECK(nodes[1].length == 1 && nodes[1].text[0] == 'y' && nodes[2].integer == 8999999999);
    OK(myrmex_model_free(model));
}

static void a_plain_program_has_none(void) {
    myrmex_solver *solver = solver_of("x.");
    myrmex_model *model = next(solver);
    const myrmex_node *nodes;
    size_t count;
    OK(myrmex_model_assignment(model, &nodes, &count));
    CHECK(count == 0);
    OK(myrmex_model_free(model) || myrmex_solver_free(solver));
}

int main(void) {
    values_come_by_name_and_as_pairs();
    a_plain_program_has_none();
    return 0;
}

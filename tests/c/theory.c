// Theory atoms, ground literals and observers.
#include "host.h"

#define FUNCTION(name, count) \
    {.kind = MYRMEX_NODE_FUNCTION, .arity = (count), .text = (name), .length = sizeof(name) - 1}
#define INTEGER(value) {.kind = MYRMEX_NODE_INTEGER, .integer = (value)}

static bool is_named(const myrmex_node *node, const char *name) {
    return node->length == strlen(name) && memcmp(node->text, name, node->length) == 0;
}

static myrmex_grounding *inspect(const myrmex_program *program) {
    myrmex_grounding *grounding;
    OK(myrmex_program_inspect(program, &grounding));
    return grounding;
}

static void an_added_atom_comes_back(void) {
    myrmex_program *program = program_of("{ p }.");
    myrmex_literal p = atom(program, "p"), t = atom(program, "t"), back;
    myrmex_node nodes[] = {
        FUNCTION("theory_atom", 4), INTEGER(t), FUNCTION("own", 0), FUNCTION("", 1), FUNCTION("element", 2),
        FUNCTION("", 1), FUNCTION("+", 2), INTEGER(1), FUNCTION("[]", 0), FUNCTION("", 1), INTEGER(-p),
        FUNCTION("guard", 2), {.kind = MYRMEX_NODE_STRING, .text = "<", .length = 1}, INTEGER(7), INTEGER(8),
    };
    size_t count = COUNT(nodes) - 1;
    for (size_t cut = 0; cut < count; cut++)
        FAILS(myrmex_program_add_theory_atom(program, nodes, cut), ARGUMENT, "they end");
    FAILS(myrmex_program_add_theory_atom(program, nodes, count + 1), ARGUMENT, "their end");
    nodes[10].integer += (int64_t)1 << 32;
    FAILS(myrmex_program_add_theory_atom(program, nodes, count), ARGUMENT, "a literal");
    nodes[10].integer = -p;
    OK(myrmex_program_add_theory_atom(program, nodes, count));

    myrmex_grounding *grounding = inspect(program);
    myrmex_ground_literal not_p;
    myrmex_terms *atoms;
    const myrmex_node *found;
    OK(myrmex_grounding_ground_literal(grounding, -p, &not_p));
    OK(myrmex_grounding_theory_atoms(grounding, &atoms));
    OK(myrmex_terms_nodes(atoms, &found, &count));
    CHECK(count == 15 && is_named(&found[6], "+") && is_named(&found[8], "[]") && found[14].integer == 7);
    CHECK(not_p < 0 && found[10].integer == not_p && found[11].integer == not_p);
    myrmex_ground_literal own = (myrmex_ground_literal)found[1].integer;
    OK(myrmex_grounding_literal(grounding, own, &back));
    CHECK(back == t);
    FAILS(myrmex_grounding_literal(grounding, 0, &back), ARGUMENT, "not a ground literal");

    myrmex_solver *solver;
    myrmex_model *model;
    bool holds;
    OK(myrmex_solver_new(program, &solver));
    FAILS(myrmex_solver_next(solver, &model), SEMANTIC, "nothing interprets");
    OK(myrmex_solver_set(solver, "theory_atoms", "free"));
    for (count = 0; (model = next(solver)); count++) {
        OK(myrmex_model_satisfies(model, own, &holds));
        CHECK(holds == contains(model, t));
        FAILS(myrmex_model_satisfies(model, INT32_MIN, &holds), ARGUMENT, "not a ground literal");
        OK(myrmex_model_free(model));
    }
    CHECK(count == 4);
    OK(myrmex_solver_free(solver));
    OK(myrmex_terms_free(atoms));
    OK(myrmex_grounding_free(grounding));
    OK(myrmex_program_free(program));
}

typedef struct {
    int rules, shows, most;
    myrmex_grounding *to_free;
} Observer;

static bool observe(const myrmex_node *nodes, size_t count, void *user) {
    Observer *observer = user;
    observer->rules += count > 1 && is_named(nodes, "rule");
    observer->shows += is_named(nodes, "show");
    OK(myrmex_grounding_free(observer->to_free));
    observer->to_free = NULL;
    return observer->rules <= observer->most;
}

static void an_observer_gets_each_step(void) {
    myrmex_program *program = program_of("#program s(i). { p(i,1..i) }.");
    myrmex_grounding *earlier = NULL, *grounding;
    const char *steps[] = {"s(1)", "s(2)", "s(3)"};
    for (int step = 1; step <= 3; step++, earlier = grounding) {
        Observer observer = {.most = 100, .to_free = earlier};
        OK(myrmex_program_ground(program, &steps[step - 1], 1));
        OK(myrmex_grounding_observe(grounding = inspect(program), earlier, observe, &observer));
        CHECK(observer.rules > 0 && observer.shows == step);
    }
    FAILS(myrmex_grounding_observe(grounding, NULL, observe, &(Observer){0}), FUNCTION, "returned false");
    FAILS(myrmex_grounding_observe(grounding, NULL, NULL, NULL), ARGUMENT, "callback");
    FAILS(myrmex_grounding_observe(grounding, (void *)program, observe, NULL), HANDLE, "grounding");
    OK(myrmex_grounding_free(grounding));
    OK(myrmex_program_free(program));
}

int main(void) {
    an_added_atom_comes_back();
    an_observer_gets_each_step();
    return 0;
}
